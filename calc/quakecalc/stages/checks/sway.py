"""Displacements, θ and drift in one direction."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.ec8 import checks as clauses
from quakecalc.stages.checks.damage import Criterion, damage_limitation
from quakecalc.stages.checks.displacements import real_formula, real_response
from quakecalc.stages.checks.places import Places
from quakecalc.stages.checks.record_drifts import set_drifts
from quakecalc.stages.checks.second_order import Leaning, second_order
from quakecalc.stages.checks.weights import Weights
from quakecalc.stages.drawings.plots import profile_panel
from quakecalc.stages.rsa import Modal
from quakecalc.stages.shared.design_values import design_formula
from quakecalc.stages.shared.labels import in_direction
from quakecalc.stages.time_history import SetResponse
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Figure, input_ref
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet


@dataclass(frozen=True)
class Demand:
    rsa: Modal
    real: Response
    sets: Mapping[str, SetResponse]
    criterion: Criterion
    p_delta: float  # the factor on the geometric stiffness, or 0


def sway_checks(sheet: Sheet, at: Places, weights: Weights, demand: Demand) -> dict[str, dict[str, Any]]:
    results = {}
    for d in at.model.directions:
        with sheet.direction(d):
            results[d] = _along(sheet, at, d, weights, demand)
    return results


def _along(sheet: Sheet, at: Places, d: str, weights: Weights, demand: Demand) -> dict[str, Any]:
    sheet.heading(in_direction(say("Displacements and drifts"), d, at.model.directions))
    ds, dr, leaning = (_of_diaphragms if at.names else _of_storeys)(sheet, at, d, weights, demand)
    results = {"displacement": ds.value, "drift": dr.value} | second_order(sheet, at, d, leaning)
    criterion, factors = demand.criterion, results["amplification"]
    results |= damage_limitation(sheet, at, d, ds, dr, criterion, demand.rsa, demand.real, factors)
    results["sets"] = {
        name: set_drifts(sheet, at, d, name, found, criterion, results["drift_ratio"], demand.rsa)
        for name, found in demand.sets.items()
        if d in found.directions
    }
    sheet.add(_figure(at, d, results, criterion))
    return results


def _in_stiffness(weights: Weights, demand: Demand) -> Expr | None:
    if not (demand.p_delta and weights.of_loads):
        return None
    factor = var("f_P", demand.p_delta, input_ref("structure", "p_delta_factor"))
    return weights.of_loads if demand.p_delta == 1 else factor * weights.of_loads


def _leans_most(at: Places, weight: Vector, drift: Vector, shear: Vector) -> int:
    return int((weight * drift / at.heights.value / shear.clip(min=1e-12)).argmax())


def _of_storeys(sheet: Sheet, at: Places, d: str, weights: Weights, demand: Demand) -> tuple[Expr, Expr, Leaning]:
    rsa, real, shear = demand.rsa, demand.real, demand.rsa.design.storeys[f"shear_{d}"]
    worst = int((real[f"drift_{d}"] / at.heights.value).argmax())
    ds = sheet.step(
        f"checks.{d}.displacement",
        say("Design displacement of floor {j}."),
        "d_s,{j}",
        real_formula(rsa, f"u{d}", times_q=not rsa.elastic),
        "m",
        say("4.3.4, eq. 4.23"),
        shown=at.worked(at.model.storeys - 1),
        agrees=real[f"u{d}"],
    )
    dr = sheet.step(
        f"checks.{d}.drift",
        say("Design drift of storey {j}."),
        "d_r,{j}",
        real_formula(rsa, f"drift_{d}", times_q=not rsa.elastic),
        "m",
        "4.4.2.2(2)",
        shown=sorted({*at.worked(worst), _leans_most(at, weights.total.value, real[f"drift_{d}"], shear.value)}),
        agrees=real[f"drift_{d}"],
    )
    # θ compares with the design shear, so an elastic shear needs q beside it.
    drift = real_formula(rsa, f"drift_{d}", times_q=True) if rsa.elastic else dr
    return (
        ds,
        dr,
        Leaning(weights.total, drift, shear, rsa.design.storeys[f"drift_{d}"], _in_stiffness(weights, demand)),
    )


def _of_diaphragms(sheet: Sheet, at: Places, d: str, weights: Weights, demand: Demand) -> tuple[Expr, Expr, Leaning]:
    rsa, real, id, table = demand.rsa, demand.real, at.id(d), at.table("theta", d)
    ds, dr = (
        sheet.step(f"{id}.{key}", text, symbol, var(symbol, real[name], "design", "j"), "m", "4.3.4", shown=())
        for key, text, symbol, name in (
            ("displacement", say("Design displacement of diaphragm $j$ = {j}."), "d_s,{j}", f"diaphragm_u{d}"),
            ("drift", say("Design drift of diaphragm $j$ = {j}."), "d_r,{j}", f"diaphragm_drift_{d}"),
        )
    )
    shear = var("V_{j}", rsa.design.response[f"diaphragm_shear_{d}"], table, "j")
    leans = _mean_drifts(at, d, weights, real_response(rsa, times_q=True))
    drift = dr if np.allclose(leans, dr.value, rtol=1e-9, atol=0) else var("d_θ,{j}", leans, table, "j")
    analysed = var("d_e,{j}", _mean_drifts(at, d, weights, rsa.design.response), "design", "j")
    j = _leans_most(at, weights.total.value, leans, shear.value)
    for key, unit, what, operand in (
        ("drift", "m", say("Drift of diaphragm {name} in {direction}", name=at.names[j], direction=d), dr),
        ("shear", "kN", say("Shear under diaphragm {name} in {direction}", name=at.names[j], direction=d), shear),
    ):
        row, q = real.layout.rows[f"diaphragm_{key}_{d}"].start + j, rsa.q if key == "drift" else None
        parts = design_formula(sheet, at.table(f"parts-{key}", d), what, rsa.design, row, unit, q, rsa.elastic)
        text, symbol = say("{text}: its design value.", text=what), operand.at(j=j).symbol
        sheet.step(f"{id}.{key}.worked", text, symbol, parts, unit, "4.4.2.2(2)", agrees=operand.value[j])
    if drift is not dr:
        text = say(
            "In $θ$ the drift is $d_θ$, which always includes $q$. Under a diaphragm that stands on several, it is $h$ "
            "times their drift ratios, each weighted by its share: the main carrier's at the mass centre, the others' "
            "at their worst column."
        )
        sheet.paragraph(text)
    return ds, dr, Leaning(weights.total, drift, shear, analysed, _in_stiffness(weights, demand))


def _mean_drifts(at: Places, d: str, weights: Weights, response: Response) -> Vector:
    """Each share of a diaphragm's weight leans as far as the columns that it stands on."""
    assert weights.shares is not None
    drifts = response[f"diaphragm_drift_{d}"].copy()
    ratios = response[f"column_drift_{d}"] / np.array(response.layout.column_heights)
    for k in np.flatnonzero(at.straddling).tolist():
        centre, main = drifts[k], at.model.diaphragms[k].carried_by[0][0]
        for carrier in {one.stands_on for one in at.columns if one.carries == k} - {main}:
            worst = ratios[[(one.carries, one.stands_on) == (k, carrier) for one in at.columns]].max()
            drifts[k] += weights.shares[k, carrier] * (worst * at.heights.value[k] - centre)
    return drifts


def _figure(at: Places, d: str, results: Mapping[str, Any], criterion: Criterion) -> Figure:
    def worst(key: str) -> Vector:
        found = np.array(results[key], float)
        return np.array([found[at.storeys == j].max() for j in range(at.model.storeys)])

    ratios = [100 * worst(key) for key in ("drift_ratio", "worst_column_drift_ratio") if key in results]
    labels = [say("mass centre"), say("worst column")] if len(ratios) > 1 else []
    panels = (
        profile_panel(ratios, say("Drift ratio (%)"), labels, limits=[100 * criterion.limit.value]),
        profile_panel([worst("theta")], say("Sensitivity θ"), limits=[0.1, clauses.THETA_LIMIT]),
    )[: 2 if np.isfinite(worst("theta")).all() else 1]
    caption = say("Drift ratio with its limit, and second-order sensitivity with the bounds 0.1 and 0.2")
    return Figure(f"checks-{d}", in_direction(caption, d, at.model.directions), panels, 2, 5.2)
