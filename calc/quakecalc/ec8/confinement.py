"""Curvature ductility and the confinement of a critical region: 5.2.3.4, 5.4.3.2.2 and 5.5.3.2.2. Lengths are in m."""

from quakecalc.working.expr import Expr, branch, smaller

CLASS_B_FACTOR = 1.5  # on μφ, for steel of class B. 5.2.3.4(4)
THINNEST_HOOP = 0.006
MOST_BETWEEN_HELD_BARS = {"DCM": 0.2, "DCH": 0.15}
LEAST_OMEGA_AT_BASE = {"DCM": 0.08, "DCH": 0.12}  # ωwd
LEAST_OMEGA_ABOVE_BASE = 0.08  # in DCH


def curvature_ductility(q0: Expr, T1: Expr, TC: Expr, steel_class: str) -> Expr:
    """Return μφ. Eqs 5.4 and 5.5. Steel of class A, which is not allowed, is taken as class B."""
    mu = branch(TC, [T1], [2 * q0 - 1, 1 + 2 * (q0 - 1) * TC / T1])
    if steel_class == "C":
        return mu
    return CLASS_B_FACTOR * mu


def required_confinement(mu: Expr, nu: Expr, yield_strain: Expr, bc: Expr, b0: Expr) -> Expr:
    """Return the least α ωwd. Eq. 5.15; with νd + ωv for `nu`, eq. 5.20. It is negative where none is needed."""
    return 30 * mu * nu * yield_strain * bc / b0 - 0.035


def rectangular_hoop_ratio(hoop_area: Expr, legs_b: Expr, legs_h: Expr, b0: Expr, h0: Expr, s: Expr) -> Expr:
    """Return the hoops' volume over the core's. The `legs_b` legs are each h0 long, and the `legs_h` legs b0."""
    return hoop_area * (legs_b * h0 + legs_h * b0) / (b0 * h0 * s)


def circular_hoop_ratio(hoop_area: Expr, D0: Expr, s: Expr) -> Expr:
    """Return the volume of circular hoops over the core's."""
    return 4 * hoop_area / (D0 * s)


def mechanical_ratio(volume_ratio: Expr, fyd: Expr, fcd: Expr) -> Expr:
    """Return ωwd. 5.4.3.2.2(8)."""
    return volume_ratio * fyd / fcd


def effectiveness_in_plan(squared_gaps: Expr, b0: Expr, h0: Expr) -> Expr:
    """Return αn of a rectangular core, from Σ bi² between the held bars all round. Eq. 5.16a."""
    return 1 - squared_gaps / (6 * b0 * h0)


def effectiveness_in_height(s: Expr, b0: Expr, h0: Expr) -> Expr:
    """Return αs. Eq. 5.17a; with D0 for both sides, eq. 5.17b."""
    return (1 - s / (2 * b0)) * (1 - s / (2 * h0))


def widest_hoop_spacing(b0: Expr, bar: Expr, ductility: str) -> Expr:
    """Return the largest hoop spacing in a column's critical region. Eqs 5.18 and 5.32.

    `b0` is the core's smaller side: to the hoops' centre lines in DCM, and inside the hoops in DCH.
    """
    if ductility == "DCH":
        return smaller(b0 / 3, 0.125, 6 * bar)
    return smaller(b0 / 2, 0.175, 8 * bar)


def held_bar_gaps(bars: int, legs: int) -> list[int]:
    """Return how many bar spacings lie between each two held bars on a side. They are spread as evenly as can be."""
    gaps = min(legs, bars) - 1
    spacings, longer_gaps = divmod(bars - 1, gaps)
    return [spacings + 1] * longer_gaps + [spacings] * (gaps - longer_gaps)
