"""The Voronoi cells of segments and points in plan: for each, the places that are nearer to it than to any other.

A cell's edge is found along rays, which leave a segment squarely or fan out from a point. A circle that touches the
support grows along the ray until it touches a rival support. Its centre is then on the edge, and the edge there is the
perpendicular bisector of the two contacts. So two rays give the corner between them exactly, and only the parabolas
between a point and a segment are approximated. Lengths are in m, and angles in radians.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.structure.geometry.plan.segments import SegmentNetwork, cross, dot, left_of, norm, unit

# The tolerances and counts are numerical choices. The tests compare their outcome with a sampling of the slab.
EXACT = 1e-10  # m: a smaller distance is round-off
_INSET = 1e-5  # m or radians: the first ray stands off the cell's end, where the neighbours tie
_SAG = 1e-3  # of a chord from a parabola before its last halving, as a share of the cell's width
_FIRST_RAYS = 17  # per cell
_MOST_HALVINGS = 40
_TRIALS = 40  # points along each side of the floor, from which the longest ray is estimated
_PAIRS_AT_ONCE = 100_000  # of a ray and a rival; this bounds the memory

# The columns of a row that describes where one ray meets its cell's edge.
_PLACE = 0  # the ray's distance along its piece, or its angle in its fan
_RADIUS = 1  # from the support to the edge
_POINT = slice(2, 4)  # xy on the edge
_NORMAL = slice(4, 6)  # of the edge there
_CURVED = 6  # 1 where the edge is a parabola, else 0


@dataclass(frozen=True, eq=False)
class Fans:
    """The points from which rays fan out: free columns, and the ends and outer corners of segments."""

    point: Matrix  # [fan, xy]
    first_angle: Vector  # from x
    extent: Vector  # anticlockwise from the first ray


@dataclass(frozen=True, eq=False)
class Cells:
    """First the left side of every piece of a segment, then the right sides, and then the fans."""

    origin: Matrix  # [cell, xy]
    direction: Matrix  # [cell, xy]: along the piece, or of the fan's first ray
    extent: Vector  # the piece's length, or the fan's angle
    fan: Mask
    rivals: Matrix  # [cell, rival, start or end, xy]: the supports near enough to matter; a point has both ends alike
    reach: float  # no point of the floor is nearly so far from its support

    def rays(self, cell: Indices, place: Vector) -> tuple[Matrix, Matrix]:
        """Return the foot and the unit direction, each [ray, xy], of the ray at a distance or an angle in each cell."""
        fan = self.fan[cell, None]
        along = self.direction[cell]
        place = place[:, None]
        turned = along * np.cos(place) + left_of(along) * np.sin(place)
        foot = self.origin[cell] + np.where(fan, 0, place) * along
        return foot, np.where(fan, turned, left_of(along))

    def place_of(self, cell: Indices, points: Matrix) -> Vector:
        """Return the distance or the angle of the ray that passes through each point."""
        offset = points - self.origin[cell]
        along = self.direction[cell]
        angle = np.arctan2(cross(along, offset), dot(along, offset)) % (2 * np.pi)
        return np.where(self.fan[cell], angle, dot(along, offset))

    def edge_points(self, cell: Indices, place: Vector) -> Matrix:
        """Return the points, [ray, xy], where the rays meet the edges of their cells."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return self.probe(cell, place)[:, _POINT]

    def probe(self, cell: Indices, place: Vector) -> Matrix:
        """Return a row for each ray that says where it meets its cell's edge. The columns are named above."""
        batch = max(1, _PAIRS_AT_ONCE // self.rivals.shape[1])
        starts = range(0, max(1, len(cell)), batch)
        return np.concatenate([self._probe_batch(cell[i : i + batch], place[i : i + batch]) for i in starts])

    def _probe_batch(self, cell: Indices, place: Vector) -> Matrix:
        foot, ray = self.rays(cell, place)
        each_ray = ray[:, None]
        ends = self.rivals[cell] - foot[:, None, None]
        start = ends[:, :, 0]
        span = ends[:, :, 1] - start
        length = norm(span)

        # The radius at which the circle touches each rival segment between its ends.
        along = span / length[..., None]
        offset = cross(along, start)
        towards = left_of(along) * np.sign(offset)[..., None]
        to_line = np.abs(offset) / (1 + dot(towards, each_ray))
        contact = to_line * dot(each_ray, along) - dot(start, along)
        touches = (contact >= 0) & (contact <= length) & (np.abs(offset) > EXACT) & (to_line > 0)
        to_line[~touches] = np.inf

        # And the radius at which it touches each rival point.
        ahead = dot(start, each_ray)
        to_point = np.where((length == 0) & (ahead > EXACT), dot(start, start) / (2 * ahead), np.inf)

        radii = np.minimum(to_line, to_point)
        nearest = (np.arange(len(cell)), radii.argmin(axis=1))
        is_point = length[nearest] == 0
        open_ended = radii[nearest] >= self.reach
        normal = np.where(is_point[:, None], start[nearest], ray + towards[nearest])
        normal = unit(np.where(open_ended[:, None], ray, normal))
        radius = np.minimum(radii[nearest], self.reach)
        curved = (is_point != self.fan[cell]) & ~open_ended
        return np.column_stack([place, radius, foot + radius[:, None] * ray, normal, curved])


def corner_fans(network: SegmentNetwork) -> tuple[Fans, Indices]:
    """Return the fans at the ends and outer corners of the segments, and the first segment that meets each."""
    spans = network.points[network.pieces[:, ::-1]] - network.points[network.pieces]
    angles = np.arctan2(spans[..., 1], spans[..., 0])  # [piece, end]
    points = []
    segments = []
    first_angles = []
    extents = []
    for point in np.unique(network.pieces):
        meets = network.pieces == point
        around = np.sort(angles[meets])
        gaps = np.diff(around, append=around[0] + 2 * np.pi)
        if gaps.max() > np.pi + 4 * _INSET:
            points.append(point)
            segments.append(network.segment[meets.any(axis=1)].min())
            first_angles.append(around[gaps.argmax()] + np.pi / 2)
            extents.append(gaps.max() - np.pi)
    fans = Fans(point=network.points[points], first_angle=np.array(first_angles), extent=np.array(extents))
    return fans, np.array(segments, dtype=np.int64)


def cells_of(floor: shapely.Geometry, network: SegmentNetwork, corners: Fans, columns: Matrix) -> Cells:
    """Return the cells of a network's pieces, of its corners, and of the columns [column, xy] that are clear of it."""
    pieces = network.points[network.pieces]
    points = np.concatenate([network.points, columns])
    supports = np.concatenate([pieces, np.stack([points, points], axis=1)])
    tree = shapely.STRtree(np.concatenate([shapely.linestrings(pieces), shapely.points(points)]))
    reach = _longest_ray(floor, tree)

    sides = np.concatenate([pieces, pieces[:, ::-1]])
    span = sides[:, 1] - sides[:, 0]
    fan_points = np.concatenate([corners.point, columns])
    # A column's first ray aims at the floor's centroid, so that its chords turn with the plan.
    to_centroid = shapely.get_coordinates(floor.centroid) - columns
    first_angles = np.concatenate([corners.first_angle, np.arctan2(to_centroid[:, 1], to_centroid[:, 0])])
    origin = np.concatenate([sides[:, 0], fan_points])
    direction = np.concatenate([unit(span), np.column_stack([np.cos(first_angles), np.sin(first_angles)])])
    extent = np.concatenate([norm(span), corners.extent, np.full(len(columns), 2 * np.pi)])
    fan = np.arange(len(origin)) >= len(sides)

    own_supports = np.concatenate([shapely.linestrings(sides), shapely.points(fan_points)])
    cell, rival = tree.query(own_supports, "dwithin", 2 * reach)
    in_front = cross(direction[cell, None], supports[rival] - origin[cell, None]).max(axis=1) > EXACT
    matters = fan[cell] | in_front
    cell = cell[matters]
    slot = np.arange(len(cell)) - np.searchsorted(cell, cell)
    # The spare slots hold the cell's own origin, which never stops a ray.
    rivals = np.tile(origin[:, None, None], (1, slot.max(initial=0) + 1, 2, 1))
    rivals[cell, slot] = supports[rival[matters]]
    return Cells(origin=origin, direction=direction, extent=extent, fan=fan, rivals=rivals, reach=reach)


def _longest_ray(floor: shapely.Geometry, supports: shapely.STRtree) -> float:
    """Return a little more than the furthest that any point of the floor is from its nearest support."""
    x, y = np.linspace(floor.bounds[:2], floor.bounds[2:], _TRIALS).T
    spacing = float(np.hypot(x[1] - x[0], y[1] - y[0]))
    trials = shapely.points(np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2))
    trials = trials[shapely.dwithin(floor, trials, spacing / 2)]
    _, distances = supports.query_nearest(trials, return_distance=True)
    return 1.05 * (float(distances.max()) + spacing / 2)


def cell_outlines(cells: Cells) -> tuple[np.ndarray, Mask]:
    """Return the cells as polygons, and which of them have a curved edge."""
    with np.errstate(divide="ignore", invalid="ignore"):
        cell, probes = _traced_edges(cells)
        every = np.arange(len(cells.extent))
        first_probe = np.searchsorted(cell, every)
        last_probe = np.searchsorted(cell, every, side="right") - 1
        edge = probes[:, _POINT].copy()
        first_foot, edge[first_probe] = _carried_to(cells, probes[first_probe], np.zeros(len(every)))
        last_foot, edge[last_probe] = _carried_to(cells, probes[last_probe], cells.extent)

    # A free column's cell closes on itself. Every other is closed along its support.
    all_round = (cells.extent == 2 * np.pi) & cells.fan
    edge[last_probe[all_round]] = edge[first_probe[all_round]]
    on_support = every[~all_round]
    owner = np.concatenate([on_support, cell, on_support])
    corners = np.concatenate([first_foot[on_support], edge, last_foot[on_support]])
    order = np.argsort(owner, kind="stable")
    outlines = shapely.linestrings(corners[order], indices=owner[order])
    outlines = shapely.simplify(outlines, EXACT, preserve_topology=False)

    # With each corner twice, a cell with no width still makes a ring.
    corners, owner = shapely.get_coordinates(outlines, return_index=True)
    rings = shapely.linearrings(np.repeat(corners, 2, axis=0), indices=np.repeat(owner, 2))
    return shapely.polygons(rings), np.bincount(cell, probes[:, _CURVED]) > 0


def _carried_to(cells: Cells, probes: Matrix, place: Vector) -> tuple[Matrix, Matrix]:
    """Carry each cell's edge on from a probe to the ray at the cell's end. Return that ray's foot and its far end."""
    foot, ray = cells.rays(np.arange(len(place)), place)
    normal = probes[:, _NORMAL]
    radius = np.nan_to_num(dot(probes[:, _POINT] - foot, normal) / dot(ray, normal))
    radius = np.where(radius > 1e-8, np.minimum(radius, cells.reach), 0)
    return foot, foot + radius[:, None] * ray


def _first_rays(cells: Cells) -> tuple[Indices, Vector]:
    """Return the cell and the place of evenly spread rays, in order.

    One more aims at each point that stands close in front of a piece, or that point could slip between two rays.
    """
    inset = np.minimum(_INSET, cells.extent / 4)
    even_cell = np.repeat(np.arange(len(inset)), _FIRST_RAYS)
    even_place = np.linspace(inset, cells.extent - inset, _FIRST_RAYS, axis=1).ravel()

    offset = cells.rivals[:, :, 0] - cells.origin[:, None]
    along = cells.direction[:, None]
    half_length = cells.extent[:, None] / 2
    opposite = dot(along, offset)
    is_point = (cells.rivals[:, :, 0] == cells.rivals[:, :, 1]).all(axis=-1)
    is_close = cross(along, offset) < half_length
    is_between_ends = np.abs(opposite - half_length) < half_length - 1e-4
    aimed = ~cells.fan[:, None] & is_point & is_close & is_between_ends

    cell = np.concatenate([even_cell, np.nonzero(aimed)[0]])
    place = np.concatenate([even_place, opposite[aimed]])
    order = np.lexsort((place, cell))
    return cell[order], place[order]


def _traced_edges(cells: Cells) -> tuple[Indices, Matrix]:
    """Return probes in order round each cell, close enough for straight lines to join them; and the cell of each."""
    cell, place = _first_rays(cells)
    probes = cells.probe(cell, place)
    found_cells = [cell]
    found_probes = [probes]

    # Each gap between two neighbouring probes is divided until the edge is known across it.
    same_cell = cell[1:] == cell[:-1]
    cell = cell[1:][same_cell]
    before = probes[:-1][same_cell]
    after = probes[1:][same_cell]
    for _ in range(_MOST_HALVINGS):
        bent = _is_bent(before, after, cells.reach)
        if not bent.any():
            break
        cell = cell[bent]
        before = before[bent]
        after = after[bent]
        between, unsettled = _probe_between(cells, cell, before, after)
        found_cells.append(cell)
        found_probes.append(between)
        cell = np.tile(cell[unsettled], 2)
        before = np.concatenate([before[unsettled], between[unsettled]])
        after = np.concatenate([between[unsettled], after[unsettled]])

    cell = np.concatenate(found_cells)
    probes = np.concatenate(found_probes)
    order = np.lexsort((probes[:, _PLACE], cell))
    return cell[order], probes[order]


def _is_bent(before: Matrix, after: Matrix, reach: float) -> Mask:
    """Return where the chord between two probes is not along the edge at either of them."""
    chord = after[:, _POINT] - before[:, _POINT]
    off_edge = np.minimum(np.abs(dot(chord, before[:, _NORMAL])), np.abs(dot(chord, after[:, _NORMAL])))
    within_reach = np.minimum(before[:, _RADIUS], after[:, _RADIUS]) < reach
    return (off_edge > EXACT) & within_reach


def _probe_between(cells: Cells, cell: Indices, before: Matrix, after: Matrix) -> tuple[Matrix, Mask]:
    """Probe where the edges at two probes would meet. Return the new probes, and which gaps need dividing again."""
    chord = after[:, _POINT] - before[:, _POINT]
    to_corner = dot(chord, after[:, _NORMAL]) / cross(before[:, _NORMAL], after[:, _NORMAL])
    corner = before[:, _POINT] + left_of(before[:, _NORMAL]) * to_corner[:, None]

    place = cells.place_of(cell, corner)
    is_in_gap = (place > before[:, _PLACE]) & (place < after[:, _PLACE])
    halfway = (before[:, _PLACE] + after[:, _PLACE]) / 2
    between = cells.probe(cell, np.where(is_in_gap, place, halfway))

    sag = np.abs(cross(unit(chord), corner - before[:, _POINT])) / 2
    is_curved = before[:, _CURVED] + after[:, _CURVED] + between[:, _CURVED] > 0
    is_smooth = is_curved & (sag < _SAG * np.minimum(between[:, _RADIUS], norm(chord) * 8))
    is_corner = norm(between[:, _POINT] - corner) <= EXACT
    has_room = after[:, _PLACE] - before[:, _PLACE] > 1e-8
    return between, ~is_smooth & ~is_corner & has_room
