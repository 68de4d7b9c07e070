"""A rule compares a value with its limit in many members at once. Here rules become outcomes and tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from quakecalc.arrays import Indices, Mask, Vector
from quakecalc.stages.resistance.ledger import RowWorking
from quakecalc.stages.resistance.verdicts import GoverningCheck, KindOutcome
from quakecalc.working.blocks import Column, Label
from quakecalc.working.expr import Expr, Operand, num
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet

# From the calculation's units to those in which a rule is printed.
_FACTORS = {"mm": 1e3, "mm²": 1e6, "mm²/m": 1e6, "%": 100.0}
_ON_THE_LIMIT = 1 + 1e-9  # as in `ec8.model.within`
_TIE_DECIMALS = 6  # of a utilisation, so that round-off does not choose between two like members
NO_RESISTANCE = 99.0  # the utilisation where there is a demand and no resistance at all


@dataclass(frozen=True, eq=False)
class MemberRule:
    """One limit, for each row of a ledger. The value and the limit are in kN and m."""

    text: Message
    clause: str  # of EN 1998-1 if it starts with a digit
    value: Expr
    limit: Operand
    unit: str  # in which both are printed
    applies: Mask  # [row]
    is_minimum: bool = False  # the value must reach the limit
    place: Message | None = None  # within the member
    # In these rows the ratio says nothing of how much the member is used: a count of bars that is met exactly, or a
    # required area against the most that is allowed.
    counts_only_if_broken: Mask | bool = False

    @cached_property
    def utilisations(self) -> Vector:
        """Per row: over 1 where the rule is broken, and NaN where it does not apply."""
        demand = self.value.value
        capacity = num(self.limit).value
        if self.is_minimum:
            demand, capacity = capacity, demand
        ratio = np.maximum(demand, 0.0) / np.maximum(capacity, 1e-300)
        return np.where(self.applies, np.minimum(ratio, NO_RESISTANCE), np.nan)

    @cached_property
    def telling_utilisations(self) -> Vector:
        """The same, but NaN where the rule is met and `counts_only_if_broken`."""
        return np.where(self.counts_only_if_broken & ~are_broken(self.utilisations), np.nan, self.utilisations)

    def printed(self, row: int) -> tuple[float, float]:
        """Return one row's value and limit in the rule's unit."""
        factor = _FACTORS.get(self.unit, 1.0)
        return factor * self.value.at(j=row).value, factor * num(self.limit).at(j=row).value


@dataclass(frozen=True, eq=False)
class RuleRows:
    """What the rows of a ledger are."""

    names: Sequence[str]
    storeys: Indices  # from 1
    table: str  # the id of the table that lists them
    not_covered: Mapping[str, Message] = field(default_factory=dict)  # members of this kind that have no row
    are_joints: bool = False

    @property
    def rule_table(self) -> str:
        """The id of the table that has each rule in the row where its utilisation is largest."""
        return f"{self.table}-rules"


def largest_utilisations(rules: Sequence[MemberRule], row_count: int) -> Vector:
    """Return each row's largest telling utilisation; NaN where it has none."""
    largest = np.full(row_count, np.nan)
    for rule in rules:
        largest = np.fmax(largest, rule.telling_utilisations)
    return largest


def are_broken(utilisations: Vector) -> Mask:
    """Return which utilisations exceed 1. NaN does not."""
    return utilisations > _ON_THE_LIMIT


def index_of_worst(utilisations: Vector) -> int:
    """Return the first of the largest utilisations. At least one must be a number."""
    return int(np.nanargmax(np.round(utilisations, _TIE_DECIMALS)))


def worst_rule(rules: Sequence[MemberRule], row: int) -> MemberRule | None:
    """Return the rule with the largest utilisation in one row, or None if none applies there."""
    utilisations = np.array([rule.utilisations[row] for rule in rules])
    if np.isnan(utilisations).all():
        return None
    return rules[index_of_worst(utilisations)]


def rule_outcome(
    rules: Sequence[MemberRule], rows: RuleRows, assumed: Mask, doubts: Mapping[int, Message] | None = None
) -> KindOutcome:
    """Return what decides the verdict on these rules.

    Args:
        rules: All that the verdict covers.
        rows: Their rows.
        assumed: [row]: required areas stand in for bars, in the member itself or in those that set its demand.
        doubts: By row, why it may fail but not pass.
    """
    utilisations = largest_utilisations(rules, len(rows.names))
    governing = None
    if not np.isnan(utilisations).all():
        row = index_of_worst(utilisations)
        rule = rules[index_of_worst(np.array([rule.telling_utilisations[row] for rule in rules]))]
        governing = GoverningCheck(
            remark=_remark(rule, rows, row),
            utilisation=float(utilisations[row]),
            storey=int(rows.storeys[row]),
            ref=rows.rule_table,
        )
    in_doubt = {rows.names[row]: reason for row, reason in (doubts or {}).items()}
    return KindOutcome(
        governing=governing,
        failing=[rows.names[row] for row in np.flatnonzero(are_broken(utilisations)).tolist()],
        assumed=[rows.names[row] for row in np.flatnonzero(assumed).tolist()],
        not_covered={**rows.not_covered, **in_doubt},
        ref=rows.table if rows.names else "",
    )


def _remark(rule: MemberRule, rows: RuleRows, row: int) -> Message:
    place = say("joint {name}", name=rows.names[row]) if rows.are_joints else _located(rows.names[row], rule.place)
    pattern = "{number} {unit}" if rule.unit else "{number}"
    value, limit = (notation(pattern, number=number, unit=rule.unit) for number in rule.printed(row))
    parts = {"rule": rule.text, "place": place, "value": value, "limit": limit}
    if rule.is_minimum:
        return say("{rule} in {place}: {value}, against a minimum of {limit}.", **parts)
    if rule.unit in ("kN", "kNm"):
        return say("{rule} in {place}: {value}, against a resistance of {limit}.", **parts)
    return say("{rule} in {place}: {value}, against a limit of {limit}.", **parts)


def _located(name: str, place: Message | None) -> Label:
    if place is None:
        return name
    return notation("{name} ({place})", name=name, place=place)


def _alike(rules: Sequence[MemberRule]) -> list[list[MemberRule]]:
    """Gather the rules that differ only in their place."""
    by_text: dict[str, list[MemberRule]] = {}
    for rule in rules:
        by_text.setdefault(rule.text.english(), []).append(rule)
    return list(by_text.values())


def worst_of_each(rules: Sequence[MemberRule], row: int) -> list[MemberRule]:
    """Return the rules that apply to one row, each at its worst place."""
    worst = [worst_rule(alike, row) for alike in _alike(rules)]
    return [rule for rule in worst if rule]


def write_rules_of_row(working: RowWorking, caption: Message, rules: Sequence[MemberRule], uses: Sequence[str]) -> None:
    """Write a table of all the rules of one member, each at its worst place."""
    lines = [(rule, working.row) for rule in worst_of_each(rules, working.row)]
    places = Column(say("Place"), [rule.place or "" for rule, _ in lines])
    _write_rule_table(working.sheet, f"{working.id}.rules", caption, lines, places, uses)


def write_governing_rules(sheet: Sheet, caption: Message, rules: Sequence[MemberRule], rows: RuleRows) -> None:
    """Write a table with a line for each rule, in the member where its utilisation is largest."""
    lines = []
    for alike in _alike(rules):
        utilisations = np.fmax.reduce([rule.utilisations for rule in alike])
        if not np.isnan(utilisations).all():
            row = index_of_worst(utilisations)
            lines += [(rule, row) for rule in worst_of_each(alike, row)]
    places = Column(say("Place"), [_located(rows.names[row], rule.place) for rule, row in lines])
    _write_rule_table(sheet, rows.rule_table, caption, lines, places, [rows.table])


def short_clause(clause: str) -> str:
    """Return a clause with the short name of its standard. One that starts with a digit is of EN 1998-1."""
    return f"EC8 {clause}" if clause[0].isdigit() else clause.replace("EN 1992-1-1", "EC2")


def _write_rule_table(
    sheet: Sheet,
    id: str,
    caption: Message,
    lines: Sequence[tuple[MemberRule, int]],
    places: Column,
    uses: Sequence[str],
) -> None:
    if not lines:
        return
    values, limits = zip(*(rule.printed(row) for rule, row in lines), strict=True)
    sheet.table(
        id,
        caption,
        Column(say("Rule"), [rule.text for rule, _ in lines]),
        Column(say("Clause"), [short_clause(rule.clause) for rule, _ in lines]),
        *([places] if any(places.values) else []),
        Column(say("Value"), values, mixed=True),
        Column("", ["≥" if rule.is_minimum else "≤" for rule, _ in lines]),
        Column(say("Limit"), limits, mixed=True),
        Column(say("Unit"), [rule.unit for rule, _ in lines]),
        Column(say("Utilisation"), np.array([rule.utilisations[row] for rule, row in lines]).round(3)),
        uses=uses,
    )
