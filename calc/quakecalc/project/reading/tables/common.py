"""What the readers of storeys, matrices and spectra share: cells as values, and the units that titles state."""

from collections.abc import Sequence
from typing import NamedTuple

from quakecalc.errors import Fault, InputError
from quakecalc.project.reading.tree import ListNode, ScalarNode
from quakecalc.project.schema.measures import Measure
from quakecalc.refusal import Refusal
from quakecalc.tabular.account import ColumnRead, TableRead
from quakecalc.tabular.grid import Row
from quakecalc.tabular.headings import Heading
from quakecalc.tabular.units import parse_unit


class TableContent(NamedTuple):
    """The list that the project file would have held, and how the table gave it."""

    items: ListNode
    account: TableRead


class CellConverter(NamedTuple):
    """Turns one file's cells into values."""

    file: str
    mark: str

    def scalar(self, row: Row, column: int, unit: str) -> ScalarNode:
        return ScalarNode(row.cells[column], row.line.number, self.file, unit=unit, mark=self.mark)

    def items(self, row: Row, units: dict[int, str]) -> ListNode:
        return ListNode(tuple(self.scalar(row, *column) for column in units.items()), row.line.number, self.file)


def account_of(rows: Sequence[Row], columns: dict[int, tuple[str, str, str]], top_down: bool = False) -> TableRead:
    """`columns` has each one's heading, meaning and unit."""
    first, last = rows[0], rows[-1]
    read = tuple(ColumnRead(i + 1, *about, first.cells[i], last.cells[i]) for i, about in columns.items())
    return TableRead(len(rows), first.line.number, last.line.number, read, top_down)


def fits(unit: str, measure: Measure) -> bool:
    try:
        return measure.fits(parse_unit(unit))
    except Refusal:
        return False


def refuse_unfit(heading: Heading, measure: Measure | None, line: int | None) -> None:
    """Refuse a heading that is not understood in full, or whose unit is not one of the measure."""
    try:
        heading.refuse_doubt()
        if heading.unit and measure:
            measure.size_of(heading.unit, 1.0)
    except Refusal as refusal:
        raise InputError(Fault(refusal.cause, refusal.mend, line=line)) from None
