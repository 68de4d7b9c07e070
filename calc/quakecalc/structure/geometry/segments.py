"""Points and straight segments in plan: which are near which, and where they cut each other."""

from dataclasses import dataclass

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.structure.geometry.points import merge_points

SAME = 1e-6  # m: places closer than this are one place


def cross(a: Matrix, b: Matrix) -> Vector:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def dot(a: Matrix, b: Matrix) -> Vector:
    return a[..., 0] * b[..., 0] + a[..., 1] * b[..., 1]


def norm(a: Matrix) -> Vector:
    return np.hypot(a[..., 0], a[..., 1])


def unit(a: Matrix) -> Matrix:
    return a / norm(a)[..., None]


def left_of(a: Matrix) -> Matrix:
    """Turned anticlockwise by a right angle."""
    return np.stack([-a[..., 1], a[..., 0]], axis=-1)


def sides(ring: Matrix) -> Matrix:
    """The segments round a ring whose first point is not repeated."""
    return np.stack([ring, np.roll(ring, -1, axis=0)], axis=1)


def beside(points: Matrix, segments: Matrix, within: float = SAME) -> tuple[Indices, Indices, Vector, Vector]:
    """Each segment with each point near it, in order along it: segment, point, distance along it and from it."""
    tree = shapely.STRtree(shapely.points(points))
    segment, point = tree.query(shapely.linestrings(segments), "dwithin", within)
    span, offset = segments[segment, 1] - segments[segment, 0], points[point] - segments[segment, 0]
    direction = unit(span)
    along = dot(offset, direction)
    away = norm(offset - np.clip(along, 0, norm(span))[:, None] * direction)
    order = np.lexsort((point, along, segment))
    return segment[order], point[order], along[order], away[order]


def crossings(segments: Matrix) -> Matrix:
    """Where two segments pass through each other, and do not merely touch."""
    lines = shapely.linestrings(segments)
    pairs = shapely.STRtree(lines).query(lines).T
    pairs = np.unique(pairs[pairs[:, 0] < pairs[:, 1]], axis=0)
    a, b = segments[pairs[:, 0]], segments[pairs[:, 1]]
    off_b = cross(unit(b[:, 1:] - b[:, :1]), a - b[:, :1])
    off_a = cross(unit(a[:, 1:] - a[:, :1]), b - a[:, :1])
    through = (off_a.prod(axis=1) < 0) & (off_b.prod(axis=1) < 0) & (np.abs([off_a, off_b]).min(axis=(0, 2)) > SAME)
    a, off_b = a[through], off_b[through]
    return a[:, 0] + (off_b[:, :1] / (off_b[:, :1] - off_b[:, 1:])) * (a[:, 1] - a[:, 0])


@dataclass(frozen=True, eq=False)
class Network:
    """Segments cut wherever they meet. Where they overlap, each has its own copy of the pieces."""

    points: Matrix
    pieces: Indices  # [piece, 2], in order along each segment
    segment: Indices  # per piece

    def once(self) -> "Network":
        """With each piece left to the first segment that has it."""
        first = np.sort(np.unique(np.sort(self.pieces, axis=1), axis=0, return_index=True)[1])
        return Network(self.points, self.pieces[first], self.segment[first])


def network(segments: Matrix, points: Matrix | None = None, within: float = SAME) -> Network:
    """The segments cut at each other and at the points, which are all kept, on a segment or not."""
    long = np.flatnonzero(norm(segments[:, 1] - segments[:, 0]) > within)
    segments = segments[long]
    given = [] if points is None else [points]
    places, _ = merge_points(np.concatenate([*given, segments.reshape(-1, 2), crossings(segments)]), within)
    segment, point, _, _ = beside(places, segments, within)
    follows = segment[1:] == segment[:-1]
    return Network(places, np.column_stack([point[:-1], point[1:]])[follows], long[segment[1:][follows]])
