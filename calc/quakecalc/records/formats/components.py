"""Make a channel from each column of accelerations in a plain table, with what its heading and the titles say.

A channel is one component of a record, such as N-S. The samples stay in the file's own unit of acceleration, which each
channel records. Time steps are in s.
"""

from collections.abc import Sequence
from dataclasses import replace

from quakecalc.records import cautions
from quakecalc.records.formats import wording
from quakecalc.records.formats.channel import Channel, not_acceleration
from quakecalc.records.formats.layout import MOST_COMPONENTS, filled, layout_error, runs_along_rows
from quakecalc.records.formats.quantity import refuse_other_quantity
from quakecalc.records.formats.table import SampleTable, as_columns
from quakecalc.records.formats.time_columns import time_columns, times_of_component
from quakecalc.records.units import is_same_unit
from quakecalc.tabular.headings import ColumnHeading
from quakecalc.tabular.lines import TextLine, TextLines
from quakecalc.tabular.titles import Statement, acceleration_units
from quakecalc.working.message import say


def column_channels(
    whole: Channel,
    table: SampleTable,
    headings: list[ColumnHeading],
    titles: TextLines,
    counters: list[int],
    totals: list[int],
) -> list[Channel]:
    """Return a channel for each column of accelerations.

    Args:
        whole: What the file says of all its columns.
        table: The numbers.
        headings: One for each column.
        titles: The other lines of the header.
        counters: The indices of the columns of times and of row numbers.
        totals: The indices of the running totals, such as a Husid curve.
    """
    columns = as_columns(table)
    series = [index for index in range(len(columns)) if index not in counters]
    if not series:
        raise layout_error("the file holds times but no accelerations")
    has_headings = any(heading.text for heading in headings)
    if len(series) > MOST_COMPONENTS and not has_headings and not totals and runs_along_rows(columns[series]):
        raise layout_error("each row seems to hold one time and several consecutive samples")

    components = _acceleration_columns(series, totals, headings)
    has_other_quantities = len(series) > len(components) + len(totals)
    titles = [*titles, *_words_over_times(table, headings, counters)]
    times = time_columns(table, counters, headings)
    component_headings = [headings[index] for index in components]
    channels = []
    for index in components:
        samples = filled(columns[index])
        channel = replace(
            whole,
            samples=samples,
            lines=table.lines[: len(samples)],
            column=table.columns[index] + 1,
            time_column=times_of_component(index, len(samples), times, table),
        )
        if len(samples) < len(table.lines):
            note = say("The column ends at line {line}, before the others.", line=int(channel.lines[-1]))
            channel = replace(channel, count=None, notes=(note,))
        channels.append(described_by(channel, headings[index], titles, component_headings, has_other_quantities))
    if len(channels) == 1:
        return channels
    # One peak in a title cannot be told to belong to one of several components.
    return [replace(channel, peak=None) for channel in channels]


def described_by(
    channel: Channel,
    heading: ColumnHeading,
    titles: TextLines,
    component_headings: Sequence[ColumnHeading] = (),
    has_other_quantities: bool = False,
) -> Channel:
    """Return the channel with its name, units, peak and warnings. Refuse it if it is not acceleration.

    Args:
        channel: The samples, and what is known of them so far.
        heading: That of the channel's own column.
        titles: The other lines of the header.
        component_headings: Those of all the table's components, if it has columns.
        has_other_quantities: Whether the table also has columns such as velocity, of which a title may speak.
    """
    other_quantity = _other_quantity(heading)
    if other_quantity:
        raise not_acceleration(other_quantity)
    is_headed_acceleration = heading.quantity == "acceleration"
    if not (is_headed_acceleration and has_other_quantities):
        refuse_other_quantity(titles, is_headed_acceleration)

    units = [*channel.units, *acceleration_units(titles)]
    if heading.unit:
        # Where the columns have different units, a title may speak of another column.
        unexplained = [unit for unit in units if not _is_unit_of_any(unit.value, component_headings)]
        units = [Statement(heading.unit, heading.text), *unexplained]
    # Among several components, a title that says "vertical" may speak of another one.
    direction = "horizontal" if len(component_headings) > 1 else heading.name
    warnings = cautions.in_titles([*titles, TextLine(0, heading.name)], direction)
    return replace(
        channel,
        name=heading.name,
        heading=heading,
        units=tuple(units),
        peak=wording.header_peak(titles),
        warnings=(*channel.warnings, *warnings),
    )


def _acceleration_columns(series: list[int], totals: list[int], headings: list[ColumnHeading]) -> list[int]:
    """Return those of the series that may be accelerations. Refuse the file if none may."""
    other_quantities = dict.fromkeys(totals, "a running total")
    for index in series:
        quantity = _other_quantity(headings[index])
        if quantity:
            other_quantities[index] = quantity
    if len(other_quantities) == len(series):
        raise not_acceleration(" and ".join(dict.fromkeys(other_quantities.values())))
    return [index for index in series if index not in other_quantities]


def _other_quantity(heading: ColumnHeading) -> str:
    """Return what a heading says that its column holds, or "" if that may be acceleration."""
    if not heading.quantity and heading.unit:
        return f"values in {heading.unit}"
    if heading.quantity == "acceleration":
        return ""
    if heading.quantity == "time" and not heading.unit:  # such as T, for the transverse component
        return ""
    if heading.quantity in ("period", "frequency"):
        return "spectra"
    return heading.quantity


def _words_over_times(table: SampleTable, headings: list[ColumnHeading], counters: list[int]) -> list[TextLine]:
    """Return what stands over the times without naming them. It is the beginning of a title."""
    texts = [headings[index].text for index in counters if headings[index].quantity != "time"]
    return [TextLine(table.header[-1].number, text) for text in texts if text]


def _is_unit_of_any(unit: str, headings: Sequence[ColumnHeading]) -> bool:
    return any(heading.unit and is_same_unit(unit, heading.unit) for heading in headings)
