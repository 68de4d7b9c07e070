"""Axial loads, dimensions and uplift, against statics by hand."""

import pytest

from quakecalc.errors import InputError
from support.loaded import MATERIALS, SECTIONS, eccentric, loaded, lone_wall, wall
from support.seismic import analysed, site, status, warned


def test_a_portals_column_takes_half_the_beam_and_the_sways_couple(tmp_path):
    national = {"overrides": {"concrete": {"gamma_c": 1.2, "alpha_cc": 0.85}}}
    results = analysed(tmp_path, loaded(1, national=national))
    couple = 2 * results["rsa"]["design"]["members"]["B-A-B-1"]["My"][0] / 6
    nu = (33 * 3 + couple) / (0.2 * 0.85 * 30e3 / 1.2)
    assert results["design_effects"]["axial"]["columns"]["C-A-1"]["nu"] == pytest.approx(nu)
    assert results["verdicts"]["axial.columns"]["utilisation"] == pytest.approx(nu / 0.65)


@pytest.mark.parametrize(
    ("nu", "ductility", "q", "expected"),
    [
        (0.39, "DCM", 3, "pass"), (0.41, "DCM", 3, "fail"), (0.34, "DCH", 3, "pass"), (0.36, "DCH", 3, "fail"),
        (0.1, None, 3, "not checked"), (0.41, None, 3, "fail"), (0.41, None, 1.5, "not checked"),
        (0.41, "DCL", 1.5, "note"), (0.36, None, {"system": "uncoupled_walls", "ductility": "DCH"}, "fail"),
    ],
)  # fmt: skip
def test_a_walls_limit_goes_by_the_class(tmp_path, nu, ductility, q, expected):
    loads = [{"members": "W-*", "permanent": nu * 0.2 * 20e3 / 2}]
    results = analysed(tmp_path, lone_wall(2, loads=loads, ductility=ductility, seismic=site(q=q)))
    assert results["design_effects"]["axial"]["walls"]["W-1"]["nu"] == pytest.approx(nu)
    assert status(results, "axial.walls") == expected


def test_a_flanged_wall_is_one_section(tmp_path):
    results = analysed(tmp_path, eccentric())
    found = next(iter(results["design_effects"]["axial"]["walls"].values()))
    assert found["members"] == ["W-A1-A2-1", "W-A1-B1-1"]
    assert found["nu"] == pytest.approx(results["envelope"]["max"]["groups"]["g"]["N"][0] / (9 * 0.2 * 20e3))


@pytest.mark.slow
def test_coupled_piers_are_judged_apart_even_in_a_group(tmp_path):
    doors = wall("A1", "B1", name="S", group="g", openings=[{"at": 2.5, "width": 1, "height": 2.2}])
    results = analysed(tmp_path, loaded(2, (0, 6), (0, 5), {"walls": [doors], "mesh": 1}))
    most = results["envelope"]["max"]["members"]["S-1/P1"]["N"][0]
    assert results["design_effects"]["axial"]["walls"]["S-1/P1"]["nu"] == pytest.approx(most / (2.5 * 0.2 * 20e3))


def test_columns_get_back_what_the_struts_take(tmp_path):
    infills = [{"from": "A", "to": "B", "material": "brick", "thickness": 0.3, "width": 1.5}]
    results = analysed(tmp_path, loaded(structure={"infills": infills}, materials=MATERIALS | {"brick": {"E": 5e6}}))
    assert results["static"]["combined"]["members"]["C-A-1"]["N"][0] < 0.99 * 198
    seismic = results["rsa"]["design"]["members"]["C-A-1"]["N"][0]
    assert results["design_effects"]["axial"]["columns"]["C-A-1"]["N"] == pytest.approx(198 + seismic)


def test_steel_is_not_judged_as_concrete_and_an_unknown_material_is_named(tmp_path):
    sections = {"column": {"material": "c", "profile": "HEB 300"}, "beam": {"material": "c", "profile": "IPE 400"}}
    steel = analysed(tmp_path, loaded(materials={"c": {"grade": "S355"}}, sections=sections))["verdicts"]
    assert "uplift.columns" in steel and not [id for id in steel if id.startswith(("axial", "dim", "concrete"))]
    assert status(analysed(tmp_path, loaded(materials={"c": {"E": 16e6}})), "axial.other") == "not checked"
    assert status(analysed(tmp_path, loaded(materials={"c": {"E": 30e6}})), "axial.columns") == "not checked"


def resized(name, **sizes):
    return SECTIONS | {name: SECTIONS[name] | sizes}


@pytest.mark.parametrize(
    ("project", "id", "utilisation"),
    [
        (loaded(sections=resized("beam", b=0.8, h=0.3)), "dimensions", 0.8 / 0.7),
        (loaded(sections=resized("beam", b=0.18), ductility="DCH"), "dimensions", 0.2 / 0.18),
        (loaded(sections=resized("column", b=0.2), ductility="DCH"), "dimensions", 0.25 / 0.2),
        (lone_wall(storeys=1) | {"storeys": [{"height": 5}]}, "dimensions", 0.25 / 0.2),
        (loaded(materials={"c": {"class": "C16/20"}}, ductility="DCH"), "concrete_class", None),
        (loaded(x=(0, 2, 6, 8), structure={"walls": [wall("B", "C", storeys=[2])]}), "wall_support", None),
    ],
)
def test_a_rule_of_the_class_fails(tmp_path, project, id, utilisation):
    verdict = analysed(tmp_path, project)["verdicts"][id]
    assert (verdict["status"], verdict["utilisation"]) == ("fail", pytest.approx(utilisation))


def test_an_ordinary_building_meets_them(tmp_path):
    results = analysed(tmp_path, eccentric(materials={"c": {"class": "C16/20"}}))
    assert {status(results, id) for id in ("dimensions", "concrete_class", "wall_support", "axial.walls")} == {"pass"}


def test_too_few_modes_pass_nothing_that_rests_on_the_forces(tmp_path):
    results = analysed(tmp_path, lone_wall(rsa={"modes": 1}))
    assert [status(results, id) for id in ("axial.walls", "uplift.supports", "dimensions")] == ["not checked"] * 2 + [
        "pass"
    ]


def test_a_narrow_frame_lifts(tmp_path):
    results = analysed(tmp_path, loaded(5, (0, 2), seismic=site(agR=4)))
    tension = results["rsa"]["design"]["reactions"]["A-0"]["Fz"] - 5 * 33
    assert status(results, "uplift.columns") == status(results, "uplift.supports") == "note"
    assert f"{tension:.4g} kN" in results["verdicts"]["uplift.supports"]["remark"] and warned(results, "Supports lift")


@pytest.mark.parametrize(
    ("blocks", "cause"),
    [
        ({"design_effects": {"overstrength": {"Z*": 1.2}}}, "names no support"),
        ({"ductility": "DCL"}, "DCL allows q up to 1.5"),
        ({"seismic": site(q={"system": "frame", "ductility": "DCH"})}, "but DCH in seismic.q"),
    ],
)
def test_a_contradiction_is_refused_with_its_line(tmp_path, blocks, cause):
    with pytest.raises(InputError, match=cause) as caught:
        analysed(tmp_path, loaded(**blocks))
    assert caught.value.faults[0].line
