"""The bending resistance of a wall in all its storeys, and the areas that a wall without bars requires.

Forces are in kN and moments in kNm. The loads of a storey are numbered: N_min, N_max, and then the foot and the head in
the persistent situation. Each acts with its moment in both senses.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np

from quakecalc import concrete
from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.concrete import BiaxialCheck, ConcreteSection, SectionBatch, WallPiece
from quakecalc.concrete.biaxial import JUST_FAILING
from quakecalc.concrete.roots import bracketed_roots
from quakecalc.ec2.walls import MOST_VERTICAL_RATIO
from quakecalc.ec8.walls import LEAST_BOUNDARY_RATIO
from quakecalc.stages.resistance.context import ResistanceContext
from quakecalc.stages.resistance.walls.demands import FOOT, CheckedWall
from quakecalc.stages.resistance.walls.layout import EndRatios, storey_section, wall_piece

SEISMIC_LOADS = 2  # the first two
SENSES = np.array([0.0, np.pi])  # added to a plane's angle, for the positive and the negative moment
RESERVE = 2e-4  # a required area has up to this much resistance to spare, so that it is never just short
LEAST_MOMENT = 1e-3  # kNm: keeps Ω finite at a wall that the earthquake does not bend
_CORNER_SIGNS = np.array(list(product((1, -1), repeat=2)))  # [corner, plane]


@dataclass(frozen=True, eq=False)
class BendingLoads:
    """The loads on a wall's storeys."""

    N: Matrix  # [storey, load]
    M: Matrix  # [plane, storey, load], magnitudes
    angles: Vector  # [plane]

    def take(self, storeys: Indices) -> "BendingLoads":
        """Return the loads of some storeys."""
        return replace(self, N=self.N[storeys], M=self.M[:, storeys])

    @property
    def corners(self) -> Matrix:
        """[x or y, storey, load, corner]: the moments of both planes together, as vectors to the compressed side."""
        directions = np.array([np.cos(self.angles), np.sin(self.angles)])
        return np.asarray(np.einsum("ap,psl,cp->aslc", directions, self.M, _CORNER_SIGNS))


@dataclass(frozen=True, eq=False)
class WallBending:
    """A wall's sections, and their checks in bending."""

    pieces: Sequence[Sequence[WallPiece]]  # [storey][leg]
    sections: Sequence[Sequence[ConcreteSection]]  # [plane][storey], with the flanges' effective widths
    whole_sections: Sequence[ConcreteSection]  # [storey]; none unless the wall bends in two planes
    loads: BendingLoads
    MRd: Matrix  # [plane, storey, load, sense]
    utilisation: Matrix  # [plane, storey, load, sense]
    biaxial: BiaxialCheck | None  # [storey, load, corner]
    depth: Matrix  # [plane, storey]: x at N_min, the smaller of the two senses'
    largest_at_base: Vector  # [plane]: the largest MRd over both senses and the range of N

    @cached_property
    def least_MRd(self) -> Matrix:
        """[plane, storey, sense]: the smaller MRd of N_min and N_max."""
        return np.asarray(self.MRd[:, :, :SEISMIC_LOADS].min(axis=2))


def bending_loads(wall: CheckedWall) -> BendingLoads:
    """Return a wall's loads. A storey with no leg in a plane has no moment in it."""
    N = np.column_stack([wall.N_min, wall.N_max, wall.planes[0].persistent.compression])
    M = np.array([np.column_stack([plane.M_Ed, plane.M_Ed, np.abs(plane.persistent.moment)]) for plane in wall.planes])
    return BendingLoads(N=N, M=M * wall.bends[:, :, None], angles=np.array([plane.angle for plane in wall.planes]))


def check_bending(context: ResistanceContext, wall: CheckedWall, ratios: EndRatios) -> WallBending:
    """Return the checks of a wall in each of its planes, and in both together if it has two."""
    pieces = [[wall_piece(leg, ratios) for leg in storey.legs] for storey in wall.storeys]
    sections = _sections(context, wall, pieces)
    batches = [concrete.section_batch(each) for each in sections]
    loads = bending_loads(wall)
    in_planes = [_in_plane(batches[plane], loads, plane) for plane in range(len(wall.planes))]
    depths = []
    largest = []
    for batch, angle in zip(batches, loads.angles, strict=False):
        towards = (angle + SENSES)[None]
        depths.append(concrete.compressed_depth(batch, wall.N_min, towards).min(axis=1))
        largest.append(concrete.resistance_range(batch.take([0]), wall.N_min[0], wall.N_max[0], towards).largest.max())
    is_flanged = len(wall.planes) > 1
    return WallBending(
        pieces=pieces,
        sections=sections[: len(wall.planes)],
        whole_sections=sections[-1] if is_flanged else (),
        loads=loads,
        MRd=np.array([MRd for MRd, _ in in_planes]),
        utilisation=np.array([utilisation for _, utilisation in in_planes]),
        biaxial=_in_both_planes(batches[-1], loads) if is_flanged else None,
        depth=np.array(depths),
        largest_at_base=np.array(largest),
    )


def _sections(
    context: ResistanceContext, wall: CheckedWall, pieces: Sequence[Sequence[WallPiece]]
) -> list[list[ConcreteSection]]:
    """Return the storeys' sections for each plane, and then the whole ones if there are two planes."""
    directions: list[Vector | None] = [plane.along for plane in wall.planes]
    if len(directions) > 1:
        directions.append(None)
    storeys = list(zip(wall.storeys, pieces, strict=True))
    return [[storey_section(context, storey, own, along) for storey, own in storeys] for along in directions]


def _in_plane(batch: SectionBatch, loads: BendingLoads, plane: int) -> tuple[Matrix, Matrix]:
    """Return MRd and the utilisation, each [storey, load, sense]. Where N alone is too much, that is N / NRd."""
    N = loads.N[:, :, None]
    MRd = concrete.moment_resistance(batch, N, (loads.angles[plane] + SENSES)[None, None])
    utilisation = np.zeros(MRd.shape)
    if not MRd.all():
        compression, tension = np.array(concrete.axial_resistance(batch))[:, :, None, None]
        utilisation += np.maximum(np.maximum(N / compression, -N / tension), JUST_FAILING)
    np.divide(loads.M[plane, :, :, None], MRd, out=utilisation, where=MRd > 0)
    return MRd, utilisation


def _in_both_planes(batch: SectionBatch, loads: BendingLoads) -> BiaxialCheck:
    towards_x, towards_y = loads.corners
    return concrete.biaxial_check(batch, loads.N[:, :, None], My=towards_y, Mz=towards_x)


def overstrengths(wall: CheckedWall, bending: WallBending) -> Vector:
    """Return Ω in each plane: the largest MRd at the base over the moment of the analysis."""
    analysed = np.array([plane.analysed.moments[0, FOOT] for plane in wall.planes])
    return bending.largest_at_base / np.maximum(analysed, LEAST_MOMENT)


def required_end_ratios(context: ResistanceContext, walls: Sequence[CheckedWall]) -> dict[int, float]:
    """Return the ratio of the area at each end of every member without bars: what its wall or its part needs."""
    ratios: dict[int, float] = {}
    for wall in walls:
        if wall.has_bars:
            continue
        for storey, ratio in zip(wall.storeys, _required_ratios(context, wall).tolist(), strict=True):
            for piece in (piece for leg in storey.legs if not leg.has_bars for piece in leg.pieces):
                ratios[piece.member] = max(ratio, ratios.get(piece.member, 0.0))
    return ratios


def _required_ratios(context: ResistanceContext, wall: CheckedWall) -> Vector:
    """Return for each storey the least ratio at the ends without bars that meets bending; 4 % if none does."""
    members = [member for storey in wall.storeys for member in storey.members]

    def batches_with(ratio: float) -> list[SectionBatch]:
        ratios = dict.fromkeys(members, ratio)
        pieces = [[wall_piece(leg, ratios) for leg in storey.legs] for storey in wall.storeys]
        return [concrete.section_batch(each) for each in _sections(context, wall, pieces)]

    # The bars' areas are linear in the ratio, so two layouts give all the others.
    bare_and_solid = list(zip(batches_with(0.0), batches_with(1.0), strict=True))
    loads = bending_loads(wall)

    def reserve(ratio: Vector, storeys: Indices) -> Vector:
        batches = []
        for bare, solid in bare_and_solid:
            added = (solid.bar_area - bare.bar_area)[:, storeys] * ratio
            batches.append(replace(bare.take(storeys), bar_area=bare.bar_area[:, storeys] + added))
        return 1 / _worst_utilisation(batches, loads.take(storeys)) - 1 - RESERVE / 2

    ratios = np.full(len(wall.storeys), LEAST_BOUNDARY_RATIO)
    at_least = reserve(ratios, np.arange(len(ratios)))
    short = np.flatnonzero(at_least < 0)
    if not len(short):
        return ratios
    ratios[short] = MOST_VERTICAL_RATIO
    at_most = reserve(ratios[short], short)
    rows = short[at_most > 0]
    if len(rows):
        values = (at_least[rows], at_most[at_most > 0])
        bracket = (np.full(len(rows), LEAST_BOUNDARY_RATIO), ratios[rows])
        first = bracket[0] + (bracket[1] - bracket[0]) * values[0] / (values[0] - values[1])
        ratios[rows] = bracketed_roots(lambda x, some: reserve(x, rows[some]), bracket, values, first, RESERVE / 2)
    return ratios


def _worst_utilisation(batches: Sequence[SectionBatch], loads: BendingLoads) -> Vector:
    """Return the largest utilisation of each storey. `batches` are as `_sections` gives them."""
    checks = [_in_plane(batches[plane], loads, plane)[1] for plane in range(len(loads.angles))]
    if len(checks) > 1:
        checks.append(_in_both_planes(batches[-1], loads).utilisation)
    return np.asarray(np.maximum(np.max([check.max(axis=(1, 2)) for check in checks], axis=0), 1e-6))
