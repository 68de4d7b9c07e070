"""Projections of a frame onto the page, the plane frames within it, and symbols for supports. Lengths are in m."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import shapely

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.stages.drawings.plots import join_lines
from quakecalc.structure.geometry.frame import FrameGeometry
from quakecalc.structure.geometry.plan.areas import closed_rings
from quakecalc.working.drawing import Trace
from quakecalc.working.message import Message

# A view is a matrix [2, xyz]: `xyz @ view.T` gives the two coordinates on the page.
ELEVATION = {
    "x": np.array([[1.0, 0, 0], [0, 0, 1]]),
    "y": np.array([[0, 1.0, 0], [0, 0, 1]]),
}
AXONOMETRIC = np.array([[0.92, 0.53, 0], [-0.16, 0.33, 1]])

# Symbols of supports, one unit high, with the node at the origin.
_PIN_SYMBOL = np.array([(0, 0), (-0.6, -1), (0.6, -1), (0, 0)])
_SPRING_SYMBOL = np.array([(0, 0), (0, -0.15), (0.5, -0.3), (-0.5, -0.5), (0.5, -0.7), (0, -0.85), (0, -1)])
_HATCH_STARTS = (-0.55, -0.05, 0.45, 0.95)  # along the ground line, which runs from -1 to 1
_HATCH_DEPTH = 0.45


def strokes(points: Matrix) -> tuple[Vector, Vector]:
    """Return the x and y of one trace that draws the lines [line, point, 2], with NaN after each line."""
    gaps = np.full((len(points), 1, 2), np.nan)
    x, y = np.concatenate([points, gaps], axis=1).reshape(-1, 2).T
    return x, y


def left_normals(vectors: Matrix) -> Matrix:
    """Return the vectors [..., 2] turned anticlockwise by 90°, with their lengths unchanged."""
    return vectors[..., ::-1] * (-1, 1)


def merge_segments(segments: Matrix) -> Matrix:
    """Join the segments [line, end, 2] that continue or overlap one another, so that a mesh takes few strokes."""
    has_length = np.abs(segments[:, 1] - segments[:, 0]).max(axis=1) > 1e-9
    segments = segments[has_length]
    if not len(segments):
        return segments

    # An angle and an offset identify the straight line on which a segment lies.
    spans = segments[:, 1] - segments[:, 0]
    angles = (np.arctan2(spans[:, 1], spans[:, 0]) + 1e-7) % np.pi - 1e-7
    cos = np.cos(angles)
    sin = np.sin(angles)
    local = segments - segments[0, 0]
    offsets = local[:, 0, 1] * cos - local[:, 0, 0] * sin
    lines = np.column_stack([angles.round(5), offsets.round(4)]).tolist()

    along = np.einsum("ijk,ik->ij", local, np.column_stack([cos, sin]))  # [segment, end]
    is_backwards = along[:, 0] > along[:, 1]
    segments = np.where(is_backwards[:, None, None], segments[:, ::-1], segments)
    starts = along.min(axis=1).tolist()
    ends = along.max(axis=1).tolist()

    order = sorted(range(len(lines)), key=lambda index: (lines[index], starts[index], ends[index]))
    runs = [[order[0], order[0]]]  # the first and the last segment of each joined line
    for index in order[1:]:
        last = runs[-1][1]
        if lines[index] != lines[last] or starts[index] > ends[last] + 1e-6:
            runs.append([index, index])
        elif ends[index] > ends[last]:
            runs[-1][1] = index
    return segments[np.array(runs), [0, 1]]


def filled(shapes: Iterable[shapely.Geometry], style: str, label: Message | None = None) -> Trace:
    """Return one trace of the shapes' areas, with their holes. Lines and points are left out."""
    parts = shapely.get_parts(np.array(list(shapes), object))
    rings = closed_rings(parts[shapely.area(parts) > 0])
    x, y = join_lines(ring.T for ring in rings)
    return Trace(x, y, style, label)


def plan_rotation(angle: float) -> Matrix:
    """Return R such that `xy @ R` are the coordinates along and across a direction at `angle` rad from x."""
    cos = np.cos(angle)
    sin = np.sin(angle)
    return np.array([[cos, -sin], [sin, cos]])


def rotated(shapes: Iterable[shapely.Geometry], rotation: Matrix) -> list[shapely.Geometry]:
    """Return shapes in plan in the axes of a `plan_rotation`."""
    return list(shapely.transform(list(shapes), lambda points: points @ rotation))


@dataclass(frozen=True)
class PlaneFrameMembers:
    """The members that lie in one vertical plane along x or y."""

    direction: str  # "x" or "y"
    offset: float  # the plane's other coordinate, in m
    members: Indices


def planes(frame: FrameGeometry, direction: str) -> list[PlaneFrameMembers]:
    """Return the plane frames along "x" or "y". Columns alone make a plane only where there is no other."""
    other_axis = 1 - "xy".index(direction)
    end_offsets = frame.xyz[frame.ends][:, :, other_axis].round(4)
    offsets = end_offsets[:, 0]
    is_parallel = offsets == end_offsets[:, 1]
    defines_plane = is_parallel & ~frame.vertical
    if not defines_plane.any():
        defines_plane = is_parallel
    found = []
    for offset in np.unique(offsets[defines_plane]):
        members = np.flatnonzero(is_parallel & (offsets == offset))
        found.append(PlaneFrameMembers(direction=direction, offset=float(offset), members=members))
    return found


def through(points: Matrix, style: str, label: Message | None = None) -> Trace:
    """Return a trace through the points [point, 2]."""
    return Trace(points[:, 0], points[:, 1], style, label)


def member_traces(frame: FrameGeometry, members: Indices, view: Matrix, light: bool = False) -> list[Trace]:
    """Return the members' axes in a view [2, xyz], a trace for each kind. `light` draws beams and columns thinner."""
    ends = frame.xyz[frame.ends[members]] @ view.T
    kinds = np.array(frame.kinds)[members]
    styles = {
        "beam": "fine member" if light else "member",
        "truss": "bar",
        "infill": "strut",
        "arm": "arm",
        "link": "arm",
        "wall": "wall",
    }
    traces = []
    for kind, style in styles.items():
        of_kind = kinds == kind
        if of_kind.any():
            traces.append(Trace(*strokes(ends[of_kind]), style))
    return traces


def ground(x: Vector, z: Vector, size: float) -> Trace:
    """Return a hatched ground line under each point, reaching `size` to either side."""
    lines = []
    for centre, level in zip(x, z, strict=True):
        lines.append(([centre - size, centre + size], [level, level]))
        for start in _HATCH_STARTS:
            hatch_x = [centre + start * size, centre + (start - _HATCH_DEPTH) * size]
            hatch_z = [level, level - _HATCH_DEPTH * size]
            lines.append((hatch_x, hatch_z))
    return Trace(*join_lines(lines), "support")


def fixed_nodes(frame: FrameGeometry, nodes: Indices) -> Mask:
    """Return, for each of these nodes, whether all its DOFs are fixed."""
    restraint = frame.restraint[nodes][:, frame.dofs]
    return np.all(np.isinf(restraint), axis=1)


def support_traces(frame: FrameGeometry, nodes: Indices, view: Matrix, size: float) -> list[Trace]:
    """Return the symbols, `size` m high, of the fixed, pinned and spring supports among the nodes in a view."""
    restraint = frame.restraint[nodes][:, frame.dofs]
    points = frame.xyz[nodes] @ view.T
    is_fixed = fixed_nodes(frame, nodes)
    on_springs = (np.isfinite(restraint) & (restraint > 0)).any(axis=1)
    is_pinned = restraint.any(axis=1) & ~is_fixed & ~on_springs

    x, z = points.T
    traces = [ground(x[is_fixed], z[is_fixed], size)]
    for chosen, symbol in ((is_pinned, _PIN_SYMBOL), (on_springs, _SPRING_SYMBOL)):
        if chosen.any():
            symbols = points[chosen][:, None] + size * symbol
            traces.append(Trace(*strokes(symbols), "support"))
            traces.append(ground(x[chosen], z[chosen] - size, size))
    return traces


def extent(frame: FrameGeometry) -> float:
    """Return the largest of the frame's length, width and height, in m."""
    return float(np.ptp(frame.xyz, axis=0).max())
