"""The shear resistance of a beam's or a column's web, and the hoops that it requires. EN 1992-1-1 6.2, in kN and m."""

from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Mask
from quakecalc.ec2 import shear as clauses
from quakecalc.stages.resistance.ledger import Ledger, choose
from quakecalc.stages.resistance.member_values import MemberValues
from quakecalc.stages.resistance.rules import MemberRule
from quakecalc.working.expr import Expr, larger, smaller
from quakecalc.working.message import Message, say

_WITH_HOOPS = "EN 1992-1-1 6.2.3"
_WITHOUT_HOOPS = "EN 1992-1-1 6.2.2"


@dataclass(frozen=True, eq=False)
class ShearWeb:
    """What resists the shear in one zone."""

    bw: Expr
    d: Expr
    tension_bars: Expr  # Asl, m²
    axial_stress: Expr | None  # σcp, kN/m²; None in a beam
    hoops: Expr  # Asw / s, m²/m; NaN where none are given
    has_steep_struts: Mask  # the class allows only cot θ = 1


@dataclass(frozen=True, eq=False)
class ShearCheck:
    """The shear in one zone. Without hoops, VRd,s is NaN and VRd,max is that of the required hoops' struts."""

    V_Ed: Expr
    VRd_c: Expr
    VRd_s: Expr
    VRd_max: Expr
    VRd: Expr  # without hoops, the most that any hoops could give
    required: Expr  # Asw / s by eq. 6.8, m²/m


def check_shear(ledger: Ledger, values: MemberValues, fyd: Expr, web: ShearWeb, V_Ed: Expr) -> ShearCheck:
    """Enter the steps of one zone, and return their results."""
    concrete = values.concrete
    VRd_c = _concrete_resistance(ledger, values, web)
    z = ledger.step(say("Lever arm."), "z", clauses.LEVER_ARM * web.d, "m", _WITH_HOOPS)
    text = say("Strength reduction factor for concrete that is cracked in shear.")
    nu = ledger.step(text, "ν", clauses.strength_reduction(concrete.fck), "", _WITHOUT_HOOPS)

    flattest = clauses.flattest_strut(choose(V_Ed.value > 1, V_Ed, 1), web.bw, z, nu, concrete.fcd)
    text = say("Flattest strut that resists the design shear and that the ductility class allows.")
    formula = choose(web.has_steep_struts, clauses.STEEPEST_STRUT, flattest)
    cot_required = ledger.step(text, "cot θ_req", formula, "", _WITH_HOOPS)
    formula = clauses.required_hoops(V_Ed, z, fyd, cot_required)
    required = ledger.step(say("Hoops that the design shear requires."), "a_sw,V", formula, "m²/m", _WITH_HOOPS)

    best = clauses.best_strut(web.hoops, web.bw, nu, concrete.fcd, fyd)
    text = say("Strut angle that gives the largest resistance, as far as the ductility class allows.")
    cot_given = ledger.step(text, "cot θ", choose(web.has_steep_struts, clauses.STEEPEST_STRUT, best), "", _WITH_HOOPS)
    formula = clauses.hoop_resistance(web.hoops, z, fyd, cot_given)
    VRd_s = ledger.step(say("Shear resistance of the hoops."), "V_Rd,s", formula, "kN", _WITH_HOOPS)
    formula = clauses.strut_resistance(web.bw, z, nu, concrete.fcd, choose(values.has_hoops, cot_given, cot_required))
    VRd_max = ledger.step(say("Shear resistance of the struts."), "V_Rd,max", formula, "kN", _WITH_HOOPS)

    with_hoops = choose(values.is_ductile, smaller(VRd_s, VRd_max), larger(smaller(VRd_s, VRd_max), VRd_c))
    resistance = ledger.step(say("Shear resistance."), "V_Rd", with_hoops, "kN", _WITH_HOOPS)
    text = say("Largest shear that any hoops could resist: that of the struts at 45°.")
    at_most = ledger.step(text, "V_Rd,45", web.bw * z * nu * concrete.fcd / 2, "kN", _WITH_HOOPS)
    VRd = choose(values.has_hoops, resistance, at_most)
    return ShearCheck(V_Ed=V_Ed, VRd_c=VRd_c, VRd_s=VRd_s, VRd_max=VRd_max, VRd=VRd, required=required)


def shear_rule(values: MemberValues, check: ShearCheck, place: Message) -> MemberRule:
    """Return the rule on one zone's shear. Without hoops, it says only whether any hoops could resist it."""
    return MemberRule(
        text=say("Shear"),
        clause="EN 1992-1-1 6.2",
        value=check.V_Ed,
        limit=check.VRd,
        unit="kN",
        applies=np.ones(len(values.members), bool),
        place=place,
        counts_only_if_broken=~values.has_hoops,
    )


def _concrete_resistance(ledger: Ledger, values: MemberValues, web: ShearWeb) -> Expr:
    k = ledger.step(say("Size factor."), "k", clauses.size_factor(web.d), "", _WITHOUT_HOOPS)
    formula = clauses.anchored_ratio(web.tension_bars, web.bw, web.d)
    rho = ledger.step(say("Ratio of the tension bars."), "ρ_l", formula, "", _WITHOUT_HOOPS)
    formula = clauses.concrete_shear_stress(k, rho, values.concrete.fck, values.concrete.gamma_c)
    stress = ledger.step(say("Shear strength without hoops."), "v_Rd,c", formula, "kN/m²", _WITHOUT_HOOPS)
    formula = clauses.concrete_resistance(stress, web.axial_stress, web.bw, web.d)
    return ledger.step(say("Shear resistance without hoops."), "V_Rd,c", formula, "kN", _WITHOUT_HOOPS)
