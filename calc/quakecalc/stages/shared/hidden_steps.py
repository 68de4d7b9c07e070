"""The steps that the report leaves to its matrices, so that a changed input flows through the workbook."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.dynamics.combination import correlation
from quakecalc.stages.shared.combining import Combiner
from quakecalc.stages.shared.labels import quantity, quantity_head, quantity_symbol
from quakecalc.structure.system.response import unit_of
from quakecalc.working.blocks import Step
from quakecalc.working.expr import Expr, larger, leading, total, var
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet

UNIT_SHAPES = "unit-shapes"


def _equal(one: Any, other: Any) -> bool:
    return np.shape(one) == np.shape(other) and bool(np.abs(one - other).max() <= 1e-9 * np.abs(other).max())


def result_of(step: Step) -> Expr:
    return var(step.symbol, step.expr.value, step.id, step.expr.axes)


class Linker:
    """The report takes some operands from its matrices. As plain values they would not follow q or the damping."""

    def __init__(
        self, data: Mapping[str, Any], values: Mapping[str, Any], steps: Mapping[str, Step], rho: Matrix | None
    ) -> None:
        """`data` is by stage, `values` the project's by key, and `rho` the modes' correlation."""
        self.data, self.values, self.steps, self.rho, self.sheet = data, values, steps, rho, Sheet("rsa")
        self.made: dict[str, Expr] = {}

    def steps_for(self, step: Step) -> list[Step]:
        """The step with its operands redirected, after the new steps that it needs."""
        self.sheet.blocks.clear()
        modal = re.fullmatch(r"rsa\.([xy])\.modal\.(\w+)", step.id)
        if modal and step.expr.op == "var":
            expr = self._modal(modal[1], quantity(modal[2], modal[1]))
            expr = expr if _equal(expr.value, step.expr.value) else step.expr
        else:
            expr = self._redirected(step.expr)
        return [*(block for block in self.sheet.blocks if isinstance(block, Step)), replace(step, expr=expr)]

    def _redirected(self, expr: Expr) -> Expr:
        if expr.op != "var":
            args = tuple(map(self._redirected, expr.args))
            return expr if args == expr.args else replace(expr, args=args)
        source = self.steps.get(expr.ref)
        if source and source.expr.axes == "j" and not expr.index and _equal(expr.data, source.expr.value.max()):
            return larger(*(result_of(source).at(j=j) for j in range(source.expr.size("j"))))
        found = self._source(expr)
        return replace(expr, ref=found.ref) if found else expr

    def _source(self, leaf: Expr) -> Expr | None:
        if leaf.ref == "correlation":
            return self._correlation()
        if found := re.fullmatch(r"rsa-([xy])-modal", leaf.ref):
            return self._modal_step(found[1], f"drift_{found[1]}")
        if leaf.index != (None,) or leaf.axes != "j":
            return None
        if found := re.fullmatch(r"rsa-([xy])-(abs|srss|cqc)(-all)?", leaf.ref):
            return self._combined(found[1], found[2], leaf)
        if found := re.fullmatch(r"torsion-([xy])(-all)?", leaf.ref):
            return self._twisted(found[1], leaf)
        return None

    def _step(self, id: str, text: Message, symbol: str, expr: Expr, unit: str, clause: str = "") -> Expr:
        if id not in self.made:
            self.made[id] = self.sheet.step(id, text, symbol, expr, unit, clause, shown=())
        return self.made[id]

    def _correlation(self) -> Expr:
        if "rho" not in self.made:
            assert self.rho is not None
            count = len(self.rho)
            omega = leading(self.data["eigen"].omega, count)
            ratios = [self.values.get(f"damping.{n + 1}", self.values.get("damping")) for n in range(count)]
            zeta = var("ζ_{n}", ratios, "input:damping", "n")
            expr = correlation(omega.as_other_mode() / omega, zeta.as_other_mode(), zeta)
            if not _equal(expr.value, self.rho):  # 0/0 without damping
                return var("ρ_{m},{n}", self.rho, "correlation", "mn")
            self._step("rho", say("Correlation of modes {m} and {n}."), "ρ_{m},{n}", expr, "", "4.3.3.3.2(3)")
        return self.made["rho"]

    def _modal(self, d: str, name: str) -> Expr:
        modes, Sa = self.data["eigen"], result_of(self.steps[f"rsa.{d}.sa"])
        count = Sa.size("n")
        gamma, omega = leading(modes.participation[d], count), leading(modes.omega, count)
        text = say("Peak of the coordinate of mode {n} under the action in {direction}.", direction=d)
        peak = self._step(f"link.{d}", text, "y_{n}", gamma * Sa / omega**2, "m √t")
        shapes = self.data["stiffness"].system.operator.storey(name, modes.shapes[:, :count]).T
        return var(f"{quantity_symbol(name)},φ,{{j}},{{n}}", shapes, UNIT_SHAPES, "nj") * peak

    def _modal_step(self, d: str, name: str) -> Expr:
        id = f"link.{d}.{name}"
        if id in self.made:
            return self.made[id]
        text = say(
            "{symbol} at storey {j} in mode {n}, action in {direction}: the shape's own value times the peak.",
            symbol=quantity_head(name),
            direction=d,
        )
        return self._step(id, text, f"{quantity_symbol(name)},{{j}},{{n}}", self._modal(d, name), unit_of(name))

    def _combined(self, d: str, rule: str, leaf: Expr) -> Expr | None:
        names = self.data["stiffness"].system.layout.quantities
        name = next((name for name in names if leaf.symbol == f"{quantity_symbol(name)},{{j}}"), None)
        id = f"link.{d}.{name}.{rule}"
        if name is None or id in self.made:
            return self.made.get(id)
        what = say("{symbol} at storey {j}, action in {direction}", symbol=quantity_head(name), direction=d)
        rho = self._correlation() if rule == "cqc" else leaf  # the other rules do not read it
        self.made[id] = Combiner(self.sheet, rho).step(
            id, what, leaf.symbol, self._modal_step(d, name), unit_of(name), rule, None, []
        )
        return self.made[id]

    def _twisted(self, d: str, leaf: Expr) -> Expr | None:
        if f"torsion.{d}" not in self.steps:
            return None
        torque = total(result_of(self.steps[f"torsion.{d}"]), "j")
        if not torque.value:
            return None
        share = var(f"({leaf.symbol} / ΣM_a{d})", leaf.data / torque.value, UNIT_SHAPES, "j")
        text = say("Response of storey {j} to the accidental torques in {direction}, by their sum.", direction=d)
        unit = {"V": "kN", "M": "kNm", "u": "m", "d": "m"}.get(leaf.symbol[0], "")
        same = (made for id, made in self.made.items() if id.startswith(f"link.torsion.{d}."))
        known = next((made for made in same if made.symbol == leaf.symbol and _equal(made.data, leaf.data)), None)
        return known or self._step(f"link.torsion.{d}.{len(self.made)}", text, leaf.symbol, share * torque, unit)
