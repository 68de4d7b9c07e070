"""Collect the foundations on springs and the stairs in the records that later stages receive."""

from dataclasses import replace

import numpy as np

from quakecalc.stages.building.plates import GroundModel, StairModel
from quakecalc.structure.geometry.stairs.short_columns import column_joints
from quakecalc.structure.loads.distribution import CASES
from quakecalc.structure.system.assembling.parts import FrameParts


def ground_model(parts: FrameParts) -> GroundModel | None:
    """Return the rafts and strip footings, or None if the model has none."""
    if not (parts.plates and parts.plates.ground.foundations):
        return None
    ground = parts.plates.ground
    own_loads = np.zeros(CASES)
    for raft in ground.foundations:
        if raft.block == "rafts":
            own_loads += parts.plates.rafts[raft.entry].forces(raft.areas, raft.areas).sum(axis=0)[:CASES]
    return GroundModel(
        foundations=ground.foundations,
        xy=parts.mesh.frame.xyz[np.concatenate([each.nodes for each in ground.foundations]), :2],
        group_of=ground.group_of,
        own_loads=own_loads,
        carries_all=not ground.other_supports,
    )


def stair_model(parts: FrameParts) -> StairModel | None:
    """Return the stairs, or None if the model has none."""
    if not (parts.plates and parts.plates.stairs):
        return None
    runs = [stair.run for stair in parts.plates.stairs]
    return StairModel(
        runs=[replace(run, bearings=()) for run in runs],
        thicknesses=[parts.plates.stair_properties[run.entry].section.thickness for run in runs],
        column_joints=column_joints(parts.frame, [run for run in runs if run.is_shell]),
    )
