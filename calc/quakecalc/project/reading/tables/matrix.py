"""Reads a stiffness or flexibility matrix from a table. Its rows and columns may have labels."""

import re
from dataclasses import dataclass

from quakecalc.project.reading.tables.common import (
    CellConverter,
    ColumnMeaning,
    TableContent,
    account_of,
    check_heading,
    error_at_line,
    is_same_unit,
    is_unit_of,
)
from quakecalc.project.schema.measures import LENGTH, Measure
from quakecalc.refusal import quoted
from quakecalc.tabular.grid import CellGrid, TableRow, decimal_mark, row_error, stands_for_value, used_columns
from quakecalc.tabular.headings import ColumnHeading, read_heading
from quakecalc.tabular.lines import TextLine
from quakecalc.tabular.numerals import split_number
from quakecalc.tabular.titles import Statement, refuse_factors, stated_units, statement

_LABEL_WITH_NUMBER = re.compile(r"\D*([0-9]{1,6})\D*")  # such as "3", "u3" or "Storey 3"
_NAME_WITHOUT_DIGITS = re.compile(r"[^\W\d]\D*$")
_MOST_WORDS_IN_LABEL = 3  # a longer text is a title

Labels = list[TextLine]  # the labels of all columns, or of all rows; each has its line number and its text


@dataclass(frozen=True)
class _MatrixCells:
    """Where the numbers of the matrix are in the table, and the labels that were found among them."""

    rows: list[TableRow]
    columns: list[int]  # indices from 0
    labels: Labels  # empty if there are none


def read_matrix_table(grid: CellGrid, file: str, measure: Measure, meaning: str) -> TableContent:
    """Return the matrix in a table as a list of rows, from the bottom storey up.

    Args:
        grid: The cells of the table.
        file: The table's name.
        measure: Stiffness or flexibility. The table may state one unit of it.
        meaning: What the report calls the values.
    """
    first_index = _first_row_of_numbers(grid.rows)
    rows_above = grid.rows[:first_index]
    body = grid.rows[first_index:]
    body_columns = used_columns(body)
    heading_rows = [row for row in rows_above if _is_heading_row(row)]
    matrix = _split_off_labels(body, body_columns)

    label_sets = [_labels_in_row(row, body_columns) for row in heading_rows] + [matrix.labels]
    all_labels = []
    for labels in label_sets:
        _check_bottom_storey_is_first(labels)
        all_labels += labels
    unit = _stated_unit([row.line for row in rows_above], all_labels, measure)

    converter = CellConverter(file, decimal_mark(grid, matrix.rows))
    tree = converter.rows_node(matrix.rows, dict.fromkeys(matrix.columns, unit))

    # The report prints the first and the last column only.
    printed_columns = {}
    for index in matrix.columns[:1] + matrix.columns[-1:]:
        heading = heading_rows[-1].cells[index] if heading_rows else ""
        printed_columns[index] = ColumnMeaning(heading=heading, meaning=meaning, unit=unit or measure.unit)
    return TableContent(tree, account_of(matrix.rows, printed_columns))


def _first_row_of_numbers(rows: list[TableRow]) -> int:
    """Return the index of the first row that is at least half numbers and is not a parameter."""
    last_row = rows[-1]
    for index, row in enumerate(rows):
        if 2 * _count_values(row) >= len(row.filled) and not _is_parameter(row, last_row):
            return index
    raise row_error(last_row, "the table has no rows of numbers", "Check the file and the sheet.")


def _count_values(row: TableRow) -> int:
    return len([cell for cell in row.filled if stands_for_value(cell)])


def _is_parameter(row: TableRow, last_row: TableRow) -> bool:
    """Return whether a row is a name with a single value, such as "storeys, 5".

    In a matrix of one column such a row is the matrix itself, with its label.
    """
    first_cell = row.filled[0]
    starts_with_name = bool(_NAME_WITHOUT_DIGITS.match(first_cell)) and not stands_for_value(first_cell)
    has_single_value = _count_values(row) == 1
    matrix_is_wider = _count_values(last_row) > 1 and len(last_row.filled) >= len(row.filled)
    return starts_with_name and has_single_value and matrix_is_wider


def _is_heading_row(row: TableRow) -> bool:
    return len(row.filled) > 1 and _count_values(row) == 0


def _labels_in_row(row: TableRow, columns: list[int]) -> Labels:
    return [TextLine(row.line.number, row.cells[column]) for column in columns]


def _split_off_labels(rows: list[TableRow], columns: list[int]) -> _MatrixCells:
    """Separate the numbers of the matrix from labels in its first row and its first column."""
    first_column, *other_columns = columns
    corner = rows[0].cells[first_column]
    along_top = [rows[0].cells[column] for column in other_columns]
    down_side = [row.cells[first_column] for row in rows[1:]]

    # The same whole numbers along the top and down the side, with no number in the corner, are the storeys' numbers.
    has_numbered_edges = down_side and along_top == down_side and all(text.isdecimal() for text in down_side)
    if has_numbered_edges and not split_number(corner):
        return _MatrixCells(rows=rows[1:], columns=other_columns, labels=_labels_in_row(rows[0], columns))

    if not any(split_number(row.cells[first_column]) for row in rows):
        row_labels = [TextLine(row.line.number, row.cells[first_column]) for row in rows]
        return _MatrixCells(rows=rows, columns=other_columns, labels=row_labels)
    return _MatrixCells(rows=rows, columns=columns, labels=[])


def _check_bottom_storey_is_first(labels: Labels) -> None:
    """Refuse labels whose numbers do not rise. A matrix that starts at the roof would give wrong modes."""
    numbers = []
    for label in labels:
        match = _LABEL_WITH_NUMBER.fullmatch(label.text)
        if match:
            numbers.append(int(match[1]))
    if numbers != sorted(numbers):
        raise error_at_line(
            labels[0].number,
            "the matrix is not numbered from the bottom storey up",
            "Order the rows and columns from the bottom storey up.",
        )


def _stated_unit(titles: list[TextLine], labels: Labels, measure: Measure) -> str:
    """Return the one unit that the titles and labels state, or "" if they state none."""
    refuse_factors(titles + labels)
    statements = _units_in_brackets(labels, measure)
    statements += stated_units(titles + labels, lambda text: _looks_like_unit(text, measure))
    if not statements:
        return ""
    first = statements[0]
    for other in statements:
        check_heading(ColumnHeading(other.quote, unit=other.value), measure, other.line)
        if not is_same_unit(other.value, first.value, measure):
            quotes = f"{quoted(first.quote)} against {quoted(other.quote)}"
            cause = f"the table states both {first.value} and {other.value}: {quotes}"
            raise error_at_line(other.line, cause, "State one unit.")
    return first.value


def _units_in_brackets(labels: Labels, measure: Measure) -> list[Statement[str]]:
    """Return the units at the ends of labels such as "u1 (kN/mm)". A label that is not understood is refused."""
    statements = []
    for label in labels:
        if len(label.text.split()) > _MOST_WORDS_IN_LABEL:
            continue
        heading = read_heading(label.text)
        if heading.unit and label.text.endswith((")", "]")):
            check_heading(heading, measure, label.number)
            statements.append(statement(heading.unit, label))
        else:
            check_heading(heading, None, label.number)
    return statements


def _looks_like_unit(text: str, measure: Measure) -> bool:
    """Return whether the text is a unit of the measure, or any fraction that has a length in it.

    The second case lets an unknown unit such as Mp/cm be refused. Otherwise it would be overlooked.
    """
    if is_unit_of(text, measure):
        return True
    return "/" in text and any(is_unit_of(part, LENGTH) for part in text.split("/"))
