"""The mesher's input and output. All coordinates are x and y in plan, in m."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import shapely

from quakecalc.arrays import Indices, Matrix, Vector

# m: a point this near another, or a line, lies on it. Real models have walls that are out of line by some µm, and
# their stations must still be shared. It is just under the distance at which the meshes' points become one node.
ONE_POINT = 1.7e-5


@dataclass(frozen=True, eq=False)
class FloorPlan:
    """A floor to be meshed. All but the patches either meet exactly or stand well apart, as `join` leaves them."""

    slabs: Sequence[shapely.Polygon]  # they may touch, but not overlap
    lines: Matrix  # [beam, end, xy]: chains of mesh edges where they lie in or on a slab
    points: Matrix  # [point, xy]: mesh nodes if they lie in or on a slab
    patches: Sequence[shapely.Polygon]  # column sections; an edge may move a fifth of the width to avoid a sliver
    walls: Sequence[int]  # the numbers of the `WallLine`s that touch the floor, from above or below


class FinerStretch(NamedTuple):
    """A length of wall that is meshed more finely. Both its ends become stations."""

    start: float  # m, from the wall's start
    end: float  # m
    size: float  # m: the longest edge between them


@dataclass(frozen=True, eq=False)
class WallLine:
    """A wall's axis in plan, for all its storeys."""

    start: Vector  # xy
    end: Vector  # xy
    marks: Sequence[float]  # distances from the start that must be stations
    finer: Sequence[FinerStretch]


@dataclass(frozen=True, eq=False)
class FloorMesh:
    """The elements of one floor: quadrilaterals, and in a lean mesh some triangles."""

    points: Matrix  # [point, xy]
    quads: Indices  # [element, 4]: points, anticlockwise and strictly convex; a triangle has its last point twice
    slab: Indices  # [element]: the polygon of `FloorPlan.slabs` that it lies in
    patch: Indices  # [element]: the first patch, as meshed, that it lies in, or -1
