"""The sheets of the workbook that list every concrete member, as values that can be sorted and filtered."""

import math
from collections.abc import Iterator

import numpy as np

from quakecalc.report.contents import Contents
from quakecalc.report.csv_tables import column_head
from quakecalc.report.language import ReportLanguage
from quakecalc.report.workbook.cells import FIRST_ROW
from quakecalc.report.workbook.layout import sheet_name
from quakecalc.report.workbook.sheets import CellFormats, SheetWriter
from quakecalc.working.blocks import Table
from quakecalc.working.message import say

# By the id of a table, the title of its sheet.
_TITLES = {
    "resistance-beams": say("Beams"),
    "resistance-beams-bars": say("Bars of the beams"),
    "resistance-columns": say("Columns"),
    "resistance-columns-planes": say("Planes of the columns"),
    "resistance-joints": say("Joints"),
    "resistance-walls": say("Walls"),
    "resistance-wall-bending": say("Bending of the walls"),
    "resistance-wall-shear": say("Shear of the walls"),
    "resistance-wall-legs": say("Legs of the walls"),
    "resistance-wall-bases": say("Bases of the walls"),
    "resistance-wall-rules": say("Detailing of the walls"),
    "resistance-coupling-beams": say("Coupling beams"),
    "required-beams": say("Required areas of beams"),
    "required-columns": say("Required areas of columns"),
    "resistance-wall-required": say("Required areas of walls"),
}
_COLUMN_WIDTH = 16  # characters
_HEAD_HEIGHT = 32  # points, for two lines


def member_tables(contents: Contents, words: ReportLanguage) -> Iterator[tuple[str, Table]]:
    """Yield each such table that the report has, with the name of its sheet."""
    for table in contents.every(Table):
        if table.id in _TITLES:
            yield sheet_name(words.text(_TITLES[table.id])), table


def write_member_table(sheet: SheetWriter, table: Table, formats: CellFormats, words: ReportLanguage) -> None:
    """Write a table under its heads, with a filter on each column."""
    worksheet = sheet.worksheet
    last_column = len(table.columns) - 1
    worksheet.set_column(0, last_column, _COLUMN_WIDTH)
    worksheet.set_row(FIRST_ROW - 1, _HEAD_HEIGHT)
    sheet.text(1, 0, say("These values are fixed: they do not follow a change of the inputs."), "faint")
    for number, column in enumerate(table.columns):
        sheet.text(FIRST_ROW - 1, number, column_head(column, words), "head wrapped")
        digits = "0.0" if column.unit else "General"
        values = column.values.tolist() if isinstance(column.values, np.ndarray) else column.values
        for row, value in enumerate(values, FIRST_ROW):
            if not isinstance(value, float | int):
                sheet.text(row, number, value)
            elif not math.isnan(value):
                worksheet.write_number(row, number, value + 0, formats.get("plain", digits))
    worksheet.autofilter(FIRST_ROW - 1, 0, FIRST_ROW - 1 + len(table.columns[0].values), last_column)
    worksheet.freeze_panes(FIRST_ROW, 1)
