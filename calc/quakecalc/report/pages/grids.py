"""Tables and matrices in parts that fit the page, since WeasyPrint would silently cut one that does not."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from html import unescape
from itertools import groupby, pairwise
from numbers import Real

import numpy as np

from quakecalc.report.language import Language
from quakecalc.report.pages.units import column_digits, display_unit
from quakecalc.working.blocks import Array, Column, Table
from quakecalc.working.message import Message, say
from quakecalc.working.numbers import Printed, aligned, brief, rounded
from quakecalc.working.typeset import digits_text, number_html, symbol_html

# In ems of the tables' type, whose digits are half an em wide.
PAGE_WIDTH = 54.0
MATRIX_WIDTH = 59.0
DENSE_WIDTH = 71.0  # in the smaller type that keeps a 12 × 12 matrix in one piece
PADDING = 0.95
WIDEST_TEXT = 21.0

WHOLE_MATRIX = 18  # rows and columns up to which a matrix is printed whole
EXCERPT = 9
MOST_ROWS = 250
FOLD = 0.6  # between the pieces of a folded table
LEAST_FOLDED, LONGEST_FOLDED = 3, 25  # rows of a piece; a folded table may not break over pages


@dataclass(frozen=True)
class Cells:
    head: str
    unit: str
    cells: Sequence[str]
    numeric: bool
    width: float
    slack: float = 0.0  # of that width, what the column gives up if its words wrap
    group: str = ""
    ruled: bool = False  # a line on its left parts it from another group, or from the rows before a fold


@dataclass(frozen=True)
class Grid:
    parts: list[list[Cells]]  # each begins with the column that names the rows
    rows: int  # printed
    columns: int
    name: str = ""  # a matrix's symbol and common factor
    name_width: float = 0.0
    dense: bool = False
    shown: int = 0  # a table's rows that are printed, before equal ones share a line and the table is folded
    folded: bool = False

    @staticmethod
    def groups(part: Sequence[Cells]) -> list[tuple[str, int]]:
        """The heads over several columns, and how many each spans."""
        return [(group, len(list(run))) for group, run in groupby(column.group for column in part)]


def _width(html: str) -> float:
    text = unescape(re.sub("<[^>]+>", "", html))
    return sum(0.25 if c in ".,;:| " else 0.5 if c.isdigit() or c.islower() else 0.72 for c in text)


def table_grid(table: Table, words: Language, short: bool = False, room: float = PAGE_WIDTH) -> Grid:
    """A table that shares the page's width is spread over its own `room` only."""
    count = len(table.columns[0].values)
    rows = list(range(count) if table.rows is None else table.rows)[:MOST_ROWS]
    columns = [_cells(column, rows, words, short) for column in table.columns] if rows else []
    if short and rows and table.columns[0].head == say("Storey") and np.array_equal(np.diff(rows), [1] * len(rows[1:])):
        columns = _collapsed(columns)
    columns[1:] = [replace(this, ruled=this.group != left.group) for left, this in pairwise(columns)]
    pieces = _folded(columns)
    parts = [_spread(part, room) for part in _split(_wrapped(pieces), PAGE_WIDTH)]
    lines = len(pieces[0].cells) if rows else 0
    return Grid(parts, lines, len(columns), shown=len(rows), folded=len(pieces) > len(columns))


def _collapsed(columns: list[Cells]) -> list[Cells]:
    """Storeys that print alike share a line, as 2–9."""
    first, *rest = columns
    lines = groupby(range(len(first.cells)), key=lambda i: [column.cells[i] for column in rest])
    runs = [list(run) for _, run in lines]
    names = [first.cells[run[0]] + f"–{first.cells[run[-1]]}" * (len(run) > 1) for run in runs]
    return [replace(first, cells=names), *(replace(one, cells=[one.cells[run[0]] for run in runs]) for one in rest)]


def _folded(columns: list[Cells]) -> list[Cells]:
    """A narrow table in several pieces side by side."""
    if not columns:
        return columns
    count, width = len(columns[0].cells), sum(column.width for column in columns) + FOLD
    pieces = min(int((PAGE_WIDTH + FOLD) / width), count // LEAST_FOLDED, 4)
    if pieces < 2 or count > LONGEST_FOLDED * pieces:
        return columns
    depth = -(-count // pieces)
    return [
        replace(
            column,
            cells=[*column.cells[start : start + depth], *[""] * (start + depth - count)],
            ruled=column.ruled or bool(start and not k),
            width=column.width + FOLD * bool(start and not k),
        )
        for start in range(0, count, depth)
        for k, column in enumerate(columns)
    ]


def _wrapped(columns: list[Cells]) -> list[Cells]:
    """Words on two lines read better than a table in two parts."""
    excess = sum(column.width for column in columns) - PAGE_WIDTH + 0.01
    slack = sum(column.slack for column in columns)
    if not 0 < excess <= slack:
        return columns
    return [replace(column, width=column.width - column.slack * excess / slack) for column in columns]


def _spread(part: list[Cells], room: float) -> list[Cells]:
    """Room that is left over goes between the columns, within reason."""
    spare = min((room - sum(column.width for column in part)) / len(part), 2.6)
    return [replace(column, width=column.width + max(spare, 0.0)) for column in part]


def _cells(column: Column, rows: list[int], words: Language, short: bool) -> Cells:
    values, unit = [column.values[i] for i in rows], column.unit
    numeric = all(isinstance(value, Real) for value in values)
    if numeric:
        symbol = re.search(r"\$(.*?)\$", column.head.text) if isinstance(column.head, Message) else None
        factor, unit = display_unit(symbol[1] if symbol else "", unit)
        values = [value * factor for value in values] if factor != 1 else values
    if numeric and not column.mixed:
        digits, exponent = column_digits(values, unit, short)
        cells = [digits_text(text, words.mark) for text in digits]
        if exponent:
            unit = f"{number_html(Printed('', exponent), words.mark)} {unit}"
    else:
        cells = [
            number_html(brief(value) if short else rounded(value), words.mark)
            if isinstance(value, float)
            else words.html(value)
            for value in values
        ]
    head = words.html(column.head)
    # A head may wrap at its spaces; a number never does.
    needed = max(1.08 * _width(word) for word in [*re.sub("<[^>]+>", "", head).split(), unit])
    body = max(map(_width, set(cells)))
    width = max(
        min(needed, WIDEST_TEXT), body if numeric else min(1.06 * body, WIDEST_TEXT), min(_width(head), 14) / 2, 2.0
    )
    slack = 0.0
    if not numeric:
        longest = max(_width(word) for cell in set(cells) for word in re.sub("<[^>]+>", "", cell).split(" "))
        slack = max(width - max(needed, 1.1 * longest, 0.6 * width), 0.0)
    return Cells(head, unit, cells, numeric, width + PADDING, slack, words.html(column.group))


def _split(columns: list[Cells], room: float) -> Iterator[list[Cells]]:
    """Into parts of about equal width."""
    if not columns:
        return
    first, rest = columns[0], columns[1:]
    total, room = sum(column.width for column in rest), room - first.width
    target = total / np.ceil(total / room) if rest else 0.0
    part, used = [first], 0.0
    for column in rest:
        if used and (used + column.width > room or used + column.width / 2 > target):
            yield part
            part, used = [first], 0.0
        part.append(column)
        used += column.width
    yield part


def matrix_grid(array: Array, words: Language) -> Grid:
    rows, columns = array.values.shape
    if max(rows, columns) > WHOLE_MATRIX:
        rows, columns = min(rows, EXCERPT), min(columns, EXCERPT)
    values = array.values[:rows, :columns]
    size = np.abs(values)
    values = np.where(size < 1e-12 * size.max(), 0.0, values)
    smallest = np.abs(values[values != 0]).min(initial=np.inf)
    scale = ""
    if array.units in ("", "1/√t") or size.max() < 100 * smallest < 1e8:
        digits, exponent = aligned(values.ravel(), count=6, below_one=5, spare=0)
        cells = [digits_text(text, words.mark) if float(text) else "0" for text in digits]
        scale = number_html(Printed("", exponent), words.mark) if exponent else ""
    else:  # stiffnesses of unlike kinds, each of which needs its own figures
        cells = [
            f"{value:.0f}".replace("-", "−") if 1e7 <= abs(value) < 1e9 else number_html(rounded(value), words.mark)
            for value in values.ravel().tolist()
        ]
    labels = [words.html(label) for label in array.rows[:rows]]
    found = [Cells("", "", labels, False, min(1.1 * max(map(_width, labels)), 10.0) + PADDING)]
    for k in range(columns):
        head, column = words.html(array.columns[k]), cells[k::columns]
        found.append(Cells(head, "", column, True, max(*map(_width, column), min(_width(head), 5.0)) + PADDING + 0.2))
    name = f"{symbol_html(array.symbol)}&nbsp;=" + (f" 1{scale}&nbsp;·" if scale else "")
    margin = min(1.25 * _width(name), 14.0) + PADDING
    if MATRIX_WIDTH < margin + sum(cells.width for cells in found) <= DENSE_WIDTH:
        return Grid([found], rows, columns, name, margin, dense=True)
    if columns < array.values.shape[1]:  # an excerpt is as much as fits in one part
        columns = int((np.cumsum([cells.width for cells in found]) <= MATRIX_WIDTH - margin).sum()) - 1
    return Grid(list(_split(found[: columns + 1], MATRIX_WIDTH - margin)), rows, columns, name, margin)
