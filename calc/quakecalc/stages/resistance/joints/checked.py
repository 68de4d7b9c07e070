"""All checks of the joints together."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.stages.resistance.joints.core import CoreGatherer, JointCore
from quakecalc.stages.resistance.joints.core_checks import CoreChecks, CoreShear
from quakecalc.stages.resistance.joints.planes import JointPlane
from quakecalc.stages.resistance.joints.strong_columns import StrongColumns, strong_columns
from quakecalc.stages.resistance.joints.sums import JOINT_TABLE, JointSums
from quakecalc.stages.resistance.ledger import Ledger
from quakecalc.stages.resistance.rules import MemberRule, RuleRows, largest_utilisations
from quakecalc.working.expr import Expr


@dataclass(frozen=True, eq=False)
class CheckedJoints:
    """The planes of all joints, a row for each, with everything that was found about them."""

    ledger: Ledger
    sums: JointSums
    planes: Sequence[JointPlane]
    strong: StrongColumns
    cores: Sequence[JointCore | None]  # None without a column below, or if a member there is not checked
    bar_limit: Expr
    detailing_rules: Sequence[MemberRule]
    shear: CoreShear | None  # only in DCH

    @cached_property
    def labels(self) -> RuleRows:
        """The rows' names and storeys."""
        storeys = np.array([plane.joint.storey for plane in self.planes])
        return RuleRows(
            [f"{plane.joint.name} ({plane.name})" for plane in self.planes], storeys, JOINT_TABLE, are_joints=True
        )

    @property
    def rules(self) -> list[MemberRule]:
        """All rules on the joints."""
        return [self.strong.rule, *(self.shear.rules if self.shear else ()), *self.detailing_rules]

    @cached_property
    def utilisations(self) -> Vector:
        """Each row's largest."""
        return largest_utilisations(self.rules, len(self.planes))


def checked_joints(sums: JointSums, planes: Sequence[JointPlane], gatherer: CoreGatherer) -> CheckedJoints:
    """Check every plane, in DCM or DCH."""
    context = sums.columns.context
    ledger = Ledger(len(planes))
    strong = strong_columns(ledger, sums, planes, gatherer.column_bending.required)
    cores = [gatherer.core(plane) for plane in planes]
    checks = CoreChecks(ledger, context, cores)
    bar_limit, detailing_rules = checks.bond()
    return CheckedJoints(
        ledger=ledger,
        sums=sums,
        planes=planes,
        strong=strong,
        cores=cores,
        bar_limit=bar_limit,
        detailing_rules=detailing_rules,
        shear=checks.shear() if context.ductility == "DCH" else None,
    )
