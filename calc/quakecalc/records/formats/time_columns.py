"""Find the columns of times in a plain table, convert them to seconds, and give each component its own."""

from dataclasses import replace

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.errors import Fault, InputError
from quakecalc.records.formats.channel import TimeColumn
from quakecalc.records.formats.layout import LONGEST_ROW, counts_rows, filled, has_even_steps, layout_error, rises
from quakecalc.records.formats.table import SampleTable, as_columns
from quakecalc.records.units import STANDARD_GRAVITY, in_si
from quakecalc.refusal import quoted
from quakecalc.tabular.headings import ColumnHeading
from quakecalc.tabular.spelling import quantity_in
from quakecalc.tabular.vocabulary import has

_FEW_ROWS = 10  # so few may rise by chance


def rising_columns(columns: list[Vector], headings: list[ColumnHeading]) -> list[int]:
    """Return the indices of the columns that may be times or row numbers."""
    if len(columns) == 1:
        is_only_times = len(columns[0]) - 1 > LONGEST_ROW and has_even_steps(columns[0])
        return [0] if is_only_times else []
    is_short = len(columns[0]) <= _FEW_ROWS
    indices = []
    for index, (column, heading) in enumerate(zip(columns, headings, strict=True)):
        # A column that is headed as time counts in spite of its faults, so that they can be named later.
        is_headed_time = heading.quantity == "time" and column.min() >= column[0] and column[-1] > column[0]
        may_be_time = heading.quantity in ("", "time") and (index == 0 or not is_short)
        if is_headed_time or (may_be_time and rises(column)):
            indices.append(index)
    return indices


def time_columns(table: SampleTable, counters: list[int], headings: list[ColumnHeading]) -> dict[int, TimeColumn]:
    """Return the columns of times by their index. `counters` are those that hold times or row numbers.

    Several columns of times may differ only if each stands before a record of its own.
    """
    columns = as_columns(table)
    times = {}
    for index in counters:
        heading = headings[index]
        values = filled(columns[index])
        _refuse_other_unit(heading, table)
        if heading.quantity != "time" and counts_rows(values):
            continue
        seconds_per_unit = _seconds_per_unit(heading)
        times[index] = TimeColumn(
            times=values * seconds_per_unit,
            lines=table.lines[: len(values)],
            column=table.columns[index] + 1,
            heading=heading,
            seconds_per_unit=seconds_per_unit,
        )
    last_times = [column.times[-1] for column in times.values()]
    all_agree = not last_times or np.allclose(last_times, last_times[0])
    if not all_agree and not _each_has_a_record(list(times), counters, headings):
        raise layout_error("several columns look like times, but their values differ")
    return times


def times_of_component(index: int, length: int, times: dict[int, TimeColumn], table: SampleTable) -> TimeColumn | None:
    """Return the times of the `length` samples in column `index`: the nearest on its left, or else the first."""
    if not times:
        return None
    on_left = [time_index for time_index in times if time_index < index]
    nearest = times[max(on_left, default=min(times))]
    if len(nearest.times) < length:
        line = int(table.lines[len(nearest.times)])
        raise InputError(Fault("the times end before the samples do", "Fill the gap.", line=line))
    return replace(nearest, times=nearest.times[:length], lines=nearest.lines[:length])


def _refuse_other_unit(heading: ColumnHeading, table: SampleTable) -> None:
    if heading.doubt or (heading.unit and quantity_in(heading.unit) != "time"):
        cause = heading.doubt or f"{quoted(heading.text)} looks like a column of times, but is not in a unit of time"
        raise InputError(Fault(cause, "Give the times in seconds.", line=table.header[-1].number))


def _seconds_per_unit(heading: ColumnHeading) -> float:
    if has(r"\bmill?i_?se[ck]", heading.name):
        return 0.001
    return in_si(heading.unit or "s", STANDARD_GRAVITY)


def _each_has_a_record(time_indices: list[int], counters: list[int], headings: list[ColumnHeading]) -> bool:
    """Return whether each column of times is followed by samples, and is headed as time or is every second column."""
    column_count = len(headings)
    if any(index + 1 in counters or index + 1 == column_count for index in time_indices):
        return False
    are_all_headed = all(headings[index].quantity == "time" for index in time_indices)
    return are_all_headed or time_indices == list(range(0, column_count, 2))
