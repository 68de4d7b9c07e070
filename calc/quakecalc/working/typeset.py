"""Formulas as HTML and as plain text.

WeasyPrint has no MathML, so fractions and roots are spans that report.css arranges; they stay searchable text.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import lru_cache
from html import escape

from quakecalc.working.expr import Expr
from quakecalc.working.numbers import Printed, rounded

NBSP = "\u00a0"
_SUBSCRIPT_POWER_OR_WORD = re.compile(r"_([^\W_]+(?:,[^\W_]+)*)|\^(-?\w+|\*)|([A-Za-zα-ω]+)")
_CONSTANT_EXTRA_FIGURES = 8  # a constant of a formula is printed as it was typed


class Precedence(IntEnum):
    """How tightly a piece of a formula binds. It needs brackets where a tighter one is expected."""

    SUM = 0
    PRODUCT = 1
    POWER = 2
    ATOM = 3


@lru_cache(maxsize=4096)
def symbol_html(symbol: str) -> str:
    """Return a symbol such as `S_d(T_1)`, `φ_2,1` or `K_nn^-1` with its subscripts, powers and italic letters."""
    return _SUBSCRIPT_POWER_OR_WORD.sub(_symbol_part_html, escape(symbol, quote=False))


def _symbol_part_html(match: re.Match[str]) -> str:
    subscript, power, word = match.groups()
    if subscript:
        return f"<sub>{subscript}</sub>"
    if power:
        return f"<sup>{power.replace('-', '−')}</sup>"
    if len(word) > 2:  # a name such as "max" stays upright
        return word
    return f"<i>{word}</i>"


def digits_text(digits: str, mark: str) -> str:
    """Return digits with the decimal mark `mark` and a true minus sign."""
    return digits.replace(".", mark).replace("-", "−")


def number_html(number: Printed, mark: str) -> str:
    """Return a number for the page, with the decimal mark `mark` and any power of ten raised."""
    html = digits_text(number.digits, mark)
    if number.exponent:
        html += f"×10<sup>{digits_text(str(number.exponent), mark)}</sup>"
    return html


def number_text(number: Printed) -> str:
    """Return a number as a calculator takes it, such as 1.25e-7."""
    if number.exponent:
        return f"{number.digits}e{number.exponent}"
    return number.digits


@dataclass(frozen=True)
class FormulaSetter:
    """Writes a single-valued formula as one line, in symbols or with numbers."""

    html: bool  # else plain text
    extra: int | None = None  # the figures that each number has beyond the usual; None for symbols
    mark: str = "."  # the decimal mark
    link: Callable[[Expr], str] | None = None  # gives the anchor of an operand's own step
    tight: bool = False  # within a term of a long sum, which should break only between its terms

    def line(self, expr: Expr) -> str:
        """Return the formula, with no brackets round the whole."""
        text, _ = self._set(expr)
        return text

    def _set(self, expr: Expr) -> tuple[str, Precedence]:
        match expr.op:
            case "num" | "var":
                return self._leaf(expr)
            case "add" | "series" | "sub":
                return self._sum(expr), Precedence.SUM
            case "neg":
                return self._minus + self._operand(expr.args[0], Precedence.PRODUCT), Precedence.SUM
            case "mul":
                return self._product(expr), Precedence.PRODUCT
            case "div":
                return self._fraction(*expr.args), Precedence.PRODUCT
            case "pow":
                return self._power(*expr.args), Precedence.POWER
            case "sqrt" if self.html:
                return self._root(expr.args[0]), Precedence.POWER
            case "abs" if self.html:
                return f'<span class="abs">∣{self.line(expr.args[0])}∣</span>', Precedence.ATOM
        arguments = "; ".join(self.line(arg) for arg in expr.args)
        return expr.op + self._in_brackets(arguments, expr), Precedence.ATOM

    @property
    def _minus(self) -> str:
        return "−" if self.html else "-"

    def _leaf(self, expr: Expr) -> tuple[str, Precedence]:
        is_constant = expr.op == "num"
        if expr.symbol and (self.extra is None or is_constant):
            return self._symbol(expr.symbol)

        number = rounded(expr.data, _CONSTANT_EXTRA_FIGURES if is_constant else self.extra or 0)
        text = number_html(number, self.mark) if self.html else number_text(number)
        if self.link and not is_constant:
            anchor = self.link(expr)
            if anchor:
                text = f'<a href="#{anchor}">{text}</a>'
        if expr.data < 0:
            return text, Precedence.SUM
        if number.exponent and self.html:
            return text, Precedence.PRODUCT
        return text, Precedence.ATOM

    def _symbol(self, symbol: str) -> tuple[str, Precedence]:
        text = symbol_html(symbol) if self.html else symbol
        if "^" in symbol:
            return text, Precedence.POWER
        return text, Precedence.ATOM

    def _sum(self, expr: Expr) -> str:
        is_series = expr.op == "series"
        setter = replace(self, tight=self.tight or is_series)
        terms = [setter.line(expr.args[0])]
        terms += [setter._operand(arg, Precedence.PRODUCT) for arg in expr.args[1:]]
        if is_series and self.extra is None and len(terms) > 3:
            terms = [terms[0], "…", terms[-1]]
        sign = self._minus if expr.op == "sub" else "+"
        if self.html:
            return f"{NBSP}{sign} ".join(terms)
        return f" {sign} ".join(terms)

    def _product(self, expr: Expr) -> str:
        factors = [self._operand(arg, Precedence.PRODUCT) for arg in expr.args]
        if not self.html:
            return " * ".join(factors)
        if self.tight:
            return f"{NBSP}·{NBSP}".join(factors)
        return f"{NBSP}· ".join(factors)

    def _fraction(self, numerator: Expr, denominator: Expr) -> str:
        if not self.html:
            return f"{self._operand(numerator, Precedence.PRODUCT)} / {self._operand(denominator, Precedence.POWER)}"
        above = self.line(numerator)
        below = self.line(denominator)
        return f'<span class="frac"><span>{above}</span><span class="den">{below}</span></span>'

    def _power(self, base: Expr, exponent: Expr) -> str:
        base_text = self._operand(base, Precedence.ATOM)
        if not self.html:
            return f"{base_text}^{self._operand(exponent, Precedence.ATOM)}"
        if exponent.op == "div":  # a raised fraction is written on one line
            numerator, denominator = exponent.args
            return f"{base_text}<sup>{self.line(numerator)}/{self.line(denominator)}</sup>"
        return f"{base_text}<sup>{self.line(exponent)}</sup>"

    def _root(self, radicand: Expr) -> str:
        size = " tall" if _is_tall(radicand) else ""
        return f'<span class="radix{size}">√</span><span class="root{size}">{self.line(radicand)}</span>'

    def _operand(self, expr: Expr, expected: Precedence) -> str:
        """Return a piece of a formula, in brackets if it binds less tightly than is expected in its place."""
        text, precedence = self._set(expr)
        if precedence >= expected:
            return text
        return self._in_brackets(text, expr)

    def _in_brackets(self, text: str, expr: Expr) -> str:
        if self.html and _is_tall(expr):
            return f'<span class="big">(</span>{text}<span class="big">)</span>'
        return f"({text})"


def _is_tall(expr: Expr) -> bool:
    """Return whether a formula has a fraction that is set on two lines."""
    if expr.op == "div":
        return True
    if expr.op == "pow":
        return _is_tall(expr.args[0])
    return any(_is_tall(arg) for arg in expr.args)
