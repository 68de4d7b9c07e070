"""Sparse assembly, and the member end forces and reactions that go with it."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from quakecalc.arrays import Indices, Matrix
from quakecalc.structure.elements.beam import local_stiffness, transformations
from quakecalc.structure.geometry.floors import Floors
from quakecalc.structure.geometry.frame import Frame
from quakecalc.structure.system.freedoms import Freedoms


@dataclass(frozen=True, eq=False)
class Assembly:
    stiffness: sparse.csr_array  # over the independent degrees of freedom, springs included
    dropped: sparse.csr_array  # a stand-in stiffness for rotations that no member stiffens; it carries no force
    end_forces: sparse.csr_array  # [12 per member, nodal displacements]
    reactions: sparse.csr_array  # [6 per node, nodal displacements]


def assemble(frame: Frame, rigidity: Matrix, floors: Floors, dofs: Freedoms) -> Assembly:
    size = 6 * len(frame.nodes)
    turn = transformations(frame)
    forces = local_stiffness(frame, _without_floor_strains(frame, rigidity, floors)) @ turn
    places = (6 * frame.ends[:, :, None] + np.arange(6)).reshape(-1, 12)
    members = _scatter(turn.transpose(0, 2, 1) @ forces, places, places, (size, size))
    fixed = np.isinf(frame.restraint).ravel()
    springs = sparse.diags_array(np.where(fixed, 0.0, frame.restraint.ravel()))
    stiffness = (dofs.nodal.T @ (members + springs) @ dofs.nodal).tocsr()
    return Assembly(
        stiffness=stiffness,
        dropped=_unstiffened_rotations(stiffness, dofs),
        end_forces=_scatter(forces, np.arange(places.size).reshape(-1, 12), places, (places.size, size)),
        reactions=(sparse.diags_array(fixed.astype(float)) @ members - springs).tocsr(),
    )


def _without_floor_strains(frame: Frame, rigidity: Matrix, floors: Floors) -> Matrix:
    """A member inside a rigid floor cannot strain in its plane. Those terms cancel, so leave out their round-off."""
    level = frame.level_of[frame.ends].clip(min=0)
    inside = (level[:, 0] == level[:, 1]) & np.append(False, floors.rigid)[level[:, 0]]
    rigidity = rigidity.copy()
    rigidity[inside, 0] = 0.0
    rigidity[inside & (frame.roll == 0), 5] = 0.0
    return rigidity


def _scatter(blocks: Matrix, rows: Indices, columns: Indices, shape: tuple[int, int]) -> sparse.csr_array:
    block, i, k = np.nonzero(blocks)
    return sparse.csr_array((blocks[block, i, k], (rows[block, i], columns[block, k])), shape=shape)


def _unstiffened_rotations(stiffness: sparse.csr_array, dofs: Freedoms) -> sparse.csr_array:
    """Found per node by eigenvectors, because the free axis of a skew member need not be a global one."""
    turning = np.flatnonzero((dofs.component >= 3) & (dofs.mass == 0))
    node, axis = dofs.node[turning], dofs.component[turning] - 3
    count = int(dofs.node.max(initial=0)) + 1
    index = np.full((count, 3), -1)
    index[node, axis] = turning
    among = stiffness[turning][:, turning].tocoo()
    same = node[among.row] == node[among.col]
    blocks = np.zeros((count, 3, 3))
    blocks[node[among.row[same]], axis[among.row[same]], axis[among.col[same]]] = among.data[same]
    # Scaled to a unit diagonal, so that a stiff floor or arm cannot make a real stiffness look like round-off.
    scale = np.sqrt(np.einsum("nii->ni", blocks))
    scale[scale <= 0] = 1.0
    blocks /= scale[:, :, None] * scale[:, None, :]
    absent, k = np.nonzero(index < 0)
    blocks[absent, k, k] = 1.0
    values, vectors = np.linalg.eigh(blocks)
    free = vectors * (values < 1e-12)[:, None, :] * scale[:, :, None] * (index >= 0)[:, :, None]
    return _scatter(free @ free.transpose(0, 2, 1), index, index, stiffness.shape)
