"""The analysed forces of each whole wall over its height, in each plane in which it bends. In kN, kNm and m."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.stages.design_effects.situation.design_situation import WeightedRows
from quakecalc.stages.design_effects.situation.vertical_elements import SectionResultants, VerticalElements
from quakecalc.structure.geometry.walls.joined_walls import PARALLEL, JoinedSection, JoinedWall

FOOT = 0  # the two ends of a storey, on the last axis of the arrays below
HEAD = 1


@dataclass(frozen=True, eq=False)
class WallResultants:
    """The resultant forces of a wall's sections, each as [storey, foot or head]."""

    compression: Matrix  # kN
    shear: Matrix  # kN
    moment: Matrix  # kNm


@dataclass(frozen=True, eq=False)
class BentWall:
    """A wall or a group of walls, bent in one vertical plane."""

    name: str
    aliases: Sequence[str]  # the names by which its overstrength may be given
    angle: float  # of the plane from x, rad
    length: float  # lw of its base in that plane, m
    storeys: Sequence[int]  # from 1
    z: Matrix  # [storey, foot or head], m above its base
    gravity: WallResultants
    seismic: WallResultants  # magnitudes
    sections: Sequence[JoinedSection] = ()  # [storey]
    sums: Sequence[WeightedRows] = ()  # that make its resultants from a response: storey by storey, foot and then head

    def rows(self, storey: int, end: int) -> SectionResultants:
        """Return how the resultants at the foot or the head of one storey, from 0, are made from a response."""
        first = 3 * (2 * storey + end)
        return SectionResultants(*self.sums[first : first + 3])

    @property
    def direction(self) -> str:
        """The direction of the earthquake that is nearest to its plane; x where both are as near."""
        is_nearer_to_x = abs(math.cos(self.angle)) >= abs(math.sin(self.angle)) - 1e-9
        return "x" if is_nearer_to_x else "y"

    @property
    def plane(self) -> str:
        """The name of its plane: "x", "y", or the angle of a skew wall."""
        if abs(math.sin(2 * self.angle)) < PARALLEL:
            return self.direction
        return f"{math.degrees(self.angle):.0f}°"

    @property
    def height(self) -> float:
        """hw, in m."""
        return float(self.z[-1, HEAD])

    @property
    def end_shears(self) -> Matrix:
        """The largest shear of the envelope as [storey, foot or head], in kN."""
        return np.abs(self.gravity.shear) + self.seismic.shear

    @property
    def shears(self) -> Vector:
        """The largest shear of the envelope in each storey, in kN."""
        return self.end_shears.max(axis=1)

    @property
    def moments(self) -> Matrix:
        """The largest moment of the envelope as [storey, foot or head], in kNm."""
        return np.abs(self.gravity.moment) + self.seismic.moment


def bent_walls(elements: VerticalElements, whole_walls: Sequence[JoinedWall]) -> list[BentWall]:
    """Return the forces of these walls. One with flanges comes twice, once for each of its planes."""
    walls = []
    names_in_use: set[str] = set()
    for wall in whole_walls:
        aliases_by_piece = [elements.aliases(piece) for piece in wall.base.pieces]
        name = "+".join(dict.fromkeys(aliases[0] for aliases in aliases_by_piece))
        while name in names_in_use:  # a wall that stops and starts again
            name += "'"
        names_in_use.add(name)
        all_aliases = [alias for aliases in aliases_by_piece for alias in aliases]
        walls += [_bent_wall(elements, wall, name, all_aliases, angle) for angle in bending_planes(wall.base)]
    return walls


def bending_planes(base: JoinedSection) -> list[float]:
    """Return the angle of the longest piece and, if other pieces are flanges to it, the angle across it."""
    longest = max(base.pieces, key=lambda piece: round(piece.length, 6))
    has_flanges = any(abs(math.sin(piece.angle - longest.angle)) >= PARALLEL for piece in base.pieces)
    if has_flanges:
        return sorted([longest.angle, (longest.angle + math.pi / 2) % math.pi])
    return [longest.angle]


def _bent_wall(
    elements: VerticalElements, wall: JoinedWall, name: str, aliases: Sequence[str], angle: float
) -> BentWall:
    along = np.array([math.cos(angle), math.sin(angle)]).round(15)
    sums = []
    for section in wall.sections:
        at_foot = elements.resultants(section, along, at_head=False)
        at_head = elements.resultants(section, along, at_head=True)
        sums += [*at_foot, *at_head]
    gravity, seismic = elements.situation.weighted_sums(sums)
    levels = np.array([(section.foot, section.head) for section in wall.sections])
    return BentWall(
        name=name,
        aliases=aliases,
        angle=angle,
        length=wall.base.extent(along),
        storeys=[section.storey + 1 for section in wall.sections],
        z=levels - wall.base.foot,
        gravity=by_storey(gravity),
        seismic=by_storey(seismic),
        sections=wall.sections,
        sums=sums,
    )


def by_storey(values: Vector) -> WallResultants:
    """Return the values of a wall's `sums` by their kind."""
    by_force = values.reshape(-1, 2, 3)  # [storey, foot or head, force]
    return WallResultants(compression=by_force[..., 0], shear=by_force[..., 1], moment=by_force[..., 2])
