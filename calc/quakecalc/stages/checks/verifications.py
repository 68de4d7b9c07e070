"""Stage `checks`: second-order effects and damage limitation, then gaps and non-structural elements. Section 4.4."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from quakecalc.ec8 import checks as clauses
from quakecalc.ec8.modal import combine_directions
from quakecalc.project.schema.analyses import Checks, RecordSpectrum, Rsa
from quakecalc.project.schema.gravity_loads import Loads
from quakecalc.project.schema.national import National
from quakecalc.stages.action import Action
from quakecalc.stages.checks.damage import amplified_drift, damage_limitation, reduction_factor
from quakecalc.stages.checks.gaps import gaps
from quakecalc.stages.checks.non_structural import elements
from quakecalc.stages.checks.record_drifts import set_drifts
from quakecalc.stages.checks.second_order import amplified_values, second_order, weight_above
from quakecalc.stages.drawings.plots import profile_panel
from quakecalc.stages.graph.job import Output
from quakecalc.stages.lateral_force import Lateral
from quakecalc.stages.model import Model
from quakecalc.stages.modes import Eigen
from quakecalc.stages.rsa import Modal
from quakecalc.stages.shared.design_values import combined
from quakecalc.stages.shared.labels import in_direction
from quakecalc.stages.time_history import SetResponse
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Figure, Highlight, Notice, input_ref
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet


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
    too_few = None if modes.enough(analysis.modes, model.directions) else say("Too few modes are used.")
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
    nu = reduction_factor(sheet, importance, agR_damage, national, site)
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
    weight = weight_above(sheet, model, loads, national)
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
        shear = rsa.design.storeys[f"shear_{d}"].value
        leans_most = int((P.value * real[f"drift_{d}"] / model.heights.value / shear.clip(min=1e-12)).argmax())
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
            shown=sorted({*model.worked(worst), leans_most}),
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
        results[d] |= second_order(sheet, model, d, P, leaning, rsa, too_few)
        results[d] |= damage_limitation(sheet, model, d, ds, dr, nu, limit, rsa, real, doubt)
        amplified_drift(sheet, d, results[d]["drift_utilisation"], results[d]["amplification"])
        results[d]["sets"] = {
            name: set_drifts(sheet, model, d, name, found, nu, limit, results[d]["drift_ratio"])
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
                in_direction(
                    say("Drift ratio with its limit, and second-order sensitivity with the bounds 0.1 and 0.2"),
                    d,
                    model.directions,
                ),
                panels,
                2,
                5.2,
            )
        )
    results |= amplified_values(sheet, model, rsa.design.response, results)
    results["nu"], results["drift_limit"] = nu.value, limit.value
    results["gaps"] = gaps(sheet, model, options.gaps, rsa, real, doubt)
    results["elements"] = elements(sheet, model, options.elements, site, lateral)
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
        return q[quantity[-1]] * design.storeys[quantity]
    x, y = (q[d] * parts[d] if times_q else parts[d] for d in "xy")
    return combine_directions(x, y, design.rule)
