"""Artificial accelerograms that match an elastic spectrum, EN 1998-1 3.2.3.1.2.

Random noise under an envelope is first shaped in the frequency domain. Each oscillator's peak is then a linear function
of the samples for as long as it keeps its time, so a small least-squares correction moves all the peaks to the target.
"""

from collections.abc import Callable, Iterator
from operator import itemgetter

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from quakecalc.arrays import Matrix, Vector
from quakecalc.dynamics.spectra import response_spectrum
from quakecalc.dynamics.stepping import integrate
from quakecalc.errors import Fault, InputError
from quakecalc.records.measures import ground_motion

MATCHED_PERIODS = (0.02, 8.0)  # s
DURATIONS = (15.0, 120.0)  # s
STEPS = (0.002, 0.01)  # s; a longer step cannot shape the shortest matched periods
LEAST_RATIO = 0.92  # to the target at any checked period; the margin over 0.9 covers the periods between

_DAMPING = 0.05
_FITTED, _CHECKED = 200, 2500  # periods
_SHAPINGS, _CORRECTIONS = 6, 16
_DRAWS = 4
_GOOD_EXCESS = 1.05  # a draw whose `_excess` is below this is kept
_AIM = 1.01  # a little above the target, so that the final factor has little left to do
_RIDGE = 0.1  # keeps neighbouring oscillators from pulling against each other


def stationary_part(duration: float) -> tuple[float, float]:
    """When the envelope reaches 1 and when it leaves it: half the record, and at least 10 s."""
    start = duration / 10
    return start, start + max(10.0, duration / 2)


def artificial_record(
    target: Callable[[Vector], Vector], *, seed: int, index: int, duration: float = 25.0, dt: float = 0.01
) -> Vector:
    """Record number `index` of the family `seed`, in the unit of `target`, which gives Se at 5 % for any periods.

    Its peak is at least target(0), its spectrum is nowhere below 90 % of the target, and it ends at rest.
    """
    _refuse_outside("duration", duration, DURATIONS)
    _refuse_outside("time step", dt, STEPS)
    if seed < 0 or index < 0:
        raise InputError(Fault("an artificial record's seed and number cannot be negative"))
    periods, wanted = _sampled(target, _FITTED)
    envelope = _envelope(round(duration / dt) + 1, dt, duration)
    random = np.random.default_rng([seed, index])
    draws = []
    # Now and then several long periods peak at the same instant and cannot be matched; other noise then does better.
    for _ in range(_DRAWS):
        shaped = _shaped(random.standard_normal(len(envelope)), envelope, dt, periods, wanted)
        draws.append(min(_corrections(shaped, envelope, dt, periods, wanted), key=itemgetter(0)))
        if draws[-1][0] < _GOOD_EXCESS:
            break
    record = min(draws, key=itemgetter(0))[1]

    periods, wanted = _sampled(target, _CHECKED)
    return record * _least_factor(response_spectrum(record, dt, periods, _DAMPING).psa / wanted)


def _least_factor(ratio: Vector) -> float:
    """What a record must be multiplied by, given its ratios to the target with that of its peak first."""
    # The last term keeps rounding from leaving the peak just short.
    return max(1.0, LEAST_RATIO / ratio.min(), (1 + 1e-9) / ratio[0])


def _excess(ratio: Vector) -> float:
    """How far above the target the record would end up: midway between its mean and its largest ratio."""
    return _least_factor(ratio) * (ratio.mean() + ratio.max()) / 2


def _refuse_outside(name: str, value: float, limits: tuple[float, float]) -> None:
    if not limits[0] <= value <= limits[1]:
        cause = f"an artificial record's {name} must be from {limits[0]:g} to {limits[1]:g} s, not {value:g} s"
        raise InputError(Fault(cause))


def _sampled(target: Callable[[Vector], Vector], count: int) -> tuple[Vector, Vector]:
    """Zero and `count` periods over the matched range, and the target at each."""
    periods = np.concatenate([[0.0], np.geomspace(*MATCHED_PERIODS, count)])
    wanted = np.asarray(target(periods), dtype=float)
    if not (np.isfinite(wanted) & (wanted > 0)).all():
        raise InputError(Fault(f"an artificial record needs a positive spectrum from 0 to {periods[-1]:g} s"))
    return periods, wanted


def _envelope(samples: int, dt: float, duration: float) -> Vector:
    """A parabolic rise, the stationary part, and a parabolic fall to zero at the last sample."""
    time = np.arange(samples) * dt
    return np.interp(time, [0, *stationary_part(duration), time[-1]], [0, 1, 1, 0]) ** 2


def _shaped(noise: Vector, envelope: Vector, dt: float, periods: Vector, wanted: Vector) -> Vector:
    """Keep the noise's phases, and scale each frequency's amplitude by what the spectrum lacks there."""
    frequencies, fitted, wanted = np.fft.rfftfreq(len(noise), dt), 1 / periods[:0:-1], wanted[:0:-1]
    # An oscillator's response grows as the Fourier amplitude times the root of its frequency.
    amplitudes = np.interp(frequencies, fitted, wanted / np.sqrt(fitted), left=0)
    fourier = amplitudes * np.exp(1j * np.angle(np.fft.rfft(noise)))
    for _ in range(_SHAPINGS):
        record = _at_rest(envelope * np.fft.irfft(fourier, len(noise)), envelope, dt)
        fourier *= np.interp(frequencies, fitted, wanted / response_spectrum(record, dt, 1 / fitted, _DAMPING).psa)
    return _at_rest(envelope * np.fft.irfft(fourier, len(noise)), envelope, dt)


def _corrections(
    record: Vector, envelope: Vector, dt: float, periods: Vector, wanted: Vector
) -> Iterator[tuple[float, Vector]]:
    """The record and its excess, before each of a series of smallest corrections that would remove the misfit."""
    omega, samples = 2 * np.pi / periods[1:], len(record)
    damping, rows = np.full(len(omega), _DAMPING), np.arange(len(periods))

    def pseudo_accelerations(ground: Vector) -> Matrix:
        return np.vstack([ground, omega[:, None] ** 2 * integrate(omega, damping, ground, dt).displacement])

    # Row i, window k: what each sample adds to oscillator i's response at the time k steps before the end.
    pulse = pseudo_accelerations(np.eye(1, samples + 1, 1)[0])[:, :0:-1]
    influences = sliding_window_view(np.pad(pulse, ((0, 0), (0, samples - 1))), samples, axis=1)
    for _ in range(_CORRECTIONS):
        reached = response_spectrum(record, dt, periods, _DAMPING).psa
        yield _excess(reached / wanted), record
        response = pseudo_accelerations(record)
        at_peak = np.abs(response).argmax(axis=1)
        wavelets = influences[rows, samples - 1 - at_peak] * envelope
        overlap = wavelets @ wavelets.T
        overlap[rows[1:], rows[1:]] *= 1 + _RIDGE
        weights = np.linalg.solve(overlap, np.sign(response[rows, at_peak]) * (_AIM * wanted - reached))
        record = _at_rest(record + envelope * (weights @ wavelets), envelope, dt)


def _at_rest(record: Vector, envelope: Vector, dt: float) -> Vector:
    """Remove the final velocity and displacement with two slow shapes that vanish at both ends."""
    shapes = np.array([envelope, envelope * np.linspace(-1, 1, len(record))])
    ends = np.array([ground_motion(series, dt) for series in (*shapes, record)])[:, :, -1]
    return record - np.linalg.solve(ends[:-1].T, ends[-1]) @ shapes
