"""Expressions that remember their operands.

An operand may run over modes and storeys. The formula is then written once for all of them, and `at` picks out the
one that is printed as a worked step.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Any

import numpy as np

AXES = "mnj"  # a second mode, the mode, the storey: arrays keep this order
REST = "Σ_rest"
NEGLIGIBLE = 5e-4  # of the largest term of a long sum: a smaller one is left to the rest
_MOST_TERMS = {"m": 12, "n": 12, "j": 24}


@dataclass(frozen=True, eq=False)
class Expr:
    """An operation on `args`, or a leaf: a number (`num`) or a named operand (`var`)."""

    op: str
    args: tuple[Expr, ...] = ()
    axes: str = ""
    data: Any = None  # a leaf's value
    symbol: str = ""  # of an operand, with {n} and {j} for its indices; of a sum, the axis summed
    ref: str = ""  # the step, table or input that gave the operand
    index: tuple[int | None, ...] = ()  # the operand's place in that step's array; None where it still runs

    __array_ufunc__ = None  # a NumPy number on the left must defer to the operators below

    @cached_property
    def value(self) -> Any:
        with np.errstate(all="ignore"):  # a branch that is not taken may divide by zero
            result = _evaluate(self)
        return result if self.axes else float(result)

    def at(self, **indices: int) -> Expr:
        """The same formula for one mode or storey, counted from 0."""
        indices = {axis: i for axis, i in indices.items() if axis in self.axes}
        if not indices:
            return self
        axes = "".join(axis for axis in self.axes if axis not in indices)
        if self.op == "var":
            return _element(self, indices, axes)
        if self.op == "stack":
            return self.args[indices[self.axes]]
        if self.op == "above" and "j" in indices:
            terms = self.args[0].at(**{axis: i for axis, i in indices.items() if axis != "j"})
            return series(terms.at(j=j) for j in range(indices["j"], terms.size("j")))
        return replace(self, args=tuple(arg.at(**indices) for arg in self.args), axes=axes)

    def size(self, axis: str) -> int:
        return int(self.value.shape[self.axes.index(axis)])

    def as_other_mode(self) -> Expr:
        """This operand running over the second mode index, for sums over pairs of modes."""
        assert self.op == "var" and "m" not in self.axes
        return replace(self, axes=self.axes.replace("n", "m"), symbol=self.symbol.replace("{n}", "{m}"))

    def __add__(self, other: Operand) -> Expr:
        return _apply("add", self, other)

    def __radd__(self, other: Operand) -> Expr:
        return _apply("add", other, self)

    def __sub__(self, other: Operand) -> Expr:
        return _apply("sub", self, other)

    def __rsub__(self, other: Operand) -> Expr:
        return _apply("sub", other, self)

    def __mul__(self, other: Operand) -> Expr:
        return _apply("mul", self, other)

    def __rmul__(self, other: Operand) -> Expr:
        return _apply("mul", other, self)

    def __truediv__(self, other: Operand) -> Expr:
        return _apply("div", self, other)

    def __rtruediv__(self, other: Operand) -> Expr:
        return _apply("div", other, self)

    def __pow__(self, other: Operand) -> Expr:
        return _apply("pow", self, other)

    def __neg__(self) -> Expr:
        return _apply("neg", self)

    def __abs__(self) -> Expr:
        return _apply("abs", self)


Operand = Expr | float
PI = Expr("num", data=math.pi, symbol="π")


def num(value: Operand) -> Expr:
    return value if isinstance(value, Expr) else Expr("num", data=float(value))


def var(symbol: str, value: Any, ref: str = "", axes: str = "") -> Expr:
    data = np.asarray(value, float) if axes else float(value)
    assert np.ndim(data) == len(axes), symbol
    return Expr("var", axes=axes, data=data, symbol=symbol, ref=ref, index=(None,) * len(axes))


def function(op: str) -> Callable[..., Expr]:
    return lambda *args: _apply(op, *args)


sqrt, exp, ln, sin, cos, atan = map(function, ("sqrt", "exp", "ln", "sin", "cos", "atan"))
larger, smaller = map(function, ("max", "min"))


def series(terms: Iterable[Expr]) -> Expr:
    """A sum of like terms. Its symbolic line may leave out the middle ones."""
    found = tuple(terms)
    return found[0] if len(found) == 1 else _apply("series", *found)


def total(terms: Expr, axis: str) -> Expr:
    """The sum over all modes or all storeys."""
    return Expr("sum", (terms,), terms.axes.replace(axis, ""), symbol=axis)


def total_above(terms: Expr) -> Expr:
    """For each storey, the sum over that storey and all above it."""
    return Expr("above", (terms,), terms.axes)


def stack(elements: Sequence[Expr], axis: str) -> Expr:
    """One scalar formula per mode or storey, where they differ in form."""
    return Expr("stack", tuple(elements), axis)


def branch(x: Expr, limits: Sequence[Operand], forms: Sequence[Operand]) -> Expr:
    """The first form whose limit `x` does not exceed, else the last. Only that one is printed."""
    return _apply("branch", x, *limits, *forms)


def branch_parts(expr: Expr) -> tuple[Expr, tuple[Expr, ...], tuple[Expr, ...]]:
    count = len(expr.args) // 2
    return expr.args[0], expr.args[1:count], expr.args[count:]


def branch_taken(expr: Expr) -> int:
    x, limits, _ = branch_parts(expr)
    return next((i for i, limit in enumerate(limits) if x.value <= limit.value), len(limits))


def written_out(expr: Expr) -> Expr:
    """A scalar formula as it is printed: sums term by term, and only the branch that applies."""
    if expr.op == "sum":
        return written_out(series(_printed_terms(expr.args[0], expr.symbol)))
    if expr.op == "branch":
        return written_out(branch_parts(expr)[2][branch_taken(expr)])
    return replace(expr, args=tuple(map(written_out, expr.args))) if expr.args else expr


def _printed_terms(body: Expr, axis: str) -> list[Expr]:
    """A long sum shows its largest terms, and the others as one number: a wall of figures helps no checker."""
    values = body.value
    places = np.arange(len(values)) if len(values) <= 6 or not values.any() else np.flatnonzero(values)
    if len(values) <= _MOST_TERMS[axis] or len(places) <= (_MOST_TERMS[axis] if axis == "j" else 4):
        return [body.at(**{axis: i}) for i in places.tolist()]
    largest = np.sort(np.argsort(-np.abs(values), kind="stable")[:8])
    largest = largest[np.abs(values[largest]) >= NEGLIGIBLE * np.abs(values).max()]
    source = next((leaf.ref for leaf in reversed(operands(body)) if leaf.axes), "")
    rest = var(REST, np.delete(values, largest).sum(), source)
    return [*(body.at(**{axis: i}) for i in largest.tolist()), *([rest] if rest.value else [])]


def operands(expr: Expr) -> list[Expr]:
    return [expr] if expr.op == "var" else [leaf for arg in expr.args for leaf in operands(arg)]


def with_operands(expr: Expr, change: Callable[[float], float]) -> Expr:
    """The formula with each operand's value changed, as rounding for print changes it."""
    if expr.op == "var":
        return replace(expr, data=change(expr.data))
    return replace(expr, args=tuple(with_operands(arg, change) for arg in expr.args))


def _apply(op: str, *args: Operand) -> Expr:
    parts = tuple(map(num, args))
    running = "".join(part.axes for part in parts)
    return Expr(op, parts, "".join(axis for axis in AXES if axis in running))


def _element(leaf: Expr, indices: dict[str, int], axes: str) -> Expr:
    symbol, ref = leaf.symbol, leaf.ref
    for axis, i in indices.items():
        symbol = symbol.replace(f"{{{axis}}}", str(i + 1))
        if ref.startswith("input:"):
            ref = ref.replace(f"{{{axis}}}", str(i))
    running = iter(leaf.axes)
    index = tuple(indices.get(next(running)) if place is None else place for place in leaf.index)
    data = leaf.data[tuple(indices.get(axis, slice(None)) for axis in leaf.axes)]
    return Expr("var", (), axes, data if axes else float(data), symbol, ref, index)


_UNARY: dict[str, Any] = {
    "neg": np.negative, "abs": np.abs, "sqrt": np.sqrt, "exp": np.exp, "ln": np.log,
    "sin": np.sin, "cos": np.cos, "atan": np.arctan,
}  # fmt: skip
_FOLDED: dict[str, Any] = {
    "add": np.add, "series": np.add, "sub": np.subtract, "mul": np.multiply, "div": np.divide, "pow": np.power,
    "max": np.maximum, "min": np.minimum,
}  # fmt: skip


def factors(expr: Expr) -> list[Expr]:
    return [factor for arg in expr.args for factor in factors(arg)] if expr.op == "mul" else [expr]


def _evaluate(expr: Expr) -> Any:
    if not expr.args:
        return expr.data
    if expr.op == "stack":
        return np.array([arg.value for arg in expr.args])
    if expr.op == "above":
        return np.flip(np.cumsum(np.flip(expr.args[0].value, -1), -1), -1)
    if expr.op == "sum":  # as a contraction, so that a sum over pairs of modes needs no three-way array
        parts = factors(expr.args[0])
        return np.einsum(f"{','.join(part.axes for part in parts)}->{expr.axes}", *(part.value for part in parts))
    values = [_aligned(arg, expr.axes) for arg in expr.args]
    if expr.op == "branch":
        count = len(values) // 2
        result = values[-1]
        for limit, form in reversed(list(zip(values[1:count], values[count:-1], strict=True))):
            result = np.where(values[0] <= limit, form, result)
        return result
    return _UNARY[expr.op](values[0]) if expr.op in _UNARY else reduce(_FOLDED[expr.op], values)


def _aligned(arg: Expr, axes: str) -> Any:
    if not arg.axes:
        return arg.value
    return arg.value[tuple(slice(None) if axis in arg.axes else None for axis in axes)]


def leading(operand: Expr, count: int) -> Expr:
    """The operand for the first modes only."""
    return var(operand.symbol, operand.value[:count], operand.ref, operand.axes)
