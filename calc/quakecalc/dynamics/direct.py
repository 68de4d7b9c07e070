"""Direct integration of the coupled equations M u'' + C u' + K u = p(t).

It shares no code with the modal solution, which it checks.
"""

import numpy as np
from scipy import linalg

from quakecalc.arrays import Matrix, Vector

_NEWMARK_BETA = {"newmark_average": 1 / 4, "newmark_linear": 1 / 6, "central_difference": 0.0}


def integrate_coupled(mass: Vector, damping: Matrix, stiffness: Matrix, load: Matrix, dt: float, method: str) -> Matrix:
    """Return the displacements from rest, [step, DOF], in m or rad.

    Args:
        mass: The diagonal of M, in t or t·m². Every DOF has mass.
        damping: C, [DOF, DOF].
        stiffness: K, [DOF, DOF].
        load: The forces, [step, DOF], in kN or kNm.
        dt: The time step, in s.
        method: One of `stepping.METHODS`.
    """
    # Scale the displacements by the root of their mass, so that M becomes the identity.
    root_mass = np.sqrt(mass)
    c = damping / np.outer(root_mass, root_mass)
    k = stiffness / np.outer(root_mass, root_mass)
    p = load / root_mass
    if method == "exact":
        return _by_matrix_exponential(c, k, p, dt) / root_mass
    return _by_newmark(c, k, p, dt, _NEWMARK_BETA[method]) / root_mass


def _by_matrix_exponential(c: Matrix, k: Matrix, p: Matrix, dt: float) -> Matrix:
    """Solve u'' + c u' + k u = p exactly, for a load that is linear within each step."""
    size = len(k)
    one = np.eye(size)
    zero = np.zeros((size, size))
    # The state is u, u', the load and the load's rate. Time is counted in steps, which keeps the matrix well scaled.
    rates = np.block(
        [
            [zero, one, zero, zero],
            [-k * dt**2, -c * dt, one, zero],
            [zero, zero, zero, one],
            [zero, zero, zero, zero],
        ]
    )
    transition = linalg.expm(rates)[: 2 * size]
    from_motion = np.ascontiguousarray(transition[:, : 2 * size])
    from_load = transition[:, 2 * size :]
    load_and_rate = np.hstack([p[:-1], np.diff(p, axis=0)])
    states = np.zeros((len(p), 2 * size))
    states[1:] = load_and_rate @ from_load.T * dt**2
    for i in range(1, len(p)):
        states[i] += from_motion @ states[i - 1]
    return states[:, :size]


def _by_newmark(c: Matrix, k: Matrix, p: Matrix, dt: float, beta: float) -> Matrix:
    """Solve u'' + c u' + k u = p by Newmark's method with γ = 1/2, as a predictor and a corrector."""
    inverse_mass = np.linalg.inv(np.eye(len(k)) + c * dt / 2 + beta * dt**2 * k)
    displacements = np.zeros(p.shape)
    velocity = np.zeros(len(k))
    acceleration = p[0]
    for i in range(1, len(p)):
        predicted = displacements[i - 1] + dt * velocity + (0.5 - beta) * dt**2 * acceleration
        predicted_velocity = velocity + dt / 2 * acceleration
        acceleration = inverse_mass @ (p[i] - c @ predicted_velocity - k @ predicted)
        displacements[i] = predicted + beta * dt**2 * acceleration
        velocity = predicted_velocity + dt / 2 * acceleration
    return displacements
