"""Typesets a matrix so that it fits the page: whole, in smaller type, in several parts, or as an excerpt.

Widths are in ems of the matrices' type.
"""

from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.report.language import ReportLanguage
from quakecalc.report.pages.columns import PADDING, PrintedColumn, split_to_fit, text_width, total_width
from quakecalc.working.blocks import Array
from quakecalc.working.numbers import Printed, aligned, rounded
from quakecalc.working.typeset import digits_text, number_html, symbol_html

_PAGE_WIDTH = 59.0  # the text is 174 mm wide, which is 59.4 em of 8.3 pt
_DENSE_PAGE_WIDTH = 71.0  # the same in the 6.9 pt that keep a 12 × 12 matrix in one piece
_LARGEST_WHOLE = 18  # rows or columns up to which a matrix is printed whole
_EXCERPT = 9  # the most rows and columns that are printed of a larger one


@dataclass(frozen=True)
class PrintedMatrix:
    """A matrix as the template prints it."""

    parts: list[list[PrintedColumn]]  # one below the other; each begins with the labels of the rows
    rows: int  # that are printed
    columns: int  # that are printed
    name: str  # its symbol and any common factor, as HTML
    name_width: float  # em
    dense: bool  # it is set in the smaller type


def typeset_matrix(array: Array, words: ReportLanguage) -> PrintedMatrix:
    """Return a matrix, or its first rows and columns, as HTML cells."""
    values = array.values
    if max(values.shape) > _LARGEST_WHOLE:
        values = values[:_EXCERPT, :_EXCERPT]
    row_count, column_count = values.shape
    cells, exponent = _cells(values, array.units, words.mark)

    columns = [_label_column([words.html(label) for label in array.rows[:row_count]])]
    for index in range(column_count):
        columns.append(_number_column(words.html(array.columns[index]), cells[index::column_count]))
    name = f"{symbol_html(array.symbol)}&nbsp;="
    if exponent:
        name += f" {number_html(Printed('1', exponent), words.mark)}&nbsp;·"
    name_width = min(1.25 * text_width(name), 14.0) + PADDING  # the name is set in larger type

    dense = _PAGE_WIDTH < name_width + total_width(columns) <= _DENSE_PAGE_WIDTH
    if dense:
        parts = [columns]
    else:
        room = _PAGE_WIDTH - name_width
        if column_count < array.values.shape[1]:  # an excerpt is as much as fits in one part
            right_edges = np.cumsum([column.width for column in columns])
            column_count = int(np.count_nonzero(right_edges <= room)) - 1
        parts = list(split_to_fit(columns[: column_count + 1], room))
    return PrintedMatrix(
        parts=parts, rows=row_count, columns=column_count, name=name, name_width=name_width, dense=dense
    )


def _cells(values: Matrix, units: str, mark: str) -> tuple[list[str], int]:
    """Return the terms as HTML, row by row, and the power of ten that multiplies them all."""
    sizes = np.abs(values)
    values = np.where(sizes < 1e-12 * sizes.max(), 0.0, values)  # round-off prints as zero
    smallest = np.abs(values[values != 0]).min(initial=np.inf)
    if units in ("", "1/√t") or sizes.max() < 100 * smallest < 1e8:  # terms of one kind or size
        digits, exponent = aligned(values.ravel(), count=6, below_one=5, spare=0)
        return [digits_text(text, mark) if float(text) else "0" for text in digits], exponent
    # Stiffnesses of unlike kinds: each needs its own figures.
    return [_stiffness_cell(value, mark) for value in values.ravel().tolist()], 0


def _stiffness_cell(value: float, mark: str) -> str:
    if 1e7 <= abs(value) < 1e9:  # no longer in full than with a power of ten
        return digits_text(f"{value:.0f}", mark)
    return number_html(rounded(value), mark)


def _label_column(labels: list[str]) -> PrintedColumn:
    widest = max(text_width(label) for label in labels)
    return PrintedColumn(head="", unit="", cells=labels, numeric=False, width=min(1.1 * widest, 10.0) + PADDING)


def _number_column(head: str, cells: list[str]) -> PrintedColumn:
    widest = max(text_width(cell) for cell in cells)
    width = max(widest, min(text_width(head), 5.0))  # a longer head wraps
    return PrintedColumn(head=head, unit="", cells=cells, numeric=True, width=width + PADDING + 0.2)
