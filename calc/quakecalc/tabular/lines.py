"""A file's lines with their numbers, and searches of its header."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from quakecalc.errors import Fault, InputError
from quakecalc.refusal import Refusal, quoted
from quakecalc.tabular.numerals import LOOKALIKES, WIDE_SPACES
from quakecalc.tabular.text import decode, is_workbook, workbook_rows

_HEADER_LINES, _HEADER_WIDTH = 200, 400
_BLANK = re.compile(r'[\s,;"]*|```\w*')  # and the fence round a pasted table
# One between groups of digits stays, so that 1 250 is not cut in two.
_WIDE_SPACE = re.compile(rf"(?<!\d)[{WIDE_SPACES}]|[{WIDE_SPACES}](?!\d{{3}}(?!\d))")
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t|]) *"(?:[^"]|"")*$')
_LINES_IN_A_CELL = 10


class Line(NamedTuple):
    number: int
    text: str


Lines = Sequence[Line]


def read_lines(data: bytes, name: str, sheet: str | None = None) -> list[Line]:
    """Every line but the blank ones, which spreadsheets save as a row of separators.

    A workbook's rows come with tabs between their cells.
    """
    if is_workbook(data):
        rows = workbook_rows(data, name, sheet)
        texts = ["\t".join("" if cell is None else " ".join(str(cell).split()) for cell in row) for row in rows]
    elif sheet is not None:
        raise Refusal(f"{quoted(name)} is not a workbook, so it has no sheets", "Remove `sheet`.")
    else:
        texts = _with_whole_cells(decode(data, name).split("\n"))
    plain = (text if text.isascii() else _WIDE_SPACE.sub(" ", text.translate(LOOKALIKES)) for text in texts)
    lines = (Line(number, text.rstrip()) for number, text in enumerate(plain, 1))
    return [line for line in lines if not _BLANK.fullmatch(line.text)]


def has_open_quote(text: str) -> bool:
    return text.count('"') % 2 == 1 and _OPEN_QUOTE.search(text[-_HEADER_WIDTH:]) is not None


def _with_whole_cells(texts: list[str]) -> list[str]:
    """A quoted cell may hold line breaks. The lines that it takes stay as blank ones, to keep the numbering."""
    for index, text in enumerate(texts):
        for end in range(index + 1, min(index + _LINES_IN_A_CELL, len(texts))) if has_open_quote(text) else ():
            # A quote that was never closed must not swallow rows of numbers.
            if re.search(r"\d[,;\t|]|^[-+\d.,\seE]+$", texts[end].partition('"')[0]):
                break
            if '"' in texts[end]:
                texts[index : end + 1] = [""] * (end - index) + [" ".join(texts[index : end + 1])]
                break
    return texts


def find_line(pattern: str, lines: Lines) -> int | None:
    """The index of the first line of the header that has the pattern."""
    for index, line in enumerate(lines[:_HEADER_LINES]):
        if re.search(pattern, line.text[:_HEADER_WIDTH], re.IGNORECASE):
            return index
    return None


def header_field(pattern: str, lines: Lines) -> str:
    """What the pattern's one group catches in the first line of the header that has it, or nothing."""
    index = find_line(pattern, lines)
    return "" if index is None else re.findall(pattern, lines[index].text[:_HEADER_WIDTH], re.IGNORECASE)[0].strip()


def split_sections(pattern: str, lines: Lines) -> list[Lines]:
    """The file cut before every line that starts with the pattern, less what precedes the first."""
    opening = re.compile(pattern, re.IGNORECASE)
    starts = [index for index, line in enumerate(lines) if opening.match(line.text)]
    return [lines[start:end] for start, end in zip(starts, [*starts[1:], len(lines)], strict=False)]


def damaged_header(lacking: str, lines: Lines) -> InputError:
    cause = f"the header does not give {lacking}"
    return InputError(Fault(cause, "Use the file as its agency issued it.", line=lines[0].number))
