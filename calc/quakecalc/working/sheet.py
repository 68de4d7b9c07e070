"""The sheet on which a stage writes its working."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any, ParamSpec

import numpy as np

from quakecalc.errors import SelfCheckError
from quakecalc.working.blocks import (
    Block,
    Chapter,
    Column,
    Figure,
    Heading,
    Label,
    Later,
    Paragraph,
    Scope,
    SelfCheck,
    Step,
    Table,
)
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import Message, notation

P = ParamSpec("P")
Shown = Iterable[int | np.integer | tuple[int, ...]] | None


class Sheet:
    def __init__(self, chapter: str) -> None:
        self.blocks: list[Block] = [Chapter(chapter)]
        self._scope = Scope()

    def add(self, *blocks: Block) -> None:
        self.blocks.extend(blocks)

    def draw(self, figures: Callable[P, Iterable[Figure]], *arguments: P.args, **named: P.kwargs) -> None:
        """For figures that take long to work out. They may not change a result or give a warning."""
        self.add(Later(partial(figures, *arguments, **named)))

    def aside(self, when: bool = True) -> AbstractContextManager[None]:
        """For teaching matter and what does not bear on this building: a short report leaves it off its pages."""
        return self._within(replace(self._scope, aside=self._scope.aside or bool(when)))

    def digest(self) -> AbstractContextManager[None]:
        """For a table or sentence that stands in for asides: only a short report prints it."""
        return self._within(replace(self._scope, digest=True))

    def direction(self, name: str) -> AbstractContextManager[None]:
        """For working that is done in x and again in y: a short report works one, with the other's values beside it."""
        return self._within(replace(self._scope, direction=name))

    @contextmanager
    def _within(self, scope: Scope) -> Iterator[None]:
        outer, self._scope = self._scope, scope
        self.add(scope)
        yield
        self._scope = outer
        self.add(outer)

    def heading(self, text: Label, minor: bool = False) -> None:
        self.add(Heading(text, minor))

    def paragraph(self, text: Message) -> None:
        self.add(Paragraph(text))

    def step(
        self,
        id: str,
        text: Message,
        symbol: str,
        expr: Expr,
        unit: str = "",
        clause: Label = "",
        *,
        shown: Shown = None,
        uses: Sequence[str] = (),
        agrees: Any = None,
    ) -> Expr:
        """Record a step and return its result as an operand.

        `agrees` is the same value from the matrix calculation: the hand formula must reproduce it, or the build stops.
        """
        if not np.isfinite(expr.value).all():
            raise SelfCheckError(f"step {id} has no finite value")
        if agrees is not None and relative(expr.value - agrees, agrees, floor=1e-3) > 1e-5:
            raise SelfCheckError(f"step {id} does not reproduce the result of the matrix calculation")
        every = product(*map(range, np.shape(expr.value)))
        elements = tuple(tuple(map(int, np.atleast_1d(i))) for i in (every if shown is None else shown))
        self.add(Step(id, text, symbol, expr, unit, clause, elements, tuple(uses)))
        return var(symbol, expr.value, id, expr.axes)

    def given(
        self, id: str, text: Message, symbol: str, value: float, unit: str, source: str, clause: Label = ""
    ) -> Expr:
        """Record a value that has no formula: an input, or one read from a table."""
        return self.step(id, text, symbol, var(symbol, value, source), unit, clause)

    def table(
        self,
        id: str,
        caption: Message,
        *columns: Column,
        uses: Sequence[str] = (),
        rows: Iterable[int] | None = None,
        quiet: bool = False,
        few: Iterable[int] | None = None,
        samples: bool = False,
    ) -> None:
        printed, counting = (None if part is None else tuple(map(int, part)) for part in (rows, few))
        self.add(Table(id, caption, columns, tuple(uses), printed, quiet, counting, samples))

    def self_check(self, id: str, text: Message, residual: float, limit: float) -> None:
        if not residual <= limit:  # written so that NaN fails too
            raise SelfCheckError(f"self-check {id} failed: its residual is {residual:.3g}, the limit {limit:.3g}")
        self.add(SelfCheck(id, text, float(residual), limit))


def relative(error: Any, reference: Any, floor: float = 1e-300) -> float:
    """The largest error as a share of the largest reference value."""
    return float(np.max(np.abs(error), initial=0.0) / max(np.max(np.abs(reference), initial=0.0), floor))


def column(operand: Expr, unit: str = "") -> Column:
    """A table column of a step's values, headed by its symbol."""
    symbol = operand.symbol.replace("{n}", "n").replace("{j}", "j")
    return Column(notation(f"${symbol}$"), operand.value, unit, operand.ref)


def numbered(head: Message, count: int) -> Column:
    return Column(head, np.arange(1, count + 1))
