"""Writes the tables of the joints and works the governing one. Returns their results and their checks' outcomes."""

from functools import partial
from typing import Any

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.stages.resistance.beams.rows import TABLE as BEAM_TABLE
from quakecalc.stages.resistance.columns.rows import TABLE as COLUMN_TABLE
from quakecalc.stages.resistance.findings import KindFindings
from quakecalc.stages.resistance.joints.checked import CheckedJoints
from quakecalc.stages.resistance.joints.strong_columns import UNKNOWN_MEMBER
from quakecalc.stages.resistance.joints.sums import JOINT_TABLE
from quakecalc.stages.resistance.joints.working import work_joint, work_strong_columns
from quakecalc.stages.resistance.reporting import most_used_rows, number_or_none, symbol_column, without_none, worker
from quakecalc.stages.resistance.rules import index_of_worst, rule_outcome, write_governing_rules
from quakecalc.stages.resistance.verdicts import KindOutcome
from quakecalc.working.blocks import Column
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet

PRINTED_PLANES = 6


def report_joints(sheet: Sheet, checked: CheckedJoints) -> KindFindings:
    """Write the joints' part of the chapter."""
    strong = checked.strong
    applies = np.array([plane.needs_strong_columns for plane in checked.planes])
    beams_over_columns = strong.of_beams.value / strong.of_columns.value.clip(min=1e-9)
    ranked = most_used_rows(checked.utilisations, beams_over_columns * applies, PRINTED_PLANES)
    sheet.heading(say("Joints"))
    caption = say("The rules for joints, each in the joint where its utilisation is largest")
    write_governing_rules(sheet, caption, checked.rules, checked.labels)
    _write_table(sheet, checked, ranked)

    def rows_of(name: str) -> list[int]:
        return [row for row, plane in enumerate(checked.planes) if name == f"joint {plane.joint.name}"]

    work = worker(sheet, rows_of, partial(work_joint, checked), ranked[0])
    is_judged = applies & strong.is_known
    if is_judged.any() and not is_judged[ranked[0]]:
        work_strong_columns(checked, sheet, index_of_worst(np.where(is_judged, beams_over_columns, np.nan)))
    return KindFindings(results={"joints": _results(checked)}, members={}, outcomes=_outcomes(checked), work=work)


def _outcomes(checked: CheckedJoints) -> dict[str, KindOutcome]:
    labels = checked.labels
    assumed = np.array([checked.sums.rests_on_required_areas(plane.place) for plane in checked.planes])
    applies = np.array([plane.needs_strong_columns for plane in checked.planes])
    has_column_below = np.array([bool(plane.joint.below) for plane in checked.planes])
    has_no_core = np.array([core is None for core in checked.cores])
    unknown = dict.fromkeys(np.flatnonzero(has_column_below & has_no_core).tolist(), UNKNOWN_MEMBER)
    outcomes = {}
    if applies.any():
        strong = checked.strong
        outcomes["capacity.strong_column"] = rule_outcome([strong.rule], labels, assumed & applies, strong.doubts)
    if not has_column_below.any():
        return outcomes
    outcomes["detailing.joints"] = rule_outcome(checked.detailing_rules, labels, assumed & has_column_below, unknown)
    if checked.shear:
        outcomes["resistance.joints"] = rule_outcome(checked.shear.rules, labels, assumed & has_column_below, unknown)
    else:
        remark = say(
            "DCM has no check of a joint's shear. The hoops of the column below must run through it (5.4.3.3)."
        )
        outcomes["resistance.joints"] = KindOutcome(None, exempt=remark)
    return outcomes


def _values(checked: CheckedJoints) -> dict[str, Vector]:
    """Return the values of every row by their keys in the results; NaN where there is none."""
    strong = checked.strong
    values = {
        "MRc": np.where(strong.is_known, strong.of_columns.value, np.nan),
        "MRb": np.where(strong.is_known, strong.of_beams.value, np.nan),
        "bar_limit": checked.bar_limit.value,
        "utilisation": checked.utilisations,
    }
    if checked.shear:
        values["V_Ed"] = checked.shear.V_Ed.value
        values["VRd_max"] = checked.shear.VRd_max.value
        values["Ash"] = checked.shear.hoops.value
        values["Ash_required"] = checked.shear.required_hoops.value
    return values


def _results(checked: CheckedJoints) -> dict[str, Any]:
    values = _values(checked)
    results: dict[str, Any] = {}
    for row, plane in enumerate(checked.planes):
        entry = without_none({key: number_or_none(own[row]) for key, own in values.items()})
        entry["strong_column"] = plane.needs_strong_columns
        results.setdefault(plane.joint.name, {})[plane.name] = entry
    return results


def _write_table(sheet: Sheet, checked: CheckedJoints, printed: list[int]) -> None:
    values = _values(checked)
    in_dch = []
    if checked.shear:
        in_dch = [
            symbol_column("V_jhd", values["V_Ed"], "kN"),
            symbol_column("V_Rd,max", values["VRd_max"], "kN"),
            symbol_column("A_sh", values["Ash"], "mm²"),
            symbol_column("A_sh,req", values["Ash_required"], "mm²"),
        ]
    largest = [checked.sums.largest_of_columns(plane.joint, plane.direction) for plane in checked.planes]
    sheet.table(
        JOINT_TABLE,
        say("The most used joints: the columns' least and largest resistances, the beams' resistances, and the limits"),
        Column(say("Joint"), checked.labels.names),
        symbol_column("ΣM_Rc,min", values["MRc"], "kNm"),
        symbol_column("ΣM_Rc,max", largest, "kNm"),
        symbol_column("ΣM_Rb", values["MRb"], "kNm"),
        symbol_column("φ_max", 1000 * values["bar_limit"], "mm"),
        *in_dch,
        Column(say("Utilisation"), checked.utilisations.round(3)),
        uses=[BEAM_TABLE, COLUMN_TABLE],
        rows=printed,
    )
