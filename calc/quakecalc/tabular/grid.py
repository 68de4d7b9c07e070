"""A short table as rows of typed cells, which may hold words, or numbers with their units."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from quakecalc.errors import Fault, InputError
from quakecalc.tabular.cells import SPACES, cells, separator_of
from quakecalc.tabular.lines import Line, has_open_quote, read_lines
from quakecalc.tabular.numerals import plain, split_number
from quakecalc.tabular.spelling import unit_symbol
from quakecalc.tabular.text import is_workbook


class Row(NamedTuple):
    line: Line
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


class Grid(NamedTuple):
    """At least one row, all of one width."""

    rows: list[Row]
    separator: str
    saved_as_text: bool


def fault(row: Row, cause: str, mend: str) -> InputError:
    return InputError(Fault(cause, mend, line=row.line.number))


def read_grid(data: bytes, name: str, sheet: str | None, most_cells: int) -> Grid:
    too_many = InputError(Fault(f"the table has more than the limit of {most_cells} cells", "Give fewer."))
    lines, as_text = read_lines(data, name, sheet), not is_workbook(data)
    if len(lines) > most_cells:
        raise too_many
    separator = separator_of(lines, one_column=False) if as_text else "\t"
    rows = []
    for line in lines:
        if as_text and separator != SPACES and has_open_quote(line.text):
            cause = "this is not a CSV table: a quote is not closed"
            raise InputError(Fault(cause, "Check its quotes.", line=line.number))
        row = Row(line, list(map(plain, cells(line.text, separator) if as_text else line.text.split("\t"))))
        rows += [row] if row.filled and not re.match(r'"?sep=', line.text) else []
    if not rows:
        raise InputError(Fault("the table is empty", "Check the file and the sheet."))
    width = max(len(row.cells) for row in rows)
    if len(rows) * width > 4 * most_cells or len(rows) * len(used_columns(rows)) > most_cells:
        raise too_many
    return Grid([Row(row.line, row.cells + [""] * (width - len(row.cells))) for row in rows], separator, as_text)


def used_columns(rows: Iterable[Row]) -> list[int]:
    return sorted({column for row in rows for column, cell in enumerate(row.cells) if cell})


def decimal_mark(grid: Grid, rows: Sequence[Row]) -> str:
    """One number such as 3,5 or 0.125 shows what the marks of 1,250 and 1.250 mean. Nothing if none does."""
    if not grid.saved_as_text:
        return "."
    numerals = (split_number(text) for row in rows for text in row.cells if "," in text or "." in text)
    marks = {
        n.mark for n in numerals if n and n.mark and not n.may_be_thousands and (not n.unit or unit_symbol(n.unit))
    }
    if len(marks) == 1:
        return marks.pop()
    # Semicolons come from the countries that write thousands with a point.
    return "" if marks or grid.separator == ";" else "."


def is_value(text: str) -> bool:
    """A number, with or without a unit, but not a title such as "3 storeys"."""
    numeral = split_number(text)
    return numeral is not None and (not numeral.unit or unit_symbol(numeral.unit) is not None)


def stands_for_value(text: str) -> bool:
    """A damaged number counts too, or its row would pass for a title and be dropped."""
    return is_value(text) or bool(re.fullmatch(r"[-+.,; ]*[0-9][0-9eE+.,; -]*|[-+]?\w?[.,]\w?\d+\w?", text))
