"""Sets of records, 3.2.3.1.2 and 4.3.3.4.3. Oscillator peaks are from scipy.signal.lsim."""

import math

import numpy as np
import pytest
from pytest import approx

from quakecalc import response_spectrum
from support.pages import made
from support.seismic import CONFIG, analysed, noise, oscillator, oscillator_peak, record, site, status, table, warned

WEAK = site(agR=0.5)  # ag S = 0.6 m/s², under which the drift passes


def with_set(folder, motions, scale="code", case=None, **blocks):
    records = {f"r{i}": record(folder, f"r{i}", values) for i, values in enumerate(motions)}
    sets = {"s": {"x": list(records), "scale": scale}}
    cases = {"t": {"set": "s"} | (case or {})}
    return analysed(folder, oscillator(records=records, record_sets=sets, time_history=cases, seismic=WEAK) | blocks)


def test_the_least_factor_meets_the_spectrum_exactly(tmp_path):
    """The spectra are checked against lsim in test_motion; here on a grid five times finer than the stage's."""
    motions, periods = [noise(seed) for seed in range(3)], np.geomspace(0.08, 0.8, 2500)
    mean = np.mean([response_spectrum(values, 0.01, periods).psa for values in motions], axis=0)
    elastic = np.minimum(np.minimum(0.6 * (1 + 10 * periods), 1.5), 0.75 / periods)
    least = float((0.9 * elastic / mean).max())
    assert with_set(tmp_path, motions)["record_sets"]["s"]["factor"] == approx(least, rel=1e-3)
    assert status(with_set(tmp_path, motions, 1.002 * least), "set.s") == "pass"
    short = with_set(tmp_path, motions, 0.998 * least)
    assert (status(short, "set.s"), status(short, "drift.x.t")) == ("fail", "not checked")


def test_the_peak_can_govern(tmp_path):
    """Slow sweeps resonate at every period, so their spectra are high beside their peaks."""
    time = np.arange(2000) * 0.01
    motions = [np.sin(2 * math.pi * 0.8 * np.expm1(rate * time) / rate) for rate in (0.145, 0.15, 0.155)]
    found = with_set(tmp_path, motions)["record_sets"]["s"]
    assert found["factor"] == approx(0.6 / np.mean([np.abs(values).max() for values in motions]))


@pytest.mark.parametrize(
    ("count", "statistic", "verdict"),
    [(1, max, "fail"), (2, max, "fail"), (3, max, "pass"), (6, max, "pass"), (7, np.mean, "pass")],
)
def test_the_mean_of_seven_else_the_worst(tmp_path, count, statistic, verdict):
    motions = [noise(seed) for seed in range(count)]
    found = with_set(tmp_path, motions)
    drift = found["record_sets"]["s"]["factor"] * statistic([oscillator_peak(values, 0.01, 0.4) for values in motions])
    assert found["time_history"]["t"]["peak"]["drift_x"] == approx([drift], rel=0.01)
    assert found["checks"]["x"]["sets"]["t"]["drift_ratio"] == approx([0.5 * drift / 3], rel=0.01)  # no q
    assert status(found, "set.s") == verdict
    assert status(found, "drift.x.t") == ("pass" if verdict == "pass" else "not checked")


def test_copies_of_a_record_count_once(tmp_path):
    one = noise(0)
    assert status(with_set(tmp_path, [one, -2 * one, np.append(one.round(3), 0)]), "set.s") == "fail"
    seven = with_set(tmp_path, [*map(noise, range(6)), 0.5 * one])
    assert seven["time_history"]["t"]["statistic"] == "worst"


@pytest.mark.parametrize(
    ("case", "verdict"),
    [({"duration": 2.99, "dt": 0.01}, "pass"), ({"duration": 1}, "not checked"), ({"dt": 0.02}, "not checked")],
)
def test_a_case_that_loses_part_of_its_records_passes_nothing(tmp_path, case, verdict):
    assert status(with_set(tmp_path, list(map(noise, range(3))), case=case), "drift.x.t") == verdict


def test_the_set_can_fail_the_drift(tmp_path):
    assert status(with_set(tmp_path, list(map(noise, range(3))), scale=20), "drift.x.t") == "fail"


@pytest.mark.parametrize(
    ("y", "case", "warning", "verdict"),
    [
        ("bca", {}, None, "pass"),
        ("acb", {}, "same record in x and y", "pass"),
        ("", {}, "one direction only", "pass"),
        ("bca", {"modes": 1}, None, "not checked"),
    ],
)
def test_sets_in_space(tmp_path, y, case, warning, verdict):
    records = {name: record(tmp_path, name, noise(seed)) for seed, name in enumerate("abc")}
    sets = {"s": {"x": list("abc"), "y": list(y)}}
    project = table(ky=9000, seismic=WEAK, records=records, record_sets=sets, time_history={"t": {"set": "s"} | case})
    found = analysed(tmp_path, project)
    assert [words for words in ("same record in x and y", "one direction only") if warned(found, words)] == (
        [warning] if warning else []
    )
    assert status(found, "drift.x.t") == verdict


def test_the_example_agrees_with_its_spectrum():
    """Records matched to Se give the drifts of q Sd, within the 10 % that the clause leaves."""
    found = made(CONFIG / "record-set.yaml").results
    assert warned(found, "artificial records")
    assert (status(found, "set.matched"), found["time_history"]["design"]["statistic"]) == ("pass", "mean")
    assert found["checks"]["x"]["sets"]["design"]["drift"] == approx(found["checks"]["x"]["drift"], rel=0.1)
