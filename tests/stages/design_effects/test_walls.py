"""Ductile walls and foundation actions, worked by hand from the modal analysis's results."""

import numpy as np
import pytest

from support.loaded import eccentric, loaded, lone_wall, wall
from support.seismic import analysed, site, status


def test_a_cantilever_wall_in_dcm(tmp_path):
    results = analysed(tmp_path, lone_wall())
    found, design = results["design_effects"]["walls"]["W"]["x"], results["rsa"]["design"]
    assert (found["length"], found["height"], found["critical_height"]) == pytest.approx((4, 18, 3))
    assert found["M"] == pytest.approx(design["overturning_x"])
    z = 3.0 * np.arange(6)  # the moments of a cantilever lie under the line to zero at its top
    assert found["M_Ed"] == pytest.approx(design["overturning_x"][0] * (1 - (z - 4).clip(min=0) / 18))
    assert found["V_Ed"] == pytest.approx(1.5 * np.array(design["shear_x"]))
    assert "ductile_walls" not in results["verdicts"]


def test_dch_needs_the_resistance(tmp_path):
    results = analysed(tmp_path, lone_wall(ductility="DCH"))
    assert results["design_effects"]["walls"]["W"]["x"]["epsilon"] == 3
    assert status(results, "ductile_walls") == "not checked"
    results = analysed(tmp_path, lone_wall(design_effects={"ductility": "DCH", "overstrength": {"W": 1.25}}))
    assert 0.15 < results["modes"]["period"][0] < 0.5  # on the plateau
    assert results["design_effects"]["walls"]["W"]["x"]["epsilon"] == pytest.approx(3 * (0.25 + 0.1) ** 0.5)


def test_heights_count_from_the_basement_and_a_squat_wall_keeps_its_moments(tmp_path):
    storeys = [{"height": 3, "basement": True}, {"height": 3, "repeat": 2}]
    found = analysed(tmp_path, lone_wall() | {"storeys": storeys})["design_effects"]["walls"]["W"]["x"]
    assert (found["height"], found["storeys"], found["M_Ed"]) == (6, [2, 3], found["M"])


def test_in_a_dual_system_the_top_keeps_half_the_base_shear(tmp_path):
    project = loaded(9, (0, 2, 7, 12, 17, 22, 27, 32), structure={"walls": [wall("A", "B", name="W")]})
    results = analysed(tmp_path, project)
    found = results["design_effects"]["walls"]["W"]["x"]
    assert results["regularity"]["wall_share"]["x"] < 65
    magnified = 1.5 * np.array(found["V"])
    line = np.linspace(max(magnified[3], magnified[0] / 2), magnified[0] / 2, 7)[:-1]
    assert found["V_Ed"] == pytest.approx([*magnified[:3], *np.maximum(line, magnified[3:])])
    assert found["V_Ed"][-1] > magnified[-1]
    assert (np.array(found["M_Ed"]) >= np.maximum(found["M"], found["M_head"]) - 1e-9).all()


def test_a_wall_typed_bay_by_bay_is_one(tmp_path):
    structure = {"walls": [wall("A", "B", name="P"), wall("B", "C", name="R")]}
    results = analysed(tmp_path, loaded(5, (0, 2, 4), None, structure, loads=[{"members": "[PR]-*", "permanent": 50}]))
    found = results["design_effects"]["walls"]["P+R"]["x"]
    assert found["length"] == pytest.approx(4)
    assert found["M"] == pytest.approx(results["rsa"]["design"]["overturning_x"])


@pytest.mark.parametrize("model", ["column", pytest.param("shell", marks=pytest.mark.slow)])
def test_a_group_is_one_wall_in_each_direction(tmp_path, model):
    walls = [wall("A1", end, group="g", model=model) for end in ("A2", "B1")]
    mesh = {"mesh": 1.5} if model == "shell" else {}
    results = analysed(tmp_path, loaded(2, (0, 4, 10), (0, 5), {"walls": walls} | mesh))
    found, bounds = (
        results["design_effects"]["walls"]["g"],
        [part["groups"]["g"] for part in results["envelope"].values()],
    )
    for d, length, moment in (("x", 4, "My"), ("y", 5, "Mx")):
        assert found[d]["length"] == pytest.approx(length)
        assert found[d]["M"] == pytest.approx(np.abs([bound[moment] for bound in bounds]).max(axis=0))


@pytest.mark.parametrize(
    ("options", "q", "factor"),
    [
        ({}, 3, 3), ({}, 1.5, 1), ({"overstrength": 1.3}, 3, 1.3), ({"overstrength": 1.3}, 3.6, 1.56),
        ({"overstrength": {"*": 2, "A-0": 1.1}}, 3, 1.1), ({"shared_foundation": True}, 3, 1.4),
    ],
)  # fmt: skip
def test_foundation_actions(tmp_path, options, q, factor):
    results = analysed(tmp_path, loaded(1, design_effects=options, seismic=site(q=q)))
    found, seismic = results["design_effects"]["foundations"]["A-0"], results["rsa"]["design"]["reactions"]["A-0"]
    assert found["gravity"][1] == pytest.approx(99)
    # Where the left column is pressed, the frame sways left, and its support pushes to the right.
    assert found["seismic"][1] == pytest.approx([factor * seismic[name] for name in ("Fx", "Fz", "My")])
    assert ("foundations" in results["verdicts"]) == (factor == q)


def test_each_direction_has_its_own_factor(tmp_path):
    results = analysed(tmp_path, eccentric(seismic=site(q={"x": 2, "y": 3})))
    x, y = (
        results["rsa"][d]["cqc"]["groups"]["g"]["N"][0] + abs(results["rsa"][d]["torsion"]["groups"]["g"]["N"][0])
        for d in "xy"
    )
    assert results["design_effects"]["foundations"]["Σ g"]["seismic"][2][2] == pytest.approx(np.hypot(2 * x, 3 * y))
