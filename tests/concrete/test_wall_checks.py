"""Walls and coupling beams, from project files to verdicts.

The files in wall-cases credit their sources. The other values are worked by hand here from the clauses, or compare one
building that is typed in two ways.
"""

import math
from copy import deepcopy
from pathlib import Path

import numpy as np
import pytest
import yaml
from pytest import approx

from quakecalc.concrete import PLUS_Z, design_strengths, failure_state
from quakecalc.errors import InputError
from quakecalc.project.schema.reinforcement import BarEntry
from quakecalc.stages.building.bars import MemberBars
from quakecalc.stages.building.wall_sections import own_wall_section
from quakecalc.working.blocks import Step
from support.reference import unmet
from support.seismic import analysed, blocks_of, jobs_of, status, warned

CASES = Path(__file__).parent / "wall-cases"
FYD = 500e3 / 1.15
FCD = 25e3 / 1.5
WEB = 2 * math.pi * 0.005**2 / 0.2  # m²/m: 10 mm bars at 200 mm on both faces
BARS = {
    "vertical": {"diameter": 0.01, "spacing": 0.2},
    "horizontal": {"diameter": 0.01, "spacing": 0.2},
    "boundary": {
        "length": 0.85,
        "bars": {"diameter": 0.016, "b": 3, "h": 7},
        "hoops": {"diameter": 0.008, "spacing": 0.055, "legs": {"b": 3, "h": 7}},
    },
}
WIDER_IN_THE_MIDDLE = BARS["boundary"]["hoops"] | {"middle": 0.3}


def wall(name="S", start="A", end="B", **keys):
    return {"name": name, "from": start, "to": end, "material": "c", "thickness": 0.25, "cracked": True} | keys


def building(walls=None, x=(0, 5), storeys=5, ductility="DCM", bars=None, **blocks):
    """A plane frame whose walls all have BARS. `bars` are later entries; an empty list takes all bars away."""
    walls = walls or [wall()]
    names = [f"{each['name']}-*" for each in walls]
    entries = [] if bars == [] else [{"members": names} | deepcopy(BARS), *(bars or [])]
    grid = {"x": list(x), "columns": "column"} | ({"beams": "beam"} if len(x) > 2 else {})
    return {
        "materials": {"c": {"class": "C25/30"}},
        "sections": {
            "column": {"material": "c", "b": 0.3, "h": 0.3, "cracked": True},
            "beam": {"material": "c", "b": 0.25, "h": 0.8, "cracked": True},
        },
        "storeys": [{"height": 3, "repeat": storeys}],
        "structure": {"type": "frame2d", "self_weight": True, "grid": grid, "walls": walls},
        "loads": [
            {"members": name, "permanent": 110, "imposed": 20, "category": "A", "occupancy": "roof"} for name in names
        ],
        "seismic": {
            "agR": "0.25 g",
            "ground": "C",
            "spectrum_type": 1,
            "q": {"DCL": 1.5, "DCM": 3, "DCH": 4}[ductility],
        },
        "design_effects": {"ductility": ductility},
        "reinforcement": {"steel": "B500C", "cover": 0.03, "members": entries},
    } | blocks


def changed(members, key, **values):
    return [{"members": members, key: deepcopy(BARS[key]) | values}]


def in_x(results, name="S"):
    return results["resistance"]["walls"][name]["x"], results["design_effects"]["walls"].get(name, {}).get("x")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("walls")


@pytest.fixture(scope="module")
def plain(folder):
    return analysed(folder, building())


@pytest.fixture(scope="module")
def high(folder):
    return analysed(folder, building(ductility="DCH"))


@pytest.mark.parametrize("name", ["wall", "core-u"])
def test_agrees_with_an_independent_calculation(name):
    assert unmet(CASES / f"{name}.yaml") == []


def test_a_shell_wall_and_a_wall_in_two_bays_agree_with_one_wide_column(folder, plain):
    expected = plain["resistance"]["walls"]["S"]
    shell = analysed(folder, building([wall(model="shell")]))["resistance"]["walls"]["S"]
    halves = [wall("S", "A", "B", model="shell"), wall("T", "B", "C", model="shell")]
    in_two = analysed(folder, building(halves, x=(0, 2, 5)))["resistance"]["walls"]["S+T"]
    for other in (shell, in_two):
        for key in ("MRd_pos", "MRd_neg", "VRd_s", "VRd_max"):
            assert other["x"][key] == approx(expected["x"][key], rel=1e-3)
        for key in ("bending", "shear"):
            assert other["utilisation"][key] == approx(expected["utilisation"][key], rel=0.02)
        assert other["x"]["confinement"] == approx(expected["x"]["confinement"], rel=0.04)


def test_the_overstrength_of_the_bars_sets_the_shears_and_the_foundation_actions(high):
    checked, forces = in_x(high)
    omega = checked["MRd_pos"][0] / forces["M"][0]  # N does not vary in a wall that stands alone
    assert checked["overstrength"] == approx(omega) and omega > 1
    assert high["modes"]["period"][0] == approx(0.4, abs=0.2)  # on the plateau, so Se(TC) = Se(T1)
    assert forces["epsilon"] == approx(4 * math.sqrt((1.2 * omega / 4) ** 2 + 0.1)) and forces["epsilon"] < 4
    assert checked["V_Ed"] == approx(forces["epsilon"] * np.array(forces["V"]))
    assert [footing["factor"]["x"] for footing in high["design_effects"]["foundations"].values()] == approx(
        [1.2 * omega]
    )
    assert not {"foundations", "ductile_walls"} & set(high["verdicts"])


def test_an_overstrength_that_names_the_wall_holds_with_a_warning(folder):
    results = analysed(folder, building(design_effects={"ductility": "DCM", "overstrength": {"S": 1.05}}))
    assert [footing["factor"]["x"] for footing in results["design_effects"]["foundations"].values()] == [1.05]
    assert warned(results, "The given overstrength of wall S is 1.05")


def test_bars_change_no_earlier_job_and_no_force_of_the_analysis(folder, plain):
    keys = [{job.stage: job.key for job in jobs_of(folder, building(bars=bars))} for bars in (None, [])]
    assert [stage for stage in keys[0] if keys[0][stage] != keys[1][stage]] == ["resistance"]
    without = building()
    del without["reinforcement"]
    results = analysed(folder, without)
    assert results["design_effects"]["walls"] == plain["design_effects"]["walls"]
    assert status(results, "foundations") == "not checked"


def test_the_shear_rules_of_dch(high):
    checked, forces = in_x(high)
    struts = 0.25 * 4 * 0.54 * FCD / 2
    assert checked["VRd_max"] == approx([0.4 * struts] + 4 * [struts])  # hcr is one storey

    N = forces["N_min"][0]
    alpha_s = forces["M_Ed"][0] / (forces["V_Ed"][0] * 5)
    rho = 16 * math.pi * 0.008**2 / (0.25 * 4)
    k = 1 + math.sqrt(200 / 4000)
    VRd_c = (0.12 * k * (100 * rho * 25) ** (1 / 3) + 0.15 * N / 1250) * 1000
    assert alpha_s < 2 and checked["VRd_s"][0] == approx(VRd_c + 0.75 * WEB * FYD * alpha_s * 5)


def test_the_resistance_to_sliding(high):
    checked, forces = in_x(high)
    N = forces["N_min"][0]
    entry = BarEntry(members="S", **BARS)
    bars = MemberBars(cover=0.03, vertical=entry.vertical, boundary=entry.boundary)
    xi = failure_state(own_wall_section(5, 0.25, bars, design_strengths(25e3, 500e3)), N, PLUS_Z).x / 5
    web_bars = WEB * (5 - 2 * 0.85)
    friction = min(0.6 * ((web_bars * FYD + N) * xi + forces["M"][0] / 4), 0.5 * 0.54 * FCD * xi * 5 * 0.25)
    assert checked["VRd_sliding"] == approx([web_bars * 0.25 * FYD + friction])


def test_a_squat_wall_cannot_pass_in_dch(folder):
    results = analysed(folder, building(storeys=2, ductility="DCH"))
    assert status(results, "resistance.walls.shear") == "fail"
    assert "squat" in results["verdicts"]["resistance.walls.shear"]["remark"]


@pytest.mark.parametrize(
    ("bars", "verdict", "words"),
    [
        (changed("S-4", "vertical", diameter=0.006), "detailing.walls", "Vertical web bars in wall S, storey 4"),
        (changed("S-2", "horizontal", spacing=0.45), "detailing.walls", "450 mm, against a limit of 400 mm"),
        (changed("S-1", "horizontal", diameter=0.006), "resistance.walls.shear", "Shear in wall S, storey 1"),
        (changed("S-1", "boundary", length=0.6), "detailing.confinement", "0.532 m, against a minimum of"),
        (changed("S-1", "boundary", hoops=WIDER_IN_THE_MIDDLE), "detailing.walls", "storey 1: 300 mm, against"),
        (changed("S-1", "boundary", hoops={"diameter": 0.01, "spacing": 0.06}), "detailing.walls", "held bars"),
    ],
)
def test_each_kind_of_rule_can_fail(folder, plain, bars, verdict, words):
    assert status(plain, verdict) == "pass"
    found = analysed(folder, building(bars=bars))["verdicts"][verdict]
    assert found["status"] == "fail" and words in found["remark"]


@pytest.mark.parametrize(
    ("thickness", "length", "words"),
    [
        (0.18, 0.75, "180 mm, against a minimum of 200 mm"),
        (0.25, 0.2, "0.3979 %, against a minimum of 0.5 %"),  # 4 Ø10 and 0.55 m of web, in 0.75 m × 0.25 m
    ],
)
def test_a_light_axial_load_relieves_only_the_hoops_of_a_boundary_element(folder, thickness, length, words):
    layout = {"diameter": 0.01, "b": 2, "h": 2 if length < 0.5 else 5}
    bars = changed("S-*", "boundary", length=length, bars=layout, hoops={"diameter": 0.008, "spacing": 0.15})
    results = analysed(folder, building([wall(thickness=thickness)], storeys=2, bars=bars))
    assert status(results, "detailing.confinement") == "pass"
    assert status(results, "detailing.walls") == "fail" and words in results["verdicts"]["detailing.walls"]["remark"]


def test_required_areas_just_resist_and_are_no_pass(folder):
    results = analysed(folder, building(bars=[], ductility="DCL"))
    checked = results["resistance"]["walls"]["S"]
    base = checked["required"]["S-1"]
    assert base["end_length"] == approx(0.75) and base["vertical"] == approx(0.002 * 0.25)
    assert 0.999 < checked["utilisation"]["bending"][0] <= 1
    assert base["horizontal"] == approx(checked["x"]["V_Ed"][0] / (4 * FYD))
    assert checked["required"]["S-5"]["As_end"] == approx(0.005 * 0.75 * 0.25)
    assert status(results, "resistance.walls.bending") == status(results, "resistance.walls.shear") == "note"


def test_a_wall_that_no_area_satisfies_fails(folder):
    project = building(bars=[], ductility="DCL")
    project["seismic"]["agR"] = "1.2 g"
    results = analysed(folder, project)
    assert status(results, "resistance.walls.bending") == status(results, "resistance.walls.shear") == "fail"


def largest(results, member, force):
    return np.abs([results["envelope"][bound]["members"][member][force] for bound in ("max", "min")]).max()


def test_each_pier_is_checked_at_its_own_forces(folder):
    door = {"at": 3, "width": 1.5, "height": 2.2}
    results = analysed(folder, building([wall(openings=[door])], x=(0, 7), storeys=2))
    walls = results["resistance"]["walls"]
    assert list(walls) == ["S", "S/P1", "S/P2"] and walls["S/P1"]["part_of"] == "S"
    for pier, length in (("P1", 3), ("P2", 2.5)):
        checked = walls[f"S/{pier}"]["x"]
        assert checked["VRd_s"][0] == approx(WEB * 0.8 * length * FYD)
        assert checked["V_Ed"][0] == approx(1.5 * largest(results, f"S-1/{pier}", "Vz"))
        assert checked["M_Ed"][0] == approx(largest(results, f"S-1/{pier}", "My"))
    assert walls["S"]["x"]["VRd_s"][0] == approx(WEB * 0.8 * 5.5 * FYD)


def test_a_short_coupling_beam_needs_diagonal_bars_in_dch(folder):
    hoops = {"diameter": 0.008, "spacing": 0.1}
    bars = [
        {"members": "B-B-C-2", "top": "3x16", "bottom": "3x16", "hoops": hoops},
        {"members": "B-B-C-1", "diagonals": "4x25", "hoops": hoops},
    ]
    walls = [wall("L"), wall("R", "C", "D")]
    results = analysed(folder, building(walls, x=(0, 4, 5.5, 9.5), ductility="DCH", bars=bars))
    beams = results["resistance"]["members"]
    fctd = 0.7 * 300 * 25 ** (2 / 3) / 1.5
    slope = math.atan((0.8 - 2 * 0.038 - 0.125) / 1.5)
    assert beams["B-B-C-2"]["V_without_diagonals"] == approx(fctd * 0.25 * (0.8 - 0.046))
    assert beams["B-B-C-1"]["VRd_diagonals"] == approx(2 * 4 * math.pi * 0.0125**2 * FYD * math.sin(slope))
    with_diagonals = largest(results, "B-B-C-1", "Vz")
    assert beams["B-B-C-1"]["V_Ed"] == approx([with_diagonals] * 3)
    assert beams["B-B-C-1"]["utilisation"] == approx({"shear": with_diagonals / beams["B-B-C-1"]["VRd_diagonals"]})
    shear = largest(results, "B-B-C-3", "Vz")
    assert beams["B-B-C-3"]["As_diagonals"] == approx(shear / (2 * FYD * math.sin(slope)))
    verdict = results["verdicts"]["resistance.coupling_beams"]
    assert verdict["status"] == "fail" and "B-B-C-2" in verdict["remark"]


def test_coupling_beams_without_bars_are_no_pass(folder):
    project = building([wall("L"), wall("R", "C", "D")], x=(0, 4, 7, 11), storeys=2, ductility="DCH")
    assert status(analysed(folder, project), "resistance.coupling_beams") == "note"


def test_the_factor_for_infills_raises_a_walls_curvature_ductility(folder):
    project = building(x=(0, 1.5, 7, 12, 17, 22), storeys=3, ductility="DCH", bars=[])
    project["sections"]["column"] |= {"b": 0.6, "h": 0.6}  # so the frames take most of the shear
    project["loads"][0]["members"] = "B-*"
    project["materials"]["brick"] = {"E": 2e6}
    project["structure"]["infills"] = [
        {"from": "C", "to": "E", "storeys": "2-3", "material": "brick", "thickness": 0.2}
    ]
    project["reinforcement"]["infill_strength"] = 300
    results = analysed(folder, project)
    checked, forces = in_x(results)
    eta = results["resistance"]["infill_factors"][0]
    q0 = 4 * eta * forces["M"][0] / checked["MRd_pos"][0]
    assert eta > 1.1 and 1 < q0 < 4
    assert checked["mu_phi"] == approx(1 + 2 * (q0 - 1) * 0.6 / results["modes"]["period"][0])  # eq. 5.5


def test_a_secondary_wall_takes_its_own_forces_and_no_ductile_rule(folder):
    results = analysed(folder, building([wall(), wall("T", "C", "D", secondary=True)], x=(0, 5, 12, 14)))
    checked, forces = in_x(results, "T")
    assert forces is None and "confinement" not in checked and "mu_phi" not in checked
    assert checked["V_Ed"][0] == approx(largest(results, "T-1", "Vz"))


ON_A_BASEMENT = {"storeys": [{"height": 2.5, "basement": True}, {"height": 3, "repeat": 3}]}


@pytest.mark.parametrize(("ductility", "overstrength"), [("DCM", 1.1), ("DCH", 1.2)])
def test_a_wall_in_a_basement_anchors_the_hinge_above_it(folder, ductility, overstrength):
    results = analysed(folder, building(ductility=ductility) | ON_A_BASEMENT)
    above, below = (results["resistance"]["walls"][name]["x"] for name in ("S", "S/B"))
    largest_MRd = above["overstrength"] * largest(results, "S-2", "My")
    assert below["V_Ed"] == approx([overstrength * largest_MRd / 2.5])
    assert below["M_Ed"] == approx([largest(results, "S-1", "My")])
    assert ("confinement" in below) == (ductility == "DCM")
    assert status(results, "resistance.walls.shear") == "fail"
    assert status(results, "resistance.walls.bending") == ("pass" if ductility == "DCM" else "not checked")


def test_the_piers_beside_a_door_in_the_basement_anchor_the_whole_hinge(folder):
    below = wall("K", storeys=[1], openings=[{"at": 2, "width": 1, "height": 2}])
    results = analysed(folder, building([wall(storeys="2-4"), below]) | ON_A_BASEMENT)
    largest_MRd = in_x(results)[0]["MRd_pos"][0]  # N does not vary in a wall that stands alone
    assert in_x(results, "K")[0]["V_Ed"] == approx([1.1 * largest_MRd / 2.5], rel=1e-3)


def test_a_wall_that_ends_in_the_basement_is_elastic_under_magnified_forces(folder):
    walls = [wall(), wall("K", "C", "D", storeys=[1])]
    results = analysed(folder, building(walls, x=(0, 5, 12, 20)) | ON_A_BASEMENT)
    outer = results["resistance"]["walls"]["K"]["x"]
    assert outer["V_Ed"] == approx([1.4 * largest(results, "K-1", "Vz")]) and "confinement" not in outer
    assert outer["M_Ed"] == approx([1.4 * largest(results, "K-1", "My")])


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"length": 2.6}, "take 5.2 m, but it is 5 m long"),
        ({"bars": {"diameter": 0.016, "b": 6, "h": 7}}, "6 bars do not fit along side b"),
        ({"hoops": {"diameter": 0.008, "spacing": 0.1, "legs": 4}}, "4 legs cross side b"),
    ],
)
def test_bars_that_do_not_fit_are_refused_with_their_line(folder, values, words):
    with pytest.raises(InputError, match=rf"(?s)project.yaml.*\d+.*{words}"):
        analysed(folder, building(storeys=2, bars=changed("S-2", "boundary", **values)))


def turned_tee(angle):
    """A T-shaped core that stands alone, turned in plan. Its web points along the angle."""

    def point(x, y):
        return [
            round(x * math.cos(angle) - y * math.sin(angle), 9),
            round(x * math.sin(angle) + y * math.cos(angle), 9),
        ]

    walls = [wall("W", point(0, 0), point(4, 0), group="tee"), wall("F", point(0, -1.5), point(0, 1.5), group="tee")]
    slab = {
        "outline": [point(-0.5, -2), point(4.5, -2), point(4.5, 2), point(-0.5, 2)],
        "thickness": 0.2,
        "material": "c",
    }
    project = building(walls, storeys=2, rsa={"accidental_eccentricity": 0})
    project["structure"] = {"type": "frame3d", "self_weight": True, "walls": walls, "slabs": [slab], "mesh": 1.0}
    project["loads"] = [load | {"permanent": 250} for load in project["loads"]]
    return project


def test_a_flanged_wall_has_the_same_resistances_at_any_angle(folder):
    straight, skew = (analysed(folder, turned_tee(angle))["resistance"]["walls"]["tee"] for angle in (0, math.pi / 6))
    for key in ("MRd_pos", "MRd_neg", "VRd_s", "VRd_max", "confinement"):
        assert skew["30°"][key] == approx(straight["x"][key], rel=5e-3)
        assert skew["120°"][key] == approx(straight["y"][key], rel=5e-3)
    assert straight["x"]["MRd_pos"][0] > straight["x"]["MRd_neg"][0]  # the flange's bars are then in tension


def test_any_storey_of_any_wall_can_be_worked(folder):
    project = yaml.safe_load((CASES / "core-u.yaml").read_text("utf-8"))
    project["storeys"] = [{"height": 3, "repeat": 2}]
    project["report"] = {"detail": {"members": ["N-2"]}}
    steps = {block.id: block for block in blocks_of(folder, project) if isinstance(block, Step)}
    for name in ("core", "N-2"):
        assert 0 < steps[f"resistance.{name}.biaxial"].expr.value < 1
    assert steps["resistance.N-2.MRd.N"].expr.value < steps["resistance.core.MRd.N"].expr.value
