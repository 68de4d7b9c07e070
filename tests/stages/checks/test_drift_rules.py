"""Damage limitation by hand, on made-up drifts in m. ν is 0.5 and the limit 0.005, so U = 100 dr / h."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

from quakecalc.stages.checks.damage import (
    ColumnUtilisation,
    DriftCheck,
    _warn_if_amplified_drift_fails,
    write_drift_verdict,
)
from quakecalc.stages.checks.drift_limits import DriftCriterion
from quakecalc.stages.checks.places import CheckedPlaces
from quakecalc.stages.checks.record_drifts import _bow_margin, _torsion_margin, check_record_drifts
from quakecalc.stages.checks.sway import _mean_drifts
from quakecalc.structure.system.diaphragms import GROUND
from quakecalc.structure.system.response import Response, ResponseLayout
from quakecalc.working.blocks import Doubt, Notice, Verdict
from quakecalc.working.expr import var
from quakecalc.working.message import notation
from quakecalc.working.sheet import Sheet

# Two towers of one storey, 4 and 5 m high. Columns a and b are under the first, and c and d under the second.
LAYOUT = ResponseLayout(
    spatial=True,
    storeys=1,
    columns=["a", "b", "c", "d"],
    column_storeys=[0, 0, 0, 0],
    column_heights=[4, 2, 5, 2.5],
    diaphragms=["1a", "1b"],
)


def per_place(values):
    return var("a_{j}", np.array(values, float), "made-up", "j")


def response(layout=LAYOUT, **quantities):
    values = np.zeros(max(rows.stop for rows in layout.rows.values()))
    for name, given in quantities.items():
        values[layout.rows[name]] = given
    return Response(layout, values)


def criterion(at_worst_column=True):
    return DriftCriterion(nu=var("ν", 0.5), limit=var("r", 0.005), at_worst_column=at_worst_column)


def towers(rigid=(True, True), second_carried_by=((GROUND, 1),)):
    diaphragms = [
        SimpleNamespace(name="1a", rigid=rigid[0], carried_by=[(GROUND, 1)]),
        SimpleNamespace(name="1b", rigid=rigid[1], carried_by=second_carried_by),
    ]
    model = SimpleNamespace(directions=("x", "y"), diaphragms=diaphragms, system=SimpleNamespace(layout=LAYOUT))
    columns = [SimpleNamespace(carries=tower, stands_on=GROUND) for tower in (0, 0, 1, 1)]
    return CheckedPlaces(model, per_place([4, 5]), storeys=np.array([0, 0]), names=["1a", "1b"], columns=columns)


def blocks(sheet, kind):
    return [block for block in sheet.blocks if isinstance(block, kind)]


def drift_check(at_centres, at_columns, at_worst_column, places=None):
    """The arguments are utilisations."""
    columns = ColumnUtilisation(names=["b", "d"], utilisation=per_place(at_columns), table_columns=[])
    return DriftCheck(places or towers(), "y", criterion(at_worst_column), per_place(at_centres), columns)


def verdict_sheet(check):
    sheet = Sheet("checks")
    write_drift_verdict(sheet, "drift.y", notation("drift"), check)
    return sheet


def test_the_worst_column_is_the_one_that_drifts_most_for_its_own_height():
    """The drift ratios are 0.5, 0.6, 0.8 and 0.4 %."""
    drifts = response(column_drift_y=[0.02, 0.012, 0.04, 0.01])
    worst = towers().worst_columns(drifts, "y")
    assert (worst.names, list(worst.heights)) == (["b", "c"], [2, 5])
    assert worst.drifts(drifts) == approx([0.012, 0.04])


def test_a_diaphragm_with_no_column_under_it_does_not_hide_the_columns_of_another():
    places = replace(towers(), columns=[SimpleNamespace(carries=1)] * 4)
    drifts = response(column_drift_y=[0.02, 0.012, 0.04, 0.01])
    assert places.worst_columns(drifts, "y").drifts(drifts) == approx([0, 0.04])


def test_a_diaphragm_on_several_floors_is_judged_by_its_columns_whatever_was_chosen():
    places = towers(second_carried_by=[(GROUND, 0.6), (0, 0.4)])
    check = drift_check([0.5, 0.4], [1.5, 1.2], at_worst_column=False, places=places)
    assert check.deciding == approx([0.5, 1.2])
    (verdict,) = blocks(verdict_sheet(check), Verdict)
    assert (verdict.status, verdict.utilisation) == ("fail", approx(1.2))
    assert "Drift ratio 0.6 % against a limit of 0.5 %" in verdict.remark.english()
    assert "Member d governs" in verdict.remark.english()


def test_a_mass_centre_that_drifts_more_than_the_columns_decides():
    (verdict,) = blocks(verdict_sheet(drift_check([0.3, 1.1], [0.4, 0.9], at_worst_column=True)), Verdict)
    assert (verdict.status, verdict.utilisation) == ("fail", approx(1.1))
    assert "largest utilisation of a column or wall is 0.9, in d" in verdict.remark.english()


@pytest.mark.parametrize(
    ("at_centre", "at_column", "rigid", "warnings", "doubts"),
    [
        (0.9, 1.2, (True, True), 1, 0),
        (0.9, 1.2, (True, False), 1, 1),
        (0.9, 0.95, (True, False), 0, 0),
        (1.1, 1.2, (True, False), 0, 0),
    ],
)
def test_a_pass_at_the_centre_is_in_doubt_if_a_column_fails_and_any_floor_is_flexible(
    at_centre, at_column, rigid, warnings, doubts
):
    sheet = verdict_sheet(drift_check([0.2, at_centre], [0.3, at_column], False, towers(rigid)))
    assert (len(blocks(sheet, Notice)), len(blocks(sheet, Doubt))) == (warnings, doubts)


@pytest.mark.parametrize(
    ("utilisation", "factor", "warnings"), [(0.9, 1.2, 1), (0.8, 1.2, 0), (1.1, 1.2, 0), (0.9, None, 0)]
)
def test_one_place_that_passes_only_unamplified_gives_a_warning(utilisation, factor, warnings):
    sheet = Sheet("checks")
    _warn_if_amplified_drift_fails(sheet, drift_check([0.2, 0.2], [0.3, utilisation], True), [1.0, factor])
    assert len(blocks(sheet, Notice)) == warnings


def test_each_share_of_a_weight_leans_by_the_worst_column_that_it_stands_on():
    """Of the second diaphragm, 30 % stand on columns c and d, which lean by 0.2 and 0.8 %. Its height is 5 m."""
    columns = [SimpleNamespace(carries=k, stands_on=on) for k, on in ((0, GROUND), (1, GROUND), (1, 0), (1, 0))]
    places = replace(towers(second_carried_by=[(GROUND, 0.6), (0, 0.4)]), columns=columns)
    weights = SimpleNamespace(shares=np.array([[0, 0, 1], [0.3, 0, 0.7]]))
    drifts = response(diaphragm_drift_y=[0.01, 0.02], column_drift_y=[0.09, 0.09, 0.01, 0.02])
    assert _mean_drifts(places, "y", weights, drifts) == approx([0.01, 0.7 * 0.02 + 0.3 * 0.008 * 5])


PEAKS = response(drift_y=[0.001], diaphragm_drift_y=[0.02, 0.01], column_drift_y=[0.02, 0.012, 0.04, 0.01])


def modal_analysis(design_response=PEAKS, torsion=None, delta=None):
    design = SimpleNamespace(response=design_response, torsion=torsion or {}, delta=delta, rule="100-30")
    return SimpleNamespace(design=design, q={"x": var("q", 2), "y": var("q", 3)})


@pytest.mark.parametrize("doubt", [None, notation("too few records")])
def test_under_records_each_tower_has_its_own_drift_and_its_own_worst_column(doubt):
    records = SimpleNamespace(peak=PEAKS, doubt=doubt)
    sheet = Sheet("checks")
    results = check_record_drifts(sheet, towers(), "y", "t", records, criterion(), np.zeros(2), modal_analysis())
    assert results["drift_ratio"] == approx([0.5 * 0.02 / 4, 0.5 * 0.01 / 5])
    assert results["worst_column_drift_ratio"] == approx([0.5 * 0.012 / 2, 0.5 * 0.04 / 5])
    assert blocks(sheet, Verdict)[0].utilisation == approx(0.8)
    margins = [block.understates for block in blocks(sheet, Doubt)]
    assert margins == ([np.inf, 1, 1] if doubt else [1, 1])


@pytest.mark.parametrize(
    ("at_worst_column", "margin"),
    [(False, (0.01 + 3 * 0.01) / 5 / (0.02 / 4)), (True, (0.012 + 3 * 0.004) / 2 / (0.04 / 5))],
)
def test_torsion_of_either_sign_may_make_another_place_govern_under_records(at_worst_column, margin):
    """The torsion is under the action in y alone, whose q is 3."""
    twist = response(diaphragm_drift_y=[0.001, -0.01], column_drift_y=[0.001, -0.004, 0.001, 0.001])
    rsa = modal_analysis(torsion={"x": response(), "y": twist})
    assert _torsion_margin(towers(), "y", PEAKS, rsa, criterion(at_worst_column)) == approx(margin)
    assert _torsion_margin(towers(), "y", response(), rsa, criterion(at_worst_column)) == 1


def test_records_on_a_plane_model_need_room_for_delta():
    assert _torsion_margin(towers(), "y", PEAKS, modal_analysis(delta=var("δ", 1.3)), criterion()) == approx(1.3)


def test_records_need_room_for_the_bow_of_the_walls_storey_by_storey():
    """In the modal analysis the middles of the walls lean 1.1 and 2 times as far as the worst end of their storeys.

    Under the records the worst ends drift by 0.04 and 0.03 m, so the largest drift would grow from 0.04 to 0.06 m.
    """
    ends = ResponseLayout(True, 2, columns=list("abcd"), column_storeys=[0, 0, 1, 1], column_heights=[4] * 4)
    along = replace(ends, columns=list("abcdef"), column_storeys=[0, 0, 1, 1, 0, 1], column_heights=[4] * 6)
    rsa = modal_analysis(response(along, column_drift_y=[0.01, 0.02, 0.004, 0.005, 0.022, 0.01]))
    assert _bow_margin("y", response(ends, column_drift_y=[0.01, 0.04, 0.03, 0.02]), rsa) == approx(1.5)
    assert _bow_margin("y", response(ends, column_drift_y=[0, 0.04, 0.03, 0]), rsa) == approx(1.5)
    assert _bow_margin("y", response(ends), rsa) == 1


def test_a_diaphragm_on_one_floor_is_judged_at_its_centre_if_that_was_chosen():
    (verdict,) = blocks(verdict_sheet(drift_check([0.5, 0.9], [1.5, 1.2], at_worst_column=False)), Verdict)
    assert (verdict.status, verdict.utilisation) == ("pass", approx(0.9))
    assert verdict.remark.english().startswith("Diaphragm 1b:")
