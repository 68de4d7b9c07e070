"""Formulas and limits for the seismic mass and for regularity, EN 1998-1 3.2.4, 4.2.3 and 4.2.4.

Masses are in t, floor loads in kN/m² and lengths in m.
"""

from quakecalc.working.expr import Expr, larger, sqrt

SLENDERNESS = 4.0  # the most Lmax / Lmin of a regular plan, 4.2.3.2(5)
RECESS = 0.05  # the largest recess of a regular plan, as a share of the floor's area, 4.2.3.2(3)
ECCENTRICITY = 0.3  # the most e0 / r of a regular plan, eq. 4.1a
STIFF_FLOOR = 0.1  # the share that a rigid floor's own deformation may add to its displacement, 4.3.1(4)
# The largest setbacks of 4.2.3.3(5), as shares of a dimension in plan.
SETBACKS = {"symmetric": 0.2, "low": 0.5, "unsymmetric": 0.1, "summed": 0.3}
LOW_ZONE = 0.15  # the share of the height within which a single setback counts as low


def seismic_mass(permanent: Expr, imposed: Expr | None, area: Expr, gravity: Expr) -> Expr:
    """Return a floor's mass in t. Eq. 3.17.

    Args:
        permanent: Gk in kN/m².
        imposed: ψE Qk in kN/m², if there is an imposed load.
        area: In m².
        gravity: g in m/s².
    """
    load = permanent + imposed if imposed else permanent
    return load * area / gravity


def torsional_radius(sway: Expr, coupling: Expr, twist: Expr) -> Expr:
    """Return r = √(Kθ / K) in m, from a floor's flexibilities at its mass centre. 4.2.3.2(6).

    Args:
        sway: The displacement under a unit force, in m/kN.
        coupling: The rotation under that force, in rad/kN.
        twist: The rotation under a unit torque, in rad/kNm.
    """
    sway_at_stiffness_centre = sway - coupling**2 / twist
    return sqrt(sway_at_stiffness_centre / twist)


def plan_utilisation(eccentricity: Expr, radius: Expr, gyration: Expr) -> Expr:
    """Return a ratio that is at most 1 when e0 ≤ 0.30 r and r ≥ ls. All three are in m. Eqs 4.1a and 4.1b."""
    return larger(abs(eccentricity) / (ECCENTRICITY * radius), gyration / radius)


def within(value: float, limit: float) -> bool:
    """Return whether a value is at most its limit. A value on its limit passes, whatever the round-off."""
    return bool(value <= limit * (1 + 1e-9))
