"""Limits on the reinforcement of walls, EN 1992-1-1 9.6. Lengths are in m, and ratios are of the gross area."""

from quakecalc.working.expr import Expr, larger, smaller

LEAST_VERTICAL_RATIO = 0.002  # 9.6.2(1)
MOST_VERTICAL_RATIO = 0.04
WIDEST_HORIZONTAL_SPACING = 0.4  # 9.6.3(2)
RATIO_THAT_NEEDS_LINKS = 0.02  # 9.6.4(1)
FARTHEST_FROM_HELD_BAR = 0.15  # 9.5.3(6)


def widest_vertical_spacing(thickness: Expr) -> Expr:
    """Return the largest distance between vertical bars. 9.6.2(3)."""
    return smaller(3 * thickness, 0.4)


def least_horizontal_ratio(vertical_ratio: Expr) -> Expr:
    """Return the least ratio of the horizontal bars. 9.6.3(1)."""
    return larger(vertical_ratio / 4, 0.001)


def thinnest_link(bar: Expr) -> Expr:
    """Return the least diameter of the links round vertical bars of the diameter `bar`. 9.5.3(1)."""
    return larger(0.006, bar / 4)


def widest_link_spacing(bar: Expr, thickness: Expr) -> Expr:
    """Return the largest spacing of those links. 9.5.3(3)."""
    return smaller(20 * bar, thickness, 0.4)
