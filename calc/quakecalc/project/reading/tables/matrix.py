"""A table that holds a square matrix, with or without labels."""

import re

from quakecalc.errors import Fault, InputError
from quakecalc.project.reading.tables.common import CellConverter, TableContent, account_of, fits, refuse_unfit
from quakecalc.project.reading.tree import ListNode
from quakecalc.project.schema.measures import LENGTH, Measure
from quakecalc.refusal import quoted
from quakecalc.tabular.grid import Grid, Row, decimal_mark, fault, stands_for_value, used_columns
from quakecalc.tabular.headings import Heading, read_heading
from quakecalc.tabular.lines import Line
from quakecalc.tabular.numerals import split_number
from quakecalc.tabular.titles import Statement, refuse_factors, stated_units, statement


def matrix_items(grid: Grid, file: str, measure: Measure, meaning: str) -> TableContent:
    start = next((index for index, row in enumerate(grid.rows) if _has_numbers(row, grid.rows[-1])), None)
    if start is None:
        raise fault(grid.rows[-1], "the table has no rows of numbers", "Check the file and the sheet.")
    above, rows = grid.rows[:start], grid.rows[start:]
    columns = used_columns(rows)
    heads = [row for row in above if len(row.filled) > 1 and not any(map(stands_for_value, row.filled))]
    labels = [[Line(row.line.number, row.cells[column]) for column in columns] for row in heads]
    corner, across = rows[0].cells[columns[0]], [rows[0].cells[column] for column in columns[1:]]
    down = [row.cells[columns[0]] for row in rows[1:]]
    if not split_number(corner) and down and across == down and all(map(str.isdecimal, down)):
        labels.append([Line(rows[0].line.number, text) for text in (corner, *across)])
        rows, columns = rows[1:], columns[1:]
    elif not any(split_number(row.cells[columns[0]]) for row in rows):
        labels.append([Line(row.line.number, row.cells[columns[0]]) for row in rows])
        columns = columns[1:]
    for line in labels:
        numbers = [int(match[1]) for label in line if (match := re.fullmatch(r"\D*([0-9]{1,6})\D*", label.text))]
        if numbers != sorted(numbers):
            cause = "the matrix is not numbered from the bottom storey up"
            raise InputError(Fault(cause, "Reorder it.", line=line[0].number))
    unit = _unit([row.line for row in above], [label for line in labels for label in line], measure)
    cells, units = CellConverter(file, decimal_mark(grid, rows)), dict.fromkeys(columns, unit)
    items = ListNode(tuple(cells.items(row, units) for row in rows), rows[0].line.number, file)
    outer = {
        i: (heads[-1].cells[i] if heads else "", meaning, unit or measure.unit) for i in columns[:1] + columns[-1:]
    }
    return TableContent(items, account_of(rows, outer))


def _has_numbers(row: Row, last: Row) -> bool:
    """A name with a single value is a parameter, unless the matrix has but one column."""
    count, wanted = (sum(map(stands_for_value, one.filled)) for one in (row, last))
    parameter = count == 1 < wanted and not stands_for_value(row.filled[0]) and len(row.filled) < len(last.filled) + 1
    return 2 * count >= len(row.filled) and not (parameter and re.match(r"[^\W\d]\D*$", row.filled[0]))


def _unit(titles: list[Line], labels: list[Line], measure: Measure) -> str:
    """Whatever is written like a stiffness counts as a unit, so that Mp/cm is refused rather than overlooked."""

    def wanted(unit: str) -> bool:
        return fits(unit, measure) or ("/" in unit and any(fits(part, LENGTH) for part in unit.split("/")))

    refuse_factors(titles + labels)
    found: list[Statement[str]] = []
    for label in labels:
        heading = read_heading(label.text if len(label.text.split()) < 4 else "")  # a longer one is a title
        bracketed = heading.unit and label.text[-1] in ")]"
        refuse_unfit(heading if bracketed else heading._replace(unit=""), measure, label.number)
        found += [statement(heading.unit, label)] if bracketed else []
    found += stated_units(titles + labels, wanted)
    for one in found:
        refuse_unfit(Heading(one.quote, unit=one.value), measure, one.line)
        if measure.size_of(one.value, 1.0) != measure.size_of(found[0].value, 1.0):
            cause = f"the table states both {found[0].value} and {one.value}"
            quotes = f"{quoted(found[0].quote)} against {quoted(one.quote)}"
            raise InputError(Fault(f"{cause}: {quotes}", "State one unit.", line=one.line))
    return found[0].value if found else ""
