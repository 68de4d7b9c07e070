"""The modes as the later stages receive them, and the choice of which ones to print."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.ec8.modal import Sufficiency, sufficiency
from quakecalc.stages.tables.labels import FEW
from quakecalc.working.expr import Expr
from quakecalc.working.message import Message

LISTED = 12  # modes that tables print at least; the CSV has them all
_LISTED_MASS = 0.01  # a later mode is printed too if it has this share of the mass


@dataclass(frozen=True, eq=False)
class ModalProperties:
    """The building's modes, from the longest period. Modes are counted from 0, and every dict is by direction."""

    shapes: Matrix  # [kept DOF, mode], mass-normalised
    omega: Expr  # over the modes, in rad/s
    period: Expr  # over the modes, in s
    floor_shapes: dict[str, Expr]  # at the floors' mass centres, over modes and storeys, in 1/√t
    floor_heights: Expr  # above any basement, over the storeys, in m
    participation: dict[str, Expr]  # Γ over the modes, in √t
    effective_mass: dict[str, Expr]  # over the modes, in t
    mass_ratio: dict[str, Vector]  # per mode, its share of the mass that is free to move, from 0 to 1
    fundamental: dict[str, int]  # the mode whose period is T1
    storeys: int  # above the basement
    complete: bool = True  # every mode was found
    names: Sequence[Message] = ()  # what each mode does

    @property
    def count(self) -> int:
        """The number of modes that were found."""
        return self.shapes.shape[1]

    def fundamental_period(self, direction: str) -> Expr:
        """Return T1 in a direction, in s."""
        return self.period.at(n=self.fundamental[direction])

    def dominant_mode(self, direction: str, among: int | None = None) -> int:
        """Return the mode of T1; if that is not one of the first `among` modes, the heaviest of those."""
        fundamental = self.fundamental[direction]
        if fundamental < (among or self.count):
            return fundamental
        return int(self.mass_ratio[direction][:among].argmax())

    def sufficiency(self, direction: str, used: int) -> Sufficiency:
        """Judge the first `used` modes in one direction by EN 1998-1 4.3.3.3.1."""
        spatial = len(self.mass_ratio) > 1
        ratios = self.mass_ratio[direction]
        if not self.complete:  # for all that is known, the rest of the mass is in one mode
            ratios = np.append(ratios, 1 - ratios.sum())
        return sufficiency(ratios, self.period.value, used, self.storeys, spatial)

    def has_enough_modes(self, wanted: str | int, directions: Iterable[str]) -> bool:
        """Return whether a count of modes, or "all", meets 4.3.3.3.1 in each of the directions."""
        used = wanted if isinstance(wanted, int) else self.count
        return all(self.sufficiency(direction, used).enough for direction in directions)

    def modes_to_work(self, direction: str, among: int | None = None) -> list[int]:
        """Return those of the first `among` modes whose steps are printed: all of a few, else the dominant one."""
        count = among or self.count
        if count <= FEW:
            return list(range(count))
        return [self.dominant_mode(direction, among)]

    def modes_to_list(self, among: int | None = None, least: int = LISTED) -> list[int]:
        """Return those of the first `among` modes that a table prints: the first `least`, and any heavy later one."""
        is_heavy = np.max(list(self.mass_ratio.values()), axis=0) >= _LISTED_MASS
        return [mode for mode in range(among or self.count) if mode < least or is_heavy[mode]]

    def modes_to_list_briefly(self, among: int | None = None) -> list[int]:
        """Return those of the first `among` modes that a table prints in a short report."""
        return self.modes_to_list(among, least=3)
