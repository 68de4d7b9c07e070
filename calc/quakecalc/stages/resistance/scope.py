"""Which members the rules for beams and columns cover, and why the others are not checked."""

import numpy as np

from quakecalc.stages.resistance.context import ResistanceContext
from quakecalc.structure.geometry.frame import SAME_POINT
from quakecalc.working.message import Message, say

NO_CLEAR_LENGTH = say("The member has no clear length between the faces of its supports.")
TOO_SMALL = say("The section is too small for the cover and the assumed bars.")


def other_members(context: ResistanceContext) -> dict[int, Message]:
    """Return the members that are no concrete beam, column or wall of the superstructure, each with what it is."""
    frame = context.frame
    is_foundation = frame.xyz[frame.ends, 2].max(axis=1) <= frame.levels[0] + SAME_POINT
    is_structural = (context.response_index >= 0) & (context.kinds != "infill")
    reasons = {}
    for member in np.flatnonzero(is_structural).tolist():
        if not context.is_concrete[member]:
            reasons[member] = say("Only concrete members are checked.")
        elif is_foundation[member]:
            reasons[member] = say("Members at or below the base belong to the foundation (5.8).")
        elif context.kinds[member] == "truss" and not frame.is_column_or_wall[member]:
            reasons[member] = say("The rules do not cover pin-ended ties and braces.")
    return reasons


def assumed_inset(context: ResistanceContext, member: int) -> float:
    """Return the distance in m from a face to the centre of the bars, in a member for which none are given."""
    return context.bars[member].cover + hoop_diameter(context, member) + context.reinforcement.assume.bar / 2


def hoop_diameter(context: ResistanceContext, member: int) -> float:
    """Return the diameter in m of a member's hoops, or the assumed one."""
    hoops = context.bars[member].hoops
    return hoops.diameter if hoops else context.reinforcement.assume.hoop
