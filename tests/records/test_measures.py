"""Measures against closed forms and Chopra's El Centro values."""

import numpy as np
import pytest

from quakecalc import read_record
from quakecalc.records.measures import baseline_corrected, ground_motion, measure
from support import ROOT

TIME = np.arange(4001) * 0.005


def test_integration_is_exact_for_a_linear_acceleration():
    velocity, displacement = ground_motion(2 + 3 * TIME, 0.005)
    assert velocity == pytest.approx(2 * TIME + 1.5 * TIME**2, rel=1e-11)
    assert displacement == pytest.approx(TIME**2 + TIME**3 / 2, rel=1e-11)


def test_steady_cosine_matches_closed_forms():
    omega = 2 * np.pi / 0.5
    found = measure(3 * np.cos(omega * TIME), 0.005, 10.0)
    assert (found.pga, found.pga_time) == (3, 0)
    assert (found.pgv, found.pgd) == pytest.approx((3 / omega, 6 / omega**2), rel=1e-3)
    assert (found.squared_integral, found.arias) == pytest.approx((90, 4.5 * np.pi))
    assert (found.t5, found.t95, found.duration) == pytest.approx((1, 19, 18))
    assert found.husid[[0, 2000, -1]] == pytest.approx([0, 0.5, 1])
    assert found.predominant_period == pytest.approx(0.5, rel=0.01)


def test_el_centro_matches_chopra():
    # Dynamics of Structures, chapter 6.
    record = read_record(ROOT / "config/records/elcentro_1940_ns.csv")
    assert measure(record.acceleration, record.dt, 9.80665).pga / 9.80665 == pytest.approx(0.319, abs=5e-4)


def test_still_ground_has_no_undefined_measure():
    found = measure(np.zeros(50), 0.01, 9.81)
    assert (found.arias, found.duration, found.husid.max()) == (0, 0, 0)


@pytest.mark.parametrize("samples", [2, 3, 4, 50, 20_000])
def test_baseline_correction_ends_at_rest_and_ignores_any_parabola(samples):
    noise, time = np.random.default_rng(samples).normal(size=samples), np.linspace(0, 1, samples)
    corrected = baseline_corrected(noise, 0.01)
    assert np.array(ground_motion(corrected, 0.01))[:, -1] == pytest.approx(0, abs=1e-9)
    assert baseline_corrected(noise + 0.3 - time + 2 * time**2, 0.01) == pytest.approx(corrected, abs=1e-9)


def test_baseline_correction_hardly_changes_a_motion_that_ends_at_rest():
    acceleration = np.gradient(np.gradient(np.sin(np.pi * TIME / 20) ** 4 * np.sin(9 * TIME), TIME), TIME)
    assert baseline_corrected(acceleration, 0.005) == pytest.approx(acceleration, abs=1e-6 * acceleration.max())
