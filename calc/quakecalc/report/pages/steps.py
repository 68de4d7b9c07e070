"""Picks out of each step the elements that are worked with numbers: one mode or storey at a time."""

from dataclasses import dataclass

from quakecalc.report.contents import Contents, element_ref
from quakecalc.working.blocks import Step
from quakecalc.working.expr import Expr, branch_parts, branch_taken, written_out
from quakecalc.working.numbers import extra_figures


@dataclass(frozen=True)
class WorkedStep:
    """One element of a step, with its formula as it is printed."""

    step: Step
    indices: dict[str, int]  # by axis, the mode or storey from 1, as the sentence and the symbol count
    symbol: str
    expr: Expr  # a single value
    extra: int  # figures that the operands need beyond the usual
    condition: tuple[Expr | str, ...] = ()  # that chose this form of the formula: terms with signs between them

    @property
    def has_formula(self) -> bool:
        """Whether it is calculated, and not only given."""
        return bool(self.expr.args)


def all_worked(contents: Contents) -> dict[str, WorkedStep]:
    """Return the shown elements of every step, printed or not, by their refs."""
    worked = {}
    for step in contents.steps.values():
        # A single value is always worked, so that `explain` and `diff` have its formula.
        elements = step.shown if step.expr.axes else ((),)
        for element in elements:
            worked[element_ref(step.id, element)] = _worked(step, element)
    return worked


def _worked(step: Step, element: tuple[int, ...]) -> WorkedStep:
    indices = dict(zip(step.expr.axes, element, strict=True))
    formula = step.expr.at(**indices)
    printed_formula = written_out(formula)
    numbers = {axis: index + 1 for axis, index in indices.items()}
    symbol = step.symbol
    for axis, number in numbers.items():
        symbol = symbol.replace(f"{{{axis}}}", str(number))
    return WorkedStep(
        step=step,
        indices=numbers,
        symbol=symbol,
        expr=printed_formula,
        extra=extra_figures(printed_formula),
        condition=_condition(formula),
    )


def _condition(expr: Expr) -> tuple[Expr | str, ...]:
    """Return the inequality that chose a branch's form, such as (T_B, "<", T, "≤", T_C); or () if none is printed."""
    if expr.op != "branch":
        return ()
    x, limits, _ = branch_parts(expr)
    if x.op != "var" or not limits[0].value:  # a guard against zero is not the standard's
        return ()
    if any(x.symbol == limit.symbol for limit in limits):  # the ordinate at a corner period needs no reason
        return ()
    taken = branch_taken(expr)
    condition: tuple[Expr | str, ...] = (x,)
    if taken > 0:
        condition = (limits[taken - 1], "<", *condition)
    if taken < len(limits):
        condition = (*condition, "≤", limits[taken])
    return condition
