"""Measures of floors' outlines: their sides, their recesses, and how far one stands back from another."""

import math
from itertools import pairwise

import numpy as np
import shapely
from shapely import affinity

from quakecalc.structure.geometry.frame import NEAR


def filled(outline: shapely.Geometry) -> shapely.Geometry:
    """Without its openings, which are neither recesses nor setbacks."""
    return shapely.union_all(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(outline))))


def own_angle(outline: shapely.Geometry) -> float:
    """From x to the nearer side of the least rectangle round it; 0 unless that is clearly less than the upright one."""
    box = shapely.minimum_rotated_rectangle(outline)
    if box.area >= 0.99 * outline.envelope.area:
        return 0.0
    (x0, y0), (x1, y1) = shapely.get_coordinates(box)[:2]
    return (math.atan2(y1 - y0, x1 - x0) + math.pi / 4) % (math.pi / 2) - math.pi / 4


def turned_back(outline: shapely.Geometry, angle: float) -> shapely.Geometry:
    return affinity.rotate(outline, -angle, (0, 0), use_radians=True) if angle else outline


def sides(outline: shapely.Geometry) -> tuple[float, float]:
    """Along its own axes, so that turning the building changes nothing."""
    x0, y0, x1, y1 = turned_back(outline, own_angle(outline)).bounds
    return x1 - x0, y1 - y0


def largest_recess(outline: shapely.Geometry) -> float:
    """In m², of the pieces between the outline and its convex hull."""
    # Round-off along a skew edge must not join two recesses by a sliver.
    between = (outline.convex_hull - filled(outline)).buffer(-1e-6, join_style="mitre")
    return float(shapely.area(shapely.get_parts(between)).max(initial=0.0))


def setbacks(lower: shapely.Geometry, upper: shapely.Geometry, axis: int) -> tuple[float, float, float]:
    """The most that the upper floor stands back along an axis: at the low face, at the high face, and in gaps between.

    The floors are compared strip by strip, since a setback at one corner leaves the box round the floor as it was.
    """
    across, most = 1 - axis, np.zeros(3)
    corners = shapely.get_coordinates([lower, upper])
    reach = corners[:, axis].min() - 1, corners[:, axis].max() + 1
    for start, end in pairwise(np.unique(corners[:, across])):
        if end - start <= 2 * NEAR:
            continue
        line = shapely.LineString([(at, (start + end) / 2)[:: 1 - 2 * axis] for at in reach])
        below, above = lower & line, upper & line
        if below.is_empty or above.is_empty:  # a setback along the other axis
            continue
        low, high = above.bounds[axis] - below.bounds[axis], below.bounds[axis + 2] - above.bounds[axis + 2]
        gaps = ((below & above.convex_hull.buffer(1e-9)) - above.buffer(1e-9)).length
        most = np.maximum(most, (low, high, gaps))
    low, high, gaps = np.where(most > NEAR, most, 0.0).tolist()
    return low, high, gaps
