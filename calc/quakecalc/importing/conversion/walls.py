"""Upright rectangular panels as a project's walls, which are a storey high and have openings where no panel is."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from quakecalc.importing.account import Account
from quakecalc.importing.axes import area_vector
from quakecalc.importing.conversion.floors import oriented
from quakecalc.importing.conversion.names import UniqueNames
from quakecalc.importing.model import ImportedBuilding, ImportedPanel, ImportedShellSection

NEAR = 0.026  # m: edges closer than this are one
Plan = tuple[float, float]


class ConvertedOpening(NamedTuple):
    at: float
    width: float
    height: float
    sill: float


@dataclass(frozen=True)
class ConvertedWall:
    """On one storey."""

    name: str
    storey: int
    start: Plan
    end: Plan
    shell: ImportedShellSection
    group: str
    openings: tuple[ConvertedOpening, ...]
    panels: tuple[ImportedPanel, ...]
    has_top: bool
    area: float
    base: str = ""

    @property
    def member(self) -> str:
        return f"{self.name}-{self.storey}"


class _WallPatch(NamedTuple):
    """The part of a panel within one storey."""

    panel: ImportedPanel
    start: Plan
    end: Plan
    low: float  # above the storey's foot
    high: float


def footprint(panel: ImportedPanel) -> tuple[Plan, Plan] | None:
    """The ends in plan of a panel that stands upright."""
    points = [corner.point[:2] for corner in panel.corners]
    start = max(points, key=lambda point: math.dist(point, points[0]))
    start, end = max(points, key=lambda point: math.dist(point, start)), start
    upright = math.dist(start, end) > NEAR and all(abs(_along(start, end, point)[1]) <= NEAR for point in points)
    return (start, end) if upright else None


def is_wall(panel: ImportedPanel, building: ImportedBuilding) -> bool:
    """Whether it is an upright rectangle between the base and the top floor."""
    ends, heights = footprint(panel), [corner.point[2] for corner in panel.corners]
    if not ends or min(heights) < building.levels[0].z or max(heights) > building.levels[-1].z:
        return False
    area = float(np.linalg.norm(area_vector([corner.point for corner in panel.corners])))
    return area >= 0.97 * math.dist(*ends) * (max(heights) - min(heights)) > 0


def _along(start: Plan, end: Plan, point: Sequence[float]) -> Plan:
    """A point's distance along a line, and across it."""
    (dx, dy), length = (end[0] - start[0], end[1] - start[1]), math.dist(start, end)
    x, y = point[0] - start[0], point[1] - start[1]
    return (x * dx + y * dy) / length, (y * dx - x * dy) / length


def walls(building: ImportedBuilding, panels: Sequence[ImportedPanel], account: Account) -> list[ConvertedWall]:
    """`panels` are the walls and the upright openings."""
    levels, storeys = [level.z for level in building.levels], defaultdict[int, list[_WallPatch]](list)
    for panel in panels:
        ends, heights = footprint(panel), [corner.point[2] for corner in panel.corners]
        assert ends
        for j, (foot, top) in enumerate(pairwise(levels), 1):
            low, high = max(min(heights), foot) - foot, min(max(heights), top) - foot
            if high - low > NEAR:
                storeys[j].append(_WallPatch(panel, *ends, low, high))
    found, names, given = [], UniqueNames(patterns=True), {}
    for j, patches in sorted(storeys.items()):
        holes, on_this = [patch for patch in patches if patch.panel.opening], defaultdict[str, int](int)
        for stack in _stacks([patch for patch in patches if patch.panel.shell]):
            if wall := _wall(stack, holes, j, levels[j] - levels[j - 1], account):
                on_this[wall.name] += 1
                key = wall.name, on_this[wall.name]
                if key not in given:
                    given[key] = names.new(wall.name)
                found.append(replace(wall, name=given[key]))
    return found


def _stretch(start: Plan, end: Plan, patch: _WallPatch) -> Plan | None:
    """Where along a line a patch lies, if it lies in that line."""
    (s0, off0), (s1, off1) = _along(start, end, patch.start), _along(start, end, patch.end)
    return (min(s0, s1), max(s0, s1)) if max(abs(off0), abs(off1)) <= NEAR else None


def _stacks(patches: list[_WallPatch]) -> list[list[_WallPatch]]:
    """Patches that overlap in plan make one wall."""
    stacks: list[list[_WallPatch]] = []
    for patch in sorted(patches, key=lambda patch: -math.dist(patch.start, patch.end)):
        touching = [stack for stack in stacks if any(_overlap(other, patch) for other in stack)]
        for stack in touching[1:]:
            touching[0] += stack
            stacks.remove(stack)
        if touching:
            touching[0].append(patch)
        else:
            stacks.append([patch])
    return stacks


def _overlap(longer: _WallPatch, patch: _WallPatch) -> bool:
    found = _stretch(longer.start, longer.end, patch)
    return found is not None and min(found[1], math.dist(longer.start, longer.end)) - max(found[0], 0) > NEAR


def _wall(
    stack: list[_WallPatch], holes: list[_WallPatch], storey: int, height: float, account: Account
) -> ConvertedWall | None:
    main = max(stack, key=lambda patch: math.dist(patch.start, patch.end) * (patch.high - patch.low))
    assert main.panel.shell
    if any(patch.panel.shell != main.panel.shell for patch in stack):
        account.approximate("wall_pieces", main.panel.origin)
    ends = sorted(
        (end for patch in stack for end in (patch.start, patch.end)), key=lambda p: _along(main.start, main.end, p)[0]
    )
    start, end = ends[0], ends[-1]
    length = math.dist(start, end)
    solid = [
        (*sorted(_along(start, end, p)[0] for p in (patch.start, patch.end)), patch.low, patch.high) for patch in stack
    ]
    cut = [(*found, hole.low, hole.high) for hole in holes if (found := _stretch(start, end, hole))]
    openings = tuple(_openings(solid, cut, length, height))
    area = length * height - sum(opening.width * opening.height for opening in openings)
    if area < NEAR * min(length, height):
        return None
    open_top = any(opening.sill + opening.height > height - NEAR for opening in openings)
    shell, panels = oriented(main.panel, account), tuple(patch.panel for patch in stack)
    return ConvertedWall(
        main.panel.origin.label, storey, start, end, shell, main.panel.group, openings, panels, not open_top, area
    )


def _breaks(values: Sequence[float], size: float) -> list[float]:
    found = [0.0]
    for value in sorted(values):
        if found[-1] + NEAR < value < size - NEAR:
            found.append(round(value, 4))
    return [*found, math.floor(size * 1e6 + 1e-3) / 1e6]


def _openings(
    solid: Sequence[Sequence[float]], cut: Sequence[Sequence[float]], length: float, height: float
) -> Iterator[ConvertedOpening]:
    """What is not solid, or is cut, as rectangles that do not overlap."""
    across = _breaks([s for box in (*solid, *cut) for s in box[:2]], length)
    up = _breaks([z for box in (*solid, *cut) for z in box[2:]], height)

    def within(boxes: Sequence[Sequence[float]], s: float, z: float) -> bool:
        return any(s0 <= s <= s1 and z0 <= z <= z1 for s0, s1, z0, z1 in boxes)

    begun: dict[Plan, float] = {}
    for s0, s1 in pairwise([*across, math.inf]):
        gaps: list[Plan] = []
        for z0, z1 in pairwise(up) if s1 < math.inf else ():
            if not within(solid, (s0 + s1) / 2, (z0 + z1) / 2) or within(cut, (s0 + s1) / 2, (z0 + z1) / 2):
                gaps.append((gaps.pop()[0] if gaps and gaps[-1][1] == z0 else z0, z1))
        yield from (
            ConvertedOpening(at, s0 - at, z1 - z0, z0) for (z0, z1), at in begun.items() if (z0, z1) not in gaps
        )
        begun = {gap: begun.get(gap, s0) for gap in gaps}
