"""Rules for concrete members, ductile walls and foundations: 4.4.2.6, 5.4 and 5.5. Lengths in m, stresses in kN/m²."""

from quakecalc.working.expr import Expr, branch, larger, smaller, sqrt

# By ductility class.
MOST_AXIAL = {"columns": {"DCM": 0.65, "DCH": 0.55}, "walls": {"DCM": 0.40, "DCH": 0.35}}
LEAST_STRENGTH = {"DCM": 16e3, "DCH": 20e3}

LEAST_BEAM_WIDTH, LEAST_COLUMN_SIDE = 0.20, 0.25  # in DCH only, 5.5.1.2
SLENDER = 2.0  # hw / lw above which a wall's moments are enveloped
SHEAR_FACTOR = 1.5  # of DCM, and the least of DCH
WALL_OVERSTRENGTH = 1.2  # γRd, 5.5.2.4
SHARED_FOUNDATION = 1.4  # γRd with Ω = 1, 4.4.2.6(8)
MOST_LOW_DISSIPATIVE = {"concrete": 1.5, "steel": 2.0}  # q in DCL


def design_strength(fck: Expr, alpha_cc: Expr, gamma_c: Expr) -> Expr:
    """fcd, EN 1992-1-1 eq. 3.15."""
    return alpha_cc * fck / gamma_c


def normalised_axial(compression: Expr, area: Expr, fcd: Expr) -> Expr:
    """νd, 5.4.3.2.1 and 5.4.3.4.1."""
    return compression / (area * fcd)


def least_web(clear_height: Expr) -> Expr:
    """5.4.1.2.3."""
    return larger(0.15, clear_height / 20)


def widest_beam(column_width: Expr, depth: Expr) -> Expr:
    """5.4.1.2.1."""
    return smaller(column_width + depth, 2 * column_width)


def critical_height(length: Expr, height: Expr, storey_height: Expr, storeys: int) -> Expr:
    """hcr, 5.4.3.4.2(1)."""
    return smaller(larger(length, height / 6), 2 * length, storey_height if storeys <= 6 else 2 * storey_height)


def shifted_moment(z: Expr, height: Expr, shift: Expr, base: Expr, top: Expr) -> Expr:
    """5.4.2.4(5): the straight line from the moment at the base to that at the top, moved up by the tension shift."""
    return branch(z, [shift], [base, base - (base - top) * ((z - shift) / height)])


def slender_shear_factor(q: Expr, overstrength: Expr, plateau: Expr, ordinate: Expr) -> Expr:
    """ε in DCH, 5.5.2.4.1, from MRd / MEd at the base, Se(TC) and Se(T1)."""
    free = q * sqrt((WALL_OVERSTRENGTH / q * overstrength) ** 2 + 0.1 * (plateau / ordinate) ** 2)
    return larger(smaller(free, q), SHEAR_FACTOR)


def squat_shear_factor(q: Expr, overstrength: Expr) -> Expr:
    """In DCH, 5.5.2.4.2; held to the least of the slender walls'."""
    return larger(smaller(WALL_OVERSTRENGTH * overstrength, q), SHEAR_FACTOR)


def dual_shear(z: Expr, height: Expr, at_third: Expr, base: Expr) -> Expr:
    """5.4.2.4(8), above a third of the height: straight from the design shear there to half that at the base."""
    start = larger(at_third, base / 2)
    return start - (start - base / 2) * ((3 * z - height) / (2 * height))


def foundation_factor(q: Expr, overstrength: Expr) -> Expr:
    """γRd Ω of 4.4.2.6(4), which need not exceed the response with q = 1."""
    return smaller(branch(q, [3.0], [1.0, 1.2]) * overstrength, q)
