"""Columns and beams from a grid. Lengths are in m.

Grid point B2 has node B2-3 on floor 3, column C-B2-3 under that node, and beam B-B2-C2-3 to the next point.
"""

import fnmatch
import re
from dataclasses import replace
from itertools import pairwise
from string import ascii_uppercase

from quakecalc.errors import Fault, Key
from quakecalc.project.schema.building import Grid
from quakecalc.structure.geometry.drawing.draft import Bar, Draft

KEY = ("structure", "grid")


def line_name(index: int) -> str:
    """Return the letters of the grid line `index`, from 0: A to Z, then AA, AB, as in a spreadsheet."""
    leading, last = divmod(index, 26)
    if leading:
        return line_name(leading - 1) + ascii_uppercase[last]
    return ascii_uppercase[last]


def _rows(grid: Grid) -> list[dict[str, tuple[float, float]]]:
    """Return, for each grid line in y, the x and y of its points by name. A plane frame has one, with no number."""
    rows = []
    for number, y in enumerate(grid.y or (0.0,), 1):
        suffix = str(number) if grid.y else ""
        rows.append({line_name(index) + suffix: (x, y) for index, x in enumerate(grid.x)})
    return rows


def grid_points(grid: Grid) -> dict[str, tuple[float, float]]:
    """Return the x and y of each grid point, by its name."""
    points = {}
    for row in _rows(grid):
        points.update(row)
    return points


def _bays(grid: Grid) -> list[tuple[str, str]]:
    """Return the names of each two neighbouring grid points: first along x, then along y."""
    lines_along_x = [tuple(row) for row in _rows(grid)]
    lines_along_y = list(zip(*lines_along_x, strict=True))
    bays: list[tuple[str, str]] = []
    for line in lines_along_x + lines_along_y:
        bays += pairwise(line)
    return bays


def section_of_storey(sections: str | tuple[str, ...], storey: int) -> str:
    """Return the section of a storey, from 1, where `sections` is one name for all storeys or a name for each."""
    return sections if isinstance(sections, str) else sections[storey - 1]


def add_grid(draft: Draft, grid: Grid) -> None:
    """Add the grid's nodes, supports, columns and beams to the draft, with its overrides and removals."""
    points = grid_points(grid)
    for level, z in enumerate(draft.levels):
        for point, (x, y) in points.items():
            draft.nodes[f"{point}-{level}"] = (x, y, z)
    for point in points:
        draft.supports[f"{point}-0"] = grid.base

    bays = _bays(grid)
    for storey in range(1, len(draft.levels)):
        section = section_of_storey(grid.columns, storey)
        for point in points:
            draft.bars[f"C-{point}-{storey}"] = _bar(f"{point}-{storey - 1}", f"{point}-{storey}", section)
        if grid.beams:
            section = section_of_storey(grid.beams, storey)
            for start, end in bays:
                draft.bars[f"B-{start}-{end}-{storey}"] = _bar(f"{start}-{storey}", f"{end}-{storey}", section)
    _override_and_remove(draft, grid)


def _bar(start: str, end: str, section: str) -> Bar:
    return Bar(start=start, end=end, section=section, kind="beam", key=KEY)


def _override_and_remove(draft: Draft, grid: Grid) -> None:
    """Apply `grid.override` and then `grid.remove`. A pattern that names no member is a fault."""
    names = list(draft.bars)

    def members_named(pattern: str, key: Key) -> list[str]:
        members = names_matching(pattern, names, len(draft.levels) - 1)
        if not members:
            hint = (
                f"The grid's members are named like {names[0]} and {names[-1]}; "
                "* matches any text, and 4..6 matches storeys 4 to 6."
            )
            draft.faults.append(Fault(f"'{pattern}' matches no member of the grid.", hint, key))
        return members

    for pattern, override in grid.override.items():
        key = (*KEY, "override", pattern)
        changes = {option: getattr(override, option) for option in override.model_fields_set}
        for name in members_named(pattern, key):
            bar = draft.bars[name]
            options = bar.options.model_copy(update=changes)
            section = options.section or bar.section
            draft.bars[name] = replace(bar, section=section, kind=options.type, key=key, options=options)
    for entry, pattern in enumerate(grid.remove):
        for name in members_named(pattern, (*KEY, "remove", entry)):
            draft.bars.pop(name, None)


def names_matching(pattern: str, names: list[str], storeys: int) -> list[str]:
    """Return the names that match a pattern: `*` is any text, and a closing `-4..12` is a range of the `storeys`."""
    with_range = re.fullmatch(r"(.*)-(\d{1,4})\.\.(\d{1,4})", pattern)
    if not with_range:
        return fnmatch.filter(names, pattern)
    stem_pattern, first, last = with_range.groups()
    wanted_storeys = {str(storey) for storey in range(int(first), min(int(last), storeys) + 1)}
    stem_of_name = {}
    for name in names:
        stem, _, storey = name.rpartition("-")
        if storey in wanted_storeys:
            stem_of_name[name] = stem
    wanted_stems = set(fnmatch.filter(set(stem_of_name.values()), stem_pattern))
    return [name for name, stem in stem_of_name.items() if stem in wanted_stems]
