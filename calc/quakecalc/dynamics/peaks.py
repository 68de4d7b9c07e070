"""The continuous peak of an oscillator's displacement, which seldom falls on a sample.

The response is found at the samples that could be near the peak. A step is then halved, again and again, only while an
upper bound says that it could hide a larger value. Time is counted in steps, so the circular frequency is the `angle`
ω Δt, in rad.
"""

from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.dynamics.recurrence import (
    BLOCK,
    DISPLACEMENT,
    VELOCITY,
    BlockedRecurrence,
    batches,
    histories,
    in_blocks,
    start_displacements,
)
from quakecalc.dynamics.stepping import exact_coefficients

TOLERANCE = 1e-3  # the true peak exceeds the one returned by at most this part

# Near an angle of π the displacements at a step's two ends no longer determine its velocity.
_COARSE_ANGLE = 2.0
# Oscillators times samples taken at once, to limit memory. Every step of a coarse one has to be examined.
_FINE_VALUES = 2_500_000
_COARSE_VALUES = 50_000


@dataclass(frozen=True, eq=False)
class _Intervals:
    """Stretches of time, all of one length, in which an oscillator's peak may lie. Each field is per interval."""

    oscillator: Indices
    start_displacement: Vector
    start_velocity: Vector
    start_load: Vector
    end_load: Vector
    end_displacement: Vector

    def only(self, chosen: Indices) -> "_Intervals":
        return _Intervals(**{name: values[chosen] for name, values in vars(self).items()})


def peak_displacements(load: Vector, angle: Vector, damping: float) -> Vector:
    """Return the largest |η| of each oscillator of unit mass, from rest.

    Args:
        load: Samples one unit of time apart. The load is linear between them.
        angle: Per oscillator, its circular frequency in rad per unit of time.
        damping: The damping ratio of them all.
    """
    peaks = np.empty(len(angle))
    order = np.argsort(-angle)  # neighbours peak at similar times, so a batch of them can skip the same blocks
    coarse = angle[order] > _COARSE_ANGLE
    for oscillators, most_values in ((order[coarse], _COARSE_VALUES), (order[~coarse], _FINE_VALUES)):
        size = max(1, most_values // len(load))
        for first in range(0, len(oscillators), size):
            group = oscillators[first : first + size]
            sampled_peaks, intervals = _sample(load, angle[group], damping)
            peaks[group] = _refine(sampled_peaks, intervals, angle[group], damping)
    return peaks


def _sample(load: Vector, angle: Vector, damping: float) -> tuple[Vector, _Intervals]:
    """Return each oscillator's peak at the samples, and the steps that may hide a larger one."""
    coefficients = exact_coefficients(angle, np.full(len(angle), damping), 1.0)
    recurrence = in_blocks(coefficients, load[None])
    largest_load = np.abs(load).max()
    share, allowance = _shortfall(angle, damping, largest_load, spacing=1)
    wanted = _blocks_near_peak(recurrence, angle, damping, largest_load)
    peaks = np.empty(len(angle))
    # Per batch: the oscillators, the steps, and the displacements at the start and at the end of those steps.
    suspects: list[tuple[Indices, Indices, Vector, Vector]]
    suspects = [(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0), np.empty(0))]
    for rows, steps, history in batches(recurrence, DISPLACEMENT, wanted):
        peaks[rows] = np.maximum(history.max(axis=1), -history.min(axis=1))
        threshold = (1 + TOLERANCE) * share[rows] * peaks[rows] - allowance[rows]
        if (threshold < peaks[rows]).any():
            row, column = _steps_beyond(threshold, history, steps)
            suspects.append((row + rows.start, steps[column], history[row, column], history[row, column + 1]))
    oscillator, step, start, end = map(np.concatenate, zip(*suspects, strict=True))

    start_load = load[step]
    end_load = load[step + 1]
    if angle.max() > _COARSE_ANGLE:
        velocity = histories(recurrence, VELOCITY)[oscillator, step]
    else:  # cheaper: solve the recurrence for the velocity
        a, b, c, d = coefficients.T[:4].take(oscillator, axis=1)
        velocity = (end - a * start - c * start_load - d * end_load) / b
    return peaks, _Intervals(
        oscillator=oscillator,
        start_displacement=start,
        start_velocity=velocity,
        start_load=start_load,
        end_load=end_load,
        end_displacement=end,
    )


def _steps_beyond(threshold: Vector, history: Matrix, steps: Indices) -> tuple[Indices, Indices]:
    """Return the rows and columns of `history` that start a step with an end beyond the row's ± threshold."""
    beyond = (history > threshold[:, None]) | (history < -threshold[:, None])
    either_end = beyond[:, :-1] | beyond[:, 1:]
    row, column = np.divmod(np.flatnonzero(either_end), len(steps) - 1)
    is_one_step = steps[column + 1] == steps[column] + 1  # not across skipped blocks
    return row[is_one_step], column[is_one_step]


def _shortfall(angle: Vector, damping: float, largest_load: float, spacing: int) -> tuple[Vector, Vector]:
    """Return a share and an allowance: of samples this far apart, that nearest a peak U is ≥ share × U − allowance.

    The velocity is zero at the peak, so within half a spacing only the acceleration can bring the displacement down.
    """
    turn = angle * spacing
    damping_factor = np.maximum(1 - damping * turn, 1e-9)
    loss = np.minimum(turn**2 / 8 / damping_factor, 1.0)
    return 1 - loss, loss * largest_load / angle**2


def _blocks_near_peak(recurrence: BlockedRecurrence, angle: Vector, damping: float, largest_load: float) -> Mask:
    """Return [oscillator, block]: whether the peak may lie in that block, judged from the blocks' first samples."""
    share, allowance = _shortfall(angle, damping, largest_load, spacing=BLOCK)
    magnitudes = start_displacements(recurrence)
    np.abs(magnitudes, out=magnitudes)
    threshold = share * magnitudes.max(axis=1) - allowance
    high = magnitudes >= threshold[:, None]
    near = np.ones_like(high)
    near[:, :-1] = high[:, :-1] | high[:, 1:]
    return near


def _refine(sampled_peaks: Vector, intervals: _Intervals, angle: Vector, damping: float) -> Vector:
    """Halve the intervals that could hide a larger value until none can, and return the peaks."""
    peaks = sampled_peaks.copy()
    length = 1.0
    while True:
        bound = _upper_bound(intervals, angle[intervals.oscillator], damping, length)
        doubtful = np.flatnonzero(bound > (1 + TOLERANCE) * peaks[intervals.oscillator])
        if not len(doubtful):
            return peaks
        length /= 2
        coefficients = exact_coefficients(angle, np.full(len(angle), damping), length)
        intervals = _halved(intervals.only(doubtful), coefficients)
        second_halves = slice(len(doubtful), None)
        middles = intervals.start_displacement[second_halves]
        np.maximum.at(peaks, intervals.oscillator[second_halves], np.abs(middles))


def _halved(whole: _Intervals, coefficients: Matrix) -> _Intervals:
    """Return all first halves, then all second halves. The coefficients are those of a half's length."""
    middle_load = (whole.start_load + whole.end_load) / 2
    own_coefficients = coefficients.T.take(whole.oscillator, axis=1).reshape(2, 4, -1)
    known = [whole.start_displacement, whole.start_velocity, whole.start_load, middle_load]
    middle_displacement, middle_velocity = np.einsum("ijn,jn->in", own_coefficients, known)
    return _Intervals(
        oscillator=np.concatenate([whole.oscillator, whole.oscillator]),
        start_displacement=np.concatenate([whole.start_displacement, middle_displacement]),
        start_velocity=np.concatenate([whole.start_velocity, middle_velocity]),
        start_load=np.concatenate([whole.start_load, middle_load]),
        end_load=np.concatenate([middle_load, whole.end_load]),
        end_displacement=np.concatenate([middle_displacement, whole.end_displacement]),
    )


def _upper_bound(intervals: _Intervals, omega: Vector, damping: float, length: float) -> Vector:
    """Return a value that |η| cannot exceed within each interval.

    Under a linear load, η is a straight line plus a free vibration, whose energy cannot grow.
    """
    start = intervals.start_displacement
    velocity = intervals.start_velocity
    viscosity = 2 * damping * omega
    stiffness = omega**2
    load_slope = (intervals.end_load - intervals.start_load) / length

    # Tight when the interval is short: the chord, plus the most that the curve can bulge from it.
    acceleration = intervals.start_load - viscosity * velocity - stiffness * start
    jerk = load_slope - viscosity * acceleration - stiffness * velocity
    amplitude = np.sqrt(acceleration**2 + jerk**2 / stiffness)
    curvature = np.minimum(amplitude, np.abs(acceleration) + length * omega * amplitude)
    larger_end = np.maximum(np.abs(start), np.abs(intervals.end_displacement))
    by_chord = larger_end + length**2 / 8 * curvature
    if length * omega.max(initial=0) <= _COARSE_ANGLE:
        return by_chord

    # Tight when it spans many periods: the line, plus the vibration's amplitude.
    lag = viscosity * load_slope / stiffness
    line_start = (intervals.start_load - lag) / stiffness
    line_end = (intervals.end_load - lag) / stiffness
    vibration = np.sqrt((start - line_start) ** 2 + (velocity - load_slope / stiffness) ** 2 / stiffness)
    by_line = np.maximum(np.abs(line_start), np.abs(line_end)) + vibration
    return np.minimum(by_chord, by_line)
