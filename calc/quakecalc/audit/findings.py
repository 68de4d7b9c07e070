"""The findings of `verify`: each is one line of its output."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

_MOST_LISTED = 12  # one edited input can change every number, and the first few say enough


@dataclass(frozen=True)
class AuditFinding:
    """One thing that `verify` found when it compared a report with its recalculation."""

    kind: Literal["agrees", "mismatch", "not compared", "added", "caution", "correction", "picture"]
    text: str  # the sentence to print; for a picture, the name of its file
    topic: str = ""  # for the last line: what was not compared, in a few words, or the name of a correction
    data: bytes = b""  # a picture, as PNG


def agrees(text: str) -> AuditFinding:
    """Return the finding that the thing named in `text` is what the recalculation gives."""
    return AuditFinding("agrees", text)


def mismatch(text: str) -> AuditFinding:
    """Return a finding that makes the report NOT VERIFIED."""
    return AuditFinding("mismatch", text)


def not_compared(text: str, topic: str) -> AuditFinding:
    """Return a finding that makes the report verified only in part."""
    return AuditFinding("not compared", text, topic)


def mismatches(texts: Iterable[str], otherwise: str = "") -> Iterator[AuditFinding]:
    """Yield the first few texts as mismatches. If there is none, yield that the thing named in `otherwise` agrees."""
    distinct = list(dict.fromkeys(texts))
    yield from map(mismatch, distinct[:_MOST_LISTED])
    if len(distinct) > _MOST_LISTED:
        yield mismatch(f"and {len(distinct) - _MOST_LISTED} more like these")
    if otherwise and not distinct:
        yield agrees(otherwise)


def some(names: Iterable[object], most: int = _MOST_LISTED) -> str:
    """Return the first names, separated by commas, and the count of the others."""
    distinct = [str(name)[:80] for name in dict.fromkeys(names)]
    text = ", ".join(distinct[:most])
    if len(distinct) > most:
        text += f" and {len(distinct) - most} more"
    return text
