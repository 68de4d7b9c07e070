"""Settle the time step of a channel from its header, its column of times and the user's `dt`. Times are in s."""

import math
from typing import NamedTuple

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.errors import Fault, InputError
from quakecalc.records.formats.channel import Channel, TimeColumn
from quakecalc.tabular.titles import Statement, choose_statement
from quakecalc.working.message import Message, say

MAX_SAMPLES = 1_000_000
SHORTEST_STEP = 1e-6  # s
LONGEST_STEP = 0.5  # s

_STEP_TOLERANCE = 2e-3  # relative; it lets 0.00333 stand for 1/300
# A step longer than this many median steps means that samples are missing.
_GAP_AMONG_EVEN_STEPS = 1.9
_GAP_AMONG_UNEVEN_STEPS = 10


class EvenSamples(NamedTuple):
    """A channel's samples at equal steps."""

    samples: Vector  # in the file's unit
    dt: float  # s
    notes: tuple[Message, ...] = ()
    overruled_step: Statement[float] | None = None  # one that the file states, against the user's dt


def evenly_sampled(channel: Channel, dt: float | None, resample: bool) -> EvenSamples:
    """Return the samples at equal steps.

    Args:
        channel: The samples, with the times and steps that the file gives.
        dt: The user's time step, if any. Where the file's statements differ, it chooses among them.
        resample: Whether uneven samples are interpolated. If not, they are refused.
    """
    statements = channel.steps
    if channel.time_column:
        _refuse_backward_times(channel.time_column)
        measured = _even_step(channel.time_column.times)
        if measured is None:
            _refuse_uneven_times(channel.time_column, resample)
            return _resampled(channel.samples, channel.time_column.times, dt)
        statements = (Statement(measured, f"the times advance by {measured:g} s"), *statements)
    accepted, overruled = choose_statement(statements, dt, _steps_agree, key="dt", of="the time step")
    step = accepted.value if accepted else dt
    if step is None:
        raise InputError(Fault("the file does not state its time step", "Give dt in seconds."))
    _refuse_impossible_step(step)
    if dt is not None and not _steps_agree(dt, step):
        raise InputError(Fault(f"dt is given as {dt:g} s, but the file's time step is {step:g} s", "Leave dt out."))
    return EvenSamples(samples=channel.samples, dt=step, overruled_step=overruled)


def refuse_length(count: float) -> None:
    """Raise an `InputError` if a record has too few or too many samples."""
    if not 2 <= count <= MAX_SAMPLES:
        raise InputError(Fault(f"a record needs from 2 to {MAX_SAMPLES} samples, but this one has {count:.0f}"))


def _steps_agree(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=_STEP_TOLERANCE)


def _refuse_impossible_step(step: float) -> None:
    if not SHORTEST_STEP <= step <= LONGEST_STEP:
        mend = "Give times in seconds, or head a column of milliseconds 'time (ms)'."
        raise InputError(Fault(f"a time step of {step:g} s cannot be an accelerogram's", mend))


def _refuse_backward_times(column: TimeColumn) -> None:
    times = column.times
    does_not_advance = np.diff(times) <= 0
    if does_not_advance.any():
        row = does_not_advance.argmax() + 1
        cause = f"time does not advance: {times[row]:g} s follows {times[row - 1]:g} s"
        mend = "Remove repeated rows, sort them by time, or save the times with more digits."
        raise InputError(Fault(cause, mend, line=int(column.lines[row])))


def _even_step(times: Vector) -> float | None:
    """Return the step if the times are even but for the rounding of their printed digits, or else None."""
    intervals = len(times) - 1
    step = float(times[-1] - times[0]) / intervals
    scatter = np.abs(times - times[0] - step * np.arange(len(times))).max()
    rounding = max(0.01 * step, 10.0 ** -_printed_decimals(times))
    # A lost row puts some time half a step out, or a third in the shortest file, and must never pass as rounding.
    if scatter > min(rounding, 0.24 * step):
        return None
    # The step with the fewest figures that still reaches the last time, within the scatter.
    rounded_steps = (float(f"{step:.{figures}g}") for figures in range(1, 18))
    return next(rounded for rounded in rounded_steps if abs(rounded - step) * intervals <= scatter + 1e-9 * step)


def _printed_decimals(times: Vector) -> int:
    for decimals in range(9):
        if np.abs(times - times.round(decimals)).max() < 1e-10:
            return decimals
    return 9


def _refuse_uneven_times(column: TimeColumn, resample: bool) -> None:
    """Refuse a gap in the times, and without `resample` any uneven times."""
    times = column.times
    steps = np.diff(times)
    usual_step = float(np.median(steps))
    deviations = np.abs(steps - usual_step)
    row = int(deviations.argmax()) + 1
    line = int(column.lines[row])
    where = f"{times[row]:g} s follows {times[row - 1]:g} s, where the usual step is {usual_step:g} s"

    is_mostly_even = np.mean(deviations < 0.01 * usual_step) > 0.9
    gap = _GAP_AMONG_EVEN_STEPS if is_mostly_even else _GAP_AMONG_UNEVEN_STEPS
    if steps.max() > gap * usual_step:
        mend = "Fill the gap, or get a complete copy of the record."
        raise InputError(Fault(f"samples are missing: {where}", mend, line=line))
    if not resample:
        mend = "Resample the record to equal steps."
        raise InputError(Fault(f"the times are unevenly spaced: {where}", mend, line=line))


def _resampled(samples: Vector, times: Vector, dt: float | None) -> EvenSamples:
    """Interpolate uneven samples linearly, at `dt` or else at their median step to two figures."""
    usual_step = float(np.median(np.diff(times)))
    step = dt or float(f"{usual_step:.2g}")
    _refuse_impossible_step(step)
    count = math.floor((times[-1] - times[0]) / step + 1e-9) + 1
    refuse_length(count)
    even_samples = np.interp(times[0] + step * np.arange(count), times, samples)
    per_cent_of_peak = float(100 * np.abs(even_samples).max() / np.abs(samples).max())
    note = say(
        "The unevenly spaced samples are interpolated linearly at steps of {dt} s. The interpolated record keeps "
        "{share} % of the peak acceleration.",
        dt=step,
        share=round(per_cent_of_peak, 1),
    )
    return EvenSamples(samples=even_samples, dt=step, notes=(note,))
