"""Arranges a chapter's entries down the page, with two narrow tables side by side where they fit."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from quakecalc.report.contents import ReportChapter, ReportEntry
from quakecalc.report.pages.columns import total_width
from quakecalc.report.pages.tables import PAGE_WIDTH, PrintedTable
from quakecalc.working.blocks import Table

# Widths are in ems of the tables' type.
_GAP = 2.0  # between two tables side by side
_LEAST_WIDTH = 16.0  # of each, so that its caption has room
_MOST_ROWS = 12  # of each, since a pair cannot break over pages


@dataclass(frozen=True)
class PageRow:
    """One entry across the page, or two tables side by side."""

    entries: tuple[ReportEntry, ...]
    widths: tuple[float, ...] = (PAGE_WIDTH,)  # of each entry, em
    gap: float = _GAP  # between two entries, em
    starts_part: bool = False  # never set: a project's copy of an earlier release's template asks for it

    @property
    def rooms(self) -> tuple[float, ...]:
        """The name under which a project's copy of an earlier release's template asks for `widths`."""
        return self.widths


def rows_of(chapter: ReportChapter, narrowest: Callable[[Table], PrintedTable] | None) -> Iterator[PageRow]:
    """Yield a chapter's rows. `narrowest` sets a table with no spare room; without it, no tables are paired."""
    position = 0
    while position < len(chapter.entries):
        next_two = tuple(chapter.entries[position : position + 2])
        tables = [entry.block for entry in next_two if isinstance(entry.block, Table) and entry.number]
        widths = None
        if narrowest and len(tables) == 2:
            widths = _shared_widths([narrowest(table) for table in tables])
        row = PageRow(next_two, widths) if widths else PageRow(next_two[:1])
        yield row
        position += len(row.entries)


def _shared_widths(pair: list[PrintedTable]) -> tuple[float, ...] | None:
    """Return the widths in which two tables stand side by side, or None if they cannot."""
    needed = []
    for table in pair:
        if len(table.parts) != 1 or table.rows > _MOST_ROWS:
            return None
        width = total_width(table.parts[0])
        needed.append(max(width, _LEAST_WIDTH))
    spare = PAGE_WIDTH - _GAP - needed[0] - needed[1]
    if spare < 0:
        return None
    return tuple(width + spare / 2 for width in needed)
