"""The block of numbers in a file: where it starts and ends, how it is separated, and that it has no holes."""

import csv
import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.errors import Fault, InputError
from quakecalc.tabular.bare_numbers import is_number, number, words
from quakecalc.tabular.lines import Line, Lines
from quakecalc.working.message import Message, say

SPACES = " "

_ONLY_NUMBERS = re.compile(r"""(?=[^\d]*\d)[\s"',;|]*[-+.\d][-+.,;|\d\s"'eEdD]*""")
_MISSING = re.compile(r"[-+]?(?:nan|inf\w*)|n/?a|null|none|#[A-Z/0]+[!?]|#N/A|[*?]+|#{2,}|-", re.IGNORECASE)
_STARTS_AS_SAMPLE = re.compile(r"[-+]?(?:\d*[.,]\d(?!\d*\.\d)|0$)")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_EXPONENT_TAIL = re.compile(r"[.,]\d+[eEdD][-+]\d+$")
_ENOUGH_TO_TELL = 20
_LARGEST = 1e15  # beyond any sample or time, so a marker for a missing one


@dataclass(frozen=True)
class Table:
    """The numbers in reading order, with the text above them."""

    header: Lines
    separator: str
    indent: int  # empty columns on the left
    values: Vector
    widths: Indices  # numbers in each row
    lines: Indices
    warnings: tuple[Message, ...]


def read_table(lines: Lines) -> Table:
    """Refuses a file without numbers, and a gap or text among them."""
    candidates = [index for index, line in enumerate(lines) if _ONLY_NUMBERS.fullmatch(line.text)]
    separator = _separator([lines[index].text for index in candidates[:: len(candidates) // 5000 + 1]])
    rows = [cells(line.text, separator) for line in lines]
    numeric = [index for index in candidates if all(is_number(cell) for cell in rows[index] if cell)]
    if not numeric:
        mend = "Give rows of bare numbers, without units or dates; in a workbook, on the first sheet."
        raise InputError(Fault("no samples were found", mend))
    first, end = numeric[0], numeric[-1] + 1
    # A spoilt first or last row must not pass for a title or a footer.
    if first and _is_spoilt(rows[first - 1], len(rows[first])):
        first -= 1
    if end < len(rows) and _is_spoilt(rows[end], len(rows[end - 1]), last=True):
        end += 1
    body = lines[first:end]
    filled = sorted({column for row in rows[first:end] for column, cell in enumerate(row) if cell})
    rows = [[row[column] for column in filled if column < len(row)] for row in rows[first:end]]
    values = np.array([_sample(cell, line) for row, line in zip(rows, body, strict=True) for cell in row or [""]])
    _refuse_doubtful_marks(rows, body)
    _refuse_cut_number(rows, body[-1])
    footer = [say("The text from line {line} on is ignored.", line=line.number) for line in lines[end : end + 1]]
    widths, numbers = np.array([len(row) for row in rows]), np.array([line.number for line in body])
    return Table(lines[:first], separator, filled[0], values, widths, numbers, tuple(footer))


def as_columns(table: Table) -> Matrix:
    """The numbers as [column, row]. Every row must be full."""
    return table.values.reshape(-1, row_width(table)).T


def row_width(table: Table, short_end: bool = False) -> int:
    """The count of numbers that every row has, or with `short_end` every row but the last."""
    width = int(np.bincount(table.widths[:-1] if len(table.widths) > 1 else table.widths).argmax())
    odd = table.widths != width
    if short_end:
        odd[-1] = table.widths[-1] > width
    for row in np.flatnonzero(odd)[:1]:
        cause = f"the count of numbers in this row is {table.widths[row]}, but {width} in the others"
        raise InputError(Fault(cause, "Fill the gap, or remove what is not a sample.", line=int(table.lines[row])))
    return width


def cells(text: str, separator: str) -> list[str]:
    """One line's cells, without the empty ones at its end."""
    if separator == SPACES:
        return words(text.replace('"', " ").rstrip(",;"))
    row = text.split(separator)
    if '"' in text and len(text) < csv.field_size_limit():
        row = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
    row = [cell.strip().strip("'") for cell in row]
    while row and not row[-1]:
        row.pop()
    return row


def _separator(texts: list[str]) -> str:
    texts = [text.rstrip(",;") for text in texts]
    for separator in ";|\t":
        if sum(separator in text for text in texts) > len(texts) / 2:
            # Tabs that merely pad a row's start or follow its commas separate nothing.
            parts = [cell for text in texts[:_ENOUGH_TO_TELL] for cell in cells(text, separator) if cell]
            if sum(map(is_number, parts)) > len(parts) / 2:
                return separator
    with_comma = [text for text in texts if "," in text]
    if not with_comma:
        return SPACES
    pieces = [word for text in with_comma for word in words(text)]
    if sum(is_number(word) and word[-1] != "," for word in pieces) < 0.9 * len(pieces):
        return ","
    if len(pieces) == len(with_comma) == len(texts) and _are_counted(pieces):
        mend = "Save the file with decimal points, or with semicolons between its columns."
        raise InputError(Fault(f"{pieces[0]!r} may be one number with a decimal comma, or two numbers", mend))
    return SPACES


def _are_counted(pieces: list[str]) -> bool:
    """Whether what stands before the commas rises like a column of its own."""
    heads = [number(piece.partition(",")[0]) or 0.0 for piece in pieces]
    return len(heads) > 2 and bool((np.diff(heads) > 0).all())


def _is_spoilt(row: list[str], width: int, last: bool = False) -> bool:
    filled = [cell for cell in row if cell]
    if not filled or (len(row) != width and not last):
        return False
    if all(_MISSING.fullmatch(cell) or is_number(cell) for cell in filled):
        return True
    if any(map(is_number, filled)) and all(re.search(r"(?<![\w^/])\d", cell) for cell in filled):
        return True
    return bool(_STARTS_AS_SAMPLE.match(filled[0])) or (last and is_number(filled[0]))


def _sample(cell: str, line: Line) -> float:
    value = number(cell)
    if value is not None and abs(value) < _LARGEST:
        return value
    if not cell or value or _MISSING.fullmatch(cell):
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
