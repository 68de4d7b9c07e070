"""The confinement of the columns' critical regions by their hoops, 5.4.3.2.2(8) and 5.5.3.2.2(9). Lengths are in m."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Mask, Vector
from quakecalc.ec8 import confinement as clauses
from quakecalc.ec8.concrete_frames import PROTECTED_SHARE
from quakecalc.ec8.design_effects import normalised_axial
from quakecalc.stages.resistance.columns.critical_regions import COLUMN_CLAUSES, CriticalRegions
from quakecalc.stages.resistance.columns.detailing import HeldBars
from quakecalc.stages.resistance.columns.forces import ColumnForces
from quakecalc.stages.resistance.columns.rows import TABLE, ColumnPlane, ColumnRows
from quakecalc.stages.resistance.ledger import choose
from quakecalc.stages.resistance.rules import MemberRule
from quakecalc.working.expr import Expr, larger
from quakecalc.working.message import say


@dataclass(frozen=True, eq=False)
class ColumnConfinement:
    """The confinement of all rows. Without bars and hoops, ωwd and α are NaN."""

    applies: Mask  # eq. 5.15 holds at an end of the column
    omega: Expr
    alpha: Expr
    required: Vector  # α ωwd in the worse plane, at least 0
    rules: Sequence[MemberRule]


def column_confinement(
    columns: ColumnRows,
    forces: ColumnForces,
    regions: CriticalRegions,
    sides: Mapping[str, HeldBars],
    is_protected: Mapping[str, Mask],
) -> ColumnConfinement:
    """Enter the steps and return their results.

    `is_protected` has, by the name of the plane, the rows at both of whose ends eq. 4.29 applies and holds.
    """
    values = columns.values
    ledger = columns.ledger
    ductility = columns.context.ductility
    clause = COLUMN_CLAUSES[ductility]
    cores = {}
    for name, side in columns.sides.items():
        text = say("Side {side} of the core, to the centre lines of the hoops.", side=name)
        cores[name] = ledger.step(text, f"{name}_0", side.depth - 2 * values.cover - values.hoop, "m", clause)
    cores["b"] = choose(columns.is_round, cores["h"], cores["b"])
    omega, alpha = _provided(columns, sides, cores["b"], cores["h"])
    formula = normalised_axial(forces.N_max, columns.area, values.concrete.fcd)
    nu = ledger.step(say("Largest normalised axial force."), "ν_d", formula, "", clause)

    applies = values.is_ductile & (regions.is_at_base | (ductility == "DCH"))
    is_checked = applies & values.has_bars
    provided = ledger.step(say("Effective confinement."), "αω_wd", alpha * omega, "", clause)
    rules = []
    required = np.zeros(len(columns.rows))
    for plane in columns.planes:
        mu = _curvature_ductility(columns, plane, is_protected[plane.name] & ~regions.is_at_base)
        core_across = cores["b" if plane.name == "h" else "h"]
        formula = clauses.required_confinement(mu, nu, columns.context.steel.yield_strain, plane.width, core_across)
        text = say("Confinement that bending in the plane of {side} requires.", side=plane.name)
        least = plane.ledger.step(text, "αω_wd,req", larger(formula, 0), "", clause)
        required = np.maximum(required, least.value)
        rules.append(
            MemberRule(
                say("Confinement $α ω_wd$"), clause, provided, least, "", is_checked, is_minimum=True, place=plane.label
            )
        )
    least_omega = choose(regions.is_at_base, clauses.LEAST_OMEGA_AT_BASE[ductility], clauses.LEAST_OMEGA_ABOVE_BASE)
    rules.append(
        MemberRule(say("Ratio of the hoops $ω_wd$"), clause, omega, least_omega, "", is_checked, is_minimum=True)
    )
    return ColumnConfinement(applies=applies, omega=omega, alpha=alpha, required=required, rules=rules)


def _provided(columns: ColumnRows, sides: Mapping[str, HeldBars], b0: Expr, h0: Expr) -> tuple[Expr, Expr]:
    """Return ωwd and α of the hoops at the ends."""
    values = columns.values
    ledger = columns.ledger
    clause = COLUMN_CLAUSES[columns.context.ductility]
    s = values.end_spacing
    rectangular = clauses.rectangular_hoop_ratio(values.hoop_area, sides["b"].legs, sides["h"].legs, b0, h0, s)
    volume_ratio = choose(columns.is_round, clauses.circular_hoop_ratio(values.hoop_area, h0, s), rectangular)
    formula = clauses.mechanical_ratio(volume_ratio, columns.context.steel.fyd, values.concrete.fcd)
    omega = ledger.step(say("Mechanical ratio of the hoops' volume."), "ω_wd", formula, "", clause)

    all_round = 2 * sum(side.squared_gaps * side.bar_spacing.value**2 for side in sides.values())
    text = say("Sum of the squared distances between the held bars")
    squared_gaps = ledger.given(text, "Σb_i^2", all_round, "m²", TABLE)
    formula = choose(columns.is_round, 1, _not_negative(clauses.effectiveness_in_plan(squared_gaps, b0, h0)))
    in_plan = ledger.step(say("Effectiveness of the hoops in plan."), "α_n", formula, "", clause)
    # Hoops that are over twice the core's width apart confine nothing, though two negative factors would say otherwise.
    are_close = s.value < 2 * np.minimum(b0.value, h0.value)
    formula = choose(are_close | np.isnan(s.value), clauses.effectiveness_in_height(s, b0, h0), 0)
    in_height = ledger.step(say("Effectiveness of the hoops over the height."), "α_s", formula, "", clause)
    return omega, ledger.step(say("Effectiveness of the confinement."), "α", in_plan * in_height, "", clause)


def _not_negative(formula: Expr) -> Expr:
    return choose(formula.value < 0, larger(formula, 0), formula)


def _curvature_ductility(columns: ColumnRows, plane: ColumnPlane, is_protected: Mask) -> Expr:
    context = columns.context
    demands = [context.demand_along(direction) for direction in plane.directions]
    mu = plane.ledger.borrowed("μ_φ", [demand.mu for demand in demands])
    if context.ductility != "DCH":
        return mu
    reduced = mu
    for demand in context.demands.values():
        is_own = np.array([own is demand for own in demands])
        reduced = choose(is_own, demand.with_reduced_factor(PROTECTED_SHARE), reduced)
    text = say("Curvature ductility factor with ⅔ $q_0$, since the column is stronger than the beams at both ends.")
    return choose(is_protected, plane.ledger.step(text, "μ_φ,red", reduced, "", "5.5.3.2.2(7)"), mu)
