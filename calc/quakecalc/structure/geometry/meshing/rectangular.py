"""One grid of rectangles for floors whose lines all run along two directions at right angles."""

from collections.abc import Sequence

import numpy as np
import shapely

from quakecalc.arrays import Matrix, Vector
from quakecalc.structure.geometry.meshing.features import Features, Sizes, divided, divisions
from quakecalc.structure.geometry.meshing.plans import FloorMesh
from quakecalc.structure.geometry.segments import SAME

_IN_LINE = SAME / 4
_NEEDLE = 12.5  # the mesh size over the narrowest strip that may run through a whole floor
_GIVE = 0.2  # how far a patch's edge may move, as a part of its width


def rectangular_meshes(floors: Sequence[Features], basis: Matrix, sizes: Sizes) -> list[FloorMesh] | None:
    """None if something is skew, or if two grid lines would be so close as to make needles."""
    segments = np.concatenate([floor.segments for floor in floors]) @ basis.T
    patches = [
        shapely.transform(patch, lambda points: points @ basis.T)
        for floor in floors
        for patch in floor.patches.values()
    ]
    boxes = shapely.bounds(np.array(patches, dtype=object)).reshape(-1, 2, 2)
    boxed = np.diff(boxes, axis=1).prod(axis=(1, 2))
    if (np.abs(np.diff(segments, axis=1)).min(axis=2) > _IN_LINE).any() or (shapely.area(patches) < 0.99 * boxed).any():
        return None
    points = np.concatenate([floor.points for floor in floors]) @ basis.T
    walls = np.concatenate([floor.walls for floor in floors])
    narrowest, lines = sizes.size / _NEEDLE, []
    for axis in range(2):
        fixed = np.sort(points[:, axis])
        fixed = fixed[np.diff(fixed, prepend=-np.inf) > _IN_LINE]
        boxes[..., axis] = _tidied(boxes[..., axis], fixed, narrowest)
        stops = np.sort(np.concatenate([fixed, np.clip(boxes[..., axis].ravel(), fixed[0], fixed[-1])]))
        stops = stops[np.diff(stops, prepend=-np.inf) > _IN_LINE]
        if np.diff(stops).min() < narrowest - SAME:
            return None
        lines.append(_grid_lines(stops, np.sort(walls @ basis[axis]), sizes.along(walls), sizes.size))

    nodes = np.stack(np.meshgrid(*lines), axis=-1).reshape(-1, 2) @ basis
    row = len(lines[0])
    quads = np.arange(len(nodes)).reshape(-1, row)[:-1, :-1].reshape(-1, 1) + np.array([0, 1, row + 1, row])
    meshed = iter(shapely.transform(shapely.box(*boxes.reshape(-1, 4).T), lambda points: points @ basis))
    return [floor.mesh(nodes, quads, [next(meshed) for _ in floor.patches]) for floor in floors]


def _tidied(extents: Matrix, fixed: Vector, narrowest: float) -> Matrix:
    """The patches' edges, moved onto a fixed line or onto each other where they would leave a narrow strip."""
    edges, give = extents.ravel().copy(), np.repeat(_GIVE * np.diff(extents, axis=1), 2)
    nearest = fixed[np.abs(edges[:, None] - fixed).argmin(axis=1)]
    held = np.abs(nearest - edges) < np.minimum(give, narrowest) - SAME
    edges[held] = nearest[held]
    loose = np.flatnonzero(~held)
    loose = loose[np.argsort(edges[loose], kind="stable")]
    for run in np.split(loose, np.flatnonzero(np.diff(edges[loose]) >= narrowest - SAME) + 1):
        if len(run) and np.ptp(edges[run]) / 2 <= give[run].min():
            edges[run] = (edges[run[0]] + edges[run[-1]]) / 2
    return edges.reshape(-1, 2)


def _grid_lines(stops: Vector, walls: Matrix, wall_sizes: Vector, size: float) -> Vector:
    middles = (stops[:-1] + stops[1:])[:, None] / 2
    spanned = (walls[:, 0] < middles) & (middles < walls[:, 1])
    return divided(stops, divisions(np.diff(stops), np.where(spanned, wall_sizes, size).min(axis=1, initial=size)))
