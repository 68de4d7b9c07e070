"""The largest displacement of a floor, for the gaps and the first page, by hand on made-up values in m and rad."""

from types import SimpleNamespace

import numpy as np
import pytest
import shapely
from pytest import approx

from quakecalc.stages.checks.gaps import _tower_gaps, check_gaps, write_largest_displacements
from quakecalc.stages.checks.reach import floor_reaches
from quakecalc.stages.checks.verifications import _highlight_displacements
from quakecalc.structure.system.response import Response, ResponseLayout
from quakecalc.working.blocks import Highlight, Verdict
from quakecalc.working.expr import var
from quakecalc.working.sheet import Sheet
from support.posts import posts, slab
from support.stage_outputs import outputs_by_stage

LAYOUT = ResponseLayout(spatial=True, storeys=1, floor_node_count=4, diaphragms=["1a", "1b"])


def response(**quantities):
    values = np.zeros(max(rows.stop for rows in LAYOUT.rows.values()))
    for name, given in quantities.items():
        values[LAYOUT.rows[name]] = given
    return Response(LAYOUT, values)


def two_slabs():
    """Rigid slabs from (0, 0) to (10, 6) and from (13, 10) to (23, 16). Each has a node 2 m from either end."""
    xyz = np.array([[2, 3, 0], [2, 3, 3], [8, 3, 3], [15, 13, 3], [21, 13, 3]], float)
    frame = SimpleNamespace(xyz=xyz, level_of=np.array([0, 1, 1, 1, 1]))
    diaphragms = [
        SimpleNamespace(name="1a", storey=0, rigid=True, centre=(5, 3), outline=shapely.box(0, 0, 10, 6)),
        SimpleNamespace(name="1b", storey=0, rigid=True, centre=(18, 13), outline=shapely.box(13, 10, 23, 16)),
    ]
    member_model = SimpleNamespace(frame=frame, slabs=[SimpleNamespace(storey=1)])
    return SimpleNamespace(member_model=member_model, diaphragms=diaphragms)


def reaches_in_y(**quantities):
    return [reach.value for reach in floor_reaches(two_slabs(), response(**quantities), "y")]


def test_a_floor_that_does_not_turn_reaches_as_far_as_its_furthest_point():
    assert reaches_in_y(diaphragm_uy=[0.02, 0.05], node_uy=[0.01, 0.03, 0.04, 0.01]) == approx([0.03, 0.05])


def test_an_edge_takes_the_least_of_the_bounds_from_the_known_points():
    """The first slab's far edge is bounded best from its centre, 5 m away; the second's near edge from a node."""
    found = reaches_in_y(diaphragm_uy=[0.02, 0.05], node_uy=[0.02, 0.027, 0.053, 0.04], diaphragm_rz=[0.002, 0.003])
    assert found == approx([0.02 + 5 * 0.002, 0.053 + 2 * 0.003])


def test_each_tower_closes_a_skew_gap_by_its_own_displacements():
    """The corners are 3 m apart in x and 4 m in y."""
    gaps = _tower_gaps(two_slabs(), response(diaphragm_ux=[0.01, 0.02], diaphragm_uy=[0.03, 0.05]), [(0, 1)])
    assert gaps.widths == approx([5])
    assert gaps.first_displacements == approx([0.6 * 0.01 + 0.8 * 0.03])
    assert gaps.second_displacements == approx([0.6 * 0.02 + 0.8 * 0.05])


def test_each_gap_is_checked_in_its_own_direction_under_its_own_name():
    gaps = [
        SimpleNamespace(name="north", direction="y", neighbour=0.03, floors_level=True, width=0.05),
        SimpleNamespace(name=None, direction="x", neighbour=None, floors_level=False, width=0),
        SimpleNamespace(name=None, direction="y", neighbour=0.03, floors_level=False, width=None),
    ]
    sheet = Sheet("checks")
    results = check_gaps(sheet, gaps, {"x": var("d", 0.02), "y": var("d", 0.04)})
    assert [gap["name"] for gap in results] == ["north", "2", "3"]
    assert [gap["required"] for gap in results] == approx([0.7 * 0.05, 0.02, 0.05])
    verdicts = [(block.id, block.status, block.utilisation) for block in sheet.blocks if isinstance(block, Verdict)]
    assert verdicts == [("gap.1", "pass", approx(0.7)), ("gap.2", "fail", None), ("gap.3", "not checked", None)]


@pytest.mark.parametrize(
    ("largest_in_y", "more"),
    [(0.05, {}), (0.06, {"largest_displacement.x": 0.08, "largest_displacement.y": 0.06})],
    ids=["no point moves more", "a point moves more in y"],
)
def test_the_first_page_has_the_top_diaphragm_that_moves_most_and_any_point_that_moves_more(largest_in_y, more):
    places = SimpleNamespace(
        model=SimpleNamespace(directions=("x", "y")), storeys=np.array([0, 1, 1]), step_id=lambda d: d
    )
    results = {"x": {"displacement": np.array([0.01, 0.08, 0.07])}, "y": {"displacement": np.array([0.02, 0.03, 0.05])}}
    sheet = Sheet("checks")
    sway = SimpleNamespace(deciding_places=places, deciding_results=results)
    _highlight_displacements(sheet, sway, {"x": var("d", 0.08), "y": var("d", largest_in_y)})
    highlights = {block.id: block.value for block in sheet.blocks if isinstance(block, Highlight)}
    assert highlights == {"displacement.x": 0.08, "displacement.y": 0.05} | more


@pytest.mark.parametrize("at_centres", [[0.02, 0.05], [0.05, 0.02]])
def test_a_mass_centre_that_moves_more_than_any_node_sets_the_gap(at_centres):
    layout = ResponseLayout(spatial=True, storeys=2, floor_node_count=2)
    real = Response(layout, np.zeros(layout.rows["node_uy"].stop))
    real["uy"][:] = at_centres
    real["node_uy"][:] = [0.01, 0.015]
    model = SimpleNamespace(directions=("y",), symbol_in_direction=lambda symbol, d: symbol)
    places = SimpleNamespace(model=model, are_diaphragms=False, step_id=lambda d: d)
    assert write_largest_displacements(Sheet("checks"), places, None, real)["y"].value == 0.05


def test_the_edge_of_the_floor_that_moves_most_sets_the_gaps(tmp_path):
    """The slabs overhang their columns by 6 m in y, so the top edge moves by the rotation times that more in x."""
    slabs = [slab(0, 6, [1, 2], y=(-6, 12)), slab(8, 14, [1, 2], y=(-6, 12))]
    project = posts({x: (60, [1, 2]) for x in (0, 6, 8, 14)}, slabs, 2, checks={"gaps": [{"direction": "x"}]})
    outputs = outputs_by_stage(tmp_path, project)
    design = outputs["rsa"].data.design.response
    at_edge = 3 * (design["node_ux"].max() + 6 * design["diaphragm_rz"].max())  # q = 3
    assert outputs["checks"].results["checks"]["gaps"][0]["required"] == approx(at_edge)
    (verdict,) = [block for block in outputs["checks"].blocks if getattr(block, "id", "") == "gap.towers"]
    assert (verdict.storey, verdict.utilisation) == (2, approx(0.7 * 2**0.5 * at_edge / 2))


def test_a_gap_closes_as_much_from_whichever_tower_it_is_measured():
    gaps = _tower_gaps(two_slabs(), response(diaphragm_ux=[0.01, 0.02], diaphragm_uy=[0.03, 0.05]), [(1, 0)])
    assert gaps.first_displacements == approx([0.6 * 0.02 + 0.8 * 0.05])
