"""Second-order effects, 4.4.2.2."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.ec8 import checks as clauses
from quakecalc.ec8.model import within
from quakecalc.stages.checks.places import Places
from quakecalc.stages.checks.weights import HEAVIER
from quakecalc.stages.shared.labels import RESPONSE_CHECKS, in_direction
from quakecalc.stages.shared.response_tables import response_tables
from quakecalc.stages.shared.verdicts import pass_or_fail
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Column, Doubt, Notice, Verdict
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet, column


@dataclass(frozen=True)
class Leaning:
    """The operands of eq. 4.28 in one direction."""

    weight: Expr
    drift: Expr  # times q
    shear: Expr
    analysed: Expr  # the drift that goes with that shear
    in_stiffness: Expr | None  # the weight behind the geometric stiffness, in a second-order analysis


def _outcome_text(outcome: clauses.Outcome, analysed: bool) -> Message:
    if analysed and outcome in ("amplify", "second_order"):
        return say("within the second-order analysis")
    return {
        "negligible": say("negligible"),
        "amplify": say("effects amplified"),
        "second_order": say("needs a second-order analysis"),
        "not_allowed": say("not allowed"),
    }[outcome]


def second_order(sheet: Sheet, at: Places, d: str, given: Leaning) -> dict[str, Any]:
    directions, id = at.model.directions, at.id(d)
    P, drift, shear, analysed = given.weight, given.drift, given.shear, given.in_stiffness is not None
    sheet.heading(in_direction(say("Second-order effects"), d, directions))
    sheet.paragraph(
        say(
            "The analysis holds the geometric stiffness, so $θ$ may reach 0.3. Its drifts include the second-order "
            "effect, so $θ$ is worked back to that of a first-order analysis. Unless it holds $q$ times that "
            "stiffness, the design effects are amplified by what it lacks."
        )
        if analysed
        else say(
            "Up to $θ$ = 0.1 they are negligible; up to 0.2 the effects are amplified; up to 0.3 a second-order "
            "analysis is needed; more is not allowed."
        )
    )
    title = in_direction(say("Second-order effects (4.4.2.2)"), d, directions)
    if (shear.value < 1e-9 * P.value).any():  # θ would be round-off over round-off
        remark = say("The modes and spectrum used give a storey no shear, so $θ$ has no value.")
        sheet.paragraph(remark)
        sheet.add(Verdict(f"theta.{d}", title, "not checked", remark, f"{P.ref}#0"))
        return {key: [None] * len(at.storeys) for key in ("theta", "theta_outcome", "amplification")}
    resisted = shear
    if given.in_stiffness:
        resisted = clauses.resisted_shear(shear, given.in_stiffness, given.analysed, at.heights)
    worst = int(clauses.sensitivity(P, drift, resisted, at.heights).value.argmax())
    columns = [*([column(drift, "m")] if drift.op == "var" else []), column(shear, "kN")]
    if analysed:
        text = say("Shear that the members resist: the inertia forces, and the weight leaning by the analysed drift.")
        resisted = sheet.step(f"{id}.resisted", text, "V_I,{j}", resisted, "kN", "4.4.2.2(2)", shown=at.worked(worst))
        columns.append(column(resisted, "kN"))
    text = say("Sensitivity of storey {j} to second-order effects.")
    if at.names:
        text = say("Sensitivity to second-order effects under diaphragm $j$ = {j}.")
    formula = clauses.sensitivity(P, drift, resisted, at.heights)
    theta = sheet.step(f"{id}.theta", text, "θ_{j}", formula, "", say("4.4.2.2, eq. 4.28"), shown=at.worked(worst))
    limit = clauses.THETA_ALLOWED if analysed else clauses.THETA_LIMIT
    text = say("Utilisation of storey {j}, against the most that this first-order calculation can cover.")
    if analysed or at.names:
        text = say("Utilisation, against the most that this analysis can cover.")
    clause = "4.4.2.2(4)" if analysed else "4.4.2.2(3)"
    use = sheet.step(f"{id}.theta_utilisation", text, "U_θ,{j}", theta / limit, "", clause, shown=[worst])
    outcomes = [clauses.outcome(value) for value in theta.value]
    covered = np.array([within(value, limit) for value in theta.value])
    factors, more = np.where(covered, 1.0, np.nan), list[Column]()
    if "amplify" in outcomes and not analysed:
        factors, more = _amplify(sheet, at, d, theta, shear, factors)
    sheet.table(
        at.table("theta", d),
        in_direction(say("Second-order sensitivity"), d, directions),
        at.head,
        column(P, "kN"),
        *columns,
        column(at.heights, "m"),
        column(theta),
        Column(say("Outcome"), [_outcome_text(outcome, analysed) for outcome in outcomes]),
        *more,
    )
    remark = say(
        "$θ$ = {theta} against {limit}: {outcome}.",
        theta=float(theta.value[worst]), limit=limit, outcome=_outcome_text(outcomes[worst], analysed),
    )  # fmt: skip
    if outcomes[worst] == "second_order" and not analysed:
        mend = say("Stiffen the structure, or give a frame with loads p_delta: true.")
        remark = say("{remark} {doubt}", remark=remark, doubt=mend)
    if given.in_stiffness:
        short = P.value > HEAVIER * given.in_stiffness.value
        if any(outcome != "negligible" for outcome in np.array(outcomes)[short]):
            text = say("The geometric stiffness rests on less weight than $θ$ does: give the loads in full.")
            sheet.add(Doubt(text, RESPONSE_CHECKS))
    status = pass_or_fail(bool(covered.all()))
    remark = at.located(remark, worst)
    storey = int(at.storeys[worst]) + 1
    sheet.add(Verdict(f"theta.{d}", title, status, remark, f"{theta.ref}#{worst}", storey, use.value[worst]))
    results = {
        "theta": theta.value,
        "theta_outcome": outcomes,
        "amplification": [None if np.isnan(f) else f for f in factors.tolist()],
    }
    if analysed:
        results["resisted_shear"] = resisted.value
    return results


def _amplify(sheet: Sheet, at: Places, d: str, theta: Expr, shear: Expr, ones: Vector) -> tuple[Vector, list[Column]]:
    """`ones` is NaN where no factor holds."""
    bounded, id = var(theta.symbol, np.where(np.isnan(ones), 0.0, theta.value), theta.ref, "j"), at.id(d)
    texts = say("Factor on the seismic effects in storey {j}."), say("Shear in storey {j}, amplified.")
    if at.names:
        texts = say("Factor on the seismic effects under diaphragm $j$ = {j}."), say("The shear there, amplified.")
    shown, formula = [bounded.value.argmax()], clauses.amplification(bounded)
    factor = sheet.step(f"{id}.amplification", texts[0], "a_θ,{j}", formula, "", "4.4.2.2(3)", shown=shown)
    larger = sheet.step(f"{id}.amplified", texts[1], "V_θ,{j}", factor * shear, "kN", "4.4.2.2(3)", shown=shown)
    text = say(
        "Second-order effects in {direction} are not negligible: design for the amplified effects given with that "
        "check.",
        direction=d,
    )
    sheet.add(Notice(text, (f"theta.{d}",)))
    factors = ones * factor.value
    return factors, [
        Column(column(factor).head, factors, "", factor.ref),
        Column(column(larger).head, factors * shear.value, "kN", larger.ref),
    ]


def amplified_values(
    sheet: Sheet, at: Places, design: Response, results: Mapping[str, Any]
) -> tuple[Expr | None, dict[str, Response]]:
    """Every design value times the largest factor of the building, which errs on the safe side for members."""
    factors = [factor for found in results.values() for factor in found["amplification"]]
    if None in factors or max(factors) == 1:
        return None, {}
    sheet.heading(say("Amplified design values"))
    text = say("Members join storeys, so all design values are multiplied by the largest factor of any storey.")
    source = at.table("theta", max(results, key=lambda d: max(results[d]["amplification"])))
    factor = sheet.given("checks.amplification", text, "a_θ", max(factors), "", source, "4.4.2.2(3)")
    response = Response(design.layout, factor.value * design.values, signed=False)
    with sheet.aside():
        caption = say("Amplified design values")
        response_tables(sheet, "amplified", caption, response, ["design", factor.ref], with_members=True)
    return factor, {"amplified": response}
