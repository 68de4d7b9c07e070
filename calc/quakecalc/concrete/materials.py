"""The stress-strain laws of concrete and reinforcing steel, EN 1992-1-1 3.1.7 and 3.2.7. Stresses are in kPa."""

from dataclasses import dataclass

STEEL_MODULUS = 200e6  # kPa, EN 1992-1-1 3.2.7(4)
KPA_PER_MPA = 1e3
HIGHEST_NORMAL_STRENGTH = 50.0  # MPa: above C50/60, Table 3.1 makes the law depend on the class


@dataclass(frozen=True)
class Strengths:
    """A parabola and rectangle for the concrete, and a horizontal top branch with no strain limit for the steel."""

    fc: float  # the concrete's greatest stress
    fy: float  # the steel's yield stress
    eps_c2: float  # the strain at which the concrete reaches fc
    eps_cu2: float  # the concrete's ultimate strain
    exponent: float  # n of the parabola
    Es: float = STEEL_MODULUS

    @property
    def eps_y(self) -> float:
        """The steel's yield strain."""
        return self.fy / self.Es


def given_strengths(fck: float, *, fc: float, fy: float) -> Strengths:
    """Return the laws with the strengths `fc` and `fy`, and the strains of the concrete class `fck`. All are in kPa."""
    fck_mpa = fck / KPA_PER_MPA
    if fck_mpa <= HIGHEST_NORMAL_STRENGTH:
        return Strengths(fc=fc, fy=fy, eps_c2=2.0e-3, eps_cu2=3.5e-3, exponent=2.0)
    below_c90 = ((90 - fck_mpa) / 100) ** 4
    eps_cu2 = (2.6 + 35 * below_c90) * 1e-3
    eps_c2 = (2 + 0.085 * (fck_mpa - 50) ** 0.53) * 1e-3
    # At C90/105 the formula for εc2 passes εcu2 in the fourth digit. Table 3.1 prints 2.6 ‰ for both.
    return Strengths(fc=fc, fy=fy, eps_c2=min(eps_c2, eps_cu2), eps_cu2=eps_cu2, exponent=1.4 + 23.4 * below_c90)


def design_strengths(
    fck: float, fyk: float, *, alpha_cc: float = 1.0, gamma_c: float = 1.5, gamma_s: float = 1.15
) -> Strengths:
    """Return the laws with fcd = αcc fck / γc and fyd = fyk / γs. `fck` and `fyk` are in kPa."""
    return given_strengths(fck, fc=alpha_cc * fck / gamma_c, fy=fyk / gamma_s)
