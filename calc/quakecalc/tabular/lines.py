"""A file's lines with their numbers, and searches of its header."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from quakecalc.errors import Fault, InputError

_HEADER_LINES, _HEADER_WIDTH = 200, 400
_BLANK = re.compile(r'[\s,;"]*')
_LOOKALIKES = str.maketrans("−–－．\xa0\u202f０１２３４５６７８９", "---.  0123456789", "\u200b")


class Line(NamedTuple):
    number: int
    text: str


Lines = Sequence[Line]


def filled_lines(texts: Iterable[str]) -> list[Line]:
    """Every line but the blank ones, which spreadsheets save as a row of separators."""
    plain = (text if text.isascii() else text.translate(_LOOKALIKES) for text in texts)
    lines = (Line(number, text.rstrip()) for number, text in enumerate(plain, 1))
    return [line for line in lines if not _BLANK.fullmatch(line.text)]


def find(pattern: str, lines: Lines) -> int | None:
    """The index of the first line of the header that has the pattern."""
    for index, line in enumerate(lines[:_HEADER_LINES]):
        if re.search(pattern, line.text[:_HEADER_WIDTH], re.IGNORECASE):
            return index
    return None


def field(pattern: str, lines: Lines) -> str:
    """What the pattern's one group catches in the first line of the header that has it, or nothing."""
    index = find(pattern, lines)
    return "" if index is None else re.findall(pattern, lines[index].text[:_HEADER_WIDTH], re.IGNORECASE)[0].strip()


def sections(pattern: str, lines: Lines) -> list[Lines]:
    """The file cut before every line that starts with the pattern, less what precedes the first."""
    opening = re.compile(pattern, re.IGNORECASE)
    starts = [index for index, line in enumerate(lines) if opening.match(line.text)]
    return [lines[start:end] for start, end in zip(starts, [*starts[1:], len(lines)], strict=False)]


def damaged_header(lacking: str, lines: Lines) -> InputError:
    cause = f"the header does not give {lacking}"
    return InputError(Fault(cause, "Use the file as its agency issued it.", line=lines[0].number))
