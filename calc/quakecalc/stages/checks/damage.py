"""Damage limitation, 4.4.3.2."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.ec8 import checks as clauses
from quakecalc.ec8.model import within
from quakecalc.project.schema.national import National
from quakecalc.stages.action import Action
from quakecalc.stages.model import Model
from quakecalc.stages.rsa import Modal
from quakecalc.stages.shared.design_values import WorstColumns, columns_apart, design_formula
from quakecalc.stages.shared.labels import in_direction, storey_column
from quakecalc.stages.shared.parameters import parameter
from quakecalc.stages.shared.verdicts import judged
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Column, Notice, Verdict, input_ref
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet, column


@dataclass(frozen=True)
class Criterion:
    nu: Expr
    limit: Expr
    at_worst: bool  # the worst column or wall end decides, not the mass centre


@dataclass(frozen=True)
class Utilisation:
    """Over storeys, at the mass centre and at the worst column or wall end."""

    centre: Expr
    edge: Expr | None = None
    names: Sequence[str] = ()

    def deciding(self, criterion: Criterion) -> Vector:
        return np.maximum(self.centre.value, self.edge.value) if self.edge and criterion.at_worst else self.centre.value


def reduction_factor(
    sheet: Sheet, importance: str | float, agR_damage: float | None, national: National, site: Action
) -> Expr:
    if agR_damage is not None:
        formula = var("a_gR,DL", agR_damage, input_ref("seismic", "agR_damage")) / site.reference
        return sheet.step(
            "checks.nu",
            say("Reduction for damage limitation, from its own ground acceleration."),
            "ν",
            formula,
            "",
            "4.4.3.2(2)",
        )
    if not isinstance(importance, str):  # a bare factor has the highest class that it reaches
        reached = [
            name for name in ("I", "II", "III", "IV") if within(national.values[f"importance.{name}"].value, importance)
        ]
        importance = reached[-1] if reached else "I"
    text = say(
        "Reduction for the more frequent earthquake of damage limitation, in importance class {name}.", name=importance
    )
    return sheet.step(
        "checks.nu",
        text,
        "ν",
        parameter(sheet, national, f"nu.{importance}", "ν"),
        "",
        "4.4.3.2(2)",
        uses=[input_ref("seismic", "importance")],
    )


def damage_limitation(
    sheet: Sheet,
    model: Model,
    d: str,
    ds: Expr,
    dr: Expr,
    criterion: Criterion,
    rsa: Modal,
    real: Response,
    amplification: Sequence[float | None],
    doubt: Message | None,
) -> dict[str, Any]:
    title = in_direction(say("Damage limitation"), d, model.directions)
    sheet.heading(title)
    formula = clauses.drift_ratio(criterion.nu, dr, model.heights)
    worst = int(formula.value.argmax())
    text = say("Drift ratio of storey {j} at its mass centre, in the frequent earthquake.")
    ratio = sheet.step(f"checks.{d}.ratio", text, "r_{j}", formula, "", "4.4.3.2(1)", shown=model.worked(worst))
    text = say("Utilisation of storey {j}; it passes up to 1.")
    centre = sheet.step(
        f"checks.{d}.utilisation", text, "U_{j}", ratio / criterion.limit, "", "4.4.3.2(1)", shown=[worst]
    )
    use, columns = Utilisation(centre), [column(ds, "m"), column(dr, "m"), column(ratio), column(centre)]
    results: dict[str, Any] = {"drift_ratio": ratio.value, "drift_utilisation": centre.value}
    if found := columns_apart(model, real, d):
        drifts = var("d_r,c,{j}", found.drifts(real), f"drift-{d}", "j")
        at = int((drifts.value / found.heights).argmax())
        what = say("Drift of column {name} in {direction}", name=found.names[at], direction=d)
        parts = design_formula(sheet, f"column-drift-{d}", what, rsa.design, found.rows[at], "m", rsa.q, rsa.elastic)
        text = say("Design drift of the column that drifts most, {name}.", name=found.names[at])
        sheet.step(f"checks.{d}.column_drift", text, f"d_r,c,{at + 1}", parts, "m", "4.3.4", agrees=drifts.value[at])
        edge, more = column_utilisation(sheet, f"checks.{d}.column", f"drift-{d}", model, found, drifts, criterion)
        use, columns = Utilisation(centre, edge, found.names), columns + more
        results |= {"worst_column": found.names, "worst_column_drift_ratio": edge.value * criterion.limit.value}
    deciding = use.deciding(criterion)
    columns.append(Column(say("Result"), [say("pass") if within(value, 1) else say("FAIL") for value in deciding]))
    sheet.table(f"drift-{d}", title, storey_column(model.storeys), *columns, uses=["design"])
    text = in_direction(say("Damage limitation (4.4.3.2)"), d, model.directions)
    judge_drift(sheet, f"drift.{d}", text, d, use, criterion, doubt)
    if within(deciding.max(), 1) and not within((deciding * [factor or 1.0 for factor in amplification]).max(), 1):
        text = say(
            "The drift in {direction} passes, but would exceed the limit if it too were amplified for second-order "
            "effects.",
            direction=d,
        )
        sheet.add(Notice(text, (f"drift.{d}",)))
    return results


def column_utilisation(
    sheet: Sheet, id: str, table: str, model: Model, found: WorstColumns, drifts: Expr, criterion: Criterion
) -> tuple[Expr, list[Column]]:
    """The step, and the columns for that table."""
    own = not np.allclose(found.heights, model.heights.value)
    heights = var("h_c,{j}", found.heights, table, "j") if own else model.heights
    formula = clauses.drift_ratio(criterion.nu, drifts, heights) / criterion.limit
    text = (
        say("Utilisation of the worst column or wall end of storey {j}, over its own height.")
        if criterion.at_worst
        else say("Utilisation of that column. It stands beside the mass centre's, which decides the verdict.")
    )
    edge = sheet.step(id, text, "U_c,{j}", formula, "", "4.4.3.2(1)", shown=[formula.value.argmax()])
    sizes = [drifts, heights] if own else [drifts]
    columns = [Column(column(size).head, size.value, "m", "" if size.ref == table else size.ref) for size in sizes]
    return edge, [Column(say("Worst column"), found.names), *columns, column(edge)]


def judge_drift(
    sheet: Sheet, id: str, title: Message, d: str, use: Utilisation, criterion: Criterion, doubt: Message | None
) -> None:
    deciding, limit = use.deciding(criterion), 100 * criterion.limit.value
    j, step = int(deciding.argmax()), use.centre
    remark = say("Drift ratio {ratio} % against a limit of {limit} %.", ratio=float(deciding[j]) * limit, limit=limit)
    if use.edge and criterion.at_worst and use.edge.value[j] == deciding[j]:
        step, centre = use.edge, round(float(use.centre.value[j]), 2)
        remark = say(
            "{remark} That is at {name}; the mass centre has a utilisation of {use}.",
            remark=remark, name=use.names[j], use=centre,
        )  # fmt: skip
    elif use.edge:
        name, most = use.names[use.edge.value.argmax()], float(use.edge.value.max())
        remark = say(
            "{remark} That is at the mass centre; the worst column, {name}, has a utilisation of {use}.",
            remark=remark, name=name, use=round(most, 2),
        )  # fmt: skip
        if within(deciding[j], 1) and not within(most, 1):
            text = say(
                "The drift in {direction} passes at the mass centre, but column {name} exceeds the limit.",
                direction=d, name=name,
            )  # fmt: skip
            sheet.add(Notice(text, (id,)))
    status, remark = judged(within(deciding[j], 1), remark, doubt)
    sheet.add(Verdict(id, title, status, remark, f"{step.ref}#{j}", j + 1, deciding[j]))
