"""Joints of concrete beams and columns: 5.5.2.3, 5.5.3.3 and 5.6.2.2. In kN, m and kN/m²; compression is positive."""

from quakecalc.working.expr import Expr, larger, num, smaller, sqrt

OVERSTRENGTH = 1.2  # γRd on the beams' bars in DCH
EXTERIOR_SHARE = 0.8  # of the resistance of eq. 5.33, at an exterior joint


def exterior_bar_limit(hc: Expr, fctm: Expr, nu: Expr, fyd: Expr, ductility: str) -> Expr:
    """Return the largest diameter of a beam's bars that are anchored in a joint. Eq. 5.50b."""
    bar_stress = OVERSTRENGTH * fyd if ductility == "DCH" else fyd
    return hc * (7.5 * fctm / bar_stress) * (1 + 0.8 * nu)


def interior_bar_limit(exterior_limit: Expr, compression_ratio: Expr, most_ratio: Expr, ductility: str) -> Expr:
    """Return the largest diameter of a beam's bars that pass through a joint. Eq. 5.50a."""
    kD = num(1) if ductility == "DCH" else num(2) / 3
    return exterior_limit / (1 + 0.75 * kD * (compression_ratio / most_ratio))


def joint_shear(beam_bars: Expr, fyd: Expr, column_shear: Expr) -> Expr:
    """Return Vjhd, from the area of the beams' bars that yield in one sense of sway. Eqs 5.22 and 5.23."""
    return OVERSTRENGTH * beam_bars * fyd - column_shear


def effective_width(bc: Expr, bw: Expr, hc: Expr) -> Expr:
    """Return bj. Eqs 5.34a and 5.34b."""
    return smaller(larger(bc, bw), smaller(bc, bw) + hc / 2)


def diagonal_resistance(eta: Expr, fcd: Expr, nu: Expr, bj: Expr, hjc: Expr) -> Expr:
    """Return the shear at which an interior joint's diagonal strut crushes. Eq. 5.33."""
    return eta * fcd * sqrt(larger(1 - nu / eta, 0)) * bj * hjc


def hoops_against_cracking(stress: Expr, fctd: Expr, nu: Expr, fcd: Expr, side_area: Expr, fyd: Expr) -> Expr:
    """Return the Ash that limits the diagonal tension, from Vjhd / (bj hjc) and `side_area` = bj hjw. Eq. 5.35."""
    return (stress**2 / (fctd + nu * fcd) - fctd) * (side_area / fyd)


def hoops_after_cracking(beam_bars: Expr, nu: Expr) -> Expr:
    """Return the Ash that keeps a cracked joint whole, with hoops of the same steel as the bars. Eq. 5.36."""
    return OVERSTRENGTH * beam_bars * (1 - 0.8 * nu)


def least_intermediate_bars(Ash: Expr, hjc: Expr, hjw: Expr) -> Expr:
    """Return the least area of the column's bars between the corners. Eq. 5.37."""
    return num(2) / 3 * Ash * (hjc / hjw)
