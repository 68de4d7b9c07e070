"""Velocity, displacement and the intensity measures of an accelerogram, in m and s."""

from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.dynamics.spectra import response_spectrum

_SEARCHED_PERIODS = np.geomspace(0.02, 10, 313)  # 2 % apart, well within the width of a peak at 5 % damping


@dataclass(frozen=True)
class Measures:
    """The intensity measures of one record. The fields' names are used as keys in results.json."""

    pga: float  # peak ground acceleration, m/s²
    pga_time: float  # when it occurs, s
    pgv: float  # peak ground velocity, m/s
    pgd: float  # peak ground displacement, m
    squared_integral: float  # ∫ a² dt, m²/s³
    arias: float  # Arias intensity, π / (2 g) ∫ a² dt, m/s
    t5: float  # when 5 % of the Arias intensity has arrived, s
    t95: float  # and 95 %
    duration: float  # significant duration, t95 − t5, s
    predominant_period: float  # that of the largest pseudo-acceleration at 5 % damping, s
    husid: Vector  # [sample]: the share of the Arias intensity that has arrived, from 0 to 1


def ground_motion(acceleration: Vector, dt: float) -> tuple[Vector, Vector]:
    """Integrate a record from rest. This is exact for an acceleration that is linear between its samples.

    Args:
        acceleration: [sample], m/s².
        dt: The time step, s.

    Returns:
        The velocity in m/s and the displacement in m, each [sample].
    """
    velocity = _running_integral(acceleration, dt)
    # The velocity is a parabola within each step, which the trapezoidal rule misses by this much.
    trapezoidal_error = dt**2 / 12 * (acceleration - acceleration[0])
    return velocity, _running_integral(velocity, dt) - trapezoidal_error


def baseline_corrected(acceleration: Vector, dt: float) -> Vector:
    """Subtract the parabola that leaves no final velocity or displacement, and the least mean square velocity.

    Args:
        acceleration: [sample], in any unit.
        dt: The time step, s. The parabola does not depend on it.

    Returns:
        The corrected record, [sample], in the same unit.
    """
    count = len(acceleration)
    if count <= 3:  # a parabola passes through them all
        return np.zeros(count)
    # The parabola is a weighted sum of three Legendre polynomials, as [shape, sample].
    shapes = np.polynomial.legendre.legvander(np.linspace(-1, 1, count), 2).T
    # With the duration as the unit of time, the equations are equally well scaled for any record.
    unit_step = 1 / (count - 1)
    # The three shapes and then the record, as [series, velocity or displacement, sample].
    motions = np.array([ground_motion(series, unit_step) for series in (*shapes, acceleration)])
    velocities = motions[:, 0]
    final_values = motions[:, :, -1]
    mean_products = velocities[:-1] @ velocities.T / count  # [shape, series]

    # Least squares, with a Lagrange multiplier for each of the two final values.
    constraints = final_values[:-1]
    system = np.block([[mean_products[:, :-1], constraints], [constraints.T, np.zeros((2, 2))]])
    right_side = np.concatenate([mean_products[:, -1], final_values[-1]])
    weights_and_multipliers = np.linalg.lstsq(system, right_side)[0]
    return acceleration - weights_and_multipliers[: len(shapes)] @ shapes


def measure(acceleration: Vector, dt: float, gravity: float) -> Measures:
    """Return the peaks, the Arias intensity, the duration and the predominant period of a record.

    Args:
        acceleration: [sample], m/s².
        dt: The time step, s.
        gravity: The value of g in the Arias intensity, m/s².
    """
    velocity, displacement = ground_motion(acceleration, dt)
    running_squares = _running_integral(acceleration**2, dt)
    squared_integral = running_squares[-1]
    husid = running_squares / (squared_integral or 1.0)
    t5 = _steps_to_reach(husid, 0.05) * dt
    t95 = _steps_to_reach(husid, 0.95) * dt
    return Measures(
        pga=float(np.abs(acceleration).max()),
        pga_time=float(np.abs(acceleration).argmax() * dt),
        pgv=float(np.abs(velocity).max()),
        pgd=float(np.abs(displacement).max()),
        squared_integral=float(squared_integral),
        arias=float(np.pi / (2 * gravity) * squared_integral),
        t5=t5,
        t95=t95,
        duration=t95 - t5,
        predominant_period=_predominant_period(acceleration, dt),
        husid=husid,
    )


def _running_integral(values: Vector, dt: float) -> Vector:
    """Return the integral from the first sample to each one, by the trapezoidal rule."""
    return np.concatenate([[0.0], np.cumsum(values[1:] + values[:-1]) * dt / 2])


def _steps_to_reach(husid: Vector, share: float) -> float:
    """Return when the Husid curve first reaches `share`, in time steps, by linear interpolation."""
    after = int(np.searchsorted(husid, share))
    if after == len(husid):  # the ground never moves
        return 0.0
    steps_too_far = (husid[after] - share) / (husid[after] - husid[after - 1])
    return float(after - steps_too_far)


def _predominant_period(acceleration: Vector, dt: float) -> float:
    """Return the period of the spectrum's peak: first among all the searched periods, then finely around the best."""
    coarse_spectrum = response_spectrum(acceleration, dt, _SEARCHED_PERIODS)
    coarse_period = _SEARCHED_PERIODS[coarse_spectrum.psa.argmax()]
    fine_periods = coarse_period * np.linspace(0.98, 1.02, 21)
    fine_spectrum = response_spectrum(acceleration, dt, fine_periods)
    return float(fine_periods[fine_spectrum.psa.argmax()])
