"""Design strengths of concrete and reinforcing steel, EN 1992-1-1 3.1 and 3.2. Stresses are in kN/m²."""

from quakecalc.working.expr import Expr, branch, ln, num

MPA = 1000.0  # kN/m²
STEEL_MODULUS = 200e6  # Es, 3.2.7(4)
STEEL_FACTOR = 1.15  # γs, Table 2.1N
NORMAL_STRENGTH = 50e3  # the highest fck to which the simpler formulas of Table 3.1 apply


def design_yield(fyk: Expr) -> Expr:
    """Return fyd. 3.2.7(2)."""
    return fyk / STEEL_FACTOR


def yield_strain(fyd: Expr) -> Expr:
    """Return the design yield strain εsy,d."""
    return fyd / STEEL_MODULUS


def mean_tensile_strength(fck: Expr) -> Expr:
    """Return fctm, unrounded. Table 3.1."""
    normal = 300 * (fck / MPA) ** (num(2) / 3)
    high = 2120 * ln(1 + (fck / MPA + 8) / 10)
    return branch(fck, [NORMAL_STRENGTH], [normal, high])


def design_tensile_strength(fctm: Expr, gamma_c: Expr) -> Expr:
    """Return fctd, from the 5 % fractile 0.7 fctm. Eq. 3.16."""
    return 0.7 * fctm / gamma_c
