"""Drawings of the shell mesh: walls in elevation and slabs in plan. The model is in m, and the paper in cm."""

from collections.abc import Sequence

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix
from quakecalc.stages.building.structural_model import ShellMesh, StructuralModel
from quakecalc.stages.drawings.paper import CHAIN_SPACING, Paper
from quakecalc.stages.drawings.parts import BuildingGeometry, short_name, without_storey
from quakecalc.stages.drawings.plan_labels import join_messages
from quakecalc.stages.drawings.plan_shapes import column_footprints, walls_in_plan
from quakecalc.stages.drawings.plans import floors_title
from quakecalc.stages.drawings.projections import plan_rotation, rotated
from quakecalc.stages.tables.labels import storey_ranges
from quakecalc.structure.geometry.plan.areas import along_and_off
from quakecalc.structure.geometry.walls.wall_panel import WallPanel
from quakecalc.working.blocks import Figure
from quakecalc.working.drawing import WIDTH
from quakecalc.working.message import Message, say

MOST_WALLS = 3
MOST_FLOORS = 2
STOREYS_DRAWN = 2  # of each wall
# Left, right, bottom and top, in cm.
WALL_MARGINS = (0.8, 0.25, 1.15, 0.9)
SLAB_MARGINS = (0.3, 0.3, 0.25, 0.95)


def mesh_figures(model: StructuralModel) -> list[Figure]:
    """Return a figure of the walls' mesh and one of the slabs' mesh, as far as this model with shells has them."""
    building = BuildingGeometry(model)
    shells = building.member_model.shell_mesh
    assert shells
    return [*_wall_figures(building, shells), *_slab_figures(building, shells)]


def _element_edges(points: Matrix, quads: Indices) -> Matrix:
    """Return each edge of the elements once, as [edge, end, 2]."""
    next_corners = np.roll(quads, -1, axis=1)
    node_pairs = np.stack([quads, next_corners], axis=2).reshape(-1, 2)
    return points[np.unique(np.sort(node_pairs, axis=1), axis=0)]


def _side_by_side(id: str, caption: Message, papers: Sequence[Paper]) -> Figure:
    panels = tuple(paper.panel() for paper in papers)
    return Figure(id=id, caption=caption, panels=panels, across=len(papers), height=papers[0].height)


def _distinct_walls(panels: Sequence[WallPanel]) -> list[list[int]]:
    """Return the lowest panels of each wall that differs in length or openings, the wall with most openings first."""
    panels_of_wall: dict[int, list[int]] = {}
    for index in sorted(range(len(panels)), key=lambda index: panels[index].storey):
        panels_of_wall.setdefault(panels[index].entry, []).append(index)
    walls = sorted(panels_of_wall.values(), key=lambda wall: -len(panels[wall[0]].openings))

    distinct: dict[tuple[object, ...], list[int]] = {}
    for wall in walls:
        lowest = panels[wall[0]]
        drawn = [index for index in wall if panels[index].storey < lowest.storey + STOREYS_DRAWN]
        distinct.setdefault((round(lowest.length, 3), *lowest.openings), drawn)
    return list(distinct.values())


def _wall_figures(building: BuildingGeometry, shells: ShellMesh) -> list[Figure]:
    distinct = _distinct_walls(shells.panels)
    walls = distinct[:MOST_WALLS]
    if not walls:
        return []
    levels = building.frame.levels
    lowest_panels = [shells.panels[wall[0]] for wall in walls]
    feet = levels[[panel.storey - 1 for panel in lowest_panels]]
    heads = levels[[shells.panels[wall[-1]].storey for wall in walls]]
    # Bounds of one size give all the walls one scale.
    longest = max(panel.length for panel in lowest_panels)
    tallest = (heads - feet).max()
    size = (WIDTH / len(walls), 3.0 + 1.5 * max(map(len, walls)))

    papers = []
    for wall, lowest, foot in zip(walls, lowest_panels, feet, strict=True):
        middle = lowest.length / 2
        bounds = np.array([(middle - longest / 2, foot), (middle + longest / 2, foot + tallest)])
        paper = Paper(bounds, size, WALL_MARGINS)
        _draw_wall(paper, building, shells, wall)
        papers.append(paper)

    caption = say("The mesh of the walls, with piers (P) and lintels (L); lengths in m")
    if len(distinct) > len(walls):
        note = say("{drawn} of {count} different walls are drawn", drawn=len(walls), count=len(distinct))
        caption = join_messages([caption, note])
    return [_side_by_side("mesh-walls", caption, papers)]


def _draw_wall(paper: Paper, building: BuildingGeometry, shells: ShellMesh, panel_indices: Sequence[int]) -> None:
    """Draw the mesh of some storeys of one wall. The lowest gets the names of its piers and lintels."""
    levels = building.frame.levels
    lowest = shells.panels[panel_indices[0]]
    foot = levels[lowest.storey - 1]
    storeys = [shells.panels[index].storey for index in panel_indices]
    quads = np.vstack([shells.wall_quads[index] for index in panel_indices])
    paper.heading(
        say("Wall {name}", name=short_name(without_storey(lowest.name))),
        say("storey {storeys}; elements: {count}", storeys=storey_ranges(storeys), count=len(quads)),
    )

    along = along_and_off(shells.xyz[:, :2], lowest.axis)[0]
    points = np.column_stack([along, shells.xyz[:, 2]])
    face = shapely.union_all(shapely.polygons(points[quads]), grid_size=1e-4)
    paper.fill([face.simplify(1e-4)], "wall face")
    paper.lines(_element_edges(points, quads), "mesh")
    if lowest.base:
        paper.lines(np.array([[(0, foot), (lowest.length, foot)]]), "terrain")

    for name, part in lowest.members.items():
        if name != lowest.name:
            centre = np.array([[part.left + part.right, 2 * foot + part.bottom + part.top]]) / 2
            paper.write([name.rpartition("/")[2]], paper.at(centre), "value", backed=True)

    jambs = []
    opening_levels = []
    for opening in lowest.openings:
        jambs += [opening.left, opening.right]
        opening_levels += [foot + opening.top, foot + opening.bottom]
    paper.dimension_chain(0, [0.0, lowest.length, *jambs], paper.low[1] - CHAIN_SPACING)
    if jambs:
        paper.dimension_chain(0, [0.0, lowest.length], paper.low[1] - 2 * CHAIN_SPACING)
    paper.dimension_chain(1, [foot, *levels[storeys], *opening_levels], paper.coordinate(0, 0.0) - 0.3)


def _floors_with_equal_meshes(shells: ShellMesh) -> list[list[int]]:
    """Return groups of indices into `shells.floors` whose elements have the same centres in plan."""
    groups: dict[bytes, list[int]] = {}
    for index, quads in enumerate(shells.floor_quads):
        centres = shells.xyz[quads, :2].mean(axis=1).round(4) + 0.0
        groups.setdefault(np.unique(centres, axis=0).tobytes(), []).append(index)
    return list(groups.values())


def _slab_figures(building: BuildingGeometry, shells: ShellMesh) -> list[Figure]:
    groups = _floors_with_equal_meshes(shells)
    commonest_first = sorted(groups, key=len, reverse=True)
    drawn = sorted(commonest_first[:MOST_FLOORS])
    if not drawn:
        return []
    rotation = plan_rotation(building.angle)
    points = shells.xyz[:, :2] @ rotation
    # The same extent gives all the floors one scale.
    extent = [points[np.concatenate(shells.floor_quads).ravel()]]
    for group in drawn:
        shapes = [slab.shape for slab in building.slabs_over(shells.meshed_floors[group[0]])]
        extent.append(shapely.get_coordinates(shapes) @ rotation)

    papers = []
    for group in drawn:
        quads = shells.floor_quads[group[0]]
        floors = [shells.meshed_floors[index] for index in group]
        paper = Paper(np.vstack(extent), (WIDTH / len(drawn), 8.0), SLAB_MARGINS)
        paper.heading(floors_title(floors), say("elements: {count}", count=len(quads)))
        _draw_floor(paper, building, floors[0], _element_edges(points, quads))
        papers.append(paper)

    caption = say("The mesh of the slabs, with the columns and walls under them")
    if len(groups) > len(drawn):
        note = say("{drawn} of {count} different floors are drawn", drawn=len(drawn), count=len(groups))
        caption = join_messages([caption, note])
    return [_side_by_side("mesh-slabs", caption, papers)]


def _draw_floor(paper: Paper, building: BuildingGeometry, storey: int, edges: Matrix) -> None:
    """Draw a floor's slabs and its elements' edges, with the walls and columns under it."""
    rotation = plan_rotation(building.angle)
    slabs = [slab.shape for slab in building.slabs_over(storey)]
    walls, _ = walls_in_plan(building.walls_in(storey))
    columns = np.flatnonzero((building.roles == "column") & (building.storeys == storey))
    paper.fill(rotated(slabs, rotation), "slab")
    paper.lines(edges, "mesh")
    paper.fill(rotated([walls], rotation), "cut wall")
    paper.fill(rotated(column_footprints(building, columns), rotation), "cut")
