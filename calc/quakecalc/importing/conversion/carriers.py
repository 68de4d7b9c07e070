"""What a load that lies on no member can be given to: beams, the tops of walls, and nodes."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix, Vector

_SAMPLES = 12, 60  # across an area: the fewest and the most
_SPACING = 0.4  # m
_REACH = 0.05  # m: a beam this near to a slab is under it
_AT_ONCE = 500_000  # pairs of a point and a carrier


class LoadCarrier(NamedTuple):
    kind: str  # member, wall or node
    name: str
    ends: tuple[str, str]  # its nodes; a wall has none
    start: Sequence[float]
    end: Sequence[float]


Shares = tuple[Indices, Matrix]  # some carriers, and what each takes at its start and its end


class LoadCarriers:
    def __init__(self, found: Sequence[LoadCarrier]) -> None:
        self.all = found
        self.ends = np.array([(carrier.start, carrier.end) for carrier in found], float).reshape(-1, 2, 3)
        self._levels: dict[float, tuple[Indices, shapely.STRtree]] = {}
        self._known: dict[object, Matrix] = {}  # floors repeat

    def _at(self, z: float) -> tuple[Indices, shapely.STRtree]:
        if z not in self._levels:
            here = np.flatnonzero((np.abs(self.ends[:, :, 2] - z) < 1e-4).all(axis=1))
            shapes = shapely.make_valid(shapely.linestrings(self.ends[here, :, :2])) if len(here) else []
            self._levels[z] = here, shapely.STRtree(shapes)
        return self._levels[z]

    def of_points(self, points: Matrix, weights: Vector) -> Shares:
        """Each point's weight goes to the nearest carrier: one at its own level, if it has one."""
        near = self._at(float(points[0, 2]))[0] if np.ptp(points[:, 2]) < 1e-4 else np.zeros(0, int)
        if not len(near):
            low, high = self.ends.min(axis=1), self.ends.max(axis=1)
            gaps = np.maximum(np.maximum(low - points.max(axis=0), points.min(axis=0) - high), 0.0)
            near = np.argsort(np.linalg.norm(gaps, axis=1), kind="stable")[:200]
        return near, _nearest(points, weights, self.ends[near])

    def of_area(self, area: shapely.Geometry, z: float, span: float | None) -> Shares:
        """Of a unit load on a level area; `span` is the direction in which it spans, if it does so one way."""
        here, tree = self._at(z)
        under = here[np.sort(tree.query(area, "dwithin", _REACH))]
        if not len(under):
            points, weights = _samples(area, 0.0)
            return self.of_points(np.column_stack([points, np.full(len(points), z)]), weights)
        ends = self.ends[under, :, :2]
        key = area.wkb, span, ends.tobytes()
        if key not in self._known:
            points, weights = _samples(area, span or 0.0)
            self._known[key] = (
                _nearest(points, weights, ends) if span is None else _one_way(points, weights, ends, span)
            )
        return under, self._known[key]


def _turning(angle: float) -> Matrix:
    return np.array([[math.cos(angle), -math.sin(angle)], [math.sin(angle), math.cos(angle)]])


def _samples(area: shapely.Geometry, angle: float) -> tuple[Matrix, Vector]:
    """The centroids and sizes of the cells of a grid over the area."""
    turn = _turning(angle)
    turned = shapely.transform(area, lambda xy: xy @ turn)
    left, low, right, high = turned.bounds
    xs, ys = (
        np.linspace(a, b, int(np.clip((b - a) / _SPACING, *_SAMPLES)) + 1) for a, b in ((left, right), (low, high))
    )
    (x0, y0), (x1, y1) = (
        np.array(np.meshgrid(xs[part], ys[part])).reshape(2, -1) for part in (slice(-1), slice(1, None))
    )
    points, sizes = np.column_stack([x0 + x1, y0 + y1]) / 2, (x1 - x0) * (y1 - y0)
    if turned.area < 0.9999 * sizes.sum():
        turned, cells = shapely.make_valid(turned), shapely.box(x0, y0, x1, y1)
        shapely.prepare(turned)
        sizes *= shapely.intersects(turned, cells)
        edge = np.flatnonzero((sizes > 0) & ~shapely.covers(turned, cells))
        parts = shapely.intersection(cells[edge], turned)
        sizes[edge] = shapely.area(parts)
        points[edge[sizes[edge] > 0]] = shapely.get_coordinates(shapely.centroid(parts[sizes[edge] > 0]))
    return points[sizes > 0] @ turn.T, sizes[sizes > 0] * area.area / sizes.sum()


def _by_levers(loads: Matrix, along: Matrix) -> Matrix:
    return np.column_stack([(loads * (1 - along)).sum(axis=0), (loads * along).sum(axis=0)])


def _chunks(count: int, carriers: int) -> list[slice]:
    step = max(_AT_ONCE // max(carriers, 1), 1)
    return [slice(first, first + step) for first in range(0, count, step)]


def _nearest(points: Matrix, weights: Vector, ends: Matrix) -> Matrix:
    found, spans = np.zeros((len(ends), 2)), ends[:, 1] - ends[:, 0]
    for part in _chunks(len(points), len(ends)):
        arms = points[part, None] - ends[:, 0]
        along = ((arms * spans).sum(axis=2) / np.maximum((spans**2).sum(axis=1), 1e-12)).clip(0, 1)
        distances = np.linalg.norm(arms - along[:, :, None] * spans, axis=2)
        nearest = distances <= distances.min(axis=1, keepdims=True) + 1e-6
        found += _by_levers(nearest * (weights[part] / nearest.sum(axis=1))[:, None], along)
    return found


def _one_way(points: Matrix, weights: Vector, ends: Matrix, span: float) -> Matrix:
    """Each strip is simply supported by the next carrier to either side, or hangs from the one that it has."""
    found, (xy, turned) = np.zeros((len(ends), 2)), (points @ _turning(span), ends @ _turning(span))
    (x0, y0), (dx, dy) = turned[:, 0].T, (turned[:, 1] - turned[:, 0]).T
    crosses = np.abs(dy) > 0.02 * np.abs(dx) + 1e-9
    for part in _chunks(len(points), len(ends)):
        along = (xy[part, 1:] - y0) / np.where(crosses, dy, 1.0)
        ahead, met = x0 + along * dx - xy[part, :1], crosses & (along >= 0) & (along <= 1)
        sides = [np.where(met & side, np.abs(ahead), np.inf) for side in (ahead >= 0, ahead < 0)]
        gaps = [side.min(axis=1) for side in sides]
        pulls = [1 / np.maximum(gap, 1e-9) for gap in gaps]
        total = pulls[0] + pulls[1]
        for side, gap, pull in zip(sides, gaps, pulls, strict=True):
            first = np.isfinite(side) & (side <= gap[:, None] + 1e-6)
            each = weights[part] * pull / np.where(total > 0, total, 1.0) / np.maximum(first.sum(axis=1), 1)
            found += _by_levers(first * each[:, None], along)
        found += _nearest(points[part][total == 0], weights[part][total == 0], ends)
    return found
