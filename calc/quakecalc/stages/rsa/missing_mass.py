"""The missing-mass correction: the mass that the modes used leave out moves rigidly, and counts as one more mode.

Masses are in t, accelerations in m/s², and forces in kN.
"""

from collections.abc import Mapping

import numpy as np

from quakecalc.stages.modal_response.diaphragm_tables import write_response
from quakecalc.stages.rsa.context import RsaContext, governing_storey
from quakecalc.stages.tables.labels import MAIN_QUANTITIES, name_and_letter, quantity_key
from quakecalc.structure.system.response import Response, unit_of
from quakecalc.working.blocks import Column
from quakecalc.working.expr import Expr, leading, sqrt, total, var
from quakecalc.working.message import notation, say

SAMPLED_PERIODS = 41  # at which the spectrum is read, where the periods of the higher modes are not known


def needs_missing_mass(context: RsaContext) -> bool:
    """Return whether the correction applies: not all modes were found, or it is asked for and some are left out."""
    if not context.modes.complete:
        return True
    return context.options.missing_mass and context.mode_count < context.modes.count


def _largest_ordinate_left_out(context: RsaContext, direction: str) -> tuple[float, float]:
    """Return the period, of a mode left out or zero, with the largest spectral acceleration; and that acceleration."""
    periods = context.modes.period.value
    shorter_periods = np.zeros(1)
    if not context.modes.complete:
        shorter_periods = np.linspace(0, periods[-1], SAMPLED_PERIODS)
    left_out = np.append(periods[context.mode_count :], shorter_periods)
    last_damping = context.ordinates.zeta.value[-1:]
    ordinates = context.ordinates.at(left_out, direction, last_damping)
    return float(left_out[ordinates.argmax()]), float(ordinates.max())


def _static_response(context: RsaContext, direction: str, acceleration: float) -> Response:
    """Return the response to the inertia forces of the missing mass, M (r − Σ Γn φn) Sa."""
    system = context.model.system
    shapes = context.modes.shapes[:, : context.mode_count]
    residual_influence = system.influence(direction) - shapes @ context.participation(direction).value
    forces = system.dofs.mass * residual_influence * acceleration
    return context.operators[direction].worse_sense(system.deflection(forces))


def write_missing_mass(context: RsaContext, direction: str) -> Response:
    """Write and return the static response to the missing mass."""
    sheet = context.sheet
    step_id = f"rsa.{direction}.missing"
    sheet.heading(context.titled(say("Missing mass"), direction))
    text = say(
        "Spectral acceleration of the missing mass: the largest ordinate at the periods of the omitted modes, or at "
        "zero period."
    )
    period, largest = _largest_ordinate_left_out(context, direction)
    table_id = f"missing-{direction}-ordinate"
    sheet.table(
        table_id,
        context.titled(say("Governing spectral ordinate of the omitted modes"), direction),
        Column(notation("$T$"), [period], "s"),
        Column(notation("$S_a$"), [largest], "m/s²"),
        uses=[f"ordinates-{direction}"],
    )
    subscript = context.subscript(direction)
    acceleration = sheet.given(f"{step_id}.sa", text, f"S_a,r{subscript}", largest, "m/s²", table_id)

    symbol = context.model.symbol_in_direction("m_sum", direction)
    free_mass = var(symbol, context.model.system.free_mass(direction), f"modes.sum.{direction}")
    mass_in_modes = total(leading(context.modes.effective_mass[direction], context.mode_count), "n")
    formula = (free_mass - mass_in_modes) * acceleration
    sheet.step(f"{step_id}.base", say("Base shear of the missing mass."), f"F_b,r{subscript}", formula, "kN")

    response = _static_response(context, direction, acceleration.value)
    caption = context.titled(say("Static response to the missing mass"), direction)
    uses = [acceleration.ref, "shapes"]
    write_response(sheet, context.model, f"missing-{direction}", caption, response, uses, direction=direction)
    return response


def write_sums_with_missing_mass(
    context: RsaContext, direction: str, of_modes: Mapping[str, Expr], missing: Response
) -> dict[str, Expr]:
    """Write and return, by key, the main storey quantities of the combined modes with the missing mass added."""
    operands = {}
    for name in MAIN_QUANTITIES:
        description, _ = name_and_letter(name)
        key = quantity_key(name, direction)
        table_id = f"missing-{direction}"
        is_printed = context.prints_storeys(name)
        if not is_printed:
            table_id = f"missing-{direction}-all"
        of_missing_mass = var(context.symbol(name, direction, "r,{j}"), missing[key], table_id, "j")
        formula = _with_one_more_mode(of_modes[key], of_missing_mass, context.rule)
        operands[key] = context.sheet.step(
            f"rsa.{direction}.missing.{name}",
            say("{what}, with the missing mass added as a further, uncorrelated mode.", what=description),
            context.symbol(name, direction, "m,{j}"),
            formula,
            unit_of(name),
            shown=[governing_storey(name, formula.value)] if is_printed else [],
        )
    return operands


def add_missing_mass(of_modes: Response, missing: Response, rule: str) -> Response:
    """Return every quantity of the modes combined by `rule`, with the missing mass added."""
    formula = _with_one_more_mode(var("", of_modes.values, axes="j"), var("", missing.values, axes="j"), rule)
    return Response(of_modes.layout, formula.value, signed=False)


def _with_one_more_mode(combined: Expr, extra: Expr, rule: str) -> Expr:
    """Return the formula that adds a mode which is not correlated with the others."""
    if rule == "abs":
        return combined + abs(extra)
    return sqrt(combined**2 + extra**2)
