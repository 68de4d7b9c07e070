"""A file's lines with their numbers, and searches of its header."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from quakecalc.errors import Fault, InputError
from quakecalc.refusal import Refusal, quoted
from quakecalc.tabular.numerals import LOOKALIKES, WIDE_SPACES
from quakecalc.tabular.text import decode, is_workbook, workbook_rows

# How much of a file is searched as its header:
_HEADER_LINES = 200
_HEADER_WIDTH = 400  # characters

_BLANK = re.compile(r'[\s,;"]*|```\w*')  # separators alone, or the fence round a pasted table
# Any special space but one between groups of digits, which stays so that 1 250 is not cut in two
_WIDE_SPACE = re.compile(rf"(?<!\d)[{WIDE_SPACES}]|[{WIDE_SPACES}](?!\d{{3}}(?!\d))")
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t|]) *"(?:[^"]|"")*$')
_ROW_OF_NUMBERS = re.compile(r"\d[,;\t|]|^[-+\d.,\seE]+$")
_MOST_LINES_IN_A_CELL = 10


class TextLine(NamedTuple):
    """One line of a file."""

    number: int  # from 1
    text: str


TextLines = Sequence[TextLine]


def read_lines(data: bytes, name: str, sheet: str | None = None) -> list[TextLine]:
    """Return every line of a file but the blank ones, which spreadsheets save as a row of separators.

    Args:
        data: The file's content: text in any usual encoding, or a workbook.
        name: The file's name, for error messages.
        sheet: The worksheet to read, if not the first. Its rows come with tabs between their cells.
    """
    if is_workbook(data):
        texts = ["\t".join(map(_cell_text, row)) for row in workbook_rows(data, name, sheet)]
    elif sheet is not None:
        raise Refusal(f"{quoted(name)} is not a workbook, so it has no sheets", "Remove `sheet`.")
    else:
        texts = _join_broken_cells(decode(data, name).split("\n"))
    lines = []
    for number, text in enumerate(texts, 1):
        if not text.isascii():
            text = _WIDE_SPACE.sub(" ", text.translate(LOOKALIKES))
        text = text.rstrip()
        if not _BLANK.fullmatch(text):
            lines.append(TextLine(number, text))
    return lines


def _cell_text(cell: object) -> str:
    if cell is None:
        return ""
    return " ".join(str(cell).split())


def has_open_quote(text: str) -> bool:
    """Return whether the line ends inside a quoted cell."""
    return text.count('"') % 2 == 1 and _OPEN_QUOTE.search(text[-_HEADER_WIDTH:]) is not None


def _join_broken_cells(texts: list[str]) -> list[str]:
    """Join the lines of each quoted cell that holds line breaks. Blank lines take their place, to keep the numbers."""
    for start, text in enumerate(texts):
        if not has_open_quote(text):
            continue
        for end in range(start + 1, min(start + _MOST_LINES_IN_A_CELL, len(texts))):
            before_quote, quote, _ = texts[end].partition('"')
            # A quote that was never closed must not swallow rows of numbers.
            if _ROW_OF_NUMBERS.search(before_quote):
                break
            if quote:
                joined = " ".join(texts[start : end + 1])
                texts[start : end + 1] = [""] * (end - start) + [joined]
                break
    return texts


def find_line(pattern: str, lines: TextLines) -> int | None:
    """Return the index of the first line of the header that has the pattern, in any case, or None."""
    for index, line in enumerate(lines[:_HEADER_LINES]):
        if re.search(pattern, line.text[:_HEADER_WIDTH], re.IGNORECASE):
            return index
    return None


def has_line(pattern: str, lines: TextLines) -> bool:
    """Return whether any line of the header has the pattern, in any case."""
    return find_line(pattern, lines) is not None


def header_field(pattern: str, lines: TextLines) -> str:
    """Return the text of the pattern's one group, from the first line of the header that has it, or ""."""
    index = find_line(pattern, lines)
    if index is None:
        return ""
    matches: list[str] = re.findall(pattern, lines[index].text[:_HEADER_WIDTH], re.IGNORECASE)
    return matches[0].strip()


def split_sections(pattern: str, lines: TextLines) -> list[TextLines]:
    """Cut the file before every line that starts with the pattern. What precedes the first such line is dropped."""
    opening = re.compile(pattern, re.IGNORECASE)
    starts = [index for index, line in enumerate(lines) if opening.match(line.text)]
    return [lines[start:end] for start, end in pairwise([*starts, len(lines)])]


def damaged_header(lacking: str, lines: TextLines) -> InputError:
    """Return the error for an agency's header that lacks something. It points at the first of the lines."""
    cause = f"the header does not give {lacking}"
    return InputError(Fault(cause, "Use the file as its agency issued it.", line=lines[0].number))
