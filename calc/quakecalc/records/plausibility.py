"""Whether samples are what their header promises, and whether they look like ground motion."""

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.errors import Fault, InputError
from quakecalc.records.cautions import is_vertical, vertical
from quakecalc.records.formats.channel import Channel
from quakecalc.records.units import in_si
from quakecalc.working.message import Message, say

LOWEST_PEAK, HIGHEST_PEAK = 0.002, 2.0  # g
COARSE_STEP = 0.05  # s

_PEAK_AGREEMENT = 0.01
_LARGEST_SAMPLE = 1e9  # in any unit
_NO_DATA = (99, 99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 999999, 32767, 32768)


def refuse_contradictions(channel: Channel, unit: str, gravity: float) -> None:
    """Refuse samples that the header, or their own values, show to be incomplete or altered."""
    sizes = np.abs(channel.samples)
    peak = float(sizes.max())
    if channel.count is not None and abs(channel.count - len(sizes)) >= 0.5:
        cause = f"the header counts {channel.count:.0f} samples, but the file has {len(sizes)}"
        raise InputError(Fault(cause, "Get a complete copy, or correct the header if the record was cut on purpose."))
    if peak == 0:
        raise InputError(Fault("every sample is zero", "Check the component, and that the file kept its decimals."))
    if not peak < _LARGEST_SAMPLE or (peak in _NO_DATA and peak > 3 * sizes[sizes < peak].max(initial=0) > 0):
        cause = f"sample {sizes.argmax() + 1} is {channel.samples[sizes.argmax()]:g}, which marks a missing value"
        raise InputError(Fault(cause, "Fill the gap, or get a complete copy of the record."))
    if stated := channel.peak:
        peak *= in_si(unit, gravity) / in_si(stated.unit, gravity)
        if abs(peak - stated.value) > _PEAK_AGREEMENT * stated.value + stated.rounding:
            cause = f"the header gives a peak of {stated.value:g} {stated.unit}, but the samples reach {peak:.6g}"
            raise InputError(Fault(cause, "Check the unit, or correct the header if the record was scaled on purpose."))


def doubts(acceleration: Vector, dt: float, component: str, gravity: float) -> tuple[Message, ...]:
    """Warnings about a record that can be used but may not be what the user thinks."""
    peak = float(np.abs(acceleration).max()) / gravity
    shown = float(f"{peak:.3g}")
    found = []
    if peak > HIGHEST_PEAK:
        found.append(say("The peak of {peak} g is implausibly high. Check the unit.", peak=shown))
    if peak < LOWEST_PEAK:
        found.append(say("The peak of {peak} g is too low for strong motion. Check the unit.", peak=shown))
    if abs(acceleration.mean()) > 0.5 * acceleration.std():
        found.append(say("The samples do not swing about zero. Check that they are corrected ground acceleration."))
    if dt > COARSE_STEP:
        found.append(say("The time step of {dt} s is too coarse to hold the short periods of an earthquake.", dt=dt))
    if is_vertical(component):
        found.append(vertical(component))
    return tuple(found)
