"""The one mesh that walls, slabs and members share. Without shells it is the frame itself."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.errors import Fault, InputError
from quakecalc.project import limits
from quakecalc.structure.geometry.draft import Draft, SlabPiece
from quakecalc.structure.geometry.frame import SAME_POINT, Frame
from quakecalc.structure.geometry.meshing import FloorMesh, FloorPlan, mesh_plans
from quakecalc.structure.geometry.points import merge_points
from quakecalc.structure.geometry.shells import links
from quakecalc.structure.geometry.shells.footings import support_feet
from quakecalc.structure.geometry.shells.links import IN_PLAN, OUT_OF_PLAN, Sizes
from quakecalc.structure.geometry.shells.pieces import cut
from quakecalc.structure.geometry.shells.wall_mesh import (
    SLACK,
    WallMesh,
    nodes_on,
    storey_heights,
    wall_line,
    wall_points,
)
from quakecalc.structure.geometry.wall_panel import WallPanel

USUAL_SIZE = 0.5  # m
USUAL_COUNT = 25_000  # elements, beyond which the size that is chosen grows


@dataclass(frozen=True, eq=False)
class SlabMesh:
    """One floor's. Floors that are alike share their `plan`."""

    storey: int
    plan: FloorMesh
    slabs: Sequence[SlabPiece]  # by the numbers in the plan
    nodes: Indices  # of the plan's points
    columns: Indices  # the node of each of the plan's patches

    @property
    def quads(self) -> Indices:
        return self.nodes[self.plan.quads]


@dataclass(frozen=True, eq=False)
class Mesh:
    frame: Frame  # of the members' pieces; the frame's own nodes come first, and only they have names
    parent: Indices  # per piece, its member
    offset: Vector  # and how far along that it starts
    active: Mask  # [node, 6]: some element has that freedom
    master: Indices  # [node, 6]: the frame's node that it follows rigidly in that freedom, or -1
    walls: Sequence[WallMesh] = ()
    floors: Sequence[SlabMesh] = ()
    size: float = 0.0  # the longest edge that was asked for

    @property
    def elements(self) -> int:
        return sum(len(wall.cells) for wall in self.walls) + sum(len(floor.plan.quads) for floor in self.floors)


def shell_area(draft: Draft) -> float:
    walls = sum(panel.length * (draft.levels[panel.storey] - draft.levels[panel.storey - 1]) for panel in draft.shells)
    return walls + sum(slab.shape.area for slab in draft.slabs if slab.meshed)


def chosen_size(draft: Draft) -> float:
    """Six elements to a storey and no more than 0.5 m, but coarser in a building that would have too many."""
    size = min(USUAL_SIZE, float(np.diff(draft.levels).min()) / 6)
    return math.ceil(round(max(size, min(math.sqrt(shell_area(draft) / USUAL_COUNT), 1.5)), 6) * 20) / 20


def make_mesh(draft: Draft, frame: Frame, sizes: Sizes, size: float, rigid_columns: bool = True) -> Mesh:
    if (count := shell_area(draft) / size**2) > limits.SHELL_ELEMENTS:
        raise _too_fine(size, count)
    shelled = bool(shell_area(draft))
    patches = links.column_patches(frame, sizes) if shelled and rigid_columns else {}
    xyz, walls, floors, met = _shells(draft, frame, sizes, patches, size) if shelled else (frame.xyz, [], [], [])
    restraint = np.pad(
        np.where(frame.followers[:, None], 0.0, frame.restraint), ((0, len(xyz) - len(frame.xyz)), (0, 0))
    )
    active, master = np.zeros((len(xyz), 6), bool), np.full((len(xyz), 6), -1)
    for wall in walls:
        active[wall.quads[..., None], frame.freedoms] = True
    support_feet(frame, walls, restraint, active, master)
    free = (np.arange(len(xyz)) >= len(frame.xyz)) & ~restraint.any(axis=1) & (master < 0).all(axis=1)
    for floor in floors:
        bending = np.array([slab.bending for slab in floor.slabs])[floor.plan.slab]
        active[np.ix_(floor.nodes, IN_PLAN)] = active[np.ix_(floor.quads[bending].ravel(), OUT_OF_PLAN)] = True
        _hold_slab(draft, frame, floor, bending, free, master)
    for wall, on_wall in zip(walls, met, strict=True):
        for node, depth, column in links.framing(frame, sizes, on_wall):
            if (master[node] < 0).all():  # a node on a footing cannot lead others
                links.tie_to_wall(master, free, wall, node, depth, column)
    pieces, parent, offset = cut(frame, xyz, active.sum(axis=1) > 0, master)
    active[np.ix_(pieces.ends[np.array(pieces.kinds, str) != "edge"].ravel(), frame.freedoms)] = True
    pieces = replace(pieces, restraint=restraint, joint_mass=np.pad(frame.joint_mass, (0, len(xyz) - len(frame.xyz))))
    mesh = Mesh(pieces, parent, offset, active, np.where(active, master, -1), walls, floors, size if shelled else 0.0)
    if mesh.elements > 1.5 * limits.SHELL_ELEMENTS:  # many edges make more elements than the area foretells
        raise _too_fine(size, mesh.elements)
    if faults := list(_uncarried(mesh)):
        raise InputError(*faults)
    return mesh


def _too_fine(size: float, count: float) -> InputError:
    cause = (
        f"a mesh of {size:g} m would have about {count:.2g} elements, more than the limit of {limits.SHELL_ELEMENTS}."
    )
    least = math.ceil(size * math.sqrt(count / limits.SHELL_ELEMENTS) * 20) / 20
    return InputError(Fault(cause, f"Write mesh: {least:g}, or more.", ("structure", "mesh")))


def _shells(
    draft: Draft, frame: Frame, sizes: Sizes, patches: dict[int, shapely.Polygon], size: float
) -> tuple[Matrix, list[WallMesh], list[SlabMesh], list[Indices]]:
    """Every node's place, the walls' and slabs' meshes, and the frame's nodes on each wall."""
    real, level = np.flatnonzero(~frame.followers), frame.level_of
    met = [nodes_on(frame, panel, real) for panel in draft.shells]
    flat = (level[frame.ends[:, 0]] == level[frame.ends[:, 1]]) & (level[frame.ends[:, 0]] > 0)
    kinds = np.array(frame.kinds, str)
    by_axis: dict[bytes, list[int]] = {}
    for k, panel in enumerate(draft.shells):
        by_axis.setdefault(panel.axis.tobytes(), []).append(k)
    beams = frame.xyz[frame.ends[flat & (kinds == "beam")]]
    lines = []
    for ks in by_axis.values():
        panels, nodes_met = [draft.shells[k] for k in ks], [met[k] for k in ks]
        joint = links.deepest_in_line(frame, sizes, np.concatenate(nodes_met), panels[0].direction)
        lines.append(wall_line(frame, panels, nodes_met, beams, joint, size))
    line_of = {k: number for number, ks in enumerate(by_axis.values()) for k in ks}

    plans: dict[tuple[object, ...], FloorPlan] = {}  # floors repeat
    meshed: dict[int, tuple[int, list[SlabPiece], Indices]] = {}
    for j in sorted({slab.storey for slab in draft.slabs if slab.meshed}):
        parts = [part for slab in draft.slabs if slab.storey == j and slab.meshed for part in _polygons(slab)]
        nodes = real[level[real] == j]
        bars = frame.xyz[frame.ends[flat & np.isin(kinds, ("beam", "arm")) & (level[frame.ends[:, 0]] == j)], :2]
        # A rigid slab beside a meshed one holds the nodes along their common edge, so its corners must be nodes.
        corners = shapely.get_coordinates([slab.extent for slab in draft.slabs if slab.storey == j and not slab.meshed])
        inside = shapely.union_all([part for _, part in parts])
        columns = nodes[
            np.isin(nodes, list(patches)) & shapely.dwithin(inside, shapely.points(frame.xyz[nodes, :2]), SAME_POINT)
        ]
        shapes = [patches[node] for node in columns.tolist()]
        walls = sorted({line_of[k] for k, panel in enumerate(draft.shells) if panel.storey - j in (0, 1)})
        plan = FloorPlan([part for _, part in parts], bars, np.vstack([frame.xyz[nodes, :2], corners]), shapes, walls)
        key = (*(shape.wkb for shape in (*plan.slabs, *shapes)), bars.tobytes(), plan.points.tobytes(), *walls)
        plans.setdefault(key, plan)
        meshed[j] = list(plans).index(key), [slab for slab, _ in parts], columns
    floor_meshes, stations = mesh_plans(list(plans.values()), lines, size)

    heights = {j: _heights(draft, frame, sizes, met, j, size) for j in {panel.storey for panel in draft.shells}}
    grids = [wall_points(panel, stations[line_of[k]], heights[panel.storey]) for k, panel in enumerate(draft.shells)]
    flats = [np.insert(floor_meshes[number].points, 2, frame.levels[j], axis=1) for j, (number, _, _) in meshed.items()]
    xyz, numbers = _merged(frame, real, [*(points for points, _, _ in grids), *flats])
    return (
        xyz,
        [
            WallMesh(panel, stations[line_of[k]], heights[panel.storey], np.where(own >= 0, numbers[k][own], -1), cells)
            for k, (panel, (_, own, cells)) in enumerate(zip(draft.shells, grids, strict=True))
        ],
        [
            SlabMesh(j, floor_meshes[number], slabs, nodes, columns)
            for (j, (number, slabs, columns)), nodes in zip(meshed.items(), numbers[len(grids) :], strict=True)
        ],
        met,
    )


def _polygons(slab: SlabPiece) -> list[tuple[SlabPiece, shapely.Polygon]]:
    """Return the polygons in which a slab is meshed, each with the piece of slab that it is."""
    strip = replace(slab, loaded=False)
    strips = [(strip, polygon) for polygon in shapely.get_parts(slab.strips) if not polygon.is_empty]
    return [(slab, polygon) for polygon in shapely.get_parts(slab.shape)] + strips


def _heights(draft: Draft, frame: Frame, sizes: Sizes, met: Sequence[Indices], storey: int, size: float) -> Vector:
    here: list[tuple[WallPanel, Indices]] = [
        pair for pair in zip(draft.shells, met, strict=True) if pair[0].storey == storey
    ]
    beams = {
        (frame.xyz[node, 2], depth / 2)
        for _, on in here
        for node, depth, column in links.framing(frame, sizes, on)
        if not column
    }
    wanted = [(z + side * half, SLACK * half) for z, half in sorted(beams, reverse=True) for side in (-1, 1)]
    fixed = np.unique(frame.xyz[np.concatenate([on for _, on in here]), 2])
    return storey_heights(
        frame.levels[storey - 1], frame.levels[storey], [panel for panel, _ in here], fixed, wanted, size
    )


def _merged(frame: Frame, real: Indices, batches: Sequence[Matrix]) -> tuple[Matrix, list[Indices]]:
    """Points at one place become one node: the frame's, where it has one there."""
    merged = merge_points(np.vstack([frame.xyz[real], *batches]), 2 * SAME_POINT)
    frame_places, first_node = np.unique(merged.place_of[: len(real)], return_index=True)
    new_places = merged.places[len(frame_places) :]
    node_of_place = np.append(real[first_node], len(frame.xyz) + np.arange(len(new_places)))
    nodes = node_of_place[merged.place_of[len(real) :]]
    return np.vstack([frame.xyz, new_places]), np.split(nodes, np.cumsum([len(batch) for batch in batches])[:-1])


def _hold_slab(draft: Draft, frame: Frame, floor: SlabMesh, bending: Mask, free: Mask, master: Indices) -> None:
    owner, patched = np.full(len(floor.nodes), -1), floor.plan.patch >= 0
    owner[floor.plan.quads[patched]] = floor.columns[floor.plan.patch[patched], None]
    for name, (storey, axis) in draft.wide_walls.items():
        if storey - floor.storey in (0, 1) and name in draft.bars:
            along = shapely.dwithin(shapely.points(floor.plan.points), shapely.LineString(axis), SAME_POINT)
            owner[along] = frame.ends[frame.members.index(name), int(storey == floor.storey)]
    follows = (owner >= 0) & free[floor.nodes]
    master[np.ix_(floor.nodes[follows], IN_PLAN)] = owner[follows, None]
    follows &= np.isin(np.arange(len(owner)), floor.plan.quads[bending])
    master[np.ix_(floor.nodes[follows], OUT_OF_PLAN)] = owner[follows, None]


def _uncarried(mesh: Mesh) -> Iterator[Fault]:
    """Walls and bending slabs from which no element leads to a support."""
    parts = [(wall.quads, "walls", wall.panel.entry, wall.panel.storey) for wall in mesh.walls]
    for floor in mesh.floors:
        parts += [
            (floor.quads[floor.plan.slab == k], "slabs", slab.entry, floor.storey)
            for k, slab in enumerate(floor.slabs)
            if slab.bending
        ]
    if not parts:
        return
    quads, following = np.vstack([part[0] for part in parts]), np.flatnonzero(mesh.master[:, 2] >= 0)
    bars = mesh.frame.ends[np.array(mesh.frame.kinds, str) != "edge"]
    pairs = np.vstack(
        [bars, *(quads[:, k : k + 2] for k in range(3)), np.column_stack([following, mesh.master[following, 2]])]
    )
    body = connected_components(
        sparse.coo_array((np.ones(len(pairs)), pairs.T), shape=(len(mesh.active),) * 2), directed=False
    )[1]
    held, told = np.isin(body, body[mesh.frame.restraint[:, 2] > 0]), set()
    for quads, block, entry, storey in parts:
        if not held[quads].all() and (block, entry) not in told:
            told.add((block, entry))
            yield nothing_carries(block, entry, storey)


def nothing_carries(block: str, entry: int, storey: int) -> Fault:
    if block == "walls":
        mend = "Stand it on a wall, a beam or a slab with bending: true; or give it `base` if it is on the ground."
        return Fault(f"nothing carries the wall in storey {storey}.", mend, ("structure", block, entry))
    mend = "Put a column, a wall or a beam within or on its outline, or correct its storeys."
    return Fault(f"nothing carries the slab on floor {storey}.", mend, ("structure", block, entry))
