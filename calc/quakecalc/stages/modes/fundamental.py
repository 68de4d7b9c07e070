"""Which mode has the fundamental period T1 in each direction, and the working of that choice.

It is the mode most like the shape that the lateral force method assumes, a sway in proportion to the height: the one
with the largest (Σ mi zi φi)². Every use of T1 takes this mode, through `ModalProperties.fundamental_period`.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.dynamics.modes import Modes
from quakecalc.ec8.modal import fundamental_mode
from quakecalc.errors import Fault, InputError
from quakecalc.stages.building.superstructure import dof_heights, floor_levels, moving_mass
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.tables.labels import DEMAND_CHECKS, in_direction, mode_column, storey_column
from quakecalc.working.blocks import Column, Notice
from quakecalc.working.expr import Expr, total, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet, column

PRINTED_SHARE = 0.01  # the table prints the modes with at least this share; the CSV has them all
_HEIGHTS_TABLE = "heights-above-basement"
SIGNIFICANT_MASS = 0.05  # share of the total, as in 4.3.3.3.1(3)


@dataclass(frozen=True, eq=False)
class FundamentalMode:
    """The mode of T1 in one direction, and the numbers by which it was chosen."""

    mode: int  # from 0
    moments: Vector  # per mode, Σ mi zi φi, in √t·m
    inertia: float  # Σ mi zi², in t·m². The squares of the moments of all modes add up to it.

    @property
    def shares(self) -> Vector:
        """Per mode, its share in a sway in proportion to the height, from 0 to 1."""
        return self.moments**2 / self.inertia

    @property
    def is_certain(self) -> bool:
        """Whether the modes that were not found are sure to have smaller shares than the chosen mode."""
        return bool(self.shares[self.mode] >= 1 - self.shares.sum())


def sway_shape(model: StructuralModel, direction: str) -> Vector:
    """Return the mass-normalised sway in proportion to the height above any basement, over the kept DOFs, in 1/√t."""
    heights = dof_heights(model) * model.system.influence(direction)
    return heights / np.sqrt(_sway_inertia(model, direction))


def find_fundamental(model: StructuralModel, modes: Modes, direction: str) -> FundamentalMode:
    """Return the mode of T1 in a direction. Every mass counts at its own height, on a floor or between two."""
    moments = (moving_mass(model, direction) * dof_heights(model)) @ modes.shapes
    return FundamentalMode(
        mode=fundamental_mode(moments**2, modes.periods),
        moments=moments,
        inertia=_sway_inertia(model, direction),
    )


def _sway_inertia(model: StructuralModel, direction: str) -> float:
    """Return Σ mi zi² above any basement, in t·m²."""
    inertia = float(moving_mass(model, direction) @ dof_heights(model) ** 2)
    if not inertia:
        cause = f"no mass above the basement is free to move in {direction}."
        hint = "Give the storeys above it a mass, or mark fewer as basement."
        raise InputError(Fault(cause, hint, ("storeys",)))
    return inertia


def floor_heights(model: StructuralModel) -> Expr:
    """Return the operand of the floors' heights in m, from the top of any basement. It runs over the storeys."""
    if model.basement_count:
        return var("z_sup,{j}", floor_levels(model), _HEIGHTS_TABLE, "j")
    return var("z_{j}", floor_levels(model), "storeys", "j")


def _write_heights_above_basement(sheet: Sheet, model: StructuralModel) -> None:
    heights = Column(notation("$z_sup,j$"), floor_levels(model), "m")
    caption = say("Heights of the floors above the top of the basement")
    with sheet.aside():
        sheet.table(_HEIGHTS_TABLE, caption, storey_column(model.storey_count), heights, uses=["storeys"])


def work_fundamental(
    sheet: Sheet,
    model: StructuralModel,
    choices: Mapping[str, FundamentalMode],
    period: Expr,
    floor_shapes: Mapping[str, Expr],
    mass_ratios: Mapping[str, Vector],
) -> None:
    """Write how the mode of T1 is chosen. The mappings are by direction, and `period` runs over the modes."""
    # Where the choice is obvious, a short report gives only the rule and its outcome.
    obvious = all(_is_obvious(choice.mode, mass_ratios[d]) for d, choice in choices.items())
    sheet.heading(say("Fundamental mode"))
    text = say(
        "The lateral force method assumes a linear sway: displacements proportional to the height $z$. The fundamental "
        "mode in a direction is the mode closest to this sway, which has the largest (Σ $m z φ$)². The fundamental "
        "mode need not be mode 1."
    )
    if model.basement_count:
        text = say("{sentence} Heights and masses count from the top of the basement.", sentence=text)
    sheet.paragraph(text)
    if model.basement_count:
        _write_heights_above_basement(sheet, model)
    for direction, choice in choices.items():
        with sheet.direction(direction), sheet.aside(obvious):
            _work_shares(sheet, model, direction, choice, period, floor_shapes[direction])
    for direction, choice in choices.items():
        text = say(
            "In {direction} the fundamental period is {period} s. The fundamental mode is mode {mode}, with a share of "
            "{share} % in the linear sway.",
            direction=direction,
            period=float(period.value[choice.mode]),
            mode=choice.mode + 1,
            share=100 * float(choice.shares[choice.mode]),
        )
        sheet.paragraph(text)
        if not choice.is_certain:
            sheet.add(_too_few_modes(direction, choice))


def _is_obvious(mode: int, mass_ratios: Vector) -> bool:
    """Return whether the mode has the largest effective mass, and no longer mode has a significant one."""
    return mode == mass_ratios.argmax() and not (mass_ratios[:mode] > SIGNIFICANT_MASS).any()


def _work_shares(
    sheet: Sheet, model: StructuralModel, direction: str, choice: FundamentalMode, period: Expr, floor_shapes: Expr
) -> None:
    """Write each mode's share in the sway. The chosen mode's is worked, and a table has its rivals."""
    step_id = f"modes.sway.{direction}"
    moment_symbol = model.symbol_in_direction("L_{n}", direction)
    inertia_symbol = model.symbol_in_direction("I_m", direction)
    if model.system.lumped:
        heights = floor_heights(model)
        moment_formula = total(model.storey_masses * heights * floor_shapes, "j")
        inertia_formula = total(model.storey_masses * heights**2, "j")
    else:  # some mass is between the floors, so a sum over the storeys would miss it
        moment_formula = var(moment_symbol, choice.moments, "shapes", "n")
        inertia_formula = var(inertia_symbol, choice.inertia, "mass")

    shown = [choice.mode]
    text = say(
        "Sum of the products of mass, height and modal displacement, for mode {n} in {direction}.", direction=direction
    )
    moment = sheet.step(
        f"{step_id}.moment", text, moment_symbol, moment_formula, "√t·m", shown=shown, agrees=choice.moments
    )
    text = say("Sum of the products of mass and height squared.")
    inertia = sheet.step(f"{step_id}.inertia", text, inertia_symbol, inertia_formula, "t·m²", agrees=choice.inertia)
    text = say("Share of mode {n} in the linear sway.")
    share_symbol = model.symbol_in_direction("κ_{n}", direction)
    share = sheet.step(f"{step_id}.share", text, share_symbol, 100 * moment**2 / inertia, "%", shown=shown)

    rivals = np.flatnonzero(choice.shares >= PRINTED_SHARE).tolist()
    caption = say("Shares of the modes in the linear sway")
    sheet.table(
        f"fundamental-{direction}",
        in_direction(caption, direction, model.directions),
        mode_column(len(choice.shares)),
        column(period, "s"),
        column(moment, "√t·m"),
        column(share, "%"),
        rows=sorted({choice.mode, *rivals}),
    )


def _too_few_modes(direction: str, choice: FundamentalMode) -> Notice:
    text = say(
        "The fundamental period in {direction} is uncertain: the calculated modes leave out {share} % of a sway in "
        "proportion to the height, so a higher mode may be the fundamental mode. Give the period in lateral_force, or "
        "make the floors rigid.",
        direction=direction,
        share=100 * (1 - float(choice.shares.sum())),
    )
    return Notice(text, (*DEMAND_CHECKS, "set."))
