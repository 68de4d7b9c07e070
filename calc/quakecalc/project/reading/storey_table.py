"""A table of storeys as the list that the project file would have held."""

import math
import re
from itertools import pairwise

from quakecalc.project.reading.table_cells import (
    Cells,
    is_number,
    is_unit,
    refuse_multipliers,
    split_head,
    stated_units,
    table_fault,
)
from quakecalc.project.reading.tree import Entries, Items, Node, Scalar
from quakecalc.project.schema.measures import AREA, COORDINATE, MASS, PRESSURE
from quakecalc.refusal import quoted, suggestion
from quakecalc.tabular.numerals import split_number

_OWN = ("height", "mass", "polar_inertia", "rigid", "repeat")
_LOADS = ("permanent", "imposed", "area", "psi_e", "category", "occupancy")
_PAIRS = {"centre": ("centre_x", "centre_y"), "plan": ("plan_x", "plan_y")}
COLUMNS = ("storey", *_OWN, *_LOADS, *_PAIRS["centre"], *_PAIRS["plan"], "note")
_SYNONYMS = {
    **dict.fromkeys(("story", "level", "floor", "no", "name", ""), "storey"),
    **dict.fromkeys(("notes", "comment", "comments", "remark", "remarks", "description"), "note"),
}
_MEASURES = {"height": COORDINATE, "mass": MASS, "permanent": PRESSURE, "imposed": PRESSURE, "area": AREA}


def storey_items(table: list[Cells]) -> Items:
    at = next((index for index, row in enumerate(table) if "height" in [_name(cell.text) for cell in row]), None)
    if at is None:
        mend = "Name the columns in the line above the numbers, as in: height (m), mass (t)."
        raise table_fault(table[0][0], "no column is named 'height'", mend)
    start = next((i for i in range(at + 1, len(table)) if any(split_number(cell.text) for cell in table[i])), None)
    if start is None:
        raise table_fault(table[at][0], "the table has no rows of numbers", "Give a row per storey.")
    refuse_multipliers(table[:start])
    names, units = _names(table[at]), _units(table[at], table[at + 1 : start])
    _refuse_units_in_titles([cell for row in table[:at] for cell in row], dict(zip(names, units, strict=True)))
    rows = [_row(names, units, cells) for cells in table[start:]]
    _refuse_total(rows)
    return Items(tuple(map(_storey, _bottom_up(rows))), table[start][0].line, table[start][0].file)


def _name(text: str) -> str:
    name = re.sub(r"[\s._-]+", "_", split_head(text)[0].lower()).strip("_#")
    return _SYNONYMS.get(name, name) if text else ""


def _names(heads: Cells) -> list[str]:
    names = [_name(cell.text) for cell in heads]
    for name, cell in zip(names, heads, strict=True):
        if name and name not in COLUMNS:
            raise table_fault(cell, f"unknown column {quoted(cell.text)}", suggestion(name, COLUMNS))
        if name not in ("", "note") and names.count(name) > 1:
            raise table_fault(cell, f"two columns give {name!r}", "Keep one of the two.")
    return names


def _units(heads: Cells, lines_below: list[Cells]) -> list[str]:
    units = [split_head(cell.text)[1] for cell in heads]
    for row in lines_below:
        for index, cell in enumerate(row):
            unit = cell.text.strip("()[]- ")
            if unit and (not is_unit(unit) or units[index] not in ("", unit)):
                cause = f"{quoted(cell.text)} is neither a number nor the unit of its column"
                raise table_fault(cell, cause, "Mend or remove this line.")
            units[index] = units[index] or unit
    return units


def _row(names: list[str], units: list[str], cells: Cells) -> dict[str, Scalar]:
    for name, cell in zip(names, cells, strict=True):
        if (cell.text and not name) or (name == "note" and is_number(cell.text)):
            cause = f"{quoted(cell.text)} stands {'among the notes' if name else 'in a column that has no name'}"
            mend = "Give it a column. If a decimal comma split a number, write a point or save with semicolons."
            raise table_fault(cell, cause, mend)
    return {name: cell._replace(unit=unit) for name, unit, cell in zip(names, units, cells, strict=True) if name}


def _refuse_units_in_titles(titles: Cells, units: dict[str, str]) -> None:
    for name, measure in _MEASURES.items():
        for cell in stated_units(titles, measure) if units.get(name) == "" else ():
            if measure.size_of(cell.text, 1.0) != 1:
                cause = f"this line mentions {cell.text}, but the column {name!r} states no unit"
                raise table_fault(cell, cause, f"Name the column with its unit, as in: {name} ({cell.text}).")


def _refuse_total(rows: list[dict[str, Scalar]]) -> None:
    def sums_up(name: str) -> bool:
        values = [float(numeral.decimal) for row in rows if name in row and (numeral := split_number(row[name].text))]
        return len(values) == len(rows) > 2 and math.isclose(values[-1], sum(values[:-1]), rel_tol=1e-4)

    if "storey" not in rows[0] and sums_up("height") and (sums_up("mass") or "mass" not in rows[0]):
        mend = "Remove it. If it is a storey, number the rows in a column 'storey'."
        raise table_fault(rows[-1]["height"], "the last row is the sum of the others", mend)


def _bottom_up(rows: list[dict[str, Scalar]]) -> list[dict[str, Scalar]]:
    """Analysis programs list the roof first, so numbered rows may run either way."""
    if "storey" not in rows[0]:
        return rows
    mend = "Number every storey from the bottom up, and leave out totals."
    numbered = []
    for row in rows:
        match = re.fullmatch(r"[^\d-]*?(-?[0-9]{1,6})(?:[.,]0+)?\D*", row["storey"].text)
        if not match:
            raise table_fault(row["storey"], f"{quoted(row['storey'].text)} is not a storey's number", mend)
        numbered.append((int(match[1]), row))
    if numbered[0][0] > numbered[-1][0]:
        numbered.reverse()
    for (below, lower), (above, upper) in pairwise(numbered):
        repeat = split_number(lower["repeat"].text) if "repeat" in lower else None
        if above - below not in (1, float(repeat.decimal) if repeat else 1):
            raise table_fault(upper["storey"], f"storey {above} follows storey {below}", mend)
    return [row for _, row in numbered]


def _storey(row: dict[str, Scalar]) -> Node:
    _, line, file, *_ = row["height"]
    given = {name: cell for name, cell in row.items() if cell.text}
    entries: dict[str, Node] = {name: given[name] for name in _OWN if name in given}
    if loads := {name: given[name] for name in _LOADS if name in given}:
        entries["loads"] = Entries(dict(loads), line, file)
    for name, parts in _PAIRS.items():
        if pair := tuple(given[part] for part in parts if part in given):
            entries[name] = Items(pair, line, file)
    return Entries(entries, line, file)
