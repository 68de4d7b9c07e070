"""Floors that share a wall are meshed together, so that the wall has one set of stations from top to bottom."""

from collections.abc import Sequence

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.structure.geometry.meshing.features import Features, Sizes, divided, divisions, features, on_segments
from quakecalc.structure.geometry.meshing.irregular import irregular_meshes
from quakecalc.structure.geometry.meshing.plans import FloorMesh, FloorPlan, WallLine
from quakecalc.structure.geometry.meshing.rectangular import rectangular_meshes
from quakecalc.structure.geometry.points import first_of_group, merge_points
from quakecalc.structure.geometry.segments import SAME, beside, left_of, network, norm, unit


def mesh_plans(
    floors: Sequence[FloorPlan], walls: Sequence[WallLine], size: float
) -> tuple[list[FloorMesh], list[Vector]]:
    """A conforming mesh per floor with no edge longer than `size`, and per wall its stations from 0 to its length.

    Walls have the same stations wherever they coincide in plan, and a floor's nodes on a wall are its stations there.
    """
    axes = np.array([[wall.start, wall.end] for wall in walls], dtype=float).reshape(-1, 2, 2)
    stretches = [(wall, *stretch) for wall in walls for stretch in wall.finer if stretch[1] - stretch[0] > SAME]
    ends = np.reshape([_places(wall, [start, end]) for wall, start, end, _ in stretches], (-1, 2, 2))
    sizes = Sizes(size, ends, np.array([longest for *_, longest in stretches]))
    marks = [_places(wall, wall.marks) for wall in walls]
    stations = network(axes, np.concatenate([axes.reshape(-1, 2), *marks, ends.reshape(-1, 2)])).points
    met = [on_segments(features(plan, axes, stations).points, axes[list(plan.walls)]) for plan in floors]
    stations = merge_points(np.concatenate([stations, *met]), SAME).places
    drawn = [features(plan, axes, stations) for plan in floors]

    meshes: dict[int, FloorMesh] = {}
    for group in _sharing_walls(drawn):
        together = [drawn[i] for i in group]
        basis = _main_directions(together)
        made = rectangular_meshes(together, basis, sizes) or irregular_meshes(together, basis, sizes, axes, stations)
        meshes.update(zip(group, made, strict=True))
    nodes = [on_segments(meshes[i].points, floor.walls) for i, floor in enumerate(drawn)]
    return [meshes[i] for i in range(len(floors))], _stations(axes, np.concatenate([stations, *nodes]), sizes)


def _places(wall: WallLine, distances: Sequence[float]) -> Matrix:
    span = np.subtract(wall.end, wall.start, dtype=float)
    return wall.start + np.clip(distances, 0, norm(span))[:, None] * unit(span)


def _sharing_walls(floors: Sequence[Features]) -> list[list[int]]:
    if not floors:
        return []
    owner = np.repeat(np.arange(len(floors)), [floor.wall.sum() for floor in floors])
    piece = merge_points(np.concatenate([floor.walls.mean(axis=1) for floor in floors]), SAME).place_of
    group = first_of_group(len(floors) + len(piece), np.column_stack([owner, len(floors) + piece]))[: len(floors)]
    return [np.flatnonzero(group == first).tolist() for first in np.unique(group)]


def _main_directions(floors: Sequence[Features]) -> Matrix:
    """Rows of two unit vectors at right angles, along which most of the lines run. They turn with the plan."""
    spans = np.concatenate([np.diff(floor.segments, axis=1)[:, 0] for floor in floors])
    lengths, directions = norm(spans), unit(spans)
    fourfold = (directions @ np.array([1, 1j])) ** 4
    family = merge_points(np.column_stack([fourfold.real, fourfold.imag]), 0.01).place_of
    totals = np.bincount(family, lengths)
    lengths = lengths * (family == np.argmax(totals > totals.max() - SAME))
    along = directions[np.argmax(lengths > lengths.max() - SAME)]
    return np.array([along, left_of(along)])


def _stations(axes: Matrix, known: Matrix, sizes: Sizes) -> list[Vector]:
    """The known places on each wall, and even steps where no floor has set them."""
    known = merge_points(known, SAME).places
    wall, _, along, _ = beside(known, axes)
    stations = []
    for i, (start, end) in enumerate(axes):
        stops = np.concatenate([[0], along[wall == i][1:-1], [norm(end - start)]])
        places = start + stops[:, None] * unit(end - start)
        longest = sizes.along(np.stack([places[:-1], places[1:]], axis=1))
        stations.append(divided(stops, divisions(np.diff(stops), longest, SAME)))
    return stations
