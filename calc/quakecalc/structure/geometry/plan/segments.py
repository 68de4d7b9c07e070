"""Points and straight segments in plan: which are near which, and where they cut each other.

Points and vectors are arrays [..., xy], and segments are [segment, end, xy], in m.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.structure.geometry.plan.points import merge_points

SAME_PLACE = 1e-6  # m: places closer than this are one place


def cross(a: Matrix, b: Matrix) -> Vector:
    """Return the z of the cross product: positive where `b` points to the left of `a`."""
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def dot(a: Matrix, b: Matrix) -> Vector:
    """Return the scalar product of each pair of vectors."""
    return a[..., 0] * b[..., 0] + a[..., 1] * b[..., 1]


def norm(a: Matrix) -> Vector:
    """Return the length of each vector."""
    return np.hypot(a[..., 0], a[..., 1])


def unit(a: Matrix) -> Matrix:
    """Return each vector scaled to a length of one."""
    return a / norm(a)[..., None]


def left_of(a: Matrix) -> Matrix:
    """Return each vector turned anticlockwise by a right angle."""
    return np.stack([-a[..., 1], a[..., 0]], axis=-1)


def sides(ring: Matrix) -> Matrix:
    """Return the segments round a ring [corner, xy] whose first corner is not repeated."""
    return np.stack([ring, np.roll(ring, -1, axis=0)], axis=1)


def spans_of(segments: Matrix) -> Matrix:
    """Return the vector from each segment's start to its end."""
    return segments[:, 1] - segments[:, 0]


class NearPoints(NamedTuple):
    """Pairs of a segment and a point near it: by segment, and then in order along it. Each array is [pair]."""

    segment: Indices
    point: Indices
    along: Vector  # m: from the segment's start to the point's projection on its line
    distance: Vector  # m: from the point to the nearest place on the segment


def points_near_segments(points: Matrix, segments: Matrix, within: float = SAME_PLACE) -> NearPoints:
    """Return each segment with each point that is no further from it than `within`, in m."""
    tree = shapely.STRtree(shapely.points(points))
    segment, point = tree.query(shapely.linestrings(segments), "dwithin", within)
    span = segments[segment, 1] - segments[segment, 0]
    offset = points[point] - segments[segment, 0]
    direction = unit(span)
    along = dot(offset, direction)
    to_nearest_place = np.clip(along, 0, norm(span))[:, None] * direction
    distance = norm(offset - to_nearest_place)
    order = np.lexsort((point, along, segment))
    return NearPoints(segment=segment[order], point=point[order], along=along[order], distance=distance[order])


def crossing_points(segments: Matrix) -> Matrix:
    """Return the points where two of the segments pass through each other, and do not merely touch."""
    lines = shapely.linestrings(segments)
    pairs = shapely.STRtree(lines).query(lines).T
    pairs = np.unique(pairs[pairs[:, 0] < pairs[:, 1]], axis=0)
    first = segments[pairs[:, 0]]
    second = segments[pairs[:, 1]]
    first_offsets = _offsets_of_ends(first, second)
    cross_over = _on_both_sides(first_offsets) & _on_both_sides(_offsets_of_ends(second, first))

    crossing = first[cross_over]
    offsets = first_offsets[cross_over]
    fraction = offsets[:, 0] / (offsets[:, 0] - offsets[:, 1])
    return crossing[:, 0] + fraction[:, None] * spans_of(crossing)


def _offsets_of_ends(segments: Matrix, others: Matrix) -> Matrix:
    """Return how far each segment's ends are to the left of the other segment's line, [segment, end]."""
    directions = unit(spans_of(others))
    return cross(directions[:, None], segments - others[:, :1])


def _on_both_sides(offsets: Matrix) -> Mask:
    return (offsets.min(axis=1) < -SAME_PLACE) & (offsets.max(axis=1) > SAME_PLACE)


@dataclass(frozen=True, eq=False)
class SegmentNetwork:
    """Segments cut into pieces wherever they meet. Where they overlap, each has its own copy of the pieces."""

    points: Matrix  # [point, xy]
    pieces: Indices  # [piece, 2]: points, in order along each segment
    segment: Indices  # [piece]: the segment that it is a piece of

    def without_copies(self) -> "SegmentNetwork":
        """Return the network without copies: each piece is left to the first segment that has it."""
        _, first_copies = np.unique(np.sort(self.pieces, axis=1), axis=0, return_index=True)
        kept = np.sort(first_copies)
        return SegmentNetwork(points=self.points, pieces=self.pieces[kept], segment=self.segment[kept])


def cut_into_network(segments: Matrix, points: Matrix | None = None, within: float = SAME_PLACE) -> SegmentNetwork:
    """Cut the segments at each other and at the points. All the points are kept, on a segment or not.

    Places that are no further apart than `within`, in m, become one, and a segment that short is left out.
    """
    kept = np.flatnonzero(norm(spans_of(segments)) > within)
    segments = segments[kept]
    candidates = [segments.reshape(-1, 2), crossing_points(segments)]
    if points is not None:
        candidates.insert(0, points)  # first, so that merging does not move them
    places = merge_points(np.concatenate(candidates), within).places

    near = points_near_segments(places, segments, within)
    consecutive = np.column_stack([near.point[:-1], near.point[1:]])
    on_one_segment = near.segment[1:] == near.segment[:-1]
    return SegmentNetwork(
        points=places, pieces=consecutive[on_one_segment], segment=kept[near.segment[1:][on_one_segment]]
    )
