"""Warnings of loads that look forgotten: a slab's own weight, and the full imposed load on a roof.

Each warning carries the factor by which the demand may be too low, and a check passes only with that margin.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from quakecalc.project.schema.national import National
from quakecalc.stages.shared.labels import DEMAND_CHECKS, some
from quakecalc.working.blocks import Assumption, Block, Notice
from quakecalc.working.message import say

REINFORCED_CONCRETE = 25.0  # kN/m³, EN 1991-1-1 table A.1: for a slab whose material gives no unit weight
# kN/m². Engineering judgement: a permanent load that exceeds the bare slab by less may be the finishes alone.
LIGHTEST_FINISHES = 1.0


@dataclass(frozen=True)
class UnweighedSlab:
    """A slab that has a thickness while `self_weight` is off. All loads are in kN/m²."""

    name: str
    own_weight: float
    permanent: float  # the load that might include the own weight
    seismic: float  # G + ψE Q, which the own weight would add to


def own_weight_doubts(slabs: Sequence[UnweighedSlab]) -> list[Block]:
    """Warn of slabs whose permanent load is too small to include their own weight. Of the others, say that it must."""
    blocks: list[Block] = []
    light = [slab for slab in slabs if slab.permanent < slab.own_weight + LIGHTEST_FINISHES]
    if light:
        worst = max(light, key=_understatement)
        text = say(
            "The own weight of slabs {names} seems to be missing: slab {name} weighs {weight} kN/m², its permanent "
            "load is {permanent} kN/m², and self_weight is off. The masses and forces may be too low. Write "
            "self_weight: true, or give the slab weight: 0 if the loads include it.",
            names=_names(light),
            name=worst.name,
            weight=worst.own_weight,
            permanent=worst.permanent,
        )
        blocks.append(Notice(text, DEMAND_CHECKS, _understatement(worst)))
    heavy = [slab for slab in slabs if slab not in light]
    if heavy:
        text = say("The permanent loads are taken to include the own weight of slabs {names}.", names=_names(heavy))
        blocks.append(Assumption(text))
    return blocks


def _understatement(slab: UnweighedSlab) -> float:
    if slab.seismic <= 0:
        return math.inf
    return 1 + slab.own_weight / slab.seismic


def _names(slabs: Sequence[UnweighedSlab]) -> str:
    return some(list(dict.fromkeys(slab.name for slab in slabs)))


def roof_doubts(national: National, permanent: float, quasi_permanent: float, in_mass: float) -> list[Block]:
    """Warn if the top floor takes a lower φ than a roof does, EN 1998-1 table 4.2.

    Args:
        national: For a roof's φ.
        permanent: The top floor's G. All three loads are in one unit, kN or kN/m².
        quasi_permanent: Its ψ2 Q.
        in_mass: Its φ ψ2 Q.
    """
    roof = national.values["phi.roof"].value
    missing = roof * quasi_permanent - in_mass
    if missing <= 1e-9 * quasi_permanent:
        return []
    weight = permanent + in_mass
    factor = 1 + missing / weight if weight > 0 else math.inf
    text = say(
        "The top floor takes $φ$ = {phi}, but a roof takes {roof} (4.2.4), so the top floor's mass is too low. Give "
        "its imposed loads occupancy: roof.",
        phi=float(in_mass / quasi_permanent),
        roof=roof,
    )
    return [Notice(text, DEMAND_CHECKS, float(factor))]
