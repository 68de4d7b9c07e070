"""Which chapters are laid out together. Each group starts a page, and is set on its own core and cached."""

import math
from collections.abc import Sequence
from itertools import accumulate

from quakecalc.report.contents import Entry, Section
from quakecalc.working.blocks import Array, Figure, Step, Table

PAGE = 24.7  # cm
USUAL_PAGES = 18  # of a group: its last page is seldom full, so groups must be few
ONE_GROUP = 6  # pages, below which a second core would gain little
APPENDICES = 1.5  # pages, which follow the last group


def grouped(sections: Sequence[Section]) -> list[list[Section]]:
    """Groups of about equal length. A chapter goes to the one in which its middle falls."""
    pages = [sum(map(_height, section.entries)) / PAGE for section in sections]
    whole = sum(pages) + APPENDICES
    count = 1 if whole < ONE_GROUP else max(2, round(whole / USUAL_PAGES))
    groups: dict[int, list[Section]] = {}
    for section, length, end in zip(sections, pages, accumulate(pages), strict=True):
        groups.setdefault(int((end - length / 2) / whole * count), []).append(section)
    return list(groups.values())


def _height(entry: Entry) -> float:
    """Roughly, in cm."""
    match block := entry.block:
        case Step():
            return 1.3 if block.expr.args else 0.6
        case Table():
            return 1.8 + 0.4 * min(len(block.columns[0].values if block.rows is None else block.rows), 250)
        case Array():
            return 1.2 + 0.4 * min(len(block.values), 12)
        case Figure():
            return 1 + block.height * math.ceil(len(block.panels) / block.across)
    return 0.9
