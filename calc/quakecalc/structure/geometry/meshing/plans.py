"""What is to be meshed, and what comes back."""

from collections.abc import Sequence
from dataclasses import dataclass

import shapely

from quakecalc.arrays import Indices, Matrix, Vector


@dataclass(frozen=True, eq=False)
class FloorPlan:
    """All but the patches either meet exactly or stand well apart, as `join` leaves them."""

    slabs: Sequence[shapely.Polygon]  # they may touch, but not overlap
    lines: Matrix  # [beam, 2, 2]: chains of mesh edges where they lie in or on a slab
    points: Matrix  # mesh nodes if they lie in or on a slab
    patches: Sequence[shapely.Polygon]  # column sections; an edge may move a fifth of the width to avoid a sliver
    walls: Sequence[int]  # those that touch the floor, from above or below


@dataclass(frozen=True, eq=False)
class WallLine:
    start: Vector
    end: Vector
    marks: Sequence[float]  # distances from the start that must be stations
    finer: Sequence[tuple[float, float, float]]  # from, to (both become stations), and the longest edge between


@dataclass(frozen=True, eq=False)
class FloorMesh:
    points: Matrix
    quads: Indices  # [element, 4], anticlockwise and strictly convex
    slab: Indices  # per quad
    patch: Indices  # per quad: the first patch, as meshed, that it lies in, or -1
