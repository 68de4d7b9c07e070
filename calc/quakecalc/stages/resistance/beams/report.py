"""Writes the tables of the beams and works the governing one. Returns their results and their checks' outcomes."""

from functools import partial

import numpy as np

from quakecalc.stages.resistance.beams.bending import SPAN_FORCES
from quakecalc.stages.resistance.beams.checked import CheckedBeams
from quakecalc.stages.resistance.beams.results import beam_results
from quakecalc.stages.resistance.beams.rows import TABLE, ZONES
from quakecalc.stages.resistance.beams.working import work_beam
from quakecalc.stages.resistance.findings import KindFindings
from quakecalc.stages.resistance.reporting import row_to_work, rows_named, symbol_column, worker, worst_rows
from quakecalc.stages.resistance.rules import rule_outcome, write_governing_rules
from quakecalc.working.blocks import Column, input_ref
from quakecalc.working.expr import Expr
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
    _write_tables(sheet, checked, worst_rows(in_strength, PRINTED_BEAMS), in_detailing)

    worked = row_to_work(in_strength, in_detailing, values.has_bars, checked.utilisations(checked.area_rules))
    rows_of = partial(rows_named, beams.context, values.members.tolist(), beams.labels.names)
    work = worker(sheet, rows_of, partial(work_beam, checked), worked)

    doubts = checked.axial_doubts
    bending_rules = [*checked.moment_rules, *checked.area_rules]
    outcomes = {
        "resistance.beams.bending": rule_outcome(bending_rules, beams.labels, ~values.has_bars, doubts),
        "resistance.beams.shear": rule_outcome(
            checked.shear_rules, beams.labels, checked.shear.rests_on_required_areas, doubts
        ),
        "detailing.beams": rule_outcome(checked.detailing_rules, beams.labels, ~values.has_bars, doubts),
    }
    results, summaries = beam_results(checked)
    return KindFindings(results={"members": results}, members=summaries, outcomes=outcomes, work=work)


def _write_tables(sheet: Sheet, checked: CheckedBeams, printed: list[int], in_detailing: np.ndarray) -> None:
    """Write two tables with a line for each zone of each beam: of the forces, and of the bars."""
    beams = checked.beams
    tops, bottoms = ([zone.faces[face] for zone in checked.bending.zones] for face in ("top", "bottom"))
    shears = [zone.check for zone in checked.shear.zones]

    def by_zone(values: list[Expr] | list[np.ndarray]) -> np.ndarray:
        return np.column_stack([getattr(value, "value", value) for value in values]).ravel()

    labels = (
        Column(say("Beam"), [name for name in beams.labels.names for _ in ZONES]),
        Column(say("Zone"), list(ZONES.values()) * len(beams.rows)),
    )
    in_bending = [checked.utilisations(checked.moment_rules[2 * k : 2 * k + 2]) for k in range(len(ZONES))]
    sheet.table(
        TABLE,
        say("Design forces and resistances of the most used beams"),
        *labels,
        symbol_column("M_Ed", by_zone([face.tension.M_Ed for face in tops]), "kNm", say("Hogging")),
        symbol_column("M_Rd", by_zone([face.M_Rd for face in tops]), "kNm", say("Hogging")),
        symbol_column("M_Ed", by_zone([face.tension.M_Ed for face in bottoms]), "kNm", say("Sagging")),
        symbol_column("M_Rd", by_zone([face.M_Rd for face in bottoms]), "kNm", say("Sagging")),
        symbol_column("V_cap", by_zone([zone.V_capacity for zone in checked.shear.zones]), "kN", say("Shear")),
        symbol_column("V_Ed", by_zone([check.V_Ed for check in shears]), "kN", say("Shear")),
        symbol_column("V_Rd", by_zone([check.VRd for check in shears]), "kN", say("Shear")),
        symbol_column("M", by_zone(in_bending).round(3), "", say("Utilisation")),
        symbol_column(
            "V", by_zone([zone.rule.utilisations for zone in checked.shear.zones]).round(3), "", say("Utilisation")
        ),
        uses=[SPAN_FORCES, "static-members", input_ref("reinforcement")],
        rows=[len(ZONES) * row + zone for row in printed for zone in range(len(ZONES))],
    )
    sheet.table(
        f"{TABLE}-bars",
        say("Bars, hoops and shear resistances of all beams"),
        *labels,
        Column(say("Storey"), beams.labels.storeys.repeat(len(ZONES))),
        symbol_column("A_t", by_zone([face.area for face in tops]), "mm²"),
        symbol_column("A_t,req", by_zone([face.required for face in tops]), "mm²"),
        symbol_column("A_b", by_zone([face.area for face in bottoms]), "mm²"),
        symbol_column("A_b,req", by_zone([face.required for face in bottoms]), "mm²"),
        symbol_column("a_sw", by_zone([zone.hoops for zone in checked.shear.zones]), "mm²/m"),
        symbol_column("a_sw,req", by_zone([zone.required for zone in checked.shear.zones]), "mm²/m"),
        symbol_column("V_Rd,c", by_zone([check.VRd_c for check in shears]), "kN"),
        symbol_column("V_Rd,s", by_zone([check.VRd_s for check in shears]), "kN"),
        symbol_column("V_Rd,max", by_zone([check.VRd_max for check in shears]), "kN"),
        Column(say("Utilisation in detailing"), in_detailing.repeat(len(ZONES))),
        uses=[TABLE],
        rows=(),
    )
