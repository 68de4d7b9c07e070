"""The chapters on the model agree with themselves, and say where each part is."""

import re
from collections import defaultdict

import numpy as np
import pytest
import shapely

from quakecalc.report.selection import select
from quakecalc.stages.drawings.frame_diagrams import MARGINS, _draw_diagram
from quakecalc.stages.drawings.paper import Paper, label_half_size
from quakecalc.stages.tables.response_tables import _governing_rows
from quakecalc.working.blocks import Column, Figure, Step, Table
from quakecalc.working.drawing import FigureText
from quakecalc.working.expr import operands
from quakecalc.working.message import Message
from support.drawn import drawn, slab

GRID = {"x": [0, 4, 8], "y": [0, 4], "columns": "square", "beams": "beam"}
DOOR = {"at": 1.5, "width": 1, "height": 2}
WALL = {"from": "A1", "to": "A2", "material": "c", "thickness": 0.2, "openings": [DOOR], "modifiers": {"f22": 0.7}}
NOTCHED = slab(0, 0, 4, 4) | {"outline": [[0, 0], [2, 0], [2, -1], [3, -1], [3, 0], [4, 0], [4, 4], [0, 4]]}
LOADS = {
    "B-?1-?1-*": "Beams on grid line 1, floors 1–2",
    "B-[BC]1-[BC]2-2": "Beams on grid lines B, C, floor 2",
    "B-*-1": "All beams of the grid, floor 1",
    "B-A1-B1-*": "B-A1-B1-1, B-A1-B1-2",  # only a part of line 1
}


@pytest.fixture(scope="module")
def blocks():
    """Of a building with a shell wall and a bay outside the slab. The upper storey gives its own mass."""
    structure = {"grid": GRID, "walls": [WALL], "slabs": [NOTCHED], "self_weight": True, "mesh": 1, "mesh_check": False}
    stages, _ = drawn(
        structure,
        storeys=[{"height": 3}, {"height": 3, "mass": 40}],
        materials={"c": {"class": "C30/37"}},
        loads=[{"members": pattern, "permanent": 2} for pattern in LOADS],
    )
    return [*stages["stiffness"].blocks, *stages["gravity"].blocks]


def by_id(blocks, kind):
    return {block.id: block for block in blocks if isinstance(block, kind)}


def cells(column):
    return [value.english() if isinstance(value, Message) else value for value in column.values]


def test_a_symbol_of_a_mass_has_one_value(blocks):
    values = defaultdict(set)
    for step in by_id(blocks, Step).values():
        if step.unit == "t":
            for j, value in enumerate(np.ravel(step.expr.value), 1):
                values[step.symbol.replace("{j}", str(j))].add(round(value, 6))
    assert {"m", "m_1", "m_s,1", "m_sl,1", "m_D,1"} <= set(values)
    assert {symbol for symbol, found in values.items() if len(found) > 1} == set()


def test_the_difference_between_a_storey_and_its_diaphragm_is_shown(blocks):
    tables = by_id(blocks, Table)
    _, on_diaphragms, elsewhere, whole = (column.values for column in tables["storey-mass-parts"].columns)
    assert on_diaphragms == pytest.approx(tables["diaphragms"].columns[1].values)
    assert whole == pytest.approx(tables["storeys"].columns[-1].values)
    assert elsewhere[0] > 0.1


def test_the_target_of_every_link_holds_the_number(blocks):
    steps = by_id(blocks, Step)
    numbers = {id: np.ravel(step.expr.value) for id, step in steps.items()}
    for id, table in by_id(blocks, Table).items():
        numbers[id] = [value for column in table.columns for value in column.values if isinstance(value, float)]
    checked = 0
    for step in steps.values():
        for operand in operands(step.expr):
            target = operand.ref.partition("#")[0]
            if target and not target.startswith("input:") and target != "national":
                for value in np.ravel(operand.value):
                    assert np.isclose(value, numbers[target]).any(), (step.id, operand.symbol, target)
                    checked += 1
    assert checked > 100


def test_no_table_is_a_caption_alone(blocks):
    assert [id for id, table in by_id(blocks, Table).items() if table.rows == () and not table.quiet] == []


def test_a_long_table_prints_the_largest_value_of_each_quantity():
    columns = [Column("Member", list("abcd")), Column("N", [1, -9, 2, 3], "kN"), Column("M", [1, 2, 3, 4], "kNm")]
    assert _governing_rows(columns) == [1, 3]


def test_loads_are_described_in_words_where_that_is_exact(blocks):
    assert cells(by_id(blocks, Table)["loads"].columns[1]) == list(LOADS.values())


def test_the_plan_and_the_keys_come_before_any_working(blocks):
    ids = [block.id for block in blocks if isinstance(block, Figure | Table | Step)]
    assert ids[: ids.index("gravity")][0] == "plan-1"
    assert {"names", "local-axes", "sign-convention"} <= set(ids[: ids.index("gravity")])
    key = dict(zip(*map(cells, by_id(blocks, Table)["names"].columns), strict=True))
    assert key["B-A1-B1-1"] == "Beam from grid point A1 to B1, at floor 1"
    assert key["W-A1-A2-1/L1"] == "Lintel 1 of wall W-A1-A2, in storey 1"


@pytest.mark.parametrize("full", [False, True])
def test_slab_edges_and_torsion_constants_are_printed_only_in_full(blocks, full):
    page = select(blocks, short=False, full=full)
    printed = {item.block.id for item in page if item.printed and isinstance(item.block, Step | Table)}
    detailed = {id for id in by_id(blocks, Step | Table) if re.fullmatch(r"slab\.1\.1(\.area)?|section\..*\.J", id)}
    assert len(detailed) == 4
    assert printed & detailed == (detailed if full else set())


def test_a_force_is_not_written_across_another_member():
    """Two crossing braces between two columns, each member with a constant force."""
    ends = np.array([[(0, 0), (0, 3)], [(6, 0), (6, 3)], [(0, 0), (6, 3)], [(6, 0), (0, 3)]], float)
    forces = np.array([[400.0], [300.0], [200.0], [100.0]]).repeat(2, axis=1)
    paper = Paper(ends.reshape(-1, 2), (5.6, 4.4), MARGINS, stretch=True)
    _draw_diagram(paper, ends, np.zeros((4, 2)), forces)
    members = shapely.linestrings(paper.at(ends))
    labels = [item for item in paper.panel().items if isinstance(item, FigureText)]
    assert len(labels) == 4
    for label in labels:
        distances = shapely.distance(shapely.Point(label.x, label.y), members)
        assert forces[distances.argmin(), 0] == label.text
        assert distances.min() > label_half_size([label.text])[1]
