"""The building above its rigid basement, from whose top the standard counts heights, masses and storeys."""

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.stages.building.structural_model import StructuralModel
from quakecalc.structure.geometry.frame import SAME_POINT
from quakecalc.working.expr import Expr, num, stack


def storey_count(model: StructuralModel) -> int:
    """Return the number of storeys above the basement."""
    return model.storey_count - model.basement_count


def floor_levels(model: StructuralModel) -> Vector:
    """Return each floor's height above the basement's top, in m; 0 for the basement's own floors."""
    return (model.elevations[1:] - model.elevations[model.basement_count]).clip(min=0.0)


def above_basement(model: StructuralModel, values: Expr) -> Expr:
    """Return an operand that runs over the storeys, with 0 in place of the basement's values."""
    if not model.basement_count:
        return values
    zeros = [num(0)] * model.basement_count
    above = [values.at(j=j) for j in range(model.basement_count, model.storey_count)]
    return stack([*zeros, *above], "j")


def moving_mass(model: StructuralModel, direction: str) -> Vector:
    """Return, per kept DOF, the mass above the basement that the ground shakes in that direction, in t."""
    system = model.system
    mass = system.dofs.mass * system.influence(direction)
    if not model.basement_count:
        return mass
    is_above = system.dofs.xyz[:, 2] > system.levels[model.basement_count] + SAME_POINT
    return np.where(is_above, mass, 0.0)


def dof_heights(model: StructuralModel) -> Vector:
    """Return each DOF's height above the basement's top, in m; 0 for those at or below it."""
    system = model.system
    return (system.dofs.xyz[:, 2] - system.levels[model.basement_count]).clip(min=0.0)
