"""The choice of a time step whose peaks are within 1 % of the continuous ones.

The step is refined until three errors are each within their share of that 1 %. They are judged on every quantity of
the response, on the floors' velocities and accelerations, and on the problem's watched points.

Times and time steps are in s, and the errors are fractions of a peak.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy import sparse

from quakecalc.arrays import Matrix, Vector
from quakecalc.dynamics.history import (
    HistoryProblem,
    ModalHistory,
    TimeLoad,
    floor_motion,
    floor_quantities,
    peaks_of,
    solve,
    superpose,
)
from quakecalc.dynamics.point_motion import KINDS, point_peaks
from quakecalc.dynamics.stepping import Motion, integrate, stable_step
from quakecalc.structure.system.response import Response

# The three errors, as shares of a peak.
BETWEEN_STEPS = 0.004  # the peak falls between two steps
SAMPLING = 0.003  # the steps miss a point or a jump of the load, or the end of the duration
SCHEME = 0.003  # the stepping method is not the exact one

_FEWEST_STEPS = 20
_NEGLIGIBLE = 1e-2  # a peak below this share of the largest of its kind is judged against that share


def solve_to_one_per_cent(problem: HistoryProblem, method: str, most_steps: int) -> tuple[ModalHistory, bool]:
    """Refine the step until the peaks are within 1 % of the continuous ones.

    Args:
        problem: The building and its loads.
        method: One of `stepping.METHODS`.
        most_steps: The number of steps at which to give up.

    Returns:
        The last solution, and whether it is that accurate.
    """
    base_step, samples_exactly = _common_step(problem, most_steps)
    parts = _round_up(max(_FEWEST_STEPS * base_step / problem.duration, 1))
    while True:
        history = solve(problem, base_step / parts, "exact")
        # By how much the step is too long. The first error is of second order in the step, the other of first.
        excess = math.sqrt(_missed_between_steps(problem, history) / BETWEEN_STEPS)
        nothing_lost = samples_exactly and math.isclose(history.time[-1], problem.duration)
        if excess <= 1 and not nothing_lost:
            excess = _sampling_error(problem, history) / SAMPLING
        if excess <= 1:
            return _by_method(problem, history, method, most_steps)

        more_parts = _round_up(parts * min(max(excess, 1.2), 10))
        if problem.steps(base_step / more_parts) > most_steps:
            more_parts = _round_up(parts * 1.2)
        if problem.steps(base_step / more_parts) > most_steps:
            history, _ = _by_method(problem, history, method, most_steps)
            return history, False
        parts = more_parts


def _by_method(problem: HistoryProblem, exact: ModalHistory, method: str, most_steps: int) -> tuple[ModalHistory, bool]:
    """Solve by the method asked for, halving the exact solution's step until the method's own error is small."""
    if method == "exact":
        return exact, True
    stability_limit = stable_step(method, 2 * math.pi / problem.omega[-1])
    dt = exact.dt / _round_up(max(exact.dt / (0.9 * stability_limit), 1))
    while True:
        history = solve(problem, dt, method)
        # Against the exact method at the same step, so that only the scheme's own error is left.
        if dt != exact.dt:
            exact = solve(problem, dt, "exact")
        accurate = _difference(problem, history, exact) <= SCHEME
        if accurate or problem.steps(dt / 2) > most_steps:
            return history, accurate
        dt /= 2


def _round_up(parts: float) -> int:
    """Round a count of parts up to one that leaves a round step: 1, 2, 4, 5 or 8 times a power of ten."""
    counts = (digit * 10**power for power in range(16) for digit in (1, 2, 4, 5, 8))
    return min(count for count in counts if count >= parts * (1 - 1e-9))


def _common_step(problem: HistoryProblem, most_steps: int) -> tuple[float, bool]:
    """Return a step that lands on every point of every load, and whether sampling at it gives the loads exactly.

    Where there is no such step of a workable size, return the shortest gap between two points.
    """
    all_gaps = [np.diff(load.times, prepend=0.0) for load in problem.loads]
    gaps = np.unique(np.concatenate(all_gaps).round(9))
    gaps = gaps[gaps > 0]
    fractions = [Fraction(gap).limit_denominator(100_000) for gap in gaps.tolist()]
    numerator = math.gcd(*(fraction.numerator for fraction in fractions))
    denominator = math.lcm(*(fraction.denominator for fraction in fractions))
    step = numerator / denominator
    workable = step > 0 and problem.steps(step) <= most_steps / 10
    if workable and np.allclose(gaps / step, np.round(gaps / step), rtol=0, atol=1e-5):
        return step, not any(_jumps(load, problem.duration) for load in problem.loads)
    return max(float(gaps.min()), problem.duration / most_steps), False


def _jumps(load: TimeLoad, duration: float) -> bool:
    """Return whether the load jumps from or to zero within the duration."""
    starts_with_jump = load.values[0] != 0 and load.times[0] > 0
    negligible = 0.0
    if load.ground:  # a record seldom ends at exactly zero
        negligible = 0.01 * np.abs(load.values).max()
    ends_with_jump = abs(load.values[-1]) > negligible and load.times[-1] < duration
    return bool(starts_with_jump or ends_with_jump)


def _response_scales(peak: Response) -> Vector:
    """Return what each quantity's error is measured against: its peak, unless that is negligible among its kind."""
    directions = peak.layout.directions
    largest_shear = max(peak[f"shear_{d}"].max() for d in directions)
    largest_sway = max(peak[f"u{d}"].max() for d in directions)
    scales = peak.values.copy()
    for name, rows in peak.layout.rows.items():
        if name.startswith(("u", "rz", "drift", "column", "node")):
            round_off = max(1e-6 * largest_sway, 1e-12)
        else:
            round_off = max(1e-6 * largest_shear, 1e-8)
        negligible = _NEGLIGIBLE * scales[rows].max(initial=0.0)
        scales[rows] = scales[rows].clip(min=max(negligible, round_off))
    return scales


@dataclass(frozen=True, eq=False)
class _FloorRate:
    """The floors' peak velocities or accelerations in one way of moving."""

    quantity: str  # "ux", "uy" or "rz"
    order: int  # of the derivative: 1 for the velocity, 2 for the acceleration
    peaks: Vector  # per storey
    scales: Vector  # what their errors are measured against


def _floor_rates(problem: HistoryProblem, history: ModalHistory) -> list[_FloorRate]:
    quantities = floor_quantities(problem.system)
    motions = [floor_motion(problem, history, quantity) for quantity in quantities]
    rates = []
    for order, kind in ((1, "velocity"), (2, "acceleration")):
        all_peaks = np.array([peaks_of(getattr(motion, kind)) for motion in motions])
        for quantity, peaks in zip(quantities, all_peaks, strict=True):
            # The two translations are of one kind, and the twist is of another.
            of_its_kind = peaks if quantity == "rz" else all_peaks[:2]
            smallest_scale = max(_NEGLIGIBLE * of_its_kind.max(), 1e-4 * all_peaks.max(), 1e-10)
            rates.append(_FloorRate(quantity=quantity, order=order, peaks=peaks, scales=peaks.clip(min=smallest_scale)))
    return rates


def _watched_peaks(problem: HistoryProblem, history: ModalHistory) -> Matrix:
    """Return the largest peak in each group of watched points, as [displacement, velocity or acceleration, group]."""
    peaks = np.zeros((len(KINDS), len(problem.watched)))
    for quantity in sorted({group.quantity for group in problem.watched}):
        numbers = [i for i, group in enumerate(problem.watched) if group.quantity == quantity]
        rows = [problem.watched[i].rows for i in numbers]
        starts = np.cumsum([0, *(block.shape[0] for block in rows[:-1])])
        of_points = point_peaks(problem, history, sparse.vstack(rows, "csr"), quantity)
        peaks[:, numbers] = np.maximum.reduceat([of_points[kind] for kind in KINDS], starts, axis=1)
    return peaks


def _watched_scales(peaks: Matrix) -> Matrix:
    """Return what the errors of the watched peaks are measured against: themselves, unless they are negligible."""
    negligible = _NEGLIGIBLE * peaks.max(axis=1, keepdims=True, initial=0.0)
    return np.maximum(peaks, np.maximum(negligible, 1e-10))


def _difference(problem: HistoryProblem, history: ModalHistory, reference: ModalHistory) -> float:
    """Return the largest relative difference between the peaks of two solutions."""
    errors = [np.abs(history.peak.values - reference.peak.values) / _response_scales(reference.peak)]
    for rate, expected in zip(_floor_rates(problem, history), _floor_rates(problem, reference), strict=True):
        errors.append(np.abs(rate.peaks - expected.peaks) / expected.scales)
    expected_points = _watched_peaks(problem, reference)
    point_errors = np.abs(_watched_peaks(problem, history) - expected_points) / _watched_scales(expected_points)
    errors.append(point_errors.ravel())
    return float(np.concatenate(errors).max())


def _missed_between_steps(problem: HistoryProblem, history: ModalHistory) -> float:
    """Return a bound on how far any peak can rise between two steps, as a share of that peak."""
    omega = problem.omega
    operator = problem.system.operator
    # Per mode: Δt²/8 times the curvature, or for a stiff mode twice the amplitude of its ringing.
    rise = np.minimum(history.dt**2 / 8, 2 / omega**2) * peaks_of(history.motion.acceleration)
    response_rise = operator.summarise_rows(problem.shapes, lambda rows: np.abs(rows) @ rise)
    missed = [response_rise / _response_scales(history.peak)]
    for rate in _floor_rates(problem, history):
        floor_shapes = np.abs(operator.storey(rate.quantity, problem.shapes))
        missed.append(floor_shapes @ (rise * omega**rate.order) / rate.scales)
    rises = np.column_stack([rise * omega**order for order in range(len(KINDS))])
    watched_scales = _watched_scales(_watched_peaks(problem, history))
    for group, scales in zip(problem.watched, watched_scales.T, strict=True):
        missed.append((np.abs(group.rows @ problem.shapes) @ rises).max(axis=0) / scales)
    return float(np.concatenate(missed).max())


def _sampling_error(problem: HistoryProblem, history: ModalHistory) -> float:
    """Return the share of a peak that is lost where the steps miss a load's points, its jumps or the duration's end.

    The solution is corrected for what was missed, and compared with the uncorrected one.
    """
    dt = history.dt
    functions = history.functions.copy()
    displacement = history.motion.displacement.copy()
    velocity = history.motion.velocity.copy()
    acceleration = history.motion.acceleration.copy()
    cut_corners = 0.0
    for load, function in zip(problem.loads, functions, strict=True):
        lost_load = _lost_impulses(load, history.time, function) / dt
        load_factors = load.forces @ problem.shapes
        lost_motion = integrate(problem.omega, problem.damping, lost_load, dt)
        displacement += load_factors[:, None] * lost_motion.displacement
        velocity += load_factors[:, None] * lost_motion.velocity
        acceleration += load_factors[:, None] * (lost_motion.acceleration - lost_load)
        cut_corners = max(cut_corners, _cut_corners(load, dt, function))
        last = int(load.times[-1] / dt + 1e-6)
        if load.values[-1] and last < len(function) - 2:
            # The acceleration jumps with the load, and may peak at that instant: put it in the next step's place.
            acceleration[:, last + 1] = acceleration[:, last] - load_factors * function[last]

    # The last step may pass the end of the duration: interpolate back to it.
    overshoot = (history.time[-1] - problem.duration) / dt
    for values in (displacement, velocity, acceleration, functions):
        values[:, -1] += overshoot * (values[:, -2] - values[:, -1])
    motion = Motion(displacement, velocity, acceleration)
    corrected = superpose(problem, dt, functions, history.oscillator_peaks, motion)
    return max(cut_corners, _difference(problem, history, corrected))


def _lost_impulses(load: TimeLoad, time: Vector, sampled: Vector) -> Vector:
    """Return, per step, the area between the load and its samples. Each piece is shared by the two steps round it."""
    edges = np.union1d(time, load.times[load.times < time[-1]])
    middles = (edges[:-1] + edges[1:]) / 2
    areas = (load.at(middles) - np.interp(middles, time, sampled)) * np.diff(edges)
    whole_steps, fraction = np.divmod(middles / time[1], 1)
    step_before = whole_steps.astype(int).clip(max=len(time) - 2)
    steps = np.append(step_before, step_before + 1)
    shares = np.append(areas * (1 - fraction), areas * fraction)
    return np.bincount(steps, shares, len(time)).astype(float)


def _cut_corners(load: TimeLoad, dt: float, sampled: Vector) -> float:
    """Return the most by which the samples miss a point of the load, as a share of the load's peak.

    An acceleration follows the load at once, so it loses as much.
    """
    step_before = (load.times / dt + 1e-6).astype(int)
    inside = step_before < len(sampled) - 1
    miss_before = np.abs(sampled[step_before[inside]] - load.values[inside])
    miss_after = np.abs(sampled[step_before[inside] + 1] - load.values[inside])
    largest_miss = np.minimum(miss_before, miss_after).max(initial=0.0)
    return float(largest_miss / (np.abs(load.values).max() or 1.0))
