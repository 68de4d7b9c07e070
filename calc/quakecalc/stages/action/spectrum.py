"""Stage `spectrum`: the behaviour factor, and the spectra that the analyses read. Periods in s, ordinates in m/s²."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.ec8 import spectra
from quakecalc.ec8.spectra import SpectrumShape
from quakecalc.errors import Fault, InputError
from quakecalc.project.schema.analyses import SpectrumTable, StructuralSystem
from quakecalc.project.schema.national import National
from quakecalc.stages.action.behaviour import BehaviourFactor, system_name
from quakecalc.stages.action.code_spectra import write_code_spectra
from quakecalc.stages.action.model_system import system_in_force
from quakecalc.stages.action.site import SeismicAction
from quakecalc.stages.action.system_check import check_given_factor, write_declared_factor
from quakecalc.stages.graph.job import Output
from quakecalc.stages.regularity import RegularityFindings
from quakecalc.stages.tables.labels import RESPONSE_CHECKS, in_direction
from quakecalc.stages.tables.national_parameters import national_parameter
from quakecalc.working.blocks import Column, Fact, Highlight, Notice, input_ref
from quakecalc.working.expr import Expr, branch, var
from quakecalc.working.message import listing, notation, say
from quakecalc.working.sheet import Sheet

BehaviourInput = Mapping[str, float | StructuralSystem]  # by direction: q, or the declared system; empty without a site


@dataclass(frozen=True, eq=False)
class Spectrum:
    """The spectra that the analyses read: the standard's, a tabulated one, or both."""

    shape: (
        SpectrumShape | None
    )  # the parameters of the standard's spectrum; None without a site, or on ground type S1 or S2
    q: dict[str, Expr]  # by direction
    beta: Expr | None  # the design spectrum's lower bound factor; None without a `shape`
    table: Matrix | None  # [point, 2]: the period in s, and the spectral acceleration in m/s²
    table_is_elastic: bool = False  # the table is not yet reduced by q
    # The structural system in force, by direction, as a key of `ec8.behaviour.BASIC_Q`: the one that the model shows,
    # or else the declared one. A direction for which there is neither is left out.
    systems: dict[str, str] = field(default_factory=dict)
    # By direction, q0 of Table 5.1 with αu/α1, but without kw and the reduction for irregularity. A direction is left
    # out where q is a number, or is that of DCL or of steel.
    basic_q: dict[str, Expr] = field(default_factory=dict)
    # By direction, the q that the system allows if αu/α1 = 1. A direction is left out where q does not rest on αu/α1.
    q_per_overstrength: dict[str, float] = field(default_factory=dict)

    def design(self, T: Expr, direction: str) -> Expr:
        """Return the formula of Sd in m/s² at the periods `T` in s. Without a `shape`, it comes from the table."""
        if self.shape and self.beta:
            return spectra.design(T, self.shape, self.q[direction], self.beta)
        if self.table_is_elastic:
            return self.tabulated(T) / self.q[direction]
        return self.tabulated(T)

    def ordinates(self, choice: str | SpectrumTable, T: Expr, direction: str, zeta: Expr) -> Vector:
        """Return the "design" spectrum, the "elastic" one or the table, in m/s², at the periods `T` in s.

        The damping ratios `zeta`, one for each period, affect only the elastic spectrum.
        """
        if choice == "design":
            return self.design(T, direction).value
        if choice == "elastic":
            assert self.shape
            return spectra.elastic(T, self.shape, spectra.damping_correction(zeta)).value
        return self.tabulated(T).value

    def tabulated(self, T: Expr) -> Expr:
        """Return the formula of the table's ordinates in m/s² at the periods `T` in s, linear between its points.

        Below the first point, its value holds. A period beyond the last point raises an InputError.
        """
        assert self.table is not None
        periods, ordinates = self.table.T
        longest = np.max(T.value)
        if longest > periods[-1] * (1 + 1e-9):
            cause = f"the spectrum ends at {periods[-1]:g} s, but a period of {longest:.4g} s is needed."
            raise InputError(Fault(cause, "Extend the table.", ("rsa", "spectrum", "table")))

        after = np.searchsorted(periods, T.value).clip(1, len(periods) - 1)
        before = after - 1
        Ta = var("T_a", periods[before], "spectrum-table", T.axes)
        Tb = var("T_b", periods[after], "spectrum-table", T.axes)
        Sa = var("S_a", ordinates[before], "spectrum-table", T.axes)
        Sb = var("S_b", ordinates[after], "spectrum-table", T.axes)
        interpolated = Sa + (Sb - Sa) * ((T - Ta) / (Tb - Ta))
        return branch(T, [periods[0]], [Sa, interpolated])


def run(
    site: SeismicAction | None,
    q: BehaviourInput,
    damping: float | Sequence[float],
    national: National,
    table: SpectrumTable | None,
    regularity: RegularityFindings | None,
    ductility: str | None = None,
) -> Output[Spectrum]:
    """Work out the behaviour factor and the spectra.

    Args:
        site: The action at the site; None if the project describes no site.
        q: By direction, the behaviour factor or the structural system that it follows from.
        damping: As a fraction of critical. Of a list by mode, the first is used here.
        national: The nationally determined parameters.
        table: The project's own spectrum, if it has one.
        regularity: The findings on regularity; None if q neither depends on them nor is checked against them.
        ductility: The ductility class that the design effects name, if any.

    Returns:
        The spectra, the "spectrum" part of results.json, and the working.
    """
    sheet = Sheet("action")
    shape = None
    if site:
        shape = site.shape if table else site.code_shape("the analysis")

    worked = _write_behaviour_factors(sheet, q, regularity)
    factors = {direction: factor.q for direction, factor in worked.items()}
    systems = _systems_in_force(q, regularity)
    _write_system_summary(sheet, q, systems)
    per_overstrength = _check_given_factors(sheet, q, worked, regularity, ductility)
    results: dict[str, object] = {"q": {direction: factor.value for direction, factor in factors.items()}}
    results["system"] = {direction: systems.get(direction) for direction in factors}

    beta = None
    if site and shape:
        sheet.heading(say("Elastic and design spectra"))
        eta = _write_damping_correction(sheet, damping)
        beta = national_parameter(sheet, national, "beta", "β")
        curves = write_code_spectra(sheet, shape, site.vertical, eta, factors, beta)
        results["eta"] = eta.value
        results |= curves.as_results()

    points = None
    if table:
        points = np.array(table.table)
        _write_tabulated_spectrum(sheet, points, replaces_code_spectrum=shape is not None)

    table_is_elastic = table is not None and table.level == "elastic"
    spectrum = Spectrum(
        shape=shape,
        q=factors,
        beta=beta,
        table=points,
        table_is_elastic=table_is_elastic,
        systems=systems,
        basic_q={direction: factor.basic for direction, factor in worked.items() if factor.basic},
        q_per_overstrength=per_overstrength,
    )
    return Output(data=spectrum, results={"spectrum": results} if site else {}, blocks=sheet.blocks)


def _check_given_factors(
    sheet: Sheet,
    q: BehaviourInput,
    worked: Mapping[str, BehaviourFactor],
    regularity: RegularityFindings | None,
    ductility: str | None,
) -> dict[str, float]:
    """Write the verdict on each q that is given as a number, and return `Spectrum.q_per_overstrength`."""
    per_overstrength = {direction: factor.per_overstrength for direction, factor in worked.items()}
    for direction, factor in worked.items():
        if regularity and not isinstance(q[direction], StructuralSystem):
            with sheet.direction(direction):
                per_overstrength[direction] = check_given_factor(sheet, direction, factor.q, regularity, ductility)
    return {direction: value for direction, value in per_overstrength.items() if value}


def _write_behaviour_factors(
    sheet: Sheet, q: BehaviourInput, regularity: RegularityFindings | None
) -> dict[str, BehaviourFactor]:
    """Write and return q for each direction."""
    # One number for both directions is one step. One system may still give two values, by its bays and walls.
    is_one_number = len(set(q.values())) == 1 and not isinstance(q["x"], StructuralSystem)
    if len(q) == 1 or is_one_number:
        with sheet.direction(""):
            sheet.heading(say("Behaviour factor"))
            factor = _write_factor(sheet, "x", "q", q["x"], regularity)
        sheet.add(
            Highlight(id="q.x", text=say("Behaviour factor $q$"), value=factor.q.value, unit="", ref=factor.q.ref)
        )
        return dict.fromkeys(sorted(q), factor)

    factors = {}
    for direction in sorted(q):
        with sheet.direction(direction):
            sheet.heading(in_direction(say("Behaviour factor"), direction, "xy"))
            factor = _write_factor(sheet, direction, f"q_{direction}", q[direction], regularity)
        text = in_direction(say("Behaviour factor $q$"), direction, "xy")
        sheet.add(Highlight(id=f"q.{direction}", text=text, value=factor.q.value, unit="", ref=factor.q.ref))
        factors[direction] = factor
    return factors


def _write_factor(
    sheet: Sheet, direction: str, symbol: str, q: float | StructuralSystem, regularity: RegularityFindings | None
) -> BehaviourFactor:
    if isinstance(q, StructuralSystem):
        assert regularity
        return write_declared_factor(sheet, direction, symbol, q, regularity)
    text = say("Behaviour factor, as given by the engineer with any reduction for irregularity.")
    source = input_ref("seismic", "q", direction)
    return BehaviourFactor(sheet.given(f"spectrum.q.{direction}", text, symbol, q, "", source, "3.2.2.5(3)"))


def _systems_in_force(q: BehaviourInput, regularity: RegularityFindings | None) -> dict[str, str]:
    systems = {}
    for direction in sorted(q):
        system = system_in_force(direction, q[direction], regularity)
        if system:
            systems[direction] = system
    return systems


def _write_system_summary(sheet: Sheet, q: BehaviourInput, systems: Mapping[str, str]) -> None:
    """Write the first page's line on the structural systems in force, and on any declaration that differs."""
    names = {}
    for direction, system in systems.items():
        entry = q[direction]
        name = system_name(system)
        if not isinstance(entry, StructuralSystem):
            names[direction] = say("{system}, classified from the model", system=name)
            continue
        name = notation("{system} ({ductility})", system=name, ductility=entry.ductility)
        if entry.system is None:
            names[direction] = say("{system}, classified from the model", system=name)
        elif entry.system == system:
            names[direction] = say("{system}, as declared", system=name)
        else:
            names[direction] = say("{system}, classified from the model and not as declared", system=name)
    if not names:
        return

    if all(names.get(direction) == names.get("x") for direction in q):
        summary = names["x"]
    else:
        summary = listing([notation("{d}: {name}", d=direction, name=name) for direction, name in names.items()])
    sheet.add(Fact(say("System"), summary))


def _write_damping_correction(sheet: Sheet, damping: float | Sequence[float]) -> Expr:
    first_mode = damping[0] if isinstance(damping, Sequence) else damping
    zeta = var("ζ", first_mode, input_ref("damping"))
    text = say(
        "Damping correction factor, for the elastic spectrum only. In the design spectrum, $q$ accounts for the "
        "damping."
    )
    return sheet.step("spectrum.eta", text, "η", spectra.damping_correction(zeta), clause=say("3.2.2.2, eq. 3.6"))


def _write_tabulated_spectrum(sheet: Sheet, points: Matrix, replaces_code_spectrum: bool) -> None:
    sheet.heading(say("Tabulated spectrum"))
    sheet.table(
        "spectrum-table",
        say("Tabulated spectrum, interpolated linearly between the points"),
        Column(notation("$T$"), points[:, 0], "s"),
        Column(notation("$S_a$"), points[:, 1], "m/s²"),
        uses=[input_ref("rsa", "spectrum")],
    )
    if replaces_code_spectrum:
        text = say(
            "The modal analysis and the checks use the tabulated spectrum instead of the EN 1998-1 spectrum. The "
            "lateral force method and the accidental torsional moments still use the EN 1998-1 spectrum."
        )
        sheet.add(Notice(text, RESPONSE_CHECKS))
