"""Forms of the values that may also come from a CSV file or a workbook: storeys, matrices and spectra.

The readers of tables are imported only when a file is named, so that a project without any does not wait for them.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from pydantic import Field

from quakecalc.errors import InputError, Key
from quakecalc.project import limits
from quakecalc.project.reading.forms.compounds import (
    BlockForm,
    EitherForm,
    FixedListForm,
    KeyDefinition,
    ListForm,
    WrapperForm,
)
from quakecalc.project.reading.forms.scalars import FileForm, QuantityForm, TextForm, WholeNumberForm
from quakecalc.project.reading.reader import UNREAD, ReadingState, TableUse, UnreadValueNeeded
from quakecalc.project.reading.tree import ListNode, ScalarNode, TreeNode, entries_of
from quakecalc.project.schema.measures import ACCELERATION, TIME, Measure
from quakecalc.project.schema.quantities import Between, Frozen
from quakecalc.refusal import Refusal
from quakecalc.tabular.numerals import plain, split_number

if TYPE_CHECKING:
    from quakecalc.project.reading.tables.common import TableContent


class TableFile(Frozen):
    """A CSV file or an xlsx workbook. May be written as the bare path."""

    file: str = Field(description="The file.")
    sheet: str | None = Field(default=None, description="Absent: the first sheet that has cells.")


class _Path(TextForm):
    expected = FileForm.expected


_FILE = BlockForm(
    TableFile,
    {
        name: KeyDefinition(form, name, TableFile.model_fields[name].description or "", required=name == "file")
        for name, form in (("file", _Path()), ("sheet", TextForm()))
    },
    short="file",
)
_FILE.expected = "a CSV or xlsx file"


def _from_file(
    node: TreeNode, key: Key, reading: ReadingState, read: Callable[..., "TableContent"], *arguments: object
) -> ListNode:
    """The list that `read` finds in the file, given its cells, its name and the arguments."""
    from quakecalc.tabular.grid import read_grid

    source = _FILE.read(node, key, reading)
    if source.file is UNREAD or source.sheet is UNREAD:
        raise UnreadValueNeeded
    data = reading.content(source.file)
    try:
        items, account = read(read_grid(data, source.file, source.sheet, limits.VALUES), source.file, *arguments)
    except InputError as error:
        raise InputError(*(replace(fault, file=source.file) for fault in error.faults)) from None
    reading.tables.append(TableUse(tuple(map(str, key)), source.file, source.sheet or "", account))
    return items


class StoreysForm(WrapperForm):
    """Writes `repeat` out, so that the keys of everything after it count real storeys."""

    def __init__(self, storey: BlockForm) -> None:
        self.repeat = WholeNumberForm(Between(1, limits.STOREYS))
        repeat = KeyDefinition(self.repeat, description="How many equal storeys this entry stands for.", default=1)
        self.storey = BlockForm(storey.model, storey.slots | {"repeat": repeat})
        super().__init__(EitherForm(ListForm(self.storey, Between(1, limits.STOREYS)), _FILE))

    def read(self, node: TreeNode, key: Key, reading: ReadingState) -> Any:
        if not isinstance(node, ListNode):
            from quakecalc.project.reading.tables.storeys import storey_items

            node = _from_file(node, key, reading, storey_items)
        items = node.items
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


def _places(node: TreeNode) -> dict[tuple[str, ...], tuple[str, int | None]]:
    """Of a storey's keys and of its loads, which is as deep as a storey goes."""
    places: dict[tuple[str, ...], tuple[str, int | None]] = {(): (node.file, node.line)}
    for name, child in entries_of(node).items():
        places[name,] = child.file, child.line
        if name == "loads":
            places |= {(name, part): (load.file, load.line) for part, load in list(entries_of(child).items())[:10]}
    return places


class MatrixForm(WrapperForm):
    def __init__(self, measure: Measure) -> None:
        self.measure = measure
        size = Between(1, limits.STOREYS)
        self.rows = ListForm(ListForm(QuantityForm(measure), size), size)
        super().__init__(EitherForm(self.rows, _FILE))

    def read(self, node: TreeNode, key: Key, reading: ReadingState) -> Any:
        if not isinstance(node, ListNode):
            from quakecalc.project.reading.tables.matrix import matrix_items

            node = _from_file(node, key, reading, matrix_items, self.measure, key[-1])
        return self.rows.read(node, key, reading)


class _Points(WrapperForm):
    """Rows of [T, Sa]. The unit of Sa comes from the value, its column, or the key `unit` beside the table."""

    def __init__(self, unit: str = "") -> None:
        self.unit = unit
        self.rows = ListForm(FixedListForm(QuantityForm(TIME), QuantityForm(ACCELERATION)), Between(2, limits.POINTS))
        super().__init__(EitherForm(self.rows, _FILE))

    def read(self, node: TreeNode, key: Key, reading: ReadingState) -> Any:
        if not isinstance(node, ListNode):
            from quakecalc.project.reading.tables.spectrum import spectrum_items

            node = _from_file(node, key, reading, spectrum_items, self.unit, reading.gravity)
        return self.rows.read(ListNode(tuple(map(self._with_unit, node.items)), node.line, node.file), key, reading)

    def _with_unit(self, row: TreeNode) -> TreeNode:
        if not (isinstance(row, ListNode) and len(row.items) == 2 and isinstance(sa := row.items[1], ScalarNode)):
            return row
        numeral = split_number(sa.text)
        if numeral and not (numeral.unit or sa.unit or self.unit):
            raise Refusal(
                "the unit of Sa is not stated: it may be g or m/s2", "Add `unit: g` or `unit: m/s2` beside `table`."
            )
        return row._replace(items=(row.items[0], sa._replace(unit=sa.unit or self.unit)))


class _AccelerationUnit(TextForm):
    expected = "a unit"

    def read(self, node: ScalarNode, key: Key, reading: ReadingState) -> Any:
        unit = plain(super().read(node, key, reading))
        ACCELERATION.size_of(unit, reading.gravity)
        return unit


class SpectrumForm(BlockForm):
    def __init__(self, block: BlockForm) -> None:
        unit = KeyDefinition(_AccelerationUnit(), description="Of Sa. Needed unless every Sa or the file states it.")
        super().__init__(
            block.model, block.slots | {"table": block.slots["table"]._replace(form=_Points()), "unit": unit}
        )

    def read(self, node: TreeNode, key: Key, reading: ReadingState) -> Any:
        written = entries_of(node).get("unit")
        unit = "" if written is None else reading.value(self.slots["unit"].form, written, (*key, "unit"))
        if unit is UNREAD:
            return UNREAD
        slots = self.slots | {"table": self.slots["table"]._replace(form=_Points(unit))}
        return BlockForm(self.model, slots).read(node, key, reading)
