"""The block of numbers in a file: where it starts and ends, and that it has no holes."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.errors import Fault, InputError
from quakecalc.records.formats.hand_edited import (
    aligned,
    below_parameters,
    is_plain_block,
    numeric_rows,
    unequal_lengths,
    without_notes,
)
from quakecalc.tabular.bare_numbers import is_number, number
from quakecalc.tabular.cells import MISSING, SPACES, cells, separator_of
from quakecalc.tabular.lines import Line, Lines
from quakecalc.tabular.titles import about_reading
from quakecalc.tabular.vocabulary import STEP, has
from quakecalc.working.message import Message, say

_STARTS_AS_SAMPLE = re.compile(r"[-+]?(?:\d*[.,]\d(?!\d*\.\d)|0$)")
_OF_A_STEP = rf"^\W*(?:s|ms|sec\w*|g|hz)\b|{STEP}|step"
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_EXPONENT_TAIL = re.compile(r"[.,]\d+[eEdD][-+]\d+$")
_ENOUGH_TO_TELL = 20
_LARGEST = 1e15  # beyond any sample or time, so a marker for a missing one


@dataclass(frozen=True)
class SampleTable:
    """The numbers in reading order, with the text above them."""

    header: Lines
    separator: str
    columns: list[int]  # those that are not empty
    values: Vector  # NaN below the end of a column that is shorter than the others
    widths: Indices  # numbers in each row
    lines: Indices
    notes: Lines  # beside or below the numbers, on how to read them
    warnings: tuple[Message, ...]


def read_table(lines: Lines, typed: bool = False) -> SampleTable:
    """Refuses a file without numbers, and a gap or text among them.

    A `typed` table, unlike an agency's, may have notes beside it and columns of different lengths.
    """
    separator = separator_of(lines, one_column=True)
    rows = [cells(line.text, separator) for line in lines]
    numeric, notes = numeric_rows(rows), list[Line]()
    if typed and not is_plain_block(rows, numeric):
        lines, rows, notes = without_notes(lines, rows, separator)
        numeric = below_parameters(rows, numeric_rows(rows))
    if not numeric:
        mend = "Give rows of bare numbers, without units or dates; in a workbook, on the first sheet."
        raise InputError(Fault("no samples were found", mend))
    first, end = numeric[0], numeric[-1] + 1
    # A spoilt first or last row must not pass for a title or a footer.
    while first and _is_spoilt(rows[first - 1], len(rows[first])):
        first -= 1
    while end < len(rows) and _is_spoilt(rows[end], len(rows[end - 1]), last=True):
        end += 1
    body = lines[first:end]
    rows = aligned(body, rows[first:end]) if typed and first and separator == SPACES else rows[first:end]
    filled = sorted({column for row in rows for column, cell in enumerate(row) if cell})
    rows = [[row[column] for column in filled if column < len(row)] for row in rows]
    if typed and (lengths := unequal_lengths(rows, body, separator, headed=first > 0)):
        values = np.array(
            [
                _sample(row[column], line) if index < length else np.nan
                for index, (row, line) in enumerate(zip(rows, body, strict=True))
                for column, length in enumerate(lengths)
            ]
        )
        widths = np.full(len(rows), len(lengths))
        rows = [[cell for cell in row if is_number(cell)] for row in rows]
    else:
        values = np.array([_sample(cell, line) for row, line in zip(rows, body, strict=True) for cell in row or [""]])
        widths = np.array([len(row) for row in rows])
    _refuse_doubtful_marks(rows, body)
    _refuse_cut_number(rows, body[-1])
    footer = [say("The text from line {line} on is ignored.", line=line.number) for line in lines[end : end + 1]]
    numbers, notes = np.array([line.number for line in body]), about_reading([*notes, *lines[end:]])
    return SampleTable(lines[:first], separator, filled, values, widths, numbers, notes, tuple(footer))


def as_columns(table: SampleTable) -> Matrix:
    """The numbers as [column, row]. Every row must be full."""
    return table.values.reshape(-1, row_width(table)).T


def row_width(table: SampleTable, short_end: bool = False) -> int:
    """The count of numbers that every row has, or with `short_end` every row but the last."""
    width = int(np.bincount(table.widths[:-1] if len(table.widths) > 1 else table.widths).argmax())
    odd = table.widths != width
    if short_end:
        odd[-1] = table.widths[-1] > width
    for row in np.flatnonzero(odd)[:1]:
        cause = f"the count of numbers in this row is {table.widths[row]}, but {width} in the others"
        raise InputError(Fault(cause, "Fill the gap, or remove what is not a sample.", line=int(table.lines[row])))
    return width


def _is_spoilt(row: list[str], width: int, last: bool = False) -> bool:
    filled = [cell for cell in row if cell]
    if not filled:
        return False
    if len(row) != width and not last:
        # A row of samples with something beside it
        if len(row) > width and all(map(is_number, row[:width])):
            return _opens_as_samples(row, width)
        return len(row) > width and _has_one_spoilt_cell(row[:width])
    if all(MISSING.fullmatch(cell) or is_number(cell) for cell in filled):
        return True
    if any(map(is_number, filled)) and all(re.search(r"(?<![\w^/])\d", cell) for cell in filled):
        return True
    return bool(_STARTS_AS_SAMPLE.match(filled[0])) or (last and is_number(filled[0]))


def _has_one_spoilt_cell(row: list[str]) -> bool:
    """Return whether the cells are samples, but for one that is missing or has a word beside its number."""
    odd = [cell for cell in row if not _STARTS_AS_SAMPLE.match(cell) or not is_number(cell)]
    if len(odd) != 1:
        return False
    if len(row) == 1:
        return bool(MISSING.fullmatch(odd[0])) and odd[0].strip("#*-?") != ""
    return not odd[0] or bool(MISSING.fullmatch(odd[0]) or re.search(r"(?<![\w^/])\d*[.,]\d", odd[0]))


def _opens_as_samples(row: list[str], width: int) -> bool:
    if width == 1:
        return bool(_STARTS_AS_SAMPLE.match(row[0])) and not has(_OF_A_STEP, " ".join(row[1:]))
    return bool(_STARTS_AS_SAMPLE.match(row[0])) or row[0] == "1"


def _sample(cell: str, line: Line) -> float:
    value = number(cell)
    if value is not None and abs(value) < _LARGEST:
        return value
    if not cell or value or MISSING.fullmatch(cell):
        mend = "Fill the gap, or get a complete copy of the record."
        raise InputError(Fault("a sample is missing", mend, line=line.number))
    mend = "Keep one record in a file, with nothing but numbers from its first sample to its last."
    raise InputError(Fault(f"{cell[:40]!r} stands among the samples but is not a number", mend, line=line.number))


def _refuse_doubtful_marks(rows: list[list[str]], body: Lines) -> None:
    """A point or comma that may group thousands would make a value a thousand times too small."""
    marked = [(cell, line) for row, line in zip(rows, body, strict=True) for cell in row if "." in cell or "," in cell]
    commas = Counter("," in cell for cell, _ in marked)
    mend = "Save the file with one decimal mark and no thousands separators."
    if len(commas) == 2:
        cell, line = next(item for item in marked if ("," in item[0]) != commas.most_common()[0][0])
        raise InputError(Fault(f"{cell!r} has another decimal mark than the other samples", mend, line=line.number))
    for column in range(min(map(len, rows))):
        whole = [row[column].lstrip("+-").isdigit() for row in rows]
        grouped = [index for index, is_whole in enumerate(whole) if not is_whole]
        large = any(is_whole and abs(float(row[column])) >= 100 for row, is_whole in zip(rows, whole, strict=True))
        if grouped and large and all(_GROUPED.fullmatch(rows[index][column]) for index in grouped):
            cause = f"the mark in {rows[grouped[0]][column]!r} may be a decimal mark or may group thousands"
            raise InputError(Fault(cause, mend, line=body[grouped[0]].number))


def _refuse_cut_number(rows: list[list[str]], line: Line) -> None:
    """A download that stops inside the last number takes away its exponent, and the count still agrees."""
    *others, last = (row[-1] for row in rows)
    tails = {_tail_length(cell) for cell in others}
    if len(others) >= _ENOUGH_TO_TELL and len(tails) == 1 and _tail_length(last) < min(tails) and number(last):
        cause = f"the last number, {last!r}, is cut short"
        raise InputError(Fault(cause, "Get a complete copy of the record.", line=line.number))


def _tail_length(cell: str) -> int:
    tail = _EXPONENT_TAIL.search(cell)
    return len(tail[0]) if tail else 0
