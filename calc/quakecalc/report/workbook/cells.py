"""Where a value stands in the workbook. Rows and columns count from 0."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np
from xlsxwriter.utility import xl_col_to_name

from quakecalc.working.expr import Expr

# The columns of a sheet.
NUMBER = 0
TEXT = 1
SYMBOL = 2
VALUE = 3
UNIT = 4
REPORTED = 5
DIFFERENCE = 6
CLAUSE = 7
FORMULA = 8

FIRST_ROW = 3  # below the title, a note and the heads
GRID_OFFSET = 2  # rows from the description of an array to its first values; the one between has the storeys' numbers

ElementIndices = Mapping[str, int]  # by axis, a mode or storey from 0
_column_letters = cache(xl_col_to_name)


@dataclass(frozen=True)
class CellBlock:
    """The cells of a value: the first one, and the axes of the value that run down and across from there."""

    sheet: str
    row: int
    column: int
    down: str = ""
    across: str = ""

    def position(self, at: ElementIndices) -> tuple[int, int]:
        """Return the row and the column of one element."""
        return self.row + at.get(self.down, 0), self.column + at.get(self.across, 0)

    def name(self, at: ElementIndices) -> str:
        """Return the name of one element's cell, such as D12."""
        row, column = self.position(at)
        return f"{_column_letters(column)}{row + 1}"

    def prefix(self, seen_from: str) -> str:
        """Return what a formula on the sheet `seen_from` must write before the name of one of these cells."""
        if seen_from == self.sheet:
            return ""
        quoted = self.sheet.replace("'", "''")
        return f"'{quoted}'!"


def place_value(sheet: str, row: int, expr: Expr) -> tuple[CellBlock, int]:
    """Return the cells of a value that is described in `row`, and the next free row. Modes run down, storeys across."""
    if not expr.axes:
        return CellBlock(sheet, row, VALUE), row + 1
    first_row = row + GRID_OFFSET
    if expr.axes == "j":
        cells = CellBlock(sheet, first_row, VALUE, across="j")
        row_count = 1
    else:
        cells = CellBlock(sheet, first_row, VALUE, down=expr.axes[0], across=expr.axes[1:])
        row_count = expr.size(cells.down)
    return cells, first_row + row_count + 1


def cells_within(operand: Expr, whole: Expr, cells: CellBlock) -> CellBlock | None:
    """Return the part of `cells`, which hold `whole`, that an operand names; or None if it has other values."""
    if not _is_part_of(operand, whole):
        return None
    fixed_indices = {}
    operand_axis = {}  # by the axis of the whole
    remaining_axes = iter(operand.axes)
    for axis, index in zip(whole.axes, operand.index, strict=True):
        if index is None:
            operand_axis[axis] = next(remaining_axes)
        else:
            fixed_indices[axis] = index
    row, column = cells.position(fixed_indices)
    return CellBlock(
        cells.sheet, row, column, down=operand_axis.get(cells.down, ""), across=operand_axis.get(cells.across, "")
    )


def _is_part_of(operand: Expr, whole: Expr) -> bool:
    if len(operand.index) != len(whole.axes):
        return False
    selection: list[int | slice] = []
    operand_sizes = iter(np.shape(operand.data))
    for index, size in zip(operand.index, np.shape(whole.value), strict=True):
        if index is None:
            selection.append(slice(next(operand_sizes)))
        elif index < size:
            selection.append(index)
        else:
            return False
    part = np.asarray(whole.value)[tuple(selection)]
    if np.shape(part) != np.shape(operand.data):
        return False
    return bool(np.abs(part - operand.data).max() <= 1e-9 * np.abs(whole.value).max())
