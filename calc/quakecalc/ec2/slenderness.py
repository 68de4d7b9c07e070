"""Imperfections and second-order effects of a column by nominal curvature, EN 1992-1-1 5.2, 5.8 and 6.1. In m."""

from quakecalc.working.expr import Expr, larger, smaller, sqrt

CREEP_RATIO = 2.0  # φef. It is the value at which A of eq. 5.13N has its default of 0.7


def slenderness_limit(n: Expr) -> Expr:
    """Return λlim with the default factors A, B and C, from n = NEd / (Ac fcd). Eq. 5.13N."""
    return 20 / sqrt(n) * 0.7 * 1.1 * 0.7


def axial_load_factor(omega: Expr, n: Expr) -> Expr:
    """Return Kr, from ω = As fyd / (Ac fcd). Eq. 5.36."""
    return larger(smaller((1 + omega - n) / (0.6 + omega), 1), 0)


def creep_factor(fck: Expr, slenderness: Expr) -> Expr:
    """Return Kφ, with fck in kN/m². Eq. 5.37."""
    return larger(1 + (0.35 + fck / 200e3 - slenderness / 150) * CREEP_RATIO, 1)


def second_order_eccentricity(Kr: Expr, Kphi: Expr, yield_strain: Expr, d: Expr, l0: Expr) -> Expr:
    """Return the deflection e2. Eqs 5.33 and 5.34."""
    return Kr * Kphi * (yield_strain / (0.45 * d)) * (l0**2 / 10)


def imperfection(l0: Expr) -> Expr:
    """Return the eccentricity ei. 5.2(7)."""
    return l0 / 400


def least_eccentricity(depth: Expr) -> Expr:
    """Return e0. 6.1(4)."""
    return larger(depth / 30, 0.02)
