"""q from the model when no system is declared. The values are those of EN 1998-1 Tables 5.1 and 6.2."""

import pytest

import quakecalc
from support.building import SEISMIC, analyse, grid, project, wall

REGULAR = {"plan": True, "elevation": True}
STOREYS = [(3, 100)] * 4


def from_model(structure, ductility="DCM", regularity=REGULAR, materials=None, **keys):
    data = project(structure, STOREYS, seismic=SEISMIC | {"q": {"ductility": ductility} | keys}, regularity=regularity)
    data["materials"] |= materials or {}
    return analyse(data)


def test_each_direction_has_its_own_system():
    structure = grid([0, 8, 16], [0, 5, 10], [wall("A1", "A3"), wall("C1", "C3")])
    results = from_model(structure)
    assert results["spectrum"]["system"] == {"x": "frame", "y": "uncoupled_walls"}
    assert results["spectrum"]["q"] == pytest.approx({"x": 3.0 * 1.3, "y": 3.0 * (1 + 12 / 10) / 3})
    assert results["verdicts"]["system.x"]["status"] == "pass"


@pytest.mark.parametrize(
    ("lines", "ductility", "elevation", "q"),
    [([0, 6], "DCM", True, 3.0 * 1.2), ([0, 6, 12], "DCH", False, 0.8 * 4.5 * 1.3), ([0, 6], "DCL", True, 1.5)],
)
def test_plane_frames(lines, ductility, elevation, q):
    results = from_model(grid(lines), ductility, {"plan": True, "elevation": elevation})
    assert results["spectrum"]["q"]["x"] == pytest.approx(q)


def test_a_steel_frame():
    results = from_model(grid([0, 6, 12]), "DCH", materials={"concrete": {"E": 210e6}})
    assert results["spectrum"]["system"]["x"] == "steel_moment_frame"
    assert results["spectrum"]["q"]["x"] == pytest.approx(5 * 1.3)


def test_given_bays_cannot_raise_q_above_the_model():
    results = from_model(grid([0, 6]), bays=3)
    assert results["spectrum"]["q"]["x"] == pytest.approx(3.0 * 1.2)
    assert results["verdicts"]["system.x"]["status"] == "fail"


@pytest.mark.parametrize(
    ("structure", "keys", "message"),
    [
        ({"type": "shear", "stiffness": [1e5] * 4}, {}, "type shear does not show it"),
        ({"type": "cantilever", "section": "stocky"}, {}, "may stand for any system"),
        (grid([0, 3, 9], walls=[wall("A", "B", material="brick")]), {}, "not all of concrete"),
        (grid([0, 6]), {"overstrength": 1.4}, "overstrength does not apply"),
    ],
)
def test_a_system_that_the_model_does_not_show_is_asked_for(structure, keys, message):
    with pytest.raises(quakecalc.InputError, match=message):
        from_model(structure, **keys)
