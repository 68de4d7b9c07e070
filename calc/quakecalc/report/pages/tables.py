"""Typesets a table so that it fits the page: it is folded if it is narrow, and wrapped or split if it is wide.

Widths are in ems of the tables' type.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from numbers import Real
from typing import Any

from quakecalc.report.language import ReportLanguage
from quakecalc.report.pages.columns import PADDING, PrintedColumn, split_to_fit, text_width, total_width, without_tags
from quakecalc.report.pages.units import column_digits, display_unit
from quakecalc.working.blocks import Column, Table
from quakecalc.working.message import Message, say
from quakecalc.working.numbers import Printed, brief, rounded
from quakecalc.working.typeset import digits_text, number_html

PAGE_WIDTH = 54.0  # the text is 174 mm wide, which is 54.8 em of 9 pt
_WIDEST_TEXT = 21.0  # a longer text wraps
_WIDEST_DESCRIPTION = 38.0  # the same for the second of only two columns
_WIDEST_HEAD = 14.0  # a column is wide enough for a head up to this length on two lines
_NARROWEST_COLUMN = 2.0
_MOST_SPREAD = 2.6  # that is added to a column of a table with room to spare
_MOST_ROWS = 250  # that are printed

# A narrow table is folded: its rows continue in further pieces to the right.
_FOLD_GAP = 0.6  # between the pieces
_MOST_PIECES = 4
_LEAST_PIECE_ROWS = 3
_MOST_PIECE_ROWS = 25  # since a folded table cannot break over pages


@dataclass(frozen=True)
class PrintedTable:
    """A table as the template prints it."""

    parts: list[list[PrintedColumn]]  # one below the other; each begins with the column that names the rows
    rows: int  # lines of each part
    shown: int  # rows of the table that are printed, before equal ones share a line and the table is folded
    folded: bool

    @staticmethod
    def groups(part: Sequence[PrintedColumn]) -> list[tuple[str, int]]:
        """Return each head over several columns, with the number of columns that it spans."""
        return [(group, len(list(run))) for group, run in groupby(column.group for column in part)]


def typeset_table(table: Table, words: ReportLanguage, short: bool = False, room: float = PAGE_WIDTH) -> PrintedTable:
    """Return a table's printed rows as HTML cells. A narrow table is spread out, up to `room` em."""
    all_rows = range(len(table.columns[0].values))
    rows = list(all_rows if table.rows is None else table.rows)[:_MOST_ROWS]
    if not rows:
        return PrintedTable(parts=[], rows=0, shown=0, folded=False)

    widest_texts = [_WIDEST_TEXT] * len(table.columns)
    if len(table.columns) == 2:
        widest_texts[1] = _WIDEST_DESCRIPTION
    columns = [
        _typeset_column(column, rows, words, short, widest_text)
        for column, widest_text in zip(table.columns, widest_texts, strict=True)
    ]
    are_consecutive = all(later == earlier + 1 for earlier, later in pairwise(rows))
    if short and table.columns[0].head == say("Storey") and are_consecutive:
        columns = _merge_equal_storeys(columns)
    columns[1:] = [replace(column, ruled=column.group != left.group) for left, column in pairwise(columns)]

    folded_columns = _folded(columns)
    parts = [_spread(part, room) for part in split_to_fit(_wrapped(folded_columns), PAGE_WIDTH)]
    return PrintedTable(
        parts=parts, rows=len(folded_columns[0].cells), shown=len(rows), folded=len(folded_columns) > len(columns)
    )


def _merge_equal_storeys(columns: list[PrintedColumn]) -> list[PrintedColumn]:
    """Give consecutive storeys that print alike one line, named as 2–9."""
    storeys, *others = columns

    def printed_values(row: int) -> list[str]:
        return [column.cells[row] for column in others]

    names = []
    kept_rows = []
    for _, run in groupby(range(len(storeys.cells)), key=printed_values):
        first, *following = run
        name = storeys.cells[first]
        if following:
            name += f"–{storeys.cells[following[-1]]}"
        names.append(name)
        kept_rows.append(first)

    merged = [replace(storeys, cells=names)]
    for column in others:
        merged.append(replace(column, cells=[column.cells[row] for row in kept_rows]))
    return merged


def _folded(columns: list[PrintedColumn]) -> list[PrintedColumn]:
    """Return the columns of a narrow table's pieces, from left to right. Any other table stays as it is."""
    row_count = len(columns[0].cells)
    pieces_with_room = int((PAGE_WIDTH + _FOLD_GAP) / (total_width(columns) + _FOLD_GAP))
    piece_count = min(pieces_with_room, row_count // _LEAST_PIECE_ROWS, _MOST_PIECES)
    if piece_count < 2 or row_count > _MOST_PIECE_ROWS * piece_count:
        return columns

    piece_rows = math.ceil(row_count / piece_count)
    folded = []
    for start in range(0, row_count, piece_rows):
        end = start + piece_rows
        blanks = [""] * (end - row_count)  # they fill the last piece
        piece = [replace(column, cells=[*column.cells[start:end], *blanks]) for column in columns]
        if start > 0:
            piece[0] = replace(piece[0], ruled=True, width=piece[0].width + _FOLD_GAP)
        folded += piece
    return folded


def _wrapped(columns: list[PrintedColumn]) -> list[PrintedColumn]:
    """Narrow the columns of words if the table then fits. Words on two lines read better than a table in two parts."""
    excess = total_width(columns) - PAGE_WIDTH + 0.01  # a little more, against round-off
    slack = sum(column.slack for column in columns)
    if not 0 < excess <= slack:
        return columns
    return [replace(column, width=column.width - column.slack * excess / slack) for column in columns]


def _spread(part: list[PrintedColumn], room: float) -> list[PrintedColumn]:
    """Share the room that is left over among the columns."""
    spare_per_column = (room - total_width(part)) / len(part)
    added = max(min(spare_per_column, _MOST_SPREAD), 0.0)
    return [replace(column, width=column.width + added) for column in part]


def _typeset_column(
    column: Column, rows: list[int], words: ReportLanguage, short: bool, widest_text: float
) -> PrintedColumn:
    values = [column.values[row] for row in rows]
    unit = column.unit
    numeric = all(isinstance(value, Real) for value in values)
    if numeric:
        factor, unit = display_unit(_head_symbol(column), unit)
        if factor != 1:
            values = [value * factor for value in values]

    if numeric and not column.mixed:
        digits, exponent = column_digits(values, unit, short)
        cells = [digits_text(text, words.mark) for text in digits]
        if exponent:
            unit = f"{number_html(Printed('', exponent), words.mark)} {unit}"
    else:
        cells = [_mixed_cell(value, words, short) for value in values]

    head = words.html(column.head)
    width, slack = _width_and_slack(head, unit, set(cells), numeric, widest_text)
    return PrintedColumn(
        head=head,
        unit=unit,
        cells=cells,
        numeric=numeric,
        width=width + PADDING,
        slack=slack,
        group=words.html(column.group),
    )


def _head_symbol(column: Column) -> str:
    if not isinstance(column.head, Message):
        return ""
    symbol = re.search(r"\$(.*?)\$", column.head.text)
    return symbol[1] if symbol else ""


def _mixed_cell(value: Any, words: ReportLanguage, short: bool) -> str:
    if not isinstance(value, float):
        return words.html(value)
    number = brief(value) if short else rounded(value)
    return number_html(number, words.mark)


def _width_and_slack(head: str, unit: str, cells: set[str], numeric: bool, widest_text: float) -> tuple[float, float]:
    """Return a column's width without padding, and how much of it can go if its words wrap. A number never wraps.

    The factors just above 1 are allowances for letters that are wider than `text_width` takes them to be.
    """
    head_words = [*without_tags(head).split(), unit]
    for_head_words = max(1.08 * text_width(word) for word in head_words)
    for_head_on_two_lines = min(text_width(head), _WIDEST_HEAD) / 2
    for_cells = max(text_width(cell) for cell in cells)
    if not numeric:
        for_cells = min(1.06 * for_cells, widest_text)
    width = max(min(for_head_words, _WIDEST_TEXT), for_cells, for_head_on_two_lines, _NARROWEST_COLUMN)
    if numeric:
        return width, 0.0

    longest_word = max(text_width(word) for cell in cells for word in without_tags(cell).split(" "))
    wrapped_width = max(for_head_words, 1.1 * longest_word, 0.6 * width)
    return width, max(width - wrapped_width, 0.0)
