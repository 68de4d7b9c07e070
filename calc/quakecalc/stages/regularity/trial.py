"""The trial load under which storeys' stiffnesses and members' shares are compared."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.stages.model import Model
from quakecalc.stages.shared.superstructure import floor_levels
from quakecalc.structure.geometry.frame import Frame, local_axes
from quakecalc.structure.system.response import Response

TRIAL_LOAD = 1000.0  # kN


@dataclass(frozen=True, eq=False)
class Trial:
    shears: Vector
    drifts: dict[str, Vector]  # by direction
    responses: dict[str, Response]


def trial_load(model: Model) -> Trial:
    """Spread by mass times height above the basement."""
    system, shares = model.system, model.masses.value * floor_levels(model)
    forces = TRIAL_LOAD * shares / (shares.sum() or 1.0)
    moved = {d: system.deflection(system.patterns[d] @ forces) for d in model.directions}
    drifts = {d: system.operator.storey(f"drift_{d}", moved[d]) for d in moved}
    return Trial(np.cumsum(forces[::-1])[::-1], drifts, {d: system.operator(moved[d]) for d in moved})


def at_feet(frame: Frame, response: Response, members: Sequence[int] | Indices) -> tuple[Matrix, Matrix]:
    """[member, xyz]: the forces and moments that members put on what is below them."""
    members = np.asarray(members, int)
    places, lower = np.searchsorted(frame.reported, members), frame.xyz[frame.ends[members], 2].argmin(axis=1)
    local = np.zeros((len(members), 6))
    for k, name in enumerate(("N", "Vy", "Vz", "T", "My", "Mz")):
        if name in response.layout.end_forces:
            local[:, k] = -response.member(name)[places, lower]
    axes = local_axes(frame)[members]
    return np.einsum("mi,mij->mj", local[:, :3], axes), np.einsum("mi,mij->mj", local[:, 3:], axes)


def tipping(moments: Matrix, d: str) -> Vector:
    """The part of each moment that overturns towards the direction."""
    return moments[:, 1] if d == "x" else -moments[:, 0]
