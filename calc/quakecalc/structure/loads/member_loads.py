"""The records in which gravity loads reach the elements. Each load has a size for each of the three cases."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from quakecalc.arrays import Indices, Mask, Matrix, Vector

CASES = 3  # G, Q and ψ2 Q

_SEISMIC_SITUATION = np.array([1.0, 0.0, 1.0])  # G + ψ2 Q
SAME_STATION = 1e-7  # m: a point load this near a place on a member is at that place
_SLIVER = 1e-10  # m: a shorter stretch is round-off

# Three Gauss points on a length of 1.
_GAUSS_PLACES = np.array([0.5 - np.sqrt(0.15), 0.5, 0.5 + np.sqrt(0.15)])
_GAUSS_WEIGHTS = np.array([5, 8, 5]) / 18


def _no_indices() -> Indices:
    return np.zeros(0, int)


@dataclass(frozen=True, eq=False)
class OverhangMoments:
    """The moments that slabs with no back-span put on their supports. A row acts on a member or on a node."""

    member: Indices = field(default_factory=_no_indices)  # or -1
    at: Vector = field(default_factory=lambda: np.zeros(0))  # m from the member's start
    node: Indices = field(default_factory=_no_indices)  # or -1
    slab: Indices = field(default_factory=_no_indices)  # the entry in `structure.slabs` that it comes from
    moment: Matrix = field(default_factory=lambda: np.zeros((0, 3, CASES)))  # [row, global axis, case], kNm


@dataclass(frozen=True, eq=False)
class PointLoads:
    """Downward forces between the ends of members."""

    member: Indices = field(default_factory=_no_indices)  # [row]
    at: Vector = field(default_factory=lambda: np.zeros(0))  # m from the member's start
    size: Matrix = field(default_factory=lambda: np.zeros((0, CASES)))  # [row, case], kN


@dataclass(frozen=True, eq=False)
class StretchForces:
    """Downward forces that stand for all the loads on some stretches of members."""

    stretch: Indices  # [force]: the stretch that it is on
    at: Vector  # m from the member's start
    size: Matrix  # [force, case], kN


@dataclass(frozen=True, eq=False)
class LineLoads:
    """Downward line loads that each vary linearly along a part of a member, with point loads and overhangs' moments."""

    member: Indices  # [row]
    start: Vector  # [row], m from the member's start
    end: Vector
    first: Matrix  # [row, case], kN/m at `start`
    last: Matrix  # likewise at `end`
    moments: OverhangMoments = field(default_factory=OverhangMoments)
    points: PointLoads = field(default_factory=PointLoads)

    def only(self, rows: Mask) -> "LineLoads":
        """Return some of the line loads, without the point loads and the moments."""
        return LineLoads(
            member=self.member[rows],
            start=self.start[rows],
            end=self.end[rows],
            first=self.first[rows],
            last=self.last[rows],
        )

    def forces_between(self, members: Indices, low: Vector, high: Vector, just_before: bool = False) -> StretchForces:
        """Return forces that do the same work as the loads on stretches of members.

        Args:
            members: [stretch], the member that each is on.
            low: [stretch], where it begins, in m from the member's start. A point load there does not count.
            high: [stretch], where it ends. A point load there counts, unless `just_before` is set.
            just_before: The stretches end just before `high`.
        """
        rows, stretch = _pairs(self.member, members)
        places, sizes = self._gauss_forces(rows, low[stretch], high[stretch])
        point_rows, point_stretch = _pairs(self.points.member, members)
        at = self.points.at[point_rows]
        reach = -SAME_STATION if just_before else SAME_STATION
        within = (at > low[point_stretch] + SAME_STATION) & (at <= high[point_stretch] + reach)
        return StretchForces(
            stretch=np.concatenate([stretch.repeat(len(_GAUSS_PLACES)), point_stretch[within]]),
            at=np.concatenate([places.ravel(), at[within]]),
            size=np.concatenate([sizes.reshape(-1, CASES), self.points.size[point_rows[within]]]),
        )

    def _gauss_forces(self, rows: Indices, low: Vector, high: Vector) -> tuple[Matrix, Matrix]:
        """Replace the part of each row that is between two distances by three forces.

        They do the same work as the load on any displacement up to the fourth degree.

        Returns:
            Their distances from the member's start, [row, 3] in m, and their sizes, [row, 3, case] in kN.
        """
        start = self.start[rows]
        end = self.end[rows]
        low = np.clip(low, start, end)
        high = np.clip(high, start, end)
        length = (high - low).clip(min=0)
        places = low[:, None] + length[:, None] * _GAUSS_PLACES
        share = ((places - start[:, None]) / (end - start)[:, None])[..., None]
        intensity = self.first[rows, None] * (1 - share) + self.last[rows, None] * share
        return places, intensity * (length[:, None] * _GAUSS_WEIGHTS)[..., None]


def _pairs(member_of_row: Indices, members: Indices) -> tuple[Indices, Indices]:
    """Return every pair of a row and a position in `members` whose member that row loads."""
    order = np.argsort(member_of_row, kind="stable")
    first_row = np.searchsorted(member_of_row[order], members, "left")
    counts = np.searchsorted(member_of_row[order], members, "right") - first_row
    position = np.repeat(np.arange(len(members)), counts)
    first_pair = np.cumsum(counts) - counts
    within_member = np.arange(len(position)) - first_pair[position]
    return order[first_row[position] + within_member], position


def all_lines(parts: Sequence[LineLoads]) -> LineLoads:
    """Return the line loads of all the parts as one record."""
    return LineLoads(
        member=np.concatenate([part.member for part in parts]),
        start=np.concatenate([part.start for part in parts]),
        end=np.concatenate([part.end for part in parts]),
        first=np.concatenate([part.first for part in parts]),
        last=np.concatenate([part.last for part in parts]),
    )


def all_moments(parts: Sequence[OverhangMoments]) -> OverhangMoments:
    """Return the moments of all the parts as one record."""
    return OverhangMoments(
        member=np.concatenate([part.member for part in parts]),
        at=np.concatenate([part.at for part in parts]),
        node=np.concatenate([part.node for part in parts]),
        slab=np.concatenate([part.slab for part in parts]),
        moment=np.concatenate([part.moment for part in parts]),
    )


def with_net_loads(lines: LineLoads) -> LineLoads:
    """Replace the rows of each member that a slab lifts somewhere by their sum.

    Each new row acts one way under G + ψ2 Q. So its resultant lies within it, as a hand calculation needs.
    """
    lifts = (lines.first < 0).any(axis=1) | (lines.last < 0).any(axis=1)
    lifted = np.unique(lines.member[lifts])
    parts = [lines.only(~np.isin(lines.member, lifted))]
    for member in lifted.tolist():
        own = lines.only(lines.member == member)
        stops = np.unique([own.start, own.end])
        net = _summed_between(own, stops)
        first = net.first @ _SEISMIC_SITUATION
        last = net.last @ _SEISMIC_SITUATION
        turns = first * last < 0
        zeros = net.start[turns] + (net.end - net.start)[turns] * first[turns] / (first - last)[turns]
        parts.append(_summed_between(own, np.union1d(stops, zeros)))
    return all_lines(parts)


def _summed_between(lines: LineLoads, stops: Vector) -> LineLoads:
    """Return the sum of one member's rows from each stop to the next. Every row starts and ends at a stop."""
    start = stops[:-1]
    end = stops[1:]
    covers = (lines.start <= start[:, None]) & (end[:, None] <= lines.end)  # [stretch, row]

    def intensity(at: Vector) -> Matrix:
        share = (at[:, None] - lines.start) / (lines.end - lines.start)
        return np.where(covers, 1 - share, 0.0) @ lines.first + np.where(covers, share, 0.0) @ lines.last

    member = np.full(len(start), lines.member[0])
    summed = LineLoads(member=member, start=start, end=end, first=intensity(start), last=intensity(end))
    return summed.only(covers.any(axis=1) & (end - start > _SLIVER))


@dataclass(frozen=True, eq=False)
class AppliedLoads:
    """All gravity loads, as the elements take them."""

    lines: LineLoads
    nodal: Matrix  # [node of the mesh, case], kN downwards
    wall_weight: Vector  # kN/m², by entry in `structure.walls`
