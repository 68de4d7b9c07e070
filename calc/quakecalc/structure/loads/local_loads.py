"""Local loads: those on a point or a stretch of a member, and those on a point, a line or an area of a slab.

Each size has the four values G, Q, ψ2 Q and ψE Q, downwards. Units are kN and m.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from quakecalc.arrays import Matrix, Vector
from quakecalc.errors import Key
from quakecalc.structure.geometry.frame import FrameGeometry
from quakecalc.structure.geometry.plan.areas import edge_triangles

# A load has four values: G, Q, ψ2 Q for the gravity effects, and ψE Q for the mass.
PERMANENT, IMPOSED, QUASI_PERMANENT, SEISMIC = range(4)
PERMANENT_ONLY = np.eye(4)[PERMANENT]

# Two Gauss points on a length of 1. They integrate a cubic exactly.
TWO_GAUSS_POINTS = np.array([0.5 - np.sqrt(3) / 6, 0.5 + np.sqrt(3) / 6])


@dataclass(frozen=True, eq=False)
class Resultant:
    """A load as one force in plan."""

    size: Vector  # [4], kN
    centre: Vector  # xy, m
    gyration: float = 0.0  # m²: the squared polar radius of gyration of the load about its centre


@dataclass(frozen=True, eq=False)
class ForceOnMember:
    """A point load on a member."""

    member: int
    at: float  # m from the member's start
    size: Vector  # [4], kN

    def resultant(self, frame: FrameGeometry) -> Resultant:
        """Return the force at its place in plan, which is on the member's own axis if that is offset."""
        start, end = (frame.xyz[frame.ends[self.member]] + frame.offsets[self.member])[:, :2]
        share = self.at / frame.lengths[self.member]
        return Resultant(size=self.size, centre=start + share * (end - start))


@dataclass(frozen=True, eq=False)
class StretchLoad:
    """A line load that varies linearly along a stretch of a member."""

    member: int
    start: float  # m from the member's start
    end: float
    first: Vector  # [4], kN/m at `start`
    last: Vector  # likewise at `end`

    def as_forces(self, low: float = 0.0, high: float = np.inf) -> list[ForceOnMember]:
        """Return two forces that have the same sum, centre and second moment as the load between two distances."""
        low = max(low, self.start)
        high = min(high, self.end)
        if high <= low:
            return []
        forces = []
        for at in (low + (high - low) * TWO_GAUSS_POINTS).tolist():
            share = (at - self.start) / (self.end - self.start)
            intensity = self.first + share * (self.last - self.first)
            forces.append(ForceOnMember(member=self.member, at=at, size=intensity * (high - low) / 2))
        return forces


@dataclass(frozen=True, eq=False)
class ForceOnNode:
    """A point load on a node of the frame."""

    node: int
    size: Vector  # [4], kN


@dataclass(frozen=True, eq=False)
class SlabPatch:
    """An even load on a point, a straight line or an area of one slab."""

    slab: int  # in the draft's slabs
    shape: shapely.Geometry  # in plan, m
    size: Vector  # [4], in kN, kN/m or kN/m²

    def resultant(self) -> Resultant:
        """Return the whole load at its centroid."""
        if self.shape.area:
            edges = edge_triangles(self.shape)
            total = self.size * self.shape.area
            return Resultant(size=total, centre=edges.centre, gyration=edges.gyration_radius_squared)
        middle = shapely.get_coordinates(self.shape).mean(axis=0)
        return Resultant(size=self.size * extent_of(self.shape), centre=middle, gyration=self.shape.length**2 / 12)


@dataclass(frozen=True, eq=False)
class LocalLoads:
    """Any number of local loads, each on the part that it stands on."""

    stretches: Sequence[StretchLoad] = ()
    forces: Sequence[ForceOnMember] = ()
    at_nodes: Sequence[ForceOnNode] = ()
    patches: Sequence[SlabPatch] = ()

    def __add__(self, other: "LocalLoads") -> "LocalLoads":
        return all_local_loads([self, other])

    @property
    def members(self) -> list[int]:
        """The members that have a load, each once."""
        return sorted({load.member for load in self.stretches} | {load.member for load in self.forces})

    def member_forces(self) -> list[ForceOnMember]:
        """Return the point loads on members, and two forces for each stretch of line load."""
        forces = list(self.forces)
        for stretch in self.stretches:
            forces += stretch.as_forces()
        return forces

    def resultants(self, frame: FrameGeometry) -> list[Resultant]:
        """Return forces in plan that have the same sum, centre and second moment as the loads."""
        resultants = [force.resultant(frame) for force in self.member_forces()]
        resultants += [Resultant(size=force.size, centre=frame.xyz[force.node, :2]) for force in self.at_nodes]
        return resultants + [patch.resultant() for patch in self.patches]

    def total(self, frame: FrameGeometry) -> Vector:
        """Return the sum of the loads, [4] in kN."""
        return sizes_of(self.resultants(frame)).sum(axis=0)


@dataclass(frozen=True)
class LoadMark:
    """A local load on one member or one floor as it is typed, for the drawings."""

    key: Key  # where the project file has it
    shape: str  # "point", "line", "area", or "infill" for the line along an infill's head
    points: Sequence[Sequence[float]]  # [point, xyz]: its place, the points along its line, or its corners
    first: tuple[float, float]  # G and Q at its start, in `unit`
    last: tuple[float, float]  # likewise at its end

    @property
    def unit(self) -> str:
        """The unit of its values."""
        return {"point": "kN", "line": "kN/m", "area": "kN/m²", "infill": "kN/m²"}[self.shape]


def load_mark(key: Key, shape: str, points: Matrix, sizes: Matrix) -> LoadMark:
    """Return the mark of a load at `points` [point, xyz] whose `sizes` are [start or end, 4]."""
    first, last = (tuple(size) for size in sizes[:, [PERMANENT, IMPOSED]].tolist())
    return LoadMark(key=key, shape=shape, points=points.tolist(), first=first, last=last)


def all_local_loads(parts: Iterable[LocalLoads]) -> LocalLoads:
    """Return the loads of all the parts as one record."""
    stretches: list[StretchLoad] = []
    forces: list[ForceOnMember] = []
    at_nodes: list[ForceOnNode] = []
    patches: list[SlabPatch] = []
    for part in parts:
        stretches += part.stretches
        forces += part.forces
        at_nodes += part.at_nodes
        patches += part.patches
    return LocalLoads(stretches=stretches, forces=forces, at_nodes=at_nodes, patches=patches)


def sizes_of(resultants: Sequence[Resultant]) -> Matrix:
    """Return the resultants' sizes, [resultant, 4] in kN."""
    return np.reshape([resultant.size for resultant in resultants], (-1, 4))


def centres_of(resultants: Sequence[Resultant]) -> Matrix:
    """Return the resultants' places, [resultant, xy] in m."""
    return np.reshape([resultant.centre for resultant in resultants], (-1, 2))


def extent_of(shape: shapely.Geometry) -> float:
    """Return what turns a load on a shape into a force: its area in m², its length in m, or 1 for a point."""
    return float(shape.area or shape.length or 1.0)
