"""Velocity, displacement and the intensity measures of an accelerogram, in m and s."""

from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.dynamics.spectra import response_spectrum

_SEARCHED_PERIODS = np.geomspace(0.02, 10, 313)  # 2 % apart, well within the width of a peak at 5 % damping


@dataclass(frozen=True)
class Measures:
    pga: float
    pga_time: float
    pgv: float
    pgd: float
    squared_integral: float  # of the acceleration over time
    arias: float
    t5: float  # when 5 % of the Arias intensity has arrived
    t95: float
    duration: float
    predominant_period: float  # of the largest pseudo-acceleration at 5 % damping
    husid: Vector  # the part of the Arias intensity that has arrived by each sample, from 0 to 1


def ground_motion(acceleration: Vector, dt: float) -> tuple[Vector, Vector]:
    """Velocity and displacement from rest, exact for an acceleration that is linear between samples."""
    velocity = _running_integral(acceleration, dt)
    return velocity, _running_integral(velocity, dt) - dt**2 / 12 * (acceleration - acceleration[0])


def baseline_corrected(acceleration: Vector, dt: float) -> Vector:
    """The record less a parabola that leaves no final velocity or displacement, and the least mean square velocity."""
    if len(acceleration) <= 3:  # a parabola passes through them all
        return np.zeros(len(acceleration))
    shapes = np.polynomial.legendre.legvander(np.linspace(-1, 1, len(acceleration)), 2).T
    # With the duration as the unit of time, the equations are equally well scaled for any record.
    motions = np.array([ground_motion(series, 1 / (len(series) - 1)) for series in (*shapes, acceleration)])
    velocities, ends = motions[:, 0], motions[:, :, -1]
    products = velocities[:-1] @ velocities.T / len(acceleration)
    # Least squares, with a Lagrange multiplier for each of the two end conditions.
    system = np.block([[products[:, :-1], ends[:-1]], [ends[:-1].T, np.zeros((2, 2))]])
    weights = np.linalg.lstsq(system, np.concatenate([products[:, -1], ends[-1]]))[0]
    return acceleration - weights[: len(shapes)] @ shapes


def measure(acceleration: Vector, dt: float, gravity: float) -> Measures:
    velocity, displacement = ground_motion(acceleration, dt)
    squared = _running_integral(acceleration**2, dt)
    husid = squared / (squared[-1] or 1.0)
    t5, t95 = _arrival(husid, 0.05) * dt, _arrival(husid, 0.95) * dt
    return Measures(
        pga=float(np.abs(acceleration).max()),
        pga_time=float(np.abs(acceleration).argmax() * dt),
        pgv=float(np.abs(velocity).max()),
        pgd=float(np.abs(displacement).max()),
        squared_integral=float(squared[-1]),
        arias=float(np.pi / (2 * gravity) * squared[-1]),
        t5=t5,
        t95=t95,
        duration=t95 - t5,
        predominant_period=_predominant_period(acceleration, dt),
        husid=husid,
    )


def _running_integral(values: Vector, dt: float) -> Vector:
    return np.concatenate([[0.0], np.cumsum(values[1:] + values[:-1]) * dt / 2])


def _arrival(husid: Vector, part: float) -> float:
    """When the curve first reaches `part`, in steps."""
    after = int(np.searchsorted(husid, part))
    if after == len(husid):  # the ground never moves
        return 0.0
    return float(after - (husid[after] - part) / (husid[after] - husid[after - 1]))


def _predominant_period(acceleration: Vector, dt: float) -> float:
    best = _SEARCHED_PERIODS[response_spectrum(acceleration, dt, _SEARCHED_PERIODS).psa.argmax()]
    nearby = best * np.linspace(0.98, 1.02, 21)
    return float(nearby[response_spectrum(acceleration, dt, nearby).psa.argmax()])
