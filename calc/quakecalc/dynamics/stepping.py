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
    """Return the motion of oscillators of unit mass, from rest.

    Args:
        omega: Per oscillator, the circular frequency in rad/s.
        damping: The damping ratio of each, or one for all.
        load: The load per unit mass, as [oscillator, step] or, if they share it, as [step].
        dt: The time step in s. The caller keeps it below `stable_step`.
        method: One of METHODS.
    """
    omega, damping = _per_oscillator(omega, damping)
    load = np.atleast_2d(np.asarray(load, dtype=float))
    if load.ndim != 2 or len(load) not in (1, len(omega)) or not load.shape[1]:
        raise ValueError(f"a load of shape {load.shape} does not fit {len(omega)} oscillators")
    if method == "exact":
        coefficients = exact_coefficients(omega, damping, dt)
    else:
        coefficients = _newmark_coefficients(omega, damping, dt, _NEWMARK_BETA[method])
    recurrence = in_blocks(coefficients, load)
    displacement = histories(recurrence, DISPLACEMENT)
    velocity = histories(recurrence, VELOCITY)
    viscosity = (2 * damping * omega)[:, None]
    stiffness = (omega**2)[:, None]
    acceleration = load - viscosity * velocity - stiffness * displacement
    return Motion(displacement=displacement, velocity=velocity, acceleration=acceleration)


def stable_step(method: str, shortest_period: float) -> float:
    """Return the step, in s, from which the method diverges.

    It is T/π for central differences, 0.551 T for linear acceleration, and infinite for the other methods.
    """
    if method == "exact" or _NEWMARK_BETA[method] >= 1 / 4:
        return math.inf
    return shortest_period / (math.pi * math.sqrt(1 - 4 * _NEWMARK_BETA[method]))


def exact_coefficients(omega: Vector, damping: Vector, dt: float) -> Matrix:
    """Return, per oscillator, a row of A, B, C, D, A', B', C', D' for a load that is linear within each step.

    η[i+1] = A η[i] + B η'[i] + C p[i] + D p[i+1], and the primed coefficients give η'[i+1] likewise.
    The arguments are as for `integrate`.
    """
    omega, damping = _per_oscillator(omega, damping)
    angle = omega * dt
    damped_angle = angle * np.sqrt(1 - damping**2)
    decay = np.exp(-damping * angle)
    # Responses at the end of a step of length 1 to a unit impulse, a unit constant load and a unit ramp.
    impulse = decay * np.sinc(damped_angle / np.pi)
    cosine = decay * np.cos(damped_angle)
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
    """Return the responses to a constant load and a ramp: the impulse response's series, integrated once and twice."""
    velocity_factor = -2 * damping * angle
    displacement_factor = -(angle**2)
    derivatives = [np.zeros_like(angle), np.ones_like(angle)]
    while len(derivatives) < _SERIES_TERMS:
        derivatives.append(velocity_factor * derivatives[-1] + displacement_factor * derivatives[-2])
    inverse_factorials = 1 / np.cumprod(np.arange(1.0, _SERIES_TERMS + 2))
    terms = np.array(derivatives)
    return inverse_factorials[:-1] @ terms, inverse_factorials[1:] @ terms


def _newmark_coefficients(omega: Vector, damping: Vector, dt: float, beta: float) -> Matrix:
    """Return the same eight coefficients for γ = 1/2: one step from each unit value of η, η', p[i] and p[i+1]."""
    displacement, velocity, load, next_load = np.eye(4)
    viscosity = (2 * damping * omega)[:, None]
    stiffness = (omega**2)[:, None]
    acceleration = load - viscosity * velocity - stiffness * displacement
    predicted = displacement + dt * velocity + (1 / 2 - beta) * dt**2 * acceleration
    predicted_rate = velocity + dt / 2 * acceleration
    damped_mass = 1 + viscosity * dt / 2
    flexibility = beta * dt**2
    mass = damped_mass + flexibility * stiffness
    force = next_load - viscosity * predicted_rate
    next_displacement = (damped_mass * predicted + flexibility * force) / mass
    next_velocity = predicted_rate + dt / 2 * (force - stiffness * predicted) / mass
    return np.hstack([next_displacement, next_velocity])


def _per_oscillator(omega: Vector, damping: Vector) -> tuple[Vector, Vector]:
    """Return both as vectors of one length."""
    omega = np.atleast_1d(np.asarray(omega, dtype=float))
    return omega, np.broadcast_to(np.asarray(damping, dtype=float), omega.shape)
