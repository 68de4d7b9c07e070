"""Second-order effects, 4.4.2.2."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from quakecalc.ec8 import checks as clauses
from quakecalc.project.schema.gravity_loads import Loads
from quakecalc.project.schema.national import National
from quakecalc.stages.model import Model
from quakecalc.stages.rsa import Modal
from quakecalc.stages.shared.labels import in_direction, storey_column
from quakecalc.stages.shared.parameters import parameter
from quakecalc.stages.shared.response_tables import response_tables
from quakecalc.stages.shared.verdicts import judged
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Assumption, Column, Notice, Verdict, input_ref
from quakecalc.working.expr import Expr, num, stack, total_above, var
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet, column


def weight_above(sheet: Sheet, model: Model, loads: Sequence[Loads | None], national: National) -> Expr:
    """The gravity load is G + ψ2 Q, which is more than the mass's G + φ ψ2 Q where φ is below 1."""
    extra = []
    for j, given in enumerate(loads):
        if given and given.imposed and given.category:
            occupancy = given.occupancy if given.category in "ABC" else "other"
            phi = parameter(sheet, national, f"phi.{occupancy}", "φ")
            psi = parameter(sheet, national, f"psi2.{given.category}", "ψ_2")
            load = var("q_k", given.imposed, input_ref("storeys", j, "loads", "imposed"))
            extra.append((1 - phi) * psi * load * var("A", given.area, input_ref("storeys", j, "loads", "area")))
        else:
            extra.append(num(0))
    added = stack(extra, "j")
    if not added.value.any():
        sheet.add(Assumption(say("The weights in the second-order check are the storey masses times $g$.")))
        return total_above(model.masses) * model.gravity
    text = say("Imposed load on floor {j} that is present in an earthquake but is left out of its mass.")
    rest = sheet.step("checks.imposed", text, "ΔP_{j}", added, "kN", "3.2.4", shown=[added.value.argmax()])
    return total_above(model.masses) * model.gravity + total_above(rest)


def _outcome_text(outcome: clauses.Outcome) -> Message:
    return {
        "negligible": say("negligible"),
        "amplify": say("effects amplified"),
        "second_order": say("needs a second-order analysis"),
        "not_allowed": say("not allowed"),
    }[outcome]


def second_order(
    sheet: Sheet, model: Model, d: str, P: Expr, drift: Expr, rsa: Modal, doubt: Message | None
) -> dict[str, Any]:
    sheet.heading(in_direction(say("Second-order effects"), d, model.directions))
    sheet.paragraph(
        say(
            "Up to $θ$ = 0.1 they are negligible; up to 0.2 the effects are amplified; up to 0.3 a second-order "
            "analysis is needed; more is not allowed."
        )
    )
    shear = rsa.design.storeys[f"shear_{d}"]
    title = in_direction(say("Second-order effects (4.4.2.2)"), d, model.directions)
    if (shear.value < 1e-9 * P.value).any():  # θ would be round-off over round-off
        remark = say("The modes and spectrum used give a storey no shear, so $θ$ has no value.")
        sheet.paragraph(remark)
        sheet.add(Verdict(f"theta.{d}", title, "not checked", remark, f"{shear.ref}#0"))
        return {key: [None] * model.storeys for key in ("theta", "theta_outcome", "amplification")}
    formula = clauses.sensitivity(P, drift, shear, model.heights)
    worst = int(formula.value.argmax())
    text = say("Sensitivity of storey {j} to second-order effects.")
    theta = sheet.step(
        f"checks.{d}.theta", text, "θ_{j}", formula, "", say("4.4.2.2, eq. 4.28"), shown=model.worked(worst)
    )
    text = say("Utilisation of storey {j}, against the most that this first-order calculation can cover.")
    use = sheet.step(
        f"checks.{d}.theta_utilisation", text, "U_θ,{j}", theta / clauses.THETA_LIMIT, "", "4.4.2.2(3)", shown=[worst]
    )
    outcomes = [clauses.outcome(value) for value in theta.value]
    covered = np.array([outcome in ("negligible", "amplify") for outcome in outcomes])
    columns = [
        column(P, "kN"),
        *([column(drift, "m")] if drift.op == "var" else []),
        column(shear, "kN"),
        column(model.heights, "m"),
        column(theta),
        Column(say("Outcome"), list(map(_outcome_text, outcomes))),
    ]
    factors = np.where(covered, 1.0, np.nan)
    if "amplify" in outcomes:
        bounded = var(theta.symbol, np.where(covered, theta.value, 0.0), theta.ref, "j")
        text = say("Factor on the seismic effects in storey {j}.")
        shown = [bounded.value.argmax()]
        factor = sheet.step(
            f"checks.{d}.amplification", text, "a_θ,{j}", clauses.amplification(bounded), "", "4.4.2.2(3)", shown=shown
        )
        text = say("Shear in storey {j}, amplified.")
        larger = sheet.step(f"checks.{d}.amplified", text, "V_θ,{j}", factor * shear, "kN", "4.4.2.2(3)", shown=shown)
        factors = factors * factor.value
        columns += [
            Column(column(factor).head, factors, "", factor.ref),
            Column(column(larger).head, factors * shear.value, "kN", larger.ref),
        ]
        sheet.add(
            Notice(
                say(
                    "Second-order effects in {direction} are not negligible: design for the amplified effects given "
                    "with that check.",
                    direction=d,
                ),
                (f"theta.{d}",),
            )
        )
    sheet.table(
        f"theta-{d}",
        in_direction(say("Second-order sensitivity"), d, model.directions),
        storey_column(model.storeys),
        *columns,
    )
    remark = say(
        "$θ$ = {theta} against 0.2: {outcome}.", theta=float(theta.value[worst]), outcome=_outcome_text(outcomes[worst])
    )
    status, remark = judged(bool(covered.all()), remark, doubt)
    sheet.add(
        Verdict(
            f"theta.{d}",
            title,
            status,
            remark,
            f"{theta.ref}#{worst}",
            worst + 1,
            use.value[worst],
        )
    )
    return {
        "theta": theta.value,
        "theta_outcome": outcomes,
        "amplification": [None if np.isnan(f) else f for f in factors.tolist()],
    }


def amplified_values(
    sheet: Sheet, model: Model, design: Response, results: Mapping[str, Any]
) -> tuple[Expr | None, dict[str, Response]]:
    """Every design value times the largest factor of the building, which errs on the safe side for members."""
    factors = [factor for d in model.directions for factor in results[d]["amplification"]]
    if None in factors or max(factors) == 1:
        return None, {}
    sheet.heading(say("Amplified design values"))
    text = say("Members join storeys, so all design values are multiplied by the largest factor of any storey.")
    factor = sheet.given(
        "checks.amplification",
        text,
        "a_θ",
        max(factors),
        "",
        f"theta-{max(model.directions, key=lambda d: max(results[d]['amplification']))}",
        "4.4.2.2(3)",
    )
    response = Response(design.layout, factor.value * design.values, signed=False)
    response_tables(
        sheet, "amplified", say("Amplified design values"), response, ["design", factor.ref], with_members=True
    )
    return factor, {"amplified": response}
