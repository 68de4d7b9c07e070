"""Shear walls as wide columns and masonry infills as struts, between the points of a grid."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise, permutations

import numpy as np

from quakecalc.errors import Fault, Key
from quakecalc.project.schema.building import Grid, Infill, MemberOptions, Panel, Wall
from quakecalc.structure.geometry.draft import Arm, Bar, Draft, InfillPanel, WallPlan, WallSection
from quakecalc.structure.geometry.frame import SAME_POINT
from quakecalc.structure.geometry.grid import grid_points


@dataclass(frozen=True)
class Line:
    """The grid points along a panel, with their distance from the first."""

    points: Mapping[str, float]
    angle: float
    storeys: tuple[int, ...]

    @property
    def name(self) -> str:
        first, *_, last = self.points
        return f"{first}-{last}"

    @property
    def length(self) -> float:
        return max(self.points.values())


def panel_lines(draft: Draft, grid: Grid, panels: Mapping[int, Panel | Wall], block: str) -> Iterator[tuple[int, Line]]:
    points, taken = grid_points(grid), set[tuple[tuple[str, str], int]]()
    for i, panel in panels.items():
        key = ("structure", block, i)
        if panel.start == panel.end or not {panel.start, panel.end} <= points.keys():
            names = list(points)
            cause = f"'{panel.start}' and '{panel.end}' are not two different points of the grid."
            draft.faults.append(Fault(cause, f"Its points run from {names[0]} to {names[-1]}.", key))
            continue
        (x0, y0), (x1, y1) = sorted((points[str(panel.start)], points[str(panel.end)]))
        length, angle = math.hypot(x1 - x0, y1 - y0), math.atan2(y1 - y0, x1 - x0)
        along = {
            name: math.dist(place, (x0, y0))
            for name, place in points.items()
            if math.dist(place, (x0, y0)) + math.dist(place, (x1, y1)) <= length * (1 + 1e-12)
        }
        storeys = panel.storeys or tuple(range(1, len(draft.levels)))
        line = Line(dict(sorted(along.items(), key=lambda item: item[1])), angle, tuple(sorted(storeys)))
        places = {(bay, j) for bay in pairwise(line.points) for j in storeys}
        if twice := sorted(places & taken):
            (a, b), j = twice[0]
            draft.faults.append(
                Fault(f"bay {a}-{b} of storey {j} is filled twice.", "Keep one of the two entries.", key)
            )
            continue
        taken |= places
        yield i, line


def add_walls(draft: Draft, grid: Grid, walls: tuple[Wall, ...]) -> None:
    plans: dict[str, WallPlan] = {}
    worked: dict[tuple[object, ...], str] = {}  # equal walls share one piece of working
    for i, line in panel_lines(draft, grid, {i: wall for i, wall in enumerate(walls) if not wall.shell}, "walls"):
        wall, key = walls[i], ("structure", "walls", i)
        alike = (wall.material, wall.thickness, wall.cracked, wall.stiffness_factor, wall.weight, round(line.length, 9))
        if alike not in worked:
            worked[alike] = f"wall {line.name} ({i + 1})"
            draft.wall_sections[worked[alike]] = WallSection(i, line.name, line.length)
        section = worked[alike]
        for j in line.storeys:
            foot, head = (_wall_node(draft, line, level, section, key) for level in (j - 1, j))
            name = f"{wall.name or f'W-{line.name}'}-{j}"
            if name in draft.bars:
                draft.faults.append(Fault(f"there is already a member {name}.", "Give the wall another name.", key))
            draft.bars[name] = Bar(foot, head, section, "wall", key, MemberOptions(roll=line.angle))
            along = sorted({*(f"{point}-{j}" for point in line.points), head}, key=lambda node: draft.nodes[node])
            draft.tops[name] = [f"arm {a} {b}" for a, b in pairwise(along)]
            draft.wide_walls[name] = j, np.array([draft.nodes[node][:2] for node in (along[0], along[-1])])
            if wall.group:
                draft.groups.setdefault(wall.group, []).append(name)
            if j == 1:
                draft.supports[foot] = wall.base or grid.base
            if not wall.keep_columns:
                beams = [f"B-{a}-{b}-{j}" for a, b in pairwise(line.points)]
                for replaced in (*beams, *(f"C-{point}-{j}" for point in line.points)):
                    draft.bars.pop(replaced, None)
        # A wall that changes thickness on the way up is typed in pieces, but is one wall.
        height = sum(draft.levels[j] - draft.levels[j - 1] for j in line.storeys)
        other = plans.get(line.name)
        lower = other if other and other.on_ground else None
        plans[line.name] = WallPlan(
            line.name,
            line.length,
            lower.thickness if lower else wall.thickness,
            line.angle,
            height + (other.height if other else 0.0),
            bool(lower) or 1 in line.storeys,
        )
    draft.walls += plans.values()


def whole_walls(pieces: Iterable[WallPlan]) -> list[WallPlan]:
    """Walls typed bay by bay that meet in a straight line act as one, and must not count as several."""
    walls = list(pieces)
    for first, second in permutations(walls, 2):
        (start, meeting), (onward, end) = first.name.partition("-")[::2], second.name.partition("-")[::2]
        if meeting and meeting == onward and math.isclose(first.angle, second.angle, abs_tol=1e-9):
            length = first.length + second.length
            thickness = (first.thickness * first.length + second.thickness * second.length) / length
            height = min(first.height, second.height)
            joined = replace(first, name=f"{start}-{end}", length=length, thickness=thickness, height=height)
            return whole_walls([joined, *(wall for wall in walls if wall not in (first, second))])
    return walls


def _wall_node(draft: Draft, line: Line, level: int, section: str, key: Key) -> str:
    """The node on the wall's axis, tied by stiff arms to the grid points along the wall."""
    along = {f"{point}-{level}": distance for point, distance in line.points.items()}
    first, *_, last = along
    middle = line.length / 2
    centre = next((name for name, at in along.items() if abs(at - middle) <= SAME_POINT), f"W-{line.name}-{level}")
    (x0, y0, z), (x1, y1, _) = draft.nodes[first], draft.nodes[last]
    draft.nodes.setdefault(centre, ((x0 + x1) / 2, (y0 + y1) / 2, z))
    if level > 0:
        arm = f"arm of {section} at {level}"
        draft.arms[arm] = Arm(section, draft.levels[level] - draft.levels[level - 1])
        along[centre] = middle
        for a, b in pairwise(sorted(along, key=along.__getitem__)):
            draft.bars.setdefault(f"arm {a} {b}", Bar(a, b, arm, "arm", key))
    return centre


def add_infills(draft: Draft, grid: Grid, infills: tuple[Infill, ...]) -> None:
    for i, line in panel_lines(draft, grid, dict(enumerate(infills)), "infills"):
        first, *inner, last = line.points
        for j in line.storeys:
            for a, b in pairwise((first, *(p for p in inner if f"C-{p}-{j}" in draft.bars), last)):
                panel = InfillPanel(
                    name=f"I-{a}-{b}-{j}",
                    entry=i,
                    span=line.points[b] - line.points[a],
                    angle=line.angle,
                    storey_height=round(draft.levels[j] - draft.levels[j - 1], 9),
                    columns=tuple(draft.bars.get(f"C-{point}-{j}") for point in (a, b)),
                    beams=tuple(draft.bars.get(f"B-{a}-{b}-{level}") for level in (j - 1, j)),
                )
                draft.infills.append(panel)
                for suffix, foot, head in (("a", a, b), ("b", b, a)):
                    ends = f"{foot}-{j - 1}", f"{head}-{j}"
                    draft.bars[panel.name + suffix] = Bar(*ends, panel.section, "infill", ("structure", "infills", i))
