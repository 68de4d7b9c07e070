"""What the first page says of the concrete members: whether they hold, and where the worst is."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

from quakecalc.stages.graph.verdicts import followed_by
from quakecalc.working.blocks import Verdict
from quakecalc.working.message import Message, notation, say

_STRENGTH = ("resistance.", "capacity.")
_DETAILING = ("detailing.", "axial.", "dimensions", "concrete_class")  # the other rules that a member must meet


@dataclass(frozen=True)
class MemberFinding:
    """The two sentences."""

    status: str  # as a verdict's
    answer: Message
    worst: Message | None
    ref: str  # the table that shows the worst member


def member_finding(verdicts: Sequence[Verdict]) -> MemberFinding | None:
    """Return the finding from the verdicts with their final statuses, or None if no member's resistance is checked."""
    on_strength = [verdict for verdict in verdicts if verdict.id.startswith(_STRENGTH)]
    if not on_strength:
        return None
    on_detailing = [verdict for verdict in verdicts if verdict.id.startswith(_DETAILING)]
    status, answer = _answer(on_strength, on_detailing)
    worst = _worst(on_strength, on_detailing)
    if worst is None or worst.utilisation is None:
        return MemberFinding(status=status, answer=answer, worst=_largest_needs(on_strength), ref="")
    text = say(
        "The highest utilisation is {utilisation}, in storey {storey}. {remark}",
        utilisation=round(worst.utilisation, 3 if 0.99 < worst.utilisation < 1.01 else 2),
        storey=worst.storey,
        remark=_first_sentence(worst.remark),
    )
    return MemberFinding(status=status, answer=answer, worst=text, ref=worst.ref)


def _worst(on_strength: Sequence[Verdict], on_detailing: Sequence[Verdict]) -> Verdict | None:
    """Return the verdict with the highest utilisation in strength; in detailing, if only a rule of that fails."""
    failed_in_strength = [verdict for verdict in on_strength if verdict.status == "fail"]
    failed_in_detailing = [verdict for verdict in on_detailing if verdict.status == "fail"]
    candidates = failed_in_strength or failed_in_detailing or on_strength
    return max(candidates, key=lambda verdict: round(verdict.utilisation or 0.0, 6), default=None)


def _largest_needs(on_strength: Sequence[Verdict]) -> Message | None:
    """Return, where no member has bars, the sentences on the beam and the column that require most."""
    in_bending = ("resistance.beams.bending", "resistance.columns.bending")
    sentences = [
        notation("{kind}. {sentence}", kind=verdict.text, sentence=_first_sentence(verdict.remark))
        for verdict in on_strength
        if verdict.id in in_bending and verdict.status == "note"
    ]
    return reduce(followed_by, sentences) if sentences else None


def _answer(on_strength: Sequence[Verdict], on_detailing: Sequence[Verdict]) -> tuple[str, Message]:
    if any(verdict.status == "fail" for verdict in on_strength):
        return "fail", say("The concrete members do not all hold")
    if any(verdict.status == "fail" for verdict in on_detailing):
        return "fail", say("The concrete members do not all meet the rules on detailing")
    if any(verdict.status == "not checked" for verdict in (*on_strength, *on_detailing)):
        return "not checked", say("The members are not shown to hold: some checks could not be made")
    # A note on bending means required areas. Other notes may say only that a rule does not apply.
    if any(verdict.status == "note" and verdict.id.endswith(".bending") for verdict in on_strength):
        return "note", say("No concrete member fails, but some have required areas in place of bars")
    return "pass", say("The concrete members hold")


def _first_sentence(remark: Message) -> Message:
    """Return the sentence on the governing member, without those that `followed_by` has added."""
    while isinstance(inner := remark.values.get("remark"), Message):
        remark = inner
    return remark
