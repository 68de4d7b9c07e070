"""Drawings of the mesh: walls in elevation and slabs in plan."""

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix
from quakecalc.stages.drawings.paper import CHAIN, Paper
from quakecalc.stages.drawings.parts import Building, short
from quakecalc.stages.drawings.plan_labels import in_turn
from quakecalc.stages.drawings.plans import floors_title, footprints, wall_cuts
from quakecalc.stages.drawings.projections import turned
from quakecalc.stages.shared.analysis_model import Model, Shells
from quakecalc.stages.shared.labels import storey_ranges
from quakecalc.structure.geometry.areas import along_and_off
from quakecalc.working.blocks import Figure
from quakecalc.working.drawing import WIDTH
from quakecalc.working.message import say

MOST_WALLS, MOST_FLOORS = 3, 2
STOREYS_DRAWN = 2


def mesh_figures(model: Model) -> list[Figure]:
    building = Building(model)
    shells = building.skeleton.shells
    assert shells
    return [*_walls(building, shells), *_slabs(building, shells)]


def _edges(points: Matrix, quads: Indices) -> Matrix:
    edges = np.sort(np.stack([quads, np.roll(quads, -1, axis=1)], axis=2).reshape(-1, 2), axis=1)
    return points[np.unique(edges, axis=0)]


def _walls(building: Building, shells: Shells) -> list[Figure]:
    """Those with the most openings first, each from the first storey that has them; of walls that are alike, one."""
    by_entry: dict[int, list[int]] = {}
    for k in sorted(range(len(shells.panels)), key=lambda k: shells.panels[k].storey):
        by_entry.setdefault(shells.panels[k].entry, []).append(k)
    distinct: dict[tuple[object, ...], list[int]] = {}
    for run in sorted(by_entry.values(), key=lambda run: -len(shells.panels[run[0]].openings)):
        first = shells.panels[run[0]]
        near = [k for k in run if shells.panels[k].storey < first.storey + STOREYS_DRAWN]
        distinct.setdefault((round(first.length, 3), *first.openings), near)
    if not (runs := list(distinct.values())[:MOST_WALLS]):
        return []
    levels = building.frame.levels
    longest = max(shells.panels[run[0]].length for run in runs)
    tallest = max(levels[shells.panels[run[-1]].storey] - levels[shells.panels[run[0]].storey - 1] for run in runs)
    papers = []
    for run in runs:
        first, quads = shells.panels[run[0]], np.vstack([shells.wall_quads[k] for k in run])
        storeys = [shells.panels[k].storey for k in run]
        foot, middle = levels[first.storey - 1], first.length / 2
        box = np.array([(middle - longest / 2, foot), (middle + longest / 2, foot + tallest)])  # one scale for all
        paper = Paper(box, (WIDTH / len(runs), 3.0 + 1.5 * max(map(len, runs))), (0.75, 0.25, 1.0, 0.85))
        count = say("storey {storeys}; elements: {count}", storeys=storey_ranges(storeys), count=len(quads))
        paper.heading(say("Wall {name}", name=short(first.name.rpartition("-")[0])), count)
        points = np.column_stack([along_and_off(shells.xyz[:, :2], first.axis)[0], shells.xyz[:, 2]])
        paper.fill([shapely.union_all(shapely.polygons(points[quads]), grid_size=1e-4).simplify(1e-4)], "wall face")
        paper.lines(_edges(points, quads), "mesh")
        if first.base:
            paper.lines(np.array([[(0, foot), (first.length, foot)]]), "terrain")
        for name, part in first.members.items():
            if name != first.name:
                centre = paper.at(np.array([[part.left + part.right, 2 * foot + part.bottom + part.top]]) / 2)
                paper.write([name.rpartition("/")[2]], centre, "value", backed=True)
        jambs = [at for hole in first.openings for at in (hole.left, hole.right)]
        for k, stations in enumerate([jambs, []] if jambs else [[]]):
            paper.chain(0, [0.0, first.length, *stations], paper.low[1] - CHAIN * (k + 1))
        heights = [foot + at for hole in first.openings for at in (hole.top, hole.bottom)]
        paper.chain(1, [foot, *levels[storeys], *heights], paper.at(np.zeros(2))[0] - 0.3)
        papers.append(paper)
    caption = say("The mesh of the walls, with piers (P) and lintels (L); lengths in m")
    if len(distinct) > len(runs):
        more = say("{drawn} of {count} different walls are drawn", drawn=len(runs), count=len(distinct))
        caption = in_turn([caption, more])
    return [Figure("mesh-walls", caption, tuple(paper.panel() for paper in papers), len(runs), papers[0].height)]


def _slabs(building: Building, shells: Shells) -> list[Figure]:
    alike: dict[bytes, list[int]] = {}
    for k, quads in enumerate(shells.floor_quads):
        middles = np.unique(shells.xyz[quads, :2].mean(axis=1).round(4) + 0.0, axis=0)
        alike.setdefault(middles.tobytes(), []).append(k)
    if not (groups := sorted(sorted(alike.values(), key=len, reverse=True)[:MOST_FLOORS])):
        return []
    turn = turned(building.angle)
    points, papers = shells.xyz[:, :2] @ turn, []
    floors = [shape for same in groups for shape, _ in building.floors[shells.floors[same[0]] - 1]]
    extent = np.vstack([points[np.concatenate(shells.floor_quads).ravel()], shapely.get_coordinates(floors) @ turn])
    for same in groups:
        quads, j = shells.floor_quads[same[0]], shells.floors[same[0]]
        paper = Paper(extent, (WIDTH / len(groups), 8.0), (0.3, 0.3, 0.25, 0.95))
        paper.heading(floors_title([shells.floors[k] for k in same]), say("elements: {count}", count=len(quads)))
        columns = footprints(building, np.flatnonzero((building.roles == "column") & (building.storeys == j)))
        walls = [wall_cuts([wall for wall in building.walls if wall.storey == j])[0]]
        for shapes, style in (
            ([shape for shape, _ in building.floors[j - 1]], "slab"),
            (walls, "cut wall"),
            (columns, "cut"),
        ):
            paper.fill(shapely.transform(shapes, lambda xy: xy @ turn), style)
            if style == "slab":
                paper.lines(_edges(points, quads), "mesh")
        papers.append(paper)
    caption = say("The mesh of the slabs, with the columns and walls under them")
    if len(alike) > len(groups):
        more = say("{drawn} of {count} different floors are drawn", drawn=len(groups), count=len(alike))
        caption = in_turn([caption, more])
    return [Figure("mesh-slabs", caption, tuple(paper.panel() for paper in papers), len(groups), papers[0].height)]
