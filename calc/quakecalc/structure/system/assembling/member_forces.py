"""The end forces of the members' pieces as linear functions of the state vector, in kN and kNm.

A member is divided into pieces wherever a mesh or another member meets it. Each piece is one beam element.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from quakecalc.arrays import Matrix, Vector
from quakecalc.structure.elements.beam import (
    UNIT_SPRING,
    both_arms,
    local_forces,
    transformations,
    within_plane_of_plate,
)
from quakecalc.structure.elements.numbering import (
    AXIAL,
    BENDING_Z,
    COMPONENTS,
    END,
    MEMBER_DOFS,
    START,
    UX,
    UY,
    UZ,
    end_dof,
    end_force_row,
)
from quakecalc.structure.elements.sparse_matrices import ones_at
from quakecalc.structure.loads.distribution import CASES
from quakecalc.structure.loads.fixed_ends import fixed_end_forces
from quakecalc.structure.system.assembling.parts import FrameParts

_TRANSLATIONS = np.array([end_dof(end, component) for end in (START, END) for component in (UX, UY, UZ)])


@dataclass(frozen=True, eq=False)
class PieceForces:
    """The forces on each piece under its own twelve nodal displacements, and then under each gravity case."""

    local: Matrix  # [piece, 12, 12 + case]: at the ends of the flexible length, in local axes
    at_nodes: Matrix  # [piece, 12, 12 + case]: at the nodes, in global axes
    nodal_loads: sparse.csr_array  # [6 per node, state]: the loads that go straight onto nodes, reversed


def piece_rigidities(parts: FrameParts) -> Matrix:
    """Return the rigidities [piece, 6], without those that a rigid plate makes idle.

    A piece inside a rigid plate cannot strain in the plate's plane. Those terms would cancel and leave only round-off.
    """
    pieces = parts.mesh.frame
    rigidity = parts.rigidity[parts.mesh.member_of_piece]
    in_plate = within_plane_of_plate(pieces, parts.membership.plate_of)
    rigidity[in_plate, AXIAL] = 0.0
    rigidity[in_plate & (pieces.roll == 0), BENDING_Z] = 0.0
    return rigidity


def forces_on_pieces(parts: FrameParts, rigidity: Matrix, axial_state: Vector | None) -> PieceForces:
    """Return the pieces' forces, with the geometric stiffness of the axial forces in `axial_state` if it is given."""
    pieces = parts.mesh.frame
    fixed_end: Matrix = np.zeros((len(rigidity), MEMBER_DOFS, 0))
    nodal_loads = sparse.csr_array((parts.displacement_count, parts.state_size))
    if parts.gravity_loads:
        fixed_end, on_nodes = fixed_end_forces(parts.mesh, rigidity, parts.gravity_loads.lines)
        on_nodes[:, UZ] -= parts.gravity_loads.nodal
        nodal_loads = parts.load_rows(-on_nodes.reshape(-1, CASES))
    to_local = transformations(pieces)
    local = local_forces(pieces, rigidity, fixed_end)
    local[..., :MEMBER_DOFS] = local[..., :MEMBER_DOFS] @ to_local
    at_nodes = to_local.transpose(0, 2, 1) @ local
    if axial_state is not None:
        at_nodes[..., :MEMBER_DOFS] -= _geometric_stiffness(parts, local, axial_state)
    return PieceForces(local=local, at_nodes=at_nodes, nodal_loads=nodal_loads)


def _geometric_stiffness(parts: FrameParts, local: Matrix, axial_state: Vector) -> Matrix:
    """Return [piece, 12, 12] at the nodes: the stiffness N / L in kN/m that compression takes away."""
    pieces = parts.mesh.frame
    both_ends = local[:, end_dof(START, UX)] - local[:, end_dof(END, UX)]
    compression = np.einsum("pc,pc->p", both_ends, axial_state[parts.state_columns(pieces.ends)]) / 2
    compression[np.isin(pieces.kinds, ("arm", "link"))] = 0.0
    compression[pieces.secondary] = 0.0  # see `ImposedAxialForces`
    direction = pieces.spans / pieces.lengths[:, None]
    across_axis = np.eye(3) - direction[:, :, None] * direction[:, None]
    of_translations = np.kron(UNIT_SPRING, (compression / pieces.lengths)[:, None, None] * across_axis)
    stiffness = np.zeros((len(compression), MEMBER_DOFS, MEMBER_DOFS))
    stiffness[:, _TRANSLATIONS[:, None], _TRANSLATIONS] = of_translations
    # The force acts on the member's own axis. An arm along that axis sways with the member, as an end zone does.
    is_offset = pieces.offsets.any(axis=(1, 2))
    arms = both_arms(pieces.offsets[is_offset] @ across_axis[is_offset])
    stiffness[is_offset] = arms.transpose(0, 2, 1) @ stiffness[is_offset] @ arms
    return stiffness


def member_end_picker(parts: FrameParts) -> sparse.csr_array:
    """Return [12 per member, 12 per piece], which picks the start of a member's first piece and the end of its last."""
    member_of_piece = parts.mesh.member_of_piece
    members, first_piece, piece_count = np.unique(member_of_piece, return_index=True, return_counts=True)
    end_pieces = np.column_stack([first_piece, first_piece + piece_count - 1])
    ends = np.array([[START], [END]])
    rows = end_force_row(members[:, None, None], ends, COMPONENTS)  # [member, end, component]
    columns = end_force_row(end_pieces[:, :, None], ends, COMPONENTS)
    shape = (MEMBER_DOFS * len(parts.frame.members), MEMBER_DOFS * len(member_of_piece))
    return ones_at(rows, columns, shape)
