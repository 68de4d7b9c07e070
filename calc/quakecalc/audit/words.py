"""A page's text as lines of words, and where two such texts differ."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from quakecalc.audit.printed import Run
from quakecalc.audit.values import NUMBER

_WORD = re.compile(r"[−+]?\d+(?:[.,]\d+)*(?![^\W_])|[^\W_]+|\S")
_LINE_GAP = 4.5  # points; a subscript or a power lies nearer to its line
_LONGEST_BLOCK = 3000  # words; matching is quadratic at worst


class Line(NamedTuple):
    page: int
    words: tuple[str, ...]


class Edit(NamedTuple):
    page: int
    found: Sequence[str]
    expected: Sequence[str]
    before: Sequence[str]  # the words that lead up to it

    def __str__(self) -> str:
        found, expected, before = (" ".join(words) for words in self[1:])
        place = f"page {self.page}" + (f", after '{before[-40:]}'" if before else "")
        if not (found and expected):
            return f"{place}: '{(found or expected)[:120]}' is {'added' if found else 'missing'}"
        return f"{place}: '{found[:120]}' is printed; the calculation gives '{expected[:120]}'"


def words_of(text: str) -> list[str]:
    # Ligatures are spelt out; a power such as the ² of m² must stay apart from the digits.
    return _WORD.findall(re.sub("[ﬀ-ﬆ]", lambda found: unicodedata.normalize("NFKC", found[0]), text))


def as_number(word: str) -> str | None:
    """With a decimal point and a plain minus, if the word is a number."""
    plain = word.replace(",", ".").replace("−", "-").removeprefix("+")
    return plain if NUMBER.fullmatch(plain) and "e" not in plain else None


def rows_of(runs: Iterable[Run]) -> list[list[Run]]:
    """In reading order, which unlike the order of drawing does not depend on where a page ends."""
    rows: list[list[Run]] = []
    for run in sorted(runs, key=lambda run: run.y):
        if not rows or run.y - rows[-1][-1].y > _LINE_GAP:
            rows.append([])
        rows[-1].append(run)
    return [sorted(row, key=lambda run: round(run.x, 1)) for row in rows]


def lines_of(page: int, runs: Iterable[Run]) -> list[Line]:
    found = (tuple(word for run in row for word in words_of(run.text)) for row in rows_of(runs))
    return [Line(page, words) for words in found if words]


def edits(found: Sequence[Line], expected: Sequence[Line]) -> Iterator[Edit]:
    """Whole lines are matched first, then the words of those that are left."""
    lines = SequenceMatcher(None, [line.words for line in found], [line.words for line in expected], len(found) > 5000)
    for kind, i, j, k, l in lines.get_opcodes():
        if kind == "equal":
            continue
        pages = [line.page for line in found[i:j] for _ in line.words]
        pages.append(found[min(max(j - 1, i), len(found) - 1)].page if found else 1)
        a, b = ([word for line in part for word in line.words] for part in (found[i:j], expected[k:l]))
        for change, m, n, p, q in SequenceMatcher(None, a, b, len(b) > _LONGEST_BLOCK).get_opcodes():
            if change != "equal":
                yield Edit(pages[m], a[m:n], b[p:q], a[max(m - 6, 0) : m])
