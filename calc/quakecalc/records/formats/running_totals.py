"""Recognise the columns that accumulate beside a record's samples: a Husid curve, Arias intensity, CAV, a percentage.

Such a column rises as time does, but it is neither the time nor a component of the record.
"""

import re

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.tabular import vocabulary as words
from quakecalc.tabular.cells import ONLY_NUMBERS, cells, separator_of
from quakecalc.tabular.headings import ColumnHeading
from quakecalc.tabular.lines import TextLine, TextLines
from quakecalc.tabular.spelling import quantity_in
from quakecalc.tabular.vocabulary import has

_PERCENT_SIGN = re.compile(r"(?<=\d) ?%")
_FEWEST_ROWS = 10  # fewer values may never fall by chance
# A column is the running total of a record if it is at least this many times nearer to it than to a straight line.
_TIMES_NEARER = 4
# Steps that differ by more than this factor, between the 10th and 90th percentiles, are not those of a clock.
_WIDEST_SPREAD = 10


def without_percent_signs(lines: TextLines) -> tuple[TextLines, set[int]]:
    """Remove the signs from columns that a spreadsheet has saved as "12.5%".

    Returns:
        The lines, and the positions of those columns in the file, counted from 0.
    """
    stripped = {line.number: _PERCENT_SIGN.sub("", line.text) for line in lines if _PERCENT_SIGN.search(line.text)}
    stripped = {number: text for number, text in stripped.items() if ONLY_NUMBERS.fullmatch(text)}
    if 2 * len(stripped) <= len(lines):
        return lines, set()
    plain_lines = [TextLine(line.number, stripped.get(line.number, line.text)) for line in lines]
    separator = separator_of(plain_lines, one_column=True)
    last_row = next(line.text for line in reversed(lines) if line.number in stripped)
    last_cells = cells(_PERCENT_SIGN.sub("%", last_row), separator)
    return plain_lines, {position for position, cell in enumerate(last_cells) if cell.endswith("%")}


def running_totals(columns: list[Vector], headings: list[ColumnHeading]) -> list[int]:
    """Return the indices of the columns that accumulate something other than time.

    Args:
        columns: Each column's values, without the empty cells at its end.
        headings: Each column's heading, which may be empty.
    """
    growing = [index for index, column in enumerate(columns) if _never_falls(column)]
    records = [column for index, column in enumerate(columns) if index not in growing]
    headed_as_time = [index for index in growing if _is_headed_as_time(headings[index])]
    totals = []
    undecided = []
    for index in growing:
        if index in headed_as_time:
            continue
        is_named = _is_headed_as_total(headings[index], has_other_times=bool(headed_as_time))
        if is_named or any(_accumulates(columns[index], record) for record in records):
            totals.append(index)
        else:
            undecided.append(index)

    # Beside a true column of times, another may be the times of a record on its right. Otherwise it is a total.
    if headed_as_time or not all(_has_scattered_steps(columns[index]) for index in undecided):
        for index in undecided:
            precedes_record = index + 1 < len(columns) and index + 1 not in growing
            if not precedes_record and _is_unlike_times(columns[index], headings[index], bool(headed_as_time)):
                totals.append(index)
    return sorted(totals)


def _is_unlike_times(column: Vector, heading: ColumnHeading, is_time_headed_elsewhere: bool) -> bool:
    """Return whether a column of no known quantity has the wrong steps for times, or the wrong heading."""
    if heading.quantity:
        return False
    return _has_scattered_steps(column) or (is_time_headed_elsewhere and bool(heading.text))


def _never_falls(column: Vector) -> bool:
    return len(column) > 1 and column[-1] > column[0] and bool((np.diff(column) >= 0).all())


def _names_a_total(heading: ColumnHeading) -> bool:
    return has(rf"{words.INTENSITY}|{words.CUMULATIVE}", heading.text)


def _has_unit_other_than_time(heading: ColumnHeading) -> bool:
    return bool(heading.unit) and quantity_in(heading.unit) not in ("time", "acceleration")


def _is_headed_as_time(heading: ColumnHeading) -> bool:
    return heading.quantity == "time" and not _names_a_total(heading) and not _has_unit_other_than_time(heading)


def _is_headed_as_total(heading: ColumnHeading, has_other_times: bool) -> bool:
    if _has_unit_other_than_time(heading):
        return True
    if heading.quantity == "time" and not has(words.INTENSITY, heading.text):
        # "Cumulative time" is the time, unless the table has a plainer column for that.
        return has_other_times
    return _names_a_total(heading)


def _accumulates(column: Vector, record: Vector) -> bool:
    """Return whether the column has the shape of the record's Arias intensity, its CAV or its peak so far."""
    if len(column) != len(record) or len(column) < _FEWEST_ROWS:
        return False
    shape = _from_zero_to_one(column)
    off_straight_line = np.abs(shape - np.linspace(0, 1, len(shape))).max()
    magnitudes = np.abs(record)
    for total in (np.cumsum(record**2), np.cumsum(magnitudes), np.maximum.accumulate(magnitudes)):
        if total[-1] > total[0] and _TIMES_NEARER * np.abs(shape - _from_zero_to_one(total)).max() < off_straight_line:
            return True
    return False


def _from_zero_to_one(values: Vector) -> Vector:
    return (values - values[0]) / (values[-1] - values[0])


def _has_scattered_steps(column: Vector) -> bool:
    """Return whether the steps differ too much for times, even for times with a gap or with too few digits."""
    steps = np.diff(column)
    steps = steps[steps > 0]
    if len(steps) < _FEWEST_ROWS:
        return False
    small, large = np.percentile(steps, [10, 90])
    return bool(large > _WIDEST_SPREAD * small)
