"""Elastic and design spectra in m/s², section 3.2.2."""

from dataclasses import dataclass

from quakecalc.working.expr import PI, Expr, Operand, branch, larger, num, sqrt

LONGEST_PERIOD = 4.0  # s, to which the elastic spectrum is defined


@dataclass(frozen=True)
class SpectrumShape:
    """The parameters of a spectrum, from Tables 3.2 to 3.4 or a national annex."""

    ag: Expr  # the design ground acceleration on type A ground, m/s²
    S: Expr  # the soil factor
    TB: Expr  # s, where the plateau starts
    TC: Expr  # s, where it ends
    TD: Expr  # s, where the range of constant displacement starts

    @property
    def corners(self) -> tuple[Expr, Expr, Expr]:
        """The periods between the four branches, in s."""
        return self.TB, self.TC, self.TD


def damping_correction(ratio: Expr) -> Expr:
    """Return η from the damping as a ratio, such as 0.05. Eq. 3.6."""
    return larger(sqrt(10 / (5 + 100 * ratio)), 0.55)


def elastic(T: Expr, shape: SpectrumShape, eta: Operand, amplification: float = 2.5) -> Expr:
    """Return the elastic acceleration Se in m/s² at the period T in s. Eqs 3.2 to 3.5.

    With an amplification of 3 and S = 1 it is the vertical spectrum, eqs 3.8 to 3.11.
    """
    plateau = amplification * shape.ag * shape.S * eta
    rising = shape.ag * shape.S * (1 + T / shape.TB * (num(amplification) * eta - 1))
    constant_velocity = plateau * (shape.TC / T)
    constant_displacement = plateau * (shape.TC * shape.TD / T**2)
    return branch(T, shape.corners, (rising, plateau, constant_velocity, constant_displacement))


def design(T: Expr, shape: SpectrumShape, q: Expr, beta: Expr) -> Expr:
    """Return the design acceleration Sd in m/s² at the period T in s. Eqs 3.13 to 3.16.

    The lower bound β ag holds only beyond TC, and has no S.
    """
    two_thirds = num(2) / 3
    rising = shape.ag * shape.S * (two_thirds + T / shape.TB * (2.5 / q - two_thirds))
    plateau = shape.ag * shape.S * (2.5 / q)
    constant_velocity = larger(plateau * (shape.TC / T), beta * shape.ag)
    constant_displacement = larger(plateau * (shape.TC * shape.TD / T**2), beta * shape.ag)
    return branch(T, shape.corners, (rising, plateau, constant_velocity, constant_displacement))


def displacement(acceleration: Expr, T: Expr) -> Expr:
    """Return the spectral displacement SDe in m, from Se in m/s² and T in s. Eq. 3.7."""
    return acceleration * (T / (2 * PI)) ** 2


def ground_displacement(shape: SpectrumShape) -> Expr:
    """Return the design ground displacement dg in m. Eq. 3.12."""
    return 0.025 * shape.ag * shape.S * shape.TC * shape.TD


def vertical_matters(avg: float, gravity: float) -> bool:
    """Return whether avg is over 0.25 g, so that the vertical action may count. Both are in m/s². 4.3.3.5.2(1)."""
    return round(avg / gravity, 9) > 0.25
