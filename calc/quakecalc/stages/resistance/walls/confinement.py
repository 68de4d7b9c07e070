"""The confinement of one free end of a ductile wall. 5.4.3.4.2 and 5.5.3.4.5. In kN, m and kN/m²."""

from collections.abc import Sequence
from dataclasses import dataclass

from quakecalc.ec2.walls import LEAST_VERTICAL_RATIO
from quakecalc.ec8 import confinement as hoops
from quakecalc.ec8 import walls as clauses
from quakecalc.ec8.design_effects import normalised_axial
from quakecalc.ec8.model import within
from quakecalc.stages.building.bars import MemberBars
from quakecalc.stages.resistance.walls.layout import bar_spacings, hoop_spacing
from quakecalc.stages.resistance.walls.legs import FreeEnd, straight_length
from quakecalc.stages.resistance.walls.rules import (
    BENDING_TABLE,
    UNPRINTED,
    WallLimit,
    WallPlace,
    WallSteps,
    at_least,
    at_most,
)
from quakecalc.stages.resistance.walls.shear import web_area
from quakecalc.stages.resistance.walls.sliding import vertical_steel
from quakecalc.working.blocks import input_ref
from quakecalc.working.expr import PI, Expr, larger, num, series, var
from quakecalc.working.message import say

CLAUSE = "5.4.3.4.2"
# Of lw. An end that is set back further than the shortest boundary element is outside the zone that spalls.
COMPRESSED_SETBACK = 0.15


@dataclass(frozen=True)
class ProvidedConfinement:
    """What a boundary element's hoops give."""

    omega: float  # ωwd
    alpha: float
    length: float  # h0, between the hoops' centre lines


@dataclass(frozen=True)
class EndConfinement:
    """The confinement that one end of a wall requires, and that which it has."""

    end: FreeEnd
    nu: float  # νd
    is_exempt: bool  # in DCM, νd is so low that EN 1992-1-1's hoops suffice
    required: float  # α ωwd, at least 0
    length_required: float
    provided: ProvidedConfinement | None  # None without bars

    @property
    def utilisation(self) -> float:
        """The larger of the demands on the hoops and on the length; without bars, the required α ωwd."""
        if self.provided is None:
            return self.required
        on_hoops = self.required / max(self.provided.alpha * self.provided.omega, 1e-6)
        return max(on_hoops, self.length_required / self.provided.length)


def confinement_of(
    place: WallPlace, end: FreeEnd, all_ends: Sequence[FreeEnd], mu: Expr, steps: WallSteps = UNPRINTED
) -> EndConfinement:
    """Return the confinement of one of the section's free ends, for the curvature ductility `mu`."""
    storey = place.storey
    leg = storey.legs[end.leg]
    bars = leg.end_bars[end.end]
    lw = var("l_w", straight_length(leg, storey.legs), place.legs_table)
    bw = var("b_w", leg.thickness, place.legs_table)
    N_max = var("N_max", place.wall.N_max[place.index], BENDING_TABLE)
    formula = normalised_axial(N_max, var("A_c", storey.area, place.legs_table), storey.concrete.fcd)
    nu = steps.step("confinement.nu", say("Normalised axial force."), "ν_d", formula, "", CLAUSE)
    load = _compression_on_end(place, end, all_ends, (N_max, nu), steps)

    formula = bw - 2 * _cover(bars) - _hoop_diameter(place, bars)
    b0 = steps.step("confinement.b0", say("Width of the confined core."), "b_0", formula, "m", CLAUSE)
    formula = larger(hoops.required_confinement(mu, load, place.context.steel.yield_strain, bw, b0), 0)
    required = steps.step("confinement.required", say("Required confinement."), "αω_wd,req", formula, "", CLAUSE)
    text = say("Depth of the neutral axis after the cover has spalled.")
    xu = steps.step("confinement.xu", text, "x_u", clauses.neutral_axis_depth(load, lw, bw, b0), "m", CLAUSE)
    text = say("Ultimate strain of the concrete with the required confinement.")
    strain = steps.step("confinement.strain", text, "ε_cu2,c", clauses.confined_strain(required), "", CLAUSE)
    formula = clauses.confined_length(xu, strain, lw, bw)
    length = steps.step("confinement.length", say("Required confined length."), "l_c", formula, "m", CLAUSE)
    return EndConfinement(
        end=end,
        nu=nu.value,
        is_exempt=place.wall.ductility == "DCM" and within(nu.value, clauses.AXIAL_LOAD_WITHOUT_CONFINEMENT),
        required=required.value,
        length_required=length.value,
        provided=_provided(place, bars, (bw, b0), steps) if bars.boundary else None,
    )


def _cover(bars: MemberBars) -> Expr:
    return var("c", bars.cover, input_ref(*bars.key("cover")))


def _hoop_diameter(place: WallPlace, bars: MemberBars) -> Expr:
    if bars.boundary:
        return var("d_bw", bars.boundary.hoops.diameter, place.legs_table)
    return var("d_bw", place.context.reinforcement.assume.hoop, input_ref("reinforcement", "assume", "hoop"))


def _compression_on_end(
    place: WallPlace, end: FreeEnd, all_ends: Sequence[FreeEnd], axial: tuple[Expr, Expr], steps: WallSteps
) -> Expr:
    """Return νd + ωv. `axial` is N_max and νd. With flanges, the compressed webs alone balance all the bars."""
    N_max, nu = axial
    storey = place.storey
    fyd = place.context.steel.fyd
    if len(storey.legs) == 1:
        leg = storey.legs[0]
        ratio = num(LEAST_VERTICAL_RATIO)
        if leg.bars.vertical:
            text = say("Vertical bars of the web, on both faces.")
            area = steps.step("confinement.web", text, "a_sv", web_area(place, leg.bars.vertical, "v"), "m²/m", "")
            ratio = area / var("b_w", leg.thickness, place.legs_table)
        formula = ratio * (fyd / storey.concrete.fcd)
        text = say("Mechanical ratio of the web's vertical bars.")
        return nu + steps.step("confinement.omega_v", text, "ω_v", formula, "", CLAUSE)

    nearest = COMPRESSED_SETBACK * storey.extent(place.plane.along)
    compressed = [other for other in all_ends if other.sense == end.sense and other.setback <= nearest]
    if not compressed:
        steps.paragraph(
            say("A flange further out takes the compression, so this end needs only the least confinement.")
        )
        return num(0)
    in_ends = 0.0
    of_webs = 0.0
    for other in compressed:
        boundary = place.pieces[other.leg].boundaries[other.end]
        leg = storey.legs[other.leg]
        in_ends += float(boundary.bars.area.sum()) if boundary else 0.0
        of_webs += leg.thickness * straight_length(leg, storey.legs)
    unbalanced = var("A_s", sum(map(vertical_steel, place.pieces)), place.legs_table) - 2 * var(
        "A_s,c", in_ends, place.legs_table
    )
    formula = (N_max + fyd * unbalanced) / (var("A_w", of_webs, place.legs_table) * storey.concrete.fcd)
    text = say(
        "Compression on the free ends, in place of $ν_d + ω_v$. $A_s$ is all the vertical bars, $A_s,c$ those of the "
        "compressed ends, and $A_w$ the area of their webs."
    )
    return steps.step("confinement.load", text, "ν_w", formula, "", CLAUSE)


def held_distances(bars: MemberBars, thickness: float) -> list[float]:
    """Return the distances bi between the held bars along one side b and one side h of a boundary element."""
    boundary = bars.boundary
    assert boundary and boundary.bars.b and boundary.bars.h
    across, along = bar_spacings(bars, thickness)
    on_b = [across * gap for gap in hoops.held_bar_gaps(boundary.bars.b, boundary.hoops.legs_b)]
    return on_b + [along * gap for gap in hoops.held_bar_gaps(boundary.bars.h, boundary.hoops.legs_h)]


def _provided(place: WallPlace, bars: MemberBars, widths: tuple[Expr, Expr], steps: WallSteps) -> ProvidedConfinement:
    """Return what the hoops give. `widths` is the wall's thickness and the core's."""
    assert bars.boundary
    bw, b0 = widths
    given = bars.boundary.hoops
    ref = place.legs_table
    s = var("s", hoop_spacing(given), ref)
    formula = var("l_b", bars.boundary.length, ref) - 2 * _cover(bars) - _hoop_diameter(place, bars)
    h0 = steps.step("confinement.h0", say("Length of the confined core."), "h_0", formula, "m", CLAUSE)
    formula = PI * _hoop_diameter(place, bars) ** 2 / 4
    hoop_area = steps.step("confinement.hoop", say("Area of one leg of a hoop."), "A_sw", formula, "m²", "")
    ratio = hoops.rectangular_hoop_ratio(
        hoop_area, var("n_b", given.legs_b, ref), var("n_h", given.legs_h, ref), b0, h0, s
    )
    ratio = steps.step(
        "confinement.rho", say("Volume of the hoops over that of the core."), "ρ_w", ratio, "", "5.4.3.2.2"
    )
    formula = hoops.mechanical_ratio(ratio, place.context.steel.fyd, place.storey.concrete.fcd)
    omega = steps.step("confinement.omega", say("Mechanical ratio of the hoops."), "ω_wd", formula, "", "5.4.3.2.2")

    distances = [round(distance, 9) for distance in held_distances(bars, bw.value)]
    terms = [
        2 * distances.count(each) * var(f"b_{k}", each, ref) ** 2 for k, each in enumerate(dict.fromkeys(distances), 1)
    ]
    in_plan = larger(hoops.effectiveness_in_plan(series(terms), b0, h0), 0)
    text = say("Effectiveness of the hoops, from the distances $b_i$ between the held bars.")
    formula = in_plan * larger(hoops.effectiveness_in_height(s, b0, h0), 0)
    alpha = steps.step("confinement.alpha", text, "α", formula, "", "5.4.3.2.2")
    steps.step("confinement.provided", say("Provided confinement."), "αω_wd", alpha * omega, "", CLAUSE)
    return ProvidedConfinement(omega=omega.value, alpha=alpha.value, length=h0.value)


def confinement_limits(place: WallPlace, confinement: EndConfinement) -> list[WallLimit]:
    """Return the rules for an end in the critical region."""
    provided = confinement.provided
    if provided is None:
        return []
    if confinement.is_exempt:
        title = say("Axial force $ν_d$ for which no confinement is needed")
        return [at_most(title, confinement.nu, clauses.AXIAL_LOAD_WITHOUT_CONFINEMENT, "", CLAUSE)]
    least_omega = hoops.LEAST_OMEGA_AT_BASE[place.wall.ductility]
    return [
        at_least(say("Confinement $α ω_wd$"), provided.alpha * provided.omega, confinement.required, "", CLAUSE),
        at_least(say("Hoop ratio $ω_wd$"), provided.omega, least_omega, "", CLAUSE),
        at_least(say("Confined length"), provided.length, confinement.length_required, "m", CLAUSE),
    ]


def half_confinement_limits(confinement: EndConfinement, required_below: float) -> list[WallLimit]:
    """Return the rules for an end in the storey above the critical region in DCH."""
    provided = confinement.provided
    if provided is None:
        return []
    clause = "5.5.3.4.5"
    product = provided.alpha * provided.omega
    least_omega = hoops.LEAST_OMEGA_AT_BASE["DCH"] / 2
    return [
        at_least(say("Confinement $α ω_wd$ above the critical region"), product, required_below / 2, "", clause),
        at_least(say("Hoop ratio $ω_wd$ above the critical region"), provided.omega, least_omega, "", clause),
    ]
