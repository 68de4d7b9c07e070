"""The section of a wall or a core, from its straight pieces. Lengths are in m, and y and z are axes in plan.

Each piece is a rectangle on its centre line, and overlaps count twice, as they do in the analysis. At each end it has a
boundary element. Between the two, the web's bars are smeared along the centre line.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.concrete.materials import Strengths
from quakecalc.concrete.sections import Bars, ConcreteSection, joined_bars

WEB_POINTS = 24  # that stand for one stretch of smeared bars; MRd is then within 0.2 % of that with 1000

Stretch = tuple[float, float]  # from and to, along a piece from its start


@dataclass(frozen=True, eq=False)
class BoundaryLayout:
    """The bars at one end of a piece. Their z is measured inwards from that end, and y from the centre line."""

    length: float
    bars: Bars


@dataclass(frozen=True, eq=False)
class WallPiece:
    """One straight piece of a wall."""

    start: Vector  # (y, z) of the centre line's ends
    end: Vector
    thickness: float
    web_steel: float  # m²/m: the vertical bars of both faces
    boundaries: tuple[BoundaryLayout | None, BoundaryLayout | None]  # at the start and at the end

    @cached_property
    def length(self) -> float:
        """The length of the centre line."""
        return float(np.linalg.norm(self.end - self.start))

    @cached_property
    def direction(self) -> Vector:
        """The unit vector from the start to the end."""
        return (self.end - self.start) / self.length

    @property
    def web(self) -> Stretch:
        """The stretch between the boundary elements."""
        at_start, at_end = (boundary.length if boundary else 0.0 for boundary in self.boundaries)
        return at_start, max(self.length - at_end, at_start)

    def points(self, along: Vector, across: Vector) -> Matrix:
        """Return [point, (y, z)] of points `along` the centre line from the start, and `across` it to the left."""
        left = np.array([-self.direction[1], self.direction[0]])
        return self.start + np.outer(along, self.direction) + np.outer(across, left)


def gross_centroid(pieces: Sequence[WallPiece]) -> Vector:
    """Return (y, z) of the centroid of the whole pieces."""
    middles = [(piece.start + piece.end) / 2 for piece in pieces]
    return np.asarray(np.average(middles, axis=0, weights=[piece.length * piece.thickness for piece in pieces]))


def wall_section(
    pieces: Sequence[WallPiece],
    strengths: Strengths,
    effective: Sequence[Sequence[Stretch]] | None = None,
    origin: Vector | None = None,
) -> ConcreteSection:
    """Return the section, about `origin`, or else about the centroid of the whole pieces.

    `effective` has, for each piece, the stretches that count with their bars. Without it the pieces count whole.
    """
    if effective is None:
        effective = [[(0.0, piece.length)] for piece in pieces]
    centroid = gross_centroid(pieces) if origin is None else origin
    outlines = []
    groups = []
    for piece, stretches in zip(pieces, effective, strict=True):
        for low, high in stretches:
            across = piece.thickness / 2 * np.array([-1, -1, 1, 1])
            outlines.append(piece.points(np.array([low, high, high, low]), across) - centroid)
            local = _bars_within(piece, low, high)
            y, z = (piece.points(local.z, local.y) - centroid).T
            groups.append(Bars(y=y, z=z, area=local.area))
    return ConcreteSection(outlines=tuple(outlines), bars=joined_bars(groups), strengths=strengths)


def _bars_within(piece: WallPiece, low: float, high: float) -> Bars:
    """Return the bars of one stretch, with z along the piece from its start."""
    groups = []
    for boundary, end, inwards in zip(piece.boundaries, (0.0, piece.length), (1, -1), strict=True):
        if boundary:
            along = end + inwards * boundary.bars.z
            within = (along >= low) & (along <= high)
            groups.append(Bars(y=boundary.bars.y[within], z=along[within], area=boundary.bars.area[within]))
    web_start = max(piece.web[0], low)
    step = max(min(piece.web[1], high) - web_start, 0.0) / WEB_POINTS
    along = np.minimum(web_start + step * (np.arange(WEB_POINTS) + 0.5), high)
    groups.append(Bars(y=np.zeros(WEB_POINTS), z=along, area=np.full(WEB_POINTS, piece.web_steel * step)))
    return joined_bars(groups)
