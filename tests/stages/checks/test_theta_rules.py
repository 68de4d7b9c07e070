"""θ = Ptot dr / (Vtot h) and what follows from it, by hand on two made-up storeys of 4 m. Units are kN and m."""

from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

from quakecalc.stages.checks.partial_second_order import partial_second_order
from quakecalc.stages.checks.places import CheckedPlaces, storey_places
from quakecalc.stages.checks.second_order import SecondOrderInputs, check_second_order, write_amplified_values
from quakecalc.stages.checks.storey_summary import storey_results, write_storey_summary
from quakecalc.working.blocks import Column, Doubt, Notice, Step, Table, Verdict
from quakecalc.working.expr import var
from quakecalc.working.message import notation
from quakecalc.working.sheet import Sheet
from support.posts import posts, slab, stiffness
from support.seismic import G, analysed, site, table
from support.stage_outputs import outputs_by_stage

MODEL = SimpleNamespace(directions=("x", "y"), storey_count=2, storeys_to_work=lambda governing: [governing])


def per_place(values):
    return var("a_{j}", np.array(values, float), "made-up", "j")


STOREYS = CheckedPlaces(model=MODEL, heights=per_place([4, 4]), storeys=np.arange(2))


def blocks(sheet, kind):
    return [block for block in sheet.blocks if isinstance(block, kind)]


def checked(drifts, shears=(200, 100), weight_in_stiffness=None):
    """The storeys carry 2000 and 1000 kN, so θ = 2.5 dr under the usual shears of a first-order analysis."""
    inputs = SecondOrderInputs(
        weight=per_place([2000, 1000]),
        drift=per_place(drifts),
        shear=per_place(shears),
        analysed_drift=per_place(np.array(drifts) / 4),
        weight_in_stiffness=per_place(weight_in_stiffness) if weight_in_stiffness else None,
    )
    sheet = Sheet("checks")
    return sheet, check_second_order(sheet, STOREYS, "y", inputs)


def test_one_storey_without_shear_leaves_theta_unchecked_in_all():
    sheet, results = checked([0.02, 0.02], shears=[200, 1e-8])
    assert results == {"theta": [None, None], "theta_outcome": [None, None], "amplification": [None, None]}
    assert [verdict.status for verdict in blocks(sheet, Verdict)] == ["not checked"]


def test_the_shear_of_each_storey_is_amplified_by_its_own_theta():
    """θ is 0.05 and 0.15."""
    sheet, results = checked([0.02, 0.06])
    assert results["amplification"] == approx([1, 1 / 0.85])
    (amplified,) = [step for step in blocks(sheet, Step) if step.id == "checks.y.amplified"]
    assert amplified.expr.value == approx([200, 100 / 0.85])
    (printed,) = blocks(sheet, Table)
    assert printed.columns[-1].values == approx([200, 100 / 0.85])
    assert len(blocks(sheet, Notice)) == 1


@pytest.mark.parametrize(
    ("theta", "weight_in_stiffness", "status", "words"),
    [
        (0.05, None, "pass", "is at most 0.1"),
        (0.15, None, "pass", "is between 0.1 and 0.2"),
        (0.25, None, "fail", "exceeds 0.2"),
        (0.35, None, "fail", "exceeds 0.3"),
        (0.25, [2000, 1000], "pass", "is at most 0.3"),
    ],
)
def test_the_verdict_names_the_bound_that_decides(theta, weight_in_stiffness, status, words):
    sheet, _ = checked([0.01, theta / 2.5], weight_in_stiffness=weight_in_stiffness)
    (verdict,) = blocks(sheet, Verdict)
    assert (verdict.status, verdict.storey) == (status, 2)
    assert words in verdict.remark.english()
    assert "in storey 2" in verdict.remark.english()


@pytest.mark.parametrize(
    ("weight_in_stiffness", "doubts"),
    [([2000, 1000], 0), ([2000, 920], 0), ([2000, 900], 1), ([1000, 1000], 0)],
    ids=["all the weight", "within a tenth", "too little where theta matters", "too little where it does not"],
)
def test_a_second_order_analysis_needs_the_weight_of_each_storey_where_theta_matters(weight_in_stiffness, doubts):
    """θ is about 0.05 below and 0.15 above. The upper storey needs 1000 / 1.1 = 909 kN."""
    sheet, _ = checked([0.02, 0.06], weight_in_stiffness=weight_in_stiffness)
    assert len(blocks(sheet, Doubt)) == doubts


def partial(factor, loads=(2000, 1000), outcomes_in_y=("amplify", "amplify")):
    """q is 2 in x and 3 in y."""
    weights = SimpleNamespace(total=per_place([2000, 1000]), of_loads=per_place(loads))
    in_x = {"theta": np.array([0.11, 0.12]), "resisted_shear": np.array([200, 100]), "theta_outcome": ["amplify"] * 2}
    results = {"x": in_x, "y": in_x | {"theta_outcome": outcomes_in_y}}
    return partial_second_order(STOREYS, weights, factor, {"x": var("q", 2), "y": var("q", 3)}, results)


def test_a_second_order_analysis_is_whole_only_with_the_larger_q_on_all_the_weight():
    assert partial(3) is None
    assert partial(2.997) is None  # q typed to three digits
    assert partial(2.98).factor == 2.98
    assert partial(3, loads=[2000, 900]).factor == 3
    assert partial(0) is None


def test_theta_over_the_limit_in_one_direction_fails_a_partial_second_order_analysis():
    assert not partial(1).fails
    assert partial(1, outcomes_in_y=["amplify", "not_allowed"]).fails


TOWERS = CheckedPlaces(model=MODEL, heights=per_place([4, 4, 4]), storeys=np.array([0, 0, 1]), names=["1a", "1b", "2"])


def test_a_storey_reports_the_shear_of_the_tower_with_the_larger_theta():
    results = {"theta": [0.05, 0.15, 0.02], "resisted_shear": [900, 100, 50], "sets": {"t": {"drift": [3, 2, 1]}}}
    expected = {"theta": [0.15, 0.02], "resisted_shear": [100, 50], "sets": {"t": {"drift": [3, 1]}}}
    assert storey_results(TOWERS, results) == expected


def test_the_step_of_a_storey_has_the_largest_value_of_its_towers():
    of_towers = Sheet("checks")
    of_towers.step("checks.x.diaphragm.theta", notation("θ"), "θ_{j}", per_place([0.05, 0.15, 0.02]))
    sheet = Sheet("checks")
    write_storey_summary(sheet, TOWERS, of_towers.blocks)
    (step,) = blocks(sheet, Step)
    assert (step.id, step.expr.value) == ("checks.x.theta", approx([0.15, 0.02]))


def test_the_table_of_a_storey_has_the_row_of_the_tower_with_the_worst_column():
    of_towers = Sheet("checks")
    at_centres = Column("U", [0.6, 0.5, 0.1], ref="checks.x.diaphragm.utilisation")
    at_columns = Column("Uc", [0.7, 0.9, 0.2], ref="checks.x.diaphragm.column")
    of_towers.table("diaphragm-drift-x", notation("drifts"), at_centres, at_columns)
    of_towers.table("diaphragm-theta-x", notation("θ"), Column("θ", [0.2, 0.1, 0.05], ref="checks.x.diaphragm.theta"))
    sheet = Sheet("checks")
    write_storey_summary(sheet, TOWERS, of_towers.blocks)
    drifts, thetas = blocks(sheet, Table)
    assert [column.values for column in drifts.columns[1:]] == [[0.5, 0.1], [0.9, 0.2]]
    assert thetas.columns[1].values == [0.2, 0.05]


@pytest.mark.parametrize(("theta_x", "theta_y"), [(0.12, 0.18), (0.18, 0.05)])
def test_the_direction_with_the_larger_theta_amplifies_the_building(tmp_path, theta_x, theta_y):
    """θ = q P / (4 k h) on four cantilevers, with q = h = 3 and P = 100 g."""
    project = table(kx=25 * G / theta_x, ky=25 * G / theta_y, rsa={"accidental_eccentricity": 0})
    results = analysed(tmp_path, project)
    shear = results["rsa"]["design"]["shear_x"][0]
    assert results["checks"]["amplified"]["shear_x"] == approx([shear / (1 - 0.18)])


def test_the_worst_storey_of_any_direction_amplifies_the_storeys_and_the_members(tmp_path):
    """The factors are made up so that the direction with the largest also has the smallest."""
    outputs = outputs_by_stage(tmp_path, table(storey={"repeat": 2}))
    design = outputs["rsa"].data.design.response
    results = {"x": {"amplification": [1.15, 1.15]}, "y": {"amplification": [1.0, 1.2]}}
    sheet = Sheet("checks")
    _, amplified = write_amplified_values(sheet, storey_places(outputs["stiffness"].data), design, results)
    assert amplified["amplified"].values == approx(1.2 * design.values)
    assert any("member" in printed.id for printed in blocks(sheet, Table))


def test_a_storey_with_two_towers_has_the_theta_of_the_heavier_in_each_direction(tmp_path):
    """θ = q P / (k h), where the heavier floor weighs 720 kN."""
    project = posts({x: (40, [1]) for x in (0, 6, 8, 14)}, [slab(0, 6, [1]), slab(8, 14, [1], load=20)])
    results = analysed(tmp_path, project | {"seismic": site(q={"x": 3, "y": 2}), "rsa": {"accidental_eccentricity": 0}})
    for d, q in (("x", 3), ("y", 2)):
        assert results["checks"][d]["theta"] == approx([q * 720 / (stiffness(40) * 3)])
