"""The outline of each floor in plan. Where no slab is drawn, it is inferred from the beams, walls and columns.

Lengths are in m. A "part" is a set of nodes that the members lying in a floor connect.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
import shapely

from quakecalc.arrays import Indices, Mask, Matrix
from quakecalc.structure.geometry.drawing.draft import SlabPiece
from quakecalc.structure.geometry.frame import NEAR, FrameGeometry
from quakecalc.structure.geometry.plan.points import first_of_group

GridLines = tuple[Sequence[float], Sequence[float]]  # the x and the y of the grid's lines; empty without a grid


@dataclass(frozen=True, eq=False)
class FloorOutline:
    """A floor's outline, and the nodes that cast doubt on it."""

    outline: shapely.Geometry  # empty where the floor has no area
    separate_part_nodes: Sequence[int]  # a node of each part, where the floor is in several that no beam joins
    passing_column_nodes: Sequence[int]  # nodes of columns that only pass this level, as beside a mezzanine


@dataclass(frozen=True, eq=False)
class _FloorFraming:
    """The nodes and members of one floor of a spatial frame, with the nodes numbered from 0."""

    xy: Matrix  # [node, 2]
    ends: Indices  # [member, 2]
    is_beam: Mask  # [member]
    may_pass: Mask  # [node]: no beam meets it, though one does higher up
    is_column: Mask  # [node]: a column or a wall ends there
    part: Indices  # [node]

    @property
    def key(self) -> tuple[bytes, ...]:
        """A value that is equal for floors that are framed alike."""
        arrays = (self.xy, self.ends, self.is_beam, self.may_pass, self.is_column)
        return tuple(array.tobytes() for array in arrays)


class _Framing:
    """How the members that lie in the floors connect the frame's nodes. Arrays are per node or per member."""

    def __init__(self, frame: FrameGeometry) -> None:
        self.frame = frame
        self.level = np.where(frame.follows_cut, -1, frame.level_of)
        start_level, end_level = self.level[frame.ends].T
        self.floor_of_member = np.where(start_level == end_level, start_level, -1)
        in_floor = self.floor_of_member > 0
        self.is_beam = in_floor & ~frame.is_kind("arm", "link", "edge")

        member, inner_node = frame.inner_nodes[in_floor[frame.inner_nodes[:, 0]]].T
        to_inner_nodes = np.column_stack([frame.ends[member, 0], inner_node])
        self.part = first_of_group(len(self.level), np.vstack([frame.ends[in_floor], to_inner_nodes]))
        self.has_beam = np.isin(self.part, self.part[frame.ends[self.is_beam]])

        # Nodes above each other, to the centimetre, have the same place.
        _, place = np.unique(frame.xyz[:, :2].round(2), axis=0, return_inverse=True)
        self.place = place.ravel()
        highest_beam = np.zeros(len(self.level), int)  # by place
        np.maximum.at(highest_beam, self.place[self.has_beam], self.level[self.has_beam])
        # A column with no beam here, but with one higher up, is not where a flat slab would be.
        floor_has_beams = np.isin(self.level, self.level[self.has_beam])
        self.may_pass = ~self.has_beam & (highest_beam[self.place] > self.level) & floor_has_beams

    def of_floor(self, floor: int, nodes: Indices) -> _FloorFraming:
        """Return the framing of one floor, whose `nodes` these are."""
        frame = self.frame
        members = self.floor_of_member == floor
        return _FloorFraming(
            xy=frame.xyz[nodes, :2],
            ends=np.searchsorted(nodes, frame.ends[members]),
            is_beam=self.is_beam[members],
            may_pass=self.may_pass[nodes],
            is_column=np.isin(nodes, frame.ends[frame.is_column_or_wall]),
            part=self.part[nodes],
        )


def floor_outlines(frame: FrameGeometry, grid: GridLines, slabs: Sequence[SlabPiece]) -> list[FloorOutline]:
    """Return the outline of each floor, from the lowest up. A floor that has slabs has their outline."""
    framing = _Framing(frame)
    bays_by_framing: dict[tuple[bytes, ...], FloorOutline] = {}  # floors repeat
    floors = []
    for floor in range(1, len(frame.levels)):
        nodes = np.flatnonzero(framing.level == floor)
        drawn = [slab.extent for slab in slabs if slab.storey == floor]
        if drawn:
            floors.append(
                FloorOutline(
                    outline=_simplified(shapely.union_all(drawn)), separate_part_nodes=(), passing_column_nodes=()
                )
            )
        elif not frame.spatial:
            towers = _towers_of_plane_frame(framing, nodes[framing.has_beam[nodes]])
            passing = nodes[framing.may_pass[nodes]].tolist()
            floors.append(
                FloorOutline(outline=shapely.Polygon(), separate_part_nodes=towers, passing_column_nodes=passing)
            )
        else:
            floor_framing = framing.of_floor(floor, nodes)
            key = floor_framing.key
            if key not in bays_by_framing:
                bays_by_framing[key] = _inferred_bays(floor_framing, grid)
            bays = bays_by_framing[key]
            towers = nodes[list(bays.separate_part_nodes)].tolist()
            passing = nodes[list(bays.passing_column_nodes)].tolist()
            floors.append(FloorOutline(outline=bays.outline, separate_part_nodes=towers, passing_column_nodes=passing))
    return floors


def _first_of_each(items: Indices, labels: Indices) -> Indices:
    """Return the first of the `items` with each label, in the order of the labels."""
    _, first = np.unique(labels, return_index=True)
    return items[first]


def _towers_of_plane_frame(framing: _Framing, nodes: Indices) -> list[int]:
    """Return a node of each part of a floor that some other floor joins to another part.

    Plane frames that stand side by side, joined on no floor, are tied on purpose and are not towers.
    """
    first_nodes = _first_of_each(nodes, framing.part[nodes]).tolist()
    parts_above_and_below = []
    for node in first_nodes:
        in_line = framing.place == framing.place[node]
        parts_above_and_below.append(set(framing.part[in_line].tolist()))
    towers = []
    for node, own_parts in zip(first_nodes, parts_above_and_below, strict=True):
        sharing = [parts for parts in parts_above_and_below if parts & own_parts]  # its own are among them
        if len(sharing) > 1:
            towers.append(node)
    return towers


def _inferred_bays(floor: _FloorFraming, grid: GridLines) -> FloorOutline:
    """Return the outline of a floor without slabs, in the floor's own node numbers."""
    points = shapely.points(floor.xy)
    closed_bays = _closed_bays(floor, grid)
    is_enclosed = shapely.dwithin(points, closed_bays, NEAR)
    is_passing = floor.may_pass & ~is_enclosed
    is_outside = ~is_enclosed & ~is_passing
    towers = _towers(floor, closed_bays, is_enclosed)

    outline = closed_bays
    if not towers or is_outside.any():
        outline = _with_open_bays(closed_bays, floor, ~is_passing, grid)
        if towers and not floor.is_column[is_outside].any():
            # The towers keep their balconies, but not the gap between them.
            added = shapely.get_parts(shapely.difference(outline, closed_bays))
            is_balcony = shapely.dwithin(added, shapely.multipoints(points[~is_enclosed]), NEAR)
            outline = shapely.union_all([closed_bays, *added[is_balcony]])
    return FloorOutline(
        outline=_simplified(outline),
        separate_part_nodes=towers,
        passing_column_nodes=np.flatnonzero(is_passing).tolist(),
    )


def _closed_bays(floor: _FloorFraming, grid: GridLines) -> shapely.Geometry:
    """Return the area that rings of members enclose. A ring round grid points that have no node is a courtyard."""
    lines = shapely.linestrings(floor.xy[floor.ends].reshape(-1, 2, 2))
    bays = shapely.get_parts(shapely.polygonize([shapely.union_all(lines)]))
    if grid[0]:
        grid_points = shapely.points(list(product(*grid)))
        has_node = shapely.dwithin(grid_points, shapely.multipoints(shapely.points(floor.xy)), NEAR)
        is_courtyard = shapely.intersects(shapely.buffer(bays, -NEAR), shapely.multipoints(grid_points[~has_node]))
        bays = bays[~is_courtyard]
    return shapely.union_all(bays)


def _towers(floor: _FloorFraming, closed_bays: shapely.Geometry, is_enclosed: Mask) -> list[int]:
    """Return a node of each separate area of closed bays, or nothing if there are fewer than two."""
    has_beam = np.isin(floor.part, floor.part[floor.ends[floor.is_beam]])
    nodes = np.flatnonzero(is_enclosed & has_beam)
    one_per_part = _first_of_each(nodes, floor.part[nodes])
    # A core or a stair within a ring of beams is a part of its own, but it belongs to that floor.
    areas = shapely.get_parts(closed_bays)
    area_of_part = [shapely.distance(areas, point).argmin() for point in shapely.points(floor.xy[one_per_part])]
    towers = _first_of_each(one_per_part, np.array(area_of_part, int))
    return towers.tolist() if len(towers) > 1 else []


def _with_open_bays(
    closed_bays: shapely.Geometry, floor: _FloorFraming, is_on_floor: Mask, grid: GridLines
) -> shapely.Geometry:
    """Add the bays that have four corners but not four beams, and then triangles to the nodes still outside."""
    xy = floor.xy[is_on_floor]
    lines = grid
    if not grid[0]:
        columns = floor.xy[floor.is_column & is_on_floor].round(6)
        lines = (np.unique(columns[:, 0]).tolist(), np.unique(columns[:, 1]).tolist())
    outline = shapely.union_all([closed_bays, *_bays_with_four_corners(xy, lines)])

    points = shapely.points(xy)
    needs_floor = ~shapely.dwithin(points, outline, NEAR)
    if grid[0] and closed_bays.area > 0:
        # On a grid, a node that beams lead out to has no floor of its own.
        is_beam_end = np.isin(np.arange(len(floor.xy)), floor.ends[floor.is_beam])
        needs_floor &= ~is_beam_end[is_on_floor]
    if needs_floor.any() and len(xy) > 2:
        triangles = shapely.get_parts(shapely.delaunay_triangles(shapely.multipoints(points)))
        reaches_node = shapely.intersects(triangles, shapely.multipoints(points[needs_floor]))
        outline = shapely.union_all([outline, *triangles[reaches_node]])
    return outline


def _bays_with_four_corners(xy: Matrix, lines: GridLines) -> list[shapely.Polygon]:
    """Return the rectangles between neighbouring lines that have a node at each corner."""
    nodes = set(map(tuple, xy.round(6).tolist()))
    bays = []
    for (left, right), (front, back) in product(pairwise(lines[0]), pairwise(lines[1])):
        corners = product((left, right), (front, back))
        if all((round(x, 6), round(y, 6)) in nodes for x, y in corners):
            bays.append(shapely.box(left, front, right, back))
    return bays


def _simplified(outline: shapely.Geometry) -> shapely.Geometry:
    """Return the outline without corners that are in line, or an empty one if it has next to no area."""
    if not outline.area > NEAR**2:
        return shapely.Polygon()
    return shapely.simplify(shapely.normalize(outline), 1e-7)
