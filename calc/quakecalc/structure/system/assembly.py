"""Sparse assembly, and the member end forces and reactions that go with it.

Forces are linear in the state: every node's six displacements, and then a factor for each gravity case. So one matrix
gives a force under any mode and under any load, fixed-end forces included.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.structure.elements.beam import local_forces, transformations
from quakecalc.structure.elements.sparse_matrices import (
    dofs_of_nodes,
    from_triplets,
    scatter_blocks,
    with_int32_indices,
)
from quakecalc.structure.geometry.diaphragms import Holding
from quakecalc.structure.geometry.frame import Frame, local_axes
from quakecalc.structure.geometry.shells.cuts import Crossing, Cut
from quakecalc.structure.geometry.shells.footings import have_footings
from quakecalc.structure.geometry.shells.mesh import Mesh
from quakecalc.structure.geometry.shells.wall_mesh import WallMesh
from quakecalc.structure.loads.distribution import CASES, Applied
from quakecalc.structure.loads.fixed_ends import fixed_end_forces
from quakecalc.structure.system.assembling.idle_rotations import stand_ins
from quakecalc.structure.system.freedoms import Freedoms

_STRING = np.array([[1.0, -1.0], [-1.0, 1.0]])


@dataclass(frozen=True, eq=False)
class Parts:
    """Everything that is assembled."""

    frame: Frame
    mesh: Mesh
    cuts: Sequence[Cut]
    held: Holding
    dofs: Freedoms
    rigidity: Matrix  # per member
    walls: Sequence[tuple[Matrix, Indices]]  # see `wall_elements`
    slabs: sparse.csr_array
    applied: Applied | None
    tie_forces: sparse.csr_array | None = None  # see `tie_force_matrix`

    @property
    def displacements(self) -> int:
        return self.mesh.active.size

    @property
    def state(self) -> int:
        return self.displacements + (CASES if self.applied else 0)

    def columns(self, nodes: Indices) -> Indices:
        """Of the state, for elements with these nodes."""
        cases = np.arange(self.displacements, self.state)
        return np.hstack([dofs_of_nodes(nodes), np.broadcast_to(cases, (len(nodes), len(cases)))])


@dataclass(frozen=True, eq=False)
class Assembly:
    stiffness: sparse.csr_array  # over the independent degrees of freedom, springs included
    dropped: sparse.csr_array  # a stand-in stiffness for rotations that no member stiffens; it carries no force
    loads: Matrix  # [independent degree of freedom, case]
    # All over the state:
    piece_forces: sparse.csr_array  # 12 per piece, in its local axes
    end_forces: sparse.csr_array  # 12 per member, likewise
    node_forces: sparse.csr_array  # 12 per member, at its nodes and in global axes
    reactions: sparse.csr_array  # 6 per node of the frame
    in_floors: sparse.csr_array  # 6 per node of the mesh: what slabs and the beams within them take

    @property
    def whole(self) -> sparse.csr_array:
        return self.stiffness + self.dropped if self.dropped.nnz else self.stiffness


def assemble(parts: Parts, under: Vector | None = None) -> Assembly:
    """`under` is a state whose axial forces lessen the stiffness, each by N / L."""
    frame, mesh, dofs, size = parts.frame, parts.mesh, parts.dofs, parts.displacements
    shape, rigidity = (size, parts.state), _without_floor_strains(parts)
    local, outer, on_nodes = _pieces(parts, rigidity, under)
    places, columns = dofs_of_nodes(mesh.frame.ends), parts.columns(mesh.frame.ends)
    slabs = sparse.csr_array((parts.slabs.data, parts.slabs.indices, parts.slabs.indptr), shape=shape)
    bars = scatter_blocks(outer, places, columns, shape) + on_nodes
    walls, through_cuts = _walls(parts, under)
    fixed = np.isinf(mesh.frame.restraint).ravel()
    springs = sparse.diags_array(np.where(fixed, 0.0, mesh.frame.restraint.ravel()), shape=shape, format="csr")
    beside_walls = with_int32_indices(bars) + slabs
    at_nodes = beside_walls + with_int32_indices(walls + springs)
    forces = dofs.nodal.T.tocsr() @ at_nodes
    stiffness = (forces[:, :size] @ dofs.nodal).tocsr()

    by_piece = np.arange(places.size).reshape(-1, 12)
    piece_forces = scatter_blocks(local, by_piece, columns, (places.size, parts.state))
    if parts.tie_forces is not None:
        piece_forces = piece_forces + parts.tie_forces @ dofs.links.T @ at_nodes
    ends = _outer_ends(frame, mesh)
    turned = (
        sparse.block_diag(np.repeat(local_axes(frame), 4, axis=0), format="csr") @ through_cuts if parts.cuts else 0
    )
    flat = parts.held.diaphragm_of[mesh.frame.ends]
    flat = (flat[:, 0] == flat[:, 1]) & (flat[:, 0] >= 0)
    return Assembly(
        stiffness=stiffness,
        dropped=stand_ins(mesh.frame, rigidity, stiffness, dofs),
        loads=-forces[:, size:].toarray(),
        piece_forces=piece_forces,
        end_forces=ends @ piece_forces + turned,
        node_forces=ends @ scatter_blocks(outer, by_piece, columns, piece_forces.shape) + through_cuts,
        reactions=_reactions(parts, beside_walls, walls, springs, through_cuts),
        in_floors=slabs + scatter_blocks(outer[flat], places[flat], columns[flat], shape) if mesh.floors else slabs,
    )


def _without_floor_strains(parts: Parts) -> Matrix:
    """A piece inside a rigid plate cannot strain in its plane. Those terms cancel, so leave out their round-off."""
    pieces = parts.mesh.frame
    plate, rigidity = parts.held.plate_of[pieces.ends], parts.rigidity[parts.mesh.parent]
    inside = (plate[:, 0] == plate[:, 1]) & (plate[:, 0] >= 0)
    rigidity[inside, 0] = 0.0
    rigidity[inside & (pieces.roll == 0), 5] = 0.0
    return rigidity


def _pieces(parts: Parts, rigidity: Matrix, under: Vector | None) -> tuple[Matrix, Matrix, sparse.csr_array]:
    """Their end forces in local axes and at their nodes; and the loads that go straight onto nodes, reversed."""
    pieces = parts.mesh.frame
    held: Matrix = np.zeros((len(rigidity), 12, 0))
    on_nodes = sparse.csr_array((parts.displacements, parts.state))
    if parts.applied:
        held, direct = fixed_end_forces(parts.mesh, rigidity, parts.applied.lines)
        direct[:, 2] -= parts.applied.nodal
        on_nodes = sparse.hstack(
            [on_nodes[:, : parts.displacements], sparse.csr_array(-direct.reshape(-1, CASES))], "csr"
        )
    turn, local = transformations(pieces), local_forces(pieces, rigidity, held)
    local[..., :12] = local[..., :12] @ turn
    outer = turn.transpose(0, 2, 1) @ local
    if under is not None:
        axial = np.einsum("pc,pc->p", local[:, 0] - local[:, 6], under[parts.columns(pieces.ends)]) / 2
        axial[np.isin(pieces.kinds, ("arm", "link"))] = 0.0
        along = pieces.spans / pieces.lengths[:, None]
        across = (axial / pieces.lengths)[:, None, None] * (np.eye(3) - along[:, :, None] * along[:, None])
        moves = np.array([0, 1, 2, 6, 7, 8])
        outer[:, moves[:, None], moves] -= np.kron(_STRING, across)
    return local, outer, on_nodes


def _walls(parts: Parts, under: Vector | None) -> tuple[sparse.csr_array, sparse.csr_array]:
    """The forces that the walls' elements take at the nodes; and their resultants at each cut, 12 per member."""
    frame, xyz = parts.frame, parts.mesh.frame.xyz
    at_nodes, at_cuts, crossing = [], [], dict[int, list[tuple[Cut, Crossing]]]()
    for cut in parts.cuts:
        for crossed in cut.crossings:
            crossing.setdefault(crossed.wall, []).append((cut, crossed))
    known: dict[tuple[object, ...], tuple[Matrix, sparse.coo_array]] = {}  # storeys repeat
    for w, (wall, (matrices, kind)) in enumerate(zip(parts.mesh.walls, parts.walls, strict=True)):
        quads, columns = wall.quads, parts.columns(wall.quads)
        key = (id(matrices), kind.tobytes(), wall.cells.tobytes(), wall.panel.entry, w if under is not None else 0)
        if key not in known:
            blocks = _wall_blocks(parts, wall, matrices, kind, None if under is None else under[columns])
            own = dofs_of_nodes(np.arange(wall.nodes.size).reshape(wall.nodes.shape)[wall.corners])
            size = 6 * wall.nodes.size
            cases = np.broadcast_to(size + np.arange(blocks.shape[2] - 24), (len(own), blocks.shape[2] - 24))
            known[key] = blocks, scatter_blocks(blocks, own, np.hstack([own, cases]), (size, size + CASES)).tocoo()
        (blocks, summed), places = known[key], parts.columns(wall.nodes.reshape(1, -1))[0].astype(np.int32)
        at_nodes.append((summed.data, places[summed.row], places[summed.col]))
        for cut, crossed in crossing.get(w, ()):
            weights = carried_to(xyz[quads[crossed.cells]] - frame.xyz[frame.ends[cut.member, cut.end]])
            weights = (weights * crossed.forces[:, :, None]).transpose(0, 2, 1, 3).reshape(-1, 6, 24)
            forces = weights @ blocks[crossed.cells]
            cell, row, column = np.nonzero(forces)
            at_cuts.append(
                (forces[cell, row, column], 12 * cut.member + 6 * cut.end + row, columns[crossed.cells[cell], column])
            )
    return from_triplets(at_nodes, (parts.displacements, parts.state)), from_triplets(
        at_cuts, (12 * len(frame.members), parts.state)
    )


def _wall_blocks(parts: Parts, wall: WallMesh, matrices: Matrix, kind: Indices, under: Matrix | None) -> Matrix:
    """[element, 24, its part of the state]. Each upright edge of an element is a string under its share of N."""
    blocks, (width, height) = (
        np.pad(matrices, ((0, 0), (0, 0), (0, parts.state - parts.displacements)))[kind],
        wall.sizes.T,
    )
    if parts.applied:
        blocks[:, 2::6, 24] = (parts.applied.wall_weight[wall.panel.entry] * width * height / 4)[:, None]
    if under is not None:
        vertical = np.einsum("qnc,qc->qn", blocks[:, 2::6], under)
        for foot, head in ((0, 3), (1, 2)):
            string = ((vertical[:, foot] - vertical[:, head]) / (2 * height))[:, None, None] * _STRING
            for pair in 6 * np.array([foot, head]) + np.array([[0], [1]]):
                blocks[:, pair[:, None], pair] -= string
    return blocks


def carried_to(arms: Matrix) -> Matrix:
    """[..., 6, 6]: from a force and a moment at the end of each arm to their resultant at its start."""
    weights = np.tile(np.eye(6), (*arms.shape[:-1], 1, 1))
    weights[..., [5, 3, 4], [1, 2, 0]], weights[..., [4, 5, 3], [2, 0, 1]] = arms, -arms
    return weights


def _outer_ends(frame: Frame, mesh: Mesh) -> sparse.csr_array:
    """Picks each member's end forces: the start of its first piece and the end of its last."""
    members, first, count = np.unique(mesh.parent, return_index=True, return_counts=True)
    rows = 12 * members[:, None] + np.arange(12)
    columns = 12 * np.repeat(np.column_stack([first, first + count - 1]), 6, axis=1) + np.arange(12)
    shape = (12 * len(frame.members), 12 * len(mesh.parent))
    return sparse.csr_array((np.ones(rows.size), (rows.ravel(), columns.ravel())), shape=shape)


def _reactions(
    parts: Parts, others: sparse.csr_array, walls: sparse.csr_array, springs: sparse.csr_array, cuts: sparse.csr_array
) -> sparse.csr_array:
    """A wall on the ground has one reaction, on its axis; a column on its foot keeps its own."""
    frame, mesh, named = parts.frame, parts.mesh, slice(6 * len(parts.frame.nodes))
    footed = np.zeros(len(mesh.active), bool)
    for wall in (wall for wall in mesh.walls if wall.panel.base):
        footed[wall.nodes[wall.nodes[:, 0] >= 0, 0]] = True
    fixed = sparse.diags_array(np.isinf(mesh.frame.restraint).ravel().astype(float), format="csr")[named]
    gathered = fixed @ parts.dofs.links.T
    if have_footings(mesh.walls):  # every support is a node of the frame, which the wall's foot follows
        return (gathered @ (others + walls) - springs[named]).tocsr()
    reactions = gathered @ others + sparse.diags_array(np.repeat(~footed, 6)[named].astype(float)) @ gathered @ walls
    standing = np.flatnonzero(
        (np.array(frame.kinds, str) == "shell") & frame.restraint[frame.ends[:, 0], 2].astype(bool)
    )
    entries = (6 * frame.ends[standing, :1] + np.arange(6)).ravel(), (12 * standing[:, None] + np.arange(6)).ravel()
    feet = sparse.csr_array((np.ones(6 * len(standing)), entries), shape=(named.stop, cuts.shape[0]))
    return (reactions + feet @ cuts - springs[named] + _moments_on_pinned_feet(parts, others)).tocsr()


def _moments_on_pinned_feet(parts: Parts, others: sparse.csr_array) -> sparse.csr_array:
    """Return what to add to the walls' reactions for the members that meet a pinned foot, such as ground beams.

    The cut at the foot includes the moments that those members put into the wall, but no support takes them.
    """
    frame, mesh = parts.frame, parts.mesh
    support_of = np.full(len(mesh.active), -1)
    for wall in mesh.walls:
        if wall.panel.base == "pinned" and wall.panel.name in wall.panel.members:
            foot = wall.nodes[wall.nodes[:, 0] >= 0, 0]
            support_of[foot] = frame.ends[frame.members.index(wall.panel.name), 0]
    node, axis = np.nonzero((support_of >= 0)[:, None] & (mesh.frame.restraint[:, 3:] == 0))
    places = (6 * support_of[node] + 3 + axis, 6 * node + 3 + axis)
    to_supports = sparse.csr_array((np.ones(len(node)), places), shape=(6 * len(frame.nodes), parts.displacements))
    return to_supports @ parts.dofs.links.T @ others
