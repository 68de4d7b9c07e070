"""Shear walls as wide columns and masonry infills as struts, between the points of a grid."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise, permutations

from quakecalc.errors import Fault, Key
from quakecalc.project.schema.building import Grid, Infill, MemberOptions, Panel, Wall
from quakecalc.structure.elements.sections import Moduli, Properties, rectangle, stiffness_factor, work_properties
from quakecalc.structure.geometry.frame import SAME_POINT, Bar, Draft
from quakecalc.structure.geometry.grid import grid_points
from quakecalc.working.blocks import input_ref
from quakecalc.working.expr import Expr, atan, num, sin, sqrt, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet

ARM_FACTOR = 1e4  # stiff enough to change results by about 0.01 %, soft enough to keep K well conditioned


@dataclass(frozen=True)
class WallPlan:
    """One wall as the Eurocode's rules see it."""

    name: str
    length: float
    thickness: float
    angle: float  # from x
    height: float
    on_ground: bool


@dataclass(frozen=True)
class _Line:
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


def _lines(draft: Draft, grid: Grid, panels: tuple[Panel, ...], block: str) -> Iterator[tuple[int, _Line]]:
    points, taken = grid_points(grid), set[tuple[tuple[str, str], int]]()
    for i, panel in enumerate(panels):
        key = ("structure", block, i)
        if panel.start == panel.end or not {panel.start, panel.end} <= points.keys():
            names = list(points)
            cause = f"'{panel.start}' and '{panel.end}' are not two different points of the grid."
            draft.faults.append(Fault(cause, f"Its points run from {names[0]} to {names[-1]}.", key))
            continue
        (x0, y0), (x1, y1) = sorted((points[panel.start], points[panel.end]))
        length, angle = math.hypot(x1 - x0, y1 - y0), math.atan2(y1 - y0, x1 - x0)
        along = {
            name: math.dist(place, (x0, y0))
            for name, place in points.items()
            if math.dist(place, (x0, y0)) + math.dist(place, (x1, y1)) <= length * (1 + 1e-12)
        }
        storeys = panel.storeys or tuple(range(1, len(draft.levels)))
        line = _Line(dict(sorted(along.items(), key=lambda item: item[1])), angle, tuple(sorted(storeys)))
        places = {(bay, j) for bay in pairwise(line.points) for j in storeys}
        if twice := sorted(places & taken):
            (a, b), j = twice[0]
            draft.faults.append(
                Fault(f"bay {a}-{b} of storey {j} is filled twice.", "Keep one of the two entries.", key)
            )
            continue
        taken |= places
        yield i, line


def add_walls(
    sheet: Sheet, draft: Draft, grid: Grid, walls: tuple[Wall, ...], materials: Mapping[str, Moduli]
) -> list[WallPlan]:
    plans: dict[str, WallPlan] = {}
    worked: dict[tuple[object, ...], str] = {}  # equal walls share one piece of working
    for i, line in _lines(draft, grid, walls, "walls"):
        wall, key = walls[i], ("structure", "walls", i)
        alike = (wall.material, wall.thickness, wall.cracked, wall.stiffness_factor, round(line.length, 9))
        if alike not in worked:
            worked[alike] = f"wall {line.name} ({i + 1})"
            draft.sections[worked[alike]] = _wall_section(sheet, i, wall, line, materials[wall.material], draft.spatial)
        section = worked[alike]
        for j in line.storeys:
            foot, head = (_wall_node(draft, line, level, section, key) for level in (j - 1, j))
            draft.bars[f"W-{line.name}-{j}"] = Bar(foot, head, section, "wall", key, MemberOptions(roll=line.angle))
            if j == 1:
                draft.supports[foot] = wall.base or grid.base
            if not wall.keep_columns:
                beams = [f"B-{a}-{b}-{j}" for a, b in pairwise(line.points)]
                for name in (*beams, *(f"C-{point}-{j}" for point in line.points)):
                    draft.bars.pop(name, None)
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
    return list(plans.values())


def _wall_section(sheet: Sheet, i: int, wall: Wall, line: _Line, material: Moduli, spatial: bool) -> Properties:
    key = ("structure", "walls", i)
    sheet.heading(say("Wall {name} and walls like it", name=line.name), minor=True)
    text = say("Length of the wall, between its grid points.")
    length = sheet.given(f"wall.{i}.length", text, "l_w", line.length, "m", input_ref(*key))
    thickness = var("t", wall.thickness, input_ref(*key, "thickness"))
    factor = stiffness_factor(wall.cracked, wall.stiffness_factor, key)
    values = work_properties(sheet, f"wall.{i}", rectangle(thickness, length), factor, spatial)
    return Properties(material, values, wall.thickness, line.length)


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


def _wall_node(draft: Draft, line: _Line, level: int, section: str, key: Key) -> str:
    """The node on the wall's axis, tied by stiff arms to the grid points along the wall."""
    along = {f"{point}-{level}": distance for point, distance in line.points.items()}
    first, *_, last = along
    middle = line.length / 2
    centre = next((name for name, at in along.items() if abs(at - middle) <= SAME_POINT), f"W-{line.name}-{level}")
    (x0, y0, z), (x1, y1, _) = draft.nodes[first], draft.nodes[last]
    draft.nodes.setdefault(centre, ((x0 + x1) / 2, (y0 + y1) / 2, z))
    if level > 0:
        wall, arm = draft.sections[section], f"arm of {section} at {level}"
        stiff = {name: num(ARM_FACTOR * wall.value(name)) for name in ("A", "Iy", "Iz")}
        # In torsion an arm is only as stiff as its strip of wall, or joined walls could not warp.
        strip = (draft.levels[level] - draft.levels[level - 1]) * wall.b**3 / 3
        draft.sections[arm] = Properties(wall.material, {**stiff, "J": num(strip)})
        along[centre] = middle
        for a, b in pairwise(sorted(along, key=along.__getitem__)):
            draft.bars.setdefault(f"arm {a} {b}", Bar(a, b, arm, "arm", key))
    return centre


def add_infills(
    sheet: Sheet, draft: Draft, grid: Grid, infills: tuple[Infill, ...], materials: Mapping[str, Moduli]
) -> None:
    worked: dict[tuple[object, ...], str] = {}  # equal panels share one piece of working
    for i, line in _lines(draft, grid, infills, "infills"):
        infill, key = infills[i], ("structure", "infills", i)
        first, *inner, last = line.points
        for j in line.storeys:
            for a, b in pairwise((first, *(p for p in inner if f"C-{p}-{j}" in draft.bars), last)):
                name, span = f"I-{a}-{b}-{j}", line.points[b] - line.points[a]
                opening = None if infill.width else _opening(draft, a, b, j, span, line.angle)
                if not infill.width and not opening:
                    cause = f"Mainstone's formula needs a column on each side of panel {name}, and room between them."
                    draft.faults.append(Fault(cause, "Give the strut's width.", key))
                    continue
                alike = (infill.material, infill.thickness, infill.width, opening)
                if alike not in worked:
                    worked[alike] = f"strut {name}"
                    draft.sections[worked[alike]] = _strut(
                        sheet, name, infill, key, materials[infill.material], opening
                    )
                for suffix, foot, head in (("a", a, b), ("b", b, a)):
                    draft.bars[name + suffix] = Bar(f"{foot}-{j - 1}", f"{head}-{j}", worked[alike], "infill", key)


@dataclass(frozen=True)
class _Opening:
    storey_height: float
    height: float
    length: float
    column_rigidity: float


def _opening(draft: Draft, a: str, b: str, j: int, span: float, angle: float) -> _Opening | None:
    """The clear panel, less half of each member round it whose size is known, and its columns' mean EI in its plane."""
    columns = [draft.bars.get(f"C-{point}-{j}") for point in (a, b)]
    rigidity, length = 0.0, span
    for bar in columns:
        if bar is None or bar.kind != "beam":
            return None
        section, turn = draft.sections[bar.section], angle - bar.options.roll
        strong, weak = math.cos(turn) ** 2, math.sin(turn) ** 2
        rigidity += section.material.E.value * (strong * section.value("Iy") + weak * section.value("Iz")) / 2
        length -= (strong * section.h + weak * section.b) / 2
    beams = [draft.bars.get(f"B-{a}-{b}-{level}") for level in (j - 1, j)]
    storey = round(draft.levels[j] - draft.levels[j - 1], 9)
    height = storey - sum(draft.sections[bar.section].h / 2 for bar in beams if bar)
    return _Opening(storey, height, round(length, 9), rigidity) if min(height, length, rigidity) > 0 else None


def _strut(sheet: Sheet, name: str, infill: Infill, key: Key, material: Moduli, opening: _Opening | None) -> Properties:
    sheet.heading(say("Infill {name} and panels like it", name=name), minor=True)
    t = var("t", infill.thickness, input_ref(*key, "thickness"))
    if opening:
        width = _mainstone_width(sheet, f"infill.{name}", material.E, t, opening, input_ref(*key))
    else:
        width = var("w", infill.width, input_ref(*key, "width"))
    text = say("Area of each of the two crossing diagonals, which share the strut between them.")
    return Properties(material, {"A": sheet.step(f"infill.{name}.A", text, "A", t * width / 2, "m²")})


def _mainstone_width(sheet: Sheet, id: str, E: Expr, t: Expr, opening: _Opening, source: str) -> Expr:
    h = var("h", opening.storey_height, input_ref("storeys"))
    hw = sheet.given(
        f"{id}.hw", say("Clear height of the panel, between the beams."), "h_w", opening.height, "m", source
    )
    lw = sheet.given(
        f"{id}.lw", say("Clear length of the panel, between the columns."), "l_w", opening.length, "m", source
    )
    text = say("Mean flexural rigidity of the two columns in the plane of the panel, as modelled.")
    EI = sheet.given(f"{id}.EI", text, "EI_c", opening.column_rigidity, "kNm²", source)
    slope = sheet.step(f"{id}.slope", say("Slope of the diagonal."), "α", atan(hw / lw), "rad")
    diagonal = sheet.step(f"{id}.d", say("Length of the diagonal."), "d", sqrt(hw**2 + lw**2), "m")
    ratio = (E * t * sin(2 * slope) / (4 * EI * hw)) ** 0.25
    text = say("Stiffness of the panel relative to its frame.")
    relative = sheet.step(f"{id}.lambda", text, "λ", ratio, "1/m", "Mainstone")
    text = say("Width of the equivalent strut.")
    return sheet.step(f"{id}.w", text, "w", 0.175 * (relative * h) ** -0.4 * diagonal, "m", "Mainstone")
