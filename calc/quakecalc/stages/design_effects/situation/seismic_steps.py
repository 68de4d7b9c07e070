"""The steps that derive the seismic part E of one force from the spectrum, mode by mode. In kN and kNm.

The report prints the last step, which combines the directions. The others let `explain` follow a design force back
to the spectrum, and let the workbook follow a change of the seismic action. They change no result.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.ec8.modal import combine_directions
from quakecalc.stages.design_effects.situation.design_situation import DesignSituation, WeightedRows
from quakecalc.working.blocks import Column, Label
from quakecalc.working.expr import Expr, larger, sqrt, total, var
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet, column

ROUND_OFF = 1e-7  # of the force: where symmetry gives zero, the root of a sum of squares leaves up to this much

# The tables from which this stage's steps take only gravity forces, dimensions and strengths.
_STATIC_TABLES = ("axial-", "beam.ends", "beam.loads", "column.loads", "dimensions", "foundation-factors", "wall-")


def is_independent_of_action(ref: str) -> bool:
    """Return whether the operands that this stage takes from that table stay the same under any seismic action."""
    return ref.endswith(".static") or ref.startswith(_STATIC_TABLES)


@dataclass(frozen=True, eq=False)
class WorkedForce:
    """One force whose working the report shows."""

    id: str  # how the ids of its steps and tables start
    name: Message  # the quantity and its place, to start a sentence
    letter: str  # of its symbols: N, V, M or F
    unit: str
    rows: WeightedRows
    index: str = ""  # ends its symbols, where one section works several forces with the same letter

    def symbol(self, subscript: str) -> str:
        """Return the symbol of one of its parts, such as M_E,b for the subscript E."""
        return f"{self.letter}_" + ",".join(part for part in (subscript, self.index) if part)

    @property
    def static_table(self) -> str:
        """The id of the table of its values that do not depend on the seismic action."""
        return f"{self.id}.static"

    @property
    def parts_table(self) -> str:
        """The id of the table of the parts of E."""
        return f"{self.id}.parts"


@dataclass(frozen=True, eq=False)
class _ActionParts:
    """The signed parts of a force under the action in one direction."""

    per_unit_mode: Vector  # per mode, under its mass-normalised shape
    missing_mass: float
    torsion: float


def gravity_operand(situation: DesignSituation, force: WorkedForce) -> Expr:
    """Return the force under G + ψ2 Q. `write_seismic_effect` writes the table that it refers to."""
    value = situation.sum_selector([force.rows]) @ situation.gravity.values
    return var(force.symbol("G"), value[0], force.static_table)


def write_seismic_effect(
    sheet: Sheet,
    situation: DesignSituation,
    force: WorkedForce,
    factors: Mapping[str, Expr] | None = None,
    print_parts: bool = False,
) -> Expr:
    """Write and return E of a force, with any second-order part.

    Args:
        sheet: Receives the steps and tables.
        situation: The seismic design situation.
        force: The force to work.
        factors: By direction of action, a factor on its effects before the directions are combined.
        print_parts: Whether a short report too prints the table of the parts, if there are several.
    """
    selector = situation.sum_selector([force.rows])
    factor_values = np.array([[factor.value] for factor in factors.values()]) if factors else None
    parts = _parts_by_action(situation, force)
    _write_static_table(sheet, situation, force, parts)

    listed: list[Expr] = []
    by_action = []
    for d, of_action in parts.items():
        formula = _write_action(sheet, situation, force, d, of_action, listed)
        by_action.append(factors[d] * formula if factors else formula)
    formula = by_action[0]
    if len(by_action) > 1:
        formula = combine_directions(by_action[0], by_action[1], situation.design.rule)
    for factor in (situation.design.delta, situation.amplification):
        if factor:
            formula = factor * formula
    if situation.lower_bound and situation.modal.lower_bound:
        amplification = situation.lower_bound.amplification
        least = situation.modal.lower_bound.concurrent_forces(selector, 1, factor_values).item()
        first_order = var(force.symbol("fo"), least / amplification.value, force.parts_table)
        listed.append(first_order)
        formula = larger(formula, amplification * first_order)

    with sheet.aside(when=not print_parts or len(listed) == 1):
        _write_parts_table(sheet, force, listed)
    text = say("{force}: seismic action effect.", force=force.name)
    solved = situation.modal.concurrent_forces(selector, 1, factor_values).item()
    return sheet.step(f"{force.id}.seismic", text, force.symbol("E"), formula, force.unit, "4.3.3.5.1", agrees=solved)


def write_bounds(sheet: Sheet, force: WorkedForce, gravity: Expr, seismic: Expr, clause: str = "3.2.4") -> None:
    """Write the two steps G + E and G − E of one force."""
    text = say("{force}: maximum design value.", force=force.name)
    sheet.step(f"{force.id}.max", text, force.symbol("max"), gravity + seismic, force.unit, clause)
    text = say("{force}: minimum design value.", force=force.name)
    sheet.step(f"{force.id}.min", text, force.symbol("min"), gravity - seismic, force.unit, clause)


def _parts_by_action(situation: DesignSituation, force: WorkedForce) -> dict[str, _ActionParts]:
    responses = situation.modal
    selector = situation.sum_selector([force.rows])
    per_unit_mode = responses.per_unit_mode(selector)
    modal, torsion = responses.signed_parts(selector, 1)
    combined = responses.concurrent_by_action(modal, np.zeros_like(torsion)).ravel()
    parts = {}
    for k, d in enumerate(responses.actions):
        counts = combined[k] > ROUND_OFF * combined.max()
        parts[d] = _ActionParts(
            per_unit_mode=per_unit_mode[d][0] if counts else np.zeros_like(per_unit_mode[d][0]),
            missing_mass=float(modal[k, 0, 0, -1]),
            torsion=float(torsion[k, 0, 0]),
        )
    return parts


def _write_action(
    sheet: Sheet, situation: DesignSituation, force: WorkedForce, d: str, parts: _ActionParts, listed: list[Expr]
) -> Expr:
    """Return the formula of the force under the action in `d`, and add its operands to `listed`."""
    formula = _write_modal_combination(sheet, situation, force, d, parts)
    listed.append(formula)
    if parts.missing_mass:
        missing = var(force.symbol(f"miss,{d}"), parts.missing_mass, force.parts_table)
        listed.append(missing)
        is_added = situation.modal.mode_rule == "abs"
        formula = formula + abs(missing) if is_added else sqrt(formula**2 + missing**2)
    if parts.torsion:
        torques = _total_torque(situation, d)
        per_unit = var(force.symbol(f"1,{d}"), parts.torsion / torques.value, force.static_table)
        text = say(
            "{force}: effect of the accidental torques for the action in {direction}.", force=force.name, direction=d
        )
        id = f"{force.id}.torsion.{d}"
        torsion = sheet.step(id, text, force.symbol(f"a,{d}"), per_unit * torques, force.unit, "4.3.3.3.3", shown=())
        listed.append(torsion)
        formula = formula + abs(torsion)
    return formula


def _write_modal_combination(
    sheet: Sheet, situation: DesignSituation, force: WorkedForce, d: str, parts: _ActionParts
) -> Expr:
    id = f"{force.id}.modal.{d}"
    rule = situation.modal.mode_rule
    per_unit_mode = var(force.symbol("φ,{n}"), parts.per_unit_mode, force.static_table, "n")
    text = say("{force}: value in mode {n} under the action in {direction}.", force=force.name, direction=d)
    modal = sheet.step(id, text, force.symbol(f"{d},{{n}}"), per_unit_mode * situation.peaks[d], force.unit, shown=())

    if rule == "abs":
        formula = total(abs(modal), "n")
    elif rule == "srss":
        formula = sqrt(total(modal**2, "n"))
    else:
        rho = var("ρ_{m},{n}", situation.modal.correlation[:-1, :-1], "correlation", "mn")
        text = say("{force}: sum of the modal values, each times the correlation with mode {n}.", force=force.name)
        formula = total(rho * modal.as_other_mode(), "m")
        weighted = sheet.step(f"{id}.weighted", text, force.symbol(f"ρ,{d},{{n}}"), formula, force.unit, shown=())
        formula = sqrt(abs(total(modal * weighted, "n")))
    text = say(
        "{force}: modes combined by {rule} for the action in {direction}.",
        force=force.name,
        rule=rule.upper(),
        direction=d,
    )
    return sheet.step(f"{id}.combined", text, force.symbol(f"E{d}"), formula, force.unit, "4.3.3.3.2", shown=())


def _total_torque(situation: DesignSituation, d: str) -> Expr:
    """Return the sum of the floors' accidental torques for the action in `d`, in kNm."""
    in_storeys = situation.design.torsion[d]["torque"]
    on_floors = in_storeys - np.append(in_storeys[1:], 0.0)
    return total(var(f"M_a{d},{{j}}", on_floors, f"torsion.{d}", "j"), "j")


def _write_static_table(
    sheet: Sheet, situation: DesignSituation, force: WorkedForce, parts: Mapping[str, _ActionParts]
) -> None:
    mode_count = situation.modal.shapes.shape[1]
    cases: list[Label] = [notation("$G + ψ_2 Q$"), say("unit torque")]
    cases += [say("shape of mode {mode}", mode=n + 1) for n in range(mode_count)]
    gravity = gravity_operand(situation, force).value
    columns = []
    for d, of_action in parts.items():
        per_unit_torque = 0.0
        if of_action.torsion:
            per_unit_torque = of_action.torsion / _total_torque(situation, d).value
        values = np.array([gravity, per_unit_torque, *of_action.per_unit_mode])
        columns.append(Column(say("Action in {direction}", direction=d), values, mixed=True))
    sheet.table(
        force.static_table,
        say("{force}: values under gravity, a unit torque and each mass-normalised mode shape", force=force.name),
        Column(say("Case"), cases),
        *columns,
        uses=["static-members", "shapes"],
        rows=(),
        quiet=True,
    )


def _write_parts_table(sheet: Sheet, force: WorkedForce, operands: list[Expr]) -> None:
    columns = []
    for operand in operands:
        source = "" if operand.ref == force.parts_table else operand.ref  # a table does not refer to itself
        columns.append(Column(column(operand).head, np.array([operand.value]), force.unit, source))
    caption = say(
        "{force}: modes combined (index E) and accidental torsion (index a), by direction of the action",
        force=force.name,
    )
    name_column = Column(say("Force"), [notation(f"${force.letter}$")])
    sheet.table(force.parts_table, caption, name_column, *columns, uses=[force.static_table])
