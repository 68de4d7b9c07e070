"""Floors that the model ties together, or leaves loose, otherwise than the building does."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from quakecalc.arrays import Mask
from quakecalc.stages.shared.labels import DEMAND_CHECKS, some
from quakecalc.structure.geometry.frame import Frame
from quakecalc.structure.geometry.outlines import Bays
from quakecalc.working.blocks import Notice
from quakecalc.working.message import Message, say


def floor_doubts(frame: Frame, bays: Sequence[Bays], rigid: Mask, slabbed: Mask) -> Iterator[Notice]:
    """`slabbed` floors are as the engineer drew them."""
    tied = np.flatnonzero(rigid & ~slabbed).tolist()
    mend: Message = (
        say("Draw the floors with structure.slabs.")
        if frame.spatial
        else say("Give those storeys rigid: false, or model the building in space with structure.slabs.")
    )
    if floors := [j for j in tied if bays[j].apart]:
        text = say(
            "Floors {floors} are in parts that no beam joins, such as those at nodes {names}, yet one rigid floor "
            "ties them, so the periods and drifts may be far too low. {mend}",
            floors=_numbers(floors), names=some([frame.nodes[i] for i in bays[floors[0]].apart]), mend=mend,
        )  # fmt: skip
        yield Notice(text, DEMAND_CHECKS, math.inf)
    if floors := [j for j in tied if bays[j].passing]:
        text = say(
            "On floors {floors} no beam reaches nodes {names}, as beside a mezzanine, yet the rigid floor holds "
            "them, so the drifts may be far too low. {mend}",
            floors=_numbers(floors), names=some([frame.nodes[i] for i in bays[floors[0]].passing]), mend=mend,
        )  # fmt: skip
        yield Notice(text, DEMAND_CHECKS, math.inf)
    if frame.spatial and (floors := np.flatnonzero(~rigid & ~slabbed).tolist()):
        text = say(
            "Floors {floors} have rigid: false, which leaves no slab at all, so stiff walls and frames get too "
            "little of the load. Draw the floors with structure.slabs, and give those rigid: false.",
            floors=_numbers(floors),
        )
        yield Notice(text, DEMAND_CHECKS, 1.0 if _braced(frame, floors) else math.inf)


def _braced(frame: Frame, floors: Sequence[int]) -> bool:
    """Whether each has bars across its bays, which then are the floor that the engineer means."""
    level = frame.level_of[frame.ends]
    across = (
        (np.array(frame.kinds) == "truss") & (level[:, 0] == level[:, 1]) & (np.abs(frame.spans[:, :2]) > 0.1).all(1)
    )
    return bool(np.isin(np.add(floors, 1), level[across, 0]).all())


def _numbers(floors: Sequence[int]) -> str:
    return some([str(j + 1) for j in floors])
