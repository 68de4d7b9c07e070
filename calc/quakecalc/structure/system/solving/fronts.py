"""The plan of a sparse factorisation: in which order the DOFs are eliminated, and in which groups.

Eliminating a DOF couples all the DOFs that it was coupled to. The first of those to be eliminated is its *parent*, so
the DOFs form a tree. A *front* is a piece of that tree whose DOFs are eliminated together, in one dense matrix.
Only the places of the matrix's terms are used here, so the memory is known before any of it is taken.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.sparse.linalg import spilu

from quakecalc.arrays import Indices

# Chosen by timing buildings of 10 000 to 40 000 elements. Larger fronts hold more zeros; smaller ones are more steps.
SMALLEST_BRANCH = 24  # DOFs: a branch of the tree with no more is one front
FEW_ZEROS = 1500  # numbers: a front joins its parent's if that adds no more zeros than this,
ZERO_SHARE = 0.05  # or than this share of the two
LONGEST_STRETCH = 256  # DOFs: a long string of members or a narrow mesh has no forks, and must not be one front
# A DOF with more couplings, such as a rigid floor's, would make the search for an order slow. So it simply goes last,
# unless there are more such DOFs than this too.
MOST_COUPLINGS = 400
WORKING_COPIES = (
    4  # of a front's matrix: itself, its children's, the positions of their terms, and its own condensed one
)


@dataclass(frozen=True, eq=False)
class Front:
    """DOFs that are eliminated together. DOFs are numbered here by their place in the order of elimination."""

    own: slice
    dofs: Indices  # its own, and then in order the later ones that they are coupled to
    children: list[int]  # the earlier fronts that pass their condensed matrices on to this one

    @property
    def own_count(self) -> int:
        """The number of DOFs that it eliminates."""
        return int(self.own.stop - self.own.start)


@dataclass(frozen=True, eq=False)
class EliminationPlan:
    """The order of the DOFs, and the fronts, each after its children."""

    order: Indices
    fronts: list[Front]

    @property
    def peak_numbers(self) -> int:
        """The most numbers that are held at once: the factors, and the widest front with its working copies."""
        factors = sum(front.own_count * len(front.dofs) for front in self.fronts)
        widest = max(len(front.dofs) for front in self.fronts)
        return factors + WORKING_COPIES * widest**2


@dataclass(eq=False)
class _Group:
    """A front while it is being formed."""

    own: list[Indices]
    own_count: int
    later: Indices
    children: list["_Group"]


def plan_elimination(matrix: sparse.csr_array) -> EliminationPlan:
    """Return the plan for a symmetric matrix."""
    pattern = sparse.csr_array((np.ones(matrix.nnz, bool), matrix.indices, matrix.indptr), shape=matrix.shape)
    pattern = pattern + pattern.T  # round-off may have left a term on one side only
    first_order = _minimum_degree_order(pattern)
    upper = sparse.triu(pattern[first_order][:, first_order], k=1, format="csr")
    groups = _children_first(_merged_groups(upper, _parents(upper)))

    order = np.concatenate([dofs for group in groups for dofs in group.own])
    place_of = np.argsort(order)
    number_of = {group: number for number, group in enumerate(groups)}
    fronts = []
    start = 0
    for group in groups:
        stop = start + group.own_count
        dofs = np.concatenate([np.arange(start, stop), np.sort(place_of[group.later])])
        fronts.append(Front(own=slice(start, stop), dofs=dofs, children=[number_of[child] for child in group.children]))
        start = stop
    return EliminationPlan(order=first_order[order], fronts=fronts)


def _minimum_degree_order(pattern: sparse.csr_array) -> Indices:
    """Return the DOFs in an order that keeps the factors sparse: SuperLU's multiple minimum degree.

    SciPy gives that order only with a factorisation. An incomplete one that drops every term costs next to nothing.
    """
    is_crowded = np.diff(pattern.indptr) > MOST_COUPLINGS
    if is_crowded.sum() > MOST_COUPLINGS:
        is_crowded[:] = False
    others = np.flatnonzero(~is_crowded)
    one_side = sparse.triu(pattern[others][:, others], k=1, format="csc")
    dominant = one_side + float(len(others)) * sparse.eye_array(len(others), format="csc")
    incomplete = spilu(
        dominant,
        drop_tol=1.0,
        fill_factor=1,
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0,
        panel_size=1,
        relax=1,
        options={"SymmetricMode": True},
    )
    return np.concatenate([others[np.argsort(incomplete.perm_c)], np.flatnonzero(is_crowded)])


def _parents(upper: sparse.csr_array) -> list[int]:
    """Return each DOF's parent, or -1, by Liu's algorithm.

    A spanning tree that prefers couplings to early DOFs gives the same parents as the whole matrix, in far fewer steps.
    """
    weighted = sparse.csr_array((upper.indices.astype(float), upper.indices, upper.indptr), shape=upper.shape)
    tree = minimum_spanning_tree(weighted).tocoo()
    earlier = np.minimum(tree.row, tree.col)
    later = np.maximum(tree.row, tree.col)
    in_turn = np.argsort(later, kind="stable")
    parents = [-1] * upper.shape[0]
    ancestor = [-1] * upper.shape[0]  # a short cut towards the top of the tree so far
    for dof, new_top in zip(earlier[in_turn].tolist(), later[in_turn].tolist(), strict=True):
        while ancestor[dof] not in (-1, new_top):
            above = ancestor[dof]
            ancestor[dof] = new_top
            dof = above
        ancestor[dof] = new_top
        parents[dof] = new_top
    return parents


def _last_of_group(parents: list[int]) -> Indices:
    """Return for each DOF the last one of its group: a small branch, or a stretch of the tree without a fork."""
    branch_size = [1] * len(parents)
    child_count = [0] * len(parents)
    for dof, parent in enumerate(parents):
        if parent >= 0:
            branch_size[parent] += branch_size[dof]
            child_count[parent] += 1
    last = list(range(len(parents)))
    for dof in reversed(range(len(parents))):
        parent = parents[dof]
        if parent < 0:
            continue
        goes_on = child_count[parent] == 1 and branch_size[dof] % LONGEST_STRETCH > 0
        if goes_on or branch_size[parent] <= SMALLEST_BRANCH:
            last[dof] = last[parent]
    return np.array(last)


def _merged_groups(upper: sparse.csr_array, parents: list[int]) -> list[_Group]:
    """Form the groups from the leaves up, and return those at the tops of the trees."""
    last_dofs, group_of = np.unique(_last_of_group(parents), return_inverse=True)
    dofs = np.arange(len(parents))
    members = sparse.csr_array((np.ones(len(dofs), bool), (group_of, dofs)))
    couplings = members @ upper

    children_of: dict[int, list[_Group]] = {}
    for number, last in enumerate(last_dofs.tolist()):
        own = _columns_of_row(members, number)
        children = children_of.pop(number, [])
        coupled = np.unique(np.concatenate([_columns_of_row(couplings, number), *(child.later for child in children)]))
        group = _Group(own=[own], own_count=len(own), later=coupled[coupled > last], children=[])
        for child in sorted(children, key=lambda child: -len(child.later)):
            _adopt(group, child)
        parent_group = int(group_of[parents[last]]) if parents[last] >= 0 else -1
        children_of.setdefault(parent_group, []).append(group)
    return children_of[-1]


def _columns_of_row(matrix: sparse.csr_array, row: int) -> Indices:
    return matrix.indices[matrix.indptr[row] : matrix.indptr[row + 1]]


def _adopt(group: _Group, child: _Group) -> None:
    """Make a child part of the group if that adds few zeros to the factors; otherwise list it among the children."""
    width = group.own_count + len(group.later)
    zeros = child.own_count * (width - len(child.later) + group.own_count)
    if zeros > max(FEW_ZEROS, ZERO_SHARE * (child.own_count + group.own_count) * width):
        group.children.append(child)
        return
    group.own = child.own + group.own
    group.own_count += child.own_count
    group.children += child.children


def _children_first(tops: list[_Group]) -> list[_Group]:
    """Return all the groups, each branch complete before the next starts, so that few matrices wait for a parent."""
    parents_first = []
    waiting = list(tops)
    while waiting:
        group = waiting.pop()
        parents_first.append(group)
        waiting += group.children
    return parents_first[::-1]
