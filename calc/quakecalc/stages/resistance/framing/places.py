"""The places at which members meet, and what holds each. A place is a node, or several that stiff links join."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.stages.resistance.context import ResistanceContext
from quakecalc.structure.geometry.frame import NEAR, UZ
from quakecalc.structure.geometry.vertical_elements import WALL_KINDS, plan_ends


@dataclass(frozen=True)
class ColumnContact:
    """A column that ends at a place or passes through it."""

    member: int
    node: int
    is_below: bool  # it has a length below the place


@dataclass(frozen=True, eq=False)
class MeetingPlaces:
    """The places of one frame, numbered from 0."""

    context: ResistanceContext

    @cached_property
    def of_node(self) -> Indices:
        """Per node, its place."""
        frame = self.context.frame
        start, end = frame.ends[frame.links].T
        links = sparse.coo_array((np.ones(len(start)), (start, end)), shape=(len(frame.xyz),) * 2)
        return connected_components(links, directed=False)[1]

    @cached_property
    def wall_members(self) -> set[int]:
        """The members that count as walls: also a column whose section is a wall's by 5.1.2."""
        walls = [element for element in self.context.member_model.vertical_elements if element.is_wall]
        return {member for wall in walls for member in (wall.member, wall.top_member)}

    @cached_property
    def at_wall(self) -> set[int]:
        """The places in a wall or on its edge."""
        frame = self.context.frame
        nodes = np.flatnonzero(self.are_in_walls(frame.xyz, np.zeros(len(frame.xyz)))).tolist()
        for member in self.wall_members:
            nodes += self.nodes_along(member)
        return set(self.of_node[nodes].tolist())

    @cached_property
    def on_ground(self) -> set[int]:
        """The places that a support holds up."""
        return set(self.of_node[self.context.frame.restraint[:, UZ] > 0].tolist())

    @cached_property
    def columns(self) -> dict[int, list[ColumnContact]]:
        """By place, the columns there, of any material and of any section."""
        frame = self.context.frame
        contacts: dict[int, list[ColumnContact]] = {}
        for member in np.flatnonzero(frame.is_column_or_wall & ~frame.is_kind(*WALL_KINDS)).tolist():
            lowest = frame.xyz[frame.ends[member], 2].min()
            for node in self.nodes_along(member):
                contact = ColumnContact(member=member, node=node, is_below=bool(frame.xyz[node, 2] > lowest))
                contacts.setdefault(int(self.of_node[node]), []).append(contact)
        return contacts

    @cached_property
    def member_counts(self) -> Indices:
        """Per place, how many members end there or pass through."""
        frame = self.context.frame
        is_real = ~frame.is_kind("link", "infill")
        nodes = np.r_[frame.ends[is_real].ravel(), frame.inner_nodes[:, 1]]
        return np.bincount(self.of_node[nodes], minlength=len(frame.xyz))

    @cached_property
    def _inner_nodes(self) -> dict[int, list[int]]:
        nodes: dict[int, list[int]] = {}
        for member, node in self.context.frame.inner_nodes.tolist():
            nodes.setdefault(member, []).append(node)
        return nodes

    def nodes_along(self, member: int) -> list[int]:
        """Return a member's start node, the nodes at which other parts meet it, and its end node, in that order."""
        start, end = self.context.frame.ends[member].tolist()
        inner = sorted(self._inner_nodes.get(member, ()), key=lambda node: self.distance(member, node))
        return [start, *inner, end]

    def distance(self, member: int, node: int) -> float:
        """Return how far a node is from a member's start node, in m."""
        frame = self.context.frame
        return float(np.linalg.norm(frame.xyz[node] - frame.xyz[frame.ends[member, 0]]))

    def are_in_walls(self, points: Matrix, reach: Vector) -> Mask:
        """Return which points [point, xyz] lie in a wall, or within their `reach` in m of its face."""
        frame = self.context.frame
        walls = [wall for wall in self.context.member_model.vertical_elements if frame.kinds[wall.member] in WALL_KINDS]
        inside = np.zeros(len(points), bool)
        if not walls or not len(points):
            return inside
        axes = shapely.linestrings([plan_ends(frame, wall, wall.foot) for wall in walls])
        half_thickness = np.array([wall.thickness / 2 + NEAR for wall in walls])
        in_plan = shapely.points(points[:, :2])
        point, wall = shapely.STRtree(axes).query(in_plan, "dwithin", half_thickness.max() + reach)
        is_close = shapely.distance(in_plan[point], axes[wall]) <= half_thickness[wall] + reach[point]
        foot, head = frame.xyz[[(wall.foot, wall.head) for wall in walls], 2].T
        is_level = (points[point, 2] >= foot[wall] - NEAR) & (points[point, 2] <= head[wall] + NEAR)
        inside[point[is_close & is_level]] = True
        return inside
