"""What the pushover's verdicts say, what keeps them from passing, and what is refused."""

import pytest
from pytest import approx

from quakecalc import InputError
from support import ROOT
from support.hinged import hinged_frame
from support.once import analysed_once
from support.seismic import analysed, site, status, warned

ALL_PUSHES = {"directions": ["x"], "patterns": ["uniform", "modal"]}
VERDICTS = ("pushover.curve", "pushover.rotation", "pushover.mechanism")


def sound_frame(columns=None, beams=None, more=(), pushover=None, **blocks):
    """Strong columns and weak beams, with every push that the standard asks for."""
    hinges = [
        {"members": "C-*", "My": 300, "rotation": 0.02} | (columns or {}),
        {"members": "B-*", "My": [100, 120], "rotation": 0.03} | (beams or {}),
        *more,
    ]
    return hinged_frame(hinges, pushover=ALL_PUSHES | (pushover or {}), **({"seismic": site(agR=3.5)} | blocks))


def statuses(results):
    return [status(results, verdict) for verdict in VERDICTS]


def test_a_sound_frame_passes(tmp_path):
    results = analysed(tmp_path, sound_frame())
    assert statuses(results) == ["pass"] * 3
    assert status(results, "pushover.shear") == "not checked"
    assert any("keep their strength" in warning for warning in results["verdicts"]["pushover.rotation"]["warnings"])


def test_the_example_forms_a_soft_storey_at_the_shear_worked_by_hand():
    """4 × 2 × 230 / 3.5 kN, less the weight of 2 × 35 × 14 × 2 kN times the ground storey's drift ratio."""
    results = analysed_once(ROOT / "config" / "soft-storey.yaml")
    verdict = results["verdicts"]["pushover.mechanism"]
    assert (verdict["status"], verdict["storey"]) == ("fail", 1)
    at_target = results["pushover"]["x+ uniform"]["at_target"]
    assert at_target["base_shear"] == approx((1840 - 1960 * at_target["drift_x"][0]) / 3.5, rel=2e-3)


def test_a_rotation_beyond_the_capacity_fails_with_its_ratio(tmp_path):
    results = analysed(tmp_path, sound_frame(beams={"rotation": 0.002}))
    turned = [
        abs(value)
        for push in results["pushover"].values()
        for name, member in push["at_target"]["plastic"].items()
        for value in member["My"]
        if name.startswith("B")
    ]
    verdict = results["verdicts"]["pushover.rotation"]
    assert (verdict["status"], verdict["utilisation"]) == ("fail", approx(max(turned) / 0.002))


def test_a_joint_that_hinges_all_round_is_checked_for_the_sum_of_its_rotations(tmp_path):
    hinges = [{"members": "*", "My": 100, "rotation": 1e-3}, {"members": "C-*", "rotation": 0.4}]
    results = analysed(tmp_path, hinged_frame(hinges, storeys=1, load=0, seismic=site(agR=4)))
    plastic = results["pushover"]["x+ uniform"]["at_target"]["plastic"]
    in_joint = abs(plastic["B-A-B-1"]["My"][0]) + abs(plastic["C-A-1"]["My"][1])
    assert abs(plastic["C-A-1"]["My"][1]) > 0.2 * in_joint
    assert results["verdicts"]["pushover.rotation"]["utilisation"] == approx(in_joint / 1e-3)


def test_a_curve_that_has_lost_a_fifth_of_its_shear_fails(tmp_path):
    heavy = [{"nodes": "?-[12]", "permanent": 2200}]
    results = analysed(tmp_path, sound_frame(loads=heavy, structure={"p_delta": True}, seismic=site(agR=5)))
    push = results["pushover"]["x+ modal"]
    assert push["at_target"]["base_shear"] < 0.8 * push["max_shear"]
    assert status(results, "pushover.curve") == "fail"


def without_rotation():
    project = sound_frame()
    del project["pushover"]["hinges"][1]["rotation"]
    return project


def without_columns():
    project = sound_frame()
    del project["pushover"]["hinges"][0]
    return project


def with_infill():
    infills = [{"from": "A", "to": "B", "material": "concrete", "thickness": 0.01, "width": 0.5}]
    return sound_frame(more=[{"members": "I-*", "N": 10, "elongation": 0.1}], structure={"infills": infills})


@pytest.mark.parametrize(
    ("project", "verdict", "words"),
    [
        (without_rotation(), "pushover.rotation", "no rotation or elongation"),
        (without_columns(), "pushover.mechanism", "their strength is unknown"),
        (with_infill(), "pushover.mechanism", "Real masonry then fails"),
        (sound_frame(load=35), "pushover.rotation", "within the span"),
        (sound_frame(load=0), "pushover.curve", "No gravity loads"),
        (sound_frame(pushover={"directions": ["x+"]}), "pushover.curve", "Not all of these pushes"),
        (sound_frame(pushover={"patterns": ["modal", "height"]}), "pushover.curve", "Not all of these pushes"),
        (sound_frame({"My": 90}, {"My": 25}, load=2), "pushover.curve", "leaves out P-Δ"),
        (sound_frame({"My": 170}, {"My": 160}, x=(0, 2)), "pushover.mechanism", "could sway alone"),
    ],
    ids=["no capacity", "no strength", "infills", "span", "no gravity", "one sense", "no uniform", "P-Δ", "N-M"],
)
def test_what_the_model_flatters_withholds_the_pass(tmp_path, project, verdict, words):
    found = analysed(tmp_path, project)["verdicts"][verdict]
    assert found["status"] == "not checked"
    assert words in " ".join([found["remark"], *found["warnings"]])


@pytest.mark.parametrize(("strength", "words"), [(None, "strength is unknown"), (50, "would yield"), (1e5, "")])
def test_a_shell_wall_stays_elastic_and_lets_nothing_pass_unless_it_is_strong_enough(tmp_path, strength, words):
    wall = {"name": "S", "from": "A", "to": "B", "material": "concrete", "thickness": 0.2, "cracked": True}
    more = [{"members": "S-*", "My": strength}] if strength else []
    structure = {"walls": [wall | {"model": "shell"}], "mesh": 1.5, "mesh_check": False}
    results = analysed(tmp_path, sound_frame(more=more, x=(0, 2, 7), structure=structure))
    assert "S-1" not in results["pushover"]["x+ modal"]["at_target"]["plastic"]
    assert status(results, "pushover.curve") == ("not checked" if words else "pass")
    assert warned(results, words)


@pytest.mark.parametrize(("columns", "beams", "expected"), [(300, [100, 120], "pass"), (100, 400, "fail")])
def test_the_overstrength_is_held_against_the_one_in_q(tmp_path, columns, beams, expected):
    """A frame of one storey in DCM has q = 3 × 1.1. Columns that hinge at both ends nearly at once give less."""
    project = sound_frame(
        {"My": columns}, {"My": beams}, storeys=1, load=0.1, seismic=site(agR=5, q={"ductility": "DCM"})
    )
    project["sections"] = project["sections"] | {
        "beam": {"material": "concrete", "b": 0.4, "h": 1.2 if columns < 200 else 0.5}
    }
    project["sections"]["beam"]["stiffness_factor"] = 0.5
    project["regularity"] = {"plan": True, "elevation": True}
    results = analysed(tmp_path, project)
    ratio = min(push["overstrength"] for push in results["pushover"].values())
    verdict = results["verdicts"]["pushover.overstrength.x"]
    assert (verdict["status"], verdict["utilisation"]) == (expected, approx(1.1 / min(ratio, 1.5)))


def cantilever_that_is_too_weak():
    project = hinged_frame([{"members": "C-*", "My": 200}, {"members": "B-*", "My": [500, 15]}], storeys=1)
    project["structure"] |= {
        "nodes": {"tip": [7, 3]},
        "members": {"B-tip": {"nodes": ["B-1", "tip"], "section": "beam"}},
    }
    return project


@pytest.mark.parametrize(
    ("project", "words"),
    [
        (hinged_frame([{"members": ["C-*", "X-*"], "My": 1}]), "'X-*' matches no member"),
        (hinged_frame([{"members": "B-*", "My": [120, -160]}]), "-160 is not positive"),
        (hinged_frame([{"members": "B-*", "N": 100}]), "none of these members carries N"),
        (hinged_frame([{"members": "B-*", "Mz": 100}]), "Mz does not apply to type frame2d"),
        (hinged_frame([{"members": "B-*", "rotation": 0.02}]), "no hinge can form"),
        (hinged_frame([{"members": "B-*"}]), "My, Mz or N is missing"),
        (hinged_frame([]), "no member has a strength"),
        (hinged_frame([{"members": "*", "My": 99}], pushover={"directions": ["y"]}), "a push in y"),
        (hinged_frame([{"members": "*", "My": 99}], pushover={"report_at": [0.2, 0.1]}), "must increase"),
        (cantilever_that_is_too_weak(), "at 75 % of G + ψ2 Q the hinges of B-tip"),
    ],
)
def test_bad_hinges_are_refused_with_their_line(tmp_path, project, words):
    with pytest.raises(InputError) as caught:
        analysed(tmp_path, project)
    (fault,) = caught.value.faults
    assert words in fault.cause
    assert fault.line > 1
