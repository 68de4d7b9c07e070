"""Tell a table's own columns from the remarks and summaries that people type beside them."""

import re
from collections.abc import Sequence
from itertools import groupby

from quakecalc.tabular.cells import MISSING
from quakecalc.tabular.spelling import unit_symbol

Rows = Sequence[Sequence[str]]  # cells, as [row][column]

_STARTS_AS_NUMBER = re.compile(r"[-+]?[.,]?\d")
_FEW_CELLS = 10
_MOST_HEADING_ROWS = 2
# These only limit the work on a very wide file.
_COLUMNS_SEARCHED_FOR_BODY = 50
_COLUMNS_SEARCHED_FOR_NOTES = 200


def split_notes(rows: Rows) -> tuple[list[list[str]], dict[int, str]]:
    """Separate a table from the notes beside it.

    Args:
        rows: The cells of every row of the file, with its titles and headings.

    Returns:
        The same rows with the notes blanked, and the text of the notes by the index of their row.
    """
    body = _body_rows(rows)
    note_columns = _note_columns(rows, body)
    kept_rows = [list(row) for row in rows]
    notes: dict[int, str] = {}
    if not note_columns:
        return kept_rows, notes

    # Notes may begin beside the headings. Higher rows are titles, and are left whole.
    first_row = body.start
    highest_heading_row = max(body.start - _MOST_HEADING_ROWS, 0)
    while first_row > highest_heading_row and _is_heading_row(rows[first_row - 1], note_columns):
        first_row -= 1

    for index in range(first_row, len(rows)):
        note = " ".join(cell for column, cell in enumerate(rows[index]) if cell and column in note_columns)
        if note:
            notes[index] = note
            kept_rows[index] = _without_columns(rows[index], note_columns)
    return kept_rows, notes


def _without_columns(row: Sequence[str], columns: set[int]) -> list[str]:
    kept = ["" if column in columns else cell for column, cell in enumerate(row)]
    while kept and not kept[-1]:
        kept.pop()
    return kept


def _cell(row: Sequence[str], column: int) -> str:
    return row[column] if column < len(row) else ""


def _is_numeric(cell: str) -> bool:
    return _STARTS_AS_NUMBER.match(cell) is not None


def _is_text(cell: str) -> bool:
    return not _is_numeric(cell) and not MISSING.fullmatch(cell)


def _is_heading_row(row: Sequence[str], note_columns: set[int]) -> bool:
    table_cells = [cell for column, cell in enumerate(row) if cell and column not in note_columns]
    if any(map(_is_numeric, table_cells)):
        return False
    return bool(table_cells) or min(note_columns) > 0


def _body_rows(rows: Rows) -> range:
    """Return the rows that the first long column of numbers spans."""
    width = min(max(map(len, rows), default=0), _COLUMNS_SEARCHED_FOR_BODY)
    numeric_by_column = [_numeric_cells(rows, column) for column in range(width)]
    longest = max(numeric_by_column, key=sum, default=[])
    if not any(longest):
        return range(0)

    # Parameters above a short table may give its second column more numbers than its first.
    # So a column also counts as long if it reaches the end of the longest.
    last_row = len(longest) - 1 - longest[::-1].index(True)
    first_long_column = next(
        is_numeric
        for is_numeric in numeric_by_column
        if 2 * sum(is_numeric) > sum(longest) or (is_numeric[last_row - 1] and is_numeric[last_row])
    )
    runs = _runs_of_true(first_long_column)
    first_run = next((run for run in runs if len(run) > 1), runs[0])  # a lone number above is a parameter
    return range(first_run.start, runs[-1].stop)


def _numeric_cells(rows: Rows, column: int) -> list[bool]:
    return [_is_numeric(_cell(row, column)) for row in rows]


def _runs_of_true(flags: Sequence[bool]) -> list[range]:
    runs = []
    start = 0
    for flag, group in groupby(flags):
        stop = start + len(list(group))
        if flag:
            runs.append(range(start, stop))
        start = stop
    return runs


def _note_columns(rows: Rows, body: range) -> set[int]:
    """Return the columns that hold notes, judged from left to right.

    A stray number is a note only if an empty column, a label or a heading sets it apart. Otherwise it may be half
    of a number that was split at its decimal comma, which must be refused.
    """
    body_width = max((len(rows[index]) for index in body), default=0)
    heading_row = rows[body.start - 1] if body.start else []
    note_columns: set[int] = set()
    table_columns = 0  # found so far
    labels_on_left = 0  # different words in the previous column, if that holds notes
    follows_gap = False  # an empty column lies between the table and this one
    for column in range(min(body_width, _COLUMNS_SEARCHED_FOR_NOTES)):
        filled = _filled_cells(rows, body, column)
        if not filled:
            follows_gap = table_columns > 0
            labels_on_left = 0
            continue
        texts = list(filter(_is_text, filled))
        is_full = len(filled) == len(body)
        has_heading = bool(_cell(heading_row, column))

        # As the values of a summary are: "PGA, 0.32".
        is_labelled = labels_on_left > 0 and len(filled) <= labels_on_left + 2 and (not is_full or table_columns > 1)
        is_short = table_columns > 0 and 2 * len(filled) <= len(body)
        is_set_apart = is_short and _is_set_apart(filled, texts, follows_gap, has_heading)
        if is_labelled or is_set_apart or _is_mostly_words(filled, texts, is_full):
            note_columns.add(column)
            labels_on_left = max(len(set(texts)), labels_on_left if is_labelled else 0)
        else:
            table_columns += 1
            labels_on_left = 0
            follows_gap = False

    # The heading row may hold a note of its own, further right than any below it.
    if note_columns and max(note_columns) >= table_columns:
        note_columns.update(range(body_width, len(heading_row)))
    return note_columns


def _filled_cells(rows: Rows, body: range, column: int) -> list[str]:
    cells = (_cell(rows[index], column) for index in body)
    return [cell for cell in cells if cell]


def _is_mostly_words(filled: list[str], texts: list[str], is_full: bool) -> bool:
    if 2 * len(texts) < len(filled):
        return False
    is_column_of_units = is_full and all(map(unit_symbol, set(texts)))
    return not is_column_of_units


def _is_set_apart(filled: list[str], texts: list[str], follows_gap: bool, has_heading: bool) -> bool:
    if follows_gap and texts:
        return True
    return len(filled) < _FEW_CELLS and (follows_gap or has_heading)
