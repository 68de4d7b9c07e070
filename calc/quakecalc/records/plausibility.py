"""Check that a record's samples are what its header promises, and that they look like ground motion."""

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.errors import Fault, InputError
from quakecalc.records.cautions import is_vertical, vertical
from quakecalc.records.formats.channel import Channel
from quakecalc.records.units import in_si
from quakecalc.working.message import Message, say

# A record outside these limits gets a warning.
LOWEST_PEAK = 0.002  # g
HIGHEST_PEAK = 2.0  # g
COARSE_STEP = 0.05  # s

_PEAK_TOLERANCE = 0.01  # relative, between the header's peak and that of the samples
_LARGEST_SAMPLE = 1e9  # in any unit
# The magnitudes that programs write in place of a missing sample
_MISSING_MARKERS = (99, 99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 999999, 32767, 32768)


def refuse_contradictions(channel: Channel, unit: str, gravity: float) -> None:
    """Refuse samples that the header, or their own values, show to be incomplete or altered.

    Args:
        channel: The samples, with the count and the peak that the header states.
        unit: The unit of the samples.
        gravity: The value of g in m/s².
    """
    magnitudes = np.abs(channel.samples)
    peak = float(magnitudes.max())
    if channel.count is not None and abs(channel.count - len(magnitudes)) >= 0.5:
        cause = f"the header counts {channel.count:.0f} samples, but the file has {len(magnitudes)}"
        raise InputError(Fault(cause, "Get a complete copy, or correct the header if the record was cut on purpose."))
    if peak == 0:
        raise InputError(Fault("every sample is zero", "Check the component, and that the file kept its decimals."))
    if _marks_missing_sample(peak, magnitudes):
        index = magnitudes.argmax()
        cause = f"sample {index + 1} is {channel.samples[index]:g}, which marks a missing value"
        raise InputError(Fault(cause, "Fill the gap, or get a complete copy of the record."))
    stated = channel.peak
    if stated:
        peak *= in_si(unit, gravity) / in_si(stated.unit, gravity)
        if abs(peak - stated.value) > _PEAK_TOLERANCE * stated.value + stated.rounding:
            cause = f"the header gives a peak of {stated.value:g} {stated.unit}, but the samples reach {peak:.6g}"
            raise InputError(Fault(cause, "Check the unit, or correct the header if the record was scaled on purpose."))


def _marks_missing_sample(peak: float, magnitudes: Vector) -> bool:
    """Return whether the peak is impossibly large, or is a number such as 999 that stands far above all the rest."""
    if not peak < _LARGEST_SAMPLE:
        return True
    next_largest = magnitudes[magnitudes < peak].max(initial=0)
    return peak in _MISSING_MARKERS and bool(peak > 3 * next_largest > 0)


def plausibility_warnings(acceleration: Vector, dt: float, component: str, gravity: float) -> tuple[Message, ...]:
    """Return warnings about a record that can be used, but may not be what the user thinks.

    `acceleration` and `gravity` are in m/s², and `dt` in s.
    """
    peak = float(np.abs(acceleration).max()) / gravity
    rounded_peak = float(f"{peak:.3g}")
    warnings = []
    if peak > HIGHEST_PEAK:
        warnings.append(say("The peak of {peak} g is implausibly high. Check the unit.", peak=rounded_peak))
    if peak < LOWEST_PEAK:
        warnings.append(say("The peak of {peak} g is too low for strong motion. Check the unit.", peak=rounded_peak))
    if abs(acceleration.mean()) > 0.5 * acceleration.std():
        warnings.append(
            say("The samples do not oscillate about zero. Check that the file contains corrected ground acceleration.")
        )
    if dt > COARSE_STEP:
        warnings.append(
            say(
                "The time step of {dt} s is too coarse to represent the short periods of an earthquake. Check the time "
                "step.",
                dt=dt,
            )
        )
    if is_vertical(component):
        warnings.append(vertical(component))
    return tuple(warnings)
