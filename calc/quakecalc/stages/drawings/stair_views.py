"""Drawings of the stairs: in the floors' plans, and each with its mesh. The model is in m, and the paper in cm."""

from collections.abc import Sequence

import numpy as np
import shapely

from quakecalc.arrays import Matrix
from quakecalc.stages.building.structural_model import MemberModel, StructuralModel
from quakecalc.stages.drawings.paper import Paper
from quakecalc.stages.drawings.parts import BuildingGeometry
from quakecalc.stages.drawings.projections import AXONOMETRIC, plan_rotation
from quakecalc.structure.geometry.plan.segments import left_of, unit
from quakecalc.structure.geometry.stairs.records import StairRun
from quakecalc.working.blocks import Figure
from quakecalc.working.drawing import WIDTH
from quakecalc.working.message import say

MOST_STAIRS = 3
HEIGHT = 6.5  # cm, at most
MARGINS = (0.3, 0.3, 0.3, 0.95)  # left, right, bottom and top, in cm
_ARROW_HEAD = 0.16  # cm
_NEARBY = 1.0  # m in plan: the members this near a stair are drawn with it


def stairs_in(member_model: MemberModel, storey: int) -> list[StairRun]:
    """Return the stairs that rise through a storey, counted from 1."""
    return [run for run in member_model.stairs.runs if run.storey == storey] if member_model.stairs else []


def stairs_key(runs: Sequence[StairRun]) -> object:
    """Return a key that is equal for storeys whose stairs look the same in plan."""
    return frozenset(part.corners[:, :2].round(3).tobytes() for run in runs for part in run.parts)


def draw_stairs_in_plan(paper: Paper, runs: Sequence[StairRun], rotation: Matrix) -> None:
    """Draw each part's outline, and on each flight an arrow that points upwards. `rotation` [2, 2] turns the plan."""
    parts = [part for run in runs for part in run.parts]
    label = say("stair; the arrow points up")
    for part in sorted(parts, key=lambda part: part.corners[:, 2].mean()):
        corners = part.corners[:, :2] @ rotation
        paper.fill([shapely.Polygon(corners)], "stair", label if part is parts[0] else None)
        paper.avoid([shapely.Polygon(corners)])
        if part.kind == "flight":
            lower = corners[:2].mean(axis=0)
            upper = corners[2:].mean(axis=0)
            tail = lower + 0.15 * (upper - lower)
            tip = lower + 0.85 * (upper - lower)
            back = unit(lower - upper) * _ARROW_HEAD / paper.scale[0]
            barbs = [(tip, tip + back + side * 0.4 * left_of(back)) for side in (-1, 1)]
            paper.lines(np.array([(tail, tip), *barbs]), "fine member")


def stair_figures(model: StructuralModel) -> list[Figure]:
    """Return a view of the lowest storey of each of the first few stairs, among the members around it."""
    building = BuildingGeometry(model)
    assert building.member_model.stairs
    lowest: dict[int, StairRun] = {}
    for run in building.member_model.stairs.runs:
        lowest.setdefault(run.entry, run)
    runs = list(lowest.values())[:MOST_STAIRS]
    papers = [_stair_view(building, run, WIDTH / len(runs)) for run in runs]
    figure = Figure(
        id="mesh-stairs",
        caption=say("The mesh of the stairs, with the axes of the members beside them"),
        panels=tuple(paper.panel() for paper in papers),
        across=len(papers),
        height=max(paper.height for paper in papers),
    )
    return [figure]


def _stair_view(building: BuildingGeometry, run: StairRun, width: float) -> Paper:
    to_page = _clearest_view(run, building.angle)
    levels = building.frame.levels[[run.storey - 1, run.storey]]
    in_height = (np.abs(building.ends[:, :, 2] - levels.mean()) <= np.ptp(levels) / 2 + 1e-6).all(axis=1)
    candidates = building.ends[in_height & np.isin(building.roles, ("column", "beam"))]
    members = _within(candidates, shapely.MultiPoint(run.xyz[:, :2]).convex_hull.buffer(_NEARBY)) @ to_page

    points = run.xyz @ to_page
    paper = Paper(np.vstack([points, *members]), (width, HEIGHT), MARGINS)
    paper.heading(
        say("Stair {name}", name=run.stair_name),
        say("storey {storeys}; elements: {count}", storeys=str(run.storey), count=len(run.quads)),
    )
    paper.fill([shapely.Polygon(part.corners @ to_page) for part in run.parts], "stair")
    sides = np.stack([run.quads, np.roll(run.quads, -1, axis=1)], axis=2).reshape(-1, 2)
    paper.lines(points[np.unique(np.sort(sides, axis=1), axis=0)], "mesh")
    paper.lines(members, "bent")
    return paper


def _clearest_view(run: StairRun, angle: float) -> Matrix:
    """Return [xyz, page x or y] for the side of the building from which the parts hide each other least."""
    views = []
    seen_areas = []
    for quarter in range(4):
        rotation = np.eye(3)
        rotation[:2, :2] = plan_rotation(angle + quarter * np.pi / 2)
        views.append(rotation @ AXONOMETRIC.T)
        parts = [shapely.MultiPoint(part.corners @ views[-1]).convex_hull for part in run.parts]
        seen_areas.append(round(shapely.union_all(parts).area, 6))
    return views[int(np.argmax(seen_areas))]


def _within(members: Matrix, area: shapely.Geometry) -> Matrix:
    """Return those stretches of some members [member, end, xyz] that are within an area in plan."""
    stretches = []
    for start, end in members:
        length = np.linalg.norm(end[:2] - start[:2])
        if length < _NEARBY:
            if shapely.intersects_xy(area, *start[:2]):
                stretches.append([start, end])
        elif len(inside := shapely.get_coordinates(area.intersection(shapely.LineString([start[:2], end[:2]])))):
            shares = np.linalg.norm(inside[[0, -1]] - start[:2], axis=1) / length
            stretches.append(list(start + shares[:, None] * (end - start)))
    return np.reshape(stretches, (-1, 2, 3))
