"""What is wrong with one value, said by code that does not know where the value stands."""

from collections.abc import Iterable
from difflib import get_close_matches
from itertools import islice

from quakecalc.errors import Key


class Refusal(ValueError):
    """`below` leads from the value being read to the part of it that is at fault."""

    def __init__(self, cause: str, mend: str = "", *below: str | int) -> None:
        super().__init__(cause)
        self.cause = cause
        self.mend = mend
        self.below: Key = below


def quoted(text: str) -> str:
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listed(words: Iterable[object], joint: str = "or") -> str:
    *most, last = map(str, words)
    return f"{', '.join(most)} {joint} {last}" if most else last


def nearest(word: str, known: Iterable[str]) -> str | None:
    folded = {name.casefold(): name for name in islice(known, 2000)}
    matches = get_close_matches(word.casefold()[:100], folded, n=1)
    return folded[matches[0]] if matches else None


def suggestion(word: str, known: Iterable[str]) -> str:
    names = list(known)
    if match := nearest(word, names):
        return f"Did you mean {match!r}?"
    return f"Choose from {', '.join(names[:25])}{', ...' if len(names) > 25 else '.'}" if names else ""
