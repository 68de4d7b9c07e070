"""Formulas that are calculated for many members at once, and can be written out for any one of them.

A check enters its given values and its steps in a `Ledger`, each as an array with a row for each member. A
`RowWorking` then writes what one row's result rests on. So the printed working is the calculation itself.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from quakecalc.arrays import Mask
from quakecalc.working.blocks import Column, Label
from quakecalc.working.expr import Expr, Operand, branch, form_taken, num, operands, var
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet

_ROWS = "j"  # the axis of an expression over which the members run
_ENTRY = "ledger:"  # how the ref of an entry starts, until a row is written

Source = str | Callable[[int], str]  # the ref of the table or the input that a value comes from; or that of each row


@dataclass(frozen=True, eq=False)
class _GivenEntry:
    text: Message
    unit: str
    source: Source


@dataclass(frozen=True, eq=False)
class _StepEntry:
    text: Message
    symbol: str
    formula: Expr
    unit: str
    clause: Label


@dataclass(frozen=True, eq=False)
class _BorrowedEntry:
    by_row: Sequence[Expr]


_Entry = _GivenEntry | _StepEntry | _BorrowedEntry


def choose(condition: Mask, if_true: Operand, if_false: Operand) -> Expr:
    """Return one formula for the rows that meet a condition, and another for the rest. Only the one in use prints."""
    return branch(var("", condition, axes=_ROWS), [0], [if_false, if_true])


class Ledger:
    """The given values and the steps of one kind of member, in the order in which they were entered."""

    def __init__(self, row_count: int, entries: dict[str, _Entry] | None = None, prefix: str = "") -> None:
        self.row_count = row_count
        self.entries = {} if entries is None else entries  # by their refs
        self._prefix = prefix

    def under(self, name: str) -> "Ledger":
        """Return the same ledger for one zone, plane or case. The name goes into the ids of the steps."""
        return Ledger(self.row_count, self.entries, f"{self._prefix}{name}.")

    def given(self, text: Message, symbol: str, values: ArrayLike, unit: str, source: Source) -> Expr:
        """Enter values that have no formula here, and return them as an operand. `text` is a phrase for a table."""
        return self._enter(symbol, values, _GivenEntry(text, unit, source))

    def borrowed(self, symbol: str, by_row: Sequence[Expr]) -> Expr:
        """Return an operand that stands, in each row, for a value that the report already has."""
        return self._enter(symbol, [operand.value for operand in by_row], _BorrowedEntry(by_row))

    def step(self, text: Message, symbol: str, formula: Operand, unit: str = "", clause: Label = "") -> Expr:
        """Enter a step, and return its result as an operand."""
        expr = num(formula)
        return self._enter(
            symbol, expr.value, _StepEntry(text=text, symbol=symbol, formula=expr, unit=unit, clause=clause)
        )

    def _enter(self, symbol: str, values: ArrayLike, entry: _Entry) -> Expr:
        ref = f"{_ENTRY}{self._prefix}{symbol}"
        assert ref not in self.entries, ref
        self.entries[ref] = entry
        return var(symbol, np.broadcast_to(np.asarray(values, float), self.row_count), ref, _ROWS)


class RowWorking:
    """Writes the working of one row of a ledger. Each value is written once, before the first step that uses it."""

    def __init__(self, sheet: Sheet, ledger: Ledger, row: int, id: str) -> None:
        self.sheet = sheet
        self.row = row
        self.id = id  # how the ids of its steps and tables start
        self._entries = ledger.entries
        self._written: dict[str, Expr] = {}  # by the ref of an entry, the operand that the sheet has for it
        self._table_count = 0

    def value(self, expr: Expr) -> float:
        """Return this row's value of a formula or an operand."""
        return float(expr.at(j=self.row).value)

    def adopt(self, operand: Expr, written: Expr) -> None:
        """Let a step that was written by other means stand for a given value from now on."""
        self._written[operand.ref] = written

    def write(self, *results: Expr) -> None:
        """Write a table of the given values that these results need, and then the steps of each result in turn."""
        needed: dict[str, Expr] = {}
        for result in results:
            found = self._unwritten_leaves(result)
            needed |= {ref: found[ref] for ref in self._entries if ref in found}
        givens = {}
        steps = {}
        for ref, leaf in needed.items():
            entry = self._entries[ref]
            if isinstance(entry, _BorrowedEntry):
                self._written[ref] = entry.by_row[self.row]
            elif isinstance(entry, _GivenEntry):
                givens[leaf] = entry
            else:
                steps[ref] = entry
        if givens:
            self._write_givens(givens)
        for ref, step in steps.items():
            formula = self._with_written_operands(self._for_this_row(step.formula))
            id = f"{self.id}.{ref.removeprefix(_ENTRY)}"
            self._written[ref] = self.sheet.step(id, step.text, step.symbol, formula, step.unit, step.clause)

    def write_utilisation(self, demand: Expr, resistance: Expr, name: str, text: Message) -> None:
        """Write the ratio of two results that are on the sheet, as the step `name`."""
        formula = self._with_written_operands(self._for_this_row(demand / resistance))
        self.sheet.step(f"{self.id}.{name}", text, "U", formula, clause="4.4.2.2")

    def _unwritten_leaves(self, result: Expr) -> dict[str, Expr]:
        """Return, by ref, every entry that a result rests on and that is not yet on the sheet."""
        found: dict[str, Expr] = {}
        formulas = [result]
        while formulas:
            for leaf in operands(self._for_this_row(formulas.pop())):
                if leaf.ref not in self._entries or leaf.ref in self._written or leaf.ref in found:
                    continue
                found[leaf.ref] = leaf
                entry = self._entries[leaf.ref]
                if isinstance(entry, _StepEntry):
                    formulas.append(entry.formula)
        return found

    def _for_this_row(self, expr: Expr) -> Expr:
        return _with_forms_taken(expr.at(j=self.row))

    def _with_written_operands(self, expr: Expr) -> Expr:
        if expr.op == "var":
            return self._written.get(expr.ref, expr)
        return replace(expr, args=tuple(self._with_written_operands(arg) for arg in expr.args))

    def _write_givens(self, givens: dict[Expr, _GivenEntry]) -> None:
        self._table_count += 1
        table = f"{self.id}.values.{self._table_count}"
        sources = [
            entry.source if isinstance(entry.source, str) else entry.source(self.row) for entry in givens.values()
        ]
        self.sheet.table(
            table,
            say("Values used in the following steps"),
            Column(say("Quantity"), [entry.text for entry in givens.values()]),
            Column(say("Symbol"), [notation(f"${leaf.symbol}$") for leaf in givens]),
            Column(say("Value"), [leaf.value for leaf in givens], mixed=True),
            Column(say("Unit"), [entry.unit for entry in givens.values()]),
            uses=list(dict.fromkeys(sources)),
        )
        for leaf in givens:
            self._written[leaf.ref] = var(leaf.symbol, leaf.value, table)


def _with_forms_taken(expr: Expr) -> Expr:
    """Return a single-valued formula with each branch replaced by the form that applies."""
    if expr.op == "branch":
        return _with_forms_taken(form_taken(expr))
    if not expr.args:
        return expr
    return replace(expr, args=tuple(_with_forms_taken(arg) for arg in expr.args))
