"""What people's tables have and agencies' do not: notes, rows of parameters, and records of different lengths."""

import re
from collections import Counter
from itertools import takewhile

import numpy as np

from quakecalc.records.formats.layout import rises
from quakecalc.tabular.bare_numbers import is_number, number
from quakecalc.tabular.cells import MISSING, SPACES
from quakecalc.tabular.headings import read_heading
from quakecalc.tabular.lines import Line, Lines
from quakecalc.tabular.side_notes import split_notes

Rows = list[list[str]]

_WORD = re.compile(r"[^\W\d]|[#!%<(]")
_ENOUGH_TO_TELL = 20


def numeric_rows(rows: Rows) -> list[int]:
    return [index for index, row in enumerate(rows) if row and all(map(is_number, filter(None, row)))]


def is_plain_block(rows: Rows, numeric: list[int]) -> bool:
    """The usual case, which needs no search for notes: equal rows of numbers, and none in the rows next to them."""
    if not numeric or numeric[-1] - numeric[0] >= len(numeric) or len({len(rows[index]) for index in numeric}) > 1:
        return False
    beside = rows[max(numeric[0] - 1, 0) : numeric[0]] + rows[numeric[-1] + 1 : numeric[-1] + 2]
    return all(rows[numeric[-1]][-2:]) and not any(is_number(cell) for row in beside for cell in row)


def without_notes(lines: Lines, rows: Rows, separator: str) -> tuple[list[Line], Rows, list[Line]]:
    kept, notes = _split_words(rows) if separator == SPACES else split_notes(rows)
    beside = [Line(lines[index].number, note) for index, note in notes.items()]
    rest = [
        Line(line.number, separator.join(f'"{cell}"' for cell in row)) if index in notes else line
        for index, (line, row) in enumerate(zip(lines, kept, strict=True))
        if row
    ]
    return rest, [row for row in kept if row], beside


def _split_words(rows: Rows) -> tuple[Rows, dict[int, str]]:
    """Between spaces, a note is whatever follows a full row of numbers and begins with a word."""
    numeric = numeric_rows(rows)
    width = Counter(len(rows[index]) for index in numeric).most_common(1)[0][0] if numeric else 0
    kept, notes = list(rows), {}
    for index, row in enumerate(rows):
        if 0 < width < len(row) and all(map(is_number, row[:width])) and _WORD.match(row[width]):
            # Above the samples, "0.02 s step" and "1560 0.02 count and step" are titles.
            above = index < numeric[0] and (width == 1 or (row[0].isdigit() and int(row[0]) > 1))
            if not above and not MISSING.fullmatch(row[width]) and (index <= numeric[-1] or not row[0].isdigit()):
                kept[index], notes[index] = row[:width], " ".join(row[width:])
    return kept, notes


def below_parameters(rows: Rows, numeric: list[int]) -> list[int]:
    """A lone row of numbers under a row of as many names, above the columns' headings, is not one of samples."""
    while len(numeric) > 2 and numeric[0] and numeric[1] > numeric[0] + 1:
        names, values, headings = rows[numeric[0] - 1], rows[numeric[0]], rows[numeric[1] - 1]
        quantities = {read_heading(cell).quantity for cell in headings}
        if len(names) != len(values) or names == headings or not quantities & {"time", "acceleration"}:
            break
        numeric = numeric[1:]
    return numeric


def aligned(body: Lines, rows: Rows) -> Rows:
    """Under headings, columns of fixed width show by their places which of them have ended."""
    if len(rows) < 3 or len(rows[-2]) >= len(rows[0]) or "  " not in body[0].text:
        return rows
    for edge in (re.Match.end, re.Match.start):
        places = [{edge(word): word[0] for word in re.finditer(r"\S+", line.text)} for line in body]
        if all(row.keys() <= places[0].keys() for row in places):
            return [[row.get(place, "") for place in places[0]] for row in places]
    return rows


def unequal_lengths(rows: Rows, body: Lines, separator: str, headed: bool) -> list[int]:
    """The columns' lengths, if they are records that end at different rows. A cut file must not pass for that."""
    width = len(rows[0])
    if width < 2 or (len(rows[-1]) == width and all(map(is_number, rows[-1]))):
        return []
    if separator == SPACES and any(len(row) != width for row in rows):
        return []
    lengths = []
    for column in range(width):
        ended = (column >= len(row) or not row[column] or MISSING.fullmatch(row[column]) for row in reversed(rows))
        lengths.append(len(rows) - sum(1 for _ in takewhile(bool, ended)))
    if min(lengths) < 2 or any(len(row) > width for row in rows) or max(lengths) < len(rows):
        return []
    if min(lengths) == len(rows) - 1 and not (
        headed and body[-1].text.count(separator) == body[0].text.count(separator)
    ):
        return []
    # Times that run on below every record mean that samples are lost.
    longest = [column for column, length in enumerate(lengths) if length == len(rows)]
    firsts = [number(row[0]) if row else None for row in rows[-_ENOUGH_TO_TELL:]]
    if longest == [0] and None not in firsts and rises(np.array(firsts)):
        return []
    for row in rows:
        row += [""] * (width - len(row))
    return lengths
