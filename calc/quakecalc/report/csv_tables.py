"""Every table and matrix as CSV: unrounded, with decimal points, whatever the report's language."""

import csv
import io
import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from quakecalc.report.contents import Contents
from quakecalc.report.language import Language
from quakecalc.working.blocks import LARGEST_MATRIX, Array, Column, Table


def csv_tables(contents: Contents, words: Language) -> dict[str, bytes]:
    files = {}
    for entry in contents.entries:
        block = entry.block
        if isinstance(block, Table):
            heads = [_head(column, words) for column in block.columns]
            files[f"tables/{entry.file}.csv"] = as_csv(heads, [column.values for column in block.columns], words)
        elif isinstance(block, Array) and block.values.size <= LARGEST_MATRIX:
            files[f"tables/{entry.file}.csv"] = as_csv(
                [block.symbol, *block.columns], [block.rows, *block.values.T], words
            )
    return files


def _head(column: Column, words: Language) -> str:
    group = f"{words.text(column.group)}: " if column.group else ""
    return group + words.text(column.head) + (f" [{column.unit}]" if column.unit else "")


def as_csv(heads: Sequence[str], columns: Iterable[Any], words: Language) -> bytes:
    """With a byte-order mark, without which Excel garbles Greek letters."""
    out = io.StringIO()
    writer = csv.writer(out)
    writer.writerow(map(_inert, heads))
    writer.writerows(zip(*(_column(values, words) for values in columns), strict=True))
    return out.getvalue().encode("utf-8-sig")


def _column(values: Any, words: Language) -> list[Any]:
    if isinstance(values, np.ndarray) and values.dtype.kind in "fiu" and np.isfinite(values).all():
        return list((values + 0).tolist())
    return [
        ("" if math.isnan(value) else value + 0) if isinstance(value, float | int) else _inert(words.text(value))
        for value in (values.tolist() if isinstance(values, np.ndarray) else values)
    ]


def _inert(text: str) -> str:
    """A spreadsheet would run a cell that begins like a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r")) else text
