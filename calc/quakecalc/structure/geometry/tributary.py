"""The nearest-support rule: each point of a slab gives its load to the nearest place on a beam, wall or free column.

What a support takes is its Voronoi cell. The cell's edge is found along rays, square to a segment or fanning out from
a point: a circle that touches the support grows along the ray until it touches another. The edge there is the
perpendicular bisector of the two contacts, so two rays give the corner between them exactly, and only parabolas are
approximated.
"""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.structure.geometry.segments import SAME, Network, beside, cross, dot, left_of, network, norm, unit

_INSET = 1e-5  # m or radians: the first ray stands off the end, where the neighbours tie
_EXACT = 1e-10  # m
_SAG = 1e-3  # of a chord from a parabola before its last halving, as a part of the cell's width
_MOST_MISSING = 5e-3  # of the slab's area: more than chords can explain, so not to be spread unseen
# m. Without a grid, GEOS can lose a whole cell whose edge lies along the slab's to within round-off.
OVERLAY_GRID = 2.0**-37
_RAYS = 17  # to start with, per cell


@dataclass(frozen=True, eq=False)
class Tributary:
    """Per unit area load. Distances are from a segment's first point."""

    # Line loads that vary linearly, as widths in m.
    segment: Indices
    start: Vector
    end: Vector
    first: Vector
    last: Vector
    # Areas in m² that lie beyond the ends of segments.
    at_segment: Indices
    at: Vector
    area: Vector
    columns: Vector  # area per column


@dataclass(frozen=True, eq=False)
class _Cells:
    """The left and right of each piece of a segment, then the fans. A ray is named by a distance or an angle."""

    origin: Matrix
    direction: Matrix  # along the piece, or of the fan's first ray
    extent: Vector
    fan: Mask
    rivals: Matrix  # [cell, rival, 2, 2]: the supports near enough to matter; a point has both ends alike
    reach: float  # no point of the slab is nearly so far from its support

    def rays(self, cell: Indices, place: Vector) -> tuple[Matrix, Matrix]:
        fan, along, place = self.fan[cell, None], self.direction[cell], place[:, None]
        turned = along * np.cos(place) + left_of(along) * np.sin(place)
        return self.origin[cell] + np.where(fan, 0, place) * along, np.where(fan, turned, left_of(along))

    def place_of(self, cell: Indices, points: Matrix) -> Vector:
        offset, along = points - self.origin[cell], self.direction[cell]
        angle = np.arctan2(cross(along, offset), dot(along, offset)) % (2 * np.pi)
        return np.where(self.fan[cell], angle, dot(along, offset))

    def probe(self, cell: Indices, place: Vector) -> Matrix:
        """Per ray: its place, the edge's distance, the point there (2), the edge's normal (2), and if it is curved."""
        step = max(1, 100_000 // self.rivals.shape[1])
        parts = range(0, max(1, len(cell)), step)
        return np.concatenate([self._probe(cell[i : i + step], place[i : i + step]) for i in parts])

    def _probe(self, cell: Indices, place: Vector) -> Matrix:
        foot, ray = self.rays(cell, place)
        ends = self.rivals[cell] - foot[:, None, None]
        start, span, rays = ends[:, :, 0], ends[:, :, 1] - ends[:, :, 0], ray[:, None]
        length = norm(span)
        along = span / length[..., None]
        offset = cross(along, start)
        towards = left_of(along) * np.sign(offset)[..., None]
        to_line = np.abs(offset) / (1 + dot(towards, rays))
        touch = to_line * dot(rays, along) - dot(start, along)
        to_line[~((touch >= 0) & (touch <= length) & (np.abs(offset) > _EXACT) & (to_line > 0))] = np.inf
        ahead = dot(start, rays)
        to_point = np.where((length == 0) & (ahead > _EXACT), dot(start, start) / (2 * ahead), np.inf)
        radii = np.minimum(to_line, to_point)
        won = np.arange(len(cell)), radii.argmin(axis=1)
        is_point, open_ended = length[won] == 0, radii[won] >= self.reach
        normal = np.where(is_point[:, None], start[won], ray + towards[won])
        normal = unit(np.where(open_ended[:, None], ray, normal))
        radius = np.minimum(radii[won], self.reach)
        curved = (is_point != self.fan[cell]) & ~open_ended
        return np.column_stack([place, radius, foot + radius[:, None] * ray, normal, curved])


@dataclass(frozen=True, eq=False)
class TributaryAreas:
    """A floor divided among its supports. A cell is what one side of a piece of a segment takes, or one point."""

    floor: shapely.Geometry
    segments: Matrix  # [segment, start or end, xy], m
    columns: Matrix  # [column, xy], m
    network: Network  # the segments, cut into pieces where they meet
    cells: _Cells
    segment: Indices  # per cell, the segment that it loads, or -1
    column: Indices  # per cell, the column that it loads, or -1
    curved: Mask  # per cell, whether an edge of it is a parabola, and so only approximate
    shapes: np.ndarray  # the polygons that the cells have on the floor
    cell: Indices  # per shape

    def share_out(self, part: shapely.Geometry) -> Tributary:
        """Return what each support takes of a unit load on a part of the floor. The shares add up to its area."""
        shapes = self.shapes
        if part is not self.floor:
            shapes = clipped(shapes, part)
        return self.shares_of(shapes, self.cell, part.area)

    def shares_of(self, shapes: np.ndarray, cell: Indices, total_area: float) -> Tributary:
        """Return what each support takes of a unit load on the shapes, scaled to add up to `total_area` in m².

        Args:
            shapes: Polygons that each lie within one cell.
            cell: Per shape, that cell.
            total_area: The area that the shapes stand for.
        """
        piece_count = len(self.network.pieces)
        shape_areas = shapely.area(shapes)
        on_fan = self.cells.fan[cell]
        beside_piece = (shape_areas > 0) & ~on_fan

        rows = [np.empty((0, 4))]
        row_pieces: list[int] = []
        for piece in np.unique(cell[beside_piece] % max(piece_count, 1)).tolist():
            both_sides = beside_piece & (cell % piece_count == piece)
            rows.append(_widths(shapes[both_sides], self.segments[self.segment[piece]]))
            row_pieces += [piece] * len(rows[-1])
        pieces = np.array(row_pieces, int)
        start, end, first, last = np.concatenate(rows).T

        cell_areas = np.bincount(cell, shape_areas, len(self.segment))
        fans = np.flatnonzero(self.cells.fan & (cell_areas > 0))
        areas = np.concatenate([(end - start) * (first + last) / 2, cell_areas[fans]])
        inexact = np.concatenate([self.curved[pieces] | self.curved[pieces + piece_count], self.curved[fans]])
        scale = self._scale_to_total(areas, inexact, total_area)
        fan_areas = (areas * scale)[len(pieces) :]

        at_corner = self.column[fans] < 0
        corner_segments = self.segment[fans[at_corner]]
        column_areas = np.bincount(self.column[fans[~at_corner]], fan_areas[~at_corner], len(self.columns))
        return Tributary(
            segment=self.segment[pieces],
            start=start,
            end=end,
            first=first * scale[: len(pieces)],
            last=last * scale[: len(pieces)],
            at_segment=corner_segments,
            at=norm(self.cells.origin[fans[at_corner]] - self.segments[corner_segments, 0]),
            area=fan_areas[at_corner],
            columns=column_areas.astype(float),
        )

    def _scale_to_total(self, areas: Vector, inexact: Mask, total_area: float) -> Vector:
        """Return the factors that make the areas add up to the total.

        What the chords of the parabolas leave over goes to the cells that have them, so that exact cells stay exact.
        """
        missing = total_area - areas.sum()
        if abs(missing) > _MOST_MISSING * self.floor.area:
            raise ArithmeticError(f"the supports' areas miss the slab's by {missing:.3g} m²")
        if areas[inexact].sum() <= 100 * abs(missing):
            inexact = np.ones(len(areas), bool)
        scale = np.ones(len(areas))
        if len(areas):
            scale[inexact] += missing / areas[inexact].sum()
        return scale

    def nearest_points(self, cell: Indices, points: Matrix) -> Matrix:
        """Return the place on its support, [point, xy], that takes the load of each point in a cell."""
        origin = self.cells.origin[cell]
        direction = self.cells.direction[cell]
        along = np.where(self.cells.fan[cell], 0.0, dot(points - origin, direction))
        return origin + along[:, None] * direction

    def far_edge(self, cell: Indices, along: Vector) -> Matrix:
        """Return the points, [ray, xy], where rays that leave a piece squarely at `along` m reach their cell's edge."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return self.cells.probe(cell, along)[:, 2:4]


def tributary(slab: shapely.Polygon, segments: Matrix, columns: Matrix) -> Tributary:
    """Share out the area of one slab among segments [segment, start or end, xy] and columns [column, xy], in m."""
    centre = np.array(slab.centroid.coords[0])
    slab = shapely.transform(slab, lambda points: points - centre)
    segments = np.asarray(segments, dtype=float).reshape(-1, 2, 2) - centre
    columns = np.asarray(columns, dtype=float).reshape(-1, 2) - centre
    return tributary_areas(slab, segments, columns).share_out(slab)


def tributary_areas(floor: shapely.Geometry, segments: Matrix, columns: Matrix) -> TributaryAreas:
    """Divide a floor among its supports. Of supports that coincide, the first takes all.

    Args:
        floor: Its outline in m. It should lie near the origin, since survey coordinates cost digits.
        segments: The axes of its beams and walls, [segment, start or end, xy] in m.
        columns: [column, xy] in m. A column under a segment takes nothing directly.
    """
    net = network(segments).once()
    free = np.setdiff1d(np.arange(len(columns)), beside(columns, net.points[net.pieces])[1])
    free = np.setdiff1d(free, KDTree(columns).query_pairs(SAME, output_type="ndarray")[:, 1])
    if not len(net.pieces) and not len(free):
        raise ValueError("a slab needs a beam, a wall or a column to carry it")
    _, corner_segment, fans = _corner_fans(net)
    fans = np.concatenate([fans, np.column_stack([columns[free], np.tile([0, 2 * np.pi], (len(free), 1))])])
    cells = _cells(floor, net, fans, columns[free])
    with np.errstate(divide="ignore", invalid="ignore"):
        outlines, curved = _shapes(cells)
    shapes, cell = polygons_in(clipped(outlines, floor))
    segment = np.concatenate([net.segment, net.segment, corner_segment])
    return TributaryAreas(
        floor=floor,
        segments=segments,
        columns=columns,
        network=net,
        cells=cells,
        segment=np.concatenate([segment, np.full(len(free), -1)]),
        column=np.concatenate([np.full(len(segment), -1), free]),
        curved=curved,
        shapes=shapes,
        cell=cell,
    )


def clipped(shapes: np.ndarray, outline: shapely.Geometry) -> np.ndarray:
    """Return the part of each shape that is within the outline. It may be empty, or in several pieces."""
    shapely.prepare(outline)
    touching = shapely.intersects(outline, shapes)
    cut = touching & ~shapely.contains(outline, shapes)
    parts = shapes.copy()
    parts[~touching] = shapely.Polygon()
    valid = shapely.make_valid(shapes[cut], method="structure", keep_collapsed=False)
    parts[cut] = shapely.intersection(valid, outline, grid_size=OVERLAY_GRID)
    return parts


def polygons_in(shapes: np.ndarray) -> tuple[np.ndarray, Indices]:
    """Return the polygons with an area that the shapes consist of, and the shape that each is from."""
    parts, source = shapely.get_parts(shapes, return_index=True)
    has_area = shapely.area(parts) > _EXACT
    return parts[has_area], source[has_area]


def _corner_fans(net: Network) -> tuple[Indices, Indices, Matrix]:
    """Ends and outer corners: the point, its first segment, and rows of x, y, the fan's first angle and its extent."""
    spans = net.points[net.pieces[:, ::-1]] - net.points[net.pieces]
    angles = np.arctan2(spans[..., 1], spans[..., 0])
    corners, owners, fans = [], [], []
    for point in np.unique(net.pieces):
        here = net.pieces == point
        around = np.sort(angles[here])
        gaps = np.diff(around, append=around[0] + 2 * np.pi)
        if gaps.max() > np.pi + 4 * _INSET:
            corners.append(point)
            owners.append(net.segment[here.any(axis=1)].min())
            fans.append([*net.points[point], around[gaps.argmax()] + np.pi / 2, gaps.max() - np.pi])
    return np.array(corners, dtype=np.int64), np.array(owners, dtype=np.int64), np.reshape(fans, (-1, 4))


def _cells(slab: shapely.Polygon, net: Network, fans: Matrix, columns: Matrix) -> _Cells:
    pieces = net.points[net.pieces]
    points = np.concatenate([net.points, columns])
    supports = np.concatenate([pieces, np.stack([points, points], axis=1)])
    tree = shapely.STRtree(np.concatenate([shapely.linestrings(pieces), shapely.points(points)]))
    x, y = np.linspace(slab.bounds[:2], slab.bounds[2:], 40).T
    spacing = float(np.hypot(x[1] - x[0], y[1] - y[0]))
    trials = shapely.points(np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2))
    trials = trials[shapely.dwithin(slab, trials, spacing / 2)]
    reach = 1.05 * (float(tree.query_nearest(trials, return_distance=True)[1].max()) + spacing / 2)

    faces = np.concatenate([pieces, pieces[:, ::-1]])
    span = faces[:, 1] - faces[:, 0]
    own = np.concatenate([shapely.linestrings(faces), shapely.points(fans[:, :2])])
    cell, rival = tree.query(own, "dwithin", 2 * reach)
    origin = np.concatenate([faces[:, 0], fans[:, :2]])
    direction = np.concatenate([unit(span), np.column_stack([np.cos(fans[:, 2]), np.sin(fans[:, 2])])])
    fan = np.arange(len(own)) >= len(faces)
    facing = fan[cell] | (cross(direction[cell, None], supports[rival] - origin[cell, None]).max(axis=1) > _EXACT)
    cell, rival = cell[facing], rival[facing]
    slot = np.arange(len(cell)) - np.searchsorted(cell, cell)
    rivals = np.tile(origin[:, None, None], (1, slot.max(initial=0) + 1, 2, 1))  # its own point never stops a ray
    rivals[cell, slot] = supports[rival]
    return _Cells(origin, direction, np.concatenate([norm(span), fans[:, 3]]), fan, rivals, reach)


def _first_rays(cells: _Cells) -> tuple[Indices, Vector]:
    """Evenly spread, with one more at each point that stands close in front of a piece, lest it slip between two."""
    inset = np.minimum(_INSET, cells.extent / 4)
    cell = np.repeat(np.arange(len(inset)), _RAYS)
    place = np.linspace(inset, cells.extent - inset, _RAYS, axis=1).ravel()
    offset, along = cells.rivals[:, :, 0] - cells.origin[:, None], cells.direction[:, None]
    opposite, extent = dot(along, offset), cells.extent[:, None]
    close = (
        ~cells.fan[:, None] & (cross(along, offset) < extent / 2) & (np.abs(opposite - extent / 2) < extent / 2 - 1e-4)
    )
    close &= (cells.rivals[:, :, 0] == cells.rivals[:, :, 1]).all(axis=-1)
    cell, place = np.concatenate([cell, np.nonzero(close)[0]]), np.concatenate([place, opposite[close]])
    order = np.lexsort((place, cell))
    return cell[order], place[order]


def _edge_points(cells: _Cells) -> tuple[Indices, Matrix]:
    """Probes in order round each cell, close enough for straight lines to join them."""
    cell, place = _first_rays(cells)
    probes = cells.probe(cell, place)
    found = [(cell, probes)]
    follows = cell[1:] == cell[:-1]
    cell, a, b = cell[1:][follows], probes[:-1][follows], probes[1:][follows]
    for _ in range(40):
        chord = b[:, 2:4] - a[:, 2:4]
        off_a, off_b = dot(chord, a[:, 4:6]), dot(chord, b[:, 4:6])
        bent = (np.minimum(np.abs(off_a), np.abs(off_b)) > _EXACT) & (np.minimum(a[:, 1], b[:, 1]) < cells.reach)
        cell, a, b, off_b = cell[bent], a[bent], b[bent], off_b[bent]
        if not len(cell):
            break
        corner = a[:, 2:4] + left_of(a[:, 4:6]) * (off_b / cross(a[:, 4:6], b[:, 4:6]))[:, None]
        place = cells.place_of(cell, corner)
        new = cells.probe(cell, np.where((place > a[:, 0]) & (place < b[:, 0]), place, (a[:, 0] + b[:, 0]) / 2))
        found.append((cell, new))
        sag = np.abs(cross(unit(b[:, 2:4] - a[:, 2:4]), corner - a[:, 2:4])) / 2
        smooth = (a[:, 6] + b[:, 6] + new[:, 6] > 0) & (
            sag < _SAG * np.minimum(new[:, 1], norm(b[:, 2:4] - a[:, 2:4]) * 8)
        )
        on = ~smooth & ~(norm(new[:, 2:4] - corner) <= _EXACT) & (b[:, 0] - a[:, 0] > 1e-8)
        cell, a, b = np.tile(cell[on], 2), np.concatenate([a[on], new[on]]), np.concatenate([new[on], b[on]])
    cell, probes = (np.concatenate(parts) for parts in zip(*found, strict=True))
    order = np.lexsort((probes[:, 0], cell))
    return cell[order], probes[order]


def _shapes(cells: _Cells) -> tuple[np.ndarray, Mask]:
    """The cells as polygons, and which of them have a curved edge."""
    cell, probes = _edge_points(cells)
    every = np.arange(len(cells.extent))
    limits = np.searchsorted(cell, every), np.searchsorted(cell, every, side="right") - 1
    edge, feet = probes[:, 2:4].copy(), []
    for index, place in zip(limits, (np.zeros(len(every)), cells.extent), strict=True):
        foot, ray = cells.rays(every, place)  # carry the edge on over the inset
        radius = np.nan_to_num(dot(edge[index] - foot, probes[index, 4:6]) / dot(ray, probes[index, 4:6]))
        edge[index] = foot + np.where(radius > 1e-8, np.minimum(radius, cells.reach), 0)[:, None] * ray
        feet.append(foot)
    whole = cells.extent == 2 * np.pi
    edge[limits[1][whole & cells.fan]] = edge[limits[0][whole & cells.fan]]
    based = every[~(whole & cells.fan)]
    owner, ring = np.concatenate([based, cell, based]), np.concatenate([feet[0][based], edge, feet[1][based]])
    order = np.argsort(owner, kind="stable")
    outlines = shapely.simplify(shapely.linestrings(ring[order], indices=owner[order]), _EXACT, preserve_topology=False)
    ring, owner = shapely.get_coordinates(outlines, return_index=True)
    ring, owner = np.repeat(ring, 2, axis=0), np.repeat(owner, 2)  # a cell with no width still makes a ring
    return shapely.polygons(shapely.linearrings(ring, indices=owner)), np.bincount(cell, probes[:, 6]) > 0


def _widths(shapes: np.ndarray, segment: Matrix) -> Matrix:
    """The shapes' width across the segment, as rows of start, end, and the widths at both."""
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shapes, exterior_cw=True)))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    span = segment[1] - segment[0]
    along = np.clip(dot(points - segment[0], unit(span)), 0, norm(span))
    across = cross(unit(span), points - segment[0])
    stops = np.sort(along)
    stops = stops[np.diff(stops, prepend=-1) > 10 * _EXACT]
    if len(stops) < 2:
        return np.empty((0, 4))
    stop = np.searchsorted(stops, along, side="right") - 1
    a = np.flatnonzero((ring[1:] == ring[:-1]) & (stop[1:] != stop[:-1]))[:, None]
    strip = np.arange(len(stops) - 1)
    sense = (stop[a] <= strip).astype(float) - (stop[a + 1] <= strip)
    height = across[a] + (stops - stops[stop[a]]) * (across[a + 1] - across[a]) / (stops[stop[a + 1]] - stops[stop[a]])
    first, last = np.maximum([(sense * height[:, :-1]).sum(axis=0), (sense * height[:, 1:]).sum(axis=0)], 0)
    slope = (last - first) / np.diff(stops)
    breaks = np.flatnonzero(np.abs(first[1:] - last[:-1]) + np.abs(np.diff(slope)) > _EXACT)
    begin, finish = np.append(0, breaks + 1), np.append(breaks, len(strip) - 1)
    rows = np.column_stack([stops[begin], stops[finish + 1], first[begin], last[finish]])
    return rows[rows[:, 2:].max(axis=1) > _EXACT]
