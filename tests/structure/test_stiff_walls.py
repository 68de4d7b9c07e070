"""A wall that is made very stiff is still a wall."""

from itertools import pairwise

import pytest
from pytest import approx

from support.loaded import MATERIALS, wall
from support.seismic import analysed, site


@pytest.mark.parametrize("factor", [10, 100])
def test_a_stiffness_factor_shortens_the_periods_of_shell_walls_by_its_root(tmp_path, factor):
    def periods(stiffness_factor):
        corners = [[0, 0], [4, 0], [4, 3], [0, 3]]
        walls = [wall(start, end) for start, end in pairwise(corners)]
        walls = [{key: value for key, value in each.items() if key != "cracked"} for each in walls]
        structure = {"type": "frame3d", "mesh": 2, "mesh_check": False, "self_weight": True}
        structure["walls"] = [each | {"stiffness_factor": stiffness_factor} for each in walls]
        project = {"materials": MATERIALS, "storeys": [{"height": 3, "mass": 50}], "structure": structure}
        return analysed(tmp_path, project | {"seismic": site()})["modes"]["period"]

    assert periods(factor)[0] == approx(periods(1)[0] / factor**0.5)
