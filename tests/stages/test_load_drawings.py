"""Local loads and spans on the plans and on the live page. Expected values are the input's."""

import numpy as np
import pytest

from quakecalc.live.scene.building import model_scene
from support.building import text_of
from support.drawn import SECTIONS, areas, drawn, slab, strokes, words
from support.projects import source

STRUCTURE = {
    "grid": {"x": [0, 10], "y": [0, 8], "columns": "post", "beams": "beam"},
    "slabs": [slab(0, 0, 10, 8, span="y")],
    "infills": [{"from": "A2", "to": "B2", "material": "c", "thickness": 0.2, "width": 0.5, "weight": 2.5}],
}
LOADS = [
    {"floors": 1, "point": [2, 6], "permanent": 40},
    {"floors": 1, "line": [[1, 2], [5, 2]], "permanent": 6},
    {"floors": 1, "area": [[7, 2], [10, 2], [10, 6], [7, 6]], "imposed": 3, "category": "E"},
    {"members": "B-A1-B1-1", "from": 5, "to": 9, "permanent": [10, 20]},
]


def test_the_plan_shows_each_load_to_scale_and_the_span():
    _, figures = drawn(STRUCTURE, mass=None, loads=LOADS)
    (panel,) = figures["plan-1"].panels
    outline = strokes(panel, "slab")[0]
    scale = np.ptp(outline[:, 0]) / 10
    assert {"G 40 kN", "G 6 kN/m", "Q 3 kN/m²", "G 10–20 kN/m", "G 2.5 kN/m²"} <= set(words(panel))
    assert (strokes(panel, "point load")[0][0] - outline.min(axis=0)) / scale == pytest.approx([2, 6])
    assert np.array(areas(panel, "loaded area")) / scale**2 == pytest.approx([12])
    width, height = np.ptp(np.vstack(strokes(panel, "support")), axis=0)
    assert height > 4 * width
    assert "G 40 kN" not in words(figures["plan-2"].panels[0])


def test_the_live_page_shows_each_load_with_its_size():
    stages, _ = drawn(STRUCTURE, mass=None, loads=LOADS)
    data = {"format": 1, "materials": {"c": {"E": 3e7}}, "sections": SECTIONS, "storeys": [{"height": 3, "repeat": 2}]}
    project = source(text_of(data | {"structure": {"type": "frame3d"} | STRUCTURE, "loads": LOADS})).project
    facts = {element.name: dict(element.facts) for element in model_scene(stages["stiffness"].data, project).elements}
    assert facts["Load 1 at (2, 6, 3)"]["Permanent"] == "40 kN"
    assert facts["Load 2 at (1, 2, 3)"]["Permanent"] == "6 kN/m"
    assert facts["Load 3 at (7, 2, 3)"]["Imposed"] == "3 kN/m²"
    assert facts["Load 4 at (5, 0, 3)"]["Permanent"] == "10 to 20 kN/m"
    assert facts["Weight of infill 1 at (0, 8, 3)"]["Permanent"] == "7.5 kN/m"
    assert facts["S1, floor 1"]["Span"] == "one way, at 90° from x"
