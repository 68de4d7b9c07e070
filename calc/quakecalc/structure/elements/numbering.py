"""Where each displacement, end force and rigidity is kept in the arrays.

A node has six DOFs. A member has twelve end forces: six at its start, then six at its end. Forces are in the order of
the displacements on which they work, so UX also picks the force along x, and RY the moment about y.
"""

import numpy as np

from quakecalc.arrays import Indices

NODE_DOFS = 6
MEMBER_DOFS = 2 * NODE_DOFS
QUAD_DOFS = 4 * NODE_DOFS

# The components at a node, in global or in local axes.
UX, UY, UZ, RX, RY, RZ = range(NODE_DOFS)
COMPONENTS = np.arange(NODE_DOFS)
IN_PLAN = (UX, UY, RZ)  # the motions of a rigid floor

# The ends of a member.
START, END = range(2)

# The columns of an array of rigidities: EA, GAvy and GAvz in kN, then GJ, EIy and EIz in kNm².
AXIAL, SHEAR_Y, SHEAR_Z, TORSION, BENDING_Y, BENDING_Z = range(6)


def node_dof(node: Indices | int, component: Indices | int) -> Indices:
    """Return the position of a node's component among the displacements of all nodes. Arrays are broadcast."""
    return np.add(NODE_DOFS * node, component)


def dofs_of_nodes(nodes: Indices) -> Indices:
    """Return the positions [element, 6 per node] of all displacements of the nodes [element, node]."""
    elements, nodes_per_element = nodes.shape
    return node_dof(nodes[..., None], COMPONENTS).reshape(elements, NODE_DOFS * nodes_per_element)


def end_dof(end: int, component: int) -> int:
    """Return the position of a component at one end among a member's twelve."""
    return NODE_DOFS * end + component


def end_force_row(member: Indices | int, end: Indices | int, component: Indices | int) -> Indices:
    """Return the position of one end force among those of all members or pieces. Arrays are broadcast."""
    return np.add(MEMBER_DOFS * member + NODE_DOFS * end, component)


def end_force_rows(members: Indices, end_dofs: tuple[int, ...]) -> Indices:
    """Return the positions of the same few of the twelve end forces, for one member after another."""
    return (MEMBER_DOFS * members[:, None] + end_dofs).ravel()
