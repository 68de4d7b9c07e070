"""Second-order effects, 4.4.2.2: the sensitivity θ = Ptot dr / (Vtot h), and the amplification 1 / (1 − θ).

Weights and shears are in kN, drifts and heights in m.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from quakecalc.arrays import Mask, Vector
from quakecalc.ec8 import checks as clauses
from quakecalc.ec8.model import within
from quakecalc.stages.checks.places import CheckedPlaces
from quakecalc.stages.checks.weights import MASS_OVER_LOADS
from quakecalc.stages.graph.verdicts import followed_by, pass_or_fail
from quakecalc.stages.modal_response.diaphragm_tables import write_response
from quakecalc.stages.tables.labels import RESPONSE_CHECKS, in_direction
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Column, Doubt, Notice, Verdict
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet, column

LEAST_SHEAR = 1e-9  # of the weight: under less, θ would be round-off over round-off
_OUTCOME_TEXTS = {
    "negligible": say("negligible"),
    "amplify": say("effects amplified"),
    "second_order": say("needs a second-order analysis"),
    "not_allowed": say("not allowed"),
}


@dataclass(frozen=True)
class SecondOrderInputs:
    """The operands of eq. 4.28 in one direction, per storey or diaphragm."""

    weight: Expr  # Ptot
    drift: Expr  # dr, which includes q
    shear: Expr  # Vtot
    analysed_drift: Expr  # the drift that goes with that shear, without q
    weight_in_stiffness: Expr | None  # the weight behind the geometric stiffness; None in a first-order analysis


@dataclass(frozen=True)
class ThetaCheck:
    """θ in one direction, per storey or diaphragm, and what follows from it."""

    places: CheckedPlaces
    direction: str
    theta: Expr
    resisted_shear: Expr | None  # the shear in θ after a second-order analysis; None after a first-order one

    @property
    def is_second_order(self) -> bool:
        """Whether the analysis held the geometric stiffness."""
        return self.resisted_shear is not None

    @property
    def limit(self) -> float:
        """The largest θ that this analysis covers."""
        return clauses.THETA_ALLOWED if self.is_second_order else clauses.THETA_LIMIT

    @property
    def is_covered(self) -> Mask:
        """Per place, whether θ is within that limit."""
        return np.array([within(theta, self.limit) for theta in self.theta.value])

    @property
    def outcomes(self) -> list[clauses.Outcome]:
        """Per place, what 4.4.2.2 asks for."""
        return [clauses.outcome(theta) for theta in self.theta.value]

    @property
    def governing(self) -> int:
        """The place with the largest θ."""
        return int(self.theta.value.argmax())

    def outcome_text(self, outcome: clauses.Outcome) -> Message:
        """Return an outcome as the report words it."""
        if self.is_second_order and outcome in ("amplify", "second_order"):
            return say("covered by the second-order analysis")
        return _OUTCOME_TEXTS[outcome]


def check_second_order(sheet: Sheet, places: CheckedPlaces, d: str, inputs: SecondOrderInputs) -> dict[str, Any]:
    """Write θ in direction `d` with its verdict, and return the results.

    Among them, `amplification` is each place's factor on the seismic effects, or None where no factor holds.
    """
    sheet.heading(in_direction(say("Second-order effects"), d, places.model.directions))
    sheet.paragraph(_introduction(is_second_order=inputs.weight_in_stiffness is not None))
    title = in_direction(say("Second-order effects (4.4.2.2)"), d, places.model.directions)
    if (inputs.shear.value < LEAST_SHEAR * inputs.weight.value).any():
        remark = say("One storey has no shear with the modes and spectrum used, so $θ$ cannot be calculated.")
        sheet.paragraph(remark)
        sheet.add(Verdict(f"theta.{d}", title, "not checked", remark, ref=f"{inputs.weight.ref}#0"))
        return {key: [None] * len(places.storeys) for key in ("theta", "theta_outcome", "amplification")}

    check = _write_theta(sheet, places, d, inputs)
    utilisation = _write_utilisation(sheet, check)
    factors = np.where(check.is_covered, 1.0, np.nan)
    amplified_columns: list[Column] = []
    if "amplify" in check.outcomes and not check.is_second_order:
        factors, amplified_columns = _write_amplification(sheet, check, inputs.shear)
    _write_table(sheet, check, inputs, amplified_columns)
    if _stiffness_lacks_weight(check, inputs):
        text = say("The geometric stiffness is based on less weight than $θ$ is. Specify all gravity loads.")
        sheet.add(Doubt(text, RESPONSE_CHECKS))
    sheet.add(_verdict(check, title, utilisation))

    results = {
        "theta": check.theta.value,
        "theta_outcome": check.outcomes,
        "amplification": [None if np.isnan(factor) else factor for factor in factors.tolist()],
    }
    if check.resisted_shear:
        results["resisted_shear"] = check.resisted_shear.value
    return results


def _introduction(is_second_order: bool) -> Message:
    if is_second_order:
        return say(
            "The analysis includes the geometric stiffness, so $θ$ may reach 0.3. The drifts include second-order "
            "effects, so $θ$ is converted to the value of a first-order analysis. If less than $q$ times the "
            "geometric stiffness is included, the design effects are amplified for the remainder."
        )
    return say(
        "Second-order effects are negligible up to $θ$ = 0.1. Up to 0.2 the seismic action effects are amplified. Up "
        "to 0.3 a second-order analysis is needed. A larger value is not allowed."
    )


def _write_theta(sheet: Sheet, places: CheckedPlaces, d: str, inputs: SecondOrderInputs) -> ThetaCheck:
    id = places.step_id(d)
    shear = inputs.shear
    if inputs.weight_in_stiffness:
        shear = clauses.resisted_shear(shear, inputs.weight_in_stiffness, inputs.analysed_drift, places.heights)
    thetas = clauses.sensitivity(inputs.weight, inputs.drift, shear, places.heights).value
    shown = places.worked(int(thetas.argmax()))

    resisted_shear = None
    if inputs.weight_in_stiffness:
        text = say(
            "Shear in the members: the inertia forces, plus the effect of the gravity load on the analysed drift."
        )
        resisted_shear = sheet.step(f"{id}.resisted", text, "V_I,{j}", shear, "kN", "4.4.2.2(2)", shown=shown)
        shear = resisted_shear
    text = say("Interstorey drift sensitivity coefficient of storey {j}.")
    if places.are_diaphragms:
        text = say("Interstorey drift sensitivity coefficient under diaphragm $j$ = {j}.")
    formula = clauses.sensitivity(inputs.weight, inputs.drift, shear, places.heights)
    theta = sheet.step(f"{id}.theta", text, "θ_{j}", formula, "", say("4.4.2.2, eq. 4.28"), shown=shown)
    return ThetaCheck(places=places, direction=d, theta=theta, resisted_shear=resisted_shear)


def _write_utilisation(sheet: Sheet, check: ThetaCheck) -> Expr:
    text = say("Utilisation: $θ$ over {limit}, the largest value that this analysis covers.", limit=check.limit)
    clause = "4.4.2.2(4)" if check.is_second_order else "4.4.2.2(3)"
    id = f"{check.places.step_id(check.direction)}.theta_utilisation"
    return sheet.step(id, text, "U_θ,{j}", check.theta / check.limit, "", clause, shown=[check.governing])


def _write_amplification(sheet: Sheet, check: ThetaCheck, shear: Expr) -> tuple[Vector, list[Column]]:
    """Return each place's factor 1 / (1 − θ), which is NaN where θ is too large, and its columns for the table."""
    id = check.places.step_id(check.direction)
    if check.places.are_diaphragms:
        factor_text = say("Factor on the seismic effects under diaphragm $j$ = {j}.")
        shear_text = say("Amplified shear under diaphragm $j$ = {j}.")
    else:
        factor_text = say("Factor on the seismic effects in storey {j}.")
        shear_text = say("Shear in storey {j}, amplified.")
    # A step needs a finite value in every place, so θ counts as 0 where the rule does not hold.
    theta = var(check.theta.symbol, np.where(check.is_covered, check.theta.value, 0.0), check.theta.ref, "j")
    shown = [theta.value.argmax()]
    formula = clauses.amplification(theta)
    factor = sheet.step(f"{id}.amplification", factor_text, "a_θ,{j}", formula, "", "4.4.2.2(3)", shown=shown)
    amplified = sheet.step(f"{id}.amplified", shear_text, "V_θ,{j}", factor * shear, "kN", "4.4.2.2(3)", shown=shown)
    text = say(
        "Second-order effects in {direction} are not negligible, because $θ$ exceeds 0.1. Design the members for the "
        "amplified seismic action effects.",
        direction=check.direction,
    )
    sheet.add(Notice(text, (f"theta.{check.direction}",)))

    factors = np.where(check.is_covered, factor.value, np.nan)
    columns = [
        Column(column(factor).head, factors, ref=factor.ref),
        Column(column(amplified).head, factors * shear.value, "kN", ref=amplified.ref),
    ]
    return factors, columns


def _write_table(
    sheet: Sheet, check: ThetaCheck, inputs: SecondOrderInputs, amplified_columns: Sequence[Column]
) -> None:
    places = check.places
    operands = [column(inputs.weight, "kN")]
    if inputs.drift.op == "var":  # a drift that is a formula has no symbol to head a column
        operands.append(column(inputs.drift, "m"))
    operands.append(column(inputs.shear, "kN"))
    if check.resisted_shear:
        if places.are_diaphragms:  # no other table has this drift
            operands.append(Column(column(inputs.analysed_drift).head, inputs.analysed_drift.value, "m"))
        operands.append(column(check.resisted_shear, "kN"))
    sheet.table(
        places.table_id("theta", check.direction),
        in_direction(say("Interstorey drift sensitivity coefficient"), check.direction, places.model.directions),
        places.first_column(),
        *operands,
        column(places.heights, "m"),
        column(check.theta),
        Column(say("Outcome"), [check.outcome_text(outcome) for outcome in check.outcomes]),
        *amplified_columns,
    )


def _stiffness_lacks_weight(check: ThetaCheck, inputs: SecondOrderInputs) -> bool:
    """Return whether, in a place where θ matters, the second-order analysis held clearly less than its weight."""
    if inputs.weight_in_stiffness is None:
        return False
    lacks_weight = inputs.weight.value > MASS_OVER_LOADS * inputs.weight_in_stiffness.value
    matters = np.array(check.outcomes) != "negligible"
    return bool((lacks_weight & matters).any())


def _remark(check: ThetaCheck) -> Message:
    """Compare the largest θ with the bound of 4.4.2.2 that decides its outcome."""
    j = check.governing
    outcome = check.outcomes[j]
    value = say(
        "$θ$ = {theta} in storey {storey}", theta=float(check.theta.value[j]), storey=int(check.places.storeys[j]) + 1
    )
    if outcome == "not_allowed":
        return say("{value} exceeds 0.3, which is not allowed. Stiffen the structure.", value=value)
    if outcome == "negligible":
        remark = say("{value} is at most 0.1, so second-order effects are negligible.", value=value)
    elif check.is_second_order:
        return say("{value} is at most 0.3, the limit of a second-order analysis.", value=value)
    elif outcome == "amplify":
        remark = say("{value} is between 0.1 and 0.2, so the seismic action effects are amplified.", value=value)
    else:
        return say(
            "{value} exceeds 0.2, so a second-order analysis is needed. Stiffen the structure, or set p_delta: true "
            "in a frame model with gravity loads.",
            value=value,
        )
    return followed_by(remark, say("The utilisation is $θ$ / {limit}.", limit=check.limit))


def _verdict(check: ThetaCheck, title: Message, utilisation: Expr) -> Verdict:
    j = check.governing
    remark = _remark(check)
    return Verdict(
        id=f"theta.{check.direction}",
        text=title,
        status=pass_or_fail(bool(check.is_covered.all())),
        remark=check.places.with_name(remark, j),
        ref=f"{check.theta.ref}#{j}",
        storey=int(check.places.storeys[j]) + 1,
        utilisation=utilisation.value[j],
    )


def write_amplified_values(
    sheet: Sheet, places: CheckedPlaces, design: Response, results: Mapping[str, Any]
) -> tuple[Expr | None, dict[str, Response]]:
    """Multiply every design value by the largest factor of the building, which is on the safe side for members.

    Args:
        sheet: Receives the factor and the tables.
        places: The storeys or diaphragms that decide.
        design: The design values of the modal analysis.
        results: The results of `check_second_order`, by direction.

    Returns:
        The factor and the results `amplified`. There are none if θ is negligible, or anywhere too large.
    """
    by_direction = {d: results[d]["amplification"] for d in results}
    if any(None in factors for factors in by_direction.values()):
        return None, {}
    d = max(by_direction, key=lambda direction: max(by_direction[direction]))
    largest = max(by_direction[d])
    if largest == 1:
        return None, {}
    title = say("Amplified seismic action effects")
    sheet.heading(title)
    text = say(
        "Amplification factor for all seismic action effects. The largest factor of any storey is used, because "
        "members connect the storeys."
    )
    factor = sheet.given("checks.amplification", text, "a_θ", largest, "", places.table_id("theta", d), "4.4.2.2(3)")
    amplified = Response(design.layout, factor.value * design.values, signed=False)
    with sheet.aside():
        write_response(sheet, places.model, "amplified", title, amplified, ["design", factor.ref], with_members=True)
    return factor, {"amplified": amplified}
