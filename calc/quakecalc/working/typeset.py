"""Formulas as HTML and as plain text.

WeasyPrint has no MathML, so fractions and roots are spans that report.css arranges; they stay searchable text.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from html import escape

from quakecalc.working.expr import Expr
from quakecalc.working.numbers import Printed, rounded

NBSP = "\u00a0"
_SYMBOL_PARTS = re.compile(r"_([^\W_]+(?:,[^\W_]+)*)|\^(-?\w+|\*)|([A-Za-zα-ω]+)")
_SUM, _PRODUCT, _POWER, _ATOM = range(4)


@lru_cache(maxsize=4096)
def symbol_html(symbol: str) -> str:
    """`S_d(T_1)`, `φ_2,1` or `K_nn^-1` with its subscripts, powers and italic letters."""

    def part(match: re.Match[str]) -> str:
        below, above, word = match.groups()
        if word:
            return word if len(word) > 2 else f"<i>{word}</i>"
        return f"<sub>{below}</sub>" if below else f"<sup>{above.replace('-', '−')}</sup>"

    return _SYMBOL_PARTS.sub(part, escape(symbol, quote=False))


def digits_text(digits: str, mark: str) -> str:
    return digits.replace(".", mark).replace("-", "−")


def number_html(number: Printed, mark: str) -> str:
    power = f"×10<sup>{digits_text(str(number.exponent), mark)}</sup>" if number.exponent else ""
    return digits_text(number.digits, mark) + power


def number_text(number: Printed) -> str:
    return number.digits + (f"e{number.exponent}" if number.exponent else "")


@dataclass(frozen=True)
class Setter:
    """Writes a scalar formula: in symbols, or with numbers that have `extra` figures beyond the usual."""

    html: bool
    extra: int | None = None
    mark: str = "."
    link: Callable[[Expr], str] | None = None  # the anchor of an operand's own step
    tight: bool = False  # within a term of a long sum, which should break between its terms

    def line(self, expr: Expr) -> str:
        return self._set(expr)[0]

    def _set(self, expr: Expr) -> tuple[str, int]:
        """The text, and how tightly it binds."""
        args = expr.args
        match expr.op:
            case "num" | "var":
                return self._leaf(expr)
            case "add" | "series" | "sub":
                return self._sum(expr), _SUM
            case "neg":
                return ("−" if self.html else "-") + self._bound(args[0], _PRODUCT), _SUM
            case "mul":
                sign = " * " if not self.html else f"{NBSP}·{NBSP if self.tight else ' '}"
                return sign.join(self._bound(arg, _PRODUCT) for arg in args), _PRODUCT
            case "div" if self.html:
                above, below = map(self.line, args)
                return f'<span class="frac"><span>{above}</span><span class="den">{below}</span></span>', _PRODUCT
            case "div":
                return f"{self._bound(args[0], _PRODUCT)} / {self._bound(args[1], _POWER)}", _PRODUCT
            case "pow" if self.html:
                power = self.line(args[1]) if args[1].op != "div" else "/".join(map(self.line, args[1].args))
                return f"{self._bound(args[0], _ATOM)}<sup>{power}</sup>", _POWER
            case "pow":
                return f"{self._bound(args[0], _ATOM)}^{self._bound(args[1], _ATOM)}", _POWER
            case "sqrt" if self.html:
                size = " tall" if _tall(args[0]) else ""
                return f'<span class="radix{size}">√</span><span class="root{size}">{self.line(args[0])}</span>', _POWER
            case "abs" if self.html:
                return f'<span class="abs">∣{self.line(args[0])}∣</span>', _ATOM
        return expr.op + self._brackets("; ".join(map(self.line, args)), expr), _ATOM

    def _leaf(self, expr: Expr) -> tuple[str, int]:
        if expr.symbol and (self.extra is None or expr.op == "num"):
            return symbol_html(expr.symbol) if self.html else expr.symbol, _POWER if "^" in expr.symbol else _ATOM
        number = rounded(expr.data, 8 if expr.op == "num" else self.extra or 0)
        text = number_html(number, self.mark) if self.html else number_text(number)
        if self.link and expr.op == "var" and (anchor := self.link(expr)):
            text = f'<a href="#{anchor}">{text}</a>'
        return text, _SUM if expr.data < 0 else _PRODUCT if number.exponent and self.html else _ATOM

    def _sum(self, expr: Expr) -> str:
        first, *others = expr.args
        inner = replace(self, tight=self.tight or expr.op == "series")
        terms = [inner.line(first), *(inner._bound(arg, _PRODUCT) for arg in others)]
        if expr.op == "series" and self.extra is None and len(terms) > 3:
            terms = [terms[0], "…", terms[-1]]
        sign = "+" if expr.op != "sub" else "−" if self.html else "-"
        return f"{NBSP if self.html else ' '}{sign} ".join(terms)

    def _bound(self, expr: Expr, needed: int) -> str:
        text, binding = self._set(expr)
        return text if binding >= needed else self._brackets(text, expr)

    def _brackets(self, text: str, expr: Expr) -> str:
        if self.html and _tall(expr):
            return f'<span class="big">(</span>{text}<span class="big">)</span>'
        return f"({text})"


def _tall(expr: Expr) -> bool:
    return expr.op == "div" or any(map(_tall, expr.args[:1] if expr.op == "pow" else expr.args))
