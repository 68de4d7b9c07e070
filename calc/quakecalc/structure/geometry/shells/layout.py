"""Where the elements of the walls and slabs lie, before they are joined. Lengths are in m.

The floors are meshed in plan, which also fixes the stations along each wall. Each wall panel is then a grid of those
stations and of its heights. There are two layouts:

- In the *standard* one, all the walls of a storey share their heights, and every floor has quadrilaterals only.
- The *lean* one is for a building that is crowded with short walls and openings. Only walls that meet share their
  heights, a beam that lies within a wall asks for no finer elements, and a floor may have triangles.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import shapely

from quakecalc.arrays import Indices, Mask, Vector
from quakecalc.structure.geometry.drawing.draft import Draft, SlabPiece
from quakecalc.structure.geometry.frame import SAME_POINT, FrameGeometry
from quakecalc.structure.geometry.meshing import FloorMesh, FloorPlan, WallLine, mesh_plans
from quakecalc.structure.geometry.plan.points import groups_of
from quakecalc.structure.geometry.plan.segments import norm, points_near_segments
from quakecalc.structure.geometry.shells import links, wall_mesh
from quakecalc.structure.geometry.shells.links import SectionSizes
from quakecalc.structure.geometry.shells.wall_mesh import WallMesh
from quakecalc.structure.geometry.walls.wall_panel import WallPanel


@dataclass(frozen=True, eq=False)
class LayoutInput:
    """What is to be meshed, and how finely."""

    draft: Draft  # gives the wall panels and the slabs
    frame: FrameGeometry
    sizes: SectionSizes
    nodes_on_panels: Sequence[Indices]  # the frame's nodes on each wall panel
    meshed_storeys: Sequence[int]  # those whose floors are meshed, from 1
    size: float  # m: the longest edge
    rigid_columns: bool  # a slab is rigid within each column's section


class FloorToMesh(NamedTuple):
    """A floor that is to be meshed."""

    storey: int  # from 1
    plan: FloorPlan
    slabs: list[SlabPiece]  # for each polygon of the plan
    columns: Indices  # for each patch of the plan, the frame's node


@dataclass(frozen=True, eq=False)
class MeshLayout:
    """The elements of each wall panel and each floor, with its own points numbered from 0."""

    walls: Sequence[WallMesh]  # for each of the draft's panels
    floors: Sequence[FloorToMesh]
    floor_meshes: Sequence[FloorMesh]  # for each of `floors`
    is_lean: bool

    @property
    def element_count(self) -> int:
        """The number of shell elements."""
        return sum(len(wall.cells) for wall in self.walls) + sum(len(mesh.quads) for mesh in self.floor_meshes)

    @property
    def shortest_edge(self) -> float:
        """The length of the shortest edge of any element."""
        shortest = [wall.sizes.min(initial=np.inf) for wall in self.walls]
        for mesh in self.floor_meshes:
            next_corners = np.roll(mesh.quads, -1, axis=1)
            lengths = norm(mesh.points[next_corners] - mesh.points[mesh.quads])
            shortest.append(lengths[next_corners != mesh.quads].min(initial=np.inf))
        return float(min(shortest))


def lay_out(inputs: LayoutInput, lean: bool) -> MeshLayout:
    """Return the standard or the lean layout."""
    draft = inputs.draft
    frame = inputs.frame
    # Walls are refined where these members meet them.
    refining = frame
    if lean:
        refining = frame.with_members(np.flatnonzero(~_lies_within_a_wall(frame, draft.shells)))
    lines, line_of_panel = _wall_lines(inputs, refining)

    patches = links.column_patches(frame, inputs.sizes) if inputs.rigid_columns else {}
    floors = [_floor_to_mesh(draft, frame, storey, patches, line_of_panel) for storey in inputs.meshed_storeys]
    floor_meshes, stations = _mesh_distinct_plans([floor.plan for floor in floors], lines, inputs.size, lean)

    walls = {}
    for group in _panels_sharing_heights(draft.shells, lean):
        heights = _wall_heights(inputs, refining, group, lean)
        for number in group:
            walls[number] = wall_mesh.mesh_panel(draft.shells[number], stations[line_of_panel[number]], heights)
    in_order = [walls[number] for number in range(len(draft.shells))]
    return MeshLayout(walls=in_order, floors=floors, floor_meshes=floor_meshes, is_lean=lean)


def _lies_within_a_wall(frame: FrameGeometry, panels: Sequence[WallPanel]) -> Mask:
    """Return which beams have their middle in a wall or on its edge. That wall takes their forces all along."""
    is_within = np.zeros(len(frame.members), bool)
    middles = frame.xyz[frame.ends].mean(axis=1)
    axes = np.reshape([panel.axis for panel in panels], (-1, 2, 2))
    near = points_near_segments(middles[:, :2], axes, SAME_POINT)
    above_foot = middles[near.point, 2] - np.array([panel.foot for panel in panels])[near.segment]
    storey_heights = np.array([panel.height for panel in panels])[near.segment]
    in_storey = (above_foot >= -SAME_POINT) & (above_foot <= storey_heights + SAME_POINT)
    for member, number in zip(near.point[in_storey].tolist(), near.segment[in_storey].tolist(), strict=True):
        miss = panels[number].nearest_point(middles[member]) - middles[member]
        is_within[member] |= np.linalg.norm(miss) <= 2 * SAME_POINT
    return is_within & (frame.floor_of_member > 0) & frame.is_kind("beam")


def _panels_sharing_heights(panels: Sequence[WallPanel], lean: bool) -> list[list[int]]:
    """Return the panels' numbers in groups: those of one storey, and in a lean layout only those that meet."""
    storeys = np.array([panel.storey for panel in panels])
    groups = []
    for storey in np.unique(storeys):
        numbers = np.flatnonzero(storeys == storey)
        if not lean:
            groups.append(numbers.tolist())
            continue
        axes = np.asarray(shapely.linestrings([panels[number].axis for number in numbers.tolist()]))
        meetings = shapely.STRtree(axes).query(axes, "dwithin", 2 * SAME_POINT).T
        groups += [numbers[group].tolist() for group in groups_of(len(numbers), meetings)]
    return groups


def _wall_lines(inputs: LayoutInput, refining: FrameGeometry) -> tuple[list[WallLine], list[int]]:
    """Return one line in plan for the panels that share an axis, and for each panel the number of its line."""
    draft = inputs.draft
    frame = inputs.frame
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
        nodes = np.concatenate([inputs.nodes_on_panels[number] for number in numbers])
        beam_depth = links.deepest_beam_in_line(refining, inputs.sizes, nodes, panels[0].direction)
        lines.append(wall_mesh.wall_line(frame, panels, nodes, beams, beam_depth, inputs.size))
    return lines, line_of_panel


def _floor_to_mesh(
    draft: Draft, frame: FrameGeometry, storey: int, patches: dict[int, shapely.Polygon], line_of_panel: Sequence[int]
) -> FloorToMesh:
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
    return FloorToMesh(storey=storey, plan=plan, slabs=slabs, columns=columns)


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
    plans: Sequence[FloorPlan], lines: Sequence[WallLine], size: float, lean: bool
) -> tuple[list[FloorMesh], list[Vector]]:
    """Return what `mesh_plans` does, but mesh equal plans only once: most floors of a building repeat."""
    keys = [_plan_key(plan) for plan in plans]
    distinct: dict[tuple[object, ...], FloorPlan] = {}
    for key, plan in zip(keys, plans, strict=True):
        distinct.setdefault(key, plan)
    meshes, stations = mesh_plans(list(distinct.values()), lines, size, lean)
    mesh_by_key = dict(zip(distinct, meshes, strict=True))
    return [mesh_by_key[key] for key in keys], stations


def _plan_key(plan: FloorPlan) -> tuple[object, ...]:
    shapes = [shape.wkb for shape in (*plan.slabs, *plan.patches)]
    return (*shapes, plan.lines.tobytes(), plan.points.tobytes(), *plan.walls)


def _wall_heights(inputs: LayoutInput, frame: FrameGeometry, group: Sequence[int], lean: bool) -> Vector:
    """Return the z of the horizontal mesh lines that a group of panels of one storey share."""
    panels = [inputs.draft.shells[number] for number in group]
    nodes_on_panels = [inputs.nodes_on_panels[number] for number in group]
    beams = set()
    for nodes_on_panel in nodes_on_panels:
        for joint in links.moment_joints(frame, inputs.sizes, nodes_on_panel):
            if not joint.is_column:
                beams.add((frame.xyz[joint.node, 2], joint.depth / 2))

    beam_faces = []
    for axis_z, half_depth in sorted(beams, reverse=True):
        tolerance = wall_mesh.FACE_TOLERANCE * half_depth
        beam_faces.append((axis_z - half_depth, tolerance))
        beam_faces.append((axis_z + half_depth, tolerance))
    storey = panels[0].storey
    return wall_mesh.storey_heights(
        foot=frame.levels[storey - 1],
        top=frame.levels[storey],
        panels=panels,
        node_heights=np.unique(frame.xyz[np.concatenate(nodes_on_panels), 2]),
        beam_faces=beam_faces,
        size=inputs.size,
        lean=lean,
    )
