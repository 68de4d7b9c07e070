"""Writes every table and matrix as CSV: unrounded, and with decimal points whatever the report's language."""

import csv
import io
import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from quakecalc.report.contents import Contents
from quakecalc.report.language import ReportLanguage
from quakecalc.working.blocks import LARGEST_MATRIX, Array, Column, Table


def csv_tables(contents: Contents, words: ReportLanguage) -> dict[str, bytes]:
    """Return the CSV files, by their paths in the output folder."""
    files = {}
    for entry in contents.entries:
        block = entry.block
        if isinstance(block, Table):
            heads = [column_head(column, words) for column in block.columns]
            columns = [column.values for column in block.columns]
        elif isinstance(block, Array) and block.values.size <= LARGEST_MATRIX:
            heads = [block.symbol, *block.columns]
            columns = [block.rows, *block.values.T]
        else:
            continue
        files[f"tables/{entry.file}.csv"] = as_csv(heads, columns, words)
    return files


def column_head(column: Column, words: ReportLanguage) -> str:
    """Return a column's head on one line, with its group and its unit."""
    head = words.text(column.head)
    if column.group:
        head = f"{words.text(column.group)}: {head}"
    if column.unit:
        head += f" [{column.unit}]"
    return head


def as_csv(heads: Sequence[str], columns: Iterable[Any], words: ReportLanguage) -> bytes:
    """Return one CSV file, with a byte-order mark, without which Excel garbles Greek letters.

    Args:
        heads: the first row.
        columns: one for each head, all of one length. A value is a number, NaN for none, a name or a message.
        words: the language of the messages.
    """
    out = io.StringIO()
    writer = csv.writer(out)
    writer.writerow([_never_a_formula(head) for head in heads])
    cells = [_column_cells(values, words) for values in columns]
    writer.writerows(zip(*cells, strict=True))
    return out.getvalue().encode("utf-8-sig")


def _column_cells(values: Any, words: ReportLanguage) -> list[Any]:
    if isinstance(values, np.ndarray):
        if values.dtype.kind in "fiu" and np.isfinite(values).all():  # the usual case, done quickly
            return list((values + 0).tolist())
        values = values.tolist()
    return [_cell(value, words) for value in values]


def _cell(value: Any, words: ReportLanguage) -> Any:
    if not isinstance(value, float | int):
        return _never_a_formula(words.text(value))
    if math.isnan(value):
        return ""
    return value + 0  # turns -0.0 into 0.0


def _never_a_formula(text: str) -> str:
    """Put an apostrophe before a text that a spreadsheet would run as a formula."""
    if text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r")):
        return f"'{text}"
    return text
