"""Damage limitation under a set of records."""

from typing import Any

from quakecalc.arrays import Vector
from quakecalc.ec8 import checks as clauses
from quakecalc.ec8.model import within
from quakecalc.stages.model import Model
from quakecalc.stages.shared.labels import in_direction, storey_column
from quakecalc.stages.shared.verdicts import judged
from quakecalc.stages.time_history import SetResponse
from quakecalc.working.blocks import Column, Verdict
from quakecalc.working.expr import Expr
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet, column


def set_drifts(
    sheet: Sheet, model: Model, d: str, name: str, found: SetResponse, nu: Expr, limit: Expr, spectral: Vector
) -> dict[str, Any]:
    title = in_direction(say("Damage limitation under the records of case {name}", name=name), d, model.directions)
    sheet.heading(title)
    text = say(
        "Records are at the elastic level: their drifts are real ones and are not multiplied by $q$, while their "
        "forces are about $q$ times the design forces. They include no accidental torsion."
    )
    sheet.paragraph(text)
    formula = clauses.drift_ratio(nu, found.drifts[d], model.heights)
    worst = int(formula.value.argmax())
    text = say("Drift ratio of storey {j} under the records, in the frequent earthquake.")
    ratio = sheet.step(f"checks.{d}.set.{name}", text, "r_R,{j}", formula, "", "4.4.3.2(1)", shown=[worst])
    use = sheet.step(
        f"{ratio.ref}.utilisation",
        say("Utilisation of storey {j}; it passes up to 1."),
        "U_R,{j}",
        ratio / limit,
        "",
        "4.4.3.2(1)",
        shown=[worst],
    )
    columns = column(found.drifts[d], "m"), column(ratio), Column(say("From the spectrum"), spectral), column(use)
    sheet.table(f"drift-{d}-{name}", title, storey_column(model.storeys), *columns)
    remark = say(
        "Drift ratio {ratio} % against a limit of {limit} %.",
        ratio=100 * float(ratio.value[worst]),
        limit=100 * limit.value,
    )
    status, remark = judged(within(use.value[worst], 1), remark, found.doubt)
    sheet.add(Verdict(f"drift.{d}.{name}", title, status, remark, f"{use.ref}#{worst}", worst + 1, use.value[worst]))
    return {"drift": found.drifts[d].value, "drift_ratio": ratio.value}
