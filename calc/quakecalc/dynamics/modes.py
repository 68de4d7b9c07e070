"""Free vibration: periods and mass-normalised shapes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import linalg
from scipy.sparse.linalg import LinearOperator, eigsh

from quakecalc.arrays import Matrix, Vector
from quakecalc.errors import Fault, InputError
from quakecalc.structure.system.reduced import System

EQUAL = 1e-7  # relative difference in ω² below which two periods are one
# Of a sparse system:
FEWEST, MOST = 12, 192  # modes
ENOUGH = 0.9  # of the mass in each direction, 4.3.3.3.1(3)
RIGID_PERIOD = 0.01  # s: stiffer modes move with the ground, as the missing-mass correction takes them to
GAP = 1.002


@dataclass(frozen=True, eq=False)
class Modes:
    omega: Vector
    shapes: Matrix  # [kept degree of freedom, mode]
    next_omega: float = math.inf  # of the first mode that is left out

    @property
    def periods(self) -> Vector:
        return 2 * np.pi / self.omega


def solve_modes(system: System, sought_shapes: Sequence[Vector] = ()) -> Modes:
    """Return every mode; of a sparse system, the lowest until they carry enough of the mass.

    Args:
        system: The stiffness and masses.
        sought_shapes: Mass-normalised shapes, each over the kept DOFs. The search in a sparse system goes on until
            it has found the mode that is most like each of them.
    """
    if system.is_sparse:
        return _enough_modes(system, sought_shapes)
    stiffness, recovery = system.condensed()
    root = np.sqrt(system.dofs.mass[system.dynamic])
    scaled = stiffness / np.outer(root, root)
    squares, vectors = _eigenpairs((scaled + scaled.T) / 2)
    targets = _settle_equal_periods(system, squares, vectors)
    # Round-off where symmetry gives zero. A mass on a very stiff spring moves as little, but its force is real.
    forces = np.abs(vectors) * np.diag(scaled)[:, None]
    vectors[(np.abs(vectors) < 1e-11) & (forces < 1e-9 * forces.max(axis=0))] = 0.0
    for moving in (targets > 0).T:  # and a direction that nothing joins to the mode's own takes no part at all
        if not stiffness[np.ix_(moving, ~moving)].any():
            vectors[np.ix_(moving, np.linalg.norm(vectors[moving], axis=0) < 1e-8)] = 0.0
    shapes = recovery @ (vectors / root[:, None])
    return Modes(np.sqrt(squares), shapes * _signs(system, shapes) + 0.0)


def lowest_modes(system: System, count: int) -> Modes:
    """Shift-invert Lanczos about zero, on the flexibility at the masses: that needs no mass where there is none."""
    dynamic, size = system.dynamic, len(system.dofs.mass)
    root = np.sqrt(system.dofs.mass[dynamic])

    def moved(vectors: Matrix) -> Matrix:
        forces = np.zeros((size, *vectors.shape[1:]))
        forces[dynamic] = (root * vectors.T).T
        return system.deflection(forces)

    if count < len(dynamic) // 2:
        flexibility = LinearOperator(
            (len(dynamic),) * 2, lambda vector: root * moved(vector.ravel())[dynamic], dtype=float
        )
        vectors = eigsh(flexibility, count, v0=np.random.default_rng(0).normal(size=len(dynamic)), tol=1e-11)[1]
    else:
        vectors = np.eye(len(dynamic))
    # One more solution gives the massless displacements, and takes the last of the stiff modes out of the others.
    shapes = moved(vectors)
    weighted = root[:, None] * shapes[dynamic]
    inverse, turn = linalg.eigh(-(vectors.T @ weighted + weighted.T @ vectors) / 2)
    squares, vectors = -1 / inverse[:count], weighted @ turn[:, :count]
    factor = linalg.solve_triangular(linalg.cholesky((vectors * squares).T @ (vectors * squares)), np.eye(len(squares)))
    shapes = shapes @ (turn[:, :count] * squares) @ factor
    vectors = root[:, None] * shapes[dynamic]
    settled = vectors.copy()
    _settle_equal_periods(system, squares, settled)
    shapes = shapes @ (vectors.T @ settled)
    return Modes(np.sqrt(squares), shapes * _signs(system, shapes) + 0.0)


def _enough_modes(system: System, sought_shapes: Sequence[Vector]) -> Modes:
    directions = system.layout.directions
    moving = np.array([system.dofs.mass * system.influence(d) / np.sqrt(system.free_mass(d)) for d in directions])
    least, count = max(FEWEST, math.ceil(3 * math.sqrt(system.layout.storeys))), 2 * FEWEST
    while True:
        modes = lowest_modes(system, min(max(count, least + 6), len(system.dynamic)))
        if len(modes.omega) == len(system.dynamic):
            return modes
        carried = np.cumsum((moving @ modes.shapes) ** 2, axis=1).min(axis=0)
        enough = carried >= ENOUGH
        for shape in sought_shapes:
            # The shares of all modes add up to 1, so no later mode has more than what the earlier ones leave.
            shares = (system.dofs.mass * shape @ modes.shapes) ** 2
            enough &= np.maximum.accumulate(shares) >= 1 - np.cumsum(shares)
        # End where there is a gap to the next mode, so that no pair of nearly equal periods is parted.
        ends = np.flatnonzero(modes.omega[1:] > GAP * modes.omega[:-1])
        good = ends[(ends + 1 >= least) & (enough[ends] | (modes.periods[ends] < RIGID_PERIOD))]
        if len(good) or count >= MOST:
            last = int(good[0] if len(good) else ends.max(initial=len(modes.omega) - 2))
            return Modes(modes.omega[: last + 1], modes.shapes[:, : last + 1].copy(), float(modes.omega[last + 1]))
        count *= 2


def _settle_equal_periods(system: System, squares: Vector, vectors: Matrix) -> Matrix:
    """In place. Returns the rigid motions in x, y and twist, scaled as the vectors are."""
    targets = np.sqrt(system.dofs.mass[system.dynamic, None]) * (
        system.dofs.component[system.dynamic, None] == (0, 1, 5)
    )
    edges = np.flatnonzero(np.diff(squares) > EQUAL * squares[1:]) + 1
    for start, end in pairwise([0, *edges, len(squares)]):
        if end - start > 1:
            vectors[:, start:end] = _settled(vectors[:, start:end], targets)
            squares[start:end] = squares[start:end].mean()
    return targets


def _eigenpairs(matrix: Matrix) -> tuple[Vector, Matrix]:
    """Round-off is relative to the largest eigenvalue, so a very stiff mode would blur the long periods that matter.

    Where the range is wide, those come from the flexibility instead, and only the stiff modes from the stiffness.
    """
    squares, vectors = linalg.eigh(matrix, driver="evd")
    if squares[0] > 1e-7 * squares[-1]:
        return squares, vectors
    stiffest = squares[-1]
    factors = linalg.cho_factor(matrix)
    inverse, vectors = linalg.eigh(-linalg.cho_solve(factors, np.eye(len(matrix))), driver="evd")
    if -inverse[0] * stiffest > 1e18:
        cause = "the longest and shortest periods differ by over a billion times, too much for reliable results."
        mend = "Look for a near-mechanism, a tiny mass, or a member or spring that is far too stiff."
        raise InputError(Fault(cause, mend, ("structure",)))
    soft = -inverse > np.sqrt(-inverse[0] / stiffest)
    rest = vectors[:, ~soft]
    stiff, turn = linalg.eigh(rest.T @ matrix @ rest, driver="evd")
    # One more solution gives the tiny displacements at stiff places their own digits, and so their forces.
    refined = linalg.cho_solve(factors, vectors[:, soft]) * -(1 / inverse[soft])
    vectors = np.hstack([refined, rest @ turn])
    orthonormal = linalg.solve_triangular(linalg.cholesky(vectors.T @ vectors, lower=True), vectors.T, lower=True).T
    return np.append(-1 / inverse[soft], stiff), orthonormal


def _settled(vectors: Matrix, targets: Matrix) -> Matrix:
    """Modes of equal period may be mixed at will. Let the first take all x participation, the next all y, and so on."""
    size = np.linalg.norm(targets, axis=0)
    chosen: list[Vector] = []
    for candidate in (*(targets[:, size > 0] / size[size > 0]).T @ vectors, *vectors):
        for _ in range(2):  # the second pass restores what cancellation lost in the first
            candidate = candidate - sum(
                ((candidate @ earlier) * earlier for earlier in chosen), np.zeros(len(candidate))
            )
        if np.linalg.norm(candidate) > 1e-7:
            chosen.append(candidate / np.linalg.norm(candidate))
        if len(chosen) == vectors.shape[1]:
            break
    return vectors @ np.array(chosen).T


def _signs(system: System, shapes: Matrix) -> Vector:
    """The largest top-floor component is positive; the largest of all, in a mode that leaves the top floor still."""
    top = np.array([pattern[:, -1] @ shapes for pattern in system.patterns.values()])
    still = np.abs(top).max(axis=0) <= 1e-9 * np.abs(shapes).max(axis=0)
    return np.where(still, np.sign(largest_of(shapes)), np.sign(largest_of(top)))


def largest_of(values: Matrix) -> Vector:
    """Per column, the signed value of largest magnitude; the first of those that tie."""
    size = np.abs(values)
    return values[np.argmax(size >= size.max(axis=0) * (1 - 1e-7), axis=0), np.arange(values.shape[1])]


def rayleigh_period(system: System, forces: Vector) -> float:
    moved = system.deflection(forces)
    return float(2 * np.pi * np.sqrt(system.dofs.mass @ moved**2 / (forces @ moved)))


def longest_periods(system: System, count: int) -> Vector:
    return (lowest_modes(system, count) if system.is_sparse else solve_modes(system)).periods[:count]
