"""The building above its rigid basement, from whose top the standard counts heights, masses and storeys."""

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.stages.shared.analysis_model import Model
from quakecalc.structure.geometry.frame import SAME_POINT
from quakecalc.working.expr import Expr, num, stack


def storey_count(model: Model) -> int:
    return model.storeys - model.basements


def floor_levels(model: Model) -> Vector:
    """Each floor's height above the basement's top; 0 for the basement's own floors."""
    return (model.elevations[1:] - model.elevations[model.basements]).clip(min=0.0)


def above_basement(model: Model, values: Expr) -> Expr:
    """An operand over storeys, with 0 for those of the basement."""
    if not model.basements:
        return values
    return stack([values.at(j=j) if j >= model.basements else num(0) for j in range(model.storeys)], "j")


def moving_mass(model: Model, direction: str) -> Vector:
    """Per degree of freedom, the mass above the basement that moves with the ground in that direction."""
    system = model.system
    mass = system.dofs.mass * system.influence(direction)
    if not model.basements:
        return mass
    return np.where(system.dofs.place[:, 2] > system.levels[model.basements] + SAME_POINT, mass, 0.0)


def dof_heights(model: Model) -> Vector:
    """Return each DOF's height above the basement's top, in m; 0 for those at or below it."""
    system = model.system
    return (system.dofs.place[:, 2] - system.levels[model.basements]).clip(min=0.0)
