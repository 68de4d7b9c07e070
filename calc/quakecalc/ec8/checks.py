"""Safety verifications: second-order effects, damage limitation, gaps and non-structural elements."""

from typing import Literal

from quakecalc.ec8.model import within
from quakecalc.working.expr import Expr, branch, larger, sqrt

Outcome = Literal["negligible", "amplify", "second_order", "not_allowed"]
DRIFT_LIMITS = {"brittle": 0.005, "ductile": 0.0075, "none": 0.010}  # eqs 4.31 to 4.33
THETA_LIMIT = 0.2  # the most that a first-order calculation can cover
THETA_ALLOWED = 0.3  # 4.4.2.2(4)


def sensitivity(weight: Expr, drift: Expr, shear: Expr, height: Expr) -> Expr:
    """θ, eq. 4.28. A storey with no mass above it has no shear, and nothing to amplify."""
    return branch(weight, [0.0], [0.0, weight * drift / (shear * height)])


def resisted_shear(inertia: Expr, weight: Expr, drift: Expr, height: Expr) -> Expr:
    """A storey's first-order stiffness times its drift, from a second-order analysis, where V = (k − P/h) d."""
    return inertia + weight * drift / height


def first_order_sensitivity(
    theta: Expr, shear: Expr, drift: Expr, first_order_drift: Expr, first_order_shear: Expr
) -> Expr:
    """θ of eq. 4.28 with the drift and the shear of a first-order response, in place of those that gave `theta`."""
    return branch(theta, [0.0], [0.0, theta * (first_order_drift / drift) * (shear / first_order_shear)])


def outcome(theta: float) -> Outcome:
    """4.4.2.2(2) to (4)."""
    if within(theta, THETA_LIMIT):
        return "negligible" if within(theta, 0.1) else "amplify"
    return "second_order" if within(theta, THETA_ALLOWED) else "not_allowed"


def amplification(theta: Expr) -> Expr:
    """4.4.2.2(3); it holds up to θ = 0.2."""
    return branch(theta, [0.1], [1.0, 1 / (1 - theta)])


def drift_ratio(nu: Expr, drift: Expr, height: Expr) -> Expr:
    """4.4.3.2(1)."""
    return nu * drift / height


def gap(own: Expr, neighbour: Expr | None, floors_level: bool) -> Expr:
    """4.4.2.7(2) and (3). Without a neighbour, the distance to the property line."""
    needed = own if neighbour is None else sqrt(own**2 + neighbour**2)
    return 0.7 * needed if floors_level else needed


def element_coefficient(alpha: Expr, S: Expr, z: Expr, H: Expr, Ta: Expr, T1: Expr) -> Expr:
    """Sa of a non-structural element, eq. 4.25."""
    return larger(alpha * S * (3 * (1 + z / H) / (1 + (1 - Ta / T1) ** 2) - 0.5), alpha * S)


def element_force(coefficient: Expr, weight: Expr, importance: Expr, q: Expr) -> Expr:
    """Fa in kN, eq. 4.24."""
    return coefficient * weight * importance / q
