"""The standard's elastic and design spectra as the report shows them: key ordinates, curves and a table.

Periods are in s, accelerations in m/s², and displacements in m. EN 1998-1 3.2.2.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.ec8 import spectra
from quakecalc.ec8.spectra import SpectrumShape
from quakecalc.stages.drawings.plots import ACCELERATION, DISPLACEMENT, MM, PERIOD, curve_periods
from quakecalc.working.blocks import Column, Figure
from quakecalc.working.drawing import FigurePanel, Trace
from quakecalc.working.expr import Expr, smaller, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet

VERTICAL_AMPLIFICATION = 3.0  # of the vertical elastic spectrum's plateau, eq. 3.9
LARGEST_VERTICAL_Q = 1.5  # 3.2.2.5(6)


@dataclass(frozen=True, eq=False)
class SpectrumCurves:
    """The ordinates of the spectra at common periods. Every vector is [period]."""

    periods: Vector
    elastic: Vector  # Se
    design: dict[str, Vector]  # Sd, by direction
    displacement: Vector  # SDe
    vertical_elastic: Vector  # Sve
    vertical_design: Vector  # Svd
    vertical_q: float

    def as_results(self) -> dict[str, Any]:
        """Return their part of results.json."""
        return {
            "period": self.periods,
            "design": self.design,
            "elastic": self.elastic,
            "displacement": self.displacement,
            "vertical_elastic": self.vertical_elastic,
            "vertical_design": self.vertical_design,
        }


def spectrum_curves(
    shape: SpectrumShape, vertical: SpectrumShape, eta: Expr, q: Mapping[str, Expr], beta: Expr
) -> SpectrumCurves:
    """Return the spectra at periods that include every corner. `q` is by direction."""
    vertical_corners = [corner.value for corner in vertical.corners]
    T = var("T", np.union1d(curve_periods(shape).value, vertical_corners), axes="n")
    Se = spectra.elastic(T, shape, eta)
    vertical_q = smaller(*q.values(), LARGEST_VERTICAL_Q)
    return SpectrumCurves(
        periods=T.value,
        elastic=Se.value,
        design={direction: spectra.design(T, shape, factor, beta).value for direction, factor in q.items()},
        displacement=spectra.displacement(Se, T).value,
        vertical_elastic=spectra.elastic(T, vertical, eta, VERTICAL_AMPLIFICATION).value,
        vertical_design=spectra.design(T, vertical, vertical_q, beta).value,
        vertical_q=vertical_q.value,
    )


def write_code_spectra(
    sheet: Sheet, shape: SpectrumShape, vertical: SpectrumShape, eta: Expr, q: Mapping[str, Expr], beta: Expr
) -> SpectrumCurves:
    """Write the key ordinates, the figures and the table of the spectra, and return their curves."""
    distinct_q = {"x": q["x"]}
    if "y" in q and q["y"].value != q["x"].value:
        distinct_q["y"] = q["y"]

    text = say("Plateau of the elastic spectrum.")
    formula = spectra.elastic(shape.TC, shape, eta)
    sheet.step("spectrum.elastic", text, "S_e(T_C)", formula, "m/s²", say("3.2.2.2, eq. 3.3"))
    for direction, factor in distinct_q.items():
        text = say("Plateau of the design spectrum, for $q$ = {q}.", q=factor.value)
        formula = spectra.design(shape.TC, shape, factor, beta)
        symbol = f"S_d,{direction}(T_C)" if len(distinct_q) > 1 else "S_d(T_C)"
        sheet.step(f"spectrum.design.{direction}", text, symbol, formula, "m/s²", say("3.2.2.5, eq. 3.14"))
    text = say("Lower bound of the design spectrum, for periods above $T_C$.")
    lower_bound = sheet.step("spectrum.bound", text, "S_d,min", beta * shape.ag, "m/s²", "3.2.2.5(4)")

    with sheet.aside():
        text = say("Largest value of the elastic displacement spectrum.")
        formula = spectra.displacement(spectra.elastic(shape.TD, shape, eta), shape.TD)
        sheet.step("spectrum.displacement", text, "S_De(T_D)", formula, "m", say("3.2.2.2, eq. 3.7"))
        text = say("Plateau of the vertical elastic spectrum.")
        formula = spectra.elastic(vertical.TC, vertical, eta, VERTICAL_AMPLIFICATION)
        sheet.step("spectrum.vertical", text, "S_ve(T_C,v)", formula, "m/s²", say("3.2.2.3, eq. 3.9"))

    curves = spectrum_curves(shape, vertical, eta, q, beta)
    sheet.add(_horizontal_figure(curves, distinct_q, shape.TC.value, lower_bound.value))
    with sheet.aside():
        sheet.add(_displacement_and_vertical_figure(curves))
        sheet.table("spectra-values", say("Ordinates of the spectra"), *_columns(curves), rows=())
    return curves


def _horizontal_figure(curves: SpectrumCurves, q: Mapping[str, Expr], TC: float, lower_bound: float) -> Figure:
    traces = [Trace(curves.periods, curves.elastic, "first", say("elastic"))]
    for direction, factor in q.items():
        style = {"x": "second", "y": "third"}[direction]
        label = say("design, q = {q}", q=factor.value)
        if len(q) > 1:
            label = say("design in {direction}, q = {q}", direction=direction, q=factor.value)
        traces.append(Trace(curves.periods, curves.design[direction], style, label))
    traces.append(Trace([TC, curves.periods[-1]], [lower_bound, lower_bound], "limit", say("lower bound")))

    panel = FigurePanel(tuple(traces), x=PERIOD, y=ACCELERATION)
    return Figure(id="spectra", caption=say("Horizontal elastic and design spectra"), panels=(panel,), height=5.4)


def _displacement_and_vertical_figure(curves: SpectrumCurves) -> Figure:
    displacement = Trace(curves.periods, MM * curves.displacement)
    elastic = Trace(curves.periods, curves.vertical_elastic, "first", say("elastic"))
    design = Trace(curves.periods, curves.vertical_design, "second", say("design, q = {q}", q=curves.vertical_q))
    return Figure(
        id="other-spectra",
        caption=say("Elastic displacement spectrum and vertical spectra"),
        panels=(
            FigurePanel((displacement,), say("Horizontal displacement spectrum"), x=PERIOD, y=DISPLACEMENT),
            FigurePanel((elastic, design), say("Vertical"), x=PERIOD, y=ACCELERATION),
        ),
        across=2,
        height=4.6,
    )


def _columns(curves: SpectrumCurves) -> list[Column]:
    design = [Column(notation(f"$S_d,{direction}$"), values, "m/s²") for direction, values in curves.design.items()]
    return [
        Column(notation("$T$"), curves.periods, "s"),
        Column(notation("$S_e$"), curves.elastic, "m/s²"),
        *design,
        Column(notation("$S_De$"), curves.displacement, "m"),
        Column(notation("$S_ve$"), curves.vertical_elastic, "m/s²"),
        Column(notation("$S_vd$"), curves.vertical_design, "m/s²"),
    ]
