"""Rules for combining modal peaks."""

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.working.expr import Expr, sqrt

RULES = ("abs", "srss", "cqc")


def correlation(beta: Expr, zeta_m: Expr, zeta_n: Expr) -> Expr:
    """Der Kiureghian's coefficient for modes m and n of unequal damping, with β = ωm/ωn."""
    above = 8 * sqrt(zeta_m * zeta_n) * (beta * zeta_m + zeta_n) * beta**1.5
    below = (1 - beta**2) ** 2 + 4 * zeta_m * zeta_n * beta * (1 + beta**2) + 4 * (zeta_m**2 + zeta_n**2) * beta**2
    return above / below


def correlation_matrix(omega: Expr, zeta: Expr) -> Matrix:
    """Without damping the formula is 0/0 at equal periods; such modes move as one."""
    return np.nan_to_num(correlation(omega.as_other_mode() / omega, zeta.as_other_mode(), zeta).value, nan=1.0)


def combine(modal: Matrix, rho: Matrix) -> Matrix:
    """From [quantity, mode] to [quantity, rule], in the order of RULES."""
    squares = np.einsum("qn,qn->q", modal, modal)
    complete = np.einsum("qn,qn->q", modal @ rho, modal)
    return np.column_stack([np.abs(modal).sum(axis=1), np.sqrt(squares), np.sqrt(complete.clip(min=0))])
