"""Area, centroid and polar moment of a polygon, edge by edge as a hand calculation does it."""

from dataclasses import dataclass

import numpy as np
import shapely

from quakecalc.arrays import Matrix, Vector


@dataclass(frozen=True, eq=False)
class Edges:
    """Each edge makes a triangle with `origin`. Outlines run anticlockwise and openings clockwise."""

    origin: Vector
    corners: Matrix  # each edge's start, from the origin
    area: Vector  # signed, of each triangle
    centroid: Matrix
    square: Vector  # its mean squared distance from the origin

    @property
    def total(self) -> float:
        return float(self.area.sum())

    @property
    def centre(self) -> Vector:
        return self.origin + self.area @ self.centroid / self.total

    @property
    def gyration(self) -> float:
        """The square of the polar radius of gyration about the centroid."""
        return float(self.area @ self.square / self.total - ((self.centre - self.origin) ** 2).sum())


def rings_of(shape: shapely.Geometry) -> list[Matrix]:
    """Each closed by its first point again."""
    parts = shapely.get_parts(shapely.orient_polygons(shape))
    return [shapely.get_coordinates(ring) for ring in shapely.get_rings(parts)]


def edges_of(shape: shapely.Geometry) -> Edges:
    # From a corner of the box round it: survey coordinates would leave the sums no digits.
    origin = np.array(shape.bounds[:2])
    rings = [ring - origin for ring in rings_of(shape)]
    a, b = np.vstack([ring[:-1] for ring in rings]), np.vstack([ring[1:] for ring in rings])
    area = (a[:, 0] * b[:, 1] - b[:, 0] * a[:, 1]) / 2
    return Edges(origin, a, area, (a + b) / 3, (a * a + a * b + b * b).sum(axis=1) / 6)


def fills_box(shape: shapely.Geometry, size: Vector) -> bool:
    return bool(abs(shape.area - size[0] * size[1]) <= 1e-9 * size[0] * size[1])


def cross(a: Matrix, b: Matrix) -> Vector:
    """Of vectors in plan."""
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def along_and_off(points: Matrix, axis: Matrix) -> tuple[Vector, Vector]:
    """How far points in plan are along a line from its start, and to its left."""
    unit = (axis[1] - axis[0]) / np.linalg.norm(axis[1] - axis[0])
    return (points - axis[0]) @ unit, cross(unit, points - axis[0])


def crossings(lines: Matrix, axis: Matrix, clear: float = 0.025) -> list[float]:
    """How far along the axis the lines [line, end, xy] pass over it, with both ends `clear` of it."""
    along, off = along_and_off(lines, axis)
    over = (off.min(axis=1) < -clear) & (off.max(axis=1) > clear)
    at = along[over, 0] + off[over, 0] / (off[over, 0] - off[over, 1]) * (along[over, 1] - along[over, 0])
    return at[(at > 0) & (at < np.linalg.norm(axis[1] - axis[0]))].tolist()
