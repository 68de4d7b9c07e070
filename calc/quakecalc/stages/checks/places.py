"""Where drift and θ are checked: in each storey, or under each diaphragm where the two are not the same.

They are not the same if a level has several diaphragms, as in two towers, or if a diaphragm is carried from further
down than the level below it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Indices, Mask, Vector
from quakecalc.stages.building.diaphragms import Bearing, bearings, diaphragm_column, differ_from_storeys
from quakecalc.stages.modal_response.design_values import WorstColumns, governing_columns
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.tables.labels import storey_column
from quakecalc.structure.system.diaphragms import GROUND
from quakecalc.structure.system.response import Response, ResponseLayout
from quakecalc.working.blocks import Column
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import Message, say

CARRIERS_TABLE = "diaphragm-weights"  # says what carries each diaphragm


@dataclass(frozen=True, eq=False)
class CheckedPlaces:
    """All the storeys, or all the diaphragms. The steps count them by j."""

    model: StructuralModel
    heights: Expr  # h of each place, m
    storeys: Indices  # the storey of each place, from 0
    names: Sequence[str] = ()  # of the diaphragms; empty for storeys
    columns: Sequence[Bearing] = ()  # for diaphragms: what each column of the response carries and stands on

    @property
    def are_diaphragms(self) -> bool:
        """False if the places are the storeys."""
        return bool(self.names)

    @property
    def on_several_floors(self) -> Mask:
        """Per place, whether it stands on several floors. Then no one drift at its centre speaks for all columns."""
        if not self.are_diaphragms:
            return np.zeros(len(self.storeys), bool)
        return np.array([len(diaphragm.carried_by) > 1 for diaphragm in self.model.diaphragms])

    def step_id(self, d: str) -> str:
        """Return how the ids of the steps in direction `d` start."""
        return f"checks.{d}.diaphragm" if self.are_diaphragms else f"checks.{d}"

    def table_id(self, subject: str, d: str) -> str:
        """Return the id of the table on that subject in direction `d`."""
        return f"diaphragm-{subject}-{d}" if self.are_diaphragms else f"{subject}-{d}"

    def first_column(self) -> Column:
        """Return the column that names the places in a table."""
        return diaphragm_column(self.model) if self.are_diaphragms else storey_column(self.model.storey_count)

    def worked(self, governing: int) -> list[int]:
        """Return the places whose steps are printed in full."""
        return [governing] if self.are_diaphragms else self.model.storeys_to_work(governing)

    def with_name(self, remark: Message, j: int) -> Message:
        """Return a verdict's remark with the diaphragm's name before it. A storey has its own field in a verdict."""
        if self.are_diaphragms:
            return say("Diaphragm {name}: {remark}", name=self.names[j], remark=remark)
        return remark

    def worst_columns(self, response: Response, d: str) -> WorstColumns | None:
        """Return the column or wall end of each place that drifts most for its height; None if there are none."""
        if not self.are_diaphragms:
            return governing_columns(self.model, response, d)
        layout = response.layout
        ratios = column_drift_ratios(response, d)
        carried = np.array([column.carries for column in self.columns[: len(layout.columns)]], int)
        names = [""] * len(self.names)
        rows = np.zeros(len(self.names), int)
        heights = self.heights.value.copy()
        for diaphragm in np.unique(carried).tolist():
            under = np.flatnonzero(carried == diaphragm)
            is_largest = ratios[under] >= ratios[under].max() * (1 - 1e-8)
            worst = under[is_largest.argmax()]  # of equal ones the first, whatever the round-off
            names[diaphragm] = layout.columns[worst]
            rows[diaphragm] = layout.rows[f"column_drift_{d}"].start + worst
            heights[diaphragm] = layout.column_heights[worst]
        return WorstColumns(names=names, rows=rows, heights=heights) if any(names) else None


def column_drift_ratios(response: Response, d: str) -> Vector:
    """Return the drift of each column and wall end over its own height."""
    return response[f"column_drift_{d}"] / np.array(response.layout.column_heights)


def storey_places(model: StructuralModel) -> CheckedPlaces:
    """Return the storeys as places to check."""
    return CheckedPlaces(model=model, heights=model.storey_heights, storeys=np.arange(model.storey_count))


def diaphragm_places(model: StructuralModel, layout: ResponseLayout) -> CheckedPlaces | None:
    """Return the diaphragms as places to check, or None if they are the storeys. `layout` names the columns."""
    if not differ_from_storeys(model):
        return None
    assert model.member_model
    all_bearings = bearings(model)
    by_name = {model.member_model.frame.members[bearing.upright.top_member]: bearing for bearing in all_bearings}
    # A point on a wall is named "wall/point".
    columns = [by_name.get(name) or by_name[name.rpartition("/")[0]] for name in layout.columns]
    return CheckedPlaces(
        model=model,
        heights=var("h_{j}", _diaphragm_heights(model, all_bearings), CARRIERS_TABLE, "j"),
        storeys=np.array([diaphragm.storey for diaphragm in model.diaphragms]),
        names=[diaphragm.name for diaphragm in model.diaphragms],
        columns=columns,
    )


def _diaphragm_heights(model: StructuralModel, all_bearings: Sequence[Bearing]) -> Vector:
    """Return each diaphragm's height above its main carrier, in m.

    The ground under a diaphragm may be higher than the building's base. Then its shortest column gives the height.
    """
    assert model.member_model
    z = model.member_model.frame.xyz[:, 2]
    heights = np.array([diaphragm.height for diaphragm in model.diaphragms])
    for bearing in all_bearings:
        main_carrier, _ = model.diaphragms[bearing.carries].carried_by[0]
        if bearing.topmost and bearing.stands_on == GROUND and main_carrier == GROUND:
            column_height = z[bearing.upright.head] - z[bearing.foot]
            heights[bearing.carries] = min(heights[bearing.carries], column_height)
    return heights
