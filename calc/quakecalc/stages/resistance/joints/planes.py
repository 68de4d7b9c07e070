"""The joints' planes, a row for each, and where the strong-column rule of 4.4.2.3(4) applies to them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Mask
from quakecalc.ec8.concrete_frames import MOST_AXIAL_IN_TWO_STOREYS, STRONG_COLUMN
from quakecalc.stages.resistance.columns.forces import ColumnForces
from quakecalc.stages.resistance.columns.required import JointDemand
from quakecalc.stages.resistance.columns.rows import FOOT, HEAD, ColumnRows
from quakecalc.stages.resistance.context import ResistanceContext
from quakecalc.stages.resistance.joints.frame_joints import IN_PLANE, FrameJoint
from quakecalc.stages.resistance.joints.sums import BeamSums, JointSums
from quakecalc.stages.resistance.verdicts import KindOutcome
from quakecalc.working.message import Message, say


@dataclass(frozen=True, eq=False)
class JointPlane:
    """One joint, in one vertical plane that holds a beam."""

    place: int
    joint: FrameJoint
    name: str  # x, y, or the angle from x
    direction: tuple[float, float]
    needs_strong_columns: bool

    @property
    def label(self) -> str:
        """What the report calls it."""
        return f"{self.joint.name}, {self.name}"


def strong_column_exemption(columns: ColumnRows, forces: ColumnForces) -> Message | None:
    """Return why eq. 4.29 applies to no joint of the building, or None if it may apply."""
    context = columns.context
    storeys = context.model.storey_count - context.model.basement_count
    if context.ductility == "DCL":
        return say("The rule does not apply in DCL.")
    if not context.frame_directions:
        return say("The rule does not apply, since walls resist most of the seismic action.")
    if storeys == 1:
        return say("The rule does not apply to a building of one storey.")
    nu = forces.N_max.value / (columns.area.value * columns.values.concrete.fcd.value)
    counts = columns.values.is_ductile & (columns.labels.storeys > context.model.basement_count)
    if storeys == 2 and (nu[counts] <= MOST_AXIAL_IN_TWO_STOREYS).all():
        return say("The rule does not apply to two storeys in which no column has $ν_d$ above 0.3 (5.2.3.3(2)).")
    return None


def needs_strong_columns(context: ResistanceContext, joint: FrameJoint) -> bool:
    """Return whether a joint has a column above it and is below the roof. The building must not be exempt."""
    if not joint.above:
        return False
    foot = joint.above[0]
    return bool(context.frame.level_of[foot.piece.nodes[foot.side]] != context.model.storey_count)


def joint_planes(context: ResistanceContext, sums: BeamSums, is_exempt: bool) -> list[JointPlane]:
    """Return the planes of all joints."""
    planes = []
    for place, joint in sums.joints.items():
        for name, direction in joint.planes().items():
            is_in_frames = any(axis in context.frame_directions for axis in context.axes_near(direction))
            applies = not is_exempt and is_in_frames and needs_strong_columns(context, joint)
            planes.append(
                JointPlane(place=place, joint=joint, name=name, direction=direction, needs_strong_columns=applies)
            )
    return planes


def strong_column_gaps(
    context: ResistanceContext, sums: BeamSums, planes: Sequence[JointPlane], exemption: Message | None
) -> KindOutcome | None:
    """Return why eq. 4.29 applies nowhere, or the joints at which a flat slab stands in for the beams."""
    if exemption:
        return KindOutcome(None, exempt=exemption)
    flat_floors = {slab.storey for slab in context.member_model.slabs if slab.bending}
    reason = say("The rule needs beams, and the columns there carry a flat slab.")
    at_flat_slabs = {
        joint.name: reason
        for joint in sums.joints.values()
        if joint.storey in flat_floors
        and needs_strong_columns(context, joint)
        and not joint.planes()
        and _is_at_floor(context, joint)
    }
    if at_flat_slabs:
        return KindOutcome(None, not_covered=at_flat_slabs)
    if any(plane.needs_strong_columns for plane in planes):
        return None
    return KindOutcome(None, exempt=say("The rule applies to no joint: it needs a beam and a column above."))


def _is_at_floor(context: ResistanceContext, joint: FrameJoint) -> bool:
    foot = joint.above[0]
    return bool(context.frame.level_of[foot.piece.nodes[foot.side]] > 0)


def joint_demands(columns: ColumnRows, sums: BeamSums, planes: Sequence[JointPlane]) -> Iterator[JointDemand]:
    """Yield what eq. 4.29 asks of each column at a joint: an equal share of 1.3 ΣMRb."""
    for plane in planes:
        if not plane.needs_strong_columns:
            continue
        ends = [(end, HEAD) for end in plane.joint.below] + [(end, FOOT) for end in plane.joint.above]
        moment = STRONG_COLUMN * max(sums.of_beams(plane.joint, plane.direction)) / min(len(ends), 2)
        for end, k in ends:
            if end.piece in columns.row_of and moment > 0:
                yield JointDemand(row=columns.row_of[end.piece], end=k, direction=plane.direction, moment=moment)


def protected_columns(sums: JointSums, planes: Sequence[JointPlane], holds: Mask) -> dict[str, Mask]:
    """Return by the name of a column's plane the rows at both of whose ends eq. 4.29 applies and `holds` [plane]."""
    by_place: dict[int, list[tuple[JointPlane, bool]]] = {}
    for plane, is_met in zip(planes, holds.tolist(), strict=True):
        by_place.setdefault(plane.place, []).append((plane, is_met))

    def is_protected(place: int, direction: np.ndarray) -> bool:
        in_plane = [is_met for plane, is_met in by_place.get(place, ()) if abs(direction @ plane.direction) >= IN_PLANE]
        return bool(in_plane) and all(in_plane)

    protected = {}
    for side in sums.columns.planes:
        rows = zip(sums.columns.rows, side.directions, strict=True)
        protected[side.name] = np.array(
            [is_protected(row.height.foot.place, u) and is_protected(row.height.head.place, u) for row, u in rows]
        )
    return protected
