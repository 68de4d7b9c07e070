"""Regularity in elevation, EN 1998-1 4.2.3.3(3): each storey's mass and stiffness over those of the storey below.

Masses are in t. A stiffness, in kN/m, is the storey's shear over its drift under the trial load.
"""

import math
from typing import Any

import numpy as np

from quakecalc.arrays import Indices, Vector
from quakecalc.stages.building.diaphragms import diaphragm_column
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.regularity.trial import TrialResponse
from quakecalc.stages.tables.labels import storey_column
from quakecalc.structure.system.diaphragms import GROUND
from quakecalc.working.blocks import Column, Notice
from quakecalc.working.expr import Expr, branch, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet, column

SOFT_STOREY_RATIO = 0.7  # of the stiffness of the storey above: a common mark, though not the standard's
DIAPHRAGM_INDEX = "D{j}"  # in a subscript, so that diaphragm 3 and storey 3 do not share a symbol
ELEVATION_VERDICTS = ("lateral_force", "system")  # the verdicts that rest on regularity in elevation


def write_storey_ratios(
    sheet: Sheet, model: StructuralModel, trial: TrialResponse, regular: bool | None
) -> dict[str, Any]:
    """Write the storeys' masses and stiffnesses with their ratios, and return them for results.json.

    A soft storey gives a warning, unless the building is already known not to be `regular` in elevation.
    """
    storey_below = np.array([GROUND, *range(model.storey_count - 1)])
    mass_ratios = _ratios_to_below(model.storey_masses.value, storey_below)
    columns = [column(model.storey_masses, "t"), Column(say("Mass ratio"), mass_ratios)]
    results: dict[str, Any] = {"mass_ratio": _with_none_for_nan(mass_ratios)}

    for direction, drifts in trial.drifts.items():
        shear = var(model.symbol_in_direction("V_t,{j}", direction), trial.shears, "elevation", "j")
        drift = var(model.symbol_in_direction("d_t,{j}", direction), drifts, "elevation", "j")
        text = say(
            "Lateral stiffness of storey {j} in {direction}: storey shear divided by interstorey drift, under the "
            "reference load.",
            direction=direction,
        )
        formula = branch(shear, [0.0], [0.0, shear / drift])  # zero for a storey without shear
        symbol = model.symbol_in_direction("k_t,{j}", direction)
        stiffness = sheet.step(f"regularity.k{direction}", text, symbol, formula, "kN/m", "4.2.3.3(3)", shown=[0])

        ratios = _ratios_to_below(stiffness.value, storey_below)
        columns += _stiffness_columns(shear, drift, stiffness, ratios)
        results[f"stiffness_{direction}"] = stiffness.value
        results[f"stiffness_ratio_{direction}"] = _with_none_for_nan(ratios)

        soft_storey = _lowest_soft_storey(stiffness.value, model.basement_count)
        if soft_storey and regular is not False:
            _warn_of_soft_storey(sheet, soft_storey, direction)

    caption = say("Storey masses and lateral stiffnesses, with the ratios to the storey below")
    sheet.table("elevation", caption, storey_column(model.storey_count), *columns, uses=["stiffness"])
    text = say(
        "A stiffness ratio well above 1 indicates that the storey below is soft. The drift of a storey includes the "
        "rotation of the lower storeys, so a uniform wall or cantilever has ratios well below 1."
    )
    with sheet.aside():
        sheet.paragraph(text)
    return results


def write_diaphragm_ratios(
    sheet: Sheet, model: StructuralModel, trial: TrialResponse, regular: bool | None
) -> dict[str, dict[str, Any]]:
    """Write the same ratios for each diaphragm against the one that carries it. Return them by diaphragm's name."""
    diaphragms = model.diaphragms
    table_id = "diaphragm-elevation"
    carriers = np.array([diaphragm.carried_by[0][0] for diaphragm in diaphragms])
    carrier_storeys = np.array([diaphragms[k].storey for k in carriers])
    carrier_is_judged = (carriers != GROUND) & (carrier_storeys >= model.basement_count)

    masses = np.array([diaphragm.mass for diaphragm in diaphragms])
    mass_ratios = _ratios_to_below(masses, carriers)
    columns = [Column(notation("$m_Dj$"), masses, "t"), Column(say("Mass ratio"), mass_ratios)]
    results = {"mass_ratio": _with_none_for_nan(mass_ratios)}

    for direction, response in trial.responses.items():
        shears = np.abs(response[f"diaphragm_shear_{direction}"])
        shears = np.where(shears > 1e-9 * shears.max(), shears, 0.0)  # round-off
        drifts = np.abs(response[f"diaphragm_drift_{direction}"])
        shear = var(model.symbol_in_direction(f"V_t,{DIAPHRAGM_INDEX}", direction), shears, table_id, "j")
        drift = var(model.symbol_in_direction(f"d_t,{DIAPHRAGM_INDEX}", direction), drifts, table_id, "j")
        text = say(
            "Lateral stiffness in {direction} below diaphragm D{j}: shear divided by interstorey drift, under the "
            "reference load.",
            direction=direction,
        )
        formula = branch(shear * drift, [0.0], [0.0, shear / drift])  # zero without a shear or a drift
        symbol = model.symbol_in_direction(f"k_t,{DIAPHRAGM_INDEX}", direction)
        step_id = f"regularity.diaphragm.k.{direction}"
        with sheet.direction(direction):
            stiffness = sheet.step(step_id, text, symbol, formula, "kN/m", "4.2.3.3(3)", shown=[0])

        ratios = _ratios_to_below(stiffness.value, carriers)
        columns += _stiffness_columns(shear, drift, stiffness, ratios)
        results[f"stiffness_{direction}"] = _with_none_for_nan(stiffness.value)
        results[f"stiffness_ratio_{direction}"] = _with_none_for_nan(ratios)

        soft_carriers = carriers[carrier_is_judged & (SOFT_STOREY_RATIO * ratios > 1)]
        if soft_carriers.size and regular is not False:
            _warn_of_soft_storey(sheet, diaphragms[soft_carriers[0]].name, direction)

    caption = say("Diaphragm masses and lateral stiffnesses, with the ratios to the diaphragm below")
    sheet.table(table_id, caption, diaphragm_column(model), *columns, uses=["stiffness"])
    return by_diaphragm(model, results)


def by_diaphragm(model: StructuralModel, results: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """Regroup results that each list every diaphragm, so that each diaphragm's name leads to its own values."""
    regrouped = {}
    for k, diaphragm in enumerate(model.diaphragms):
        regrouped[diaphragm.name] = {key: values[k] for key, values in results.items()}
    return regrouped


def _ratios_to_below(values: Vector, below: Indices) -> Vector:
    """Return each value over that of the floor `below` it. It is NaN over the ground, and over a value of zero."""
    defined = (below != GROUND) & (values[below] != 0)
    return np.divide(values, values[below], out=np.full(len(values), np.nan), where=defined)


def _with_none_for_nan(values: Vector) -> list[float | None]:
    """Return the values as JSON can hold them."""
    return [None if math.isnan(value) else value for value in values.tolist()]


def _lowest_soft_storey(stiffness: Vector, basements: int) -> int | None:
    """Return the number, from 1, of the lowest storey above the basement that is much softer than the next."""
    for j in range(basements, len(stiffness) - 1):
        if stiffness[j] < SOFT_STOREY_RATIO * stiffness[j + 1]:
            return j + 1
    return None


def _stiffness_columns(shear: Expr, drift: Expr, stiffness: Expr, ratios: Vector) -> list[Column]:
    return [
        column(shear, "kN"),
        column(drift, "m"),
        column(stiffness, "kN/m"),
        Column(say("Stiffness ratio"), ratios),
    ]


def _warn_of_soft_storey(sheet: Sheet, storey: int | str, direction: str) -> None:
    text = say(
        "Storey {storey} has under 70 % of the stiffness of the storey above in {direction}, and may be a soft storey. "
        "Consider whether the building is regular in elevation.",
        storey=storey,
        direction=direction,
    )
    sheet.add(Notice(text, ELEVATION_VERDICTS))
