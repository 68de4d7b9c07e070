"""Columns of remarks to the right of a spreadsheet's numbers."""

import re

from quakecalc.records.formats.table import cells
from quakecalc.records.units import unit_named
from quakecalc.tabular.bare_numbers import is_number
from quakecalc.tabular.lines import Line, Lines

_REMARKED = re.compile(r'[-+."\d][-+.,;"\d\seEdD]*[\t;,] *"?[^\W\deEdD]|[-+."\d][^a-z]*[\t;,] *"?[eEdD][^\W\d]')


def without_remarks(lines: Lines) -> Lines:
    """The lines less the columns in which every entry is a word. A column with any number in it stays."""
    if not any(_REMARKED.match(line.text[:200]) for line in lines):
        return lines
    for separator in "\t;,":
        rows = [cells(line.text, separator) for line in lines]
        data = [index for index, row in enumerate(rows) if row and is_number(row[0])]
        if len(data) <= len(lines) / 2:
            continue
        width = 1 + max(column for index in data for column, cell in enumerate(rows[index]) if is_number(cell))
        remarks = [cell for index in data for cell in rows[index][width:] if cell]
        if remarks and all(_is_remark(cell) for cell in remarks):
            cut = {data[0] - 1, *data}  # the headings too
            return [
                Line(line.number, separator.join(f'"{cell}"' for cell in rows[index][:width])) if index in cut else line
                for index, line in enumerate(lines)
            ]
    return lines


def _is_remark(cell: str) -> bool:
    return cell[0].isalpha() and not unit_named(cell) and cell.lower() not in ("nan", "inf")
