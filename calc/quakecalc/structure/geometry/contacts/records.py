"""The kinds of contact between two solids. Lengths are in m."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import shapely

from quakecalc.arrays import Vector
from quakecalc.structure.geometry.walls.wall_panel import WallPanel


@dataclass(frozen=True)
class Stretch:
    """The part of a member that touches something, as distances from its start node."""

    member: str
    start: float
    end: float

    @property
    def length(self) -> float:
        """The distance from `start` to `end`."""
        return self.end - self.start


@dataclass(frozen=True, eq=False)
class Contact:
    """Two parts that touch. They count as joined if a joint within `reach` of `place` connects them."""

    first: str
    second: str
    place: Vector  # xyz
    reach: float


@dataclass(frozen=True, eq=False)
class MemberContact(Contact):
    """Two members that touch and share no node."""

    stretches: tuple[Stretch, Stretch]
    gap: float  # between their axes
    side_by_side: bool  # they touch along their length, and not at one place
    crossing_bar: bool  # a pin-ended bar passes the other member, and neither ends there


@dataclass(frozen=True, eq=False)
class MemberWallContact(Contact):
    """A member, `first`, that touches a wall panel, `second`."""

    stretch: Stretch
    panel: WallPanel
    gap: float  # between the member's axis and the wall's mid-plane
    along: bool  # the member runs along the wall, and does not only meet or cross it
    crossing_bar: bool  # a pin-ended bar passes through the wall, and does not end there


@dataclass(frozen=True, eq=False)
class WallContact(Contact):
    """Two wall panels that touch. If they are in different storeys, the lower is first."""

    panels: tuple[WallPanel, WallPanel]
    parallel: bool
    offset: float  # between the axes of parallel walls
    overlap: float  # the length that parallel walls share in plan

    @property
    def stacked(self) -> bool:
        """Whether the second stands on the first."""
        return self.panels[0].storey != self.panels[1].storey


@dataclass(frozen=True, eq=False)
class SlabContact:
    """A part that touches a slab but has no node in it: its axis is outside the outline, or passes through the slab."""

    part: str
    entry: int  # in `structure.slabs`
    storey: int  # from 1
    level: float  # z
    footprint: shapely.Geometry  # the part as seen from above
    half_width: float  # from the part's axis to its face


@dataclass(frozen=True)
class NearMiss:
    """A beam's free end that stops just short of another part."""

    member: str
    other: str
    gap: float


@dataclass(frozen=True, eq=False)
class Contacts:
    """Every contact of a building, but for those of members that share a node or lie within a slab's outline."""

    between_members: Sequence[MemberContact] = ()
    members_on_walls: Sequence[MemberWallContact] = ()
    between_walls: Sequence[WallContact] = ()
    with_slabs: Sequence[SlabContact] = ()
    near_misses: Sequence[NearMiss] = ()

    @property
    def of_members(self) -> list[MemberWallContact | MemberContact]:
        """The members' contacts with walls, and then those with each other."""
        return [*self.members_on_walls, *self.between_members]


# How a contact was joined.
#   node: a member was given a node where another part meets it
#   link: a stiff link spans from one part's axis to the other's
#   gap: an end that missed its place by 25 mm or less was joined to it
#   face: a beam that runs into a wall was ended at the wall's face
#   axis: a wall was set on the axis of the wall that it continues
#   end: a wall's end was taken to the axis of the wall that it meets
#   strip: a slab was taken on to the axis of a part whose face it touches
JointKind = Literal["node", "link", "gap", "face", "axis", "end", "strip"]

# Why a contact was left unjoined. "declared" is by `structure.separate`.
UnjoinedReason = Literal["declared", "side by side", "crossing bar", "walls", "slab"]


@dataclass(frozen=True)
class Joint:
    """A joint that was made because two parts touch, although their nodes as typed do not coincide."""

    first: str
    second: str
    kind: JointKind
    distance: float  # that was spanned or moved


@dataclass(frozen=True)
class UnjoinedContact:
    """Two parts that touch, and that the model does not join."""

    first: str
    second: str
    reason: UnjoinedReason
