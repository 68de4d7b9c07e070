"""Read a record from plain text, CSV or a worksheet.

This module finds the layout: one column, several samples in each row, pairs of time and sample along the rows, or
a column for each component. `components.py` then makes the channels.
"""

from dataclasses import replace

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.records.formats import wording
from quakecalc.records.formats.channel import Channel, TimeColumn, not_acceleration
from quakecalc.records.formats.components import column_channels, described_by
from quakecalc.records.formats.count_and_step import refuse_stray_numbers, take_count_and_step
from quakecalc.records.formats.layout import (
    LONGEST_ROW,
    MOST_COMPONENTS,
    filled,
    has_even_steps,
    layout_error,
    rises,
    runs_along_rows,
)
from quakecalc.records.formats.quantity import claims_in, refuse_other_quantity
from quakecalc.records.formats.running_totals import running_totals, without_percent_signs
from quakecalc.records.formats.table import SampleTable, read_table, row_width
from quakecalc.records.formats.time_columns import rising_columns
from quakecalc.refusal import quoted
from quakecalc.tabular import vocabulary as words
from quakecalc.tabular.heading_units import DIRECTION
from quakecalc.tabular.headings import FOURIER, ColumnHeading, find_headings
from quakecalc.tabular.lines import TextLine, TextLines
from quakecalc.tabular.titles import acceleration_units, refuse_factors, with_values_beside_names
from quakecalc.tabular.vocabulary import has
from quakecalc.working.message import Message, say

_OTHER_MOTIONS = ("velocity", "displacement")
_NO_HEADING = ColumnHeading("")
_SPECTRAL_SYMBOL = r"^\W*(?:ps[av]|s[adve])\W*$"  # PSa, Sa, Sd, Se and their like
_FEWEST_PERIODS = 10  # in a table of spectra without headings


def read(lines: TextLines, component_chosen: bool, dt: float | None) -> list[Channel]:
    """Return a channel for each component of a plain table.

    Args:
        lines: The whole file.
        component_chosen: Whether the user named a component, and so said that the columns are components.
        dt: The user's time step in s, if any.
    """
    lines, percent_columns = without_percent_signs(lines)
    table, stated_count, stated_steps = take_count_and_step(read_table(lines, hand_edited=True))
    width = row_width(table, short_end=True)
    full_rows = len(table.values) // width
    columns = table.values[: full_rows * width].reshape(-1, width).T  # [column, row]
    header = with_values_beside_names(table.header, table.separator)
    headings, titles = _headings_and_titles(table, header, columns, percent_columns)

    _refuse_spectra(table, columns, headings)
    refuse_factors([*titles, *table.notes])
    refuse_other_quantity(table.notes, any(heading.quantity == "acceleration" for heading in headings))
    # All the numbers as one series, with what the file says of every column.
    whole = Channel(
        samples=table.values,
        lines=table.lines,
        units=tuple(acceleration_units(table.notes)),
        steps=wording.header_steps([*header, *table.notes]) + stated_steps,
        count=wording.header_count(header) or stated_count,
        warnings=table.warnings + wording.unapplied_factor(header),
    )
    if width > LONGEST_ROW and 1 < len(table.widths) <= MOST_COMPONENTS + 1:
        raise layout_error("each component is written along a row, not down a column", line=int(table.lines[0]))
    if _holds_pairs(table, width, headings):
        line_of_each_number = np.repeat(table.lines, table.widths)
        times = TimeColumn(times=table.values[::2], lines=line_of_each_number[::2])
        return [described_by(replace(whole, samples=table.values[1::2], time_column=times), _NO_HEADING, header)]

    filled_columns = [filled(column) for column in columns]
    totals = running_totals(filled_columns, headings)
    counters = [index for index in rising_columns(filled_columns, headings) if index not in totals]
    if not counters:
        whole = replace(whole, warnings=whole.warnings + _blank_row_warnings(table, whole))
    if counters or totals:
        return column_channels(whole, table, headings, titles, counters, totals)
    if width == 1:
        if not (whole.count or headings[0].quantity):
            refuse_stray_numbers(table, dt)
        return [described_by(replace(whole, column=table.columns[0] + 1), headings[0], titles)]
    if _has_several_samples_a_row(table, columns, headings, component_chosen):
        note = say("The file is read row by row, with {count} consecutive samples in each.", count=width)
        return [described_by(replace(whole, notes=(note,)), _NO_HEADING, header)]
    return column_channels(whole, table, headings, titles, counters, totals)


def _headings_and_titles(
    table: SampleTable, header: TextLines, columns: Matrix, percent_columns: set[int]
) -> tuple[list[ColumnHeading], list[TextLine]]:
    positions = table.columns[: len(columns)]
    headings, titles = find_headings(header, table.separator, positions)
    if _is_title(headings, columns):
        titles = [line for line in header if line.text.strip("#-=*_ ")]
        headings = [_NO_HEADING] * len(columns)
    for index, position in enumerate(positions):
        if position in percent_columns:
            headings[index] = headings[index]._replace(quantity="", unit="%")
    return headings, titles


def _is_title(headings: list[ColumnHeading], columns: Matrix) -> bool:
    """Return whether a title that happens to have a word for each column was taken for the headings."""
    first = headings[0]
    if len(headings) == 1:
        return _is_title_of_one_column(first)
    # It was if the first column holds times, but its "heading" says otherwise.
    is_rising = [rises(filled(column)) for column in columns]
    if not is_rising[0] or any(is_rising[1:]) or len(columns[0]) <= LONGEST_ROW:
        return False
    if first.quantity == "time":
        return _claims_other_motion(first)  # "cm/s," reads as something called cm, in s
    if first.quantity in ("acceleration", *_OTHER_MOTIONS):
        return has_even_steps(filled(columns[0]))
    if any(heading.quantity == "acceleration" for heading in headings):
        return False
    other_motions = [heading for heading in headings if heading.quantity in _OTHER_MOTIONS]
    # A unit makes a true heading, unless it is that of a value, as in "PGV 33 cm/s".
    return any(not heading.unit or not _claims_other_motion(heading) for heading in other_motions)


def _is_title_of_one_column(heading: ColumnHeading) -> bool:
    """Return whether the line means one thing as a heading and another as a title, as "Velocity pulse" does."""
    claims_other_motion = _claims_other_motion(heading)
    if heading.quantity in _OTHER_MOTIONS:
        names_other_motion = has(rf"{words.VELOCITY}|{words.DISPLACEMENT}", heading.text)
        return names_other_motion and not claims_other_motion and not heading.unit
    return claims_other_motion and heading.quantity != "acceleration"


def _claims_other_motion(heading: ColumnHeading) -> bool:
    """Return whether the heading, read as a title, says that the samples are velocities or displacements."""
    return any(claim.quantity != "acceleration" for claim in claims_in(TextLine(0, heading.text)))


def _refuse_spectra(table: SampleTable, columns: Matrix, headings: list[ColumnHeading]) -> None:
    """Refuse a table of response or Fourier spectra, by its headings, its titles or its lack of negative values."""
    for heading, column in zip(headings[:2], columns, strict=False):
        is_abscissa = heading.quantity in ("frequency", "period") and rises(filled(column))
        if is_abscissa or (heading.quantity == FOURIER and headings[0].quantity != "time"):
            raise not_acceleration(f"spectra, as {quoted(heading.text)} shows")

    may_lack_times = len(columns) > 1 and not any(map(_is_surely_time, headings))
    mentions_fourier = any(has(r"fourier|\bfft\b", line.text) for line in table.header)
    # Only the first two columns count, since a Fourier table's phases may be negative.
    if mentions_fourier and may_lack_times and np.nanmin(columns[:2]) >= 0:
        raise not_acceleration("spectra")

    if np.nanmin(table.values) < 0:
        return
    has_spectral_heading = any(has(_SPECTRAL_SYMBOL, heading.name) for heading in headings)
    is_shaped_as_spectra = may_lack_times and _is_shaped_as_spectra(columns)
    if is_shaped_as_spectra or has_spectral_heading or wording.mentions_spectra(table.header):
        raise not_acceleration("positive values only, as a table of spectra does")


def _is_surely_time(heading: ColumnHeading) -> bool:
    is_capital_t = heading.name == "T" or heading.name.startswith("T ")  # which is also a period
    return heading.quantity == "time" and not is_capital_t


def _is_shaped_as_spectra(columns: Matrix) -> bool:
    """Return whether the first column rises, and the others vary but never come back to zero."""
    if len(columns[0]) < _FEWEST_PERIODS or not rises(columns[0]):
        return False
    return bool(columns[1:, 1:].min() > 0 and np.ptp(columns[1:]) > 0)


def _holds_pairs(table: SampleTable, width: int, headings: list[ColumnHeading]) -> bool:
    """Return whether each row holds several pairs of a time and a sample."""
    has_odd_row = (table.widths % 2).any()
    has_headings = any(heading.text for heading in headings[1:])
    if width < 4 or len(table.widths) < 3 or has_odd_row or has_headings:
        return False
    times = table.values[::2]
    samples = table.values[1::2]
    return bool((np.diff(times) > 0).all()) and not rises(samples)


def _has_several_samples_a_row(
    table: SampleTable, columns: Matrix, headings: list[ColumnHeading], component_chosen: bool
) -> bool:
    """Return whether a table without times is one record that runs on from row to row, and not several components."""
    # These are surely headings, and not a title that happens to have as many words.
    names_components = all(
        heading.quantity or has(rf"{DIRECTION}|{words.VERTICAL}", heading.name) for heading in headings
    )
    if names_components or np.isnan(columns).any():
        return False
    along_rows = runs_along_rows(columns)
    if along_rows is not None:
        return along_rows
    has_short_last_row = table.widths[-1] < len(columns)
    if len(table.widths) == 1 or has_short_last_row:
        return True
    return len(columns) > MOST_COMPONENTS and not component_chosen


def _blank_row_warnings(table: SampleTable, channel: Channel) -> tuple[Message, ...]:
    """Warn of blank rows in a table without times. Unless a count is given, any of them may be a lost sample."""
    spacing = np.diff(table.lines)
    if channel.count or not len(spacing) or spacing.min() == spacing.max():
        return ()
    row_before_blank = np.argmax(spacing > spacing.min())
    line = int(table.lines[row_before_blank]) + 1
    return (
        say("Blank rows among the samples are skipped, the first at line {line}. Check that none is a gap.", line=line),
    )
