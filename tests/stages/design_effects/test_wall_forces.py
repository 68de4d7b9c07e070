"""The forces of whole walls in small buildings, by statics from their members' forces."""

import math

import numpy as np
import pytest
from pytest import approx

from support.loaded import MATERIALS, loaded, lone_wall, wall
from support.seismic import analysed, site, status


@pytest.mark.parametrize(("x", "ends"), [((0, 2, 8), "AB"), ((0, 6, 8), "BC")], ids=["left", "right"])
def test_gravity_adds_to_a_walls_shear_and_moment_whatever_its_sign(tmp_path, x, ends):
    """The loaded beams push the wall sideways and bend it. Its design shear is 1.5 (|V_G| + V_E)."""
    results = analysed(tmp_path, loaded(2, x, structure={"walls": [wall(*ends, name="W")]}))
    found = results["design_effects"]["walls"]["W"]["x"]

    def at_feet(response, force):
        return np.array([response["members"][f"W-{storey}"][force][0] for storey in (1, 2)])

    gravity = {force: at_feet(results["static"]["combined"], force) for force in ("N", "Vz", "My")}
    seismic = {force: at_feet(results["rsa"]["design"], force) for force in gravity}
    assert np.abs(gravity["Vz"]).min() > 0.05 * seismic["Vz"].max()
    assert found["V_Ed"] == approx(1.5 * (np.abs(gravity["Vz"]) + seismic["Vz"]))
    assert found["M"] == approx(np.abs(gravity["My"]) + seismic["My"])
    assert found["N_max"] == approx(gravity["N"] + seismic["N"])
    assert found["N_min"] == approx(gravity["N"] - seismic["N"])
    assert found["z"] == approx([0, 3])


def test_walls_in_x_and_in_y_have_their_own_q_and_t1(tmp_path):
    """ε of 5.5.2.4.1. The wall in x is on the plateau; in y, Se(TC) / Se(T1) = T1 / TC."""
    walls = [wall(f"A{k}", f"B{k}", name=f"X{k}") for k in (1, 4)] + [
        wall(f"{c}2", f"{c}3", name=f"Y{c}") for c in "AB"
    ]
    project = loaded(6, (0, 4), (0, 3, 4, 7), {"walls": walls}, seismic=site(q={"x": 3, "y": 4.4}))
    results = analysed(tmp_path, project | {"design_effects": {"ductility": "DCH", "overstrength": 1.25}})
    T1 = {d: results["lateral_force"][d]["period"] for d in "xy"}
    assert 0.15 < T1["x"] < 0.5 and 0.7 < T1["y"] < 1.4
    found = results["design_effects"]["walls"]
    assert found["X1"]["x"]["epsilon"] == approx(3 * math.sqrt((1.5 / 3) ** 2 + 0.1))
    assert found["YA"]["y"]["epsilon"] == approx(4.4 * math.sqrt((1.5 / 4.4) ** 2 + 0.1 * (T1["y"] / 0.5) ** 2))
    assert list(found["YA"]) == ["y"]


def test_a_walls_moment_is_about_the_centroid_of_its_pieces(tmp_path):
    """Pieces of 2 m × 0.4 m and 2 m × 0.2 m have their centroid at 5/3 m. The load acts at 3 m, on the thinner."""
    walls = [wall("A", "B", name="P", thickness=0.4), wall("B", "C", name="R")]
    results = analysed(
        tmp_path, loaded(1, (0, 2, 4), None, {"walls": walls}, loads=[{"members": "R-*", "permanent": 50}])
    )
    found = results["design_effects"]["walls"]["P+R"]["x"]
    assert found["M"] == approx([100 * (3 - 5 / 3) + results["rsa"]["design"]["overturning_x"][0]], rel=1e-4)


@pytest.mark.parametrize(
    "q", [3, {"system": "uncoupled_walls", "ductility": "DCM"}, {"system": "wall_dual", "ductility": "DCM"}]
)
def test_a_lone_wall_is_no_dual_system_whatever_is_declared(tmp_path, q):
    found = analysed(tmp_path, lone_wall(seismic=site(q=q)))["design_effects"]["walls"]["W"]["x"]
    magnified = 1.5 * np.array(found["V"])
    on_envelope = magnified[2] + 0.75 * (magnified[0] / 2 - magnified[2])  # 15 m is 3/4 of the way from 6 to 18 m
    assert on_envelope > magnified[-1]
    assert found["V_Ed"][-1] == approx(magnified[-1])


@pytest.mark.parametrize(
    ("blocks", "epsilon"),
    [
        ({"seismic": site(q=1.5), "ductility": "DCM"}, 1.5),
        ({"seismic": site(q=1.5), "ductility": None}, None),
        ({"seismic": site(q=1.5), "ductility": "DCL"}, None),
        ({"seismic": site(q=1.6), "ductility": None}, 1.6),
        ({"rsa": {"spectrum": "elastic"}}, None),
    ],
)
def test_which_walls_must_be_ductile(tmp_path, blocks, epsilon):
    results = analysed(tmp_path, lone_wall(1, **blocks))
    assert results["design_effects"]["walls"]["W"]["x"].get("epsilon") == epsilon


def test_one_wall_without_a_resistance_leaves_the_forces_not_final(tmp_path):
    walls = [wall("A", "B", name="P"), wall("C", "D", name="R")]
    project = loaded(1, (0, 2, 8, 10), structure={"walls": walls})
    results = analysed(tmp_path, project | {"design_effects": {"ductility": "DCH", "overstrength": {"P": 1.5}}})
    found = results["design_effects"]
    assert [found["walls"][name]["x"]["epsilon"] for name in "PR"] == approx([1.8, 3])
    assert sorted(footing["factor"]["x"] for footing in found["foundations"].values()) == approx([1.5, 3])
    assert [status(results, id) for id in ("ductile_walls", "foundations")] == ["not checked"] * 2


def test_too_few_modes_leave_the_design_forces_not_final(tmp_path):
    results = analysed(tmp_path, lone_wall(rsa={"modes": 1}, design_effects={"ductility": "DCM", "overstrength": 1.2}))
    assert [status(results, id) for id in ("ductile_walls", "foundations")] == ["not checked"] * 2


def test_a_wall_of_another_material_is_not_designed_as_concrete(tmp_path):
    structure = {"walls": [wall("A", "B", material="brick")]}
    results = analysed(tmp_path, loaded(1, (0, 2, 8), None, structure, materials=MATERIALS | {"brick": {"E": 6e6}}))
    assert results["design_effects"]["walls"] == {}
    assert list(results["design_effects"]["axial"]) == ["columns"]
