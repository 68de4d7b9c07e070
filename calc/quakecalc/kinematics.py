"""Find the members of a frame that their hinges leave free to move, and the fewest hinges that hold them if locked.

Only geometry is used: a mechanism is a motion that deforms no member. One locked hinge for each such motion is
statically determinate. It changes no force under loads that do not drive the motion, so it adds no stiffness.

A member has six deformations: its elongation in m, and then in rad its twist and the rotations of its ends against its
chord. Members without hinges join their nodes into rigid *bodies*. A node's rotation is *idle* if no member depends on
it, as at a joint of a truss; that is no mechanism. Lengths are in m.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from quakecalc.arrays import Indices, Mask, Matrix

ELONGATION, TWIST, MY_START, MY_END, MZ_START, MZ_END = range(6)

# A motion of 1 m or 1 rad that deforms the members by less than this is free. Drawn points miss by up to 4 mm.
_FREE = 0.005
_ROUND_OFF = 1e-7  # likewise. A nearly idle rotation keeps its lock, or a large turn of it would free the other locks.
_LEAST_TRAVEL = 0.025  # m per unit of motion; where no node moves further, the members only spin
_LEAST_GRIP = 0.1  # a hinge that turns by less than this fraction of the most turning one would hold poorly
_PREFERENCE = 20.0  # for a bending hinge at a firm node, so that loads reach it by bending and not by torsion
_MOST_BODIES = 500  # in one group, whose motions are found with dense matrices; a larger group is not searched


@dataclass(frozen=True, eq=False)
class HingedFrame:
    """A frame as far as its mechanisms depend on it."""

    xyz: Matrix  # [node, xyz]
    is_held: Mask  # [node, 6]: the translation or rotation is held by a support, a wall or a floor
    ends: Indices  # [member, 2]: nodes
    hinge_xyz: Matrix  # [member, 2, xyz]: the ends of the flexible length
    axes: Matrix  # [member, local x y z, xyz]
    is_released: Mask  # [member, 2, 3]: T, My and Mz at the start and at the end
    has_stiffness: Mask  # [member, 6]: against each deformation, if it were not released


class Hinge(NamedTuple):
    """One release of one member."""

    member: int
    end: int  # 0 or 1
    moment: int  # 0 for T, 1 for My, 2 for Mz


class LooseGroup(NamedTuple):
    """Members that can move together, and what holds them."""

    locks: list[Hinge]
    node: int  # that moves furthest
    only_spins: bool


def find_loose_groups(frame: HingedFrame) -> list[LooseGroup]:
    """Return every group of members that is free to move and that locked hinges can hold."""
    if not frame.is_released.any():
        return []
    deformations = _deformation_rows(frame)
    releases = _release_counts(frame)
    resists = frame.has_stiffness & (releases == 0)
    is_lockable = frame.has_stiffness & (releases == 1)

    held_rows = sparse.eye_array(frame.is_held.size, format="csr")[np.flatnonzero(frame.is_held)]
    constraints = sparse.vstack([deformations[np.flatnonzero(resists)], held_rows], format="csr")
    idle_rows = _idle_rotation_rows(constraints)
    has_idle_rotation = np.isin(np.arange(len(frame.xyz)), idle_rows.indices // 6)

    body_of = _groups(len(frame.xyz), frame.ends[resists.all(axis=1)])
    to_nodes = _body_motion(frame.xyz, body_of)
    on_bodies = _without_round_off(constraints @ to_nodes)
    is_loose = ~_fixed_bodies(sparse.vstack([on_bodies, idle_rows @ to_nodes], format="csr"))
    may_move = is_loose | np.isin(np.arange(len(is_loose)), body_of[has_idle_rotation])

    candidates = np.flatnonzero(is_lockable)  # rows of `deformations`
    hinges = [_hinge_of_row(frame, row) for row in candidates.tolist()]
    preference = np.array([_preference(frame, hinge, has_idle_rotation) for hinge in hinges])
    hinge_turns = (deformations[candidates] @ to_nodes).tocsc()
    body_ends = body_of[frame.ends]
    group_of = _groups(len(is_loose), body_ends[may_move[body_ends].all(axis=1)])

    loose_groups = []
    for group in np.unique(group_of[is_loose]):
        bodies = np.flatnonzero(group_of == group)
        if len(bodies) > _MOST_BODIES:
            continue
        columns = (6 * bodies[:, None] + np.arange(6)).ravel()
        motions = _free_motions(on_bodies[:, columns], _FREE)
        chosen = _hinges_to_lock(hinge_turns[:, columns] @ motions, preference)
        needed = _without_idle_locks(chosen, deformations[candidates], constraints)
        if needed:
            loose_groups.append(_describe(to_nodes[:, columns] @ motions, [hinges[index] for index in needed]))
    return loose_groups


def _release_counts(frame: HingedFrame) -> Indices:
    """Return how many releases free each deformation, [member, 6]. Only the twist can have two."""
    counts = np.zeros((len(frame.ends), 6), int)
    counts[:, TWIST] = frame.is_released[:, :, 0].sum(axis=1)
    counts[:, [MY_START, MY_END]] = frame.is_released[:, :, 1]
    counts[:, [MZ_START, MZ_END]] = frame.is_released[:, :, 2]
    return counts


def _hinge_of_row(frame: HingedFrame, row: int) -> Hinge:
    member, deformation = divmod(row, 6)
    if deformation == TWIST:
        return Hinge(member=member, end=int(frame.is_released[member, 1, 0]), moment=0)
    moment, end = divmod(deformation, 2)
    return Hinge(member=member, end=end, moment=moment)


def _preference(frame: HingedFrame, hinge: Hinge, has_idle_rotation: Mask) -> float:
    if hinge.moment > 0 and not has_idle_rotation[frame.ends[hinge.member, hinge.end]]:
        return _PREFERENCE
    return 1.0


def _rigid_arms(arms: Matrix) -> Matrix:
    """Return [..., 6, 6], which gives the motion at the tip of each arm [..., xyz] from the motion at its root."""
    matrices = np.tile(np.eye(6), (*arms.shape[:-1], 1, 1))
    matrices[..., :3, 3:] = np.cross(arms[..., None, :], np.eye(3))
    return matrices


def _deformation_rows(frame: HingedFrame) -> sparse.csr_array:
    """Return [6 per member, 6 per node]: the members' deformations from the nodes' motions."""
    x, y, z = frame.axes.transpose(1, 0, 2)
    lengths = np.linalg.norm(frame.hinge_xyz[:, 1] - frame.hinge_xyz[:, 0], axis=1, keepdims=True)
    terms = np.zeros((len(frame.ends), 2, 6, 6))  # [member, end, deformation, DOF of that end]
    for end, sign in enumerate((-1.0, 1.0)):
        terms[:, end, ELONGATION, :3] = sign * x
        terms[:, end, TWIST, 3:] = sign * x
        terms[:, end, [MY_START, MY_END], :3] = (sign * z / lengths)[:, None]
        terms[:, end, [MZ_START, MZ_END], :3] = (-sign * y / lengths)[:, None]
        terms[:, end, MY_START + end, 3:] = y
        terms[:, end, MZ_START + end, 3:] = z
    terms = terms @ _rigid_arms(frame.hinge_xyz - frame.xyz[frame.ends])

    rows = np.arange(6 * len(frame.ends)).reshape(-1, 1, 6, 1)
    columns = 6 * frame.ends[:, :, None, None] + np.arange(6)
    return _from_blocks(terms, rows, columns, (rows.size, 6 * len(frame.xyz)))


def _body_motion(xyz: Matrix, body_of: Indices) -> sparse.csr_array:
    """Return [6 per node, 6 per body]: the nodes' motions from those of the bodies' centres."""
    sums = np.column_stack([np.bincount(body_of, coordinate) for coordinate in xyz.T])
    centres = sums / np.bincount(body_of)[:, None]
    rows = np.arange(6 * len(xyz)).reshape(-1, 6, 1)
    columns = 6 * body_of[:, None, None] + np.arange(6)
    return _from_blocks(_rigid_arms(xyz - centres[body_of]), rows, columns, (rows.size, 6 * len(centres)))


def _from_blocks(terms: Matrix, rows: Indices, columns: Indices, shape: tuple[int, int]) -> sparse.csr_array:
    positions = (np.broadcast_to(rows, terms.shape).ravel(), np.broadcast_to(columns, terms.shape).ravel())
    return _without_round_off(sparse.csr_array((terms.ravel(), positions), shape=shape))


def _without_round_off(matrix: sparse.csr_array) -> sparse.csr_array:
    matrix.data[np.abs(matrix.data) < 1e-9] = 0.0
    matrix.eliminate_zeros()
    return matrix


def _groups(count: int, pairs: Indices) -> Indices:
    """Return for each of `count` items the number of the group that the `pairs` [pair, 2] link it into."""
    links = sparse.coo_array((np.ones(len(pairs)), (pairs[:, 0], pairs[:, 1])), shape=(count, count))
    return np.asarray(connected_components(links, directed=False)[1])


def _diagonal_blocks(rows: sparse.csr_array) -> Matrix:
    """Return the 6 × 6 blocks on the diagonal of rowsᵀ rows. Each says how firmly the rows hold one node or body."""
    product = (rows.T @ rows).tocoo()
    own = product.row // 6 == product.col // 6
    blocks = np.zeros((rows.shape[1] // 6, 6, 6))
    blocks[product.row[own] // 6, product.row[own] % 6, product.col[own] % 6] = product.data[own]
    return blocks


def _idle_rotation_rows(constraints: sparse.csr_array) -> sparse.csr_array:
    """Return one row [6 per node] for each idle rotation, which would hold it."""
    firmness, directions = np.linalg.eigh(_diagonal_blocks(constraints)[:, 3:, 3:])
    node, which = np.nonzero(firmness < _FREE**2)
    columns = 6 * node[:, None] + np.arange(3, 6)
    shape = (len(node), constraints.shape[1])
    return _from_blocks(directions[node, :, which], np.arange(len(node))[:, None], columns, shape)


def _fixed_bodies(constraints: sparse.csr_array) -> Mask:
    """Return which bodies are plainly fixed: by what is held, and then by members to bodies that are fixed already.

    This leaves few bodies for the dense search. `constraints` is [constraint, 6 per body].
    """
    terms = constraints.tocoo()
    body_count = constraints.shape[1] // 6
    positions = (terms.row, terms.col // 6)
    touches = sparse.csr_array((np.ones(terms.nnz), positions), shape=(terms.shape[0], body_count)).sign()
    is_fixed = np.zeros(body_count, bool)
    while True:
        on_one_free_body = np.flatnonzero(touches @ ~is_fixed == 1)
        free = np.flatnonzero(~is_fixed)
        blocks = _diagonal_blocks(constraints[on_one_free_body])[free]
        newly_fixed = free[np.linalg.eigvalsh(blocks)[:, 0] > _FREE**2]
        if not len(newly_fixed):
            return is_fixed
        is_fixed[newly_fixed] = True


def _free_motions(constraints: sparse.csr_array, tolerance: float) -> Matrix:
    """Return the unit motions [DOF, motion] that break the constraints [constraint, DOF] by under `tolerance`."""
    firmness, motions = np.linalg.eigh((constraints.T @ constraints).toarray())
    return motions[:, firmness < tolerance**2]


def _hinges_to_lock(turns: Matrix, preference: Matrix) -> list[int]:
    """Choose one hinge for each motion. `turns` is [hinge, motion]: how far each hinge turns, in rad."""
    turning = np.flatnonzero(np.linalg.norm(turns, axis=1) > _FREE)
    remaining = turns[turning]
    chosen = []
    while (sizes := np.linalg.norm(remaining, axis=1)).max(initial=0.0) > _FREE:
        grips = sizes >= _LEAST_GRIP * sizes.max()
        # Rounded, so that round-off does not choose among equal hinges.
        best = int((grips * sizes * preference[turning]).round(6).argmax())
        chosen.append(int(turning[best]))
        held_motion = remaining[best] / sizes[best]
        remaining = remaining - np.outer(remaining @ held_motion, held_motion)
    return chosen


def _without_idle_locks(chosen: list[int], hinge_rows: sparse.csr_array, constraints: sparse.csr_array) -> list[int]:
    """Return the chosen hinges without those that hold nothing but an idle rotation of their node."""
    needed = list(chosen)
    for hinge in reversed(chosen):
        others = [other for other in needed if other != hinge]
        for node in np.unique(hinge_rows[[hinge]].indices // 6).tolist():
            rotations = slice(6 * node + 3, 6 * node + 6)
            without_it = sparse.vstack([constraints[:, rotations], hinge_rows[others][:, rotations]], format="csr")
            idle_rotations = _free_motions(without_it, _ROUND_OFF)
            if np.linalg.norm(hinge_rows[[hinge]][:, rotations] @ idle_rotations) > _FREE:
                needed = others
                break
    return needed


def _describe(motions: Matrix, locks: list[Hinge]) -> LooseGroup:
    """Return the group whose nodes have these motions, [6 per node, motion]."""
    by_node = (motions**2).sum(axis=1).reshape(-1, 2, 3).sum(axis=2)  # [node, translation or rotation]
    travel = np.sqrt(by_node[:, 0]).round(6)
    return LooseGroup(locks=sorted(locks), node=int(travel.argmax()), only_spins=bool(travel.max() < _LEAST_TRAVEL))
