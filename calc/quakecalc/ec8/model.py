"""Masses and regularity, sections 3.2.4, 4.2.3 and 4.2.4."""

from quakecalc.working.expr import Expr, larger, sqrt

SLENDERNESS = 4.0  # 4.2.3.2(5)
RECESS = 0.05  # of the floor's area, 4.2.3.2(3)
STIFF_FLOOR = 0.1  # what its deformation may add to a floor's displacement, 4.3.1(4)
# 4.2.3.3(5), as shares of a dimension in plan.
SETBACKS = {"symmetric": 0.2, "low": 0.5, "unsymmetric": 0.1, "summed": 0.3}
LOW_ZONE = 0.15  # of the height


def seismic_mass(permanent: Expr, imposed: Expr | None, area: Expr, gravity: Expr) -> Expr:
    """In t, eq. 3.17, from loads in kN/m². `imposed` is ψE times the imposed load."""
    return (permanent + imposed if imposed else permanent) * area / gravity


def torsional_radius(sway: Expr, coupling: Expr, twist: Expr) -> Expr:
    """√(Kθ/K), 4.2.3.2(6), from a floor's flexibilities at its mass centre, moved to its centre of stiffness."""
    return sqrt((sway - coupling**2 / twist) / twist)


def plan_utilisation(eccentricity: Expr, radius: Expr, gyration: Expr) -> Expr:
    """At most 1 when e0 ≤ 0.30 r and r ≥ ls, eqs 4.1a and 4.1b."""
    return larger(abs(eccentricity) / (0.3 * radius), gyration / radius)


def within(value: float, limit: float) -> bool:
    """A value on its limit passes, whatever the round-off."""
    return bool(value <= limit * (1 + 1e-9))
