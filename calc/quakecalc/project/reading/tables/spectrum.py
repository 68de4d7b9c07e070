"""A table of spectral acceleration against period, and the refusal of every other table that looks like one."""

import re

from quakecalc.errors import Fault, InputError
from quakecalc.project.reading.tables.common import CellConverter, TableContent, account_of, refuse_unfit
from quakecalc.project.reading.tree import ListNode
from quakecalc.project.schema.measures import ACCELERATION, TIME
from quakecalc.refusal import Refusal, quoted
from quakecalc.tabular import vocabulary as words
from quakecalc.tabular.cells import MISSING, SPACES
from quakecalc.tabular.grid import Grid, Row, decimal_mark, fault, stands_for_value, used_columns
from quakecalc.tabular.headings import ABSCISSAS, FOURIER, RATIO, Heading, find_headings, read_heading
from quakecalc.tabular.lines import Line, Lines
from quakecalc.tabular.numerals import split_number
from quakecalc.tabular.side_notes import split_notes
from quakecalc.tabular.titles import (
    Statement,
    about_reading,
    acceleration_units,
    refuse_factors,
    settled,
    stated_units,
    with_values_beside_names,
)
from quakecalc.tabular.vocabulary import has

_AS_PERIODS = "Give the period T = 1 / f in the first column, rising."
_AS_ACCELERATIONS = "Give the spectral acceleration, with its unit in the heading, as in: T (s), Sa (g)."
_LONGEST_RISE = 10  # s: no spectrum of acceleration is higher beyond this period than at its start


def spectrum_items(grid: Grid, file: str, given: str, gravity: float) -> TableContent:
    """`given` is the unit that stands beside the table in the project file, if one does."""
    header, rows, notes = _parts(grid)
    columns = used_columns(rows)
    headings, titles = find_headings(header, grid.separator, columns)
    line = header[-1].number if header else None
    if header and _is_title(header[-1], headings, grid.separator):
        headings, titles = [Heading("")] * len(columns), header
    titles = [*with_values_beside_names(titles, grid.separator), *about_reading(notes)]
    (t, period), (sa, ordinate) = _chosen(dict(zip(columns, headings, strict=True)), rows[0], line)
    refuse_factors(titles)
    _refuse_other_spectra(titles, period, ordinate)
    if not period.quantity and _rises_as_against_frequency(rows, t, sa):
        cause = f"Sa is higher at {rows[-1].cells[t]} than at {rows[0].cells[t]}, as it is against frequency"
        raise fault(rows[-1], cause, f"{_AS_PERIODS} If it is there, head it: T (s).")
    in_titles = (one.value for one in stated_units(titles, lambda unit: unit == "ms"))
    units = {t: period.unit or next(in_titles, "s"), sa: _unit(ordinate, line, titles, given, gravity)}
    cells = CellConverter(file, decimal_mark(grid, rows))
    items = ListNode(tuple(cells.items(row, units) for row in rows), rows[0].line.number, file)
    read = {t: (period.text, "period", units[t]), sa: (ordinate.text, "spectral acceleration", units[sa])}
    return TableContent(items, account_of(rows, read))


def _parts(grid: Grid) -> tuple[list[Line], list[Row], list[Line]]:
    """The lines above the numbers, the rows of numbers, and the notes beside and below them."""
    rows, notes = grid.rows, []
    if grid.separator != SPACES:
        kept, beside = split_notes([row.cells for row in rows])
        notes = [Line(rows[index].line.number, text) for index, text in beside.items()]
        width = len(rows[0].cells)
        rows = [
            Row(row.line._replace(text=grid.separator.join(f'"{cell}"' for cell in cells)), cells + [""] * width)
            if index in beside
            else row
            for index, (row, cells) in enumerate(zip(rows, kept, strict=True))
            if any(cells)
        ]
    numeric = [index for index, row in enumerate(rows) if _is_point(row)]
    if not numeric:
        raise fault(grid.rows[-1], "the table has no rows of numbers", "Check the file and the sheet.")
    start, end = numeric[0], numeric[-1] + 1
    # Single rows of numbers above the headings are the values of parameters.
    body = next((index for index in numeric if index + 1 in numeric[:50]), start)
    for index in range(body):
        if _is_heading(rows[index]):
            start = next((i for i in range(index + 1, body) if any(map(stands_for_value, rows[i].filled))), body)
    while end < len(rows) and _is_spoilt(rows[end], rows[end - 1]):
        end += 1
    return [row.line for row in rows[:start]], rows[start:end], notes + [row.line for row in rows[end:]]


def _is_spoilt(row: Row, above: Row) -> bool:
    """A damaged last row must not pass for a footer."""
    first = row.filled[0]
    like_period = MISSING.fullmatch(first) or re.search(r"(?<![^\W\d])\d|∞", first)
    return len(row.filled) == len(above.filled) and stands_for_value(row.filled[-1]) and bool(like_period)


def _is_title(line: Line, headings: list[Heading], separator: str) -> bool:
    """A title may happen to have as many words or commas as the table has columns."""
    first, last = headings[0], headings[-1]
    if any(heading.quantity in ABSCISSAS for heading in headings):
        return False
    if not (last.quantity or last.doubt or last.unit) or has(words.SPECTRUM, first.text):
        return True
    return separator == SPACES and "  " not in line.text.strip() and len(last.name) > 3


def _is_point(row: Row) -> bool:
    first, *others = row.filled
    return stands_for_value(first) and (2 * sum(map(stands_for_value, others)) >= len(others) - 1 or "." in first)


def _is_heading(row: Row) -> bool:
    named = [read_heading(cell).quantity for cell in row.filled]
    return (
        not any(map(stands_for_value, row.filled))
        and any(quantity in ABSCISSAS for quantity in named)
        and "acceleration" in named
        and not any(has(rf"^\W*{words.PEAK}", cell) for cell in row.filled)
        and len(named) < 6
    )


def _chosen(headings: dict[int, Heading], first: Row, line: int | None) -> list[tuple[int, Heading]]:
    """The columns of period and of acceleration. Others may stand beside them if their headings say what they are."""
    periods = [i for i, heading in headings.items() if heading.quantity in ("period", "time")]
    ordinates = [i for i, heading in headings.items() if heading.quantity == "acceleration"]
    explained = all(h.quantity or has(rf"^\W*{words.ROW_NUMBER}\W*$|^#$", h.text) for h in headings.values())
    if len(periods) == len(ordinates) == 1 and explained:
        pair = periods + ordinates
    elif len(headings) == 2:
        pair = list(headings)
    else:
        mend = "Keep T and Sa only. With decimal commas, part the columns by semicolons."
        raise fault(first, f"a spectrum has 2 columns, but this table has {len(headings)}", mend)
    period, ordinate = (headings[column] for column in pair)
    for heading in (heading for heading in (period, ordinate) if heading.quantity == "frequency"):
        raise InputError(Fault(f"{quoted(heading.text)} is a frequency", _AS_PERIODS, line=line))
    if period.quantity not in ("period", "time") and period.text.lower() not in ("", "x"):
        cause = f"{quoted(period.text)} is not known to be a period: it may be a frequency"
        raise InputError(Fault(cause, "Give the period in the first column, and head it: T (s).", line=line))
    if ordinate.quantity not in ("acceleration", ""):
        cause = f"{quoted(ordinate.text)} gives {ordinate.quantity}: the wrong quantity or the wrong unit for Sa"
        raise InputError(Fault(cause, _AS_ACCELERATIONS, line=line))
    refuse_unfit(period, TIME, line)
    refuse_unfit(ordinate, ACCELERATION, line)
    return list(zip(pair, (period, ordinate), strict=True))


def _refuse_other_spectra(titles: Lines, period: Heading, ordinate: Heading) -> None:
    """A title counts where the headings are silent."""
    others = {"velocity": words.VELOCITY, "displacement": words.DISPLACEMENT, RATIO: words.RATIO}
    for line in titles:
        # What has a value of its own is a parameter.
        text = re.sub(r"[^,;\t]*(?:[=:]|[,;\t])\s*\"?[-+]?\d*[.,]?\d+[^,;\t]*", "", line.text[:1000])
        text = re.sub(r"(?i)damping ratio|(?:soil|site|ground|topographic) amplification", "", text)
        if not period.quantity and has(rf"{words.FREQUENCY}|^\W*f\b|rad/s", text):
            raise InputError(Fault(f"{quoted(line.text)} speaks of frequency", _AS_PERIODS, line=line.number))
        found = FOURIER if has(words.FOURIER, text) and not has("power|phase", text) else ""
        if not ordinate.unit and not has(r"shear|vs.?30", text):
            found = found or next((name for name, pattern in others.items() if has(pattern, text)), "")
            found = found or (RATIO if has(r"\bs[aed]\s*(?:\(t\))?\s*/\s*\(?(?:ag|pga|a_?max|a0)", text) else "")
            found = found or ("velocity" if has(r"\bp?sv\b|\bc?m/s(?:ec)?\s*(?:[)\]]|$)", text) else "")
        if found:
            cause = f"{quoted(line.text)} speaks of {found}, not of a response spectrum in a unit of acceleration"
            raise InputError(Fault(cause, _AS_ACCELERATIONS, line=line.number))


def _rises_as_against_frequency(rows: list[Row], t: int, sa: int) -> bool:
    numerals = [split_number(text) for text in (rows[-1].cells[t], rows[0].cells[sa], rows[-1].cells[sa])]
    if not all(numeral and not numeral.unit for numeral in numerals):
        return False
    end, first, last = (float(numeral.decimal) for numeral in numerals if numeral)
    return end > _LONGEST_RISE and last > first


def _unit(ordinate: Heading, line: int | None, titles: Lines, given: str, gravity: float) -> str:
    def same(one: str, other: str) -> bool:
        return ACCELERATION.size_of(one, gravity) == ACCELERATION.size_of(other, gravity)

    found = [Statement(ordinate.unit, ordinate.text, line)] if ordinate.unit else []
    found += acceleration_units(titles)
    holding, _ = settled(found, given or None, same, "unit", "the unit")
    if holding and given and not same(holding.value, given):
        raise Refusal(f"the file states {holding.value}, but `unit` is {given}", "Remove `unit`, or mend the file.")
    return holding.value if holding else given
