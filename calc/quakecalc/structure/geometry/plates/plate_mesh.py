"""Check the outline of a plate, and mesh it in its own plane. Lengths are in m."""

from collections.abc import Sequence

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.errors import Fault, Key
from quakecalc.structure.geometry.frame import NEAR, SAME_POINT
from quakecalc.structure.geometry.meshing import FloorMesh, FloorPlan, mesh_plans
from quakecalc.structure.geometry.plan.segments import cross

NO_LINES = np.zeros((0, 2, 2))


def distinct_corners(outline: Sequence[Sequence[float]] | Matrix) -> Matrix:
    """Return an outline's corners once each: drawings often repeat the first at the end."""
    corners = np.array(outline, float)
    to_next = np.linalg.norm(corners - np.roll(corners, -1, axis=0), axis=1)
    return corners[to_next > SAME_POINT]


def outline_fault(corners: Matrix, key: Key) -> Fault | None:
    """Return what is wrong with an outline, [corner, 2] in its own plane, if anything is."""
    if len(corners) < 3 or shapely.convex_hull(shapely.multipoints(corners)).buffer(-NEAR).is_empty:
        return Fault("the outline encloses no area.", "Give at least three corners that are not in line.", key)
    if not shapely.Polygon(corners).is_valid:
        return Fault("the outline crosses itself.", "List the corners in order around the outline.", key)
    return None


def mesh_polygons(
    polygons: Sequence[shapely.Polygon],
    size: float,
    points: Matrix,
    lines: Matrix = NO_LINES,
    patches: Sequence[shapely.Polygon] = (),
    lean: bool = False,
) -> FloorMesh:
    """Return one mesh of polygons in a plane, with edges of at most `size`.

    `FloorPlan` and `mesh_plans` explain the other arguments.
    """
    plan = FloorPlan(slabs=polygons, lines=lines, points=points, patches=patches, walls=[])
    meshes, _ = mesh_plans([plan], [], size, lean)
    return meshes[0]


def tributary_areas(points: Matrix, cells: Indices) -> Vector:
    """Return the integral of each point's shape function, in m². Their centroid is that of the cells."""
    corners = points[cells]
    at_corner = cross(np.roll(corners, -1, axis=1) - corners, np.roll(corners, 1, axis=1) - corners) / 2
    cell_areas = at_corner.sum(axis=1, keepdims=True) / 2
    shares = (cell_areas + at_corner) / 6  # exact for a bilinear quadrilateral
    return np.bincount(cells.ravel(), shares.ravel(), len(points)).astype(float)
