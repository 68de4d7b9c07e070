"""Things in a frame that are legal, but more often a slip than meant."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.structure.geometry.draft import Draft
from quakecalc.structure.geometry.frame import Frame, local_axes
from quakecalc.working.message import Message, say


def slips(draft: Draft, frame: Frame, rigidity: Matrix) -> Iterator[Message]:
    places = Counter(map(tuple, frame.xyz.round(5).tolist()))
    shared = [name for name, at in zip(frame.nodes, frame.xyz.round(5).tolist(), strict=True) if places[tuple(at)] > 1]
    if shared:
        yield say(
            "Nodes {names} share their places but are separate: no member force passes between them.",
            names=_some(shared),
        )
    real = frame.reported
    pairs = [frozenset(pair) for pair in frame.ends[real].tolist()]
    count = Counter(pairs)
    if doubled := [frame.members[i] for i, pair in zip(real, pairs, strict=True) if count[pair] > 1]:
        yield say("Members {names} join the same nodes, so their stiffnesses add.", names=_some(doubled))
    if touching := list(_nodes_on_members(draft, frame)):
        yield say(
            "Nodes {names} lie on a member without being joined to it. Split the member there if they should be.",
            names=_some(touching),
        )
    lean = np.hypot(*frame.spans[:, :2].T) / frame.lengths
    turned = (lean < 0.1) & (np.abs(local_axes(frame, rolled=False)[:, 1, 1]) < 0.999)
    if leaning := np.flatnonzero(turned & ~np.isclose(rigidity[:, 4], rigidity[:, 5])).tolist():
        yield say(
            "Members {names} are not quite vertical, so their local y axis is not the global one. Check their "
            "orientation.",
            names=_some([frame.members[i] for i in leaning]),
        )


def _nodes_on_members(draft: Draft, frame: Frame) -> Iterator[str]:
    real = frame.reported
    start, span = frame.xyz[frame.ends[real, 0]], frame.spans[real]
    low, high = (start + np.minimum(span, 0) - 1e-3).T.copy(), (start + np.maximum(span, 0) + 1e-3).T.copy()
    for name, point in zip(frame.nodes, frame.xyz, strict=True):
        if name in draft.typed:
            near = np.flatnonzero(
                (low[2] <= point[2]) & (point[2] <= high[2]) & (low[0] <= point[0]) & (point[0] <= high[0])
            )
            along = ((point - start[near]) * span[near]).sum(axis=1) / (span[near] ** 2).sum(axis=1)
            off = np.linalg.norm(point - start[near] - along[:, None] * span[near], axis=1)
            if ((off < 1e-3) & (along > 1e-4) & (along < 1 - 1e-4)).any():
                yield name


def _some(names: Sequence[str]) -> str:
    return ", ".join(names[:6]) + (", …" if len(names) > 6 else "")
