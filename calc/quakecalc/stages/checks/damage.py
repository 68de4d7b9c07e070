"""Damage limitation, 4.4.3.2."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.ec8 import checks as clauses
from quakecalc.ec8.model import within
from quakecalc.project.schema.national import National
from quakecalc.stages.action import Action
from quakecalc.stages.model import Model
from quakecalc.stages.rsa import Modal
from quakecalc.stages.shared.design_values import design_formula
from quakecalc.stages.shared.labels import in_direction, storey_column
from quakecalc.stages.shared.parameters import parameter
from quakecalc.stages.shared.verdicts import judged
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Column, Notice, Verdict, input_ref
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet, column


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
    nu: Expr,
    limit: Expr,
    rsa: Modal,
    real: Response,
    doubt: Message | None,
) -> dict[str, Any]:
    sheet.heading(in_direction(say("Damage limitation"), d, model.directions))
    formula = clauses.drift_ratio(nu, dr, model.heights)
    worst = int(formula.value.argmax())
    text = say("Drift ratio of storey {j} at its mass centre, in the frequent earthquake.")
    ratio = sheet.step(f"checks.{d}.ratio", text, "r_{j}", formula, "", "4.4.3.2(1)", shown=model.worked(worst))
    use = sheet.step(
        f"checks.{d}.utilisation",
        say("Utilisation of storey {j}; it passes up to 1."),
        "U_{j}",
        ratio / limit,
        "",
        "4.4.3.2(1)",
        shown=[worst],
    )
    passed = [within(value, 1) for value in use.value]
    columns = [
        column(ds, "m"),
        column(dr, "m"),
        column(ratio),
        column(use),
        Column(say("Result"), [say("pass") if ok else say("FAIL") for ok in passed]),
    ]
    results: dict[str, Any] = {"drift_ratio": ratio.value, "drift_utilisation": use.value}
    remark = say(
        "Drift ratio {ratio} % against a limit of {limit} %.",
        ratio=100 * float(ratio.value[worst]),
        limit=100 * limit.value,
    )
    if model.frame and real.layout.columns and (real.layout.spatial or model.storeys < len(model.system.dynamic)):
        names, drifts = _worst_columns(real, d)
        formula = clauses.drift_ratio(nu, var("d_r,c,{j}", drifts, f"drift-{d}", "j"), model.heights) / limit
        at = int(formula.value.argmax())
        if names[at]:
            row = real.layout.rows[f"column_drift_{d}"].start + list(real.layout.columns).index(names[at])
            what = say("Drift of column {name} in {direction}", name=names[at], direction=d)
            parts = design_formula(sheet, f"column-drift-{d}", what, rsa.design, row, "m", rsa.q, rsa.elastic)
            text = say("Design drift of the column that drifts most, {name}.", name=names[at])
            sheet.step(f"checks.{d}.column_drift", text, f"d_r,c,{at + 1}", parts, "m", "4.3.4", agrees=drifts[at])
        text = say("Utilisation of that column. It stands beside the mass centre's, which decides the verdict.")
        edge = sheet.step(f"checks.{d}.column", text, "U_c,{j}", formula, "", "4.4.3.2(1)", shown=[at])
        columns += [
            Column(say("Worst column"), names),
            Column(column(var("d_r,c,{j}", drifts, axes="j")).head, drifts, "m"),
            column(edge),
        ]
        results |= {"worst_column": names, "worst_column_drift_ratio": edge.value * limit.value}
        remark = say(
            "{remark} That is at the mass centre; the worst column, {name}, has a utilisation of {use}.",
            remark=remark,
            name=names[at],
            use=round(float(edge.value[at]), 2),
        )
        if all(passed) and not within(edge.value[at], 1):
            sheet.add(
                Notice(
                    say(
                        "The drift in {direction} passes at the mass centre, but column {name} exceeds the limit.",
                        direction=d,
                        name=names[at],
                    )
                )
            )
    sheet.table(
        f"drift-{d}",
        in_direction(say("Damage limitation"), d, model.directions),
        storey_column(model.storeys),
        *columns,
        uses=["design"],
    )
    text = in_direction(say("Damage limitation (4.4.3.2)"), d, model.directions)
    status, remark = judged(all(passed), remark, doubt)
    sheet.add(
        Verdict(
            f"drift.{d}",
            text,
            status,
            remark,
            f"{use.ref}#{worst}",
            worst + 1,
            use.value[worst],
        )
    )
    return results


def amplified_drift(sheet: Sheet, d: str, utilisation: Vector, factors: Sequence[float | None]) -> None:
    if within(utilisation.max(), 1) and not within((utilisation * [factor or 1.0 for factor in factors]).max(), 1):
        text = say(
            "The drift in {direction} passes, but would exceed the limit if it too were amplified for second-order "
            "effects.",
            direction=d,
        )
        sheet.add(Notice(text))


def _worst_columns(real: Response, d: str) -> tuple[list[str], Vector]:
    layout = real.layout
    names, drifts = [""] * layout.storeys, np.zeros(layout.storeys)
    for name, j, drift in zip(layout.columns, layout.column_storeys, real[f"column_drift_{d}"].tolist(), strict=True):
        if drift > drifts[j] * (1 + 1e-8):
            names[j], drifts[j] = name, drift
    return names, drifts
