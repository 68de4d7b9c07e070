"""The target displacement of the N2 method, EN 1998-1 Annex B. Units are kN, m, t and s.

A star marks a value of the equivalent system, which has one degree of freedom.
"""

from quakecalc.working.expr import PI, Expr, branch, larger, smaller, sqrt

CURVE_LENGTH = 1.5  # of the target displacement, which the capacity curve must reach, 4.3.3.4.2.3(1)
MOST_AMPLIFICATION = 3.0  # dt* need not exceed this many times det*, B.5
# The largest αu/α1 that q may rest on, whatever a pushover shows. 5.2.2.2(8) and 6.3.2(6).
MOST_OVERSTRENGTH_OF_CONCRETE = 1.5
MOST_OVERSTRENGTH_OF_STEEL = 1.6


def yield_displacement(displacement: Expr, energy: Expr, force: Expr) -> Expr:
    """Return dy* of the bilinear curve with the same area, from dm*, the area Em* in kNm and Fy*. Eq. B.6."""
    return 2 * (displacement - energy / force)


def equivalent_period(mass: Expr, yield_displacement: Expr, force: Expr) -> Expr:
    """Return T*, from m*, dy* and Fy*. Eq. B.7."""
    return 2 * PI * sqrt(mass * yield_displacement / force)


def strength_ratio(acceleration: Expr, mass: Expr, force: Expr) -> Expr:
    """Return qu, the elastic force over the strength, from Se(T*) in m/s², m* and Fy*. Eq. B.11."""
    return acceleration * mass / force


def equivalent_target(elastic: Expr, qu: Expr, period: Expr, TC: Expr) -> Expr:
    """Return dt*, from the displacement det* of an elastic system, qu, T* and TC. Eqs B.9, B.10 and B.12."""
    at_short_period = smaller(elastic / qu * (1 + (qu - 1) * (TC / period)), MOST_AMPLIFICATION * elastic)
    when_yielding = branch(period, [TC], [at_short_period, elastic])
    return branch(qu, [1], [elastic, when_yielding])


def torsion_factor(modal_ratio: Expr, pushed_ratio: Expr) -> Expr:
    """Return the factor of the extended N2 method on the effects at one place in plan. 4.3.3.4.2.7.

    Each ratio is the roof's displacement at that place over that at its centre of mass: in the modal analysis, and in
    the push. Torsion is never taken to lessen an effect.
    """
    return larger(larger(modal_ratio, 1) / pushed_ratio, 1)
