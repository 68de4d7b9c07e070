"""Design displacements and drifts where q differs between the directions, by hand from the modal analysis's parts."""

import math

import numpy as np
import pytest
from pytest import approx

from quakecalc.stages.checks.wall_drifts import _head_less_foot
from support.posts import posts, slab
from support.seismic import analysed, noise, oscillator, record, site, table, warned
from support.stage_outputs import margin_of_doubt, outputs_by_stage

Q = {"x": 2, "y": 4}


def eccentric_table(**blocks):
    return table(ky=8000, storey={"centre": [7, 6]}, seismic=site(q=Q), **blocks)


def parts(results, quantity):
    """Return the modal part and the magnitude of the accidental torsion's, under each direction of action."""
    rsa = results["rsa"]
    return {d: (rsa[d]["cqc"][quantity][0], abs(rsa[d]["torsion"][quantity][0])) for d in "xy"}


@pytest.mark.parametrize("d", ["x", "y"])
def test_each_direction_of_action_has_its_own_q(tmp_path, d):
    results = analysed(tmp_path, eccentric_table())
    by_action = [Q[action] * (modal + torsion) for action, (modal, torsion) in parts(results, f"u{d}").items()]
    assert results["checks"][d]["displacement"] == approx([math.hypot(*by_action)])


@pytest.mark.parametrize("d", ["x", "y"])
def test_under_the_elastic_spectrum_only_the_torsion_takes_q_but_theta_takes_it_all(tmp_path, d):
    results = analysed(tmp_path, eccentric_table(rsa={"spectrum": "elastic"}))
    real = {action: modal + Q[action] * torsion for action, (modal, torsion) in parts(results, f"drift_{d}").items()}
    assert results["checks"][d]["drift"] == approx([math.hypot(*real.values())])
    assert warned(results, "displacements are not multiplied by q")
    leaning = math.hypot(*(Q[action] * drift for action, drift in real.items()))
    assert results["checks"][d]["theta"] == approx([981 * leaning / (results["rsa"]["design"][f"shear_{d}"][0] * 3)])


@pytest.mark.parametrize("blocks", [{"rsa": {"spectrum": "elastic"}}, {"checks": {"cap_displacement": True}}])
def test_towers_have_the_same_theta_however_their_displacements_are_found(tmp_path, blocks):
    """On the plateau q Sd = Se, so neither the elastic spectrum nor the cap changes a drift or a θ."""
    project = posts({x: (40, [1]) for x in (0, 6, 8, 14)}, [slab(0, 6, [1]), slab(8, 14, [1], 20)], seismic=site(q=Q))
    usual = analysed(tmp_path, project)["checks"]
    other = analysed(tmp_path, project | blocks)["checks"]
    for d in "xy":
        for key in ("theta", "worst_column_drift_ratio"):
            assert other[d]["diaphragms"]["1b"][key] == approx(usual[d]["diaphragms"]["1b"][key], rel=1e-4)


def test_the_verdict_names_the_storey_that_drifts_most(tmp_path):
    structure = {"type": "shear", "stiffness": [1e6, 2e4]}
    results = analysed(tmp_path, oscillator(storeys=[{"height": 3, "mass": 100, "repeat": 2}], structure=structure))
    verdict = results["verdicts"]["drift.x"]
    utilisation = 0.5 * 3 * results["rsa"]["design"]["drift_x"][1] / 3 / 0.005
    assert (verdict["status"], verdict["storey"], verdict["utilisation"]) == ("fail", 2, approx(utilisation))
    assert "against a limit of 0.5 %" in verdict["remark"]


@pytest.mark.parametrize(("importance", "nu"), [(0.7, 0.5), (1.19, 0.5), (1.2, 0.4), (1.6, 0.4)])
def test_a_bare_importance_factor_has_the_nu_of_the_highest_class_that_it_reaches(tmp_path, importance, nu):
    assert analysed(tmp_path, oscillator(seismic=site(importance=importance)))["checks"]["nu"] == nu


@pytest.mark.parametrize(("drift_at", "quantity"), [("worst", "column_drift_y"), ("centre", "drift_y")])
def test_records_need_room_for_the_accidental_torsion(tmp_path, drift_at, quantity):
    """The margin is q times the modal analysis's torsion, added to the records' drift where that is read."""
    records = {name: record(tmp_path, name, noise(seed, samples=100)) for seed, name in enumerate("abc")}
    sets = {"s": {"x": list("abc"), "y": list("bca")}}
    project = eccentric_table(records=records, record_sets=sets, time_history={"t": {"set": "s"}})
    outputs = outputs_by_stage(tmp_path, project | {"checks": {"drift_at": drift_at}})
    peak = outputs["set_response"].data.peak[quantity]
    torsion = outputs["rsa"].data.design.torsion
    with_torsion = peak + np.hypot(Q["x"] * torsion["x"][quantity], Q["y"] * torsion["y"][quantity])
    assert margin_of_doubt(outputs["checks"], "drift.y.t", "torsion") == approx(with_torsion.max() / peak.max())
    assert margin_of_doubt(outputs["checks"], "drift.y.t", "ends of the walls") == 1
    utilisation = 0.5 * peak.max() / 3 / 0.005
    (verdict,) = [block for block in outputs["checks"].blocks if getattr(block, "id", "") == "drift.y.t"]
    assert verdict.utilisation == approx(utilisation)


def test_under_a_door_the_foot_of_a_wall_is_interpolated():
    """Nodes 0 to 2 are at the foot, at 0, 1 and 5 m. The heads 3 to 5 are at 1, 2 and 5 m."""
    along = np.array([0.0, 1, 5, 1, 2, 5])
    weights = _head_less_foot(heads=np.array([3, 4, 5]), feet=np.array([0, 1, 2]), along=along)
    displacements = np.array([7.0, 10, 30, 100, 200, 300])
    assert weights @ displacements == approx([100 - 10, 200 - 15, 300 - 30])


def test_one_floor_without_a_width_leaves_the_torsion_in_doubt(tmp_path):
    """The upper mass stands on a single column, so 4.3.2 gives it no eccentricity."""
    project = table(kx=5e4, ky=5e4, storeys=[{"height": 3, "mass": 100}, {"height": 3, "mass": 1}])
    project["structure"]["grid"]["remove"] = ["C-A2-2", "C-B?-2"]
    project["sections"]["c"]["J"] = 0.01
    verdict = analysed(tmp_path, project)["verdicts"]["drift.x"]
    assert verdict["status"] == "not checked"
    assert "no plan dimensions" in verdict["remark"]


def test_capped_displacements_take_each_directions_own_q_on_its_torsion(tmp_path):
    """All the modes are on the plateau, where q Sd = Se, so the cap of 4.3.4(1) leaves q (modal part + torsion)."""
    results = analysed(tmp_path, eccentric_table(checks={"cap_displacement": True}))
    assert all(0.15 < period < 0.5 for period in results["modes"]["period"])
    by_action = [Q[action] * (modal + torsion) for action, (modal, torsion) in parts(results, "uy").items()]
    assert results["checks"]["y"]["displacement"] == approx([math.hypot(*by_action)])


@pytest.mark.parametrize(
    ("cap", "spectrum", "is_warned"),
    [(True, "design", False), (False, "design", False), (True, {"table": [[0, 2], [4, 2]], "unit": "m/s2"}, True)],
    ids=["capped", "no cap asked for", "no elastic spectrum"],
)
def test_the_report_warns_only_of_a_cap_that_was_asked_for_and_not_applied(tmp_path, cap, spectrum, is_warned):
    results = analysed(tmp_path, oscillator(checks={"cap_displacement": cap}, rsa={"spectrum": spectrum}))
    assert warned(results, "The displacements are not capped") == is_warned


def test_the_amplified_forces_are_magnitudes_at_both_ends_of_a_member(tmp_path):
    """θ = q P / (k h) = 0.15 in x, so by 4.4.2.2(3) each column's shear grows by 1 / 0.85."""
    results = analysed(tmp_path, table(kx=981 / 0.15 / 4))
    shear = results["rsa"]["design"]["members"]["C-A1-1"]["Vz"][0]
    assert shear > 0
    assert results["checks"]["amplified"]["members"]["C-A1-1"]["Vz"] == approx([shear / 0.85] * 2)
