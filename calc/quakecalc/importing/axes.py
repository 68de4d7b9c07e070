"""Directions of bars and panels."""

import math
from collections.abc import Sequence

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.importing.model import Coordinates

PLUMB = 1e-3  # a bar that leans by no more than this share of its length is vertical


def bar_axes(start: Sequence[float], end: Sequence[float], angle: float = 0.0) -> Matrix:
    """Rows of the neutral model's local axes 1, 2 and 3."""
    length = math.dist(start, end)
    x, y, z = ((b - a) / length for a, b in zip(start, end, strict=True))
    level = math.hypot(x, y)
    u, v, w = (1.0, 0.0, 0.0) if level <= PLUMB else (-x * z / level, -y * z / level, level)
    third = (y * w - z * v, z * u - x * w, x * v - y * u)
    cos, sin = math.cos(angle), math.sin(angle)
    return np.array([[1, 0, 0], [0, cos, sin], [0, -sin, cos]]) @ np.array([(x, y, z), (u, v, w), third])


def area_vector(corners: Sequence[Coordinates] | Matrix) -> Vector:
    """Along the normal, and as long as the area is large."""
    total = [0.0, 0.0, 0.0]
    points = [tuple(corner) for corner in corners]
    for (x0, y0, z0), (x1, y1, z1) in zip(points, [*points[1:], points[0]], strict=True):
        total[0] += (y0 - y1) * (z0 + z1)
        total[1] += (z0 - z1) * (x0 + x1)
        total[2] += (x0 - x1) * (y0 + y1)
    return np.array(total) / 2


def normal_of(corners: Sequence[Coordinates] | Matrix) -> Vector:
    vector = area_vector(corners)
    return vector / (float(np.linalg.norm(vector)) or 1.0)
