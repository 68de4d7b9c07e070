"""Footings, their factors and uplift, on forces that are made up or that follow from statics."""

from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

from quakecalc.stages.design_effects.foundations.actions import _group_footings, _write_extremes
from quakecalc.stages.design_effects.foundations.uplift import (
    VerticalForces,
    _column_forces,
    _ground_piers,
    _write_columns,
    _write_supports,
)
from quakecalc.working.blocks import Notice, Step, Table, Verdict
from quakecalc.working.sheet import Sheet
from support.loaded import loaded, lone_wall, wall
from support.seismic import analysed
from support.stage_outputs import outputs_by_stage


def vertical_forces(gravity, seismic, factors=1.0):
    """Supports or columns S0, S1 and so on, with their compression in kN."""
    return VerticalForces(
        names=[f"S{k}" for k in range(len(gravity))],
        places=np.zeros((len(gravity), 2)),
        gravity=np.array(gravity, float),
        seismic=np.array(seismic, float),
        magnified=np.multiply(factors, seismic),
    )


def blocks_of_kind(sheet, kind):
    return [block for block in sheet.blocks if isinstance(block, kind)]


def judged_supports(forces):
    """Return the verdict on uplift, and whether the report warns that supports lift."""
    sheet = Sheet("test")
    _write_supports(sheet, forces, spatial=False)
    (verdict,) = blocks_of_kind(sheet, Verdict)
    return verdict, bool(blocks_of_kind(sheet, Notice))


def test_the_support_nearest_to_lifting_gives_the_utilisation():
    """By hand: 2 × 30 / 100 is more than 2 × 50 / 400. The first support holds only sideways, and does not count."""
    verdict, warns = judged_supports(vertical_forces([0, 400, 100], [0, 50, 30], factors=2))
    assert (verdict.status, verdict.utilisation, warns) == ("pass", approx(0.6), False)
    assert "The least compression is 70 kN, in S2" in verdict.remark.english()


def test_a_support_that_holds_only_sideways_is_never_the_least_compressed():
    """By hand: the one support with a vertical force keeps 100 − 30 kN."""
    verdict, _ = judged_supports(vertical_forces([0, 100], [0, 30]))
    assert "The least compression is 70 kN, in S1" in verdict.remark.english()


def test_one_support_that_lifts_among_others_is_noted_with_a_warning():
    """By hand: 100 − 130 kN. With a factor of 1 the foundation actions add nothing."""
    verdict, warns = judged_supports(vertical_forces([400, 100, 0], [50, 130, 0]))
    assert (verdict.status, warns) == ("note", True)
    assert "1 of 2. The largest tension is 30 kN, in S1" in verdict.remark.english()
    assert "foundation actions" not in verdict.remark.english()


@pytest.mark.parametrize(
    ("seismic", "factor", "tension", "lifts"),
    [(60, 3, "80", False), (50.25, 2, "0.5", False), (150, 1.1, "65", True)],
)
def test_the_larger_tension_under_the_foundation_actions_is_given(seismic, factor, tension, lifts):
    """By hand: f N_E − 100 kN. The other support stays in compression."""
    verdict, warns = judged_supports(vertical_forces([900, 100], [50, seismic], factor))
    assert (verdict.status, warns) == ("note", lifts)
    assert f"foundation actions the largest tension is {tension} kN, in S1" in verdict.remark.english()


@pytest.mark.parametrize(("gravity", "seismic"), [(-40, 0), (0, 40), (-20, 20)])
def test_tension_counts_whether_gravity_or_the_earthquake_causes_it(gravity, seismic):
    """By hand: 40 kN in each case, as behind an overhang or under a brace."""
    sheet = Sheet("test")
    _write_columns(sheet, vertical_forces([300, gravity, 0], [50, seismic, 0]))
    (verdict,) = blocks_of_kind(sheet, Verdict)
    assert verdict.status == "note"
    assert "1 of 2. The largest tension is 40 kN, in S1" in verdict.remark.english()


def test_columns_that_stay_compressed_are_not_said_to_be_in_tension():
    """By hand: 100 − 30 kN."""
    sheet = Sheet("test")
    _write_columns(sheet, vertical_forces([300, 100], [50, 30]))
    (verdict,) = blocks_of_kind(sheet, Verdict)
    assert verdict.remark.english() == "No column is in tension. The least compression is 70 kN, in S1."


@pytest.mark.parametrize("ground", [-3.0, 10.0])
def test_a_pier_takes_the_factor_of_its_walls_footing_or_else_the_largest(ground):
    """Wall A has the second support. B stands 10 mm above the ground on a shared footing, and C is a storey higher."""
    frame = SimpleNamespace(
        members=["A", "B", "C", "A/P1", "B/P1", "C/P1"],
        ends=np.array([[1, 4], [3, 5], [4, 6]]),
        xyz=np.array([[0, 0, ground + height] for height in (0, 0, 0, 0.01, 3, 3, 6)]),
        levels=ground + np.array([0, 3, 6]),
    )
    situation = SimpleNamespace(frame=frame, roles=np.array(["wall"] * 3 + ["pier"] * 3))
    factors = np.array([[1.1, 1.2, 1.9], [2.8, 2.2, 2.3]])  # [direction, support]
    piers, pier_factors = _ground_piers(situation, np.array([0, 1, 2]), factors)
    assert piers.tolist() == [3, 4]
    assert pier_factors.tolist() == [[1.2, 1.9], [2.2, 2.8]]


def test_a_group_has_a_footing_where_several_of_its_lowest_walls_all_have_supports():
    """On a slope the last group starts in the second of three storeys, so its row is 100 + 2 × 3 + 1.

    Its two lowest walls have equal areas, at x = 4 m and 6 m. The one above them does not move the footing.
    """
    frame = SimpleNamespace(
        ends=np.array([[0, 1], [2, 3], [4, 5], [6, 7], [8, 9], [7, 10]]),
        xyz=np.array([[x, 0.0, 0.0] for x in (0, 0, 1, 1, 2, 2, 4, 4, 6, 6, 4)]),
        storey_of=np.array([-1, 0, -1, 0, -1, 0, 0, 1, 0, 1, 2]),
    )
    frame.axis_ends = frame.xyz[frame.ends]
    groups = {
        "lone": [(0, 1.0)],
        "partly on a beam": [(1, 1.0), (2, 1.0)],
        "uphill": [(3, 1.0), (4, 1.0), (5, 1.0)],
    }
    situation = SimpleNamespace(
        frame=frame,
        member_model=SimpleNamespace(wall_groups=groups),
        layout=SimpleNamespace(reactions=["Fz"], rows={"group_N": slice(100, 109)}, storeys=3),
    )
    (footing,) = _group_footings(situation, supported={0, 2, 6, 8})
    assert (footing.name, footing.rows.tolist(), footing.place.tolist()) == ("Σ uphill", [107], [5, 0])


def test_a_walls_overstrength_may_be_given_by_the_name_of_its_support(tmp_path):
    """With q = 3, γRd is 1 and the factor is Ω, 4.4.2.6(4)."""
    (support,) = analysed(tmp_path, lone_wall(1))["design_effects"]["foundations"]
    project = lone_wall(1, design_effects={"ductility": "DCM", "overstrength": {support: 1.3}})
    assert analysed(tmp_path, project)["design_effects"]["foundations"][support]["factor"] == {"x": approx(1.3)}


def test_the_extreme_shear_and_moment_on_a_footing_add_gravity_whatever_its_sign():
    """By hand: |E_G| + E_E, and Fz keeps its sign. The last footing is pinned."""
    sheet = Sheet("test")
    footings = [SimpleNamespace(name=name) for name in "AB"]
    gravity = np.array([[-10.0, 200.0, 30.0], [10.0, 100.0, 0.0]])
    seismic = np.array([[25.0, 50.0, 70.0], [5.0, 120.0, 0.0]])
    _write_extremes(sheet, footings, ["Fx", "Fz", "My"], gravity, seismic)
    (table,) = blocks_of_kind(sheet, Table)
    values = [column.values.tolist() for column in table.columns[1:]]
    assert values == [[200, 100], [150, -20], [250, 220], [35, 15], [100, 0]]


def test_a_footing_has_a_set_of_actions_for_each_sense_of_each_force(tmp_path):
    """By statics the wall brings 4 m × 50 kN/m to its footing in every set, and its moment is 3 m times its shear."""
    output = outputs_by_stage(tmp_path, lone_wall(1))["design_effects"]
    (table,) = [table for table in blocks_of_kind(output, Table) if table.id == "foundation-actions"]
    Fx, Fz, My = (column.values for column in table.columns[-3:])
    assert Fz == approx([200] * 6)
    assert Fx[0] > 0
    assert Fx[1] == approx(-Fx[0])
    assert np.abs(My) == approx(3 * np.abs(Fx))


def test_three_walls_of_a_group_bring_all_their_load_to_its_footing(tmp_path):
    """By statics: two storeys of 6 m × 50 kN/m, about the middle of the three walls."""
    walls = [wall(*ends, group="g") for ends in ("AB", "BC", "CD")]
    project = loaded(2, (0, 2, 4, 6), None, {"walls": walls}, loads=[{"members": "W-*", "permanent": 50}])
    found = analysed(tmp_path, project)["design_effects"]["foundations"]["Σ g"]
    assert found["gravity"] == approx([0, 600, 0], abs=1e-3)


def test_each_footing_has_the_reaction_of_its_own_support(tmp_path):
    """By statics: three cantilevers without beams, each with its own load."""
    loads = {"A": 100, "B": 250, "C": 400}
    project = loaded(1, (0, 6, 12), loads=[{"nodes": f"{line}-1", "permanent": load} for line, load in loads.items()])
    del project["structure"]["grid"]["beams"]
    found = analysed(tmp_path, project)["design_effects"]["foundations"]
    assert [found[f"{line}-0"]["gravity"][1] for line in loads] == approx([100, 250, 400])


def test_a_pier_is_held_down_by_all_the_weight_above_its_foot(tmp_path):
    """By statics and symmetry: each pier has half of the wall, (6 × 3 − 2 × 2) m² × 0.2 m × 25 kN/m³."""
    door = wall("A1", "B1", name="S", openings=[{"at": 2, "width": 2, "height": 2}])
    structure = {"walls": [door], "mesh": 1, "self_weight": True}
    project = loaded(1, (0, 6), (0, 5), structure, loads=[{"nodes": "?2-1", "permanent": 10}])
    del project["structure"]["grid"]["beams"]
    found = analysed(tmp_path, project)["design_effects"]["uplift"]
    assert [found[f"S-1/P{pier}"]["gravity"] for pier in (1, 2)] == approx([35, 35], rel=1e-3)


def test_a_column_is_judged_for_tension_at_the_end_with_the_least_compression():
    """By hand: 100 − 120 kN at the foot is less than 90 − 60 kN at the head, although gravity is larger there."""
    situation = SimpleNamespace(
        frame=SimpleNamespace(members=["C"], ends=np.array([[0, 1]]), xyz=np.array([[0, 0, 0], [0, 0, 3]])),
        internal_forces=lambda force, columns: (np.array([[100.0, 90.0]]), np.array([[120.0, 60.0]])),
    )
    assert _column_forces(situation, np.array([0])).least == approx([-20])


def test_the_worked_vertical_action_has_the_factor_of_the_foundation(tmp_path):
    """4.4.2.6(4) with Ω = 1.3 and γRd = 1. By symmetry gravity gives each column half of 6 m × 33 kN/m."""
    outputs = outputs_by_stage(tmp_path, loaded(1, design_effects={"ductility": "DCM", "overstrength": 1.3}))
    seismic = outputs["rsa"].data.design.response["reaction_Fz"][0]
    steps = {step.id: step.expr.value for step in blocks_of_kind(outputs["design_effects"], Step)}
    bounds = [steps["foundations.vertical.min"], steps["foundations.vertical.max"]]
    assert bounds == approx([99 - 1.3 * seismic, 99 + 1.3 * seismic])
