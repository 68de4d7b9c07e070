"""The choice of a time step whose peaks are within 1 % of the continuous ones."""

import math
from fractions import Fraction

import numpy as np
from scipy import sparse

from quakecalc.arrays import Matrix, Vector
from quakecalc.dynamics.history import HistoryProblem, ModalHistory, TimeLoad, floor_motion, peaks_of, solve, superpose
from quakecalc.dynamics.point_motion import KINDS, point_peaks
from quakecalc.dynamics.stepping import Motion, integrate, stable_step
from quakecalc.structure.system.response import Response

# The three sources of error, which together stay within 1 %.
BETWEEN_STEPS, SAMPLING, SCHEME = 0.004, 0.003, 0.003


def solve_to_one_per_cent(problem: HistoryProblem, method: str, most_steps: int) -> tuple[ModalHistory, bool]:
    """Refine the step until the peaks are within 1 % of the continuous ones. False if `most_steps` stopped that."""
    base, on_grid = _common_step(problem, most_steps)
    parts = _round_up(max(20 * base / problem.duration, 1))
    while True:
        history = solve(problem, base / parts, "exact")
        # By how much the step is too long: the first error is of second order, the other of first.
        excess = math.sqrt(_missed_between_steps(problem, history) / BETWEEN_STEPS)
        if excess <= 1 and not (on_grid and math.isclose(history.time[-1], problem.duration)):
            excess = _sampling_error(problem, history) / SAMPLING
        if excess <= 1:
            return _by_method(problem, history, method, most_steps)
        finer = _round_up(parts * min(max(excess, 1.2), 10))
        if problem.steps(base / finer) > most_steps:
            finer = _round_up(parts * 1.2)
        if problem.steps(base / finer) > most_steps:
            return _by_method(problem, history, method, most_steps)[0], False
        parts = finer


def _by_method(problem: HistoryProblem, exact: ModalHistory, method: str, most_steps: int) -> tuple[ModalHistory, bool]:
    if method == "exact":
        return exact, True
    limit = stable_step(method, 2 * math.pi / problem.omega[-1])
    dt = exact.dt / _round_up(max(exact.dt / (0.9 * limit), 1))
    while True:
        history = solve(problem, dt, method)
        # Against the exact method at the same step, so that only the scheme's own error is left.
        error = _difference(problem, history, exact if dt == exact.dt else solve(problem, dt, "exact"))
        if error <= SCHEME or problem.steps(dt / 2) > most_steps:
            return history, error <= SCHEME
        dt /= 2


def _round_up(parts: float) -> int:
    """To a count of parts that leaves a round step."""
    return min(f * 10**p for p in range(16) for f in (1, 2, 4, 5, 8) if f * 10**p >= parts * (1 - 1e-9))


def _common_step(problem: HistoryProblem, most_steps: int) -> tuple[float, bool]:
    """A step that lands on every point of every load, and whether sampling at it gives the loads exactly."""
    gaps = np.unique(np.concatenate([np.diff(load.times, prepend=0.0) for load in problem.loads]).round(9))
    gaps = gaps[gaps > 0]
    fractions = [Fraction(gap).limit_denominator(100_000) for gap in gaps.tolist()]
    step = math.gcd(*(f.numerator for f in fractions)) / math.lcm(*(f.denominator for f in fractions))
    if (
        not step
        or problem.steps(step) > most_steps / 10
        or not np.allclose(gaps / step, np.round(gaps / step), 0, 1e-5)
    ):
        return max(float(gaps.min()), problem.duration / most_steps), False
    jumps = any(
        (load.values[0] and load.times[0] > 0)
        or (
            abs(load.values[-1]) > 0.01 * bool(load.ground) * np.abs(load.values).max()
            and load.times[-1] < problem.duration
        )
        for load in problem.loads
    )
    return step, not jumps


def _scales(peak: Response) -> Vector:
    """What each error is measured against: the peak itself, unless that is negligible among its kind."""
    scales = peak.values.copy()
    force, sway = (max(peak[f"{name}{d}"].max() for d in peak.layout.directions) for name in ("shear_", "u"))
    for name, rows in peak.layout.rows.items():
        kinematic = name.startswith(("u", "rz", "drift", "column", "node"))
        floor = max(
            1e-2 * scales[rows].max(initial=0.0), 1e-6 * (sway if kinematic else force), 1e-12 if kinematic else 1e-8
        )
        scales[rows] = scales[rows].clip(min=floor)
    return scales


def _rates(problem: HistoryProblem, history: ModalHistory) -> dict[tuple[str, int], tuple[Vector, Vector]]:
    """By quantity and order of derivative, the floors' peak velocities and accelerations, and their scales."""
    names = [name for name in ("ux", "uy", "rz") if name in problem.system.layout.rows]
    floors = [floor_motion(problem, history, name) for name in names]
    rates: dict[tuple[str, int], tuple[Vector, Vector]] = {}
    for order, part in ((1, "velocity"), (2, "acceleration")):
        peaks = np.array([peaks_of(getattr(motion, part)) for motion in floors])
        for name, values in zip(names, peaks, strict=True):
            kind = values if name == "rz" else peaks[:2]
            rates[name, order] = values, values.clip(min=max(1e-2 * kind.max(), 1e-4 * peaks.max(), 1e-10))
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
    negligible = 1e-2 * peaks.max(axis=1, keepdims=True, initial=0.0)
    return np.maximum(peaks, np.maximum(negligible, 1e-10))


def _difference(problem: HistoryProblem, history: ModalHistory, reference: ModalHistory) -> float:
    errors = [np.abs(history.peak.values - reference.peak.values) / _scales(reference.peak)]
    found = _rates(problem, history)
    errors += [np.abs(found[key][0] - peaks) / scales for key, (peaks, scales) in _rates(problem, reference).items()]
    watched = _watched_peaks(problem, reference)
    errors.append((np.abs(_watched_peaks(problem, history) - watched) / _watched_scales(watched)).ravel())
    return float(np.concatenate(errors).max())


def _missed_between_steps(problem: HistoryProblem, history: ModalHistory) -> float:
    """A bound on how far a peak can rise between two steps: Δt²/8 times the curvature, or a stiff mode's ringing."""
    omega, operator = problem.omega, problem.system.operator
    rise = np.minimum(history.dt**2 / 8, 2 / omega**2) * peaks_of(history.motion.acceleration)
    missed = [operator.reduce(problem.shapes, lambda block: np.abs(block) @ rise) / _scales(history.peak)]
    for (name, order), (_, scales) in _rates(problem, history).items():
        missed.append(np.abs(operator.storey(name, problem.shapes)) @ (rise * omega**order) / scales)
    rises = np.column_stack([rise * omega**order for order in range(len(KINDS))])
    watched_scales = _watched_scales(_watched_peaks(problem, history))
    for group, group_scales in zip(problem.watched, watched_scales.T, strict=True):
        missed.append((np.abs(group.rows @ problem.shapes) @ rises).max(axis=0) / group_scales)
    return float(np.concatenate(missed).max())


def _sampling_error(problem: HistoryProblem, history: ModalHistory) -> float:
    """What is lost where the steps do not land on a load's points, its jumps or the end of the duration."""
    dt, motion, functions = history.dt, history.motion, history.functions.copy()
    parts = np.array([motion.displacement, motion.velocity, motion.acceleration])
    corners = 0.0
    for load, function in zip(problem.loads, functions, strict=True):
        lost, factors = _lost_impulses(load, history.time, function) / dt, load.forces @ problem.shapes
        rest = integrate(problem.omega, problem.damping, lost, dt)
        for part, more in zip(parts, (rest.displacement, rest.velocity, rest.acceleration - lost), strict=True):
            part += factors[:, None] * more
        corners = max(corners, _cut_corners(load, dt, function))
        last = int(load.times[-1] / dt + 1e-6)
        if load.values[-1] and last < len(function) - 2:
            # The acceleration jumps with the load, and may peak at that instant: put it in the next step's place.
            parts[2, :, last + 1] = parts[2, :, last] - factors * function[last]
    beyond = (history.time[-1] - problem.duration) / dt
    for values in (parts, functions):
        values[..., -1] += beyond * (values[..., -2] - values[..., -1])
    better = superpose(problem, dt, functions, history.oscillator_peaks, Motion(*parts))
    return max(corners, _difference(problem, history, better))


def _lost_impulses(load: TimeLoad, time: Vector, sampled: Vector) -> Vector:
    """The area between the load and its samples, each piece shared between the two steps round it."""
    edges = np.union1d(time, load.times[load.times < time[-1]])
    middles = (edges[:-1] + edges[1:]) / 2
    areas = (load.at(middles) - np.interp(middles, time, sampled)) * np.diff(edges)
    step, share = np.divmod(middles / time[1], 1)
    before = step.astype(int).clip(max=len(time) - 2)
    shared = np.append(areas * (1 - share), areas * share)
    return np.bincount(np.append(before, before + 1), shared, len(time)).astype(float)


def _cut_corners(load: TimeLoad, dt: float, sampled: Vector) -> float:
    """How far the nearer sample is from each point of the load, which an acceleration follows at once."""
    before = (load.times / dt + 1e-6).astype(int)
    inside = before < len(sampled) - 1
    gaps = np.abs(sampled[before[inside] + np.array([[0], [1]])] - load.values[inside]).min(axis=0)
    return float(gaps.max(initial=0.0) / (np.abs(load.values).max() or 1.0))
