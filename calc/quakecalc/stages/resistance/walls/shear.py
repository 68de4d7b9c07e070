"""The shear resistance of one storey of a wall in one plane. EN 1992-1-1 6.2.3 and 5.5.3.4. In kN, m and kN/m²."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from quakecalc.ec2 import shear as ec2
from quakecalc.ec2.walls import least_horizontal_ratio
from quakecalc.ec8 import walls as clauses
from quakecalc.project.schema.reinforcement import WebBars
from quakecalc.stages.resistance.walls.rules import (
    BASEMENT_TABLE,
    BENDING_TABLE,
    REQUIRED_TABLE,
    SHEAR_TABLE,
    UNPRINTED,
    WallLimit,
    WallPlace,
    WallSteps,
    at_most,
)
from quakecalc.working.blocks import input_ref
from quakecalc.working.expr import PI, Expr, larger, num, series, smaller, var
from quakecalc.working.message import say

EC2_CLAUSE = "EN 1992-1-1 6.2.3"
NEGLIGIBLE_SHEAR = 1e-6  # kN


@dataclass(frozen=True)
class WallShearDemand:
    """The design shears of one storey in one plane."""

    total: float
    magnification: float  # V_Ed / V of the whole wall
    # By the index of each web: its own shear in the seismic envelope and in the persistent situation. Both are empty if
    # the section has one leg.
    own_seismic: Mapping[int, float]
    own_persistent: Mapping[int, float]
    own_capacity: Mapping[int, float]  # of each web in a basement that anchors the hinge of a wall above

    def own(self, leg: int) -> Expr:
        """Return the formula of one web's own design shear."""
        seismic = var(f"V_{leg + 1}", self.own_seismic.get(leg, 0.0), "envelope-members")
        persistent = var(f"V_p,{leg + 1}", self.own_persistent.get(leg, 0.0), "static-members")
        shear = larger(var("f_V", self.magnification, SHEAR_TABLE) * seismic, persistent)
        if leg in self.own_capacity:
            return larger(shear, var(f"V_cap,{leg + 1}", self.own_capacity[leg], BASEMENT_TABLE))
        return shear


@dataclass(frozen=True, eq=False)
class WebShear:
    """The shear resistance of one leg in its own plane."""

    leg: int
    cosine: float  # between the leg and the plane of the check
    horizontal: float  # m²/m: the bars of both faces, given or required
    VRd_s: Expr
    VRd_max: Expr
    VRd: Expr


@dataclass(frozen=True, eq=False)
class WallShear:
    """The shear checks of one storey in one plane."""

    demand: WallShearDemand
    webs: Sequence[WebShear]
    is_short: bool  # αs < 2 in DCH, so eq. 5.38 gave VRd,s
    VRd: float
    limits: Sequence[WallLimit]

    @property
    def VRd_s(self) -> float:
        """The sum over the webs."""
        return sum(web.cosine * float(web.VRd_s.value) for web in self.webs)

    @property
    def VRd_max(self) -> float:
        """The sum over the webs."""
        return sum(web.cosine * float(web.VRd_max.value) for web in self.webs)


@dataclass(frozen=True, eq=False)
class _ShearBasis:
    """What all the webs of a storey share."""

    cot: Expr
    nu: Expr
    alpha_s: Expr | None  # only where eq. 5.38 applies


def check_shear(place: WallPlace, demand: WallShearDemand, steps: WallSteps = UNPRINTED) -> WallShear:
    """Return the checks of all webs together, and of each web under its own shear."""
    legs = place.storey.legs
    cosines = {index: leg.cosine(place.plane.along) for index, leg in enumerate(legs) if leg.cosine(place.plane.along)}
    V_Ed = var("V_Ed", demand.total, SHEAR_TABLE)
    basis = _shear_basis(place, V_Ed, steps)
    webs = []
    projected_length = sum(cosine * legs[index].length for index, cosine in cosines.items())
    for index, cosine in cosines.items():
        share = demand.total * legs[index].length / projected_length
        tag = f",{index + 1}" if len(legs) > 1 else ""
        webs.append(_web(place, basis, (index, cosine), max(share, demand.own(index).value), tag, steps))

    VRd = series(web.VRd if web.cosine == 1 else var("cosβ", web.cosine, place.legs_table) * web.VRd for web in webs)
    if len(webs) > 1 or webs[0].cosine < 1:
        VRd = steps.step("shear.VRd", say("Shear resistance of the webs together."), "V_Rd", VRd, "kN", EC2_CLAUSE)
    steps.step("shear", say("Utilisation in shear."), "U_V", V_Ed / VRd, "", EC2_CLAUSE)
    limits = [at_most(say("Shear"), V_Ed, VRd, "kN", EC2_CLAUSE)]
    for web in webs:
        if web.leg in demand.own_seismic:
            limits.append(_own_shear(place, web, demand.own(web.leg), steps))
    return WallShear(demand=demand, webs=webs, is_short=basis.alpha_s is not None, VRd=VRd.value, limits=limits)


def _own_shear(place: WallPlace, web: WebShear, shear: Expr, steps: WallSteps) -> WallLimit:
    number = web.leg + 1
    text = say(
        "Own shear of leg {number}, which includes the twist of the wall: that of the envelope times the wall's "
        "$f_V = V_Ed / V$, or the persistent one.",
        number=number,
    )
    V_Ed = steps.step(f"shear.{number}.demand", text, f"V_Ed,{number}", shear, "kN", "5.4.2.4")
    text = say("Utilisation of leg {number} under its own shear.", number=number)
    steps.step(f"shear.{number}", text, f"U_V,{number}", V_Ed / web.VRd, "", EC2_CLAUSE)
    return at_most(say("Shear in {name}", name=place.storey.legs[web.leg].name), V_Ed, web.VRd, "kN", EC2_CLAUSE)


def _shear_basis(place: WallPlace, V_Ed: Expr, steps: WallSteps) -> _ShearBasis:
    text = say("Strength reduction factor for concrete cracked in shear.")
    formula = ec2.strength_reduction(place.storey.concrete.fck)
    nu = steps.step("shear.nu", text, "ν", formula, "", "EN 1992-1-1 6.2.2")
    if place.wall.ductility != "DCH":
        cot = var("cotθ", place.context.options.cot_theta, input_ref("design_effects", "cot_theta"))
        return _ShearBasis(cot=cot, nu=nu, alpha_s=None)
    if V_Ed.value < NEGLIGIBLE_SHEAR:
        return _ShearBasis(cot=num(1), nu=nu, alpha_s=None)
    M_Ed = var("M_Ed", place.plane.M_Ed[place.index], BENDING_TABLE)
    lw = var("l_w", place.storey.extent(place.plane.along), place.legs_table)
    text = say("Shear ratio. Below 2, the web's horizontal bars are checked by eq. 5.38.")
    alpha_s = steps.step("shear.ratio", text, "α_s", clauses.shear_ratio(M_Ed, V_Ed, lw), "", "5.5.3.4.3")
    return _ShearBasis(cot=num(1), nu=nu, alpha_s=alpha_s if alpha_s.value < clauses.LOW_SHEAR_RATIO else None)


def _web(
    place: WallPlace, basis: _ShearBasis, leg_and_cosine: tuple[int, float], shear: float, tag: str, steps: WallSteps
) -> WebShear:
    """Return one leg's resistance. Without bars, it gets those that resist `shear`. `tag` ends its symbols."""
    index, cosine = leg_and_cosine
    leg = place.storey.legs[index]
    ductility = place.wall.ductility
    key = f"shear{tag.replace(',', '.')}"
    fyd = place.context.steel.fyd
    lw = var(f"l_w{tag}", leg.length, place.legs_table)
    bw = var(f"b_w{tag}", leg.thickness, place.legs_table)
    z = clauses.LEVER_ARM * lw
    VRd_c = num(0)
    if ductility == "DCL" or basis.alpha_s:
        VRd_c = _concrete_resistance(place, index, (lw, bw), tag, steps)

    def from_bars(Ash_s: Expr) -> Expr:
        if basis.alpha_s:
            return clauses.short_web_resistance(VRd_c, Ash_s, fyd, basis.alpha_s, lw)
        return ec2.hoop_resistance(Ash_s, z, fyd, basis.cot)

    if leg.bars.horizontal:
        text = say("Horizontal bars of {name}, on both faces.", name=leg.name)
        formula = web_area(place, leg.bars.horizontal, "h")
        horizontal = steps.step(f"{key}.bars", text, f"a_sh{tag}", formula, "m²/m", "")
    else:
        without_bars = from_bars(num(0)).value
        needed = (shear - without_bars) / max(from_bars(num(1)).value - without_bars, NEGLIGIBLE_SHEAR)
        concrete_suffices = ductility == "DCL" and shear <= VRd_c.value
        area = max(0.0 if concrete_suffices else needed, _least_horizontal(place, index))
        horizontal = var(f"a_sh{tag}", area, REQUIRED_TABLE)

    text = say("Resistance of the horizontal bars of {name}.", name=leg.name)
    formula = from_bars(horizontal)
    VRd_s = steps.step(
        f"{key}.VRd_s", text, f"V_Rd,s{tag}", formula, "kN", "5.5.3.4.3" if basis.alpha_s else EC2_CLAUSE
    )
    formula = ec2.strut_resistance(bw, z, basis.nu, place.storey.concrete.fcd, basis.cot)
    is_reduced = ductility == "DCH" and place.storey.is_critical
    if is_reduced:
        formula = clauses.CRITICAL_STRUT_FACTOR * formula
    text = say("Resistance of the concrete struts of {name}.", name=leg.name)
    VRd_max = steps.step(
        f"{key}.VRd_max", text, f"V_Rd,max{tag}", formula, "kN", "5.5.3.4.2" if is_reduced else EC2_CLAUSE
    )
    formula = smaller(larger(VRd_s, VRd_c) if ductility == "DCL" else VRd_s, VRd_max)
    text = say("Shear resistance of {name}.", name=leg.name)
    VRd = steps.step(f"{key}.resistance", text, f"V_Rd{tag}", formula, "kN", EC2_CLAUSE)
    return WebShear(leg=index, cosine=cosine, horizontal=horizontal.value, VRd_s=VRd_s, VRd_max=VRd_max, VRd=VRd)


def web_area(place: WallPlace, bars: WebBars, way: str) -> Expr:
    """Return the formula of the area of both faces' bars in m²/m. `way` is h or v, for their symbols."""
    return (
        2
        * PI
        * var(f"d_b{way}", bars.diameter, place.legs_table) ** 2
        / (4 * var(f"s_{way}", bars.spacing, place.legs_table))
    )


def _least_horizontal(place: WallPlace, index: int) -> float:
    """Return the least area of a leg's horizontal bars in m²/m."""
    piece = place.pieces[index]
    if place.wall.ductility == "DCH":
        return clauses.LEAST_WEB_RATIO * piece.thickness
    return float(least_horizontal_ratio(num(piece.web_steel / piece.thickness)).value) * piece.thickness


def _concrete_resistance(place: WallPlace, index: int, size: tuple[Expr, Expr], tag: str, steps: WallSteps) -> Expr:
    """Return VRd,c of one leg, with the bars of its weaker boundary element and the least compression."""
    storey = place.storey
    N_min = var("N_min", place.wall.N_min[place.index], BENDING_TABLE)
    if storey.is_critical and N_min.value < 0:
        steps.paragraph(say("The critical region is in tension, so $V_Rd,c$ = 0 (5.5.3.4.3)."))
        return num(0)
    lw, bw = size
    d = clauses.LEVER_ARM * lw
    end_areas = [boundary.bars.area.sum() for boundary in place.pieces[index].boundaries if boundary]
    key = f"shear{tag.replace(',', '.')}"
    clause = "EN 1992-1-1 6.2.2"
    k = steps.step(f"{key}.k", say("Size factor."), f"k{tag.replace(',', '_')}", ec2.size_factor(d), "", clause)
    formula = ec2.anchored_ratio(var(f"A_s{tag}", min(end_areas), place.legs_table), bw, d)
    rho = steps.step(f"{key}.rho", say("Ratio of the bars of one boundary element."), f"ρ_l{tag}", formula, "", clause)
    formula = ec2.concrete_shear_stress(k, rho, storey.concrete.fck, storey.concrete.gamma_c)
    text = say("Shear stress that the concrete resists without axial force.")
    stress = steps.step(f"{key}.stress", text, f"v_Rd,c{tag}", formula, "kN/m²", clause)
    sigma = ec2.axial_stress(N_min, var("A_c", storey.area, place.legs_table), storey.concrete.fcd)
    text = say("Resistance of {name} without shear reinforcement.", name=storey.legs[index].name)
    return steps.step(f"{key}.VRd_c", text, f"V_Rd,c{tag}", ec2.concrete_resistance(stress, sigma, bw, d), "kN", clause)
