"""The sizes, bars and forces of each joint's core in one plane, gathered from its beams and columns. In m and kN."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from quakecalc.stages.resistance.beams.bending import BeamBending
from quakecalc.stages.resistance.columns.bending import ColumnBending
from quakecalc.stages.resistance.columns.forces import ColumnForces
from quakecalc.stages.resistance.columns.rows import FOOT, HEAD, ColumnRows
from quakecalc.stages.resistance.joints.frame_joints import IN_PLANE, JointBeam
from quakecalc.stages.resistance.joints.planes import JointPlane
from quakecalc.stages.resistance.materials import ConcreteStrengths

_SQUARE_OF_CIRCLE = math.sqrt(math.pi) / 2  # the side of the square that has a circle's area, over its diameter


class BeamAtCore(NamedTuple):
    """The end of one beam."""

    is_ahead: bool  # it lies on the positive side of the joint
    bw: float
    h: float
    between_bars: float  # hjw
    top: float  # m², with the slab's bars
    bottom: float
    thickest_bar: float  # NaN without bars
    compression_ratio: float  # ρ′ in hogging
    margin: float  # ρmax − ρ′


class ColumnAtCore(NamedTuple):
    """The head of the column below, as the plane sees it. A circle counts as the square of its area."""

    hc: float
    bc: float
    between_bars: float  # hjc
    hoop_legs: float  # the area of the legs that lie in the plane, m²; NaN without hoops
    hoop_spacing: float
    intermediate_bars: float  # m², between the corners of the two sides that lie in the plane
    bars_on_side: float  # the fewer of the two sides; NaN without bars, and in a circle
    least_nu: float
    has_bars: bool


class AboveCore(NamedTuple):
    """The foot of the column above; all 0 with none."""

    least_nu: float
    largest_nu: float
    shear: float  # Vc


@dataclass(frozen=True, eq=False)
class JointCore:
    """One joint in one plane."""

    concrete: ConcreteStrengths  # the weakest of the column below and the beams
    beams: Sequence[BeamAtCore]
    below: ColumnAtCore
    above: AboveCore

    @property
    def is_interior(self) -> bool:
        """Whether it has a beam on each side."""
        return len({beam.is_ahead for beam in self.beams}) == 2

    @property
    def yielding_bars(self) -> tuple[float, float]:
        """As1 and As2: the top bars on one side and the bottom bars on the other, in the worse sense of sway.

        An exterior joint has its larger face and its bottom bars.
        """
        senses = []
        for hogs_ahead in (True, False):
            top = sum(beam.top for beam in self.beams if beam.is_ahead == hogs_ahead)
            senses.append((top, sum(beam.bottom for beam in self.beams if beam.is_ahead != hogs_ahead)))
        if self.is_interior:
            return max(senses, key=sum)
        return max(map(sum, senses)), sum(beam.bottom for beam in self.beams)


@dataclass(frozen=True, eq=False)
class CoreGatherer:
    """Reads the cores from the checks of the beams and the columns."""

    beam_bending: BeamBending | None  # None if no beam is checked
    columns: ColumnRows
    forces: ColumnForces
    column_bending: ColumnBending

    def core(self, plane: JointPlane) -> JointCore | None:
        """Return a plane's core, or None if it has no column below it or a member there is not checked."""
        joint = plane.joint
        in_plane = [beam for beam in joint.beams if abs(beam.cosine(plane.direction)) >= IN_PLANE]
        pieces = [end.piece for end in (*joint.below, *joint.above)]
        bending = self.beam_bending
        if bending is None or not all(beam.end.part in bending.beams.row_of for beam in in_plane):
            return None
        if not joint.below or not all(piece in self.columns.row_of for piece in pieces):
            return None
        context = self.columns.context
        members = [pieces[0].member, *(beam.end.part.member for beam in in_plane)]
        above = AboveCore(least_nu=0.0, largest_nu=0.0, shear=0.0)
        if joint.above:
            above = self._above(self.columns.row_of[joint.above[0].piece], plane)
        return JointCore(
            concrete=min((context.concrete(member) for member in members), key=lambda concrete: concrete.fck.value),
            beams=[_beam_at_core(bending, beam, plane) for beam in in_plane],
            below=self._below(self.columns.row_of[pieces[0]], plane),
            above=above,
        )

    def _nu(self, row: int, N: float) -> float:
        return float(N / (self.columns.area.value[row] * self.columns.values.concrete.fcd.value[row]))

    def _below(self, row: int, plane: JointPlane) -> ColumnAtCore:
        columns = self.columns
        side = max(columns.planes, key=lambda own: abs(own.directions[row] @ plane.direction))
        hoops = columns.context.bars[columns.values.members[row]].hoops
        legs = getattr(hoops, "legs_b" if side.name == "h" else "legs_h", math.nan)
        counts = columns.rows[row].counts
        bar_area = self.column_bending.As.value[row] / counts.total
        intermediate_bars = 2 * (side.along_depth.value[row] - 2) * bar_area
        bars_on_side = min(counts.along_b, counts.along_h) if columns.values.has_bars[row] else math.nan
        scale = 1.0
        if columns.is_round[row]:
            scale = _SQUARE_OF_CIRCLE
            legs *= math.pi / 4  # as in the column's shear
            intermediate_bars = (counts.total - 4) / 2 * bar_area
            bars_on_side = math.nan
        hc = scale * side.depth.value[row]
        return ColumnAtCore(
            hc=hc,
            bc=scale * side.width.value[row],
            between_bars=hc - 2 * columns.inset.value[row],
            hoop_legs=legs * columns.values.hoop_area.value[row],
            hoop_spacing=columns.values.end_spacing.value[row],
            intermediate_bars=intermediate_bars,
            bars_on_side=bars_on_side,
            least_nu=self._nu(row, self.forces.ends[HEAD].N_min.value[row]),
            has_bars=bool(columns.values.has_bars[row]),
        )

    def _above(self, row: int, plane: JointPlane) -> AboveCore:
        side = max(self.columns.planes, key=lambda own: abs(own.directions[row] @ plane.direction))
        shear = self.forces.shears[side.name]
        share = np.abs(side.directions[row] @ plane.direction)
        foot = self.forces.ends[FOOT]
        return AboveCore(
            least_nu=self._nu(row, foot.N_min.value[row]),
            largest_nu=self._nu(row, foot.N_max.value[row]),
            shear=share * max(shear.seismic[row, FOOT] - shear.gravity[row, FOOT], 0.0),
        )


def _beam_at_core(bending: BeamBending, beam: JointBeam, plane: JointPlane) -> BeamAtCore:
    row = bending.beams.row_of[beam.end.part]
    zone = bending.zones[-beam.end.side]
    top, bottom = zone.faces.values()
    bw = bending.beams.bw.value[row]
    margin = bending.limits.margin
    assert margin is not None
    return BeamAtCore(
        is_ahead=beam.cosine(plane.direction) > 0,
        bw=bw,
        h=bending.beams.h.value[row],
        between_bars=top.tension.d.value[row] + bottom.tension.d.value[row] - bending.beams.h.value[row],
        top=top.area.value[row] + zone.slab.value[row],
        bottom=bottom.area.value[row],
        thickest_bar=max(top.layers[row] + bottom.layers[row], default=math.nan),
        compression_ratio=bottom.area.value[row] / (bw * top.tension.d.value[row]),
        margin=margin.value[row],
    )
