"""The places on members and walls that take a stair's forces. A member gets a node at each. Lengths are in m."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from quakecalc.arrays import Vector
from quakecalc.structure.geometry.contacts.solids import MemberSolids
from quakecalc.structure.geometry.drawing.draft import Draft
from quakecalc.structure.geometry.frame import NEAR, SAME_POINT
from quakecalc.structure.geometry.stairs.records import Seat
from quakecalc.structure.geometry.walls.wall_panel import WallPanel

# Choices. A node that a member has this near is used, with a rigid arm, so that no very short piece arises.
NEAR_ON_BEAM = 0.12  # m
NEAR_ON_COLUMN = 0.25  # m
LONGEST_SPAN = 15.0  # m: a floor is not taken to span to a support that is further away


class Seats:
    """Makes the seats on a draft's members and walls."""

    def __init__(self, draft: Draft, members: MemberSolids, panels: Sequence[WallPanel]) -> None:
        self.draft = draft
        self.members = members
        self.panels = panels
        self._whole = {part: member for member, parts in draft.parts_of.items() for part in parts}

    def name_of(self, member: int) -> str:
        """Return a member's name as the user knows it, also where it has been divided."""
        name = self.members.names[member]
        return self._whole.get(name, name)

    def on_member(self, member: int, point: Vector) -> Seat:
        """Return the seat at the place on a member's axis that is nearest to a point."""
        is_column = self.members.upright[member]
        node = self._node_near(self.members.names[member], point, NEAR_ON_COLUMN if is_column else NEAR_ON_BEAM)
        xyz = np.array(self.draft.nodes[node])
        return Seat(kind="column" if is_column else "beam", name=self.name_of(member), xyz=xyz, node=node)

    def _node_near(self, member: str, point: Vector, tolerance: float) -> str:
        draft = self.draft
        bar = draft.bars[member]
        start, end = draft.ends_of(member)
        length = draft.length_of(member)
        at = float((point - start) @ (end - start)) / length
        start_zone, end_zone = bar.options.end_zones
        if at <= start_zone + tolerance and at <= length / 2:
            return bar.start
        if at >= length - end_zone - tolerance:
            return bar.end
        place = start + at / length * (end - start)
        inner_nodes = draft.inner_nodes.setdefault(member, [])
        for level in draft.levels:  # a column that runs through a floor is joined at that floor's level
            if abs(place[2] - level) <= NEAR < abs(end[2] - start[2]):
                place = start + (level - start[2]) / (end[2] - start[2]) * (end - start)
        nearest = min(inner_nodes, key=lambda node: math.dist(draft.nodes[node], place), default=None)
        if nearest and math.dist(draft.nodes[nearest], place) <= tolerance:
            return nearest
        node = draft.unused_name(f"{member}@{at:.4g}")
        draft.nodes[node] = (float(place[0]), float(place[1]), float(place[2]))
        inner_nodes.append(node)
        return node

    def on_wall(self, panel: WallPanel, point: Vector) -> Seat:
        """Return the seat on a shell wall, or at the nearer end of a wide column."""
        xyz = panel.nearest_point(point)
        if panel.name not in self.draft.wide_walls:
            return Seat(kind="wall", name=panel.name, xyz=xyz)
        bar = self.draft.bars[panel.name]
        node = bar.end if point[2] > panel.foot + panel.height / 2 else bar.start
        return Seat(kind="wall", name=panel.name, xyz=xyz, node=node)


class FloorSpans:
    """How a floor without bending takes a force to the beams, walls and columns under it."""

    def __init__(self, seats: Seats, floor: int, extent: shapely.Geometry) -> None:
        """`floor` counts from 1, and `extent` is its area in plan."""
        self._seats = seats
        self._z = seats.draft.levels[floor]
        ends = seats.members.ends
        at_level = np.abs(ends[:, :, 2] - self._z) <= SAME_POINT
        beams = np.flatnonzero(at_level.all(axis=1) & ~seats.members.pin_ended)
        columns = np.flatnonzero(seats.members.upright & at_level.any(axis=1) & (ends[:, :, 2].min(axis=1) < self._z))
        walls = [panel for panel in seats.panels if panel.storey == floor]
        supports: list[int | WallPanel] = [*walls, *beams.tolist(), *columns.tolist()]
        shapes = [
            *(shapely.LineString(panel.axis) for panel in walls),
            *(shapely.LineString(ends[beam, :, :2]) for beam in beams),
            *(shapely.Point(ends[column, at_level[column].argmax(), :2]) for column in columns),
        ]
        under = np.flatnonzero(shapely.dwithin(extent, shapes, NEAR))
        self._supports = [supports[number] for number in under]
        self._shapes = np.array(shapes, object)[under]

    def shares(self, xy: Vector) -> tuple[list[Seat], list[float]]:
        """Return the seats of a force at `xy`, with their shares.

        The floor spans from the nearest support, through the force, to the next beam or wall: the lever rule. If there
        is none beyond the force, the floor is a cantilever from the nearest support.
        """
        if not self._supports:
            return [], []
        point = shapely.Point(xy)
        nearest = int(shapely.distance(self._shapes, point).round(6).argmin())
        near_end = shapely.get_coordinates(shapely.shortest_line(self._shapes[nearest], point))[0]
        near_span = math.dist(near_end, xy)
        near_seat = self._seat(nearest, near_end)
        if near_span <= NEAR:
            return [near_seat], [1.0]
        onwards = shapely.LineString([xy, xy + (xy - near_end) / near_span * LONGEST_SPAN])
        crossings = shapely.intersection(self._shapes, onwards)
        far_spans = np.where(shapely.is_empty(crossings), np.inf, shapely.distance(crossings, point))
        far = int(far_spans.round(6).argmin())
        if np.isinf(far_spans[far]):
            return [near_seat], [1.0]
        far_end = shapely.get_coordinates(shapely.shortest_line(crossings[far], point))[0]
        far_share = near_span / (near_span + float(far_spans[far]))
        return [near_seat, self._seat(far, far_end)], [1 - far_share, far_share]

    def _seat(self, number: int, xy: Vector) -> Seat:
        support = self._supports[number]
        point = np.append(xy, self._z)
        if isinstance(support, WallPanel):
            return self._seats.on_wall(support, point)
        return self._seats.on_member(support, point)
