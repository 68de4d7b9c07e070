"""From the `structure` block to a draft frame: a cantilever, or nodes, members and a grid together."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from itertools import accumulate

from quakecalc.errors import Fault, InputError, Key
from quakecalc.project.schema import building
from quakecalc.project.schema.building import Cantilever, Springs, Storey
from quakecalc.project.schema.materials import Section
from quakecalc.structure.geometry.braces import add_braces
from quakecalc.structure.geometry.draft import Bar, Draft, Point, WallPlan
from quakecalc.structure.geometry.frame import SAME_POINT, Frame, freeze
from quakecalc.structure.geometry.grid import add_grid, of_storey
from quakecalc.structure.geometry.panels import add_infills, add_walls
from quakecalc.structure.geometry.shells.slabs import add_slabs
from quakecalc.structure.geometry.shells.walls import add_shell_walls, wall_axes
from quakecalc.structure.geometry.soundness import draft_faults, frame_faults


def draw(
    structure: Cantilever | building.Frame, storeys: Sequence[Storey], sections: Mapping[str, Section]
) -> tuple[Draft, Frame]:
    """The structure's geometry, or its faults."""
    heights = [storey.height for storey in storeys]
    if isinstance(structure, Cantilever):
        draft = _cantilever_draft(structure, heights, sections)
    else:
        draft = _frame_draft(structure, storeys)
    if faults := list(draft_faults(draft)):
        raise InputError(*faults)
    frame = freeze(draft)
    if faults := list(frame_faults(draft, frame, storeys)):
        raise InputError(*faults)
    return draft, frame


def sections_used(structure: Cantilever | building.Frame) -> set[str]:
    named: list[str | tuple[str, ...] | None]
    if isinstance(structure, Cantilever):
        named = [structure.section]
    else:
        named = [member.section for member in structure.members.values()]
        named += [brace.section for brace in structure.braces]
        if grid := structure.grid:
            named += [grid.columns, grid.beams, *(options.section for options in grid.override.values())]
    return {name for entry in named if entry for name in ([entry] if isinstance(entry, str) else entry)}


def _cantilever_draft(structure: Cantilever, heights: Sequence[float], sections: Mapping[str, Section]) -> Draft:
    draft = Draft(False, list(accumulate(heights, initial=0.0)))
    draft.nodes.update({str(j): (0.0, 0.0, z) for j, z in enumerate(draft.levels)})
    for j in range(1, len(draft.levels)):
        draft.bars[f"C-{j}"] = Bar(
            str(j - 1), str(j), of_storey(structure.section, j), "beam", ("structure", "section")
        )
    base = structure.foundation
    draft.supports["0"] = Springs(ux=base.sliding or "fixed", ry=base.rocking or "fixed")
    # For the period estimates, a rectangular cantilever is one wall.
    lowest = sections[name := draft.bars["C-1"].section]
    if lowest.rectangular and lowest.b and lowest.h:
        draft.walls.append(WallPlan(name, lowest.h, lowest.b, 0.0, sum(heights), True))
    used = [sections[bar.section] for bar in draft.bars.values()]
    if not all(section.has_area for section in used):
        # Axial strain does not touch a cantilever's sway, so its area may be left out.
        draft.supports.update({str(j): Springs(ux="free", ry="free") for j in range(1, len(draft.levels))})
    return draft


def _frame_draft(structure: building.Frame, storeys: Sequence[Storey]) -> Draft:
    heights = (storey.height for storey in storeys)
    draft = Draft(structure.type == "frame3d", list(accumulate(heights, initial=_base_level(structure))))
    if grid := structure.grid:
        add_grid(draft, grid)
        add_walls(draft, grid, structure.walls)
    axes = wall_axes(draft, grid, structure.walls)
    if grid:
        add_infills(draft, grid, structure.infills)
        add_braces(draft, grid, structure.braces)
    _add_typed(draft, structure)
    add_shell_walls(draft, structure.walls, axes)
    add_slabs(draft, structure.slabs, storeys)
    return draft


def _base_level(structure: building.Frame) -> float:
    if structure.base_level is not None:
        return structure.base_level
    supported = [structure.nodes[name][-1] for name in structure.supports if name in structure.nodes]
    if structure.grid or structure.walls or not supported or any(abs(z) <= SAME_POINT for z in supported):
        return 0.0
    return min(supported)


def _add_typed(draft: Draft, structure: building.Frame) -> None:
    """A typed node on a grid point is that grid node, under the user's name."""
    on_grid = {_place(point): name for name, point in draft.nodes.items()}
    renamed: dict[str, str] = {}
    typed: dict[str, Point] = {}
    for name, xyz in structure.nodes.items():
        point = (xyz[0], xyz[1] if draft.spatial else 0.0, xyz[-1])
        twin = on_grid.get(_place(point))
        if name in draft.nodes and name != twin:
            cause = f"the grid already has a node {name}, elsewhere."
            draft.faults.append(Fault(cause, "Give this node another name.", ("structure", "nodes", name)))
        elif twin in renamed:
            renamed[name] = renamed[twin]
        else:
            typed[name] = draft.nodes[twin] if twin else point
            if twin:
                renamed[twin] = name
    if renamed:
        draft.nodes = {name: point for name, point in draft.nodes.items() if name not in renamed}
        draft.supports = {renamed.get(name, name): support for name, support in draft.supports.items()}
        draft.bars = {
            name: replace(bar, start=renamed.get(bar.start, bar.start), end=renamed.get(bar.end, bar.end))
            for name, bar in draft.bars.items()
        }
    draft.renamed.update(renamed)
    draft.nodes.update(typed)
    draft.typed.update(typed)

    def known(names: Iterable[str], key: Key) -> list[str]:
        found = [renamed.get(name, name) for name in names]
        for name in (name for name in found if name not in draft.nodes):
            near = get_close_matches(name, draft.nodes, 1)
            mend = f"Did you mean {near[0]}?" if near else "Add it under nodes."
            draft.faults.append(Fault(f"there is no node {name}.", mend, key))
        return found if all(name in draft.nodes for name in found) else []

    for name, member in structure.members.items():
        key = ("structure", "members", name)
        if ends := known(member.nodes, key):
            draft.bars[name] = Bar(ends[0], ends[1], member.section, member.type, key, member)
    for name, support in structure.supports.items():
        for node in known([name], ("structure", "supports", name)):
            draft.supports[node] = support
            draft.typed.add(node)
    for name, mass in structure.node_masses.items():
        for node in known([name], ("structure", "node_masses", name)):
            draft.masses[node] = draft.masses.get(node, 0.0) + mass
            draft.typed.add(node)


def _place(point: Point) -> tuple[float, ...]:
    return tuple(round(value, 5) for value in point)
