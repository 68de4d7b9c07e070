"""The lateral force method of EN 1998-1 4.3.3.2: the period, the base shear and its spread over the floors."""

from collections.abc import Sequence

from quakecalc.working.expr import Expr, branch, num, series, smaller, sqrt, total

# Ct of eq. 4.6, by the kind of structure.
CT = {"steel_frame": 0.085, "concrete_frame": 0.075, "other": 0.050}
TALLEST_FOR_CT = 40.0  # m


def period_limit(TC: Expr) -> Expr:
    """Return the longest T1 for which the method is permitted, in s. Eq. 4.4."""
    return smaller(4 * TC, 2)


def period_from_height(coefficient: Expr | float, height: Expr) -> Expr:
    """Return the estimate of T1 in s, from Ct and the building's height in m. Eq. 4.6."""
    return coefficient * height**0.75


def wall_area(walls: Sequence[tuple[Expr, Expr]], height: Expr) -> Expr:
    """Return the walls' effective area Ac, in m². Eq. 4.8.

    Only the ratio is squared, as in the corrected standard. The first printing squares the whole bracket.

    Args:
        walls: The thickness and length of each wall in the first storey, in m.
        height: The building's height, in m.
    """
    terms = []
    for thickness, length in walls:
        length_ratio = smaller(length / height, 0.9)
        terms.append(thickness * length * (0.2 + length_ratio**2))
    return series(terms)


def wall_coefficient(area: Expr) -> Expr:
    """Return Ct of a building with shear walls, from their effective area in m². Eq. 4.7."""
    return 0.075 / sqrt(area)


def period_from_displacement(top: Expr) -> Expr:
    """Return the estimate of T1 in s, from the top displacement in m under the weights turned horizontal. Eq. 4.9."""
    return 2 * sqrt(top)


def correction(period: Expr, TC: Expr, storeys: int) -> Expr:
    """Return λ: 0.85 if T1 ≤ 2 TC and there are more than two storeys, else 1. 4.3.3.2.2(1)."""
    if storeys <= 2:
        return num(1)
    return branch(period, [2 * TC], [0.85, 1.0])


def base_shear(acceleration: Expr, mass: Expr, correction: Expr) -> Expr:
    """Return Fb in kN, from Sd(T1) in m/s², the mass in t and λ. Eq. 4.5."""
    return acceleration * mass * correction


def weight_sum(shape: Expr, masses: Expr) -> Expr:
    """Return Σ sj mj, the denominator of eqs 4.10 and 4.11. Both operands run over the storeys."""
    return total(shape * masses, "j")


def floor_forces(base_shear: Expr, shape: Expr, masses: Expr, weight_sum: Expr) -> Expr:
    """Return the force on each floor, in kN. Eq. 4.10 with the first mode as the shape, eq. 4.11 with the heights."""
    return base_shear * (shape * masses / weight_sum)
