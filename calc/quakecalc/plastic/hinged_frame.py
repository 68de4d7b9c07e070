"""An elastic frame with hinges, and its response to loads and to the hinges' plastic deformations.

With displacements u, plastic deformations θ and lateral forces F, all counted from the elastic gravity state:

    equilibrium      K u = F + Bᵀ θ
    hinge forces     m = m_G + B u − k θ

A hinge yields when m − H θ reaches its strength. Units are kN, m and rad.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.structure.system.solving.condensation import factorised_solver

POSITIVE, NEGATIVE = range(2)  # the columns of `PlasticFrame.strength`


@dataclass(frozen=True, eq=False)
class PlasticFrame:
    """The matrices of the elastic frame, and the properties of its hinges."""

    stiffness: sparse.csr_array  # K, [DOF, DOF], less the geometric stiffness in a P-Δ analysis
    geometric_stiffness: sparse.csr_array  # [DOF, DOF]; zero in a first-order analysis
    is_interior: Mask  # [DOF]: lies within the mesh of a floor or a wall
    coupling: sparse.csr_array  # B, [hinge, DOF]: the hinges' forces under unit displacements
    own_stiffness: sparse.csr_array  # k, [hinge, hinge]: the fall in those forces under unit deformations, nodes held
    gravity_force: Vector  # m_G, [hinge]: under G + ψ2 Q, if no hinge yields
    strength: Matrix  # [hinge, positive or negative], both as magnitudes
    hardening: Vector  # H, [hinge]: the stiffness of a hinge that turns; at least `least_hardening`
    least_hardening: Vector  # [hinge]: a trace of stiffness, without which a mechanism would have no solution
    capacity: Vector  # [hinge]: the deformation that it can take; inf where none is given

    @property
    def hinge_count(self) -> int:
        """The number of hinges."""
        return len(self.gravity_force)

    @cached_property
    def solve(self) -> Callable[[Matrix], Matrix]:
        """The function from forces [DOF] or [DOF, case] to the elastic frame's displacements."""
        return factorised_solver(self.stiffness, self.is_interior)

    def __getstate__(self) -> dict[str, object]:
        """Leave the factors out of a copy: SuperLU's cannot be copied, and they are made again when needed."""
        return {name: value for name, value in vars(self).items() if name != "solve"}

    def hinge_forces(self, displacement: Vector, deformation: Vector) -> Vector:
        """Return m [hinge], with gravity, from the displacements [DOF] and the plastic deformations [hinge]."""
        return self.gravity_force + self.coupling @ displacement - self.own_stiffness @ deformation

    def displacement_from(self, deformation: Vector) -> Vector:
        """Return the displacements [DOF] that plastic deformations [hinge] cause with no load."""
        return self.solve(self.coupling.T @ deformation)

    def influence(self, hinges: Indices) -> Matrix:
        """Return [given hinge, hinge]: the fall in m − H θ under a unit deformation of each of the given hinges."""
        displacements = self.solve(self.coupling[hinges].toarray().T)
        fall = self.own_stiffness[hinges].toarray() - (self.coupling @ displacements).T
        fall[np.arange(len(hinges)), hinges] += self.hardening[hinges]
        return fall

    def yield_force(self, sense: Vector) -> Vector:
        """Return [hinge]: the signed strength of each hinge in its `sense`, which is +1 or −1; 0 where that is 0."""
        return sense * np.where(sense > 0, self.strength[:, POSITIVE], self.strength[:, NEGATIVE])


@dataclass(frozen=True, eq=False)
class LateralLoad:
    """A pattern of forces, and the displacements that are followed while it grows."""

    forces: Vector  # [DOF], for a base shear of 1 kN along the push
    roof: Vector  # [DOF]: its product with the displacements is the roof's, positive along the push
    watched: sparse.csr_array  # [row, DOF]: further displacements to record at every event, such as the floors'
