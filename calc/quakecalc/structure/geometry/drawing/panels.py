"""Add to the bays of a grid the shear walls, as wide columns, and the masonry infills, as struts. Lengths are in m."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from quakecalc.errors import Fault, Key
from quakecalc.project.schema.building import Grid, Infill, MemberOptions, Panel, Wall
from quakecalc.structure.geometry.drawing.draft import Arm, Bar, Draft, InfillPanel, WallSection
from quakecalc.structure.geometry.drawing.grid import grid_points
from quakecalc.structure.geometry.frame import SAME_POINT
from quakecalc.structure.geometry.offsets import offset_to_the_left

ROUND_OFF = 1e-12  # as a share of a length


@dataclass(frozen=True)
class GridLine:
    """The run of grid points from one end of a wall, an infill or a brace to the other."""

    points: Mapping[str, float]  # in order, each with its distance from the first
    angle: float  # from x, rad
    storeys: tuple[int, ...]  # from 1

    @property
    def name(self) -> str:
        """Its first and last points, as `A1-C1`."""
        first, *_, last = self.points
        return f"{first}-{last}"

    @property
    def length(self) -> float:
        """The distance from its first point to its last."""
        return max(self.points.values())


def panel_lines(
    draft: Draft, grid: Grid, panels: Mapping[int, Panel | Wall], block: str
) -> Iterator[tuple[int, GridLine]]:
    """Yield each entry's number and its line on the grid. An entry that cannot be placed adds a fault to the draft.

    Args:
        draft: the structure so far.
        grid: its grid.
        panels: the entries, by their number in `structure.<block>`.
        block: "walls", "infills" or "braces".
    """
    points = grid_points(grid)
    filled: set[tuple[tuple[str, str], int]] = set()
    for entry, panel in panels.items():
        key = ("structure", block, entry)
        if panel.start == panel.end or not {panel.start, panel.end} <= points.keys():
            names = list(points)
            cause = f"'{panel.start}' and '{panel.end}' are not two different points of the grid."
            draft.faults.append(Fault(cause, f"The grid points run from {names[0]} to {names[-1]}.", key))
            continue
        storeys = panel.storeys or tuple(range(1, len(draft.levels)))
        line = _line_between(points, str(panel.start), str(panel.end), tuple(sorted(storeys)))
        bays = {(bay, storey) for bay in pairwise(line.points) for storey in storeys}
        if bays & filled:
            (first, second), storey = min(bays & filled)
            cause = f"bay {first}-{second} of storey {storey} is listed twice."
            draft.faults.append(Fault(cause, "Keep one of the two entries.", key))
            continue
        filled |= bays
        yield entry, line


def _line_between(
    points: Mapping[str, tuple[float, float]], one_end: str, other_end: str, storeys: tuple[int, ...]
) -> GridLine:
    start, end = sorted((points[one_end], points[other_end]))
    length = math.hypot(end[0] - start[0], end[1] - start[1])
    along = {
        name: math.dist(place, start)
        for name, place in points.items()
        if math.dist(place, start) + math.dist(place, end) <= length * (1 + ROUND_OFF)
    }
    return GridLine(
        points=dict(sorted(along.items(), key=lambda item: item[1])),
        angle=math.atan2(end[1] - start[1], end[0] - start[0]),
        storeys=storeys,
    )


def add_wide_columns(draft: Draft, grid: Grid, walls: Mapping[int, Wall]) -> None:
    """Add each of the `walls`, by entry, as a column on its axis with stiff arms to the grid points along it."""
    sections: dict[tuple[object, ...], str] = {}  # equal walls share one section, and so one piece of working
    for entry, line in panel_lines(draft, grid, walls, "walls"):
        wall = walls[entry]
        make = (wall.material, wall.thickness, wall.cracked, wall.stiffness_factor, wall.weight, round(line.length, 9))
        if make not in sections:
            sections[make] = f"wall {line.name} ({entry + 1})"
            draft.wall_sections[sections[make]] = WallSection(entry=entry, wall=line.name, length=line.length)
        for storey in line.storeys:
            foot = _add_wide_column(draft, wall, line, storey, sections[make], ("structure", "walls", entry))
            if storey == 1:
                draft.supports[foot] = wall.own_support or grid.base
            if not wall.keep_columns:
                _remove_members_along(draft, line, storey)


def _add_wide_column(draft: Draft, wall: Wall, line: GridLine, storey: int, section: str, key: Key) -> str:
    """Add one storey of a wide column, and return the node at its foot."""
    foot = _add_arms(draft, line, storey - 1, section, key)
    head = _add_arms(draft, line, storey, section, key)
    name = f"{wall.name or f'W-{line.name}'}-{storey}"
    if name in draft.bars:
        draft.faults.append(Fault(f"there is already a member {name}.", "Give the wall another name.", key))
    as_typed = np.array([draft.nodes[f"{point}-{storey}"][:2] for point in (wall.start, wall.end)])
    options = MemberOptions(roll=line.angle, offset=offset_to_the_left(as_typed, wall.offset))
    draft.bars[name] = Bar(start=foot, end=head, section=section, kind="wall", key=key, options=options)

    top = sorted({*(f"{point}-{storey}" for point in line.points), head}, key=draft.nodes.__getitem__)
    draft.tops[name] = [f"arm {start} {end}" for start, end in pairwise(top)]
    draft.wide_walls[name] = storey, np.array([draft.nodes[top[0]][:2], draft.nodes[top[-1]][:2]])
    draft.wide_wall_nodes[name] = [*top, foot, *(f"{point}-{storey - 1}" for point in line.points)]
    if wall.group:
        draft.groups.setdefault(wall.group, []).append(name)
    return foot


def _remove_members_along(draft: Draft, line: GridLine, storey: int) -> None:
    for start, end in pairwise(line.points):
        draft.bars.pop(f"B-{start}-{end}-{storey}", None)
    for point in line.points:
        draft.bars.pop(f"C-{point}-{storey}", None)


def _middle_node(draft: Draft, line: GridLine, level: int) -> str:
    """Return the node at the middle of a line, which is added unless a grid point is there."""
    for point, distance in line.points.items():
        if abs(distance - line.length / 2) <= SAME_POINT:
            return f"{point}-{level}"
    first, *_, last = line.points
    x0, y0, z = draft.nodes[f"{first}-{level}"]
    x1, y1, _ = draft.nodes[f"{last}-{level}"]
    name = f"W-{line.name}-{level}"
    draft.nodes.setdefault(name, ((x0 + x1) / 2, (y0 + y1) / 2, z))
    return name


def _add_arms(draft: Draft, line: GridLine, level: int, section: str, key: Key) -> str:
    """Return the node on a wall's axis at a level. Above the base, stiff arms tie it to the grid points."""
    middle = _middle_node(draft, line, level)
    if level > 0:
        arm = f"arm of {section} at {level}"
        draft.arms[arm] = Arm(wall_section=section, storey_height=draft.levels[level] - draft.levels[level - 1])
        along = {f"{point}-{level}": distance for point, distance in line.points.items()}
        along[middle] = line.length / 2
        for start, end in pairwise(sorted(along, key=along.__getitem__)):
            draft.bars.setdefault(f"arm {start} {end}", Bar(start=start, end=end, section=arm, kind="arm", key=key))
    return middle


def keep_middle_nodes(draft: Draft, grid: Grid, walls: Mapping[int, Wall]) -> None:
    """Add the nodes that plain `walls` would have at the floors as wide columns, since a project may refer to them."""
    for _, line in panel_lines(draft, grid, walls, "walls"):
        for storey in line.storeys:
            _middle_node(draft, line, storey)


def add_infills(draft: Draft, grid: Grid, infills: tuple[Infill, ...]) -> None:
    """Add two crossing struts to each bay of each infill. A bay runs from one column to the next."""
    for entry, line in panel_lines(draft, grid, dict(enumerate(infills)), "infills"):
        first, *inner, last = line.points
        for storey in line.storeys:
            with_column = [point for point in inner if f"C-{point}-{storey}" in draft.bars]
            for start, end in pairwise((first, *with_column, last)):
                panel = InfillPanel(
                    name=f"I-{start}-{end}-{storey}",
                    entry=entry,
                    span=line.points[end] - line.points[start],
                    angle=line.angle,
                    storey_height=round(draft.levels[storey] - draft.levels[storey - 1], 9),
                    columns=tuple(draft.bars.get(f"C-{point}-{storey}") for point in (start, end)),
                    beams=tuple(draft.bars.get(f"B-{start}-{end}-{level}") for level in (storey - 1, storey)),
                )
                draft.infills.append(panel)
                for suffix, foot, head in (("a", start, end), ("b", end, start)):
                    draft.bars[panel.name + suffix] = Bar(
                        start=f"{foot}-{storey - 1}",
                        end=f"{head}-{storey}",
                        section=panel.section,
                        kind="infill",
                        key=("structure", "infills", entry),
                    )
