"""Damage limitation under a set of records."""

from typing import Any

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.ec8 import checks as clauses
from quakecalc.stages.checks.damage import (
    Criterion,
    Utilisation,
    centre_utilisation,
    column_utilisation,
    drift_tables,
    judge_drift,
)
from quakecalc.stages.checks.places import Places
from quakecalc.stages.rsa import Modal
from quakecalc.stages.shared.design_values import combined
from quakecalc.stages.shared.labels import in_direction
from quakecalc.stages.time_history import SetResponse
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Column, Doubt
from quakecalc.working.expr import var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet, column


def set_drifts(
    sheet: Sheet, at: Places, d: str, name: str, found: SetResponse, criterion: Criterion, spectral: Vector, rsa: Modal
) -> dict[str, Any]:
    table = f"{at.table('drift', d)}-{name}"
    edges = f"{at.table('drift-columns', d)}-{name}" if at.model.system.layout.spatial else table
    title = in_direction(say("Damage limitation under the records of case {name}", name=name), d, at.model.directions)
    sheet.heading(title)
    text = say(
        "Records are at the elastic level: their drifts are real ones and are not multiplied by $q$, while their "
        "forces are about $q$ times the design forces. They include no accidental torsion."
    )
    sheet.paragraph(text)
    drifts = var("d_R,{j}", found.peak[f"diaphragm_drift_{d}"], table, "j") if at.names else found.drifts[d]
    formula = clauses.drift_ratio(criterion.nu, drifts, at.heights)
    text = say("Drift ratio of storey {j} under the records, in the frequent earthquake.")
    if at.names:
        text = say("Drift ratio of diaphragm $j$ = {j} at its mass centre, in the frequent earthquake.")
    shown = [formula.value.argmax()]
    ratio = sheet.step(f"{at.id(d)}.set.{name}", text, "r_R,{j}", formula, "", "4.4.3.2(1)", shown=shown)
    centre = centre_utilisation(sheet, f"{ratio.ref}.utilisation", "U_R,{j}", at, ratio, criterion)
    use, more = Utilisation(centre), list[Column]()
    results = {"drift": drifts.value, "drift_ratio": ratio.value}
    if apart := at.worst_columns(found.peak, d):
        peaks = var("d_R,c,{j}", apart.drifts(found.peak), edges, "j") if at.names else found.columns[d]
        edge, more = column_utilisation(sheet, f"{ratio.ref}.column", edges, at, apart, peaks, criterion)
        use = Utilisation(centre, edge, apart.names)
        results |= {"worst_column": apart.names, "worst_column_drift_ratio": edge.value * criterion.limit.value}
    columns = [column(drifts, "m"), column(ratio), Column(say("From the spectrum"), spectral), column(centre)]
    drift_tables(sheet, at, (table, edges), title, columns, more, use.deciding(at, criterion))
    verdict_id = f"drift.{d}.{name}"
    judge_drift(sheet, verdict_id, title, at, d, use, criterion)
    if found.doubt:
        sheet.add(Doubt(found.doubt, (verdict_id,)))
    margin = _torsion_margin(at, d, found.peak, rsa, criterion)
    sheet.add(Doubt(say("The records include no accidental torsion."), (verdict_id,), margin))
    margin = _bow_margin(d, found.peak, rsa)
    sheet.add(Doubt(say("The records' drifts are read only at the ends of the walls."), (verdict_id,), margin))
    return results


def _bow_margin(d: str, peaks: Response, rsa: Modal) -> float:
    """Return the most by which the modal analysis's drift along the walls exceeds that of a storey's columns."""
    layout = rsa.design.response.layout
    known = len(peaks.layout.columns)
    if len(layout.columns) == known:
        return 1.0
    ratios = rsa.design.response[f"column_drift_{d}"] / np.array(layout.column_heights)
    storeys = np.array(layout.column_storeys)
    under_records = peaks[f"column_drift_{d}"] / np.array(peaks.layout.column_heights)
    largest = 0.0
    for storey in np.unique(storeys):
        here = storeys == storey
        growth = ratios[here].max() / ratios[:known][here[:known]].max()
        largest = max(largest, growth * under_records[here[:known]].max())
    return float(largest / under_records.max()) if under_records.any() else 1.0


def _torsion_margin(at: Places, d: str, peaks: Response, rsa: Modal, criterion: Criterion) -> float:
    """Return the factor by which the modal analysis's accidental torsion would raise the records' largest drift."""
    design = rsa.design
    if design.delta:
        return float(design.delta.value)
    if not design.torsion:
        return 1.0
    q = {action: factor.value for action, factor in rsa.q.items()}
    magnitudes = {action: Response(twist.layout, np.abs(twist.values)) for action, twist in design.torsion.items()}
    torsion = combined(magnitudes, design.rule, q)
    if criterion.at_worst and peaks.layout.columns:
        quantity = f"column_drift_{d}"
        heights = np.array(peaks.layout.column_heights)
    else:
        quantity = f"diaphragm_drift_{d}" if at.names else f"drift_{d}"
        heights = at.heights.value
    without_torsion = (peaks[quantity] / heights).max()
    with_torsion = ((peaks[quantity] + torsion[quantity][: len(heights)]) / heights).max()
    return float(with_torsion / without_torsion) if without_torsion else 1.0
