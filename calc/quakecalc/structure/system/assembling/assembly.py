"""Assembly of the sparse stiffness matrix, with the matrices that give the member forces and the reactions.

Every force is linear in the state vector: the six displacements of every node, and then one factor for each gravity
case. Units are kN, m and rad.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from quakecalc.arrays import Matrix, Vector
from quakecalc.structure.elements.beam import within_one_region
from quakecalc.structure.elements.numbering import MEMBER_DOFS, dofs_of_nodes
from quakecalc.structure.elements.sparse_matrices import scatter_blocks, with_int32_indices, with_more_columns
from quakecalc.structure.geometry.frame import local_axes
from quakecalc.structure.system.assembling.idle_rotations import idle_rotation_stiffness
from quakecalc.structure.system.assembling.lintel_loads import loads_beside_jambs
from quakecalc.structure.system.assembling.member_forces import forces_on_pieces, member_end_picker, piece_rigidities
from quakecalc.structure.system.assembling.parts import FrameParts
from quakecalc.structure.system.assembling.reactions import reaction_matrix
from quakecalc.structure.system.assembling.wall_forces import ShellWallForces, forces_on_walls, resultant_matrices


@dataclass(frozen=True, eq=False)
class Assembly:
    """The assembled matrices of a frame."""

    stiffness: sparse.csr_array  # [independent DOF, independent DOF], springs included
    idle_rotation_stiffness: (
        sparse.csr_array
    )  # likewise: a stand-in stiffness for idle rotations, which carries no force
    loads: Matrix  # [independent DOF, gravity case], in kN and kNm
    piece_forces: sparse.csr_array  # [12 per piece, state], in its local axes
    end_forces: sparse.csr_array  # [12 per member, state], in its local axes
    node_forces: sparse.csr_array  # [12 per member, state], at its nodes and in global axes
    reactions: sparse.csr_array  # [6 per node of the frame, state]
    floor_forces: sparse.csr_array  # [6 per node of the mesh, state]: the forces on slabs and the beams within them
    lintel_forces: sparse.csr_array | None = None  # likewise, on the tops of the walls that are only a lintel

    @property
    def stabilised_stiffness(self) -> sparse.csr_array:
        """The matrix to solve: the stiffness with the stand-in for idle rotations."""
        if not self.idle_rotation_stiffness.nnz:
            return self.stiffness
        return self.stiffness + self.idle_rotation_stiffness


def assemble(parts: FrameParts, axial_state: Vector | None = None) -> Assembly:
    """Assemble a frame's members, walls, slabs and springs.

    Args:
        parts: The frame.
        axial_state: [state], for a P-Δ analysis. Its axial forces lessen the stiffness, each by N / L.
    """
    if parts.axial_forces:
        axial_state = parts.axial_forces.state
    dofs = parts.dofs
    piece_ends = parts.mesh.frame.ends
    piece_dofs = dofs_of_nodes(piece_ends)
    columns = parts.state_columns(piece_ends)
    nodal_shape = (parts.displacement_count, parts.state_size)
    rigidity = piece_rigidities(parts)
    pieces = forces_on_pieces(parts, rigidity, axial_state)

    # The forces that each kind of element takes at the nodes, each [6 per node, state].
    slabs = with_more_columns(parts.slab_stiffness, parts.state_size)
    members = scatter_blocks(pieces.at_nodes, piece_dofs, columns, nodal_shape) + pieces.nodal_loads
    walls = forces_on_walls(parts, axial_state)
    if parts.axial_forces:
        members = members + parts.axial_forces.at_nodes
        walls = replace(walls, at_cuts=walls.at_cuts + parts.axial_forces.at_member_ends)
    walls = replace(walls, at_cuts=walls.at_cuts + loads_beside_jambs(parts, pieces))
    springs = _spring_forces(parts)
    members_and_slabs = with_int32_indices(members) + slabs
    if parts.plates:
        members_and_slabs += with_int32_indices(parts.plates.nodal_forces(parts.state_size))
    nodal_forces = members_and_slabs + with_int32_indices(walls.at_nodes + springs)

    # K = Tᵀ k T, where T gives the displacements of the nodes from the independent DOFs.
    dof_forces = dofs.to_nodes.T.tocsr() @ nodal_forces
    stiffness = (dof_forces[:, : parts.displacement_count] @ dofs.to_nodes).tocsr()
    loads = -dof_forces[:, parts.displacement_count :].toarray()

    piece_rows = np.arange(piece_dofs.size).reshape(-1, MEMBER_DOFS)
    piece_shape = (piece_dofs.size, parts.state_size)
    local_forces = scatter_blocks(pieces.local, piece_rows, columns, piece_shape)
    if parts.tie_forces is not None:
        local_forces = local_forces + parts.tie_forces @ dofs.rigid_links.T @ nodal_forces
    global_forces = scatter_blocks(pieces.at_nodes, piece_rows, columns, piece_shape)
    pick_member_ends = member_end_picker(parts)
    end_forces = pick_member_ends @ local_forces
    if parts.cuts:
        end_forces = end_forces + _cuts_in_local_axes(parts, walls)

    in_floors = slabs
    if parts.mesh.floors:
        beams = within_one_region(parts.membership.diaphragm_of[piece_ends])
        in_floors = slabs + scatter_blocks(pieces.at_nodes[beams], piece_dofs[beams], columns[beams], nodal_shape)
    return Assembly(
        stiffness=stiffness,
        idle_rotation_stiffness=idle_rotation_stiffness(parts.mesh.frame, rigidity, stiffness, dofs),
        loads=loads,
        piece_forces=local_forces,
        end_forces=end_forces,
        node_forces=pick_member_ends @ global_forces + walls.at_cuts,
        reactions=reaction_matrix(parts, members_and_slabs, walls, springs),
        floor_forces=in_floors,
        lintel_forces=walls.on_lintels,
    )


def _spring_forces(parts: FrameParts) -> sparse.csr_array:
    """Return the forces [6 per node, state] in the supports' springs. A fixed support is no spring."""
    restraint = parts.mesh.frame.restraint.ravel()
    stiffness = np.where(np.isinf(restraint), 0.0, restraint)
    return sparse.diags_array(stiffness, shape=(parts.displacement_count, parts.state_size), format="csr")


def _cuts_in_local_axes(parts: FrameParts, walls: ShellWallForces) -> sparse.csr_array:
    """Return the resultants [12 per member, state] at the cuts through shell walls, in their members' local axes."""
    axes_per_vector = np.repeat(local_axes(parts.frame), MEMBER_DOFS // 3, axis=0)
    resultants = walls.at_cuts
    if parts.frame.offsets.any():  # they are about the nodes, and are wanted about the walls' own axes
        from_nodes = resultant_matrices(-parts.frame.offsets.reshape(-1, 3))
        resultants = sparse.block_diag(from_nodes, format="csr") @ resultants
    return sparse.block_diag(axes_per_vector, format="csr") @ resultants
