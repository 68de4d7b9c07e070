"""Checks the joints, writes their table and works the governing one. Returns their results and their outcomes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from quakecalc.arrays import Mask
from quakecalc.stages.resistance.beams.rows import TABLE as BEAM_TABLE
from quakecalc.stages.resistance.columns.rows import TABLE as COLUMN_TABLE
from quakecalc.stages.resistance.findings import KindFindings
from quakecalc.stages.resistance.joints.core import CoreGatherer
from quakecalc.stages.resistance.joints.core_checks import CoreChecks, CoreShear
from quakecalc.stages.resistance.joints.planes import JointPlane
from quakecalc.stages.resistance.joints.strong_columns import UNKNOWN_MEMBER, StrongColumns, strong_columns
from quakecalc.stages.resistance.joints.sums import JOINT_TABLE, JointSums
from quakecalc.stages.resistance.ledger import Ledger, RowWorking
from quakecalc.stages.resistance.reporting import (
    number_or_none,
    step_id,
    symbol_column,
    without_none,
    worker,
    worst_rows,
    write_rule_steps,
)
from quakecalc.stages.resistance.rules import (
    MemberRule,
    RuleRows,
    largest_utilisations,
    rule_outcome,
    write_rules_of_row,
)
from quakecalc.stages.resistance.verdicts import KindOutcome
from quakecalc.working.blocks import Column
from quakecalc.working.expr import Expr
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet

PRINTED_PLANES = 6


@dataclass(frozen=True, eq=False)
class CheckedJoints:
    """The planes of all joints, a row for each, with everything that was found about them."""

    ledger: Ledger
    sums: JointSums
    planes: Sequence[JointPlane]
    strong: StrongColumns
    has_core: Mask
    bar_limit: Expr
    detailing_rules: Sequence[MemberRule]
    shear: CoreShear | None  # only in DCH

    @property
    def labels(self) -> RuleRows:
        """The rows' names and storeys."""
        storeys = np.array([plane.joint.storey for plane in self.planes])
        return RuleRows([f"{plane.joint.name} ({plane.name})" for plane in self.planes], storeys, JOINT_TABLE)

    @property
    def rules(self) -> list[MemberRule]:
        """All rules on the joints."""
        return [self.strong.rule, *(self.shear.rules if self.shear else ()), *self.detailing_rules]


def checked_joints(sums: JointSums, planes: Sequence[JointPlane], gatherer: CoreGatherer) -> CheckedJoints:
    """Check every plane, in DCM or DCH."""
    context = sums.columns.context
    ledger = Ledger(len(planes))
    strong = strong_columns(ledger, sums, planes, gatherer.column_bending.required)
    cores = CoreChecks(ledger, context, [gatherer.core(plane) for plane in planes])
    bar_limit, detailing_rules = cores.bond()
    return CheckedJoints(
        ledger=ledger,
        sums=sums,
        planes=planes,
        strong=strong,
        has_core=cores.has_core,
        bar_limit=bar_limit,
        detailing_rules=detailing_rules,
        shear=cores.shear() if context.ductility == "DCH" else None,
    )


def report_joints(sheet: Sheet, checked: CheckedJoints) -> KindFindings:
    """Write the joints' part of the chapter."""
    count = len(checked.planes)
    # Every joint that has its bars between the corners uses that rule in full, so it cannot tell which governs.
    telling_rules = [rule for rule in checked.rules if rule.unit]
    utilisations = largest_utilisations(telling_rules, count)
    beams_over_columns = checked.strong.of_beams.value / checked.strong.of_columns.value.clip(min=1e-9)
    ranked = worst_rows(np.where(np.isnan(utilisations), beams_over_columns * 1e-3, utilisations), PRINTED_PLANES)
    sheet.heading(say("Joints"))
    _write_table(sheet, checked, ranked)

    def rows_of(name: str) -> list[int]:
        return [row for row, plane in enumerate(checked.planes) if name == f"joint {plane.joint.name}"]

    work = worker(sheet, rows_of, partial(_work_joint, checked), ranked[0])
    return KindFindings(results={"joints": _results(checked)}, members={}, outcomes=_outcomes(checked), work=work)


def _outcomes(checked: CheckedJoints) -> dict[str, KindOutcome]:
    labels = checked.labels
    assumed = np.array([checked.sums.rests_on_required_areas(plane.place) for plane in checked.planes])
    applies = np.array([plane.needs_strong_columns for plane in checked.planes])
    has_column_below = np.array([bool(plane.joint.below) for plane in checked.planes])
    unknown: Mapping[int, Message] = dict.fromkeys(
        np.flatnonzero(has_column_below & ~checked.has_core).tolist(), UNKNOWN_MEMBER
    )
    outcomes = {}
    if applies.any():
        strong = checked.strong
        outcomes["capacity.strong_column"] = rule_outcome([strong.rule], labels, assumed & applies, strong.doubts)
    if not has_column_below.any():
        return outcomes
    # The count of the bars is listed only where it fails: at its limit of 3 it would hide the bars' diameter.
    rules = [rule if rule.unit else replace(rule, applies=rule.utilisations > 1) for rule in checked.detailing_rules]
    outcomes["detailing.joints"] = rule_outcome(rules, labels, assumed & has_column_below, unknown)
    if checked.shear:
        outcomes["resistance.joints"] = rule_outcome(checked.shear.rules, labels, assumed & has_column_below, unknown)
    else:
        remark = say(
            "DCM has no check of a joint's shear. The hoops of the column below must run through it (5.4.3.3)."
        )
        outcomes["resistance.joints"] = KindOutcome(None, exempt=remark)
    return outcomes


def _values(checked: CheckedJoints) -> dict[str, np.ndarray]:
    """Return the values of every row by their keys in the results; NaN where there is none."""
    strong = checked.strong
    values = {
        "MRc": np.where(strong.is_known, strong.of_columns.value, np.nan),
        "MRb": np.where(strong.is_known, strong.of_beams.value, np.nan),
        "bar_limit": checked.bar_limit.value,
    }
    if shear := checked.shear:
        operands = {
            "V_Ed": shear.V_Ed,
            "VRd_max": shear.VRd_max,
            "Ash": shear.hoops,
            "Ash_required": shear.required_hoops,
        }
        values |= {key: operand.value for key, operand in operands.items()}
    return values


def _results(checked: CheckedJoints) -> dict[str, Any]:
    values = _values(checked)
    utilisations = largest_utilisations([rule for rule in checked.rules if rule.unit], len(checked.planes))
    results: dict[str, Any] = {}
    for row, plane in enumerate(checked.planes):
        entry = {key: number_or_none(own[row]) for key, own in (values | {"utilisation": utilisations}).items()}
        results.setdefault(plane.joint.name, {})[plane.name] = without_none(entry) | {
            "strong_column": plane.needs_strong_columns
        }
    return results


def _write_table(sheet: Sheet, checked: CheckedJoints, printed: list[int]) -> None:
    values = _values(checked)
    in_dch = []
    if checked.shear:
        in_dch = [
            symbol_column("V_jhd", values["V_Ed"], "kN"),
            symbol_column("V_Rd,max", values["VRd_max"], "kN"),
            symbol_column("A_sh", values["Ash"], "mm²"),
            symbol_column("A_sh,req", values["Ash_required"], "mm²"),
        ]
    largest = [checked.sums.largest_of_columns(plane.joint, plane.direction) for plane in checked.planes]
    sheet.table(
        JOINT_TABLE,
        say("The most used joints: the columns' least and largest resistances, the beams' resistances, and the limits"),
        Column(say("Joint"), checked.labels.names),
        symbol_column("ΣM_Rc,min", values["MRc"], "kNm"),
        symbol_column("ΣM_Rc,max", largest, "kNm"),
        symbol_column("ΣM_Rb", values["MRb"], "kNm"),
        symbol_column("φ_max", 1000 * values["bar_limit"], "mm"),
        *in_dch,
        Column(
            say("Utilisation"),
            largest_utilisations([rule for rule in checked.rules if rule.unit], len(largest)).round(3),
        ),
        uses=[BEAM_TABLE, COLUMN_TABLE],
        rows=printed,
    )


def _work_joint(checked: CheckedJoints, sheet: Sheet, row: int) -> None:
    plane = checked.planes[row]
    name = checked.labels.names[row]
    members = checked.sums.columns.context.frame.members
    working = RowWorking(sheet, checked.ledger, row, step_id(f"joint.{plane.joint.name}.{plane.name}"))
    sheet.heading(say("Joint {name} in full", name=name))
    text = say(
        "The columns {columns} meet the beams {beams}.",
        columns=", ".join(members[end.piece.member] for end in (*plane.joint.below, *plane.joint.above)),
        beams=", ".join(
            members[beam.end.part.member] for beam in plane.joint.beams if abs(beam.cosine(plane.direction)) > 1e-6
        ),
    )
    sheet.paragraph(text)
    strong = checked.strong
    if not strong.is_known[row]:
        sheet.paragraph(UNKNOWN_MEMBER)
    elif plane.needs_strong_columns:
        assert isinstance(strong.rule.limit, Expr)
        working.write(strong.of_columns, strong.rule.limit)
    else:
        sheet.paragraph(say("The strong-column rule does not apply at this joint."))
    if checked.has_core[row]:
        working.write(checked.bar_limit)
        if checked.shear:
            working.write(checked.shear.V_Ed, checked.shear.VRd_max)
            working.write(checked.shear.required_hoops)
            write_rule_steps(working, checked.shear.rules)
    write_rules_of_row(working, say("The rules for joint {name}", name=name), checked.rules, [JOINT_TABLE])
