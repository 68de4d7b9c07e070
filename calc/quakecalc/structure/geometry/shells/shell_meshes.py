"""Mesh all shell walls and slabs together, and number their nodes after those of the frame. Lengths are in m.

The floors are meshed in plan, which also fixes the stations along each wall. Each wall panel is then a grid of those
stations and of its storey's heights. Last, the points that coincide become one node.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.structure.geometry.drawing.draft import Draft, SlabPiece
from quakecalc.structure.geometry.frame import SAME_POINT, FrameGeometry
from quakecalc.structure.geometry.meshing import FloorMesh, FloorPlan, WallLine, mesh_plans
from quakecalc.structure.geometry.plan.points import merge_points
from quakecalc.structure.geometry.shells import links, wall_mesh
from quakecalc.structure.geometry.shells.links import SectionSizes
from quakecalc.structure.geometry.shells.slab_mesh import SlabMesh
from quakecalc.structure.geometry.shells.wall_mesh import WallMesh


@dataclass(frozen=True, eq=False)
class ShellMeshes:
    """The shell elements, before they are supported and tied to the members."""

    xyz: Matrix  # [node, 3], m: the frame's nodes, then the new ones
    size: float  # m: the longest edge that was asked for
    walls: Sequence[WallMesh] = ()
    floors: Sequence[SlabMesh] = ()
    frame_nodes_on_walls: Sequence[Indices] = ()  # for each of `walls`


class _Floor(NamedTuple):
    """A floor that is to be meshed."""

    storey: int  # from 1
    plan: FloorPlan
    slabs: list[SlabPiece]  # for each polygon of the plan
    columns: Indices  # for each patch of the plan, the frame's node


def mesh_shells(
    draft: Draft, frame: FrameGeometry, sizes: SectionSizes, size: float, rigid_columns: bool
) -> ShellMeshes:
    """Return the meshes of the walls and slabs. The arguments are those of `mesh.make_mesh`."""
    real_nodes = np.flatnonzero(~frame.follows_cut)
    nodes_on_panels = [wall_mesh.nodes_on(frame, panel, real_nodes) for panel in draft.shells]
    lines, line_of_panel = _wall_lines(draft, frame, sizes, nodes_on_panels, size)

    patches = links.column_patches(frame, sizes) if rigid_columns else {}
    meshed_storeys = sorted({slab.storey for slab in draft.slabs if slab.meshed})
    floors = [_floor_to_mesh(draft, frame, storey, patches, line_of_panel) for storey in meshed_storeys]
    floor_meshes, stations = _mesh_distinct_plans([floor.plan for floor in floors], lines, size)

    heights = {}
    for storey in {panel.storey for panel in draft.shells}:
        heights[storey] = _wall_heights(draft, frame, sizes, nodes_on_panels, storey, size)

    # Each wall and each floor first numbers its own points from 0.
    points = []
    walls = []
    for panel, line in zip(draft.shells, line_of_panel, strict=True):
        wall, wall_points = wall_mesh.mesh_panel(panel, stations[line], heights[panel.storey])
        walls.append(wall)
        points.append(wall_points)
    for floor, floor_mesh in zip(floors, floor_meshes, strict=True):
        points.append(np.insert(floor_mesh.points, 2, frame.levels[floor.storey], axis=1))

    xyz, nodes = _number_nodes(frame, real_nodes, points)
    wall_nodes = nodes[: len(walls)]
    floor_nodes = nodes[len(walls) :]
    return ShellMeshes(
        xyz=xyz,
        size=size,
        walls=[wall.renumbered(numbers) for wall, numbers in zip(walls, wall_nodes, strict=True)],
        floors=[
            SlabMesh(storey=floor.storey, plan=plan, slabs=floor.slabs, nodes=numbers, columns=floor.columns)
            for floor, plan, numbers in zip(floors, floor_meshes, floor_nodes, strict=True)
        ],
        frame_nodes_on_walls=nodes_on_panels,
    )


def _wall_lines(
    draft: Draft, frame: FrameGeometry, sizes: SectionSizes, nodes_on_panels: Sequence[Indices], size: float
) -> tuple[list[WallLine], list[int]]:
    """Return one line in plan for the panels that share an axis, and for each panel the number of its line."""
    panels_by_axis: dict[bytes, list[int]] = {}
    for number, panel in enumerate(draft.shells):
        panels_by_axis.setdefault(panel.axis.tobytes(), []).append(number)

    beams = frame.xyz[frame.ends[(frame.floor_of_member > 0) & frame.is_kind("beam")]]
    lines: list[WallLine] = []
    line_of_panel = [0] * len(draft.shells)
    for numbers in panels_by_axis.values():
        for number in numbers:
            line_of_panel[number] = len(lines)
        panels = [draft.shells[number] for number in numbers]
        nodes = np.concatenate([nodes_on_panels[number] for number in numbers])
        beam_depth = links.deepest_beam_in_line(frame, sizes, nodes, panels[0].direction)
        lines.append(wall_mesh.wall_line(frame, panels, nodes, beams, beam_depth, size))
    return lines, line_of_panel


def _floor_to_mesh(
    draft: Draft, frame: FrameGeometry, storey: int, patches: dict[int, shapely.Polygon], line_of_panel: Sequence[int]
) -> _Floor:
    """Gather what one floor's mesh must follow: slabs, beams, nodes, column sections and walls."""
    slabs_here = [slab for slab in draft.slabs if slab.storey == storey]
    slabs, polygons = _polygons_to_mesh(slabs_here)
    nodes = np.flatnonzero(~frame.follows_cut & (frame.level_of == storey))
    node_points = frame.xyz[nodes, :2]
    is_beam = (frame.floor_of_member == storey) & frame.is_kind("beam", "arm")

    # A rigid slab beside a meshed one holds the nodes along their common edge, so its corners must be nodes.
    rigid_corners = shapely.get_coordinates([slab.extent for slab in slabs_here if not slab.meshed])

    is_on_slab = shapely.dwithin(shapely.union_all(polygons), shapely.points(node_points), SAME_POINT)
    columns = nodes[np.isin(nodes, list(patches)) & is_on_slab]

    wall_lines = set()
    for panel, line in zip(draft.shells, line_of_panel, strict=True):
        if panel.storey in (storey, storey + 1):
            wall_lines.add(line)

    plan = FloorPlan(
        slabs=polygons,
        lines=frame.xyz[frame.ends[is_beam], :2],
        points=np.vstack([node_points, rigid_corners]),
        patches=[patches[node] for node in columns.tolist()],
        walls=sorted(wall_lines),
    )
    return _Floor(storey=storey, plan=plan, slabs=slabs, columns=columns)


def _polygons_to_mesh(slabs: Sequence[SlabPiece]) -> tuple[list[SlabPiece], list[shapely.Polygon]]:
    """Return the piece of slab for each polygon that is meshed, and those polygons. A slab's strips carry no load."""
    pieces = []
    polygons = []
    for slab in slabs:
        if not slab.meshed:
            continue
        for polygon in shapely.get_parts(slab.shape):
            pieces.append(slab)
            polygons.append(polygon)
        strip = replace(slab, loaded=False)
        for polygon in shapely.get_parts(slab.strips):
            if not polygon.is_empty:
                pieces.append(strip)
                polygons.append(polygon)
    return pieces, polygons


def _mesh_distinct_plans(
    plans: Sequence[FloorPlan], lines: Sequence[WallLine], size: float
) -> tuple[list[FloorMesh], list[Vector]]:
    """Return what `mesh_plans` does, but mesh equal plans only once: most floors of a building repeat."""
    keys = [_plan_key(plan) for plan in plans]
    distinct: dict[tuple[object, ...], FloorPlan] = {}
    for key, plan in zip(keys, plans, strict=True):
        distinct.setdefault(key, plan)
    meshes, stations = mesh_plans(list(distinct.values()), lines, size)
    mesh_by_key = dict(zip(distinct, meshes, strict=True))
    return [mesh_by_key[key] for key in keys], stations


def _plan_key(plan: FloorPlan) -> tuple[object, ...]:
    shapes = [shape.wkb for shape in (*plan.slabs, *plan.patches)]
    return (*shapes, plan.lines.tobytes(), plan.points.tobytes(), *plan.walls)


def _wall_heights(
    draft: Draft,
    frame: FrameGeometry,
    sizes: SectionSizes,
    nodes_on_panels: Sequence[Indices],
    storey: int,
    size: float,
) -> Vector:
    """Return the z of the horizontal mesh lines that all the walls of one storey share."""
    panels = []
    nodes = []
    beams = set()
    for panel, nodes_on_panel in zip(draft.shells, nodes_on_panels, strict=True):
        if panel.storey != storey:
            continue
        panels.append(panel)
        nodes.append(nodes_on_panel)
        for joint in links.moment_joints(frame, sizes, nodes_on_panel):
            if not joint.is_column:
                beams.add((frame.xyz[joint.node, 2], joint.depth / 2))

    beam_faces = []
    for axis_z, half_depth in sorted(beams, reverse=True):
        tolerance = wall_mesh.FACE_TOLERANCE * half_depth
        beam_faces.append((axis_z - half_depth, tolerance))
        beam_faces.append((axis_z + half_depth, tolerance))
    return wall_mesh.storey_heights(
        foot=frame.levels[storey - 1],
        top=frame.levels[storey],
        panels=panels,
        node_heights=np.unique(frame.xyz[np.concatenate(nodes), 2]),
        beam_faces=beam_faces,
        size=size,
    )


def _number_nodes(frame: FrameGeometry, real_nodes: Indices, batches: Sequence[Matrix]) -> tuple[Matrix, list[Indices]]:
    """Return the places of all nodes, and the node of each point in each batch of points.

    Points at one place become one node: the frame's, where it has one there.
    """
    merged = merge_points(np.vstack([frame.xyz[real_nodes], *batches]), 2 * SAME_POINT)
    frame_places, first_node = np.unique(merged.place_of[: len(real_nodes)], return_index=True)
    new_places = merged.places[len(frame_places) :]
    new_nodes = len(frame.xyz) + np.arange(len(new_places))
    node_of_place = np.append(real_nodes[first_node], new_nodes)
    nodes = node_of_place[merged.place_of[len(real_nodes) :]]
    batch_ends = np.cumsum([len(batch) for batch in batches])
    return np.vstack([frame.xyz, new_places]), np.split(nodes, batch_ends[:-1])
