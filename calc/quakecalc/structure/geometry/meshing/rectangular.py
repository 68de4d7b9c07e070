"""One grid of rectangles for floors whose lines all run along two directions at right angles. Lengths are in m.

The work is done in the plan's own axes, the rows of `basis`. A patch is a column's section.
"""

from collections.abc import Sequence

import numpy as np
import shapely

from quakecalc.arrays import Matrix, Vector
from quakecalc.structure.geometry.meshing.features import EdgeLimits, FloorFeatures, division_counts, subdivide
from quakecalc.structure.geometry.meshing.plans import FloorMesh
from quakecalc.structure.geometry.plan.segments import SAME_PLACE, spans_of

_IN_LINE = SAME_PLACE / 4  # m: coordinates that differ by less are on one grid line

# Choices; see the package's docstring.
_MAX_ASPECT_RATIO = 12.5  # the element size over the narrowest strip that may run through a whole floor
_PATCH_SHIFT = 0.2  # how far a patch's edge may move, as a share of its width
_FILLS_BOX = 0.99  # a patch that fills less of the box round it is skew


def rectangular_meshes(floors: Sequence[FloorFeatures], basis: Matrix, limits: EdgeLimits) -> list[FloorMesh] | None:
    """Return the floors' meshes on one grid; or None if something is skew or two grid lines would be too close."""
    patches = []
    for floor in floors:
        for patch in floor.patches.values():
            patches.append(shapely.transform(patch, lambda points: points @ basis.T))
    boxes = shapely.bounds(np.array(patches, dtype=object)).reshape(-1, 2, 2)  # [patch, low or high, axis]
    segments = np.concatenate([floor.segments for floor in floors]) @ basis.T
    has_skew_line = (np.abs(spans_of(segments)).min(axis=1) > _IN_LINE).any()
    has_skew_patch = (shapely.area(patches) < _FILLS_BOX * spans_of(boxes).prod(axis=1)).any()
    if has_skew_line or has_skew_patch:
        return None

    points = np.concatenate([floor.points for floor in floors]) @ basis.T
    walls = np.concatenate([floor.walls for floor in floors])
    narrowest = limits.size / _MAX_ASPECT_RATIO
    lines = []
    for axis in range(2):
        fixed = _distinct(points[:, axis])
        boxes[..., axis] = _snap_patch_edges(boxes[..., axis], fixed, narrowest)
        patch_edges = np.clip(boxes[..., axis].ravel(), fixed[0], fixed[-1])
        stops = _distinct(np.concatenate([fixed, patch_edges]))
        if np.diff(stops).min() < narrowest - SAME_PLACE:
            return None
        wall_extents = np.sort(walls @ basis[axis])
        lines.append(_grid_lines(stops, wall_extents, limits.along_walls(walls), limits.size))
    return _meshes_on_grid(floors, lines, boxes, basis)


def _meshes_on_grid(
    floors: Sequence[FloorFeatures], lines: Sequence[Vector], boxes: Matrix, basis: Matrix
) -> list[FloorMesh]:
    """Return each floor's part of the grid. `boxes` are the patches of all floors in turn."""
    nodes = np.stack(np.meshgrid(*lines), axis=-1).reshape(-1, 2) @ basis
    per_row = len(lines[0])
    first_corners = np.arange(len(nodes)).reshape(-1, per_row)[:-1, :-1]
    quads = first_corners.reshape(-1, 1) + np.array([0, 1, per_row + 1, per_row])
    rectangles = shapely.box(*boxes.reshape(-1, 4).T)
    patches = iter(shapely.transform(rectangles, lambda points: points @ basis))
    meshes = []
    for floor in floors:
        own_patches = [next(patches) for _ in floor.patches]
        meshes.append(floor.mesh(nodes, quads, own_patches))
    return meshes


def _distinct(coordinates: Vector) -> Vector:
    """Return the coordinates in order, one for each grid line."""
    ordered = np.sort(coordinates)
    return ordered[np.diff(ordered, prepend=-np.inf) > _IN_LINE]


def _snap_patch_edges(extents: Matrix, fixed: Vector, narrowest: float) -> Matrix:
    """Return the patches' edges [patch, 2], moved onto a fixed line or each other where they leave a narrow strip."""
    edges = extents.ravel().copy()
    may_move = np.repeat(_PATCH_SHIFT * np.diff(extents, axis=1), 2)
    nearest = fixed[np.abs(edges[:, None] - fixed).argmin(axis=1)]
    snaps = np.abs(nearest - edges) < np.minimum(may_move, narrowest) - SAME_PLACE
    edges[snaps] = nearest[snaps]

    others = np.flatnonzero(~snaps)
    others = others[np.argsort(edges[others], kind="stable")]
    wide_gaps = np.flatnonzero(np.diff(edges[others]) >= narrowest - SAME_PLACE)
    for cluster in np.split(others, wide_gaps + 1):
        if len(cluster) and np.ptp(edges[cluster]) / 2 <= may_move[cluster].min():
            edges[cluster] = (edges[cluster[0]] + edges[cluster[-1]]) / 2
    return edges.reshape(-1, 2)


def _grid_lines(stops: Vector, wall_extents: Matrix, wall_sizes: Vector, size: float) -> Vector:
    """Return the `stops` with each gap divided as finely as any piece of wall [piece, 2] that spans it asks."""
    middles = (stops[:-1] + stops[1:])[:, None] / 2
    is_spanned = (wall_extents[:, 0] < middles) & (middles < wall_extents[:, 1])  # [gap, piece]
    longest = np.where(is_spanned, wall_sizes, size).min(axis=1, initial=size)
    return subdivide(stops, division_counts(np.diff(stops), longest))
