"""Response spectrum analysis for one direction of the seismic action: mode by mode, then combined.

The matrices give every value. The steps repeat the storeys' values by hand formulas, which must agree with them.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.stages.modal_response.diaphragm_tables import write_response
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.rsa.context import RsaContext
from quakecalc.stages.rsa.diaphragm_working import write_fundamental_motion
from quakecalc.stages.rsa.elastic_route import write_displacement_comparison, write_elastic_response
from quakecalc.stages.rsa.missing_mass import (
    add_missing_mass,
    needs_missing_mass,
    write_missing_mass,
    write_sums_with_missing_mass,
)
from quakecalc.stages.rsa.modal_working import write_combination, write_modal_responses, write_rule_comparison
from quakecalc.stages.rsa.storey_diagrams import storey_diagrams
from quakecalc.stages.tables.labels import mode_column, quantity_symbol
from quakecalc.structure.system.response import Response, ResponseOperator
from quakecalc.working.blocks import Chapter, Column, Figure
from quakecalc.working.expr import Expr, leading, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import column

MOST_MODAL_VALUES = 20_000  # members times modes, up to which results.json lists each mode's member forces
MODES_DRAWN = 3


@dataclass(frozen=True, eq=False)
class DirectionResponse:
    """The peak response to the action in one direction, without accidental torsion."""

    Sa: Expr  # each mode's spectral acceleration, in m/s²
    displacements: Matrix  # [kept DOF, mode], m and rad
    of_modes: Response  # the modes combined by the chosen rule
    total: Response  # that with any missing mass; without one, it is the same object
    operands: dict[str, Expr]  # the storey quantities of `total`, each referring to its step or table
    results: dict[str, Any]  # for results.json
    elastic: Response | None  # under the elastic spectrum, where that caps the displacements


def analyse_direction(context: RsaContext, direction: str) -> DirectionResponse:
    """Write the analysis for the action in one direction, and return the response."""
    sheet = context.sheet
    model = context.model
    main_modes = _modes_with_most_mass(context, direction)
    Sa = _write_ordinates(context, direction, main_modes)
    _write_modal_base_shears(context, direction, Sa)

    displacements = context.peak_displacements(direction, Sa.value)
    modal_values = _storey_values(model, displacements)
    by_rule = context.combine_modes(displacements, context.operators[direction])
    of_modes = by_rule[context.rule]
    by_mode = _modal_results(context.operators[direction], displacements, modal_values)
    results: dict[str, Any] = {"sa": Sa.value, "modal": by_mode}
    if model.secondary:
        results["displacement_factor"] = context.displacement_factor(direction)

    modal_operands = write_modal_responses(context, direction, Sa, modal_values, main_modes)
    if context.by_diaphragm:
        write_fundamental_motion(context, direction, Sa, displacements)
    operands = write_combination(context, direction, modal_operands, by_rule)

    missing = None
    if needs_missing_mass(context):
        missing = write_missing_mass(context, direction)
        operands = write_sums_with_missing_mass(context, direction, operands, missing)
        by_rule = {rule: add_missing_mass(response, missing, rule) for rule, response in by_rule.items()}
        results["missing_mass"] = missing
    total = by_rule[context.rule]

    table_id = f"rsa-{direction}-{context.rule}"
    caption = context.titled(say("Modal responses combined by {rule}", rule=context.rule.upper()), direction)
    steps = {name: operand.ref for name, operand in operands.items()}
    uses = [Sa.ref, "shapes", "correlation"]
    write_response(sheet, model, table_id, caption, total, uses, direction=direction, steps=steps)
    with sheet.aside():
        write_rule_comparison(context, direction, by_rule)
    for figure in storey_diagrams(context, direction, displacements, main_modes, total):
        with sheet.aside(when=figure.id != f"rsa-shear_{direction}"):
            sheet.add(figure)

    elastic = None
    if context.options.spectrum == "design":
        with sheet.aside(when=not context.capped):
            results |= write_displacement_comparison(context, direction, of_modes)
        if context.capped:
            elastic = write_elastic_response(context, direction, results["se"], missing)

    return DirectionResponse(
        Sa=Sa,
        displacements=displacements,
        of_modes=of_modes,
        total=total,
        operands=_with_table_operands(operands, total, table_id, direction),
        results=results | by_rule,
        elastic=elastic,
    )


def _modes_with_most_mass(context: RsaContext, direction: str) -> list[int]:
    """Return the modes that the figures show, in their own order."""
    mass_ratios = context.modes.mass_ratio[direction][: context.mode_count]
    by_falling_mass = np.argsort(-mass_ratios, kind="stable")
    return sorted(by_falling_mass[:MODES_DRAWN].tolist())


def _write_ordinates(context: RsaContext, direction: str, main_modes: Sequence[int]) -> Expr:
    """Write and return each mode's spectral acceleration, in m/s²."""
    sheet = context.sheet
    periods = context.periods
    sheet.add(Chapter("action"))  # the ordinates stand with the spectrum, as in a hand calculation
    sheet.heading(context.titled(say("Spectral accelerations of the modes"), direction))
    Sa = context.ordinates.write(sheet, f"rsa.{direction}.sa", periods, direction, context.worked_modes(direction))

    caption = context.titled(say("Response spectrum, with the modal periods marked"), direction)
    panel = context.ordinates.panel(periods.value, Sa.value, direction, main_modes)
    sheet.add(Figure(id=f"ordinates-{direction}", caption=caption, panels=(panel,), height=4.6))
    sheet.add(Chapter("rsa"))
    return Sa


def _write_modal_base_shears(context: RsaContext, direction: str, Sa: Expr) -> None:
    sheet = context.sheet
    count = context.mode_count
    sheet.heading(context.titled(say("Base shear of each mode"), direction))
    text = say("Base shear of mode {n}: effective modal mass times spectral acceleration.")
    formula = leading(context.modes.effective_mass[direction], count) * Sa
    shown = context.worked_modes(direction)
    symbol = f"F_b{context.subscript(direction)},{{n}}"
    base_shear = sheet.step(f"rsa.{direction}.base", text, symbol, formula, "kN", "4.3.3.3.1(3)", shown=shown)
    sheet.table(
        f"ordinates-{direction}",
        context.titled(say("Spectral acceleration and base shear of each mode"), direction),
        mode_column(count),
        column(context.periods, "s"),
        Column(notation("$ζ_n$"), context.ordinates.zeta.value),
        column(Sa, "m/s²"),
        column(base_shear, "kN"),
        rows=context.modes.modes_to_list(count),
        few=context.modes.modes_to_list_briefly(count),
    )


def _storey_values(model: StructuralModel, displacements: Matrix) -> dict[str, Matrix]:
    """Return each storey quantity, by its key, as [mode, storey]."""
    system = model.system
    return {key: system.operator.storey(key, displacements).T for key in system.layout.quantities}


def _modal_results(operator: ResponseOperator, displacements: Matrix, modal_values: Mapping[str, Matrix]) -> list[Any]:
    """Return each mode's response for results.json. For a large model it has the storey quantities only."""
    layout = operator.layout
    count = displacements.shape[1]
    if count * len(layout.members) <= MOST_MODAL_VALUES:
        every_row = operator.summarise_rows(displacements, lambda modal: modal)  # [row, mode]
        return [Response(layout, values.copy()) for values in every_row.T]

    results = []
    for n in range(count):
        results.append({key: values[n] for key, values in modal_values.items()})
    return results


def _with_table_operands(
    operands: Mapping[str, Expr], response: Response, table_id: str, action: str
) -> dict[str, Expr]:
    """Return the operands, and one that refers to the table for each storey quantity that has no step.

    In a spatial model such an operand's symbol names the `action` too: `V_x,y,{j}` is the shear in x under that in y.
    """
    subscript = ",{j}"
    if response.layout.spatial:
        table_id = f"{table_id}-all"
        subscript = f",{action},{{j}}"
    complete = dict(operands)
    for key in response.layout.quantities:
        if key not in complete:
            complete[key] = var(quantity_symbol(key) + subscript, response[key], table_id, "j")
    return complete
