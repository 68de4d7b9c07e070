"""Damage limitation under a set of records."""

from typing import Any

from quakecalc.arrays import Vector
from quakecalc.ec8 import checks as clauses
from quakecalc.stages.checks.damage import Criterion, Utilisation, column_utilisation, judge_drift
from quakecalc.stages.model import Model
from quakecalc.stages.shared.design_values import columns_apart
from quakecalc.stages.shared.labels import in_direction, storey_column
from quakecalc.stages.time_history import SetResponse
from quakecalc.working.blocks import Column
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet, column


def set_drifts(
    sheet: Sheet, model: Model, d: str, name: str, found: SetResponse, criterion: Criterion, spectral: Vector
) -> dict[str, Any]:
    title = in_direction(say("Damage limitation under the records of case {name}", name=name), d, model.directions)
    sheet.heading(title)
    text = say(
        "Records are at the elastic level: their drifts are real ones and are not multiplied by $q$, while their "
        "forces are about $q$ times the design forces. They include no accidental torsion."
    )
    sheet.paragraph(text)
    formula = clauses.drift_ratio(criterion.nu, found.drifts[d], model.heights)
    worst = int(formula.value.argmax())
    text = say("Drift ratio of storey {j} under the records, in the frequent earthquake.")
    ratio = sheet.step(f"checks.{d}.set.{name}", text, "r_R,{j}", formula, "", "4.4.3.2(1)", shown=[worst])
    centre = sheet.step(
        f"{ratio.ref}.utilisation",
        say("Utilisation of storey {j}; it passes up to 1."),
        "U_R,{j}",
        ratio / criterion.limit,
        "",
        "4.4.3.2(1)",
        shown=[worst],
    )
    columns = [column(found.drifts[d], "m"), column(ratio), Column(say("From the spectrum"), spectral), column(centre)]
    use, table = Utilisation(centre), f"drift-{d}-{name}"
    results = {"drift": found.drifts[d].value, "drift_ratio": ratio.value}
    if apart := columns_apart(model, found.peak, d):
        edge, more = column_utilisation(sheet, f"{ratio.ref}.column", table, model, apart, found.columns[d], criterion)
        use, columns = Utilisation(centre, edge, apart.names), columns + more
        results |= {"worst_column": apart.names, "worst_column_drift_ratio": edge.value * criterion.limit.value}
    sheet.table(table, title, storey_column(model.storeys), *columns)
    judge_drift(sheet, f"drift.{d}.{name}", title, d, use, criterion, found.doubt)
    return results
