"""What each support takes of a unit load on a slab that does not bend, with the load's resultant kept in its place.

Each point's load first goes to the nearest support. That moves it, and so leaves a moment over: the load times the
distance moved. In a full bay under an even load these moments cancel, and the 45° rule stands as it is. Otherwise:

1. An overhang's moment goes into its back-span, as a couple of vertical forces.
2. What is left over in a panel tilts the loads on that panel's own supports, linearly in x and y.
3. What no couple can carry stays a moment on the support: torsion of a beam, bending of a wall or a column.

All is per unit area load. So a force is an area in m², a line load a width in m, and a moment a first moment of area
in m³, as the vector [Σ A x, Σ A y]. For a load on a line or a point, its length or 1 takes the place of the area.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.structure.geometry.floors.tributary import OVERLAY_GRID, Tributary, TributaryAreas, clipped
from quakecalc.structure.geometry.plan.segments import norm, unit
from quakecalc.structure.loads.back_spans import BackSpans, back_spans, shortest_lever
from quakecalc.structure.loads.floor_zones import HAIRLINE, Overhang, SlabBearing, continuous_floor, floor_zones
from quakecalc.structure.loads.local_loads import TWO_GAUSS_POINTS
from quakecalc.structure.loads.plan_regions import LoadedPiece, PlanRegions

NEGLIGIBLE_ARM = 1e-7  # m: a moment below the area times this is round-off
# Supports whose radius of gyration is below this share of the panel's width are taken as one line. A full bay has 0.35.
NARROWEST_SUPPORTS = 0.05
FLATTEST_LEVER = np.sin(np.radians(15))  # supports within this angle of a line through the root have no lever about it
MOST_UNEXPLAINED = 5e-3  # of the floor's area times its size: more than the chords of curved cells can explain


@dataclass(frozen=True)
class LineShare:
    """A tributary width that varies linearly along a part of a segment. It is negative where the slab lifts."""

    segment: int
    start: float  # m from the segment's start
    end: float
    first: float  # the width at the start, m
    last: float


@dataclass(eq=False)
class SlabShares:
    """The loads on the supports, per unit area load."""

    lines: list[LineShare] = field(default_factory=list)
    forces: list[tuple[SlabBearing, float]] = field(default_factory=list)  # m² at a point
    moments: list[tuple[SlabBearing, Vector]] = field(default_factory=list)  # m³ that no vertical forces carry

    def add_force(self, bearing: SlabBearing, area: float) -> None:
        """Add a force, spread evenly over the bearing if that has a length."""
        if bearing.length < HAIRLINE:
            self.forces.append((bearing, area))
            return
        width = area / bearing.length
        half = bearing.length / 2
        self.lines.append(LineShare(bearing.segment, bearing.at - half, bearing.at + half, width, width))

    def extend(self, other: "SlabShares") -> None:
        """Add the loads of another record."""
        self.lines += other.lines
        self.forces += other.forces
        self.moments += other.moments


@dataclass(frozen=True, eq=False)
class _PointShares:
    """Tributary areas as forces at points with the same resultant: two for each line, and then the others."""

    lines: list[LineShare]
    bearings: list[SlabBearing]
    points: Matrix  # [point, xy]
    areas: Vector


class FloorLoadPath:
    """How loads on one floor reach its supports."""

    def __init__(self, areas: TributaryAreas) -> None:
        self.areas = areas
        self._continuous = continuous_floor(areas)
        self._zones = floor_zones(areas, self._continuous)
        self._shapes = np.array([zone.shape for zone in self._zones])
        self._cells = np.array([zone.cell for zone in self._zones])
        self._panels = np.array([zone.panel for zone in self._zones])

    @cached_property
    def _back_spans(self) -> BackSpans:
        return back_spans(self.areas, self._continuous)

    @cached_property
    def _regions(self) -> PlanRegions:
        return PlanRegions(self._shapes)

    @cached_property
    def overhangs(self) -> shapely.Geometry:
        """The parts of the floor that cantilever from their nearest support."""
        return shapely.union_all([zone.shape for zone in self._zones if zone.overhang], grid_size=OVERLAY_GRID)

    def shares(self, part: shapely.Geometry) -> SlabShares:
        """Return the loads on the supports from a unit load on a point, a straight line or an area of the floor."""
        if not part.area:
            return self._shares_of_point_or_line(part)
        nearest = _as_points(self.areas, self.areas.share_out(part))
        at_points = slice(2 * len(nearest.lines), None)
        forces = zip(nearest.bearings[at_points], nearest.areas[at_points].tolist(), strict=True)
        shares = SlabShares(lines=list(nearest.lines), forces=list(forces))

        zone_areas, moments = self._zone_moments(part)
        unexplained = part.area * shapely.get_coordinates(part.centroid)[0]
        unexplained -= nearest.areas @ nearest.points + moments.sum(axis=0)
        self._carry_overhangs(shares, zone_areas, moments)
        moments += self._spread_unexplained(unexplained, zone_areas)
        self._carry_in_panels(shares, zone_areas, moments)
        return shares

    def _shares_of_point_or_line(self, part: shapely.Geometry) -> SlabShares:
        shares = SlabShares()
        zone_loads = np.zeros(len(self._zones))
        moments = np.zeros((len(self._zones), 2))
        for piece in self._regions.pieces(part):
            for zone, portion in zip(piece.regions, self._portions(piece), strict=True):
                load = piece.extent * portion
                bearing = self._nearest_bearing(int(self._cells[zone]), piece.ends)
                shares.add_force(bearing, load)
                zone_loads[zone] += load
                moments[zone] += load * (piece.middle - bearing.point)
        shares.lines = _joined(shares.lines)
        self._carry_overhangs(shares, zone_loads, moments)
        self._carry_in_panels(shares, zone_loads, moments)
        return shares

    def _portions(self, piece: LoadedPiece) -> list[float]:
        """Return each zone's portion of a load on their border. The places that are equally near take equal parts."""
        cells = self._cells[piece.regions]
        places = self.areas.nearest_points(cells, np.tile(piece.middle, (len(cells), 1)))
        weights = 1 / (norm(places[:, None] - places) < HAIRLINE).sum(axis=1)
        return (weights / weights.sum()).tolist()

    def _nearest_bearing(self, cell: int, ends: Matrix) -> SlabBearing:
        """Return the column, or the stretch of a segment, that takes a load between two points of a cell."""
        column = int(self.areas.column[cell])
        if column >= 0:
            return SlabBearing(point=self.areas.columns[column], column=column)
        segment = int(self.areas.segment[cell])
        start, end = self.areas.segments[segment]
        direction = unit(end - start)
        places = self.areas.nearest_points(np.array([cell, cell]), ends)
        along = ((places - start) @ direction).clip(0, norm(end - start))
        at = float(along.mean())
        return SlabBearing(point=start + at * direction, segment=segment, at=at, length=float(np.ptp(along)))

    def _carry_overhangs(self, shares: SlabShares, zone_areas: Vector, moments: Matrix) -> None:
        """Add the loads that hold the overhangs. What is left of their `moments` [zone, xy] stays in that array."""
        couples = SlabShares()
        for index in np.flatnonzero(zone_areas > 0).tolist():
            overhang = self._zones[index].overhang
            if overhang:
                moments[index] = self._carry_overhang(couples, overhang, moments[index], zone_areas[index])
        couples.lines = _joined(couples.lines)
        shares.extend(couples)

    def _carry_in_panels(self, shares: SlabShares, zone_areas: Vector, moments: Matrix) -> None:
        """Add the loads that carry the zones' `moments` [zone, xy], panel by panel."""
        for panel in np.unique(self._panels[zone_areas > 0]).tolist():
            zones = np.flatnonzero(self._panels == panel)
            moment = moments[zones].sum(axis=0)
            if np.linalg.norm(moment) > NEGLIGIBLE_ARM * zone_areas[zones].sum():
                self._carry_in_panel(shares, zones, moment)

    def _zone_moments(self, part: shapely.Geometry) -> tuple[Vector, Matrix]:
        """Return each zone's loaded area, and that area's moment [zone, xy] about the support that takes it."""
        shapes = self._shapes
        if part is not self.areas.floor:
            shapes = clipped(shapes, part)
        zone_areas = shapely.area(shapes)
        loaded = zone_areas > 0
        centroids = shapely.get_coordinates(shapely.centroid(shapes[loaded]))
        arms = centroids - self.areas.nearest_points(self._cells[loaded], centroids)
        moments = np.zeros((len(shapes), 2))
        moments[loaded] = zone_areas[loaded, None] * arms
        return zone_areas, moments

    def _spread_unexplained(self, moment: Vector, zone_areas: Vector) -> Matrix:
        """Share the small moment that chords in place of parabolas leave over among the zones that have them."""
        floor = self.areas.floor
        size = np.hypot(*np.subtract(floor.bounds[2:], floor.bounds[:2]))
        if np.linalg.norm(moment) > MOST_UNEXPLAINED * floor.area * size:
            raise ArithmeticError(
                f"the first moment of the tributary areas differs from the slab's by {np.linalg.norm(moment):.3g} m³"
            )
        weights = np.where(self.areas.curved[self._cells], zone_areas, 0.0)
        if not weights.any():
            weights = zone_areas
        return np.outer(weights / weights.sum(), moment)

    def _carry_overhang(self, shares: SlabShares, overhang: Overhang, moment: Vector, area: float) -> Vector:
        """Add the loads that carry an overhang's moment. Return the part along its edge, which the panel carries."""
        cantilever = moment
        if overhang.outward is not None:
            cantilever = (moment @ overhang.outward) * overhang.outward
        rest = cantilever
        for supports in self._back_spans.holding_down(overhang):
            if supports:
                rest = _add_couples(shares, overhang, supports, rest)
            if np.linalg.norm(rest) <= NEGLIGIBLE_ARM * area:
                break
        else:
            shares.moments.append((overhang.root, rest))
        return moment - cantilever

    def _carry_in_panel(self, shares: SlabShares, zones: Indices, moment: Vector) -> None:
        """Add loads on a panel's supports that sum to no force and to the moment.

        Each support takes its tributary area times its distance from the supports' centroid, as piles under a cap do.
        """
        shapes = self._shapes[zones]
        panel_area = shapely.area(shapes).sum()
        supports = _as_points(self.areas, self.areas.shares_of(shapes, self._cells[zones], panel_area))
        if not len(supports.areas):
            return
        arms = supports.points - supports.areas @ supports.points / panel_area
        inertias, axes = np.linalg.eigh(arms.T @ (supports.areas[:, None] * arms))
        widths = np.ptp(shapely.get_coordinates(shapes) @ axes, axis=0)
        has_lever = inertias > panel_area * (NARROWEST_SUPPORTS * widths) ** 2

        about_axes = moment @ axes
        slope = axes[:, has_lever] @ (about_axes[has_lever] / inertias[has_lever])
        forces = supports.areas * (arms @ slope)
        if np.abs(forces).sum() > NEGLIGIBLE_ARM * NEGLIGIBLE_ARM * panel_area:
            for row, line in enumerate(supports.lines):
                shares.lines.append(line_through(line, forces[2 * row : 2 * row + 2]))
            for index in range(2 * len(supports.lines), len(forces)):
                shares.add_force(supports.bearings[index], float(forces[index]))

        rest = axes[:, ~has_lever] @ about_axes[~has_lever]
        if np.linalg.norm(rest) > NEGLIGIBLE_ARM * panel_area:
            for bearing, area in zip(supports.bearings, supports.areas, strict=True):
                shares.moments.append((bearing, rest * area / panel_area))


def _add_couples(shares: SlabShares, overhang: Overhang, supports: list[SlabBearing], moment: Vector) -> Vector:
    """Add the smallest forces on the supports, and their opposite on the root, that make the moment.

    Return the part of the moment that the supports have no lever for.
    """
    arms = np.array([support.point for support in supports]) - overhang.root.point
    squared_levers, axes = np.linalg.eigh(arms.T @ arms)
    has_lever = squared_levers >= (shortest_lever(overhang) - HAIRLINE) ** 2
    has_lever &= np.abs(unit(arms) @ axes).max(axis=0) >= FLATTEST_LEVER
    if not has_lever.any():
        return moment
    slope = axes[:, has_lever] @ ((moment @ axes)[has_lever] / squared_levers[has_lever])
    forces = arms @ slope
    for support, force in zip(supports, forces.tolist(), strict=True):
        shares.add_force(support, force)
    shares.add_force(overhang.root, -float(forces.sum()))
    return moment - forces @ arms


def _as_points(areas: TributaryAreas, shares: Tributary) -> _PointShares:
    """Replace each line by two forces at its Gauss points, and list them with the forces that act at points."""

    def on_segment(segment: int, at: float) -> SlabBearing:
        start, end = areas.segments[segment]
        return SlabBearing(point=start + at * unit(end - start), segment=segment, at=at)

    rows = zip(shares.segment.tolist(), shares.start, shares.end, shares.first, shares.last, strict=True)
    lines = [LineShare(*row) for row in rows]
    bearings = []
    forces = []
    for line in lines:
        length = line.end - line.start
        for place in TWO_GAUSS_POINTS:
            bearings.append(on_segment(line.segment, line.start + place * length))
            forces.append((line.first + place * (line.last - line.first)) * length / 2)
    for segment, at, area in zip(shares.at_segment.tolist(), shares.at, shares.area, strict=True):
        bearings.append(on_segment(segment, at))
        forces.append(area)
    for column in np.flatnonzero(shares.columns).tolist():
        bearings.append(SlabBearing(point=areas.columns[column], column=column))
        forces.append(shares.columns[column])
    points = np.reshape([bearing.point for bearing in bearings], (-1, 2))
    return _PointShares(lines=lines, bearings=bearings, points=points, areas=np.array(forces))


def line_through(line: LineShare, forces: Vector) -> LineShare:
    """Return the linear load over a line's length that equals two forces at its Gauss points."""
    widths = 2 * forces / (line.end - line.start)
    rise = (widths[1] - widths[0]) / (TWO_GAUSS_POINTS[1] - TWO_GAUSS_POINTS[0])
    return LineShare(line.segment, line.start, line.end, first=widths.mean() - rise / 2, last=widths.mean() + rise / 2)


def _joined(lines: list[LineShare]) -> list[LineShare]:
    """Join even loads of one size that follow each other, so that a balcony's strips are printed as one load."""
    joined: list[LineShare] = []
    for line in sorted(lines, key=lambda line: (line.segment, round(line.first, 7), line.start)):
        if joined and _continues(joined[-1], line):
            before = joined.pop()
            joined.append(LineShare(line.segment, before.start, line.end, before.first, before.last))
        else:
            joined.append(line)
    return joined


def _continues(before: LineShare, line: LineShare) -> bool:
    touches = before.segment == line.segment and abs(before.end - line.start) < 1e-9
    return touches and abs(before.first - line.first) < 1e-9
