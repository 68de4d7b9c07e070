"""What makes a frame unfit to analyse, in the engineer's words, and what only deserves a second look."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from quakecalc.errors import Fault
from quakecalc.project.schema.building import Storey
from quakecalc.structure.elements.beam import local_axes
from quakecalc.structure.geometry.frame import FREEDOMS, SAME_POINT, Draft, Frame
from quakecalc.working.message import Message, say

NEAR_A_FLOOR = 0.025  # m: closer than this is a slip of the pen, not a design


def draft_faults(draft: Draft) -> Iterator[Fault]:
    yield from draft.faults
    if draft.faults:  # a member that could not be placed would make its nodes look loose
        return
    if not draft.bars:
        yield Fault("the frame has no members.", "Give members, or a grid.", ("structure",))
    joined = {node for bar in draft.bars.values() for node in (bar.start, bar.end)}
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
    told = set()
    level = frame.level_of[frame.ends]
    rigid = np.array([False, *(storey.rigid for storey in storeys), False])
    in_floor = ((level[:, 0] == level[:, 1]) & rigid[level[:, 0]]).tolist()
    for name, bar, held in zip(frame.members, bars, in_floor, strict=True):
        case = (bar.section, bar.kind, held, bar.options.roll != 0)
        if case in told:
            continue
        told.add(case)
        needed = [] if held or bar.key == ("structure", "section") else ["A"]
        if bar.kind == "beam":
            needed += ["Iy", *["J"] * frame.spatial, *["Iz"] * (frame.spatial and (not held or case[3]))]
        if missing := [key for key in needed if key not in draft.sections[bar.section].values]:
            cause = f"member {name} needs {' and '.join(missing)}, which section {bar.section} does not give."
            yield Fault(cause, "Add it, or give the section's dimensions. J may be 0.", ("sections", bar.section))


def _floor_faults(frame: Frame, storeys: Sequence[Storey]) -> Iterator[Fault]:
    level, z = frame.level_of, frame.xyz[:, 2]
    for j, storey in enumerate(storeys, 1):
        height = frame.levels[j]
        near = np.flatnonzero((level < 0) & (np.abs(z - height) <= min(NEAR_A_FLOOR, 0.02 * storey.height)))
        for i in near.tolist():
            cause = (
                f"node {frame.nodes[i]} is {abs(z[i] - height) * 1000:.3g} mm {'above' if z[i] > height else 'below'} "
                f"the level of floor {j}, so it would not belong to that floor."
            )
            yield Fault(cause, f"Set its z to {height:.8g} m.", ("structure", "nodes", frame.nodes[i]))
        if not len(near) and j not in level:
            cause = f"floor {j}, at z = {height:.8g} m, has no node on it."
            yield Fault(cause, "Correct the storey heights or the nodes' levels.", ("storeys", j - 1, "height"))
        sideways = (0, 1, 5) if frame.spatial else (0,)
        for i, k in np.argwhere((level == j)[:, None] & np.isinf(frame.restraint[:, sideways]) & storey.rigid):
            cause = f"the support at node {frame.nodes[i]} holds rigid floor {j} in {FREEDOMS[sideways[k]]}."
            mend = "Make that direction free or a spring, or give the storey rigid: false."
            yield Fault(cause, mend, ("structure", "supports", frame.nodes[i]))


def doubts(draft: Draft, frame: Frame) -> Iterator[Message]:
    """Things that are legal but more often a slip than meant."""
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
    if leaning := np.flatnonzero(turned & ~np.isclose(frame.rigidity[:, 4], frame.rigidity[:, 5])).tolist():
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
