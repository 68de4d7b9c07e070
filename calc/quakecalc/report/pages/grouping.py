"""Which chapters are laid out together. Each group starts a page, and is set on its own core and cached."""

import math
from collections.abc import Sequence

from quakecalc.report.contents import Entry, Section
from quakecalc.working.blocks import Array, Figure, Step, Table

PAGE = 24.7  # cm
LEAST_PAGES = 7  # of a group: its last page is seldom full, so groups must be few
APPENDICES = 1.5  # pages, which follow the last group


def grouped(sections: Sequence[Section]) -> list[list[Section]]:
    groups: list[list[Section]] = [[]]
    pages = [sum(map(_height, section.entries)) / PAGE for section in sections]
    taken = 0.0
    for i, section in enumerate(sections):
        if taken >= LEAST_PAGES and sum(pages[i:]) + APPENDICES >= LEAST_PAGES / 2:
            groups.append([])
            taken = 0.0
        groups[-1].append(section)
        taken += pages[i]
    return groups


def _height(entry: Entry) -> float:
    """Roughly, in cm. It rests on no calculated value, so that a changed number seldom regroups the chapters."""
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
