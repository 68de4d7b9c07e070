"""What a check may read when its model is in doubt."""

from quakecalc.working.blocks import Status
from quakecalc.working.message import Message, say


def judged(passed: bool, remark: Message, doubt: Message | None) -> tuple[Status, Message]:
    """An analysis that may understate the demand can fail a check, but cannot pass it."""
    if passed and doubt:
        return "not checked", say("{remark} {doubt}", remark=remark, doubt=doubt)
    return "pass" if passed else "fail", remark
