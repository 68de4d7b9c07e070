"""Finds from the column `storey` whether a table lists the storeys from the bottom or from the roof.

Analysis programs list the roof first, so both orders are common.
"""

import math
import re
from dataclasses import dataclass
from itertools import pairwise

from quakecalc.refusal import quoted
from quakecalc.tabular import vocabulary as words
from quakecalc.tabular.grid import TableRow, row_error
from quakecalc.tabular.numerals import split_number
from quakecalc.tabular.vocabulary import has

_LABEL_WITH_NUMBER = re.compile(r"[^\d-]*?(-?[0-9]{1,6})(?:[.,]0+)?\D*")  # such as "3", "3.0", "Story3" or "3rd floor"
_SHORT_BASEMENT_LABEL = re.compile(r"B ?\d*")
_ROOF_LEVEL = math.inf
_ORDER_HINT = "Number every storey from the bottom up, and leave out totals."


@dataclass(frozen=True)
class _LabelledStorey:
    row: TableRow
    label: str  # as written in the column `storey`
    level: float  # 0 for the ground floor, negative for basements, infinite for the roof


def is_listed_from_roof(rows: list[TableRow], columns: dict[str, int]) -> bool:
    """Return whether the first row is the top storey. Refuses a table in which a storey is missing or out of order.

    Args:
        rows: One row per storey, in the file's order.
        columns: The index of each column, by its name. It must have `storey`.
    """
    labels = [row.cells[columns["storey"]] for row in rows]
    # If all labels start with B, the letter names a block of the building.
    b_means_basement = not all(label.startswith("B") for label in labels)
    storeys = []
    for row, label in zip(rows, labels, strict=True):
        storeys.append(_LabelledStorey(row=row, label=label, level=_level_of(row, label, b_means_basement)))

    from_roof = storeys[0].level > storeys[-1].level
    if from_roof:
        storeys.reverse()
    for lower, upper in pairwise(storeys):
        if not _follows_directly(lower, upper, _repeat_count(lower.row, columns)):
            raise row_error(upper.row, f"storey {upper.label} follows storey {lower.label}", _ORDER_HINT)
    return from_roof


def _level_of(row: TableRow, label: str, b_means_basement: bool) -> float:
    """Return the level that a label names, such as 3 for "Story3", -2 for "B2" and 0 for "Ground"."""
    number = _LABEL_WITH_NUMBER.fullmatch(label)
    if has(words.BASEMENT, label) or (b_means_basement and _SHORT_BASEMENT_LABEL.fullmatch(label)):
        depth = abs(int(number[1])) if number else 1
        return -depth
    if number:
        return int(number[1])
    if has(words.GROUND_FLOOR, label):
        return 0
    if has(words.ROOF, label) or label in ("R", "RF"):
        return _ROOF_LEVEL
    raise row_error(row, f"{quoted(label)} is not a storey's number", _ORDER_HINT)


def _repeat_count(row: TableRow, columns: dict[str, int]) -> float:
    """Return how many storeys a row stands for."""
    if "repeat" in columns:
        numeral = split_number(row.cells[columns["repeat"]])
        if numeral:
            return float(numeral.decimal)
    return 1


def _follows_directly(lower: _LabelledStorey, upper: _LabelledStorey, repeat_count: float) -> bool:
    """Return whether no storey is missing between two rows. The lower row stands for `repeat_count` storeys."""
    if upper.level == _ROOF_LEVEL and lower.level < _ROOF_LEVEL:
        return True
    # Storey 1 may follow "B1" or "Basement". After "-1", the storey 0 is expected.
    if lower.level == -1 and upper.level == 1 and not lower.label.startswith("-"):
        return True
    return upper.level - lower.level in (1, repeat_count)
