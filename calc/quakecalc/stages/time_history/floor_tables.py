"""Write the floors' peak motions, for one time history or for a record set: key results and diaphragm tables.

Displacements are in m, velocities in m/s and accelerations in m/s².
"""

from collections.abc import Sequence

import numpy as np

from quakecalc.dynamics.point_motion import KINDS
from quakecalc.stages.tables.labels import in_direction
from quakecalc.stages.time_history.floor_peaks import PointPeaks, worst_point
from quakecalc.stages.time_history.floor_points import FloorPart, FloorPoints
from quakecalc.working.blocks import Column, Highlight, Label
from quakecalc.working.expr import Expr
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet

LETTERS = {"displacement": "u", "velocity": "v", "acceleration": "a"}
UNITS = {"displacement": "m", "velocity": "m/s", "acceleration": "m/s²"}
CORNER_EXCESS = 1.01  # a roof's corner is a key result where it moves more than this times the top displacement


def point_name(points: FloorPoints, point: int) -> Message:
    """Return the words that say where a point is."""
    part = points.part_of(point)
    if part.is_diaphragm and point == part.points[0]:
        return say("the mass centre of diaphragm {name}", name=part.name)
    return say("the point {place} of floor {name}", place=_place(points, point), name=part.name)


def _place(points: FloorPoints, point: int) -> str:
    """Return a point's place in plan, to the centimetre. Semicolons suit a decimal comma too."""
    coordinates = points.places[point].round(2) + 0.0
    if "uy" not in points.rows:
        return f"x = {coordinates[0]:g}"
    return f"({coordinates[0]:g}; {coordinates[1]:g})"


def corner_governs(points: FloorPoints, peaks: PointPeaks, directions: Sequence[str]) -> bool:
    """Return whether a corner of a rigid roof moves clearly more than the top displacement says."""
    for direction in directions:
        displacements = peaks["displacement"][f"u{direction}"]
        top = displacements[points.roof_points()].max()
        if displacements[points.roof_points(with_corners=True)].max() > CORNER_EXCESS * top:
            return True
    return False


def top_highlight(name: str, direction: str, peak: Expr, corner_is_larger: bool) -> Highlight:
    """Return the key result of a case's top displacement, from its step. It says so if it is not the worst value."""
    words = {"name": name, "direction": direction}
    if corner_is_larger:
        text = say("Case {name}: peak top displacement in {direction}, at the mass centre", **words)
    else:
        text = say("Case {name}: peak top displacement in {direction}", **words)
    return Highlight(peak.ref, text, abs(peak.value), "m", peak.ref)


def corner_highlight(name: str, direction: str, peak: Expr) -> Highlight:
    """Return the key result of the displacement of a roof's worst corner, from its step."""
    text = say("Case {name}: peak top displacement in {direction}, at the worst corner", name=name, direction=direction)
    return Highlight(peak.ref, text, abs(peak.value), "m", peak.ref)


def explain_means(sheet: Sheet, points: FloorPoints) -> None:
    """Say what the top displacement is, where the storeys' values are only means."""
    if points.differ_from_storeys:
        text = say(
            "Where a floor is flexible or has several diaphragms, the storey values are mass-weighted means, and "
            "parts of the floor move more. The top values below are the largest of any roof: at the mass centre of a "
            "rigid roof, or at any node of a flexible roof."
        )
        sheet.paragraph(text)


def diaphragm_tables(
    sheet: Sheet, table_id: str, points: FloorPoints, peaks: PointPeaks, directions: Sequence[str], uses: Sequence[str]
) -> None:
    """Write, for each direction, the peaks of every diaphragm at its mass centre and at its worst point."""
    has_one_point_per_storey = len(points.places) == len(points.parts) and not points.differ_from_storeys
    if has_one_point_per_storey:
        return
    caption = say("Peak displacement, velocity and total acceleration of each diaphragm")
    model_directions = ("x", "y") if "uy" in points.rows else ("x",)
    for direction in directions:
        sheet.table(
            f"{table_id}-points-{direction}",
            in_direction(caption, direction, model_directions),
            Column(say("Diaphragm"), [_part_label(part) for part in points.parts]),
            *_centre_columns(points, peaks, direction),
            *_worst_point_columns(points, peaks, direction),
            uses=uses,
        )


def _part_label(part: FloorPart) -> Label:
    if part.is_diaphragm:
        return part.name
    return say("{floor}, nodes outside the diaphragms", floor=part.name)


def _centre_columns(points: FloorPoints, peaks: PointPeaks, direction: str) -> list[Column]:
    centres = [part.points[0] for part in points.parts]
    has_centre = [part.is_diaphragm for part in points.parts]
    # A flexible floor's mean is not the motion of the point at its mass centre.
    all_rigid = all(part.rigid for part in points.parts if part.is_diaphragm)
    group = say("Mass centre") if all_rigid else say("Mass-weighted mean")
    columns = []
    for kind in KINDS:
        values = np.where(has_centre, peaks[kind][f"u{direction}"][centres], np.nan)
        columns.append(Column(notation(f"${LETTERS[kind]}_{direction}$"), values, UNITS[kind], group=group))
    return columns


def _worst_point_columns(points: FloorPoints, peaks: PointPeaks, direction: str) -> list[Column]:
    quantity = f"u{direction}"
    group = say("Worst point")
    columns = []
    for kind in KINDS:
        worst = [worst_point(peaks, kind, quantity, part.points) for part in points.parts]
        head = notation(f"${LETTERS[kind]}_{direction},max$")
        columns.append(Column(head, peaks[kind][quantity][worst], UNITS[kind], group=group))
        if kind != "velocity":
            place_head = say("Location of {symbol}", symbol=head)
            columns.append(Column(place_head, [_place(points, point) for point in worst], group=group))
    return columns
