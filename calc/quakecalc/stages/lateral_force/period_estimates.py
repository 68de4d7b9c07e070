"""Every estimate of the fundamental period T1, in s, beside the computed one. EN 1998-1 4.3.3.2.2(2) to (5)."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from quakecalc.dynamics.modes import rayleigh_period
from quakecalc.ec8 import lateral as clauses
from quakecalc.ec8.model import within
from quakecalc.stages.building.superstructure import above_basement, moving_mass, storey_count
from quakecalc.stages.building.walls import vertical_elements_in, whole_walls
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.modes import ModalProperties
from quakecalc.stages.tables.labels import in_direction, storey_column
from quakecalc.working.blocks import Column, Label, PlausibilityCheck
from quakecalc.working.expr import PI, Expr, sqrt, total, var
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet, column, numbered

_WALL_SPREAD = 30  # degrees: a wall within this angle of a direction counts in it
# The other estimates are the same in x and y, so y does not repeat their working.
_DEPEND_ON_DIRECTION = ("walls", "displacement", "rayleigh", "wall_rule")
_SYMBOLS = {
    "steel_frame": "T_sf",
    "concrete_frame": "T_cf",
    "other": "T_est",
    "walls": "T_w",
    "displacement": "T_d",
    "rayleigh": "T_Ray",
    "frame_rule": "T_rf",
    "wall_rule": "T_rw",
    "storey_rule_low": "T_low",
    "storey_rule_high": "T_high",
}


class _PeriodEstimate(NamedTuple):
    """One estimate, before it is written as a step."""

    method: Message
    formula: Expr  # s
    clause: Label


def fitting_estimate(model: StructuralModel, material: str | None, direction: str) -> str:
    """Return the name of the standard's formula for a building like this one, 4.3.3.2.2(3) and (4).

    `material` is "steel" or "concrete" if the whole structure is of it.
    """
    if _has_shear_walls(model, direction):
        return "walls"
    is_moment_frame = model.frame and not {"truss", "infill", "wall", "shell"} & set(model.frame.kinds)
    if is_moment_frame and material:
        return f"{material}_frame"
    return "other"


def _has_shear_walls(model: StructuralModel, direction: str) -> bool:
    """Return whether a wall resists the direction. A cantilever is one only if its section is a wall's, 5.1.2."""
    if not model.frame and not any(element.is_wall for element in vertical_elements_in(model, model.basement_count)):
        return False
    return bool(whole_walls(model, direction, spread=_WALL_SPREAD))


def period_estimates(
    sheet: Sheet,
    model: StructuralModel,
    modes: ModalProperties,
    direction: str,
    height: Expr,
    wanted: Collection[object],
) -> dict[str, Expr]:
    """Write every estimate that the model allows, and return them by name, with the computed period as "modal".

    Args:
        sheet: Where the working goes.
        model: The building.
        modes: Its modes.
        direction: "x" or "y".
        height: Above any basement, in m.
        wanted: The names of the estimates that a short report prints.
    """
    by_sway = _estimates_from_sway(sheet, model, direction, wanted)
    candidates = _estimates_from_height(height)
    if _has_shear_walls(model, direction) or "walls" in wanted:
        candidates |= _estimate_from_walls(sheet, model, direction, height)
    candidates |= by_sway
    candidates |= _rules_of_thumb(model, direction, height)

    periods = {"modal": modes.fundamental_period(direction)}
    for name, estimate in candidates.items():
        symbol = _SYMBOLS[name]
        if name in _DEPEND_ON_DIRECTION:
            symbol = model.symbol_in_direction(symbol, direction)
        if direction == "y" and name not in (*_DEPEND_ON_DIRECTION, *wanted):
            periods[name] = var(symbol, estimate.formula.value, f"lateral.x.{name}")
            continue
        text = say("Period estimate: {method}.", method=estimate.method)
        with sheet.aside(name not in wanted):
            periods[name] = sheet.step(
                f"lateral.{direction}.{name}", text, symbol, estimate.formula, "s", estimate.clause
            )

    methods = [estimate.method for estimate in candidates.values()]
    sources = [estimate.clause for estimate in candidates.values()]
    values = np.array([period.value for period in periods.values()])
    with sheet.aside():
        sheet.table(
            f"period-estimates-{direction}",
            in_direction(say("Period estimates compared with the computed period"), direction, model.directions),
            Column(say("Method"), [say("Computed: mode {n}", n=modes.fundamental[direction] + 1), *methods]),
            Column(say("Clause"), ["4.3.3.2.2(2)", *sources]),
            Column(notation("$T$"), values, "s"),
            Column(say("Ratio"), values / values[0]),
        )
    return periods


def work_plausibility(
    sheet: Sheet, model: StructuralModel, direction: str, computed: Expr, estimate: Expr, height: Expr
) -> None:
    """Put the computed period, the standard's estimate and their ratio among the first page's plausibility checks."""
    text = say("Ratio of the computed fundamental period to the estimate.")
    symbol = model.symbol_in_direction("r_T", direction)
    ratio = sheet.step(f"lateral.{direction}.over_estimate", text, symbol, computed / estimate)
    if within(height.value, clauses.TALLEST_FOR_CT):
        estimate_name = say("Period estimated by eq. 4.6")
    else:
        estimate_name = say("Period estimated by eq. 4.6 (valid up to 40 m)")
    computed_ref = f"{computed.ref}#{computed.index[0]}"
    sheet.add(
        PlausibilityCheck(f"period.{direction}", say("Computed fundamental period"), computed.value, "s", computed_ref),
        PlausibilityCheck(f"estimate.{direction}", estimate_name, estimate.value, "s", estimate.ref),
        PlausibilityCheck(
            f"ratio.{direction}", say("Ratio of computed to estimated period"), ratio.value, "", ratio.ref
        ),
    )


def _estimates_from_height(height: Expr) -> dict[str, _PeriodEstimate]:
    methods = {
        "steel_frame": say("Steel moment frames"),
        "concrete_frame": say("Concrete moment frames, eccentric bracing"),
        "other": say("Other structures"),
    }
    return {
        name: _PeriodEstimate(method, clauses.period_from_height(clauses.CT[name], height), say("4.3.3.2.2, eq. 4.6"))
        for name, method in methods.items()
    }


def _estimate_from_walls(
    sheet: Sheet, model: StructuralModel, direction: str, height: Expr
) -> dict[str, _PeriodEstimate]:
    """Write the walls' effective area, and return their estimate; nothing if no wall runs in that direction."""
    walls = whole_walls(model, direction, spread=_WALL_SPREAD)
    if not walls:
        return {}
    table_id = f"period-walls-{direction}"
    sheet.table(
        table_id,
        say("Thicknesses and lengths of the walls in {direction}", direction=direction),
        numbered(say("Wall"), len(walls)),
        Column(notation("$t_sw$"), [wall.thickness for wall in walls], "m"),
        Column(notation("$l_sw$"), [wall.length for wall in walls], "m"),
        uses=["members"],
        rows=(),
        quiet=True,  # the step that sums them prints each one
    )
    sizes = []
    for number, wall in enumerate(walls, 1):
        thickness = var(model.symbol_in_direction(f"t_sw,{number}", direction), wall.thickness, table_id)
        length = var(model.symbol_in_direction(f"l_sw,{number}", direction), wall.length, table_id)
        sizes.append((thickness, length))
    text = say(
        "Effective area of the shear walls in the first storey. Only the ratio of length to height is squared, as in "
        "the corrected standard."
    )
    formula = clauses.wall_area(sizes, height)
    symbol = model.symbol_in_direction("A_c", direction)
    area = sheet.step(f"lateral.{direction}.wall_area", text, symbol, formula, "m²", say("4.3.3.2.2, eq. 4.8"))
    period = clauses.period_from_height(clauses.wall_coefficient(area), height)
    return {"walls": _PeriodEstimate(say("Shear walls"), period, say("4.3.3.2.2, eq. 4.7"))}


def _estimates_from_sway(
    sheet: Sheet, model: StructuralModel, direction: str, wanted: Collection[object]
) -> dict[str, _PeriodEstimate]:
    """Write the displacements under the weights turned horizontal, and return the two estimates that use them."""
    system = model.system
    table_id = f"sway-{direction}"
    weights = moving_mass(model, direction) * model.g.value
    deflection = system.deflection(weights)
    sway = var(
        model.symbol_in_direction("u_w,{j}", direction),
        system.operator.storey(f"u{direction}", deflection),
        table_id,
        "j",
    )
    caption = in_direction(
        say("Displacements under the gravity loads applied horizontally"), direction, model.directions
    )
    with sheet.aside("rayleigh" not in wanted and "displacement" not in wanted):
        sheet.table(table_id, caption, storey_column(model.storey_count), column(sway, "m"), uses=["stiffness", "mass"])

    if system.lumped:
        rayleigh = _rayleigh_formula(sheet, model, direction, sway, float(system.dofs.mass @ deflection**2))
    else:  # some mass is between the floors, so a sum over the storeys would miss it
        rayleigh = var(
            model.symbol_in_direction(_SYMBOLS["rayleigh"], direction), rayleigh_period(system, weights), table_id
        )
    from_top = clauses.period_from_displacement(abs(sway.at(j=model.storey_count - 1)))
    return {
        "displacement": _PeriodEstimate(say("From the top displacement"), from_top, say("4.3.3.2.2, eq. 4.9")),
        "rayleigh": _PeriodEstimate(say("Rayleigh's method"), rayleigh, "4.3.3.2.2(2)"),
    }


def _rayleigh_formula(sheet: Sheet, model: StructuralModel, direction: str, sway: Expr, whole_inertia: float) -> Expr:
    """Return Rayleigh's period from the storeys' sway. `whole_inertia` is Σ m u² over all DOFs, in t·m²."""
    inertia = total(model.storey_masses * sway**2, "j")
    other_motion = whole_inertia - inertia.value
    if other_motion > 1e-9 * inertia.value:
        text = say(
            "Sum of mass times displacement squared for the transverse motion, rotation and deformation of the floors, "
            "under the gravity loads applied horizontally."
        )
        symbol = model.symbol_in_direction("R_m", direction)
        with sheet.aside():
            inertia += sheet.given(f"lateral.{direction}.other_motion", text, symbol, other_motion, "t·m²", sway.ref)
    work = model.g * total(above_basement(model, model.storey_masses) * sway, "j")
    return 2 * PI * sqrt(inertia / work)


def _rules_of_thumb(model: StructuralModel, direction: str, height: Expr) -> dict[str, _PeriodEstimate]:
    """Return the estimates that are not the standard's."""
    source = say("not a Eurocode formula")
    rules = {"frame_rule": _PeriodEstimate(say("Rule of thumb for concrete frames"), 0.061 * height**0.75, source)}
    plan_length = 0.0
    if model.floor_sizes is not None:
        plan_length = model.floor_sizes[model.basement_count, "xy".index(direction)]
    if plan_length:
        table_id = "floors" if model.system.layout.spatial else "nodes"
        formula = 0.09 * height / sqrt(var(f"L_{direction}", plan_length, table_id))
        rules["wall_rule"] = _PeriodEstimate(say("Rule of thumb for concrete walls"), formula, source)
    storeys = var("n", storey_count(model), "storeys")
    rules["storey_rule_low"] = _PeriodEstimate(say("By the number of storeys, lower value"), 0.06 * storeys, source)
    rules["storey_rule_high"] = _PeriodEstimate(say("By the number of storeys, upper value"), 0.09 * storeys, source)
    return rules
