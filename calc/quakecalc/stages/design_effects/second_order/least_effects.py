"""With `p_delta`, no seismic effect is less than its first-order value times 1 / (1 − θ). 4.4.2.2(3).

This file writes the working; `first_order.py` has the numbers.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from quakecalc.arrays import Vector
from quakecalc.ec8 import checks as clauses
from quakecalc.project.schema.analyses import RecordSpectrum, Rsa
from quakecalc.stages.action import Spectrum
from quakecalc.stages.checks import AnalysedTheta, PartialSecondOrder
from quakecalc.stages.design_effects.second_order.first_order import (
    FirstOrderResponse,
    first_order_response,
    storey_design_values,
)
from quakecalc.stages.design_effects.situation.design_situation import FIRST_ORDER, DesignSituation, LeastEffects
from quakecalc.stages.modal_response.mode_choice import modal_damping
from quakecalc.stages.modes import ModalProperties
from quakecalc.stages.tables.force_tables import write_force_tables
from quakecalc.stages.tables.labels import in_direction, mode_column
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Column, Notice
from quakecalc.working.expr import Expr, larger, smaller, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet, column, numbered

MODES = f"{FIRST_ORDER}-modes"  # the table


@dataclass(frozen=True, eq=False)
class AnalysisSpectrum:
    """The spectrum that the modal analysis used, to be read at other periods."""

    analysis: Rsa
    spectrum: Spectrum
    modes: ModalProperties
    damping: float | Sequence[float]
    modal_results: Mapping[str, Any]

    @property
    def ratios(self) -> Expr:
        """The damping of each mode used."""
        return modal_damping(self.damping, self.modal_results["modes"]["used"], self.modes.count)

    def at(self, periods: Vector, d: str) -> Vector:
        """Return the acceleration in m/s² at one period for each mode used, under the action in `d`."""
        if isinstance(self.analysis.spectrum, RecordSpectrum):
            # Only the ordinates at the analysed periods are known. No check of a force passes under one record.
            return np.asarray(self.modal_results[d]["sa"])
        return self.spectrum.ordinates(self.analysis.spectrum, var("T", periods, axes="n"), d, self.ratios)

    def design_at(self, periods: Vector, d: str) -> Vector:
        """Return the design acceleration of the lateral force method, in m/s²."""
        return self.spectrum.design(var("T", periods, axes="n"), d).value


def with_least_effects(
    sheet: Sheet, situation: DesignSituation, partial: PartialSecondOrder, spectrum: AnalysisSpectrum
) -> tuple[DesignSituation, dict[str, Any]]:
    """Return the design situation with the lower bound on its seismic effects, and the results of that working."""
    response = first_order_response(
        situation, spectrum.modes, spectrum.ratios, partial.factor, spectrum.at, spectrum.design_at
    )
    sheet.heading(say("Additional second-order effects"))
    text = say(
        "In the analysis the gravity loads act on the elastic drifts, not on $q$ times those drifts, and the longer "
        "periods lower the accelerations. The modes are therefore combined again without the geometric stiffness; the "
        "index fo marks these first-order values. Each seismic action effect is the larger of the analysed value and "
        "$a_θ E_fo$."
    )
    sheet.paragraph(text)
    _write_modes(sheet, response, spectrum)
    thetas = {}
    for d, analysed in partial.thetas.items():
        with sheet.direction(d):
            thetas[d] = _write_theta(sheet, situation, response, d, analysed)
    amplification = _write_amplification(sheet, thetas, partial)
    every_row = sparse.eye_array(len(situation.gravity.values), format="csr")
    effects = Response(situation.layout, response.modal.concurrent_forces(every_row, 1).ravel(), signed=False)
    write_force_tables(sheet, FIRST_ORDER, say("First-order seismic effects"), [(notation("$E_fo$"), effects)], [MODES])
    amplified = replace(response.modal, factor=response.modal.factor * amplification.value)
    situation = replace(
        situation,
        lower_bound=LeastEffects(first_order=effects, amplification=amplification),
        modal=replace(situation.modal, lower_bound=amplified),
    )
    results = {"period": response.periods, "theta": {d: theta.value for d, theta in thetas.items()}}
    return situation, {"amplification": amplification.value, "first_order": results | effects.as_forces()}


def _write_modes(sheet: Sheet, response: FirstOrderResponse, spectrum: AnalysisSpectrum) -> None:
    count = len(response.periods)
    columns = [
        Column(notation("$T$"), spectrum.modes.period.value[:count], "s"),
        Column(notation("$T_fo$"), response.periods, "s"),
    ]
    for d, accelerations in response.accelerations.items():
        columns.append(Column(notation(f"$S_a,{d}$"), spectrum.modal_results[d]["sa"], "m/s²"))
        columns.append(Column(notation(f"$S_a,{d},fo$"), accelerations, "m/s²"))
    sheet.table(
        MODES,
        say("Periods and spectral accelerations with and without the geometric stiffness"),
        mode_column(count),
        *columns,
        uses=["periods", "shapes", "static-members"],
        rows=spectrum.modes.modes_to_list_briefly(count),
    )


def _write_theta(
    sheet: Sheet, situation: DesignSituation, response: FirstOrderResponse, d: str, analysed: AnalysedTheta
) -> Expr:
    """Work θ of the first-order response. It differs a little from the check's, which is worked back from the drift."""
    table = f"{FIRST_ORDER}-theta-{d}"
    drift = situation.design.response[analysed.drift]
    first_order_drift = storey_design_values(situation, response, analysed.drift)
    first_order_shear = storey_design_values(situation, response, analysed.shear)
    has_theta = (analysed.theta.value > 0) & (first_order_shear > 0)
    operands = [
        var("d_e,{j}", drift, table, "j"),
        var("d_fo,{j}", first_order_drift, table, "j"),
        var("V_fo,{j}", first_order_shear, table, "j"),
    ]
    formula = clauses.first_order_sensitivity(analysed.theta, analysed.resisted_shear, *operands)
    text = say("Sensitivity coefficient of storey or diaphragm $j$ = {j}, from the first-order drift and shear.")
    worst = int(np.where(has_theta, formula.value, 0.0).argmax())
    theta = sheet.step(f"first_order.{d}.theta", text, "θ_fo,{j}", formula, "", "4.4.2.2(2)", shown=[worst])
    sheet.table(
        table,
        in_direction(say("Sensitivity of the first-order response"), d, situation.model.directions),
        numbered(notation("$j$"), len(drift)),
        *(
            Column(column(operand).head, operand.value, unit)
            for operand, unit in zip(operands, ("m", "m", "kN"), strict=True)
        ),
        column(theta),
        uses=[MODES, "design"],
        few=[worst],
    )
    return theta


def _write_amplification(sheet: Sheet, thetas: Mapping[str, Expr], partial: PartialSecondOrder) -> Expr:
    """Work the one factor of the building, from the largest θ of any storey and direction."""
    candidates = [replace(theta, symbol=f"θ_fo,{d},{{j}}") for d, theta in thetas.items()]
    candidates += [replace(analysed.theta, symbol=f"θ_{d},{{j}}") for d, analysed in partial.thetas.items()]
    theta = larger(*(candidate.at(j=int(candidate.value.argmax())) for candidate in candidates))
    text = say("The largest sensitivity. Beyond 0.3 the check fails, and the factor is not raised further.")
    formula = smaller(theta, clauses.THETA_ALLOWED) if partial.fails else theta
    theta = sheet.step("first_order.theta", text, "θ_max", formula, "", "4.4.2.2(2)")
    if clauses.outcome(theta.value) != "negligible":
        text = say(
            "The analysis includes only a part of the second-order effects. Design for the amplified envelopes, not "
            "for the results of the modal analysis."
        )
        sheet.add(Notice(text, ("theta",)))
    text = say("Factor on the first-order effects.")
    return sheet.step("first_order.amplification", text, "a_θ", 1 / (1 - theta), "", "4.4.2.2(3)")
