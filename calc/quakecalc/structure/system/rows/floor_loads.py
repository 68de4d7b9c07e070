"""Unit forces and unit torques on floors, as weights on the kept DOFs.

By virtual work, the weights that spread a unit load over a floor also give the floor's mean motion.
"""

import numpy as np

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.structure.elements.numbering import RZ, UX, UY
from quakecalc.structure.system.reduced_system import SystemDofs

_SMALLEST_RADIUS_SQUARED = 1e-9  # m²: DOFs that lie closer together cannot take a torque


def shares_by_mass(selected: Mask, mass: Vector) -> Matrix:
    """Return weights [floor, item] that add up to 1 over the `selected` items of each floor.

    They are in proportion to `mass` [item], or equal where the floor has none.
    """
    masses = selected * mass
    weights = np.where(masses.any(axis=1, keepdims=True), masses, selected)
    total = weights.sum(axis=1, keepdims=True)
    return weights / np.where(total > 0, total, 1.0)


def unit_torques(dofs: SystemDofs, on_diaphragm: Mask) -> Matrix:
    """Return a pure torque of 1 kNm on each diaphragm, as loads [diaphragm, DOF] on the DOFs that `on_diaphragm` marks.

    Each row also gives the diaphragm's rotation: the best fit, where it is not rigid.
    """
    torques = np.zeros(on_diaphragm.shape)
    moves_in_plan = (dofs.component <= UY) | dofs.of_rigid_plate
    for torque, is_on_it in zip(torques, on_diaphragm, strict=True):
        loaded = np.flatnonzero(is_on_it & moves_in_plan)
        rotations = loaded[dofs.component[loaded] == RZ]
        is_one_rigid_plate = len(rotations) == 1 and dofs.of_rigid_plate[loaded].all()
        if is_one_rigid_plate:
            torque[rotations] = 1.0
        else:
            torque[loaded] = _spread_torque(dofs, loaded)
    return torques


def _spread_torque(dofs: SystemDofs, loaded: Indices) -> Vector:
    """Return a unit torque on these DOFs, spread as the inertia forces of a rigid rotation about their centre.

    Where the masses have no polar inertia, all DOFs count equally.
    """
    along_x = dofs.component[loaded] == UX
    along_y = dofs.component[loaded] == UY
    x, y, _ = dofs.xyz[loaded].T
    lever_arms = np.select([along_x, along_y], [-y, x], 1.0)
    for weights in (dofs.mass[loaded], np.ones(len(loaded))):
        for along in (along_x, along_y):
            if weights[along].any():
                lever_arms[along] -= np.average(lever_arms[along], weights=weights[along])
        polar_inertia = weights @ lever_arms**2
        if polar_inertia > _SMALLEST_RADIUS_SQUARED * weights.sum():
            return weights * lever_arms / polar_inertia
    return np.zeros(len(loaded))
