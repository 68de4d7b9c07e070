"""Columns and beams from a grid."""

import re
from dataclasses import replace
from fnmatch import filter as matching
from itertools import pairwise
from string import ascii_uppercase

from quakecalc.errors import Fault
from quakecalc.project.schema.building import Grid
from quakecalc.structure.geometry.draft import Bar, Draft

KEY = ("structure", "grid")


def line_name(index: int) -> str:
    """A to Z, then AA, AB, as in a spreadsheet."""
    return (line_name(index // 26 - 1) if index >= 26 else "") + ascii_uppercase[index % 26]


def _rows(grid: Grid) -> list[list[tuple[str, tuple[float, float]]]]:
    return [
        [(line_name(i) + (str(k + 1) if grid.y else ""), (x, y)) for i, x in enumerate(grid.x)]
        for k, y in enumerate(grid.y or (0.0,))
    ]


def grid_points(grid: Grid) -> dict[str, tuple[float, float]]:
    return {name: place for row in _rows(grid) for name, place in row}


def of_storey(sections: str | tuple[str, ...], storey: int) -> str:
    return sections if isinstance(sections, str) else sections[storey - 1]


def add_grid(draft: Draft, grid: Grid) -> None:
    points = grid_points(grid)
    rows = [[name for name, _ in row] for row in _rows(grid)]
    bays = [bay for line in (*rows, *zip(*rows, strict=True)) for bay in pairwise(line)]
    for level, z in enumerate(draft.levels):
        draft.nodes.update({f"{name}-{level}": (x, y, z) for name, (x, y) in points.items()})
    draft.supports.update({f"{name}-0": grid.base for name in points})
    for j in range(1, len(draft.levels)):
        column = of_storey(grid.columns, j)
        draft.bars.update({f"C-{p}-{j}": Bar(f"{p}-{j - 1}", f"{p}-{j}", column, "beam", KEY) for p in points})
        if grid.beams:
            beam = of_storey(grid.beams, j)
            draft.bars.update({f"B-{a}-{b}-{j}": Bar(f"{a}-{j}", f"{b}-{j}", beam, "beam", KEY) for a, b in bays})
    _edit(draft, grid)


def _edit(draft: Draft, grid: Grid) -> None:
    names = list(draft.bars)

    def selected(pattern: str, *key: str | int) -> list[str]:
        found = select(pattern, names, len(draft.levels) - 1)
        if not found:
            mend = f"Its members are named like {names[0]} and {names[-1]}; * stands for any text, 4..6 for storeys."
            draft.faults.append(Fault(f"'{pattern}' names no member of the grid.", mend, (*KEY, *key)))
        return found

    for pattern, options in grid.override.items():
        changes = {name: getattr(options, name) for name in options.model_fields_set}
        for name in selected(pattern, "override", pattern):
            bar = draft.bars[name]
            merged = bar.options.model_copy(update=changes)
            key = (*KEY, "override", pattern)
            draft.bars[name] = replace(
                bar, section=merged.section or bar.section, kind=merged.type, key=key, options=merged
            )
    for i, pattern in enumerate(grid.remove):
        for name in selected(pattern, "remove", i):
            draft.bars.pop(name, None)


def select(pattern: str, names: list[str], storeys: int) -> list[str]:
    """Names by shell pattern, where a closing `-4..12` is a range of storeys."""
    if ranged := re.fullmatch(r"(.*)-(\d{1,4})\.\.(\d{1,4})", pattern):
        within = {str(j) for j in range(int(ranged[2]), min(int(ranged[3]), storeys) + 1)}
        heads = {name: name.rpartition("-") for name in names}
        wanted = set(matching({head for head, _, _ in heads.values()}, ranged[1]))
        return [name for name, (head, _, storey) in heads.items() if head in wanted and storey in within]
    return matching(names, pattern)
