"""The trial load under which storeys' stiffnesses and members' shares are compared."""

from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.stages.model import Model
from quakecalc.stages.shared.superstructure import floor_levels

TRIAL_LOAD = 1000.0  # kN


@dataclass(frozen=True, eq=False)
class Trial:
    shears: Vector
    moved: dict[str, Vector]  # by direction
    drifts: dict[str, Vector]


def trial_load(model: Model) -> Trial:
    """Spread by mass times height above the basement."""
    system, shares = model.system, model.masses.value * floor_levels(model)
    forces = TRIAL_LOAD * shares / (shares.sum() or 1.0)
    moved = {d: system.deflection(system.patterns[d] @ forces) for d in model.directions}
    drifts = {d: system.operator.storey(f"drift_{d}", moved[d]) for d in moved}
    return Trial(np.cumsum(forces[::-1])[::-1], moved, drifts)
