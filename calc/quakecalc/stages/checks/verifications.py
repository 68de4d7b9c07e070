"""Stage `checks`: second-order effects and damage limitation, then gaps and non-structural elements. Section 4.4."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from quakecalc.ec8 import checks as clauses
from quakecalc.project.schema.analyses import Checks, Rsa
from quakecalc.project.schema.gravity_loads import Loads
from quakecalc.project.schema.national import National
from quakecalc.stages.action import Action
from quakecalc.stages.checks.damage import Criterion, reduction_factor
from quakecalc.stages.checks.displacements import real_response
from quakecalc.stages.checks.doubts import analysis_doubts, theta_beyond_analysis
from quakecalc.stages.checks.gaps import between_towers, gaps
from quakecalc.stages.checks.non_structural import elements
from quakecalc.stages.checks.partial_second_order import PartialSecondOrder, partial_second_order
from quakecalc.stages.checks.places import places_of
from quakecalc.stages.checks.second_order import amplified_values
from quakecalc.stages.checks.sway import Demand, sway_checks
from quakecalc.stages.checks.wall_drifts import with_wall_points
from quakecalc.stages.checks.weights import diaphragm_weights, storey_weights
from quakecalc.stages.graph.job import Output
from quakecalc.stages.gravity import Static
from quakecalc.stages.lateral_force import Lateral
from quakecalc.stages.model import Model
from quakecalc.stages.modes import Eigen
from quakecalc.stages.rsa import Modal
from quakecalc.stages.shared.diaphragms import values_only
from quakecalc.stages.shared.labels import DISPLACEMENT_CHECKS, in_direction
from quakecalc.stages.time_history import SetResponse
from quakecalc.working.blocks import Assumption, Doubt, Highlight, Notice, input_ref
from quakecalc.working.expr import Expr
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet


@dataclass(frozen=True)
class Checked:
    amplification: Expr | None  # the one factor on every seismic effect, if any
    covered: bool  # θ is everywhere within what the analysis covers
    doubts: Sequence[Doubt]  # why the analysis may understate the demand
    partial: PartialSecondOrder | None  # with `p_delta`, where the effects must still be amplified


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
    static: Static | None,
    p_delta: float,
) -> Output[Checked]:
    """`p_delta` is the factor on the geometric stiffness, or 0."""
    sheet = Sheet("checks")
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
    design_values = rsa.design.response
    rsa = with_wall_points(model, modes, site, analysis, rsa)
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
    if len(real.layout.columns) > len(design_values.layout.columns):
        text = say(
            "The floors can bow, so the drift is also read at every node along each wall's top, mode by mode. Such a "
            "point is named by its wall and its distance from the wall's start."
        )
        sheet.paragraph(text)
    criterion = Criterion(nu, limit, options.drift_at == "worst")
    demand = Demand(rsa, real, sets, criterion, p_delta)
    places, weights = places_of(model, real.layout), storey_weights(sheet, model, loads, national, static)
    storeys = sheet if len(places) == 1 else Sheet("checks")
    deciding = sway_checks(storeys, places[0], weights, demand)
    results: dict[str, Any] = dict(deciding)
    if len(places) > 1:
        sheet.add(*values_only(storeys))
        sheet.heading(say("Diaphragms"))
        text = say(
            "Each diaphragm is checked against the one that carries it, and the worst decides. Where it stands on "
            "several, its worst column counts too."
        )
        sheet.paragraph(text)
        weights = diaphragm_weights(sheet, places[1], weights)
        deciding = sway_checks(sheet, places[1], weights, demand)
        for d, found in deciding.items():
            results[d]["diaphragms"] = {name: _element(found, k) for k, name in enumerate(places[1].names)}
    at = places[-1]
    for d, found in deciding.items():
        top = max(range(len(at.storeys)), key=lambda j: (at.storeys[j], found["displacement"][j]))
        text = in_direction(say("Top displacement $d_s$"), d, model.directions)
        sheet.add(
            Highlight(f"displacement.{d}", text, found["displacement"][top], "m", f"{at.id(d)}.displacement#{top}")
        )
    factor, amplified = amplified_values(sheet, at, design_values, deciding)
    covered = all(None not in found["amplification"] for found in deciding.values())
    doubts = analysis_doubts(analysis, model, modes, sets)
    if not covered:
        doubts.insert(0, theta_beyond_analysis())
    sheet.add(*doubts)
    results |= amplified
    results["drift_at"] = options.drift_at
    results["nu"], results["drift_limit"] = nu.value, limit.value
    results["gaps"] = gaps(sheet, model, options.gaps, rsa, real)
    if towers := between_towers(sheet, model, real):
        results["tower_gaps"] = towers
    results["elements"] = elements(sheet, model, options.elements, site, lateral)
    partial = partial_second_order(at, weights, p_delta, rsa.q, deciding)
    checked = Checked(amplification=factor, covered=covered, doubts=doubts, partial=partial)
    return Output(checked, {"checks": results}, sheet.blocks)


def _element(results: Mapping[str, Any], k: int) -> dict[str, Any]:
    return {key: _element(values, k) if isinstance(values, dict) else values[k] for key, values in results.items()}
