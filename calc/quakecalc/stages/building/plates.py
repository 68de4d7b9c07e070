"""The foundations on springs and the stairs of a model, as later stages get them. Units are kN and m."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.structure.geometry.foundations.foundation import SprungFoundation
from quakecalc.structure.geometry.stairs.records import StairRun


@dataclass(frozen=True, eq=False)
class GroundModel:
    """The rafts and strip footings. A response has the ground pressure at their points, one after another."""

    foundations: Sequence[SprungFoundation]
    xy: Matrix  # [point, xy]
    group_of: Sequence[int]  # [foundation]: those that are joined to each other have the same number
    own_loads: Vector  # (G, Q, ψ2 Q) in kN: the rafts' weight and the loads on them, which no support takes
    carries_all: bool  # no support stands on anything else

    @cached_property
    def foundation_of(self) -> Indices:
        """Per point, the number of its foundation."""
        return np.repeat(np.arange(len(self.foundations)), [len(each.areas) for each in self.foundations])

    @cached_property
    def areas(self) -> Vector:
        """Per point, the area of ground that it stands for, in m²."""
        return np.concatenate([each.areas for each in self.foundations])

    @cached_property
    def cells(self) -> Indices:
        """The points [cell, 4] of all foundations' cells."""
        first_points = np.searchsorted(self.foundation_of, np.arange(len(self.foundations)))
        return np.vstack([each.cells + first for each, first in zip(self.foundations, first_points, strict=True)])

    def sums(self, values: Vector) -> Vector:
        """Return for each foundation the sum of some values [point] times the points' areas."""
        return np.bincount(self.foundation_of, values * self.areas).astype(float)

    def points_of(self, foundation: int) -> Indices:
        """Return the points of one foundation."""
        return np.flatnonzero(self.foundation_of == foundation)


@dataclass(frozen=True, eq=False)
class StairModel:
    """All storeys of all stairs."""

    runs: Sequence[StairRun]  # without their bearings
    thicknesses: Sequence[float]  # [run]
    # [joint, member or node]: where a stair with stiffness holds a column between its ends
    column_joints: Indices
