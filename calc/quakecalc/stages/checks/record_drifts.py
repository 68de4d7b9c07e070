"""Damage limitation, 4.4.3.2, with the drifts from a set of records. Drifts are in m."""

from typing import Any

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.ec8 import checks as clauses
from quakecalc.stages.checks.damage import (
    CLAUSE,
    DriftCheck,
    drift_table_ids,
    write_centre_utilisation,
    write_column_utilisation,
    write_drift_tables,
    write_drift_verdict,
)
from quakecalc.stages.checks.drift_limits import DriftCriterion
from quakecalc.stages.checks.places import CheckedPlaces, column_drift_ratios
from quakecalc.stages.modal_response.design_values import combine_actions
from quakecalc.stages.rsa import RsaResult
from quakecalc.stages.tables.labels import in_direction
from quakecalc.stages.time_history import SetResponse
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Column, Doubt
from quakecalc.working.expr import var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet, column


def check_record_drifts(
    sheet: Sheet,
    places: CheckedPlaces,
    d: str,
    name: str,
    records: SetResponse,
    criterion: DriftCriterion,
    spectral_ratios: Vector,
    rsa: RsaResult,
) -> dict[str, Any]:
    """Write the drift check of the time-history case `name` in direction `d`, and return its results.

    `spectral_ratios` are the modal analysis's drift ratios, which are printed beside those of the records.
    """
    title = say("Damage limitation under the records of case {name}", name=name)
    title = in_direction(title, d, places.model.directions)
    sheet.heading(title)
    text = say(
        "The records represent the elastic seismic action. The drifts are therefore not multiplied by $q$, and the "
        "forces are about $q$ times the design forces. Accidental torsion is not included."
    )
    sheet.paragraph(text)

    id = f"{places.step_id(d)}.set.{name}"
    centre_table, columns_table = drift_table_ids(places, d, suffix=f"-{name}")
    if places.are_diaphragms:
        drifts = var("d_R,{j}", records.peak[f"diaphragm_drift_{d}"], centre_table, "j")
        text = say(
            "Interstorey drift ratio of diaphragm $j$ = {j} at the centre of mass, under the damage limitation "
            "seismic action."
        )
    else:
        drifts = records.drifts[d]
        text = say(
            "Interstorey drift ratio of storey {j} from the records, reduced to the damage limitation seismic action."
        )
    formula = clauses.drift_ratio(criterion.nu, drifts, places.heights)
    ratio = sheet.step(id, text, "r_R,{j}", formula, "", CLAUSE, shown=[formula.value.argmax()])
    at_centre = write_centre_utilisation(sheet, f"{id}.utilisation", "U_R,{j}", places, ratio, criterion)

    at_columns = None
    worst = places.worst_columns(records.peak, d)
    if worst:
        if places.are_diaphragms:
            peaks = var("d_R,c,{j}", worst.drifts(records.peak), columns_table, "j")
        else:
            peaks = records.column_drifts[d]
        at_columns = write_column_utilisation(sheet, f"{id}.column", columns_table, places, worst, peaks, criterion)
    check = DriftCheck(places=places, direction=d, criterion=criterion, at_centre=at_centre, at_columns=at_columns)

    centre_columns = [
        column(drifts, "m"),
        column(ratio),
        Column(say("From the spectrum"), spectral_ratios),
        column(at_centre),
    ]
    write_drift_tables(sheet, check, (centre_table, columns_table), title, centre_columns)
    verdict_id = f"drift.{d}.{name}"
    write_drift_verdict(sheet, verdict_id, title, check)
    if records.doubt:
        sheet.add(Doubt(records.doubt, (verdict_id,)))
    margin = _torsion_margin(places, d, records.peak, rsa, criterion)
    sheet.add(Doubt(say("The records include no accidental torsion."), (verdict_id,), margin))
    margin = _bow_margin(d, records.peak, rsa)
    sheet.add(
        Doubt(say("The drifts from the records are calculated only at the ends of the walls."), (verdict_id,), margin)
    )
    return {"drift": drifts.value, "drift_ratio": ratio.value} | check.column_results()


def _bow_margin(d: str, peaks: Response, rsa: RsaResult) -> float:
    """Return the factor by which the records' largest drift ratio could grow if it were read along the walls too.

    Each storey's drift is raised as the modal analysis's is, whose response has those points after the columns.
    """
    layout = rsa.design.response.layout
    column_count = len(peaks.layout.columns)
    if len(layout.columns) == column_count:
        return 1.0
    with_wall_points = column_drift_ratios(rsa.design.response, d)
    at_columns = with_wall_points[:column_count]
    under_records = column_drift_ratios(peaks, d)
    storeys = np.array(layout.column_storeys)
    largest = 0.0
    for storey in np.unique(storeys):
        in_storey = storeys == storey
        columns_in_storey = in_storey[:column_count]
        growth = with_wall_points[in_storey].max() / at_columns[columns_in_storey].max()
        largest = max(largest, growth * under_records[columns_in_storey].max())
    return float(largest / under_records.max()) if under_records.any() else 1.0


def _torsion_margin(places: CheckedPlaces, d: str, peaks: Response, rsa: RsaResult, criterion: DriftCriterion) -> float:
    """Return the factor by which the modal analysis's accidental torsion would raise the records' largest drift."""
    design = rsa.design
    if design.delta:
        return float(design.delta.value)
    if not design.torsion:
        return 1.0
    q = {action: factor.value for action, factor in rsa.q.items()}
    magnitudes = {action: Response(twist.layout, np.abs(twist.values)) for action, twist in design.torsion.items()}
    torsion = combine_actions(magnitudes, design.rule, q)
    if criterion.at_worst_column and peaks.layout.columns:
        quantity = f"column_drift_{d}"
        heights = np.array(peaks.layout.column_heights)
    else:
        quantity = f"diaphragm_drift_{d}" if places.are_diaphragms else f"drift_{d}"
        heights = places.heights.value
    without_torsion = (peaks[quantity] / heights).max()
    with_torsion = ((peaks[quantity] + torsion[quantity][: len(heights)]) / heights).max()
    return float(with_torsion / without_torsion) if without_torsion else 1.0
