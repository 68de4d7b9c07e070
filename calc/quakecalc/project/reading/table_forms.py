"""Forms of the values that may also come from a CSV file or a workbook: storeys, matrices and spectra."""

import re
from typing import Any

from pydantic import Field

from quakecalc.errors import Key
from quakecalc.project import limits
from quakecalc.project.reading.compound_forms import Block, Either, ListOf, Row, Slot, Wrapper
from quakecalc.project.reading.reader import UNREAD, NotKnown, Reading
from quakecalc.project.reading.scalar_forms import Attachment, Quantity, Text, Whole
from quakecalc.project.reading.storey_table import storey_items
from quakecalc.project.reading.table_cells import (
    Cells,
    Table,
    read_rows,
    split_head,
    split_table,
    stated_units,
    table_fault,
)
from quakecalc.project.reading.tree import Items, Node, Scalar, entries_of
from quakecalc.project.schema.measures import ACCELERATION, TIME, Measure
from quakecalc.project.schema.quantities import Between, Frozen
from quakecalc.refusal import Refusal, quoted
from quakecalc.tabular.numerals import plain, split_number


class TableFile(Frozen):
    """A CSV file or an xlsx workbook. May be written as the bare path."""

    file: str = Field(description="The file.")
    sheet: str | None = Field(default=None, description="Absent: the first sheet that has cells.")


class _Path(Text):
    expected = Attachment.expected


_FILE = Block(
    TableFile,
    {
        name: Slot(form, name, TableFile.model_fields[name].description or "", required=name == "file")
        for name, form in (("file", _Path()), ("sheet", Text()))
    },
    short="file",
)
_FILE.expected = "a CSV or xlsx file"


def _table(node: Node, key: Key, reading: Reading) -> list[Cells]:
    source = _FILE.read(node, key, reading)
    if source.file is UNREAD or source.sheet is UNREAD:
        raise NotKnown
    return read_rows(reading.content(source.file), source.file, source.sheet)


def _unit(heads: Cells, others: Cells, measure: Measure, reading: Reading) -> str:
    """The one unit that the column heads and the other lines above the numbers state, if any."""
    stated = [
        cell._replace(text=unit) for cell in heads if (unit := split_head(cell.text)[1]) and cell.text[-1] in ")]"
    ]
    stated += stated_units(heads + others, measure)
    for cell in stated:
        try:
            if measure.size_of(cell.text, reading.gravity) != measure.size_of(stated[0].text, reading.gravity):
                raise Refusal(f"the table states both {stated[0].text} and {cell.text}", "State one unit.")
        except Refusal as refusal:
            raise table_fault(cell, refusal.cause, refusal.mend) from None
    return stated[0].text if stated else ""


def _items(cells: list[Any], at: Node) -> Items:
    return Items(tuple(cells), at.line, at.file)


class Storeys(Wrapper):
    """Writes `repeat` out, so that the keys of everything after it count real storeys."""

    def __init__(self, storey: Block) -> None:
        self.repeat = Whole(Between(1, limits.STOREYS))
        repeat = Slot(self.repeat, description="How many equal storeys this entry stands for.", default=1)
        self.storey = Block(storey.model, storey.slots | {"repeat": repeat})
        super().__init__(Either(ListOf(self.storey, Between(1, limits.STOREYS)), _FILE))

    def read(self, node: Node, key: Key, reading: Reading) -> Any:
        items = (node if isinstance(node, Items) else storey_items(_table(node, key, reading))).items
        if not items:
            raise Refusal("there are no storeys", "List at least one, as in: - {height: 3, mass: 40}")
        storeys: list[Any] = []
        counted = True
        for item in items:
            first = (*key, len(storeys))
            storey = reading.value(self.storey, item, first)
            repeat = entries_of(item).get("repeat")
            count = 1 if repeat is None else reading.value(self.repeat, repeat, (*first, "repeat"))
            if count is UNREAD or storey is UNREAD or entries_of(item).keys() - self.storey.slots:
                count, counted = 1, False
            if len(storeys) + count > limits.STOREYS:
                raise Refusal(f"there are more than the limit of {limits.STOREYS} storeys", "Check `repeat`.")
            places = _places(item) if count > 1 else {}
            for index in range(len(storeys) + 1, len(storeys) + count):
                reading.places |= {(*map(str, key), str(index), *path): place for path, place in places.items()}
            storeys += [storey] * count
        return tuple(storeys) if counted else UNREAD


def _places(node: Node) -> dict[tuple[str, ...], tuple[str, int | None]]:
    """Of a storey's keys and of its loads, which is as deep as a storey goes."""
    places: dict[tuple[str, ...], tuple[str, int | None]] = {(): (node.file, node.line)}
    for name, child in entries_of(node).items():
        places[name,] = child.file, child.line
        if name == "loads":
            places |= {(name, part): (load.file, load.line) for part, load in list(entries_of(child).items())[:10]}
    return places


class Matrix(Wrapper):
    def __init__(self, measure: Measure) -> None:
        self.measure = measure
        size = Between(1, limits.STOREYS)
        self.rows = ListOf(ListOf(Quantity(measure), size), size)
        super().__init__(Either(self.rows, _FILE))

    def read(self, node: Node, key: Key, reading: Reading) -> Any:
        if isinstance(node, Items):
            return self.rows.read(node, key, reading)
        titles, labels, rows = _unlabelled(split_table(_table(node, key, reading)))
        for line in labels:
            numbers = [int(match[1]) for cell in line if (match := re.fullmatch(r"\D*([0-9]{1,6})\D*", cell.text))]
            if numbers != sorted(numbers):
                raise table_fault(line[0], "the matrix is not numbered from the bottom storey up", "Reorder it.")
        unit = _unit([cell for line in labels for cell in line], titles, self.measure, reading)
        items = [_items([cell._replace(unit=unit) for cell in row], row[0]) for row in rows if row]
        return self.rows.read(_items(items, node), key, reading)


def _unlabelled(table: Table) -> Table:
    """Moves a matrix's labels to its heads: words, or storey numbers above and beside it."""
    titles, heads, rows = table
    if not split_number(rows[0][0].text) and len(rows) > 1:
        across, down = ([cell.text for cell in line] for line in (rows[0][1:], [row[0] for row in rows[1:]]))
        if across == down and all(map(str.isdecimal, across)):
            return Table(titles, [*heads, rows[0]], [row[1:] for row in rows[1:]])
    if any(split_number(row[0].text) for row in rows):
        return table
    return Table(titles, [*heads, [row[0] for row in rows]], [row[1:] for row in rows])


class _Points(Wrapper):
    """Rows of [T, Sa]. The unit of Sa comes from the value, its column, or the key `unit` beside the table."""

    def __init__(self, unit: str = "") -> None:
        self.unit = unit
        self.rows = ListOf(Row(Quantity(TIME), Quantity(ACCELERATION)), Between(2, limits.POINTS))
        super().__init__(Either(self.rows, _FILE))

    def read(self, node: Node, key: Key, reading: Reading) -> Any:
        rows = node.items if isinstance(node, Items) else self._from_file(node, key, reading)
        return self.rows.read(_items([self._with_unit(row) for row in rows], node), key, reading)

    def _with_unit(self, row: Node) -> Node:
        if not (isinstance(row, Items) and len(row.items) == 2 and isinstance(sa := row.items[1], Scalar)):
            return row
        numeral = split_number(sa.text)
        if numeral and not (numeral.unit or sa.unit or self.unit):
            raise Refusal(
                "the unit of Sa is not stated: it may be g or m/s2", "Add `unit: g` or `unit: m/s2` beside `table`."
            )
        return row._replace(items=(row.items[0], sa._replace(unit=sa.unit or self.unit)))

    def _from_file(self, node: Node, key: Key, reading: Reading) -> tuple[Node, ...]:
        titles, heads, rows = split_table(_table(node, key, reading))
        if len(rows[0]) != 2:
            mend = "Keep T and Sa only. With decimal commas, part the columns by semicolons."
            raise table_fault(rows[0][0], f"a spectrum has 2 columns, but this table has {len(rows[0])}", mend)
        for cell in (row[0] for row in heads if re.search(r"(?i)^f\b|freq|hz", row[0].text)):
            raise table_fault(cell, f"{quoted(cell.text)} is a frequency", "Give the period T in the first column.")
        time = _unit([row[0] for row in heads], [], TIME, reading)
        unit = _unit([row[1] for row in heads], titles, ACCELERATION, reading)
        if unit and self.unit and len({ACCELERATION.size_of(text, reading.gravity) for text in (unit, self.unit)}) > 1:
            raise Refusal(f"the file states {unit}, but `unit` is {self.unit}", "Remove `unit`, or mend the file.")
        return tuple(_items([t._replace(unit=time), sa._replace(unit=unit)], t) for t, sa in rows)


class _AccelerationUnit(Text):
    expected = "a unit"

    def read(self, node: Scalar, key: Key, reading: Reading) -> Any:
        unit = plain(super().read(node, key, reading))
        ACCELERATION.size_of(unit, reading.gravity)
        return unit


class Spectrum(Block):
    def __init__(self, block: Block) -> None:
        unit = Slot(_AccelerationUnit(), description="Of Sa. Needed unless every Sa or the file states it.")
        super().__init__(
            block.model, block.slots | {"table": block.slots["table"]._replace(form=_Points()), "unit": unit}
        )

    def read(self, node: Node, key: Key, reading: Reading) -> Any:
        written = entries_of(node).get("unit")
        unit = "" if written is None else reading.value(self.slots["unit"].form, written, (*key, "unit"))
        if unit is UNREAD:
            return UNREAD
        slots = self.slots | {"table": self.slots["table"]._replace(form=_Points(unit))}
        return Block(self.model, slots).read(node, key, reading)
