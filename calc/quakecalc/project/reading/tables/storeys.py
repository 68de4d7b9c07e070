"""A table of storeys as the list that the project file would have held."""

import math
import re
from itertools import pairwise

from quakecalc.errors import Fault, InputError
from quakecalc.project.reading.tables.common import CellConverter, TableContent, account_of, fits, refuse_unfit
from quakecalc.project.reading.tree import ListNode, MappingNode, TreeNode
from quakecalc.project.schema.measures import AREA, COORDINATE, MASS, PRESSURE
from quakecalc.refusal import quoted, suggestion
from quakecalc.tabular import vocabulary as words
from quakecalc.tabular.cells import SPACES
from quakecalc.tabular.grid import Grid, Row, decimal_mark, fault, is_value
from quakecalc.tabular.headings import read_heading
from quakecalc.tabular.lines import Lines
from quakecalc.tabular.numerals import split_number
from quakecalc.tabular.spelling import unit_symbol
from quakecalc.tabular.titles import refuse_factors, stated_units
from quakecalc.tabular.vocabulary import has

_OWN = ("height", "mass", "polar_inertia", "rigid", "basement", "repeat")
_LOADS = ("permanent", "imposed", "area", "psi_e", "category", "occupancy")
_PAIRS = {"centre": ("centre_x", "centre_y"), "plan": ("plan_x", "plan_y")}
COLUMNS = ("storey", *_OWN, *_LOADS, *_PAIRS["centre"], *_PAIRS["plan"], "note")
_OF_STOREY = rf"(?:{words.STOREY}_)?{{}}(?:_(?:d[eiu']_?)?{words.STOREY})?"
_SYNONYMS = {
    "storey": rf"{words.STOREY}(?:_(?:no|nr|number|name))?|no|nr|name|",
    "height": _OF_STOREY.replace("{}", words.HEIGHT),
    "mass": _OF_STOREY.replace("{}", words.MASS),
    "note": "notes|comments?|remarks?|description|bemerkung(?:en)?|remarques?|notas?|napomen[ae]",
}
_MEASURES = {"height": COORDINATE, "mass": MASS, "permanent": PRESSURE, "imposed": PRESSURE, "area": AREA}
_BARE_UNITS = {name: measure.unit for name, measure in _MEASURES.items()} | {"polar_inertia": "t m2"}
_BARE_UNITS |= dict.fromkeys((*_PAIRS["centre"], *_PAIRS["plan"]), "m")
_NUMBERED = re.compile(r"[^\d-]*?(-?[0-9]{1,6})(?:[.,]0+)?\D*")
_IN_ORDER = "Number every storey from the bottom up, and leave out totals."


def storey_items(grid: Grid, file: str) -> TableContent:
    table = grid.rows
    headed = [index for index, row in enumerate(table) if "height" in map(_name, row.cells)]
    if not headed:
        mend = "Name the columns in the line above the numbers, as in: height (m), mass (t)."
        raise fault(table[0], "no column is named 'height'", mend)
    # A parameter above the table may be called height too.
    at = next((index for index in headed if not any(map(is_value, table[index].cells))), headed[0])
    start = next((i for i in range(at + 1, len(table)) if any(map(split_number, table[i].cells))), None)
    if start is None:
        raise fault(table[at], "the table has no rows of numbers", "Give a row per storey.")
    refuse_factors([row.line for row in table[:start]])
    rows, names = table[start:], _names(table[at])
    units = _units(table[at], table[at + 1 : start], grid.separator)
    columns = {name: column for column, name in enumerate(names) if name}
    _refuse_units_in_titles([row.line for row in table[:at]], {name: units[i] for name, i in columns.items()})
    _refuse_strays(rows, names)
    _refuse_total(rows, columns)
    top_down = "storey" in columns and _runs_down(rows, columns)
    cells = CellConverter(file, decimal_mark(grid, rows))
    storeys = tuple(_storey(row, columns, units, cells) for row in (rows[::-1] if top_down else rows))
    read = {i: (table[at].cells[i], name, units[i] or _BARE_UNITS.get(name, "")) for name, i in columns.items()}
    read = {i: about for i, about in read.items() if about[1] != "note"}
    return TableContent(ListNode(storeys, rows[0].line.number, file), account_of(rows, read, top_down))


def _name(text: str) -> str:
    if not text:
        return ""
    heading = read_heading(text)
    name = re.sub(r"[\s._-]+", "_", (heading.name or text).lower()).strip("_#")
    return next((key for key, pattern in _SYNONYMS.items() if has(rf"^(?:{pattern})$", name)), name)


def _names(heads: Row) -> list[str]:
    names = [_name(text) for text in heads.cells]
    for name, text in zip(names, heads.cells, strict=True):
        refuse_unfit(read_heading(text), None, heads.line.number)
        if name and name not in COLUMNS:
            raise fault(heads, f"unknown column {quoted(text)}", suggestion(name, COLUMNS))
        if name not in ("", "note") and names.count(name) > 1:
            raise fault(heads, f"two columns give {name!r}", "Keep one of the two.")
    return names


def _units(heads: Row, rows_below: list[Row], separator: str) -> list[str]:
    units = [read_heading(text).unit for text in heads.cells]
    for row in rows_below:
        if separator == SPACES and len(row.filled) != len(heads.filled):
            raise fault(row, "it is not clear which columns these units belong to", "Write - under the others.")
        for index, text in enumerate(row.cells):
            spelt = text.strip("()[]- ")
            unit = unit_symbol(spelt) if spelt else ""
            if unit is None or (unit and units[index] not in ("", unit)):
                cause = f"{quoted(text)} is neither a number nor the unit of its column"
                raise fault(row, cause, "Mend or remove this line.")
            units[index] = units[index] or unit
    return units


def _refuse_strays(rows: list[Row], names: list[str]) -> None:
    for row in rows:
        for name, text in zip(names, row.cells, strict=True):
            if (text and not name) or (name == "note" and is_value(text)):
                cause = f"{quoted(text)} stands {'among the notes' if name else 'in a column that has no name'}"
                mend = "Give it a column. If a decimal comma split a number, write a point or save with semicolons."
                raise fault(row, cause, mend)


def _refuse_units_in_titles(titles: Lines, units: dict[str, str]) -> None:
    for one in stated_units(titles, lambda unit: any(fits(unit, measure) for measure in _MEASURES.values())):
        for name, measure in _MEASURES.items():
            if name not in units or not fits(one.value, measure):
                continue
            own = units[name]
            if fits(own or measure.unit, measure) and measure.size_of(one.value, 1) != measure.size_of(
                own or measure.unit, 1
            ):
                if own and not has(rf"{words.UNIT}|{name}", one.quote):
                    continue
                states = f"is in {own}" if own else "states no unit"
                cause = f"{quoted(one.quote)} mentions {one.value}, but the column {name!r} {states}"
                mend = f"Name the column with its unit, as in: {name} ({one.value}), or remove these words."
                raise InputError(Fault(cause, mend, line=one.line))


def _refuse_total(rows: list[Row], columns: dict[str, int]) -> None:
    def sums_up(name: str) -> bool:
        values = [float(numeral.decimal) for row in rows if (numeral := split_number(row.cells[columns[name]]))]
        return len(values) == len(rows) > 2 and math.isclose(values[-1], sum(values[:-1]), rel_tol=1e-4)

    if "storey" not in columns and sums_up("height") and ("mass" not in columns or sums_up("mass")):
        mend = "Remove it. If it is a storey, number the rows in a column 'storey'."
        raise fault(rows[-1], "the last row is the sum of the others", mend)


def _level(row: Row, label: str, lettered: bool) -> float:
    """The ground floor is 0, basements lie below it, and the roof is above any number."""
    match = _NUMBERED.fullmatch(label)
    if has(words.BASEMENT, label) or (not lettered and re.fullmatch(r"B ?\d*", label)):
        return -abs(int(match[1])) if match else -1
    if match:
        return int(match[1])
    if has(words.GROUND_FLOOR, label):
        return 0
    if has(words.ROOF, label) or label in ("R", "RF"):
        return math.inf
    raise fault(row, f"{quoted(label)} is not a storey's number", _IN_ORDER)


def _runs_down(rows: list[Row], columns: dict[str, int]) -> bool:
    """Analysis programs list the roof first, so numbered rows may run either way."""
    labels = [row.cells[columns["storey"]] for row in rows]
    lettered = all(label.startswith("B") for label in labels)  # as in block B, not basement
    levels = [(_level(row, label, lettered), label, row) for row, label in zip(rows, labels, strict=True)]
    top_down = levels[0][0] > levels[-1][0]
    for (below, lower, row), (above, upper, at) in pairwise(levels[::-1] if top_down else levels):
        repeat = split_number(row.cells[columns["repeat"]]) if "repeat" in columns else None
        named = below < above == math.inf or ((below, above) == (-1, 1) and not lower.startswith("-"))
        if not named and above - below not in (1, float(repeat.decimal) if repeat else 1):
            raise fault(at, f"storey {upper} follows storey {lower}", _IN_ORDER)
    return top_down


def _storey(row: Row, columns: dict[str, int], units: list[str], cells: CellConverter) -> TreeNode:
    line, file = row.line.number, cells.file
    given = {name: cells.scalar(row, i, units[i]) for name, i in columns.items() if row.cells[i]}
    entries: dict[str, TreeNode] = {name: given[name] for name in _OWN if name in given}
    if loads := {name: given[name] for name in _LOADS if name in given}:
        entries["loads"] = MappingNode(dict(loads), line, file)
    for name, parts in _PAIRS.items():
        if pair := tuple(given[part] for part in parts if part in given):
            entries[name] = ListNode(pair, line, file)
    return MappingNode(entries, line, file)
