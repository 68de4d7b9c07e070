import pytest

from support.projects import CANTILEVER, SHEAR, SPACE, source


def test_a_plane_project_gets_its_defaults():
    project = source(CANTILEVER).project
    assert [(storey.height, storey.mass) for storey in project.storeys] == [(4, 40), (3, 30), (3, 30)]
    assert project.seismic.q == {"x": 1.5}
    assert (project.lateral_force.distribution, project.checks.non_structural) == ("height", "brittle")
    assert source(SHEAR).project.rsa is None


def test_short_forms_are_written_out():
    project = source(SPACE).project
    frame = project.structure
    assert project.materials["concrete"].concrete_class == "C30/37"
    assert frame.grid.override["C-A1-*"].section == "beam"
    assert frame.grid.override["B-*"].roll == pytest.approx(1.5707963268)
    assert frame.grid.override["B-*"].releases.end == ("My",)
    assert (frame.grid.base.ux, frame.grid.base.uy, frame.grid.base.rz) == (1e6, "fixed", "free")
    assert frame.members["D"].nodes == ("1", "A2-1")
    assert (frame.walls[0].storeys, frame.infills[0].storeys) == (None, (2, 3, 4))
    assert project.seismic.q["y"].ductility == "DCM"
    assert project.lateral_force.period == {"y": 0.5}
    assert project.rsa.spectrum.table == ((0, 0.981), (4, 1.962))
    assert (project.records["real"].component, project.records["real"].file.data) == (2, b"0\n1\n")
    assert project.time_history["pair"].ground["x"].record == "real"
    assert (project.time_history["twist"].force, project.time_history["twist"].dt) == (
        {"torque": (0, 0, 0, 1000)},
        0.01,
    )
