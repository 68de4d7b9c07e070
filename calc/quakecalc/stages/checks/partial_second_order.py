"""Collect the θ values with which the design effects are amplified after an incomplete P-Δ analysis.

The real drift is q times the analysed drift, so a full P-Δ analysis needs q times the geometric stiffness. An analysis
with a smaller `p_delta_factor` includes only part of the effect. θ has no unit, and shears are in kN.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from quakecalc.stages.checks.places import CheckedPlaces
from quakecalc.stages.checks.weights import CarriedWeights
from quakecalc.working.expr import Expr, var

# A p_delta_factor typed to three digits stands for a derived q that has more.
ROUNDING = 2e-3


@dataclass(frozen=True)
class AnalysedTheta:
    """θ in one direction as the check has it, per storey or diaphragm."""

    theta: Expr
    resisted_shear: Expr  # kN, the shear that θ is calculated with
    drift: str  # the name of the response's quantity that gives its drift
    shear: str  # and of the one that gives its shear


@dataclass(frozen=True)
class PartialSecondOrder:
    """A second-order analysis whose P-Δ moments come from less than the real drift."""

    factor: float  # on the geometric stiffness
    thetas: Mapping[str, AnalysedTheta]  # by direction
    fails: bool  # θ is over 0.3 somewhere


def partial_second_order(
    places: CheckedPlaces, weights: CarriedWeights, factor: float, q: Mapping[str, Expr], results: Mapping[str, Any]
) -> PartialSecondOrder | None:
    """Return what is needed to amplify the effects; None without `p_delta`, or where the analysis lacks nothing.

    Args:
        places: The storeys or diaphragms that decide.
        weights: Their weights.
        factor: The factor on the geometric stiffness, or 0 without P-Δ.
        q: The behaviour factor of each direction.
        results: The checks' results for those places, by direction.
    """
    if not factor or weights.of_loads is None:
        return None
    needed = max(behaviour_factor.value for behaviour_factor in q.values()) * weights.total.value
    if (factor * weights.of_loads.value >= (1 - ROUNDING) * needed).all():
        return None
    prefix = "diaphragm_" if places.are_diaphragms else ""
    thetas = {
        d: AnalysedTheta(
            theta=var("θ_{j}", in_direction["theta"], f"{places.step_id(d)}.theta", "j"),
            resisted_shear=var("V_I,{j}", in_direction["resisted_shear"], f"{places.step_id(d)}.resisted", "j"),
            drift=f"{prefix}drift_{d}",
            shear=f"{prefix}shear_{d}",
        )
        for d, in_direction in results.items()
        if "resisted_shear" in in_direction  # not where θ has no value
    }
    fails = any("not_allowed" in in_direction["theta_outcome"] for in_direction in results.values())
    return PartialSecondOrder(factor=factor, thetas=thetas, fails=fails) if thetas else None
