"""Stage `checks`: second-order effects and damage limitation, then gaps and non-structural elements. Section 4.4."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from quakecalc.ec8 import checks as clauses
from quakecalc.project.schema.analyses import Checks, RecordSpectrum, Rsa
from quakecalc.project.schema.gravity_loads import Loads
from quakecalc.project.schema.national import National
from quakecalc.stages.action import Action
from quakecalc.stages.checks.damage import Criterion, damage_limitation, reduction_factor
from quakecalc.stages.checks.displacements import real_formula, real_response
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
from quakecalc.stages.shared.labels import DISPLACEMENT_CHECKS, in_direction
from quakecalc.stages.time_history import SetResponse
from quakecalc.working.blocks import Assumption, Figure, Highlight, Notice, input_ref
from quakecalc.working.expr import Expr
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet


@dataclass(frozen=True)
class Checked:
    amplification: Expr | None  # the one factor on every seismic effect, if any
    covered: bool  # θ is everywhere within what the analysis covers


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
) -> Output[Checked]:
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
                ),
                DISPLACEMENT_CHECKS,
            )
        )
    if rsa.design.ceilings:
        text = say("Displacements and drifts are held to those from the elastic spectrum (4.3.4), in $θ$ too.")
        sheet.add(Assumption(text))
    elif options.cap_displacement and not rsa.elastic:
        sheet.add(
            Notice(
                say("The displacements are not capped: a design table has no elastic spectrum."), DISPLACEMENT_CHECKS
            )
        )
    real = real_response(rsa)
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
    criterion = Criterion(nu, limit, options.drift_at == "worst")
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
            real_formula(rsa, f"u{d}", times_q=not rsa.elastic),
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
            real_formula(rsa, f"drift_{d}", times_q=not rsa.elastic),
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
        leaning = real_formula(rsa, f"drift_{d}", times_q=True) if rsa.elastic else dr
        results[d] |= second_order(sheet, model, d, P, leaning, rsa, too_few)
        factors = results[d]["amplification"]
        results[d] |= damage_limitation(sheet, model, d, ds, dr, criterion, rsa, real, factors, doubt)
        results[d]["sets"] = {
            name: set_drifts(sheet, model, d, name, found, criterion, results[d]["drift_ratio"])
            for name, found in sets.items()
            if d in found.directions
        }
        theta = np.array(results[d]["theta"], float)
        ratios = [100 * results[d][key] for key in ("drift_ratio", "worst_column_drift_ratio") if key in results[d]]
        labels = [say("mass centre"), say("worst column")] if len(ratios) > 1 else []
        panels = (
            profile_panel(ratios, say("Drift ratio (%)"), labels, limits=[100 * limit.value]),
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
    factor, amplified = amplified_values(sheet, model, rsa.design.response, results)
    covered = all(None not in results[d]["amplification"] for d in model.directions)
    results |= amplified
    results["drift_at"] = options.drift_at
    results["nu"], results["drift_limit"] = nu.value, limit.value
    results["gaps"] = gaps(sheet, model, options.gaps, rsa, real, doubt)
    results["elements"] = elements(sheet, model, options.elements, site, lateral)
    return Output(Checked(factor, covered), {"checks": results}, sheet.blocks)
