"""What makes a frame unfit to analyse, in the engineer's words."""

from collections.abc import Iterator, Sequence

import numpy as np

from quakecalc.errors import Fault
from quakecalc.project.schema.building import Storey
from quakecalc.structure.geometry.draft import Draft
from quakecalc.structure.geometry.frame import NEAR, SAME_POINT, Frame


def draft_faults(draft: Draft) -> Iterator[Fault]:
    yield from draft.faults
    if draft.faults:  # a member that could not be placed would make its nodes look loose
        return
    if not draft.bars:
        yield Fault("the frame has no members.", "Give members, or a grid.", ("structure",))
    joined = draft.used
    for name in sorted(draft.typed - joined):
        cause = f"node {name} is loose: no member joins it."
        yield Fault(cause, "Connect a member to it, or delete it.", ("structure", "nodes", name))
    if draft.bars and not joined & draft.supports.keys():
        yield Fault("the frame has no support, so it is a mechanism.", "Add supports.", ("structure", "supports"))


def frame_faults(draft: Draft, frame: Frame, storeys: Sequence[Storey]) -> Iterator[Fault]:
    yield from _floor_faults(frame, storeys)
    bars, lengths = list(draft.bars.values()), frame.lengths
    for i in np.flatnonzero(lengths - frame.end_zones.sum(axis=1) <= SAME_POINT).tolist():
        bar, name = bars[i], frame.members[i]
        if lengths[i] <= SAME_POINT:
            cause = f"member {name} has zero length: nodes {bar.start} and {bar.end} are at the same point."
            yield Fault(cause, "Correct a coordinate, or use one node for both.", bar.key)
        else:
            cause = f"the end zones of member {name} take up its whole length of {lengths[i]:g} m."
            yield Fault(cause, "Shorten them.", bar.key)


def _floor_faults(frame: Frame, storeys: Sequence[Storey]) -> Iterator[Fault]:
    level, z = frame.level_of, frame.xyz[:, 2]
    for j, storey in enumerate(storeys, 1):
        height = frame.levels[j]
        near = np.flatnonzero((level < 0) & ~frame.followers & (np.abs(z - height) <= min(NEAR, 0.02 * storey.height)))
        for i in near.tolist():
            cause = (
                f"node {frame.nodes[i]} is {abs(z[i] - height) * 1000:.3g} mm {'above' if z[i] > height else 'below'} "
                f"the level of floor {j}, so it would not belong to that floor."
            )
            yield Fault(cause, f"Set its z to {height:.8g} m.", ("structure", "nodes", frame.nodes[i]))
        if not len(near) and j not in level:
            cause = f"floor {j}, at z = {height:.8g} m, has no node on it."
            yield Fault(cause, "Correct the storey heights or the nodes' levels.", ("storeys", j - 1, "height"))
