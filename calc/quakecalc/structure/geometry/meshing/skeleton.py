"""The points and constrained edges from which a group of floors is triangulated. Lengths are in m.

A constrained edge lies on a wall, a beam, an outline or a column's section, and must be an edge of the triangles.
Floors share the edges on a wall, so a point that one floor adds there appears on all of them.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.structure.geometry.meshing.features import EdgeLimits, FloorFeatures, containing, division_counts
from quakecalc.structure.geometry.meshing.plans import ONE_POINT
from quakecalc.structure.geometry.meshing.triangles import edge_keys
from quakecalc.structure.geometry.plan.points import merge_points
from quakecalc.structure.geometry.plan.segments import norm, points_near_segments, spans_of

# For cutting an edge opposite a corner. Choices; see the package's docstring.
_CUTTING_PASSES = 3  # a cut is a new corner, which may face another edge
_END_CLEARANCE = 1.43  # the least distance from the cut to the edge's ends, over its distance from the corner
_LEAST_END_CLEARANCE = 1e-3  # m

_SORTING_STEP = 1.37e-5  # m: far above round-off, and no round figure, so that no drawn point is on the edge of a step
_LATTICE_CLEARANCE = 0.47  # spacings, also a choice: a lattice point nearer to a line or a point is left out


class FloorSkeleton(NamedTuple):
    """One floor's part of a `MeshSkeleton`."""

    points: Matrix  # [point, 2], in the plan's own axes
    edges: Indices  # [edge, 2]: the constrained edges, between those points
    edge_numbers: Indices  # [edge]: its number in the whole skeleton


class MeshSkeleton:
    """The floors' points and constrained edges, in the plan's own axes. It grows as the mesh is refined."""

    def __init__(self, floors: Sequence[FloorFeatures], basis: Matrix, limits: EdgeLimits) -> None:
        self.origin = floors[0].points[0]
        self.basis = basis
        places, place_of = merge_points(np.concatenate([floor.points for floor in floors]), ONE_POINT)
        self.points = (places - self.origin) @ basis.T
        floor_ends = np.cumsum([len(floor.points) for floor in floors])
        self.nodes = np.split(place_of, floor_ends[:-1])  # per floor, the numbers of its points

        pieces = np.concatenate([nodes[floor.pieces] for nodes, floor in zip(self.nodes, floors, strict=True)])
        floor_of_piece = np.repeat(np.arange(len(floors)), [len(floor.pieces) for floor in floors])
        is_wall = np.concatenate([floor.is_wall for floor in floors])
        # Equal pieces of wall are one edge for all floors; any other piece belongs to its floor alone.
        keys = np.column_stack([edge_keys(pieces), np.where(is_wall, -1, floor_of_piece)])
        _, first_piece, edge_of_piece = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        self.edges = pieces[first_piece]
        self.is_wall = is_wall[first_piece]
        self.on_floor = np.zeros((len(self.edges), len(floors)), dtype=bool)
        self.on_floor[edge_of_piece, floor_of_piece] = True

        # Per edge, the longest side of an element on it.
        self.longest = np.where(self.is_wall, limits.along_walls(places[self.edges]), limits.size)

    def in_plan(self, points: Matrix) -> Matrix:
        """Return the building's x and y of points in the plan's own axes."""
        return self.origin + points @ self.basis

    def of_floor(self, floor: int) -> FloorSkeleton:
        """Return one floor's points and edges, with the points numbered from 0."""
        nodes = self.nodes[floor]
        edge_numbers = np.flatnonzero(self.on_floor[:, floor])
        number_on_floor = np.zeros(len(self.points), dtype=np.int64)
        number_on_floor[nodes] = np.arange(len(nodes))
        edges = number_on_floor[self.edges[edge_numbers]]
        return FloorSkeleton(points=self.points[nodes], edges=edges, edge_numbers=edge_numbers)

    def sort_points(self, floor: int) -> None:
        """Number one floor's points by their places, so that ties are settled alike however the plan was typed."""
        places = (self.points[self.nodes[floor]] / _SORTING_STEP).round()
        self.nodes[floor] = self.nodes[floor][np.lexsort(places.T)]

    def add_inner_points(self, floor: int, points: Matrix) -> None:
        """Give one floor points that are on no constrained edge."""
        self.nodes[floor] = np.concatenate([self.nodes[floor], self._append(points)])

    def add_lattice(self, floor: int, slabs: Sequence[shapely.Polygon], spacing: float) -> None:
        """Give one floor a square lattice of points within its slabs, clear of its lines and points."""
        points = self.of_floor(floor).points
        low = points.min(axis=0)
        high = points.max(axis=0)
        counts = ((high - low) / spacing).round().astype(int) + 1
        offsets = [spacing * (np.arange(count) - (count - 1) / 2) for count in counts]
        lattice = np.stack(np.meshgrid(*offsets), axis=-1).reshape(-1, 2) + (low + high) / 2
        self.add_where_clear(floor, slabs, lattice, _LATTICE_CLEARANCE * spacing)

    def add_where_clear(self, floor: int, slabs: Sequence[shapely.Polygon], wanted: Matrix, clearance: float) -> None:
        """Give one floor those `wanted` points that are within its slabs, and clear of its lines and points."""
        points, constrained, _ = self.of_floor(floor)
        wanted = wanted[containing(slabs, self.in_plan(wanted)) >= 0]
        obstacles = np.concatenate([shapely.linestrings(points[constrained]), shapely.points(points)])
        _, too_near = shapely.STRtree(shapely.points(wanted)).query(obstacles, "dwithin", clearance)
        self.add_inner_points(floor, np.delete(wanted, too_near, axis=0))

    def cut(self, edges: Indices, fractions: Vector) -> None:
        """Cut edges at these fractions of their lengths. An edge that is listed twice is cut as first listed."""
        edges, first = np.unique(edges, return_index=True)
        start = self.points[self.edges[edges, 0]]
        end = self.points[self.edges[edges, 1]]
        new_points = self._append(start + fractions[first, None] * (end - start))
        for floor, nodes in enumerate(self.nodes):
            self.nodes[floor] = np.concatenate([nodes, new_points[self.on_floor[edges, floor]]])

        second_parts = np.column_stack([new_points, self.edges[edges, 1]])
        self.edges = np.concatenate([self.edges, second_parts])
        self.edges[edges, 1] = new_points
        self.on_floor = np.concatenate([self.on_floor, self.on_floor[edges]])
        self.is_wall = np.concatenate([self.is_wall, self.is_wall[edges]])
        self.longest = np.concatenate([self.longest, self.longest[edges]])

    def cut_opposite_corners(self, within: float) -> None:
        """Cut edges opposite the corners beside them, so that both sides of a narrow strip are divided alike."""
        for _ in range(_CUTTING_PASSES):
            for floor in range(len(self.nodes)):
                edge_numbers = np.flatnonzero(self.on_floor[:, floor])
                segments = self.points[self.edges[edge_numbers]]
                near = points_near_segments(self.points[self.nodes[floor]], segments, within)
                length = norm(spans_of(segments[near.segment]))
                to_nearer_end = np.minimum(near.along, length - near.along)
                has_room = to_nearer_end > np.maximum(_END_CLEARANCE * near.distance, _LEAST_END_CLEARANCE)
                fractions = near.along / length
                self.cut(edge_numbers[near.segment[has_room]], fractions[has_room])

    def divide_long_edges(self, elements_per_edge: int) -> None:
        """Divide every edge into equal parts, each short enough for that many elements."""
        while True:
            lengths = norm(spans_of(self.points[self.edges]))
            counts = division_counts(lengths, elements_per_edge * self.longest)
            too_long = np.flatnonzero(counts > 1)
            if not len(too_long):
                return
            parts_before_cut = counts[too_long] // 2
            self.cut(too_long, parts_before_cut / counts[too_long])

    def _append(self, points: Matrix) -> Indices:
        """Add points, and return their numbers."""
        first = len(self.points)
        self.points = np.concatenate([self.points, points])
        return np.arange(first, len(self.points))
