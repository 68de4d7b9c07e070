"""A floor divided into panels, which span between their supports, and overhangs, which need a back-span.

The division depends only on the floor's outline and its supports, never on its loads or on how it is typed as slabs.
So the loads on the supports are linear in the loads on the floor. All lengths are in m.
"""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.structure.geometry.floors.tributary import OVERLAY_GRID, TributaryAreas, clipped, polygons_in
from quakecalc.structure.geometry.plan.segments import dot, left_of, unit

HAIRLINE = 1e-4  # m: wider than round-off, and narrower than anything that is drawn
WIDEST_STRIP = 1.0  # m: an overhang along a beam is followed in strips, as a slab is designed by the metre
SPANNING_COVER = 0.5  # a bay with slab over this share of it spans round its openings; with less, the slab overhangs


@dataclass(frozen=True, eq=False)
class SlabBearing:
    """A place where a floor rests: a stretch of a beam or a wall, a point on one, or a column."""

    point: Vector  # xy of its middle
    segment: int = -1
    at: float = 0.0  # distance of its middle from the segment's start
    length: float = 0.0  # along the segment; 0 for a point
    column: int = -1


@dataclass(frozen=True, eq=False)
class Overhang:
    """A part of a floor that cantilevers from one bearing."""

    root: SlabBearing
    outward: Vector | None  # the unit vector along which it cantilevers; None at a corner, where it does both ways
    reach: float  # from the root to its furthest point


@dataclass(frozen=True, eq=False)
class FloorZone:
    """A polygon within one tributary cell and one panel."""

    shape: shapely.Geometry
    cell: int
    panel: int  # a panel is a part of the floor that no beam or wall divides
    overhang: Overhang | None = None


def closed_bays(areas: TributaryAreas) -> np.ndarray:
    """Return the polygons that beams and walls enclose on all sides."""
    pieces = shapely.linestrings(areas.network.points[areas.network.pieces])
    return shapely.get_parts(shapely.polygonize(pieces))


def continuous_floor(areas: TributaryAreas) -> shapely.Geometry:
    """Return the floor with the openings filled in that the slab spans round, so that their edges are no overhangs."""
    floor = areas.floor.buffer(HAIRLINE, join_style="mitre")
    bays = closed_bays(areas)
    is_covered = shapely.area(clipped(bays, floor)) >= SPANNING_COVER * shapely.area(bays)

    axes = shapely.multilinestrings(shapely.linestrings(areas.segments))
    openings = []
    for part in shapely.get_parts(floor):
        for ring in part.interiors:
            opening = shapely.Polygon(ring)
            if not shapely.dwithin(opening, axes, 2 * HAIRLINE):
                openings.append(opening)
    filled = shapely.union_all([floor, *bays[is_covered], *openings]).buffer(HAIRLINE, join_style="mitre")
    shapely.prepare(filled)
    return filled


def floor_zones(areas: TributaryAreas, continuous: shapely.Geometry) -> list[FloorZone]:
    """Divide the tributary areas into zones. `continuous` is the floor as `continuous_floor` gives it."""
    panel_of = _panel_numbers(areas)
    on_fan = areas.cells.fan[areas.cell]
    zones = _zones_beside_segments(areas, np.flatnonzero(~on_fan), panel_of, continuous)
    for panel in np.unique(panel_of[on_fan]).tolist():
        in_panel = panel_of == panel
        hull = _hull_of_supports(areas, np.flatnonzero(in_panel))
        for index in np.flatnonzero(in_panel & on_fan).tolist():
            whole = FloorZone(shape=areas.shapes[index], cell=int(areas.cell[index]), panel=panel)
            zones += _zones_round_point(areas, whole, hull)
    return zones


def bearing_at(areas: TributaryAreas, segment: int, point: Vector, length: float = 0.0) -> SlabBearing:
    """Return the stretch of a segment that has its middle at a point, shortened to stay on the segment."""
    start, end = areas.segments[segment]
    at = math.dist(start, point)
    room = max(min(at, math.dist(start, end) - at), 0.0)
    return SlabBearing(point=point, segment=segment, at=at, length=min(length, 2 * room))


def _panel_numbers(areas: TributaryAreas) -> Indices:
    """Return the panel that each of the tributary shapes is in."""
    axes = shapely.buffer(shapely.linestrings(areas.segments), 2 * HAIRLINE, cap_style="square")
    floor = areas.floor.buffer(HAIRLINE / 2, join_style="mitre")
    panels = shapely.get_parts(floor.difference(shapely.union_all(axes)))
    return shapely.STRtree(panels).nearest(shapely.point_on_surface(areas.shapes))


def _zones_beside_segments(
    areas: TributaryAreas, chosen: Indices, panel_of: Indices, continuous: shapely.Geometry
) -> list[FloorZone]:
    """Return the zones of the chosen shapes, which lie beside beams and walls.

    A strip square to its support is an overhang if the floor ends before another support is the nearer one.
    """
    if not len(chosen):
        return []
    borders = [_strip_borders(areas, index) for index in chosen.tolist()]
    counts = [len(along) - 1 for along in borders]
    middles = np.concatenate([(along[:-1] + along[1:]) / 2 for along in borders])
    far_ends = areas.cells.edge_points(np.repeat(areas.cell[chosen], counts), middles)
    is_free = ~shapely.intersects_xy(continuous, far_ends)
    free_by_shape = np.split(is_free, np.cumsum(counts)[:-1])

    zones = []
    for index, along, free in zip(chosen.tolist(), borders, free_by_shape, strict=True):
        whole = FloorZone(shape=areas.shapes[index], cell=int(areas.cell[index]), panel=int(panel_of[index]))
        if not free.any():
            zones.append(whole)
            continue
        for strip, overhangs in enumerate(free.tolist()):
            zones += _strip(areas, whole, along[strip : strip + 2], overhangs)
    return zones


def _strip_borders(areas: TributaryAreas, index: int) -> Vector:
    """Return the distances along its cell's piece that divide a shape into equal strips."""
    cell = areas.cell[index]
    corners = shapely.get_coordinates(areas.shapes[index])
    along = dot(corners - areas.cells.origin[cell], areas.cells.direction[cell])
    count = max(math.ceil(np.ptp(along) / WIDEST_STRIP - HAIRLINE), 1)
    return np.linspace(along.min(), along.max(), count + 1)


def _strip(areas: TributaryAreas, whole: FloorZone, along: Vector, overhangs: bool) -> list[FloorZone]:
    """Return the part of a zone that is between two distances along its support."""
    direction = areas.cells.direction[whole.cell]
    outward = left_of(direction)
    ends = areas.cells.origin[whole.cell] + along[:, None] * direction
    band = _band(ends - outward, (areas.cells.reach + 2) * outward)
    zones = []
    for shape in polygons_in(clipped(np.array([whole.shape]), band))[0]:
        overhang = None
        if overhangs:
            root = bearing_at(areas, int(areas.segment[whole.cell]), ends.mean(axis=0), along[1] - along[0])
            reach = dot(shapely.get_coordinates(shape) - root.point, outward).max()
            overhang = Overhang(root=root, outward=outward, reach=float(reach))
        zones.append(FloorZone(shape=shape, cell=whole.cell, panel=whole.panel, overhang=overhang))
    return zones


def _band(ends: Matrix, sweep: Vector) -> shapely.Polygon:
    """Return the parallelogram that a line between two points covers when it moves by `sweep`."""
    return shapely.Polygon([ends[0], ends[1], ends[1] + sweep, ends[0] + sweep])


def _hull_of_supports(areas: TributaryAreas, chosen: Indices) -> shapely.Geometry:
    """Return the convex hull of the places that take the chosen shapes' load: a polygon, a line or a point."""
    corners, shape = shapely.get_coordinates(areas.shapes[chosen], return_index=True)
    places = areas.nearest_points(areas.cell[chosen][shape], corners)
    hull = shapely.convex_hull(shapely.multipoints(places))
    if hull.area > HAIRLINE * hull.length:
        return shapely.orient_polygons(hull.simplify(HAIRLINE))
    # The places are in one line, to within round-off.
    first = places[np.linalg.norm(places - places[0], axis=1).argmax()]
    second = places[np.linalg.norm(places - first, axis=1).argmax()]
    return shapely.convex_hull(shapely.multipoints([first, second]))


def _zones_round_point(areas: TributaryAreas, whole: FloorZone, hull: shapely.Geometry) -> list[FloorZone]:
    """Return the zones of a shape round a column or a beam's end. What is outside the panel's supports overhangs."""
    if hull.area and hull.buffer(HAIRLINE).contains(whole.shape):
        return [whole]
    point = areas.cells.origin[whole.cell]
    if areas.column[whole.cell] >= 0:
        root = SlabBearing(point=point, column=int(areas.column[whole.cell]))
    else:
        root = bearing_at(areas, int(areas.segment[whole.cell]), point)

    def as_overhang(shape: shapely.Geometry, outward: Vector | None) -> FloorZone:
        reach = np.linalg.norm(shapely.get_coordinates(shape) - point, axis=1).max()
        overhang = Overhang(root=root, outward=outward, reach=float(reach))
        return FloorZone(shape=shape, cell=whole.cell, panel=whole.panel, overhang=overhang)

    zones = []
    rest = np.array([whole.shape])
    if hull.area:
        inside, rest = _split(rest, hull)
        zones += [FloorZone(shape=shape, cell=whole.cell, panel=whole.panel) for shape in inside]
    for side in _sides(hull):
        outward = -left_of(unit(side[1] - side[0]))
        beyond_side, rest = _split(rest, _band(side, 2 * areas.cells.reach * outward))
        zones += [as_overhang(shape, outward) for shape in beyond_side]
    return zones + [as_overhang(shape, None) for shape in rest]


def _sides(hull: shapely.Geometry) -> list[Matrix]:
    """Return a hull's sides anticlockwise, each as [start or end, xy]. A line has two, and a point none."""
    if hull.length < HAIRLINE:
        return []
    corners = shapely.get_coordinates(hull)
    if not hull.area:
        return [corners, corners[::-1]]
    return [corners[k : k + 2] for k in range(len(corners) - 1)]


def _split(shapes: np.ndarray, outline: shapely.Geometry) -> tuple[np.ndarray, np.ndarray]:
    """Return the polygons that the shapes have inside an outline, and those that they have outside it."""
    inside = polygons_in(clipped(shapes, outline))[0]
    if not len(inside):
        return inside, shapes
    valid = shapely.make_valid(shapes, method="structure", keep_collapsed=False)
    return inside, polygons_in(shapely.difference(valid, outline, grid_size=OVERLAY_GRID))[0]
