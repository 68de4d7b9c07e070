"""An expression as a spreadsheet formula."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from itertools import accumulate

from xlsxwriter.utility import xl_col_to_name

from quakecalc.working.expr import Expr, branch_parts

LONGEST_FORMULA = 8192  # characters; this and the next two are Excel's limits
DEEPEST_NESTING = 64
MOST_ARGUMENTS = 255

Indices = Mapping[str, int]
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
# The sign, how tightly the result binds, and how tightly the first and the other operands must bind.
_INFIX = {
    "add": ("+", _SUM, _SUM, _PRODUCT),
    "series": ("+", _SUM, _SUM, _PRODUCT),
    "sub": ("-", _SUM, _SUM, _PRODUCT),
    "mul": ("*", _PRODUCT, _PRODUCT, _PRODUCT),
    "div": ("/", _PRODUCT, _PRODUCT, _POWER),
    "pow": ("^", _POWER, _ATOM, _ATOM),
}
_TERM_BY_TERM = {*_INFIX, "neg", "abs", "sqrt", "exp", "ln", "sin", "cos", "atan"}
_letters = cache(xl_col_to_name)


@dataclass(frozen=True)
class Cells:
    """Where a value stands: its first cell, counted from 0, and the axes that run down and across from there."""

    sheet: str
    row: int
    column: int
    down: str = ""
    across: str = ""

    def position(self, at: Indices) -> tuple[int, int]:
        return self.row + at.get(self.down, 0), self.column + at.get(self.across, 0)

    def name(self, at: Indices) -> str:
        return f"{_letters(self.column + at.get(self.across, 0))}{self.row + at.get(self.down, 0) + 1}"

    def prefix(self, seen_from: str) -> str:
        return "" if seen_from == self.sheet else "'" + self.sheet.replace("'", "''") + "'!"


def formula(expr: Expr, sheet: str, cells_of: Callable[[Expr], Cells]) -> Callable[[Indices], str]:
    """The formula of each mode and storey, for a cell on `sheet`. The tree is walked once for them all."""
    writer = _Writer(sheet, cells_of)
    filled = writer.filler(writer.write(expr, None)[0])
    return lambda at: "=" + filled(at)


def fits(text: str) -> bool:
    """Whether Excel accepts a formula of this size."""
    if len(text) > LONGEST_FORMULA:
        return False
    if text.count("(") <= DEEPEST_NESTING:
        return True
    return max(accumulate(1 if bracket == "(" else -1 for bracket in re.findall("[()]", text))) <= DEEPEST_NESTING


@dataclass(frozen=True)
class _Span:
    """The axis that a sum runs over, from its start or from the cell's own storey."""

    axis: str
    size: int
    from_here: bool


@dataclass(frozen=True)
class _Writer:
    """Writes a pattern with a numbered place for each part that differs from cell to cell."""

    sheet: str
    cells_of: Callable[[Expr], Cells]
    places: list[Callable[[Indices], str]] = field(default_factory=list)

    def filler(self, pattern: str) -> Callable[[Indices], str]:
        return lambda at: pattern.format(*[place(at) for place in self.places])

    def write(self, expr: Expr, span: _Span | None) -> tuple[str, int]:
        """The pattern, and how tightly it binds."""
        if span and span.axis not in expr.axes:
            span = None

        def bound(arg: Expr, needed: int = _SUM) -> str:
            text, binding = self.write(arg, span)
            return text if binding >= needed else f"({text})"

        match expr.op:
            case "num":
                text = "PI()" if expr.symbol == "π" else repr(expr.data).removesuffix(".0").upper()
                return text, _SUM if text.startswith("-") else _ATOM
            case "var":
                return self._reference(self.cells_of(expr), span), _ATOM
            case "neg":  # Excel reads -x^2 as (-x)^2
                return "-" + bound(expr.args[0], _ATOM), _SUM
            case "branch":
                x, limits, forms = branch_parts(expr)
                tests = (f"IF({bound(x)}<={bound(a)},{bound(b)}," for a, b in zip(limits, forms, strict=False))
                return "".join(tests) + bound(forms[-1]) + ")" * len(limits), _ATOM
            case "stack":
                return self._place(lambda at: self._alone(expr.args[at[expr.axes]], at, _SUM)), _SUM
            case "sum" | "above":
                return self._sum(expr)
            case op if op in _INFIX:
                sign, binding, first, other = _INFIX[op]
                return sign.join(bound(arg, other if i else first) for i, arg in enumerate(expr.args)), binding
        return _call(expr.op.upper(), [bound(arg) for arg in expr.args]), _ATOM

    def _place(self, fill: Callable[[Indices], str]) -> str:
        self.places.append(fill)
        return f"{{{len(self.places) - 1}}}"

    def _reference(self, cells: Cells, span: _Span | None) -> str:
        prefix = cells.prefix(self.sheet)
        if span and span.axis in (cells.down, cells.across):
            start, end = {} if span.from_here else {span.axis: 0}, {span.axis: span.size - 1}
            return self._place(lambda at: f"{prefix}{cells.name({**at, **start})}:{cells.name({**at, **end})}")
        return self._place(lambda at: prefix + cells.name(at))

    def _alone(self, expr: Expr, at: Indices, needed: int) -> str:
        """One element of a formula whose form differs from cell to cell."""
        writer = _Writer(self.sheet, self.cells_of)
        pattern, binding = writer.write(expr, None)
        return writer.filler(pattern if binding >= needed else f"({pattern})")(at)

    def _sum(self, expr: Expr) -> tuple[str, int]:
        body, above = expr.args[0], expr.op == "above"
        axis = "j" if above else expr.symbol
        span = _Span(axis, _size(body, axis), above)
        # Ranges multiply term by term only if they all lie the same way.
        if set(self._directions(body, axis)) not in ({"down"}, {"across"}):

            def terms(at: Indices) -> str:
                running = range(at[axis] if above else 0, span.size)
                return "+".join(self._alone(body, {**at, axis: i}, _PRODUCT) for i in running)

            return self._place(terms), _SUM
        name = "SUM" if body.op == "var" else "SUMPRODUCT"
        if body.op == "pow" and body.args[0].op == "var" and body.args[1].op == "num" and body.args[1].data == 2:
            name, body = "SUMSQ", body.args[0]
        return f"{name}({self.write(body, span)[0]})", _ATOM

    def _directions(self, expr: Expr, axis: str) -> Iterator[str]:
        if axis not in expr.axes:
            return
        if expr.op == "var":
            cells = self.cells_of(expr)
            yield from (way for way in ("down", "across") if getattr(cells, way) == axis)
        elif expr.op in _TERM_BY_TERM:
            for arg in expr.args:
                yield from self._directions(arg, axis)
        else:  # IF, MAX and an inner sum would take a range as a whole
            yield "neither"


def _size(expr: Expr, axis: str) -> int:
    """From an operand, since the terms of a double sum are too many to evaluate."""
    if expr.op in ("var", "stack"):
        return expr.size(axis)
    return _size(next(arg for arg in expr.args if axis in arg.axes), axis)


def _call(name: str, args: list[str]) -> str:
    if len(args) > MOST_ARGUMENTS:  # only MAX and MIN take many, and they may be taken in parts
        args = [_call(name, args[i : i + MOST_ARGUMENTS]) for i in range(0, len(args), MOST_ARGUMENTS)]
    return f"{name}({','.join(args)})"
