"""Forms of the values that may be typed in the project file, or may come from a CSV file or a workbook.

A table is first turned into the tree that typing it would have given. Then the same forms read both.
The readers of storeys, matrices and spectra are imported only when a file is named, so that other projects load sooner.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from pydantic import Field

from quakecalc.errors import InputError, Key
from quakecalc.project import limits
from quakecalc.project.reading.forms.alternatives import EitherForm
from quakecalc.project.reading.forms.attachments import FileForm
from quakecalc.project.reading.forms.base import Form, JsonSchema, WrapperForm
from quakecalc.project.reading.forms.blocks import BlockForm, KeyDefinition
from quakecalc.project.reading.forms.lists import FixedListForm, ListForm
from quakecalc.project.reading.forms.scalars import QuantityForm, TextForm, WholeNumberForm
from quakecalc.project.reading.reader import Places, ReadingState, TableUse, key_as_text
from quakecalc.project.reading.tables.common import TableContent
from quakecalc.project.reading.tables.frame_lists import ListLayout, read_list_table
from quakecalc.project.reading.tree import ListNode, ScalarNode, TreeNode, entries_of
from quakecalc.project.reading.unread import UNREAD, UnreadValueNeeded
from quakecalc.project.schema.measures import ACCELERATION, TIME, Measure
from quakecalc.project.schema.quantities import Between, InputBlock
from quakecalc.refusal import Refusal
from quakecalc.tabular.grid import CellGrid, read_grid
from quakecalc.tabular.numerals import plain, split_number

TableReader = Callable[[CellGrid, str], TableContent]  # is given the cells of a file, and the file's name

_ONE_PER_STOREY = Between(1, limits.STOREYS)
_FILE_EXTENSION = re.compile(r"\.[A-Za-z]{3,4}$")
# The lists of a frame may be larger than other tables, because a tower has a hundred thousand rows.
_FRAME_LIST_SIZE_FACTOR = 4
_MOST_LOAD_KEYS = 10  # more than a storey's `loads` has; a faulty block must not be copied in full for every repeat


class TableFile(InputBlock):
    """A CSV file or an xlsx workbook. May be written as the bare path."""

    file: str = Field(description="Path of the table file.")
    sheet: str | None = Field(default=None, description="Name of the sheet. Absent: the first sheet that has cells.")


class _PathForm(TextForm):
    """A path as text. Unlike `FileForm`, it does not read the file."""

    expected = FileForm.expected


class _TableFileForm(BlockForm):
    """The path of a table, or {file: ..., sheet: ...}."""

    expected = "a CSV or xlsx file"

    def __init__(self) -> None:
        descriptions = {name: field.description or "" for name, field in TableFile.model_fields.items()}
        keys = {
            "file": KeyDefinition(_PathForm(), attribute="file", description=descriptions["file"], required=True),
            "sheet": KeyDefinition(TextForm(), attribute="sheet", description=descriptions["sheet"]),
        }
        super().__init__(TableFile, keys, shorthand_key="file")

    def read_table(self, node: TreeNode, key: Key, reading: ReadingState, read_cells: TableReader) -> Any:
        """Return the tree that `read_cells` makes of the table that the node names."""
        table = self.read(node, key, reading)
        if table.file is UNREAD or table.sheet is UNREAD:
            raise UnreadValueNeeded
        return _load_table(table, key, reading, read_cells)


_TABLE_FILE = _TableFileForm()


def _load_table(
    table: TableFile, key: Key, reading: ReadingState, read_cells: TableReader, size_factor: int = 1
) -> TreeNode:
    """Return the tree that `read_cells` makes of a table, and note for the report how the table was read.

    `size_factor` multiplies the usual limits on the bytes and the cells of a table.
    """
    data = reading.file_content(table.file, size_factor * limits.PROJECT_BYTES)
    try:
        grid = read_grid(data, table.file, table.sheet, size_factor * limits.VALUES)
        content = read_cells(grid, table.file)
    except InputError as error:
        raise InputError(*(replace(fault, file=table.file) for fault in error.faults)) from None
    use = TableUse(key=key_as_text(key), file=table.file, sheet=table.sheet or "", account=content.account)
    reading.tables.append(use)
    return content.tree


class ListOrTableForm(WrapperForm):
    """A frame's nodes, members, supports, masses or loads: typed as usual, or the path of a table with a row each."""

    def __init__(self, inner: Form, layout: ListLayout) -> None:
        super().__init__(inner)
        self.layout = layout

    def matches(self, node: TreeNode) -> bool:
        return self.inner.matches(node) or _is_file_name(node)

    def read(self, node: TreeNode, key: Key, reading: ReadingState) -> Any:
        if isinstance(node, ScalarNode) and _is_file_name(node):
            table = TableFile.model_construct(file=node.text)
            read_cells = partial(read_list_table, layout=self.layout)
            node = _load_table(table, key, reading, read_cells, _FRAME_LIST_SIZE_FACTOR)
        return self.inner.read(node, key, reading)

    def schema(self, definitions: JsonSchema) -> JsonSchema:
        return {"anyOf": [self.inner.schema(definitions), {"title": "a CSV or xlsx file", "type": "string"}]}


def _is_file_name(node: TreeNode) -> bool:
    return isinstance(node, ScalarNode) and bool(_FILE_EXTENSION.search(node.text))


class StoreysForm(WrapperForm):
    """The list of storeys, or a table of them.

    An entry with `repeat: n` becomes n storeys. So the index in a key counts real storeys, not entries in the file.
    """

    def __init__(self, storey_form: BlockForm) -> None:
        self.repeat_form = WholeNumberForm(_ONE_PER_STOREY)
        repeat = KeyDefinition(self.repeat_form, description="How many equal storeys this entry stands for.", default=1)
        self.storey_form = BlockForm(storey_form.model, storey_form.keys | {"repeat": repeat})
        super().__init__(EitherForm(ListForm(self.storey_form, _ONE_PER_STOREY), _TABLE_FILE))

    def read(self, node: Any, key: Key, reading: ReadingState) -> Any:
        if not isinstance(node, ListNode):
            from quakecalc.project.reading.tables.storeys import read_storey_table

            node = _TABLE_FILE.read_table(node, key, reading, read_storey_table)
        if not node.items:
            raise Refusal("there are no storeys", "List at least one, as in: - {height: 3, mass: 40}")

        storeys: list[Any] = []
        count_is_certain = True
        for entry in node.items:
            first_index = len(storeys)
            storey = reading.read_value(self.storey_form, entry, (*key, first_index))
            count = self._read_repeat(entry, (*key, first_index), reading)
            has_unknown_key = entries_of(entry).keys() - self.storey_form.keys  # it may be a misspelt `repeat`
            if count is UNREAD or storey is UNREAD or has_unknown_key:
                count = 1
                count_is_certain = False
            if first_index + count > limits.STOREYS:
                raise Refusal(f"there are more than the limit of {limits.STOREYS} storeys", "Check `repeat`.")
            for index in range(first_index + 1, first_index + count):
                reading.places |= _places_of_storey(entry, key_as_text((*key, index)))
            storeys += [storey] * count
        # With a wrong count, every list that has one value per storey would get a false fault.
        if not count_is_certain:
            return UNREAD
        return tuple(storeys)

    def _read_repeat(self, entry: TreeNode, entry_key: Key, reading: ReadingState) -> int:
        repeat = entries_of(entry).get("repeat")
        if repeat is None:
            return 1
        return reading.read_value(self.repeat_form, repeat, (*entry_key, "repeat"))


def _places_of_storey(entry: TreeNode, storey_key: tuple[str, ...]) -> Places:
    """Return the places of a repeated storey's keys and of its loads. They are the lines of the one entry."""
    places: Places = {storey_key: (entry.file, entry.line)}
    for name, value in entries_of(entry).items():
        places[(*storey_key, name)] = (value.file, value.line)
        if name == "loads":
            for load_name, load in list(entries_of(value).items())[:_MOST_LOAD_KEYS]:
                places[(*storey_key, name, load_name)] = (load.file, load.line)
    return places


class MatrixForm(WrapperForm):
    """A stiffness or flexibility matrix: a list of rows, or a table. The values that are read are in kN/m or m/kN."""

    def __init__(self, measure: Measure) -> None:
        self.measure = measure
        row_form = ListForm(QuantityForm(measure), _ONE_PER_STOREY)
        self.rows_form = ListForm(row_form, _ONE_PER_STOREY)
        super().__init__(EitherForm(self.rows_form, _TABLE_FILE))

    def read(self, node: TreeNode, key: Key, reading: ReadingState) -> Any:
        if not isinstance(node, ListNode):
            from quakecalc.project.reading.tables.matrix import read_matrix_table

            read_cells = partial(read_matrix_table, measure=self.measure, meaning=str(key[-1]))
            node = _TABLE_FILE.read_table(node, key, reading, read_cells)
        return self.rows_form.read(node, key, reading)


class _SpectrumPointsForm(WrapperForm):
    """Rows of [T, Sa], or a table of them. The values that are read are in s and m/s2.

    The unit of Sa is that of the value itself, or else of its column, or else `default_unit`. It is never assumed.
    """

    def __init__(self, default_unit: str = "") -> None:
        self.default_unit = default_unit
        point_form = FixedListForm(QuantityForm(TIME), QuantityForm(ACCELERATION))
        self.points_form = ListForm(point_form, Between(2, limits.POINTS))
        super().__init__(EitherForm(self.points_form, _TABLE_FILE))

    def read(self, node: Any, key: Key, reading: ReadingState) -> Any:
        if not isinstance(node, ListNode):
            from quakecalc.project.reading.tables.spectrum import read_spectrum_table

            read_cells = partial(read_spectrum_table, unit_in_project=self.default_unit, gravity=reading.gravity)
            node = _TABLE_FILE.read_table(node, key, reading, read_cells)
        points = tuple(self._with_unit(point) for point in node.items)
        return self.points_form.read(ListNode(points, node.line, node.file), key, reading)

    def _with_unit(self, point: TreeNode) -> TreeNode:
        """Return [T, Sa] with a unit on Sa. Anything else is returned unchanged, for `points_form` to refuse."""
        if not isinstance(point, ListNode) or len(point.items) != 2:
            return point
        period, acceleration = point.items
        if not isinstance(acceleration, ScalarNode):
            return point
        unit = acceleration.unit or self.default_unit
        numeral = split_number(acceleration.text)
        if numeral and not numeral.unit and not unit:
            hint = "Add `unit: g` or `unit: m/s2` beside `table`."
            raise Refusal("the unit of Sa is not stated: it may be g or m/s2", hint)
        return point._replace(items=(period, acceleration._replace(unit=unit)))


class _AccelerationUnitForm(TextForm):
    expected = "a unit"

    def read(self, node: ScalarNode, key: Key, reading: ReadingState) -> Any:
        unit = plain(super().read(node, key, reading))
        ACCELERATION.size_of(unit, reading.gravity)  # refuses any other kind of unit
        return unit


class SpectrumForm(BlockForm):
    """A tabulated spectrum. The file has an extra key `unit`, which is read first and then applied to `table`."""

    def __init__(self, usual_form: BlockForm) -> None:
        table = usual_form.keys["table"]._replace(form=_SpectrumPointsForm())
        description = "Unit of Sa. Needed unless every Sa or the file states it."
        unit = KeyDefinition(_AccelerationUnitForm(), description=description)
        super().__init__(usual_form.model, usual_form.keys | {"table": table, "unit": unit})

    def read(self, node: TreeNode, key: Key, reading: ReadingState) -> Any:
        unit = ""
        unit_node = entries_of(node).get("unit")
        if unit_node is not None:
            unit = reading.read_value(self.keys["unit"].form, unit_node, (*key, "unit"))
        if unit is UNREAD:
            return UNREAD
        table = self.keys["table"]._replace(form=_SpectrumPointsForm(unit))
        form_with_unit = BlockForm(self.model, self.keys | {"table": table})
        return form_with_unit.read(node, key, reading)
