"""Artificial accelerograms that match an elastic spectrum, EN 1998-1 3.2.3.1.2.

Random noise under an envelope is first shaped in the frequency domain. Each oscillator's peak is then a linear function
of the samples for as long as it keeps its time, so a small least-squares correction moves all the peaks to the target.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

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
_FITTED_PERIODS = 200  # at which the record is corrected
_CHECKED_PERIODS = 2500  # at which the result is compared with the target
_SHAPING_PASSES = 6  # in the frequency domain
_CORRECTION_PASSES = 16  # in the time domain
_MOST_DRAWS = 4  # of new noise
_GOOD_EXCESS = 1.05  # a draw whose excess is below this is kept
_AIM = 1.01  # a little above the target, so that the final factor has little left to do
_RIDGE = 0.1  # added to the diagonal, to keep neighbouring oscillators from pulling against each other


@dataclass(frozen=True, eq=False)
class TargetSpectrum:
    """The spectrum to match. Its first period is zero, which stands for the peak ground acceleration."""

    periods: Vector  # s, rising
    accelerations: Vector  # [period]


@dataclass(frozen=True, eq=False)
class TrialRecord:
    """One attempt at a matching record."""

    samples: Vector
    excess: float  # its ratio to the target once it is scaled up to cover it; 1 would be a perfect match


def stationary_part(duration: float) -> tuple[float, float]:
    """Return the times, in s, between which the envelope is 1: for half the duration, and for at least 10 s."""
    start = duration / 10
    return start, start + max(10.0, duration / 2)


def artificial_record(
    target: Callable[[Vector], Vector], *, seed: int, index: int, duration: float = 25.0, dt: float = 0.01
) -> Vector:
    """Make a record whose spectrum matches the target. The same seed and index always give the same record.

    Its peak is at least target(0), its spectrum is nowhere below 90 % of the target, and it ends at rest.

    Args:
        target: Gives Se at 5 % damping for an array of periods in s.
        seed: The number of a family of records.
        index: The number of the record within that family.
        duration: s.
        dt: The time step, s.

    Returns:
        The ground accelerations, [sample], in the unit of the target.
    """
    _refuse_outside("duration", duration, DURATIONS)
    _refuse_outside("time step", dt, STEPS)
    if seed < 0 or index < 0:
        raise InputError(Fault("an artificial record's seed and number cannot be negative"))
    fitted = _target_spectrum(target, _FITTED_PERIODS)
    envelope = _envelope(duration, dt)
    random = np.random.default_rng([seed, index])
    draws = []
    # Now and then several long periods peak at the same instant and cannot be matched; other noise then does better.
    for _ in range(_MOST_DRAWS):
        noise = random.standard_normal(len(envelope))
        shaped = _shaped_noise(noise, envelope, dt, fitted)
        draws.append(_best(_corrected_trials(shaped, envelope, dt, fitted)))
        if draws[-1].excess < _GOOD_EXCESS:
            break
    record = _best(draws).samples

    checked = _target_spectrum(target, _CHECKED_PERIODS)
    spectrum = response_spectrum(record, dt, checked.periods, _DAMPING).psa
    return record * _least_factor(spectrum / checked.accelerations)


def _best(trials: Iterable[TrialRecord]) -> TrialRecord:
    return min(trials, key=lambda trial: trial.excess)


def _least_factor(ratios: Vector) -> float:
    """Return the factor that a record needs, given the ratios of its spectrum to the target, from T = 0."""
    for_spectrum = LEAST_RATIO / ratios.min()
    for_peak = (1 + 1e-9) / ratios[0]  # rounding must not leave the peak just short
    return max(1.0, for_spectrum, for_peak)


def _excess(ratios: Vector) -> float:
    """Return how far above the target the scaled record would be: midway between its mean and its largest ratio."""
    return _least_factor(ratios) * (ratios.mean() + ratios.max()) / 2


def _refuse_outside(name: str, value: float, limits: tuple[float, float]) -> None:
    lowest, highest = limits
    if not lowest <= value <= highest:
        cause = f"an artificial record's {name} must be from {lowest:g} to {highest:g} s, not {value:g} s"
        raise InputError(Fault(cause))


def _target_spectrum(target: Callable[[Vector], Vector], count: int) -> TargetSpectrum:
    """Return the target at T = 0 and at `count` periods over the matched range."""
    periods = np.concatenate([[0.0], np.geomspace(*MATCHED_PERIODS, count)])
    accelerations = np.asarray(target(periods), dtype=float)
    if not (np.isfinite(accelerations) & (accelerations > 0)).all():
        raise InputError(Fault(f"an artificial record needs a positive spectrum from 0 to {periods[-1]:g} s"))
    return TargetSpectrum(periods=periods, accelerations=accelerations)


def _envelope(duration: float, dt: float) -> Vector:
    """Return a parabolic rise from 0 to 1, the stationary part, and a parabolic fall to 0 at the last sample."""
    times = np.arange(round(duration / dt) + 1) * dt
    return np.interp(times, [0, *stationary_part(duration), times[-1]], [0, 1, 1, 0]) ** 2


def _shaped_noise(noise: Vector, envelope: Vector, dt: float, target: TargetSpectrum) -> Vector:
    """Keep the noise's phases, and scale the amplitude at each frequency by what the spectrum lacks there."""
    frequencies = np.fft.rfftfreq(len(noise), dt)
    # The target by rising frequency, without T = 0.
    target_frequencies = 1 / target.periods[:0:-1]
    target_values = target.accelerations[:0:-1]
    # An oscillator's response grows as the Fourier amplitude times the root of its frequency.
    amplitudes = np.interp(frequencies, target_frequencies, target_values / np.sqrt(target_frequencies), left=0)
    phases = np.angle(np.fft.rfft(noise))
    fourier = amplitudes * np.exp(1j * phases)
    for _ in range(_SHAPING_PASSES):
        record = _ending_at_rest(envelope * np.fft.irfft(fourier, len(noise)), envelope, dt)
        spectrum = response_spectrum(record, dt, 1 / target_frequencies, _DAMPING).psa
        fourier *= np.interp(frequencies, target_frequencies, target_values / spectrum)
    return _ending_at_rest(envelope * np.fft.irfft(fourier, len(noise)), envelope, dt)


def _corrected_trials(record: Vector, envelope: Vector, dt: float, target: TargetSpectrum) -> Iterator[TrialRecord]:
    """Yield the record, and then the record after each of a series of corrections.

    Each correction is the smallest that would bring every oscillator's peak to the target, if no peak changed its time.
    """
    omega = 2 * np.pi / target.periods[1:]
    count = len(record)
    rows = np.arange(len(target.periods))  # the ground itself, and then each oscillator
    oscillators = rows[1:]

    # influences[i, k] holds what each sample adds to row i's response at the time k steps before the end.
    unit_pulse = np.zeros(count + 1)
    unit_pulse[1] = 1.0
    reversed_pulse_response = _pseudo_accelerations(unit_pulse, omega, dt)[:, :0:-1]
    padded = np.pad(reversed_pulse_response, ((0, 0), (0, count - 1)))
    influences = sliding_window_view(padded, count, axis=1)

    for _ in range(_CORRECTION_PASSES):
        spectrum = response_spectrum(record, dt, target.periods, _DAMPING).psa
        yield TrialRecord(samples=record, excess=_excess(spectrum / target.accelerations))
        response = _pseudo_accelerations(record, omega, dt)
        peak_steps = np.abs(response).argmax(axis=1)
        misfit = np.sign(response[rows, peak_steps]) * (_AIM * target.accelerations - spectrum)
        wavelets = influences[rows, count - 1 - peak_steps] * envelope  # [row, sample]
        overlap = wavelets @ wavelets.T
        overlap[oscillators, oscillators] *= 1 + _RIDGE
        weights = np.linalg.solve(overlap, misfit)
        record = _ending_at_rest(record + envelope * (weights @ wavelets), envelope, dt)


def _pseudo_accelerations(ground: Vector, omega: Vector, dt: float) -> Matrix:
    """Return the ground acceleration, and under it ω² u of each oscillator, as [row, sample]."""
    damping = np.full(len(omega), _DAMPING)
    displacements = integrate(omega, damping, ground, dt).displacement
    return np.vstack([ground, omega[:, None] ** 2 * displacements])


def _ending_at_rest(record: Vector, envelope: Vector, dt: float) -> Vector:
    """Remove the final velocity and displacement, by subtracting two slow shapes that vanish at both ends."""
    shapes = np.array([envelope, envelope * np.linspace(-1, 1, len(record))])
    motions = np.array([ground_motion(series, dt) for series in (*shapes, record)])
    final_values = motions[:, :, -1]  # [the two shapes and then the record, velocity or displacement]
    weights = np.linalg.solve(final_values[:-1].T, final_values[-1])
    return record - weights @ shapes
