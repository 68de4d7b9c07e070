"""Make outlines and walls meet what they miss by a few millimetres, as they do in drawings. All is in plan, in m.

Vertices that nearly coincide become one. Then the edges are laid one at a time, each through the points near it that
can no longer move, and the other vertices near it are drawn onto it. A vertex on one line can still slide along it;
on two it is settled. What an outline still misses after that, it takes in as a corner.

A chain is the corners of an outline (closed) or the two ends of a wall (open). A path is a chain as point numbers.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import shapely
from scipy.spatial import KDTree

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.structure.geometry.plan.segments import cross, dot, left_of, norm, points_near_segments, spans_of, unit

_EXACT = 2e-10  # m: a smaller miss is round-off
_ON_LINE = 5 * _EXACT  # m: a vertex that has been drawn onto a line is no further from it than this
_REACH = 1.5  # tolerances that a vertex may move: a corner can miss both ways at once, by √2 in all
_PASSES = 4  # a choice: a move can bring two more things near each other, so each stage is repeated up to this often
_NEARLY_PARALLEL = 0.1  # a choice: the sine of an angle, about 6°


def join(
    fixed_points: Matrix, fixed_segments: Matrix, chains: Sequence[Matrix], closed: Sequence[bool], tolerance: float
) -> list[Matrix]:
    """Move the chains so that they meet exactly what they nearly meet, each other included.

    Args:
        fixed_points: [point, xy], m: nodes, which do not move.
        fixed_segments: [segment, end, xy], m: beams, which do not move.
        chains: each [vertex, xy], m.
        closed: for each chain, whether it is an outline. An open chain is a wall's axis and stays straight.
        tolerance: the largest gap that is closed, in m.

    Returns:
        The moved chains. An outline may have gained or lost corners.
    """
    beams = np.asarray(fixed_segments, dtype=float).reshape(-1, 2, 2)
    beams = beams[norm(spans_of(beams)) > _EXACT]
    nodes = np.asarray(fixed_points, dtype=float).reshape(-1, 2)
    fixed = np.concatenate([nodes, beams.reshape(-1, 2)])
    _, first_copies = np.unique(fixed, axis=0, return_index=True)
    fixed = fixed[np.sort(first_copies)]

    joined = [np.array(chain, dtype=float) for chain in chains]
    if not joined:
        return []
    for _ in range(_PASSES):
        before = joined
        points, paths = _snap_vertices(fixed, before, closed, tolerance)
        points = _align_edges(points, len(fixed), beams, paths, closed, tolerance)
        joined = [points[path] for path in paths]
        if all(map(np.array_equal, before, joined)):
            break
    return [points[path] for path in _insert_corners(points, paths, closed, tolerance)]


def _snap_vertices(
    fixed: Matrix, chains: Sequence[Matrix], closed: Sequence[bool], tolerance: float
) -> tuple[Matrix, list[Indices]]:
    """Move each vertex to the nearest earlier point within the tolerance. Return the points, fixed first, and paths.

    `points.merge_points` would not do here. It merges through chains of points, so it would merge fixed points, move
    a vertex by more than the tolerance, and let an outline touch itself.
    """
    points = np.concatenate([fixed, *chains])
    neighbours = KDTree(points).query_ball_point(points, tolerance, return_sorted=True)
    available = set(range(len(fixed)))
    on_a_path: set[int] = set()
    paths = []
    first_vertex = len(fixed)
    for chain, is_closed in zip(chains, closed, strict=True):
        vertices = range(first_vertex, first_vertex + len(chain))
        path: list[int] = []
        for vertex in vertices:
            barred = _barred_targets(path, is_closed, is_last=vertex == vertices[-1])
            near = [other for other in neighbours[vertex] if other in available and other not in barred]
            target = min(near, key=lambda other: norm(points[other] - points[vertex]), default=vertex)
            if target not in on_a_path and norm(points[target] - points[vertex]) <= _EXACT:
                points[target] = points[vertex]  # round-off alone does not change what was typed
            available.add(target)
            on_a_path.add(target)
            if target not in path:
                path.append(target)
        if is_closed and len(path) < 3:
            path = list(vertices)  # the outline would collapse, so it stays as it is
        paths.append(np.array(path))
        first_vertex += len(chain)
    in_use = np.unique(np.concatenate([np.arange(len(fixed)), *paths]))
    return points[in_use], [np.searchsorted(in_use, path) for path in paths]


def _barred_targets(path: list[int], is_closed: bool, is_last: bool) -> set[int]:
    """Return the points of a path so far that its next vertex must not move to.

    A wall keeps both ends. An outline may lose a tiny edge, but must not come to touch itself.
    """
    if not is_closed:
        return set(path)
    if is_last:
        return set(path[1:-1])
    return set(path[:-1])


@dataclass(frozen=True, eq=False)
class _Edge:
    """An edge of a path, with the points of others that are near it and nearer to it than to the path's other edges."""

    ends: Indices  # two points
    near: Indices  # in order along the edge
    distances: Vector  # m, of those from the edge
    is_wall: bool


def _edges_of_paths(
    points: Matrix, paths: Sequence[Indices], closed: Sequence[bool], tolerance: float
) -> list[list[_Edge]]:
    """Return the edges of each path. One search serves them all, so the time grows only with their number."""
    ends_of_path = []
    for path, is_closed in zip(paths, closed, strict=True):
        ends_of_path.append(np.column_stack([path, np.roll(path, -1)]) if is_closed else path[None])
    ends = np.concatenate(ends_of_path)
    path_of_edge = np.repeat(np.arange(len(paths)), [len(own) for own in ends_of_path])
    has_length = norm(spans_of(points[ends])) > 0
    own_corners = path_of_edge[:, None] * len(points) + ends  # one number for a path and a point
    ends = ends[has_length]
    path_of_edge = path_of_edge[has_length]
    segments = points[ends]
    pairs = points_near_segments(points, segments, tolerance)

    path_and_point = path_of_edge[pairs.segment] * len(points) + pairs.point
    by_distance = np.argsort(pairs.distance, kind="stable")
    _, first_of_point = np.unique(path_and_point[by_distance], return_index=True)
    is_nearest = np.zeros(len(by_distance), bool)
    is_nearest[by_distance[first_of_point]] = True
    lengths = norm(spans_of(segments))[pairs.segment]
    is_between_ends = (pairs.along > 0) & (pairs.along < lengths)
    counted = np.flatnonzero(is_nearest & is_between_ends & ~np.isin(path_and_point, own_corners))

    edges: list[list[_Edge]] = [[] for _ in paths]
    first_pair = np.searchsorted(pairs.segment[counted], np.arange(len(ends) + 1))
    for number, owner in enumerate(path_of_edge.tolist()):
        own = counted[first_pair[number] : first_pair[number + 1]]
        edge = _Edge(ends=ends[number], near=pairs.point[own], distances=pairs.distance[own], is_wall=not closed[owner])
        edges[owner].append(edge)
    return edges


@dataclass(frozen=True, eq=False)
class _Line:
    origin: Vector
    direction: Vector  # of unit length

    def offset(self, points: Matrix) -> Vector:
        """Return how far points are to the left of the line."""
        return cross(self.direction, points - self.origin)


def _line_through(start: Vector, end: Vector) -> _Line:
    return _Line(origin=start.copy(), direction=unit(end - start))


class _Vertices:
    """Where the vertices are, and how each may still move: freely, along one line, or not at all."""

    def __init__(self, points: Matrix, fixed_count: int, tolerance: float) -> None:
        self.original = points
        self.places = points.copy()
        self.reach = _REACH * tolerance
        self.settled = set(range(fixed_count))
        self.slides_along: dict[int, Vector] = {}  # by vertex, the direction of the line that it is on

    def place_on(self, vertex: int, line: _Line) -> Vector | None:
        """Return where the vertex would come onto the line, or None if it cannot."""
        offset = line.offset(self.places[vertex])
        if abs(offset) <= _EXACT:
            return self.places[vertex]
        movement = self.slides_along.get(vertex, left_of(line.direction))
        offset_per_metre = cross(line.direction, movement)
        if vertex in self.settled or abs(offset) > 2 * self.reach * abs(offset_per_metre):
            return None
        place = self.places[vertex] - offset / offset_per_metre * movement
        if norm(place - self.original[vertex]) > self.reach:
            return None
        return place

    def draw_onto(self, vertex: int, line: _Line) -> None:
        """Move the vertex onto the line if it can come there. On its second line it is settled."""
        place = self.place_on(vertex, line)
        if place is None:
            return
        self.places[vertex] = place
        first_direction = self.slides_along.setdefault(vertex, line.direction)
        if abs(cross(first_direction, line.direction)) > 1e-9:
            self.settled.add(vertex)

    def lay(self, edge: _Edge) -> None:
        """Choose the line that most of an edge's ends and neighbours can reach, and draw them onto it."""
        ends = edge.ends.tolist()
        vertices = [*ends, *edge.near.tolist()]
        best = _line_through(*self.places[edge.ends])
        fewest_missed = len(vertices) + 1
        pins = [vertex for vertex in vertices if vertex in self.settled]
        while True:
            for line in (best, *self._lines_through(pins, edge.ends)):
                missed = [vertex for vertex in vertices if self.place_on(vertex, line) is None]
                if len(missed) < fewest_missed and set(missed).isdisjoint(ends):
                    best = line
                    fewest_missed = len(missed)
            # Those that slide beside the edge cannot come to it, so it must go to them.
            stuck = [vertex for vertex in vertices if vertex not in pins and self._slides_beside(vertex, best)]
            if fewest_missed == 0 or not stuck:
                break
            pins += stuck
        for vertex in vertices:
            self.draw_onto(vertex, best)

    def _slides_beside(self, vertex: int, line: _Line) -> bool:
        if vertex not in self.slides_along:
            return False
        sine = abs(float(cross(self.slides_along[vertex], line.direction)))
        return sine < _NEARLY_PARALLEL or self.place_on(vertex, line) is None

    def _lines_through(self, pins: list[int], ends: Indices) -> list[_Line]:
        """Return lines for an edge to try: first the edge shifted to one pin, then turned to pass through two."""
        if not pins:
            return []
        places = self.places
        direction = unit(places[ends[1]] - places[ends[0]])
        in_order = sorted(pins, key=lambda pin: float(dot(places[pin], direction)))
        outermost = list(dict.fromkeys([*in_order[:2], *in_order[-2:]]))
        lines = [_Line(origin=places[pin].copy(), direction=direction) for pin in outermost]

        pairs = [(in_order[0], in_order[-1])]
        pairs += [(first, second) for first, second in product(outermost, outermost) if first < second]
        for first, second in pairs:
            if norm(places[second] - places[first]) > 0:
                lines.append(_line_through(places[first], places[second]))
        return lines


def _align_edges(
    points: Matrix, fixed_count: int, beams: Matrix, paths: Sequence[Indices], closed: Sequence[bool], tolerance: float
) -> Matrix:
    """Return the points, with the vertices drawn onto the beams and the edges near them. The fixed ones come first."""
    at_beams = points_near_segments(points, beams, tolerance)
    edges = _edges_that_meet_others(
        _edges_of_paths(points, paths, closed, tolerance), paths, fixed_count, at_beams.point
    )
    edges.sort(key=lambda edge: _priority(edge, points, fixed_count), reverse=True)
    for _ in range(_PASSES):
        vertices = _Vertices(points, fixed_count, tolerance)
        for pair in np.argsort(at_beams.distance, kind="stable"):
            vertex = int(at_beams.point[pair])
            if vertex >= fixed_count:
                vertices.draw_onto(vertex, _line_through(*beams[at_beams.segment[pair]]))
        for edge in edges:
            vertices.lay(edge)
        # A wall cannot take in a corner, so one that came too late to meet everything is given an earlier turn.
        late = [edge for edge in edges if edge.is_wall and not _meets_neighbours(vertices.places, edge)]
        if not late:
            break
        edges = list(dict.fromkeys([*late, *edges]))
    return vertices.places


def _edges_that_meet_others(
    edges_of_path: Sequence[list[_Edge]], paths: Sequence[Indices], fixed_count: int, at_beams: Indices
) -> list[_Edge]:
    """Return the edges of all paths but those that stand clear of everything, as most openings do."""
    near_edges = [edge.near for edges in edges_of_path for edge in edges]
    uses = np.bincount(np.concatenate([*paths, *near_edges, at_beams, np.arange(fixed_count)]))
    chosen = []
    for path, edges in zip(paths, edges_of_path, strict=True):
        if (uses[path] > 1).any() or any(len(edge.near) for edge in edges):
            chosen += edges
    return chosen


def _priority(edge: _Edge, points: Matrix, fixed_count: int) -> tuple[int, float]:
    """Rank an edge: those that fixed points hold go first, then long ones, as a short edge is a poor guide."""
    is_fixed = np.concatenate([edge.ends, edge.near]) < fixed_count
    start, end = points[edge.ends]
    return min(2, int(is_fixed.sum())), round(float(norm(end - start)), 6)


def _meets_neighbours(points: Matrix, edge: _Edge) -> bool:
    offsets = _line_through(*points[edge.ends]).offset(points[edge.near])
    return bool((np.abs(offsets) <= _ON_LINE).all())


def _insert_corners(
    points: Matrix, paths: Sequence[Indices], closed: Sequence[bool], tolerance: float
) -> list[Indices]:
    """Return the paths, with the points that an outline still misses put into it as corners."""
    paths = list(paths)
    outlines = np.flatnonzero(closed)
    if not len(outlines):
        return paths
    for _ in range(_PASSES):
        corners = np.concatenate([paths[outline] for outline in outlines])
        is_corner = np.isin(np.arange(len(points)), corners)
        edges = _edges_of_paths(points, [paths[outline] for outline in outlines], [True] * len(outlines), tolerance)
        for outline, own_edges in zip(outlines, edges, strict=True):
            path = []
            for edge in own_edges:
                path += [edge.ends[0], *_missed_points(points, edge, is_corner)]
            if path:
                paths[outline] = np.array(path)
        if sum(len(paths[outline]) for outline in outlines) == len(corners):
            break
    return paths


def _missed_points(points: Matrix, edge: _Edge, is_corner: Mask) -> list[int]:
    """Return the points that an edge must take in. `is_corner` [point] marks those of all the outlines."""
    if not len(edge.near):
        return []
    if (edge.distances > _ON_LINE).any():
        return edge.near.tolist()
    # Another outline's corner must be on the edge to the last bit, or the two would not unite into one polygon.
    shared = edge.near[is_corner[edge.near]]
    if shapely.intersects_xy(shapely.linestrings(points[edge.ends]), points[shared]).all():
        return []
    return shared.tolist()
