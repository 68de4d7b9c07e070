"""What rafts, strip footings and stairs add to a frame's stiffness and loads. Units are kN, m and rad."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from quakecalc.arrays import Matrix, Vector
from quakecalc.structure.elements.numbering import NODE_DOFS, UZ
from quakecalc.structure.elements.plates import LEVEL, at_nodes, plate_stiffness, stair_stiffness
from quakecalc.structure.elements.surfaces import ShellSection
from quakecalc.structure.geometry.foundations.placing import ElasticGround
from quakecalc.structure.geometry.stairs.joining import JoinedStair, StairAreas
from quakecalc.structure.loads.distribution import CASES
from quakecalc.structure.loads.resting_stairs import RestingStairs


@dataclass(frozen=True, eq=False)
class PlateProperties:
    """The section and the loads of one raft or one stair."""

    section: ShellSection
    loads: Vector  # (G, Q, ψ2 Q, ψE Q) in kN/m² of plan, without self-weight
    weight: float  # kN/m² of its own surface; 0 without `self_weight`

    def forces(self, plan: Vector, surface: Vector) -> Matrix:
        """Return the downward load [area, (G, Q, ψ2 Q, ψE Q)] in kN on some areas, in m² of plan and of surface."""
        forces = np.outer(plan, self.loads)
        forces[:, 0] += self.weight * surface
        return forces


@dataclass(frozen=True, eq=False)
class ShellStair:
    """One storey of a stair that has stiffness."""

    joined: JoinedStair
    stiffness: sparse.csr_array  # [6 per point, 6 per point], over its own points
    loads: Matrix  # [6 per point, gravity case], in kN


@dataclass(frozen=True, eq=False)
class PlateParts:
    """The elements and loads of all rafts and stairs."""

    ground: ElasticGround
    rafts: Mapping[int, PlateProperties]  # by entry
    stairs: Sequence[JoinedStair]
    stair_properties: Mapping[int, PlateProperties]  # by entry
    shell_stairs: Sequence[ShellStair]
    resting_stairs: RestingStairs | None  # those that are load alone
    stiffness: sparse.csr_array  # [6 per node, 6 per node]
    loads: Matrix  # [6 per node, gravity case], in kN and kNm

    def nodal_forces(self, state_size: int) -> sparse.csr_array:
        """Return the forces [6 per node, state] that the plates take at the nodes."""
        return over_state(self.stiffness, self.loads, state_size)


def over_state(stiffness: sparse.csr_array, loads: Matrix, state_size: int) -> sparse.csr_array:
    """Return the rows of K u − F over the state vector. A model without gravity loads has no columns for F."""
    if state_size == stiffness.shape[1]:
        return stiffness
    return sparse.hstack([stiffness, sparse.csr_array(-loads)], format="csr")


def plate_parts(
    xyz: Matrix,
    ground: ElasticGround,
    rafts: Mapping[int, PlateProperties],
    stairs: Sequence[JoinedStair],
    stair_properties: Mapping[int, PlateProperties],
) -> PlateParts:
    """Return the stiffness and the loads of the rafts and stairs. `xyz` [node, 3] has all nodes of the mesh, in m."""
    node_count = len(xyz)
    stiffness = sparse.csr_array((NODE_DOFS * node_count, NODE_DOFS * node_count))
    loads = np.zeros((node_count, NODE_DOFS, CASES))
    for raft in ground.foundations:
        if raft.block == "rafts":
            properties = rafts[raft.entry]
            own = plate_stiffness(xyz[raft.nodes], raft.cells, LEVEL, properties.section)
            stiffness += at_nodes(own, raft.nodes, node_count)
            loads[raft.nodes, UZ] -= properties.forces(raft.areas, raft.areas)[:, :CASES]

    downward = np.zeros((node_count, CASES))
    shell_stairs = []
    for stair in stairs:
        properties = stair_properties[stair.run.entry]
        _add_loads(downward, stair.at_points, properties)
        if stair.run.is_shell:
            own = stair_stiffness(stair.run, properties.section)
            stiffness += at_nodes(own, stair.nodes, node_count)
            loads[stair.nodes, UZ] = -downward[stair.nodes]
            shell_stairs.append(ShellStair(joined=stair, stiffness=own, loads=loads[stair.nodes].reshape(-1, CASES)))

    resting = None
    if load_alone := [stair for stair in stairs if not stair.run.is_shell]:
        resting = RestingStairs(load_alone, [stair_properties[stair.run.entry].section for stair in load_alone])
        loads[resting.nodes] = resting.forces_on_bearings(downward[resting.nodes])
    return PlateParts(
        ground=ground,
        rafts=rafts,
        stairs=stairs,
        stair_properties=stair_properties,
        shell_stairs=shell_stairs,
        resting_stairs=resting,
        stiffness=stiffness,
        loads=loads.reshape(-1, CASES),
    )


def _add_loads(downward: Matrix, areas: StairAreas, properties: PlateProperties) -> None:
    np.add.at(downward, areas.nodes, properties.forces(areas.plan, areas.surface)[:, :CASES])
