"""Rules for combining modal peaks: the absolute sum (ABS), SRSS and the complete quadratic combination (CQC)."""

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.working.expr import Expr, sqrt

RULES = ("abs", "srss", "cqc")


def correlation(beta: Expr, zeta_m: Expr, zeta_n: Expr) -> Expr:
    """Return Der Kiureghian's correlation coefficient ρ of modes m and n, which may differ in damping.

    Args:
        beta: The ratio of their frequencies, ωm / ωn.
        zeta_m: The damping ratio of mode m.
        zeta_n: The damping ratio of mode n.
    """
    numerator = 8 * sqrt(zeta_m * zeta_n) * (beta * zeta_m + zeta_n) * beta**1.5
    undamped_term = (1 - beta**2) ** 2
    cross_term = 4 * zeta_m * zeta_n * beta * (1 + beta**2)
    square_term = 4 * (zeta_m**2 + zeta_n**2) * beta**2
    return numerator / (undamped_term + cross_term + square_term)


def correlation_matrix(omega: Expr, zeta: Expr) -> Matrix:
    """Return ρ as [mode, mode], from the circular frequencies (rad/s) and damping ratios, both over the modes."""
    beta = omega.as_other_mode() / omega
    rho = correlation(beta, zeta.as_other_mode(), zeta).value
    # Without damping the formula is 0/0 at equal periods. Such modes move as one.
    return np.nan_to_num(rho, nan=1.0)


def combine(modal: Matrix, rho: Matrix) -> Matrix:
    """Combine modal peaks by every rule.

    Args:
        modal: Signed peaks, [quantity, mode], in any unit.
        rho: The correlation matrix, [mode, mode].

    Returns:
        Magnitudes in the same unit, [quantity, rule], in the order of RULES.
    """
    absolute_sum = np.abs(modal).sum(axis=1)
    sum_of_squares = np.einsum("qn,qn->q", modal, modal)
    quadratic_form = np.einsum("qn,qn->q", modal @ rho, modal)
    srss = np.sqrt(sum_of_squares)
    cqc = np.sqrt(quadratic_form.clip(min=0))
    return np.column_stack([absolute_sum, srss, cqc])
