"""Measures of floors' outlines: their sides, their recesses, and how far one is set back from another.

Lengths are in m, and angles in radians.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from shapely import affinity

from quakecalc.structure.geometry.frame import NEAR


class SetbackDepths(NamedTuple):
    """The most by which an upper floor is set back from a lower one along an axis."""

    low_face: float  # at the face with the lower coordinate
    high_face: float
    gaps: float  # between parts of the upper floor


def without_openings(outline: shapely.Geometry) -> shapely.Geometry:
    """Return the outline with its openings filled in, since they are neither recesses nor setbacks."""
    outer_rings = shapely.get_exterior_ring(shapely.get_parts(outline))
    return shapely.union_all(shapely.polygons(outer_rings))


def orientation(outline: shapely.Geometry) -> float:
    """Return the angle from x to the nearer side of the least rectangle round the outline, within ±π/4.

    It is 0 unless that rectangle is clearly smaller than the one along x and y.
    """
    rectangle = shapely.minimum_rotated_rectangle(outline)
    if rectangle.area >= 0.99 * outline.envelope.area:
        return 0.0
    (x0, y0), (x1, y1) = shapely.get_coordinates(rectangle)[:2]
    side_angle = math.atan2(y1 - y0, x1 - x0)
    return (side_angle + math.pi / 4) % (math.pi / 2) - math.pi / 4


def in_own_axes(outline: shapely.Geometry, angle: float) -> shapely.Geometry:
    """Return the outline in axes that are turned by `angle` from x and y."""
    if not angle:
        return outline
    return affinity.rotate(outline, -angle, origin=(0, 0), use_radians=True)


def sides(outline: shapely.Geometry) -> tuple[float, float]:
    """Return the outline's two dimensions along its own axes, so that turning the building changes nothing."""
    x_min, y_min, x_max, y_max = in_own_axes(outline, orientation(outline)).bounds
    return x_max - x_min, y_max - y_min


def largest_recess(outline: shapely.Geometry) -> float:
    """Return the area of the largest piece between the outline and its convex hull, in m²."""
    recesses = outline.convex_hull - without_openings(outline)
    # Round-off along a skew edge must not join two recesses by a sliver.
    recesses = recesses.buffer(-1e-6, join_style="mitre")
    areas = shapely.area(shapely.get_parts(recesses))
    return float(areas.max(initial=0.0))


def setbacks(lower: shapely.Geometry, upper: shapely.Geometry, axis: int) -> SetbackDepths:
    """Return how far the upper floor is set back along an axis, which is 0 for x and 1 for y.

    The floors are compared strip by strip, since a setback at one corner leaves the box round the floor as it was.
    """
    corners = shapely.get_coordinates([lower, upper])
    line_start = corners[:, axis].min() - 1
    line_end = corners[:, axis].max() + 1
    strip_edges = np.unique(corners[:, 1 - axis])

    largest = np.zeros(3)
    for edge, next_edge in pairwise(strip_edges):
        if next_edge - edge <= 2 * NEAR:
            continue
        middle = (edge + next_edge) / 2
        if axis == 0:
            centre_line = shapely.LineString([(line_start, middle), (line_end, middle)])
        else:
            centre_line = shapely.LineString([(middle, line_start), (middle, line_end)])

        lower_cut = lower & centre_line
        upper_cut = upper & centre_line
        if lower_cut.is_empty or upper_cut.is_empty:  # a setback along the other axis
            continue
        largest = np.maximum(largest, _depths_along_line(lower_cut, upper_cut, axis))

    low_face, high_face, gaps = np.where(largest > NEAR, largest, 0.0).tolist()
    return SetbackDepths(low_face=low_face, high_face=high_face, gaps=gaps)


def _depths_along_line(lower_cut: shapely.Geometry, upper_cut: shapely.Geometry, axis: int) -> SetbackDepths:
    """Return the setbacks on one line, from the parts of that line that lie within each floor."""
    between_faces = lower_cut & upper_cut.convex_hull.buffer(1e-9)
    uncovered = between_faces - upper_cut.buffer(1e-9)
    return SetbackDepths(
        low_face=upper_cut.bounds[axis] - lower_cut.bounds[axis],
        high_face=lower_cut.bounds[axis + 2] - upper_cut.bounds[axis + 2],
        gaps=uncovered.length,
    )
