"""The compressed concrete of many rectangular or T-shaped beams at failure, in closed form. In m, kN and kN/m²."""

from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Vector

_HALVINGS = 45  # close a bracket of 1 m to 3e-14 m


@dataclass(frozen=True, eq=False)
class StressBlocks:
    """The parabola and rectangle of EN 1992-1-1 3.1.7, with εcu2 at the compressed face. Each array is [beam]."""

    web: Vector  # its width
    flange: Vector  # the width of the compressed face
    flange_depth: Vector
    d: Vector
    fc: Vector
    eps_c2: Vector
    eps_cu2: Vector
    exponent: Vector

    def force_and_moment(self, x: Vector) -> tuple[Vector, Vector]:
        """Return the concrete's force and its moment about the tension bars, for the neutral axis at the depth x."""
        below_flange = self.eps_cu2 * (1 - self.flange_depth / x).clip(min=0.0)
        # The block is as wide as the flange, less the two sides of the web below the flange.
        integrals = self.flange * self._integrals(self.eps_cu2) - (self.flange - self.web) * self._integrals(
            below_flange
        )
        per_strain = x / self.eps_cu2
        force = self.fc * per_strain * integrals[0]
        about_neutral_axis = self.fc * per_strain**2 * integrals[1]
        return force, about_neutral_axis + force * (self.d - x)

    def lever_arm(self, moment: Vector, deepest: Vector) -> Vector:
        """Return z at which the concrete resists `moment`; for a larger one than it can, z at the `deepest` axis."""
        low = np.zeros(len(moment))
        high = deepest
        for _ in range(_HALVINGS):
            x = (low + high) / 2
            is_enough = self.force_and_moment(x)[1] >= moment
            low = np.where(is_enough, low, x)
            high = np.where(is_enough, x, high)
        force, resisted = self.force_and_moment(high)
        return resisted / force

    def _integrals(self, strain: Vector) -> np.ndarray:
        """Return ∫ σ/fc dε and ∫ σ/fc ε dε, from 0 to `strain`."""
        n = self.exponent
        to_peak = (1 - strain / self.eps_c2).clip(min=0.0)
        first = (1 - to_peak ** (n + 1)) / (n + 1)
        second = (1 - to_peak ** (n + 2)) / (n + 2)
        return np.array([strain - self.eps_c2 * first, strain**2 / 2 - self.eps_c2**2 * (first - second)])
