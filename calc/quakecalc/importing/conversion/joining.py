"""One point for those that nearly meet, and bars split at every joint and crossing."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix
from quakecalc.importing.account import Account
from quakecalc.importing.model import Coordinates, ImportedBar, ImportedBuilding, ImportedPoint, Origin

MERGE_WITHIN = 0.004  # m; drawn points miss each other by about 1 mm
_SPRING_SPACING = 1.5  # m


@dataclass(frozen=True)
class BarPiece:
    bar: ImportedBar
    ends: tuple[int, int]
    span: tuple[float, float]  # as shares of the bar's length
    number: int  # along the bar, from 1; 0 if it is the whole


@dataclass(frozen=True)
class JoinedBars:
    origins: Sequence[Origin]  # of each point
    xyz: Matrix
    index: dict[Coordinates, int]  # for every point as drawn
    pieces: Sequence[BarPiece]

    def at(self, place: ImportedPoint) -> int:
        return self.index[place.point]

    def length(self, piece: BarPiece) -> float:
        return math.dist(self.xyz[piece.ends[0]], self.xyz[piece.ends[1]])


def join(building: ImportedBuilding, account: Account) -> JoinedBars:
    within, levels = max(MERGE_WITHIN, building.merge_within), [level.z for level in building.levels]
    solid = [bar for bar in building.bars if bar.section]
    # The first of a cluster stays where it is: a column's end, if there is one.
    drawn = [
        end for bar in sorted(solid, key=lambda bar: bar.ends[0].point[:2] != bar.ends[1].point[:2]) for end in bar.ends
    ]
    drawn += [corner for panel in building.panels for corner in panel.corners]
    drawn += [end for bar in building.bars for end in bar.ends] + [joint.place for joint in building.joints]
    account.leave_out("no_size", *(bar.origin for bar in solid if _length(bar) <= within))
    solid = [bar for bar in solid if _length(bar) > within]
    made = [*_crossings(solid, levels, within), *_stations(solid, building)]
    places, index = _merged(drawn, made, within, account)
    xyz = np.array([place.point for place in places])
    rising, pieces = np.argsort(xyz[:, 2], kind="stable"), []
    for bar in solid:
        start, end = (index[place.point] for place in bar.ends)
        if start == end:
            account.leave_out("no_size", bar.origin)
            continue
        stops = [
            (0.0, start),
            *(_on_the_way(xyz, rising, start, end, within) if bar.split_at_joints else ()),
            (1.0, end),
        ]
        if len(stops) > 2:
            account.approximate("split", bar.origin)
        for k, ((s0, a), (s1, b)) in enumerate(pairwise(stops), 1):
            pieces.append(BarPiece(bar, (a, b), (s0, s1), k * (len(stops) > 2)))
    return JoinedBars([place.origin for place in places], xyz, index, pieces)


def _length(bar: ImportedBar) -> float:
    return math.dist(bar.ends[0].point, bar.ends[1].point)


def _merged(
    drawn: list[ImportedPoint], made: list[ImportedPoint], within: float, account: Account
) -> tuple[list[ImportedPoint], dict[Coordinates, int]]:
    distinct: dict[Coordinates, ImportedPoint] = {}
    for place in (*drawn, *made):
        distinct.setdefault(place.point, place)
    own, cell = {place.point for place in drawn}, 25 * within
    kept: list[ImportedPoint] = []
    index: dict[Coordinates, int] = {}
    cells: dict[tuple[float, ...], list[int]] = defaultdict(list)
    for point, place in distinct.items():
        around = product(*({(value - within) // cell, (value + within) // cell} for value in point))
        near = [i for key in around for i in cells.get(key, ()) if math.dist(point, kept[i].point) <= within]
        index[point] = min(near, default=len(kept))
        if not near:
            cells[tuple(value // cell for value in point)].append(len(kept))
            kept.append(place)
        elif point in own and math.dist(point, kept[index[point]].point) > 1e-6:
            account.approximate("merged", place.origin)
    return kept, index


def _on_the_way(xyz: Matrix, rising: Indices, start: int, end: int, within: float) -> list[tuple[float, int]]:
    """The points between two others, with their shares of the way. `rising` orders all points by height."""
    span, (low, high) = xyz[end] - xyz[start], sorted(xyz[[start, end], 2].tolist())
    length = math.sqrt(span @ span)
    near = rising[slice(*np.searchsorted(xyz[:, 2], [low - within, high + within], sorter=rising))]
    arms = xyz[near] - xyz[start]
    shares = arms @ span / length**2
    on = ((arms - shares[:, None] * span) ** 2).sum(axis=1) <= within**2
    on &= np.minimum(shares, 1 - shares) * length > within / 2
    return sorted(zip(shares[on].tolist(), near[on].tolist(), strict=True))


def _along(bar: ImportedBar, share: float, label: str, levels: Iterable[float] = ()) -> ImportedPoint:
    x, y, z = (a + share * (b - a) for a, b in zip(bar.ends[0].point, bar.ends[1].point, strict=True))
    z = next((level for level in levels if abs(level - z) < 0.03), z)
    return ImportedPoint(Origin(f"{bar.origin.label}{label}", bar.origin.level), (x, y, z))


def _crossings(bars: Sequence[ImportedBar], levels: list[float], within: float) -> Iterator[ImportedPoint]:
    bars = [bar for bar in bars if bar.split_at_crossings]
    ends = np.array([[place.point for place in bar.ends] for bar in bars]).reshape(-1, 2, 3)
    low, high = ends.min(axis=1) - within, ends.max(axis=1) + within
    for bottom, top in pairwise([-math.inf, *(z + 2 * within for z in levels), math.inf]):
        here = np.flatnonzero((high[:, 2] > bottom) & (low[:, 2] <= top))
        boxes = shapely.box(*low[here, :2].T, *high[here, :2].T)
        i, k = here[shapely.STRtree(boxes).query(boxes)]
        i, k = i[i < k], k[i < k]
        u, v, gap = ends[i, 1] - ends[i, 0], ends[k, 1] - ends[k, 0], ends[k, 0] - ends[i, 0]
        normal, lu, lv = np.cross(u, v), np.linalg.norm(u, axis=1), np.linalg.norm(v, axis=1)
        square = (normal**2).sum(axis=1)
        meet = square > (0.01 * lu * lv) ** 2
        s, t = ((np.cross(gap, w) * normal).sum(axis=1) / np.where(meet, square, 1.0) for w in (v, u))
        meet &= np.abs((gap * normal).sum(axis=1)) <= within * np.sqrt(square)
        meet &= (np.minimum(s, 1 - s) * lu > within) & (np.minimum(t, 1 - t) * lv > within)
        for one, other, share in zip(i[meet], k[meet], s[meet].tolist(), strict=True):
            yield _along(bars[one], share, f"x{bars[other].origin.label}", levels)


def _stations(bars: Sequence[ImportedBar], building: ImportedBuilding) -> Iterator[ImportedPoint]:
    """Where a bar passes through a slab, and where its springs are gathered."""
    slabs: dict[float, list[shapely.Geometry]] = {level.z: [] for level in building.levels}
    for panel in building.panels:
        heights = {corner.point[2] for corner in panel.corners}
        if panel.shell and len(panel.corners) > 2 and len(heights) == 1 and heights <= slabs.keys():
            slabs[heights.pop()].append(shapely.Polygon([corner.point[:2] for corner in panel.corners]))
    for bar in bars:
        start, end = bar.ends[0].point[2], bar.ends[1].point[2]
        for k, z in enumerate(z for z in slabs if min(start, end) < z < max(start, end)):
            place = _along(bar, (z - start) / (end - start), f"/{k + 1}", [z])
            if slabs[z] and shapely.dwithin(slabs[z], shapely.Point(place.point[:2]), MERGE_WITHIN).any():
                yield place
        count = min(math.ceil(_length(bar) / _SPRING_SPACING), 50) if any(bar.springs) else 0
        yield from (_along(bar, k / count, f"/{k}", slabs) for k in range(1, count))
