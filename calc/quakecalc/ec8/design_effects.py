"""Rules for concrete members, ductile walls and foundations: 4.4.2.6, 5.4 and 5.5. Lengths in m, stresses in kN/m²."""

from quakecalc.working.expr import Expr, branch, larger, smaller, sqrt

# The largest normalised axial load νd, and the least fck, by ductility class.
MOST_AXIAL = {"columns": {"DCM": 0.65, "DCH": 0.55}, "walls": {"DCM": 0.40, "DCH": 0.35}}
LEAST_STRENGTH = {"DCM": 16e3, "DCH": 20e3}

LEAST_BEAM_WIDTH = 0.20  # in DCH only, 5.5.1.2.1
LEAST_COLUMN_SIDE = 0.25  # in DCH only, 5.5.1.2.2
SLENDER = 2.0  # hw / lw above which a wall's moments are enveloped
SHEAR_FACTOR = 1.5  # ε on a wall's shears in DCM, and its least value in DCH
WALL_OVERSTRENGTH = 1.2  # γRd, 5.5.2.4
SHARED_FOUNDATION = 1.4  # γRd with Ω = 1, 4.4.2.6(8)
MOST_Q_IN_DCL = {"concrete": 1.5, "steel": 2.0}


def design_strength(fck: Expr, alpha_cc: Expr, gamma_c: Expr) -> Expr:
    """Return the design compressive strength fcd. EN 1992-1-1 eq. 3.15."""
    return alpha_cc * fck / gamma_c


def normalised_axial(compression: Expr, area: Expr, fcd: Expr) -> Expr:
    """Return νd, from the compression NEd in kN and the gross area in m². 5.4.3.2.1 and 5.4.3.4.1."""
    return compression / (area * fcd)


def least_web(clear_height: Expr) -> Expr:
    """Return the least thickness of a ductile wall's web, from the clear height of its storey. 5.4.1.2.3."""
    return larger(0.15, clear_height / 20)


def widest_beam(column_width: Expr, depth: Expr) -> Expr:
    """Return the greatest width of a beam, from its own depth and its column's width across it. 5.4.1.2.1."""
    return smaller(column_width + depth, 2 * column_width)


def critical_height(length: Expr, height: Expr, storey_height: Expr, storeys: int) -> Expr:
    """Return the height hcr of a wall's critical region. 5.4.3.4.2(1).

    Args:
        length: lw of the wall.
        height: hw of the wall.
        storey_height: The clear height hs of its lowest storey.
        storeys: The number of storeys of the building.
    """
    storey_limit = storey_height if storeys <= 6 else 2 * storey_height
    return smaller(larger(length, height / 6), 2 * length, storey_limit)


def shifted_moment(z: Expr, height: Expr, shift: Expr, base: Expr, top: Expr) -> Expr:
    """Return a slender wall's design moment in kNm at the height z. 5.4.2.4(5).

    It follows the straight line from the moment at the `base` to that at the `top`, moved up by the tension `shift`.
    """
    return branch(z, [shift], [base, base - (base - top) * ((z - shift) / height)])


def slender_shear_factor(q: Expr, overstrength: Expr, plateau: Expr, ordinate: Expr) -> Expr:
    """Return the factor ε on the shears of a slender wall in DCH. 5.5.2.4.1.

    Args:
        q: The behaviour factor.
        overstrength: MRd / MEd at the wall's base.
        plateau: Se(TC), in m/s².
        ordinate: Se(T1), in m/s².
    """
    first_mode = (WALL_OVERSTRENGTH / q * overstrength) ** 2
    higher_modes = 0.1 * (plateau / ordinate) ** 2
    unbounded = q * sqrt(first_mode + higher_modes)
    return larger(smaller(unbounded, q), SHEAR_FACTOR)


def squat_shear_factor(q: Expr, overstrength: Expr) -> Expr:
    """Return the factor on the shears of a squat wall in DCH, from MRd / MEd at its base. 5.5.2.4.2.

    It is taken as no less than the least factor of a slender wall.
    """
    return larger(smaller(WALL_OVERSTRENGTH * overstrength, q), SHEAR_FACTOR)


def dual_shear(z: Expr, height: Expr, at_third: Expr, base: Expr) -> Expr:
    """Return the least design shear in kN of a wall in a dual system, at a height z above hw / 3. 5.4.2.4(8).

    It runs straight from the design shear `at_third` of the height to half the `base` shear at the top.
    """
    start = larger(at_third, base / 2)
    share_of_upper_part = (3 * z - height) / (2 * height)
    return start - (start - base / 2) * share_of_upper_part


def foundation_factor(q: Expr, overstrength: Expr) -> Expr:
    """Return γRd Ω on the seismic effects at a foundation, which need not exceed the elastic ones. 4.4.2.6(4)."""
    gamma_Rd = branch(q, [3.0], [1.0, 1.2])
    return smaller(gamma_Rd * overstrength, q)
