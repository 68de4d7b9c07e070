"""ΣMRb and ΣMRc at the joints, in kNm, in any vertical plane.

A beam at an angle to the plane counts with its cosine. Sway in the positive sense makes the beam on the positive side
of a joint sag there, and the beam on the other side hog.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from quakecalc.arrays import Matrix
from quakecalc.stages.resistance.columns.rows import FOOT, HEAD, ColumnRows
from quakecalc.stages.resistance.framing.heights import HeightEnd
from quakecalc.stages.resistance.framing.places import MeetingPlaces
from quakecalc.stages.resistance.framing.spans import SpanEnd
from quakecalc.stages.resistance.joints.frame_joints import Direction, FrameJoint

JOINT_TABLE = "resistance-joints"
_NO_SHARE = 1e-9  # a cosine that is only round-off


class EndResistance(NamedTuple):
    """The moments that a beam's end can bring into its joint. A cantilever brings only its moment from the analysis."""

    hogging: float
    sagging: float


def _cosines(columns: ColumnRows, row: int, direction: Direction) -> list[float]:
    """Return the cosines between a direction and a column's planes, without their signs."""
    return [abs(x * direction[0] + y * direction[1]) for x, y in columns.plane_directions[row]]


def least_along(columns: ColumnRows, row: int, direction: Direction, in_planes: Sequence[float]) -> float:
    """Return a lower bound of a column's resistance in a direction, from those in its planes.

    The contour of a rectangle's resistances is convex, so the straight line between the two lies within it.
    """
    if columns.is_round[row]:
        return min(in_planes)
    shares = [
        (cosine, M)
        for cosine, M in zip(_cosines(columns, row, direction), in_planes, strict=True)
        if cosine > _NO_SHARE
    ]
    if any(M <= 0 for _, M in shares):
        return 0.0
    return 1 / sum(cosine / M for cosine, M in shares)


def largest_along(columns: ColumnRows, row: int, direction: Direction, in_planes: Sequence[float]) -> float:
    """Return an upper bound of a column's resistance in a direction: neither component can exceed its own."""
    if columns.is_round[row]:
        return max(in_planes)
    cosines = _cosines(columns, row, direction)
    return min(M / cosine for cosine, M in zip(cosines, in_planes, strict=True) if cosine > _NO_SHARE)


@dataclass(frozen=True, eq=False)
class BeamSums:
    """The beams' side of the joints. It is known before the columns have their required bars."""

    places: MeetingPlaces
    joints: Mapping[int, FrameJoint]
    resistances: Mapping[SpanEnd, EndResistance]  # of the ends of the beams that are checked

    def knows_beams(self, joint: FrameJoint) -> bool:
        """Return whether every beam at a joint has a resistance."""
        return all(beam.end in self.resistances for beam in joint.beams)

    def of_beams(self, joint: FrameJoint, direction: Direction, cantilevers: bool = True) -> tuple[float, float]:
        """Return ΣMRb for sway along a direction, and for sway against it."""
        along = 0.0
        against = 0.0
        for beam in joint.beams:
            if beam.end in self.resistances and (cantilevers or not beam.is_cantilever):
                hogging, sagging = self.resistances[beam.end]
                cosine = beam.cosine(direction)
                along += abs(cosine) * (sagging if cosine > 0 else hogging)
                against += abs(cosine) * (hogging if cosine > 0 else sagging)
        return along, against


@dataclass(frozen=True, eq=False)
class JointSums:
    """Both sides of the joints."""

    beams: BeamSums
    columns: ColumnRows
    least: Mapping[str, Matrix]  # the columns' resistances by the name of the plane, [row, foot or head]
    largest: Mapping[str, Matrix]

    def column_ends(self, joint: FrameJoint) -> list[tuple[int, int]]:
        """Return the row and the end of each column at a joint that is checked."""
        ends = [(end, HEAD) for end in joint.below] + [(end, FOOT) for end in joint.above]
        return [(self.columns.row_of[end.piece], k) for end, k in ends if end.piece in self.columns.row_of]

    def knows_columns(self, joint: FrameJoint) -> bool:
        """Return whether every primary column at a joint has a resistance."""
        return len(self.column_ends(joint)) == len(joint.below) + len(joint.above)

    def least_of(self, row: int, end: int, direction: Direction) -> float:
        """Return the least resistance of one column's end in a direction."""
        return least_along(self.columns, row, direction, [values[row, end] for values in self.least.values()])

    def largest_of_columns(self, joint: FrameJoint, direction: Direction) -> float:
        """Return ΣMRc of the largest resistances."""
        return sum(
            largest_along(self.columns, row, direction, [values[row, end] for values in self.largest.values()])
            for row, end in self.column_ends(joint)
        )

    def for_beam(self, end: SpanEnd, is_hogging: bool) -> tuple[float, float]:
        """Return ΣMRc and ΣMRb of eq. 5.8; NaN where the columns do not limit the beam's moment."""
        joint = self.beams.joints.get(end.place)
        if joint is None or not self.knows_columns(joint) or end.place in self._at_secondary_columns:
            return math.nan, math.nan
        sagging, hogging = self.beams.of_beams(joint, end.inward, cantilevers=False)
        # A cantilever's weight may help the columns to hold this beam, so they limit it only where there is none.
        if not sagging or any(beam.is_cantilever and abs(beam.cosine(end.inward)) > _NO_SHARE for beam in joint.beams):
            return math.nan, math.nan
        return self.largest_of_columns(joint, end.inward), hogging if is_hogging else sagging

    def for_column(self, end: HeightEnd, direction: Direction) -> tuple[float, float, float]:
        """Return ΣMRc, and ΣMRb in each sense, of eq. 5.9; NaN where the beams do not limit the column's moment."""
        joint = self.beams.joints.get(end.place)
        if joint is None or not self.beams.knows_beams(joint):
            return math.nan, math.nan, math.nan
        others = joint.other_beams_in(direction)
        # A hinged beam brings no moment, so a column that ends under such beams can develop none either.
        is_pinned = bool(others) and self._ends_under_beams(joint, end.place)
        if not all(other.is_released for other in others) or not (joint.has_beam_in(direction) or is_pinned):
            return math.nan, math.nan, math.nan
        return self.largest_of_columns(joint, direction), *self.beams.of_beams(joint, direction)

    def _ends_under_beams(self, joint: FrameJoint, place: int) -> bool:
        """Return whether a joint has neither a column above it nor a slab that bends."""
        has_column_above = not all(contact.is_below for contact in self.beams.places.columns[place])
        slabs = self.columns.context.member_model.slabs
        return not has_column_above and not any(slab.bending and slab.storey == joint.storey for slab in slabs)

    def rests_on_required_areas(self, place: int) -> bool:
        """Return whether a member without bars meets at a place's joint."""
        joint = self.beams.joints.get(place)
        if joint is None:
            return False
        members = [beam.end.part.member for beam in joint.beams if beam.end in self.beams.resistances]
        members += [self.columns.rows[row].piece.member for row, _ in self.column_ends(joint)]
        return not all(self.columns.context.bars[member].has_bars for member in members)

    @cached_property
    def _at_secondary_columns(self) -> set[int]:
        """The places where a secondary column holds the beams too, with a moment that is in no sum."""
        secondary = self.columns.context.frame.secondary
        contacts = self.beams.places.columns
        return {place for place, there in contacts.items() if any(secondary[contact.member] for contact in there)}
