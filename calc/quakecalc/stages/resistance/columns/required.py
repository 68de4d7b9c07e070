"""The least area of bars, in m², with which each column resists its forces and is stronger than its beams."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize.elementwise import find_root

from quakecalc import concrete
from quakecalc.arrays import Indices, Mask, Vector
from quakecalc.ec2.detailing import MOST_STEEL
from quakecalc.stages.resistance.columns.forces import ColumnForces
from quakecalc.stages.resistance.columns.load_cases import (
    Slenderness,
    case_forces,
    check_cases,
    persistent_cases,
    seismic_cases,
)
from quakecalc.stages.resistance.columns.rows import ColumnRows
from quakecalc.stages.resistance.joints.sums import least_along
from quakecalc.stages.resistance.ledger import Ledger
from quakecalc.working.expr import var

_AREA_TOLERANCE = 5e-4  # of the area: far less than one bar
_LARGEST_MARGIN = 10.0  # a larger one says no more about the root, and slows the search


class JointDemand(NamedTuple):
    """The resistance that eq. 4.29 asks of one end of a column."""

    row: int
    end: int  # 0 for the foot, 1 for the head
    direction: tuple[float, float]  # in plan
    moment: float  # kNm


@dataclass(frozen=True, eq=False)
class RequiredBars:
    """The outcome for all rows."""

    areas: Vector  # the most that is allowed, where no area is enough
    is_possible: Mask


@dataclass(frozen=True, eq=False)
class _Requirements:
    columns: ColumnRows
    forces: ColumnForces
    slenderness: Slenderness
    at_joints: Sequence[JointDemand]

    def margins(self, areas: Vector, rows: Indices) -> Vector:
        """Return by what share the worst resistance of each of `rows` exceeds its demand, with bars of these areas."""
        columns = self.columns
        all_areas = columns.batch.steel_area.copy()
        all_areas[rows] = areas
        As = var("A_s", all_areas, axes="j")
        persistent = persistent_cases(Ledger(len(all_areas)), columns, self.forces, self.slenderness, As)
        forces = case_forces([*seismic_cases(self.forces), *persistent])[:, rows]
        batch = columns.batch.take(rows).with_steel_area(areas)
        check = check_cases(columns, batch, rows, forces)
        in_bending = np.where(check.beyond, -1.0, 1 / check.utilisation.clip(min=1 / _LARGEST_MARGIN) - 1)
        return np.minimum(in_bending.min(axis=1), self._margins_at_joints(batch, rows))

    def _margins_at_joints(self, batch: concrete.SectionBatch, rows: Indices) -> Vector:
        margins = np.full(len(rows), _LARGEST_MARGIN)
        position = {row: k for k, row in enumerate(rows.tolist())}
        demands = [demand for demand in self.at_joints if demand.row in position]
        if not demands:
            return margins
        # The least resistance over a range of N is at one end of the range.
        N = np.array([(end.N_min.value[rows], end.N_max.value[rows]) for end in self.forces.ends]).transpose(2, 0, 1)
        least = [concrete.moment_resistance(batch, N, plane.towards).min(axis=2) for plane in self.columns.planes]
        for row, end, direction, moment in demands:
            k = position[row]
            resistance = least_along(self.columns, row, direction, [by_end[k, end] for by_end in least])
            margins[k] = min(margins[k], resistance / moment - 1)
        return margins


def required_bars(
    columns: ColumnRows, forces: ColumnForces, slenderness: Slenderness, at_joints: Sequence[JointDemand], least: Vector
) -> RequiredBars:
    """Return the least area from `least` up that meets both bending checks and the demands at the joints."""
    requirements = _Requirements(columns=columns, forces=forces, slenderness=slenderness, at_joints=at_joints)
    most = MOST_STEEL * columns.area.value
    areas = np.minimum(least, most)
    is_possible = least <= most
    short = np.flatnonzero(requirements.margins(areas, np.arange(len(areas))) < 0)
    if len(short):
        found = find_root(
            lambda trial, rows: requirements.margins(trial, rows.astype(int)),
            (areas[short], most[short]),
            args=(short.astype(float),),
            tolerances={"xrtol": _AREA_TOLERANCE},
        )
        # Of the two ends of the last bracket, the one with no negative margin is enough.
        enough = np.where(found.f_bracket[0] >= 0, *found.bracket)
        areas[short] = np.where(found.success, enough, most[short])
        is_possible[short] &= found.success
    return RequiredBars(areas=areas, is_possible=is_possible)
