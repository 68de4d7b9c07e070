"""Offsets and secondary members on the plans and on the live page. Expected places are the input's."""

import json

import numpy as np
import pytest

from quakecalc.live.scene.building import model_scene
from support.drawn import SECTIONS, drawn, strokes
from support.projects import source

WALL = {"material": "c", "thickness": 0.2}
STRUCTURE = {
    "grid": {"x": [0, 6, 10], "y": [0, 5], "columns": "square", "override": {"C-C2-*": {"offset": [0.3, 0, 0]}}},
    "walls": [WALL | {"from": "A1", "to": "A2", "offset": 0.4, "model": "shell"}],
    "secondary": ["C-C2-*"],
    "mesh": 2,
    "mesh_check": False,
}


def test_the_plan_has_the_parts_where_they_stand_and_the_secondary_column_hollow():
    (panel,) = drawn(STRUCTURE, storeys=1)[1]["plan-1"].panels
    columns = sorted(np.mean(ring[:-1, 0]) for ring in strokes(panel, "cut"))
    scale = (columns[-1] - columns[0]) / 4

    def x_of(style):
        (ring,) = strokes(panel, style)
        return 6 + ((ring[:, 0].min() + ring[:, 0].max()) / 2 - columns[0]) / scale

    assert len(columns) == 3
    assert x_of("secondary cut") == pytest.approx(10.3)
    assert x_of("cut wall") == pytest.approx(-0.4)


def test_the_scene_has_the_parts_where_they_stand_and_a_layer_of_secondary_members():
    data = {"format": 1, "materials": {"c": {"E": 3e7}}, "sections": SECTIONS, "storeys": [{"height": 3, "mass": 100}]}
    project = source(json.dumps(data | {"structure": {"type": "frame3d"} | STRUCTURE})).project
    scene = model_scene(drawn(STRUCTURE, storeys=1)[0]["stiffness"].data, project)
    middles = {}
    for part in scene.parts:
        for number, element in enumerate(part.elements):
            x = part.xyz[part.owner == number, 0]
            middles[element.name, element.layer] = (x.min() + x.max()) / 2
    assert [name for name, layer in middles if layer == "secondary"] == ["C-C2-1"]
    assert middles["C-C2-1", "secondary"] == pytest.approx(10.3)
    assert middles["W-A1-A2-1", "wall"] == pytest.approx(-0.4)
