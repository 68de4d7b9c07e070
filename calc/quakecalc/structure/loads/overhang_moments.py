"""Apply to the frame the moment, in kNm, of a slab's overhang that has no back-span.

A beam that can twist takes it as torsion. A wall's top takes it as bending. A beam that cannot twist, because its J
is 0 or its ends are released, passes it to the nearest joints that resist rotation.
"""

import numpy as np
from scipy.spatial import KDTree

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.errors import Fault, InputError
from quakecalc.structure.geometry.frame import NEAR, FrameGeometry, local_axes
from quakecalc.structure.geometry.shells.mesh import Mesh
from quakecalc.structure.loads.member_loads import OverhangMoments

_TORSION = np.array([3, 9])  # the places of T at the start and at the end, among a piece's twelve end forces
_ONLY_THIS_LEVEL = np.array([1.0, 1.0, 1e4])  # stretches z, so that any node on a floor is nearer than one off it


def add_overhang_moments(
    mesh: Mesh, rigidity: Matrix, moments: OverhangMoments, fixed_end: Matrix, nodal: Matrix
) -> None:
    """Add the moments to the fixed-end forces and the nodal loads.

    Args:
        mesh: The members' pieces, and the walls.
        rigidity: [piece, 6], as EA, GAvy, GAvz, GJ, EIy, EIz.
        moments: In kNm.
        fixed_end: [piece, 12, case] in local axes, changed in place.
        nodal: [node, 6, case] in global axes, changed in place.
    """
    if not len(moments.member):
        return
    pieces = mesh.frame
    resists = _resists_rotation(mesh, rigidity)
    on_member = moments.member >= 0
    piece = _pieces_at(mesh, moments.member[on_member], moments.at[on_member])
    along = ((moments.at[on_member] - mesh.piece_offset[piece]) / pieces.lengths[piece]).clip(0, 1)
    end_shares = np.column_stack([1 - along, along])

    released = pieces.released[piece][:, _TORSION]
    twists = (rigidity[piece, 3] > 0) & ~released.all(axis=1) & (released | resists[pieces.ends[piece]]).all(axis=1)
    axis = local_axes(pieces)[piece, 0] * twists[:, None]
    torque = np.einsum("ra,rac->rc", axis, moments.moment[on_member])
    np.add.at(fixed_end, (piece[:, None], _TORSION), -end_shares[:, :, None] * torque[:, None])

    rest = moments.moment[on_member] - axis[:, :, None] * torque[:, None]
    at_ends = (end_shares[:, :, None, None] * rest[:, None]).reshape(-1, *rest.shape[1:])
    nodes = np.concatenate([pieces.ends[piece].ravel(), moments.node[~on_member]])
    sizes = np.concatenate([at_ends, moments.moment[~on_member]])
    slabs = np.concatenate([np.repeat(moments.slab[on_member], 2), moments.slab[~on_member]])

    target = _nearest_on_level(pieces, nodes, resists)
    _require_balance(sizes[target < 0], slabs[target < 0])
    np.add.at(nodal[:, 3:], target[target >= 0], sizes[target >= 0])


def _pieces_at(mesh: Mesh, members: Indices, at: Vector) -> Indices:
    """Return the piece of each member that is at a distance from its start."""
    longest = 2 * (mesh.piece_offset + mesh.frame.lengths).max()
    return np.searchsorted(mesh.member_of_piece * longest + mesh.piece_offset, members * longest + at, side="right") - 1


def _resists_rotation(mesh: Mesh, rigidity: Matrix) -> Mask:
    """Return which nodes can take a moment about any horizontal axis.

    Those are the nodes of shell walls, the heads of columns without hinges, the supports against rotation, and then
    the nodes that members join to such nodes in both bending and torsion.
    """
    pieces = mesh.frame
    axes = local_axes(pieces)[:, :, :2]  # [piece, local axis, xy]
    # [piece, end, local axis]: whether a moment about that axis passes from the node into the piece.
    passes = ~pieces.released.reshape(-1, 2, 6)[:, :, 3:] & (rigidity[:, None, 3:] > 0)
    passes[:, :, 0] = passes[:, :, 0].all(axis=1, keepdims=True)
    restraint = np.einsum("pea,pai,paj->peij", passes.astype(float), axes, axes)  # [piece, end, xy, xy]

    resists = (pieces.restraint[:, 3] > 0) & (pieces.restraint[:, 4] > 0)
    for wall in mesh.walls:
        resists[wall.quads] = True
    z = pieces.xyz[pieces.ends, 2]
    is_head = pieces.is_column_or_wall[:, None] & (z > z[:, ::-1])
    while True:
        counts = is_head | resists[pieces.ends[:, ::-1]]
        at_nodes = np.zeros((len(resists), 2, 2))
        np.add.at(at_nodes, pieces.ends[counts], restraint[counts])
        # The determinant is the squared sine of the angle between two axes: they must differ by a few degrees.
        found = ~resists & (np.linalg.det(at_nodes) > 0.01)
        if not found.any():
            return resists
        resists |= found


def _nearest_on_level(pieces: FrameGeometry, nodes: Indices, allowed: Mask) -> Indices:
    """Return the nearest allowed node at the height of each node, or -1 where there is none."""
    candidates = np.flatnonzero(allowed)
    if not len(candidates):
        return np.full(len(nodes), -1)
    places = pieces.xyz * _ONLY_THIS_LEVEL
    nearest = candidates[KDTree(places[candidates]).query(places[nodes])[1]]
    return np.where(np.abs(pieces.xyz[nearest, 2] - pieces.xyz[nodes, 2]) < NEAR, nearest, -1)


def _require_balance(moments: Matrix, slabs: Indices) -> None:
    """Refuse moments, [row, axis, case], that nothing resists, unless they cancel each other."""
    if len(moments) and np.abs(moments.sum(axis=0)).max() > 1e-6 * max(np.abs(moments).sum(), 1.0):
        cause = (
            "the slab overhangs its supports and would tip: it has no back-span, and every joint under it is hinged."
        )
        hint = "Add a support under the overhang or a slab behind it, or remove an end release."
        raise InputError(Fault(cause, hint, ("structure", "slabs", int(slabs[0]))))
