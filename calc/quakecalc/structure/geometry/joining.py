"""Coordinates as drawings give them: what misses by a few millimetres is made to meet.

Vertices that nearly coincide become one. Then the edges are laid one at a time, each through the points near it that
can no longer move, and the other vertices near it are drawn onto it. A vertex on one line can still slide along it;
on two it is settled. What an outline still misses after that, it takes in as a corner.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.structure.geometry.segments import beside, cross, dot, left_of, norm, unit

_EXACT = 2e-10  # m: a smaller miss is round-off
_REACH = 1.5  # tolerances that a vertex may move: a corner can miss both ways at once
_PASSES = 4


def join(
    fixed_points: Matrix, fixed_segments: Matrix, chains: Sequence[Matrix], closed: Sequence[bool], tolerance: float
) -> list[Matrix]:
    """The chains, moved so that nothing nearly meets. An open chain is a wall's axis and stays straight."""
    beams = np.asarray(fixed_segments, dtype=float).reshape(-1, 2, 2)
    beams = beams[norm(beams[:, 1] - beams[:, 0]) > _EXACT]
    fixed = np.concatenate([np.asarray(fixed_points, dtype=float).reshape(-1, 2), beams.reshape(-1, 2)])
    fixed = fixed[np.sort(np.unique(fixed, axis=0, return_index=True)[1])]
    joined = [np.array(chain, dtype=float) for chain in chains]
    if not joined:
        return []
    for _ in range(_PASSES):  # a move can bring two more things near each other
        points, paths = _merged(fixed, joined, closed, tolerance)
        points = _aligned(points, len(fixed), beams, paths, closed, tolerance)
        before, joined = joined, [points[path] for path in paths]
        if all(map(np.array_equal, before, joined)):
            break
    return [points[path] for path in _with_corners(points, paths, closed, tolerance)]


def _merged(
    fixed: Matrix, chains: Sequence[Matrix], closed: Sequence[bool], tolerance: float
) -> tuple[Matrix, list[Indices]]:
    """The fixed points followed by the vertices, and the chains as indices, with one index for each place."""
    points = np.concatenate([fixed, *chains])
    neighbours = KDTree(points).query_ball_point(points, tolerance, return_sorted=True)
    kept = set(range(len(fixed)))
    taken: set[int] = set()
    paths, start = [], len(fixed)
    for chain, ring in zip(chains, closed, strict=True):
        path: list[int] = []
        for vertex in range(start, start + len(chain)):
            # An outline may lose a tiny edge, but must not come to touch itself; a wall keeps both ends.
            barred = set(path[0 if vertex < start + len(chain) - 1 else 1 : -1] if ring else path)
            near = [other for other in neighbours[vertex] if other in kept and other not in barred]
            target = min(near, key=lambda other: norm(points[other] - points[vertex]), default=vertex)
            if target not in taken and norm(points[target] - points[vertex]) <= _EXACT:
                points[target] = points[vertex]
            kept.add(target)
            taken.add(target)
            if target not in path:
                path.append(target)
        paths.append(np.array(path if len(path) > 2 or not ring else range(start, start + len(chain))))
        start += len(chain)
    in_use = np.unique(np.concatenate([np.arange(len(fixed)), *paths]))
    return points[in_use], [np.searchsorted(in_use, path) for path in paths]


def _edges_and_neighbours(
    points: Matrix, path: Indices, ring: bool, tolerance: float
) -> list[tuple[Indices, Indices, Vector]]:
    """Per edge: its ends, the foreign points that are near it and nearer than to the other edges, and how near."""
    ends = np.column_stack([path, np.roll(path, -1)]) if ring else path[None]
    ends = ends[norm(points[ends[:, 1]] - points[ends[:, 0]]) > 0]
    edge, point, along, away = beside(points, points[ends], tolerance)
    by_distance = np.argsort(away, kind="stable")
    nearest = np.sort(by_distance[np.unique(point[by_distance], return_index=True)[1]])
    length = norm(points[ends[edge, 1]] - points[ends[edge, 0]])
    nearest = nearest[(~np.isin(point, path) & (along > 0) & (along < length))[nearest]]
    edge, point, away = edge[nearest], point[nearest], away[nearest]
    return [(pair, point[edge == i], away[edge == i]) for i, pair in enumerate(ends)]


@dataclass(frozen=True, eq=False)
class _Line:
    origin: Vector
    direction: Vector

    def offset(self, points: Matrix) -> Vector:
        return cross(self.direction, points - self.origin)


class _Vertices:
    """Where the vertices are, and what freedom each has left."""

    def __init__(self, points: Matrix, fixed: int, tolerance: float) -> None:
        self.given, self.at, self.reach = points, points.copy(), _REACH * tolerance
        self.settled = set(range(fixed))
        self.slides: dict[int, Vector] = {}

    def place_on(self, vertex: int, line: _Line) -> Vector | None:
        """Where the vertex would come onto the line, if it can."""
        offset = line.offset(self.at[vertex])
        if abs(offset) <= _EXACT:
            return self.at[vertex]
        way = self.slides.get(vertex, left_of(line.direction))
        rate = cross(line.direction, way)
        if vertex in self.settled or abs(offset) > 2 * self.reach * abs(rate):
            return None
        place = self.at[vertex] - offset / rate * way
        return place if norm(place - self.given[vertex]) <= self.reach else None

    def draw_onto(self, vertex: int, line: _Line) -> None:
        place = self.place_on(vertex, line)
        if place is not None:
            self.at[vertex] = place
            if abs(cross(self.slides.setdefault(vertex, line.direction), line.direction)) > 1e-9:
                self.settled.add(vertex)

    def lay(self, ends: Indices, near: Indices) -> None:
        """Choose the edge's line, and draw its ends and its neighbours onto it."""
        vertices = [*ends.tolist(), *near.tolist()]
        start, end = self.at[ends]
        best = _Line(start.copy(), unit(end - start))
        fewest, pins = len(vertices) + 1, [vertex for vertex in vertices if vertex in self.settled]
        while True:
            for line in (best, *self._lines_through(pins, ends)):
                missed = [vertex for vertex in vertices if self.place_on(vertex, line) is None]
                if len(missed) < fewest and not set(missed) & set(vertices[:2]):
                    best, fewest = line, len(missed)
            # Those that slide beside the edge cannot come to it, so it must go to them.
            stuck = [vertex for vertex in vertices if vertex not in pins and self._runs_beside(vertex, best)]
            if not fewest or not stuck:
                break
            pins += stuck
        for vertex in vertices:
            self.draw_onto(vertex, best)

    def _runs_beside(self, vertex: int, line: _Line) -> bool:
        return vertex in self.slides and (
            abs(float(cross(self.slides[vertex], line.direction))) < 0.1 or self.place_on(vertex, line) is None
        )

    def _lines_through(self, pins: list[int], ends: Indices) -> list[_Line]:
        """Lines for an edge to try, those that disturb it least first."""
        if not pins:
            return []
        direction = unit(self.at[ends[1]] - self.at[ends[0]])
        row = sorted(pins, key=lambda pin: float(dot(self.at[pin], direction)))
        outer = list(dict.fromkeys([*row[:2], *row[-2:]]))
        pairs = [(row[0], row[-1]), *((a, b) for a in outer for b in outer if a < b)]
        shifted = [_Line(self.at[pin].copy(), direction) for pin in outer]
        spans = [(self.at[a].copy(), self.at[b] - self.at[a]) for a, b in pairs]
        return shifted + [_Line(origin, unit(span)) for origin, span in spans if norm(span) > 0]


def _aligned(
    points: Matrix, fixed: int, beams: Matrix, paths: Sequence[Indices], closed: Sequence[bool], tolerance: float
) -> Matrix:
    edges = [
        (ends, near, ring)
        for path, ring in zip(paths, closed, strict=True)
        for ends, near, _ in _edges_and_neighbours(points, path, ring, tolerance)
    ]
    # Edges that the frame holds go first, then long before short: a short edge is a poor guide to a long one.
    held = [min(2, int((np.concatenate([ends, near]) < fixed).sum())) for ends, near, _ in edges]
    lengths = [round(float(norm(points[ends[1]] - points[ends[0]])), 6) for ends, _, _ in edges]
    order = sorted(range(len(edges)), key=lambda i: (-held[i], -lengths[i]))
    beam, on_beam, _, away = beside(points, beams, tolerance)
    for _ in range(_PASSES):
        vertices = _Vertices(points, fixed, tolerance)
        for i in np.argsort(away, kind="stable"):
            if on_beam[i] >= fixed:
                start, end = beams[beam[i]]
                vertices.draw_onto(int(on_beam[i]), _Line(start, unit(end - start)))
        for i in order:
            vertices.lay(*edges[i][:2])
        # A wall cannot take in a corner, so one that came too late to meet everything is given an earlier turn.
        late = [i for i in order if not edges[i][2] and not _straight(vertices.at, *edges[i][:2])]
        if not late:
            break
        order = late + [i for i in order if i not in late]
    return vertices.at


def _straight(points: Matrix, ends: Indices, near: Indices) -> bool:
    start, end = points[ends]
    return bool((np.abs(cross(unit(end - start), points[near] - start)) <= 5 * _EXACT).all())


def _with_corners(points: Matrix, paths: Sequence[Indices], closed: Sequence[bool], tolerance: float) -> list[Indices]:
    """The outlines with the points that they still miss put in.

    Another outline's corner must be on an edge to the last bit, or the two would not unite into one polygon.
    """
    paths = list(paths)
    rings = np.flatnonzero(closed)
    for _ in range(_PASSES if len(rings) else 0):
        corners = np.concatenate([paths[i] for i in rings])
        for i in rings:
            path = []
            for ends, near, away in _edges_and_neighbours(points, paths[i], True, tolerance):
                path.append(ends[0])
                shared = near[np.isin(near, corners)]
                if (away > 5 * _EXACT).any():
                    path.extend(near)
                elif not shapely.intersects_xy(shapely.linestrings(points[ends]), points[shared]).all():
                    path.extend(shared)
            paths[i] = np.array(path or paths[i])
        if sum(len(paths[i]) for i in rings) == len(corners):
            break
    return paths
