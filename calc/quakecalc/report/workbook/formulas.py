"""Writes an expression as a spreadsheet formula."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import accumulate

from quakecalc.report.workbook.cells import CellBlock, ElementIndices
from quakecalc.working.expr import Expr, branch_parts
from quakecalc.working.typeset import Precedence

# Excel's limits.
LONGEST_FORMULA = 8192  # characters
DEEPEST_NESTING = 64
MOST_ARGUMENTS = 255

ElementText = Callable[[ElementIndices], str]  # gives a text for each mode and storey


@dataclass(frozen=True)
class _InfixOperator:
    """A sign between operands. An operand that binds less tightly than is expected of it gets brackets."""

    sign: str
    result: Precedence
    first_operand: Precedence
    later_operands: Precedence


_INFIX = {
    "add": _InfixOperator("+", Precedence.SUM, Precedence.SUM, Precedence.PRODUCT),
    "series": _InfixOperator("+", Precedence.SUM, Precedence.SUM, Precedence.PRODUCT),
    "sub": _InfixOperator("-", Precedence.SUM, Precedence.SUM, Precedence.PRODUCT),
    "mul": _InfixOperator("*", Precedence.PRODUCT, Precedence.PRODUCT, Precedence.PRODUCT),
    "div": _InfixOperator("/", Precedence.PRODUCT, Precedence.PRODUCT, Precedence.POWER),
    "pow": _InfixOperator("^", Precedence.POWER, Precedence.ATOM, Precedence.ATOM),
}
# What a spreadsheet does to each cell of a range, within SUMPRODUCT.
_TERM_BY_TERM = {*_INFIX, "neg", "abs", "sqrt", "exp", "ln", "sin", "cos", "atan"}


def formula(expr: Expr, sheet: str, cells_of: Callable[[Expr], CellBlock]) -> ElementText:
    """Return what gives the formula of each mode and storey, for a cell on `sheet`. `cells_of` locates an operand."""
    writer = _PatternWriter(sheet, cells_of)
    pattern, _ = writer.write(expr, None)
    return lambda at: "=" + writer.fill(pattern, at)


def fits(text: str) -> bool:
    """Return whether Excel accepts a formula of this length and depth."""
    if len(text) > LONGEST_FORMULA:
        return False
    if text.count("(") <= DEEPEST_NESTING:
        return True
    depths = accumulate(1 if bracket == "(" else -1 for bracket in re.findall("[()]", text))
    return max(depths) <= DEEPEST_NESTING


@dataclass(frozen=True)
class _SumRange:
    """What a sum runs over."""

    axis: str
    size: int
    from_own_storey: bool  # upwards from the storey of the formula's cell, and not from the first


@dataclass(frozen=True)
class _PatternWriter:
    """Writes a formula once for all modes and storeys, with `{0}`, `{1}`... for the parts that differ between them."""

    sheet: str
    cells_of: Callable[[Expr], CellBlock]
    varying_parts: list[ElementText] = field(default_factory=list)

    def fill(self, pattern: str, at: ElementIndices) -> str:
        """Return the formula of one element."""
        return pattern.format(*[part(at) for part in self.varying_parts])

    def write(self, expr: Expr, summed: _SumRange | None) -> tuple[str, Precedence]:
        """Return the pattern, and how tightly it binds. Within a sum, an operand that is `summed` becomes a range."""
        if summed and summed.axis not in expr.axes:
            summed = None
        match expr.op:
            case "num":
                return _constant(expr)
            case "var":
                return self._reference(self.cells_of(expr), summed), Precedence.ATOM
            case "neg":  # Excel reads -x^2 as (-x)^2
                return "-" + self._operand(expr.args[0], summed, Precedence.ATOM), Precedence.SUM
            case "branch":
                return self._nested_ifs(expr, summed), Precedence.ATOM
            case "stack":
                return self._varying(lambda at: self._one_element(expr.args[at[expr.axes]], at)), Precedence.SUM
            case "sum" | "above":
                return self._sum(expr)
        if expr.op in _INFIX:
            operator = _INFIX[expr.op]
            operands = [self._operand(expr.args[0], summed, operator.first_operand)]
            operands += [self._operand(arg, summed, operator.later_operands) for arg in expr.args[1:]]
            return operator.sign.join(operands), operator.result
        arguments = [self._operand(arg, summed) for arg in expr.args]
        return _call(expr.op.upper(), arguments), Precedence.ATOM

    def _operand(self, expr: Expr, summed: _SumRange | None, expected: Precedence = Precedence.SUM) -> str:
        pattern, precedence = self.write(expr, summed)
        if precedence >= expected:
            return pattern
        return f"({pattern})"

    def _varying(self, part: ElementText) -> str:
        """Remember a part that differs from cell to cell, and return its place in the pattern."""
        self.varying_parts.append(part)
        return f"{{{len(self.varying_parts) - 1}}}"

    def _nested_ifs(self, expr: Expr, summed: _SumRange | None) -> str:
        x, limits, forms = branch_parts(expr)
        pattern = ""
        for limit, form in zip(limits, forms[:-1], strict=True):
            test = f"{self._operand(x, summed)}<={self._operand(limit, summed)}"
            pattern += f"IF({test},{self._operand(form, summed)},"
        return pattern + self._operand(forms[-1], summed) + ")" * len(limits)

    def _reference(self, cells: CellBlock, summed: _SumRange | None) -> str:
        prefix = cells.prefix(self.sheet)
        if not summed or summed.axis not in (cells.down, cells.across):
            return self._varying(lambda at: prefix + cells.name(at))

        def cell_range(at: ElementIndices) -> str:
            first = at if summed.from_own_storey else {**at, summed.axis: 0}
            last = {**at, summed.axis: summed.size - 1}
            return f"{prefix}{cells.name(first)}:{cells.name(last)}"

        return self._varying(cell_range)

    def _one_element(self, expr: Expr, at: ElementIndices, expected: Precedence = Precedence.SUM) -> str:
        """Return the finished text of one element, for a formula whose form differs from cell to cell."""
        writer = _PatternWriter(self.sheet, self.cells_of)
        return writer.fill(writer._operand(expr, None, expected), at)

    def _sum(self, expr: Expr) -> tuple[str, Precedence]:
        body = expr.args[0]
        from_own_storey = expr.op == "above"
        axis = "j" if from_own_storey else expr.symbol
        summed = _SumRange(axis=axis, size=_size(body, axis), from_own_storey=from_own_storey)

        # Ranges multiply term by term only if they all lie the same way. Otherwise every term is written out.
        if set(self._range_directions(body, axis)) not in ({"down"}, {"across"}):

            def all_terms(at: ElementIndices) -> str:
                start = at[axis] if from_own_storey else 0
                indices = range(start, summed.size)
                return "+".join(self._one_element(body, {**at, axis: i}, Precedence.PRODUCT) for i in indices)

            return self._varying(all_terms), Precedence.SUM

        function = "SUMPRODUCT"
        if body.op == "var":
            function = "SUM"
        elif _is_square_of_operand(body):
            function = "SUMSQ"
            body = body.args[0]
        return f"{function}({self._operand(body, summed)})", Precedence.ATOM

    def _range_directions(self, expr: Expr, axis: str) -> Iterator[str]:
        """Yield for each operand that runs over `axis` whether its cells lie down or across."""
        if axis not in expr.axes:
            return
        if expr.op == "var":
            cells = self.cells_of(expr)
            if cells.down == axis:
                yield "down"
            if cells.across == axis:
                yield "across"
        elif expr.op in _TERM_BY_TERM:
            for arg in expr.args:
                yield from self._range_directions(arg, axis)
        else:  # IF, MAX and an inner sum would take a range as a whole
            yield "neither"


def _constant(expr: Expr) -> tuple[str, Precedence]:
    if expr.symbol == "π":
        return "PI()", Precedence.ATOM
    text = repr(expr.data).removesuffix(".0").upper()
    if text.startswith("-"):
        return text, Precedence.SUM
    return text, Precedence.ATOM


def _is_square_of_operand(expr: Expr) -> bool:
    if expr.op != "pow":
        return False
    base, exponent = expr.args
    return base.op == "var" and exponent.op == "num" and exponent.data == 2


def _size(expr: Expr, axis: str) -> int:
    """Return the length of an axis from an operand, since the terms of a double sum are too many to evaluate."""
    if expr.op in ("var", "stack"):
        return expr.size(axis)
    running_arg = next(arg for arg in expr.args if axis in arg.axes)
    return _size(running_arg, axis)


def _call(name: str, args: list[str]) -> str:
    if len(args) > MOST_ARGUMENTS:  # only MAX and MIN take many, and they may be taken in parts
        starts = range(0, len(args), MOST_ARGUMENTS)
        args = [_call(name, args[start : start + MOST_ARGUMENTS]) for start in starts]
    return f"{name}({','.join(args)})"
