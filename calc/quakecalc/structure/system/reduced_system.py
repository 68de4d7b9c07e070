"""The one model to which every type of structure reduces: K, a diagonal M and the response operator.

Units are kN, m, t and rad.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from scipy import linalg, sparse

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.structure.system.response import ResponseLayout, ResponseOperator
from quakecalc.structure.system.solving.condensation import factorised_solver


@dataclass(frozen=True, eq=False)
class SystemDofs:
    """The system's DOFs: those that carry mass, and those of floors that carry none but can be loaded.

    A model with too many of those is not condensed. It keeps all of its independent DOFs, without labels.
    """

    labels: Sequence[str]  # as printed, such as "ux3"
    component: Indices  # [DOF]: 0 to 5 for ux, uy, uz, rx, ry, rz
    xyz: Matrix  # [DOF, xyz], in m
    mass: Vector  # [DOF], in t; in t m² for a rotation
    is_idle_rotation: Mask  # [DOF]: is a floor's rotation that no member stiffens, so that it can carry no load
    diaphragm: Indices  # [DOF]: the diaphragm that holds it, or -1
    of_rigid_plate: Mask  # [DOF]: belongs to a rigid plate
    is_interior: Mask  # [DOF]: belongs to one floor's mesh alone, or to one storey's walls

    def along(self, direction: str) -> Mask:
        """Return which DOFs are translations in this direction, "x" or "y"."""
        return self.component == "xy".index(direction)


@dataclass(frozen=True, eq=False)
class System:
    """What every analysis needs of a structure. Storeys count from the bottom."""

    dofs: SystemDofs
    stiffness: Matrix | sparse.csr_array  # [DOF, DOF]; sparse where nothing is condensed
    levels: Vector  # [storey + 1], in m: z of the base and of every floor
    centres: Matrix  # [storey, xy], in m: each floor's centre of mass
    masses: Vector  # [storey], in t: its floor, and whatever moves between that and the floor below
    lumped: bool  # all moving mass is at floor levels, so sums over storeys are exact
    patterns: dict[str, Matrix]  # by "x", "y" and "torque": [DOF, storey], a unit load on each floor
    operator: ResponseOperator
    widths: Mapping[str, Vector]  # by direction of action: [storey], the floor's width across it, in m
    # By direction of action: [DOF, storey], a unit accidental torque on each floor. Where a floor has several
    # diaphragms, each takes its share by mass times its own width.
    accidental_torques: Mapping[str, Matrix]

    @property
    def is_sparse(self) -> bool:
        """Whether the model was too large to condense."""
        return sparse.issparse(self.stiffness)

    @cached_property
    def solve(self) -> Callable[[Matrix], Matrix]:
        """The function from forces to displacements. K is factorised at its first use."""
        if self.is_sparse:
            return factorised_solver(self.stiffness, self.dofs.is_interior)
        return partial(linalg.cho_solve, linalg.cho_factor(self.stiffness))

    @cached_property
    def round_off(self) -> float:
        """The share of the sway stiffness that rounding can change: terms cancel where a stiff part moves as a body."""
        dofs = self.dofs
        components_with_mass = np.unique(dofs.component[dofs.mass > 0])
        inertia_forces = dofs.mass[:, None] * (dofs.component[:, None] == components_with_mass)
        try:
            displacements = self.solve(inertia_forces)
        except linalg.LinAlgError:
            return np.inf
        # uᵀ K u, and the same sum with every term taken as positive.
        energy = (displacements * inertia_forces).sum(axis=0)
        magnitudes = np.abs(displacements)
        sum_of_terms = (magnitudes * (abs(self.stiffness) @ magnitudes)).sum(axis=0)
        return float(np.finfo(float).eps * (sum_of_terms / energy).max())

    @property
    def layout(self) -> ResponseLayout:
        """Which rows of the operator give which result."""
        return self.operator.layout

    @property
    def dynamic_dofs(self) -> Indices:
        """The DOFs that carry mass."""
        return np.flatnonzero(self.dofs.mass > 0)

    def influence(self, direction: str) -> Vector:
        """Return the influence vector [DOF]: the displacements when the ground moves by 1 in "x" or "y"."""
        return self.dofs.along(direction).astype(float)

    def free_mass(self, direction: str) -> float:
        """Return the mass in t that is free to move in "x" or "y"."""
        return float(self.dofs.mass @ self.influence(direction))

    def deflection(self, forces: Matrix) -> Matrix:
        """Return the displacements in m and rad under `forces` [DOF] or [DOF, case] in kN and kNm."""
        return self.solve(forces)

    def condensed(self) -> tuple[Matrix, Matrix]:
        """Condense out the DOFs that have no mass. The system must be dense.

        Returns:
            K [dynamic DOF, dynamic DOF]; and [DOF, dynamic DOF], which gives all displacements from the dynamic ones.
        """
        K = self.stiffness
        dynamic = self.dynamic_dofs
        massless = np.flatnonzero(self.dofs.mass == 0)
        recovery = np.eye(len(K))[:, dynamic]
        if not len(massless):
            return K, recovery
        recovery[massless] = -np.linalg.solve(K[np.ix_(massless, massless)], K[np.ix_(massless, dynamic)])
        return K[dynamic] @ recovery, recovery
