"""Gravity on a model that differs from the seismic one: with slack braces, and with floors that do not tie.

The nodes of a released floor get their own horizontal DOFs. Very soft springs join them to a plate that floats with
them, so that a column or a truss that leans on the floor is no mechanism. The springs are then relaxed until they
carry nothing. Where they cannot be, the structure needs the floor as a tie, and that floor is made rigid again.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.structure.elements.numbering import IN_PLAN, NODE_DOFS, UX, UY, UZ
from quakecalc.structure.geometry.frame import SAME_POINT
from quakecalc.structure.loads.masses import FloorMasses
from quakecalc.structure.system.assembling.assembly import Assembly, assemble
from quakecalc.structure.system.assembling.dofs import IndependentDofs, find_independent_dofs
from quakecalc.structure.system.assembling.parts import FrameParts
from quakecalc.structure.system.gravity_model.floor_ties import FloorTies, node_masses_of, tie_force_matrix
from quakecalc.structure.system.solving.condensation import factorised_solver

SOFT_SPRING = 1e-8  # of a node's own stiffness: far below any real sway stiffness, and far above the smallest pivot
STIFF_SPRING = 1e2  # likewise, for the link between frames that stand side by side in a plane
RELAXATIONS = 12  # how often the soft springs' forces are handed back to the structure
LEFT_IN_SPRINGS = 1e-7  # of the total load: a spring that keeps more is needed


@dataclass(frozen=True, eq=False)
class GravitySolution:
    """The response to the gravity cases."""

    assembly: Assembly
    state: Matrix  # [state, case]: the nodes' displacements in m and rad, and then the cases' factors
    released: Sequence[int]  # the plates that were released in the end


@dataclass(frozen=True, eq=False)
class _FloorSprings:
    """Springs between the released floors' nodes and the plates that float with them."""

    stretch: sparse.csr_array  # [spring, independent DOFs and then the plates' DOFs]
    stiffness: Vector  # [spring], in kN/m or kNm/rad
    plate: Indices  # [spring]: the plate of a soft spring; -1 for a stiff one


def solve_gravity(parts: FrameParts, floors: FloorMasses, ties: FloorTies, rigidity: Matrix) -> GravitySolution:
    """Solve the gravity cases with these rigidities [member, 6], releasing every floor of `ties` that can be.

    Raises:
        Mechanism: If the structure is one even with its floors rigid.
    """
    released = list(ties.released)
    while True:
        gravity_parts = _with_floors_released(parts, floors, released)
        dofs = gravity_parts.dofs
        still_rigid = [plate for plate in ties.plates if plate not in released]
        tie_forces = tie_force_matrix(parts.mesh, parts.membership, floors, still_rigid) if still_rigid else None
        gravity_parts = replace(gravity_parts, rigidity=rigidity, tie_forces=tie_forces)
        assembly = assemble(gravity_parts)
        if released:
            springs = _floor_springs(gravity_parts, assembly, parts.membership.plate_of, released)
            displacements, needed = _relax_springs(assembly, dofs.is_interior, springs)
        else:
            displacements = factorised_solver(assembly.stabilised_stiffness, dofs.is_interior)(assembly.loads)
            needed = set()
        if not needed:
            state = gravity_parts.gravity_states(displacements)
            return GravitySolution(assembly=assembly, state=state, released=released)
        released = [plate for plate in released if plate not in needed]


def drift_ratio_without_floors(parts: FrameParts, floors: FloorMasses, released: Sequence[int]) -> float:
    """Return by what factor releasing these floors of a plane frame raises a column's drift, at most.

    The lateral forces are by mass times height. They act on each node of a released floor by its share of the mass.

    Args:
        parts: The frame, with its floors rigid.
        floors: The masses.
        released: The plates to release, from 0.
    """
    free_parts = _with_floors_released(parts, floors, released)
    free_dofs = free_parts.dofs
    mass = free_dofs.mass.copy()
    for plate in released:
        on_plate = (parts.membership.plate_of[free_dofs.node] == plate) & (free_dofs.component == UX)
        mass[on_plate] = node_masses_of(parts.mesh, parts.membership, floors, plate)[free_dofs.node[on_plate]]
    base = parts.frame.levels[0]
    free_forces = _forces_by_height(free_dofs, mass, base)
    free_assembly = replace(assemble(free_parts), loads=free_forces[:, None])
    springs = _floor_springs(free_parts, free_assembly, parts.membership.plate_of, released)
    free_displacements, _ = _relax_springs(free_assembly, free_dofs.is_interior, springs)
    free_sway = (free_dofs.to_nodes @ free_displacements[:, 0])[UX::NODE_DOFS]

    dofs = parts.dofs
    forces = _forces_by_height(dofs, dofs.mass, base)
    solve = factorised_solver(assemble(parts).stabilised_stiffness, dofs.is_interior)
    sway = (dofs.to_nodes @ solve(forces))[UX::NODE_DOFS]
    foot, head = parts.frame.ends[parts.frame.is_column_or_wall].T
    drift = np.abs(sway[head] - sway[foot])
    free_drift = np.abs(free_sway[head] - free_sway[foot])
    is_notable = drift > 0.1 * drift.max(initial=0.0)  # the ratio of two tiny drifts says nothing
    return float((free_drift[is_notable] / drift[is_notable]).max(initial=1.0))


def _forces_by_height(dofs: IndependentDofs, mass: Vector, base: float) -> Vector:
    """Return forces [DOF] in x, in proportion to mass times height above the base."""
    return mass * (dofs.xyz[:, 2] - base) * (dofs.component == UX)


def _with_floors_released(parts: FrameParts, floors: FloorMasses, released: Sequence[int]) -> FrameParts:
    """Return the parts in which the nodes of these plates have their own DOFs."""
    if not released:
        return parts
    plate_of = np.where(np.isin(parts.membership.plate_of, released), -1, parts.membership.plate_of)
    membership = replace(parts.membership, plate_of=plate_of)
    dofs = find_independent_dofs(parts.frame, parts.mesh, parts.cuts, membership, floors)
    return replace(parts, membership=membership, dofs=dofs, tie_forces=None)


def _relax_springs(assembly: Assembly, is_interior: Mask, springs: _FloorSprings) -> tuple[Matrix, set[int]]:
    """Return the displacements with no force in the soft springs, and the plates whose springs keep a force."""
    dof_count = len(is_interior)
    plate_dof_count = springs.stretch.shape[1] - dof_count
    stiffness = sparse.block_diag(
        [assembly.stabilised_stiffness, sparse.csr_array((plate_dof_count, plate_dof_count))], format="csr"
    )
    stiffness += springs.stretch.T @ sparse.diags_array(springs.stiffness) @ springs.stretch
    solve = factorised_solver(sparse.csr_array(stiffness), np.pad(is_interior, (0, plate_dof_count)))
    soft_stiffness = np.where(springs.plate >= 0, springs.stiffness, 0.0)[:, None]
    unbalanced = np.pad(assembly.loads, ((0, plate_dof_count), (0, 0)))
    limit = LEFT_IN_SPRINGS * np.abs(assembly.loads).sum(axis=0)
    displacements = np.zeros(unbalanced.shape)
    for _ in range(RELAXATIONS):
        step = solve(unbalanced)
        displacements += step
        # Cutting the soft springs hands their forces back to the structure.
        spring_forces = soft_stiffness * (springs.stretch @ step)
        unbalanced = springs.stretch.T @ spring_forces
    is_needed = (np.abs(spring_forces) > limit).any(axis=1)
    return displacements[:dof_count], set(springs.plate[is_needed].tolist())


def _floor_springs(parts: FrameParts, assembly: Assembly, plate_of: Indices, released: Sequence[int]) -> _FloorSprings:
    """Return a soft spring for each freed DOF; in a plane also a stiff one for the mean sway of each separate frame."""
    dofs = parts.dofs
    diagonal = assembly.stiffness.diagonal()
    dofs_per_plate = 3 if parts.frame.spatial else 1
    is_translation = dofs.component <= UZ
    # The stiffest DOF of a node sets the round-off in all of them. Every node has one, along its column at least.
    node_stiffness = np.zeros(len(plate_of))
    np.maximum.at(node_stiffness, dofs.node[is_translation], diagonal[is_translation])
    stretches = []
    stiffnesses = []
    plates = []
    for k, plate in enumerate(released):
        freed = np.flatnonzero((plate_of[dofs.node] == plate) & np.isin(dofs.component, IN_PLAN))
        own_stiffness = node_stiffness[dofs.node[freed]]
        own_stiffness = np.maximum(own_stiffness, np.median(own_stiffness))
        plate_motion = np.zeros((len(freed), dofs_per_plate * len(released)))
        plate_motion[:, dofs_per_plate * k : dofs_per_plate * (k + 1)] = _plate_motion(parts, freed)[:, :dofs_per_plate]
        own_motion = sparse.eye_array(len(diagonal), format="csr")[freed]
        stretch = sparse.hstack([own_motion, sparse.csr_array(-plate_motion)], format="csr")
        stretches.append(stretch)
        stiffnesses.append(SOFT_SPRING * own_stiffness)
        plates.append(np.full(len(freed), plate))
        means = _mean_per_frame(parts, dofs.node[freed])
        if len(means) > 1:
            stretches.append(sparse.csr_array(means) @ stretch)
            stiffnesses.append(np.full(len(means), STIFF_SPRING * own_stiffness.min()))
            plates.append(np.full(len(means), -1))
    return _FloorSprings(
        stretch=sparse.vstack(stretches, format="csr"),
        stiffness=np.concatenate(stiffnesses),
        plate=np.concatenate(plates),
    )


def _plate_motion(parts: FrameParts, freed: Indices) -> Matrix:
    """Return how these DOFs would move with a rigid plate: [DOF, the plate's ux, uy or rz]."""
    component = parts.dofs.component[freed]
    xy = parts.dofs.xyz[freed, :2]
    dx, dy = (xy - xy.mean(axis=0)).T
    turning = np.select([component == UX, component == UY], [-dy, dx], 1.0)
    return np.column_stack([component == UX, component == UY, turning])


def _mean_per_frame(parts: FrameParts, nodes: Indices) -> Matrix:
    """Return the weights [frame, node] of the mean over each frame that only the floor joins to the others.

    In a plane model such frames stand for parallel frames of the building, which the floor does make sway together.
    """
    pieces = parts.mesh.frame
    if pieces.spatial:
        return np.zeros((0, len(nodes)))
    level = pieces.xyz[nodes[0], 2]
    top = pieces.xyz[pieces.ends, 2].max(axis=1)
    joins = np.where(pieces.is_column_or_wall, top > level + SAME_POINT, top >= level - SAME_POINT)
    ends = pieces.ends[joins]
    links = sparse.coo_array((np.ones(len(ends)), ends.T), shape=(len(pieces.xyz), len(pieces.xyz)))
    frame_of = connected_components(links, directed=False)[1][nodes]
    belongs = frame_of == np.unique(frame_of)[:, None]
    return belongs / belongs.sum(axis=1, keepdims=True)
