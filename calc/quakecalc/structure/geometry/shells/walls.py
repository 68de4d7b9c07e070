"""Shell walls in the draft: their place, their openings, and the members that stand for their cuts.

A shell wall, a pier and a lintel each get a member on their axis, so that their forces are reported as any member's
are. Such a member has no stiffness, and its nodes only follow the mesh.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.errors import Fault
from quakecalc.project.schema.building import Grid, MemberOptions, Wall
from quakecalc.structure.geometry.areas import along_and_off, cross, crossings
from quakecalc.structure.geometry.draft import Bar, Draft, Kind, Rectangle, ShellPanel, WallPlan
from quakecalc.structure.geometry.frame import NEAR, SAME_POINT
from quakecalc.structure.geometry.grid import grid_points
from quakecalc.structure.geometry.joining import join

EDGE = "edge"  # the section of the bars along a wall's top, which only take loads to it


def wall_axes(draft: Draft, grid: Grid | None, walls: Sequence[Wall]) -> dict[int, Matrix]:
    """By entry, [from or to, xy] of the shell walls. They take the grid's members along them out of the draft."""
    points, axes = grid_points(grid) if grid else {}, {}
    for i, wall in ((i, wall) for i, wall in enumerate(walls) if wall.shell):
        key = ("structure", "walls", i)
        if unknown := [end for end in (wall.start, wall.end) if isinstance(end, str) and end not in points]:
            mend = f"Its points run from {next(iter(points))} to {next(reversed(points))}."
            draft.faults.append(Fault(f"'{unknown[0]}' is not a point of the grid.", mend, key))
            continue
        axis = np.array([points[end] if isinstance(end, str) else end for end in (wall.start, wall.end)], float)
        if math.dist(*axis) < 4 * NEAR:
            draft.faults.append(Fault("the wall is under 0.1 m long.", "Correct `from` or `to`.", key))
            continue
        axes[i] = axis
        if points and not wall.keep_columns:
            on = [name for name, near in zip(points, _on(np.array(list(points.values())), axis), strict=True) if near]
            for j in _storeys(draft, wall):
                for name in (*(f"C-{p}-{j}" for p in on), *(f"B-{a}-{b}-{j}" for a, b in combinations(on, 2))):
                    draft.bars.pop(name, None)
    return axes


def add_shell_walls(draft: Draft, walls: Sequence[Wall], typed: Mapping[int, Matrix]) -> None:
    if not typed or draft.faults:
        return
    axes = _joined(draft, walls, typed)
    real = np.array([draft.nodes[name] for name in sorted(draft.used | draft.typed)]).reshape(-1, 3)
    corners, lines = np.vstack([real[:, :2], *axes.values()]), np.concatenate([draft.beam_lines(), list(axes.values())])
    heights: dict[int, list[float]] = {}
    stations: dict[bytes, list[float]] = {}
    for i, axis in axes.items():
        wall, length = walls[i], math.dist(*axis)
        name = wall.name or (
            f"W-{wall.start}-{wall.end}" if isinstance(wall.start, str) and isinstance(wall.end, str) else f"W{i + 1}"
        )
        along = along_and_off(corners[_on(corners, axis, SAME_POINT)], axis)[0].clip(0, length)
        known = stations.setdefault(axis.tobytes(), [0.0, length, *along.tolist(), *crossings(lines, axis)])
        storeys = _storeys(draft, wall)
        for j in storeys:
            height = draft.levels[j] - draft.levels[j - 1]
            openings = list(_openings(draft, i, wall, length, height, known, heights.setdefault(j, [0.0, height])))
            base = (wall.base or "fixed") if j == 1 or (wall.base and j == storeys[0]) else None
            draft.shells.append(
                ShellPanel(f"{name}-{j}", i, j, axis, tuple(openings), base if isinstance(base, str) else "")
            )
        height = sum(draft.levels[j] - draft.levels[j - 1] for j in storeys)
        draft.walls.append(
            WallPlan(name.removeprefix("W-"), length, wall.thickness, _angle(axis), height, 1 in storeys)
        )
    draft.faults[:] = dict.fromkeys([*draft.faults, *_overlaps(draft)])
    if not draft.faults:
        _add_edges(draft)
        draft.shells[:] = [_with_members(draft, walls[panel.entry], panel) for panel in draft.shells]


def _storeys(draft: Draft, wall: Wall) -> Sequence[int]:
    return wall.storeys or range(1, len(draft.levels))


def _on(points: Matrix, axis: Matrix, within: float = NEAR) -> np.ndarray:
    along, off = along_and_off(points, axis)
    return (np.abs(off) <= within) & (along >= -within) & (along <= math.dist(*axis) + within)


def _angle(axis: Matrix) -> float:
    """As a wide column's, whichever end is named first."""
    angle = math.atan2(*(axis[1] - axis[0])[::-1])
    return angle - math.pi * math.ceil(angle / math.pi - 0.5 - 1e-9)


def _joined(draft: Draft, walls: Sequence[Wall], typed: Mapping[int, Matrix]) -> dict[int, Matrix]:
    """Walls' ends go onto what they nearly meet; then nodes that lie just beside a wall go onto it."""
    distinct = {axis.tobytes(): axis for axis in typed.values()}
    used = draft.used
    names, xyz = list(draft.nodes), np.array(list(draft.nodes.values())).reshape(-1, 3)
    real = np.array([name in used for name in names], bool)
    moved = join(xyz[real, :2], draft.beam_lines(), list(distinct.values()), [False] * len(distinct), NEAR)
    by_place = dict(zip(distinct, moved, strict=True))
    axes = {i: by_place[axis.tobytes()] for i, axis in typed.items()}
    for i, axis in axes.items():
        draft.note_join(("structure", "walls", i), np.abs(axis - typed[i]).max())
        z = np.array(draft.levels)[[min(_storeys(draft, walls[i])) - 1, max(_storeys(draft, walls[i]))]]
        along, off = along_and_off(xyz[:, :2], axis)
        beside = (
            real & _on(xyz[:, :2], axis) & (np.abs(off) > 1e-9) & (z[0] - NEAR < xyz[:, 2]) & (xyz[:, 2] < z[1] + NEAR)
        )
        for k in np.flatnonzero(beside):
            # With every node above and below it, or a column there would lean.
            plumb = np.flatnonzero(np.abs(xyz[:, :2] - xyz[k, :2]).max(axis=1) <= SAME_POINT)
            xyz[plumb, :2] = axis[0] + np.clip(along[k] / math.dist(*axis), 0, 1) * (axis[1] - axis[0])
            draft.nodes.update({names[node]: tuple(xyz[node].tolist()) for node in plumb})
            draft.note_join(("structure", "walls", i), abs(off[k]))
    return axes


def _openings(
    draft: Draft, i: int, wall: Wall, length: float, height: float, stations: list[float], heights: list[float]
) -> Iterator[Rectangle]:
    def snapped(value: float, known: list[float]) -> float:
        nearest = min(known, key=lambda other: abs(other - value))
        if abs(nearest - value) > NEAR:
            known.append(nearest := value)
        draft.note_join(("structure", "walls", i), abs(nearest - value))
        return nearest

    for k, opening in enumerate(wall.openings):
        key, far, head = (
            ("structure", "walls", i, "openings", k),
            opening.at + opening.width,
            opening.sill + opening.height,
        )
        if far > length + NEAR:
            cause = f"the opening is outside its wall: it ends at {far:g} m, and the wall is {length:.4g} m long."
            draft.faults.append(Fault(cause, "`at` is from the wall's start to the opening's near edge.", key))
        elif head > height + NEAR:
            cause = f"the opening is outside its wall: its head is at {head:g} m, in a storey {height:g} m high."
            draft.faults.append(Fault(cause, "Lower it, or give this storey's wall an entry of its own.", key))
        elif min(opening.width, opening.height) <= 2 * NEAR:
            draft.faults.append(Fault("the opening is 50 mm across or less.", "Leave it out.", key))
        else:
            left, right = snapped(opening.at, stations), snapped(far, stations)
            yield Rectangle(left, right, snapped(opening.sill, heights), snapped(head, heights))


def _overlaps(draft: Draft) -> Iterator[Fault]:
    wide: dict[int, list[tuple[str, Matrix]]] = {j: [] for j in range(1, len(draft.levels))}
    for name, (j, axis) in draft.wide_walls.items():
        wide[j].append((name, axis))
    for panel in draft.shells:
        key, length = ("structure", "walls", panel.entry), panel.length
        if wide[panel.storey]:
            others, ends = zip(*wide[panel.storey], strict=True)
            along, off = along_and_off(np.array(ends), panel.axis)
            shared = along.max(axis=1).clip(max=length) - along.min(axis=1).clip(min=0)
            for k in np.flatnonzero((np.abs(off) <= NEAR).all(axis=1) & (shared > NEAR))[:1]:
                yield Fault(f"the wall overlaps wall {others[k].rpartition('-')[0]}.", "Shorten one of the two.", key)
        wide[panel.storey].append((panel.name, panel.axis))
        area = sum((hole.right - hole.left) * (hole.top - hole.bottom) for hole in panel.openings)
        if area > length * (draft.levels[panel.storey] - draft.levels[panel.storey - 1]) * (1 - 1e-9):
            yield Fault("the openings leave no wall.", "Make them smaller, or remove the wall.", key)


def _solid(length: float, holes: Iterable[Rectangle]) -> list[tuple[float, float]]:
    """The stretches along a wall that none of the holes takes."""
    stretches, reached = [], 0.0
    for left, right in [*sorted((hole.left, hole.right) for hole in holes), (length, length)]:
        if left > reached + SAME_POINT:
            stretches.append((reached, left))
        reached = max(reached, right)
    return stretches


def _add_edges(draft: Draft) -> None:
    """Bars along each wall's top, through every node there. Nodes on a fixed foot are held with it."""
    used = draft.used | draft.typed
    # A grid node that no member uses still lends its name, so that a load can be put on it.
    names = sorted(draft.nodes, key=lambda name: name not in used)
    xyz = np.array([draft.nodes[name] for name in names]).reshape(-1, 3)
    floors = [{name: xyz[k] for k, name in enumerate(names) if abs(xyz[k, 2] - z) <= SAME_POINT} for z in draft.levels]
    tops = []
    for panel in draft.shells:
        z, here = draft.levels[panel.storey], floors[panel.storey]
        height = z - draft.levels[panel.storey - 1]
        stretches = _solid(panel.length, (hole for hole in panel.openings if hole.top > height - SAME_POINT))
        for k, at in enumerate(np.ravel(stretches).tolist()):
            point = np.append(panel.place(at), z)
            if not here or np.linalg.norm(np.array(list(here.values())) - point, axis=1).min() > SAME_POINT:
                here[name := f"{panel.name}/{k + 1}"] = point
                draft.nodes[name] = tuple(point.tolist())
        tops.append(stretches)
    for panel, stretches in zip(draft.shells, tops, strict=True):
        on, key = _nodes_along(floors[panel.storey], panel.axis), ("structure", "walls", panel.entry)
        for left, right in stretches:
            within = [name for at, name in on if left - SAME_POINT <= at <= right + SAME_POINT]
            for a, b in pairwise(within):
                draft.bars[name := f"edge {a} {b}"] = Bar(a, b, EDGE, "edge", key)
                draft.tops.setdefault(panel.name, []).append(name)
        for at, name in _nodes_along(floors[panel.storey - 1], panel.axis) if panel.base else ():
            if not any(
                hole.bottom == 0 and hole.left + SAME_POINT < at < hole.right - SAME_POINT for hole in panel.openings
            ):
                draft.supports[name] = "fixed" if panel.base == "fixed" else draft.supports.get(name, "pinned")


def _nodes_along(nodes: Mapping[str, Vector], axis: Matrix) -> list[tuple[float, str]]:
    """In order, and of nodes at one place the first."""
    xy = np.array(list(nodes.values())).reshape(-1, 3)[:, :2]
    found: dict[float, tuple[float, str]] = {}
    for name, at, on in zip(nodes, along_and_off(xy, axis)[0].tolist(), _on(xy, axis, SAME_POINT), strict=True):
        if on:
            found.setdefault(round(at, 4), (at, name))
    return sorted(found.values())


def _with_members(draft: Draft, wall: Wall, panel: ShellPanel) -> ShellPanel:
    foot, top = draft.levels[panel.storey - 1], draft.levels[panel.storey]
    key, stem, parts = ("structure", "walls", panel.entry), panel.name.rpartition("-")[0], {}

    def node(name: str, at: float, z: float) -> str:
        point = (*panel.place(at).tolist(), z)
        while name in draft.nodes and not (
            name in draft.followers and math.dist(draft.nodes[name], point) <= SAME_POINT
        ):
            name += "'"
        draft.nodes[name] = point
        draft.followers.add(name)
        return name

    def add(name: str, kind: Kind, ends: tuple[str, str], part: Rectangle, depth: float) -> None:
        if name in draft.bars:
            draft.faults.append(Fault(f"there is already a member {name}.", "Give the wall another name.", key))
        section = f"{stem}, {depth:.4g} m ({panel.entry + 1})"
        options = MemberOptions.model_construct(roll=0.0 if kind == "lintel" else _angle(panel.axis))
        draft.bars[name], parts[name] = Bar(*ends, section, kind, key, options), part
        draft.shell_sections[section] = (panel.entry, depth)

    piers = _solid(panel.length, panel.openings)
    if piers or (panel.base and _solid(panel.length, (hole for hole in panel.openings if not hole.bottom))):
        ends = node(f"{stem}-{panel.storey - 1}", panel.length / 2, foot), node(panel.name, panel.length / 2, top)
        add(panel.name, "shell", ends, Rectangle(0.0, panel.length, 0.0, top - foot), panel.length)
        if panel.base:
            draft.supports[ends[0]] = "fixed"
        if wall.group:
            draft.groups.setdefault(wall.group, []).append(panel.name)
    for k, (left, right) in enumerate(piers if panel.openings else (), 1):
        beside = [hole for hole in panel.openings if min(abs(hole.right - left), abs(hole.left - right)) <= SAME_POINT]
        bottom, head = max(hole.bottom for hole in beside), min(hole.top for hole in beside)
        if head - bottom <= NEAR:  # the openings beside it share no height
            bottom, head = min(hole.bottom for hole in beside), max(hole.top for hole in beside)
        name, middle = f"{panel.name}/P{k}", (left + right) / 2
        ends = node(f"{name}.1", middle, foot + bottom), node(f"{name}.2", middle, foot + head)
        add(name, "pier", ends, Rectangle(left, right, bottom, head), right - left)
    for k, part in enumerate(_lintels(draft, panel, top - foot), 1):
        # Its axis is taken in the floor, as a beam's is: the slab that it acts with holds it there.
        name, z = (
            f"{panel.name}/L{k}",
            top if part.top >= top - foot - SAME_POINT else foot + (part.bottom + part.top) / 2,
        )
        add(
            name,
            "lintel",
            (node(f"{name}.1", part.left, z), node(f"{name}.2", part.right, z)),
            part,
            part.top - part.bottom,
        )
    return replace(panel, members=parts)


def _lintels(draft: Draft, panel: ShellPanel, height: float) -> Iterator[Rectangle]:
    """From each opening's head to the sill of the next above it, which may be in the next storey."""
    for hole in sorted(panel.openings, key=lambda hole: (hole.left, hole.bottom)):
        sills = [
            o.bottom for o in panel.openings if o.bottom >= hole.top and o.left < hole.right and o.right > hole.left
        ]
        for above in (other for other in draft.shells if other.storey == panel.storey + 1 and other.openings):
            for other in above.openings if abs(cross(above.direction, panel.direction)) < 1e-9 else ():
                along, off = along_and_off(np.array([above.place(other.left), above.place(other.right)]), panel.axis)
                if abs(off[0]) <= SAME_POINT and along.min() < hole.right - NEAR and along.max() > hole.left + NEAR:
                    sills.append(height + other.bottom)
        if (top := min(sills, default=height)) > hole.top + SAME_POINT:
            yield Rectangle(hole.left, hole.right, hole.top, top)
