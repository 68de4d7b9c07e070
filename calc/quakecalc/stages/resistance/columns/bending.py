"""The columns' bars, their checks in bending with an axial force, and their resistances at the joints. In kN and m."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc import concrete
from quakecalc.arrays import Mask, Matrix, Vector
from quakecalc.ec2.detailing import least_column_area
from quakecalc.ec8.concrete_frames import LEAST_COLUMN_RATIO
from quakecalc.stages.resistance.columns.forces import ColumnForces
from quakecalc.stages.resistance.columns.load_cases import (
    ColumnCase,
    Slenderness,
    case_forces,
    check_cases,
    column_slenderness,
    persistent_cases,
    seismic_cases,
)
from quakecalc.stages.resistance.columns.required import JointDemand, RequiredBars, required_bars
from quakecalc.stages.resistance.columns.rows import TABLE, ColumnRows
from quakecalc.stages.resistance.ledger import choose
from quakecalc.stages.resistance.rules import MemberRule
from quakecalc.working.expr import PI, Expr, larger, sqrt
from quakecalc.working.message import Message, say

_CLAUSE = "EN 1992-1-1 6.1"


@dataclass(frozen=True, eq=False)
class CheckedCase:
    """One set of forces with its resistance."""

    case: ColumnCase
    M_Rd: Expr  # in the direction of the moment
    towards: Vector  # the compressed side at failure
    utilisations: Vector  # N / NRd where the axial force alone is beyond the section
    rule: MemberRule


@dataclass(frozen=True, eq=False)
class ColumnBending:
    """The bending of all rows."""

    As: Expr  # the given bars, or else the required ones
    least_area: Expr
    required: RequiredBars
    slenderness: Slenderness
    seismic: Sequence[CheckedCase]
    persistent: Sequence[CheckedCase]
    axial_rules: Sequence[MemberRule]
    # The uniaxial resistances over the envelope's range of N, by the name of the plane: [row, foot or head]
    least: Mapping[str, Matrix]
    largest: Mapping[str, Matrix]

    @property
    def rules(self) -> list[MemberRule]:
        """All that the verdict on bending covers."""
        return [*(checked.rule for checked in (*self.seismic, *self.persistent)), *self.axial_rules]


def column_bending(columns: ColumnRows, forces: ColumnForces, at_joints: Sequence[JointDemand]) -> ColumnBending:
    """Enter the steps of all rows, and return their results."""
    ledger = columns.ledger
    values = columns.values
    slenderness = column_slenderness(columns, forces)
    by_ec2 = least_column_area(larger(forces.N_max, forces.N_persistent), columns.context.steel.fyd, columns.area)
    formula = choose(values.is_ductile, larger(by_ec2, LEAST_COLUMN_RATIO * columns.area), by_ec2)
    clause = "EN 1992-1-1 9.5.2" if columns.context.ductility == "DCL" else "5.4.3.2.2(1)"
    least_area = ledger.step(say("Minimum area of the bars."), "A_s,min", formula, "m²", clause)
    required = required_bars(columns, forces, slenderness, at_joints, least_area.value)
    found = ledger.given(say("Required area of the bars, found by iteration"), "A_s,req", required.areas, "m²", TABLE)
    of_bars = ledger.step(say("Area of the bars."), "A_s", columns.bar_count * PI * columns.bar**2 / 4, "m²")
    As = choose(values.has_bars, of_bars, found)

    batch = columns.batch.with_steel_area(As.value)
    # A required area is enough by its very finding, so only a column for which there is none is judged without bars.
    is_judged = values.has_bars | ~required.is_possible
    seismic = _checked(columns, batch, seismic_cases(forces), say("Seismic bending"), is_judged)
    cases = persistent_cases(ledger, columns, forces, slenderness, As)
    persistent = _checked(columns, batch, cases, say("Persistent bending"), is_judged)
    ranges = {plane.name: _resistance_ranges(columns, batch, forces, plane.towards) for plane in columns.planes}
    return ColumnBending(
        As=As,
        least_area=least_area,
        required=required,
        slenderness=slenderness,
        seismic=seismic,
        persistent=persistent,
        axial_rules=_axial_rules(columns, batch, forces, is_judged),
        least={name: least for name, (least, _) in ranges.items()},
        largest={name: largest for name, (_, largest) in ranges.items()},
    )


def _checked(
    columns: ColumnRows, batch: concrete.SectionBatch, cases: Sequence[ColumnCase], text: Message, is_judged: Mask
) -> list[CheckedCase]:
    check = check_cases(columns, batch, np.arange(len(batch)), case_forces(cases))
    checked = []
    for k, case in enumerate(cases):
        M_Ed = case.moments["h"]
        if "b" in case.moments:
            formula = sqrt(M_Ed**2 + case.moments["b"] ** 2)
            M_Ed = case.ledger.step(say("Resultant design moment."), "M_Ed", formula, "kNm")
        M_Rd = case.ledger.given(say("Bending resistance at this axial force"), "M_Rd", check.MRd[:, k], "kNm", TABLE)
        rule = MemberRule(text, _CLAUSE, M_Ed, M_Rd, "kNm", is_judged & ~check.beyond[:, k], place=case.place)
        checked.append(
            CheckedCase(
                case=case, M_Rd=M_Rd, towards=check.towards[:, k], utilisations=check.utilisation[:, k], rule=rule
            )
        )
    return checked


def _axial_rules(
    columns: ColumnRows, batch: concrete.SectionBatch, forces: ColumnForces, is_judged: Mask
) -> list[MemberRule]:
    """Return the checks of the axial force alone. Near its limit, the utilisation in bending would hide it."""
    resistance = concrete.axial_resistance(batch)
    text = say("Resistance to compression alone")
    in_compression = columns.ledger.given(text, "N_Rd,c", resistance.compression, "kN", TABLE)
    in_tension = columns.ledger.given(say("Resistance to tension alone"), "N_Rd,t", resistance.tension, "kN", TABLE)
    compression = larger(forces.N_max, forces.N_persistent)
    tension = -forces.N_least
    return [
        MemberRule(say("Axial compression"), _CLAUSE, compression, in_compression, "kN", is_judged),
        MemberRule(say("Axial tension"), _CLAUSE, tension, in_tension, "kN", is_judged & (tension.value > 0)),
    ]


def _resistance_ranges(
    columns: ColumnRows, batch: concrete.SectionBatch, forces: ColumnForces, towards: float
) -> tuple[Matrix, Matrix]:
    """Return the least and the largest resistance in one plane, [row, foot or head], in either sense."""
    N_min = np.column_stack([end.N_min.value for end in forces.ends])
    N_max = np.column_stack([end.N_max.value for end in forces.ends])
    found = concrete.resistance_range(batch, N_min, N_max, towards)
    if not (columns.bar_count.value % 2).any():
        return found.least, found.largest
    mirrored = concrete.resistance_range(batch, N_min, N_max, towards + np.pi)
    return np.minimum(found.least, mirrored.least), np.maximum(found.largest, mirrored.largest)
