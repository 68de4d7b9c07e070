"""Tributary areas: each point of a floor gives its load to the nearest place on a beam, a wall or a free column.

In a rectangular bay this is the 45° rule. Lengths are in m, and all shares are per unit area load.
"""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.structure.geometry.floors.nearest_cells import EXACT, Cells, cell_outlines, cells_of, corner_fans
from quakecalc.structure.geometry.plan.segments import (
    SAME_PLACE,
    SegmentNetwork,
    cross,
    cut_into_network,
    dot,
    norm,
    points_near_segments,
    unit,
)

_MOST_MISSING = 5e-3  # of the floor's area: more than chords in place of parabolas can explain, so it is a fault
# m. Without a grid, GEOS can lose a whole cell whose edge lies along the slab's to within round-off.
OVERLAY_GRID = 2.0**-37
FEW_OPENINGS = 50  # a choice: with no more, clipping to the whole outline is quick


@dataclass(frozen=True, eq=False)
class Tributary:
    """What the supports take of a unit area load. Distances are from a segment's start."""

    # Line loads that vary linearly, as tributary widths. Each is [row].
    segment: Indices
    start: Vector  # m
    end: Vector
    first: Vector  # the width at `start`, m
    last: Vector
    # The areas beyond the ends and outer corners of segments, which act at those points.
    at_segment: Indices
    at: Vector  # m
    area: Vector  # m²
    columns: Vector  # [column], m²


@dataclass(frozen=True, eq=False)
class TributaryAreas:
    """A floor divided among its supports. A cell is what one side of a piece of a segment takes, or one point."""

    floor: shapely.Geometry
    segments: Matrix  # [segment, start or end, xy], m
    columns: Matrix  # [column, xy], m
    network: SegmentNetwork  # the segments, cut into pieces where they meet
    cells: Cells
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

        rows: list[Matrix] = [np.empty((0, 4))]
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
            raise ArithmeticError(f"the tributary areas differ from the slab's area by {missing:.3g} m²")
        if areas[inexact].sum() <= 100 * abs(missing):
            inexact = np.ones(len(areas), bool)
        scale = np.ones(len(areas))
        if len(areas):
            scale[inexact] += missing / areas[inexact].sum()
        return scale

    @property
    def free_columns(self) -> Matrix:
        """The columns that are under no segment, [column, xy]."""
        return self.columns[self.column[self.column >= 0]]

    def nearest_points(self, cell: Indices, points: Matrix) -> Matrix:
        """Return the place on its support, [point, xy], that takes the load of each point in a cell."""
        origin = self.cells.origin[cell]
        direction = self.cells.direction[cell]
        along = np.where(self.cells.fan[cell], 0.0, dot(points - origin, direction))
        return origin + along[:, None] * direction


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
    net = cut_into_network(segments).without_copies()
    free = np.setdiff1d(np.arange(len(columns)), points_near_segments(columns, net.points[net.pieces])[1])
    free = np.setdiff1d(free, KDTree(columns).query_pairs(SAME_PLACE, output_type="ndarray")[:, 1])
    if not len(net.pieces) and not len(free):
        raise ValueError("a slab needs a beam, a wall or a column to carry it")
    corners, corner_segment = corner_fans(net)
    cells = cells_of(floor, net, corners, columns[free])
    outlines, curved = cell_outlines(cells)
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
    parts[cut] = shapely.intersection(valid, _with_nearby_openings(outline, valid), grid_size=OVERLAY_GRID)
    return parts


def _with_nearby_openings(outline: shapely.Geometry, shapes: np.ndarray) -> np.ndarray:
    """Return for each shape the outline without the openings that are far from it, which would only cost time."""
    outlines = np.full(len(shapes), outline, dtype=object)
    if not isinstance(outline, shapely.Polygon) or len(outline.interiors) <= FEW_OPENINGS:
        return outlines
    rings = shapely.get_rings(outline)
    openings = rings[1:]
    tree = shapely.STRtree(openings)
    for number, shape in enumerate(shapes):
        outlines[number] = shapely.Polygon(rings[0], list(openings[np.sort(tree.query(shape))]))
    return outlines


def polygons_in(shapes: np.ndarray) -> tuple[np.ndarray, Indices]:
    """Return the polygons with an area that the shapes consist of, and the shape that each is from."""
    parts, source = shapely.get_parts(shapes, return_index=True)
    has_area = shapely.area(parts) > EXACT
    return parts[has_area], source[has_area]


def _widths(shapes: np.ndarray, segment: Matrix) -> Matrix:
    """Return the shapes' total width across a segment, as rows of start, end, and the widths at both."""
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shapes, exterior_cw=True)))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    span = segment[1] - segment[0]
    along = np.clip(dot(points - segment[0], unit(span)), 0, norm(span))
    across = cross(unit(span), points - segment[0])

    # The width is linear within each strip between two stops, which are the corners' distances along the segment.
    stops = np.sort(along)
    stops = stops[np.diff(stops, prepend=-1) > 10 * EXACT]
    if len(stops) < 2:
        return np.empty((0, 4))
    stop_of = np.searchsorted(stops, along, side="right") - 1
    strips = np.arange(len(stops) - 1)

    # Each edge that passes over a strip adds its distance from the segment, or takes it off if it runs backwards.
    edge_start = np.flatnonzero((ring[1:] == ring[:-1]) & (stop_of[1:] != stop_of[:-1]))[:, None]
    edge_end = edge_start + 1
    sense = np.where(stop_of[edge_start] <= strips, 1.0, 0.0) - np.where(stop_of[edge_end] <= strips, 1.0, 0.0)
    begins_at = stops[stop_of[edge_start]]
    rise = across[edge_end] - across[edge_start]
    run = stops[stop_of[edge_end]] - begins_at
    distance = across[edge_start] + (stops - begins_at) * rise / run  # [edge, stop]
    first = np.maximum((sense * distance[:, :-1]).sum(axis=0), 0)
    last = np.maximum((sense * distance[:, 1:]).sum(axis=0), 0)
    return _straight_runs(stops, first, last)


def _straight_runs(stops: Vector, first: Vector, last: Vector) -> Matrix:
    """Join the strips whose widths go on in one straight line, and drop those without width."""
    slope = (last - first) / np.diff(stops)
    breaks = np.flatnonzero(np.abs(first[1:] - last[:-1]) + np.abs(np.diff(slope)) > EXACT)
    first_strip = np.append(0, breaks + 1)
    last_strip = np.append(breaks, len(first) - 1)
    rows = np.column_stack([stops[first_strip], stops[last_strip + 1], first[first_strip], last[last_strip]])
    return rows[rows[:, 2:].max(axis=1) > EXACT]
