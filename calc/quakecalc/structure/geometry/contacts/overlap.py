"""Where boxes and segments overlap or come closest, for many pairs at once. Lengths are in m."""

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.structure.geometry.contacts.solids import Boxes

PARALLEL = 1e-9  # a smaller sine, or squared sine, is the round-off of parallel lines


def pairs_nearby(first: Boxes, second: Boxes, tolerance: float) -> tuple[Indices, Indices]:
    """Return the numbers of the pairs of boxes whose global bounds are within `tolerance` of each other."""
    first_low, first_high = first.bounds()
    second_low, second_high = second.bounds()
    first_low = first_low - tolerance
    first_high = first_high + tolerance

    # The tree has two dimensions, so it searches the x-z elevation and y is tested afterwards.
    tree = shapely.STRtree(shapely.box(second_low[:, 0], second_low[:, 2], second_high[:, 0], second_high[:, 2]))
    i, k = tree.query(shapely.box(first_low[:, 0], first_low[:, 2], first_high[:, 0], first_high[:, 2]))
    overlap_in_y = (first_low[i, 1] <= second_high[k, 1]) & (second_low[k, 1] <= first_high[i, 1])
    i = i[overlap_in_y]
    k = k[overlap_in_y]
    order = np.lexsort((k, i))
    return i[order], k[order]


def stretch_touching(members: Boxes, others: Boxes, tolerance: float) -> Matrix:
    """Return the stretch of each member whose cross-sections touch the other box of its pair.

    The other box is grown by the member's cross-section and by `tolerance`, and the member's axis is clipped to it.

    Returns:
        [pair, start or end], as distances from the member's start. The start exceeds the end where they do not touch.
    """
    turned = members.axes @ others.axes.transpose(0, 2, 1)  # [pair, the member's axis, the other's axis]
    growth = np.einsum("pa,pab->pb", members.high[:, 1:], np.abs(turned[:, 1:])) + tolerance
    start = np.einsum("pax,px->pa", others.axes, members.origin - others.origin)
    to_low = others.low - growth - start
    to_high = others.high + growth - start

    rate = turned[:, 0]
    moving = np.abs(rate) > PARALLEL
    crossings = np.stack([to_low, to_high]) / np.where(moving, rate, 1.0)
    always_inside = (to_low <= 0) & (to_high >= 0)
    enters = np.where(moving, crossings.min(axis=0), np.where(always_inside, -np.inf, np.inf))
    leaves = np.where(moving, crossings.max(axis=0), np.inf)
    return np.column_stack([enters.max(axis=1).clip(min=0.0), np.minimum(leaves.min(axis=1), members.high[:, 0])])


def closest_on_segments(first: Matrix, second: Matrix) -> tuple[float, float]:
    """Return the distance along each of two segments [start or end, xyz] to the point that is closest to the other."""
    first_length = float(np.linalg.norm(first[1] - first[0]))
    second_length = float(np.linalg.norm(second[1] - second[0]))
    u = (first[1] - first[0]) / first_length
    v = (second[1] - second[0]) / second_length
    apart = second[0] - first[0]

    cosine = float(u @ v)
    on_first = 0.0
    if 1 - cosine**2 > PARALLEL:
        on_first = float(np.clip((apart @ u - cosine * (apart @ v)) / (1 - cosine**2), 0.0, first_length))
    on_second = float(np.clip(cosine * on_first - apart @ v, 0.0, second_length))
    on_first = float(np.clip(cosine * on_second + apart @ u, 0.0, first_length))
    return on_first, on_second


def point_along(segment: Matrix, distance: float) -> Vector:
    """Return the point at a distance from the start of a segment [start or end, coordinate]."""
    span = segment[1] - segment[0]
    return segment[0] + distance / np.linalg.norm(span) * span
