"""Views of a frame: projections, the plane frames within it, and symbols for supports."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.stages.drawings.plots import joined
from quakecalc.structure.geometry.areas import rings_of
from quakecalc.structure.geometry.frame import Frame
from quakecalc.working.drawing import Trace
from quakecalc.working.message import Message

# Rows give the page's two coordinates from x, y and z.
ELEVATION = {"x": np.array([[1.0, 0, 0], [0, 0, 1]]), "y": np.array([[0, 1.0, 0], [0, 0, 1]])}
AXONOMETRIC = np.array([[0.92, 0.53, 0], [-0.16, 0.33, 1]])


def strokes(points: Matrix) -> tuple[Vector, Vector]:
    """[line, point, 2] as one trace."""
    gap = np.full((len(points), 1, 2), np.nan)
    x, y = np.concatenate([points, gap], axis=1).reshape(-1, 2).T
    return x, y


def merged(segments: Matrix) -> Matrix:
    """[line, end, 2], with those that continue or cover one another as one: a mesh then takes few strokes."""
    segments = segments[np.abs(segments[:, 1] - segments[:, 0]).max(axis=1) > 1e-9]
    if not len(segments):
        return segments
    local, span = segments - segments[0, 0], segments[:, 1] - segments[:, 0]
    angle = (np.arctan2(span[:, 1], span[:, 0]) + 1e-7) % np.pi - 1e-7
    along = np.einsum("ijk,ik->ij", local, np.column_stack([np.cos(angle), np.sin(angle)]))
    off = local[:, 0, 1] * np.cos(angle) - local[:, 0, 0] * np.sin(angle)
    segments = np.where((along[:, 0] > along[:, 1])[:, None, None], segments[:, ::-1], segments)
    rows = np.column_stack([angle.round(5), off.round(4), np.sort(along, axis=1)]).tolist()
    runs: list[list[int]] = []
    for i in sorted(range(len(rows)), key=rows.__getitem__):
        last = rows[runs[-1][1]] if runs else None
        if not last or last[:2] != rows[i][:2] or rows[i][2] > last[3] + 1e-6:
            runs.append([i, i])
        elif rows[i][3] > last[3]:
            runs[-1][1] = i
    return segments[np.array(runs), [0, 1]]


def filled(shapes: Iterable[shapely.Geometry], style: str, label: Message | None = None) -> Trace:
    """The areas among the shapes, holes and all, as one trace."""
    parts = shapely.get_parts(np.array(list(shapes), object))
    rings = rings_of(parts[shapely.area(parts) > 0])
    return Trace(*joined(ring.T for ring in rings), style, label)


def turned(angle: float) -> Matrix:
    """`xy @ turned(angle)` are the coordinates along and across a direction in plan."""
    return np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])


@dataclass(frozen=True)
class Plane:
    """The members that lie in one vertical plane along x or y."""

    direction: str
    offset: float
    members: Indices


def planes(frame: Frame, direction: str) -> list[Plane]:
    across = frame.xyz[frame.ends][:, :, 1 - "xy".index(direction)].round(4)
    flat = across[:, 0] == across[:, 1]
    lying = flat & ~frame.vertical
    offsets = np.unique(across[lying if lying.any() else flat, 0])
    return [Plane(direction, float(offset), np.flatnonzero(flat & (across[:, 0] == offset))) for offset in offsets]


def through(points: Matrix, style: str, label: Message | None = None) -> Trace:
    return Trace(points[:, 0], points[:, 1], style, label)


def member_traces(frame: Frame, members: Indices, view: Matrix, light: bool = False) -> list[Trace]:
    points, kinds = frame.xyz[frame.ends[members]] @ view.T, np.array(frame.kinds)[members]
    styles = {
        "beam": "fine member" if light else "member",
        "truss": "bar",
        "infill": "strut",
        "arm": "arm",
        "link": "arm",
        "wall": "wall",
    }
    return [Trace(*strokes(points[kinds == kind]), style) for kind, style in styles.items() if (kinds == kind).any()]


def ground(x: Vector, z: Vector, size: float) -> Trace:
    """A hatched base under each point."""
    lines = []
    for at, level in zip(x, z, strict=True):
        lines.append(([at - size, at + size], [level, level]))
        lines += [
            ([at + k * size, at + (k - 0.45) * size], [level, level - 0.45 * size]) for k in (-0.55, -0.05, 0.45, 0.95)
        ]
    return Trace(*joined(lines), "support")


def support_traces(frame: Frame, nodes: Indices, view: Matrix, size: float) -> list[Trace]:
    restraint, points = frame.restraint[nodes][:, frame.freedoms], frame.xyz[nodes] @ view.T
    held = np.isinf(restraint).all(axis=1)
    sprung = (np.isfinite(restraint) & (restraint > 0)).any(axis=1)
    pinned = restraint.any(axis=1) & ~held & ~sprung
    traces = [ground(points[held, 0], points[held, 1], size)]
    for chosen, outline in (
        (pinned, [(0, 0), (-0.6, -1), (0.6, -1), (0, 0)]),
        (sprung, [(0, 0), (0, -0.15), (0.5, -0.3), (-0.5, -0.5), (0.5, -0.7), (0, -0.85), (0, -1)]),
    ):
        if chosen.any():
            traces.append(Trace(*strokes(points[chosen][:, None] + size * np.array(outline)), "support"))
            traces.append(ground(points[chosen, 0], points[chosen, 1] - size, size))
    return traces


def extent(frame: Frame) -> float:
    return float(np.ptp(frame.xyz, axis=0).max())
