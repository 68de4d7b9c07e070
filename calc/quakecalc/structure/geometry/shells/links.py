"""Mesh nodes that move rigidly with a node of the frame, their master. Lengths are in m.

Joined to a shell at a single node, a member would grow softer with every finer mesh. So a slab is rigid within a
column's section and along a wide column, and a wall's edge stays straight over the depth of a member that meets it.
"""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import shapely

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.structure.geometry.drawing.draft import Draft
from quakecalc.structure.geometry.frame import RX, RY, RZ, SAME_POINT, UX, UY, UZ, FrameGeometry, local_axes
from quakecalc.structure.geometry.shells.slab_mesh import SlabMesh
from quakecalc.structure.geometry.shells.wall_mesh import WallMesh

SectionSizes = Mapping[str, tuple[float, float]]  # b and h in m, by the section's name
IN_PLAN_DOFS = np.array([UX, UY, RZ])
OUT_OF_PLAN_DOFS = np.array([UZ, RX, RY])

_CORNER_SIGNS = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])  # of a rectangle about its centre
_IN_LINE_COSINE = 0.9  # a choice: a beam within about 26° of a wall's direction continues the wall


class MomentJoint(NamedTuple):
    """A place where a member leaves a shell wall and can pass a bending moment to it."""

    node: int  # on the wall
    depth: float  # m: vertical for a beam; the larger side for a column
    is_column: bool


def column_patches(frame: FrameGeometry, sizes: SectionSizes) -> dict[int, shapely.Polygon]:
    """Return, by node on a floor, the outline in plan of the largest column that meets there."""
    patches: dict[int, shapely.Polygon] = {}
    axes = local_axes(frame)
    for column in np.flatnonzero(frame.is_column_or_wall & frame.is_kind("beam")).tolist():
        b, h = sizes[frame.sections[column]]
        if not min(b, h):
            continue
        along_b = axes[column, 1, :2] / np.linalg.norm(axes[column, 1, :2])
        along_h = along_b[::-1] * (-1, 1)
        corners = _CORNER_SIGNS @ np.array([b * along_b, h * along_h]) / 2
        for node, offset in zip(frame.ends[column].tolist(), frame.offsets[column, :, :2], strict=True):
            is_largest = node not in patches or patches[node].area < b * h * (1 - 1e-9)
            if frame.level_of[node] > 0 and is_largest:
                patches[node] = _patch_about(frame.xyz[node, :2], corners + offset)
    return patches


def _patch_about(node: Vector, corners: Matrix) -> shapely.Polygon:
    """Return a column's outline from its corners [4, xy] about its node. It reaches the node of an offset column."""
    section = shapely.Polygon(node + corners)
    if section.intersects(shapely.Point(node)):
        return section
    return shapely.MultiPoint([node, *(node + corners)]).convex_hull


def tie_slab(master: Indices, may_be_tied: Mask, floor: SlabMesh, draft: Draft, frame: FrameGeometry) -> None:
    """Set `master` [node, 6] for a floor's nodes within a column's section or along a wide column."""
    plan = floor.plan
    leader = np.full(len(floor.nodes), -1)  # per point of the plan, the frame's node that it is to follow
    in_patch = plan.patch >= 0
    leader[plan.quads[in_patch]] = floor.columns[plan.patch[in_patch], None]
    for name, (storey, axis) in draft.wide_walls.items():
        if storey in (floor.storey, floor.storey + 1) and name in draft.bars:
            foot, head = frame.ends[frame.members.index(name)]
            on_wall = shapely.dwithin(shapely.points(plan.points), shapely.LineString(axis), SAME_POINT)
            leader[on_wall] = head if storey == floor.storey else foot

    tied = (leader >= 0) & may_be_tied[floor.nodes]
    master[np.ix_(floor.nodes[tied], IN_PLAN_DOFS)] = leader[tied, None]
    tied &= np.isin(np.arange(len(leader)), plan.quads[floor.is_bending])
    master[np.ix_(floor.nodes[tied], OUT_OF_PLAN_DOFS)] = leader[tied, None]


def moment_joints(frame: FrameGeometry, sizes: SectionSizes, on_wall: Indices) -> Iterator[MomentJoint]:
    """Yield a joint for each beam or column that has one end, not pinned, among the nodes `on_wall`."""
    wall_node = _wall_node_of(frame, on_wall)
    touches = wall_node[frame.ends] >= 0  # [member, end]
    for member in np.flatnonzero(touches.sum(axis=1) == 1).tolist():
        end = int(touches[member, 1])
        is_pinned = frame.released[member, 6 * end + RY] and frame.released[member, 6 * end + RZ]
        if frame.kinds[member] != "beam" or is_pinned:
            continue
        b, h = sizes[frame.sections[member]]
        is_column = bool(frame.is_column_or_wall[member])
        if is_column:
            depth = max(b, h)
        else:
            roll = frame.roll[member]
            depth = abs(h * math.cos(roll)) + abs(b * math.sin(roll))
        if depth:
            yield MomentJoint(node=int(wall_node[frame.ends[member, end]]), depth=depth, is_column=is_column)


def _wall_node_of(frame: FrameGeometry, on_wall: Indices) -> Indices:
    """Return, per node of the frame, the wall's node that it is or that a link joins it to; otherwise -1."""
    wall_node = np.full(len(frame.xyz), -1)
    wall_node[on_wall] = on_wall
    link_ends = frame.ends[frame.links]
    leaves_wall = (wall_node[link_ends] >= 0).sum(axis=1) == 1
    for first, second in link_ends[leaves_wall].tolist():
        wall_node[[first, second]] = first if wall_node[first] == first else second
    return wall_node


def tie_to_wall(master: Indices, may_be_tied: Mask, wall: WallMesh, joint: MomentJoint) -> None:
    """Set `master` [node, 6] for the nodes beside a joint: above and below a beam, along the wall for a column."""
    for station, height in np.argwhere(wall.nodes == joint.node).tolist():
        if joint.is_column:
            line = wall.nodes[:, height]
            within = _within_depth(wall.stations, station, joint.depth)
            dofs = [UZ]
        else:
            line = wall.nodes[station]
            within = _within_depth(wall.heights, height, joint.depth)
            within[[0, -1]] = False  # the floors hold a wall's top and foot
            dofs = [UX, UY]
        nodes = line[within & (line >= 0)]
        for dof in dofs:
            not_yet_tied = may_be_tied[nodes] & (master[nodes, dof] < 0)
            master[nodes[not_yet_tied], dof] = joint.node


def _within_depth(lines: Vector, centre: int, depth: float) -> Mask:
    """Select the mesh `lines` from `centre` out to those nearest a member's faces, and at least one each way."""
    offsets = lines - lines[centre]
    low = int(np.abs(offsets + depth / 2).round(9).argmin())
    high = int(np.abs(offsets - depth / 2).round(9).argmin())
    first = max(min(low, centre - 1), 0)
    last = max(high, centre + 1)
    within = np.zeros(len(lines), bool)
    within[first : last + 1] = True
    return within


def deepest_beam_in_line(frame: FrameGeometry, sizes: SectionSizes, on_wall: Indices, direction: Vector) -> float:
    """Return the depth of the deepest beam that leaves a wall in the wall's own plane, or 0 if none does."""
    has_one_end_on_wall = np.isin(frame.ends, on_wall).sum(axis=1) == 1
    is_in_line = np.abs(frame.spans[:, :2] @ direction) > _IN_LINE_COSINE * frame.lengths
    beams = np.flatnonzero(has_one_end_on_wall & is_in_line & frame.is_kind("beam"))
    depths = [sizes[frame.sections[beam]][1] for beam in beams.tolist()]
    return max(depths, default=0.0)
