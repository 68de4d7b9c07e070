"""The strong-column rule, ΣMRc ≥ 1.3 ΣMRb of 4.4.2.3(4), at every joint and in every plane. Moments are in kNm."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Mask
from quakecalc.ec8.concrete_frames import STRONG_COLUMN
from quakecalc.stages.resistance.beams.rows import TABLE as BEAM_TABLE
from quakecalc.stages.resistance.columns.required import RequiredBars
from quakecalc.stages.resistance.columns.rows import FOOT, HEAD
from quakecalc.stages.resistance.columns.rows import TABLE as COLUMN_TABLE
from quakecalc.stages.resistance.joints.planes import JointPlane
from quakecalc.stages.resistance.joints.sums import JointSums
from quakecalc.stages.resistance.ledger import Ledger, choose
from quakecalc.stages.resistance.rules import MemberRule
from quakecalc.working.expr import Expr
from quakecalc.working.message import Message, say

CLAUSE = "4.4.2.3(4)"
UNKNOWN_MEMBER = say("A member at the joint has no resistance in this report.")


@dataclass(frozen=True, eq=False)
class StrongColumns:
    """The rule in every plane."""

    of_columns: Expr  # the sum of the least resistances
    of_beams: Expr  # the larger sum of the two senses
    required: Expr  # 1.3 ΣMRb
    is_known: Mask  # every member at the joint has a resistance
    holds: Mask  # the rule applies, and is met
    rule: MemberRule
    doubts: Mapping[int, Message]  # by row, why the rule cannot be judged


def strong_columns(
    ledger: Ledger, sums: JointSums, planes: Sequence[JointPlane], required: RequiredBars
) -> StrongColumns:
    """Enter the steps of every plane, and return their results."""
    by_end = np.zeros((len(planes), 2))  # the columns whose foot, and those whose head, is at the joint
    by_sense = np.zeros((len(planes), 2))  # the beams that hog, and those that sag
    could_be_stronger = np.zeros(len(planes), bool)
    for number, plane in enumerate(planes):
        for row, end in sums.column_ends(plane.joint):
            by_end[number, end] += sums.least_of(row, end, plane.direction)
            could_be_stronger[number] |= required.is_possible[row] and not sums.columns.values.has_bars[row]
        by_sense[number] = _in_worse_sense(sums, plane)

    text = say("Least resistance of the column below, over its range of $N$")
    below = ledger.given(text, "M_Rc,1", by_end[:, HEAD], "kNm", COLUMN_TABLE)
    text = say("Least resistance of the column above, over its range of $N$")
    above = ledger.given(text, "M_Rc,2", by_end[:, FOOT], "kNm", COLUMN_TABLE)
    hogging = ledger.given(say("Resistance of the beam that hogs"), "M_Rb,neg", by_sense[:, 0], "kNm", BEAM_TABLE)
    sagging = ledger.given(say("Resistance of the beam that sags"), "M_Rb,pos", by_sense[:, 1], "kNm", BEAM_TABLE)
    of_columns = ledger.step(say("Sum of the columns' resistances."), "ΣM_Rc", _sum(below, above), "kNm", CLAUSE)
    text = say("Sum of the beams' resistances, in the sense of sway in which it is larger.")
    of_beams = ledger.step(text, "ΣM_Rb", _sum(hogging, sagging), "kNm", CLAUSE)
    least = ledger.step(
        say("Least sum that the columns must have."), "ΣM_Rc,req", STRONG_COLUMN * of_beams, "kNm", CLAUSE
    )

    applies = np.array([plane.needs_strong_columns for plane in planes], bool)
    is_known = np.array(
        [sums.knows_columns(plane.joint) and sums.beams.knows_beams(plane.joint) for plane in planes], bool
    )
    is_met = of_columns.value >= least.value * (1 - 1e-9)
    doubts = dict.fromkeys(np.flatnonzero(applies & ~is_known).tolist(), UNKNOWN_MEMBER)
    text = say(
        "The column without bars needs more than its required area, since the other column gives less than half."
    )
    doubts |= dict.fromkeys(np.flatnonzero(applies & is_known & could_be_stronger & ~is_met).tolist(), text)
    is_judged = applies & is_known & ~could_be_stronger
    rule = MemberRule(
        say("Sum of the columns' resistances"), CLAUSE, of_columns, least, "kNm", is_judged, is_minimum=True
    )
    return StrongColumns(
        of_columns=of_columns,
        of_beams=of_beams,
        required=least,
        is_known=is_known,
        holds=applies & is_known & is_met,
        rule=rule,
        doubts=doubts,
    )


def _sum(first: Expr, second: Expr) -> Expr:
    """Return the sum without a term that is zero."""
    return choose(second.value == 0, first, choose(first.value == 0, second, first + second))


def _in_worse_sense(sums: JointSums, plane: JointPlane) -> tuple[float, float]:
    """Return what the beams that hog, and those that sag, give to the larger ΣMRb."""
    along, against = sums.beams.of_beams(plane.joint, plane.direction)
    hogging_side = -1.0 if along >= against else 1.0
    hogging = 0.0
    for beam in plane.joint.beams:
        share = hogging_side * beam.cosine(plane.direction)
        if beam.end in sums.beams.resistances and share > 1e-9:
            hogging += share * sums.beams.resistances[beam.end].hogging
    return hogging, round(max(along, against) - hogging, 9)
