"""The forces of the parts of a wall that stand apart, such as the piers beside its openings. In kN, kNm and m."""

import math
from collections.abc import Sequence

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.stages.design_effects.situation.design_situation import WeightedRows
from quakecalc.stages.design_effects.situation.vertical_elements import SectionResultants, VerticalElements
from quakecalc.stages.design_effects.walls.wall_forces import BentWall, bending_planes, by_storey
from quakecalc.structure.geometry.frame import NEAR
from quakecalc.structure.geometry.walls.joined_walls import JoinedSection


def bent_part(elements: VerticalElements, sections: Sequence[JoinedSection], name: str) -> list[BentWall]:
    """Return a part of a wall, once for each plane in which it bends. `sections` are its storeys from the lowest.

    A pier is only as high as the openings beside it. So each section is cut at the foot and the head of its piers, and
    the forces of any higher piece are interpolated to those levels.
    """
    levels = np.array([_cut_levels(section) for section in sections])
    planes = []
    for angle in bending_planes(sections[0]):
        along = np.array([math.cos(angle), math.sin(angle)]).round(15)
        sums: list[WeightedRows] = []
        for section, cuts in zip(sections, levels, strict=True):
            for level in cuts:
                sums += _resultants_at(elements, section, along, level)
        gravity, seismic = elements.situation.weighted_sums(sums)
        wall = BentWall(
            name=name,
            aliases=(),
            angle=angle,
            length=sections[0].extent(along),
            storeys=[section.storey + 1 for section in sections],
            z=levels - levels[0, 0],
            gravity=by_storey(gravity),
            seismic=by_storey(seismic),
            sections=sections,
            sums=sums,
        )
        planes.append(wall)
    return planes


def _piece_levels(section: JoinedSection) -> Matrix:
    """Return z of each piece, [piece, foot or head]."""
    return section.frame.xyz[np.array([(piece.foot, piece.head) for piece in section.pieces]), 2]


def _cut_levels(section: JoinedSection) -> tuple[float, float]:
    """Return the lowest and the highest level that all the pieces reach; if they share none, those that any reaches."""
    feet, heads = _piece_levels(section).T
    if heads.min() - feet.max() > NEAR:
        return feet.max(), heads.min()
    return feet.min(), heads.max()


def _resultants_at(
    elements: VerticalElements, section: JoinedSection, along: Vector, level: float
) -> SectionResultants:
    """Return the resultants at one level, with the moment about the centroid of the section."""
    members = [piece.member for piece in section.pieces]
    positions = section.frame.axis_ends[members, 0, :2] @ along
    areas = [piece.length * piece.thickness for piece in section.pieces]
    lever_arms = positions - np.average(positions, weights=areas)

    whole = SectionResultants(compression=[], shear=[], moment=[])
    for piece, (foot, head), arm in zip(section.pieces, _piece_levels(section), lever_arms, strict=True):
        share_of_head = (level - foot) / (head - foot)
        for at_head, share in ((False, 1 - share_of_head), (True, share_of_head)):
            own = elements.resultants(JoinedSection(section.frame, [piece]), along, at_head)
            whole.compression.extend(_scaled(own.compression, share))
            whole.shear.extend(_scaled(own.shear, share))
            whole.moment.extend(_scaled(own.moment, share) + _scaled(own.compression, -arm * share))
    return whole


def _scaled(rows: WeightedRows, factor: float) -> WeightedRows:
    return [(row, factor * weight) for row, weight in rows]
