"""Reads a table whose first row names its columns, as in `name, x (m), y (m)`."""

import re
from collections.abc import Collection, Iterator

from quakecalc.project.reading.tables.common import STRAY_CELL_HINT, ColumnMeaning
from quakecalc.project.reading.tree import ScalarNode
from quakecalc.refusal import quoted, suggestion
from quakecalc.tabular.grid import CellGrid, TableRow, decimal_mark, row_error

CellsByColumn = dict[str, ScalarNode]  # the filled cells of one row, by the names of their columns

_HEADING = re.compile(r"(?P<name>.*?) *(?:[(\[](?P<unit>[^()\[\]]*)[)\]])?")  # the unit is in ( ) or [ ]
_TEXT_COLUMNS = ("name", "node", "start", "end", "section", "members", "nodes", "floors", "note")  # without decimals
# These two keep the reading quick, whatever the file holds.
_LONGEST_HEADING = 200  # characters
_ROWS_SEARCHED_FOR_DECIMAL_MARK = 2000


def read_column_names(heading_row: TableRow, known_names: Collection[str]) -> dict[int, ColumnMeaning]:
    """Return the meaning of each column that has a heading, by its index from 0.

    Case does not matter, and a space or a hyphen may stand for an underscore. Any table may have a column `note`.
    Any other unknown heading is refused. A name may come again with another unit, for rows of another kind.
    """
    names_by_lower_case = {name.lower(): name for name in (*known_names, "note")}
    columns: dict[int, ColumnMeaning] = {}
    for index, text in enumerate(heading_row.cells):
        if not text:
            continue
        spelling, unit = _split_heading(text)
        name = names_by_lower_case.get(spelling)
        if not name:
            hint = f"The first line names the columns. {suggestion(text, known_names)}"
            raise row_error(heading_row, f"unknown column {quoted(text)}", hint)
        earlier_units = [column.unit for column in columns.values() if column.meaning == name]
        if earlier_units and (not unit or "" in earlier_units or unit in earlier_units):
            raise row_error(heading_row, f"two columns give {name!r}", "Remove one of the two columns.")
        columns[index] = ColumnMeaning(heading=text, meaning=name, unit=unit)
    return columns


def _split_heading(text: str) -> tuple[str, str]:
    """Return ("zone_start", "mm") for the heading "Zone start (mm)". The unit "-" means none."""
    match = _HEADING.fullmatch(text[:_LONGEST_HEADING])
    if not match:
        return "", ""
    spelling = re.sub(r"[\s-]+", "_", match["name"].lower())
    unit = match["unit"] or ""
    return spelling, unit.strip(" -")


def named_rows(grid: CellGrid, file: str, known: Collection[str]) -> Iterator[tuple[TableRow, CellsByColumn]]:
    """Yield each row below the headings, with its filled cells by the names of their columns. Notes are left out.

    Args:
        grid: The cells of the table. The first row has the headings.
        file: The table's name, for messages.
        known: The names that a column may have.

    Yields:
        The row, and its cells. Each cell is still text, with the unit of its column and the table's decimal mark.

    Raises:
        InputError: A heading is unknown or repeated, or a filled cell has no heading.
    """
    heading_row, *rows = grid.rows
    columns = read_column_names(heading_row, known)
    mark = _decimal_mark_of_numbers(grid, rows, columns)
    for row in rows:
        cells = {}
        for index, text in enumerate(row.cells):
            if not text:
                continue
            if index not in columns:
                raise row_error(row, f"{quoted(text)} is in a column that has no name", STRAY_CELL_HINT)
            column = columns[index]
            if column.meaning == "note":
                continue
            if column.meaning in cells:
                raise row_error(row, f"two columns give {column.meaning!r}", "Leave one of the two cells empty.")
            cells[column.meaning] = ScalarNode(
                text=text,
                line=row.line.number,
                file=file,
                quoted=column.meaning in _TEXT_COLUMNS,  # so that a node may be called "null"
                unit=column.unit,
                mark=mark,
            )
        yield row, cells


def _decimal_mark_of_numbers(grid: CellGrid, rows: list[TableRow], columns: dict[int, ColumnMeaning]) -> str:
    """Return the table's decimal mark. Columns of names are not looked at, because a node may be called 1.1."""
    number_columns = [index for index, column in columns.items() if column.meaning not in _TEXT_COLUMNS]
    rows_of_numbers = []
    for row in rows[:_ROWS_SEARCHED_FOR_DECIMAL_MARK]:
        distinct_numbers = {row.cells[index] for index in number_columns}
        rows_of_numbers.append(TableRow(row.line, list(distinct_numbers)))
    return decimal_mark(grid, rows_of_numbers)
