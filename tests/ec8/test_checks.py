"""The checks of section 4.4 and their verdicts, against closed forms for one storey."""

import math

import pytest
from pytest import approx

from quakecalc import analyse
from support.seismic import (
    CONFIG,
    ELCENTRO,
    G,
    analysed,
    jobs_of,
    oscillator,
    shear_building,
    site,
    status,
    table,
    warned,
)

STIFFNESS = 100 * (2 * math.pi / 0.4) ** 2
DRIFT = 600 / STIFFNESS  # of `oscillator`: Se m / k
GAP = {"gaps": [{"width": 1.0}]}


def with_theta(theta, **blocks):
    """θ = q m g / (k h), whatever the spectrum."""
    return oscillator(2 * math.pi * math.sqrt(theta / G), **blocks)


@pytest.mark.parametrize(
    ("theta", "outcome", "factor", "verdict"),
    [
        (0.1, "negligible", 1, "pass"),
        (0.101, "amplify", 1 / 0.899, "pass"),
        (0.2, "amplify", 1.25, "pass"),
        (0.201, "second_order", None, "fail"),
        (0.3, "second_order", None, "fail"),
        (0.301, "not_allowed", None, "fail"),
    ],
)
def test_second_order_outcomes(tmp_path, theta, outcome, factor, verdict):
    found = analysed(tmp_path, with_theta(theta))
    checks = found["checks"]["x"]
    assert (checks["theta"], checks["theta_outcome"]) == (approx([theta]), [outcome])
    assert (checks["amplification"], status(found, "theta.x")) == (approx([factor]), verdict)
    if outcome == "amplify":
        assert found["checks"]["amplified"]["shear_x"] == approx([factor * 100 / found["modes"]["period"][0]])
    else:
        assert "amplified" not in found["checks"]


def test_theta_takes_the_whole_quasi_permanent_load(tmp_path):
    loads = {"permanent": 8, "imposed": 5, "area": 100, "category": "C", "occupancy": "independent"}
    found = analysed(tmp_path, oscillator(storeys=[{"height": 3, "loads": loads}]))
    assert found["checks"]["x"]["theta"] == approx([(800 + 0.6 * 500) * 3 / (STIFFNESS * 3)])


def test_a_massless_top_storey_has_no_theta(tmp_path):
    storeys = [{"height": 3, "mass": 100}, {"height": 3, "mass": 0}]
    found = analysed(tmp_path, shear_building(2) | {"storeys": storeys})
    assert found["checks"]["x"]["theta"] == approx([100 * G / 2e5, 0])


@pytest.mark.parametrize(("kind", "limit"), [("brittle", 0.005), ("ductile", 0.0075), ("none", 0.01)])
@pytest.mark.parametrize(("use", "verdict"), [(1, "pass"), (1.001, "fail")])
def test_damage_limitation(tmp_path, kind, limit, use, verdict):
    found = analysed(tmp_path, oscillator(height=0.5 * DRIFT / limit / use, checks={"non_structural": kind}))
    assert (status(found, "drift.x"), found["verdicts"]["drift.x"]["utilisation"]) == (verdict, approx(use))


@pytest.mark.parametrize(
    ("changes", "factor"),
    [
        *(({"importance": c}, f) for c, f in (("I", 0.4), ("II", 0.5), ("III", 0.48), ("IV", 0.56))),
        ({"importance": 1.19}, 1.19 * 0.5),
        ({"importance": 1.2}, 0.48),
        ({"agR_damage": 0.9, "importance": "III"}, 1.2 * 0.45),
    ],
)
def test_reduction_for_the_frequent_earthquake(tmp_path, changes, factor):
    found = analysed(tmp_path, oscillator(seismic=site(**changes)))
    assert found["checks"]["x"]["drift_ratio"] == approx([factor * DRIFT / 3])


@pytest.mark.parametrize(("use", "warns"), [(0.84, False), (0.86, True)])
def test_a_drift_that_passes_only_unamplified_warns(tmp_path, use, warns):
    period = 2 * math.pi * math.sqrt(0.15 / G)
    ratio = 0.5 * (3 / period) * (period / 2 / math.pi) ** 2 / 3  # at agR = 2 m/s²
    found = analysed(tmp_path, with_theta(0.15, seismic=site(agR=2 * use * 0.005 / ratio)))
    assert (status(found, "drift.x"), warned(found, "were applied to the drift too")) == ("pass", warns)


@pytest.mark.parametrize("spectrum", ["design", "elastic"])
def test_both_spectra_give_the_same_real_displacements(tmp_path, spectrum):
    """The centre moves 600 / 20 000 m. Each accidental torque, 300 kNm unreduced, adds 5 × 300 / 10⁶ m at an edge."""
    found = analysed(tmp_path, table(rsa={"spectrum": spectrum}, checks=GAP))
    edge, checks = math.hypot(0.0315, 0.0015), found["checks"]
    assert checks["x"]["drift_ratio"] + checks["x"]["theta"] == approx([0.005, 100 * G / 20000])
    assert checks["x"]["worst_column_drift_ratio"] == approx([0.5 * edge / 3])
    assert checks["gaps"][0]["required"] == approx(edge)
    assert (status(found, "drift.x"), found["verdicts"]["drift.x"]["utilisation"]) == ("fail", approx(edge / 0.03))


def test_both_spectra_agree_for_an_eccentric_floor(tmp_path):
    """All three periods are on the plateau, where Se = q Sd."""
    design, elastic = (
        analysed(tmp_path, table(storey={"centre": [6, 6.5]}, rsa={"spectrum": spectrum}))["checks"]["x"]
        for spectrum in ("design", "elastic")
    )
    assert elastic["drift"] + elastic["theta"] == approx(design["drift"] + design["theta"])


@pytest.mark.parametrize(
    ("gap", "needed"),
    [
        ({}, DRIFT),
        ({"floors_level": True}, 0.7 * DRIFT),
        ({"neighbour": 0.04}, math.hypot(DRIFT, 0.04)),
        ({"neighbour": 0.04, "floors_level": True}, 0.7 * math.hypot(DRIFT, 0.04)),
    ],
)
def test_seismic_gap(tmp_path, gap, needed):
    gaps = [gap | {"width": width} for width in (needed, 0.999 * needed, 0)] + [gap]
    found = analysed(tmp_path, oscillator(checks={"gaps": gaps}))
    assert found["checks"]["gaps"][0]["required"] == approx(needed)
    assert [status(found, f"gap.{i}") for i in (1, 2, 3, 4)] == ["pass", "fail", "fail", "not checked"]


@pytest.mark.parametrize(("z", "period", "factor"), [(0, 0, 1), (3, 0, 2.5), (3, 0.4, 5.5), (1.5, 0.2, 3.1), (0, 2, 1)])
def test_non_structural_element(tmp_path, z, period, factor):
    element = {"name": "tank", "weight": 10, "z": z, "period": period, "importance": 1.5, "q": 2}
    found = analysed(tmp_path, oscillator(checks={"elements": [element]}))
    assert found["checks"]["elements"][0]["force"] == approx(2.4 / G * factor * 7.5)


def test_too_few_modes_pass_nothing(tmp_path):
    """Mode 1 is a pure sway in x, so the analysis finds no response in y at all."""
    found = analysed(tmp_path, table(ky=9000, seismic=site(agR=1.0), rsa={"modes": 1}, checks=GAP))
    assert {status(found, name) for name in ("drift.x", "drift.y", "theta.x", "theta.y", "gap.1")} == {"not checked"}
    assert found["checks"]["y"]["theta"] == [None]


@pytest.mark.parametrize(("scale", "verdict"), [(0.1, "not checked"), (3, "fail")])
def test_one_records_spectrum_can_fail_the_drift_but_not_pass_it(tmp_path, scale, verdict):
    records = {"one": {"file": ELCENTRO, "scale": scale}}
    found = analysed(tmp_path, oscillator(records=records, rsa={"spectrum": {"record": "one"}}))
    assert status(found, "drift.x") == verdict


def test_changing_q_keeps_the_model_and_its_time_histories(tmp_path):
    more = {"record_sets": {"s": {"artificial": 3}}, "time_history": {"t": {"set": "s"}}}
    old, new = (jobs_of(tmp_path, oscillator(seismic=site(q=q), **more)) for q in (3, 4))
    kept = {job.key for job in old}
    assert {job.stage for job in new if job.key not in kept} == {"spectrum", "lateral_force", "rsa", "checks"}


@pytest.mark.parametrize(("name", "failed"), [("plane-frame", {}), ("wall-frame", {}), ("soft-frame", {"drift.x": 1})])
def test_examples_do_what_their_first_lines_say(name, failed):
    verdicts = analyse(CONFIG / f"{name}.yaml")["verdicts"]
    assert {key: verdict["storey"] for key, verdict in verdicts.items() if verdict["status"] == "fail"} == failed
    assert verdicts["theta.x"]["status"] == "pass"
