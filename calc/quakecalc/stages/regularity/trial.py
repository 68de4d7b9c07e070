"""The static trial load under which the storeys' stiffnesses and the members' shares of the shear are compared."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.stages.building.superstructure import floor_levels
from quakecalc.stages.model import StructuralModel
from quakecalc.structure.geometry.frame import FrameGeometry, local_axes
from quakecalc.structure.system.response import Response

TRIAL_LOAD = 1000.0  # kN. Only ratios are used, so any size would do; the report's sentences name this one.


@dataclass(frozen=True, eq=False)
class TrialResponse:
    """The response to the trial load, applied in each direction in turn."""

    shears: Vector  # [storey], kN; the same in both directions
    drifts: dict[str, Vector]  # by direction: [storey], m
    responses: dict[str, Response]  # by direction


def trial_forces(model: StructuralModel) -> Vector:
    """Return the trial load, [storey] in kN, spread over the floors by mass times height above the basement."""
    mass_times_height = model.storey_masses.value * floor_levels(model)
    return TRIAL_LOAD * mass_times_height / (mass_times_height.sum() or 1.0)


def apply_trial_load(model: StructuralModel) -> TrialResponse:
    """Return the response to the trial load."""
    system = model.system
    floor_forces = trial_forces(model)

    drifts = {}
    responses = {}
    for direction in model.directions:
        displacements = system.deflection(system.patterns[direction] @ floor_forces)
        drifts[direction] = system.operator.storey(f"drift_{direction}", displacements)
        responses[direction] = system.operator(displacements)

    shears = np.cumsum(floor_forces[::-1])[::-1]
    return TrialResponse(shears=shears, drifts=drifts, responses=responses)


def forces_at_feet(frame: FrameGeometry, response: Response, members: Sequence[int] | Indices) -> tuple[Matrix, Matrix]:
    """Return the forces in kN and the moments in kNm that members put on what is below them.

    Both are [member, xyz], in global axes.
    """
    members = np.asarray(members, int)
    rows = np.searchsorted(frame.reported_members, members)
    lower_end = frame.xyz[frame.ends[members], 2].argmin(axis=1)

    local = np.zeros((len(members), 6))
    for component, name in enumerate(("N", "Vy", "Vz", "T", "My", "Mz")):
        if name in response.layout.end_forces:
            local[:, component] = -response.member(name)[rows, lower_end]

    axes = local_axes(frame)[members]
    forces = np.einsum("mi,mij->mj", local[:, :3], axes)
    moments = np.einsum("mi,mij->mj", local[:, 3:], axes)
    return forces, moments


def base_shear_in(frame: FrameGeometry, response: Response, members: Indices, direction: str) -> float:
    """Return the sum of the members' forces along a direction at their feet, in kN."""
    forces, _ = forces_at_feet(frame, response, members)
    return float(forces[:, "xy".index(direction)].sum())


def overturning_component(moments: Matrix, direction: str) -> Vector:
    """Return the part of each moment [member, xyz] that overturns towards the direction."""
    if direction == "x":
        return moments[:, 1]
    return -moments[:, 0]
