"""Elastic and design spectra in m/s², section 3.2.2."""

from dataclasses import dataclass

from quakecalc.working.expr import PI, Expr, Operand, branch, larger, num, sqrt

LONGEST_PERIOD = 4.0  # s, to which the elastic spectrum is defined


@dataclass(frozen=True)
class Shape:
    ag: Expr
    S: Expr
    TB: Expr
    TC: Expr
    TD: Expr

    @property
    def corners(self) -> tuple[Expr, Expr, Expr]:
        return self.TB, self.TC, self.TD


def damping_correction(ratio: Expr) -> Expr:
    """η, eq. 3.6, from the damping as a ratio."""
    return larger(sqrt(10 / (5 + 100 * ratio)), 0.55)


def elastic(T: Expr, p: Shape, eta: Operand, amplification: float = 2.5) -> Expr:
    """Se, eqs 3.2 to 3.5. With an amplification of 3 and S = 1 it is the vertical spectrum, eqs 3.8 to 3.11."""
    plateau = amplification * p.ag * p.S * eta
    rising = p.ag * p.S * (1 + T / p.TB * (num(amplification) * eta - 1))
    return branch(T, p.corners, (rising, plateau, plateau * (p.TC / T), plateau * (p.TC * p.TD / T**2)))


def design(T: Expr, p: Shape, q: Expr, beta: Expr) -> Expr:
    """Sd, eqs 3.13 to 3.16. The bound β ag holds only beyond TC, and has no S."""
    plateau, third = p.ag * p.S * (2.5 / q), num(2) / 3
    rising = p.ag * p.S * (third + T / p.TB * (2.5 / q - third))
    falling = (plateau * (p.TC / T), plateau * (p.TC * p.TD / T**2))
    return branch(T, p.corners, (rising, plateau, *(larger(form, beta * p.ag) for form in falling)))


def displacement(acceleration: Expr, T: Expr) -> Expr:
    """SDe in m, eq. 3.7."""
    return acceleration * (T / (2 * PI)) ** 2


def ground_displacement(p: Shape) -> Expr:
    """dg in m, eq. 3.12."""
    return 0.025 * p.ag * p.S * p.TC * p.TD


def vertical_matters(avg: float, gravity: float) -> bool:
    """4.3.3.5.2(1)."""
    return round(avg / gravity, 9) > 0.25
