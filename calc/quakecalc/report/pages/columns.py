"""The typeset columns of a table or matrix, with their widths.

Widths are estimated here because WeasyPrint would silently cut off a table that is too wide. They are in ems of the
tables' type, whose digits are half an em wide.
"""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import unescape

PADDING = 0.95  # of a cell, left and right together: report.css gives each side 0.45
_TAG = re.compile("<[^>]+>")


@dataclass(frozen=True)
class PrintedColumn:
    """One column as HTML."""

    head: str
    unit: str
    cells: Sequence[str]
    numeric: bool
    width: float  # em, with its padding
    slack: float = 0.0  # em: how much of that width it can give up if its words wrap
    group: str = ""  # the head over it and its neighbours
    ruled: bool = False  # a line on its left separates it from another group, or from the rows before a fold


def without_tags(html: str) -> str:
    return _TAG.sub("", html)


def text_width(html: str) -> float:
    """Return an estimate of a text's width on one line, in em."""
    return sum(_letter_width(letter) for letter in unescape(without_tags(html)))


def _letter_width(letter: str) -> float:
    if letter in ".,;:| ":
        return 0.25
    if letter.isdigit() or letter.islower():
        return 0.5
    return 0.72


def total_width(columns: Sequence[PrintedColumn]) -> float:
    """Return the width of these columns side by side, in em."""
    return sum(column.width for column in columns)


def split_to_fit(columns: Sequence[PrintedColumn], room: float) -> Iterator[list[PrintedColumn]]:
    """Split columns into parts of about equal width, none over `room` em. Each part repeats the first column."""
    if not columns:
        return
    first, *others = columns
    room -= first.width
    target_width = 0.0
    if others:
        part_count = math.ceil(total_width(others) / room)
        target_width = total_width(others) / part_count
    part = [first]
    used = 0.0
    for column in others:
        is_full = used + column.width > room or used + column.width / 2 > target_width
        if used and is_full:
            yield part
            part = [first]
            used = 0.0
        part.append(column)
        used += column.width
    yield part
