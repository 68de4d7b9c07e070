"""The limits on members and the forces on foundations, each on both sides of its bound. By statics and by hand."""

import math

import numpy as np
import pytest
from pytest import approx

from quakecalc.errors import InputError
from support.loaded import MATERIALS, SECTIONS, loaded, lone_wall, wall
from support.seismic import G, analysed, site, status
from support.stage_outputs import margin_of_doubt, outputs_by_stage


def cantilevers(loads=(400, 400), storeys=1, **blocks):
    """Two columns of 0.4 m × 0.5 m, 6 m apart, with a load on each at every floor. Ac fcd is 4000 kN."""
    project = loaded(storeys, seismic=site(agR=0.5), **blocks)
    del project["structure"]["grid"]["beams"]
    project["loads"] = [{"nodes": f"{line}-[1-9]", "permanent": load} for line, load in zip("AB", loads, strict=True)]
    return project


@pytest.mark.parametrize(
    ("ductility", "nu", "verdict"),
    [("DCM", 0.649, "pass"), ("DCM", 0.651, "fail"), ("DCH", 0.549, "pass"), ("DCH", 0.551, "fail")],
)
def test_the_most_loaded_column_meets_the_limit_of_its_class(tmp_path, ductility, nu, verdict):
    results = analysed(tmp_path, cantilevers((100, 4000 * nu), ductility=ductility))
    assert results["design_effects"]["axial"]["columns"]["C-B-1"]["nu"] == approx(nu)
    assert status(results, "axial.columns") == verdict


def test_a_column_is_pressed_most_at_its_foot_and_least_at_its_head(tmp_path):
    """The beam brings 99 kN and half its own 22.5 kN. The column weighs 15 kN."""
    results = analysed(tmp_path, loaded(1, structure={"self_weight": True}))
    seismic = results["rsa"]["design"]["members"]["C-A-1"]["N"][0]
    assert results["design_effects"]["axial"]["columns"]["C-A-1"]["N"] == approx(110.25 + 15 + seismic)
    assert results["verdicts"]["uplift.columns"]["utilisation"] == approx(seismic / 110.25)
    assert results["verdicts"]["uplift.supports"]["utilisation"] == approx(3 * seismic / 125.25)


def test_a_column_must_have_room_for_all_the_missing_weight_above_it(tmp_path):
    """The floors lack 200 and 500 kN. At worst it all comes down on one column, which has 600 kN from the loads."""
    project = cantilevers((300, 300), storeys=2)
    project["storeys"] = [{"height": 3, "mass": (600 + missing) / G} for missing in (200, 500)]
    output = outputs_by_stage(tmp_path, project)["design_effects"]
    assert margin_of_doubt(output, "axial.columns", "only as mass") == approx((600 + 700) / 600)


@pytest.mark.parametrize(("heavier", "verdict"), [(1.09, "pass"), (1.11, "not checked")])
def test_a_mass_may_weigh_a_tenth_more_than_its_loads(tmp_path, heavier, verdict):
    """Self-weight apart: it is added to the mass and to the loads alike."""
    project = loaded(1, structure={"self_weight": True}, seismic=site(agR=0.5))
    project["storeys"] = [{"height": 3, "mass": heavier * 6 * (30 + 0.3 * 10) / G}]
    project["loads"] = [{"members": "B-*", "permanent": 27, "imposed": 7.5, "category": "E"}]
    assert status(analysed(tmp_path, project), "uplift.supports") == verdict


@pytest.mark.parametrize(("share", "verdict"), [(0.26, "pass"), (0.24, "not checked")])
def test_a_column_must_carry_half_of_its_tributary_weight(tmp_path, share, verdict):
    """Half of each floor is nearest to each of the two columns, so each must carry a quarter of the weight."""
    project = cantilevers((400 * share, 400 * (1 - share)), storeys=2)
    project["storeys"] = [{"height": 3, "mass": 400 / G, "repeat": 2}]
    assert status(analysed(tmp_path, project), "uplift.supports") == verdict


def test_a_support_that_lifts_only_under_the_foundation_actions_is_noted(tmp_path):
    results = analysed(tmp_path, loaded(3, (0, 3), seismic=site(agR=1.5)))
    seismic = results["rsa"]["design"]["reactions"]["A-0"]["Fz"]
    gravity = 3 * 33 * 1.5
    assert seismic < gravity < 3 * seismic
    found = results["design_effects"]["uplift"]["A-0"]
    assert (found["N_min"], found["N_min_foundation"]) == approx((gravity - seismic, gravity - 3 * seismic))
    assert [status(results, f"uplift.{kind}") for kind in ("columns", "supports")] == ["pass", "note"]


@pytest.mark.parametrize(
    ("blocks", "factors"),
    [
        ({"seismic": site(q={"x": 1.5, "y": 3})}, [1, 3]),
        ({"seismic": site(q={"x": 3, "y": 1.5})}, [3, 1]),
        ({"rsa": {"spectrum": "elastic"}}, [1, 1]),
    ],
)
def test_only_a_direction_that_dissipates_magnifies_the_foundation_actions(tmp_path, blocks, factors):
    results = analysed(tmp_path, loaded(1, (0, 6), (0, 5), **blocks))
    found = results["design_effects"]["foundations"]["A1-0"]
    assert list(found["factor"].values()) == factors
    rsa = results["rsa"]
    by_action = [
        rsa[d]["cqc"]["reactions"]["A1-0"]["Fz"] + abs(rsa[d]["torsion"]["reactions"]["A1-0"]["Fz"]) for d in "xy"
    ]
    assert found["seismic"][2][2] == approx(math.hypot(*np.multiply(factors, by_action)))


def test_each_group_of_walls_has_its_own_foundation(tmp_path):
    """Each group carries the 50 kN/m on its own walls, of two storeys."""
    walls = [wall(*ends, group=group) for group, pairs in (("g", ("AB", "BC")), ("h", ("DE", "EF"))) for ends in pairs]
    project = loaded(2, (0, 1, 2, 8, 10, 12), None, {"walls": walls}, loads=[{"members": "W-*", "permanent": 50}])
    del project["structure"]["grid"]["beams"]
    found = analysed(tmp_path, project)["design_effects"]["foundations"]
    assert [found[f"Σ {group}"]["gravity"][1] for group in "gh"] == approx([2 * 2 * 50, 2 * 4 * 50])


def test_a_web_is_judged_by_the_clear_height_under_the_thinnest_slab(tmp_path):
    """hs / 20 = (4.6 − 0.2) / 20 = 0.22 m, against a web of 0.2 m."""
    slabs = [
        {"outline": [[x, 0], [x + 4, 0], [x + 4, 5], [x, 5]], "material": "c", "thickness": thickness}
        for x, thickness in ((0, 0.3), (4, 0.2))
    ]
    project = loaded(1, (0, 4, 8), (0, 5), {"walls": [wall("A1", "B1")], "slabs": slabs})
    verdict = analysed(tmp_path, project | {"storeys": [{"height": 4.6}]})["verdicts"]["dimensions"]
    assert (verdict["status"], verdict["utilisation"]) == ("fail", approx(0.22 / 0.2))


@pytest.mark.parametrize(("wide", "limit"), [("B-A?-B?-*", 0.25 + 0.2), ("B-?1-?2-*", 0.5 + 0.2)])
def test_a_beams_width_is_limited_by_its_columns_side_across_it(tmp_path, wide, limit):
    """bc + hw of 5.4.1.2.1. The columns are 0.5 m along x and 0.25 m along y; the one stout column does not help."""
    sections = SECTIONS | {
        "column": SECTIONS["column"] | {"b": 0.25},
        "stout": SECTIONS["column"] | {"b": 0.9, "h": 0.9},
        "wide": SECTIONS["beam"] | {"b": 0.8, "h": 0.2},
    }
    project = loaded(1, (0, 6), (0, 5), sections=sections)
    project["structure"]["grid"]["override"] = {wide: "wide", "C-A1-*": "stout", "C-B2-*": "stout"}
    assert analysed(tmp_path, project)["verdicts"]["dimensions"]["utilisation"] == approx(0.8 / limit)


@pytest.mark.parametrize(
    ("ductility", "fck", "verdict"), [("DCM", 12, "fail"), ("DCM", 16, "pass"), ("DCH", 20, "pass")]
)
def test_the_weakest_concrete_decides_the_class(tmp_path, ductility, fck, verdict):
    materials = MATERIALS | {"weak": {"E": 27e6, "fck": 1000 * fck}}
    sections = SECTIONS | {"beam": SECTIONS["beam"] | {"material": "weak"}}
    results = analysed(tmp_path, loaded(1, materials=materials, sections=sections, ductility=ductility))
    assert status(results, "concrete_class") == verdict


def test_one_concrete_without_a_strength_withholds_the_pass(tmp_path):
    sections = SECTIONS | {"other": SECTIONS["column"] | {"material": "unknown"}}
    project = loaded(1, materials=MATERIALS | {"unknown": {"E": 30e6}}, sections=sections)
    project["structure"]["grid"]["override"] = {"C-A-*": "other"}
    results = analysed(tmp_path, project)
    assert [status(results, id) for id in ("axial.columns", "concrete_class")] == ["not checked"] * 2


def test_of_two_directions_the_higher_class_holds(tmp_path):
    q = {"x": {"system": "frame", "ductility": "DCM"}, "y": {"system": "frame", "ductility": "DCH"}}
    results = analysed(tmp_path, loaded(1, (0, 6), (0, 5), ductility=None, seismic=site(q=q)))
    assert results["design_effects"]["ductility"] == "DCH"


def test_dcl_in_one_direction_does_not_cover_a_high_q_in_the_other(tmp_path):
    q = {"x": {"system": "frame", "ductility": "DCL"}, "y": 3}
    results = analysed(tmp_path, loaded(1, (0, 6), (0, 5), ductility=None, seismic=site(q=q)))
    assert results["design_effects"]["ductility"] is None
    assert results["design_effects"]["foundations"]["A1-0"]["factor"] == {"x": 1, "y": 3}


def test_dcl_allows_steel_a_q_of_two_and_concrete_less(tmp_path):
    sections = {"column": {"material": "c", "profile": "HEB 300"}, "beam": {"material": "c", "profile": "IPE 400"}}
    steel = {"materials": {"c": {"grade": "S355"}}, "sections": sections, "ductility": "DCL"}
    results = analysed(tmp_path, loaded(1, seismic=site(q=2), **steel))
    assert results["design_effects"]["foundations"]["A-0"]["factor"] == {"x": 1}
    with pytest.raises(InputError, match="DCL allows q up to 2,"):
        analysed(tmp_path, loaded(1, seismic=site(q=2.1), **steel))
    with pytest.raises(InputError, match=r"DCL allows q up to 1\.5,"):
        analysed(tmp_path, lone_wall(1, seismic=site(q=1.6), ductility="DCL"))
