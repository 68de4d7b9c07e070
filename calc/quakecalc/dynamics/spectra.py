"""Elastic response spectra of an accelerogram that is linear between its samples."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from quakecalc.arrays import Vector
from quakecalc.dynamics.peaks import peak_displacements
from quakecalc.errors import Fault, InputError

LONGEST_PERIOD = 1e4  # s
_RIGID_ANGLE = 1e4  # beyond this ω Δt, an oscillator's pseudo-acceleration no longer depends on its period


@dataclass(frozen=True)
class ResponseSpectrum:
    """Displacement, pseudo-velocity and pseudo-acceleration at each period, in the record's units."""

    periods: Vector  # s
    sd: Vector  # m, for a record in m/s²
    psv: Vector  # ω Sd
    psa: Vector  # ω² Sd


def response_spectrum(
    acceleration: ArrayLike, dt: float, periods: ArrayLike, damping: float = 0.05
) -> ResponseSpectrum:
    """Return the peak responses of oscillators from rest over the record's duration, peaks between samples included.

    Args:
        acceleration: The ground's acceleration at equal steps, in any unit.
        dt: The step, in s.
        periods: The oscillators' periods, in s. A period of 0 gives the peak ground acceleration.
        damping: A ratio, so 5 % is 0.05.

    Raises:
        InputError: If an argument is out of range or is not made of finite numbers.
    """
    samples = _numbers(acceleration, "acceleration")
    periods = _numbers(periods, "periods")
    dt = _number(dt, "dt")
    damping = _number(damping, "damping")
    if len(samples) < 2:
        raise InputError(Fault("acceleration needs at least two samples"))
    if dt <= 0:
        raise InputError(Fault(f"dt is {dt:g}, but must be positive", "Give the time step in seconds."))
    if not 0 <= damping < 1:
        raise InputError(Fault(f"damping is {damping:g}, but must be from 0 to below 1", "Write 5 % as 0.05."))
    if ((periods < 0) | (periods > LONGEST_PERIOD)).any():
        raise InputError(Fault(f"periods must be from 0 to {LONGEST_PERIOD:g} s"))

    pga = np.abs(samples).max()
    psa = np.full(len(periods), pga)
    flexible = periods > 0
    if pga > 0:
        steps_per_period = np.maximum(periods[flexible] / dt, 2 * np.pi / _RIGID_ANGLE)
        angle = 2 * np.pi / steps_per_period
        psa[flexible] *= angle**2 * peak_displacements(samples / pga, angle, damping)
    inverse_omega = periods / (2 * np.pi)
    return ResponseSpectrum(periods=periods, sd=psa * inverse_omega**2, psv=psa * inverse_omega, psa=psa)


def _numbers(values: ArrayLike, name: str) -> Vector:
    """Return the argument called `name` as a vector of finite numbers, or refuse it."""
    try:
        if np.iscomplexobj(values) or np.ma.is_masked(values):
            raise TypeError
        array = np.array(values, dtype=float, ndmin=1)
    except (TypeError, ValueError):
        raise InputError(Fault(f"{name} must be given in real numbers")) from None
    if array.ndim != 1:
        raise InputError(Fault(f"{name} has the shape {array.shape}, but must have one dimension"))
    if not np.isfinite(array).all():
        raise InputError(Fault(f"{name} holds a value that is missing or not finite"))
    return array


def _number(value: float, name: str) -> float:
    array = _numbers(value, name)
    if len(array) != 1:
        raise InputError(Fault(f"{name} must be one number"))
    return float(array[0])
