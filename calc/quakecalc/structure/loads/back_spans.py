"""The supports behind an overhang, which hold it down.

An overhang's moment M reaches them as a couple: the root takes M / L more, and the support L behind it as much less.
All lengths are in m.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from quakecalc.arrays import Mask, Matrix, Vector
from quakecalc.structure.geometry.floors.tributary import TributaryAreas
from quakecalc.structure.geometry.plan.segments import SAME_PLACE, cross, dot, norm, unit
from quakecalc.structure.loads.floor_zones import HAIRLINE, Overhang, SlabBearing, bearing_at

# Supports that are closer together than these limits act as one. Both are engineering judgement.
SHORTEST_LEVER = 0.5  # m, about the width of a beam or a column
SHORTEST_LEVER_RATIO = 0.1  # of the overhang's reach
LEAST_COVER = 0.5  # the share of a back-span's length that must be slab. The slab spans round a smaller gap
MOST_CANDIDATES = 24  # the nearest joints, among which a point's neighbours are sought
WIDER_RING = 8  # the joints round a point of a grid, which help where its direct neighbours are all in one line


@dataclass(frozen=True, eq=False)
class BackSpans:
    """Finds the supports that hold down the overhangs of one floor."""

    areas: TributaryAreas
    floor: shapely.Geometry  # with the openings filled in that the slab spans round
    joints: list[SlabBearing]  # the columns, and the ends, corners and crossings of beams and walls
    joint_points: Matrix  # [joint, xy]

    def holding_down(self, overhang: Overhang) -> Iterator[list[SlabBearing]]:
        """Yield groups of supports that can take an overhang's moment. Each takes what those before it cannot."""
        root = overhang.root
        every_joint = np.ones(len(self.joints), bool)
        if overhang.outward is not None and root.length:
            opposite = self._support_behind(root, -overhang.outward, shortest_lever(overhang))
            if opposite:
                yield [opposite]
            is_behind = dot(self.joint_points - root.point, overhang.outward) < -shortest_lever(overhang)
            yield self._neighbours(root.point, is_behind)
        yield self._neighbours(root.point, every_joint)
        nearest = [self.joints[index] for index in self._nearest(root.point, every_joint)[:WIDER_RING]]
        yield [joint for joint in nearest if self._is_slab_between(root.point, joint.point)]

    def _support_behind(self, root: SlabBearing, inward: Vector, shortest: float) -> SlabBearing | None:
        """Return the first beam or wall that a strip meets when it goes on inwards, unless a column takes it first."""
        starts = self.areas.segments[:, 0] - root.point
        spans = self.areas.segments[:, 1] - self.areas.segments[:, 0]
        with np.errstate(divide="ignore", invalid="ignore"):
            distance = cross(starts, spans) / cross(inward, spans)
            share = cross(starts, inward) / cross(inward, spans)
        is_met = (distance >= shortest) & (np.abs(share - 0.5) <= 0.5 + SAME_PLACE)
        if not is_met.any():
            return None
        segment = int(np.where(is_met, distance, np.inf).round(6).argmin())
        point = root.point + distance[segment] * inward

        free_columns = self.areas.free_columns
        column_between = (dot(free_columns - root.point, free_columns - point) < 0).any()
        if column_between or not self._is_slab_between(root.point, point):
            return None
        return bearing_at(self.areas, segment, point, root.length)

    def _neighbours(self, point: Vector, allowed: Mask) -> list[SlabBearing]:
        """Return the allowed joints that the slab leads to from a point, with no other in the way.

        A joint is in the way if it is within the circle that has the line to the neighbour as its diameter.
        """
        candidates = self._nearest(point, allowed)[:MOST_CANDIDATES]
        places = self.joint_points[candidates]
        found = []
        for index, place in zip(candidates, places, strict=True):
            in_the_way = (dot(places - point, places - place) < SAME_PLACE) & (norm(places - place) > HAIRLINE)
            if not in_the_way.any() and self._is_slab_between(point, place):
                found.append(self.joints[index])
        return found

    def _nearest(self, point: Vector, allowed: Mask) -> list[int]:
        """Return the allowed joints other than the point itself, the nearest first."""
        distance = norm(self.joint_points - point)
        candidates = np.flatnonzero(allowed & (distance > HAIRLINE))
        return candidates[np.argsort(distance[candidates].round(6), kind="stable")].tolist()

    def _is_slab_between(self, start: Vector, end: Vector) -> bool:
        line = shapely.LineString([start, end])
        return bool(self.floor.covers(line) or self.floor.intersection(line).length >= LEAST_COVER * line.length)


def shortest_lever(overhang: Overhang) -> float:
    """Return the shortest back-span that can hold an overhang."""
    return max(SHORTEST_LEVER, SHORTEST_LEVER_RATIO * overhang.reach)


def back_spans(areas: TributaryAreas, floor: shapely.Geometry) -> BackSpans:
    """Collect a floor's joints. A point where a straight beam is only typed in two is none."""
    joints: list[SlabBearing] = []

    def add(joint: SlabBearing) -> None:
        places = np.reshape([other.point for other in joints], (-1, 2))
        if not (norm(places - joint.point) <= HAIRLINE).any():
            joints.append(joint)

    for column, point in enumerate(areas.columns):
        add(SlabBearing(point=point, column=column))
    net = areas.network
    for index in np.unique(net.pieces).tolist():
        piece, end = np.nonzero(net.pieces == index)
        directions = unit(net.points[net.pieces[piece, 1 - end]] - net.points[index])
        runs_through = len(piece) == 2 and norm(directions.sum(axis=0)) < 0.01
        if not runs_through:
            add(bearing_at(areas, int(net.segment[piece].min()), net.points[index]))
    points = np.reshape([joint.point for joint in joints], (-1, 2))
    return BackSpans(areas=areas, floor=floor, joints=joints, joint_points=points)
