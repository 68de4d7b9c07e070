"""Where drift and θ are checked: in each storey, or under each diaphragm where the two are not the same."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Indices, Mask
from quakecalc.stages.model import Model
from quakecalc.stages.shared.design_values import WorstColumns, columns_apart
from quakecalc.stages.shared.diaphragms import Bearing, bearings, differ_from_storeys, name_column
from quakecalc.stages.shared.labels import storey_column
from quakecalc.structure.system.diaphragm_rows import GROUND
from quakecalc.structure.system.response import Layout, Response
from quakecalc.working.blocks import Column
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import Message, say

CARRIED = "diaphragm-weights"  # the table of what carries each diaphragm


@dataclass(frozen=True, eq=False)
class Places:
    model: Model
    heights: Expr
    storeys: Indices
    names: Sequence[str] = ()  # of the diaphragms; none for storeys
    columns: Sequence[Bearing] = ()  # per row of the columns' drifts

    def id(self, d: str) -> str:
        return f"checks.{d}.diaphragm" if self.names else f"checks.{d}"

    def table(self, name: str, d: str) -> str:
        return f"diaphragm-{name}-{d}" if self.names else f"{name}-{d}"

    @property
    def head(self) -> Column:
        return name_column(self.model) if self.names else storey_column(self.model.storeys)

    @property
    def straddling(self) -> Mask:
        """Those that stand on several floors, so that no one drift at the centre speaks for all their columns."""
        if not self.names:
            return np.zeros(len(self.storeys), bool)
        return np.array([len(one.carried_by) > 1 for one in self.model.diaphragms])

    def worked(self, governing: int) -> list[int]:
        return [governing] if self.names else self.model.worked(governing)

    def located(self, remark: Message, j: int) -> Message:
        return say("Diaphragm {name}: {remark}", name=self.names[j], remark=remark) if self.names else remark

    def worst_columns(self, response: Response, d: str) -> WorstColumns | None:
        if not self.names:
            return columns_apart(self.model, response, d)
        layout, count = response.layout, len(self.names)
        ratios = response[f"column_drift_{d}"] / np.array(layout.column_heights)
        homes = np.array([one.carries for one in self.columns[: len(layout.columns)]], int)
        names, rows, heights = [""] * count, np.zeros(count, int), self.heights.value.copy()
        for k in np.unique(homes).tolist():
            own = np.flatnonzero(homes == k)
            i = own[(ratios[own] >= ratios[own].max() * (1 - 1e-8)).argmax()]  # of equals the first
            names[k], heights[k] = layout.columns[i], layout.column_heights[i]
            rows[k] = layout.rows[f"column_drift_{d}"].start + i
        return WorstColumns(names, rows, heights) if any(names) else None


def places_of(model: Model, layout: Layout) -> list[Places]:
    """The storeys, and then the diaphragms if they differ. The last decide. `layout` names the columns."""
    storeys = Places(model, model.heights, np.arange(model.storeys))
    if not differ_from_storeys(model):
        return [storeys]
    assert model.skeleton
    frame, found = model.skeleton.frame, bearings(model)
    heights = np.array([one.height for one in model.diaphragms])
    for one in found:
        if one.topmost and one.stands_on == model.diaphragms[one.carries].carried_by[0][0] == GROUND:
            # The ground may be higher here than at the base.
            heights[one.carries] = min(heights[one.carries], np.ptp(frame.xyz[[one.upright.head, one.foot], 2]))
    named = {frame.members[one.upright.top_member]: one for one in found}
    columns = [named.get(name) or named[name.rpartition("/")[0]] for name in layout.columns]
    homes, names = np.array([one.storey for one in model.diaphragms]), [one.name for one in model.diaphragms]
    return [storeys, Places(model, var("h_{j}", heights, CARRIED, "j"), homes, names, columns)]
