"""Steps that the report does not print, but that the workbook needs so that a changed input reaches every result.

The report takes some operands from tables that its matrices filled: modal drifts, combined storey quantities, the
response to the accidental torques, and the modes' correlation. In the workbook those would be plain numbers, which
would not follow a change of q or of the damping. This module gives each of them a formula.
"""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.dynamics.combination import correlation
from quakecalc.stages.modal_response.combining import CombinationWriter
from quakecalc.stages.tables.labels import quantity_head, quantity_key, quantity_symbol
from quakecalc.structure.system.response import unit_of
from quakecalc.working.blocks import Step
from quakecalc.working.expr import Expr, larger, leading, total, var
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet

UNIT_SHAPES = "unit-shapes"  # the source of the values that stay plain numbers: responses to a unit mode or torque

# The ids of the steps and tables whose values came from the matrices.
_MODAL_STEP = re.compile(r"rsa\.(?P<direction>[xy])\.modal\.(?P<name>\w+)")
_MODAL_TABLE = re.compile(r"rsa-(?P<direction>[xy])-modal")
_COMBINED_TABLE = re.compile(r"rsa-(?P<direction>[xy])-(?P<rule>abs|srss|cqc)(-all)?")
_TORSION_TABLE = re.compile(r"torsion-(?P<direction>[xy])(-all)?")

_UNIT_OF_LETTER = {"V": "kN", "M": "kNm", "u": "m", "d": "m"}


def _equal(values: Any, reference: Any) -> bool:
    """Return whether two arrays have the same shape and, but for round-off, the same values."""
    if np.shape(values) != np.shape(reference):
        return False
    return bool(np.abs(values - reference).max() <= 1e-9 * np.abs(reference).max())


def result_of(step: Step) -> Expr:
    """Return a step's result as an operand that refers to the step."""
    return var(step.symbol, step.expr.value, step.id, step.expr.axes)


class WorkbookLinker:
    """Rewrites the report's steps so that their operands refer to formulas, and adds the steps with those formulas."""

    def __init__(
        self, data: Mapping[str, Any], values: Mapping[str, Any], steps: Mapping[str, Step], rho: Matrix | None
    ) -> None:
        """Start with no added steps.

        Args:
            data: What each stage hands on, by the stage's name.
            values: The project's input values, by key.
            steps: The report's steps, by id.
            rho: The modes' correlation matrix [mode, mode], if there is a modal analysis.
        """
        self.data = data
        self.values = values
        self.steps = steps
        self.rho = rho
        self.sheet = Sheet("rsa")  # holds the steps added for the step in hand
        self.added: dict[str, Expr] = {}  # the results of all the steps added so far, by id

    def steps_for(self, step: Step) -> list[Step]:
        """Return any new steps that a step needs, followed by the step with its operands linked to them."""
        self.sheet.blocks.clear()
        modal_step = _MODAL_STEP.fullmatch(step.id)
        if modal_step and step.expr.op == "var":  # it has no formula: its values came from the matrices
            direction = modal_step["direction"]
            formula = self._modal_formula(direction, quantity_key(modal_step["name"], direction))
            if not _equal(formula.value, step.expr.value):
                formula = step.expr
        else:
            formula = self._linked(step.expr)

        new_steps = [block for block in self.sheet.blocks if isinstance(block, Step)]
        return [*new_steps, replace(step, expr=formula)]

    def _linked(self, formula: Expr) -> Expr:
        """Return a formula in which each operand refers to a step, where one exists or can be added."""
        if formula.op == "var":
            return self._linked_operand(formula)
        arguments = tuple(self._linked(argument) for argument in formula.args)
        if arguments == formula.args:
            return formula
        return replace(formula, args=arguments)

    def _linked_operand(self, operand: Expr) -> Expr:
        # A single number may be the largest of a step's values over the storeys. Another storey may come to govern.
        step = self.steps.get(operand.ref)
        if step and step.expr.axes == "j" and not operand.index and _equal(operand.data, step.expr.value.max()):
            storeys = range(step.expr.size("j"))
            return larger(*(result_of(step).at(j=j) for j in storeys))

        source = self._added_source(operand)
        if source:
            return replace(operand, ref=source.ref)
        return operand

    def _added_source(self, operand: Expr) -> Expr | None:
        """Return the result of the added step that gives an operand's values, or None if it needs none."""
        if operand.ref == "correlation":
            return self._correlation_step()
        modal_table = _MODAL_TABLE.fullmatch(operand.ref)
        if modal_table:  # of that table, only the drifts have no step
            direction = modal_table["direction"]
            return self._modal_step(direction, f"drift_{direction}")

        runs_over_all_storeys = operand.index == (None,) and operand.axes == "j"
        if not runs_over_all_storeys:
            return None
        combined_table = _COMBINED_TABLE.fullmatch(operand.ref)
        if combined_table:
            return self._combination_step(combined_table["direction"], combined_table["rule"], operand)
        torsion_table = _TORSION_TABLE.fullmatch(operand.ref)
        if torsion_table:
            return self._torsion_step(torsion_table["direction"], operand)
        return None

    def _add_once(self, id: str, text: Message, symbol: str, formula: Expr, unit: str, clause: str = "") -> Expr:
        if id not in self.added:
            self.added[id] = self.sheet.step(id, text, symbol, formula, unit, clause, shown=())
        return self.added[id]

    def _correlation_step(self) -> Expr:
        """Return the modes' correlation, from their frequencies and damping ratios."""
        if "rho" in self.added:
            return self.added["rho"]

        assert self.rho is not None
        count = len(self.rho)
        omega = leading(self.data["eigen"].omega, count)
        common_ratio = self.values.get("damping")
        ratios = [self.values.get(f"damping.{n + 1}", common_ratio) for n in range(count)]
        zeta = var("ζ_{n}", ratios, "input:damping", "n")
        formula = correlation(omega.as_other_mode() / omega, zeta.as_other_mode(), zeta)
        if not _equal(formula.value, self.rho):  # without damping the formula gives 0/0
            return var("ρ_{m},{n}", self.rho, "correlation", "mn")
        text = say("Correlation coefficient of modes {m} and {n}.")
        return self._add_once("rho", text, "ρ_{m},{n}", formula, "", "4.3.3.3.2(3)")

    def _modal_formula(self, direction: str, key: str) -> Expr:
        """Return a storey quantity [mode, storey] as its value in the mode's shape times the peak Γ Sa / ω²."""
        modes = self.data["eigen"]
        Sa = result_of(self.steps[f"rsa.{direction}.sa"])
        count = Sa.size("n")
        gamma = leading(modes.participation[direction], count)
        omega = leading(modes.omega, count)
        text = say("Peak modal coordinate of mode {n} for the seismic action in {direction}.", direction=direction)
        peak = self._add_once(f"link.{direction}", text, "y_{n}", gamma * Sa / omega**2, "m √t")

        operator = self.data["stiffness"].system.operator
        in_shapes = operator.storey(key, modes.shapes[:, :count]).T
        return var(f"{quantity_symbol(key)},φ,{{j}},{{n}}", in_shapes, UNIT_SHAPES, "nj") * peak

    def _modal_step(self, direction: str, key: str) -> Expr:
        """Return the result of the step that has `_modal_formula`."""
        step_id = f"link.{direction}.{key}"
        if step_id in self.added:
            return self.added[step_id]
        text = say(
            "{symbol} at storey {j} in mode {n}, seismic action in {direction}: the value in the mode shape times the "
            "peak modal coordinate.",
            symbol=quantity_head(key),
            direction=direction,
        )
        symbol = f"{quantity_symbol(key)},{{j}},{{n}}"
        return self._add_once(step_id, text, symbol, self._modal_formula(direction, key), unit_of(key))

    def _combination_step(self, direction: str, rule: str, operand: Expr) -> Expr | None:
        """Return a storey quantity combined over the modes, or None if the operand's symbol names no such quantity."""
        keys = self.data["stiffness"].system.layout.quantities
        key_of_symbol = {f"{quantity_symbol(key)},{{j}}": key for key in keys}
        key_of_symbol |= {f"{quantity_symbol(key)},{direction},{{j}}": key for key in keys}  # with the action named
        key = key_of_symbol.get(operand.symbol)
        if key is None:
            return None
        step_id = f"link.{direction}.{key}.{rule}"
        if step_id in self.added:
            return self.added[step_id]

        rho = self._correlation_step() if rule == "cqc" else operand  # the other rules do not read it
        self.added[step_id] = CombinationWriter(self.sheet, rho).step(
            id=step_id,
            what=say("{symbol} at storey {j}, action in {direction}", symbol=quantity_head(key), direction=direction),
            symbol=operand.symbol,
            modal=self._modal_step(direction, key),
            unit=unit_of(key),
            rule=rule,
            solved=None,
            shown=[],
        )
        return self.added[step_id]

    def _torsion_step(self, direction: str, operand: Expr) -> Expr | None:
        """Return a response to the accidental torques as a multiple of their sum, or None if there are none."""
        torques = self.steps.get(f"torsion.{direction}")
        if torques is None:
            return None
        total_torque = total(result_of(torques), "j")
        if not total_torque.value:
            return None

        prefix = f"link.torsion.{direction}."
        for step_id, result in self.added.items():
            if step_id.startswith(prefix) and result.symbol == operand.symbol and _equal(result.data, operand.data):
                return result

        symbol = f"({operand.symbol} / ΣM_a{direction})"
        per_unit_torque = var(symbol, operand.data / total_torque.value, UNIT_SHAPES, "j")
        text = say(
            "Response of storey {j} to the accidental torsional moments for {direction}, in proportion to the sum of "
            "these moments.",
            direction=direction,
        )
        unit = _UNIT_OF_LETTER.get(operand.symbol[0], "")
        return self._add_once(f"{prefix}{len(self.added)}", text, operand.symbol, per_unit_torque * total_torque, unit)
