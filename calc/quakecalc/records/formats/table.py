"""Find the block of numbers in a file, and refuse it if it has a gap, a stray text or a damaged number."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.errors import Fault, InputError
from quakecalc.records.formats.hand_edited import (
    Rows,
    aligned_by_position,
    is_plain_block,
    numeric_rows,
    unequal_lengths,
    without_notes,
    without_parameter_rows,
)
from quakecalc.tabular.bare_numbers import is_number, number
from quakecalc.tabular.cells import MISSING, SPACES, cells, separator_of
from quakecalc.tabular.lines import TextLine, TextLines
from quakecalc.tabular.titles import notes_about_reading
from quakecalc.tabular.vocabulary import STEP, has
from quakecalc.working.message import Message, say

# A decimal number or zero, but not a date such as 18.05.1940
_STARTS_AS_SAMPLE = re.compile(r"[-+]?(?:\d*[.,]\d(?!\d*\.\d)|0$)")
# What follows a time step in a title such as "0.02 s"
_OF_A_STEP = rf"^\W*(?:s|ms|sec\w*|g|hz)\b|{STEP}|step"
_MAY_GROUP_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_EXPONENT_TAIL = re.compile(r"[.,]\d+[eEdD][-+]\d+$")
_ENOUGH_ROWS = 20  # to tell how the file writes its numbers
_LARGEST = 1e15  # beyond any sample or time, so a marker for a missing one
_ONE_DECIMAL_MARK = "Save the file with one decimal mark and no thousands separators."


@dataclass(frozen=True)
class SampleTable:
    """The numbers of a file in reading order, with the text around them."""

    header: TextLines
    separator: str
    columns: list[int]  # the positions, from 0, of the file's columns that are not empty
    values: Vector  # row after row; NaN below the end of a column that is shorter than the others
    widths: Indices  # [row]: how many numbers it has
    lines: Indices  # [row]: its line in the file
    notes: TextLines  # beside or below the numbers, on how to read them
    warnings: tuple[Message, ...]


def read_table(lines: TextLines, hand_edited: bool = False) -> SampleTable:
    """Return the block of numbers in the lines.

    Args:
        lines: A file, or one section of it.
        hand_edited: Whether the table may have notes beside it and columns of different lengths, as no agency's has.
    """
    separator = separator_of(lines, one_column=True)
    rows = [cells(line.text, separator) for line in lines]
    numeric = numeric_rows(rows)
    side_notes: list[TextLine] = []
    if hand_edited and not is_plain_block(rows, numeric):
        lines, rows, side_notes = without_notes(lines, rows, separator)
        numeric = without_parameter_rows(rows, numeric_rows(rows))
    first, end = _block_limits(rows, numeric)
    header = lines[:first]
    body = lines[first:end]
    footer = lines[end:]

    rows = rows[first:end]
    if hand_edited and header and separator == SPACES:
        rows = aligned_by_position(body, rows)
    used_columns, rows = _without_empty_columns(rows)
    lengths = []
    if hand_edited:
        lengths = unequal_lengths(rows, body, separator, has_header=bool(header))
    if lengths:
        values = _padded_values(rows, body, lengths)
        widths = np.full(len(rows), len(lengths))
        rows = [list(filter(is_number, row)) for row in rows]
    else:
        values = _values(rows, body)
        widths = np.array([len(row) for row in rows])
    _refuse_mixed_decimal_marks(rows, body)
    _refuse_possible_thousands(rows, body)
    _refuse_cut_number(rows, body[-1])

    warnings = []
    if footer:
        warnings.append(say("The text from line {line} on is ignored.", line=footer[0].number))
    return SampleTable(
        header=header,
        separator=separator,
        columns=used_columns,
        values=values,
        widths=widths,
        lines=np.array([line.number for line in body]),
        notes=notes_about_reading([*side_notes, *footer]),
        warnings=tuple(warnings),
    )


def as_columns(table: SampleTable) -> Matrix:
    """Return the numbers as [column, row]. Refuse a row that is not full."""
    return table.values.reshape(-1, row_width(table)).T


def row_width(table: SampleTable, short_end: bool = False) -> int:
    """Return how many numbers each row has, and refuse a row that differs. With `short_end` the last may be shorter."""
    all_but_last = table.widths[:-1] if len(table.widths) > 1 else table.widths
    width = int(np.bincount(all_but_last).argmax())
    differs = table.widths != width
    if short_end:
        differs[-1] = table.widths[-1] > width
    if differs.any():
        row = differs.argmax()
        cause = f"the count of numbers in this row is {table.widths[row]}, but {width} in the others"
        raise InputError(Fault(cause, "Fill the gap, or remove what is not a sample.", line=int(table.lines[row])))
    return width


def _block_limits(rows: Rows, numeric: list[int]) -> tuple[int, int]:
    """Return the index of the first row of samples, and that of the row after the last."""
    if not numeric:
        mend = "Give rows of bare numbers, without units or dates; in a workbook, on the first sheet."
        raise InputError(Fault("no samples were found", mend))
    first = numeric[0]
    end = numeric[-1] + 1
    # A damaged first or last row must not pass for a title or a footer. Within the block it will be refused.
    while first > 0 and _is_damaged_row(rows[first - 1], len(rows[first])):
        first -= 1
    while end < len(rows) and _is_damaged_row(rows[end], len(rows[end - 1]), is_below=True):
        end += 1
    return first, end


def _is_damaged_row(row: list[str], width: int, is_below: bool = False) -> bool:
    """Return whether a row just above or below the block, whose rows have `width` cells, was meant as samples."""
    filled = [cell for cell in row if cell]
    if not filled:
        return False
    if len(row) != width and not is_below:
        return len(row) > width and _is_samples_with_extra_cells(row, width)
    if all(MISSING.fullmatch(cell) or is_number(cell) for cell in filled):
        return True
    # A digit in a name or a unit, as in GM1 or m/s^2, does not count.
    each_holds_a_number = all(re.search(r"(?<![\w^/])\d", cell) for cell in filled)
    if each_holds_a_number and any(map(is_number, filled)):
        return True
    return bool(_STARTS_AS_SAMPLE.match(filled[0])) or (is_below and is_number(filled[0]))


def _is_samples_with_extra_cells(row: list[str], width: int) -> bool:
    if not all(map(is_number, row[:width])):
        return _has_one_damaged_cell(row[:width])
    starts_as_sample = bool(_STARTS_AS_SAMPLE.match(row[0]))
    if width == 1:
        return starts_as_sample and not has(_OF_A_STEP, " ".join(row[1:]))
    return starts_as_sample or row[0] == "1"  # the first row number


def _has_one_damaged_cell(row: list[str]) -> bool:
    """Return whether the cells are samples, but for one that is missing or has a word beside its number."""
    odd_cells = [cell for cell in row if not _STARTS_AS_SAMPLE.match(cell) or not is_number(cell)]
    if len(odd_cells) != 1:
        return False
    cell = odd_cells[0]
    if len(row) == 1:
        is_comment_sign = not cell.strip("#*-?")
        return bool(MISSING.fullmatch(cell)) and not is_comment_sign
    return not cell or bool(MISSING.fullmatch(cell) or re.search(r"(?<![\w^/])\d*[.,]\d", cell))


def _without_empty_columns(rows: Rows) -> tuple[list[int], Rows]:
    """Return the positions of the columns that have any filled cell, and the rows with only those columns."""
    used = sorted({column for row in rows for column, cell in enumerate(row) if cell})
    kept_rows = []
    for row in rows:
        kept_rows.append([row[column] for column in used if column < len(row)])
    return used, kept_rows


def _values(rows: Rows, body: TextLines) -> Vector:
    values = []
    for row, line in zip(rows, body, strict=True):
        for cell in row or [""]:  # an empty row is a missing sample
            values.append(_sample(cell, line))
    return np.array(values)


def _padded_values(rows: Rows, body: TextLines, lengths: list[int]) -> Vector:
    """Return the numbers row after row, with NaN below the end of each column."""
    values = np.full((len(rows), len(lengths)), np.nan)
    for index, (row, line) in enumerate(zip(rows, body, strict=True)):
        for column, length in enumerate(lengths):
            if index < length:
                cell = row[column] if column < len(row) else ""
                values[index, column] = _sample(cell, line)
    return values.ravel()


def _sample(cell: str, line: TextLine) -> float:
    value = number(cell)
    if value is not None and abs(value) < _LARGEST:
        return value
    if not cell or value is not None or MISSING.fullmatch(cell):
        mend = "Fill the gap, or get a complete copy of the record."
        raise InputError(Fault("a sample is missing", mend, line=line.number))
    mend = "Keep one record in a file, with nothing but numbers from its first sample to its last."
    raise InputError(Fault(f"{cell[:40]!r} is among the samples but is not a number", mend, line=line.number))


def _refuse_mixed_decimal_marks(rows: Rows, body: TextLines) -> None:
    has_comma = Counter("," in cell for row in rows for cell in row if "." in cell or "," in cell)
    if len(has_comma) < 2:
        return
    [(is_comma_usual, _)] = has_comma.most_common(1)
    rare_mark = "." if is_comma_usual else ","
    for row, line in zip(rows, body, strict=True):
        for cell in row:
            if rare_mark in cell:
                cause = f"{cell!r} has a different decimal mark from the other samples"
                raise InputError(Fault(cause, _ONE_DECIMAL_MARK, line=line.number))


def _refuse_possible_thousands(rows: Rows, body: TextLines) -> None:
    """Refuse a column such as 870, 995, 1.250: read as a decimal, the last would be a thousand times too small."""
    for column in range(min(map(len, rows))):
        texts = [row[column] for row in rows]
        marked_rows = [index for index, text in enumerate(texts) if not _is_whole(text)]
        if not marked_rows or not all(_MAY_GROUP_THOUSANDS.fullmatch(texts[index]) for index in marked_rows):
            continue
        if any(_is_whole(text) and abs(float(text)) >= 100 for text in texts):
            cause = f"the mark in {texts[marked_rows[0]]!r} may be a decimal mark or a thousands separator"
            raise InputError(Fault(cause, _ONE_DECIMAL_MARK, line=body[marked_rows[0]].number))


def _is_whole(text: str) -> bool:
    return text.lstrip("+-").isdigit()


def _refuse_cut_number(rows: Rows, last_line: TextLine) -> None:
    """Refuse a download that stopped inside the last number. It has lost its exponent, but the count still agrees."""
    *others, last = (row[-1] for row in rows)
    usual_lengths = {_length_from_decimal_mark(cell) for cell in others}
    if len(others) < _ENOUGH_ROWS or len(usual_lengths) != 1:
        return
    if _length_from_decimal_mark(last) < usual_lengths.pop() and number(last):
        cause = f"the last number, {last!r}, is cut short"
        raise InputError(Fault(cause, "Get a complete copy of the record.", line=last_line.number))


def _length_from_decimal_mark(cell: str) -> int:
    """Return the length of the decimals and exponent, as in .2345E-02, or 0 for a number without an exponent."""
    tail = _EXPONENT_TAIL.search(cell)
    return len(tail[0]) if tail else 0
