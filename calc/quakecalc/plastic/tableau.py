"""The rates of the hinges' forces and deformations, kept up to date while hinges yield and lock.

The equations are r = b − A θ, where r and θ are the rates of the hinges' forces and deformations, and A is symmetric.
A locked hinge has θ = 0, and one that turns has r = 0. When a hinge yields or locks, its r and its θ change places
between the knowns and the unknowns. That is one step of Gauss-Jordan elimination, which changes A by a matrix of rank
one. The steps are stored and not applied, so only those columns of A are ever formed whose hinges yield.
"""

from collections.abc import Callable

import numpy as np

from quakecalc.arrays import Indices, Mask, Matrix, Vector

_FIRST_CAPACITY = 256  # steps for which memory is taken at first; it doubles when they are used up


class Tableau:
    """The equations after the exchanges so far. It works in variables scaled so that A's terms are about 1."""

    def __init__(self, rows_of: Callable[[Indices], Matrix], rate: Vector, own_stiffness: Vector) -> None:
        """Start with every hinge locked.

        Args:
            rows_of: Returns the rows [given hinge, hinge] of A.
            rate: b, [hinge].
            own_stiffness: [hinge], the size of A's diagonal terms.
        """
        self._rows_of = rows_of
        self._scale = np.sqrt(own_stiffness)
        self._steps = np.empty((_FIRST_CAPACITY, len(rate)))
        self._pivots = np.empty(_FIRST_CAPACITY)
        self._prepared: dict[int, Vector] = {}  # by hinge, its row after `_prepared_after` steps
        self._prepared_after = 0
        self.step_count = 0
        self.is_turning: Mask = np.zeros(len(rate), bool)
        # θ of a hinge that turns and r of a locked one, both scaled so that they can be compared.
        self.unknowns: Vector = rate / self._scale

    @property
    def deformation_rate(self) -> Vector:
        """θ, [hinge]."""
        return self.is_turning * self.unknowns / self._scale

    @property
    def force_rate(self) -> Vector:
        """r, [hinge]."""
        return ~self.is_turning * self.unknowns * self._scale

    def is_prepared(self, hinge: int) -> bool:
        """Return whether the hinge's row is ready for an exchange."""
        return hinge in self._prepared

    def prepare(self, hinges: Indices) -> None:
        """Form the rows of the hinges that are likely to yield next. Many at once cost little more than one."""
        self._prepared = dict(zip(hinges.tolist(), self._rows(hinges), strict=True))
        self._prepared_after = self.step_count

    def exchange(self, hinge: int) -> None:
        """Let a locked hinge turn, or lock one that turns."""
        if hinge in self._prepared:
            recent = slice(self._prepared_after, self.step_count)
            weights = self._steps[recent, hinge] / self._pivots[recent]
            row = self._prepared.pop(hinge) - weights @ self._steps[recent]
        else:
            row = self._rows(np.array([hinge]))[0]
        pivot = row[hinge]
        row[hinge] += 1.0 if self.is_turning[hinge] else -1.0
        self.unknowns -= row * (self.unknowns[hinge] / pivot)
        self.is_turning[hinge] = not self.is_turning[hinge]
        self._store(row, pivot)

    def _rows(self, hinges: Indices) -> Matrix:
        """Return the present rows [given hinge, hinge], from those of A and every step so far."""
        rows = self._rows_of(hinges) / np.outer(self._scale[hinges], self._scale)
        steps = self._steps[: self.step_count]
        weights = steps[:, hinges].T / self._pivots[: self.step_count]
        rows -= weights @ steps
        # The step of rank one that lets a hinge turn leaves its own diagonal term too large by 2.
        rows[np.arange(len(hinges)), hinges] -= 2.0 * self.is_turning[hinges]
        return rows

    def _store(self, step: Vector, pivot: float) -> None:
        if self.step_count == len(self._pivots):
            self._steps = np.vstack([self._steps, np.empty_like(self._steps)])
            self._pivots = np.append(self._pivots, np.empty_like(self._pivots))
        self._steps[self.step_count] = step
        self._pivots[self.step_count] = pivot
        self.step_count += 1
