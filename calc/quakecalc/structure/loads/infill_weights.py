"""The weight of masonry infills, in kN. It loads what is under the infill, and half of its mass goes to each floor."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Indices
from quakecalc.project.schema.building import Infill
from quakecalc.structure.geometry.drawing.draft import Draft, InfillPanel
from quakecalc.structure.geometry.frame import FrameGeometry
from quakecalc.structure.loads.floor_loads import LevelSupports
from quakecalc.structure.loads.local_loads import PERMANENT_ONLY, ForceOnNode, LoadMark, LocalLoads, load_mark

# m. A beam or a wall that is this near the grid line is still under the masonry: half of both their usual widths.
UNDER_INFILL = 0.3


@dataclass(frozen=True, eq=False)
class InfillWeight:
    """The weight of one bay of masonry in one storey."""

    panel: InfillPanel
    storey: int  # from 1
    carried: LocalLoads  # all of it, at the infill's foot
    weighed: LocalLoads  # half at its foot and half at its head, for the masses and the take-down
    mark: LoadMark


def infill_weights(
    draft: Draft, frame: FrameGeometry, infills: Sequence[Infill], levels: Sequence[LevelSupports]
) -> list[InfillWeight]:
    """Return the weight of each panel that has one.

    Args:
        draft: For the panels and their struts.
        frame: The members and nodes.
        infills: As typed, with their weights in kN/m².
        levels: What loads can stand on, by level from 0 at the base.
    """
    member_number = {name: member for member, name in enumerate(frame.members)}
    weights = []
    for panel in draft.infills:
        per_metre = infills[panel.entry].weight * panel.storey_height
        if not per_metre:
            continue
        struts = [member_number[panel.name + suffix] for suffix in "ab"]
        feet, heads = frame.ends[struts].T
        storey = int(frame.level_of[heads[0]])
        lower_half = _between_corners(levels[storey - 1], feet, per_metre / 2)
        upper_half = _between_corners(levels[storey], heads, per_metre / 2)
        carried = _between_corners(levels[storey - 1], feet, per_metre)
        per_area = np.tile(infills[panel.entry].weight * PERMANENT_ONLY, (2, 1))
        mark = load_mark(("structure", "infills", panel.entry), "infill", frame.xyz[heads], per_area)
        weighed = lower_half + upper_half
        weights.append(InfillWeight(panel=panel, storey=storey, carried=carried, weighed=weighed, mark=mark))
    return weights


def _between_corners(level: LevelSupports, corners: Indices, per_metre: float) -> LocalLoads:
    """Return a permanent line load in kN/m between two nodes, on the beams, walls and slabs there.

    Where nothing is under the line, as on the ground, the load goes to the two nodes by the lever rule.
    """
    start, end = level.frame.xyz[corners, :2]
    size = per_metre * PERMANENT_ONLY
    loads, missed = level.line(start, end, size, UNDER_INFILL)
    at_nodes = []
    for ends in missed:
        force = size * np.linalg.norm(ends[1] - ends[0])
        share = np.linalg.norm(ends.mean(axis=0) - start) / np.linalg.norm(end - start)
        at_nodes.append(ForceOnNode(node=int(corners[0]), size=force * (1 - share)))
        at_nodes.append(ForceOnNode(node=int(corners[1]), size=force * share))
    return loads + LocalLoads(at_nodes=at_nodes)
