"""Direct integration of the coupled equations. It shares no code with the modal solution, which it checks."""

import numpy as np
from scipy import linalg

from quakecalc.arrays import Matrix, Vector

_BETA = {"newmark_average": 1 / 4, "newmark_linear": 1 / 6, "central_difference": 0.0}


def integrate_coupled(mass: Vector, damping: Matrix, stiffness: Matrix, load: Matrix, dt: float, method: str) -> Matrix:
    """Displacements from rest under `load`, both as [step, degree of freedom]."""
    root = np.sqrt(mass)
    c, k, p = damping / np.outer(root, root), stiffness / np.outer(root, root), load / root
    return (_exponential(c, k, p, dt) if method == "exact" else _newmark(c, k, p, dt, _BETA[method])) / root


def _exponential(c: Matrix, k: Matrix, p: Matrix, dt: float) -> Matrix:
    """Exact for a load that is linear within a step. Time is counted in steps, which keeps the matrix well scaled."""
    n = len(k)
    one, zero = np.eye(n), np.zeros((n, n))
    rates = np.block([[zero, one, zero, zero], [-k * dt**2, -c * dt, one, zero], [zero, zero, zero, one], [zero] * 4])
    transition = linalg.expm(rates)[: 2 * n]
    advance = np.ascontiguousarray(transition[:, : 2 * n])
    states = np.zeros((len(p), 2 * n))
    states[1:] = np.hstack([p[:-1], np.diff(p, axis=0)]) @ transition[:, 2 * n :].T * dt**2
    for i in range(1, len(p)):
        states[i] += advance @ states[i - 1]
    return states[:, :n]


def _newmark(c: Matrix, k: Matrix, p: Matrix, dt: float, beta: float) -> Matrix:
    solve = np.linalg.inv(np.eye(len(k)) + c * dt / 2 + beta * dt**2 * k)
    u, v, a = np.zeros(p.shape), np.zeros(len(k)), p[0]
    for i in range(1, len(p)):
        guess, v = u[i - 1] + dt * v + (0.5 - beta) * dt**2 * a, v + dt / 2 * a
        a = solve @ (p[i] - c @ v - k @ guess)
        u[i], v = guess + beta * dt**2 * a, v + dt / 2 * a
    return u
