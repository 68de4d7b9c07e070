"""Handle what only tables edited by hand have: notes, rows of parameters, and records of different lengths."""

import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from quakecalc.records.formats.layout import rises
from quakecalc.tabular.bare_numbers import is_number, number
from quakecalc.tabular.cells import MISSING, SPACES
from quakecalc.tabular.headings import read_heading
from quakecalc.tabular.lines import TextLine, TextLines
from quakecalc.tabular.side_notes import split_notes

Rows = list[list[str]]  # cells, as [row][column]

_STARTS_AS_WORD = re.compile(r"[^\W\d]|[#!%<(]")
_ENOUGH_ROWS = 20  # to tell whether a column holds times


class TableAndNotes(NamedTuple):
    """A file's lines and their cells without the notes beside them, and those notes."""

    lines: list[TextLine]
    rows: Rows
    notes: list[TextLine]


def numeric_rows(rows: Rows) -> list[int]:
    """Return the indices of the rows whose filled cells are all numbers."""
    return [index for index, row in enumerate(rows) if row and all(map(is_number, filter(None, row)))]


def is_plain_block(rows: Rows, numeric: list[int]) -> bool:
    """Return whether the numeric rows are one full block with no number next to it, so that it has no notes."""
    if not numeric:
        return False
    first = numeric[0]
    last = numeric[-1]
    is_unbroken = last - first + 1 == len(numeric)
    if not is_unbroken or len({len(rows[index]) for index in numeric}) > 1:
        return False
    if not all(rows[last][-2:]):  # a number beyond an empty column may be a note
        return False
    adjacent_rows = rows[max(first - 1, 0) : first] + rows[last + 1 : last + 2]
    return not any(is_number(cell) for row in adjacent_rows for cell in row)


def without_notes(lines: TextLines, rows: Rows, separator: str) -> TableAndNotes:
    """Set aside the notes beside a table. A line that holds nothing else is dropped."""
    if separator == SPACES:
        kept_rows, notes = _split_notes_at_words(rows)
    else:
        kept_rows, notes = split_notes(rows)
    kept_lines = []
    for index, (line, row) in enumerate(zip(lines, kept_rows, strict=True)):
        if row and index in notes:
            kept_lines.append(TextLine(line.number, separator.join(f'"{cell}"' for cell in row)))
        elif row:
            kept_lines.append(line)
    return TableAndNotes(
        lines=kept_lines,
        rows=[row for row in kept_rows if row],
        notes=[TextLine(lines[index].number, note) for index, note in notes.items()],
    )


def _split_notes_at_words(rows: Rows) -> tuple[Rows, dict[int, str]]:
    """Do as `split_notes` for a table with spaces, where a note is any text after a full row of numbers."""
    kept_rows = list(rows)
    notes: dict[int, str] = {}
    numeric = numeric_rows(rows)
    if not numeric:
        return kept_rows, notes
    [(width, _)] = Counter(len(rows[index]) for index in numeric).most_common(1)
    for index, row in enumerate(rows):
        if not _has_words_after_numbers(row, width):
            continue
        # Above the samples, "0.02 s step" and "1560 0.02 count and step" are titles.
        starts_with_count = row[0].isdigit() and int(row[0]) > 1
        is_title = index < numeric[0] and (width == 1 or starts_with_count)
        is_footer = index > numeric[-1] and row[0].isdigit()
        if not is_title and not is_footer:
            kept_rows[index] = row[:width]
            notes[index] = " ".join(row[width:])
    return kept_rows, notes


def _has_words_after_numbers(row: list[str], width: int) -> bool:
    if len(row) <= width or not all(map(is_number, row[:width])):
        return False
    return bool(_STARTS_AS_WORD.match(row[width])) and not MISSING.fullmatch(row[width])


def without_parameter_rows(rows: Rows, numeric: list[int]) -> list[int]:
    """Drop from `numeric` each lone row of values that stands under its names and above the columns' headings."""
    while len(numeric) > 2 and numeric[0] > 0 and numeric[1] > numeric[0] + 1:
        names = rows[numeric[0] - 1]
        values = rows[numeric[0]]
        headings = rows[numeric[1] - 1]
        heads_a_record = any(read_heading(cell).quantity in ("time", "acceleration") for cell in headings)
        if len(names) != len(values) or names == headings or not heads_a_record:
            break
        numeric = numeric[1:]
    return numeric


def aligned_by_position(body: TextLines, rows: Rows) -> Rows:
    """Return the rows of a table of fixed widths, with an empty cell wherever a column has ended."""
    if len(rows) < 3 or len(rows[-2]) >= len(rows[0]) or "  " not in body[0].text:
        return rows
    for edge in (re.Match.end, re.Match.start):  # aligned on the right, or else on the left
        words_by_position = []
        for line in body:
            words_by_position.append({edge(word): word[0] for word in re.finditer(r"\S+", line.text)})
        positions = words_by_position[0].keys()
        if all(row.keys() <= positions for row in words_by_position):
            return [_cells_at(row, list(positions)) for row in words_by_position]
    return rows


def _cells_at(words_by_position: dict[int, str], positions: list[int]) -> list[str]:
    return [words_by_position.get(position, "") for position in positions]


def unequal_lengths(rows: Rows, body: TextLines, separator: str, has_header: bool) -> list[int]:
    """Return each column's length if the columns are records that end at different rows; or else an empty list.

    A file that was cut short must not pass for such a table.
    """
    width = len(rows[0])
    is_last_row_full = len(rows[-1]) == width and all(map(is_number, rows[-1]))
    if width < 2 or is_last_row_full:
        return []
    widths = {len(row) for row in rows}
    # Between spaces, a short row does not show which of its columns has ended.
    if max(widths) > width or (separator == SPACES and len(widths) > 1):
        return []
    lengths = [_column_length(rows, column) for column in range(width)]
    if min(lengths) < 2 or max(lengths) < len(rows):
        return []
    # One short row is a cut, unless it still has all its separators.
    keeps_separators = has_header and body[-1].text.count(separator) == body[0].text.count(separator)
    if min(lengths) == len(rows) - 1 and not keeps_separators:
        return []
    if _only_times_go_on(rows, lengths):
        return []
    return lengths


def _column_length(rows: Rows, column: int) -> int:
    """Return the number of rows down to the column's last value."""
    for length in range(len(rows), 0, -1):
        row = rows[length - 1]
        if column < len(row) and row[column] and not MISSING.fullmatch(row[column]):
            return length
    return 0


def _only_times_go_on(rows: Rows, lengths: list[int]) -> bool:
    """Return whether a first column of times runs on below every record, which means that samples are lost."""
    longest_columns = [column for column, length in enumerate(lengths) if length == len(rows)]
    last_values = [number(row[0]) if row else None for row in rows[-_ENOUGH_ROWS:]]
    return longest_columns == [0] and None not in last_values and rises(np.array(last_values))
