"""T1 and the rigid basement, against closed forms and OpenSeesPy."""

import math

import numpy as np
import pytest
from pytest import approx

from quakecalc import InputError
from support.building import analyse, project, typed_grid
from support.seismic import REGULAR, G, analysed, frame, noise, record, site, status, warned


def on_box(above=3, box=1e11, mass=2000, declared=True, **blocks):
    """Storeys of 100 t and 2e5 kN/m on two heavy ones."""
    storeys = [
        {"height": 4, "mass": mass, "repeat": 2, "basement": declared},
        {"height": 3, "mass": 100, "repeat": above},
    ]
    structure = {"type": "shear", "stiffness": [box] * 2 + [2e5] * above}
    return {"storeys": storeys, "structure": structure, "seismic": site(), "regularity": REGULAR} | blocks


def sway_period(storeys):
    """Of that uniform shear building on a fixed base."""
    return math.pi / math.sqrt(2000) / math.sin(math.pi / (4 * storeys + 2))


@pytest.mark.parametrize(("above", "correction"), [(2, 1), (3, 0.85)])
@pytest.mark.parametrize("mass", [500, 9000])
def test_the_method_counts_from_the_basements_top(tmp_path, above, correction, mass):
    found = analysed(tmp_path, on_box(above, mass=mass))
    lateral, z = found["lateral_force"]["x"], np.array([0, 0, *range(1, above + 1)])
    assert lateral["period"] == approx(sway_period(above), rel=1e-4)
    assert lateral["base_shear"] == approx(2 * 100 * above * correction)
    assert lateral["forces"]["height"] == approx(lateral["base_shear"] * z / z.sum())
    assert lateral["forces"]["mode"][:2] == [0, 0]
    assert lateral["estimates"]["other"] == approx(0.05 * (3 * above) ** 0.75)
    assert lateral["estimates"]["storey_rule_low"] == approx(0.06 * above)
    assert lateral["estimates"]["rayleigh"] == approx(sway_period(above), rel=0.01)
    assert (found["warnings"], status(found, "lateral_force.x")) == ([], "pass")


def test_an_undeclared_box_keeps_t1_and_is_pointed_out(tmp_path):
    found = analysed(tmp_path, on_box(mass=500, declared=False))
    assert found["lateral_force"]["x"]["period"] == approx(sway_period(3), rel=1e-4)
    assert any("Up to storey 2" in text for text in found["verdicts"]["lateral_force.x"]["warnings"])


@pytest.mark.parametrize(("ratio", "verdict"), [(0.24, "pass"), (0.26, "not checked")])
def test_a_declared_basement_must_be_stiff(tmp_path, ratio, verdict):
    """Under one storey the drift ratios are V / (4 k) and V / (3 × 2e5)."""
    found = analysed(tmp_path, on_box(1, box=1.5e5 / ratio, mass=10))
    assert (status(found, "lateral_force.x"), warned(found, "is not rigid")) == (verdict, verdict != "pass")


def test_a_plain_wall_has_no_basement(tmp_path):
    assert not warned(analysed(tmp_path, frame(12, walls=["AB"])), "basement")


def test_elements_and_records_take_that_period_and_height(tmp_path):
    T1, entry = sway_period(3), record(tmp_path, "r", noise(1))
    blocks = {"checks": {"elements": [{"name": "tank", "weight": 10, "z": 4.5, "period": T1}]}}
    blocks |= {"records": {"r": entry | {"sa": 3.0}}, "record_analysis": {"periods": [T1]}}
    found = analysed(tmp_path, on_box(**blocks))
    assert found["checks"]["elements"][0]["sa"] == approx(2.4 / G * (3 * 1.5 - 0.5), rel=1e-6)
    assert found["records"]["r"]["oscillators"]["psa"] == approx([3.0], rel=1e-3)
    with pytest.raises(InputError, match="basement's top"):
        analysed(tmp_path, on_box(checks={"elements": [{"name": "tank", "weight": 10, "z": 17}]}))


@pytest.mark.parametrize(("above", "q"), [(1, 3.3), (3, 3.9)])
def test_a_frame_on_basement_walls_is_a_frame(tmp_path, above, q):
    building = frame(walls=["AC"], seismic=site(q={"system": "frame", "ductility": "DCM"}))
    building["storeys"] = [{"height": 3, "mass": 200, "basement": True}, {"height": 3, "mass": 50, "repeat": above}]
    building["structure"]["walls"][0]["storeys"] = 1
    found = analysed(tmp_path, building)
    assert (found["spectrum"]["q"]["x"], status(found, "system.x")) == (approx(q), "pass")
    assert found["regularity"]["elevation"] is True


def test_walls_are_as_high_as_they_rise_above_the_basement(tmp_path):
    building = frame(walls=["AB"], seismic=site(q={"system": "uncoupled_walls", "ductility": "DCM"}))
    building["storeys"] = [{"height": 3, "mass": 200, "basement": True}, {"height": 3, "mass": 50, "repeat": 2}]
    assert analysed(tmp_path, building)["spectrum"]["q"]["x"] == approx(3 * (1 + 6 / 5) / 3)


@pytest.mark.slow
def test_a_space_frame_on_a_basement_against_opensees():
    from support.peers.opensees_frame import Frame

    structure = typed_grid([0, 5, 11], [0, 6], [3] * 4)
    for name, entry in structure["members"].items():
        entry["section"] = "pier" if name[0] == "C" and name[-1] == "1" else entry["section"]
    storeys = [{"height": 3, "mass": 900, "basement": True}, *[(3, 60)] * 3]
    data = project(structure, storeys, {"pier": {"material": "concrete", "b": 2.5, "h": 2.5}}, seismic=site())
    found, (periods, modal) = analyse(data), Frame(data).solve()
    for d in "xy":
        sway, box = (int(np.argmax(modal[d][f"shear_{d}",][:, j])) for j in (1, 0))
        assert periods[box] < periods[sway] / 4
        assert found["lateral_force"][d]["period"] == approx(periods[sway], rel=1e-6)
        assert found["lateral_force"][d]["base_shear"] == approx(2 * min(1, 0.5 / periods[sway]) * 180 * 0.85)
