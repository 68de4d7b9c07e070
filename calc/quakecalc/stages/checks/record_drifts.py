"""Damage limitation under a set of records."""

from typing import Any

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
from quakecalc.stages.shared.labels import in_direction
from quakecalc.stages.time_history import SetResponse
from quakecalc.working.blocks import Column
from quakecalc.working.expr import var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet, column


def set_drifts(
    sheet: Sheet, at: Places, d: str, name: str, found: SetResponse, criterion: Criterion, spectral: Vector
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
    judge_drift(sheet, f"drift.{d}.{name}", title, at, d, use, criterion, found.doubt)
    return results
