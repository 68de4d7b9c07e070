"""The time step of a channel, from its header, its column of times or the user."""

import math
from typing import NamedTuple

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.errors import Fault, InputError
from quakecalc.records.formats.channel import Channel, TimeColumn
from quakecalc.tabular.titles import Statement, settled
from quakecalc.working.message import Message, say

MAX_SAMPLES = 1_000_000
SHORTEST_STEP, LONGEST_STEP = 1e-6, 0.5  # s

_AGREEMENT = 2e-3  # lets 0.00333 stand for 1/300
_GAP = 10  # median steps


class Sampled(NamedTuple):
    samples: Vector
    dt: float
    notes: tuple[Message, ...] = ()
    overruled: Statement[float] | None = None


def evenly_sampled(channel: Channel, dt: float | None, resample: bool) -> Sampled:
    """The samples at equal steps. Where the file's statements differ, `dt` chooses among them."""
    statements = channel.steps
    if channel.clock:
        measured = _even_step(channel.clock)
        if measured is None:
            return Sampled(*_resampled(channel.samples, channel.clock, dt, resample))
        statements = (Statement(measured, f"the times advance by {measured:g} s"), *statements)
    holding, overruled = settled(statements, dt, _agree, "dt", "the time step")
    step = holding.value if holding else dt
    if step is None:
        raise InputError(Fault("the file does not state its time step", "Give dt in seconds."))
    _refuse_impossible(step)
    if dt is not None and not _agree(dt, step):
        raise InputError(Fault(f"dt is given as {dt:g} s, but the file's time step is {step:g} s", "Leave dt out."))
    return Sampled(channel.samples, step, (), overruled)


def _agree(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=_AGREEMENT)


def refuse_length(count: float) -> None:
    if not 2 <= count <= MAX_SAMPLES:
        raise InputError(Fault(f"a record needs from 2 to {MAX_SAMPLES} samples, but this one has {count:.0f}"))


def _refuse_impossible(step: float) -> None:
    if not SHORTEST_STEP <= step <= LONGEST_STEP:
        mend = "Give times in seconds, or head a column of milliseconds 'time (ms)'."
        raise InputError(Fault(f"a time step of {step:g} s cannot be an accelerogram's", mend))


def _even_step(clock: TimeColumn) -> float | None:
    """The step, if the times are even but for the rounding of their printed digits."""
    times, intervals = clock.times, len(clock.times) - 1
    for row in np.flatnonzero(np.diff(times) <= 0)[:1] + 1:
        cause = f"time does not advance: {times[row]:g} s follows {times[row - 1]:g} s"
        mend = "Remove repeated rows, sort them by time, or save the times with more digits."
        raise InputError(Fault(cause, mend, line=int(clock.lines[row])))
    step = float(times[-1] - times[0]) / intervals
    scatter = np.abs(times - times[0] - step * np.arange(len(times))).max()
    digits = next((n for n in range(9) if np.abs(times - times.round(n)).max() < 1e-10), 9)
    # A lost row puts some time half a step out, or a third in the shortest file, and must never pass as rounding.
    if scatter > min(max(0.01 * step, 10.0**-digits), 0.24 * step):
        return None
    rounded = (float(f"{step:.{figures}g}") for figures in range(1, 18))
    return next(value for value in rounded if abs(value - step) * intervals <= scatter + 1e-9 * step)


def _resampled(
    samples: Vector, clock: TimeColumn, dt: float | None, allowed: bool
) -> tuple[Vector, float, tuple[Message, ...]]:
    times, steps = clock.times, np.diff(clock.times)
    usual = float(np.median(steps))
    row = int(np.abs(steps - usual).argmax()) + 1
    where = f"{times[row]:g} s follows {times[row - 1]:g} s, where the usual step is {usual:g} s"
    otherwise_even = np.mean(np.abs(steps - usual) < 0.01 * usual) > 0.9
    if steps.max() > (1.9 if otherwise_even else _GAP) * usual:
        mend = "Fill the gap, or get a complete copy of the record."
        raise InputError(Fault(f"samples are missing: {where}", mend, line=int(clock.lines[row])))
    if not allowed:
        mend = "Resample the record to equal steps."
        raise InputError(Fault(f"the times are unevenly spaced: {where}", mend, line=int(clock.lines[row])))
    step = dt or float(f"{usual:.2g}")
    _refuse_impossible(step)
    count = math.floor((times[-1] - times[0]) / step + 1e-9) + 1
    refuse_length(count)
    even = np.interp(times[0] + step * np.arange(count), times, samples)
    note = say(
        "The uneven samples are interpolated linearly at steps of {dt} s, which keeps {share} % of the peak.",
        dt=step,
        share=round(float(100 * np.abs(even).max() / np.abs(samples).max()), 1),
    )
    return even, step, (note,)
