"""The straight legs of a wall's section in plan: which are webs, how much of a flange counts, and which ends are free.

Lengths are in m. A plane of bending is given by its unit vector `along` in plan.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np
import shapely

from quakecalc.arrays import Matrix, Vector
from quakecalc.ec8.walls import FLANGE_SHARE, flange_confines
from quakecalc.stages.building.bars import MemberBars
from quakecalc.stages.resistance.context import ResistanceContext
from quakecalc.structure.geometry.frame import NEAR
from quakecalc.structure.geometry.vertical_elements import VerticalElement
from quakecalc.structure.geometry.walls.joined_walls import PARALLEL, clusters, footprint

WEB_COSINE = math.sqrt(0.5) - 1e-9  # a leg within 45° of the plane of bending is a web, and any other a flange
START = 0
END = 1


@dataclass(frozen=True, eq=False)
class WallLeg:
    """A straight stretch of wall in one storey, with a boundary element at each end."""

    name: str
    pieces: Sequence[VerticalElement]  # as they were typed, from its start
    axis: Matrix  # [start or end, xy], through the nodes
    offset: Vector  # from that line to the leg's real centre line
    thickness: float
    end_bars: tuple[MemberBars, MemberBars]  # those of its first and its last piece; their webs are alike

    @property
    def bars(self) -> MemberBars:
        """The bars that give its web."""
        return self.end_bars[START]

    @property
    def has_bars(self) -> bool:
        """Whether a wall's bars are given. If not, the leg gets required areas."""
        return self.bars.boundary is not None

    @cached_property
    def length(self) -> float:
        """The length of its centre line."""
        return math.dist(*self.axis)

    @cached_property
    def direction(self) -> Vector:
        """The unit vector from its start to its end."""
        return (self.axis[END] - self.axis[START]) / self.length

    @cached_property
    def line(self) -> shapely.Geometry:
        """Its axis in plan."""
        return shapely.LineString(self.axis)

    def cosine(self, along: Vector) -> float:
        """Return the share of its own shear that acts `along` a plane; 0 if it lies across that plane."""
        cosine = abs(float(self.direction @ along))
        if cosine < PARALLEL:
            return 0.0
        return 1.0 if 1 - cosine**2 < PARALLEL**2 else cosine

    def is_parallel(self, other: "WallLeg") -> bool:
        """Return whether the two legs have one direction."""
        return self.cosine(other.direction) == 1

    def touches(self, other: "WallLeg") -> bool:
        """Return whether the two legs meet."""
        return bool(shapely.dwithin(self.line, other.line, NEAR))


class FreeEnd(NamedTuple):
    """An end of a web that no flange confines."""

    leg: int  # its index in the section
    end: int  # START or END
    sense: int  # 1 if a moment towards `along` compresses it, and else -1
    setback: float  # from the most compressed point of the section's centre lines


def legs_of(context: ResistanceContext, pieces: Sequence[VerticalElement]) -> list[WallLeg]:
    """Return the legs of a section. Like pieces in a line are one leg, unless another meets them at the joint."""
    singles = [_leg(context, [piece]) for piece in pieces]
    if len(singles) == 1:
        return singles
    linked = np.eye(len(singles), dtype=bool)
    for i, j in combinations(range(len(singles)), 2):
        linked[i, j] = _continues(singles[i], singles[j], singles)
    return [_leg(context, [pieces[i] for i in cluster]) for cluster in clusters(linked | linked.T)]


def _leg(context: ResistanceContext, pieces: Sequence[VerticalElement]) -> WallLeg:
    frame = context.frame
    direction = np.array([math.cos(pieces[0].angle), math.sin(pieces[0].angle)])
    in_order = sorted(pieces, key=lambda piece: frame.xyz[piece.foot, :2] @ direction)
    points = shapely.get_coordinates([footprint(frame, piece) for piece in in_order])
    places = points @ direction
    first = in_order[0].member
    return WallLeg(
        name="+".join(frame.members[piece.member] for piece in in_order),
        pieces=in_order,
        axis=points[[places.argmin(), places.argmax()]],
        offset=frame.axis_ends[first, 0, :2] - frame.xyz[frame.ends[first, 0], :2],
        thickness=in_order[0].thickness,
        end_bars=(context.bars[first], context.bars[in_order[-1].member]),
    )


def _continues(one: WallLeg, other: WallLeg, legs: Sequence[WallLeg]) -> bool:
    """Return whether two pieces are one leg that was typed in two."""
    is_alike = (
        math.isclose(one.thickness, other.thickness)
        and np.allclose(one.offset, other.offset)
        and (one.bars.vertical, one.bars.horizontal) == (other.bars.vertical, other.bars.horizontal)
    )
    if not (is_alike and one.is_parallel(other) and one.touches(other)):
        return False
    joint = shapely.shortest_line(one.line, other.line).centroid
    return not any(shapely.dwithin(joint, leg.line, NEAR) for leg in legs if not leg.is_parallel(one))


def separate_parts(legs: Sequence[WallLeg]) -> list[list[WallLeg]]:
    """Return the sets of legs that hang together."""
    if len(legs) < 2:
        return [[leg] for leg in legs]
    lines = np.array([leg.line for leg in legs])
    meet = shapely.dwithin(lines[:, None].copy(), lines, NEAR)
    return [[legs[i] for i in cluster] for cluster in clusters(meet)]


def straight_length(leg: WallLeg, legs: Sequence[WallLeg]) -> float:
    """Return the length of the leg with those that continue it in a straight line."""
    parallel = [other for other in legs if other.is_parallel(leg)]
    run = next(part for part in separate_parts(parallel) if leg in part)
    return sum(other.length for other in run)


def effective_stretches(legs: Sequence[WallLeg], along: Vector, height_above: float) -> list[list[tuple[float, float]]]:
    """Return the stretches of each leg, from its start, that count in bending. 5.4.3.4.1(4).

    A web counts whole. A flange counts from each web that it joins, and no stretch counts twice.
    """
    webs = [leg for leg in legs if leg.cosine(along) >= WEB_COSINE]
    flanges = separate_parts([leg for leg in legs if leg not in webs])
    result = []
    for leg in legs:
        if leg in webs or not webs:
            result.append([(0.0, leg.length)])
            continue
        flange = next(part for part in flanges if leg in part)
        stretches = []
        for web in webs:
            for joined in (other for other in flange if other.is_parallel(leg) and other.touches(web)):
                joint = shapely.get_coordinates(shapely.shortest_line(joined.line, web.line))[0]
                place = float((joint - leg.axis[START]) @ leg.direction)
                reach = web.thickness / 2 + FLANGE_SHARE * height_above
                stretches.append((max(place - reach, 0.0), min(place + reach, leg.length)))
        result.append(_merged(stretches))
    return result


def _merged(stretches: Sequence[tuple[float, float]]) -> list[tuple[float, float]]:
    """Return the stretches that have a length, with those that overlap joined."""
    merged: list[tuple[float, float]] = []
    for low, high in sorted(stretch for stretch in stretches if stretch[1] > stretch[0]):
        if merged and low <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(high, merged[-1][1]))
        else:
            merged.append((low, high))
    return merged


def free_ends(legs: Sequence[WallLeg], along: Vector, clear_height: float) -> list[FreeEnd]:
    """Return the ends of the webs that neither go on in another leg nor lie in a large enough flange."""
    places = np.array([leg.axis @ along for leg in legs])  # [leg, start or end]
    ends = []
    for index, leg in enumerate(legs):
        if leg.cosine(along) < WEB_COSINE:
            continue
        for end in (START, END):
            if not _is_held(leg, end, legs, clear_height):
                sense = 1 if places[index, end] > places[index, 1 - end] else -1
                setback = float((sense * places).max() - sense * places[index, end])
                ends.append(FreeEnd(leg=index, end=end, sense=sense, setback=setback))
    return ends


def _is_held(leg: WallLeg, end: int, legs: Sequence[WallLeg], clear_height: float) -> bool:
    point = shapely.Point(leg.axis[end])
    for other in legs:
        if other is leg or not shapely.dwithin(point, other.line, NEAR):
            continue
        if other.is_parallel(leg):
            return True
        width_across = straight_length(other, legs) * math.sqrt(1 - other.cosine(leg.direction) ** 2)
        if flange_confines(other.thickness, width_across, clear_height):
            return True
    return False
