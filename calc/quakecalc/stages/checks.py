"""Stage `checks`: second-order effects and damage limitation, then gaps and non-structural elements. Section 4.4."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.ec8 import checks as clauses
from quakecalc.ec8.modal import combine_directions
from quakecalc.ec8.model import within
from quakecalc.project.analyses import Checks, RecordSpectrum, Rsa
from quakecalc.project.building import Loads
from quakecalc.project.national import National
from quakecalc.stages import checks_other
from quakecalc.stages.drawings.plots import profile_panel
from quakecalc.stages.eigen import Eigen
from quakecalc.stages.job import Output
from quakecalc.stages.lateral_force import Lateral
from quakecalc.stages.model import Model, in_direction, storey_column
from quakecalc.stages.parameters import parameter
from quakecalc.stages.rsa import Modal
from quakecalc.stages.rsa_design import combined
from quakecalc.stages.rsa_modes import enough_modes
from quakecalc.stages.set_response import SetResponse
from quakecalc.stages.site import Action
from quakecalc.stages.tables import response_tables
from quakecalc.structure.response import Response
from quakecalc.working.blocks import Assumption, Column, Figure, Highlight, Notice, Verdict, input_ref
from quakecalc.working.expr import Expr, num, stack, total_above, var
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet, column


def run(
    options: Checks,
    importance: str | float,
    agR_damage: float | None,
    national: National,
    loads: Sequence[Loads | None],
    analysis: Rsa,
    model: Model,
    modes: Eigen,
    site: Action,
    rsa: Modal,
    lateral: Mapping[str, Lateral],
    sets: Mapping[str, SetResponse],
) -> Output[None]:
    sheet, results = Sheet("checks"), dict[str, Any]()
    too_few = (
        None if enough_modes(modes, analysis.modes, model.storeys, model.directions) else say("Too few modes are used.")
    )
    doubt = too_few
    if isinstance(analysis.spectrum, RecordSpectrum):
        doubt = say("One record's spectrum is not the design action.")
    if rsa.elastic:
        sheet.add(
            Notice(
                say(
                    "The modal analysis uses an elastic spectrum. Its forces are not reduced by $q$, and its "
                    "displacements are not multiplied by $q$."
                )
            )
        )
    real = _real_response(rsa)
    sheet.heading(say("Limits"))
    nu = _reduction_factor(sheet, importance, agR_damage, national, site)
    text = {
        "brittle": say("Drift limit, for brittle non-structural elements fixed to the structure."),
        "ductile": say("Drift limit, for ductile non-structural elements."),
        "none": say("Drift limit, with no non-structural elements that the drift can harm."),
    }[options.non_structural]
    limit = sheet.given(
        "checks.limit",
        text,
        "r_lim",
        clauses.DRIFT_LIMITS[options.non_structural],
        "",
        input_ref("checks", "non_structural"),
        "4.4.3.2(1)",
    )
    weight = _weight_above(sheet, model, loads, national)
    P = sheet.step(
        "checks.weight",
        say("Weight at and above storey {j}."),
        "P_tot,{j}",
        weight,
        "kN",
        "4.4.2.2(2)",
        shown=model.worked(0),
    )
    for d in model.directions:
        sheet.heading(in_direction(say("Displacements and drifts"), d, model.directions))
        top, worst = model.storeys - 1, int((real[f"drift_{d}"] / model.heights.value).argmax())
        text = say("Design displacement of floor {j}.")
        ds = sheet.step(
            f"checks.{d}.displacement",
            text,
            "d_s,{j}",
            _real(rsa, f"u{d}", times_q=not rsa.elastic),
            "m",
            say("4.3.4, eq. 4.23"),
            shown=model.worked(top),
            agrees=real[f"u{d}"],
        )
        text = say("Design drift of storey {j}.")
        dr = sheet.step(
            f"checks.{d}.drift",
            text,
            "d_r,{j}",
            _real(rsa, f"drift_{d}", times_q=not rsa.elastic),
            "m",
            "4.4.2.2(2)",
            shown=model.worked(worst),
            agrees=real[f"drift_{d}"],
        )
        sheet.add(
            Highlight(
                f"displacement.{d}",
                in_direction(say("Top displacement $d_s$"), d, model.directions),
                ds.value[-1],
                "m",
                f"{ds.ref}#{top}",
            )
        )
        results[d] = {"displacement": ds.value, "drift": dr.value}
        # θ compares with the design shear, so an elastic shear needs q beside it.
        leaning = _real(rsa, f"drift_{d}", times_q=True) if rsa.elastic else dr
        results[d] |= _second_order(sheet, model, d, P, leaning, rsa, too_few)
        results[d] |= _damage_limitation(sheet, model, d, ds, dr, nu, limit, real, doubt)
        _amplified_drift(sheet, d, results[d]["drift_utilisation"], results[d]["amplification"])
        results[d]["sets"] = {
            name: checks_other.set_drifts(sheet, model, d, name, found, nu, limit, results[d]["drift_ratio"])
            for name, found in sets.items()
            if d in found.directions
        }
        theta, ratio = np.array(results[d]["theta"], float), results[d]["drift_ratio"]
        panels = (
            profile_panel([100 * ratio], say("Drift ratio (%)"), limits=[100 * limit.value]),
            profile_panel([theta], say("Sensitivity θ"), limits=[0.1, 0.2]),
        )[: 2 if np.isfinite(theta).all() else 1]
        sheet.add(
            Figure(
                f"checks-{d}",
                in_direction(say("Drift ratio and second-order sensitivity beside their limits"), d, model.directions),
                panels,
                2,
                5.2,
            )
        )
    results |= _amplified(sheet, model, rsa.design.response, results)
    results["nu"], results["drift_limit"] = nu.value, limit.value
    results["gaps"] = checks_other.gaps(sheet, model, options.gaps, real, doubt)
    results["elements"] = checks_other.elements(sheet, model, options.elements, site, lateral)
    return Output(None, {"checks": results}, sheet.blocks)


def _real_response(rsa: Modal) -> Response:
    """Displacements without the reduction by q. The accidental torques are reduced even when the modes are not."""
    design, q = rsa.design, {d: factor.value for d, factor in rsa.q.items()}
    if not rsa.elastic:
        return combined(design.by_action, design.rule, q)
    raised = {
        d: Response(twist.layout, design.by_action[d].values + (q[d] - 1) * np.abs(twist.values), signed=False)
        for d, twist in design.torsion.items()
    }
    return combined(raised or design.by_action, design.rule)


def _real(rsa: Modal, quantity: str, times_q: bool) -> Expr:
    """The same for one storey quantity, as a formula. Each direction of action may have its own q."""
    design, q, parts = rsa.design, rsa.q, rsa.design.parts[quantity]
    if rsa.elastic and design.torsion:
        parts = {
            d: parts[d] + (q[d] - 1) * abs(var(f"d_a{d},{{j}}", twist[quantity], f"torsion-{d}-all", "j"))
            for d, twist in design.torsion.items()
        }
    elif not times_q:
        return design.storeys[quantity]
    elif len({factor.value for factor in q.values()}) == 1:
        return q["x"] * design.storeys[quantity]
    x, y = (q[d] * parts[d] if times_q else parts[d] for d in "xy")
    return combine_directions(x, y, design.rule)


def _weight_above(sheet: Sheet, model: Model, loads: Sequence[Loads | None], national: National) -> Expr:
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


def _amplified_drift(sheet: Sheet, d: str, utilisation: Vector, factors: Sequence[float | None]) -> None:
    if within(utilisation.max(), 1) and not within((utilisation * [factor or 1.0 for factor in factors]).max(), 1):
        text = say(
            "The drift in {direction} passes, but would exceed the limit if it too were amplified for second-order "
            "effects.",
            direction=d,
        )
        sheet.add(Notice(text))


def _reduction_factor(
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


def _outcome_text(outcome: clauses.Outcome) -> Message:
    return {
        "negligible": say("negligible"),
        "amplify": say("effects amplified"),
        "second_order": say("needs a second-order analysis"),
        "not_allowed": say("not allowed"),
    }[outcome]


def _second_order(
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
    outcomes = [clauses.outcome(value) for value in theta.value]
    covered = np.array([outcome in ("negligible", "amplify") for outcome in outcomes])
    columns = [
        column(P, "kN"),
        column(shear, "kN"),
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
                )
            )
        )
    sheet.table(
        f"theta-{d}",
        in_direction(say("Second-order sensitivity"), d, model.directions),
        storey_column(model.storeys),
        *columns,
    )
    remark = say("$θ$ = {theta}: {outcome}.", theta=float(theta.value[worst]), outcome=_outcome_text(outcomes[worst]))
    status, remark = checks_other.judged(bool(covered.all()), remark, doubt)
    sheet.add(
        Verdict(
            f"theta.{d}",
            title,
            status,
            remark,
            f"{theta.ref}#{worst}",
            worst + 1,
            theta.value[worst] / clauses.THETA_LIMIT,
        )
    )
    return {
        "theta": theta.value,
        "theta_outcome": outcomes,
        "amplification": [None if np.isnan(f) else f for f in factors.tolist()],
    }


def _amplified(sheet: Sheet, model: Model, design: Response, results: Mapping[str, Any]) -> dict[str, Response]:
    """Every design value times the largest factor of the building, which errs on the safe side for members."""
    factors = [factor for d in model.directions for factor in results[d]["amplification"]]
    if None in factors or max(factors) == 1:
        return {}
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
    return {"amplified": response}


def _damage_limitation(
    sheet: Sheet, model: Model, d: str, ds: Expr, dr: Expr, nu: Expr, limit: Expr, real: Response, doubt: Message | None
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
        text = say("The same for the column of storey {j} that drifts most, {name}.", name=names[at])
        edge = sheet.step(f"checks.{d}.column", text, "U_c,{j}", formula, "", "4.4.3.2(1)", shown=[at])
        columns += [
            Column(say("Worst column"), names),
            Column(column(var("d_r,c,{j}", drifts, axes="j")).head, drifts, "m"),
            column(edge),
        ]
        results |= {"worst_column": names, "worst_column_drift_ratio": edge.value * limit.value}
        remark = say(
            "{remark} Worst column {name}: utilisation {use}.",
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
    status, remark = checks_other.judged(all(passed), remark, doubt)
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


def _worst_columns(real: Response, d: str) -> tuple[list[str], Vector]:
    layout = real.layout
    names, drifts = [""] * layout.storeys, np.zeros(layout.storeys)
    for name, j, drift in zip(layout.columns, layout.column_storeys, real[f"column_drift_{d}"].tolist(), strict=True):
        if drift > drifts[j] * (1 + 1e-8):
            names[j], drifts[j] = name, drift
    return names, drifts
