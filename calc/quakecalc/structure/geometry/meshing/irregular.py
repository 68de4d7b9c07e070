"""Meshes for any plan: triangles at twice the size, refined on all floors in step, then made into quadrilaterals."""

from collections.abc import Sequence

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.structure.geometry.joining import join
from quakecalc.structure.geometry.meshing.features import (
    Features,
    Sizes,
    containing,
    divisions,
    features,
    on_segments,
    rings,
)
from quakecalc.structure.geometry.meshing.plans import FloorMesh
from quakecalc.structure.geometry.meshing.quadrilaterals import eased, merged, split
from quakecalc.structure.geometry.meshing.refinement import additions
from quakecalc.structure.geometry.meshing.triangles import edge_keys, triangulate
from quakecalc.structure.geometry.points import merge_points
from quakecalc.structure.geometry.segments import SAME, beside, norm

_GIVE = 0.131  # the tolerance for joining patches, in widths; a corner may move half as much again
_NUDGE = 2e-8  # m: it settles ties, such as a square's diagonal, the same way however the plan is turned
_LATTICE = 1.93  # sizes between the first inner points
_SHAPING_ROUNDS, _MOST_ROUNDS = 16, 60


class _Skeleton:
    """The floors' points and held edges in the plan's own axes. Floors share the edges on a wall."""

    def __init__(self, floors: Sequence[Features], basis: Matrix, sizes: Sizes) -> None:
        self.origin, self.basis = floors[0].points[0], basis
        places, index = merge_points(np.concatenate([floor.points for floor in floors]), SAME)
        self.points = (places - self.origin) @ basis.T
        self.nodes = np.split(index, np.cumsum([len(floor.points) for floor in floors])[:-1])
        edges = np.concatenate([nodes[floor.pieces] for nodes, floor in zip(self.nodes, floors, strict=True)])
        owner = np.repeat(np.arange(len(floors)), [len(floor.pieces) for floor in floors])
        wall = np.concatenate([floor.wall for floor in floors])
        keys = np.column_stack([edge_keys(edges), np.where(wall, -1, owner)])
        _, first, row = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        self.edges = edges[first]
        self.on_floor = np.zeros((len(first), len(floors)), dtype=bool)
        self.on_floor[row, owner] = True
        self.longest = 2 * np.where(wall[first], sizes.along(places[self.edges]), sizes.size)

    def in_plan(self, points: Matrix) -> Matrix:
        return self.origin + points @ self.basis

    def added(self, points: Matrix) -> Indices:
        self.points = np.concatenate([self.points, points])
        return np.arange(len(self.points) - len(points), len(self.points))

    def add_inner(self, floor: int, points: Matrix) -> None:
        self.nodes[floor] = np.concatenate([self.nodes[floor], self.added(points)])

    def cut(self, edge: Indices, part: Vector) -> None:
        """Each edge once, where it is first asked for."""
        edge, first = np.unique(edge, return_index=True)
        start, end = self.points[self.edges[edge]].transpose(1, 0, 2)
        new = self.added(start + part[first, None] * (end - start))
        self.nodes = [np.concatenate([nodes, new[self.on_floor[edge, i]]]) for i, nodes in enumerate(self.nodes)]
        self.edges = np.concatenate([self.edges, np.column_stack([new, self.edges[edge, 1]])])
        self.edges[edge, 1] = new
        self.on_floor = np.concatenate([self.on_floor, self.on_floor[edge]])
        self.longest = np.concatenate([self.longest, self.longest[edge]])

    def face_corners(self, within: float) -> None:
        """Cut lines opposite the corners beside them, so that both sides of a narrow strip are divided alike."""
        for floor in [*range(len(self.nodes))] * 3:
            rows = np.flatnonzero(self.on_floor[:, floor])
            lines = self.points[self.edges[rows]]
            line, _, along, away = beside(self.points[self.nodes[floor]], lines, within)
            length = norm(lines[line, 1] - lines[line, 0])
            clear = np.minimum(along, length - along) > np.maximum(1.43 * away, 1e-3)
            self.cut(rows[line[clear]], (along / length)[clear])

    def divide(self) -> None:
        """Every edge into equal parts that are short enough."""
        while True:
            counts = divisions(norm(np.diff(self.points[self.edges], axis=1))[:, 0], self.longest)
            edge = np.flatnonzero(counts > 1)
            if not len(edge):
                return
            self.cut(edge, counts[edge] // 2 / counts[edge])

    def of_floor(self, floor: int) -> tuple[Matrix, Indices, Indices]:
        """Its points, its held edges between them, and the rows of those edges."""
        rows = np.flatnonzero(self.on_floor[:, floor])
        index = np.zeros(len(self.points), dtype=np.int64)
        index[self.nodes[floor]] = np.arange(len(self.nodes[floor]))
        return self.points[self.nodes[floor]], index[self.edges[rows]], rows


def irregular_meshes(
    floors: Sequence[Features], basis: Matrix, sizes: Sizes, axes: Matrix, stations: Matrix
) -> list[FloorMesh]:
    patches = []
    for floor in floors:  # in turn, so that a patch crosses a wall where the one below it does
        patches.append(_joined_patches(features(floor.plan, axes, stations)))
        crossed = features(floor.plan, axes, stations, patches[-1])
        stations = np.concatenate([stations, on_segments(crossed.points, floor.walls)])
    floors = [features(floor.plan, axes, stations, own) for floor, own in zip(floors, patches, strict=True)]
    skeleton = _Skeleton(floors, basis, sizes)
    skeleton.face_corners(0.53 * sizes.size)
    skeleton.divide()
    for i, floor in enumerate(floors):
        skeleton.add_inner(i, _lattice(skeleton, i, floor, _LATTICE * sizes.size))

    longest, meshes = 2 * sizes.size - 10 * _NUDGE, []
    for i, triangles in enumerate(_refined(skeleton, floors, patches, longest)):
        points, held, _ = skeleton.of_floor(i)
        nodes, quads, fixed = split(points, merged(_nudged(points), triangles, held, longest), held)
        fixed[held] = fixed[: len(floors[i].points)] = True
        meshes.append(floors[i].mesh(skeleton.in_plan(eased(nodes, quads, fixed, sizes.size)), quads, patches[i]))
    return meshes


def _joined_patches(floor: Features) -> list[shapely.Polygon]:
    patches = list(floor.patches.values())
    if not patches:
        return []
    tolerance = _GIVE * float(shapely.minimum_clearance(shapely.oriented_envelope(patches)).min())
    joined = join(floor.points, floor.segments, rings(patches), [True] * len(patches), tolerance)
    return [shapely.Polygon(ring) for ring in joined]


def _lattice(skeleton: _Skeleton, index: int, floor: Features, spacing: float) -> Matrix:
    """Points in squares, clear of the floor's lines and points."""
    points, held, _ = skeleton.of_floor(index)
    low, high = points.min(axis=0), points.max(axis=0)
    steps = [
        spacing * (np.arange(count) - (count - 1) / 2) for count in ((high - low) / spacing).round().astype(int) + 1
    ]
    lattice = np.stack(np.meshgrid(*steps), axis=-1).reshape(-1, 2) + (low + high) / 2
    lattice = lattice[containing(floor.plan.slabs, skeleton.in_plan(lattice)) >= 0]
    drawn = np.concatenate([shapely.linestrings(points[held]), shapely.points(points)])
    crowded = shapely.STRtree(shapely.points(lattice)).query(drawn, "dwithin", 0.47 * spacing)[1]
    return np.delete(lattice, crowded, axis=0)


def _nudged(points: Matrix) -> Matrix:
    return points + np.random.default_rng(0).uniform(-_NUDGE, _NUDGE, points.shape)


def _refined(
    skeleton: _Skeleton, floors: Sequence[Features], patches: Sequence[Sequence[shapely.Polygon]], longest: float
) -> list[Indices]:
    """Each floor's triangles, once no floor asks for another point."""
    finished: dict[int, tuple[int, Indices]] = {}  # with how many points it had then
    for turn in range(_MOST_ROUNDS):
        edges, parts = [], []
        for i, floor in enumerate(floors):
            if i in finished and finished[i][0] == len(skeleton.nodes[i]):
                continue
            points, held, rows = skeleton.of_floor(i)
            nudged = _nudged(points)
            triangles = triangulate(nudged, held)
            centres = skeleton.in_plan(points[triangles].mean(axis=1))
            inside = containing(floor.plan.slabs, centres) >= 0
            shaped = (containing(patches[i], centres[inside]) < 0) & (turn < _SHAPING_ROUNDS)
            more = additions(nudged, triangles[inside], held, shaped, longest)
            if not more.too_long:
                finished[i] = len(points), triangles[inside]
            skeleton.add_inner(i, more.points)
            edges.append(rows[more.line])
            parts.append(more.part)
        if not edges:
            return [finished[i][1] for i in range(len(floors))]
        skeleton.cut(np.concatenate(edges), np.concatenate(parts))
    raise ArithmeticError("the mesh of a floor does not settle")
