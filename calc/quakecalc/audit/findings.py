"""What a verification finds."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Finding:
    kind: Literal["agrees", "mismatch", "not compared", "added", "caution", "correction", "picture"]
    text: str  # of a picture, its file's name
    topic: str = ""  # what was not compared, in a few words for the last line; a correction's name
    data: bytes = b""  # of a picture


def agrees(text: str) -> Finding:
    return Finding("agrees", text)


def mismatch(text: str) -> Finding:
    return Finding("mismatch", text)


def not_compared(text: str, topic: str) -> Finding:
    return Finding("not compared", text, topic)


def mismatches(texts: Iterable[str], otherwise: str = "", most: int = 12) -> Iterator[Finding]:
    """The first few, since one edited input can move every number. `otherwise` says what agrees if there is none."""
    found = list(dict.fromkeys(texts))
    yield from map(mismatch, found[:most])
    if len(found) > most:
        yield mismatch(f"and {len(found) - most} more like these")
    if otherwise and not found:
        yield agrees(otherwise)


def some(names: Iterable[object], most: int = 12) -> str:
    found = [str(name)[:80] for name in dict.fromkeys(names)]
    return ", ".join(found[:most]) + (f" and {len(found) - most} more" if len(found) > most else "")
