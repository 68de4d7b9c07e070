"""What the reports on beams, columns and joints share: which rows are printed, which is worked, and each summary."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from quakecalc.arrays import Mask, Vector
from quakecalc.stages.resistance.context import ResistanceContext
from quakecalc.stages.resistance.ledger import RowWorking
from quakecalc.stages.resistance.rules import MemberRule, RuleRows, are_broken, index_of_worst, worst_of_each
from quakecalc.stages.resistance.verdicts import KindOutcome
from quakecalc.working.blocks import Column
from quakecalc.working.expr import Expr, num
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet

SQUARE_MM = 1e6  # in one m²


def symbol_column(symbol: str, values: Any, unit: str = "", group: Message | str = "") -> Column:
    """Return a column of numbers that is headed by a symbol. Areas come in m², and are printed in mm²."""
    numbers = np.asarray(values.value if isinstance(values, Expr) else values, float)
    if unit.startswith("mm²"):
        numbers = (SQUARE_MM * numbers).round(0)
    return Column(notation(f"${symbol}$"), numbers, unit, group=group)


def interleaved(by_place: Sequence[Sequence[Column]]) -> list[Column]:
    """Join the like columns of several zones or planes, so that each member has a line for each of them in turn."""
    return [
        replace(alike[0], values=np.column_stack([column.values for column in alike]).ravel())
        for alike in zip(*by_place, strict=True)
    ]


def number_or_none(value: float) -> float | None:
    """Return a value for the results, which have no NaN."""
    return float(value) if np.isfinite(value) else None


def without_none(results: Mapping[str, Any]) -> dict[str, Any]:
    """Return the results without the keys that have no value."""
    return {key: value for key, value in results.items() if value is not None and value != [None] * 3}


def most_used_rows(utilisations: Vector, needs: Vector, count: int) -> list[int]:
    """Return the rows with the largest utilisations, and after them those without one that have the largest `needs`."""
    return np.lexsort((-needs.round(6), -np.nan_to_num(utilisations, nan=-1.0).round(6)))[:count].tolist()


def with_largest_ratio(outcome: KindOutcome, rows: RuleRows, ratios: Vector, has_bars: Mask) -> KindOutcome:
    """Return the outcome with a sentence on the member without bars that requires the largest ratio, if none fails."""
    if has_bars.all() or outcome.failing:
        return outcome
    row = index_of_worst(np.where(has_bars, np.nan, ratios))
    ratio = round(100 * float(ratios[row]), 2)
    return replace(
        outcome,
        exempt=say("The largest required ratio of bars is {ratio} %, in {name}.", ratio=ratio, name=rows.names[row]),
    )


def row_to_work(in_strength: Vector, in_detailing: Vector, has_bars: Mask, without_bars: Vector) -> int:
    """Return the row to work in full: one that fails, else the most used with bars, else that which needs most."""
    for utilisations in (in_strength, in_detailing):
        if are_broken(utilisations).any():
            return index_of_worst(utilisations)
    if has_bars.any():
        return index_of_worst(np.where(has_bars, np.nan_to_num(in_strength), np.nan))
    return index_of_worst(without_bars)


def write_rule_steps(working: RowWorking, rules: Sequence[MemberRule], *further: Expr) -> None:
    """Write the steps behind the value and the limit of each rule at its worst place, and behind `further` results."""
    worst = worst_of_each(rules, working.row)
    working.write(*(part for rule in worst for part in (rule.value, num(rule.limit))), *further)


def step_id(name: str) -> str:
    """Return how the ids of a member's steps start. A ref has `#` before an element's number, so the name loses it."""
    return f"resistance.{name.replace('#', '_')}"


def rows_named(context: ResistanceContext, members: Sequence[int], labels: Sequence[str], name: str) -> list[int]:
    """Return the rows that a name stands for: a member, one of its parts, or a member that was divided."""
    frame = context.frame
    rows = []
    for row, member in enumerate(members):
        own = frame.members[member]
        whole = own.rpartition("/")[0]
        if name in (own, labels[row]) or (name == whole and whole in frame.divided):
            rows.append(row)
    return rows


def worker(
    report_sheet: Sheet, rows_of: Callable[[str], list[int]], work_row: Callable[[Sheet, int], None], worked: int
) -> Callable[[Sheet, str], bool]:
    """Work one row on the report's sheet, and return the function that works any other by its name.

    That function writes no row twice on the report's sheet.
    """
    work_row(report_sheet, worked)
    in_report = {worked}

    def work(sheet: Sheet, name: str) -> bool:
        rows = rows_of(name)
        for row in rows:
            if sheet is not report_sheet or row not in in_report:
                work_row(sheet, row)
        if sheet is report_sheet:
            in_report.update(rows)
        return bool(rows)

    return work


def status_and_utilisation(
    in_strength: Vector, in_detailing: Vector, has_bars: bool, is_in_doubt: bool
) -> tuple[str, float | None]:
    """Return those two fields of a `MemberSummary`, from the utilisations of the member's rows."""
    utilisation = number_or_none(np.fmax.reduce(in_strength))
    if are_broken(in_strength).any() or are_broken(in_detailing).any():
        return "fail", utilisation
    if is_in_doubt:
        return "not checked", None
    return ("pass", utilisation) if has_bars else ("note", None)


def rows_by_member(members: Sequence[int]) -> dict[int, list[int]]:
    """Return each member's rows."""
    rows: dict[int, list[int]] = {}
    for row, member in enumerate(members):
        rows.setdefault(member, []).append(row)
    return rows
