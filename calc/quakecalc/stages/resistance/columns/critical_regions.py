"""Where each column's critical regions are: 5.4.3.2.2, 5.5.3.2.2, and 5.9 beside infills. Lengths are in m."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Mask, Vector
from quakecalc.ec8 import concrete_frames as clauses
from quakecalc.stages.resistance.columns.rows import ColumnPlane, ColumnRow, ColumnRows
from quakecalc.stages.resistance.framing.places import MeetingPlaces
from quakecalc.stages.resistance.infills import InfillBay
from quakecalc.stages.resistance.joints.frame_joints import IN_PLANE
from quakecalc.stages.resistance.ledger import choose
from quakecalc.structure.geometry.frame import NEAR, SAME_POINT
from quakecalc.working.expr import Expr, larger
from quakecalc.working.message import say

COLUMN_CLAUSES = {"DCM": "5.4.3.2.2", "DCH": "5.5.3.2.2"}


@dataclass(frozen=True, eq=False)
class InfillContact:
    """The infills beside each column in one plane. The arrays are [row], and 0 where there is none."""

    bed_area: Vector  # of the larger panel, m²
    length: Vector  # lc, the shorter one
    is_one_sided: Mask


@dataclass(frozen=True, eq=False)
class CriticalRegions:
    """The critical regions of all rows, in DCM or DCH."""

    length: Expr  # lcr
    is_whole: Mask  # the column is critical throughout
    is_at_base: Mask  # a plastic hinge is expected at its foot
    free_length: Vector  # above an infill of part height; NaN where there is none
    infills: Mapping[str, InfillContact]  # by the name of the plane


def critical_regions(columns: ColumnRows, places: MeetingPlaces) -> CriticalRegions:
    """Enter lcr, and return the critical regions."""
    context = columns.context
    storeys = columns.labels.storeys - context.model.basement_count
    larger_side = choose(columns.is_round, columns.h, larger(columns.b, columns.h))
    formula = clauses.column_critical_length(larger_side, columns.clear_length, context.ductility)
    if context.ductility == "DCH":
        formula = choose((storeys == 1) | (storeys == 2), clauses.LOW_STOREY_FACTOR * formula, formula)
    text = say("Length of the critical regions.")
    length = columns.ledger.step(text, "l_cr", formula, "m", COLUMN_CLAUSES[context.ductility])

    free_length = np.array([context.bars[member].free_length or np.nan for member in columns.values.members.tolist()])
    beside = _bays_beside(columns)
    infills = {plane.name: _infill_contact(plane, beside) for plane in columns.planes}
    clear_length = columns.clear_length.value
    is_short = clear_length < clauses.SHORT_COLUMN * larger_side.value - SAME_POINT
    is_whole = is_short | (clear_length < 2 * length.value - SAME_POINT)
    is_whole |= np.isfinite(free_length) | ((storeys == 1) & bool(context.infills.bays))
    for contact in infills.values():
        is_whole |= contact.is_one_sided
    return CriticalRegions(
        length=length,
        is_whole=is_whole,
        is_at_base=np.array([_is_at_base(places, row) for row in columns.rows]),
        free_length=free_length,
        infills=infills,
    )


def _is_at_base(places: MeetingPlaces, row: ColumnRow) -> bool:
    """Return whether a column stands on the ground, on a rigid basement, or on anything but another column."""
    context = places.context
    foot = row.height.foot
    level = context.frame.level_of[foot.piece.nodes[foot.side]]
    if foot.place in places.on_ground or level == context.model.basement_count:
        return True
    below = [contact.member for contact in places.columns[foot.place] if contact.is_below]
    return all(member in places.wall_members for member in below)


def _bays_beside(columns: ColumnRows) -> list[list[tuple[InfillBay, Vector]]]:
    """Return for each row the panels at its axis, each with the direction in which it lies from the column."""
    frame = columns.context.frame
    beside: list[list[tuple[InfillBay, Vector]]] = [[] for _ in columns.rows]
    in_plan = frame.xyz[[row.piece.nodes[0] for row in columns.rows], :2]
    for bay in columns.context.infills.bays:
        for side, sign in zip(bay.sides, (1.0, -1.0), strict=True):
            is_there = (columns.labels.storeys == bay.storey) & (np.abs(in_plan - side).max(axis=1) <= NEAR)
            for row in np.flatnonzero(is_there).tolist():
                beside[row].append((bay, sign * bay.direction))
    return beside


def _infill_contact(plane: ColumnPlane, beside: Sequence[Sequence[tuple[InfillBay, Vector]]]) -> InfillContact:
    bed_area, length = np.zeros((2, len(beside)))
    is_one_sided = np.zeros(len(beside), bool)
    for row, panels in enumerate(beside):
        cosines = [(bay, float(away @ plane.directions[row])) for bay, away in panels]
        in_plane = [(bay, cosine > 0) for bay, cosine in cosines if abs(cosine) >= IN_PLANE]
        if in_plane:
            bed_area[row] = max(bay.bed_area for bay, _ in in_plane)
            length[row] = min(bay.contact_length for bay, _ in in_plane)
            is_one_sided[row] = len({side for _, side in in_plane}) == 1
    return InfillContact(bed_area=bed_area, length=length, is_one_sided=is_one_sided)
