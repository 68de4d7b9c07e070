"""Safety verifications: second-order effects, damage limitation, gaps and non-structural elements.

Forces and weights are in kN, drifts and heights in m, and periods in s.
"""

from typing import Literal

from quakecalc.ec8.model import within
from quakecalc.working.expr import Expr, branch, larger, sqrt

Outcome = Literal["negligible", "amplify", "second_order", "not_allowed"]
DRIFT_LIMITS = {"brittle": 0.005, "ductile": 0.0075, "none": 0.010}  # of ν dr / h, eqs 4.31 to 4.33
THETA_NEGLIGIBLE = 0.1  # 4.4.2.2(2)
THETA_LIMIT = 0.2  # the most that a first-order calculation can cover
THETA_ALLOWED = 0.3  # the most that any analysis may show, 4.4.2.2(4)


def sensitivity(weight: Expr, drift: Expr, shear: Expr, height: Expr) -> Expr:
    """Return θ = Ptot dr / (Vtot h). Eq. 4.28.

    A storey with no weight above it has no shear either, and its θ is 0.
    """
    return branch(weight, [0.0], [0.0, weight * drift / (shear * height)])


def resisted_shear(inertia: Expr, weight: Expr, drift: Expr, height: Expr) -> Expr:
    """Return the shear k d that a storey's members resist, from a second-order analysis.

    There the `inertia` forces are V = (k − P / h) d, where k is the first-order stiffness.
    """
    return inertia + weight * drift / height


def first_order_sensitivity(
    theta: Expr, shear: Expr, drift: Expr, first_order_drift: Expr, first_order_shear: Expr
) -> Expr:
    """Return θ with the drift and the shear of a first-order response, in place of those that gave `theta`."""
    return branch(theta, [0.0], [0.0, theta * (first_order_drift / drift) * (shear / first_order_shear)])


def outcome(theta: float) -> Outcome:
    """Return what the standard asks for at this θ. 4.4.2.2(2) to (4)."""
    if within(theta, THETA_NEGLIGIBLE):
        return "negligible"
    if within(theta, THETA_LIMIT):
        return "amplify"
    if within(theta, THETA_ALLOWED):
        return "second_order"
    return "not_allowed"


def amplification(theta: Expr) -> Expr:
    """Return the factor on the seismic effects, which holds up to θ = 0.2. 4.4.2.2(3)."""
    return branch(theta, [THETA_NEGLIGIBLE], [1.0, 1 / (1 - theta)])


def drift_ratio(nu: Expr, drift: Expr, height: Expr) -> Expr:
    """Return the drift ratio ν dr / h under the damage limitation seismic action. 4.4.3.2(1)."""
    return nu * drift / height


def gap(own: Expr, neighbour: Expr | None, floors_level: bool) -> Expr:
    """Return the width that a seismic gap needs. 4.4.2.7(2) and (3).

    Args:
        own: The building's largest design displacement.
        neighbour: That of the building beside it. With None, the gap is the distance to the property line.
        floors_level: The floors of both are at the same heights.
    """
    needed = own if neighbour is None else sqrt(own**2 + neighbour**2)
    return 0.7 * needed if floors_level else needed


def element_coefficient(alpha: Expr, S: Expr, z: Expr, H: Expr, Ta: Expr, T1: Expr) -> Expr:
    """Return the seismic coefficient Sa of a non-structural element. Eq. 4.25.

    Args:
        alpha: ag / g.
        S: The soil factor.
        z: The element's height above the base.
        H: The building's height.
        Ta: The element's period.
        T1: The building's period.
    """
    magnification = 3 * (1 + z / H) / (1 + (1 - Ta / T1) ** 2) - 0.5
    return larger(alpha * S * magnification, alpha * S)


def element_force(coefficient: Expr, weight: Expr, importance: Expr, q: Expr) -> Expr:
    """Return the horizontal force Fa on a non-structural element, from its Sa, Wa, γa and qa. Eq. 4.24."""
    return coefficient * weight * importance / q
