"""The values per storey of a building that is checked diaphragm by diaphragm: those of each storey's worst diaphragm.

The mean movement of a level with two towers belongs to neither tower, so no drift is formed from it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from quakecalc.arrays import Indices
from quakecalc.stages.checks.places import CheckedPlaces
from quakecalc.stages.tables.labels import storey_column
from quakecalc.working.blocks import Block, Column, Step, Table
from quakecalc.working.expr import larger, stack, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet

# A result that is not ranked by its own size, and the result whose worst diaphragm it is read from.
_RANKED_BY = {
    "theta_outcome": "theta",
    "amplification": "theta",
    "resisted_shear": "theta",
    "worst_column": "worst_column_drift_ratio",
}
# How the ids of the steps end whose values rank the rows of a table.
_RANKING_STEPS = (".theta", ".utilisation", ".column")


def worst_in_each_storey(places: CheckedPlaces, values: Any) -> Indices:
    """Return, for each storey, the place with the largest value. A value that is None counts as 0."""
    numbers = np.nan_to_num(np.array(values, float))
    worst = []
    for storey in range(places.model.storey_count):
        in_storey = np.flatnonzero(places.storeys == storey)
        worst.append(in_storey[numbers[in_storey].argmax()])
    return np.array(worst, int)


def storey_results(places: CheckedPlaces, results: Mapping[str, Any]) -> dict[str, Any]:
    """Return one direction's results with each list over the diaphragms replaced by a list over the storeys."""
    by_storey: dict[str, Any] = {}
    for key, values in results.items():
        if isinstance(values, dict):
            by_storey[key] = storey_results(places, values)
        else:
            worst = worst_in_each_storey(places, results[_RANKED_BY.get(key, key)])
            by_storey[key] = [values[k] for k in worst]
    return by_storey


def write_storey_summary(sheet: Sheet, places: CheckedPlaces, blocks: Sequence[Block]) -> None:
    """Repeat the diaphragms' steps and tables per storey, under the ids that a building with one tower has.

    They are not printed. They serve `explain`, `diff`, the workbook and the CSV files.
    """
    for block in blocks:
        if isinstance(block, Step) and block.expr.axes == "j":
            _write_storey_step(sheet, places, block)
        elif isinstance(block, Table):
            _write_storey_table(sheet, places, block)


def _write_storey_step(sheet: Sheet, places: CheckedPlaces, step: Step) -> None:
    of_diaphragms = var(step.symbol, step.expr.value, step.id, "j")
    largest = []
    for storey in range(places.model.storey_count):
        values = [of_diaphragms.at(j=k) for k in np.flatnonzero(places.storeys == storey).tolist()]
        largest.append(larger(*values) if len(values) > 1 else values[0])
    id = step.id.replace(".diaphragm.", ".", 1)
    text = say("Largest value among the diaphragms of storey {j}.")
    symbol = step.symbol.replace("{j}", "max,{j}")
    sheet.step(id, text, symbol, stack(largest, "j"), step.unit, step.clause, shown=())


def _write_storey_table(sheet: Sheet, places: CheckedPlaces, table: Table) -> None:
    ranking = [column for column in table.columns if column.ref.endswith(_RANKING_STEPS)]
    if not ranking:
        return
    worst = worst_in_each_storey(places, ranking[-1].values)
    columns: list[Column] = []
    for column in table.columns:
        columns.append(replace(column, values=[column.values[k] for k in worst], ref=""))
    sheet.table(
        table.id.removeprefix("diaphragm-"),
        say("{text}: the governing diaphragm of each storey", text=table.caption),
        storey_column(places.model.storey_count),
        *columns,
        uses=[table.id],
        rows=(),
        quiet=True,
    )
