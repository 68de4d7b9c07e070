"""Which nodes each floor holds. Slabs that touch are one diaphragm; a floor without slabs is one of all its nodes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from quakecalc.arrays import Indices, Mask
from quakecalc.errors import Fault, InputError
from quakecalc.project.schema.building import Storey
from quakecalc.structure.geometry.draft import SlabPiece
from quakecalc.structure.geometry.frame import FREEDOMS, SAME_POINT, Frame
from quakecalc.structure.geometry.outlines import Bays
from quakecalc.structure.geometry.shells.mesh import Mesh, nothing_carries


@dataclass(frozen=True, eq=False)
class Region:
    """A diaphragm, or a plate: a part of one that is rigid in its plane."""

    name: str  # the floor's number, with a letter where it has several
    storey: int  # from 1
    shape: shapely.Geometry
    slabs: Sequence[int]  # none on a floor without slabs


@dataclass(frozen=True, eq=False)
class Holding:
    diaphragms: Sequence[Region]
    plates: Sequence[Region]
    diaphragm_of: Indices  # per node of the mesh, or -1
    plate_of: Indices
    slabbed: Mask  # per storey


def holding(
    frame: Frame, mesh: Mesh, slabs: Sequence[SlabPiece], storeys: Sequence[Storey], bays: Sequence[Bays]
) -> Holding:
    level, xy = mesh.frame.level_of, mesh.frame.xyz[:, :2]
    moving = mesh.active.any(axis=1)
    regions: tuple[list[Region], list[Region]] = ([], [])
    owners = np.full((2, len(level)), -1)
    for j, storey in enumerate(storeys, 1):
        nodes, here = np.flatnonzero((level == j) & moving), [k for k, slab in enumerate(slabs) if slab.storey == j]
        rigid = storey.rigid or (len(nodes) == 1 and not mesh.frame.restraint[nodes].any())
        for found, owner, plates in zip(regions, owners, (False, True), strict=True):
            if not here and (rigid or not plates):
                owner[nodes] = len(found)
                found.append(Region(str(j), j, bays[j - 1].outline, ()))
            groups = _touching(slabs, [k for k in here if slabs[k].rigid or not plates])
            for number, group in enumerate(groups):
                shape = shapely.union_all([slabs[k].extent for k in group])
                shapely.prepare(shape)
                owner[nodes[shapely.dwithin(shape, shapely.points(xy[nodes]), 2 * SAME_POINT)]] = len(found)
                found.append(Region(f"{j}{_letters(number) if len(groups) > 1 else ''}", j, shape, group))
    for wall in mesh.walls:  # the node on a wall's axis goes with the nodes that it follows
        if wall.panel.name in wall.panel.members:
            ends = frame.ends[frame.members.index(wall.panel.name)]
            for end, nodes in zip(ends, wall.nodes[:, [0, -1]].T, strict=True):
                owners[0, end] = max(owners[0, end], owners[0, nodes[nodes >= 0]].max(initial=-1))
    slabbed = np.isin(np.arange(1, len(storeys) + 1), [slab.storey for slab in slabs])
    held = Holding(*regions, owners[0], owners[1], slabbed)
    if faults := list(_faults(frame, mesh, slabs, held)):
        raise InputError(*faults)
    return held


def _letters(number: int) -> str:
    return (_letters(number // 26 - 1) if number >= 26 else "") + chr(ord("a") + number % 26)


def _touching(slabs: Sequence[SlabPiece], chosen: Sequence[int]) -> list[list[int]]:
    if len(chosen) < 2:
        return [list(chosen)] if chosen else []
    shapes = [slabs[k].extent for k in chosen]
    pairs = shapely.STRtree(shapes).query(shapes, "dwithin", SAME_POINT)
    count, group = connected_components(sparse.coo_array((np.ones(pairs.shape[1]), pairs)), directed=False)
    return [np.array(chosen)[group == number].tolist() for number in range(count)]


def _faults(frame: Frame, mesh: Mesh, slabs: Sequence[SlabPiece], held: Holding) -> Iterator[Fault]:
    pieces, sideways = mesh.frame, (0, 1, 5) if frame.spatial else (0,)
    fixed = np.argwhere((held.plate_of >= 0)[:, None] & np.isinf(pieces.restraint[:, sideways]))
    for i, k in fixed[(fixed[:, 0] < len(frame.nodes)) | (np.arange(len(fixed)) == 0)]:
        floor = held.plates[held.plate_of[i]].storey
        cause = f"the support at node {pieces.name(i)} holds rigid floor {floor} in {FREEDOMS[sideways[k]]}."
        owner = "slab" if held.slabbed[floor - 1] else "storey"
        mend = f"Make that direction free or a spring, or give the {owner} rigid: false."
        yield Fault(
            cause, mend, ("structure", "supports", frame.nodes[i]) if i < len(frame.nodes) else ("structure", "walls")
        )
    z = pieces.xyz[pieces.ends, 2]
    bearing = np.append(pieces.ends[z >= z[:, ::-1] - SAME_POINT], np.flatnonzero(pieces.restraint[:, 2]))
    carried = set(held.diaphragm_of[bearing].tolist())
    for number, diaphragm in enumerate(held.diaphragms):
        if diaphragm.slabs and number not in carried and not any(slabs[k].bending for k in diaphragm.slabs):
            yield nothing_carries("slabs", slabs[diaphragm.slabs[0]].entry, diaphragm.storey)
