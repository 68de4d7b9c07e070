"""Writes texts, symbols and numbers into the cells of one sheet, in the workbook's styles."""

import math
import re
from collections.abc import Sequence
from html import unescape
from typing import Any

import numpy as np
from xlsxwriter import Workbook

from quakecalc.report.language import ReportLanguage
from quakecalc.report.workbook.cells import CLAUSE, DIFFERENCE, REPORTED, SYMBOL, TEXT, UNIT, VALUE, CellBlock
from quakecalc.working.expr import Expr
from quakecalc.working.message import say
from quakecalc.working.typeset import symbol_html

COLUMN_WIDTHS = (11, 66, 15, 13, 13, 13, 13, 16)  # characters
LINE_HEIGHT = 15  # points
_TALLEST_ROW = 400  # points; Excel allows little more

_STYLES: dict[str, dict[str, Any]] = {
    "plain": {},
    "text": {"text_wrap": True},
    "title": {"bold": True, "font_size": 14, "font_color": "#17406b"},
    "heading": {"bold": True, "font_color": "#17406b", "bg_color": "#d5e1ee"},
    "head": {"bold": True, "font_color": "white", "bg_color": "#17406b"},
    "head wrapped": {"bold": True, "font_color": "white", "bg_color": "#17406b", "text_wrap": True},
    "head right": {"bold": True, "font_color": "white", "bg_color": "#17406b", "align": "right"},
    "head indented": {"bold": True, "font_color": "white", "bg_color": "#17406b", "align": "left", "indent": 1},
    "label": {"font_color": "#555d66", "bg_color": "#f1f3f5", "align": "right"},
    "faint": {"font_color": "#555d66"},
    "warning": {"font_color": "#b3501e", "text_wrap": True},
    "link": {"font_color": "#17406b", "underline": True},
    "input": {"font_color": "#0000ff", "bg_color": "#fff8d6", "border": 1, "border_color": "#d9cf9a"},
    "fixed": {"bg_color": "#e9ecef"},
    "unit": {"align": "left", "indent": 1},
    "sub": {"font_script": 2},
    "sup": {"font_script": 1},
}


def number_format(values: Any) -> str:
    """Return the spreadsheet's number format that gives the largest of these values five significant figures."""
    largest = float(np.abs(values).max())
    order = math.floor(math.log10(largest)) if largest else 0
    if not -4 <= order < 9:
        return "0.0000E+00"
    if order >= 4:
        return "0"
    return "0." + "0" * (4 - order)


def with_index_letters(text: str) -> str:
    """Return a symbol or formula with `{n}` and `{j}` as plain letters: it stands for every mode and storey."""
    return re.sub(r"\{([mnj])\}", r"\1", text)


class CellFormats:
    """The workbook's formats, each made when it is first used."""

    def __init__(self, book: Workbook) -> None:
        self._book = book
        self._formats: dict[tuple[str, str], Any] = {}

    def get(self, style: str, digits: str = "General") -> Any:
        """Return XlsxWriter's format for a named style and a number format."""
        if (style, digits) not in self._formats:
            properties = {"valign": "top", "num_format": digits, **_STYLES[style]}
            self._formats[style, digits] = self._book.add_format(properties)
        return self._formats[style, digits]


class SheetWriter:
    """One of XlsxWriter's worksheets, with the report's language and styles."""

    def __init__(self, worksheet: Any, formats: CellFormats, words: ReportLanguage) -> None:
        self.worksheet = worksheet
        self._formats = formats
        self._words = words

    def text(self, row: int, column: int, item: Any, style: str = "plain") -> None:
        """Write a message or name as text, even if it begins like a formula."""
        text = self._words.text(item)
        if text.startswith("<r>"):
            text += " "  # XlsxWriter takes a string between <r> and </r> for its own XML
        self.worksheet.write_string(row, column, text, self._formats.get(style))

    def sentence(self, row: int, text: str, is_warning: bool) -> None:
        """Write a row's description, and make the row high enough for it."""
        self.text(row, TEXT, text, "warning" if is_warning else "text")
        line_count = sum(1 + len(line) // COLUMN_WIDTHS[TEXT] for line in text.split("\n"))
        self.worksheet.set_row(row, min(LINE_HEIGHT * line_count + 2, _TALLEST_ROW))

    def symbol(self, row: int, symbol: str) -> None:
        """Write a row's symbol, with its subscripts and powers."""
        symbol = with_index_letters(symbol)
        html = re.sub("</?i>", "", symbol_html(symbol))
        runs: list[Any] = []  # pieces of text, each after its format if it has one
        for script, piece in re.findall(r"(?:<(su[bp])>)?([^<]+)(?:</su[bp]>)?", html):
            if script:
                runs.append(self._formats.get(script))
            runs.append(unescape(piece))
        if len(runs) > 2:
            self.worksheet.write_rich_string(row, SYMBOL, *runs, self._formats.get("plain"))
        else:
            self.text(row, SYMBOL, symbol)

    def heads(self, row: int, heads: Sequence[Any]) -> None:
        """Write the heads of the columns, each aligned as what stands below it."""
        number_columns = [VALUE]
        if say("Report") in heads:
            number_columns += [REPORTED, DIFFERENCE]
        for column, head in enumerate(heads):
            if column in number_columns:
                self.text(row, column, head, "head right")
            elif column in (UNIT, CLAUSE):
                self.text(row, column, head, "head indented")
            else:
                self.text(row, column, head, "head")

    def values(self, cells: CellBlock, expr: Expr, style: str, formulas: Sequence[str] | None = None) -> None:
        """Write a value or an array, as numbers or as `formulas`, with the numbers of its modes and storeys."""
        if cells.down:
            for index in range(expr.size(cells.down)):
                self.text(cells.row + index, SYMBOL, f"{cells.down} = {index + 1}", "label")
        column_count = 1
        if cells.across:
            column_count = expr.size(cells.across)
            for index in range(column_count):
                self.text(cells.row - 1, VALUE + index, f"{cells.across} = {index + 1}", "label")

        cell_format = self._format_for(expr.value, style)
        values = np.ravel(expr.value) + 0.0  # turns -0.0 into 0.0
        for index, value in enumerate(values.tolist()):
            down, across = divmod(index, column_count)
            if cells.down and not cells.across:  # values over modes span many powers of ten
                cell_format = self._format_for(value, style)
            if formulas:
                self.worksheet.write_formula(cells.row + down, VALUE + across, formulas[index], cell_format, value)
            else:
                self.worksheet.write_number(cells.row + down, VALUE + across, value, cell_format)

    def _format_for(self, values: Any, style: str) -> Any:
        if style == "input":  # as it was typed
            return self._formats.get(style)
        return self._formats.get(style, number_format(values))

    def reported(self, row: int, value: float) -> None:
        """Write beside a row's value the report's own, and the difference between them."""
        value_cell = CellBlock("", row, VALUE).name({})
        reported_cell = CellBlock("", row, REPORTED).name({})
        cell_format = self._format_for(value, "faint")
        self.worksheet.write_number(row, REPORTED, value, cell_format)
        self.worksheet.write_formula(row, DIFFERENCE, f"={value_cell}-{reported_cell}", cell_format, 0)
