"""A floor divided into strips that run in one direction, each with the two supports that carry it.

A place is given by u, along the span, and v, across it. The floor is first cut into bands of v within which no beam,
wall or edge starts, ends or crosses another. Within a band, the supports and edges bound trapezoids. Lengths are in m.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.structure.geometry.floors.tributary import TributaryAreas
from quakecalc.structure.geometry.plan.areas import closed_rings
from quakecalc.structure.geometry.plan.segments import SAME_PLACE, crossing_points
from quakecalc.structure.loads.back_spans import SHORTEST_LEVER, SHORTEST_LEVER_RATIO
from quakecalc.structure.loads.floor_zones import HAIRLINE, closed_bays, continuous_floor


@dataclass(frozen=True, eq=False)
class SpanStrip:
    """A trapezoid of floor between two supports, or between a support and a free edge."""

    v: tuple[float, float]  # of its two sides
    u: Matrix  # [near or far end, side]
    # The segments that it meets. A span has those at its ends, and an overhang those at the ends of its back-span. A
    # strip with fewer than two cannot be carried by the lever rule.
    supports: tuple[int, ...]

    @property
    def corners(self) -> Matrix:
        """Its corners in order, [corner, uv]."""
        return np.column_stack([self.u[[0, 1, 1, 0], [0, 0, 1, 1]], np.repeat(self.v, 2)])


@dataclass(frozen=True, eq=False)
class _BandLine:
    """A support or an edge of the floor, where it crosses one band."""

    number: int  # the segment, or a negative number for an edge
    u: Vector  # at the band's two sides


def span_strips(areas: TributaryAreas, to_uv: Matrix) -> list[SpanStrip]:
    """Divide a floor into strips. `to_uv` is the rotation that turns a row of x and y into one of u and v."""
    network = areas.network
    supports = network.points[network.pieces] @ to_uv
    crosses_span = np.ptp(supports[:, :, 1], axis=1) > HAIRLINE
    rings = [ring @ to_uv for ring in closed_rings(_spanned_floor(areas))]
    edges = np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
    lines = np.concatenate([supports[crosses_span], edges])
    numbers = np.concatenate([network.segment[crosses_span], -1 - np.arange(len(edges))])

    stations = np.sort(np.concatenate([lines[:, :, 1].ravel(), crossing_points(lines)[:, 1]]))
    stations = stations[np.diff(stations, prepend=-np.inf) > SAME_PLACE]
    strips: list[SpanStrip] = []
    latest: dict[tuple[int, ...], int] = {}  # by its ends and supports, the last such strip
    for band in pairwise(stations.tolist()):
        for run in _runs(_lines_across(lines, numbers, band)):
            for index, (near, far) in enumerate(pairwise(run)):
                strip = SpanStrip(v=band, u=np.array([near.u, far.u]), supports=_carrying_supports(run, index))
                key = (near.number, far.number, *strip.supports)
                if key in latest and strips[latest[key]].v[1] == band[0]:
                    strips[latest[key]] = _widened(strips[latest[key]], strip)
                else:
                    latest[key] = len(strips)
                    strips.append(strip)
    return strips


def _spanned_floor(areas: TributaryAreas) -> shapely.Geometry:
    """Return the floor with the openings filled in that a strip is carried round, as trimmers would carry it.

    A one-way slab needs no beams along its span. So an opening beside a beam counts too where there is no closed bay.
    """
    floor = continuous_floor(areas)
    bays = shapely.union_all(closed_bays(areas))
    holes = []
    for part in shapely.get_parts(floor):
        holes += [shapely.Polygon(ring) for ring in part.interiors]
    outside_bays = [hole for hole in holes if not bays.intersects(hole.point_on_surface())]
    return shapely.union_all([floor, *outside_bays])


def _lines_across(lines: Matrix, numbers: Indices, band: tuple[float, float]) -> list[_BandLine]:
    """Return those of the `lines` [line, end, uv] that cross a band, in the order of u."""
    u, v = lines.transpose(2, 0, 1)  # each [line, end]
    middle = np.mean(band)
    crossing = np.flatnonzero((v.min(axis=1) < middle) & (middle <= v.max(axis=1)))
    shares = ((np.array(band) - v[crossing, :1]) / np.diff(v[crossing])).clip(0, 1)
    at_sides = u[crossing, :1] + shares * np.diff(u[crossing])
    order = np.argsort(at_sides.sum(axis=1), kind="stable")
    return [_BandLine(number=int(numbers[crossing[index]]), u=at_sides[index]) for index in order]


def _runs(lines: list[_BandLine]) -> list[list[_BandLine]]:
    """Return each unbroken run of floor in a band: its first edge, its supports and its last edge."""
    edges = [index for index, line in enumerate(lines) if line.number < 0]
    return [lines[first : last + 1] for first, last in zip(edges[::2], edges[1::2], strict=True)]


def _carrying_supports(run: list[_BandLine], index: int) -> tuple[int, ...]:
    """Return the segments that carry the strip from the line at `index` in a run to the next one."""
    supports = run[1:-1]
    if not supports:
        return ()
    if index == 0:
        return _back_span(run[0], supports)
    if index == len(supports):
        return _back_span(run[-1], supports[::-1])
    return run[index].number, run[index + 1].number


def _back_span(edge: _BandLine, supports: list[_BandLine]) -> tuple[int, ...]:
    """Return an overhang's root, and the first support behind it that has a lever. `supports` start at the root."""
    root, *behind = supports
    reach = np.abs(edge.u - root.u).max()
    shortest = max(SHORTEST_LEVER, SHORTEST_LEVER_RATIO * reach) - HAIRLINE
    for support in behind:
        if np.abs(support.u - root.u).min() >= shortest:
            return root.number, support.number
    return (root.number,)


def _widened(strip: SpanStrip, beside: SpanStrip) -> SpanStrip:
    """Return a strip together with the one that continues it in the next band."""
    return replace(strip, v=(strip.v[0], beside.v[1]), u=np.column_stack([strip.u[:, 0], beside.u[:, 1]]))
