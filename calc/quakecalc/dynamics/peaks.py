"""The continuous peak of an oscillator's displacement, which seldom falls on a sample.

The response is found at the samples that could be near it. A step is then halved, again and again, only while an upper
bound says that it could hide a larger value. Time is counted in steps, so the circular frequency is the angle ω Δt.
"""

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
_FINE_VALUES, _COARSE_VALUES = 2_500_000, 50_000


def peak_displacements(load: Vector, angle: Vector, damping: float) -> Vector:
    """The largest |η| of each oscillator, for a load that is linear between samples one unit of time apart."""
    peaks = np.empty(len(angle))
    order = np.argsort(-angle)  # neighbours peak at similar times, so a batch of them can skip the same blocks
    coarse = angle[order] > _COARSE_ANGLE
    for members, values in ((order[coarse], _COARSE_VALUES), (order[~coarse], _FINE_VALUES)):
        size = max(1, values // len(load))
        for first in range(0, len(members), size):
            group = members[first : first + size]
            peaks[group] = _refined(*_sampled(load, angle[group], damping), angle[group], damping)
    return peaks


def _sampled(load: Vector, angle: Vector, damping: float) -> tuple[Vector, Indices, Matrix]:
    """Peaks at the samples, and the steps that may hide a larger one: whose they are, and their ends.

    The ends are rows of displacement, velocity and load at the start, then load and displacement at the finish.
    """
    coefficients = exact_coefficients(angle, np.full(len(angle), damping), 1.0)
    blocks = in_blocks(coefficients, load[None])
    largest_load = np.abs(load).max()
    share, allowance = _shortfall(angle, damping, largest_load, 1)
    peaks = np.empty(len(angle))
    found = [(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0), np.empty(0))]
    for rows, steps, history in batches(blocks, DISPLACEMENT, _near_peak(blocks, angle, damping, largest_load)):
        peaks[rows] = np.maximum(history.max(axis=1), -history.min(axis=1))
        threshold = (1 + TOLERANCE) * share[rows] * peaks[rows] - allowance[rows]
        if (threshold < peaks[rows]).any():
            high = (history > threshold[:, None]) | (history < -threshold[:, None])
            row, at = np.divmod(np.flatnonzero(high[:, :-1] | high[:, 1:]), len(steps) - 1)
            joined = steps[at + 1] == steps[at] + 1  # not across skipped blocks
            row, at = row[joined], at[joined]
            found.append((row + rows.start, steps[at], history[row, at], history[row, at + 1]))
    owner, step, start, finish = map(np.concatenate, zip(*found, strict=True))
    before, after = load[step], load[step + 1]
    if angle.max() > _COARSE_ANGLE:
        velocity = histories(blocks, VELOCITY)[owner, step]
    else:
        a, b, c, d = coefficients.T[:4].take(owner, axis=1)
        velocity = (finish - a * start - c * before - d * after) / b
    return peaks, owner, np.array([start, velocity, before, after, finish])


def _shortfall(angle: Vector, damping: float, largest_load: float, spacing: int) -> tuple[Vector, Vector]:
    """Of samples this far apart, the one nearest a peak U is at least share × U − allowance.

    The velocity is zero at the peak, so within half a spacing only the acceleration can bring the displacement down.
    """
    turn = angle * spacing
    loss = np.minimum(turn**2 / 8 / np.maximum(1 - damping * turn, 1e-9), 1.0)
    return 1 - loss, loss * largest_load / angle**2


def _near_peak(blocks: BlockedRecurrence, angle: Vector, damping: float, largest_load: float) -> Mask:
    """The blocks in which each oscillator's peak may lie, judged from their first samples."""
    share, allowance = _shortfall(angle, damping, largest_load, BLOCK)
    sizes = start_displacements(blocks)
    np.abs(sizes, out=sizes)
    high = sizes >= (share * sizes.max(axis=1) - allowance)[:, None]
    near = np.ones_like(high)
    near[:, :-1] = high[:, :-1] | high[:, 1:]
    return near


def _refined(sampled: Vector, owner: Indices, ends: Matrix, angle: Vector, damping: float) -> Vector:
    peaks, length = sampled.copy(), 1.0
    while True:
        doubtful = np.flatnonzero(_bound(ends, angle[owner], damping, length) > (1 + TOLERANCE) * peaks[owner])
        if not len(doubtful):
            return peaks
        owner, (start, velocity, before, after, finish) = owner[doubtful], ends.take(doubtful, axis=1)
        length /= 2
        halfway = (before + after) / 2
        coefficients = exact_coefficients(angle, np.full(len(angle), damping), length).T.take(owner, axis=1)
        middle, rate = np.einsum("ijn,jn->in", coefficients.reshape(2, 4, -1), [start, velocity, before, halfway])
        np.maximum.at(peaks, owner, np.abs(middle))
        ends = np.hstack([[start, velocity, before, halfway, middle], [middle, rate, halfway, after, finish]])
        owner = np.concatenate([owner, owner])


def _bound(ends: Matrix, omega: Vector, damping: float, length: float) -> Vector:
    """A value that |η| cannot exceed within each interval.

    Under a linear load, η is a straight line plus a free vibration, whose energy cannot grow.
    """
    start, velocity, before, after, finish = ends
    viscosity, stiffness, slope = 2 * damping * omega, omega**2, (after - before) / length
    # Tight when the interval is short: the chord, plus the most that the curve can bulge from it.
    acceleration = before - viscosity * velocity - stiffness * start
    jerk = slope - viscosity * acceleration - stiffness * velocity
    amplitude = np.sqrt(acceleration**2 + jerk**2 / stiffness)
    curvature = np.minimum(amplitude, np.abs(acceleration) + length * omega * amplitude)
    chord = np.maximum(np.abs(start), np.abs(finish)) + length**2 / 8 * curvature
    if length * omega.max(initial=0) <= _COARSE_ANGLE:
        return chord
    # Tight when it spans many periods: the line, plus the vibration's amplitude.
    lag = viscosity * slope / stiffness
    first, last = (before - lag) / stiffness, (after - lag) / stiffness
    vibration = np.sqrt((start - first) ** 2 + (velocity - slope / stiffness) ** 2 / stiffness)
    return np.minimum(chord, np.maximum(np.abs(first), np.abs(last)) + vibration)
