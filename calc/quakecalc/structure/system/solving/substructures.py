"""Condenses the inside of each meshed floor and of each storey's walls onto the nodes that they share.

Floors repeat, so each distinct part is factorised once. What is left is small, and nearly block tridiagonal.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from quakecalc.arrays import Indices, Mask, Matrix
from quakecalc.structure.system.solving.factors import Factors

SMALLEST = 200  # degrees of freedom; a smaller part is left to the main factorisation
LARGEST = 20_000_000  # numbers in the dense matrix from a part's boundary to its inside
WIDE = 16  # columns of displacements
ALIKE = 1e-12  # of the unit diagonal


@dataclass(frozen=True, eq=False)
class _Kind:
    """Parts with the same matrix."""

    rows: sparse.csr_array  # [inside, inside and then boundary]
    factors: Factors
    follow: Matrix  # the inside's displacements under unit ones of the boundary
    insides: list[Indices] = field(default_factory=list)
    boundaries: list[Indices] = field(default_factory=list)  # as places in the reduced matrix


@dataclass(frozen=True, eq=False)
class Substructured:
    matrix: sparse.csr_array
    outer: Mask  # the degrees of freedom that are left
    kinds: Sequence[_Kind]

    def pivots(self) -> np.ndarray:
        """Of every part."""
        return np.concatenate([[], *(np.tile(kind.factors.pivots, len(kind.insides)) for kind in self.kinds)])

    def spread(self, outer: Matrix) -> Matrix:
        """Every displacement from those that are left, with no load inside the parts."""
        if not self.kinds:
            return outer
        moved = np.empty((len(self.outer), *outer.shape[1:]))
        moved[self.outer] = outer
        for kind in self.kinds:
            if outer[0].size >= WIDE:  # part by part, which spares a copy of nearly the whole
                for inside, boundary in zip(kind.insides, kind.boundaries, strict=True):
                    moved[inside] = kind.follow @ outer[boundary]
            else:
                moved[np.array(kind.insides).T] = np.tensordot(kind.follow, outer[np.array(kind.boundaries).T], 1)
        return moved

    def solve(self, forces: Matrix, solve_outer: Callable[[Matrix], Matrix]) -> Matrix:
        outer, held = forces[self.outer], []
        for kind in self.kinds:
            inside, boundary = np.array(kind.insides).T, np.array(kind.boundaries).T
            if (own := forces[inside]).any():
                np.add.at(outer, boundary, np.tensordot(kind.follow.T, own, 1))
                held.append((inside, kind.factors.solve(own.reshape(len(own), -1)).reshape(own.shape)))
        moved = self.spread(solve_outer(outer))
        for inside, part in held:
            moved[inside] += part
        return moved


def substructure(
    matrix: sparse.csr_array, inner: Mask, factorise: Callable[[sparse.csr_array], Factors]
) -> Substructured:
    """Of a matrix with a unit diagonal. The `inner` degrees of freedom fall into parts that only the others join."""
    places, outer, kinds = np.flatnonzero(inner), np.ones(len(inner), bool), list[_Kind]()
    if len(places) < SMALLEST:
        return Substructured(matrix, outer, ())
    # The matrix is symmetric, so its strong components are the plain ones, and need no transpose.
    part = connected_components(matrix[places][:, places], connection="strong")[1]
    order = np.argsort(part, kind="stable")
    local, taken = np.zeros(len(inner), np.int32), []
    for inside in np.split(places[order], np.flatnonzero(np.diff(part[order])) + 1):
        if len(inside) < SMALLEST:
            continue
        rows = matrix[inside]
        boundary = np.unique(rows.indices[~inner[rows.indices]])
        if len(inside) * len(boundary) > LARGEST or 2 * len(boundary) > len(inside):
            continue
        local[inside], local[boundary] = np.arange(len(inside)), len(inside) + np.arange(len(boundary))
        own = sparse.csr_array(
            (rows.data, local[rows.indices], rows.indptr), shape=(len(inside), len(inside) + len(boundary))
        )
        own.sort_indices()
        kind = next(
            (kind for kind in kinds if kind.rows.shape == own.shape and abs(kind.rows - own).max() <= ALIKE), None
        )
        if kind is None:
            factors = factorise(own[:, : len(inside)])
            kinds.append(kind := _Kind(own, factors, -factors.solve(own[:, len(inside) :].toarray())))
        kind.insides.append(inside)
        taken.append((kind, boundary))
        outer[inside] = False
    number, left = np.cumsum(outer) - 1, np.flatnonzero(outer)
    for kind, boundary in taken:
        kind.boundaries.append(number[boundary])
    reduced = matrix[left][:, left]
    for kind in kinds:
        block = kind.rows[:, kind.rows.shape[0] :].T @ kind.follow
        reduced += _repeated((block + block.T) / 2, np.array(kind.boundaries, np.int32), reduced.shape[0])
    return Substructured(reduced, outer, kinds)


def _repeated(block: Matrix, places: Indices, size: int) -> sparse.csr_array:
    """The sum of a dense block at each row of `places`. A product adds them without sorting every entry."""
    count, width = places.size, len(block)
    starts = np.arange(count + 1, dtype=np.int32) * width
    columns = np.repeat(places, width, axis=0).ravel()
    stacked = sparse.csr_array((np.tile(block.ravel(), len(places)), columns, starts), shape=(count, size))
    adding = sparse.csr_array((np.ones(count), (places.ravel(), np.arange(count, dtype=np.int32))), shape=(size, count))
    return adding @ stacked
