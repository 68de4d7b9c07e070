"""Area, centroid and polar moment of a polygon, edge by edge as a hand calculation does it.

Also the distances of points along and off an axis. Coordinates are x and y in plan, in m.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from quakecalc.arrays import Matrix, Vector
from quakecalc.structure.geometry.plan.segments import cross


@dataclass(frozen=True, eq=False)
class EdgeTriangles:
    """A polygon as the triangles that its edges make with `origin`. Outlines run anticlockwise, openings clockwise."""

    origin: Vector  # xy, m
    corners: Matrix  # [edge, xy], m: the edge's start, from the origin
    area: Vector  # [edge], m²: of its triangle; negative where the edge runs clockwise about the origin
    centroid: Matrix  # [edge, xy], m: of its triangle, from the origin
    mean_square_distance: Vector  # [edge], m²: its triangle's mean squared distance from the origin

    @property
    def total_area(self) -> float:
        """The polygon's area, in m²."""
        return float(self.area.sum())

    @property
    def centre(self) -> Vector:
        """The polygon's centroid, in the building's x and y."""
        return self.origin + self.area @ self.centroid / self.total_area

    @property
    def gyration_radius_squared(self) -> float:
        """The square of the polar radius of gyration about the centroid, in m²."""
        about_origin = self.area @ self.mean_square_distance / self.total_area
        to_centroid = self.centre - self.origin
        return float(about_origin - (to_centroid**2).sum())


def closed_rings(shape: shapely.Geometry) -> list[Matrix]:
    """Return a shape's outlines, anticlockwise, and openings, clockwise. Each [corner, xy] ends on its first corner."""
    parts = shapely.get_parts(shapely.orient_polygons(shape))
    return [shapely.get_coordinates(ring) for ring in shapely.get_rings(parts)]


def edge_triangles(shape: shapely.Geometry) -> EdgeTriangles:
    """Return the triangles whose signed areas add up to a polygon, or to several."""
    # Measured from a corner of the box round it: survey coordinates would leave the sums no digits.
    origin = np.array(shape.bounds[:2])
    rings = [ring - origin for ring in closed_rings(shape)]
    start = np.vstack([ring[:-1] for ring in rings])
    end = np.vstack([ring[1:] for ring in rings])
    return EdgeTriangles(
        origin=origin,
        corners=start,
        area=cross(start, end) / 2,
        centroid=(start + end) / 3,
        mean_square_distance=(start * start + start * end + end * end).sum(axis=1) / 6,
    )


def fills_box(shape: shapely.Geometry, size: Vector) -> bool:
    """Return whether a shape has the whole area of the box round it, whose sides are `size`, in m."""
    width, depth = size[:2]
    return bool(abs(shape.area - width * depth) <= 1e-9 * width * depth)


def along_and_off(points: Matrix, axis: Matrix) -> tuple[Vector, Vector]:
    """Return how far points [..., xy] are along an axis [end, xy] from its start, and how far to its left, in m."""
    span = axis[1] - axis[0]
    direction = span / np.linalg.norm(span)
    offsets = points - axis[0]
    return offsets @ direction, cross(direction, offsets)


def crossing_distances(lines: Matrix, axis: Matrix, clear: float = 0.025) -> list[float]:
    """Return the distances along an axis [end, xy] at which lines [line, end, xy] cross it, in m.

    A line counts only if its ends are on opposite sides, both more than `clear` from the axis.
    """
    along, off = along_and_off(lines, axis)
    crosses = (off.min(axis=1) < -clear) & (off.max(axis=1) > clear)
    start_along, end_along = along[crosses].T
    start_off, end_off = off[crosses].T
    distances = start_along + start_off / (start_off - end_off) * (end_along - start_along)
    length = np.linalg.norm(axis[1] - axis[0])
    return distances[(distances > 0) & (distances < length)].tolist()
