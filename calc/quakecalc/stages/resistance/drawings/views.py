"""The papers of plans and elevations, with their grid, slabs and levels. The model is in m, and the paper in cm."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import shapely

from quakecalc.arrays import Matrix
from quakecalc.stages.drawings.paper import LINE_HEIGHT, Paper, ends_first, spaced_indices
from quakecalc.stages.drawings.parts import BuildingGeometry, VerticalSection
from quakecalc.stages.drawings.plan_shapes import SQUARE
from quakecalc.stages.drawings.projections import rotated
from quakecalc.stages.resistance.drawings.outlines import MemberOutline, MemberOutlines
from quakecalc.stages.tables.labels import storey_ranges
from quakecalc.structure.geometry.frame import NEAR
from quakecalc.working.drawing import WIDTH, Arrow, FigureText
from quakecalc.working.message import Message, say

TALLEST = 19.5  # cm: a drawing and its caption then fit one page
_HALF_PAGE = 10.4  # cm: two drawings and their captions then fit one page
_LEAST_SHARE = 0.75  # of its scale, to which a plan shrinks for that
PLAN_MARGINS = (1.0, 1.5, 1.9, 1.4)  # left, right, bottom and top, in cm. The legend is at the bottom
ELEVATION_MARGINS = (1.3, 0.8, 2.0, 0.95)
_MOST_PARTS = 4  # into which a large plan is divided
_USUAL_BAYS = (3.0, 7.0)  # m: a typical bay is taken within these limits
_MOST_STRETCH = 2.5  # of a tall frame's width, against its height


@dataclass(frozen=True)
class BaySizes:
    """How long a typical bay is to be on paper, in cm, for its labels to have room."""

    least: float  # a plan that would be smaller is divided
    wanted: float  # no drawing is made larger


def storeys_title(storeys: Sequence[int]) -> Message:
    """Return a title such as "Storey 2" or "Storeys 1–3"."""
    if len(storeys) == 1:
        return say("Storey {storey}", storey=storeys[0])
    return say("Storeys {storeys}", storeys=storey_ranges(storeys))


def typical_bay(outlines: Sequence[MemberOutline]) -> float:
    """Return the median length in m of the beams and walls."""
    lengths = [math.dist(*outline.line) for outline in outlines if outline.kind in ("bar", "wall")]
    return float(np.clip(np.median(lengths or _USUAL_BAYS), *_USUAL_BAYS))


def plan_parts(outlines: Sequence[MemberOutline], bay: BaySizes) -> list[list[int]]:
    """Return the indices of the outlines in each part of a plan. Only a plan too large for a page has several."""
    points = _points(outlines)
    extent = np.ptp(points, axis=0).clip(min=1.0)
    left, right, bottom, top = PLAN_MARGINS
    room = np.array([WIDTH - left - right, TALLEST - bottom - top])
    needed_scale = bay.least / typical_bay(outlines)

    def rank(counts: tuple[int, ...]) -> tuple[float, int]:
        return -min((room * counts / extent).min(), needed_scale), math.prod(counts)

    divisions = [counts for counts in product(range(1, _MOST_PARTS + 1), repeat=2) if math.prod(counts) <= _MOST_PARTS]
    counts = np.array(min(divisions, key=rank))
    middles = np.array([outline.line.mean(axis=0) for outline in outlines])
    cells = np.floor((middles - points.min(axis=0) - NEAR) / extent * counts).clip(0, counts - 1)
    parts: dict[tuple[float, float], list[int]] = {}
    for index, (column, row) in enumerate(cells.tolist()):
        parts.setdefault((row, column), []).append(index)
    return [parts[cell] for cell in sorted(parts)]


def plan_paper(members: MemberOutlines, outlines: Sequence[MemberOutline], storey: int, bay: BaySizes) -> Paper:
    """Return a paper that fits the outlines, with the slabs over the storey, the grid and the global axes."""
    building = members.building
    points = _points(outlines)
    wanted_height = float(np.ptp(points[:, 1])) * bay.wanted / typical_bay(outlines) + sum(PLAN_MARGINS[2:])
    paper = Paper(points, (WIDTH, min(wanted_height, TALLEST)), PLAN_MARGINS)
    half_page = Paper(points, (WIDTH, min(wanted_height, _HALF_PAGE)), PLAN_MARGINS)
    if half_page.scale[0] >= max(bay.least / typical_bay(outlines), _LEAST_SHARE * paper.scale[0]):
        paper = half_page

    low = points.min(axis=0)
    high = points.max(axis=0)
    slabs = rotated([slab.shape for slab in building.slabs_over(storey)], members.rotation)
    paper.fill(shapely.intersection(slabs, shapely.box(*low, *high)), "floor beyond")
    for axis in (0, 1):
        lines = [line for line in building.grid[axis] if low[axis] - NEAR <= line[1] <= high[axis] + NEAR]
        paper.grid_lines(axis, lines, bubbles_at=paper.high[1 - axis] + 1.1, start=paper.low[1 - axis] - 0.2)
    x, y = paper.low - (0.75, 0.75)
    for name, (dx, dy) in zip("xy", 0.4 * members.rotation, strict=True):
        paper.add(Arrow(x=x, y=y, dx=dx, dy=dy), FigureText(x + 1.4 * dx, y + 1.4 * dy, name, style="name"))
    return paper


def plan_notes(building: BuildingGeometry, outlines: Sequence[MemberOutline], is_part: bool) -> list[Message]:
    """Return by how much a plan is turned, and where a part of one lies if no grid shows it."""
    notes = []
    if is_part and not building.grid[0]:
        points = _points(outlines)
        along, across = points.min(axis=0)
        x = along * math.cos(building.angle) - across * math.sin(building.angle)
        y = along * math.sin(building.angle) + across * math.cos(building.angle)
        notes.append(say("The lower left corner is at x = {x} m, y = {y} m", x=round(x, 1) + 0.0, y=round(y, 1) + 0.0))
    if building.angle:
        notes.append(say("The drawing is turned by {angle}°", angle=round(-math.degrees(building.angle), 2)))
    return notes


def part_title(storeys: Sequence[int], number: int, count: int) -> Message:
    """Return the title of a plan, or of one of its parts, which are counted from 1."""
    if count == 1:
        return storeys_title(storeys)
    return say("{storeys}, part {number} of {count}", storeys=storeys_title(storeys), number=number, count=count)


def elevation_papers(
    building: BuildingGeometry, views: Sequence[tuple[VerticalSection, Sequence[MemberOutline]]], storey_size: float
) -> tuple[list[Paper], int]:
    """Return a paper for each section with its outlines, all to one scale, and how many stand side by side.

    `storey_size` is how high a storey is to be on paper, in cm, where the page allows it.
    """
    levels = building.frame.levels
    extents = []
    for _, outlines in views:
        points = _points(outlines)
        extents.append(np.array([(points[:, 0].min(), levels[0]), (points[:, 0].max(), levels[-1])]))
    widest = max(np.ptp(extent[:, 0]) for extent in extents)
    frames = [extent.mean(axis=0) + np.array([[-0.5], [0.5]]) * (widest, np.ptp(levels)) for extent in extents]

    wanted_height = storey_size * (len(levels) - 1) + sum(ELEVATION_MARGINS[2:])
    stacked = (1, (WIDTH, min(wanted_height, TALLEST / len(views))))
    side_by_side = (len(views), (WIDTH / len(views), min(wanted_height, 0.7 * TALLEST)))
    across, size = max(side_by_side, stacked, key=lambda layout: _layout_rank(frames[0], *layout))
    papers = [Paper(frame, size, ELEVATION_MARGINS) for frame in frames]
    if not building.frame.spatial:
        papers = [_widened(papers[0], frames[0])]
    for paper, (section, _), extent in zip(papers, views, extents, strict=True):
        _draw_levels_and_grid(paper, building, section, extent[:, 0])
    return papers, across


def _layout_rank(extent: Matrix, across: int, size: tuple[float, float]) -> float:
    """Return the scale, with a bonus for standing side by side, which takes half the room."""
    bonus = 1.7 if across > 1 else 1.0
    return bonus * float(Paper(extent, size, ELEVATION_MARGINS).scale[0])


def _widened(paper: Paper, extent: Matrix) -> Paper:
    """Stretch a plane frame that the page's height has made narrow: it has no plan to carry its labels."""
    if paper.height < TALLEST - 0.01:
        return paper
    left, right, bottom, top = ELEVATION_MARGINS
    spare = max(WIDTH - left - right - _MOST_STRETCH * (paper.high[0] - paper.low[0]), 0.0)
    return Paper(extent, (WIDTH, paper.height), (left + spare / 2, right + spare / 2, bottom, top), stretch=True)


def _draw_levels_and_grid(paper: Paper, building: BuildingGeometry, section: VerticalSection, ends: Matrix) -> None:
    """Draw the ground and the floors, with the storeys' numbers on the left and the grid's names underneath."""
    left, right = ends
    levels = building.frame.levels
    overhang = 0.3 / paper.scale[0]
    floors = np.array([[(left - overhang, level), (right + overhang, level)] for level in levels])
    paper.lines(floors[1:], "beyond")
    paper.lines(floors[:1], "terrain")
    lines = [line for line in building.grid_along(section) if left - NEAR <= line[1] <= right + NEAR]
    paper.grid_lines(0, lines, bubbles_at=paper.low[1] - 0.55, start=paper.low[1])

    middles = np.array([paper.coordinate(1, level) for level in (levels[:-1] + levels[1:]) / 2])
    storeys = ends_first(len(middles))
    for index in spaced_indices(middles[storeys], 1.15 * LINE_HEIGHT):
        spot = np.array([paper.coordinate(0, left) - 1.05, middles[storeys[index]]])
        paper.write([str(storeys[index] + 1)], [spot], "faint")
    if building.frame.spatial:
        paper.heading(building.section_title(section))


def _points(outlines: Sequence[MemberOutline]) -> Matrix:
    """Return the outlines' corners, and those of 2 m square, so that a lone member does not fill the page."""
    corners = shapely.get_coordinates([outline.shape for outline in outlines])
    middle = (corners.min(axis=0) + corners.max(axis=0)) / 2
    return np.vstack([corners, middle + SQUARE])
