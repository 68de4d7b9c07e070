"""Which members are secondary seismic members, EN 1998-1 4.2.2, and which nodes only they hold."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from quakecalc.arrays import Indices, Mask
from quakecalc.errors import Fault, InputError, Key
from quakecalc.project.schema import building
from quakecalc.structure.geometry.drawing.draft import Draft
from quakecalc.structure.geometry.drawing.grid import names_matching
from quakecalc.structure.geometry.floors.diaphragms import DiaphragmMembership
from quakecalc.structure.geometry.frame import UX, FrameGeometry
from quakecalc.structure.geometry.shells.mesh import Mesh

KEY = ("structure", "secondary")
_BARS = ("beam", "truss", "wall", "infill")  # the kinds of member that are real bars


def secondary_members(draft: Draft, structure: building.Frame) -> Mask:
    """Return per bar of the draft whether `structure.secondary` names it, or it is of a wall that is secondary.

    Raises:
        InputError: If a pattern matches nothing, or a group has both primary and secondary walls.
    """
    secondary_walls = {("structure", "walls", entry) for entry, wall in enumerate(structure.walls) if wall.secondary}
    if not structure.secondary and not secondary_walls:
        return np.zeros(len(draft.bars), bool)
    bars_by_name = _bars_by_name(draft)
    chosen: set[str] = set()
    for bars in bars_by_name.values():
        chosen.update(bar for bar in bars if draft.bars[bar].key in secondary_walls)

    faults = []
    for entry, pattern in enumerate(structure.secondary):
        names = [pattern]
        if pattern not in bars_by_name:
            names = names_matching(pattern, list(bars_by_name), len(draft.levels) - 1)
        if not names:
            faults.append(_unknown_name(pattern, entry, list(bars_by_name)))
        for name in names:
            chosen.update(bars_by_name[name])
    faults += _mixed_groups(draft, chosen)
    if faults:
        raise InputError(*faults)
    chosen.update(_arms_of_secondary_walls(draft, chosen))
    return np.array([name in chosen for name in draft.bars])


def _bars_by_name(draft: Draft) -> Mapping[str, Sequence[str]]:
    """Return the bars that each name stands for: a wall with its piers and lintels, and a member with its parts."""
    bars = {name: [name] for name, bar in draft.bars.items() if bar.kind in _BARS}
    for panel in draft.shells:
        bars[panel.name] = list(panel.members)
    for name, parts in draft.parts_of.items():
        bars[name] = [part for part in parts if draft.bars[part].kind in _BARS]
    return bars


def _arms_of_secondary_walls(draft: Draft, secondary: set[str]) -> Iterator[str]:
    """Yield the stiff arms that no primary wide column has. Through them a secondary wall would prop a primary one."""
    of_primary_walls = [set(nodes) for wall, nodes in draft.wide_wall_nodes.items() if wall not in secondary]
    for name, bar in draft.bars.items():
        if bar.kind == "arm" and not any({bar.start, bar.end} <= nodes for nodes in of_primary_walls):
            yield name


def _unknown_name(pattern: str, entry: int, names: Sequence[str]) -> Fault:
    hint = (
        f"Members and walls are named like {names[0]} and {names[-1]}; * matches any text, and 4..6 matches storeys 4 "
        "to 6. For a slab, write secondary: true in its own entry."
    )
    return Fault(f"'{pattern}' matches no member and no whole wall.", hint, (*KEY, entry))


def _mixed_groups(draft: Draft, secondary: set[str]) -> Iterator[Fault]:
    """Yield a fault for each group whose resultant would add the forces of two different models."""
    for group, walls in draft.groups.items():
        chosen = [wall for wall in walls if wall in secondary]
        if 0 < len(chosen) < len(walls):
            cause = f"wall {chosen[0]} is secondary, but other walls of its group {group} are primary."
            hint = "Take the wall out of the group, or make the whole group secondary."
            yield Fault(cause, hint, (*draft.bars[chosen[0]].key, "group"))


def declaration_key(structure: building.Frame) -> Key | None:
    """Return the first place where the project file declares something secondary, or None if it does not."""
    if structure.secondary:
        return KEY
    surfaces: dict[str, Sequence[building.Surface]] = {"walls": structure.walls, "slabs": structure.slabs}
    for block, entries in surfaces.items():
        for entry, surface in enumerate(entries):
            if surface.secondary:
                return "structure", block, entry, "secondary"
    return None


def names_of_secondary(frame: FrameGeometry) -> set[str]:
    """Return the names of the secondary members."""
    return {frame.members[member] for member in np.flatnonzero(frame.secondary).tolist()}


def secondary_shell_walls(frame: FrameGeometry, mesh: Mesh) -> list[int]:
    """Return the positions in `mesh.walls` of the walls that are secondary."""
    names = names_of_secondary(frame)
    return [number for number, wall in enumerate(mesh.walls) if names.intersection(wall.panel.members)]


def nodes_of_primary_members(frame: FrameGeometry, mesh: Mesh) -> Mask:
    """Return per node of the mesh whether a primary member or a primary wall is joined to it."""
    pieces = mesh.frame
    is_held = np.zeros(len(pieces.xyz), bool)
    is_held[pieces.ends[pieces.is_kind(*_BARS, "arm") & ~pieces.secondary]] = True
    secondary_walls = set(secondary_shell_walls(frame, mesh))
    for number, wall in enumerate(mesh.walls):
        if number not in secondary_walls:
            is_held[wall.quads] = True
    return is_held


def nodes_of_secondary_members(frame: FrameGeometry, mesh: Mesh) -> Mask:
    """Return per node of the mesh whether secondary members or walls are joined to it, and no primary one."""
    pieces = mesh.frame
    is_joined = np.zeros(len(pieces.xyz), bool)
    is_joined[pieces.ends[pieces.secondary]] = True
    is_joined[frame.ends[frame.secondary]] = True
    for number in secondary_shell_walls(frame, mesh):
        is_joined[mesh.walls[number].quads] = True
    return is_joined & ~nodes_of_primary_members(frame, mesh)


def anchor_nodes(frame: FrameGeometry, mesh: Mesh, membership: DiaphragmMembership) -> Indices:
    """Return per node of the mesh the node that takes its horizontal forces in the model of the primary members.

    That is the node itself, unless it is in no diaphragm and only secondary members hold it, as halfway up a secondary
    column. Nothing would then hold its mass, so its anchor is the nearest node in a diaphragm of its storey.
    """
    nodes = mesh.frame
    anchors = np.arange(len(nodes.xyz))
    if not frame.secondary.any():
        return anchors
    in_diaphragm = (membership.diaphragm_of >= 0) & mesh.active_dofs[:, UX]
    is_loose = nodes_of_secondary_members(frame, mesh) & ~in_diaphragm & (nodes.restraint[:, UX] == 0)
    storey_of = nodes.storey_of
    for storey in np.unique(storey_of[is_loose]).tolist():
        loose = np.flatnonzero(is_loose & (storey_of == storey))
        candidates = np.flatnonzero(in_diaphragm & (storey_of == storey))
        if len(candidates):
            from scipy.spatial import KDTree

            _, nearest = KDTree(nodes.xyz[candidates, :2]).query(nodes.xyz[loose, :2])
            anchors[loose] = candidates[nearest]
    return anchors
