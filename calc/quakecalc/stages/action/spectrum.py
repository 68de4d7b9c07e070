"""Stage `spectrum`: the behaviour factor and the spectra that the analyses read."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.ec8 import spectra
from quakecalc.ec8.spectra import Shape
from quakecalc.errors import Fault, InputError
from quakecalc.project.schema.analyses import SpectrumTable, StructuralSystem
from quakecalc.project.schema.national import National
from quakecalc.stages.action.behaviour import system_name
from quakecalc.stages.action.site import Action
from quakecalc.stages.action.system_check import check_given_factor, declared_factor, model_system
from quakecalc.stages.drawings.plots import ACCELERATION, DISPLACEMENT, MM, PERIOD, curve_periods
from quakecalc.stages.graph.job import Output
from quakecalc.stages.regularity import Regular
from quakecalc.stages.shared.labels import RESPONSE_CHECKS, in_direction
from quakecalc.stages.shared.parameters import parameter
from quakecalc.working.blocks import Column, Fact, Figure, Highlight, Notice, input_ref
from quakecalc.working.drawing import Panel, Trace
from quakecalc.working.expr import Expr, branch, smaller, var
from quakecalc.working.message import listing, notation, say
from quakecalc.working.sheet import Sheet


@dataclass(frozen=True, eq=False)
class Spectrum:
    shape: Shape | None
    q: dict[str, Expr]
    beta: Expr | None
    table: Matrix | None  # rows of T and Sa
    table_is_elastic: bool = False

    def design(self, T: Expr, direction: str) -> Expr:
        """Sd; on special ground, from the table."""
        if self.shape and self.beta:
            return spectra.design(T, self.shape, self.q[direction], self.beta)
        return self.tabulated(T) / self.q[direction] if self.table_is_elastic else self.tabulated(T)

    def tabulated(self, T: Expr) -> Expr:
        """Linear between the points. Below the first its value holds; beyond the last nothing is assumed."""
        assert self.table is not None
        periods, values = self.table.T
        if np.max(T.value) > periods[-1] * (1 + 1e-9):
            cause = f"the spectrum ends at {periods[-1]:g} s, but a period of {np.max(T.value):.4g} s is needed."
            raise InputError(Fault(cause, "Extend the table.", ("rsa", "spectrum", "table")))
        upper = np.searchsorted(periods, T.value).clip(1, len(periods) - 1)
        Ta, Tb, Sa, Sb = (
            var(symbol, numbers[at], "spectrum-table", T.axes)
            for symbol, numbers, at in (
                ("T_a", periods, upper - 1),
                ("T_b", periods, upper),
                ("S_a", values, upper - 1),
                ("S_b", values, upper),
            )
        )
        return branch(T, [periods[0]], [Sa, Sa + (Sb - Sa) * ((T - Ta) / (Tb - Ta))])


def run(
    site: Action | None,
    q: Mapping[str, float | StructuralSystem],
    damping: float | Sequence[float],
    national: National,
    table: SpectrumTable | None,
    regularity: Regular | None,
    ductility: str | None = None,
) -> Output[Spectrum]:
    sheet, factors, beta = Sheet("action"), {}, None
    shape = None if site is None else site.shape if table else site.code_shape("the analysis")
    # Given alike, q is one step; derived, it may still differ with each direction's bays and walls.
    one = len(q) == 1 or (len(set(q.values())) == 1 and not isinstance(q["x"], StructuralSystem))
    for d in sorted(q)[: 1 if one else 2]:
        with sheet.direction("" if one else d):
            sheet.heading(in_direction(say("Behaviour factor"), d, "x" if one else "xy"))
            factors[d] = _behaviour_factor(sheet, d, "q" if one else f"q_{d}", q[d], regularity)
        text = in_direction(say("Behaviour factor $q$"), d, "x" if one else "xy")
        sheet.add(Highlight(f"q.{d}", text, factors[d].value, "", factors[d].ref))
    sheet.add(*_system(q, regularity))
    factors = {d: factors.get(d, factors["x"]) for d in sorted(q)}
    for d, factor in factors.items():
        if regularity and not isinstance(q[d], StructuralSystem):
            with sheet.direction(d):
                check_given_factor(sheet, d, factor, regularity, ductility)
    results: dict[str, object] = {"q": {d: factor.value for d, factor in factors.items()}}
    if site and shape:
        sheet.heading(say("Elastic and design spectra"))
        ratio = var("ζ", damping[0] if isinstance(damping, Sequence) else damping, input_ref("damping"))
        text = say(
            "Damping correction. It enters the elastic spectrum only; in the design spectrum $q$ covers damping too."
        )
        eta = sheet.step("spectrum.eta", text, "η", spectra.damping_correction(ratio), "", say("3.2.2.2, eq. 3.6"))
        beta = parameter(sheet, national, "beta", "β")
        results |= {"eta": eta.value} | _code_spectra(sheet, shape, site.vertical, eta, factors, beta)
    points = None
    if table:
        points = np.array(table.table)
        sheet.heading(say("Tabulated spectrum"))
        columns = Column(notation("$T$"), points[:, 0], "s"), Column(notation("$S_a$"), points[:, 1], "m/s²")
        sheet.table(
            "spectrum-table",
            say("The spectrum as given; it is linear between its points"),
            *columns,
            uses=[input_ref("rsa", "spectrum")],
        )
        if shape:
            text = say(
                "The modal analysis and the checks use the tabulated spectrum in place of the code's. The lateral "
                "force method and the accidental torques keep the code's."
            )
            sheet.add(Notice(text, RESPONSE_CHECKS))
    spectrum = Spectrum(shape, factors, beta, points, bool(table and table.level == "elastic"))
    return Output(spectrum, {"spectrum": results} if site else {}, sheet.blocks)


def _system(q: Mapping[str, float | StructuralSystem], regular: Regular | None) -> Iterator[Fact]:
    """For the first page: as declared, or else as the model shows it."""
    names = {}
    for d, given in sorted(q.items()):
        if isinstance(given, StructuralSystem):
            name = notation("{system} ({ductility})", system=system_name(given.system), ductility=given.ductility)
            names[d] = say("{system}, as declared", system=name)
        elif regular and (found := model_system(d, regular)):
            names[d] = say("{system}, by the model", system=system_name(found.system))
    if names:
        alike = all(names.get(d) == names.get("x") for d in q)
        each = [notation("{d}: {name}", d=d, name=name) for d, name in names.items()]
        yield Fact(say("System"), names["x"] if alike else listing(each))


def _behaviour_factor(
    sheet: Sheet, d: str, symbol: str, given: float | StructuralSystem, regular: Regular | None
) -> Expr:
    if isinstance(given, StructuralSystem):
        assert regular
        return declared_factor(sheet, d, symbol, given, regular)
    text = say("Behaviour factor, as given by the engineer with any reduction for irregularity.")
    return sheet.given(f"spectrum.q.{d}", text, symbol, given, "", input_ref("seismic", "q", d), "3.2.2.5(3)")


def _code_spectra(
    sheet: Sheet, shape: Shape, vertical: Shape, eta: Expr, factors: dict[str, Expr], beta: Expr
) -> dict[str, Vector | dict[str, Vector]]:
    distinct = {d: q for d, q in factors.items() if d == "x" or q.value != factors["x"].value}
    text = say("Plateau of the elastic spectrum.")
    sheet.step(
        "spectrum.elastic", text, "S_e(T_C)", spectra.elastic(shape.TC, shape, eta), "m/s²", say("3.2.2.2, eq. 3.3")
    )
    for d, q in distinct.items():
        text = say("Plateau of the design spectrum, for $q$ = {q}.", q=q.value)
        sheet.step(
            f"spectrum.design.{d}",
            text,
            "S_d(T_C)",
            spectra.design(shape.TC, shape, q, beta),
            "m/s²",
            say("3.2.2.5, eq. 3.14"),
        )
    bound = sheet.step(
        "spectrum.bound",
        say("Lower bound of the design spectrum. It holds only beyond $T_C$."),
        "S_d,min",
        beta * shape.ag,
        "m/s²",
        "3.2.2.5(4)",
    )
    largest = spectra.displacement(spectra.elastic(shape.TD, shape, eta), shape.TD)
    with sheet.aside():
        sheet.step(
            "spectrum.displacement",
            say("Largest value of the elastic displacement spectrum."),
            "S_De(T_D)",
            largest,
            "m",
            say("3.2.2.2, eq. 3.7"),
        )
        text = say("Plateau of the vertical elastic spectrum.")
        sheet.step(
            "spectrum.vertical",
            text,
            "S_ve(T_C,v)",
            spectra.elastic(vertical.TC, vertical, eta, 3.0),
            "m/s²",
            say("3.2.2.3, eq. 3.9"),
        )
    T = var("T", np.union1d(curve_periods(shape).value, [corner.value for corner in vertical.corners]), axes="n")
    Se = spectra.elastic(T, shape, eta)
    Sd = {d: spectra.design(T, shape, q, beta).value for d, q in factors.items()}
    vertical_q = smaller(*factors.values(), 1.5)
    curves = {
        "elastic": Se.value,
        "displacement": spectra.displacement(Se, T).value,
        "vertical_elastic": spectra.elastic(T, vertical, eta, 3.0).value,
        "vertical_design": spectra.design(T, vertical, vertical_q, beta).value,
    }
    horizontal = (
        Trace(T.value, Se.value, "first", say("elastic")),
        *(
            Trace(T.value, Sd[d], style, say("design, q = {q}", q=q.value))
            for (d, q), style in zip(distinct.items(), ("second", "third"), strict=False)
        ),
        Trace([shape.TC.value, T.value[-1]], [bound.value] * 2, "limit", say("lower bound")),
    )
    sheet.add(
        Figure(
            "spectra",
            say("Horizontal elastic and design spectra"),
            (Panel(horizontal, x=PERIOD, y=ACCELERATION),),
            height=5.4,
        )
    )
    upright = (
        Trace(T.value, curves["vertical_elastic"], "first", say("elastic")),
        Trace(T.value, curves["vertical_design"], "second", say("design, q = {q}", q=vertical_q.value)),
    )
    panels = (
        Panel((Trace(T.value, MM * curves["displacement"]),), say("Horizontal, displacement"), PERIOD, DISPLACEMENT),
        Panel(upright, say("Vertical"), PERIOD, ACCELERATION),
    )
    with sheet.aside():
        sheet.add(
            Figure(
                "other-spectra", say("Elastic displacement spectrum and vertical spectra"), panels, across=2, height=4.6
            )
        )
        columns = [
            Column(notation(f"${symbol}$"), values, "m" if symbol == "S_De" else "m/s²")
            for symbol, values in zip(("S_e", "S_De", "S_ve", "S_vd"), curves.values(), strict=True)
        ]
        columns[1:1] = [Column(notation(f"$S_d,{d}$"), values, "m/s²") for d, values in Sd.items()]
        sheet.table(
            "spectra-values", say("Ordinates of the spectra"), Column(notation("$T$"), T.value, "s"), *columns, rows=()
        )
    return {"period": T.value, "design": Sd, **curves}
