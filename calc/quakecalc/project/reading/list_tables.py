"""A frame's long lists from CSV files or workbooks: a row per node, member, support, mass or load."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from quakecalc.errors import InputError, Key
from quakecalc.project import limits
from quakecalc.project.reading.forms.compounds import WrapperForm
from quakecalc.project.reading.reader import Form, JsonSchema, ReadingState, TableUse
from quakecalc.project.reading.tables.common import account_of
from quakecalc.project.reading.tree import ListNode, MappingNode, ScalarNode, TreeNode, is_empty
from quakecalc.refusal import quoted, suggestion
from quakecalc.tabular.account import TableRead
from quakecalc.tabular.grid import Grid, Row, decimal_mark, fault, read_grid

CellsByColumn = dict[str, ScalarNode]  # a row's filled cells by their columns

_HEADING = re.compile(r"(.*?) *(?:[(\[]([^()\[\]]*)[)\]])?")
_WORDS = ("name", "node", "start", "end", "section", "members", "nodes", "note")  # columns that hold no numbers
_FREEDOMS = ("ux", "uy", "uz", "rx", "ry", "rz")
# Larger than other tables may be: a tower has a hundred thousand rows.
_BYTES, _CELLS = 4 * limits.PROJECT_BYTES, 4 * limits.VALUES


def _headings(head: Row, known: Collection[str]) -> dict[int, tuple[str, str]]:
    """Each named column's key and unit."""
    spellings = {name.lower(): name for name in (*known, "note")}
    found: dict[int, tuple[str, str]] = {}
    for column, text in enumerate(head.cells):
        match = _HEADING.fullmatch(text[:200])
        name = spellings.get(re.sub(r"[\s-]+", "_", match[1].lower())) if match else None
        if match and name:
            if name in dict(found.values()):
                raise fault(head, f"two columns give {name!r}", "Keep one of the two.")
            found[column] = name, (match[2] or "").strip(" -")
        elif text:
            raise fault(
                head, f"unknown column {quoted(text)}", f"The first line names the columns. {suggestion(text, known)}"
            )
    return found


def named_rows(grid: Grid, file: str, known: Collection[str]) -> Iterator[tuple[Row, CellsByColumn]]:
    head, *rows = grid.rows
    columns = _headings(head, known)
    numeric = [column for column, (name, _) in columns.items() if name not in _WORDS]
    mark = decimal_mark(grid, [Row(row.line, list({row.cells[i] for i in numeric})) for row in rows[:2000]])
    for row in rows:
        cells = {}
        for column, text in enumerate(row.cells):
            if text and column not in columns:
                mend = "Give it a column. If a decimal comma split a number, write a point or save with semicolons."
                raise fault(row, f"{quoted(text)} stands in a column that has no name", mend)
            if text and columns[column][0] != "note":
                name, unit = columns[column]
                cells[name] = ScalarNode(text, row.line.number, file, name in _WORDS, unit, mark)
        yield row, cells


def _together(row: Row, cells: CellsByColumn, *names: str) -> ListNode:
    if missing := [name for name in names if name not in cells]:
        raise fault(row, f"this row has no {missing[0]}", "Fill it in.")
    return ListNode(tuple(cells[name] for name in names), row.line.number, cells[names[0]].file)


def _block(row: Row, cells: Mapping[str, TreeNode], file: str) -> MappingNode:
    return MappingNode(dict(cells), row.line.number, file)


def _node(row: Row, cells: CellsByColumn, _: str) -> TreeNode:
    return _together(row, cells, *("xyz" if "y" in cells else "xz"))


def _member(row: Row, cells: CellsByColumn, file: str) -> TreeNode:
    entries: dict[str, TreeNode] = {"nodes": _together(row, cells, "start", "end")}
    entries |= {
        name: cells[name] for name in ("section", "type", "rigid_axially", "weight_factor", "roll") if name in cells
    }
    releases = {
        end: ListNode(tuple(cell._replace(text=word) for word in cell.text.split()), cell.line, file)
        for end in ("start", "end")
        if (cell := cells.get(f"release_{end}"))
    }
    if releases:
        entries["releases"] = _block(row, releases, file)
    if "zone_start" in cells or "zone_end" in cells:
        none = ScalarNode("0", row.line.number, file)
        entries["end_zones"] = ListNode((cells.get("zone_start", none), cells.get("zone_end", none)), none.line, file)
    return _block(row, entries, file)


def _support(row: Row, cells: CellsByColumn, file: str) -> TreeNode:
    if "type" in cells and len(cells) > 1:
        raise fault(row, "this row has both a type and single directions", "Keep one of the two.")
    if not cells:
        raise fault(row, "this row says nothing of its support", "Write fixed or pinned in a column 'type'.")
    return cells.get("type") or _block(row, cells, file)


@dataclass(frozen=True)
class _Layout:
    name: str  # the column that names each row; none in a plain list
    columns: tuple[str, ...]
    value: Callable[[Row, CellsByColumn, str], TreeNode]


_MEMBER = ("start", "end", "section", "type", "release_start", "release_end", "zone_start", "zone_end")
LAYOUTS = {
    "nodes": _Layout("name", ("x", "y", "z"), _node),
    "members": _Layout("name", (*_MEMBER, "rigid_axially", "weight_factor", "roll"), _member),
    "supports": _Layout("node", ("type", *_FREEDOMS), _support),
    "node_masses": _Layout("node", ("mass",), lambda row, cells, _: _together(row, cells, "mass").items[0]),
    "loads": _Layout(
        "", ("members", "nodes", "permanent", "imposed", "category", "occupancy", "psi_e", "psi_2"), _block
    ),
}


class ListOrTableForm(WrapperForm):
    """A list as it is typed, or the path of a table of it."""

    def __init__(self, inner: Form, layout: _Layout) -> None:
        super().__init__(inner)
        self.layout = layout

    def takes(self, node: TreeNode) -> bool:
        return self.inner.takes(node) or _is_table(node)

    def read(self, node: TreeNode, key: Key, reading: ReadingState) -> Any:
        if isinstance(node, ScalarNode) and _is_table(node):
            file = node.text
            data = reading.content(file, _BYTES)
            try:
                node, account = self._listed(read_grid(data, file, None, _CELLS), file)
            except InputError as error:
                raise InputError(*(replace(found, file=file) for found in error.faults)) from None
            reading.tables.append(TableUse(tuple(map(str, key)), file, "", account))
        return self.inner.read(node, key, reading)

    def _listed(self, grid: Grid, file: str) -> tuple[TreeNode, TableRead]:
        naming, (head, *rows) = self.layout.name, grid.rows
        known = (naming, *self.layout.columns) if naming else self.layout.columns
        values: dict[str, TreeNode] = {}
        for row, cells in named_rows(grid, file, known):
            if naming and naming not in cells:
                raise fault(row, f"this row has no {naming}", "Fill it in.")
            name = cells.pop(naming).text if naming else str(len(values))
            if name in values:
                raise fault(row, f"{quoted(name)} is on line {values[name].line} too", "Give each row its own name.")
            values[name] = self.layout.value(row, cells, file)
        if not rows:
            raise fault(head, "the table has no rows", "Add some, or remove its key from the project file.")
        columns = {
            i: (head.cells[i], name, unit) for i, (name, unit) in _headings(head, known).items() if name != "note"
        }
        line = rows[0].line.number
        return MappingNode(values, line, file) if naming else ListNode(tuple(values.values()), line, file), account_of(
            rows, columns
        )

    def schema(self, definitions: JsonSchema) -> JsonSchema:
        return {"anyOf": [self.inner.schema(definitions), {"title": "a CSV or xlsx file", "type": "string"}]}


def _is_table(node: TreeNode) -> bool:
    return isinstance(node, ScalarNode) and not is_empty(node) and bool(re.search(r"\.[A-Za-z]{3,4}$", node.text))
