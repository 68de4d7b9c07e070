"""The forces in stairs that have stiffness, and in the columns that their landings shorten. Units are kN and m."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from quakecalc.stages.design_effects.situation.design_situation import DesignSituation
from quakecalc.structure.system.response import STAIR_FORCES
from quakecalc.working.blocks import Column
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet

PRINTED_ROWS = 12
_SAME_PLACE = 1e-3  # m


@dataclass(frozen=True)
class _ShortColumn:
    """One joint of a stair on a column, with the largest shear of the envelope on each side of it, in kN."""

    name: str
    height: float  # m above the floor below
    below: float
    above: float


def write_stair_effects(sheet: Sheet, situation: DesignSituation) -> dict[str, Any]:
    """Write the stairs' forces and the short columns, and return the latter as their part of the stage's results."""
    stairs = situation.member_model.stairs
    if not (stairs and situation.layout.stairs):
        return {}
    sheet.heading(say("Stairs and ramps"))
    _write_forces(sheet, situation)
    columns = [_short_column(situation, member, node) for member, node in stairs.column_joints.tolist()]
    if columns:
        _write_short_columns(sheet, columns)
    by_name: dict[str, list[dict[str, float]]] = {}
    for column in sorted(columns, key=lambda column: column.height):
        joint = {"height": column.height, "V_below": column.below, "V_above": column.above}
        by_name.setdefault(column.name, []).append(joint)
    return {"short_columns": by_name}


def _write_forces(sheet: Sheet, situation: DesignSituation) -> None:
    columns = []
    for group, response in ((notation("$G + ψ_2 Q$"), situation.gravity), (notation("$± E$"), situation.seismic)):
        for force in STAIR_FORCES:
            values = response[f"stair_{force}"].round(6) + 0.0
            columns.append(Column(notation(f"$F_{force[1]}$"), values, "kN", group=group))
    horizontal = np.hypot(situation.seismic["stair_Fx"], situation.seismic["stair_Fy"])
    sheet.table(
        "stair-forces",
        say(
            "Forces that the floor under each stair puts on it, in global axes. The stairs and their joints must be "
            "designed for these forces"
        ),
        Column(say("Stair"), list(situation.layout.stairs)),
        *columns,
        uses=["stair-bearings", "envelope-members"],
        rows=sorted(np.argsort(-horizontal.round(6), kind="stable")[:PRINTED_ROWS]),
    )


def _short_column(situation: DesignSituation, member: int, node: int) -> _ShortColumn:
    frame = situation.frame
    name = frame.members[member]
    start, end = frame.ends[member]
    z = frame.xyz[:, 2]
    at = np.linalg.norm(frame.xyz[node] - frame.xyz[start])
    sections = situation.layout.inner_sections
    inner = [k for k, section in enumerate(sections) if section.member == name and abs(section.at - at) < _SAME_PLACE]
    if inner:
        before, after = (_largest_shear(situation, "inner_", 2 * inner[0] + side) for side in (0, 1))
        below, above = (before, after) if z[start] < z[end] else (after, before)
    else:  # the column is typed in pieces, which meet at the joint
        members, ends = np.nonzero((frame.ends == node) & frame.is_column_or_wall[:, None])
        rows = 2 * situation.response_index[members] + ends
        shears = np.array([_largest_shear(situation, "", row) for row in rows])
        below = float(shears[members == member].max())
        above = float(shears[members != member].max(initial=0.0))
    return _ShortColumn(
        name=name, height=float(z[node] - frame.levels[frame.storey_of[node]]), below=below, above=above
    )


def _largest_shear(situation: DesignSituation, prefix: str, row: int) -> float:
    """Return the larger of a section's two shears in the envelope. `row` counts within the rows of one force."""
    forces = (f"{prefix}Vy", f"{prefix}Vz")
    return float(max(abs(situation.gravity[force][row]) + situation.seismic[force][row] for force in forces))


def _write_short_columns(sheet: Sheet, columns: list[_ShortColumn]) -> None:
    largest = np.array([max(column.below, column.above) for column in columns])
    sheet.table(
        "short-columns",
        say(
            "Columns that a stair holds between two floors: the height of the joint above the floor, and the largest "
            "shear below and above it. The drift of each part is checked over its own height"
        ),
        Column(say("Member"), [column.name for column in columns]),
        Column(say("Height"), np.array([column.height for column in columns]), "m"),
        Column(say("Shear below"), np.array([column.below for column in columns]), "kN"),
        Column(say("Shear above"), np.array([column.above for column in columns]), "kN"),
        uses=["stair-bearings", "envelope-members"],
        rows=sorted(np.argsort(-largest.round(6), kind="stable")[:PRINTED_ROWS]),
    )
