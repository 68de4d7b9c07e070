"""Shear resistance with upright hoops, EN 1992-1-1 6.2 and 9.2.2. In kN, m and kN/m²; compression is positive."""

from quakecalc.ec2.materials import MPA
from quakecalc.working.expr import Expr, larger, num, smaller, sqrt

LEVER_ARM = 0.9  # z / d, 6.2.3(1)
STEEPEST_STRUT = 1.0  # the least cot θ, eq. 6.7N
FLATTEST_STRUT = 2.5  # the largest cot θ


def size_factor(d: Expr) -> Expr:
    """Return k of 6.2.2(1)."""
    return smaller(1 + sqrt(0.2 / d), 2)


def anchored_ratio(Asl: Expr, bw: Expr, d: Expr) -> Expr:
    """Return ρl of 6.2.2(1), from the area of the tension bars."""
    return smaller(Asl / (bw * d), 0.02)


def axial_stress(N: Expr, area: Expr, fcd: Expr) -> Expr:
    """Return σcp of 6.2.2(1). It is negative in tension."""
    return smaller(N / area, 0.2 * fcd)


def concrete_shear_stress(k: Expr, rho: Expr, fck: Expr, gamma_c: Expr) -> Expr:
    """Return the shear stress that a member without hoops and without axial force resists. Eqs 6.2a, 6.2b and 6.3N."""
    from_bars = 180 / gamma_c * k * (100 * rho * fck / MPA) ** (num(1) / 3)
    least = 35 * k**1.5 * sqrt(fck / MPA)
    return larger(from_bars, least)


def concrete_resistance(stress: Expr, sigma_cp: Expr | None, bw: Expr, d: Expr) -> Expr:
    """Return VRd,c, from `concrete_shear_stress` and any `axial_stress`. Eq. 6.2."""
    if sigma_cp is None:
        return stress * bw * d
    return larger(stress + 0.15 * sigma_cp, 0) * bw * d


def strength_reduction(fck: Expr) -> Expr:
    """Return ν for concrete that is cracked in shear. Eq. 6.6N."""
    return 0.6 * (1 - fck / 250e3)


def hoop_resistance(Asw_s: Expr, z: Expr, fyd: Expr, cot: Expr) -> Expr:
    """Return VRd,s, from the hoops' area per length Asw / s in m²/m. Eq. 6.8."""
    return Asw_s * z * fyd * cot


def strut_resistance(bw: Expr, z: Expr, nu: Expr, fcd: Expr, cot: Expr) -> Expr:
    """Return VRd,max with αcw = 1. Eq. 6.9."""
    return bw * z * nu * fcd / (cot + 1 / cot)


def best_strut(Asw_s: Expr, bw: Expr, nu: Expr, fcd: Expr, fyd: Expr) -> Expr:
    """Return the cot θ at which these hoops resist the most: where eqs 6.8 and 6.9 agree, within eq. 6.7N."""
    balanced = sqrt(larger(bw * nu * fcd / (fyd * Asw_s) - 1, STEEPEST_STRUT))
    return smaller(balanced, FLATTEST_STRUT)


def flattest_strut(V: Expr, bw: Expr, z: Expr, nu: Expr, fcd: Expr) -> Expr:
    """Return the largest cot θ at which the struts resist V by eq. 6.9, within eq. 6.7N; 1 if none does."""
    half_sum = larger(bw * z * nu * fcd / (2 * V), 1)  # (cot θ + tan θ) / 2
    return smaller(half_sum + sqrt(half_sum**2 - 1), FLATTEST_STRUT)


def required_hoops(V: Expr, z: Expr, fyd: Expr, cot: Expr) -> Expr:
    """Return the Asw / s in m²/m that resists V. Eq. 6.8."""
    return V / (z * fyd * cot)


def least_hoops(bw: Expr, fck: Expr, fyk: Expr) -> Expr:
    """Return a beam's least Asw / s in m²/m. Eq. 9.5N."""
    return 80 * sqrt(fck / MPA) / fyk * bw
