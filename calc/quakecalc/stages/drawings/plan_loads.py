"""The local loads and the spans of one-way slabs on a floor's plan. The model is in m, and the paper in cm."""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from shapely.ops import polylabel

from quakecalc.arrays import Matrix
from quakecalc.stages.building.structural_model import SlabOutline
from quakecalc.stages.drawings.paper import Paper, three_decimals
from quakecalc.stages.drawings.parts import BuildingGeometry, slab_shape
from quakecalc.structure.geometry.frame import NEAR
from quakecalc.structure.loads.local_loads import LoadMark
from quakecalc.working.message import Message, notation, say

# The symbol of a span, a line with half an arrowhead at each end: along and across it, in halves of its length.
_SPAN_SYMBOL = np.array([(-0.7, 0.18), (-1.0, 0.0), (1.0, 0.0), (0.7, -0.18)])
_SPAN_HALF_LENGTH = 0.55  # cm
_BESIDE_LOAD = 0.14  # cm from a load to its label


def marks_in_storey(building: BuildingGeometry, storey: int) -> list[LoadMark]:
    """Return the local loads on the floor over a storey, counted from 1, and on the members within the storey."""
    marks = building.member_model.load_marks
    heights = np.array([max(z for _, _, z in mark.points) for mark in marks])
    levels = building.frame.levels
    storeys = np.searchsorted(levels, heights - NEAR).clip(1, len(levels) - 1)
    return [marks[index] for index in np.flatnonzero(storeys == storey).tolist()]


def marks_key(marks: Sequence[LoadMark]) -> frozenset[tuple[object, ...]]:
    """Return a key that is equal for floors whose local loads would look the same."""
    return frozenset((mark.shape, mark.first, mark.last, *in_plan(mark).round(3).ravel().tolist()) for mark in marks)


def in_plan(mark: LoadMark) -> Matrix:
    """Return a load's points, [point, xy]."""
    return np.array(mark.points)[:, :2]


def mark_label(mark: LoadMark) -> Message:
    """Return a load's values and their unit. A linear load has its smaller and its larger value, as 10–20."""
    permanent, imposed = (_values_label(ends) for ends in zip(mark.first, mark.last, strict=True))
    if not (mark.first[1] or mark.last[1]):
        return notation("G {G} {unit}", G=permanent, unit=mark.unit)
    if not (mark.first[0] or mark.last[0]):
        return notation("Q {Q} {unit}", Q=imposed, unit=mark.unit)
    return notation("G {G} + Q {Q} {unit}", G=permanent, Q=imposed, unit=mark.unit)


def _values_label(ends: tuple[float, float]) -> Message | float:
    low, high = sorted(map(three_decimals, ends))
    if low == high:
        return low
    return notation("{low}–{high}", low=low, high=high)


def write_mark(
    paper: Paper, rotation: Matrix, slabs: Sequence[shapely.Geometry], mark: LoadMark, text: Message
) -> bool:
    """Write a load's label along its line, within its area or beside its point. Return whether there was room."""
    points = in_plan(mark) @ rotation
    middle = points.mean(axis=0)
    if mark.shape in ("line", "infill"):
        longest = np.linalg.norm(np.diff(points, axis=0), axis=1).argmax()
        ends = points[longest : longest + 2]
        if paper.write_along(text, ends, _BESIDE_LOAD, "load", overhang=1.2):
            return True
        middle = ends.mean(axis=0)
    elif mark.shape == "area":
        outline = shapely.Polygon(in_plan(mark))
        parts = shapely.get_parts(outline.intersection(shapely.union_all(slabs)).buffer(0))
        largest = max(parts, key=lambda part: part.area, default=outline)
        middle = shapely.get_coordinates(polylabel(largest, NEAR))[0] @ rotation
        if paper.write([text], [paper.at(middle)], "load"):
            return True
    return paper.write_beside([text], middle, _BESIDE_LOAD, "load")


def loaded_areas(marks: Sequence[LoadMark], slabs: Sequence[shapely.Geometry], rotation: Matrix) -> np.ndarray:
    """Return the areas that have a load, less the openings. They and the `slabs` are in the plan's own axes."""
    outlines = [shapely.Polygon(in_plan(mark) @ rotation) for mark in marks if mark.shape == "area"]
    return shapely.buffer(shapely.intersection(np.array(outlines, object), shapely.union_all(slabs)), 0)


def loaded_lines(marks: Sequence[LoadMark]) -> Matrix:
    """Return the straight pieces of the line loads, [piece, end, xy]."""
    lines = [in_plan(mark) for mark in marks if mark.shape == "line"]
    pieces = [np.stack([line[:-1], line[1:]], axis=1) for line in lines]
    return np.concatenate([np.zeros((0, 2, 2)), *pieces])


def loaded_points(marks: Sequence[LoadMark]) -> Matrix:
    """Return the places of the point loads, [point, xy]."""
    return np.reshape([in_plan(mark) for mark in marks if mark.shape == "point"], (-1, 2))


def draw_spans(paper: Paper, slabs: Sequence[SlabOutline], obstacles: Matrix, rotation: Matrix) -> None:
    """Draw the direction of each one-way slab, where the slab has most room.

    Args:
        paper: The plan.
        slabs: Of one floor.
        obstacles: The lines to keep clear of, [line, end, xy] in the global axes.
        rotation: Turns global coordinates into the plan's.
    """
    lines = shapely.buffer(shapely.multilinestrings(obstacles), NEAR) if len(obstacles) else shapely.Polygon()
    symbols = []
    for slab in slabs:
        if slab.span is None:
            continue
        shape = slab_shape(slab)
        panel = max(shapely.get_parts(shape.difference(lines)), key=lambda part: round(part.area, 3), default=shape)
        middle = polylabel(panel, NEAR)
        half_length = min(_SPAN_HALF_LENGTH / paper.scale[0], 0.9 * panel.boundary.distance(middle))
        cos = math.cos(slab.span)
        sin = math.sin(slab.span)
        points = shapely.get_coordinates(middle) + half_length * _SPAN_SYMBOL @ np.array([[cos, sin], [-sin, cos]])
        symbols.append(points @ rotation)
    if symbols:
        corners = np.array(symbols)
        paper.lines(np.stack([corners[:, :-1], corners[:, 1:]], axis=2).reshape(-1, 2, 2), "support", say("span"))
        paper.keep_clear(shapely.linestrings(corners))
