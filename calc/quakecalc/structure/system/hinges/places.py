"""Where hinges can form, their signs, and the matrices that tie them to the frame's displacements.

A hinge lies at an end of a member's flexible length. A positive My stretches the member's local −z face, a positive Mz
its −y face, and a positive N is tension. Plastic and chord rotations have the signs of those moments.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.structure.elements.beam import local_stiffness, transformations
from quakecalc.structure.elements.numbering import (
    AXIAL,
    BENDING_Y,
    BENDING_Z,
    END,
    MEMBER_DOFS,
    RY,
    RZ,
    START,
    UX,
    UY,
    UZ,
    dofs_of_nodes,
    end_dof,
)
from quakecalc.structure.elements.sparse_matrices import scatter_blocks
from quakecalc.structure.geometry.frame import FrameGeometry, flexible_lengths
from quakecalc.structure.system.assembling.member_forces import member_end_picker, piece_rigidities
from quakecalc.structure.system.assembling.parts import FrameParts
from quakecalc.structure.system.response import Response

HINGE_FORCES = ("My", "Mz", "N")
MY, MZ, N = range(3)  # their positions in that list
_COMPONENT = np.array([RY, RZ, UX])  # of each force among a member's local DOFs
_RIGIDITY = np.array([BENDING_Y, BENDING_Z, AXIAL])
_SIGN_AT_START = np.array([1.0, -1.0, -1.0])  # turns the force on a member's start into the hinge's


@dataclass(frozen=True, eq=False)
class HingePlaces:
    """Sections of members, each with one of its forces. Every array is [place]."""

    member: Indices
    end: Indices  # START or END. A bar has one axial hinge, which is at its start
    force: Indices  # MY, MZ or N

    def take(self, places: Indices | Mask) -> "HingePlaces":
        """Return some of the places."""
        return HingePlaces(member=self.member[places], end=self.end[places], force=self.force[places])

    @property
    def sign(self) -> Vector:
        """The factor from the force on the member's end to the hinge's force."""
        return np.where(self.end == START, 1.0, -1.0) * _SIGN_AT_START[self.force]

    @property
    def local_dof(self) -> Indices:
        """Which of the member's twelve end forces each is."""
        return self.end * (MEMBER_DOFS // 2) + _COMPONENT[self.force]

    def forces_in(self, frame: FrameGeometry, response: Response) -> Vector:
        """Return the force at each place in a signed response, in kN or kNm and with the hinges' signs."""
        rows = np.searchsorted(frame.reported_members, self.member)
        forces = np.zeros(len(rows))
        for force in np.unique(self.force).tolist():
            chosen = self.force == force
            forces[chosen] = response.member(HINGE_FORCES[force])[rows[chosen], self.end[chosen]]
        return self.sign * forces

    def compression_in(self, frame: FrameGeometry, response: Response) -> Vector:
        """Return the member's axial compression at each place in a signed response, in kN."""
        axial = HingePlaces(member=self.member, end=self.end, force=np.full(len(self.member), N))
        return -axial.forces_in(frame, response)


@dataclass(frozen=True, eq=False)
class HingeMatrices:
    """How hinges act on the pieces into which the members are divided."""

    picker: sparse.csr_array  # [hinge, 12 per piece]: gives the hinges' forces from the pieces' local end forces
    local_forces: sparse.csr_array  # [12 per piece, hinge]: those end forces under unit plastic deformations
    global_forces: sparse.csr_array  # [12 per piece, hinge]: the same at the nodes, in global axes
    nodal_forces: sparse.csr_array  # [6 per node, hinge]: their sums at each node

    @property
    def own_stiffness(self) -> sparse.csr_array:
        """[hinge, hinge]: the fall in the hinges' forces under unit deformations, while the nodes are held."""
        return sparse.csr_array(-(self.picker @ self.local_forces))


def all_places(frame: FrameGeometry) -> HingePlaces:
    """Return every moment at both ends of every reported member, and each member's axial force."""
    per_member = [(START, MY), (END, MY), (START, N)]
    if frame.spatial:
        per_member[2:2] = [(START, MZ), (END, MZ)]
    ends, forces = np.array(per_member).T
    members = frame.reported_members
    return HingePlaces(
        member=np.repeat(members, len(per_member)), end=np.tile(ends, len(members)), force=np.tile(forces, len(members))
    )


def hinge_matrices(parts: FrameParts, places: HingePlaces) -> HingeMatrices:
    """Return the matrices of hinges at these places. A place in a shell wall, which has no pieces, gets zeros."""
    pieces = parts.mesh.frame
    hinge_count = len(places.member)
    member_dofs = places.member * MEMBER_DOFS + places.local_dof
    shape = (hinge_count, MEMBER_DOFS * len(parts.frame.members))
    on_members = sparse.csr_array((places.sign, (np.arange(hinge_count), member_dofs)), shape=shape)
    picker = on_members @ member_end_picker(parts)

    piece_rows = np.arange(MEMBER_DOFS * len(pieces.ends)).reshape(-1, MEMBER_DOFS)
    square = (piece_rows.size, piece_rows.size)
    stiffness = local_stiffness(pieces, piece_rigidities(parts))
    at_nodes = transformations(pieces).transpose(0, 2, 1) @ stiffness
    nodal_shape = (parts.displacement_count, piece_rows.size)
    # A plastic deformation takes the place of an equal elastic one, so its forces are those of the opposite of that.
    relief = sparse.csr_array(-picker.T)
    return HingeMatrices(
        picker=picker,
        local_forces=scatter_blocks(stiffness, piece_rows, piece_rows, square) @ relief,
        global_forces=scatter_blocks(at_nodes, piece_rows, piece_rows, square) @ relief,
        nodal_forces=scatter_blocks(at_nodes, dofs_of_nodes(pieces.ends), piece_rows, nodal_shape) @ relief,
    )


def reference_stiffness(frame: FrameGeometry, rigidity: Matrix, places: HingePlaces) -> Vector:
    """Return 6 EI / L in kNm, or EA / L in kN/m, of each place. A hinge's hardening is a share of it.

    `rigidity` is [member, 6], and L is the member's flexible length.
    """
    per_length = rigidity[places.member, _RIGIDITY[places.force]] / flexible_lengths(frame)[places.member]
    return np.where(places.force == N, per_length, 6 * per_length)


def chord_rotations(frame: FrameGeometry, places: HingePlaces, node_displacements: Matrix) -> Vector:
    """Return at each place the joint's rotation less that of the chord between the member's hinges, in rad.

    `node_displacements` are [node, 6], in m and rad. The value at an axial hinge has no meaning.
    """
    at_nodes = node_displacements[frame.ends].reshape(-1, MEMBER_DOFS)
    local = np.einsum("mij,mj->mi", transformations(frame), at_nodes)
    length = flexible_lengths(frame)
    chord = np.zeros((len(length), len(HINGE_FORCES)))
    chord[:, MY] = (local[:, end_dof(START, UZ)] - local[:, end_dof(END, UZ)]) / length
    chord[:, MZ] = (local[:, end_dof(END, UY)] - local[:, end_dof(START, UY)]) / length
    return places.sign * (local[places.member, places.local_dof] - chord[places.member, places.force])
