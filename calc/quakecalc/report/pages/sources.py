"""Finds where the report shows each number of a formula, and which numbers need their source named on paper."""

from collections import defaultdict
from dataclasses import dataclass
from numbers import Real

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.report.contents import Contents, ReportEntry, operand_ref
from quakecalc.working.blocks import Array, Step, Table
from quakecalc.working.expr import REST, Expr

_SAME = 1e-5  # relative: two values closer than this print alike
_ROUND_OFF = 1e-12


def are_same(first: float, second: float) -> bool:
    """Return whether two values differ by no more than the pages can show."""
    return abs(first - second) <= _SAME * abs(second) + _ROUND_OFF


@dataclass(frozen=True)
class OperandSource:
    """The step, table or matrix from which an operand comes."""

    place: ReportEntry | None  # None if only the workbook has the operand
    derived: bool = False  # the place does not list the number, but the data from which it was calculated


class OperandSources:
    """Looks up the operands of a report's formulas, by their refs and their values."""

    def __init__(self, contents: Contents) -> None:
        self._contents = contents
        self._magnitudes: dict[Table | Array, Vector] = {}
        self._tables_of_step: dict[str, list[ReportEntry]] = defaultdict(list)
        for entry in contents.entries:
            if isinstance(entry.block, Table):
                for ref in {column.ref for column in entry.block.columns}:
                    self._tables_of_step[ref].append(entry)

    def find(self, operand: Expr) -> OperandSource:
        """Return the source of an operand that is no input. A printed place comes before one that is only attached."""
        ref = operand_ref(operand)
        named_place = self._contents.place(ref)
        if operand.symbol == REST:  # a total of several values, which no place lists
            return OperandSource(named_place, derived=True)

        whole = self._contents.whole(ref)
        # Several tables may each list a part of one step's values, such as those of the first mode alone.
        candidates = [named_place, *self._tables_of_step.get(whole, ())]
        with_value = [place for place in candidates if place and self._lists(place, operand.value)]
        if with_value:
            return OperandSource(min(with_value, key=lambda place: not place.number))
        step = self._contents.steps.get(whole)
        if step and _is_among(operand.value, np.abs(step.expr.value)):
            return OperandSource(None)
        return OperandSource(named_place, derived=True)

    def _lists(self, place: ReportEntry, value: float) -> bool:
        """Return whether a place has a value, with either sign."""
        block = place.block
        if isinstance(block, Step):
            result = np.asarray(block.expr.value)[place.element]
            return are_same(abs(float(result)), abs(value))
        assert isinstance(block, Table | Array)
        if block not in self._magnitudes:
            self._magnitudes[block] = np.abs(_numbers_in(block))
        return _is_among(value, self._magnitudes[block])


def _is_among(value: float, magnitudes: Vector) -> bool:
    differences = np.abs(magnitudes - abs(value))
    return bool((differences <= _SAME * abs(value) + _ROUND_OFF).any())


def _numbers_in(block: Table | Array) -> Vector:
    if isinstance(block, Array):
        return block.values.ravel()
    columns = []
    for column in block.columns:
        if isinstance(column.values, np.ndarray) and column.values.dtype.kind in "fiu":
            columns.append(column.values.astype(float))
        else:
            columns.append(np.array([value for value in column.values if isinstance(value, Real)], float))
    return np.concatenate(columns)


class SymbolValues:
    """The value that each symbol had where the reader last saw it. The standard uses many letters twice."""

    def __init__(self) -> None:
        self._last: dict[str, float] = {}

    def changes(self, symbol: str, value: float) -> bool:
        """Note that a symbol is printed with this value, and return whether it last had another."""
        before = self._last.get(symbol, value)
        self._last[symbol] = value
        return not are_same(value, before)
