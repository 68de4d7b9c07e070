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
    order: tuple[int, ...]  # in which they are drawn

    def replaced(self, pattern: str, *new: str) -> "Line":
        """With the words that match, when spaces join them, replaced."""
        words, order, text = list(self.words), list(self.order), " ".join(self.words)
        for match in reversed(list(re.finditer(rf"(?<!\S){pattern}(?!\S)", text))):
            span = slice(text.count(" ", 0, match.start()), text.count(" ", 0, match.end()) + 1)
            words[span], order[span] = new, [order[span.start]] * len(new)
        return Line(self.page, tuple(words), tuple(order))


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
    found = ([(word, run.order) for run in row for word in words_of(run.text)] for row in rows_of(runs))
    return [Line(page, *zip(*pairs, strict=True)) for pairs in found if pairs]


def _flowing(lines: Sequence[Line], as_drawn: bool) -> list[tuple[int, int, str]]:
    found = [(line.page, order, word) for line in lines for word, order in zip(line.words, line.order, strict=True)]
    return sorted(found, key=lambda item: item[:2]) if as_drawn else found


def edits(found: Sequence[Line], expected: Sequence[Line]) -> Iterator[Edit]:
    """Whole lines are matched first, then the words of those that are left."""
    lines = SequenceMatcher(None, [line.words for line in found], [line.words for line in expected], len(found) > 5000)
    for kind, i, j, k, l in lines.get_opcodes():
        if kind == "equal":
            continue
        # Where lines break otherwise, only the order of drawing keeps a formula's fractions and powers in sequence.
        rewrapped = [len(line.words) for line in found[i:j]] != [len(line.words) for line in expected[k:l]]
        ours, theirs = _flowing(found[i:j], rewrapped), _flowing(expected[k:l], rewrapped)
        pages = [page for page, _, _ in ours]
        pages.append(found[min(max(j - 1, i), len(found) - 1)].page if found else 1)
        a, b = ([word for _, _, word in part] for part in (ours, theirs))
        for change, m, n, p, q in SequenceMatcher(None, a, b, len(b) > _LONGEST_BLOCK).get_opcodes():
            if change != "equal":
                yield Edit(pages[m], a[m:n], b[p:q], a[max(m - 6, 0) : m])
