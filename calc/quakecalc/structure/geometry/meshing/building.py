"""Mesh all the floors of a building. Lengths are in m.

Floors that share a wall are meshed together, so that the wall has one set of stations from top to bottom.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from quakecalc.arrays import Matrix, Vector
from quakecalc.structure.geometry.meshing.features import (
    EdgeLimits,
    FloorFeatures,
    division_counts,
    floor_features,
    points_on_segments,
    subdivide,
)
from quakecalc.structure.geometry.meshing.irregular import irregular_meshes
from quakecalc.structure.geometry.meshing.lean import lean_meshes
from quakecalc.structure.geometry.meshing.plans import ONE_POINT, FinerStretch, FloorMesh, FloorPlan, WallLine
from quakecalc.structure.geometry.meshing.rectangular import rectangular_meshes
from quakecalc.structure.geometry.plan.areas import along_and_off
from quakecalc.structure.geometry.plan.points import first_of_group, merge_points
from quakecalc.structure.geometry.plan.segments import (
    SAME_PLACE,
    cut_into_network,
    left_of,
    norm,
    points_near_segments,
    spans_of,
    unit,
)

_SAME_DIRECTION = 0.01  # rad, on four times the angle: lines within 0.14° of parallel or square are one family
_DIRECTION_DECIMALS = 6  # enough to tell any two drawn directions apart

# For a lean mesh. Choices; see the package's docstring.
_FINEST_LEAN_EDGE = 0.27  # element sizes: no stretch of wall asks for a shorter edge
_STRETCH_CLEARANCE = 0.53  # of its finer size: a station this near the end of a stretch stands for that end
_LEAN_GRID = 2.03  # times area / size²: about what lean meshes have, so a grid with no more elements is kept


def mesh_plans(
    floors: Sequence[FloorPlan], walls: Sequence[WallLine], size: float, lean: bool = False
) -> tuple[list[FloorMesh], list[Vector]]:
    """Mesh the floors in quadrilaterals that conform to their beams, columns and walls.

    Walls have the same stations wherever they coincide in plan, and a floor's nodes on a wall are its stations there.

    Args:
        floors: each refers to `walls` by number.
        walls: the axes of all the walls.
        size: the longest edge of an element, in m.
        lean: whether to spare elements, at the price of some triangles and of less refinement along the walls.

    Returns:
        The mesh of each floor; and the stations of each wall, in m, from 0 to its length.
    """
    axes = np.array([[wall.start, wall.end] for wall in walls], dtype=float).reshape(-1, 2, 2)
    if lean:
        hard_stations = _required_stations(floors, walls, axes, np.empty((0, 2)))
        walls, stations = _with_lean_stretches(walls, hard_stations, size)
        limits = _edge_limits(walls, size)
    else:
        limits = _edge_limits(walls, size)
        stations = _required_stations(floors, walls, axes, limits.stretches.reshape(-1, 2))
    features = [floor_features(plan, axes, stations) for plan in floors]

    mesh_of_floor: dict[int, FloorMesh] = {}
    for group in _floors_sharing_walls(features):
        together = [features[floor] for floor in group]
        basis = _main_directions(together)
        group_meshes = rectangular_meshes(together, basis, limits)
        if lean and (group_meshes is None or _is_wasteful(group_meshes, together, size)):
            group_meshes = lean_meshes(together, basis, limits, axes, stations)
        elif group_meshes is None:
            group_meshes = irregular_meshes(together, basis, limits, axes, stations)
        mesh_of_floor.update(zip(group, group_meshes, strict=True))
    meshes = [mesh_of_floor[floor] for floor in range(len(floors))]

    on_walls = [points_on_segments(mesh.points, floor.walls) for mesh, floor in zip(meshes, features, strict=True)]
    return meshes, _wall_stations(axes, np.concatenate([stations, *on_walls]), limits)


def _points_along(wall: WallLine, distances: Sequence[float]) -> Matrix:
    span = np.subtract(wall.end, wall.start, dtype=float)
    within_wall = np.clip(distances, 0, norm(span))
    return wall.start + within_wall[:, None] * unit(span)


def _edge_limits(walls: Sequence[WallLine], size: float) -> EdgeLimits:
    stretches = []
    finer_sizes = []
    for wall in walls:
        for start, end, finer_size in wall.finer:
            if end - start > ONE_POINT:
                stretches.append(_points_along(wall, [start, end]))
                finer_sizes.append(finer_size)
    return EdgeLimits(size=size, stretches=np.reshape(stretches, (-1, 2, 2)), finer_sizes=np.array(finer_sizes))


def _required_stations(floors: Sequence[FloorPlan], walls: Sequence[WallLine], axes: Matrix, also_at: Matrix) -> Matrix:
    """Return the points [point, xy] `also_at`, those at the walls' ends and marks, and where any line meets a wall."""
    marks = [_points_along(wall, wall.marks) for wall in walls]
    marked = np.concatenate([axes.reshape(-1, 2), *marks, also_at])
    of_walls = cut_into_network(axes, marked, ONE_POINT).points
    of_floors = []
    for plan in floors:
        floor_points = floor_features(plan, axes, of_walls).points
        of_floors.append(points_on_segments(floor_points, axes[list(plan.walls)]))
    return merge_points(np.concatenate([of_walls, *of_floors]), ONE_POINT).places


def _with_lean_stretches(walls: Sequence[WallLine], stations: Matrix, size: float) -> tuple[list[WallLine], Matrix]:
    """Move the ends of the finer stretches onto stations nearby, and keep their elements from being very small.

    Returns:
        The walls; and the stations [point, xy], followed by those ends that had none nearby.
    """
    lean_walls = []
    for wall in walls:
        stretches = []
        for start, end, finer_size in wall.finer:
            lean_size = max(finer_size, _FINEST_LEAN_EDGE * size)
            ends = []
            for wanted in (start, end):
                along, off = along_and_off(stations, np.array([wall.start, wall.end]))
                known = along[np.abs(off) <= ONE_POINT]
                nearest = float(known[np.abs(known - wanted).round(6).argmin()])
                if abs(nearest - wanted) > _STRETCH_CLEARANCE * lean_size:
                    stations = np.concatenate([stations, _points_along(wall, [wanted])])
                    nearest = wanted
                ends.append(nearest)
            stretches.append(FinerStretch(start=ends[0], end=ends[1], size=lean_size))
        lean_walls.append(replace(wall, finer=stretches))
    return lean_walls, stations


def _is_wasteful(meshes: Sequence[FloorMesh], floors: Sequence[FloorFeatures], size: float) -> bool:
    """Return whether a grid has more elements than a lean mesh of the same floors would."""
    area = sum(shapely.area(floor.plan.slabs).sum() for floor in floors)
    return sum(len(mesh.quads) for mesh in meshes) > _LEAN_GRID * area / size**2


def _floors_sharing_walls(floors: Sequence[FloorFeatures]) -> list[list[int]]:
    """Return the groups of floors that pieces of wall connect, directly or through other floors."""
    if not floors:
        return []
    count = len(floors)
    floor_of_piece = np.repeat(np.arange(count), [floor.is_wall.sum() for floor in floors])
    midpoints = np.concatenate([floor.walls.mean(axis=1) for floor in floors])
    place_of_piece = merge_points(midpoints, ONE_POINT).place_of
    # A graph of the floors and, numbered after them, the places of the pieces.
    connections = np.column_stack([floor_of_piece, count + place_of_piece])
    first_floor = first_of_group(count + len(place_of_piece), connections)[:count]
    return [np.flatnonzero(first_floor == first).tolist() for first in np.unique(first_floor)]


def _main_directions(floors: Sequence[FloorFeatures]) -> Matrix:
    """Return rows of two unit vectors at right angles, along which most of the lines run. They turn with the plan."""
    spans = np.concatenate([spans_of(floor.segments) for floor in floors])
    lengths = norm(spans)
    directions = unit(spans)
    # Four times the angle is the same for lines that are parallel or square to each other.
    fourfold = (directions @ np.array([1, 1j])) ** 4
    # Equal directions are merged first: a search for neighbours would list every pair of them.
    _, first_line, kind = np.unique(fourfold.round(_DIRECTION_DECIMALS), return_index=True, return_inverse=True)
    in_order = np.argsort(first_line)
    distinct = fourfold[first_line[in_order]]
    family_of_distinct = merge_points(np.column_stack([distinct.real, distinct.imag]), _SAME_DIRECTION).place_of
    family = family_of_distinct[np.argsort(in_order)[kind]]
    length_of_family = np.bincount(family, lengths).astype(float)
    main_family = _first_longest(length_of_family)
    along = directions[_first_longest(np.where(family == main_family, lengths, 0.0))]
    return np.array([along, left_of(along)])


def _first_longest(lengths: Vector) -> int:
    """Return the index of the greatest length; of several that differ only by round-off, the first."""
    return int(np.argmax(lengths > lengths.max() - SAME_PLACE))


def _wall_stations(axes: Matrix, known_points: Matrix, limits: EdgeLimits) -> list[Vector]:
    """Return each wall's stations: at the known points on it, and in equal steps where no floor has set them."""
    near = points_near_segments(merge_points(known_points, ONE_POINT).places, axes, ONE_POINT)
    stations = []
    for wall, (start, end) in enumerate(axes):
        between_ends = near.along[near.segment == wall][1:-1]
        stops = np.concatenate([[0], between_ends, [norm(end - start)]])
        points = start + stops[:, None] * unit(end - start)
        pieces = np.stack([points[:-1], points[1:]], axis=1)
        counts = division_counts(np.diff(stops), limits.along_walls(pieces), ONE_POINT)
        stations.append(subdivide(stops, counts))
    return stations
