"""Plain text, CSV and worksheets: one column, columns with or without times, or several samples a row."""

from dataclasses import replace

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.errors import Fault, InputError
from quakecalc.records.formats import wording
from quakecalc.records.formats.channel import Channel, Clock, not_acceleration
from quakecalc.records.formats.headings import component_name, headings, names_components
from quakecalc.records.formats.layout import counts_rows, rises, runs_along_rows
from quakecalc.records.formats.remarks import without_remarks
from quakecalc.records.formats.table import Table, as_columns, read_table, row_width
from quakecalc.tabular.lines import Line, Lines
from quakecalc.working.message import Message, say

_MOST_COMPONENTS = 3  # that one instrument records
_LONGEST_ROW = 20
_ONE_COLUMN = "Save the record as one column, or as a column of times and a column for each component."


def read(lines: Lines, component_chosen: bool) -> list[Channel]:
    """A user who chooses a component thereby says that the columns are components."""
    table, count, dt = _without_sizes(read_table(without_remarks(lines)))
    width = row_width(table, short_end=True)
    columns = table.values[: len(table.values) // width * width].reshape(-1, width).T
    labels, titles = headings(table, width)
    _refuse_spectra(table, columns, labels)
    stated = Channel(
        table.values,
        dt=wording.header_step(table.header) or dt,
        count=wording.header_count(table.header) or count,
        warnings=table.warnings,
    )
    if width > _LONGEST_ROW and 1 < len(table.widths) <= _MOST_COMPONENTS + 1:
        raise InputError(Fault("each series runs along a row", _ONE_COLUMN, line=int(table.lines[0])))
    if _holds_pairs(table, width, labels):
        clock = Clock(table.values[::2], np.repeat(table.lines, table.widths)[::2])
        return [_described(replace(stated, samples=table.values[1::2], clock=clock), "", table.header)]

    clocks = _clock_columns(columns, labels)
    if not clocks:
        stated = replace(stated, warnings=stated.warnings + _blank_rows(table, stated))
        if width == 1:
            _refuse_stray_first(table)
            return [_described(stated, labels[0], titles)]
        if _is_wrapped(table, columns, labels, component_chosen):
            note = say("The file is read row by row, with {count} consecutive samples in each.", count=width)
            return [_described(replace(stated, notes=(note,)), "", table.header)]
    return _components(replace(stated, clock=_clock(table, clocks, labels)), table, clocks, labels, titles)


def _components(stated: Channel, table: Table, clocks: list[int], labels: list[str], titles: Lines) -> list[Channel]:
    columns = as_columns(table)
    series = [index for index in range(len(columns)) if index not in clocks]
    if not series:
        raise InputError(Fault("the file holds times but no accelerations", _ONE_COLUMN))
    if len(series) > _MOST_COMPONENTS and not any(labels) and runs_along_rows(columns[series]):
        raise InputError(Fault("each row seems to hold one time and several consecutive samples", _ONE_COLUMN))
    others = {index: quantity for index in series if (quantity := wording.other_quantity(labels[index]))}
    if len(others) == len(series):
        raise not_acceleration(" and ".join(dict.fromkeys(others.values())))
    series = [index for index in series if index not in others]
    # What stands over the times without naming them is a title's first words.
    strays = [labels[index] for index in clocks if not wording.names_time(labels[index])]
    titles = [*titles, *(Line(table.header[-1].number, text) for text in strays if text)]
    channels = [_described(replace(stated, samples=columns[index]), labels[index], titles) for index in series]
    # One peak in a title cannot be told to belong to one of several components.
    return channels if len(channels) == 1 else [replace(channel, peak=None) for channel in channels]


def _described(channel: Channel, label: str, titles: Lines) -> Channel:
    if quantity := wording.other_quantity(label):
        raise not_acceleration(quantity)
    if not wording.names_acceleration(label):
        wording.refuse_other_quantity(titles)
    unit = wording.label_unit(label) or wording.header_unit(titles)
    return replace(channel, name=component_name(label), unit=unit, peak=wording.header_peak(titles))


def _without_sizes(table: Table) -> tuple[Table, float | None, float | None]:
    """Take off a first row that gives the number of samples, and perhaps the step after it."""
    taken, count = table.widths[0], table.values[0]
    rest = table.values[taken:]
    fits = count >= 10 and count in (len(rest), len(table.widths) - 1)
    if taken > 2 or not fits or (taken == 1 and count <= np.abs(rest).max() and table.widths[1] == 1):
        return table, None, None
    if taken == 2 and not 0 < table.values[1] < 1:
        return table, None, None
    dt = float(table.values[1]) if taken == 2 else None
    return replace(table, values=rest, widths=table.widths[1:], lines=table.lines[1:]), float(count), dt


def _refuse_spectra(table: Table, columns: Matrix, labels: list[str]) -> None:
    if table.values.min() < 0:
        return
    timed = any(wording.names_time(label) and not label.startswith("T ") and label != "T" for label in labels)
    unnamed = not timed and len(columns) > 1 and len(columns[0]) >= 10 and rises(columns[0])
    never_zero = unnamed and columns[1:, 1:].min() > 0 and np.ptp(columns[1:]) > 0
    if never_zero or any(map(wording.names_spectra, labels)) or wording.mentions_spectra(table.header):
        raise not_acceleration("positive values only, as a table of spectra does")


def _holds_pairs(table: Table, width: int, labels: list[str]) -> bool:
    """Several pairs of time and sample in each row."""
    if width < 4 or (table.widths % 2).any() or len(table.widths) < 3 or any(labels[1:]):
        return False
    return bool((np.diff(table.values[::2]) > 0).all()) and not rises(table.values[1::2])


def _clock_columns(columns: Matrix, labels: list[str]) -> list[int]:
    """The columns of times and of row numbers."""
    if len(columns) == 1:
        steps = np.diff(columns[0])
        return [0] if len(steps) > _LONGEST_ROW and steps.min() > 0.9 * steps.max() > 0 else []
    # So few rows may rise by chance, and then only the first column is taken for time.
    short = columns.shape[1] <= 10
    return [
        index
        for index, (column, label) in enumerate(zip(columns, labels, strict=True))
        if (wording.names_time(label) and column.min() >= column[0] and column[-1] > column[0])
        or (rises(column) and not (short and index) and not wording.names_acceleration(label))
    ]


def _clock(table: Table, clocks: list[int], labels: list[str]) -> Clock | None:
    columns = as_columns(table)
    times = [
        columns[index] * wording.seconds_in(labels[index])
        for index in clocks
        if wording.names_time(labels[index]) or not counts_rows(columns[index])
    ]
    if any(not np.array_equal(other, times[0]) for other in times[1:]):
        raise InputError(Fault("several columns rise as times do, and they differ", _ONE_COLUMN))
    return Clock(times[0], table.lines) if times else None


def _is_wrapped(table: Table, columns: Matrix, labels: list[str], component_chosen: bool) -> bool:
    if names_components(labels):
        return False
    along_rows = runs_along_rows(columns)
    if along_rows is not None:
        return along_rows
    if len(table.widths) == 1 or table.widths[-1] < len(columns):
        return True
    return len(columns) > _MOST_COMPONENTS and not component_chosen


def _blank_rows(table: Table, stated: Channel) -> tuple[Message, ...]:
    """Without times or a count, nothing shows whether a blank row is a lost sample."""
    spacing = np.diff(table.lines)
    if stated.count or not len(spacing) or spacing.min() == spacing.max():
        return ()
    line = int(table.lines[np.argmax(spacing > spacing.min())]) + 1
    return (
        say("Blank rows among the samples are skipped, the first at line {line}. Check that none is a gap.", line=line),
    )


def _refuse_stray_first(table: Table) -> None:
    """A year or a count above a single column would become the record's peak."""
    first, rest = table.values[0], table.values[1:]
    if len(rest) >= _LONGEST_ROW and first >= 10 and first == round(first) and first > 3 * np.abs(rest).max():
        cause = f"the first number, {first:g}, is neither the count of the {len(rest)} samples nor like them"
        raise InputError(Fault(cause, "Remove it, or start its line with #.", line=int(table.lines[0])))
