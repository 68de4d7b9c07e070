"""What the geometry alone shows of the structural system: its bays, its type of bracing, and whether it has frames."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from quakecalc.arrays import Indices
from quakecalc.stages.building.diaphragms import nearest_diaphragm
from quakecalc.stages.building.walls import primary_elements_in, vertical_elements_in
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.regularity.structures import SeparateStructure
from quakecalc.structure.geometry.frame import NEAR, FrameGeometry
from quakecalc.structure.geometry.vertical_elements import VerticalElement


def bays_of_frames(frame: FrameGeometry, lowest: Sequence[VerticalElement], direction: str) -> list[int]:
    """Return the number of bays in each row of columns or walls that runs along the direction."""
    across = 1 - "xy".index(direction)
    feet = frame.xyz[[element.foot for element in lowest], :2].round(2)
    distinct_feet = np.unique(feet, axis=0)
    _, feet_per_row = np.unique(distinct_feet[:, across], return_counts=True)
    return (feet_per_row[feet_per_row > 1] - 1).tolist()


def has_no_frame(
    model: StructuralModel, frame: FrameGeometry, lowest: Sequence[VerticalElement], direction: str
) -> bool:
    """Return whether the building lacks frames along the direction.

    It does if it has only walls and no beam along the direction meets them. It also does if most of its columns stand
    under a slab that bends, with no such beam.
    """
    assert model.member_model
    is_beam = (np.array(frame.kinds) == "beam") & ~frame.is_column_or_wall & ~frame.secondary
    runs_along = np.abs(frame.spans[:, "xy".index(direction)]) > 0.5 * frame.lengths
    beam_nodes = set(frame.ends[runs_along & is_beam].ravel().tolist())
    if all(element.is_wall for element in lowest):
        return not any(wall.head in beam_nodes for wall in lowest)

    storeys_under_slabs = {slab.storey - 1 for slab in model.member_model.slabs if slab.bending}
    columns = []
    for storey in range(model.basement_count, model.storey_count):
        columns += [element for element in primary_elements_in(model, storey) if not element.is_wall]
    under_slabs = [column for column in columns if column.storey in storeys_under_slabs]
    without_beams = [column for column in under_slabs if column.head not in beam_nodes]
    return 2 * len(without_beams) > len(columns)


def lowest_diagonals(
    model: StructuralModel, frame: FrameGeometry, structure: SeparateStructure
) -> tuple[Indices, Indices]:
    """Return the infill struts and the braces that rise from the foot of the structure's lowest storey."""
    end_levels = frame.xyz[frame.ends, 2]  # [member, end]
    base_level = frame.levels[model.basement_count]
    starts_at_base = end_levels.min(axis=1) <= base_level + NEAR
    ends_above_base = end_levels.max(axis=1) > base_level + NEAR
    is_diagonal = starts_at_base & ends_above_base & ~frame.is_column_or_wall & ~frame.secondary

    if structure.name:  # a tower has only those that rise to one of its own diaphragms
        for member in np.flatnonzero(is_diagonal):
            top = frame.ends[member, end_levels[member].argmax()]
            diaphragm = nearest_diaphragm(model, int(frame.storey_of[top]), frame.xyz[top])
            is_diagonal[member] = diaphragm in structure.diaphragms

    kinds = np.array(frame.kinds)
    struts = np.flatnonzero(is_diagonal & (kinds == "infill"))
    braces = np.flatnonzero(is_diagonal & np.isin(kinds, ("beam", "truss")))
    return struts, braces


def bracing_type(model: StructuralModel, frame: FrameGeometry, braces: Indices, direction: str) -> str:
    """Return the type of bracing, from where the lowest storey's `braces` meet its floor.

    They meet it at columns ("diagonal"), in pairs within a beam ("v"), or singly within a beam ("eccentric").
    """
    along = braces[np.abs(frame.spans[braces, "xy".index(direction)]) > NEAR]
    brace_ends = frame.ends[along].ravel().tolist()
    braces_at_node = Counter(node for node in brace_ends if frame.level_of[node] == model.basement_count + 1)
    column_heads = {element.head for element in vertical_elements_in(model, model.basement_count)}
    counts_within_beams = [count for node, count in braces_at_node.items() if node not in column_heads]

    if any(count > 1 for count in counts_within_beams) or _has_v_in_any_storey(model, frame, direction):
        return "v"
    if counts_within_beams:
        return "eccentric"
    return "diagonal"


def _has_v_in_any_storey(model: StructuralModel, frame: FrameGeometry, direction: str) -> bool:
    """Return whether two braces of one storey meet within a beam. V bracing has the lowest q, so one storey decides."""
    assert model.member_model
    column_nodes = set()
    for element in model.member_model.vertical_elements:
        column_nodes |= {element.foot, element.head}

    spans = np.abs(frame.spans)
    slopes = (spans[:, 2] > NEAR) & (spans[:, "xy".index(direction)] > NEAR)
    is_brace = (np.array(frame.kinds) == "truss") & ~frame.is_column_or_wall & slopes & ~frame.secondary

    level_of = frame.level_of
    braces_meeting: Counter[tuple[int, int]] = Counter()  # by node and storey
    for ends in frame.ends[is_brace]:
        storey = level_of[ends].max()
        for node in ends:
            if level_of[node] > model.basement_count and node not in column_nodes:
                braces_meeting[node, storey] += 1
    return any(count > 1 for count in braces_meeting.values())
