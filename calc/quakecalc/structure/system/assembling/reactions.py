"""The reactions at the supports as linear functions of the state vector, in kN and kNm."""

import numpy as np
from scipy import sparse

from quakecalc.arrays import Indices
from quakecalc.structure.elements.numbering import COMPONENTS, NODE_DOFS, RX, START, UZ, end_force_row, node_dof
from quakecalc.structure.elements.sparse_matrices import ones_at
from quakecalc.structure.geometry.shells.footings import have_footings
from quakecalc.structure.geometry.shells.wall_mesh import WallMesh
from quakecalc.structure.system.assembling.parts import FrameParts
from quakecalc.structure.system.assembling.wall_forces import ShellWallForces


def reaction_matrix(
    parts: FrameParts, members_and_slabs: sparse.csr_array, walls: ShellWallForces, springs: sparse.csr_array
) -> sparse.csr_array:
    """Return the reactions [6 per node of the frame, state], in global axes.

    A shell wall on the ground has one reaction, on its axis. A column that stands on the wall's foot keeps its own.

    Args:
        parts: The frame.
        members_and_slabs: [6 per node of the mesh, state], the forces that members and slabs take at the nodes.
        walls: The forces of the shell walls.
        springs: [6 per node of the mesh, state], the forces in the supports' springs.
    """
    mesh = parts.mesh
    frame_dofs = slice(NODE_DOFS * len(parts.frame.nodes))  # the frame's nodes come first in the mesh
    is_fixed = np.isinf(mesh.frame.restraint).ravel()
    pick_fixed = sparse.diags_array(is_fixed.astype(float), format="csr")[frame_dofs]
    to_supports = pick_fixed @ parts.dofs.rigid_links.T
    if have_footings(mesh.walls):  # every support is a node of the frame, which the wall's foot follows
        return (to_supports @ (members_and_slabs + walls.at_nodes) - springs[frame_dofs]).tocsr()

    # The forces along a wall's foot are left out node by node, and come back as the resultant at its lowest cut.
    on_wall_foot = np.zeros(len(mesh.active_dofs), bool)
    for wall in mesh.walls:
        if wall.panel.base:
            on_wall_foot[_foot_nodes(wall)] = True
    off_wall_feet = sparse.diags_array(np.repeat(~on_wall_foot, NODE_DOFS)[frame_dofs].astype(float))
    reactions = to_supports @ members_and_slabs + off_wall_feet @ to_supports @ walls.at_nodes
    reactions = reactions + _wall_resultants(parts, walls) - springs[frame_dofs]
    return (reactions + _moments_on_pinned_feet(parts, members_and_slabs)).tocsr()


def _foot_nodes(wall: WallMesh) -> Indices:
    """Return the nodes along the foot of a wall. A door has none."""
    lowest_row = wall.nodes[:, 0]
    return lowest_row[lowest_row >= 0]


def _wall_resultants(parts: FrameParts, walls: ShellWallForces) -> sparse.csr_array:
    """Return the resultant at the foot of each supported shell wall, in the rows of the node on its axis."""
    frame = parts.frame
    feet = frame.ends[:, START]
    is_shell_wall = np.array(frame.kinds, str) == "shell"
    supported = np.flatnonzero(is_shell_wall & frame.restraint[feet, UZ].astype(bool))
    rows = node_dof(feet[supported, None], COMPONENTS)
    columns = end_force_row(supported[:, None], START, COMPONENTS)
    shape = (NODE_DOFS * len(frame.nodes), walls.at_cuts.shape[0])
    return ones_at(rows, columns, shape) @ walls.at_cuts


def _moments_on_pinned_feet(parts: FrameParts, members_and_slabs: sparse.csr_array) -> sparse.csr_array:
    """Return what to add to the walls' reactions for the members that meet a pinned foot, such as ground beams.

    The cut at the foot includes the moments that those members put into the wall, but no support takes them.
    """
    frame = parts.frame
    mesh = parts.mesh
    support_of = np.full(len(mesh.active_dofs), -1)
    for wall in mesh.walls:
        if wall.panel.base == "pinned" and wall.panel.name in wall.panel.members:
            support_of[_foot_nodes(wall)] = frame.ends[frame.members.index(wall.panel.name), START]
    is_free_rotation = mesh.frame.restraint[:, RX:] == 0
    node, axis = np.nonzero((support_of >= 0)[:, None] & is_free_rotation)
    rows = node_dof(support_of[node], RX + axis)
    columns = node_dof(node, RX + axis)
    to_supports = ones_at(rows, columns, (NODE_DOFS * len(frame.nodes), parts.displacement_count))
    return to_supports @ parts.dofs.rigid_links.T @ members_and_slabs
