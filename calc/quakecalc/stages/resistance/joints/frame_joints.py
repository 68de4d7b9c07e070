"""Which beams and columns meet at each joint of a frame, and the vertical planes in which they do."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from quakecalc.stages.resistance.framing.heights import ColumnHeight, HeightEnd
from quakecalc.stages.resistance.framing.places import MeetingPlaces
from quakecalc.stages.resistance.framing.spans import BeamSpan, SpanEnd

Direction = Sequence[float]  # a unit vector in plan

IN_PLANE = math.cos(math.radians(45)) - 1e-9  # a beam lies in a plane if the cosine between them is at least this
_SAME_PLANE = math.cos(math.radians(10))  # a choice: beams at a smaller angle lose under 2 % in each other's plane


class JointBeam(NamedTuple):
    """A beam that ends at a joint."""

    end: SpanEnd
    is_cantilever: bool

    def cosine(self, direction: Direction) -> float:
        """Return the cosine between the beam, as it leaves the joint, and a direction."""
        return self.end.inward[0] * direction[0] + self.end.inward[1] * direction[1]


@dataclass(frozen=True, eq=False)
class FrameJoint:
    """A place where beams end on columns, with no wall and no support."""

    name: str  # of the node at the head of the column below, or else at the foot of that above
    storey: int  # of the floor, from 1
    beams: list[JointBeam] = field(default_factory=list)  # the primary ones that can bring a moment into it
    other_beams: list[JointBeam] = field(default_factory=list)  # those that are hinged there, or secondary
    below: list[HeightEnd] = field(default_factory=list)  # the primary columns
    above: list[HeightEnd] = field(default_factory=list)

    def has_beam_in(self, direction: Direction) -> bool:
        """Return whether a beam that sway can bend lies in the plane of a direction."""
        return any(abs(beam.cosine(direction)) >= IN_PLANE and not beam.is_cantilever for beam in self.beams)

    def other_beams_in(self, direction: Direction) -> list[SpanEnd]:
        """Return the ends of the hinged and the secondary beams in the plane of a direction."""
        return [beam.end for beam in self.other_beams if abs(beam.cosine(direction)) >= IN_PLANE]

    def planes(self) -> dict[str, tuple[float, float]]:
        """Return the direction of each plane that holds such a beam, by its name: x, y, or its angle from x."""
        angles = sorted(
            math.atan2(beam.end.inward[1], beam.end.inward[0]) % math.pi
            for beam in self.beams
            if not beam.is_cantilever
        )
        distinct: list[float] = []
        for angle in angles:
            if all(abs(math.cos(angle - other)) < _SAME_PLANE for other in distinct):
                distinct.append(angle)
        axes = ["x" if abs(math.cos(angle)) >= IN_PLANE else "y" for angle in distinct]
        planes = {}
        for angle, axis in zip(distinct, axes, strict=True):
            name = axis if axes.count(axis) == 1 else f"{math.degrees(angle):.0f}°"
            planes[name] = (math.cos(angle), math.sin(angle))
        return dict(sorted(planes.items()))


def find_joints(
    places: MeetingPlaces, spans: Sequence[BeamSpan], heights: Sequence[ColumnHeight]
) -> dict[int, FrameJoint]:
    """Return the joints by their places. Secondary members are left out of them."""
    frame = places.context.frame
    joints: dict[int, FrameJoint] = {}
    primary = [height for height in heights if not frame.secondary[height.pieces[0].member]]
    for is_head in (True, False):  # the heads first, since they name the joints
        for height in primary:
            end = height.head if is_head else height.foot
            if end.place in places.at_wall or end.place in places.on_ground:
                continue
            node = end.piece.nodes[end.side]
            joint = joints.setdefault(end.place, FrameJoint(frame.node_name(node), int(frame.storey_of[node]) + 1))
            (joint.below if is_head else joint.above).append(end)
    for span in spans:
        for span_end in span.ends:
            if span_end.place not in joints:
                continue
            joint = joints[span_end.place]
            is_in_sums = not span_end.is_released and not frame.secondary[span_end.part.member]
            (joint.beams if is_in_sums else joint.other_beams).append(JointBeam(span_end, span.is_cantilever))
    return dict(sorted(joints.items()))
