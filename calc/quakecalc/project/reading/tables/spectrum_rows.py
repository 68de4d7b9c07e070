"""Finds the rows of a spectrum's points among the titles, parameters and notes of its table."""

import re
from dataclasses import dataclass

from quakecalc.tabular import vocabulary as words
from quakecalc.tabular.cells import MISSING, SPACES
from quakecalc.tabular.grid import CellGrid, TableRow, row_error, stands_for_value
from quakecalc.tabular.headings import ABSCISSAS, read_heading
from quakecalc.tabular.lines import TextLine
from quakecalc.tabular.side_notes import split_notes
from quakecalc.tabular.vocabulary import has

_MOST_ROWS_OF_PARAMETERS = 50  # so many rows of numbers are searched for the start of the points
_MOST_HEADINGS = 5  # a row with more names than this is taken for a list of parameters
_DIGIT_OUTSIDE_WORD = re.compile(r"(?<![^\W\d])\d|∞")  # finds the 4 in ">4", but not the 1 in "T1"


@dataclass(frozen=True)
class SpectrumTableParts:
    """A spectrum's table, divided by what its lines are for."""

    header: list[TextLine]  # all lines above the points: titles, parameters and headings
    points: list[TableRow]  # one row per period
    notes: list[TextLine]  # the text beside and below the points


def split_spectrum_table(grid: CellGrid) -> SpectrumTableParts:
    """Return the header, the points and the notes of a table. Refuses a table that has no points."""
    rows, side_notes = _split_off_side_notes(grid)
    number_rows = [index for index, row in enumerate(rows) if _looks_like_point(row)]
    if not number_rows:
        raise row_error(grid.rows[-1], "the table has no rows of numbers", "Check the file and the sheet.")

    start = _index_of_first_point(rows, number_rows)
    end = number_rows[-1] + 1
    # A damaged last point is kept, so that it is refused. As a note it would be dropped silently.
    while end < len(rows) and _is_damaged_point(rows[end], rows[end - 1]):
        end += 1
    return SpectrumTableParts(
        header=[row.line for row in rows[:start]],
        points=rows[start:end],
        notes=side_notes + [row.line for row in rows[end:]],
    )


def _split_off_side_notes(grid: CellGrid) -> tuple[list[TableRow], list[TextLine]]:
    """Return the rows without the notes that stand in columns beside the points, and those notes."""
    if grid.separator == SPACES:
        return grid.rows, []
    cells_without_notes, notes_by_index = split_notes([row.cells for row in grid.rows])
    notes = [TextLine(grid.rows[index].line.number, text) for index, text in notes_by_index.items()]
    padding = [""] * len(grid.rows[0].cells)
    rows = []
    for index, row in enumerate(grid.rows):
        cells = cells_without_notes[index]
        if not any(cells):
            continue
        if index in notes_by_index:
            # Headings are read from the line's text, so the note must leave the text too.
            text = grid.separator.join(f'"{cell}"' for cell in cells)
            row = TableRow(row.line._replace(text=text), cells + padding)
        rows.append(row)
    return rows, notes


def _looks_like_point(row: TableRow) -> bool:
    """Return whether a row starts with a decimal number, or with any number and has about half numbers after it."""
    first_cell, *other_cells = row.filled
    if not stands_for_value(first_cell):
        return False
    other_values = [cell for cell in other_cells if stands_for_value(cell)]
    return "." in first_cell or 2 * len(other_values) >= len(other_cells) - 1


def _index_of_first_point(rows: list[TableRow], number_rows: list[int]) -> int:
    """Return where the points start. Single rows of numbers above the headings are the values of parameters.

    Args:
        rows: All rows of the table.
        number_rows: The indices of those that look like points.
    """
    first_run = _first_of_two_in_a_row(number_rows)
    heading_rows = [index for index in range(first_run) if _is_heading_row(rows[index])]
    if not heading_rows:
        return number_rows[0]
    # Any row with a number below the last headings is a point, even if it is damaged.
    for index in range(heading_rows[-1] + 1, first_run):
        if any(stands_for_value(cell) for cell in rows[index].filled):
            return index
    return first_run


def _first_of_two_in_a_row(number_rows: list[int]) -> int:
    """Return the first row of numbers that is directly followed by another, or else the first of all."""
    searched_rows = number_rows[:_MOST_ROWS_OF_PARAMETERS]
    for index in searched_rows:
        if index + 1 in searched_rows:
            return index
    return number_rows[0]


def _is_heading_row(row: TableRow) -> bool:
    """Return whether a row has headings such as "T, Sa", and not the names of parameters such as "T, PGA"."""
    if len(row.filled) > _MOST_HEADINGS or any(stands_for_value(cell) for cell in row.filled):
        return False
    if any(has(rf"^\W*{words.PEAK}", cell) for cell in row.filled):
        return False
    quantities = [read_heading(cell).quantity for cell in row.filled]
    return "acceleration" in quantities and any(quantity in ABSCISSAS for quantity in quantities)


def _is_damaged_point(row: TableRow, row_above: TableRow) -> bool:
    """Return whether a row has the shape of a point, with a period that is missing or mistyped."""
    first_cell = row.filled[0]
    was_meant_as_period = MISSING.fullmatch(first_cell) or _DIGIT_OUTSIDE_WORD.search(first_cell)
    has_same_shape = len(row.filled) == len(row_above.filled) and stands_for_value(row.filled[-1])
    return has_same_shape and bool(was_meant_as_period)
