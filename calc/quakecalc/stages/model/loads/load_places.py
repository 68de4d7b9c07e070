"""Says in words what a typed load acts on, such as "Beams on grid line 1, floors 1–5" for `B-?1-?1-*`."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from quakecalc.project.schema.gravity_loads import Load, MemberLoad
from quakecalc.stages.tables.labels import storey_ranges
from quakecalc.structure.geometry.drawing.draft import Draft
from quakecalc.structure.geometry.drawing.grid import names_matching
from quakecalc.structure.geometry.frame import FrameGeometry
from quakecalc.structure.loads.placing import patterns_of
from quakecalc.working.blocks import Label
from quakecalc.working.message import say

MOST_LISTED = 3  # names or grid lines in one cell of the table
_GRID_BEAM = re.compile(r"B-(?P<letter>[A-Z]+)(?P<number>\d*)-[A-Z]+(?P<end_number>\d*)-(?P<floor>\d+)")


@dataclass(frozen=True)
class _GridBeam:
    """Where a beam of the grid lies."""

    line: str  # the name of its grid line; "" in a plane frame
    floor: int


def loaded_parts(draft: Draft, frame: FrameGeometry, load: Load) -> Label:
    """Return what a load acts on: whole grid lines or floors where that is exact, and otherwise the names."""
    if not isinstance(load, MemberLoad):
        nodes = [name for name, is_on_cut in zip(frame.nodes, frame.follows_cut, strict=True) if not is_on_cut]
        return _listed(_matching(load, nodes, frame))
    loadable = _loadable_members(draft, frame)
    names = _matching(load, loadable, frame)
    grid_beams = _grid_beams(draft, loadable)
    if not names or not all(name in grid_beams for name in names):
        return _listed(names or patterns_of(load))

    floors = sorted({grid_beams[name].floor for name in names})
    lines = list(dict.fromkeys(grid_beams[name].line for name in names))
    on_floors = [beam for beam in grid_beams.values() if beam.floor in floors]
    on_lines = [beam for beam in on_floors if beam.line in lines]
    if len(names) == len(on_floors):
        beams = say("All beams of the grid")
    elif len(names) < len(on_lines) or len(lines) > MOST_LISTED:
        return _listed(names)
    elif len(lines) == 1:
        beams = say("Beams on grid line {line}", line=lines[0])
    else:
        beams = say("Beams on grid lines {lines}", lines=", ".join(lines))
    if len(floors) == 1:
        return say("{beams}, floor {floor}", beams=beams, floor=floors[0])
    return say("{beams}, floors {floors}", beams=beams, floors=storey_ranges(floors))


def _loadable_members(draft: Draft, frame: FrameGeometry) -> list[str]:
    """Return the names that a load can act on. A divided member counts once, and so does a beam within a wall."""
    parts = {part for member_parts in draft.parts_of.values() for part in member_parts}
    is_bar = frame.is_kind("beam", "truss")
    bars = [name for member, name in enumerate(frame.members) if is_bar[member] and name not in parts]
    return list(dict.fromkeys([*bars, *draft.parts_of, *draft.tops]))


def _matching(load: Load, names: list[str], frame: FrameGeometry) -> list[str]:
    """Return the names that a load's patterns stand for, each once."""
    storey_count = len(frame.levels) - 1
    found = []
    for pattern in patterns_of(load):
        if pattern in names:
            found.append(pattern)
        else:
            found += names_matching(pattern, names, storey_count) or [pattern]
    return list(dict.fromkeys(found))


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
