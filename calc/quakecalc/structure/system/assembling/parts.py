"""The data from which a frame's stiffness matrix and load vectors are assembled. Units are kN, m, t and rad.

`FrameParts` also defines the state vector, from which the member forces and the reactions are calculated.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.structure.elements.numbering import dofs_of_nodes
from quakecalc.structure.geometry.floors.diaphragms import DiaphragmMembership
from quakecalc.structure.geometry.frame import FrameGeometry
from quakecalc.structure.geometry.shells.cuts import WallCut
from quakecalc.structure.geometry.shells.mesh import Mesh
from quakecalc.structure.loads.distribution import CASES, AppliedLoads
from quakecalc.structure.system.assembling.dofs import IndependentDofs
from quakecalc.structure.system.assembling.membrane_walls import MembraneWall
from quakecalc.structure.system.assembling.plate_parts import PlateParts

# The gravity cases, in the order of the state vector: G, Q and ψ2 Q.
PERMANENT, IMPOSED, QUASI_PERMANENT = range(CASES)


@dataclass(frozen=True, eq=False)
class ImposedAxialForces:
    """The gravity forces for P-Δ in a model that cannot carry gravity itself, because its secondary members are soft.

    Those members have no geometric stiffness of their own. They lean on the floors as pin-ended columns do.
    """

    state: Vector  # [state] whose axial forces give the primary members' geometric stiffness
    leaning_walls: Sequence[int]  # the secondary walls' positions in the mesh
    at_member_ends: sparse.csr_array  # [12 per member, state]: the forces of the leaning columns, in global axes
    at_nodes: sparse.csr_array  # [6 per node, state]: the same


@dataclass(frozen=True, eq=False)
class FrameParts:
    """The geometry, elements, DOFs and loads of a frame, ready to be assembled.

    The state vector holds the six displacements of every node of the mesh, in m and rad. In a model with gravity
    loads, one factor for each gravity case follows them.
    """

    frame: FrameGeometry  # the members, whole
    mesh: Mesh  # the members' pieces, and the shells
    cuts: Sequence[WallCut]  # the sections through shell walls whose resultants are reported
    membership: DiaphragmMembership  # the diaphragm and the rigid plate of each node
    dofs: IndependentDofs
    rigidity: Matrix  # [member, 6]: EA, GAvy and GAvz in kN; GJ, EIy and EIz in kNm²
    wall_stiffness: Sequence[tuple[Matrix, Indices]]  # per wall of the mesh, as from `wall_elements`
    slab_stiffness: sparse.csr_array  # [6 per node, 6 per node]: the stiffness of all slabs
    gravity_loads: AppliedLoads | None  # the gravity loads
    tie_forces: sparse.csr_array | None = None  # as from `tie_force_matrix`
    membrane_walls: Mapping[int, MembraneWall] = field(default_factory=dict)  # by position in `mesh.walls`
    plates: PlateParts | None = None  # the stairs, and the foundations on springs
    axial_forces: ImposedAxialForces | None = None

    @property
    def displacement_count(self) -> int:
        """The number of displacements in the state vector."""
        return self.mesh.active_dofs.size

    @property
    def state_size(self) -> int:
        """The length of the state vector."""
        if self.gravity_loads:
            return self.displacement_count + CASES
        return self.displacement_count

    def state_columns(self, nodes: Indices) -> Indices:
        """Return [element, 6 per node + case]: the part of the state vector that acts on elements with these nodes."""
        cases = np.arange(self.displacement_count, self.state_size)
        cases_per_element = np.broadcast_to(cases, (len(nodes), len(cases)))
        return np.hstack([dofs_of_nodes(nodes), cases_per_element])

    def load_rows(self, loads: Matrix) -> sparse.csr_array:
        """Return rows over the state vector for forces [row, case] that do not depend on the displacements."""
        no_displacements = sparse.csr_array((len(loads), self.displacement_count))
        return sparse.hstack([no_displacements, sparse.csr_array(loads)], format="csr")

    def gravity_states(self, displacements: Matrix) -> Matrix:
        """Return the state vectors [state, case] from the displacements [independent DOF, case] under gravity."""
        case_factors = np.eye(displacements.shape[1])
        return np.vstack([self.dofs.to_nodes @ displacements, case_factors])
