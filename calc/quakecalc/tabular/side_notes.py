"""Remarks and summaries that are typed beside a table's numbers, told apart from its columns."""

import re
from collections.abc import Sequence
from itertools import groupby

from quakecalc.tabular.cells import MISSING
from quakecalc.tabular.spelling import unit_symbol

Rows = Sequence[Sequence[str]]

_NUMERIC = re.compile(r"[-+]?[.,]?\d")
_FEW = 10
_HEADING_ROWS = 2


def split_notes(rows: Rows) -> tuple[list[list[str]], dict[int, str]]:
    """The rows with their notes blanked, and the notes by the index of their row."""
    body = _body(rows)
    noted = _note_columns(rows, body)
    kept, notes = [list(row) for row in rows], dict[int, str]()
    if not noted:
        return kept, notes
    first = body.start
    while first > max(body.start - _HEADING_ROWS, 0) and _heads_columns(rows[first - 1], noted):
        first -= 1
    for index in range(first, len(rows)):
        if note := " ".join(cell for column, cell in enumerate(rows[index]) if cell and column in noted):
            notes[index] = note
            kept[index] = ["" if column in noted else cell for column, cell in enumerate(rows[index])]
            while kept[index] and not kept[index][-1]:
                kept[index].pop()
    return kept, notes


def _cell(row: Sequence[str], column: int) -> str:
    return row[column] if column < len(row) else ""


def _heads_columns(row: Sequence[str], noted: set[int]) -> bool:
    own = [cell for column, cell in enumerate(row) if cell and column not in noted]
    return not any(map(_NUMERIC.match, own)) and (bool(own) or min(noted) > 0)


def _body(rows: Rows) -> range:
    """The rows that the first long column of numbers spans."""
    widest = min(max(map(len, rows), default=0), 50)
    columns = [[bool(_NUMERIC.match(_cell(row, column))) for row in rows] for column in range(widest)]
    longest = max(columns, key=sum, default=[])
    if not any(longest):
        return range(0)
    # Parameters above a short table may give its second column more numbers than its first.
    last = len(longest) - 1 - longest[::-1].index(True)
    spine = next(column for column in columns if 2 * sum(column) > sum(longest) or column[last - 1] & column[last])
    start, runs = 0, []
    for numeric, run in groupby(spine):
        length = len(list(run))
        runs += [range(start, start + length)] if numeric else []
        start += length
    return range(next((run for run in runs if len(run) > 1), runs[0]).start, runs[-1].stop)


def _note_columns(rows: Rows, body: range) -> set[int]:
    """A stray number is no note unless a gap, a label or a heading sets it apart: it may be half of a split one."""
    noted: set[int] = set()
    labels, series, gap = 0, 0, False  # entries in the column before, if it is one of notes; columns of the table
    for column in range(min(max((len(rows[index]) for index in body), default=0), 200)):
        filled = [cell for index in body if (cell := _cell(rows[index], column))]
        texts = [cell for cell in filled if not _NUMERIC.match(cell) and not MISSING.fullmatch(cell)]
        headed = body.start > 0 and bool(_cell(rows[body.start - 1], column))
        short = 2 * len(filled) <= len(body)
        if not filled:
            gap, labels = series > 0, 0
            continue
        worded = 2 * len(texts) >= len(filled) and not (len(filled) == len(body) and all(map(unit_symbol, set(texts))))
        labelled = len(filled) <= labels + 2 and labels > 0 and (len(filled) < len(body) or series > 1)
        apart = short and series > 0 and ((gap and bool(texts)) or (len(filled) < _FEW and (gap or headed)))
        if worded or labelled or apart:
            noted.add(column)
            labels = max(len(set(texts)), labels if labelled else 0)
        else:
            labels, series, gap = 0, series + 1, False
    # A heading row may hold a note of its own, further right than any below it.
    if noted and body.start and max(noted) > series - 1:
        noted |= set(range(max(len(rows[index]) for index in body), len(rows[body.start - 1])))
    return noted
