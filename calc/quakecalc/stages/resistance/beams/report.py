"""Writes the tables of the beams and works the governing one. Returns their results and their checks' outcomes."""

from functools import partial

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.stages.resistance.beams.checked import CheckedBeams
from quakecalc.stages.resistance.beams.faces import FACES
from quakecalc.stages.resistance.beams.results import beam_results
from quakecalc.stages.resistance.beams.rows import TABLE, ZONES
from quakecalc.stages.resistance.beams.working import work_beam
from quakecalc.stages.resistance.findings import KindFindings
from quakecalc.stages.resistance.member_values import SPAN_FORCES, STATIC_FORCES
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
from quakecalc.working.blocks import Column, input_ref
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet

PRINTED_BEAMS = 3


def report_beams(sheet: Sheet, checked: CheckedBeams) -> KindFindings:
    """Write the beams' part of the chapter."""
    beams = checked.beams
    values = beams.values
    in_strength = checked.utilisations(checked.strength_rules)
    in_detailing = checked.utilisations(checked.detailing_rules)
    sheet.heading(say("Beams"))
    caption = say("The rules for beams, each in the beam where its utilisation is largest")
    all_rules = [*checked.strength_rules, *checked.detailing_rules]
    write_governing_rules(sheet, caption, all_rules, beams.labels)
    areas = [zone.with_slab(face).value for zone in checked.bending.zones for face in FACES]
    ratios = np.max(areas, axis=0) / (beams.bw.value * beams.h.value)
    _write_tables(sheet, checked, most_used_rows(in_strength, ratios, PRINTED_BEAMS), in_detailing)

    worked = row_to_work(in_strength, in_detailing, values.has_bars, ratios)
    rows_of = partial(rows_named, beams.context, values.members.tolist(), beams.labels.names)
    work = worker(sheet, rows_of, partial(work_beam, checked), worked)

    doubts = checked.axial_doubts
    bending_rules = [*checked.moment_rules, *checked.area_rules]
    in_bending = rule_outcome(bending_rules, beams.labels, ~values.has_bars, doubts)
    outcomes = {
        "resistance.beams.bending": with_largest_ratio(in_bending, beams.labels, ratios, values.has_bars),
        "resistance.beams.shear": rule_outcome(
            checked.shear_rules, beams.labels, checked.shear.rests_on_required_areas, doubts
        ),
        "detailing.beams": rule_outcome(checked.detailing_rules, beams.labels, ~values.has_bars, doubts),
    }
    results, summaries = beam_results(checked)
    return KindFindings(results={"members": results}, members=summaries, outcomes=outcomes, work=work)


def _write_tables(sheet: Sheet, checked: CheckedBeams, printed: list[int], in_detailing: Vector) -> None:
    """Write two tables with a line for each zone of each beam: of the forces, and of the bars."""
    labels = checked.beams.labels
    zones = range(len(ZONES))
    places = (
        Column(say("Beam"), np.repeat(labels.names, len(ZONES)).tolist()),
        Column(say("Zone"), list(ZONES.values()) * len(labels.names)),
    )
    sheet.table(
        TABLE,
        say("Design forces and resistances of the most used beams"),
        *places,
        *interleaved([_force_columns(checked, zone) for zone in zones]),
        uses=[SPAN_FORCES, STATIC_FORCES, input_ref("reinforcement")],
        rows=[len(ZONES) * row + zone for row in printed for zone in zones],
    )
    sheet.table(
        f"{TABLE}-bars",
        say("Bars, hoops and shear resistances of all beams"),
        *places,
        Column(say("Storey"), labels.storeys.repeat(len(ZONES))),
        *interleaved([_bar_columns(checked, zone) for zone in zones]),
        Column(say("Utilisation in detailing"), in_detailing.repeat(len(ZONES))),
        uses=[TABLE],
        rows=(),
    )


def _force_columns(checked: CheckedBeams, zone: int) -> list[Column]:
    top, bottom = checked.bending.zones[zone].faces.values()
    shear = checked.shear.zones[zone]
    in_bending = checked.utilisations(checked.moment_rules[len(FACES) * zone :][: len(FACES)])
    return [
        symbol_column("M_Ed", top.tension.M_Ed, "kNm", say("Hogging")),
        symbol_column("M_Rd", top.M_Rd, "kNm", say("Hogging")),
        symbol_column("M_Ed", bottom.tension.M_Ed, "kNm", say("Sagging")),
        symbol_column("M_Rd", bottom.M_Rd, "kNm", say("Sagging")),
        symbol_column("V_cap", shear.V_capacity, "kN", say("Shear")),
        symbol_column("V_Ed", shear.check.V_Ed, "kN", say("Shear")),
        symbol_column("V_Rd", shear.check.VRd, "kN", say("Shear")),
        symbol_column("M", in_bending.round(3), "", say("Utilisation")),
        symbol_column("V", shear.rule.telling_utilisations.round(3), "", say("Utilisation")),
    ]


def _bar_columns(checked: CheckedBeams, zone: int) -> list[Column]:
    top, bottom = checked.bending.zones[zone].faces.values()
    shear = checked.shear.zones[zone]
    return [
        symbol_column("A_t", top.area, "mm²"),
        symbol_column("A_t,req", top.required, "mm²"),
        symbol_column("A_b", bottom.area, "mm²"),
        symbol_column("A_b,req", bottom.required, "mm²"),
        symbol_column("a_sw", shear.hoops, "mm²/m"),
        symbol_column("a_sw,req", shear.required, "mm²/m"),
        symbol_column("V_Rd,c", shear.check.VRd_c, "kN"),
        symbol_column("V_Rd,s", shear.check.VRd_s, "kN"),
        symbol_column("V_Rd,max", shear.check.VRd_max, "kN"),
    ]
