"""The lateral force method, 4.3.3.2."""

from collections.abc import Sequence

from quakecalc.working.expr import Expr, branch, num, series, smaller, sqrt, total

CT = {"steel_frame": 0.085, "concrete_frame": 0.075, "other": 0.050}
TALLEST_FOR_CT = 40.0  # m


def period_limit(TC: Expr) -> Expr:
    """Eq. 4.4."""
    return smaller(4 * TC, 2)


def period_from_height(coefficient: Expr | float, height: Expr) -> Expr:
    """Eq. 4.6."""
    return coefficient * height**0.75


def wall_area(walls: Sequence[tuple[Expr, Expr]], height: Expr) -> Expr:
    """Ac in m², eq. 4.8, from each wall's thickness and length. The first printing squares the whole bracket."""
    return series(t * length * (0.2 + smaller(length / height, 0.9) ** 2) for t, length in walls)


def wall_coefficient(area: Expr) -> Expr:
    """Ct, eq. 4.7."""
    return 0.075 / sqrt(area)


def period_from_displacement(top: Expr) -> Expr:
    """Eq. 4.9."""
    return 2 * sqrt(top)


def correction(period: Expr, TC: Expr, storeys: int) -> Expr:
    """λ, 4.3.3.2.2(1)."""
    return branch(period, [2 * TC], [0.85, 1.0]) if storeys > 2 else num(1)


def base_shear(acceleration: Expr, mass: Expr, correction: Expr) -> Expr:
    """Fb in kN, eq. 4.5."""
    return acceleration * mass * correction


def weight_sum(shape: Expr, masses: Expr) -> Expr:
    return total(shape * masses, "j")


def floor_forces(base_shear: Expr, shape: Expr, masses: Expr, weight_sum: Expr) -> Expr:
    """Eq. 4.10 with the first mode as the shape, eq. 4.11 with the floors' heights."""
    return base_shear * (shape * masses / weight_sum)
