"""The motion of chosen points of the building in a time history.

A set of points is given by `rows`, a matrix [point, kept DOF] that gives their displacements, and by the `quantity`
that those displacements are: "ux" or "uy" in m, or "rz" in rad.
"""

import numpy as np
from scipy import sparse

from quakecalc.arrays import Matrix, Vector
from quakecalc.dynamics.history import HistoryProblem, ModalHistory, row_peaks
from quakecalc.dynamics.stepping import Motion

KINDS = ("displacement", "velocity", "acceleration")
_BLOCK_VALUES = 2_000_000  # points times modes that are held at once: 16 MB


def point_motion(problem: HistoryProblem, history: ModalHistory, rows: sparse.csr_array, quantity: str) -> Motion:
    """Return the histories [point, step] of a few points: relative to the ground, but the acceleration in total."""
    weights = rows @ history.basis
    modal = weights[:, : len(problem.omega)]
    return Motion(
        displacement=weights @ history.coordinates,
        velocity=modal @ history.motion.velocity,
        acceleration=modal @ history.motion.acceleration + ground_acceleration(problem, history, quantity),
    )


def point_peaks(
    problem: HistoryProblem, history: ModalHistory, rows: sparse.csr_array, quantity: str
) -> dict[str, Vector]:
    """Return each point's peak displacement, velocity and total acceleration, by the names in KINDS.

    No point's history is kept, so the memory does not grow with points times steps.
    """
    count = rows.shape[0]
    peaks = {kind: np.zeros(count) for kind in KINDS}
    accelerations = np.vstack([history.motion.acceleration, ground_acceleration(problem, history, quantity)])
    size = max(_BLOCK_VALUES // history.basis.shape[1], 1)
    for start in range(0, count, size):
        block = slice(start, start + size)
        weights = rows[block] @ history.basis
        modal = weights[:, : len(problem.omega)]
        with_ground = np.column_stack([modal, np.ones(len(modal))])
        peaks["displacement"][block] = row_peaks(weights, history.coordinates)
        peaks["velocity"][block] = row_peaks(modal, history.motion.velocity)
        peaks["acceleration"][block] = row_peaks(with_ground, accelerations)
    return peaks


def ground_acceleration(problem: HistoryProblem, history: ModalHistory, quantity: str) -> Vector:
    """Return the ground's acceleration along that quantity at each step, in m/s²; zeros where the ground is still."""
    for load, function in zip(problem.loads, history.functions, strict=True):
        if load.ground and quantity == f"u{load.ground}":
            return function
    return np.zeros(len(history.time))


def most_moved(rows: sparse.csr_array, shapes: Matrix, load_factors: Vector, count: int) -> sparse.csr_array:
    """Return the rows of at most `count` points: those that move most in the modes that move these points most.

    Args:
        rows: Of all the points, [point, kept DOF].
        shapes: The modes, [kept DOF, mode].
        load_factors: Per mode, how strongly the loads excite it.
        count: The number of modes to look at.
    """
    amplitudes = np.abs(rows @ shapes) * load_factors
    largest = amplitudes.max(axis=0)
    scale = largest.max() or 1.0
    # Rounded, so that round-off does not choose between the points of a symmetric building.
    main_modes = np.argsort(-(largest / scale).round(6), kind="stable")[:count]
    points = (amplitudes[:, main_modes] / scale).round(6).argmax(axis=0)
    return rows[np.unique(points)]
