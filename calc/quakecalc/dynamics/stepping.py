"""Linear oscillators of unit mass, η'' + 2 ζ ω η' + ω² η = p(t), stepped from rest.

The methods and the names of the coefficients are those of Chopra, Dynamics of Structures, chapter 5.
"""

import math
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.dynamics.recurrence import DISPLACEMENT, VELOCITY, histories, in_blocks

# With γ = 1/2 and β = 0, Newmark's method gives the central difference method's values at every step.
_NEWMARK_BETA = {"newmark_average": 1 / 4, "newmark_linear": 1 / 6, "central_difference": 0.0}
METHODS = ("exact", *_NEWMARK_BETA)

_SERIES_TERMS = 22  # reaches rounding error for ω Δt < 1


@dataclass(frozen=True)
class Motion:
    """Histories as [oscillator, step]."""

    displacement: Matrix
    velocity: Matrix
    acceleration: Matrix


def integrate(omega: Vector, damping: Vector, load: Matrix, dt: float, method: str = "exact") -> Motion:
    """The response to a load per unit mass, given as [oscillator, step] or, if shared, as [step].

    The caller keeps `dt` below `stable_step`.
    """
    omega, damping = _per_oscillator(omega, damping)
    load = np.atleast_2d(np.asarray(load, dtype=float))
    if load.ndim != 2 or len(load) not in (1, len(omega)) or not load.shape[1]:
        raise ValueError(f"a load of shape {load.shape} does not fit {len(omega)} oscillators")
    if method == "exact":
        coefficients = exact_coefficients(omega, damping, dt)
    else:
        coefficients = _newmark_coefficients(omega, damping, dt, _NEWMARK_BETA[method])
    blocks = in_blocks(coefficients, load)
    displacement, velocity = histories(blocks, DISPLACEMENT), histories(blocks, VELOCITY)
    acceleration = load - (2 * damping * omega)[:, None] * velocity - (omega**2)[:, None] * displacement
    return Motion(displacement, velocity, acceleration)


def stable_step(method: str, shortest_period: float) -> float:
    """The step from which the method diverges: T/π for central differences, 0.551 T for linear acceleration."""
    if method == "exact" or _NEWMARK_BETA[method] >= 1 / 4:
        return math.inf
    return shortest_period / (math.pi * math.sqrt(1 - 4 * _NEWMARK_BETA[method]))


def exact_coefficients(omega: Vector, damping: Vector, dt: float) -> Matrix:
    """Rows of A, B, C, D, A', B', C', D' for a load that is linear within each step.

    η[i+1] = A η[i] + B η'[i] + C p[i] + D p[i+1], and the primed coefficients give η'[i+1] likewise.
    """
    omega, damping = _per_oscillator(omega, damping)
    angle = omega * dt
    damped = angle * np.sqrt(1 - damping**2)
    decay = np.exp(-damping * angle)
    # Responses at the end of a step of length 1 to a unit impulse, a unit constant load and a unit ramp.
    impulse = decay * np.sinc(damped / np.pi)
    cosine = decay * np.cos(damped)
    a = cosine + damping * angle * impulse
    # The closed forms subtract nearly equal numbers when the step is a small part of the period.
    small = angle < 1
    stiffness = np.where(small, 1.0, angle**2)
    constant = (1 - a) / stiffness
    ramp = (1 - impulse - 2 * damping * angle * constant) / stiffness
    constant[small], ramp[small] = _series(angle[small], damping[small])
    displacement = [a, impulse * dt, (constant - ramp) * dt**2, ramp * dt**2]
    velocity = [
        -(omega**2) * impulse * dt,
        cosine - damping * angle * impulse,
        (impulse - constant) * dt,
        constant * dt,
    ]
    return np.column_stack(displacement + velocity)


def _series(angle: Vector, damping: Vector) -> tuple[Vector, Vector]:
    """The impulse response's Taylor series, integrated once and twice."""
    viscosity, stiffness = -2 * damping * angle, -(angle**2)
    derivatives = [np.zeros_like(angle), np.ones_like(angle)]
    while len(derivatives) < _SERIES_TERMS:
        derivatives.append(viscosity * derivatives[-1] + stiffness * derivatives[-2])
    weights = 1 / np.cumprod(np.arange(1.0, _SERIES_TERMS + 2))
    terms = np.array(derivatives)
    return weights[:-1] @ terms, weights[1:] @ terms


def _newmark_coefficients(omega: Vector, damping: Vector, dt: float, beta: float) -> Matrix:
    """The same eight coefficients for γ = 1/2: one step taken from each unit value of η, η', p[i] and p[i+1]."""
    displacement, velocity, load, next_load = np.eye(4)
    viscosity, stiffness = (2 * damping * omega)[:, None], (omega**2)[:, None]
    acceleration = load - viscosity * velocity - stiffness * displacement
    predicted = displacement + dt * velocity + (1 / 2 - beta) * dt**2 * acceleration
    predicted_rate = velocity + dt / 2 * acceleration
    damped_mass, flexibility = 1 + viscosity * dt / 2, beta * dt**2
    mass = damped_mass + flexibility * stiffness
    force = next_load - viscosity * predicted_rate
    next_displacement = (damped_mass * predicted + flexibility * force) / mass
    next_velocity = predicted_rate + dt / 2 * (force - stiffness * predicted) / mass
    return np.hstack([next_displacement, next_velocity])


def _per_oscillator(omega: Vector, damping: Vector) -> tuple[Vector, Vector]:
    omega = np.atleast_1d(np.asarray(omega, dtype=float))
    return omega, np.broadcast_to(np.asarray(damping, dtype=float), omega.shape)
