"""The one rule that says whether a check may pass.

A stage compares a demand with its limit and writes "pass" or "fail". It states whatever may make the demand too low as
a `Notice` or a `Doubt`. When the stages' blocks are joined, `with_warnings` puts every verdict through `may_pass`.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from quakecalc.ec8.model import within
from quakecalc.working.blocks import Block, Caveat, Doubt, Notice, Status, Verdict
from quakecalc.working.message import Message, say


def may_pass(utilisation: float | None, reasons: Sequence[Notice | Doubt]) -> bool:
    """Return whether a check that meets its limit would still meet it if all these reasons raised its demand.

    Args:
        utilisation: Demand over limit, or None where the check has no such number.
        reasons: What bears on the check. A reason that is given twice counts once, at its worst.
    """
    factors: dict[str, float] = {}
    for reason in reasons:
        text = reason.text.english()
        factors[text] = max(factors.get(text, 1.0), reason.understates)
    factor = math.prod(factors.values())
    if factor <= 1:
        return True
    if utilisation is None or math.isinf(factor):
        return False
    return within(utilisation * factor, 1)


def pass_or_fail(limit_is_met: bool) -> Status:
    """Return the status that a stage writes. `may_pass` can still withhold a pass."""
    return "pass" if limit_is_met else "fail"


def followed_by(remark: Message, reason: Message | None) -> Message:
    """Return the remark with one more sentence, if there is one."""
    if reason is None:
        return remark
    return say("{remark} {doubt}", remark=remark, doubt=reason)


def judged(passed: bool, remark: Message, doubt: Message | None) -> tuple[Status, Message]:
    """Return the status and remark of a check with one doubt of its own, by `may_pass`."""
    verdict = Verdict("", remark, pass_or_fail(passed), remark)
    verdict = _settled(verdict, [], [Doubt(doubt, ())] if doubt else [])
    return verdict.status, verdict.remark


def with_warnings(blocks: Sequence[Block]) -> list[Block]:
    """Return the blocks of all stages, with each verdict's final status and the warnings that bear on it.

    The doubts are left out: they live on in the remarks of the verdicts whose pass they withhold.
    """
    notices = [block for block in blocks if isinstance(block, Notice)]
    doubts = [block for block in blocks if isinstance(block, Doubt)]
    numbers: dict[str, int] = {}  # of the warnings that stand beside an earlier verdict, by their text
    joined: list[Block] = []
    for block in blocks:
        if isinstance(block, Verdict):
            own_notices = [notice for notice in notices if _is_among(block.id, notice.bears_on)]
            own_doubts = [doubt for doubt in doubts if bears_on(doubt, block.id)]
            verdict = _settled(block, own_notices, own_doubts)
            joined.append(replace(verdict, warnings=_caveats(own_notices, numbers)))
        elif not isinstance(block, Doubt):
            joined.append(block)
    return joined


def bears_on(doubt: Doubt, verdict_id: str) -> bool:
    """Return whether the doubt concerns that verdict."""
    return _is_among(verdict_id, doubt.bears_on) and not _is_among(verdict_id, doubt.spares)


def _is_among(verdict_id: str, starts: Sequence[str]) -> bool:
    """Compare whole parts of the id, so that `gap.1` does not take in `gap.10`."""
    return any(f"{verdict_id}.".startswith(f"{start.removesuffix('.')}.") for start in starts)


def _settled(verdict: Verdict, notices: Sequence[Notice], doubts: Sequence[Doubt]) -> Verdict:
    """Turn a pass that may not stand into "not checked", and say why in its remark."""
    if verdict.status != "pass" or may_pass(verdict.utilisation, [*notices, *doubts]):
        return verdict
    # Name what decides: the doubts that nothing bounds, or else all that take some of the margin.
    named = [doubt for doubt in doubts if math.isinf(doubt.understates)]
    remark = verdict.remark
    for doubt in named or [doubt for doubt in doubts if doubt.understates > 1]:
        remark = followed_by(remark, doubt.text)
    if not named:
        remark = followed_by(remark, say("It cannot pass while the demand may be understated."))
    return replace(verdict, status="not checked", remark=remark)


def _caveats(notices: Sequence[Notice], numbers: dict[str, int]) -> tuple[Caveat, ...]:
    """Number the warnings in the order in which they first stand beside a verdict. New ones are added to `numbers`."""
    distinct = {notice.text.english(): notice for notice in notices}
    caveats = []
    for text, notice in distinct.items():
        is_first = text not in numbers
        number = numbers.setdefault(text, len(numbers) + 1)
        caveats.append(Caveat(number=number, text=notice.text, first=is_first))
    return tuple(sorted(caveats, key=lambda caveat: caveat.number))
