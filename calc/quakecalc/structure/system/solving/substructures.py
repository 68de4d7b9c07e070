"""Substructures: the inside of each meshed floor and of each storey's walls is condensed onto its boundary.

Floors repeat, so each distinct substructure is factorised once. What is left is small, and nearly block tridiagonal.
A part that seldom repeats, or has a long boundary, is left to the main factorisation, which is then the quicker way.
The subscript i stands for a substructure's interior DOFs, and b for its boundary DOFs.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.structure.system.solving.factors import Factorisation, factorise

# What makes a substructure worth while, from timing towers and wall buildings both ways.
FEWEST_INTERIOR_DOFS = 200
FEWEST_COPIES = 4
CONDENSED_PER_TERM = 3  # numbers in its dense condensed matrix, at most, for each term of its sparse one
LARGEST_CONSTRAINT_MODES = 20_000_000  # numbers in one substructure's dense matrix, which is 160 MB
SAME_STIFFNESS = 1e-12  # of the unit diagonal: substructures that differ by no more are of one kind
# From this many cases, substructures are expanded one at a time. All at once they need a second copy of the result,
# which added about a tenth to the peak memory of a tower with a shell core.
MANY_CASES = 16


@dataclass(frozen=True, eq=False)
class _EqualParts:
    """Connected sets of interior DOFs with the same matrix."""

    rows: sparse.csr_array  # [interior, interior and then boundary]: Kii beside Kib
    interiors: list[Indices]  # per part, as DOFs of the whole matrix
    boundaries: list[Indices]  # likewise


@dataclass(frozen=True, eq=False)
class _SubstructureKind:
    """Substructures with the same matrix."""

    factors: Factorisation  # of Kii
    constraint_modes: Matrix  # [interior, boundary]: −Kii⁻¹ Kib, the displacements under unit ones of the boundary
    interiors: list[Indices]  # per substructure, as DOFs of the whole matrix
    boundaries: list[Indices]  # per substructure, as DOFs of the reduced matrix


@dataclass(frozen=True, eq=False)
class Substructured:
    """A matrix whose substructures have been condensed onto their boundaries."""

    matrix: sparse.csr_array  # [remaining DOF, remaining DOF], the reduced matrix
    remaining: Mask  # [DOF]: is within no substructure
    kinds: Sequence[_SubstructureKind]

    def pivots(self) -> Vector:
        """Return the pivots of the interiors of all substructures."""
        per_kind = [np.tile(kind.factors.pivots, len(kind.interiors)) for kind in self.kinds]
        return np.concatenate([[], *per_kind])

    def expand(self, reduced: Matrix) -> Matrix:
        """Return the displacements [DOF, ...] from those of the remaining DOFs, with no load on the interiors."""
        if not self.kinds:
            return reduced
        displacements = np.empty((len(self.remaining), *reduced.shape[1:]))
        displacements[self.remaining] = reduced
        for kind in self.kinds:
            if reduced[0].size >= MANY_CASES:
                for interior, boundary in zip(kind.interiors, kind.boundaries, strict=True):
                    displacements[interior] = kind.constraint_modes @ reduced[boundary]
            else:
                interiors = np.array(kind.interiors).T  # [DOF, substructure]
                boundaries = np.array(kind.boundaries).T
                displacements[interiors] = np.tensordot(kind.constraint_modes, reduced[boundaries], 1)
        return displacements

    def solve(self, forces: Matrix, solve_reduced: Callable[[Matrix], Matrix]) -> Matrix:
        """Return the displacements under `forces` [DOF, ...], given a function that solves the reduced matrix."""
        reduced_forces = forces[self.remaining]
        with_boundary_fixed = []
        for kind in self.kinds:
            interior = np.array(kind.interiors).T  # [DOF, substructure]
            boundary = np.array(kind.boundaries).T
            loads = forces[interior]
            if loads.any():
                np.add.at(reduced_forces, boundary, np.tensordot(kind.constraint_modes.T, loads, 1))
                deflection = kind.factors.solve(loads.reshape(len(loads), -1))
                with_boundary_fixed.append((interior, deflection.reshape(loads.shape)))
        displacements = self.expand(solve_reduced(reduced_forces))
        for interior, deflection in with_boundary_fixed:
            displacements[interior] += deflection
        return displacements


def substructure(matrix: sparse.csr_array, is_interior: Mask) -> Substructured:
    """Condense out each connected set of interior DOFs that is worth it.

    Args:
        matrix: [DOF, DOF], positive definite and with a unit diagonal.
        is_interior: [DOF]. These DOFs fall into sets that only the other DOFs join.
    """
    remaining = np.ones(len(is_interior), bool)
    repeated = [parts for parts in _equal_parts(matrix, is_interior) if len(parts.interiors) >= FEWEST_COPIES]
    if not repeated:
        return Substructured(matrix=matrix, remaining=remaining, kinds=())
    for parts in repeated:
        remaining[np.array(parts.interiors)] = False
    reduced_dof = np.cumsum(remaining) - 1
    remaining_dofs = np.flatnonzero(remaining)
    reduced = matrix[remaining_dofs][:, remaining_dofs]

    kinds = []
    for parts in repeated:
        interior_count = parts.rows.shape[0]
        Kib = parts.rows[:, interior_count:]
        factors = factorise(parts.rows[:, :interior_count], is_mesh=True)
        kind = _SubstructureKind(
            factors=factors,
            constraint_modes=-factors.solve(Kib.toarray()),
            interiors=parts.interiors,
            boundaries=[reduced_dof[boundary] for boundary in parts.boundaries],
        )
        kinds.append(kind)
        change = Kib.T @ kind.constraint_modes  # −Kbi Kii⁻¹ Kib
        symmetric = (change + change.T) / 2
        reduced += _repeat_block(symmetric, np.array(kind.boundaries, np.int32), reduced.shape[0])
    return Substructured(matrix=reduced, remaining=remaining, kinds=kinds)


def _equal_parts(matrix: sparse.csr_array, is_interior: Mask) -> list[_EqualParts]:
    """Return the connected sets of interior DOFs that have a short boundary, grouped by their matrices."""
    groups: list[_EqualParts] = []
    if is_interior.sum() < FEWEST_COPIES * FEWEST_INTERIOR_DOFS:
        return groups
    for interior in _connected_interiors(matrix, is_interior):
        rows = matrix[interior]
        boundary = np.unique(rows.indices[~is_interior[rows.indices]])
        has_long_boundary = len(boundary) ** 2 > CONDENSED_PER_TERM * rows.nnz
        if has_long_boundary or len(interior) * len(boundary) > LARGEST_CONSTRAINT_MODES:
            continue
        rows = _with_columns(rows, np.concatenate([interior, boundary]))
        group = next((group for group in groups if _is_same_matrix(group.rows, rows)), None)
        if group is None:
            group = _EqualParts(rows=rows, interiors=[], boundaries=[])
            groups.append(group)
        group.interiors.append(interior)
        group.boundaries.append(boundary)
    return groups


def _connected_interiors(matrix: sparse.csr_array, is_interior: Mask) -> Iterator[Indices]:
    """Yield each connected set of interior DOFs that is large enough to be a substructure."""
    dofs = np.flatnonzero(is_interior)
    # The matrix is symmetric, so its strong components are the plain ones, and need no transpose.
    _, labels = connected_components(matrix[dofs][:, dofs], connection="strong")
    order = np.argsort(labels, kind="stable")
    starts = np.flatnonzero(np.diff(labels[order])) + 1
    for interior in np.split(dofs[order], starts):
        if len(interior) >= FEWEST_INTERIOR_DOFS:
            yield interior


def _with_columns(rows: sparse.csr_array, columns: Indices) -> sparse.csr_array:
    """Return `rows[:, columns]`, where those columns hold all of the entries."""
    new_column = np.zeros(rows.shape[1], np.int32)
    new_column[columns] = np.arange(len(columns))
    shape = (rows.shape[0], len(columns))
    renumbered = sparse.csr_array((rows.data, new_column[rows.indices], rows.indptr), shape=shape)
    renumbered.sort_indices()
    return renumbered


def _is_same_matrix(first: sparse.csr_array, second: sparse.csr_array) -> bool:
    return first.shape == second.shape and abs(first - second).max() <= SAME_STIFFNESS


def _repeat_block(block: Matrix, dofs: Indices, size: int) -> sparse.csr_array:
    """Return [size, size]: the sum of one dense block placed at each row of `dofs` [copy, DOF].

    The copies are stacked, and a product adds them. That spares sorting every entry.
    """
    row_count = dofs.size
    width = len(block)
    values = np.tile(block.ravel(), len(dofs))
    columns = np.repeat(dofs, width, axis=0).ravel()
    row_starts = np.arange(row_count + 1, dtype=np.int32) * width
    stacked = sparse.csr_array((values, columns, row_starts), shape=(row_count, size))
    positions = (dofs.ravel(), np.arange(row_count, dtype=np.int32))
    add_rows = sparse.csr_array((np.ones(row_count), positions), shape=(size, row_count))
    return add_rows @ stacked
