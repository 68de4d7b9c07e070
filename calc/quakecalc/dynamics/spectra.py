"""Elastic response spectra of an accelerogram that is linear between its samples."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from quakecalc.arrays import Vector
from quakecalc.dynamics.peaks import peak_displacements
from quakecalc.errors import Fault, InputError

LONGEST_PERIOD = 1e4  # s
_RIGID = 1e4  # beyond this ω Δt, an oscillator's pseudo-acceleration no longer depends on its period


@dataclass(frozen=True)
class ResponseSpectrum:
    """Displacement, pseudo-velocity and pseudo-acceleration at each period, in the record's units."""

    periods: Vector
    sd: Vector
    psv: Vector
    psa: Vector


def response_spectrum(
    acceleration: ArrayLike, dt: float, periods: ArrayLike, damping: float = 0.05
) -> ResponseSpectrum:
    """Peak responses from rest over the record's duration, peaks between samples included.

    `damping` is a ratio, so 5 % is 0.05. A period of 0 gives the peak ground acceleration.
    """
    samples, periods = _numbers(acceleration, "acceleration"), _numbers(periods, "periods")
    dt, damping = _number(dt, "dt"), _number(damping, "damping")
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
        angle = 2 * np.pi / np.maximum(periods[flexible] / dt, 2 * np.pi / _RIGID)
        psa[flexible] *= angle**2 * peak_displacements(samples / pga, angle, damping)
    per_radian = periods / (2 * np.pi)
    return ResponseSpectrum(periods, psa * per_radian**2, psa * per_radian, psa)


def _numbers(values: ArrayLike, name: str) -> Vector:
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
