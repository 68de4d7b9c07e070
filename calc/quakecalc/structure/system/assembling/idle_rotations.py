"""Rotations that nothing resists and nothing drives. They are no mechanism, so each gets a stand-in stiffness."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from quakecalc.arrays import Matrix, Vector
from quakecalc.structure.elements.sparse_matrices import scatter_blocks
from quakecalc.structure.geometry.frame import Frame
from quakecalc.structure.system.freedoms import Freedoms

IN_LINE = np.cos(0.005)  # pieces of one beam, with coordinates rounded to the millimetre


def stand_ins(frame: Frame, rigidity: Matrix, stiffness: sparse.csr_array, dofs: Freedoms) -> sparse.csr_array:
    return _at_nodes(stiffness, dofs) + _along_beams(frame, rigidity, stiffness, dofs)


def _at_nodes(stiffness: sparse.csr_array, dofs: Freedoms) -> sparse.csr_array:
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
    # No eigenvalue exceeds 3, so a larger determinant rules out a vanishing one.
    weak = np.linalg.det(blocks) < 1e-9
    (values, vectors), scale, index = np.linalg.eigh(blocks[weak]), scale[weak], index[weak]
    free = vectors * (values < 1e-12)[:, None, :] * scale[:, :, None] * (index >= 0)[:, :, None]
    return scatter_blocks(free @ free.transpose(0, 2, 1), index, index, stiffness.shape)


def _along_beams(frame: Frame, rigidity: Matrix, stiffness: sparse.csr_array, dofs: Freedoms) -> sparse.csr_array:
    """A beam in pieces between two pins can spin as a whole, though each piece holds the next."""
    own = np.full((len(frame.xyz), 6), -1)
    free = np.flatnonzero(dofs.plate == 0)
    own[dofs.node[free], dofs.component[free]] = free
    diagonal, held = stiffness.diagonal(), []
    for nodes, origin, axis in _spinning(frame, rigidity) if frame.spatial else ():
        motion = np.hstack([np.cross(axis, frame.xyz[nodes] - origin), np.tile(axis, (len(nodes), 1))])
        places, motion = own[nodes][own[nodes] >= 0], motion[own[nodes] >= 0]
        scale = diagonal[places] @ motion**2
        if (own[nodes[0], 3:] >= 0).any() and abs(motion @ (stiffness[places][:, places] @ motion)) < 1e-12 * scale:
            turn = axis * (own[nodes[0], 3:] >= 0)
            held.append((scale * np.outer(turn, turn), own[nodes[0], 3:]))
    if not held:
        return sparse.csr_array(stiffness.shape)
    blocks, at = map(np.array, zip(*held, strict=True))
    return scatter_blocks(blocks, at, at, stiffness.shape)


def _spinning(frame: Frame, rigidity: Matrix) -> Iterator[tuple[list[int], Vector, Vector]]:
    """Each run of nodes that torsion joins along a line and that ends at a pin; with a point on its axis, and that."""
    pinned = frame.released[:, 3] | frame.released[:, 9] | (rigidity[:, 3] == 0)
    starts = np.flatnonzero(pinned & (rigidity[:, 4] > 0))
    if not len(starts):
        return
    along, at_node, seen = frame.spans / frame.lengths[:, None], defaultdict(list), set()
    for member, (a, b) in enumerate(frame.ends.tolist()):
        at_node[a].append((member, b))
        at_node[b].append((member, a))
    for start in starts.tolist():
        for first in frame.ends[start].tolist():
            if (start, first) in seen:
                continue
            nodes, pins = [first], []
            for node in nodes:
                for member, other in at_node[node]:
                    if abs(along[member] @ along[start]) < IN_LINE:
                        continue
                    if pinned[member]:
                        pins.append(other)
                        seen.add((member, node))
                    elif other not in nodes:
                        nodes.append(other)
            axis = frame.xyz[pins[-1]] - frame.xyz[pins[0]] if len(set(pins)) > 1 else along[start]
            yield nodes, frame.xyz[pins[0]], axis / np.linalg.norm(axis)
