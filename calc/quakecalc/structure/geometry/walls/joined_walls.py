"""Join the pieces of a wall into the whole wall to which the standard's rules apply. Lengths are in m.

A wall is typed in pieces: storey by storey, bay by bay, or leg by leg. The pieces of one storey that act together are
a `JoinedSection`, and the sections that stand on one another are a `JoinedWall`.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from quakecalc.arrays import Mask, Vector
from quakecalc.structure.geometry.frame import NEAR, FrameGeometry
from quakecalc.structure.geometry.plan.points import groups_of
from quakecalc.structure.geometry.vertical_elements import VerticalElement

PARALLEL = 0.01  # walls are parallel when the sine of the angle between them is smaller, which is about half a degree
LEAST_SHARED_LENGTH = 8 * NEAR  # that a wall shares with the one below it; walls that only cross share much less


@dataclass(frozen=True, eq=False)
class JoinedSection:
    """The pieces of wall in one storey that act as one cross-section."""

    frame: FrameGeometry
    pieces: Sequence[VerticalElement]

    @property
    def storey(self) -> int:
        """Counted from 0."""
        return self.pieces[0].storey

    @property
    def foot(self) -> float:
        """z of its lowest foot."""
        return min(self.frame.xyz[piece.foot, 2] for piece in self.pieces)

    @property
    def head(self) -> float:
        """z of its highest head."""
        return max(self.frame.xyz[piece.head, 2] for piece in self.pieces)

    @property
    def length(self) -> float:
        """The sum of its pieces' lengths."""
        return sum(piece.length for piece in self.pieces)

    @property
    def thickness(self) -> float:
        """Its area over its length."""
        return sum(piece.length * piece.thickness for piece in self.pieces) / self.length

    @property
    def axes(self) -> shapely.Geometry:
        """The axes of its pieces in plan."""
        return shapely.multilinestrings([footprint(self.frame, piece) for piece in self.pieces])

    def extent(self, direction: Vector) -> float:
        """Return its overall length along a unit vector in plan."""
        return float(np.ptp(shapely.get_coordinates(self.axes) @ direction))


@dataclass(frozen=True, eq=False)
class JoinedWall:
    """A wall from its base to its top."""

    sections: Sequence[JoinedSection]  # from the base up

    @property
    def base(self) -> JoinedSection:
        """Its lowest section."""
        return self.sections[0]

    @property
    def height(self) -> float:
        """From the foot of its base to its top."""
        return float(self.sections[-1].head - self.base.foot)


def footprint(frame: FrameGeometry, upright: VerticalElement) -> shapely.Geometry:
    """Return a wall's axis in plan, or a column's point."""
    centre = frame.xyz[upright.foot, :2]
    if not upright.is_wall:
        return shapely.Point(centre)
    half = upright.length / 2 * np.array([math.cos(upright.angle), math.sin(upright.angle)])
    return shapely.LineString([centre - half, centre + half])


def touching(frame: FrameGeometry, pieces: Sequence[VerticalElement]) -> Mask:
    """Return [piece, piece]: whether the axes of two pieces meet in plan."""
    axes = np.array([footprint(frame, piece) for piece in pieces])
    # A copy, because shapely 2.1 fails when it is given an array and a view of that array.
    return shapely.dwithin(axes[:, None].copy(), axes, NEAR)


def clusters(linked: Mask) -> list[list[int]]:
    """Return the groups of items that a square matrix of links connects."""
    return groups_of(len(linked), np.argwhere(linked))


def joined_sections(
    frame: FrameGeometry,
    pieces: Sequence[VerticalElement],
    groups: Mapping[int, str] | None = None,
    whole_groups: bool = False,
) -> list[JoinedSection]:
    """Return the sections that pieces of wall make, storey by storey from the bottom.

    Pieces that meet in a straight line are one section. So are the pieces of one group that meet at any angle.

    Args:
        frame: the model.
        pieces: walls or piers, each one storey high.
        groups: the name of the group of each member that is in one.
        whole_groups: a group is one section even where its pieces do not meet.
    """
    sections = []
    for storey in sorted({piece.storey for piece in pieces}):
        here = [piece for piece in pieces if piece.storey == storey]
        angles = np.array([piece.angle for piece in here])
        group = np.array([(groups or {}).get(piece.member, "") for piece in here])
        meet = touching(frame, here)
        in_line = meet & (np.abs(np.sin(angles[:, None] - angles)) < PARALLEL)
        in_one_group = (group[:, None] == group) & (group != "")
        for cluster in clusters(in_line | (in_one_group & (meet | whole_groups))):
            sections.append(JoinedSection(frame=frame, pieces=[here[i] for i in cluster]))
    return sections


def joined_walls(sections: Sequence[JoinedSection]) -> list[JoinedWall]:
    """Return the walls that the sections make by standing on one another.

    A wall that forks goes on in the branch that shares most of its length, and the other branch starts a new wall.
    """
    by_foot: dict[float, list[JoinedSection]] = {}
    for section in sections:
        by_foot.setdefault(round(section.foot, 3), []).append(section)

    stacks: list[list[JoinedSection]] = []
    for level, starting in sorted(by_foot.items()):
        ending = [stack for stack in stacks if abs(stack[-1].head - level) <= NEAR]
        below = np.array([stack[-1].axes for stack in ending], object)
        above = np.array([section.axes for section in starting], object)
        shared = shapely.length(shapely.intersection(shapely.buffer(below, NEAR)[:, None], above)).round(6)
        continuing = set()
        while shared.max(initial=0.0) > LEAST_SHARED_LENGTH:
            lower, upper = np.unravel_index(shared.argmax(), shared.shape)
            ending[lower].append(starting[upper])
            continuing.add(int(upper))
            shared[lower] = 0.0
            shared[:, upper] = 0.0
        stacks += [[section] for number, section in enumerate(starting) if number not in continuing]
    return [JoinedWall(sections=stack) for stack in stacks]
