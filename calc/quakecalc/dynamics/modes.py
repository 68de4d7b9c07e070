"""Free vibration, K φ = ω² M φ: the periods and mass-normalised shapes of a system.

M is diagonal, so the work is done on `vectors`: the shapes at the DOFs with mass, each term times the root of its
mass. Those are orthonormal.

K is in kN, m and rad, and M in t and t·m². So ω is in rad/s and periods are in s. Each shape has φᵀ M φ = 1, so its
translations are in 1/√t. The kept DOFs are those of the system's K: all that remain after any static condensation.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import linalg
from scipy.sparse.linalg import LinearOperator, eigsh

from quakecalc.arrays import Mask, Matrix, Vector
from quakecalc.errors import Fault, InputError
from quakecalc.structure.system.reduced_system import System

EQUAL_PERIODS = 1e-7  # relative difference in ω² below which two periods are one

# Of a sparse system only the lowest modes are found.
FEWEST_MODES = 12
MOST_MODES = 192  # the search doubles its count from twice the fewest, and gives up here
ENOUGH_MASS = 0.9  # share in each direction, 4.3.3.3.1(3)
RIGID_PERIOD = 0.01  # s: stiffer modes move with the ground, as the missing-mass correction takes them to
FREQUENCY_GAP = 1.002  # the least ratio of the first frequency that is left out to the last that is kept


@dataclass(frozen=True, eq=False)
class Modes:
    """Modes from the longest period."""

    omega: Vector  # circular frequencies, in rad/s
    shapes: Matrix  # [kept DOF, mode], mass-normalised
    next_omega: float = math.inf  # of the first mode that is left out

    @property
    def periods(self) -> Vector:
        """The periods, in s."""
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
    root_mass = np.sqrt(system.dofs.mass[system.dynamic_dofs])
    scaled = stiffness / np.outer(root_mass, root_mass)
    omega_squared, vectors = _eigenpairs((scaled + scaled.T) / 2)
    _align_equal_periods(system, omega_squared, vectors)
    _clear_round_off(system, stiffness, scaled, vectors)
    shapes = recovery @ (vectors / root_mass[:, None])
    return _with_signs(system, omega_squared, shapes)


def lowest_modes(system: System, count: int) -> Modes:
    """Return the `count` lowest modes, by shift-invert Lanczos iteration about zero.

    It works on the flexibility at the masses, so DOFs without mass do no harm.
    """
    dynamic = system.dynamic_dofs
    root_mass = np.sqrt(system.dofs.mass[dynamic])

    def deflection(vectors: Matrix) -> Matrix:
        """Return all displacements under the inertia forces of these vectors, for ω = 1."""
        forces = np.zeros((len(system.dofs.mass), *vectors.shape[1:]))
        forces[dynamic] = (root_mass * vectors.T).T
        return system.deflection(forces)

    def apply_flexibility(vector: Vector) -> Vector:
        return root_mass * deflection(vector.ravel())[dynamic]

    if count < len(dynamic) // 2:
        flexibility = LinearOperator((len(dynamic), len(dynamic)), apply_flexibility, dtype=float)
        start = np.random.default_rng(0).normal(size=len(dynamic))
        _, trial = eigsh(flexibility, count, v0=start, tol=1e-11)
    else:
        trial = np.eye(len(dynamic))

    # One more solution gives the massless displacements, and takes the last of the stiff modes out of the others.
    shapes = deflection(trial)
    weighted = root_mass[:, None] * shapes[dynamic]
    # The sign is turned so that the longest periods come first.
    eigenvalues, rotation = linalg.eigh(-(trial.T @ weighted + weighted.T @ trial) / 2)
    omega_squared = -1 / eigenvalues[:count]
    rotation = rotation[:, :count]
    vectors = weighted @ rotation
    generalised_mass = (vectors * omega_squared).T @ (vectors * omega_squared)
    normaliser = linalg.solve_triangular(linalg.cholesky(generalised_mass), np.eye(len(omega_squared)))
    shapes = shapes @ (rotation * omega_squared) @ normaliser

    vectors = root_mass[:, None] * shapes[dynamic]
    aligned = vectors.copy()
    _align_equal_periods(system, omega_squared, aligned)
    return _with_signs(system, omega_squared, shapes @ (vectors.T @ aligned))


def longest_periods(system: System, count: int) -> Vector:
    """Return up to `count` periods, in s, from the longest."""
    if system.is_sparse:
        return lowest_modes(system, count).periods[:count]
    return solve_modes(system).periods[:count]


def rayleigh_period(system: System, forces: Vector) -> float:
    """Return Rayleigh's estimate of the period, in s, from the deflection under forces on the kept DOFs."""
    deflection = system.deflection(forces)
    generalised_mass = system.dofs.mass @ deflection**2
    work = forces @ deflection
    return float(2 * np.pi * np.sqrt(generalised_mass / work))


def largest_of(values: Matrix) -> Vector:
    """Return, per column, the signed value of largest magnitude; the first of those that tie."""
    magnitudes = np.abs(values)
    is_largest = magnitudes >= magnitudes.max(axis=0) * (1 - 1e-7)
    return values[np.argmax(is_largest, axis=0), np.arange(values.shape[1])]


def _enough_modes(system: System, sought_shapes: Sequence[Vector]) -> Modes:
    """Find more and more of the lowest modes, and return the fewest of them that are enough."""
    available = len(system.dynamic_dofs)
    # 3 √n is the count of eq. 4.13.
    fewest = max(FEWEST_MODES, math.ceil(3 * math.sqrt(system.layout.storeys)))
    count = 2 * FEWEST_MODES
    while True:
        modes = lowest_modes(system, min(max(count, fewest + 6), available))
        if len(modes.omega) == available:
            return modes
        enough = _is_enough(system, modes, sought_shapes)
        # End where there is a gap to the next mode, so that no pair of nearly equal periods is parted.
        gaps = np.flatnonzero(modes.omega[1:] > FREQUENCY_GAP * modes.omega[:-1])
        good_ends = gaps[(gaps + 1 >= fewest) & enough[gaps]]
        if len(good_ends):
            return _up_to(modes, int(good_ends[0]))
        if count >= MOST_MODES:
            return _up_to(modes, int(gaps.max(initial=len(modes.omega) - 2)))
        count *= 2


def _is_enough(system: System, modes: Modes, sought_shapes: Sequence[Vector]) -> Mask:
    """Return, per mode, whether it and the modes before it are enough."""
    mass = system.dofs.mass
    unit_forces = [mass * system.influence(d) / np.sqrt(system.free_mass(d)) for d in system.layout.directions]
    mass_ratios = (np.array(unit_forces) @ modes.shapes) ** 2
    enough = np.cumsum(mass_ratios, axis=1).min(axis=0) >= ENOUGH_MASS
    for shape in sought_shapes:
        # The shares of all modes add up to 1, so no later mode has more than what the earlier ones leave.
        shares = (mass * shape @ modes.shapes) ** 2
        enough &= np.maximum.accumulate(shares) >= 1 - np.cumsum(shares)
    return enough | (modes.periods < RIGID_PERIOD)


def _up_to(modes: Modes, last: int) -> Modes:
    """Return the modes up to and including number `last`, from 0."""
    return Modes(
        omega=modes.omega[: last + 1],
        shapes=modes.shapes[:, : last + 1].copy(),
        next_omega=float(modes.omega[last + 1]),
    )


def _eigenpairs(matrix: Matrix) -> tuple[Vector, Matrix]:
    """Return the rising eigenvalues and the eigenvectors of a positive definite matrix.

    Round-off is relative to the largest eigenvalue, so a very stiff mode would blur the long periods that matter.
    Where the range is wide, those come from the flexibility instead, and only the stiff modes from the stiffness.
    """
    eigenvalues, vectors = linalg.eigh(matrix, driver="evd")
    stiffest = eigenvalues[-1]
    if eigenvalues[0] > 1e-7 * stiffest:
        return eigenvalues, vectors

    factors = linalg.cho_factor(matrix)
    # The sign is turned so that the longest periods come first.
    negated, vectors = linalg.eigh(-linalg.cho_solve(factors, np.eye(len(matrix))), driver="evd")
    flexibilities = -negated
    if flexibilities[0] * stiffest > 1e18:
        cause = "the longest and shortest periods differ by over a billion times, too much for reliable results."
        hint = "Look for a near-mechanism, a tiny mass, or a member or spring that is far too stiff."
        raise InputError(Fault(cause, hint, ("structure",)))

    # The two kinds of mode meet at the geometric mean of the range.
    soft = flexibilities > np.sqrt(flexibilities[0] / stiffest)
    soft_values = 1 / flexibilities[soft]
    stiff_space = vectors[:, ~soft]
    stiff_values, rotation = linalg.eigh(stiff_space.T @ matrix @ stiff_space, driver="evd")
    # One more solution gives the tiny displacements at stiff places their own digits, and so their forces.
    soft_vectors = linalg.cho_solve(factors, vectors[:, soft]) * soft_values
    vectors = np.hstack([soft_vectors, stiff_space @ rotation])
    lower = linalg.cholesky(vectors.T @ vectors, lower=True)
    orthonormal = linalg.solve_triangular(lower, vectors.T, lower=True).T
    return np.append(soft_values, stiff_values), orthonormal


def _rigid_motions(system: System) -> Matrix:
    """Return the rigid motions in x, in y and in twist, as three columns scaled as the vectors are."""
    dynamic = system.dynamic_dofs
    takes_part = system.dofs.component[dynamic, None] == (0, 1, 5)
    return np.sqrt(system.dofs.mass[dynamic, None]) * takes_part


def _align_equal_periods(system: System, omega_squared: Vector, vectors: Matrix) -> None:
    """Give each group of modes with equal periods one value of ω² and definite shapes. Changes both arrays."""
    rigid_motions = _rigid_motions(system)
    group_starts = np.flatnonzero(np.diff(omega_squared) > EQUAL_PERIODS * omega_squared[1:]) + 1
    for start, end in pairwise([0, *group_starts, len(omega_squared)]):
        if end - start > 1:
            vectors[:, start:end] = _aligned(vectors[:, start:end], rigid_motions)
            omega_squared[start:end] = omega_squared[start:end].mean()


def _aligned(vectors: Matrix, rigid_motions: Matrix) -> Matrix:
    """Mix modes of equal period so that the first takes all their x participation, the next all y, and so on."""
    norms = np.linalg.norm(rigid_motions, axis=0)
    unit_motions = rigid_motions[:, norms > 0] / norms[norms > 0]
    # Gram–Schmidt on the participations. The single DOFs follow, to fix what those leave open.
    candidates = [*unit_motions.T @ vectors, *vectors]
    mixes: list[Vector] = []
    for candidate in candidates:
        for _ in range(2):  # the second pass restores what cancellation lost in the first
            projections = ((candidate @ earlier) * earlier for earlier in mixes)
            candidate = candidate - sum(projections, np.zeros(len(candidate)))
        norm = np.linalg.norm(candidate)
        if norm > 1e-7:
            mixes.append(candidate / norm)
        if len(mixes) == vectors.shape[1]:
            break
    return vectors @ np.array(mixes).T


def _clear_round_off(system: System, stiffness: Matrix, scaled_stiffness: Matrix, vectors: Matrix) -> None:
    """Set to zero the terms of `vectors` that symmetry makes zero, so that no round-off is printed."""
    # A mass on a very stiff spring moves as little as round-off, but its force is real.
    forces = np.abs(vectors) * np.diag(scaled_stiffness)[:, None]
    negligible = (np.abs(vectors) < 1e-11) & (forces < 1e-9 * forces.max(axis=0))
    vectors[negligible] = 0.0
    # A direction that nothing joins to the mode's own takes no part at all.
    for in_direction in (_rigid_motions(system) > 0).T:
        is_coupled = stiffness[np.ix_(in_direction, ~in_direction)].any()
        if not is_coupled:
            other_modes = np.linalg.norm(vectors[in_direction], axis=0) < 1e-8
            vectors[np.ix_(in_direction, other_modes)] = 0.0


def _with_signs(system: System, omega_squared: Vector, shapes: Matrix) -> Modes:
    """Return the modes, each with the sign that makes its largest top-floor component positive.

    In a mode that leaves the top floor still, the largest component of all is made positive.
    """
    top = np.array([pattern[:, -1] @ shapes for pattern in system.patterns.values()])
    top_is_still = np.abs(top).max(axis=0) <= 1e-9 * np.abs(shapes).max(axis=0)
    signs = np.where(top_is_still, np.sign(largest_of(shapes)), np.sign(largest_of(top)))
    # Adding zero turns −0.0 into 0.0.
    return Modes(omega=np.sqrt(omega_squared), shapes=shapes * signs + 0.0)
