"""Says in words what a typed load acts on, such as "Beams on grid line 1, floors 1–5" for `B-?1-?1-*`."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.project.schema.gravity_loads import (
    AreaLoadOnFloor,
    Load,
    LoadOnFloors,
    MemberLoad,
    NodeLoad,
    PointLoadOnMember,
)
from quakecalc.stages.tables.labels import storey_ranges
from quakecalc.structure.geometry.drawing.draft import Draft
from quakecalc.structure.geometry.frame import FrameGeometry
from quakecalc.structure.loads.placing import PlacedLoad
from quakecalc.working.blocks import Label
from quakecalc.working.message import Message, notation, say

MOST_LISTED = 3  # names or grid lines in one cell of the table
_GRID_BEAM = re.compile(r"B-(?P<letter>[A-Z]+)(?P<number>\d*)-[A-Z]+(?P<end_number>\d*)-(?P<floor>\d+)")


@dataclass(frozen=True)
class _GridBeam:
    """Where a beam of the grid lies."""

    line: str  # the name of its grid line; "" in a plane frame
    floor: int


class PartNamer:
    """Names the parts of one structure that loads act on."""

    def __init__(self, draft: Draft, frame: FrameGeometry) -> None:
        self._floors = range(1, len(frame.levels))
        self._grid_beams = _grid_beams(draft, _loadable_members(draft, frame))
        self._beam_counts = Counter(self._grid_beams.values())

    def loaded_parts(self, load: Load, names: Sequence[str]) -> Label:
        """Return what a load acts on: whole grid lines or floors where that is exact, and otherwise its `names`."""
        if isinstance(load, LoadOnFloors):
            floors = list(load.floors or self._floors)
            if len(floors) == 1:
                return say("Floor {floor}", floor=floors[0])
            return say("Floors {floors}", floors=storey_ranges(floors))
        if isinstance(load, NodeLoad) or not names or not all(name in self._grid_beams for name in names):
            return _listed(names)
        return self._on_grid(names)

    def _on_grid(self, names: Sequence[str]) -> Label:
        """Return beams of the grid by their floors and grid lines, if they are all the beams there."""
        floors = sorted({self._grid_beams[name].floor for name in names})
        lines = list(dict.fromkeys(self._grid_beams[name].line for name in names))
        on_floors = {beam: count for beam, count in self._beam_counts.items() if beam.floor in floors}
        on_lines = sum(count for beam, count in on_floors.items() if beam.line in lines)
        if len(names) == sum(on_floors.values()):
            beams = say("All beams of the grid")
        elif len(names) < on_lines or len(lines) > MOST_LISTED:
            return _listed(names)
        elif len(lines) == 1:
            beams = say("Beams on grid line {line}", line=lines[0])
        else:
            beams = say("Beams on grid lines {lines}", lines=", ".join(lines))
        if len(floors) == 1:
            return say("{beams}, floor {floor}", beams=beams, floor=floors[0])
        return say("{beams}, floors {floors}", beams=beams, floors=storey_ranges(floors))


def local_place(load: Load, placed: PlacedLoad) -> Label:
    """Return where a local load is, in m: along its member, or in plan."""
    if isinstance(load, PointLoadOnMember):
        return say("at {at}", at=load.at)
    if isinstance(load, MemberLoad):
        if load.end is None and not load.start:
            return say("whole length")
        if load.end is None:
            return say("from {start} to the end", start=load.start)
        return say("from {start} to {end}", start=load.start or 0.0, end=load.end)
    points = np.array(placed.marks[0].points)[:, :2]
    if isinstance(load, AreaLoadOnFloor):
        return say("area within {first} and {last}", first=_point(points.min(axis=0)), last=_point(points.max(axis=0)))
    if len(points) == 1:
        return _point(points[0])
    if len(points) == 2:
        return say("from {start} to {end}", start=_point(points[0]), end=_point(points[1]))
    return say(
        "{count} points from {start} to {end}", count=len(points), start=_point(points[0]), end=_point(points[-1])
    )


def _point(xy: Vector) -> Message:
    x, y = xy.tolist()
    return notation("({x};\N{NO-BREAK SPACE}{y})", x=x, y=y)


def _loadable_members(draft: Draft, frame: FrameGeometry) -> list[str]:
    """Return the names that a load can act on. A divided member counts once, and so does a beam within a wall."""
    parts = {part for member_parts in draft.parts_of.values() for part in member_parts}
    is_bar = frame.is_kind("beam", "truss")
    bars = [name for member, name in enumerate(frame.members) if is_bar[member] and name not in parts]
    return list(dict.fromkeys([*bars, *draft.parts_of, *draft.tops]))


def _grid_beams(draft: Draft, names: Iterable[str]) -> dict[str, _GridBeam]:
    """Return the grid's beams by name, without any typed member that is only named like one."""
    beams = {}
    for name in names:
        match = _GRID_BEAM.fullmatch(name)
        is_typed = name in draft.bars and draft.bars[name].key[:2] == ("structure", "members")
        if match and not is_typed:
            runs_along_x = match["number"] == match["end_number"]
            line = match["number"] if runs_along_x else match["letter"]
            beams[name] = _GridBeam(line=line, floor=int(match["floor"]))
    return beams


def _listed(names: Sequence[str]) -> Label:
    if len(names) <= MOST_LISTED:
        return ", ".join(names)
    return say("{name} and {count} others", name=names[0], count=len(names) - 1)
