"""Modal response spectrum analysis: enough modes, close modes, torsion and directions. 4.3.2, 4.3.3.3, 4.3.3.5."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.ec8.model import within
from quakecalc.working.expr import Expr, larger, sqrt

ECCENTRICITY = 0.05  # accidental, as a share of the floor's width: eq. 4.3
RELEVANT = 0.001  # our reading of "relevant": a mode with this share of the mass in some direction
_ROUND_OFF = 1e-9  # relative difference below which two periods, or two shares, are equal


@dataclass(frozen=True)
class Sufficiency:
    """Whether the modes used in one direction are enough, by each criterion of 4.3.3.3.1."""

    mass_ratio: float  # the share of the mass that they carry, from 0 to 1
    largest_left_out: float  # the largest share of a mode that is not used
    reaches_90: bool
    includes_all_above_5: bool
    meets_fallback: bool  # eqs 4.13 and 4.14, for a spatial model

    @property
    def enough(self) -> bool:
        """Whether any one of the criteria is met."""
        return self.reaches_90 or self.includes_all_above_5 or self.meets_fallback


def sufficiency(mass_ratios: Vector, periods: Vector, used: int, storeys: int, spatial: bool) -> Sufficiency:
    """Judge whether the first `used` modes are enough: 4.3.3.3.1(3), and for a spatial model (5).

    Args:
        mass_ratios: Every mode's effective mass in one direction, as a share of the total.
        periods: Every mode's period, in s.
        used: The number of modes used.
        storeys: The number of storeys above the basement.
        spatial: Whether the model is spatial.
    """
    mass_ratio = float(mass_ratios[:used].sum())
    largest_left_out = float(mass_ratios[used:].max(initial=0.0))
    many_enough = used >= 3 * math.sqrt(storeys)
    return Sufficiency(
        mass_ratio=mass_ratio,
        largest_left_out=largest_left_out,
        reaches_90=within(0.9, mass_ratio),
        includes_all_above_5=within(largest_left_out, 0.05),
        meets_fallback=spatial and many_enough and within(periods[used - 1], 0.2),
    )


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
    """Return the pairs of neighbouring relevant modes, from 0, that are not independent by eq. 4.15."""
    relevant = np.flatnonzero(mass_ratios >= RELEVANT).tolist()
    return [(i, j) for i, j in pairwise(relevant) if not within(periods[j], 0.9 * periods[i])]


def plane_torsion_factor(distance: Expr, span: Expr, doubled: int) -> Expr:
    """Return δ, the factor for accidental torsion on a plane frame's effects. Eq. 4.12.

    Args:
        distance: Of the frame from the mass centre, in m.
        span: Between the outermost frames, in m.
        doubled: How many times the 0.6 is doubled: once in modal analysis or with two plane models, and once for
            irregular infills.
    """
    return 1 + 0.6 * 2**doubled * (distance / span)


def combine_directions(x: Expr, y: Expr, rule: str) -> Expr:
    """Combine the magnitudes of an effect of the actions in x and in y.

    The rule is "srss", 4.3.3.5.1(2), or else 100 % of one with 30 % of the other, eqs 4.18 and 4.19.
    """
    if rule == "srss":
        return sqrt(x**2 + y**2)
    return larger(x + 0.3 * y, 0.3 * x + y)
