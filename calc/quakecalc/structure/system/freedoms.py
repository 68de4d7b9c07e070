"""The independent degrees of freedom that supports, rigid plates and rigid links leave."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.structure.elements.sparse_matrices import with_int32_indices
from quakecalc.structure.geometry.diaphragms import Holding
from quakecalc.structure.geometry.frame import Frame
from quakecalc.structure.geometry.shells.cuts import Cut
from quakecalc.structure.geometry.shells.mesh import Mesh
from quakecalc.structure.loads.masses import Floors


@dataclass(frozen=True, eq=False)
class Freedoms:
    """Per independent degree of freedom. A rigid plate's are at its mass centre, which keeps M diagonal."""

    nodal: sparse.csr_array  # from these to the six displacements of every node
    links: sparse.csr_array  # the last part of that: from the nodes that lead to all nodes
    number: Indices  # as printed, from 1; restrained ones have numbers too
    node_numbers: Indices  # [node, 6]; 0 out of a plane frame's plane
    component: Indices  # into FREEDOMS
    node: Indices  # for a plate's, its first node
    plate: Indices  # from 1 where it is a rigid plate's, else 0
    place: Matrix
    mass: Vector
    kept: Mask  # carries mass, or can be loaded by a storey force
    inner: Mask  # belongs to one floor's mesh alone, or to one storey's walls


def freedoms(frame: Frame, mesh: Mesh, cuts: Sequence[Cut], held: Holding, floors: Floors) -> Freedoms:
    xyz, count, plates = mesh.frame.xyz, len(mesh.active), floors.plates
    active = mesh.active & (mesh.master < 0)
    plate_of = np.where(active[:, 0], held.plate_of + 1, 0)
    tied = active & (plate_of > 0)[:, None] & np.isin(np.arange(6), (0, 1, 5))
    # Each tied displacement is stood for by the same one of its plate's first node.
    first = np.zeros(len(held.plates) + 1, int)
    first[plate_of[::-1]] = np.arange(count)[::-1]
    own = np.arange(6 * count).reshape(count, 6)
    owner = np.where(tied, own[first[plate_of]], own)
    numbered = active & (owner == own)
    numbers = np.cumsum(numbered)
    free = numbered & ~np.isinf(mesh.frame.restraint)
    column = (np.cumsum(free) - 1)[owner]
    moving = free.ravel()[owner]

    rows, columns, values = [own[moving]], [column[moving]], [np.ones(moving.sum())]
    if frame.spatial:
        on = np.flatnonzero(plate_of)
        arm = xyz[on, :2] - plates.centre[plate_of[on] - 1]
        rows += [own[on, 0], own[on, 1]]
        columns += [column[on, 5]] * 2
        values += [-arm[:, 1], arm[:, 0]]
    entries = (np.concatenate(values), (np.concatenate(rows), np.concatenate(columns)))

    node, component = np.nonzero(free)
    plate = np.where(tied[free], plate_of[node], 0)
    place = xyz[node]
    place[plate > 0, :2] = plates.centre[plate[plate > 0] - 1]
    mass = np.select(
        [(plate > 0) & (component == 5), plate > 0, component < 2, component == 2],
        [
            np.append(0.0, plates.polar_inertia)[plate],
            np.append(0.0, plates.mass)[plate],
            floors.node_mass[node],
            mesh.frame.joint_mass[node],
        ],
    )
    links, nodal = _links(mesh), sparse.csr_array(entries, shape=(6 * count, len(node)))
    if (mesh.master >= 0).any() or cuts:
        # The node on a footing has DOFs of its own.
        followed = [cut for cut in cuts if not mesh.active[frame.ends[cut.member, cut.end]].any()]
        nodal = _following(frame, followed, count) @ links @ nodal
    loaded = (held.diaphragm_of[node] >= 0) & (node < len(frame.nodes)) & (component < 2)
    shared = np.arange(count) < len(frame.nodes)
    for wall in mesh.walls:
        shared[wall.nodes[:, [0, -1]][wall.nodes[:, [0, -1]] >= 0]] = True
    return Freedoms(
        nodal=with_int32_indices(nodal),
        links=with_int32_indices(links),
        number=numbers[own[free]],
        node_numbers=np.where(active, numbers[owner], 0)[: len(frame.nodes)],
        component=component,
        node=node,
        plate=plate,
        place=place,
        mass=mass,
        kept=(mass > 0) | (plate > 0) | loaded,
        inner=~shared[node] & (plate == 0),
    )


def _links(mesh: Mesh) -> sparse.csr_array:
    """A follower's translation is its master's, plus the master's rotation crossed with the arm between them."""
    size = mesh.master.size
    node, component = np.nonzero(mesh.master >= 0)
    master, source = mesh.master[node, component], np.arange(size)
    source[6 * node + component] = 6 * master + component
    node, master, component = (part[component < 3] for part in (node, master, component))
    lever = np.cross(mesh.frame.xyz[node] - mesh.frame.xyz[master], np.eye(3)[component])
    rows = np.append(np.arange(size), np.repeat(6 * node + component, 3))
    columns = np.append(source, 6 * master[:, None] + (3, 4, 5))
    return sparse.csr_array((np.append(np.ones(size), lever), (rows, columns)), shape=(size, size))


def _following(frame: Frame, cuts: Sequence[Cut], count: int) -> sparse.csr_array:
    """The node on the axis of a wall, a pier or a lintel moves as its cut does on average."""
    lines = {int(frame.ends[cut.member, cut.end]): cut.nodes for cut in cuts if len(cut.nodes)}
    rows = np.concatenate([np.arange(count), *(np.full(len(nodes), node) for node, nodes in lines.items())])
    columns = np.concatenate([np.arange(count), *lines.values()])
    values = np.concatenate([np.ones(count), *(np.full(len(nodes), 1 / len(nodes)) for nodes in lines.values())])
    return sparse.kron(sparse.csr_array((values, (rows, columns))), sparse.eye_array(6), format="csr")
