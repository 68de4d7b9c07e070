"""The peak motion of the floors under a record set.

Each point's peaks under the motions are summarised first, by their mean or their worst. The worst point is chosen by
that summary.

Displacements are in m, velocities in m/s and accelerations in m/s².
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Indices
from quakecalc.stages.time_history.floor_peaks import PointPeaks, worst_point
from quakecalc.stages.time_history.floor_points import FloorPoints
from quakecalc.stages.time_history.floor_tables import corner_governs, corner_highlight, point_name, top_highlight
from quakecalc.working.blocks import Column
from quakecalc.working.expr import Expr, larger, series, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet

SET_CLAUSE = "4.3.3.4.3(3)"


def mean_or_worst(peaks: Sequence[Expr], by_mean: bool) -> Expr:
    """Return the formula of the mean, or else the largest, of a quantity's peaks under the motions."""
    if by_mean:
        return series(peaks) / len(peaks)
    return larger(*peaks)


def summarise_peaks(runs: Sequence[PointPeaks], by_mean: bool) -> PointPeaks:
    """Return the mean, or else the largest, of each peak over the motions."""
    statistic = np.mean if by_mean else np.max
    summary: PointPeaks = {}
    for kind, quantities in runs[0].items():
        summary[kind] = {}
        for quantity in quantities:
            summary[kind][quantity] = statistic([run[kind][quantity] for run in runs], axis=0)
    return summary


@dataclass(frozen=True, eq=False)
class SetFloors:
    """The peaks of the floors' points under each motion of a set, and their summary."""

    points: FloorPoints
    runs: Sequence[PointPeaks]
    summary: PointPeaks
    by_mean: bool

    def columns(self, direction: str, directions: Sequence[str]) -> list[Column]:
        """Return table columns over the motions: the displacement of the top that governs, and of its corner."""
        top_floor = 1 + max(part.storey for part in self.points.parts)
        subscript = "top" if self.points.differ_from_storeys else str(top_floor)
        candidates = {subscript: self.points.roof_points()}
        if corner_governs(self.points, self.summary, directions):
            candidates["c"] = self.points.roof_points(with_corners=True)
        columns = []
        for name, among in candidates.items():
            values = self._displacements(direction, self._governing(direction, among))
            columns.append(Column(notation(f"$u_{direction},{name}$"), values, "m"))
        return columns

    def work_top(self, sheet: Sheet, name: str, directions: Sequence[str], table_id: str) -> None:
        """Write the set's top displacement in each direction, and a corner's where that is larger."""
        roofs = self.points.roof_points()
        corner_is_larger = corner_governs(self.points, self.summary, directions)
        for direction in directions:
            symbol = f"u_R,{direction}"
            top = self._work(sheet, f"history.{name}.displacement.{direction}", symbol, direction, roofs, table_id)
            sheet.add(top_highlight(name, direction, top, corner_is_larger))
        if not corner_is_larger:
            return
        corners = self.points.roof_points(with_corners=True)
        for direction in directions:
            symbol = f"u_R,{direction},c"
            corner = self._work(sheet, f"history.{name}.corner.{direction}", symbol, direction, corners, table_id)
            sheet.add(corner_highlight(name, direction, corner))

    def _governing(self, direction: str, among: Indices) -> int:
        return worst_point(self.summary, "displacement", f"u{direction}", among)

    def _displacements(self, direction: str, point: int) -> list[float]:
        return [float(run["displacement"][f"u{direction}"][point]) for run in self.runs]

    def _work(self, sheet: Sheet, step_id: str, symbol: str, direction: str, among: Indices, table_id: str) -> Expr:
        point = self._governing(direction, among)
        displacements = self._displacements(direction, point)
        terms = [var(f"{symbol},m{number}", value, table_id) for number, value in enumerate(displacements, 1)]
        formula = mean_or_worst(terms, self.by_mean)
        place = point_name(self.points, point)
        text = say("Peak displacement in {direction} for the record set, at {place}.", direction=direction, place=place)
        return sheet.step(step_id, text, symbol, formula, "m", SET_CLAUSE)
