"""Each mode's participation factor Γ = Σ m φ (√t), its effective mass Γ² (t), and that mass's share of the total."""

import math
from collections.abc import Sequence

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.dynamics.modes import Modes
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.modes.modal_properties import ModalProperties
from quakecalc.stages.tables.labels import mode_column
from quakecalc.working.blocks import Column
from quakecalc.working.expr import Expr, total, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet, column


def mass_ratios(model: StructuralModel, shapes: Matrix) -> dict[str, Vector]:
    """Return, by direction, each mode's share of the mass that is free to move. `shapes` are [kept DOF, mode]."""
    return {d: _factors(model, shapes, d) ** 2 / model.system.free_mass(d) for d in model.directions}


def _factors(model: StructuralModel, shapes: Matrix, direction: str) -> Vector:
    system = model.system
    return (system.dofs.mass * system.influence(direction)) @ shapes


def work_participation(
    sheet: Sheet, model: StructuralModel, modes: Modes, direction: str, floor_shapes: Expr, shown: Sequence[int]
) -> tuple[Expr, Expr]:
    """Write and return the participation factors and the effective masses in one direction, worked for `shown`."""
    solved = _factors(model, modes.shapes, direction)
    symbol = model.symbol_in_direction("Γ_{n}", direction)
    formula = total(model.storey_masses * floor_shapes, "j")
    if not model.system.lumped:  # some mass is between the floors, so a sum over the storeys would miss it
        formula = var(symbol, solved, "shapes", "n")
    text = say(
        "Participation factor of mode {n} in {direction}: the sum of the products of mass and modal displacement.",
        direction=direction,
    )
    factor = sheet.step(f"modes.participation.{direction}", text, symbol, formula, "√t", shown=shown, agrees=solved)

    text = say("Effective modal mass of mode {n} in {direction}.", direction=direction)
    symbol = model.symbol_in_direction("m_eff,{n}", direction)
    mass = sheet.step(f"modes.mass.{direction}", text, symbol, factor**2, "t", "4.3.3.3.1(3)", shown=shown)

    sum_symbol = model.symbol_in_direction("m_sum", direction)
    if math.isinf(modes.next_omega):
        text = say(
            "Sum of the effective modal masses in {direction}, equal to the mass that is free to move.",
            direction=direction,
        )
        formula = total(mass, "n")
    else:
        text = say("The mass that is free to move in {direction}.", direction=direction)
        formula = var(sum_symbol, model.system.free_mass(direction), "mass")
    free_mass = sheet.step(f"modes.sum.{direction}", text, sum_symbol, formula, "t")

    text = say("Effective modal mass of mode {n} as a share of the mass that is free to move.")
    symbol = model.symbol_in_direction("μ_{n}", direction)
    sheet.step(f"modes.ratio.{direction}", text, symbol, 100 * mass / free_mass, "%", shown=shown[:1])
    return factor, mass


def participation_table(sheet: Sheet, model: StructuralModel, eigen: ModalProperties) -> None:
    """Write the table of all directions, with the running sum of the shares."""
    columns = [mode_column(eigen.count), column(eigen.period, "s")]
    for direction in model.directions:
        symbol = model.symbol_in_direction("μ_n", direction)
        shares = 100 * eigen.mass_ratio[direction]
        columns += [
            column(eigen.participation[direction], "√t"),
            column(eigen.effective_mass[direction], "t"),
            Column(notation(f"${symbol}$"), shares, "%", f"modes.ratio.{direction}"),
            Column(notation(f"Σ ${symbol}$"), np.cumsum(shares), "%"),
        ]
    caption = say("Participation factors, effective modal masses and mass ratios")
    sheet.table("participation", caption, *columns, rows=eigen.modes_to_list(), few=eigen.modes_to_list_briefly())
