"""One storey of a wall: where it stands, how thick it is, and its openings. Lengths are in m."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np

from quakecalc.arrays import Matrix, Vector

ROUND_OFF = 1e-5  # m: a narrower piece of wall is no piece


@dataclass(frozen=True)
class Rectangle:
    """An area in the plane of a wall panel, measured from the panel's start and from its foot."""

    left: float
    right: float
    bottom: float
    top: float


@dataclass(frozen=True, eq=False)
class WallPanel:
    """One storey of a wall."""

    name: str  # the wall's name and the storey, as `S-3`
    entry: int  # in `structure.walls`
    storey: int  # from 1
    axis: Matrix  # [start or end, xy]
    thickness: float
    foot: float  # z of the floor below
    height: float
    openings: Sequence[Rectangle] = ()
    base: str = ""  # "fixed", "pinned" or "springs"; empty where the panel is not on the ground
    offset: tuple[float, float, float] = (0.0, 0.0, 0.0)  # xyz, from the axis as typed to the real mid-plane
    members: Mapping[str, Rectangle] = field(default_factory=dict)  # of a shell: itself, its piers and its lintels

    @cached_property
    def length(self) -> float:
        """The length of the axis."""
        return math.dist(*self.axis)

    @cached_property
    def direction(self) -> Vector:
        """The unit vector in plan from the start to the end."""
        return (self.axis[1] - self.axis[0]) / self.length

    def place(self, at: float) -> Vector:
        """Return the point in plan that is `at` from the start."""
        return self.axis[0] + at * self.direction

    def point(self, at: float, above_foot: float) -> Vector:
        """Return a point of the mid-plane as xyz."""
        return np.append(self.place(at), self.foot + above_foot)

    def coordinates(self, point: Vector) -> tuple[float, float]:
        """Return how far a point (xyz) is along the panel, and how far above its foot."""
        return float((point[:2] - self.axis[0]) @ self.direction), float(point[2] - self.foot)

    @property
    def stations(self) -> list[float]:
        """The distances from the start of the panel's ends and of its openings' sides, in order."""
        return sorted({0.0, self.length, *(side for hole in self.openings for side in (hole.left, hole.right))})

    @property
    def heights(self) -> list[float]:
        """The heights above the foot of the panel's edges and of its openings' sills and heads, in order."""
        return sorted({0.0, self.height, *(side for hole in self.openings for side in (hole.bottom, hole.top))})

    @cached_property
    def solid_parts(self) -> list[Rectangle]:
        """Rectangles that together make up the panel without its openings."""
        parts = []
        for bottom, top in pairwise(self.heights):
            if top - bottom > ROUND_OFF:
                holes = [hole for hole in self.openings if hole.bottom < (bottom + top) / 2 < hole.top]
                parts += [Rectangle(left, right, bottom, top) for left, right in solid_stretches(self.length, holes)]
        return parts

    def nearest_point(self, point: Vector) -> Vector:
        """Return the point (xyz) of the mid-plane, outside the openings, that is nearest to a given point."""
        at, above_foot = self.coordinates(point)
        candidates = [
            (min(max(at, part.left), part.right), min(max(above_foot, part.bottom), part.top))
            for part in self.solid_parts
        ]
        return self.point(*min(candidates, key=lambda candidate: math.dist(candidate, (at, above_foot))))


def solid_stretches(length: float, holes: Iterable[Rectangle]) -> list[tuple[float, float]]:
    """Return the stretches along a wall that none of the holes takes up, each as its start and its end."""
    stretches = []
    reached = 0.0
    for left, right in [*sorted((hole.left, hole.right) for hole in holes), (length, length)]:
        if left > reached + ROUND_OFF:
            stretches.append((reached, left))
        reached = max(reached, right)
    return stretches
