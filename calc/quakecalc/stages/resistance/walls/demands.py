"""The walls that are checked, with their sections and their forces storey by storey. In kN, kNm and m.

Every wall of `design_effects` is checked as one section, less its openings. Where that section falls into separate
parts, as between piers, each part is also checked at its own forces. Compression is positive.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

import numpy as np

from quakecalc.arrays import Mask, Vector
from quakecalc.stages.design_effects import BentWall, CapacityDesign, WallResultants
from quakecalc.stages.resistance.context import ResistanceContext
from quakecalc.stages.resistance.materials import ConcreteStrengths
from quakecalc.stages.resistance.walls.legs import WallLeg, legs_of, separate_parts
from quakecalc.structure.geometry.walls.joined_walls import JoinedSection

FOOT = 0
BELOW = "/B"  # ends the name of a wall in the basement, where the wall above has that name already
MOST_NAMED_PIECES = 2  # in the name of a part; the others are counted


@dataclass(frozen=True, eq=False)
class WallStorey:
    """The section of a wall in one storey."""

    number: int  # from 1
    legs: Sequence[WallLeg]
    walls_of_piers: Mapping[int, int]  # by the member of each of its piers, that of the pier's wall
    origin: Vector  # xy about which the analysis gives its moments
    concrete: ConcreteStrengths  # the weakest of its pieces'
    height_above: float  # from its foot to the top of the whole wall
    clear_height: float  # hs
    is_critical: bool  # its foot is in the critical region of a ductile wall
    is_above_critical: bool  # it is the first storey above that region
    has_parts: bool  # its parts are checked too, and take the rules that need one connected section

    @property
    def has_bars(self) -> bool:
        """Whether all its legs have bars."""
        return all(leg.has_bars for leg in self.legs)

    @cached_property
    def members(self) -> list[int]:
        """The members that it stands for."""
        return list(dict.fromkeys(member for leg in self.legs for member in self.members_of(leg)))

    def members_of(self, leg: WallLeg) -> list[int]:
        """Return the members of one leg: its pieces, and the walls of those that are piers."""
        members = []
        for piece in leg.pieces:
            members += [piece.member, piece.top_member, self.walls_of_piers.get(piece.member, piece.member)]
        return list(dict.fromkeys(members))

    @property
    def area(self) -> float:
        """The gross area in m²."""
        return sum(leg.length * leg.thickness for leg in self.legs)

    def extent(self, along: Vector) -> float:
        """Return lw: its overall length along a unit vector in plan."""
        return float(np.ptp([leg.axis @ along for leg in self.legs]))

    def bends(self, along: Vector) -> bool:
        """Return whether some leg resists bending and shear along a unit vector in plan."""
        return any(leg.cosine(along) for leg in self.legs)


@dataclass(frozen=True, eq=False)
class WallPlane:
    """One plane in which a wall bends. The arrays run over the wall's storeys."""

    analysed: BentWall
    M_Ed: Vector
    persistent: WallResultants

    @property
    def name(self) -> str:
        """Either x or y, or the angle of a skew plane."""
        return self.analysed.plane

    @property
    def angle(self) -> float:
        """The angle from x of the side that a positive moment compresses: towards +x or +y, whichever is nearer."""
        points_back = self.analysed.direction == "x" and math.cos(self.analysed.angle) < 0
        return self.analysed.angle - math.pi if points_back else self.analysed.angle

    @cached_property
    def along(self) -> Vector:
        """The unit vector at that angle."""
        return np.array([math.cos(self.angle), math.sin(self.angle)])


@dataclass(frozen=True, eq=False)
class CheckedWall:
    """A whole wall, or a part of one. The arrays run over its storeys, and hold the values at their feet."""

    name: str
    storeys: Sequence[WallStorey]
    planes: Sequence[WallPlane]
    N_min: Vector
    N_max: Vector
    ductility: str  # the class whose rules apply to it; "DCL" stands for EN 1992-1-1 alone
    whole: "CheckedWall | None" = None  # the wall of which it is a part
    basement_factor: float | None = None  # on the effects of the analysis, where 5.8.1(5) applies to it

    @property
    def has_bars(self) -> bool:
        """Whether it has bars in all its storeys."""
        return all(storey.has_bars for storey in self.storeys)

    @cached_property
    def bends(self) -> Mask:
        """[plane, storey]: whether the storey has a leg in that plane."""
        return np.array([[storey.bends(plane.along) for storey in self.storeys] for plane in self.planes])


def checked_walls(context: ResistanceContext, design: CapacityDesign) -> list[CheckedWall]:
    """Return the walls above the basement, then all other concrete walls, each followed by its parts."""
    whole_walls = []
    for name, planes in groupby(design.walls, key=lambda plane: plane.name):
        whole_walls.append(_whole_wall(context, design, name, list(planes), may_be_ductile=True))

    taken = {member for wall in whole_walls for storey in wall.storeys for member in storey.members}
    names = {wall.name for wall in whole_walls}
    other_pieces = [piece for piece in design.elements.wall_pieces if piece.member not in taken]
    for name, planes in groupby(design.walls_of(other_pieces), key=lambda plane: plane.name):
        own_name = _unused(name + BELOW if name in names else name, names)
        whole_walls.append(_whole_wall(context, design, own_name, list(planes), may_be_ductile=False))

    walls = []
    for wall in whole_walls:
        walls += [wall, *_parts_of(context, design, wall, names)]
    return walls


def _unused(name: str, names: set[str]) -> str:
    """Return the name, with primes if it is among `names` already, and add it to them."""
    while name in names:
        name += "'"
    names.add(name)
    return name


def _whole_wall(
    context: ResistanceContext, design: CapacityDesign, name: str, planes: Sequence[BentWall], may_be_ductile: bool
) -> CheckedWall:
    first = planes[0]
    designs = [design.design_forces(plane) for plane in planes] if may_be_ductile else []
    critical_heights = [forces.critical_height for forces in designs if forces]
    critical_count = int((first.z[:, FOOT] < max(critical_heights, default=0.0) * (1 - 1e-9)).sum())
    storeys = []
    for index, section in enumerate(first.sections):
        solid = []
        walls_of_piers: dict[int, int] = {}
        for piece in section.pieces:
            piers = design.elements.piers.get(piece.member, [])
            solid += piers or [piece]
            walls_of_piers |= {pier.member: piece.member for pier in piers}
        legs = legs_of(context, solid)
        has_unchecked_plane = len(planes) == 1 and any(leg.cosine(_along(first)) < 1 for leg in legs)
        storey = WallStorey(
            number=section.storey + 1,
            legs=legs,
            walls_of_piers=walls_of_piers,
            origin=_centroid(context, section),
            concrete=_weakest_concrete(context, section),
            height_above=first.height - first.z[index, FOOT],
            clear_height=float(design.context.clear_heights[section.storey]),
            is_critical=index < critical_count,
            is_above_critical=index == critical_count > 0,
            has_parts=has_unchecked_plane or len(separate_parts(legs)) > 1,
        )
        storeys.append(storey)
    ductility = context.ductility if critical_heights else "DCL"
    return _with_forces(context, design, name, storeys, planes, ductility)


def _along(plane: BentWall) -> Vector:
    return np.array([math.cos(plane.angle), math.sin(plane.angle)])


def _centroid(context: ResistanceContext, section: JoinedSection) -> Vector:
    members = [piece.member for piece in section.pieces]
    areas = [piece.length * piece.thickness for piece in section.pieces]
    return np.asarray(np.average(context.frame.axis_ends[members, 0, :2], axis=0, weights=areas))


def _weakest_concrete(context: ResistanceContext, section: JoinedSection) -> ConcreteStrengths:
    return min((context.concrete(piece.member) for piece in section.pieces), key=lambda concrete: concrete.fck.value)


def infill_factors(context: ResistanceContext, storeys: Sequence[WallStorey]) -> Vector:
    """Return η of 4.3.6.3.2 in these storeys, by which their seismic effects are multiplied."""
    factors = context.infill_factors[[storey.number - 1 for storey in storeys]]
    return np.where(context.frame.secondary[[storey.members[0] for storey in storeys]], 1.0, factors)


def _with_forces(
    context: ResistanceContext,
    design: CapacityDesign,
    name: str,
    storeys: Sequence[WallStorey],
    planes: Sequence[BentWall],
    ductility: str,
    whole: CheckedWall | None = None,
) -> CheckedWall:
    factors = infill_factors(context, storeys)
    wall_planes = []
    for plane in planes:
        # The envelope of a slender wall covers each storey's head too. The moments of the analysis may not.
        moments = plane.moments.max(axis=1)
        forces = design.design_forces(plane) if ductility != "DCL" else None
        if forces:
            moments = np.maximum(moments, forces.moments)
        persistent = design.resultants_under(plane, context.persistent)
        wall_planes.append(WallPlane(analysed=plane, M_Ed=factors * moments, persistent=persistent))
    gravity = planes[0].gravity.compression[:, FOOT]
    seismic = factors * planes[0].seismic.compression[:, FOOT]
    return CheckedWall(
        name=name,
        storeys=storeys,
        planes=wall_planes,
        N_min=gravity - seismic,
        N_max=gravity + seismic,
        ductility=ductility,
        whole=whole,
    )


def _parts_of(
    context: ResistanceContext, design: CapacityDesign, wall: CheckedWall, names: set[str]
) -> Iterator[CheckedWall]:
    """Yield the wall's separate parts. A part goes on upwards as long as its plan stays the same."""
    stacks: list[list[WallStorey]] = []
    for storey in wall.storeys:
        for legs in separate_parts(storey.legs) if storey.has_parts else ():
            part = _part_storey(context, storey, legs)
            below = [stack for stack in stacks if stack[-1].number == part.number - 1 and _same_plan(stack[-1], part)]
            if below:
                below[0].append(part)
            else:
                stacks.append([part])
    for stack in stacks:
        name = _part_name(context, stack[0])
        name = _unused(name + BELOW if name in names and wall.name.endswith(BELOW) else name, names)
        planes = design.part([_joined(context, storey.legs) for storey in stack], name)
        yield _with_forces(context, design, name, stack, planes, wall.ductility, whole=wall)


def _joined(context: ResistanceContext, legs: Sequence[WallLeg]) -> JoinedSection:
    return JoinedSection(context.frame, [piece for leg in legs for piece in leg.pieces])


def _part_storey(context: ResistanceContext, whole: WallStorey, legs: Sequence[WallLeg]) -> WallStorey:
    section = _joined(context, legs)
    return replace(
        whole,
        legs=legs,
        origin=_centroid(context, section),
        concrete=_weakest_concrete(context, section),
        has_parts=False,
    )


def _same_plan(below: WallStorey, above: WallStorey) -> bool:
    plans = [sorted(leg.axis.round(2).tolist() for leg in storey.legs) for storey in (below, above)]
    return plans[0] == plans[1]


def _part_name(context: ResistanceContext, storey: WallStorey) -> str:
    """Return the names of its pieces without their storey: S/P1 for the pier S-3/P1."""
    names = []
    for piece in _joined(context, storey.legs).pieces:
        name = context.frame.members[piece.member]
        head, found, tail = name.rpartition(f"-{storey.number}")
        names.append(head + tail if found else name)
    if len(names) > MOST_NAMED_PIECES:
        piers_first = sorted(names, key=lambda name: "/" not in name)
        return f"{piers_first[0]}+{len(names) - 1}"
    return "+".join(names)
