"""The rules of DCH on a wall's vertical bars: sliding, eq. 5.39 and construction joints. In kN, m and kN/m²."""

from collections.abc import Sequence
from dataclasses import dataclass

from quakecalc.concrete import WallPiece
from quakecalc.ec2.shear import strength_reduction
from quakecalc.ec8 import walls as clauses
from quakecalc.ec8.design_effects import SLENDER
from quakecalc.ec8.model import within
from quakecalc.stages.resistance.walls.demands import FOOT
from quakecalc.stages.resistance.walls.rules import (
    BENDING_TABLE,
    SHEAR_TABLE,
    UNPRINTED,
    WallLimit,
    WallPlace,
    WallSteps,
    at_least,
    at_most,
)
from quakecalc.stages.resistance.walls.shear import WallShear
from quakecalc.working.expr import num, smaller, var
from quakecalc.working.message import say

CLAUSE = "5.5.3.4.4"


@dataclass(frozen=True)
class VerticalBarCheck:
    """A limit that more vertical bars in the web would meet."""

    limit: WallLimit
    legs: Sequence[int]  # whose webs count
    shortfall: float  # m²/m more in each of those webs meets it; 0 if it is met


def web_length(piece: WallPiece) -> float:
    """Return the length between a leg's boundary elements."""
    return piece.web[1] - piece.web[0]


def vertical_steel(piece: WallPiece) -> float:
    """Return the area of all a leg's vertical bars in m²."""
    at_ends = sum(float(boundary.bars.area.sum()) for boundary in piece.boundaries if boundary)
    return at_ends + piece.web_steel * web_length(piece)


def _spread(area: float, pieces: Sequence[WallPiece]) -> float:
    """Return a missing area in m² as m²/m of these legs' webs, or of their whole length if they have no web."""
    return max(area, 0.0) / (sum(map(web_length, pieces)) or sum(piece.length for piece in pieces))


def check_sliding(place: WallPlace, shear: WallShear, x: float, steps: WallSteps = UNPRINTED) -> VerticalBarCheck:
    """Return the check of sliding at the foot of a critical storey. `x` is the depth of the neutral axis at N_min."""
    concrete = place.storey.concrete
    fyd = place.context.steel.fyd
    webs = [place.pieces[web.leg] for web in shear.webs]
    cosines = [web.cosine for web in shear.webs]
    bars = sum(cosine * web.web_steel * web_length(web) for cosine, web in zip(cosines, webs, strict=True))
    area = sum(cosine * web.length * web.thickness for cosine, web in zip(cosines, webs, strict=True))
    Asj = var("ΣA_sj", bars, place.legs_table)
    lw = var("l_w", place.storey.extent(place.plane.along), place.legs_table)

    dowel_stress = clauses.dowel_stress(concrete.fcd, fyd)
    text = say("Dowel resistance of the web's vertical bars.")
    dowel = steps.step("sliding.dowel", text, "V_dd", Asj * dowel_stress, "kN", CLAUSE)
    text = say("Depth of the neutral axis at $N_min$, by iteration: the smaller of the two senses of bending.")
    depth = steps.step("sliding.x", text, "x", var("x", x, BENDING_TABLE), "m", CLAUSE)
    text = say("Normalised depth of the neutral axis.")
    xi = steps.step("sliding.xi", text, "ξ", smaller(depth / lw, 1), "", CLAUSE)
    formula = clauses.friction_resistance(
        clamping=Asj * fyd + var("N_min", place.wall.N_min[place.index], BENDING_TABLE),
        xi=xi,
        M=var("M", place.plane.analysed.moments[place.index, FOOT], BENDING_TABLE),
        z=clauses.LEVER_ARM * lw,
        crushing=strength_reduction(concrete.fck) * concrete.fcd * var("A_w", area, place.legs_table),
    )
    text = say("Friction resistance of a smooth joint, with the moment $M$ of the analysis.")
    friction = steps.step("sliding.friction", text, "V_fd", formula, "kN", CLAUSE)
    text = say("Resistance to sliding, without inclined bars.")
    resistance = steps.step("sliding", text, "V_Rd,S", dowel + friction, "kN", CLAUSE)
    V_Ed = var("V_Ed", shear.demand.total, SHEAR_TABLE)
    return VerticalBarCheck(
        limit=at_most(say("Sliding shear"), V_Ed, resistance, "kN", CLAUSE),
        legs=[web.leg for web in shear.webs],
        shortfall=_spread((V_Ed.value - resistance.value) / dowel_stress.value, webs),
    )


def squat_wall_limits(place: WallPlace) -> list[WallLimit]:
    """Return the rule that inclined bars take half a squat wall's base shear. They cannot be given, so it fails."""
    analysed = place.plane.analysed
    if place.index or place.wall.whole or not within(analysed.height, SLENDER * analysed.length):
        return []
    title = say("Share of a squat wall's base shear that no inclined bars take")
    return [at_most(title, 1.0, clauses.MOST_WITHOUT_INCLINED_BARS, "%", CLAUSE)]


def check_vertical_against_horizontal(place: WallPlace, shear: WallShear) -> VerticalBarCheck:
    """Return the check that the vertical bars and N_min balance the horizontal bars, where αs < 2. Eq. 5.39."""
    fyd = place.context.steel.fyd.value
    horizontal = 0.0
    vertical = 0.0
    lever_arms = 0.0
    for web in shear.webs:
        piece = place.pieces[web.leg]
        z = clauses.LEVER_ARM * piece.length
        horizontal += web.horizontal * fyd * z
        vertical += piece.web_steel * fyd * z
        lever_arms += z
    N_min = float(place.wall.N_min[place.index])
    title = say("Force of the web's vertical bars, against that of its horizontal bars less $N_min$")
    return VerticalBarCheck(
        limit=at_least(title, vertical, max(horizontal - N_min, 0.0), "kN", "5.5.3.4.3"),
        legs=[web.leg for web in shear.webs],
        shortfall=max(horizontal - N_min - vertical, 0.0) / (fyd * lever_arms),
    )


def check_construction_joint(place: WallPlace) -> VerticalBarCheck:
    """Return the check of all the vertical bars across the construction joint at a storey's foot. Eq. 5.47."""
    storey = place.storey
    bars = sum(map(vertical_steel, place.pieces))
    N_min = num(place.wall.N_min[place.index])
    least = clauses.least_joint_ratio(N_min, num(storey.area), storey.concrete.fctd, place.context.steel.fyd)
    return VerticalBarCheck(
        limit=at_least(say("Vertical bars across the construction joint"), bars / storey.area, least, "%", "5.5.3.4.5"),
        legs=range(len(place.pieces)),
        shortfall=_spread(least.value * storey.area - bars, place.pieces),
    )
