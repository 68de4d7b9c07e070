"""Where a chapter's entries go: narrow tables side by side, and the places at which the chapter is cut into parts."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from quakecalc.report.contents import Entry, Section
from quakecalc.report.pages.grids import PAGE_WIDTH, Grid, shared_rooms
from quakecalc.working.blocks import Heading, Table

LEAST_PART = 9  # entries; each part has its own fonts, which costs time and room


class Row(NamedTuple):
    entries: tuple[Entry, ...]
    rooms: tuple[float, ...] = (PAGE_WIDTH,)  # in ems of the tables' type
    starts_part: bool = False  # so that a change sets less of the chapter again


def rows_of(section: Section, tight: Callable[[Table], Grid] | None) -> Iterator[Row]:
    """`tight` gives a table with no room to spread; without it, none are paired."""
    entries = [entry for entry in section.entries if entry.number or not isinstance(entry.block, Table)]
    k = cut = 0
    while k < len(entries):
        pair = entries[k : k + 2]
        tables = [entry.block for entry in pair if isinstance(entry.block, Table)]
        if tight and len(tables) == 2 and (rooms := shared_rooms(*map(tight, tables))):
            yield Row(tuple(pair), rooms)
            k += 2
            continue
        heading = isinstance(pair[0].block, Heading) and bool(pair[0].anchor)
        if starts := heading and min(k - cut, len(entries) - k) >= LEAST_PART:
            cut = k
        yield Row((pair[0],), starts_part=starts)
        k += 1
