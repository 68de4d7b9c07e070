"""Writes the tables of the columns and works the governing one. Returns their results and their checks' outcomes."""

from functools import partial

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.stages.resistance.columns.checked import CheckedColumns
from quakecalc.stages.resistance.columns.overstrength import write_column_overstrengths
from quakecalc.stages.resistance.columns.results import column_results, column_utilisations
from quakecalc.stages.resistance.columns.rows import FOOT, HEAD, TABLE
from quakecalc.stages.resistance.columns.shear import PlaneShear
from quakecalc.stages.resistance.columns.working import work_column
from quakecalc.stages.resistance.findings import KindFindings
from quakecalc.stages.resistance.member_values import END_FORCES, STATIC_FORCES
from quakecalc.stages.resistance.reporting import (
    interleaved,
    most_used_rows,
    row_to_work,
    rows_named,
    symbol_column,
    with_largest_ratio,
    worker,
)
from quakecalc.stages.resistance.rules import rule_outcome, write_governing_rules
from quakecalc.stages.resistance.verdicts import KindOutcome
from quakecalc.working.blocks import Column, input_ref
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet

PRINTED_COLUMNS = 6


def report_columns(sheet: Sheet, checked: CheckedColumns) -> KindFindings:
    """Write the columns' part of the chapter."""
    columns = checked.columns
    values = columns.values
    detailing_rules = [*checked.detailing_rules, *checked.confinement_rules]
    in_strength = checked.utilisations(checked.strength_rules)
    sheet.heading(say("Columns"))
    caption = say("The rules for columns, each in the column where its utilisation is largest")
    write_governing_rules(sheet, caption, [*checked.strength_rules, *detailing_rules], columns.labels)
    ratios = checked.bending.required.areas / columns.area.value
    _write_table(sheet, checked, most_used_rows(in_strength, ratios, PRINTED_COLUMNS))
    _write_planes(sheet, checked)
    overstrengths = write_column_overstrengths(sheet, checked)

    worked = row_to_work(in_strength, checked.utilisations(detailing_rules), values.has_bars, ratios)
    rows_of = partial(rows_named, columns.context, values.members.tolist(), columns.labels.names)
    work = worker(sheet, rows_of, partial(work_column, checked), worked)
    results, summaries = column_results(checked)
    return KindFindings(
        results={"members": results},
        members=summaries,
        outcomes=_outcomes(checked, ratios),
        work=work,
        overstrengths=overstrengths,
    )


def _outcomes(checked: CheckedColumns, ratios: Vector) -> dict[str, KindOutcome]:
    labels = checked.columns.labels
    no_bars = ~checked.columns.values.has_bars
    doubts = checked.shear_doubts
    in_bending = rule_outcome(checked.bending.rules, labels, no_bars)
    outcomes = {
        "resistance.columns.bending": with_largest_ratio(in_bending, labels, ratios, ~no_bars),
        "resistance.columns.shear": rule_outcome(checked.shear_rules, labels, checked.rests_on_required_areas, doubts),
        "detailing.columns": rule_outcome(checked.detailing_rules, labels, no_bars),
    }
    confinement = checked.confinement
    if confinement and (confinement.applies.any() or labels.not_covered):
        outcomes["detailing.confinement"] = rule_outcome(confinement.rules, labels, no_bars & confinement.applies)
    if doubts:
        outcomes["resistance.infills"] = KindOutcome(
            None, not_covered={labels.names[row]: why for row, why in doubts.items()}
        )
    return outcomes


def _write_table(sheet: Sheet, checked: CheckedColumns, printed: list[int]) -> None:
    columns = checked.columns
    bending = checked.bending
    utilisations = {key: values.round(3) for key, values in column_utilisations(checked).items()}
    group = say("Utilisation")
    sheet.table(
        TABLE,
        say("Axial forces, bars and utilisations of the most used columns"),
        Column(say("Column"), columns.labels.names),
        Column(say("Storey"), columns.labels.storeys),
        symbol_column("N_min", np.minimum(*(end.N_min.value for end in checked.forces.ends)), "kN"),
        symbol_column("N_max", checked.forces.N_max, "kN"),
        symbol_column("N_P", checked.forces.N_persistent, "kN"),
        symbol_column("A_s", bending.As, "mm²"),
        symbol_column("A_s,req", np.where(bending.required.is_possible, bending.required.areas, np.nan), "mm²"),
        Column(say("Seismic"), utilisations["bending"], group=group),
        Column(say("Persistent"), utilisations["bending_persistent"], group=group),
        Column(say("Shear"), utilisations["shear"], group=group),
        Column(say("Detailing"), np.fmax(utilisations["detailing"], utilisations["confinement"]), group=group),
        uses=[END_FORCES, STATIC_FORCES, input_ref("reinforcement")],
        rows=printed,
    )


def _write_planes(sheet: Sheet, checked: CheckedColumns) -> None:
    """Write a table with a line for each plane of each column."""
    names = checked.columns.labels.names
    planes = [shear.plane.name for shear in checked.shears]
    sheet.table(
        f"{TABLE}-planes",
        say("Slenderness, resistances at the foot (1) and the head (2), and shear of all columns"),
        Column(say("Column"), np.repeat(names, len(planes)).tolist()),
        Column(say("Plane"), planes * len(names)),
        *interleaved([_plane_columns(checked, shear) for shear in checked.shears]),
        uses=[TABLE],
        rows=(),
    )


def _plane_columns(checked: CheckedColumns, shear: PlaneShear) -> list[Column]:
    bending = checked.bending
    plane = shear.plane.name
    return [
        symbol_column("λ", bending.slenderness.by_plane[plane]),
        symbol_column("λ_lim", bending.slenderness.limit),
        symbol_column("M_Rc,min,1", bending.least[plane][:, FOOT], "kNm"),
        symbol_column("M_Rc,max,1", bending.largest[plane][:, FOOT], "kNm"),
        symbol_column("M_Rc,min,2", bending.least[plane][:, HEAD], "kNm"),
        symbol_column("M_Rc,max,2", bending.largest[plane][:, HEAD], "kNm"),
        symbol_column("l_cl", checked.columns.clear_length, "m"),
        symbol_column("V_cap", shear.V_capacity, "kN"),
        symbol_column("V_Ed", shear.at_ends.V_Ed, "kN"),
        symbol_column("V_Rd,end", shear.at_ends.VRd, "kN"),
        symbol_column("V_Rd,mid", shear.in_middle.VRd, "kN"),
        symbol_column("a_sw,req", shear.at_ends.required, "mm²/m"),
    ]
