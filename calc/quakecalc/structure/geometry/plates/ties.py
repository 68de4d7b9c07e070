"""Ties between meshes that share no nodes. A tied node moves as a weighted mean of other nodes, its hosts.

Any distance between the node and the mean of its hosts is a rigid arm. So a tie follows every rigid motion exactly, and
passes on a force with its moment. Lengths are in m.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from quakecalc.arrays import Indices, Matrix, Vector

ALL_DOFS = (0, 1, 2, 3, 4, 5)  # ux, uy, uz, rx, ry, rz
_CORNERS = np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]])  # ξ and η of a quadrilateral's nodes
_NEWTON_STEPS = 6  # a parallelogram needs one, and each step squares the error of any other shape
_CANDIDATES = 16  # elements with the nearest centres, among which the one that holds a point is sought
_NO_WEIGHT = 1e-9  # a smaller weight is round-off


@dataclass(frozen=True, eq=False)
class Tie:
    """Some DOFs of one node, and the nodes that they follow."""

    node: int
    hosts: Indices  # nodes
    weights: Vector  # [host]; they add up to 1
    dofs: Sequence[int] = ALL_DOFS


@dataclass(frozen=True, eq=False)
class MeshTies:
    """The ties of a whole mesh. Each matrix is as from `tie_matrix`."""

    to_foundations: sparse.csr_array  # a support's fixed DOFs move with the raft or the footing under it
    of_stairs: sparse.csr_array  # a stair's edges move with what they rest on


def rigid_tie(node: int, host: int, dofs: Sequence[int] = ALL_DOFS) -> Tie:
    """Return the tie of a node that follows one other node as if on a rigid arm."""
    return Tie(node=node, hosts=np.array([host]), weights=np.ones(1), dofs=dofs)


class HostSurface:
    """Shell elements to which nodes are tied."""

    def __init__(self, quads: Indices, xyz: Matrix) -> None:
        """`quads` [element, 4] are nodes, and `xyz` [node, 3] has their places."""
        self._quads = quads
        self._corners = xyz[quads]
        self._centres = KDTree(self._corners.mean(axis=1))

    def tie(self, node: int, point: Vector, dofs: Sequence[int] = ALL_DOFS) -> Tie:
        """Return the tie of a node to the place on the surface that is nearest to `point`."""
        _, found = self._centres.query(point, min(_CANDIDATES, len(self._quads)))
        candidates = np.sort(np.atleast_1d(found))
        quads = self._quads[candidates]
        corners = self._corners[candidates] - point
        is_at_point = np.abs(corners).max(axis=2) < _NO_WEIGHT
        if is_at_point.any():
            return rigid_tie(node, int(quads[is_at_point][0]), dofs)
        weights = _nearest_place(corners)
        gaps = np.linalg.norm(np.einsum("qn,qnx->qx", weights, corners), axis=1)
        nearest = gaps.round(9).argmin()
        counts = weights[nearest] > _NO_WEIGHT
        kept = weights[nearest, counts]
        return Tie(node=node, hosts=quads[nearest, counts], weights=kept / kept.sum(), dofs=dofs)


def _nearest_place(corners: Matrix) -> Matrix:
    """Return the shape functions [element, 4] at the place nearest the origin, from `corners` [element, 4, xyz]."""
    natural = np.zeros((len(corners), 2))  # ξ and η
    for _ in range(_NEWTON_STEPS):
        linear = 1 + natural[:, :, None] * _CORNERS.T  # [element, ξ or η, node]
        place = np.einsum("qn,qnx->qx", linear.prod(axis=1) / 4, corners)
        tangents = (_CORNERS.T * linear[:, ::-1] / 4) @ corners  # [element, ξ or η, xyz]
        step = np.einsum("qxa,qx->qa", np.linalg.pinv(tangents), place)
        natural = (natural - step).clip(-1, 1)
    return (1 + natural[:, :, None] * _CORNERS.T).prod(axis=1) / 4


def tie_matrix(ties: Sequence[Tie], xyz: Matrix) -> sparse.csr_array:
    """Return [6 per node, 6 per node], which gives all displacements from those that are not tied.

    A host may be tied itself, provided that no chain of ties comes back to its start.
    """
    size = 6 * len(xyz)
    if not ties:
        return sparse.eye_array(size, format="csr")
    values, rows, columns = (np.concatenate(parts) for parts in zip(*(_terms(tie, xyz) for tie in ties), strict=True))
    direct = sparse.csr_array((values, (rows, columns)), shape=(size, size))
    is_tied = np.zeros(size)
    is_tied[rows] = 1.0
    one_step = sparse.csr_array(direct + sparse.diags_array(1 - is_tied))
    one_step.eliminate_zeros()
    resolved = one_step
    for _ in ties:  # no chain is longer than this
        if not is_tied[resolved.indices].any():
            return resolved
        resolved = resolved @ one_step
    raise ValueError("The ties between the meshes form a loop.")


def _terms(tie: Tie, xyz: Matrix) -> tuple[Vector, Indices, Indices]:
    """Return the values, rows and columns that one tie adds to the matrix."""
    arm = tie.weights @ (xyz[tie.node] - xyz[tie.hosts])
    arm[np.abs(arm) < _NO_WEIGHT] = 0.0
    rigid_motion = np.eye(6)
    rigid_motion[:3, 3:] = np.cross(np.eye(3), arm).T  # a rotation crossed with the arm
    dofs = np.array(tie.dofs, int)
    blocks = tie.weights[:, None, None] * rigid_motion[dofs]  # [host, tied DOF, the host's DOF]
    host, row, column = np.nonzero(blocks)
    return blocks[host, row, column], 6 * tie.node + dofs[row], 6 * tie.hosts[host] + column
