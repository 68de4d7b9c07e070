"""What all readers of tables share: their result, cells as nodes of the tree, and checks of units."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from quakecalc.errors import Fault, InputError
from quakecalc.project.reading.tree import ListNode, ScalarNode, TreeNode
from quakecalc.project.schema.measures import Measure
from quakecalc.refusal import Refusal
from quakecalc.tabular.account import ColumnRead, TableRead
from quakecalc.tabular.grid import TableRow
from quakecalc.tabular.headings import ColumnHeading
from quakecalc.tabular.units import parse_unit

STRAY_CELL_HINT = (
    "Put the value in a named column. If a decimal comma split a number, "
    "use decimal points or save the file with semicolons."
)


class TableContent(NamedTuple):
    """The result of reading a table."""

    tree: TreeNode  # as if the values had been typed in the project file
    account: TableRead  # which rows and columns were read, for the report to print


class ColumnMeaning(NamedTuple):
    """How one column of a table was understood."""

    heading: str  # as written in the file
    meaning: str  # the input key or the quantity that the column gives
    unit: str


class CellConverter(NamedTuple):
    """Turns the cells of one file into nodes of the tree. Columns count from 0."""

    file: str
    decimal_mark: str  # the mark that is known to be decimal in this file; empty if neither is

    def cell_node(self, row: TableRow, column: int, unit: str) -> ScalarNode:
        """Return one cell. `unit` applies if the cell's number has none of its own."""
        return ScalarNode(row.cells[column], row.line.number, self.file, unit=unit, mark=self.decimal_mark)

    def rows_node(self, rows: Sequence[TableRow], units_by_column: Mapping[int, str]) -> ListNode:
        """Return a list of rows, each a list of its cells in the given columns."""
        row_nodes = []
        for row in rows:
            cells = tuple(self.cell_node(row, column, unit) for column, unit in units_by_column.items())
            row_nodes.append(ListNode(cells, row.line.number, self.file))
        return ListNode(tuple(row_nodes), rows[0].line.number, self.file)


def account_of(rows: Sequence[TableRow], columns: Mapping[int, ColumnMeaning], top_down: bool = False) -> TableRead:
    """Return the account of a table, which the report prints so that the checker can compare it with the file.

    Args:
        rows: The rows that were read, in the file's order.
        columns: The columns to list, by their index from 0.
        top_down: The rows are storeys, and the file lists the roof first.
    """
    first_row = rows[0]
    last_row = rows[-1]
    columns_read = []
    for index, column in columns.items():
        column_read = ColumnRead(
            position=index + 1,
            heading=column.heading,
            meaning=column.meaning,
            unit=column.unit,
            first=first_row.cells[index],
            last=last_row.cells[index],
        )
        columns_read.append(column_read)
    return TableRead(
        rows=len(rows),
        first_line=first_row.line.number,
        last_line=last_row.line.number,
        columns=tuple(columns_read),
        top_down=top_down,
    )


def error_at_line(line: int | None, cause: str, hint: str) -> InputError:
    """Return the error for a fault on one line of a table. The caller adds the file's name."""
    return InputError(Fault(cause, hint, line=line))


def is_unit_of(text: str, measure: Measure) -> bool:
    """Return whether the text is a unit of the measure, as cm is one of length."""
    try:
        return measure.accepts(parse_unit(text))
    except Refusal:
        return False


def is_same_unit(first: str, second: str, measure: Measure, gravity: float = 1.0) -> bool:
    """Return whether two units have the same size, as N/mm and kN/m have. Only accelerations need `gravity`."""
    return measure.size_of(first, gravity) == measure.size_of(second, gravity)


def check_heading(heading: ColumnHeading, measure: Measure | None, line: int | None) -> None:
    """Refuse a heading that is not understood in full, or whose unit is not one of the measure, if that is given."""
    try:
        heading.refuse_doubt()
        if heading.unit and measure:
            measure.size_of(heading.unit, 1.0)  # refuses any other kind of unit
    except Refusal as refusal:
        raise error_at_line(line, refusal.cause, refusal.mend) from None
