"""The independent degrees of freedom that supports and rigid floors leave."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.structure.geometry.floors import Floors
from quakecalc.structure.geometry.frame import Frame


@dataclass(frozen=True, eq=False)
class Freedoms:
    """Per independent degree of freedom. A rigid floor's are at its mass centre, which keeps M diagonal."""

    nodal: sparse.csr_array  # from these to the six displacements of every node
    number: Indices  # as printed, from 1; restrained ones have numbers too
    node_numbers: Indices  # [node, 6]; 0 out of a plane frame's plane
    component: Indices  # into FREEDOMS
    node: Indices  # for a floor's, its first node
    floor: Indices  # from 1 where it is a rigid floor's, else 0
    place: Matrix
    mass: Vector
    kept: Mask  # carries mass, or can be loaded by a storey force


def freedoms(frame: Frame, floors: Floors) -> Freedoms:
    count, level = len(frame.nodes), frame.level_of.clip(min=0)
    floor_of = np.where(np.append(False, floors.rigid)[level], level, 0)
    active = np.zeros((count, 6), bool)
    active[:, frame.freedoms] = True
    tied = active & (floor_of > 0)[:, None] & np.isin(np.arange(6), (0, 1, 5))
    # Each tied displacement is stood for by the same one of its floor's first node.
    first = np.zeros(len(frame.levels), int)
    first[floor_of[::-1]] = np.arange(count)[::-1]
    own = np.arange(6 * count).reshape(count, 6)
    owner = np.where(tied, own[first[floor_of]], own)
    numbered = active & (owner == own)
    numbers = np.cumsum(numbered)
    free = numbered & ~np.isinf(frame.restraint)
    column = (np.cumsum(free) - 1)[owner]
    moving = free.ravel()[owner]
    rows, columns, values = [own[moving]], [column[moving]], [np.ones(moving.sum())]
    if frame.spatial:
        on = np.flatnonzero(floor_of)
        arm = frame.xyz[on, :2] - floors.centre[floor_of[on] - 1]
        rows += [own[on, 0], own[on, 1]]
        columns += [column[on, 5]] * 2
        values += [-arm[:, 1], arm[:, 0]]
    entries = (np.concatenate(values), (np.concatenate(rows), np.concatenate(columns)))
    node, component = np.nonzero(free)
    floor = np.where(tied[free], floor_of[node], 0)
    place = frame.xyz[node]
    place[floor > 0, :2] = floors.centre[floor[floor > 0] - 1]
    mass = np.select(
        [(floor > 0) & (component == 5), floor > 0, component < 2, component == 2],
        [floors.polar_inertia[floor - 1], floors.mass[floor - 1], floors.node_mass[node], frame.joint_mass[node]],
    )
    return Freedoms(
        nodal=sparse.csr_array(entries, shape=(6 * count, len(node))),
        number=numbers[own[free]],
        node_numbers=np.where(active, numbers[owner], 0),
        component=component,
        node=node,
        floor=floor,
        place=place,
        mass=mass,
        kept=(mass > 0) | (floor > 0) | ((level[node] > 0) & (component < 2)),
    )
