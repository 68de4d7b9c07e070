"""A shell wall's mesh in one storey: rectangles between stations along it and heights that all walls there share."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.structure.geometry.areas import along_and_off, crossings
from quakecalc.structure.geometry.frame import NEAR, SAME_POINT, Frame
from quakecalc.structure.geometry.meshing import WallLine
from quakecalc.structure.geometry.wall_panel import Rectangle, WallPanel

FINER = 2  # times as many elements at lintels, narrow piers and beams' ends, where corners converge slowly
SLACK = 0.3  # of half a member's depth: a line of the mesh that near will do
CORNERS = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])  # anticlockwise, in stations and heights


@dataclass(frozen=True, eq=False)
class WallMesh:
    panel: WallPanel
    stations: Vector
    heights: Vector  # z
    nodes: Indices  # [station, height]; -1 within openings
    cells: Indices  # [element, 2]: the station and height of its first corner

    @property
    def corners(self) -> tuple[Indices, Indices]:
        """[element, corner] of stations, and of heights."""
        return self.cells[:, :1] + CORNERS[:, 0], self.cells[:, 1:] + CORNERS[:, 1]

    @cached_property
    def quads(self) -> Indices:
        return self.nodes[self.corners]

    @property
    def sizes(self) -> Matrix:
        return np.column_stack([np.diff(self.stations)[self.cells[:, 0]], np.diff(self.heights)[self.cells[:, 1]]])

    @property
    def axes(self) -> Matrix:
        """Rows: along the wall, up, and square to it."""
        x, y = self.panel.direction
        return np.array([[x, y, 0.0], [0.0, 0.0, 1.0], [y, -x, 0.0]])

    def within(self, part: Rectangle) -> Mask:
        """Per element; the rectangle is measured from the wall's start and foot."""
        return _inside(self.stations, self.heights, self.cells, part)


def _inside(stations: Vector, heights: Vector, cells: Indices, part: Rectangle) -> Mask:
    s = ((stations[1:] + stations[:-1]) / 2)[cells[:, 0]]
    z = ((heights[1:] + heights[:-1]) / 2)[cells[:, 1]] - heights[0]
    return (part.left < s) & (s < part.right) & (part.bottom < z) & (z < part.top)


def wall_points(panel: WallPanel, stations: Vector, heights: Vector) -> tuple[Matrix, Indices, Indices]:
    """Its points in space, their numbers by station and height, and its cells."""
    cells = np.argwhere(np.ones((len(stations) - 1, len(heights) - 1), bool))
    for opening in panel.openings:
        cells = cells[~_inside(stations, heights, cells, opening)]
    used, corners = np.zeros((len(stations), len(heights)), bool), cells[:, None] + CORNERS
    used[corners[..., 0], corners[..., 1]] = True
    i, k = np.nonzero(used)
    points = np.column_stack([panel.axis[0] + stations[i, None] * panel.direction, heights[k]])
    return points, np.where(used, np.cumsum(used).reshape(used.shape) - 1, -1), cells


def nodes_on(frame: Frame, panel: WallPanel, real: Indices) -> Indices:
    """Those of the frame's `real` nodes that lie in the wall or on its edges."""
    (along, off), z = along_and_off(frame.xyz[real, :2], panel.axis), frame.xyz[real, 2]
    inside = (np.abs(along - panel.length / 2) <= panel.length / 2 + SAME_POINT) & (np.abs(off) <= SAME_POINT)
    return real[
        inside & (z >= frame.levels[panel.storey - 1] - SAME_POINT) & (z <= frame.levels[panel.storey] + SAME_POINT)
    ]


def wall_line(
    frame: Frame, panels: Sequence[WallPanel], met: Sequence[Indices], beams: Matrix, joint: float, size: float
) -> WallLine:
    """What the plan's mesh needs of the panels on one axis. `met` are their nodes; `beams` may cross them.

    `joint` is the depth of the deepest beam that goes on from one of the wall's ends.
    """
    axis, length = panels[0].axis, panels[0].length
    marks = along_and_off(frame.xyz[np.concatenate(met), :2], axis)[0].tolist()
    finer = set()
    for panel in panels:
        marks += [edge for hole in panel.openings for edge in (hole.left, hole.right)]
        for name, part in panel.members.items():
            if name != panel.name and part.right - part.left < 6 * size:
                finer.add((part.left, part.right, min(size / FINER, (part.right - part.left) / 2)))
    levels = frame.levels[[j for panel in panels for j in (panel.storey - 1, panel.storey)]]
    marks += crossings(beams[np.abs(beams[:, 0, 2, None] - levels).min(axis=1, initial=1) <= SAME_POINT, :, :2], axis)
    kept = [0.0]
    for mark in sorted(marks):
        if kept[-1] + SAME_POINT < mark < length - SAME_POINT:
            kept.append(mark)
    if joint:
        reach = min(joint, length / 2)
        for end, at in ((0.0, reach), (length, length - reach)):
            at = next((mark for mark in (*kept, length) if abs(mark - at) < reach / 2), at)
            finer.add((min(end, at), max(end, at), size / FINER))
    return WallLine(axis[0], axis[1], kept[1:], sorted(finer))


def storey_heights(
    foot: float,
    top: float,
    panels: Sequence[WallPanel],
    fixed: Vector,
    wanted: Sequence[tuple[float, float]],
    size: float,
) -> Vector:
    """Through the `fixed` heights and the openings' edges; and each `wanted` one, unless another is that near."""
    marks = [foot, top]
    edges = [foot + edge for panel in panels for hole in panel.openings for edge in (hole.bottom, hole.top)]
    for z, near in (*((z, SAME_POINT) for z in fixed.tolist()), *((z, NEAR / 2) for z in edges), *wanted):
        if foot < z < top and min(abs(z - mark) for mark in marks) > near:
            marks.append(z)
    bands = [
        (foot + low, foot + high)
        for panel in panels
        for hole in panel.openings
        for low, high in ((0, hole.bottom), (hole.top, top - foot))
    ]
    bands += [(z - near / SLACK, z + near / SLACK) for z, near in wanted]
    heights = []
    for low, high in pairwise(sorted(marks)):
        fine = any(a < (low + high) / 2 < b and b - a < 4 * size for a, b in bands)
        count = math.ceil((high - low) / size * (FINER if fine else 1) - 1e-6)
        heights += np.linspace(low, high, max(count, 1), endpoint=False).tolist()
    return np.array([*heights, top])
