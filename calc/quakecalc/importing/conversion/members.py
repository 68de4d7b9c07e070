"""The pieces of the bars as a project's members, with their sections, end zones and weights."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.importing.account import Account
from quakecalc.importing.axes import PLUMB, bar_axes
from quakecalc.importing.conversion.joining import BarPiece, JoinedBars
from quakecalc.importing.conversion.names import UniqueNames
from quakecalc.importing.model import ImportedBar, ImportedBarModifiers, ImportedBuilding, ImportedSection

_MOST_RIGID = 0.9  # of a piece's length; some of it must stay flexible
Variant = tuple[ImportedSection, ImportedBarModifiers]


@dataclass(frozen=True)
class ConvertedMember:
    name: str
    piece: BarPiece
    length: float
    variant: Variant
    releases: tuple[tuple[str, ...], tuple[str, ...]]
    end_zones: tuple[float, float]
    weight_factor: float
    roll: float

    @property
    def weight(self) -> float:
        section = self.variant[0]
        return section.material.weight * section.shape.properties.A * self.length * self.weight_factor


def members(
    building: ImportedBuilding, joined: JoinedBars, composite: set[int], account: Account
) -> list[ConvertedMember]:
    """`composite` has the pieces, by their place in the list, that lie in a slab which bends."""
    meeting: dict[int, list[ImportedBar]] = defaultdict(list)
    for piece in joined.pieces:
        for point in piece.ends if piece.bar.has_faces else ():
            meeting[point].append(piece.bar)
    names, found = UniqueNames(patterns=True), []
    for k, piece in enumerate(joined.pieces):
        bar, length, (s0, s1) = piece.bar, joined.length(piece), piece.span
        assert bar.section
        whole = length / (s1 - s0)
        offsets = bar.offsets or _to_faces(bar, [meeting[joined.at(end)] for end in bar.ends])
        # What each offset takes of this piece.
        start = min(max(offsets[0] - s0 * whole, 0.0), length)
        end = min(max(offsets[1] - (1 - s1) * whole, 0.0), length)
        clear = _is_level(bar) if bar.clear_weight is None else bar.clear_weight
        zones = [
            max(bar.rigid_share * offset - away * whole, 0.0)
            for offset, away in zip(offsets, (s0, 1 - s1), strict=True)
        ]
        shorter = min(_MOST_RIGID * length / (sum(zones) or 1.0), 1.0)
        label = f"{bar.origin.label}.{piece.number}" if piece.number else bar.origin.label
        found.append(
            ConvertedMember(
                names.new(bar.origin._replace(label=label).name),
                piece,
                length,
                (bar.section, _modifiers(bar, k in composite)),
                (bar.releases[0] if s0 == 0 else (), bar.releases[1] if s1 == 1 else ()),
                (zones[0] * shorter, zones[1] * shorter),
                _weight_factor(bar, building, account) * (max(1 - (start + end) / length, 0.0) if clear else 1.0),
                _roll(bar, joined.xyz[piece.ends[0]].tolist(), joined.xyz[piece.ends[1]].tolist()),
            )
        )
    return found


def _is_level(bar: ImportedBar) -> bool:
    start, end = (place.point for place in bar.ends)
    return abs(end[2] - start[2]) <= PLUMB * math.dist(start, end)


def _is_column(bar: ImportedBar) -> bool:
    start, end = (place.point for place in bar.ends)
    return math.dist(start[:2], end[:2]) <= 0.26 * math.dist(start, end)


def _to_faces(bar: ImportedBar, meeting: Sequence[Sequence[ImportedBar]]) -> tuple[float, float]:
    """A beam's offset is to the face of the column; a column's is the depth of the deepest beam at its top."""
    start, end = (place.point for place in bar.ends)
    if _is_column(bar):
        top = int(end[2] > start[2])
        depth = max(
            (other.section.shape.h for other in meeting[top] if other.section and _is_level(other)), default=0.0
        )
        return (0.0, depth) if top else (depth, 0.0)
    if not _is_level(bar):
        return 0.0, 0.0
    along = np.subtract(end, start) / math.dist(start, end)

    def to_face(column: ImportedBar) -> float:
        assert column.section
        _, deep, wide = np.abs(bar_axes(column.ends[0].point, column.ends[1].point, column.angle) @ along).tolist()
        return float(min(column.section.shape.h / max(deep, 1e-9), column.section.shape.b / max(wide, 1e-9)) / 2)

    first, last = (max((to_face(other) for other in at if _is_column(other)), default=0.0) for at in meeting)
    return first, last


def _modifiers(bar: ImportedBar, composite: bool) -> ImportedBarModifiers:
    """A beam that hangs from a slab, and is joined to it all along, bends about the slab's plane."""
    assert bar.section
    factors, own = bar.modifiers, bar.section.shape.properties
    return factors._replace(Iy=factors.Iy + factors.A * own.A * bar.drop**2 / own.Iy) if composite else factors


def _weight_factor(bar: ImportedBar, building: ImportedBuilding, account: Account) -> float:
    assert bar.section
    material = bar.section.material
    weight = building.weighs(material.weight * bar.weight_factor, material.mass * bar.mass_factor)
    if not math.isclose(weight, material.weight * bar.weight_factor, rel_tol=0.005):
        account.approximate("mass_modifier", bar.origin)
    return weight / material.weight if material.weight else 1.0


def _roll(bar: ImportedBar, start: Sequence[float], end: Sequence[float]) -> float:
    """Found anew for each piece: moving an end by a millimetre can make a column lean, and so turn its axes."""
    depth = bar_axes(bar.ends[0].point, bar.ends[1].point, bar.angle)[1]
    _, second, third = bar_axes(start, end)
    roll = math.atan2(third @ depth, second @ depth) % math.pi
    return 0.0 if min(roll, math.pi - roll) < 1e-4 else roll


def section_names(found: Sequence[ConvertedMember]) -> Mapping[Variant, str]:
    """A section that members use with different modifiers is several sections; the commonest keeps the name."""
    uses: dict[Variant, int] = defaultdict(int)
    for member in found:
        uses[member.variant] += 1
    names = UniqueNames()
    return {variant: names.new(variant[0].name) for variant in sorted(uses, key=lambda v: (v[0].name, -uses[v]))}
