"""The stiffness of a plane plate at any slope, such as a raft or a flight of stairs. Units are kN, m and rad."""

import numpy as np
from scipy import sparse

from quakecalc.arrays import Indices, Matrix
from quakecalc.structure.elements.numbering import NODE_DOFS, QUAD_DOFS, dofs_of_nodes
from quakecalc.structure.elements.shell import shell_stiffness
from quakecalc.structure.elements.sparse_matrices import scatter_blocks
from quakecalc.structure.elements.surfaces import ShellSection
from quakecalc.structure.geometry.stairs.records import StairRun

LEVEL = np.eye(3)  # the axes of a level plate


def plate_stiffness(xyz: Matrix, quads: Indices, axes: Matrix, section: ShellSection) -> sparse.csr_array:
    """Return the stiffness [6 per point, 6 per point] of a plate, in global axes.

    Args:
        xyz: [point, xyz], in m.
        quads: [element, 4]: points, anticlockwise about the normal.
        axes: [3, xyz]: two unit vectors in the plate's plane, and its normal.
        section: the plate's thickness and moduli.
    """
    in_plane = (xyz[quads] - xyz[quads[0, 0]]) @ axes[:2].T
    to_local = np.kron(np.eye(QUAD_DOFS // 3), axes)
    blocks = to_local.T @ shell_stiffness(in_plane, *section.rigidities()) @ to_local
    dofs = dofs_of_nodes(quads)
    size = NODE_DOFS * len(xyz)
    return scatter_blocks(blocks, dofs, dofs, (size, size))


def stair_stiffness(run: StairRun, section: ShellSection) -> sparse.csr_array:
    """Return the stiffness [6 per point, 6 per point] of one storey of a stair, in global axes."""
    size = NODE_DOFS * len(run.xyz)
    stiffness = sparse.csr_array((size, size))
    for number, part in enumerate(run.parts):
        stiffness += plate_stiffness(run.xyz, run.quads[run.part_of_quad == number], part.axes, section)
    return stiffness


def at_nodes(stiffness: sparse.csr_array, nodes: Indices, node_count: int) -> sparse.csr_array:
    """Return a matrix over a plate's own points as one over all nodes of the mesh. `nodes` is [point]."""
    terms = stiffness.tocoo()
    dofs = dofs_of_nodes(nodes[None])[0]
    size = NODE_DOFS * node_count
    return sparse.csr_array((terms.data, (dofs[terms.row], dofs[terms.col])), shape=(size, size))
