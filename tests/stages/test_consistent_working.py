"""The chapters on the action, regularity, the modes and the lateral forces agree with themselves.

Expected values are the limits of EN 1998-1 4.2.3, 5.1.2 and 5.2.2.2, worked by hand.
"""

from collections import defaultdict

import numpy as np
import pytest
from pytest import approx

from quakecalc.working.blocks import Fact, Highlight, Notice, Paragraph, PlausibilityCheck, Step, Table, Verdict
from quakecalc.working.expr import operands
from quakecalc.working.message import Message
from support.drawn import SEISMIC, drawn, slab

GRID = {"x": [0, 4, 8, 12], "y": [0, 4, 8], "columns": "square", "beams": "beam"}
REGULAR = {"plan": True, "elevation": True}
STAGES = ("site", "spectrum", "regularity", "eigen", "lateral_force")


def wall(start, end):
    return {"from": start, "to": end, "material": "c", "thickness": 0.2}


def building(structure, storeys=2, q=1.5):
    stages, _ = drawn({"grid": GRID} | structure, storeys, seismic=SEISMIC | {"q": q}, regularity=REGULAR)
    return stages


def wrongly_declared():
    """Two walls in each direction carry nearly all of the shear, but a frame is declared."""
    walls = [wall("B1", "C1"), wall("B3", "C3"), wall("A1", "A2"), wall("D1", "D2")]
    return building({"walls": walls}, q={"system": "frame", "ductility": "DCM"})


def towers_on_a_podium():
    grid = GRID | {"y": [0, 4], "remove": ["B-B?-C?-2..4", "*[CD]?-4"]}
    slabs = [slab(0, 0, 12, 4, storeys=1), slab(0, 0, 4, 4, storeys="2-4"), slab(8, 0, 12, 4, storeys="2-3")]
    return drawn({"grid": grid, "slabs": slabs}, 4, mass=None, seismic=SEISMIC)[0]


def cantilever(depth, **more):
    sections = {"stem": {"material": "c", "b": 0.3, "h": depth}}
    return drawn({"type": "cantilever", "section": "stem"}, 3, sections=sections, seismic=SEISMIC, **more)[0]


def blocks(stages, kind):
    return [block for name in STAGES for block in stages[name].blocks if isinstance(block, kind)]


def english(label):
    return label.english() if isinstance(label, Message) else label


def test_a_wrong_declaration_is_named_as_the_thing_to_correct():
    stages = wrongly_declared()
    assert stages["spectrum"].data.systems == {"x": "uncoupled_walls", "y": "uncoupled_walls"}
    verdict = next(verdict for verdict in blocks(stages, Verdict) if verdict.id == "system.x")
    assert (verdict.status, verdict.about_declaration) == ("fail", True)
    assert "Correct the declaration in seismic.q to system: uncoupled_walls" in verdict.remark.english()
    assert "already use the lower value" in verdict.remark.english()
    summary = next(fact.text.english() for fact in blocks(stages, Fact) if fact.name.text == "System")
    assert "uncoupled walls" in summary and "frame" not in summary


def test_too_high_a_q_that_is_used_is_no_mere_declaration():
    verdict = next(verdict for verdict in blocks(building({}, q=7), Verdict) if verdict.id == "system.x")
    assert (verdict.status, verdict.about_declaration) == ("fail", False)


@pytest.mark.parametrize(("closed", "recess"), [(True, 0.0), (False, 16 / 80)])
def test_a_stair_well_on_the_facade_is_a_recess_unless_a_wall_closes_it(closed, recess):
    floor = slab(0, 0, 12, 8, openings=[[[4, 4], [8, 4], [8, 8], [4, 8]]])
    walls = [wall("B2", "B3"), wall("C2", "C3")]
    if closed:
        walls.append(wall("B3", "C3"))
    results = building({"slabs": [floor], "walls": walls}, 1)["regularity"].results["regularity"]
    assert results["recess"] == approx([recess], abs=1e-5)


def test_each_criterion_in_plan_has_its_own_result():
    stages = building({"grid": GRID | {"x": [0, 7, 14, 21], "y": [0, 5]}}, 1)
    table = next(table for table in blocks(stages, Table) if table.id == "plan-criteria")
    names, _, _, values, _, results = (column.values for column in table.columns)
    failed = [english(name) for name, result in zip(names, results, strict=True) if english(result) != "satisfied"]
    assert (failed, values[0]) == (["Slenderness λ_p"], approx(21 / 5))
    sentences = [paragraph.text.english() for paragraph in blocks(stages, Paragraph)]
    assert "These criteria are not satisfied: Slenderness λ_p." in sentences
    assert any("not torsionally flexible" in sentence for sentence in sentences)


@pytest.mark.parametrize(
    ("projection", "on_columns", "regular"), [(1.6, False, True), (3.0, False, False), (1.6, True, False)]
)
def test_only_a_short_cantilever_is_a_balcony_and_no_setback(projection, on_columns, regular):
    slabs = [slab(0, 0, 12, 8 + projection, storeys=1), slab(0, 0, 12, 8, storeys=2)]
    grid = GRID
    if on_columns:
        grid = GRID | {"y": [0, 4, 8, 8 + projection], "remove": ["*?4-2"]}
    results = building({"grid": grid, "slabs": slabs})["regularity"].results["regularity"]
    assert results["elevation"] is regular
    assert [setback["depth"] for setback in results["setbacks"]] == approx([] if regular else [projection])


@pytest.mark.parametrize(("depth", "is_wall"), [(1.0, False), (1.3, True)])
def test_the_period_formula_for_walls_needs_a_wall(depth, is_wall):
    stages = cantilever(depth)
    estimates = stages["lateral_force"].results["lateral_force"]["x"]["estimates"]
    printed = next(check.value for check in blocks(stages, PlausibilityCheck) if check.id == "estimate.x")
    assert ("walls" in estimates) is is_wall
    assert printed == approx(estimates["walls"] if is_wall else 0.05 * 9**0.75)


def test_choosing_the_formula_for_walls_on_a_column_gives_a_warning():
    stages = cantilever(1.0, lateral_force={"period": "walls"})
    assert any("that of a column" in notice.text.english() for notice in blocks(stages, Notice))


def test_the_parts_in_a_modes_name_have_at_least_its_effective_mass():
    stages = towers_on_a_podium()
    modes = stages["eigen"].data
    masses = {diaphragm.name: diaphragm.mass for diaphragm in stages["stiffness"].data.diaphragms}
    effective = modes.effective_mass["x"].value + modes.effective_mass["y"].value
    names = [name.english() for name in modes.names]
    assert any(name.endswith("with the podium") for name in names)
    for name, mass in zip(names, effective, strict=True):
        if name.endswith("alone"):
            tower = name.removesuffix(" alone")[-1]
            assert mass <= sum(own for diaphragm, own in masses.items() if diaphragm.endswith(tower))


@pytest.mark.parametrize("model", [wrongly_declared, towers_on_a_podium, lambda: cantilever(1.3)])
def test_a_symbol_has_one_value(model):
    stages = model()
    values = defaultdict(set)
    for step in blocks(stages, Step):
        for element in step.shown:
            numbers = {axis: index + 1 for axis, index in zip(step.expr.axes, element, strict=True)}
            value = np.asarray(step.expr.value)[element]
            values[step.symbol.format(**numbers)].add(float(f"{value:.6g}"))
    assert not {symbol: found for symbol, found in values.items() if len(found) > 1}
    assert not [block for block in blocks(stages, Highlight | PlausibilityCheck) if "T_1" in block.text.english()]


def test_a_table_that_a_formula_links_to_holds_the_number():
    stages = wrongly_declared()
    tables = {table.id: table for table in blocks(stages, Table)}
    checked = 0
    for step in blocks(stages, Step):
        if step.expr.op == "var":  # a value without a formula only names what it rests on
            continue
        for operand in operands(step.expr):
            if operand.ref in tables:
                columns = [np.asarray(column.values) for column in tables[operand.ref].columns]
                numbers = np.concatenate([column for column in columns if column.dtype.kind == "f"])
                assert all(np.isclose(value, numbers).any() for value in np.ravel(operand.value)), step.id
                checked += 1
    assert checked > 10
