"""Idle rotations: those that nothing resists and nothing drives, as at a joint of a truss.

They are no mechanism, but they make the stiffness matrix singular. So each gets a stand-in stiffness.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from quakecalc.arrays import Matrix, Vector
from quakecalc.structure.elements.numbering import BENDING_Y, END, NODE_DOFS, RX, START, TORSION, end_dof
from quakecalc.structure.elements.sparse_matrices import scatter_blocks
from quakecalc.structure.geometry.frame import FrameGeometry
from quakecalc.structure.system.assembling.dofs import IndependentDofs

IN_LINE = np.cos(0.005)  # pieces of one beam, with coordinates rounded to the millimetre
_NO_STIFFNESS = 1e-12  # of the diagonal: less is round-off
# With a unit diagonal no eigenvalue of a 3 × 3 block exceeds 3, so a larger determinant rules out a vanishing one.
_SMALL_DETERMINANT = 1e-9


@dataclass(frozen=True, eq=False)
class _PinnedRun:
    """Nodes that torsion joins along a straight line, which ends at a pin."""

    nodes: list[int]
    origin: Vector  # [xyz] in m, a point on the line
    axis: Vector  # [xyz], a unit vector along the line


def idle_rotation_stiffness(
    pieces: FrameGeometry, rigidity: Matrix, stiffness: sparse.csr_array, dofs: IndependentDofs
) -> sparse.csr_array:
    """Return the stand-in stiffness of all idle rotations, in kNm/rad.

    Args:
        pieces: The members' pieces.
        rigidity: [piece, 6], in kN and kNm².
        stiffness: [independent DOF, independent DOF]. The result has the same shape.
        dofs: The independent DOFs.
    """
    return _at_nodes(stiffness, dofs) + _along_beams(pieces, rigidity, stiffness, dofs)


def _at_nodes(stiffness: sparse.csr_array, dofs: IndependentDofs) -> sparse.csr_array:
    """Return the stand-in stiffness for single nodes that can turn freely.

    The free axis of a skew member need not be a global one, so it is found as an eigenvector of the node's stiffness.
    """
    rotations = np.flatnonzero((dofs.component >= RX) & (dofs.mass == 0))
    node = dofs.node[rotations]
    axis = dofs.component[rotations] - RX
    node_count = int(dofs.node.max(initial=0)) + 1
    dof_of = np.full((node_count, 3), -1)  # [node, axis]
    dof_of[node, axis] = rotations

    terms = stiffness[rotations][:, rotations].tocoo()
    same_node = node[terms.row] == node[terms.col]
    rows = terms.row[same_node]
    columns = terms.col[same_node]
    blocks = np.zeros((node_count, 3, 3))
    blocks[node[rows], axis[rows], axis[columns]] = terms.data[same_node]

    # Scaled to a unit diagonal, so that a stiff floor or arm cannot make a real stiffness look like round-off.
    scale = np.sqrt(np.einsum("nii->ni", blocks))
    scale[scale <= 0] = 1.0
    blocks /= scale[:, :, None] * scale[:, None, :]
    absent_node, absent_axis = np.nonzero(dof_of < 0)
    blocks[absent_node, absent_axis, absent_axis] = 1.0

    weak = np.linalg.det(blocks) < _SMALL_DETERMINANT
    weak_dofs = dof_of[weak]
    eigenvalues, eigenvectors = np.linalg.eigh(blocks[weak])
    is_idle = (eigenvalues < _NO_STIFFNESS)[:, None, :]
    is_dof = (weak_dofs >= 0)[:, :, None]
    idle_axes = np.where(is_idle & is_dof, eigenvectors * scale[weak][:, :, None], 0.0)  # [node, xyz, eigenvector]
    return scatter_blocks(idle_axes @ idle_axes.transpose(0, 2, 1), weak_dofs, weak_dofs, stiffness.shape)


def _along_beams(
    pieces: FrameGeometry, rigidity: Matrix, stiffness: sparse.csr_array, dofs: IndependentDofs
) -> sparse.csr_array:
    """Return the stand-in stiffness for beams that can spin between two pins, though each piece holds the next."""
    if not pieces.spatial:
        return sparse.csr_array(stiffness.shape)
    dof_of = np.full((len(pieces.xyz), NODE_DOFS), -1)
    nodal_dofs = np.flatnonzero(dofs.plate == 0)
    dof_of[dofs.node[nodal_dofs], dofs.component[nodal_dofs]] = nodal_dofs
    diagonal = stiffness.diagonal()
    blocks = []
    positions = []
    for run in _pinned_runs(pieces, rigidity):
        first_rotations = dof_of[run.nodes[0], RX:]
        if (first_rotations < 0).all():
            continue
        # The motion of the nodes when the line spins by 1 rad.
        translations = np.cross(run.axis, pieces.xyz[run.nodes] - run.origin)
        rotations = np.tile(run.axis, (len(run.nodes), 1))
        is_dof = dof_of[run.nodes] >= 0
        moving = dof_of[run.nodes][is_dof]
        motion = np.hstack([translations, rotations])[is_dof]
        energy = motion @ (stiffness[moving][:, moving] @ motion)
        scale = diagonal[moving] @ motion**2
        if abs(energy) < _NO_STIFFNESS * scale:
            axis = np.where(first_rotations >= 0, run.axis, 0.0)
            blocks.append(scale * np.outer(axis, axis))
            positions.append(first_rotations)
    if not blocks:
        return sparse.csr_array(stiffness.shape)
    return scatter_blocks(np.array(blocks), np.array(positions), np.array(positions), stiffness.shape)


def _pinned_runs(pieces: FrameGeometry, rigidity: Matrix) -> Iterator[_PinnedRun]:
    """Yield the run of nodes at each end of each piece that bends but passes no torsion."""
    is_released = pieces.released[:, end_dof(START, RX)] | pieces.released[:, end_dof(END, RX)]
    is_pinned = is_released | (rigidity[:, TORSION] == 0)
    pinned_beams = np.flatnonzero(is_pinned & (rigidity[:, BENDING_Y] > 0))
    if not len(pinned_beams):
        return
    directions = pieces.spans / pieces.lengths[:, None]
    neighbours = defaultdict(list)  # by node: each piece there, with its other node
    for piece, (start, end) in enumerate(pieces.ends.tolist()):
        neighbours[start].append((piece, end))
        neighbours[end].append((piece, start))
    visited = set()
    for beam in pinned_beams.tolist():
        for first_node in pieces.ends[beam].tolist():
            if (beam, first_node) in visited:
                continue
            nodes = [first_node]
            pins = []
            for node in nodes:  # which grows as the line is followed
                for piece, other_node in neighbours[node]:
                    if abs(directions[piece] @ directions[beam]) < IN_LINE:
                        continue
                    if is_pinned[piece]:
                        pins.append(other_node)
                        visited.add((piece, node))
                    elif other_node not in nodes:
                        nodes.append(other_node)
            axis = directions[beam]
            if len(set(pins)) > 1:
                axis = pieces.xyz[pins[-1]] - pieces.xyz[pins[0]]
            yield _PinnedRun(nodes=nodes, origin=pieces.xyz[pins[0]], axis=axis / np.linalg.norm(axis))
