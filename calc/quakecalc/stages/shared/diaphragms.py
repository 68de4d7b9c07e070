"""The diaphragms as the checks need them: what stands on what, the towers that they make, and how far they deform."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely

from quakecalc.arrays import Indices, Mask, Vector
from quakecalc.stages.shared.analysis_model import Model
from quakecalc.stages.shared.walls import clusters
from quakecalc.structure.geometry.frame import SAME_POINT
from quakecalc.structure.geometry.uprights import Upright, plan_ends
from quakecalc.structure.system.diaphragm_rows import GROUND, unit_loads
from quakecalc.working.blocks import Block, Column, Step, Table
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet


@dataclass(frozen=True)
class Bearing:
    """A column or wall in one storey, with the diaphragms that it joins in the end."""

    upright: Upright
    carries: int
    stands_on: int  # or GROUND
    foot: int  # the node where it does
    topmost: bool  # its own head is in the diaphragm that it carries


@dataclass(frozen=True, eq=False)
class InPlane:
    """Per diaphragm, under forces in proportion to the masses. A rigid one has no bow."""

    bow: Vector  # the range of its displacements about the rigid motion that fits them best
    peak: Vector
    mean: Vector


def has_several(model: Model) -> bool:
    """Diaphragms on one level."""
    return len(model.system.layout.diaphragms) > model.storeys


def differ_from_storeys(model: Model) -> bool:
    """A level has several diaphragms, or one of them is carried from further down than the level below."""
    homes = [*(one.storey for one in model.diaphragms), GROUND]
    spanning = any(homes[below] != one.storey - 1 for one in model.diaphragms for below, _ in one.carried_by)
    return has_several(model) or bool(model.system.layout.diaphragms and spanning)


def name_column(model: Model) -> Column:
    """The first column of a table over diaphragms. Steps count them by j."""
    return Column(say("$j$: diaphragm"), [f"{j}: {one.name}" for j, one in enumerate(model.diaphragms, 1)])


def values_only(scratch: Sheet) -> Iterator[Block]:
    """The storeys' means decide nothing beside the diaphragms. They keep their ids, for `explain` and the workbook."""
    for block in scratch.blocks:
        if isinstance(block, Step):
            yield replace(block, shown=())
        elif isinstance(block, Table):
            yield replace(block, rows=(), quiet=True)


def holds(model: Model, k: int, nodes: Indices) -> Mask:
    """Whether each of the frame's nodes is in that diaphragm."""
    assert model.skeleton
    frame = model.skeleton.frame
    return (frame.level_of[nodes] == model.diaphragms[k].storey + 1) & _reaches(
        model, k, shapely.points(frame.xyz[nodes, :2])
    )


def _reaches(model: Model, k: int, shapes: shapely.Geometry | np.ndarray) -> Mask:
    """A floor without slabs holds everything on its level."""
    assert model.skeleton
    one = model.diaphragms[k]
    slabbed = any(slab.storey == one.storey + 1 for slab in model.skeleton.slabs)
    return shapely.dwithin(one.outline, shapes, 2 * SAME_POINT) | (not slabbed)


def nearest(model: Model, storey: int, place: Vector) -> int:
    level = [k for k, one in enumerate(model.diaphragms) if one.storey == storey]
    return min(level, key=lambda k: model.diaphragms[k].outline.distance(shapely.Point(place[:2])))


def bearings(model: Model) -> list[Bearing]:
    assert model.skeleton
    frame, standing = model.skeleton.frame, model.skeleton.uprights
    home: dict[int, int] = {}
    ends = [(one, node) for one in standing for node in (one.foot, one.head)]
    nodes = np.array([node for _, node in ends], int)
    lines = shapely.linestrings(np.reshape([plan_ends(frame, *end) for end in ends], (-1, 2, 2)))
    shapes = np.where(shapely.length(lines) > 0, lines, shapely.points(frame.xyz[nodes, :2]))
    for k, diaphragm in enumerate(model.diaphragms):
        level = frame.level_of[nodes] == diaphragm.storey + 1
        home |= dict.fromkeys(nodes[level][_reaches(model, k, shapes[level])].tolist(), k)
    up, down = {one.foot: one.head for one in standing}, {one.head: one.foot for one in standing}

    def followed(node: int, onward: dict[int, int]) -> int:
        while node not in home and node in onward:
            node = onward[node]
        return node

    found = []
    for one in standing:
        head, foot = followed(one.head, up), followed(one.foot, down)
        carries = home[head] if head in home else nearest(model, one.storey, frame.xyz[one.head])
        found.append(Bearing(one, carries, home.get(foot, GROUND), foot, one.head in home))
    return found


def linked(model: Model, k: int) -> list[int]:
    """The diaphragms that beams join to this one on its level, as they do a bridge to its towers."""
    assert model.skeleton
    frame = model.skeleton.frame
    nodes = np.flatnonzero(frame.level_of == model.diaphragms[k].storey + 1)
    ends = np.searchsorted(nodes, frame.ends[np.isin(frame.ends, nodes).all(axis=1)])
    joined, own = np.zeros((len(nodes),) * 2, bool), holds(model, k, nodes)
    joined[ends[:, 0], ends[:, 1]] = True
    reached = nodes[[i for cluster in clusters(joined) if own[cluster].any() for i in cluster]]
    return [i for i in range(len(model.diaphragms)) if i != k and holds(model, i, reached).any()]


def stacks(model: Model) -> list[list[int]]:
    """For each diaphragm that tops a tower, those under it from the lowest up, above any basement."""
    below = [one.carried_by[0][0] for one in model.diaphragms]
    found = []
    for k in sorted(set(range(len(below))) - set(below)):
        stack: list[int] = []
        while k != GROUND and model.diaphragms[k].storey >= model.basements:
            stack.insert(0, k)
            k = below[k]
        found += [stack] if stack else []
    return found


def separate_structures(model: Model) -> list[list[int]]:
    """The diaphragms above any basement, in groups that share nothing but the base."""
    above = [k for k, one in enumerate(model.diaphragms) if one.storey >= model.basements]
    joined = np.zeros((len(model.diaphragms) + 1,) * 2, bool)
    for k in above:
        joined[k, [*(below for below, _ in model.diaphragms[k].carried_by), *linked(model, k)]] = True
    return [[above[i] for i in cluster] for cluster in clusters(joined[np.ix_(above, above)])]


def in_plane(model: Model, d: str) -> InPlane:
    dofs, count = model.system.dofs, len(model.diaphragms)
    bow, peak, mean = np.zeros((3, count))
    soft = [k for k, one in enumerate(model.diaphragms) if not one.rigid]
    if not soft:
        return InPlane(bow, peak, mean)
    axis, loads = "xy".index(d), unit_loads(dofs, count)
    moved = model.system.deflection(dofs.mass * model.system.influence(d) * model.gravity.value)
    levers = dofs.place[:, 0] if axis else -dofs.place[:, 1]
    for k in soft:
        if (here := (dofs.diaphragm == k) & (dofs.component == axis)).any():
            bow[k] = np.ptp((moved - loads["torque"][k] @ moved * levers)[here])
            peak[k], mean[k] = np.abs(moved[here]).max(), abs(loads[d][k] @ moved)
    return InPlane(bow, peak, mean)
