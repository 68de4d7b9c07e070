"""Warnings of floors that the model ties together, or leaves loose, otherwise than the building does."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from quakecalc.arrays import Mask
from quakecalc.stages.tables.labels import DEMAND_CHECKS, first_names
from quakecalc.structure.geometry.floors.outlines import FloorOutline
from quakecalc.structure.geometry.frame import FrameGeometry
from quakecalc.working.blocks import Notice
from quakecalc.working.message import say

LEAST_DIAGONAL_SPAN = 0.1  # m: a bar that spans more than this in both x and y runs across a bay


def floor_doubts(
    frame: FrameGeometry, bays: Sequence[FloorOutline], is_rigid: Mask, is_as_meant: Mask
) -> Iterator[Notice]:
    """Yield the warnings. The last three arguments run over the floors.

    A floor is as the engineer means it if it has slabs, or if it is declared to have only tie beams.
    """
    rigid_floors = np.flatnonzero(is_rigid & ~is_as_meant).tolist()
    yield from _tied_too_much(frame, bays, rigid_floors)
    loose_floors = np.flatnonzero(~is_rigid & ~is_as_meant).tolist()
    if frame.spatial and loose_floors:
        text = say(
            "Floors {floors} have rigid: false and no slab, so the model has no diaphragm there and stiff walls and "
            "frames get too little of the load. Draw the floors with structure.slabs, and give the slabs rigid: false.",
            floors=_floor_numbers(loose_floors),
        )
        understates = 1.0 if _all_braced_in_plan(frame, loose_floors) else math.inf
        yield Notice(text, DEMAND_CHECKS, understates)


def _tied_too_much(frame: FrameGeometry, bays: Sequence[FloorOutline], rigid_floors: Sequence[int]) -> Iterator[Notice]:
    """Warn where a rigid floor holds nodes that no real floor would reach."""
    if frame.spatial:
        hint = say("Draw the floors with structure.slabs.")
    else:
        hint = say("Give those storeys rigid: false, or model the building in space with structure.slabs.")
    in_parts = [floor for floor in rigid_floors if bays[floor].separate_part_nodes]
    if in_parts:
        text = say(
            "Floors {floors} are in parts that no beam joins, such as those at nodes {names}. The model joins the "
            "parts by one rigid diaphragm, so the periods and drifts may be far too low. {mend}",
            floors=_floor_numbers(in_parts),
            names=first_names([frame.nodes[node] for node in bays[in_parts[0]].separate_part_nodes]),
            mend=hint,
        )
        yield Notice(text, DEMAND_CHECKS, math.inf)
    with_passing_columns = [floor for floor in rigid_floors if bays[floor].passing_column_nodes]
    if with_passing_columns:
        text = say(
            "On floors {floors} no beam reaches nodes {names}, as beside a mezzanine. The rigid diaphragm restrains "
            "these nodes in the model, so the drifts may be far too low. {mend}",
            floors=_floor_numbers(with_passing_columns),
            names=first_names([frame.nodes[node] for node in bays[with_passing_columns[0]].passing_column_nodes]),
            mend=hint,
        )
        yield Notice(text, DEMAND_CHECKS, math.inf)


def _all_braced_in_plan(frame: FrameGeometry, floors: Sequence[int]) -> bool:
    """Return whether each floor has bars across its bays. Those bars then are the floor that the engineer means."""
    end_levels = frame.level_of[frame.ends]  # [member, end]; floor 0 is level 1
    is_truss = np.array(frame.kinds) == "truss"
    is_level = end_levels[:, 0] == end_levels[:, 1]
    is_diagonal = (np.abs(frame.spans[:, :2]) > LEAST_DIAGONAL_SPAN).all(axis=1)
    braced_levels = end_levels[is_truss & is_level & is_diagonal, 0]
    return all(floor + 1 in braced_levels for floor in floors)


def _floor_numbers(floors: Sequence[int]) -> str:
    """Return floors, counted from 0, as the report numbers them."""
    return first_names([str(floor + 1) for floor in floors])
