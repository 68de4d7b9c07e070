"""Capacity curves against OpenSeesPy's values in tests/pushover, a linear programme and closed forms."""

import math

import numpy as np
import pytest
import yaml
from pytest import approx

from quakecalc.plastic import pushing
from quakecalc.stages.pushover.cases import push_job
from support import ROOT
from support.hinged import collapse_shear, hinged_frame, random_frame
from support.reference import unmet
from support.seismic import analysed, jobs_of, site, status

CASES = sorted((ROOT / "tests" / "pushover").glob("*.yaml"))
HINGES = [{"members": "C-*", "My": 200}, {"members": "B-*", "My": [80, 120]}]


def only_push(results):
    (push,) = results["pushover"].values()
    return push


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.stem)
def test_a_reference_case_agrees_with_its_source(case):
    assert unmet(case) == []


@pytest.mark.parametrize(("seed", "spatial"), [*((seed, False) for seed in range(8)), (0, True), (1, True), (2, True)])
def test_the_curve_ends_at_the_collapse_load_of_a_linear_programme(tmp_path, seed, spatial):
    """The trace of hardening adds up to 0.1 % over a push of 3 m."""
    project, members = random_frame(seed, spatial)
    push = only_push(analysed(tmp_path, project))
    assert push["max_shear"] == approx(collapse_shear(project, members), rel=1e-3)
    assert np.diff(push["curve"]["base_shear"]).min() > -1e-6


def test_a_falling_curve_changes_its_mechanism_and_ends_at_zero_shear(tmp_path):
    """76.08 kN at 0.5 m is from the separate event-to-event solution that the case's source names."""
    project = yaml.safe_load((ROOT / "tests" / "pushover" / "p-delta.yaml").read_text())
    project["pushover"] |= {"patterns": ["modal"], "report_at": [0.5, 5]}
    push = only_push(analysed(tmp_path, project))
    assert push["shear_at"] == [approx(76.08, abs=0.01), None]
    assert min(abs(np.subtract(push["curve"]["displacement"], 0.3446))) < 1e-4
    assert push["ending"] == "zero_shear"
    assert push["curve"]["base_shear"][-1] == approx(0, abs=1e-6)
    assert 0 in push["events"]["sense"]


def test_a_portal_with_a_practically_rigid_beam_gains_no_strength_from_the_trace_of_hardening(tmp_path):
    """V = (2 × 200 + 80 + 120) / 3."""
    project = hinged_frame(HINGES, storeys=1, pushover={"report_at": [0.2]})
    project["sections"] = project["sections"] | {"beam": {"material": "concrete", "A": 1, "Iy": 100}}
    assert only_push(analysed(tmp_path, project))["max_shear"] == approx(200, rel=1e-3)


def test_braces_yield_in_tension_and_compression_with_their_own_strengths(tmp_path):
    """A pinned panel of 4 m × 3 m: V = (100 + 40) × 4/5, and each diagonal's strain follows from the sway."""
    nodes = {1: [0, 0], 2: [4, 0], 3: [0, 3], 4: [4, 3]}
    ends = {"P1": [1, 3], "P2": [2, 4], "D1": [1, 4], "D2": [2, 3]}
    project = hinged_frame([{"members": "D?", "N": [100, 40], "elongation": "1 mm"}], storeys=1, load=0)
    project["sections"] = {"post": {"material": "concrete", "A": 100}, "bar": {"material": "concrete", "A": 0.001}}
    members = {
        name: {"nodes": pair, "section": "post" if name[0] == "P" else "bar", "type": "truss"}
        for name, pair in ends.items()
    }
    project["structure"] = {
        "type": "frame2d",
        "nodes": nodes,
        "members": members,
        "supports": {1: "pinned", 2: "pinned"},
    }
    results = analysed(tmp_path, project)
    push = only_push(results)
    stiffness = 33e6 * 0.001 / 5
    assert push["max_shear"] == approx(112, rel=1e-5)
    assert push["at_target"]["plastic"]["D1"]["N"] == approx(0.8 * push["target"] - 100 / stiffness, rel=1e-3)
    assert push["at_target"]["plastic"]["D2"]["N"] == approx(-0.8 * push["target"] + 40 / stiffness, rel=1e-3)
    assert push["ultimate"]["displacement"] == approx((0.001 + 40 / stiffness) / 0.8, rel=1e-3)
    assert status(results, "pushover.rotation") == "fail"


@pytest.mark.parametrize(
    ("Fy", "dy", "period", "target"), [(400, 0.009, 0.2980, 0.03580), (100, 0.001, 0.1987, 0.02521)]
)
def test_an_elastic_plastic_column_has_the_target_of_annex_b(tmp_path, Fy, dy, period, target):
    """m* = 100 t, ag = 2.5 m/s², ground D. By hand from eq. B.10; the second is capped at 3 det*."""
    project = hinged_frame([{"members": "C", "My": 3 * Fy}], load=0, seismic=site(agR=2.5, ground="D"))
    project["storeys"] = [{"height": 3, "mass": 100}]
    project["sections"] = {"s": {"material": "concrete", "A": 1, "Iy": Fy / dy * 9 / 33e6}}
    members = {"C": {"nodes": [1, 2], "section": "s"}}
    project["structure"] = {
        "type": "frame2d",
        "nodes": {1: [0, 0], 2: [0, 3]},
        "members": members,
        "supports": {1: "fixed"},
    }
    push = only_push(analysed(tmp_path, project))
    assert (push["sdof"]["period"], push["target"]) == approx((period, target), rel=3e-4)


def test_hinges_that_gravity_yields_give_no_first_yield_and_may_lock_at_once(tmp_path):
    """The beam's fixed-end moment is 60 × 25 / 12 = 125 kNm. Gravity does no work in the sway mechanism."""
    hinges = [{"members": "C-*", "My": [200, 200]}, {"members": "B-*", "My": [190, 50]}]
    push = only_push(analysed(tmp_path, hinged_frame(hinges, storeys=1, load=60, pushover={"report_at": [0.3]})))
    assert push["first_yield"] == {"displacement": None, "base_shear": None}
    assert push["overstrength"] is None
    assert push["max_shear"] == approx((400 + 190 + 50) / 3, rel=1e-4)


def test_a_frame_typed_with_its_members_reversed_and_its_columns_in_pieces_has_the_same_curve(tmp_path):
    by_grid = only_push(analysed(tmp_path, hinged_frame(HINGES, storeys=1)))
    nodes = {"a": [0, 0], "m": [0, 1], "b": [0, 3], "c": [5, 3], "d": [5, 0]}
    ends = {"C-1": "ma", "C-2": "bm", "C-3": "cd", "B-1": "cb"}
    members = {
        name: {"nodes": list(pair), "section": "beam" if name[0] == "B" else "column"} for name, pair in ends.items()
    }
    project = hinged_frame(HINGES, storeys=1)
    project["structure"] = {
        "type": "frame2d",
        "nodes": nodes,
        "members": members,
        "supports": {"a": "fixed", "d": "fixed"},
    }
    typed = only_push(analysed(tmp_path, project))
    for key in ("displacement", "base_shear"):
        assert typed["curve"][key] == approx(by_grid["curve"][key], rel=1e-6)


def test_a_frame_turned_by_a_right_angle_is_pushed_in_y_as_it_was_in_x(tmp_path):
    hinges = [{"members": "C-*", "My": 150, "Mz": 150}, HINGES[1]]
    found = {}
    for direction, x, y in (("x+", (0, 5), (0, 4, 7)), ("y+", (0, 4, 7), (0, 5))):
        project = hinged_frame(hinges, x=x, y=y, pushover={"directions": [direction]})
        found[direction] = analysed(tmp_path, project)["pushover"]
    for side in ("e+", "e-"):
        in_x = found["x+"][f"x+ uniform {side}"]
        in_y = found["y+"][f"y+ uniform {side}"]
        assert in_y["curve"]["base_shear"] == approx(in_x["curve"]["base_shear"], rel=1e-6)
        assert in_y["torsion"] == approx(in_x["torsion"], rel=1e-6)
        assert in_y["at_target"]["rz"] == approx(-np.array(in_x["at_target"]["rz"]), rel=1e-5)


def test_the_control_point_is_not_on_a_penthouse(tmp_path):
    project = hinged_frame(HINGES)
    project["storeys"] = [{"height": 3, "mass": mass} for mass in (30, 30, 3)]
    push = only_push(analysed(tmp_path, project))
    assert push["at_target"]["ux"][1] == approx(push["target"])


def test_a_new_site_changes_the_key_of_no_push(tmp_path):
    def keys(**changes):
        return {job.stage: job.key for job in jobs_of(tmp_path, hinged_frame(HINGES, seismic=site(**changes)))}

    before = keys()
    after = keys(agR=3, ground="D", q=2)
    assert (before["hinges"], before["push"]) == (after["hinges"], after["push"])
    assert before["pushover"] != after["pushover"]


def test_a_push_that_is_too_short_for_the_site_is_carried_on(tmp_path, monkeypatch):
    whole = only_push(analysed(tmp_path, hinged_frame(HINGES)))
    monkeypatch.setattr(push_job, "USUAL_LENGTH", 1e-4)
    carried_on = only_push(analysed(tmp_path, hinged_frame(HINGES)))
    assert carried_on["curve"]["displacement"] == approx(whole["curve"]["displacement"], rel=1e-9)
    assert carried_on["curve"]["displacement"][-1] == approx(1.5 * carried_on["target"])


def test_a_push_that_uses_up_its_events_says_so_and_does_not_pass(tmp_path, monkeypatch):
    monkeypatch.setattr(pushing, "_most_events", lambda frame: 2)
    results = analysed(tmp_path, hinged_frame(HINGES, seismic=site(agR=4)))
    push = only_push(results)
    assert (push["ending"], push["at_target"]) == ("events", None)
    assert "limit on the number of events" in results["verdicts"]["pushover.curve"]["remark"]
    assert status(results, "pushover.curve") == "not checked"
    assert math.isfinite(push["target"])


WALL = {"name": "W", "from": "A1", "to": "A2", "material": "concrete", "thickness": 0.2, "cracked": True}
SLAB = {"outline": [[0, 0], [5, 0], [5, 4], [0, 4]], "material": "concrete", "thickness": 0.15}
COMPANIONS = {
    "offsets and end zones": {"grid": {"override": {"B-*": {"offset": [0, 0, -0.1], "end_zones": [0.2, 0.2]}}}},
    "a bending slab": {"slabs": [SLAB | {"bending": True}]},
    "a flexible floor": {"slabs": [SLAB | {"rigid": False}]},
    "a shell wall": {"walls": [WALL | {"model": "shell"}]},
    "a wall on line springs": {"walls": [WALL | {"line_springs": {"vertical": 5e4, "horizontal": 5e4, "width": 1}}]},
    "a raft": {"rafts": [SLAB | {"thickness": 0.6, "subgrade": 30000}]},
    "a stair": {
        "stairs": [
            {
                "material": "concrete",
                "thickness": 0.15,
                "model": "shell",
                "flights": [{"from": [2, 0], "to": [2, 4], "width": 1}],
            }
        ]
    },
    "secondary members": {"secondary": ["B-?1-?2-*"], "p_delta": True},
}


@pytest.mark.parametrize("companion", COMPANIONS)
def test_a_push_is_in_equilibrium_and_starts_as_the_elastic_model(tmp_path, companion):
    """The build itself stops unless the reactions balance the shear. The first slope is the lateral force method's."""
    hinges = [{"members": "C-*", "My": 60, "Mz": 60}, {"members": "B-A?-B?-*", "My": 40}]
    options = {"patterns": ["height"], "accidental_eccentricity": 0, "report_at": [0.1]}
    project = hinged_frame(hinges, storeys=1, y=(0, 4), load=2, pushover=options)
    changes = COMPANIONS[companion]
    grid = project["structure"]["grid"] | changes.get("grid", {})
    project["structure"] |= changes | {"grid": grid, "mesh": 2, "mesh_check": False}
    results = analysed(tmp_path, project)
    curve = only_push(results)["curve"]
    elastic = results["lateral_force"]["x"]
    slope = curve["base_shear"][1] / curve["displacement"][1]
    assert slope == approx(elastic["base_shear"] / elastic["response"]["ux"][0], rel=1e-6)
    assert len(curve["displacement"]) > 3
    assert results["self_checks"]["pushover.equilibrium"]["residual"] < 1e-6
