"""Reads a table of spectral acceleration Sa against period T.

Many other tables look the same: Sa against frequency, or spectra of velocity or displacement. Any of them would give
wrong forces, so most of this module is there to recognise and refuse them.
"""

import re
from dataclasses import dataclass
from functools import partial

from quakecalc.project.reading.tables.common import (
    CellConverter,
    ColumnMeaning,
    TableContent,
    account_of,
    check_heading,
    error_at_line,
    is_same_unit,
)
from quakecalc.project.reading.tables.spectrum_rows import split_spectrum_table
from quakecalc.project.schema.measures import ACCELERATION, TIME
from quakecalc.refusal import Refusal, quoted
from quakecalc.tabular import vocabulary as words
from quakecalc.tabular.cells import SPACES
from quakecalc.tabular.grid import CellGrid, TableRow, decimal_mark, row_error, used_columns
from quakecalc.tabular.headings import ABSCISSAS, FOURIER, RATIO, ColumnHeading, find_headings
from quakecalc.tabular.lines import TextLine, TextLines
from quakecalc.tabular.numerals import split_number
from quakecalc.tabular.titles import (
    Statement,
    acceleration_units,
    choose_statement,
    notes_about_reading,
    refuse_factors,
    stated_units,
    with_values_beside_names,
)
from quakecalc.tabular.vocabulary import has

_PERIOD_HINT = "Give the period T = 1 / f in the first column, in increasing order."
_ACCELERATION_HINT = "Give the spectral acceleration, with its unit in the heading, as in: T (s), Sa (g)."
_LONGEST_RISE = 10  # s: beyond this period, no spectrum of acceleration is higher than at its start
_LONGEST_TITLE = 1000  # characters that are searched
_PERIOD_QUANTITIES = ("period", "time")  # a heading "T" or "t" may be read as either

# Parts of a title that say nothing about the table's own values.
_PARAMETER_WITH_VALUE = re.compile(r"[^,;\t]*(?:[=:]|[,;\t])\s*\"?[-+]?\d*[.,]?\d+[^,;\t]*")  # such as "PGV = 0.3 m/s"
_HARMLESS_RATIOS = re.compile(r"(?i)damping ratio|(?:soil|site|ground|topographic) amplification")

# What a title shows the values to be, in the order of the search: (quantity, regular expression).
_OTHER_QUANTITIES = (
    ("velocity", words.VELOCITY),
    ("displacement", words.DISPLACEMENT),
    (RATIO, words.RATIO),
    (RATIO, r"\bs[aed]\s*(?:\(t\))?\s*/\s*\(?(?:ag|pga|a_?max|a0)"),  # such as Sa/ag or Se(T)/PGA
    ("velocity", r"\bp?sv\b|\bc?m/s(?:ec)?\s*(?:[)\]]|$)"),  # Sv, PSV, or the unit m/s or cm/s
)


@dataclass(frozen=True)
class _SpectrumColumn:
    index: int  # in the table, from 0
    heading: ColumnHeading


def read_spectrum_table(grid: CellGrid, file: str, unit_in_project: str, gravity: float) -> TableContent:
    """Return the points of a spectrum as a list of [T, Sa], each value with the unit of its column.

    Args:
        grid: The cells of the table.
        file: The table's name.
        unit_in_project: The unit of Sa that the project file gives beside the table, or "".
        gravity: The value of g in m/s2, to compare units.
    """
    table = split_spectrum_table(grid)
    rows = table.points
    heading_line = table.header[-1].number if table.header else None
    headings, titles = _headings_and_titles(table.header, used_columns(rows), grid.separator)
    titles = [*with_values_beside_names(titles, grid.separator), *notes_about_reading(table.notes)]

    period, acceleration = _choose_columns(headings, rows[0])
    _check_headings(period.heading, acceleration.heading, heading_line)
    refuse_factors(titles)
    _check_titles(titles, period.heading, acceleration.heading)
    if not period.heading.quantity:
        _refuse_shape_of_frequency_plot(rows, period.index, acceleration.index)

    period_unit = _period_unit(period.heading, titles)
    acceleration_unit = _acceleration_unit(acceleration.heading, heading_line, titles, unit_in_project, gravity)
    converter = CellConverter(file, decimal_mark(grid, rows))
    tree = converter.rows_node(rows, {period.index: period_unit, acceleration.index: acceleration_unit})
    meanings = {
        period.index: ColumnMeaning(heading=period.heading.text, meaning="period", unit=period_unit),
        acceleration.index: ColumnMeaning(
            heading=acceleration.heading.text, meaning="spectral acceleration", unit=acceleration_unit
        ),
    }
    return TableContent(tree, account_of(rows, meanings))


def _headings_and_titles(
    header: list[TextLine], columns: list[int], separator: str
) -> tuple[dict[int, ColumnHeading], TextLines]:
    """Return the heading of each column, by its index, and the other lines above the points. Headings may be blank."""
    headings, titles = find_headings(header, separator, columns)
    if header and _is_really_title(header[-1], headings, separator):
        return dict.fromkeys(columns, ColumnHeading("")), header
    return dict(zip(columns, headings, strict=True)), titles


def _is_really_title(line: TextLine, headings: list[ColumnHeading], separator: str) -> bool:
    """Return whether the line above the points is a title that happens to have one word or phrase per column."""
    if any(heading.quantity in ABSCISSAS for heading in headings):
        return False
    last = headings[-1]
    last_says_nothing = not (last.quantity or last.doubt or last.unit)
    if last_says_nothing or has(words.SPECTRUM, headings[0].text):
        return True
    # Headings are short symbols, or are aligned over their columns with several spaces.
    reads_as_sentence = "  " not in line.text.strip() and len(last.name) > 3
    return separator == SPACES and reads_as_sentence


def _choose_columns(headings: dict[int, ColumnHeading], first_row: TableRow) -> tuple[_SpectrumColumn, _SpectrumColumn]:
    """Return the columns of T and of Sa. There may be other columns if their headings say what they are."""
    columns = [_SpectrumColumn(index, heading) for index, heading in headings.items()]
    periods = [column for column in columns if column.heading.quantity in _PERIOD_QUANTITIES]
    accelerations = [column for column in columns if column.heading.quantity == "acceleration"]
    all_are_understood = all(heading.quantity or _is_row_number(heading) for heading in headings.values())
    if len(periods) == 1 and len(accelerations) == 1 and all_are_understood:
        return periods[0], accelerations[0]
    if len(columns) == 2:
        return columns[0], columns[1]
    hint = "Keep T and Sa only. With decimal commas, separate the columns by semicolons."
    raise row_error(first_row, f"a spectrum has 2 columns, but this table has {len(columns)}", hint)


def _is_row_number(heading: ColumnHeading) -> bool:
    return has(rf"^\W*{words.ROW_NUMBER}\W*$|^#$", heading.text)


def _check_headings(period: ColumnHeading, acceleration: ColumnHeading, line: int | None) -> None:
    """Refuse headings that name, or may name, anything but a period and an acceleration."""
    for heading in (period, acceleration):
        if heading.quantity == "frequency":
            raise error_at_line(line, f"{quoted(heading.text)} is a frequency", _PERIOD_HINT)
    if period.quantity not in _PERIOD_QUANTITIES and period.text.lower() not in ("", "x"):
        cause = f"{quoted(period.text)} is not known to be a period: it may be a frequency"
        raise error_at_line(line, cause, "Give the period in the first column, under the heading T (s).")
    if acceleration.quantity not in ("acceleration", ""):
        cause = (
            f"{quoted(acceleration.text)} gives {acceleration.quantity}: the wrong quantity or the wrong unit for Sa"
        )
        raise error_at_line(line, cause, _ACCELERATION_HINT)
    check_heading(period, TIME, line)
    check_heading(acceleration, ACCELERATION, line)


def _check_titles(titles: TextLines, period: ColumnHeading, acceleration: ColumnHeading) -> None:
    """Refuse a table whose titles speak of another kind of spectrum, where the headings do not settle the matter."""
    for title in titles:
        text = _PARAMETER_WITH_VALUE.sub("", title.text[:_LONGEST_TITLE])
        text = _HARMLESS_RATIOS.sub("", text)
        if not period.quantity and has(rf"{words.FREQUENCY}|^\W*f\b|rad/s", text):
            raise error_at_line(
                title.number,
                f"{quoted(title.text)} mentions frequency, but the spectrum must be given against period",
                _PERIOD_HINT,
            )
        quantity = _other_quantity_in(text, heading_has_unit=bool(acceleration.unit))
        if quantity:
            cause = f"{quoted(title.text)} mentions {quantity}, not a response spectrum in a unit of acceleration"
            raise error_at_line(title.number, cause, _ACCELERATION_HINT)


def _other_quantity_in(title: str, heading_has_unit: bool) -> str:
    """Return the quantity other than Sa that a title names, or ""."""
    if has(words.FOURIER, title) and not has("power|phase", title):
        return FOURIER
    # A unit of acceleration in the heading rules out the others. "Shear-wave velocity" is about the ground.
    if heading_has_unit or has(r"shear|vs.?30", title):
        return ""
    for quantity, pattern in _OTHER_QUANTITIES:
        if has(pattern, title):
            return quantity
    return ""


def _refuse_shape_of_frequency_plot(rows: list[TableRow], period_column: int, acceleration_column: int) -> None:
    """Refuse a long table that ends higher than it starts, as Sa does when it is plotted against frequency."""
    last_period = _bare_number(rows[-1].cells[period_column])
    first_acceleration = _bare_number(rows[0].cells[acceleration_column])
    last_acceleration = _bare_number(rows[-1].cells[acceleration_column])
    if last_period is None or first_acceleration is None or last_acceleration is None:
        return
    if last_period > _LONGEST_RISE and last_acceleration > first_acceleration:
        start = rows[0].cells[period_column]
        end = rows[-1].cells[period_column]
        cause = f"Sa is higher at {end} than at {start}, which suggests that the table is against frequency, not period"
        raise row_error(
            rows[-1], cause, f"{_PERIOD_HINT} If that column is already the period, give it the heading T (s)."
        )


def _bare_number(text: str) -> float | None:
    """Return the value of a cell that holds a number without a unit, or else None."""
    numeral = split_number(text)
    if numeral is None or numeral.unit:
        return None
    return float(numeral.decimal)


def _period_unit(heading: ColumnHeading, titles: TextLines) -> str:
    """Return the unit in the heading; or else ms if a title says so; or else s."""
    if heading.unit:
        return heading.unit
    if any(stated_units(titles, lambda unit: unit == "ms")):
        return "ms"
    return "s"


def _acceleration_unit(
    heading: ColumnHeading, line: int | None, titles: TextLines, unit_in_project: str, gravity: float
) -> str:
    """Return the unit of Sa, or "" if nothing states it.

    The heading, the titles and the project file must agree. If the table contradicts itself, the project file chooses.
    """
    statements = []
    if heading.unit:
        statements.append(Statement(heading.unit, heading.text, line))
    statements += acceleration_units(titles)
    same_unit = partial(is_same_unit, measure=ACCELERATION, gravity=gravity)
    unit_in_table, _ = choose_statement(statements, unit_in_project or None, same_unit, "unit", "the unit")
    if unit_in_table is None:
        return unit_in_project
    if unit_in_project and not same_unit(unit_in_table.value, unit_in_project):
        cause = f"the file states {unit_in_table.value}, but `unit` is {unit_in_project}"
        raise Refusal(cause, "Remove `unit`, or correct the unit in the file.")
    return unit_in_table.value
