"""Modal response spectrum analysis: enough modes, close modes, torsion and directions. 4.3.2, 4.3.3.3, 4.3.3.5."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.ec8.model import within
from quakecalc.working.expr import Expr, larger, sqrt

ECCENTRICITY = 0.05  # eq. 4.3
RELEVANT = 0.001  # our reading of "relevant": a mode with this share of the mass in some direction
_ROUND_OFF = 1e-9  # relative difference below which two periods, or two shares, are equal


@dataclass(frozen=True)
class Sufficiency:
    mass_ratio: float
    largest_left_out: float
    reaches_90: bool
    includes_all_above_5: bool
    meets_fallback: bool

    @property
    def enough(self) -> bool:
        return self.reaches_90 or self.includes_all_above_5 or self.meets_fallback


def sufficiency(mass_ratios: Vector, periods: Vector, used: int, storeys: int, spatial: bool) -> Sufficiency:
    """4.3.3.3.1(3), and for a spatial model (5) with eqs 4.13 and 4.14. Ratios and periods are those of all modes."""
    ratio, left_out = float(mass_ratios[:used].sum()), float(mass_ratios[used:].max(initial=0.0))
    fallback = spatial and used >= 3 * math.sqrt(storeys) and within(periods[used - 1], 0.2)
    return Sufficiency(ratio, left_out, within(0.9, ratio), within(left_out, 0.05), fallback)


def fundamental_mode(sway_shares: Vector, periods: Vector) -> int:
    """Return the mode whose period is T1: the one most like the shape of the lateral force method, eq. 4.11.

    The mode with the largest effective mass may be a stiff basement's own, and the longest may be a twist.

    Args:
        sway_shares: Per mode, (Σ mi zi φi)² with φ mass-normalised, or any multiple of it.
        periods: Per mode, in s, from the longest.

    Returns:
        The mode's number, from 0. Of modes that tie, the one with the longer period.
    """
    # Modes of equal period can be mixed into one that has the sum of their shares, so they compete as one.
    starts_group = np.append(True, periods[1:] < periods[:-1] * (1 - _ROUND_OFF))
    group_of_mode = np.cumsum(starts_group) - 1
    best_group = _first_largest(np.bincount(group_of_mode, sway_shares).astype(float))
    return _first_largest(np.where(group_of_mode == best_group, sway_shares, -1.0))


def _first_largest(values: Vector) -> int:
    """Return the index of the largest value. Round-off does not decide a tie."""
    return int(np.argmax(values >= values.max() * (1 - _ROUND_OFF)))


def close_pairs(periods: Vector, mass_ratios: Vector) -> list[tuple[int, int]]:
    """Neighbouring relevant modes that are not independent by eq. 4.15."""
    relevant = np.flatnonzero(mass_ratios >= RELEVANT).tolist()
    return [(i, j) for i, j in pairwise(relevant) if not within(periods[j], 0.9 * periods[i])]


def plane_torsion_factor(distance: Expr, span: Expr, doubled: int) -> Expr:
    """δ, eq. 4.12. Its 0.6 is doubled in modal analysis or with two plane models, and again for irregular infills."""
    return 1 + 0.6 * 2**doubled * (distance / span)


def combine_directions(x: Expr, y: Expr, rule: str) -> Expr:
    """4.3.3.5.1(2), or (3) with eqs 4.18 and 4.19; the effects are magnitudes."""
    return sqrt(x**2 + y**2) if rule == "srss" else larger(x + 0.3 * y, 0.3 * x + y)
