"""What each support takes of a unit load on a one-way slab, by the lever rule.

A load W at the distance a from one support of a span L gives W a / L to the other support, and the rest to the first.
The same rule holds on an overhang, where a is negative and the far support is lifted. A strip that does not meet two
supports, such as one along a side overhang, is left to the nearest support. A place is given by u, along the span, and
v, across it. Lengths are in m.
"""

import math
from collections.abc import Callable
from functools import partial
from itertools import pairwise

import numpy as np
import shapely

from quakecalc.arrays import Matrix, Vector
from quakecalc.structure.geometry.floors.tributary import OVERLAY_GRID, clipped, polygons_in
from quakecalc.structure.geometry.frame import SAME_POINT
from quakecalc.structure.geometry.plan.areas import closed_rings
from quakecalc.structure.geometry.plan.segments import cross
from quakecalc.structure.loads.floor_zones import HAIRLINE, SlabBearing
from quakecalc.structure.loads.local_loads import TWO_GAUSS_POINTS
from quakecalc.structure.loads.one_way_strips import span_strips
from quakecalc.structure.loads.plan_regions import LoadedPiece, PlanRegions
from quakecalc.structure.loads.slab_shares import FloorLoadPath, LineShare, SlabShares, line_through

# m. Between supports that are not parallel, a reaction is curved. It is followed by straight pieces this long.
CURVE_STEP = 0.25
# m. A narrower part without two supports, as beside a door, spans sideways. A wider one is a bay typed the wrong way.
WIDEST_UNSPANNED = 2.0
_ROUND_OFF = 1e-9

# From places across the span, [place] in m, to the load per metre of v there and its moment about u = 0, [2, place].
LoadProfile = Callable[[Vector], Matrix]


class OneWayPath:
    """How loads on one floor reach its supports if they span in the direction `angle`, in rad from x."""

    def __init__(self, nearest: FloorLoadPath, angle: float) -> None:
        self._nearest = nearest
        cos, sin = np.round([math.cos(angle), math.sin(angle)], 15)
        self._to_uv = np.array([[cos, -sin], [sin, cos]])
        self._segments = nearest.areas.segments @ self._to_uv  # [segment, start or end, uv]
        self._strips = span_strips(nearest.areas, self._to_uv)
        self._shapes = shapely.polygons([strip.corners @ self._to_uv.T for strip in self._strips])
        self._regions = PlanRegions(self._shapes)
        self._support_counts = np.array([len(strip.supports) for strip in self._strips])

    def place_without_span(self, slab: shapely.Geometry) -> Vector | None:
        """Return a point, xy, at which a slab has nothing to span to. Return None if the slab can span."""
        meets_supports = shapely.area(clipped(self._shapes[self._support_counts > 0], slab)).sum()
        unspanned = slab
        if meets_supports > HAIRLINE * slab.length:
            unspanned = shapely.difference(self._unspanned(slab), self._nearest.overhangs, grid_size=OVERLAY_GRID)
        if unspanned.area < slab.area / 2:
            unspanned = unspanned.buffer(HAIRLINE).buffer(-WIDEST_UNSPANNED / 2 - 2 * HAIRLINE)
        if unspanned.is_empty:
            return None
        return shapely.get_coordinates(unspanned.point_on_surface())[0]

    def shares(self, shape: shapely.Geometry) -> SlabShares:
        """Return the loads on the supports from a unit load on a point, a straight line or an area."""
        shares = SlabShares()
        if not shape.area:
            for piece in self._regions.pieces(shape):
                self._add_piece(shares, piece)
            return shares

        spanning = np.flatnonzero(self._support_counts == 2)
        polygons, sources = polygons_in(clipped(self._shapes[spanning], shape))
        for polygon, strip in zip(polygons, spanning[sources].tolist(), strict=True):
            self._add_polygon(shares, self._strips[strip].supports, polygon)
        unspanned = self._unspanned(shape)
        if unspanned.area > _ROUND_OFF * shape.area:
            shares.extend(self._nearest.shares(unspanned))
        return shares

    def _unspanned(self, area: shapely.Geometry) -> shapely.Geometry:
        """Return the part of an area whose strips do not meet two supports."""
        polygons, _ = polygons_in(clipped(self._shapes[self._support_counts < 2], area))
        united, _ = polygons_in(np.array([shapely.union_all(polygons, grid_size=OVERLAY_GRID)]))
        return shapely.MultiPolygon(list(united))

    def _add_polygon(self, shares: SlabShares, supports: tuple[int, ...], polygon: shapely.Geometry) -> None:
        rings = [ring @ self._to_uv for ring in closed_rings(polygon)]
        edges = np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
        if cross(edges[:, 0], edges[:, 1]).sum() < 0:  # GEOS can mistake the sense of a sliver with a spike
            edges = edges[:, ::-1]
        stations = np.sort(edges[:, 0, 1])
        stations = stations[np.diff(stations, prepend=-np.inf) > _ROUND_OFF]
        for band in pairwise(stations.tolist()):
            self._add_band(shares, supports, band, partial(_chords, edges))

    def _add_piece(self, shares: SlabShares, piece: LoadedPiece) -> None:
        """Add a point, or a piece of a line within one strip or on the border of several."""
        ends = shapely.points(piece.ends)
        spanning = [
            self._strips[region].supports
            for region in piece.regions
            if self._support_counts[region] == 2 and shapely.dwithin(self._shapes[region], ends, SAME_POINT).all()
        ]
        if not spanning:
            shares.extend(self._nearest.shares(piece.shape))
            return
        load = piece.extent / len(spanning)
        uv = piece.ends @ self._to_uv
        low, high = np.sort(uv[:, 1]).tolist()
        for supports in spanning:
            if high - low > HAIRLINE:
                self._add_band(shares, supports, (low, high), partial(_along_line, uv, load))
                continue
            u, v = uv.mean(axis=0)
            reactions = self._reactions(supports, np.array([v]), np.array([[load], [load * u]]))
            for segment, (reaction,) in zip(supports, reactions.tolist(), strict=True):
                shares.add_force(self._bearing(segment, v), reaction)

    def _add_band(
        self, shares: SlabShares, supports: tuple[int, ...], band: tuple[float, float], profile: LoadProfile
    ) -> None:
        """Add the reactions to the load between two values of v, as linear loads with the same force and moment."""
        low, high = band
        quarter_points = np.linspace(low, high, 5)[1:-1]
        reactions = self._reactions(supports, quarter_points, profile(quarter_points))
        is_curved = np.abs(np.diff(reactions, 2)).max() > _ROUND_OFF * np.abs(reactions).max()
        count = math.ceil((high - low) / CURVE_STEP) if is_curved else 1
        for step in pairwise(np.linspace(low, high, count + 1).tolist()):
            width = step[1] - step[0]
            places = step[0] + width * TWO_GAUSS_POINTS
            forces = self._reactions(supports, places, profile(places)) * width / 2
            for segment, on_segment in zip(supports, forces, strict=True):
                self._add_line(shares, segment, step, on_segment)

    def _add_line(self, shares: SlabShares, segment: int, band: tuple[float, float], forces: Vector) -> None:
        """Add the linear load on a segment that equals two forces at the Gauss points of a band."""
        distances = np.array([self._bearing(segment, v).at for v in band])
        order = distances.argsort()
        start, end = distances[order].tolist()
        if end - start < _ROUND_OFF:
            shares.add_force(self._bearing(segment, band[0]), float(forces.sum()))
        else:
            shares.lines.append(line_through(LineShare(segment, start, end, first=0.0, last=0.0), forces[order]))

    def _reactions(self, supports: tuple[int, ...], v: Vector, loads: Matrix) -> Matrix:
        """Return the two reactions [support, place] by the lever rule. `loads` is what a `LoadProfile` returns."""
        first, second = (_u_on_line(self._segments[segment], v) for segment in supports)
        force, moment = loads
        span = second - first
        on_second = np.divide(moment - force * first, span, out=force / 2, where=np.abs(span) > _ROUND_OFF)
        return np.array([force - on_second, on_second])

    def _bearing(self, segment: int, v: float) -> SlabBearing:
        """Return the point at which the strip at v meets a segment."""
        start_v, end_v = self._segments[segment, :, 1]
        share = float(np.clip((v - start_v) / (end_v - start_v), 0, 1))
        start, end = self._nearest.areas.segments[segment]
        return SlabBearing(point=start + share * (end - start), segment=segment, at=share * math.dist(start, end))


def _u_on_line(line: Matrix, v: Vector) -> Vector:
    """Return u at each v on the line through two points, [point, uv]."""
    run_u, run_v = line[1] - line[0]
    return line[0, 0] + (v - line[0, 1]) * run_u / run_v


def _along_line(ends: Matrix, load: float, v: Vector) -> Matrix:
    """The `LoadProfile` of a load that is spread evenly between two points, [point, uv]."""
    per_metre = np.full(len(v), load / np.ptp(ends[:, 1]))
    return np.array([per_metre, per_metre * _u_on_line(ends, v)])


def _chords(edges: Matrix, v: Vector) -> Matrix:
    """The `LoadProfile` of a unit load on a polygon, from its edges [edge, end, uv] with the area on their left."""
    profile = np.zeros((2, len(v)))
    for edge in edges:
        start_v, end_v = edge[:, 1]
        crosses = (start_v <= v) != (end_v <= v)
        if crosses.any():
            u = _u_on_line(edge, v[crosses])
            # An edge that rises in v ends a chord, and one that falls starts it.
            profile[:, crosses] += np.sign(end_v - start_v) * np.array([u, u**2 / 2])
    return profile
