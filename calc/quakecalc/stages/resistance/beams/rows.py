"""The beams that the rules cover, a row for each part, with their sizes in m."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.concrete import BeamShape
from quakecalc.stages.building.member_sections import beam_shape
from quakecalc.stages.resistance.context import ResistanceContext
from quakecalc.stages.resistance.framing.spans import BeamPart, BeamSpan, SpanEnd
from quakecalc.stages.resistance.ledger import Ledger
from quakecalc.stages.resistance.member_values import SECTIONS, MemberValues, member_values
from quakecalc.stages.resistance.rules import RuleRows
from quakecalc.stages.resistance.scope import NO_CLEAR_LENGTH, TOO_SMALL, assumed_inset
from quakecalc.structure.geometry.frame import NEAR
from quakecalc.working.expr import Expr
from quakecalc.working.message import Message, say

TABLE = "resistance-beams"
ZONES = {"start": say("start"), "middle": say("middle"), "end": say("end")}
START, MIDDLE, END = range(3)
_UPRIGHT = 0.996  # the cosine of 5°. A section that is rolled further bends about both of its axes under gravity


@dataclass(frozen=True, eq=False)
class BeamRow:
    """One part of a beam, within its span."""

    part: BeamPart
    span: BeamSpan
    ends: tuple[SpanEnd, SpanEnd]  # of the span, in the direction of this part's member
    faces: tuple[float, float]  # where the faces of those supports are, in m from the member's start
    shape: BeamShape

    def ends_span(self, side: int) -> bool:
        """Return whether one of the part's own ends is an end of its span."""
        return self.ends[side].part is self.part

    def bar_zone(self, zone: int) -> int:
        """Return which of the member's [start, middle, end] bars a zone has. Over inner supports they are `middle`."""
        if zone == MIDDLE or not self.part.is_outer[zone // 2]:
            return MIDDLE
        return zone


@dataclass(frozen=True, eq=False)
class BeamRows:
    """All rows, and the operands that do not depend on the zone."""

    context: ResistanceContext
    ledger: Ledger
    rows: Sequence[BeamRow]
    labels: RuleRows
    values: MemberValues
    bw: Expr
    h: Expr
    bf: Expr  # the width of the top face
    clear_length: Expr
    mu: Expr | None  # μφ; None in DCL

    @cached_property
    def row_of(self) -> dict[BeamPart, int]:
        """By part, its row."""
        return {row.part: number for number, row in enumerate(self.rows)}

    @cached_property
    def faces(self) -> Matrix:
        """[row, side]: the faces of the span's supports, in m from the member's start."""
        return np.array([row.faces for row in self.rows]).reshape(-1, 2)


def beam_rows(context: ResistanceContext, spans: Sequence[BeamSpan], others: Mapping[int, Message]) -> BeamRows:
    """Return the rows in the order of the members. `others` are no concrete beams, and are left out."""
    rows = []
    not_covered = {}
    for span in spans:
        for part, side in span.entries:
            if part.member in others or context.bars[part.member].diagonals:
                continue
            shape = beam_shape(context.member_model, context.sections, part.member)
            if reason := _why_not_covered(context, part.member, span, shape):
                not_covered[context.frame.members[part.member]] = reason
            elif shape:
                rows.append(_row(part, span, shape, is_reversed=bool(side)))
    rows.sort(key=lambda row: (row.part.member, row.part.at_nodes))
    storeys = context.storeys[[row.part.member for row in rows]]
    labels = RuleRows(names=[row.part.name for row in rows], storeys=storeys, table=TABLE, not_covered=not_covered)
    return _with_operands(context, rows, labels)


def _with_operands(context: ResistanceContext, rows: Sequence[BeamRow], labels: RuleRows) -> BeamRows:
    ledger = Ledger(len(rows))
    members = [row.part.member for row in rows]
    top_widths = [row.shape.bf if row.shape.is_flanged else row.shape.b for row in rows]
    clear_lengths = [row.span.clear_length for row in rows]
    demands = [context.demand_along(context.axes[member, 0]) for member in members] if context.demands else None
    return BeamRows(
        context=context,
        ledger=ledger,
        rows=rows,
        labels=labels,
        bw=ledger.given(say("Width of the web"), "b_w", [row.shape.b for row in rows], "m", SECTIONS),
        h=ledger.given(say("Depth of the section"), "h", [row.shape.h for row in rows], "m", SECTIONS),
        bf=ledger.given(say("Width of the top face"), "b_f", top_widths, "m", SECTIONS),
        clear_length=ledger.given(say("Clear length"), "l_cl", clear_lengths, "m", SECTIONS),
        values=member_values(ledger, context, members),
        mu=None if demands is None else ledger.borrowed("μ_φ", [demand.mu for demand in demands]),
    )


def _why_not_covered(
    context: ResistanceContext, member: int, span: BeamSpan, shape: BeamShape | None
) -> Message | None:
    if shape is None:
        return say("The rules for beams cover rectangles and T-sections only.")
    if np.cos(context.frame.roll[member]) < _UPRIGHT:
        return say("The rules for beams do not cover a rolled section.")
    if span.clear_length <= NEAR:
        return NO_CLEAR_LENGTH
    if not context.bars[member].has_bars and 2 * assumed_inset(context, member) + NEAR > min(shape.b, shape.h):
        return TOO_SMALL
    return None


def _row(part: BeamPart, span: BeamSpan, shape: BeamShape, is_reversed: bool) -> BeamRow:
    first, last = span.ends
    faces = (span.on_member(part, first.to_face), span.on_member(part, span.length - last.to_face))
    if is_reversed:
        return BeamRow(part=part, span=span, ends=(last, first), faces=(faces[1], faces[0]), shape=shape)
    return BeamRow(part=part, span=span, ends=(first, last), faces=faces, shape=shape)
