"""Mesh nodes that move rigidly with a node of the frame.

Joined to a shell at a single node, a member would grow softer with every finer mesh. So a slab is rigid within a
column's section and along a wide column, and a wall's edge stays straight over the depth of a member that meets it.
"""

import math
from collections.abc import Iterator, Mapping

import numpy as np
import shapely

from quakecalc.arrays import Indices, Mask, Vector
from quakecalc.structure.geometry.frame import Frame, local_axes
from quakecalc.structure.geometry.shells.wall_mesh import WallMesh

Sizes = Mapping[str, tuple[float, float]]  # b and h by section
IN_PLAN, OUT_OF_PLAN = np.array([0, 1, 5]), np.array([2, 3, 4])


def column_patches(frame: Frame, sizes: Sizes) -> dict[int, shapely.Polygon]:
    """By node on a floor, the larger section of the columns that meet there."""
    found: dict[int, shapely.Polygon] = {}
    axes, level = local_axes(frame), frame.level_of
    for i in np.flatnonzero(frame.upright & (np.array(frame.kinds, str) == "beam")).tolist():
        b, h = sizes[frame.sections[i]]
        if not min(b, h):
            continue
        y = axes[i, 1, :2] / np.linalg.norm(axes[i, 1, :2])
        corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) @ np.array([b * y, h * y[::-1] * (-1, 1)]) / 2
        for node in frame.ends[i].tolist():
            if level[node] > 0 and (node not in found or found[node].area < b * h * (1 - 1e-9)):
                found[node] = shapely.Polygon(frame.xyz[node, :2] + corners)
    return found


def framing(frame: Frame, sizes: Sizes, on_wall: Indices) -> Iterator[tuple[int, float, bool]]:
    """Each node of a wall where a member leaves it with a moment: the member's depth, and whether it is a column."""
    wall_node = np.full(len(frame.xyz), -1)  # by node, the wall's node that it is, or is linked to
    wall_node[on_wall] = on_wall
    link_ends = frame.ends[frame.links]
    for first, second in link_ends[(wall_node[link_ends] >= 0).sum(axis=1) == 1].tolist():
        wall_node[[first, second]] = first if wall_node[first] == first else second
    touches, upright = wall_node[frame.ends] >= 0, frame.upright
    for i in np.flatnonzero(touches.sum(axis=1) == 1).tolist():
        end = int(touches[i, 1])
        if frame.kinds[i] == "beam" and not frame.released[i, 6 * end + 4 : 6 * end + 6].all():
            b, h = sizes[frame.sections[i]]
            depth = max(b, h) if upright[i] else abs(h * math.cos(frame.roll[i])) + abs(b * math.sin(frame.roll[i]))
            if depth:
                yield int(wall_node[frame.ends[i, end]]), depth, bool(upright[i])


def tie_to_wall(master: Indices, free: Mask, wall: WallMesh, node: int, depth: float, column: bool) -> None:
    """Sets `master` for the `free` nodes beside `node`: up and down for a beam, along the wall for a column."""
    for i, k in np.argwhere(wall.nodes == node).tolist():
        line, places, at = (wall.nodes[:, k], wall.stations, i) if column else (wall.nodes[i], wall.heights, k)
        # Out to the lines of the mesh that are nearest the member's faces, and no less than the next each way.
        low, high = (int(np.abs(places - places[at] - side * depth / 2).round(9).argmin()) for side in (-1, 1))
        near = np.zeros(len(places), bool)
        near[max(min(low, at - 1), 0) : max(high, at + 1) + 1] = True
        near[[0, -1]] &= column  # the floors hold a wall's top and foot
        tied = line[near & (line >= 0)]
        for freedom in (2,) if column else (0, 1):
            these = tied[free[tied] & (master[tied, freedom] < 0)]
            master[these, freedom] = node


def deepest_in_line(frame: Frame, sizes: Sizes, on_wall: Indices, direction: Vector) -> float:
    """Of the beams that leave a wall in its own plane; 0 if none does."""
    leaving = (np.isin(frame.ends, on_wall).sum(axis=1) == 1) & (np.array(frame.kinds, str) == "beam")
    in_line = np.abs(frame.spans[:, :2] @ direction) > 0.9 * frame.lengths
    return max((sizes[frame.sections[i]][1] for i in np.flatnonzero(leaving & in_line).tolist()), default=0.0)
