"""Plain text, CSV and worksheets: one column, columns with or without times, or several samples a row."""

from dataclasses import replace

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.errors import Fault, InputError
from quakecalc.records import cautions
from quakecalc.records.formats import wording
from quakecalc.records.formats.channel import Channel, TimeColumn, not_acceleration
from quakecalc.records.formats.count_and_step import refuse_strays, without_sizes
from quakecalc.records.formats.layout import counts_rows, rises, runs_along_rows
from quakecalc.records.formats.quantity import claims_in, refuse_other_quantity
from quakecalc.records.formats.running_totals import running_totals, without_percent_signs
from quakecalc.records.formats.table import SampleTable, as_columns, read_table, row_width
from quakecalc.records.units import in_si
from quakecalc.refusal import quoted
from quakecalc.tabular import vocabulary as words
from quakecalc.tabular.heading_units import DIRECTION
from quakecalc.tabular.headings import FOURIER, Heading, find_headings
from quakecalc.tabular.lines import Line, Lines
from quakecalc.tabular.spelling import quantity_in
from quakecalc.tabular.titles import Statement, acceleration_units, refuse_factors, with_values_beside_names
from quakecalc.tabular.vocabulary import has
from quakecalc.working.message import Message, say

_MOST_COMPONENTS = 3  # that one instrument records
_LONGEST_ROW = 20
_ONE_COLUMN = "Save the record as one column, or as a column of times and a column for each component."
_OTHER_MOTIONS = ("velocity", "displacement")
_NONE = Heading("")


def read(lines: Lines, component_chosen: bool, dt: float | None) -> list[Channel]:
    """A user who chooses a component thereby says that the columns are components."""
    lines, percent_columns = without_percent_signs(lines)
    table, count, steps = without_sizes(read_table(lines, typed=True))
    width = row_width(table, short_end=True)
    columns = table.values[: len(table.values) // width * width].reshape(-1, width).T
    header = with_values_beside_names(table.header, table.separator)
    headings, titles = find_headings(header, table.separator, table.columns[:width])
    if _is_title(headings, columns):
        titles = [line for line in header if line.text.strip("#-=*_ ")]
        headings = [_NONE] * width
    for index, position in enumerate(table.columns[:width]):
        if position in percent_columns:
            headings[index] = headings[index]._replace(quantity="", unit="%")
    _refuse_spectra(table, columns, headings)
    refuse_factors([*titles, *table.notes])
    refuse_other_quantity(table.notes, any(heading.quantity == "acceleration" for heading in headings))
    stated = Channel(
        table.values,
        table.lines,
        units=tuple(acceleration_units(table.notes)),
        steps=wording.header_steps([*header, *table.notes]) + steps,
        count=wording.header_count(header) or count,
        warnings=table.warnings + wording.unapplied_factor(header),
    )
    if width > _LONGEST_ROW and 1 < len(table.widths) <= _MOST_COMPONENTS + 1:
        raise InputError(Fault("each series runs along a row", _ONE_COLUMN, line=int(table.lines[0])))
    if _holds_pairs(table, width, headings):
        clock = TimeColumn(table.values[::2], np.repeat(table.lines, table.widths)[::2])
        return [_described(replace(stated, samples=table.values[1::2], clock=clock), _NONE, header)]

    filled = [_filled(column) for column in columns]
    totals = running_totals(filled, headings)
    clocks = [index for index in _clock_columns(filled, headings) if index not in totals]
    if not clocks:
        stated = replace(stated, warnings=stated.warnings + _blank_rows(table, stated))
        if width == 1 and not totals:
            if not (stated.count or headings[0].quantity):
                refuse_strays(table, dt)
            return [_described(replace(stated, column=table.columns[0] + 1), headings[0], titles)]
        if not totals and _is_wrapped(table, columns, headings, component_chosen):
            note = say("The file is read row by row, with {count} consecutive samples in each.", count=width)
            return [_described(replace(stated, notes=(note,)), _NONE, header)]
    return _components(stated, table, clocks, totals, headings, titles)


def _is_title(headings: list[Heading], columns: Matrix) -> bool:
    """Return whether a title that happens to have a word for each column was taken for the headings."""
    first = headings[0]
    if len(headings) == 1:
        is_claimed = any(claim.quantity != "acceleration" for claim in claims_in(Line(0, first.text)))
        if first.quantity in _OTHER_MOTIONS:
            is_named = has(rf"{words.VELOCITY}|{words.DISPLACEMENT}", first.text)
            return is_named and not is_claimed and not first.unit
        return is_claimed and first.quantity != "acceleration"
    # The first column holds times, but its "heading" does not say so.
    rising = [rises(_filled(column)) for column in columns]
    if not rising[0] or any(rising[1:]) or first.quantity == "time" or len(columns[0]) <= _LONGEST_ROW:
        return False
    if first.quantity in ("acceleration", *_OTHER_MOTIONS):
        steps = np.diff(_filled(columns[0]))
        return bool(steps.min() > 0.9 * steps.max())
    quantities = {heading.quantity for heading in headings if not heading.unit}
    has_acceleration = any(heading.quantity == "acceleration" for heading in headings)
    return not has_acceleration and not quantities.isdisjoint(_OTHER_MOTIONS)


def _filled(column: Vector) -> Vector:
    return column[~np.isnan(column)]


def _components(
    stated: Channel, table: SampleTable, clocks: list[int], totals: list[int], headings: list[Heading], titles: Lines
) -> list[Channel]:
    columns = as_columns(table)
    series = [index for index in range(len(columns)) if index not in clocks]
    if not series:
        raise InputError(Fault("the file holds times but no accelerations", _ONE_COLUMN))
    unheaded = not any(h.text for h in headings)
    if len(series) > _MOST_COMPONENTS and unheaded and not totals and runs_along_rows(columns[series]):
        raise InputError(Fault("each row seems to hold one time and several consecutive samples", _ONE_COLUMN))
    others = {index: quantity for index in series if (quantity := _other_quantity(headings[index]))}
    others = dict.fromkeys(totals, "a running total") | others
    if len(others) == len(series):
        raise not_acceleration(" and ".join(dict.fromkeys(others.values())))
    series = [index for index in series if index not in others]
    # What stands over the times without naming them is a title's first words.
    strays = [headings[index].text for index in clocks if headings[index].quantity != "time"]
    titles = [*titles, *(Line(table.header[-1].number, text) for text in strays if text)]
    times = _times(table, clocks, headings)
    channels = []
    for index in series:
        samples = _filled(columns[index])
        clock = _clock_of(index, len(samples), times, table)
        own = replace(stated, samples=samples, lines=table.lines[: len(samples)], column=table.columns[index] + 1)
        if len(samples) < len(table.lines):
            note = say("The column ends at line {line}, before the others.", line=int(own.lines[-1]))
            own = replace(own, count=None, notes=(note,))
        channels.append(
            _described(
                replace(own, clock=clock),
                headings[index],
                titles,
                [headings[i] for i in series],
                len(others) > len(totals),
            )
        )
    # One peak in a title cannot be told to belong to one of several components.
    return channels if len(channels) == 1 else [replace(channel, peak=None) for channel in channels]


def _other_quantity(heading: Heading) -> str:
    if heading.quantity in ("", "acceleration") or (heading.quantity == "time" and not heading.unit):
        return f"values in {heading.unit}" if heading.unit and not heading.quantity else ""
    return "spectra" if heading.quantity in ("period", "frequency") else heading.quantity


def _described(
    channel: Channel, heading: Heading, titles: Lines, beside: list[Heading] | None = None, has_others: bool = False
) -> Channel:
    if quantity := _other_quantity(heading):
        raise not_acceleration(quantity)
    # Beside columns of velocity or displacement, a title may speak of those.
    if heading.quantity != "acceleration" or not has_others:
        refuse_other_quantity(titles, heading.quantity == "acceleration")
    units = [*channel.units, *acceleration_units(titles)]
    if heading.unit:
        # Where the columns have different units, a title may speak of another column.
        theirs = {in_si(other.unit, 1e3) for other in beside or () if other.unit}
        units = [Statement(heading.unit, heading.text), *(one for one in units if in_si(one.value, 1e3) not in theirs)]
    several = len(beside or ()) > 1
    marks = cautions.in_titles([*titles, Line(0, heading.name)], "horizontal" if several else heading.name)
    return replace(
        channel,
        name=heading.name,
        heading=heading,
        units=tuple(units),
        peak=wording.header_peak(titles),
        warnings=(*channel.warnings, *marks),
    )


def _refuse_spectra(table: SampleTable, columns: Matrix, headings: list[Heading]) -> None:
    for heading in headings[:2]:
        abscissa = heading.quantity in ("frequency", "period") and rises(_filled(columns[headings.index(heading)]))
        if abscissa or (heading.quantity == FOURIER and headings[0].quantity != "time"):
            raise not_acceleration(f"spectra, as {quoted(heading.text)} shows")
    timed = any(h.quantity == "time" and not h.name.startswith("T ") and h.name != "T" for h in headings)
    # A Fourier table's phases are negative too.
    fourier = any(has(r"fourier|\bfft\b", line.text) for line in table.header)
    if fourier and not timed and len(columns) > 1 and np.nanmin(columns[:2]) >= 0:
        raise not_acceleration("spectra")
    if np.nanmin(table.values) < 0:
        return
    unnamed = not timed and len(columns) > 1 and len(columns[0]) >= 10 and rises(columns[0])
    never_zero = unnamed and columns[1:, 1:].min() > 0 and np.ptp(columns[1:]) > 0
    spectral = any(has(r"^\W*(?:ps[av]|s[adve])\W*$", heading.name) for heading in headings)
    if never_zero or spectral or wording.mentions_spectra(table.header):
        raise not_acceleration("positive values only, as a table of spectra does")


def _holds_pairs(table: SampleTable, width: int, headings: list[Heading]) -> bool:
    """Several pairs of time and sample in each row."""
    if width < 4 or (table.widths % 2).any() or len(table.widths) < 3 or any(h.text for h in headings[1:]):
        return False
    return bool((np.diff(table.values[::2]) > 0).all()) and not rises(table.values[1::2])


def _clock_columns(columns: list[Vector], headings: list[Heading]) -> list[int]:
    """The columns of times and of row numbers."""
    if len(columns) == 1:
        steps = np.diff(columns[0])
        return [0] if len(steps) > _LONGEST_ROW and steps.min() > 0.9 * steps.max() > 0 else []
    # So few rows may rise by chance, and then only the first column is taken for time.
    short = len(columns[0]) <= 10
    return [
        index
        for index, (column, heading) in enumerate(zip(columns, headings, strict=True))
        if (heading.quantity == "time" and column.min() >= column[0] and column[-1] > column[0])
        or (rises(column) and not (short and index) and heading.quantity in ("", "time"))
    ]


def _times(table: SampleTable, clocks: list[int], headings: list[Heading]) -> dict[int, TimeColumn]:
    """By column. They may differ only where each stands before a record of its own."""
    columns, times = as_columns(table), {}
    for index in clocks:
        heading, column = headings[index], _filled(columns[index])
        if heading.doubt or (heading.unit and quantity_in(heading.unit) != "time"):
            cause = heading.doubt or f"{quoted(heading.text)} rises as times do, but is not in a unit of time"
            raise InputError(Fault(cause, "Give the times in seconds.", line=table.header[-1].number))
        if heading.quantity == "time" or not counts_rows(column):
            in_ms = has(r"\bmill?i_?se[ck]", heading.name) or heading.unit == "ms"
            seconds = 0.001 if in_ms else in_si(heading.unit or "s", 1)
            times[index] = TimeColumn(
                column * seconds, table.lines[: len(column)], table.columns[index] + 1, heading, seconds
            )
    ends = [clock.times[-1] for clock in times.values()]
    own_records = all(index + 1 not in clocks and index + 1 < len(columns) for index in times) and (
        all(headings[index].quantity == "time" for index in times) or list(times) == list(range(0, len(columns), 2))
    )
    if ends and not own_records and not np.allclose(ends, ends[0]):
        raise InputError(Fault("several columns rise as times do, and they differ", _ONE_COLUMN))
    return times


def _clock_of(column: int, length: int, times: dict[int, TimeColumn], table: SampleTable) -> TimeColumn | None:
    """The nearest times on the left, or else the first."""
    if not times:
        return None
    clock = times[max((index for index in times if index < column), default=min(times))]
    if len(clock.times) < length:
        line = int(table.lines[len(clock.times)])
        raise InputError(Fault("the times end before the samples do", "Fill the gap.", line=line))
    return replace(clock, times=clock.times[:length], lines=clock.lines[:length])


def _is_wrapped(table: SampleTable, columns: Matrix, headings: list[Heading], component_chosen: bool) -> bool:
    # Surely headings, and not a title that happens to have as many words.
    if all(h.quantity or has(rf"{DIRECTION}|{words.VERTICAL}", h.name) for h in headings) or np.isnan(columns).any():
        return False
    along_rows = runs_along_rows(columns)
    if along_rows is not None:
        return along_rows
    if len(table.widths) == 1 or table.widths[-1] < len(columns):
        return True
    return len(columns) > _MOST_COMPONENTS and not component_chosen


def _blank_rows(table: SampleTable, stated: Channel) -> tuple[Message, ...]:
    """Without times or a count, nothing shows whether a blank row is a lost sample."""
    spacing = np.diff(table.lines)
    if stated.count or not len(spacing) or spacing.min() == spacing.max():
        return ()
    line = int(table.lines[np.argmax(spacing > spacing.min())]) + 1
    return (
        say("Blank rows among the samples are skipped, the first at line {line}. Check that none is a gap.", line=line),
    )
