"""One rule of the standard at one place in a wall, and the means by which a check writes its steps."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from quakecalc.concrete import WallPiece
from quakecalc.ec8.model import within
from quakecalc.stages.resistance.context import ResistanceContext
from quakecalc.stages.resistance.walls.demands import CheckedWall, WallPlane, WallStorey
from quakecalc.working.expr import Expr
from quakecalc.working.message import Message
from quakecalc.working.sheet import Sheet

# The verdicts
BENDING = "resistance.walls.bending"
SHEAR = "resistance.walls.shear"
DETAILING = "detailing.walls"
CONFINEMENT = "detailing.confinement"

# The tables
SUMMARY_TABLE = "resistance-walls"
LEGS_TABLE = "resistance-wall-legs"
BENDING_TABLE = "resistance-wall-bending"
SHEAR_TABLE = "resistance-wall-shear"
BASE_TABLE = "resistance-wall-bases"
BASEMENT_TABLE = "resistance-wall-basement"
RULES_TABLE = "resistance-wall-rules"
REQUIRED_TABLE = "resistance-wall-required"

TIE_DIGITS = 8  # utilisations that agree to this many decimals are equal, and the first of them governs
NO_RESISTANCE = 99.0  # the utilisation where there is a demand and no resistance at all
_DISPLAY_FACTORS = {"mm": 1e3, "%": 100.0}


class WallLimit(NamedTuple):
    """A value and its limit, in the unit in which they are printed."""

    title: Message
    value: float
    limit: float
    unit: str
    clause: str
    is_least: bool  # the value must reach the limit, not stay within it

    @property
    def utilisation(self) -> float:
        """The value over its limit, or the inverse for a least value."""
        demand, capacity = (self.limit, self.value) if self.is_least else (self.value, self.limit)
        return min(demand / max(capacity, 1e-300), NO_RESISTANCE)


def at_most(title: Message, value: Expr | float, limit: Expr | float, unit: str, clause: str) -> WallLimit:
    """Return the rule that a value stays within its limit. Both are in kN and m, and are printed in `unit`."""
    return WallLimit(title, _printed(value, unit), _printed(limit, unit), unit, clause, is_least=False)


def at_least(title: Message, value: Expr | float, limit: Expr | float, unit: str, clause: str) -> WallLimit:
    """Return the rule that a value reaches its limit. Both are in kN and m, and are printed in `unit`."""
    return WallLimit(title, _printed(value, unit), _printed(limit, unit), unit, clause, is_least=True)


def _printed(value: Expr | float, unit: str) -> float:
    return _DISPLAY_FACTORS.get(unit, 1.0) * float(value.value if isinstance(value, Expr) else value)


@dataclass(frozen=True, eq=False)
class WallPlace:
    """One storey of a wall, in one of its planes."""

    context: ResistanceContext
    wall: CheckedWall
    index: int  # of the storey, from 0 at the wall's base
    plane_index: int
    pieces: Sequence[WallPiece]  # the storey's legs with their bars
    legs_table: str = LEGS_TABLE  # that has their sizes and bars

    @property
    def storey(self) -> WallStorey:
        """The wall's section there."""
        return self.wall.storeys[self.index]

    @property
    def plane(self) -> WallPlane:
        """The wall's forces in that plane."""
        return self.wall.planes[self.plane_index]


@dataclass(frozen=True, eq=False)
class WallRule:
    """A limit, with the verdict that it belongs to and the place where it is checked."""

    verdict: str
    limit: WallLimit
    place: WallPlace
    members: Sequence[int]  # those that it concerns

    @property
    def utilisation(self) -> float:
        """The demand over the capacity."""
        return self.limit.utilisation

    @property
    def holds(self) -> bool:
        """Whether the limit is met."""
        return within(self.utilisation, 1)


def worst(rules: Iterable[WallRule]) -> WallRule | None:
    """Return the rule with the largest utilisation; of equal ones, the first."""
    return max(rules, key=lambda rule: round(rule.utilisation, TIE_DIGITS), default=None)


@dataclass(frozen=True)
class WallSteps:
    """Writes a check's steps on a sheet, or only calculates them. So the working and the tables cannot differ."""

    sheet: Sheet | None = None
    prefix: str = ""  # of the steps' ids

    def step(self, key: str, text: Message, symbol: str, formula: Expr, unit: str, clause: str) -> Expr:
        """Return the formula's result, as an operand."""
        if self.sheet is None:
            return formula
        return self.sheet.step(f"{self.prefix}.{key}", text, symbol, formula, unit, clause)

    def paragraph(self, text: Message) -> None:
        """Write a sentence, if there is a sheet."""
        if self.sheet:
            self.sheet.paragraph(text)


UNPRINTED = WallSteps()
