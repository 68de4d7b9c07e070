"""Drawings and keys of buildings that have many kinds of part."""

import numpy as np
from pytest import approx

from quakecalc.stages.drawings.plans import LEGEND_ROW
from quakecalc.working.drawing import Trace
from support.drawn import SEISMIC, drawn, slab, strokes, words

GRID = {"x": [0, 10], "y": [0, 8], "columns": "post", "beams": "beam"}
FIVE_KINDS = {
    "grid": GRID,
    "slabs": [slab(0, 0, 10, 8, span="y")],
    "infills": [{"from": "A2", "to": "B2", "material": "c", "thickness": 0.2, "width": 0.5}],
}
LOADS = [{"members": "B-A1-B1-*", "permanent": 10}]


def test_a_plan_makes_room_for_a_second_row_of_its_legend():
    six_kinds = FIVE_KINDS | {"braces": [{"from": "A1", "to": "A2", "section": "beam"}]}
    lowest = []
    for structure, count in ((FIVE_KINDS, 5), (six_kinds, 6)):
        (panel,) = drawn(structure, mass=None, loads=LOADS)[1]["plan-1"].panels
        assert sum(1 for item in panel.items if isinstance(item, Trace) and item.label) == count
        lowest.append(np.vstack(strokes(panel, "dimension"))[:, 1].min())
    assert lowest[1] - lowest[0] == approx(LEGEND_ROW)


def test_the_wall_diagrams_show_a_wall_above_the_basement():
    concrete = {"material": "c", "thickness": 0.2}
    walls = [
        {"name": "K", "from": "A1", "to": "B1", "storeys": [1]} | concrete,
        {"name": "S", "from": [3, 0], "to": [5, 0], "storeys": [2, 3]} | concrete,
    ]
    storeys = [{"height": 3, "mass": 100, "basement": True}, {"height": 3, "mass": 100, "repeat": 2}]
    stages, figures = drawn({"grid": GRID, "walls": walls, "mesh": 1.5, "mesh_check": False}, storeys, seismic=SEISMIC)
    (figure,) = (figure for figure in figures.values() if "most loaded walls" in figure.caption.english())
    assert "Wall S" in words(figure.panels[0])
    (key,) = (block for block in stages["stiffness"].blocks if getattr(block, "id", "") == "names")
    assert "K-0" not in key.columns[0].values
