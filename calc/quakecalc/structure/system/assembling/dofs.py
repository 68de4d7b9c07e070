"""The independent degrees of freedom (DOFs) that supports, rigid plates and rigid links leave.

A plate is a part of a floor that is rigid in its plane. Its nodes share three DOFs: ux, uy and rz at its centre of
mass, which keeps the mass matrix diagonal.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.structure.elements.numbering import COMPONENTS, IN_PLAN, NODE_DOFS, RX, RZ, UX, UY, UZ, node_dof
from quakecalc.structure.elements.sparse_matrices import from_triplets, with_int32_indices
from quakecalc.structure.geometry.floors.diaphragms import DiaphragmMembership
from quakecalc.structure.geometry.frame import FrameGeometry
from quakecalc.structure.geometry.shells.cuts import WallCut
from quakecalc.structure.geometry.shells.mesh import Mesh
from quakecalc.structure.loads.masses import FloorMasses


@dataclass(frozen=True, eq=False)
class IndependentDofs:
    """The independent DOFs of a frame, and how its nodes move with them."""

    to_nodes: sparse.csr_array  # [6 per node of the mesh, DOF]: the displacements of the nodes
    rigid_links: sparse.csr_array  # [6 per node, 6 per node]: the step of that from the master nodes to all nodes
    number: Indices  # [DOF]: as printed, from 1; restrained displacements have numbers too
    node_numbers: Indices  # [node of the frame, 6]: those numbers; 0 out of a plane frame's plane
    component: Indices  # [DOF]: 0 to 5 for ux, uy, uz, rx, ry, rz
    node: Indices  # [DOF]; for a plate's DOF, the plate's first node
    plate: Indices  # [DOF]: the rigid plate, from 1; 0 for a node's own DOF
    xyz: Matrix  # [DOF, xyz], in m
    mass: Vector  # [DOF], in t; in t m² for a plate's rotation
    is_kept: Mask  # [DOF]: carries mass or can take a storey force, so it is not condensed out
    is_interior: Mask  # [DOF]: belongs to one floor's mesh alone, or to one storey's walls


def find_independent_dofs(
    frame: FrameGeometry, mesh: Mesh, cuts: Sequence[WallCut], membership: DiaphragmMembership, floors: FloorMasses
) -> IndependentDofs:
    """Find and number the independent DOFs.

    Args:
        frame: The members, whole.
        mesh: All nodes, with their supports and rigid links.
        cuts: The sections through shell walls.
        membership: The diaphragm and the rigid plate of each node.
        floors: The masses of the plates and the nodes.
    """
    node_count = len(mesh.active_dofs)
    # These arrays are [node, 6], but for `plate_of`, which is [node] and counts from 1.
    is_active = mesh.active_dofs & (mesh.master < 0)
    plate_of = np.where(is_active[:, UX], membership.plate_of + 1, 0)
    is_tied = is_active & (plate_of > 0)[:, None] & np.isin(COMPONENTS, IN_PLAN)
    position = np.arange(NODE_DOFS * node_count).reshape(node_count, NODE_DOFS)
    # A tied displacement is represented by the same one of its plate's first node. Any other represents itself.
    first_node = np.zeros(len(membership.plates) + 1, int)
    first_node[plate_of[::-1]] = np.arange(node_count)[::-1]
    representative = np.where(is_tied, position[first_node[plate_of]], position)
    is_numbered = is_active & (representative == position)
    is_free = is_numbered & ~np.isinf(mesh.frame.restraint)
    printed_numbers = np.cumsum(is_numbered)
    dof_of = (np.cumsum(is_free) - 1)[representative]
    moves = is_free.ravel()[representative]

    # These are [DOF].
    node, component = np.nonzero(is_free)
    plate = np.where(is_tied[is_free], plate_of[node], 0)
    of_plate = plate > 0
    place = mesh.frame.xyz[node]
    place[of_plate, :2] = floors.plates.centre[plate[of_plate] - 1]
    mass = _dof_masses(mesh, floors, node, component, plate)
    takes_storey_force = (membership.diaphragm_of[node] >= 0) & (node < len(frame.nodes)) & (component <= UY)

    triplets = [(np.ones(moves.sum()), position[moves], dof_of[moves])]
    if frame.spatial:  # a plate's rotation moves its nodes too
        on_plates = np.flatnonzero(plate_of)
        dx, dy = (mesh.frame.xyz[on_plates, :2] - floors.plates.centre[plate_of[on_plates] - 1]).T
        triplets.append((-dy, position[on_plates, UX], dof_of[on_plates, RZ]))
        triplets.append((dx, position[on_plates, UY], dof_of[on_plates, RZ]))
    to_nodes = from_triplets(triplets, (position.size, len(node)))
    links = _rigid_links(mesh)
    if mesh.ties:
        to_nodes = mesh.ties.to_foundations @ to_nodes
        links = mesh.ties.of_stairs @ links
    if (mesh.master >= 0).any() or cuts or mesh.ties:
        to_nodes = _axis_node_motion(frame, mesh, cuts) @ links @ to_nodes
    return IndependentDofs(
        to_nodes=with_int32_indices(to_nodes),
        rigid_links=with_int32_indices(links),
        number=printed_numbers[position[is_free]],
        node_numbers=np.where(is_active, printed_numbers[representative], 0)[: len(frame.nodes)],
        component=component,
        node=node,
        plate=plate,
        xyz=place,
        mass=mass,
        is_kept=(mass > 0) | of_plate | takes_storey_force,
        is_interior=~_boundary_nodes(frame, mesh)[node] & ~of_plate,
    )


def _dof_masses(mesh: Mesh, floors: FloorMasses, node: Indices, component: Indices, plate: Indices) -> Vector:
    """Return the mass of each DOF in t, or t m² for a plate's rotation. A node's own rotations have none."""
    of_plate = plate > 0
    polar_inertia = np.append(0.0, floors.plates.polar_inertia)[plate]
    plate_mass = np.append(0.0, floors.plates.mass)[plate]
    return np.select(
        [of_plate & (component == RZ), of_plate, component <= UY, component == UZ],
        [polar_inertia, plate_mass, floors.node_mass[node], mesh.frame.joint_mass[node]],
    )


def _boundary_nodes(frame: FrameGeometry, mesh: Mesh) -> Mask:
    """Return which nodes may join one mesh to another: the frame's own, and those along a wall's foot and top."""
    is_boundary = np.arange(len(mesh.active_dofs)) < len(frame.nodes)
    for wall in mesh.walls:
        foot_and_top = wall.nodes[:, [0, -1]]
        is_boundary[foot_and_top[foot_and_top >= 0]] = True
    is_boundary[mesh.building_node_count :] = True  # a stair joins two floors, and a raft all walls
    return is_boundary


def _rigid_links(mesh: Mesh) -> sparse.csr_array:
    """Return [6 per node, 6 per node], which gives each linked displacement from those of its master node.

    A linked translation is the master's, plus the master's rotation crossed with the lever arm between the two nodes.
    """
    size = mesh.master.size
    node, component = np.nonzero(mesh.master >= 0)
    master = mesh.master[node, component]
    source = np.arange(size)
    source[node_dof(node, component)] = node_dof(master, component)
    copies = (np.ones(size), np.arange(size), source)

    is_translation = component <= UZ
    node = node[is_translation]
    master = master[is_translation]
    component = component[is_translation]
    lever_arms = np.cross(mesh.frame.xyz[node] - mesh.frame.xyz[master], np.eye(3)[component])
    rows = np.repeat(node_dof(node, component), 3)
    master_rotations = node_dof(master[:, None], COMPONENTS[RX:])
    turns = (lever_arms.ravel(), rows, master_rotations.ravel())
    return from_triplets([copies, turns], (size, size))


def _axis_node_motion(frame: FrameGeometry, mesh: Mesh, cuts: Sequence[WallCut]) -> sparse.csr_array:
    """Return [6 per node, 6 per node], which moves the node on the axis of a wall, pier or lintel with its cut.

    That node takes the mean of the displacements along the cut. All other nodes keep their own.
    """
    cut_nodes = {}
    for cut in cuts:
        axis_node = int(frame.ends[cut.member, cut.end])
        has_own_dofs = mesh.active_dofs[axis_node].any()  # as on a footing
        if len(cut.nodes) and not has_own_dofs:
            cut_nodes[axis_node] = cut.nodes
    node_count = len(mesh.active_dofs)
    triplets = [(np.ones(node_count), np.arange(node_count), np.arange(node_count))]
    for axis_node, nodes in cut_nodes.items():
        count = len(nodes)
        triplets.append((np.full(count, 1 / count), np.full(count, axis_node), nodes))
    means = from_triplets(triplets, (node_count, node_count))
    return sparse.kron(means, sparse.eye_array(NODE_DOFS), format="csr")
