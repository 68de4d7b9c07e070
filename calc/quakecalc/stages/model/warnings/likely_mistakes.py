"""Things in a frame that are legal, but more often a slip than meant."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from quakecalc.arrays import Mask, Matrix
from quakecalc.stages.shared.labels import some
from quakecalc.structure.geometry.draft import Draft
from quakecalc.structure.geometry.frame import CUTS, NEAR, Frame, local_axes
from quakecalc.working.message import Message, say


def slips(draft: Draft, frame: Frame, rigidity: Matrix, plain: Mask) -> Iterator[Message]:
    if close := list(_close_nodes(draft, frame)):
        yield say(
            "Nodes {names} are within 25 mm of each other but separate: no member force passes between them. Use one "
            "node where they should be joined.",
            names=some(close),
        )
    if feet := [frame.members[i] for i in _unsupported(frame)]:
        yield say("Columns {names} end at the foot with no support. Add it under supports.", names=some(feet))
    real = frame.reported[~np.isin(frame.kinds, CUTS)[frame.reported]]
    pairs = [frozenset(pair) for pair in frame.ends[real].tolist()]
    count = Counter(pairs)
    if doubled := [frame.members[i] for i, pair in zip(real, pairs, strict=True) if count[pair] > 1]:
        yield say("Members {names} join the same nodes, so their stiffnesses add.", names=some(doubled))
    lean = np.hypot(*frame.spans[:, :2].T) / frame.lengths
    turned = (lean < 0.1) & (np.abs(local_axes(frame, rolled=False)[:, 1, 1]) < 0.999)
    released = frame.released[:, [4, 10]] != frame.released[:, [5, 11]]
    matters = ~np.isclose(rigidity[:, 4], rigidity[:, 5]) | released.any(axis=1)
    if leaning := np.flatnonzero(turned & matters).tolist():
        yield say(
            "Members {names} are not quite vertical, so their local y axis is not the global one. Check their "
            "orientation.",
            names=some([frame.members[i] for i in leaning]),
        )


def _close_nodes(draft: Draft, frame: Frame) -> Iterator[str]:
    if not draft.typed:
        return
    from scipy.spatial import KDTree

    joined = set(map(tuple, np.sort(frame.ends, axis=1).tolist()))
    for a, b in sorted(KDTree(frame.xyz).query_pairs(NEAR * (1 + 1e-6)) - joined):
        if not frame.followers[[a, b]].any():
            yield f"{frame.nodes[a]} / {frame.nodes[b]}"


def _unsupported(frame: Frame) -> list[int]:
    """Columns whose foot is at the base or joins nothing, and has neither a support nor a member going on down."""
    z = frame.xyz[frame.ends, 2]
    foot, head = (np.take_along_axis(frame.ends, at[:, None], 1)[:, 0] for at in (z.argmin(axis=1), z.argmax(axis=1)))
    alone = np.bincount(np.append(frame.ends, frame.inner_nodes[:, 1]), minlength=len(frame.xyz))[foot] == 1
    low = (z.min(axis=1) <= frame.levels[0] + NEAR) | (alone & (frame.level_of[foot] < 0))
    going_on = np.isin(foot, head[np.ptp(z, axis=1) > NEAR])
    return np.flatnonzero(
        frame.upright & ~frame.followers[foot] & low & ~going_on & ~frame.restraint[foot].any(axis=1)
    ).tolist()
