"""A project's records: measures against closed forms, spectra and scaling against scipy.signal.lsim."""

import math

import numpy as np
import pytest
from pytest import approx

from support.seismic import G, analysed, jobs_of, noise, oscillator, oscillator_peak, record, warned


def test_measures_of_a_sine(tmp_path):
    """a = 2 sin(4π t) for 10 s, from rest."""
    omega, time = 4 * math.pi, np.arange(2001) * 0.005
    entry = record(tmp_path, "sine", 2 * np.sin(omega * time), 0.005) | {"magnitude": 6}
    found = analysed(tmp_path, oscillator(records={"sine": entry}))["records"]["sine"]
    exact = {"pga": 2, "arias": math.pi / (2 * G) * 20, "duration": 9, "energy": 10**13.8}
    assert {key: found[key] for key in exact} == approx(exact)
    # Straight lines between 100 samples a cycle lose (ω dt)² / 12 of the area.
    assert [found["pgv"], found["pgd"]] == approx([4 / omega, 20 / omega], rel=4e-4)
    assert found["predominant_period"] == approx(0.5, rel=0.005)


def test_spectra_and_single_oscillators(tmp_path):
    values, analysis = noise(1), {"damping": [0, 0.1], "periods": [0.1, 0.7]}
    project = oscillator(records={"r": record(tmp_path, "r", values)}, record_analysis=analysis)
    found = analysed(tmp_path, project)["records"]["r"]
    assert found["oscillators"]["sd"] == approx([oscillator_peak(values, 0.01, T) for T in (0.1, 0.7)], rel=3e-3)
    spectra = found["spectra"]
    for row, damping in enumerate(analysis["damping"]):
        period = spectra["period"][70]
        omega, peak = 2 * math.pi / period, oscillator_peak(values, 0.01, period, damping)
        assert [spectra[key][row][70] for key in ("sd", "psv", "psa")] == approx(peak * omega ** np.arange(3), rel=1e-3)
        assert spectra["psa"][row][0] == approx(np.abs(values).max())


@pytest.mark.parametrize("scaling", [{"scale": 1.5}, {"pga": "0.3 g"}, {"sa": 4.0}, {"sa": "code"}])
def test_scaling_reaches_the_time_history(tmp_path, scaling):
    values, omega = noise(2), 2 * math.pi / 0.4
    own = oscillator_peak(values, 0.01, 0.4)
    factors = {1.5: 1.5, "0.3 g": 0.3 * G / np.abs(values).max(), 4.0: 4 / omega**2 / own, "code": 6 / omega**2 / own}
    factor = factors[next(iter(scaling.values()))]
    records = {"r": record(tmp_path, "r", values) | scaling}
    found = analysed(tmp_path, oscillator(records=records, time_history={"t": {"ground": {"x": "r"}}}))
    assert found["records"]["r"]["scale"] == approx(factor, rel=1e-3)
    assert found["time_history"]["t"]["peak"]["ux"] == approx([factor * own], rel=0.01)


@pytest.mark.parametrize(("peak", "warns"), [("1.9 g", False), ("2.1 g", True)])
def test_an_implausible_scaled_peak_warns(tmp_path, peak, warns):
    values = noise(3)
    entry = record(tmp_path, "r", values / np.abs(values).max()) | {"scale": float(peak[:3]) * G}
    assert warned(analysed(tmp_path, oscillator(records={"r": entry})), "Check the scale") is warns


def test_baseline_correction_removes_a_parabola(tmp_path):
    values, drift = noise(4), 0.05 + 0.1 * np.linspace(0, 1, 300) ** 2
    records = {
        name: record(tmp_path, name, v) | {"baseline": True} for name, v in (("a", values), ("b", values + drift))
    }
    found = analysed(tmp_path, oscillator(records=records))["records"]
    assert found["b"]["pgd"] == approx(found["a"]["pgd"])


def test_a_record_used_twice_is_converted_once(tmp_path):
    entry = record(tmp_path, "r", noise(5))
    stages = [job.stage for job in jobs_of(tmp_path, oscillator(records={"a": entry, "b": entry | {"scale": 2}}))]
    assert (stages.count("record"), stages.count("motion")) == (1, 2)
