"""Reads a table of storeys. It has one row per storey, and headings such as `height (m)` and `mass (t)`."""

import math
import re

from quakecalc.project.reading.tables.common import (
    STRAY_CELL_HINT,
    CellConverter,
    ColumnMeaning,
    TableContent,
    account_of,
    check_heading,
    error_at_line,
    is_same_unit,
    is_unit_of,
)
from quakecalc.project.reading.tables.storey_order import is_listed_from_roof
from quakecalc.project.reading.tree import ListNode, MappingNode, TreeNode
from quakecalc.project.schema.measures import AREA, COORDINATE, MASS, PRESSURE
from quakecalc.refusal import quoted, suggestion
from quakecalc.tabular import vocabulary as words
from quakecalc.tabular.cells import SPACES
from quakecalc.tabular.grid import CellGrid, TableRow, decimal_mark, is_value, row_error
from quakecalc.tabular.headings import read_heading
from quakecalc.tabular.lines import TextLines
from quakecalc.tabular.numerals import split_number
from quakecalc.tabular.spelling import unit_symbol
from quakecalc.tabular.titles import Statement, refuse_factors, stated_units
from quakecalc.tabular.vocabulary import has

# Columns that give a storey's key of the same name, a key of its `loads`, or one half of a key [x, y].
_STOREY_KEYS = ("height", "mass", "polar_inertia", "rigid", "basement", "repeat")
_LOAD_KEYS = ("permanent", "imposed", "area", "psi_e", "category", "occupancy")
_PAIR_KEYS = {"centre": ("centre_x", "centre_y"), "plan": ("plan_x", "plan_y")}
_COLUMNS = ("storey", *_STOREY_KEYS, *_LOAD_KEYS, *_PAIR_KEYS["centre"], *_PAIR_KEYS["plan"], "note")

# Other headings for a column, as regular expressions. They cover "storey_height" and "hauteur_d'étage", for example.
_STOREY_BEFORE = rf"(?:{words.STOREY}_)?"
_STOREY_AFTER = rf"(?:_(?:d[eiu']_?)?{words.STOREY})?"
_SYNONYMS = {
    "storey": rf"{words.STOREY}(?:_(?:no|nr|number|name))?|no|nr|name|",  # the empty choice is what "#" leaves
    "height": _STOREY_BEFORE + words.HEIGHT + _STOREY_AFTER,
    "mass": _STOREY_BEFORE + words.MASS + _STOREY_AFTER,
    "note": "notes|comments?|remarks?|description|bemerkung(?:en)?|remarques?|notas?|napomen[ae]",
}

# The columns whose unit a title above the table might state.
_MEASURES = {"height": COORDINATE, "mass": MASS, "permanent": PRESSURE, "imposed": PRESSURE, "area": AREA}
# The unit that the report prints for a column whose heading has none.
_DEFAULT_UNITS = {
    **{name: measure.unit for name, measure in _MEASURES.items()},
    "polar_inertia": "t m2",
    "centre_x": "m",
    "centre_y": "m",
    "plan_x": "m",
    "plan_y": "m",
}


def read_storey_table(grid: CellGrid, file: str) -> TableContent:
    """Return the storeys in a table as a list of blocks, from the bottom up.

    From top to bottom, the table may have titles, then one row of headings, rows of units, and the rows of storeys.
    """
    heading_index = _find_heading_row(grid.rows)
    first_storey_index = _find_first_storey_row(grid.rows, heading_index)
    titles = [row.line for row in grid.rows[:heading_index]]
    heading_row = grid.rows[heading_index]
    unit_rows = grid.rows[heading_index + 1 : first_storey_index]
    rows = grid.rows[first_storey_index:]

    refuse_factors([row.line for row in grid.rows[:first_storey_index]])
    names = _column_names(heading_row)
    units = _column_units(heading_row, unit_rows, grid.separator)
    columns = {name: index for index, name in enumerate(names) if name}
    _check_units_in_titles(titles, {name: units[index] for name, index in columns.items()})
    _refuse_stray_cells(rows, names)
    _refuse_row_of_totals(rows, columns)
    top_down = "storey" in columns and is_listed_from_roof(rows, columns)

    converter = CellConverter(file, decimal_mark(grid, rows))
    storeys = [_storey_entry(row, columns, units, converter) for row in rows]
    if top_down:
        storeys.reverse()
    tree = ListNode(tuple(storeys), rows[0].line.number, file)
    return TableContent(tree, account_of(rows, _column_meanings(heading_row, columns, units), top_down))


def _find_heading_row(rows: list[TableRow]) -> int:
    """Return the index of the row that names the column `height`."""
    candidates = [index for index, row in enumerate(rows) if "height" in map(_column_name, row.cells)]
    if not candidates:
        hint = "Name the columns in the line above the numbers, as in: height (m), mass (t)."
        raise row_error(rows[0], "no column is named 'height'", hint)
    # A parameter above the table may be called height too, but its row has a number.
    for index in candidates:
        if not any(is_value(cell) for cell in rows[index].cells):
            return index
    return candidates[0]


def _find_first_storey_row(rows: list[TableRow], heading_index: int) -> int:
    """Return the index of the first row below the headings that has a number."""
    for index in range(heading_index + 1, len(rows)):
        if any(split_number(cell) for cell in rows[index].cells):
            return index
    raise row_error(rows[heading_index], "the table has no rows of numbers", "Give a row per storey.")


def _column_name(heading_text: str) -> str:
    """Return the name that a heading stands for, such as "height" for "Storey height (cm)". It may be unknown."""
    if not heading_text:
        return ""
    without_unit = read_heading(heading_text).name or heading_text
    spelling = re.sub(r"[\s._-]+", "_", without_unit.lower()).strip("_#")
    for name, pattern in _SYNONYMS.items():
        if has(rf"^(?:{pattern})$", spelling):
            return name
    return spelling


def _column_names(heading_row: TableRow) -> list[str]:
    """Return the name of each column, or "" where it has no heading. Unknown and repeated names are refused."""
    names = [_column_name(text) for text in heading_row.cells]
    for name, text in zip(names, heading_row.cells, strict=True):
        check_heading(read_heading(text), None, heading_row.line.number)
        if name and name not in _COLUMNS:
            raise row_error(heading_row, f"unknown column {quoted(text)}", suggestion(name, _COLUMNS))
        if name not in ("", "note") and names.count(name) > 1:
            raise row_error(heading_row, f"two columns give {name!r}", "Remove one of the two columns.")
    return names


def _column_units(heading_row: TableRow, unit_rows: list[TableRow], separator: str) -> list[str]:
    """Return the unit of each column, from its heading or from a row below the headings, or else ""."""
    units = [read_heading(text).unit for text in heading_row.cells]
    for row in unit_rows:
        # Where spaces separate the columns, an empty cell cannot be seen.
        if separator == SPACES and len(row.filled) != len(heading_row.filled):
            raise row_error(
                row,
                "it is not clear which columns these units belong to",
                "Write - under each column that has no unit.",
            )
        for index, text in enumerate(row.cells):
            spelling = text.strip("()[]- ")
            if not spelling:
                continue
            unit = unit_symbol(spelling)
            if unit is None or (unit and units[index] not in ("", unit)):
                cause = f"{quoted(text)} is neither a number nor the unit of its column"
                raise row_error(row, cause, "Correct or remove this line.")
            units[index] = units[index] or unit
    return units


def _check_units_in_titles(titles: TextLines, units_by_name: dict[str, str]) -> None:
    """Refuse a title that mentions another unit than a column is read in, such as "all lengths in cm"."""
    for mention in stated_units(titles, _is_unit_of_some_column):
        for name in _MEASURES:
            if name not in units_by_name or not _contradicts_column(mention, name, units_by_name[name]):
                continue
            column_unit = units_by_name[name]
            column_says = f"is in {column_unit}" if column_unit else "states no unit"
            cause = f"{quoted(mention.quote)} mentions {mention.value}, but the column {name!r} {column_says}"
            hint = f"Name the column with its unit, as in: {name} ({mention.value}), or remove these words."
            raise error_at_line(mention.line, cause, hint)


def _is_unit_of_some_column(text: str) -> bool:
    return any(is_unit_of(text, measure) for measure in _MEASURES.values())


def _contradicts_column(mention: Statement[str], name: str, column_unit: str) -> bool:
    """Return whether a unit in a title casts doubt on the unit of a column. `column_unit` may be empty."""
    measure = _MEASURES[name]
    unit_as_read = column_unit or measure.unit
    if not is_unit_of(mention.value, measure) or not is_unit_of(unit_as_read, measure):
        return False
    if is_same_unit(mention.value, unit_as_read, measure):
        return False
    # A column's own unit holds, unless the title clearly speaks of units or of this column.
    return not column_unit or has(rf"{words.UNIT}|{name}", mention.quote)


def _refuse_stray_cells(rows: list[TableRow], names: list[str]) -> None:
    """Refuse a cell without a heading, and a number among the notes. Either may be the second half of 3,5."""
    for row in rows:
        for name, text in zip(names, row.cells, strict=True):
            if text and not name:
                raise row_error(row, f"{quoted(text)} is in a column that has no name", STRAY_CELL_HINT)
            if name == "note" and is_value(text):
                raise row_error(row, f"{quoted(text)} is in a column of notes", STRAY_CELL_HINT)


def _refuse_row_of_totals(rows: list[TableRow], columns: dict[str, int]) -> None:
    """Refuse a last row that is the sum of the others, because it would be read as one more storey."""
    if "storey" in columns:
        return  # the check of the storeys' numbers finds such a row
    summed_columns = [columns[name] for name in ("height", "mass") if name in columns]
    if all(_last_is_sum(rows, column) for column in summed_columns):
        hint = "Remove the row. If it is a storey, number the rows in a column 'storey'."
        raise row_error(rows[-1], "the last row is the sum of the others", hint)


def _last_is_sum(rows: list[TableRow], column: int) -> bool:
    if len(rows) <= 2:
        return False  # of two equal storeys, the second is always the sum of those before it
    values = []
    for row in rows:
        numeral = split_number(row.cells[column])
        if not numeral:
            return False
        values.append(float(numeral.decimal))
    return math.isclose(values[-1], sum(values[:-1]), rel_tol=1e-4)  # a total may have been rounded


def _storey_entry(row: TableRow, columns: dict[str, int], units: list[str], converter: CellConverter) -> TreeNode:
    """Return one row as the block of a storey. Empty cells are left out."""
    line = row.line.number
    cells = {}
    for name, index in columns.items():
        if row.cells[index]:
            cells[name] = converter.cell_node(row, index, units[index])

    entries: dict[str, TreeNode] = {name: cells[name] for name in _STOREY_KEYS if name in cells}
    loads: dict[str, TreeNode] = {name: cells[name] for name in _LOAD_KEYS if name in cells}
    if loads:
        entries["loads"] = MappingNode(loads, line, converter.file)
    for key, column_names in _PAIR_KEYS.items():
        pair = tuple(cells[name] for name in column_names if name in cells)
        if pair:
            entries[key] = ListNode(pair, line, converter.file)
    return MappingNode(entries, line, converter.file)


def _column_meanings(heading_row: TableRow, columns: dict[str, int], units: list[str]) -> dict[int, ColumnMeaning]:
    """Return how each column was understood, for the report. Notes are left out."""
    meanings = {}
    for name, index in columns.items():
        if name != "note":
            unit = units[index] or _DEFAULT_UNITS.get(name, "")
            meanings[index] = ColumnMeaning(heading=heading_row.cells[index], meaning=name, unit=unit)
    return meanings
