"""Shares a load that lies on no member among the nearest *carriers*: members, the tops of walls, and nodes.

The load is divided into small point loads. Each goes to a carrier, and from there to that carrier's knots by the
lever rule (see `load_shapes.py`). For a two-way slab each point goes to the nearest carrier, which gives
the 45° rule. Lengths are in m.
"""

import math
from collections.abc import Sequence
from itertools import product
from typing import Literal, NamedTuple

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.importing.conversion.load_shapes import KNOTS
from quakecalc.importing.model import ImportedBar

SAME_HEIGHT = 1e-4  # m

# An area is divided into cells of about this size, but into no fewer and no more than these numbers each way.
_CELL_SIZE = 0.4  # m
_FEWEST_CELLS = 12
_MOST_CELLS = 60
# Unless the cells are very many, each gives its load at 3 × 3 points. These are measured in cells from its centre.
_POINTS_IN_CELL = np.array(list(product((-1 / 3, 0.0, 1 / 3), repeat=2)))
_MOST_REFINED_CELLS = 1600
# A line is divided in the same way.
_SEGMENT_LENGTH = 0.5  # m
_FEWEST_SEGMENTS = 8
_MOST_SEGMENTS = 200

_UNDER_SLAB = 0.05  # m: a carrier this near to a slab in plan is under it
_LEAST_SLOPE_TO_SPAN = 0.02  # a carrier at a smaller angle to a one-way slab's span, in rad, does not support it
_MOST_CANDIDATES = 200  # carriers that are tried for a load between the floors
_MOST_PAIRS = 500_000  # of a point and a carrier in one array, to limit the memory


class LoadCarrier(NamedTuple):
    """Something that a project can put a load on. A node is a carrier whose two ends are the same."""

    kind: Literal["member", "wall", "node"]
    name: str
    nodes: tuple[str, str]  # the names of the nodes at its ends; empty for a wall
    start: Sequence[float]  # x, y and z
    end: Sequence[float]
    starts_at: float | None = None  # the distance from a wall's start, if this is only a part of the wall's top

    @property
    def length(self) -> float:
        """Return the distance between its ends."""
        return math.dist(self.start, self.end)


class CarrierShares(NamedTuple):
    """The parts of a load that go to the knots of some carriers."""

    carriers: Indices  # into `LoadCarriers.all`
    at_knots: Matrix  # [carrier, knot]; in m² for an area, and else in the unit of the points' weights

    @property
    def at_ends(self) -> Matrix:
        """Return the reactions [carrier, 2] of simply supported spans."""
        return self.at_knots @ np.column_stack([1 - KNOTS, KNOTS])


class LoadCarriers:
    """All carriers of a structure."""

    def __init__(self, carriers: Sequence[LoadCarrier]) -> None:
        self.all = carriers
        ends = [(carrier.start, carrier.end) for carrier in carriers]
        self.ends = np.array(ends, float).reshape(-1, 2, 3)  # [carrier, start or end, xyz]
        self._by_height: dict[float, tuple[Indices, shapely.STRtree]] = {}
        self._shared_areas: dict[object, Matrix] = {}  # floors repeat, so most areas have been shared before

    def at_height(self, z: float) -> Indices:
        """Return the carriers that have both ends at a height."""
        return self._with_search_tree(z)[0]

    def share_points(self, points: Matrix, weights: Vector) -> CarrierShares:
        """Give each point's weight to the nearest carrier. If the points are level, carriers at that level come first.

        Args:
            points: [point, 3].
            weights: [point], in any unit.
        """
        candidates = np.zeros(0, int)
        if np.ptp(points[:, 2]) < SAME_HEIGHT:
            candidates = self.at_height(float(points[0, 2]))
        if len(candidates) == 0:
            candidates = self._nearest_in_space(points)
        return CarrierShares(candidates, _to_nearest(points, weights, self.ends[candidates]))

    def nearest_place(self, point: Vector) -> tuple[int, float]:
        """Return the first of the carriers nearest to a point, and where the point is as a fraction of its length."""
        shares = self.share_points(point[None], np.ones(1))
        nearest = int(shares.at_knots.sum(axis=1).argmax())
        position = np.average(KNOTS, weights=shares.at_knots[nearest])
        return int(shares.carriers[nearest]), round(float(position), 9)

    def share_area(self, outline: shapely.Geometry, z: float, span_angle: float | None) -> CarrierShares:
        """Return the tributary areas, in m², of the carriers under a horizontal area.

        Args:
            outline: The area in plan.
            z: Its height.
            span_angle: The direction in which it spans, in rad from x. None if it spans both ways.
        """
        at_height, tree = self._with_search_tree(z)
        under = at_height[np.sort(tree.query(outline, "dwithin", _UNDER_SLAB))]
        if len(under) == 0:
            centroids, areas = _divide_area(outline, 0.0)
            points = np.column_stack([centroids, np.full(len(centroids), z)])
            return self.share_points(points, areas)

        ends_xy = self.ends[under, :, :2]
        key = (outline.wkb, span_angle, ends_xy.tobytes())
        if key not in self._shared_areas:
            centroids, areas = _divide_area(outline, span_angle or 0.0)
            if span_angle is None:
                self._shared_areas[key] = _to_nearest(centroids, areas, ends_xy)
            else:
                self._shared_areas[key] = _along_span(centroids, areas, ends_xy, span_angle)
        return CarrierShares(under, self._shared_areas[key])

    def _with_search_tree(self, z: float) -> tuple[Indices, shapely.STRtree]:
        """Return the carriers at a height, and a search tree of their lines in plan."""
        if z not in self._by_height:
            end_is_there = np.abs(self.ends[:, :, 2] - z) < SAME_HEIGHT
            at_height = np.flatnonzero(end_is_there.all(axis=1))
            lines = []
            if len(at_height):
                # A node's line has no length. Making it valid turns it into a point.
                lines = shapely.make_valid(shapely.linestrings(self.ends[at_height, :, :2]))
            self._by_height[z] = (at_height, shapely.STRtree(lines))
        return self._by_height[z]

    def _nearest_in_space(self, points: Matrix) -> Indices:
        """Return the carriers whose bounding boxes are nearest to the bounding box of the points."""
        beyond_points = self.ends.min(axis=1) - points.max(axis=0)
        before_points = points.min(axis=0) - self.ends.max(axis=1)
        gaps = np.maximum(np.maximum(beyond_points, before_points), 0.0)  # [carrier, xyz]
        return np.argsort(np.linalg.norm(gaps, axis=1), kind="stable")[:_MOST_CANDIDATES]


def divide_line(bar: ImportedBar) -> tuple[Matrix, float]:
    """Divide a bar into equal segments. Return their middles, [segment, 3], and the length of one segment."""
    count = math.ceil(bar.length / _SEGMENT_LENGTH)
    count = min(max(count, _FEWEST_SEGMENTS), _MOST_SEGMENTS)
    start = np.array(bar.start.xyz)
    end = np.array(bar.end.xyz)
    fractions = (np.arange(count)[:, None] + 0.5) / count
    return start + fractions * (end - start), bar.length / count


def _rotation(angle: float) -> Matrix:
    """Return the matrix R for which `xy @ R` gives coordinates along and across the direction `angle`."""
    cos = math.cos(angle)
    sin = math.sin(angle)
    return np.array([[cos, -sin], [sin, cos]])


def _cell_edges(low: float, high: float) -> Vector:
    count = int(np.clip((high - low) / _CELL_SIZE, _FEWEST_CELLS, _MOST_CELLS))
    count += -count % (len(KNOTS) - 1)  # so that in a rectangular bay no cell lies across a knot
    return np.linspace(low, high, count + 1)


def _divide_area(outline: shapely.Geometry, angle: float) -> tuple[Matrix, Vector]:
    """Divide an outline by a grid that is turned by `angle`. Return points, [point, 2], and their areas."""
    rotation = _rotation(angle)
    turned = shapely.transform(outline, lambda xy: xy @ rotation)
    x_min, y_min, x_max, y_max = turned.bounds
    x_edges = _cell_edges(x_min, x_max)
    y_edges = _cell_edges(y_min, y_max)
    left, bottom = np.array(np.meshgrid(x_edges[:-1], y_edges[:-1])).reshape(2, -1)
    right, top = np.array(np.meshgrid(x_edges[1:], y_edges[1:])).reshape(2, -1)
    centroids = np.column_stack([left + right, bottom + top]) / 2
    areas = (right - left) * (top - bottom)

    if turned.area < 0.9999 * areas.sum():  # it is not a rectangle, so some cells are outside it or are cut by it
        turned = shapely.make_valid(turned)
        shapely.prepare(turned)
        cells = shapely.box(left, bottom, right, top)
        areas[~shapely.intersects(turned, cells)] = 0.0
        cut_cells = np.flatnonzero((areas > 0) & ~shapely.covers(turned, cells))
        parts_inside = shapely.intersection(cells[cut_cells], turned)
        areas[cut_cells] = shapely.area(parts_inside)
        has_area = areas[cut_cells] > 0
        centroids[cut_cells[has_area]] = shapely.get_coordinates(shapely.centroid(parts_inside[has_area]))

    inside = areas > 0
    centroids = centroids[inside]
    areas = areas[inside]
    if len(areas) <= _MOST_REFINED_CELLS:
        # A cell that is cut keeps its points nearer together.
        cell = np.array([x_edges[1] - x_edges[0], y_edges[1] - y_edges[0]])
        spreads = cell * (areas / cell.prod())[:, None]
        centroids = (centroids[:, None] + _POINTS_IN_CELL * spreads[:, None]).reshape(-1, 2)
        areas = np.repeat(areas, len(_POINTS_IN_CELL))
    return centroids @ rotation.T, areas * outline.area / areas.sum()


def _by_lever_rule(loads: Matrix, positions: Matrix) -> Matrix:
    """Return the forces at the knots of each carrier, [carrier, knot].

    Args:
        loads: [point, carrier]: what each point puts on each carrier.
        positions: [point, carrier]: where it does so, as a fraction of the carrier's length.
    """
    point, carrier = np.nonzero(loads)
    shares = (1 - np.abs(positions[point, carrier, None] - KNOTS) / KNOTS[1]).clip(min=0)  # [load, knot]
    at_knots = np.zeros((loads.shape[1], len(KNOTS)))
    np.add.at(at_knots, carrier, loads[point, carrier, None] * shares)
    return at_knots


def _batches(point_count: int, carrier_count: int) -> list[slice]:
    size = max(_MOST_PAIRS // max(carrier_count, 1), 1)
    return [slice(first, first + size) for first in range(0, point_count, size)]


def _to_nearest(points: Matrix, weights: Vector, ends: Matrix) -> Matrix:
    """Return the forces at the knots when each point goes to its nearest carrier, or equally to several.

    `points` is [point, axis] and `ends` is [carrier, 2, axis], both in plan or both in space.
    """
    at_knots = np.zeros((len(ends), len(KNOTS)))
    lines = ends[:, 1] - ends[:, 0]
    squared_lengths = np.maximum((lines**2).sum(axis=1), 1e-12)
    for batch in _batches(len(points), len(ends)):
        from_start = points[batch, None] - ends[:, 0]  # [point, carrier, axis]
        positions = ((from_start * lines).sum(axis=2) / squared_lengths).clip(0, 1)
        distances = np.linalg.norm(from_start - positions[:, :, None] * lines, axis=2)
        is_nearest = distances <= distances.min(axis=1, keepdims=True) + 1e-6
        weight_per_carrier = weights[batch] / is_nearest.sum(axis=1)
        at_knots += _by_lever_rule(np.where(is_nearest, weight_per_carrier[:, None], 0.0), positions)
    return at_knots


def _along_span(points: Matrix, weights: Vector, ends: Matrix, span_angle: float) -> Matrix:
    """Return the forces at the carriers' knots under a one-way slab. `points` and `ends` are in plan.

    Each point lies on a strip along the span. The strip is simply supported by the next carrier on each side. With a
    carrier on only one side it is a cantilever. With none, the point goes to the nearest carrier.
    """
    # From here on, x runs along the span and y across it.
    turned_points = points @ _rotation(span_angle)
    turned_ends = ends @ _rotation(span_angle)
    start_x, start_y = turned_ends[:, 0].T
    dx, dy = (turned_ends[:, 1] - turned_ends[:, 0]).T
    is_across_span = np.abs(dy) > _LEAST_SLOPE_TO_SPAN * np.abs(dx) + 1e-9

    at_knots = np.zeros((len(ends), len(KNOTS)))
    for batch in _batches(len(points), len(ends)):
        # Each of these three is [point, carrier]: where the point's strip meets the carrier's line.
        positions = (turned_points[batch, 1:] - start_y) / np.where(is_across_span, dy, 1.0)
        ahead = start_x + positions * dx - turned_points[batch, :1]
        meets = is_across_span & (positions >= 0) & (positions <= 1)
        distances_ahead = np.where(meets & (ahead >= 0), np.abs(ahead), np.inf)
        distances_behind = np.where(meets & (ahead < 0), np.abs(ahead), np.inf)

        # By the lever rule, each side takes a part in proportion to 1 / its distance. That is 0 with no carrier.
        closeness_ahead = 1 / np.maximum(distances_ahead.min(axis=1), 1e-9)
        closeness_behind = 1 / np.maximum(distances_behind.min(axis=1), 1e-9)
        total_closeness = closeness_ahead + closeness_behind
        is_unsupported = total_closeness == 0
        divisor = np.where(is_unsupported, 1.0, total_closeness)
        for distances, closeness in ((distances_ahead, closeness_ahead), (distances_behind, closeness_behind)):
            side_weights = weights[batch] * closeness / divisor
            at_knots += _by_lever_rule(_on_first_carriers(side_weights, distances), positions)
        at_knots += _to_nearest(points[batch][is_unsupported], weights[batch][is_unsupported], ends)
    return at_knots


def _on_first_carriers(weights: Vector, distances: Matrix) -> Matrix:
    """Return each point's weight on the carriers at its least finite distance, [point, carrier]."""
    is_first = np.isfinite(distances) & (distances <= distances.min(axis=1, keepdims=True) + 1e-6)
    weight_per_carrier = weights / np.maximum(is_first.sum(axis=1), 1)
    return np.where(is_first, weight_per_carrier[:, None], 0.0)
