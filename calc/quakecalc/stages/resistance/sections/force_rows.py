"""The forces in a section at failure, gathered into a few rows that a calculator can add. Units are m, kN and kPa."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Mask
from quakecalc.concrete import ConcreteZone, FailureState
from quakecalc.working.message import Message, say

MOST_BAR_ROWS = 12  # with more levels of bars than this, the bars are gathered by their state
MOST_CONCRETE_ROWS = 6  # with more zones than this, those of all the outlines are added up
LEVEL_DECIMALS = 6  # bars whose depths in m agree to this many decimals are at one level


@dataclass(frozen=True)
class ForceRow:
    """The resultant of some concrete or some bars. Compression is positive."""

    name: Message
    area: float  # m²
    force: float  # kN
    y: float  # m, where the force acts
    z: float
    depth: float = math.nan  # of the bars' centroid, from the most compressed point
    strain: float = math.nan  # at that depth

    @property
    def stress(self) -> float:
        """The mean stress in kPa."""
        return self.force / self.area

    def lever_arm(self, towards: float) -> float:
        """Return the force's distance from the centroid, towards the compressed side."""
        return self.y * math.cos(towards) + self.z * math.sin(towards)


def concrete_rows(state: FailureState) -> list[ForceRow]:
    """Return the compressed concrete at the full stress, and then that on the parabola."""
    rows = []
    for at_full_stress, name in ((True, say("Concrete at $f_cd$")), (False, say("Concrete on the parabola"))):
        zones = [zone for zone in state.concrete if zone.at_full_stress == at_full_stress]
        if len(state.concrete) <= MOST_CONCRETE_ROWS:
            rows += [_concrete_row(name, [zone]) for zone in zones]
        elif zones:
            rows.append(_concrete_row(name, zones))
    return rows


def _concrete_row(name: Message, zones: Sequence[ConcreteZone]) -> ForceRow:
    force = sum(zone.force for zone in zones)
    return ForceRow(
        name=name,
        area=sum(zone.area for zone in zones),
        force=force,
        y=sum(zone.force * zone.y for zone in zones) / force,
        z=sum(zone.force * zone.z for zone in zones) / force,
    )


def bar_rows(state: FailureState) -> list[ForceRow]:
    """Return the bars from the most compressed: level by level if there are few levels, and else by their state."""
    bars = state.section.bars
    is_real = bars.area > 0
    depths = _bar_depths(state).round(LEVEL_DECIMALS)
    levels = np.unique(depths[is_real])
    if len(levels) <= MOST_BAR_ROWS:
        return [_bar_row(state, say("Bars"), is_real & (depths == level)) for level in levels]

    has_yielded = np.abs(state.bar_strain) >= state.section.strengths.eps_y
    is_compressed = state.bar_strain > 0
    groups = (
        (say("Bars yielding in compression"), is_compressed & has_yielded),
        (say("Elastic bars in compression"), is_compressed & ~has_yielded),
        (say("Elastic bars in tension"), ~is_compressed & ~has_yielded),
        (say("Bars yielding in tension"), ~is_compressed & has_yielded),
    )
    return [_bar_row(state, name, chosen & is_real) for name, chosen in groups if (chosen & is_real).any()]


def _bar_depths(state: FailureState) -> np.ndarray:
    bars = state.section.bars
    return np.asarray(state.top - bars.y * math.cos(state.towards) - bars.z * math.sin(state.towards))


def _bar_row(state: FailureState, name: Message, chosen: Mask) -> ForceRow:
    bars = state.section.bars
    areas = bars.area[chosen]
    forces = state.bar_force[chosen]
    weights = forces if forces.sum() else areas  # bars on the neutral axis have no force
    return ForceRow(
        name=name,
        area=float(areas.sum()),
        force=float(forces.sum()),
        y=float(np.average(bars.y[chosen], weights=weights)),
        z=float(np.average(bars.z[chosen], weights=weights)),
        depth=float(np.average(_bar_depths(state)[chosen], weights=areas)),
        strain=float(np.average(state.bar_strain[chosen], weights=areas)),
    )
