"""The limits on the bars and hoops of beams and columns, EN 1992-1-1 8.2, 9.2 and 9.5. In m, kN and kN/m²."""

from quakecalc.working.expr import Expr, larger, smaller

LEAST_CLEAR_DISTANCE = 0.025  # between bars: 8.2(2), with aggregate of 20 mm
MOST_STEEL = 0.04  # of the concrete's area: in each face of a beam, 9.2.1.1(3), and in a column, 9.5.2(3)
THINNEST_COLUMN_BAR = 0.008  # 9.5.2(1)
FARTHEST_FROM_HELD_BAR = 0.15  # 9.5.3(6)
END_SPACING_FACTOR = 0.6  # on the spacing of a column's hoops at its ends, 9.5.3(4)


def least_beam_ratio(fctm: Expr, fyk: Expr) -> Expr:
    """Return the least area of a beam's tension bars over bw d. Eq. 9.1N."""
    return larger(0.26 * fctm / fyk, 0.0013)


def widest_beam_hoop_spacing(d: Expr) -> Expr:
    """Return the largest spacing of upright hoops along a beam. Eq. 9.6N."""
    return 0.75 * d


def widest_leg_spacing(d: Expr) -> Expr:
    """Return the largest distance between the legs across a beam. Eq. 9.8N."""
    return smaller(0.75 * d, 0.6)


def least_column_area(N: Expr, fyd: Expr, area: Expr) -> Expr:
    """Return the least area of a column's bars, from its largest compression. Eq. 9.12N."""
    return larger(0.1 * N / fyd, 0.002 * area)


def thinnest_column_hoop(bar: Expr) -> Expr:
    """Return the least diameter of a column's hoops. 9.5.3(1)."""
    return larger(0.006, bar / 4)


def widest_column_hoop_spacing(bar: Expr, smaller_side: Expr) -> Expr:
    """Return the largest spacing of a column's hoops away from its ends. 9.5.3(3)."""
    return smaller(20 * bar, smaller_side, 0.4)
