"""The design displacements and drifts in each direction, in m, and the two checks that rest on them: θ and drift."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.ec8 import checks as clauses
from quakecalc.stages.checks.damage import DesignDisplacements, check_damage_limitation
from quakecalc.stages.checks.displacements import real_formula, real_response
from quakecalc.stages.checks.drift_limits import DriftCriterion
from quakecalc.stages.checks.places import CheckedPlaces, column_drift_ratios
from quakecalc.stages.checks.record_drifts import check_record_drifts
from quakecalc.stages.checks.second_order import SecondOrderInputs, check_second_order
from quakecalc.stages.checks.storey_summary import storey_results
from quakecalc.stages.checks.weights import CarriedWeights
from quakecalc.stages.drawings.plots import profile_panel
from quakecalc.stages.modal_response.design_values import design_formula
from quakecalc.stages.rsa import RsaResult
from quakecalc.stages.tables.labels import in_direction
from quakecalc.stages.time_history import SetResponse
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Figure, input_ref
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet


@dataclass(frozen=True)
class SwayDemand:
    """The analyses whose sway is checked, and the limit on it."""

    rsa: RsaResult
    real: Response  # the modal analysis's design displacements, with q
    record_sets: Mapping[str, SetResponse]  # by the name of the time-history case
    criterion: DriftCriterion
    p_delta: float  # the factor on the geometric stiffness; 0 in a first-order analysis


def check_sway(
    sheet: Sheet, places: CheckedPlaces, weights: CarriedWeights, demand: SwayDemand
) -> dict[str, dict[str, Any]]:
    """Write the displacements, θ and the drift checks of all places, and return their results by direction."""
    results = {}
    for d in places.model.directions:
        with sheet.direction(d):
            results[d] = _check_direction(sheet, places, d, weights, demand)
    return results


def _check_direction(
    sheet: Sheet, places: CheckedPlaces, d: str, weights: CarriedWeights, demand: SwayDemand
) -> dict[str, Any]:
    sheet.heading(in_direction(say("Displacements and drifts"), d, places.model.directions))
    if places.are_diaphragms:
        displacements, inputs = _write_diaphragm_sway(sheet, places, d, weights, demand)
    else:
        displacements, inputs = _write_storey_sway(sheet, places, d, weights, demand)
    results = {"displacement": displacements.displacement.value, "drift": displacements.drift.value}
    results |= check_second_order(sheet, places, d, inputs)
    results |= check_damage_limitation(
        sheet, places, d, displacements, demand.criterion, demand.rsa, demand.real, results["amplification"]
    )
    results["sets"] = {
        name: check_record_drifts(sheet, places, d, name, records, demand.criterion, results["drift_ratio"], demand.rsa)
        for name, records in demand.record_sets.items()
        if d in records.directions
    }
    sheet.add(_figure(places, d, results, demand.criterion))
    return results


def _write_storey_sway(
    sheet: Sheet, places: CheckedPlaces, d: str, weights: CarriedWeights, demand: SwayDemand
) -> tuple[DesignDisplacements, SecondOrderInputs]:
    """Work ds and dr of each storey, and gather the operands of its θ."""
    rsa = demand.rsa
    shear = rsa.design.storeys[f"shear_{d}"]
    real_drift = demand.real[f"drift_{d}"]
    displacement = sheet.step(
        f"checks.{d}.displacement",
        say("Design displacement of floor {j} at the centre of mass."),
        "d_s,{j}",
        real_formula(rsa, f"u{d}", times_q=not rsa.elastic),
        "m",
        say("4.3.4, eq. 4.23"),
        shown=places.worked(places.model.storey_count - 1),
        agrees=demand.real[f"u{d}"],
    )
    drifts_most = int((real_drift / places.heights.value).argmax())
    most_sensitive = _most_sensitive(places, weights, real_drift, shear.value)
    drift = sheet.step(
        f"checks.{d}.drift",
        say("Design interstorey drift of storey {j}."),
        "d_r,{j}",
        real_formula(rsa, f"drift_{d}", times_q=not rsa.elastic),
        "m",
        "4.4.2.2(2)",
        shown=sorted({*places.worked(drifts_most), most_sensitive}),
        agrees=real_drift,
    )
    drift_in_theta = drift
    if rsa.elastic:  # θ compares with the design shear, so an elastic shear needs q beside it
        drift_in_theta = real_formula(rsa, f"drift_{d}", times_q=True)
    inputs = SecondOrderInputs(
        weight=weights.total,
        drift=drift_in_theta,
        shear=shear,
        analysed_drift=rsa.design.storeys[f"drift_{d}"],
        weight_in_stiffness=_weight_in_stiffness(weights, demand.p_delta),
    )
    return DesignDisplacements(displacement=displacement, drift=drift), inputs


def _write_diaphragm_sway(
    sheet: Sheet, places: CheckedPlaces, d: str, weights: CarriedWeights, demand: SwayDemand
) -> tuple[DesignDisplacements, SecondOrderInputs]:
    """List ds and dr of each diaphragm, and gather the operands of its θ."""
    rsa = demand.rsa
    id = places.step_id(d)
    theta_table = places.table_id("theta", d)

    def listed(key: str, text: Message, symbol: str, quantity: str) -> Expr:
        values = var(symbol, demand.real[quantity], places.table_id("drift", d), "j")
        return sheet.step(f"{id}.{key}", text, symbol, values, "m", "4.3.4", shown=())

    text = say("Design displacement of diaphragm $j$ = {j} at the centre of mass.")
    displacement = listed("displacement", text, "d_s,{j}", f"diaphragm_u{d}")
    drift = listed("drift", say("Design interstorey drift of diaphragm $j$ = {j}."), "d_r,{j}", f"diaphragm_drift_{d}")
    shear = var("V_{j}", rsa.design.response[f"diaphragm_shear_{d}"], theta_table, "j")

    mean_drifts = _mean_drifts(places, d, weights, real_response(rsa, times_q=True))
    most_sensitive = _most_sensitive(places, weights, mean_drifts, shear.value)
    _write_worked_diaphragm(sheet, places, d, rsa, most_sensitive, drift, shear)
    drift_in_theta = drift
    if not np.allclose(mean_drifts, drift.value, rtol=1e-9, atol=0):
        drift_in_theta = var("d_θ,{j}", mean_drifts, theta_table, "j")
        text = say(
            "The drift used in $θ$ is $d_θ$, which always includes $q$. If several floors support a diaphragm, $d_θ$ "
            "is $h$ times the mean of the drift ratios, weighted by each floor's share of the load. The ratio is "
            "taken at the centre of mass for the main supporting floor, and at the governing column for the others."
        )
        sheet.paragraph(text)
    inputs = SecondOrderInputs(
        weight=weights.total,
        drift=drift_in_theta,
        shear=shear,
        analysed_drift=var("d_e,{j}", _mean_drifts(places, d, weights, rsa.design.response), theta_table, "j"),
        weight_in_stiffness=_weight_in_stiffness(weights, demand.p_delta),
    )
    return DesignDisplacements(displacement=displacement, drift=drift), inputs


def _write_worked_diaphragm(
    sheet: Sheet, places: CheckedPlaces, d: str, rsa: RsaResult, j: int, drift: Expr, shear: Expr
) -> None:
    """Work the drift and the shear of diaphragm `j` from their parts."""

    def work(key: str, caption: Message, operand: Expr, unit: str, q: Mapping[str, Expr] | None) -> None:
        row = rsa.design.response.layout.rows[f"diaphragm_{key}_{d}"].start + j
        table = places.table_id(f"parts-{key}", d)
        formula = design_formula(sheet, table, caption, rsa.design, row, unit, q, rsa.elastic)
        text = say("{text}: design value.", text=caption)
        id = f"{places.step_id(d)}.{key}.worked"
        sheet.step(id, text, operand.at(j=j).symbol, formula, unit, "4.4.2.2(2)", agrees=operand.value[j])

    name = places.names[j]
    work("drift", say("Drift of diaphragm {name} in {direction}", name=name, direction=d), drift, "m", q=rsa.q)
    work("shear", say("Shear under diaphragm {name} in {direction}", name=name, direction=d), shear, "kN", q=None)


def _weight_in_stiffness(weights: CarriedWeights, p_delta: float) -> Expr | None:
    """Return the weight on which the geometric stiffness rests, in kN; None in a first-order analysis."""
    if not p_delta or weights.of_loads is None:
        return None
    if p_delta == 1:
        return weights.of_loads
    return var("f_P", p_delta, input_ref("structure", "p_delta_factor")) * weights.of_loads


def _most_sensitive(places: CheckedPlaces, weights: CarriedWeights, drift: Vector, shear: Vector) -> int:
    """Return the place with the largest θ, so that its drift can be worked before θ is."""
    theta = weights.total.value * drift / places.heights.value / shear.clip(min=1e-12)
    return int(theta.argmax())


def _mean_drifts(places: CheckedPlaces, d: str, weights: CarriedWeights, response: Response) -> Vector:
    """Return the drift by which each diaphragm's weight leans, in m.

    Each share of the weight leans as far as the columns that it stands on: the main carrier's share by the drift at
    the mass centre, and another carrier's share by the drift ratio of its worst column.
    """
    assert weights.shares is not None
    at_centres = response[f"diaphragm_drift_{d}"]
    ratios = column_drift_ratios(response, d)
    drifts = at_centres.copy()
    for k in np.flatnonzero(places.on_several_floors).tolist():
        main_carrier, _ = places.model.diaphragms[k].carried_by[0]
        carriers = {column.stands_on for column in places.columns if column.carries == k}
        for carrier in carriers - {main_carrier}:
            is_between = [column.carries == k and column.stands_on == carrier for column in places.columns]
            worst_drift = ratios[is_between].max() * places.heights.value[k]
            drifts[k] += weights.shares[k, carrier] * (worst_drift - at_centres[k])
    return drifts


def _figure(places: CheckedPlaces, d: str, results: Mapping[str, Any], criterion: DriftCriterion) -> Figure:
    by_storey = storey_results(places, results)

    def profile(key: str) -> Vector:
        return np.array(by_storey[key], float)

    ratios = [100 * profile("drift_ratio")]
    labels = []
    if "worst_column_drift_ratio" in results:
        ratios.append(100 * profile("worst_column_drift_ratio"))
        labels = [say("mass centre"), say("governing column")]
    panels = [profile_panel(ratios, say("Drift ratio (%)"), labels, limits=[100 * criterion.limit.value])]
    theta = profile("theta")
    if np.isfinite(theta).all():
        bounds = [clauses.THETA_NEGLIGIBLE, clauses.THETA_LIMIT]
        panels.append(profile_panel([theta], say("Sensitivity θ"), limits=bounds))
    caption = say("Interstorey drift ratio with the limit, and sensitivity coefficient $θ$ with the bounds 0.1 and 0.2")
    if places.are_diaphragms:
        caption = say("{text}: the governing diaphragm of each storey", text=caption)
    caption = in_direction(caption, d, places.model.directions)
    return Figure(f"checks-{d}", caption, tuple(panels), across=2, height=5.2)
