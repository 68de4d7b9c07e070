"""A short table as rows of typed cells, which may hold words, or numbers with their units."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from quakecalc.errors import Fault, InputError
from quakecalc.tabular.cells import SPACES, cells, separator_of
from quakecalc.tabular.lines import TextLine, has_open_quote, read_lines
from quakecalc.tabular.numerals import plain, split_number
from quakecalc.tabular.spelling import unit_symbol
from quakecalc.tabular.text import is_workbook

_DAMAGED_NUMBER = re.compile(r"[-+.,; ]*[0-9][0-9eE+.,; -]*|[-+]?\w?[.,]\w?\d+\w?")  # as in 1..5 or O.25


class TableRow(NamedTuple):
    """One row of a table, and the line of the file that it came from."""

    line: TextLine
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        """The cells that are not empty."""
        return [cell for cell in self.cells if cell]


class CellGrid(NamedTuple):
    """A table of at least one row. All its rows have the same number of cells."""

    rows: list[TableRow]
    separator: str
    saved_as_text: bool  # False for a workbook, whose numbers always have a decimal point


def row_error(row: TableRow, cause: str, mend: str) -> InputError:
    """Return an error that points at the row's line. `mend` tells the user how to fix it."""
    return InputError(Fault(cause, mend, line=row.line.number))


def read_grid(data: bytes, name: str, sheet: str | None, most_cells: int) -> CellGrid:
    """Read a short table, with its titles and headings, as cells of text.

    Args:
        data: The file's content: text or a workbook.
        name: The file's name, for error messages.
        sheet: The worksheet to read, if not the first.
        most_cells: The size above which the table is refused.
    """
    too_many = InputError(Fault(f"the table has more than the limit of {most_cells} cells", "Use a smaller table."))
    lines = read_lines(data, name, sheet)
    if len(lines) > most_cells:
        raise too_many
    saved_as_text = not is_workbook(data)
    separator = separator_of(lines, one_column=False) if saved_as_text else "\t"
    rows = []
    for line in lines:
        texts = _text_cells(line, separator) if saved_as_text else line.text.split("\t")
        row = TableRow(line, [plain(text) for text in texts])
        if row.filled and not re.match(r'"?sep=', line.text):
            rows.append(row)
    if not rows:
        raise InputError(Fault("the table is empty", "Check the file and the sheet."))

    # Empty columns do not count towards the limit, but there may not be very many of them.
    width = max(len(row.cells) for row in rows)
    if len(rows) * width > 4 * most_cells or len(rows) * len(used_columns(rows)) > most_cells:
        raise too_many
    padded_rows = [TableRow(row.line, row.cells + [""] * (width - len(row.cells))) for row in rows]
    return CellGrid(rows=padded_rows, separator=separator, saved_as_text=saved_as_text)


def _text_cells(line: TextLine, separator: str) -> list[str]:
    if separator != SPACES and has_open_quote(line.text):
        cause = "this is not a CSV table: a quote is not closed"
        raise InputError(Fault(cause, "Check its quotes.", line=line.number))
    return cells(line.text, separator)


def used_columns(rows: Iterable[TableRow]) -> list[int]:
    """Return the columns, counted from 0, in which any of the rows has a cell that is not empty."""
    used: set[int] = set()
    for row in rows:
        used.update(column for column, cell in enumerate(row.cells) if cell)
    return sorted(used)


def decimal_mark(grid: CellGrid, rows: Sequence[TableRow]) -> str:
    """Return the mark that is decimal in a number such as 1,250 or 1.250, or "" if the rows do not show it.

    One clear number, such as 3,5 or 0.125, is enough to show it.
    """
    if not grid.saved_as_text:
        return "."
    marks = {_clear_decimal_mark(cell) for row in rows for cell in row.cells if "," in cell or "." in cell}
    marks.discard("")
    if len(marks) == 1:
        return marks.pop()
    # Semicolons come from the countries that write thousands with a point.
    if marks or grid.separator == ";":
        return ""
    return "."


def _clear_decimal_mark(cell: str) -> str:
    numeral = split_number(cell)
    if numeral is None or numeral.may_be_thousands:
        return ""
    if numeral.unit and not unit_symbol(numeral.unit):
        return ""
    return numeral.mark


def is_value(text: str) -> bool:
    """Return whether the text is a number, with or without a unit. A title such as "3 storeys" is not."""
    numeral = split_number(text)
    return numeral is not None and (not numeral.unit or unit_symbol(numeral.unit) is not None)


def stands_for_value(text: str) -> bool:
    """Return whether the text is a value or a damaged one, whose row must not be dropped as a title."""
    return is_value(text) or bool(_DAMAGED_NUMBER.fullmatch(text))
