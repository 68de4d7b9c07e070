"""Modal time history: from loads that vary in time to the peak of every quantity."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.dynamics.stepping import Motion, integrate, stable_step
from quakecalc.structure.response import Response
from quakecalc.structure.system import System

TOLERANCE = 0.004  # for each of the two sources of error in a chosen step, which together stay within 1 %


@dataclass(frozen=True, eq=False)
class Load:
    """Forces on the kept degrees of freedom, times a function that is linear between its points and else zero."""

    forces: Vector
    times: Vector
    values: Vector
    ground: str = ""  # the direction, when the function is a ground acceleration

    def at(self, time: Vector) -> Vector:
        # Rounded, so that a step which lands on the last point is not taken to be past it.
        return np.interp(time.round(10), self.times.round(10), self.values, left=0.0, right=0.0)


@dataclass(frozen=True, eq=False)
class Problem:
    system: System
    omega: Vector
    damping: Vector
    shapes: Matrix
    loads: Sequence[Load]
    duration: float

    def steps(self, dt: float) -> int:
        return max(math.ceil(self.duration / dt - 1e-6), 1)

    def static_parts(self) -> Matrix:
        """Per load, the displacement that no mode describes: that of loaded degrees of freedom without mass."""
        forces = np.column_stack([load.forces for load in self.loads])
        n = np.flatnonzero(self.system.dofs.mass == 0)
        parts = np.zeros(forces.shape)
        parts[n] = np.linalg.solve(self.system.stiffness[np.ix_(n, n)], forces[n])
        return parts


@dataclass(frozen=True, eq=False)
class History:
    dt: float
    time: Vector
    functions: Matrix  # [load, step]
    oscillator_peaks: Matrix  # [load, mode]: of each mode's oscillator under that load's function alone
    motion: Motion  # of the modal coordinates
    basis: Matrix  # the shapes, then any static parts
    coordinates: Matrix  # their multipliers, [column of the basis, step]
    peak: Response


def peaks_of(values: Matrix) -> Vector:
    return np.maximum(values.max(axis=-1), -values.min(axis=-1)) + 0.0


def solve(problem: Problem, dt: float, method: str) -> History:
    time = np.arange(problem.steps(dt) + 1) * dt
    functions = np.array([load.at(time) for load in problem.loads])
    parts = np.zeros((3, len(problem.omega), len(time)))
    oscillator_peaks = []
    for load, function in zip(problem.loads, functions, strict=True):
        unit = integrate(problem.omega, problem.damping, function, dt, method)
        oscillator_peaks.append(peaks_of(unit.displacement))
        for part, history in zip(parts, (unit.displacement, unit.velocity, unit.acceleration), strict=True):
            part += (load.forces @ problem.shapes)[:, None] * history
    basis, coordinates = problem.shapes, parts[0]
    if (static := problem.static_parts()).any():
        basis, coordinates = np.hstack([basis, static]), np.vstack([coordinates, functions])
    peak = problem.system.operator.reduce(basis, lambda block: _row_peaks(block, coordinates))
    response = Response(problem.system.layout, peak, signed=False)
    return History(dt, time, functions, np.array(oscillator_peaks), Motion(*parts), basis, coordinates, response)


def _row_peaks(rows: Matrix, coordinates: Matrix) -> Vector:
    """In tiles that stay in the processor's cache, so that memory does not grow with members × steps."""
    peaks = np.zeros(len(rows))
    for first in range(0, coordinates.shape[1], 2048):
        window = np.ascontiguousarray(coordinates[:, first : first + 2048])
        for start in range(0, len(rows), 96):
            tile = slice(start, start + 96)
            np.maximum(peaks[tile], peaks_of(rows[tile] @ window), out=peaks[tile])
    return peaks


def floor_motion(problem: Problem, history: History, quantity: str) -> Motion:
    """[storey, step] of ux, uy or rz: displacement and velocity relative to the ground, acceleration in total."""
    rows = problem.system.operator.storey(quantity, history.basis)
    modal = rows[:, : len(problem.omega)]
    acceleration = modal @ history.motion.acceleration
    for load, function in zip(problem.loads, history.functions, strict=True):
        if load.ground and quantity == f"u{load.ground}":
            acceleration += function
    return Motion(rows @ history.coordinates, modal @ history.motion.velocity, acceleration)


def solve_to_one_per_cent(problem: Problem, method: str, most_steps: int) -> tuple[History, bool]:
    """Refine the step until the peaks are within 1 % of the continuous ones. False if `most_steps` stopped that."""
    base, on_grid = _common_step(problem, most_steps)
    parts = _round_up(max(20 * base / problem.duration, 1))
    previous = None
    while True:
        history = solve(problem, base / parts, "exact")
        missed = _missed_between_steps(problem, history)
        change = 0.0 if on_grid else _difference(history.peak, previous.peak) if previous else 1.0
        if missed <= TOLERANCE and change <= TOLERANCE / 2:
            break
        finer = _round_up(parts * min(max(math.sqrt(missed / TOLERANCE), 1.2 if on_grid else 2), 10))
        if problem.steps(base / finer) > most_steps:
            return _by_method(problem, history, method, most_steps)[0], False
        previous, parts = history, finer
    return _by_method(problem, history, method, most_steps)


def _by_method(problem: Problem, exact: History, method: str, most_steps: int) -> tuple[History, bool]:
    if method == "exact":
        return exact, True
    limit = stable_step(method, 2 * math.pi / problem.omega[-1])
    dt = exact.dt / _round_up(max(exact.dt / (0.9 * limit), 1))
    while True:
        history = solve(problem, dt, method)
        # Against the exact method at the same step, so that only the scheme's own error is left.
        close = _difference(history.peak, (exact if dt == exact.dt else solve(problem, dt, "exact")).peak) <= TOLERANCE
        if close or problem.steps(dt / 2) > most_steps:
            return history, close
        dt /= 2


def _round_up(parts: float) -> int:
    """To a count of parts that leaves a round step."""
    return min(f * 10**p for p in range(16) for f in (1, 2, 4, 5, 8) if f * 10**p >= parts * (1 - 1e-9))


def _common_step(problem: Problem, most_steps: int) -> tuple[float, bool]:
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


def _difference(peak: Response, reference: Response) -> float:
    return float((np.abs(peak.values - reference.values) / _scales(reference)).max())


def _missed_between_steps(problem: Problem, history: History) -> float:
    """A bound on how far a peak can rise between two steps: Δt²/8 times the curvature, or a stiff mode's ringing."""
    omega, operator = problem.omega, problem.system.operator
    rise = np.minimum(history.dt**2 / 8, 2 / omega**2) * peaks_of(history.motion.acceleration)
    missed = operator.reduce(problem.shapes, lambda block: np.abs(block) @ rise) / _scales(history.peak)
    worst = float(missed.max())
    floors = {f"u{d}": floor_motion(problem, history, f"u{d}") for d in problem.system.layout.directions}
    for power, part in ((1, "velocity"), (2, "acceleration")):
        peaks = {name: peaks_of(getattr(motion, part)) for name, motion in floors.items()}
        least = max(1e-2 * max(values.max() for values in peaks.values()), 1e-10)
        for name, values in peaks.items():
            bound = np.abs(operator.storey(name, problem.shapes)) @ (rise * omega**power)
            worst = max(worst, float((bound / values.clip(min=least)).max()))
    return worst
