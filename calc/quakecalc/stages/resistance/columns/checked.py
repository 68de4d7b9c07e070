"""All checks of the columns together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Mask, Vector
from quakecalc.stages.resistance.columns.bending import ColumnBending
from quakecalc.stages.resistance.columns.confinement import ColumnConfinement, column_confinement
from quakecalc.stages.resistance.columns.detailing import ec2_rules, ec8_rules, held_bars
from quakecalc.stages.resistance.columns.forces import ColumnForces
from quakecalc.stages.resistance.columns.rows import ColumnRows
from quakecalc.stages.resistance.columns.shear import ColumnShearInputs, PlaneShear, column_shear, free_length_rule
from quakecalc.stages.resistance.infills import NO_STRENGTH
from quakecalc.stages.resistance.rules import MemberRule, largest_utilisations
from quakecalc.working.message import Message, say


@dataclass(frozen=True, eq=False)
class CheckedColumns:
    """The columns with everything that was found about them."""

    columns: ColumnRows
    forces: ColumnForces
    bending: ColumnBending
    shears: Sequence[PlaneShear]
    confinement: ColumnConfinement | None  # None in DCL
    shear_rules: Sequence[MemberRule]
    detailing_rules: Sequence[MemberRule]
    rests_on_required_areas: Mask  # its shear does: in the column itself, or in a member at one of its joints
    shear_doubts: Mapping[int, Message]  # by row

    @property
    def strength_rules(self) -> list[MemberRule]:
        """The rules on bending and on shear."""
        return [*self.bending.rules, *self.shear_rules]

    @property
    def confinement_rules(self) -> Sequence[MemberRule]:
        """The rules on the confinement of the critical regions."""
        return self.confinement.rules if self.confinement else ()

    def utilisations(self, rules: Sequence[MemberRule]) -> Vector:
        """Return each row's largest utilisation under these rules."""
        return largest_utilisations(rules, len(self.columns.rows))


def checked_columns(inputs: ColumnShearInputs, is_protected: Mapping[str, Mask]) -> CheckedColumns:
    """Check the shear, the detailing and the confinement. `is_protected` is as in `column_confinement`."""
    columns = inputs.columns
    values = columns.values
    regions = inputs.regions
    shears = column_shear(inputs)
    shear_rules = [rule for shear in shears for rule in shear.rules]
    sides = {name: held_bars(columns, side) for name, side in columns.sides.items()}
    detailing_rules = list(ec2_rules(columns, inputs.bending, sides))
    confinement = None
    assumed = ~values.has_bars
    doubts: dict[int, Message] = {}
    if regions:
        shear_rules.append(free_length_rule(columns, regions))
        detailing_rules += ec8_rules(columns, regions, sides)
        confinement = column_confinement(columns, inputs.forces, regions, sides, is_protected)
        ends = [(row.height.foot, row.height.head) for row in columns.rows]
        at_joints = [any(inputs.sums.rests_on_required_areas(end.place) for end in pair) for pair in ends]
        assumed = assumed | (values.is_ductile & at_joints)
        if columns.context.infills.strength is None:
            has_infill = values.is_ductile & np.any(
                [contact.bed_area > 0 for contact in regions.infills.values()], axis=0
            )
            reason = say("The strut of an infill bears on the column (5.9(4)). {why}", why=NO_STRENGTH)
            doubts = dict.fromkeys(np.flatnonzero(has_infill).tolist(), reason)
    return CheckedColumns(
        columns=columns,
        forces=inputs.forces,
        bending=inputs.bending,
        shears=shears,
        confinement=confinement,
        shear_rules=shear_rules,
        detailing_rules=detailing_rules,
        rests_on_required_areas=assumed,
        shear_doubts=doubts,
    )
