"""Response spectra against closed forms, SciPy's lsim and Chopra's El Centro values."""

import numpy as np
import pytest
from scipy.signal import lsim

from quakecalc import InputError, response_spectrum
from quakecalc.dynamics.peaks import TOLERANCE
from quakecalc.dynamics.stepping import integrate
from support import ROOT

EL_CENTRO = np.loadtxt(ROOT / "config/records/elcentro_1940_ns.csv", delimiter=",", skiprows=1)[:, 1]


def finely(samples, parts):
    return np.interp(np.arange((len(samples) - 1) * parts + 1) / parts, np.arange(len(samples)), samples)


def test_el_centro_matches_chopra():
    # Dynamics of Structures, chapter 6: inches at 2 % damping. They are peaks at the samples, hence the 1 %.
    spectrum = response_spectrum(EL_CENTRO * 386.09, 0.02, [0.5, 1, 2], damping=0.02)
    assert spectrum.sd == pytest.approx([2.67, 5.97, 7.47], rel=0.01)


@pytest.mark.parametrize("period", [0.011, 0.02, 0.04, 0.07, 0.3])
def test_periods_of_a_few_steps_match_scipy_lsim(period):
    samples, omega = EL_CENTRO[80:130], 2 * np.pi / period
    fine = finely(samples, 200)
    _, response, _ = lsim(([omega**2], [1, 0.1 * omega, omega**2]), fine, np.arange(len(fine)) * 0.02 / 200)
    assert response_spectrum(samples, 0.02, period).psa[0] == pytest.approx(abs(response).max(), rel=1.5e-3)


@pytest.mark.parametrize("damping", [0, 0.05, 0.5])
def test_sudden_acceleration_matches_closed_form_at_any_period(damping):
    psa = response_spectrum(np.ones(200), 0.01, [1e-300, 1e-4, 0.005, 0.01, 0.02, 0.033, 1], damping).psa
    assert psa == pytest.approx(1 + np.exp(-np.pi * damping / np.sqrt(1 - damping**2)), rel=TOLERANCE)


@pytest.mark.parametrize("seed", range(20))
def test_no_peak_between_samples_is_missed(seed):
    random = np.random.default_rng(seed)
    samples = random.normal(size=random.integers(2, 80))
    periods, damping = 10 ** random.uniform(-0.5, 3, 25), [0, 0.02, 0.05, 0.3, 0.99][seed % 5]
    dense = integrate(2 * np.pi / periods, damping, finely(samples, 500), 1 / 500).displacement
    ratio = response_spectrum(samples, 1, periods, damping).sd / abs(dense).max(axis=1)
    assert ratio.min() >= 1 / (1 + TOLERANCE)
    assert ratio.max() <= 1 + 2e-4  # what the dense samples themselves can miss


@pytest.mark.parametrize("seed", range(6))
def test_skipping_quiet_blocks_loses_no_peak(seed):
    random = np.random.default_rng(seed)
    samples = random.normal(size=random.integers(1000, 3000)) + 0.02 * seed
    periods = np.geomspace(50, 5000, 8) * random.uniform(1, 2)
    dense = integrate(2 * np.pi / periods, 0.02, finely(samples, 20), 1 / 20).displacement
    for period, history in zip(periods, dense, strict=True):
        assert response_spectrum(samples, 1, period, 0.02).sd[0] == pytest.approx(abs(history).max(), rel=TOLERANCE)


def test_periods_do_not_affect_each_other():
    samples, periods = finely(EL_CENTRO, 5), np.random.default_rng(0).permutation(np.geomspace(0.01, 10, 60))
    alone = [response_spectrum(samples, 0.004, period).psa[0] for period in periods]
    assert response_spectrum(samples, 0.004, periods).psa == pytest.approx(alone, rel=TOLERANCE)


def test_zero_period_and_pseudo_values():
    spectrum = response_spectrum(EL_CENTRO, 0.02, [2, 0, 1e-4])
    assert (spectrum.sd[1], spectrum.psv[1], spectrum.psa[1]) == (0, 0, 0.31882)
    assert spectrum.psa[2] == pytest.approx(0.31882, rel=TOLERANCE)
    assert [spectrum.psv[0], spectrum.psa[0]] == pytest.approx(spectrum.sd[0] * np.array([np.pi, np.pi**2]))


def test_still_ground_and_no_periods():
    assert not response_spectrum(np.zeros(10), 0.01, [0, 1]).psa.any()
    assert response_spectrum(EL_CENTRO, 0.02, []).psa.shape == (0,)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *(("acceleration", bad) for bad in ([], [1], [1, np.nan], [[1, 2], [3, 4]], "text", [1j, 2], None)),
        *(("dt", bad) for bad in (0, -0.01, np.inf, None, [0.01, 0.02])),
        *(("periods", bad) for bad in ([-1], [np.inf], [[1]], [1e300])),
        *(("damping", bad) for bad in (5, 1, -0.01, np.nan, [0.02, 0.05])),
    ],
)
def test_bad_arguments_are_refused_by_name(name, value):
    with pytest.raises(InputError, match=name):
        response_spectrum(**{"acceleration": [0, 1, 0], "dt": 0.01, "periods": [1], name: value})
