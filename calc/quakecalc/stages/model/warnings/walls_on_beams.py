"""The warning for wide-column walls that stand on beams, whose bending the walls' stiff arms take away."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.stages.tables.labels import DISPLACEMENT_CHECKS, first_names
from quakecalc.structure.geometry.frame import SAME_POINT, FrameGeometry
from quakecalc.structure.geometry.vertical_elements import VerticalElement, covered_share, plan_ends
from quakecalc.working.blocks import Notice
from quakecalc.working.message import say

LEAST_COVER = 0.1  # a wall stands on beams if more than this share of its length does


def walls_on_beams(frame: FrameGeometry, vertical_elements: Sequence[VerticalElement]) -> Iterator[Notice]:
    """Yield the warning, if the model has such walls."""
    is_beam = (np.array(frame.kinds) == "beam") & ~frame.is_column_or_wall
    beam_ends = frame.xyz[frame.ends[is_beam]]
    walls = []
    for element in vertical_elements:
        if frame.kinds[element.member] == "wall" and not element.is_carried and _is_on_beams(frame, element, beam_ends):
            walls.append(element)
    if not walls:
        return
    text = say(
        "Walls {names} are wide columns that stand on beams. Their stiff arms take the beams' bending, so the "
        "beams' forces and the sway are too low: give those walls model: shell.",
        names=first_names([frame.members[wall.member] for wall in walls]),
    )
    # With a column under each end the wall itself spans, as the arms make it, so the sway is right.
    heads = frame.xyz[[element.head for element in vertical_elements]]
    are_propped = all(_is_propped_at_both_ends(frame, wall, heads) for wall in walls)
    yield Notice(text, DISPLACEMENT_CHECKS, 1.0 if are_propped else math.inf)


def _is_on_beams(frame: FrameGeometry, wall: VerticalElement, beam_ends: Matrix) -> bool:
    """Return whether beams run under a wall's foot. `beam_ends` is [beam, end, x y z] in m."""
    foot_height = frame.xyz[wall.foot, 2]
    at_foot_level = (np.abs(beam_ends[:, :, 2] - foot_height) <= SAME_POINT).all(axis=1)
    return covered_share(plan_ends(frame, wall, wall.foot), beam_ends[at_foot_level, :, :2]) > LEAST_COVER


def _is_propped_at_both_ends(frame: FrameGeometry, wall: VerticalElement, heads: Matrix) -> bool:
    """Return whether each end of a wall's foot is on one of the `heads`, [column or wall, x y z] in m."""
    foot_height = frame.xyz[wall.foot, 2]
    foot_ends = np.column_stack([plan_ends(frame, wall, wall.foot), (foot_height, foot_height)])
    distances = np.linalg.norm(heads[:, None] - foot_ends, axis=2)  # [head, end]
    return bool((distances.min(axis=0) <= SAME_POINT).all())
