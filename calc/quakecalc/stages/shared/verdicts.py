"""What a check may read when its model is in doubt."""

import math
from collections.abc import Sequence
from dataclasses import replace

from quakecalc.ec8.model import within
from quakecalc.working.blocks import Block, Caveat, Notice, Status, Verdict
from quakecalc.working.message import Message, say


def judged(passed: bool, remark: Message, doubt: Message | None) -> tuple[Status, Message]:
    """An analysis that may understate the demand can fail a check, but cannot pass it."""
    if passed and doubt:
        return "not checked", say("{remark} {doubt}", remark=remark, doubt=doubt)
    return "pass" if passed else "fail", remark


def with_warnings(blocks: Sequence[Block]) -> list[Block]:
    """The blocks of all stages, each verdict with the warnings that bear on it."""
    notices = [block for block in blocks if isinstance(block, Notice)]
    numbers: dict[str, int] = {}

    def warned(verdict: Verdict) -> Verdict:
        bearing = [notice for notice in notices if _bears_on(notice, verdict)]
        # A warning that is given twice counts once, at its worst.
        distinct = {notice.text.english(): notice for notice in bearing}
        factor = math.prod(max(n.understates for n in bearing if n.text.english() == text) for text in distinct)
        caveats = []
        for text, notice in distinct.items():
            first = text not in numbers
            caveats.append(Caveat(numbers.setdefault(text, len(numbers) + 1), notice.text, first))
        verdict = replace(verdict, warnings=tuple(sorted(caveats, key=lambda caveat: caveat.number)))
        if verdict.status != "pass" or _has_margin(verdict, factor):
            return verdict
        status, remark = judged(True, verdict.remark, say("It cannot pass while the demand may be understated."))
        return replace(verdict, status=status, remark=remark)

    return [warned(block) if isinstance(block, Verdict) else block for block in blocks]


def _bears_on(notice: Notice, verdict: Verdict) -> bool:
    """By whole parts of the id, so that `gap.1` does not take in `gap.10`."""
    return any(f"{verdict.id}.".startswith(f"{start.removesuffix('.')}.") for start in notice.bears_on)


def _has_margin(verdict: Verdict, factor: float) -> bool:
    if factor <= 1:
        return True
    return verdict.utilisation is not None and math.isfinite(factor) and within(verdict.utilisation * factor, 1)
