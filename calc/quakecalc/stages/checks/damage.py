"""Damage limitation, 4.4.3.2: the drift ratio ν dr / h against its limit. Drifts and heights are in m."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.ec8 import checks as clauses
from quakecalc.ec8.model import within
from quakecalc.stages.checks.drift_limits import DriftCriterion
from quakecalc.stages.checks.places import CheckedPlaces
from quakecalc.stages.graph.verdicts import pass_or_fail
from quakecalc.stages.modal_response.design_values import WorstColumns, design_formula
from quakecalc.stages.rsa import RsaResult
from quakecalc.stages.tables.labels import in_direction
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Column, Doubt, Notice, Verdict
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet, column

CLAUSE = "4.4.3.2(1)"


@dataclass(frozen=True)
class DesignDisplacements:
    """The real displacements in one direction, at the mass centre of each storey or diaphragm, in m."""

    displacement: Expr  # ds
    drift: Expr  # dr


@dataclass(frozen=True)
class ColumnUtilisation:
    """The drift check of the worst column or wall end of each storey or diaphragm."""

    names: Sequence[str]
    utilisation: Expr
    table_columns: Sequence[Column]


@dataclass(frozen=True)
class DriftCheck:
    """The drift check in one direction. A utilisation is the drift ratio over its limit, per storey or diaphragm."""

    places: CheckedPlaces
    direction: str
    criterion: DriftCriterion
    at_centre: Expr  # the utilisation at the mass centre
    at_columns: ColumnUtilisation | None  # None where the model has no columns that drift on their own

    @property
    def columns_count(self) -> np.ndarray:
        """Per place, whether the worst column's drift counts for the verdict."""
        return self.criterion.at_worst_column | self.places.on_several_floors

    @property
    def deciding(self) -> Vector:
        """Per place, the utilisation that decides the verdict."""
        if self.at_columns is None:
            return self.at_centre.value
        larger = np.maximum(self.at_centre.value, self.at_columns.utilisation.value)
        return np.where(self.columns_count, larger, self.at_centre.value)

    def column_results(self) -> dict[str, Any]:
        """Return the results on the worst columns, if there are any."""
        if self.at_columns is None:
            return {}
        ratios = self.at_columns.utilisation.value * self.criterion.limit.value
        return {"worst_column": self.at_columns.names, "worst_column_drift_ratio": ratios}


def check_damage_limitation(
    sheet: Sheet,
    places: CheckedPlaces,
    d: str,
    displacements: DesignDisplacements,
    criterion: DriftCriterion,
    rsa: RsaResult,
    real: Response,
    amplification: Sequence[float | None],
) -> dict[str, Any]:
    """Write the check of the modal analysis's drifts in direction `d`, and return its results.

    `real` holds every design displacement. `amplification` is each place's factor for second-order effects.
    """
    id = places.step_id(d)
    title = in_direction(say("Damage limitation"), d, places.model.directions)
    sheet.heading(title)
    text = say(
        "Interstorey drift ratio of storey {j} at the centre of mass, under the damage limitation seismic action."
    )
    if places.are_diaphragms:
        text = say(
            "Interstorey drift ratio of diaphragm $j$ = {j} at the centre of mass, under the damage limitation "
            "seismic action."
        )
    formula = clauses.drift_ratio(criterion.nu, displacements.drift, places.heights)
    shown = places.worked(int(formula.value.argmax()))
    ratio = sheet.step(f"{id}.ratio", text, "r_{j}", formula, "", CLAUSE, shown=shown)
    at_centre = write_centre_utilisation(sheet, f"{id}.utilisation", "U_{j}", places, ratio, criterion)

    centre_table, columns_table = drift_table_ids(places, d)
    at_columns = None
    worst = places.worst_columns(real, d)
    if worst:
        drifts = var("d_r,c,{j}", worst.drifts(real), columns_table, "j")
        _write_worst_drift(sheet, places, d, worst, drifts, rsa)
        at_columns = write_column_utilisation(sheet, f"{id}.column", columns_table, places, worst, drifts, criterion)
    check = DriftCheck(places=places, direction=d, criterion=criterion, at_centre=at_centre, at_columns=at_columns)

    centre_columns = [
        column(displacements.displacement, "m"),
        column(displacements.drift, "m"),
        column(ratio),
        column(at_centre),
    ]
    write_drift_tables(sheet, check, (centre_table, columns_table), title, centre_columns, uses=["design"])
    verdict_title = in_direction(say("Damage limitation (4.4.3.2)"), d, places.model.directions)
    write_drift_verdict(sheet, f"drift.{d}", verdict_title, check)
    _warn_if_amplified_drift_fails(sheet, check, amplification)
    return {"drift_ratio": ratio.value, "drift_utilisation": at_centre.value} | check.column_results()


def _write_worst_drift(
    sheet: Sheet, places: CheckedPlaces, d: str, worst: WorstColumns, drifts: Expr, rsa: RsaResult
) -> None:
    """Work the design drift of the building's worst column from its parts."""
    j = int((drifts.value / worst.heights).argmax())
    name = worst.names[j]
    caption = say("Drift of column {name} in {direction}", name=name, direction=d)
    table = places.table_id("column-drift", d)
    formula = design_formula(sheet, table, caption, rsa.design, worst.rows[j], "m", rsa.q, rsa.elastic)
    text = say("Design interstorey drift of the governing column or wall end, {name}.", name=name)
    id = f"{places.step_id(d)}.column_drift"
    sheet.step(id, text, f"d_r,c,{j + 1}", formula, "m", "4.3.4", agrees=drifts.value[j])


def _warn_if_amplified_drift_fails(sheet: Sheet, check: DriftCheck, amplification: Sequence[float | None]) -> None:
    amplified = check.deciding * [factor or 1.0 for factor in amplification]
    if within(check.deciding.max(), 1) and not within(amplified.max(), 1):
        text = say(
            "The drift in {direction} passes, but would exceed the limit if the factor for second-order effects were "
            "applied to the drift too. Consider stiffening the structure.",
            direction=check.direction,
        )
        sheet.add(Notice(text, (f"drift.{check.direction}",)))


def write_centre_utilisation(
    sheet: Sheet, id: str, symbol: str, places: CheckedPlaces, ratio: Expr, criterion: DriftCriterion
) -> Expr:
    """Write and return the drift ratio at the mass centre over its limit."""
    text = say("Drift utilisation of storey {j}: the drift ratio over the limit.")
    if places.are_diaphragms:
        text = say("Drift utilisation of diaphragm $j$ = {j}: the drift ratio over the limit.")
    return sheet.step(id, text, symbol, ratio / criterion.limit, "", CLAUSE, shown=[ratio.value.argmax()])


def write_column_utilisation(
    sheet: Sheet,
    id: str,
    table: str,
    places: CheckedPlaces,
    worst: WorstColumns,
    drifts: Expr,
    criterion: DriftCriterion,
) -> ColumnUtilisation:
    """Write and return the utilisation of each place's worst column, whose `drifts` are listed in `table`."""
    heights = places.heights
    operands = [drifts]
    if not np.allclose(worst.heights, heights.value):
        heights = var("h_c,{j}", worst.heights, table, "j")
        operands.append(heights)
    if places.are_diaphragms:
        text = say(
            "Drift utilisation of the governing column or wall end under diaphragm $j$ = {j}, based on the member's "
            "own height."
        )
    elif criterion.at_worst_column:
        text = say(
            "Drift utilisation of the governing column or wall end of storey {j}, based on the member's own height."
        )
    else:
        text = say(
            "Drift utilisation of the governing column or wall end of storey {j}, for information. The drift at the "
            "centre of mass decides the verdict."
        )
    formula = clauses.drift_ratio(criterion.nu, drifts, heights) / criterion.limit
    utilisation = sheet.step(id, text, "U_c,{j}", formula, "", CLAUSE, shown=[formula.value.argmax()])

    table_columns = [Column(say("Governing column"), worst.names)]
    for operand in operands:
        source = "" if operand.ref == table else operand.ref  # a table does not refer to itself
        table_columns.append(Column(column(operand).head, operand.value, "m", source))
    table_columns.append(column(utilisation))
    return ColumnUtilisation(names=worst.names, utilisation=utilisation, table_columns=table_columns)


def drift_table_ids(places: CheckedPlaces, d: str, suffix: str = "") -> tuple[str, str]:
    """Return the ids of the tables of the mass centres' drifts and of the columns' drifts.

    A plane model has one table for both. In space they are two, so that each has room for the other direction.
    """
    centre_table = places.table_id("drift", d) + suffix
    if places.model.system.layout.spatial:
        return centre_table, places.table_id("drift-columns", d) + suffix
    return centre_table, centre_table


def write_drift_tables(
    sheet: Sheet,
    check: DriftCheck,
    table_ids: tuple[str, str],
    title: Message,
    centre_columns: Sequence[Column],
    uses: Sequence[str] = (),
) -> None:
    """Write the drifts of every place, in the one or two tables of `drift_table_ids`."""
    centre_table, columns_table = table_ids
    first = check.places.first_column()
    worst_columns = check.at_columns.table_columns if check.at_columns else []
    # Only the verdict says "pass": a doubt about the model, from any stage, can still withhold it.
    outcomes = [say("met") if within(utilisation, 1) else say("EXCEEDED") for utilisation in check.deciding]
    last = Column(say("Drift limit"), outcomes)
    if worst_columns and centre_table != columns_table:
        sheet.table(centre_table, title, first, *centre_columns, uses=uses)
        caption = say("{text}: governing columns and wall ends", text=title)
        sheet.table(columns_table, caption, first, *worst_columns, last, uses=uses)
    else:
        sheet.table(centre_table, title, first, *centre_columns, *worst_columns, last, uses=uses)


def write_drift_verdict(sheet: Sheet, id: str, title: Message, check: DriftCheck) -> None:
    """Write the verdict on the worst place. Its remark says whether a column or the mass centre decides."""
    j = int(check.deciding.argmax())
    utilisation = check.deciding[j]
    limit = 100 * check.criterion.limit.value  # %
    storey = int(check.places.storeys[j]) + 1
    remark = say(
        "Drift ratio {ratio} % against a limit of {limit} %, in storey {storey}.",
        ratio=float(utilisation) * limit,
        limit=limit,
        storey=storey,
    )
    step = check.at_centre
    columns = check.at_columns
    if columns and check.columns_count[j] and columns.utilisation.value[j] == utilisation:
        step = columns.utilisation
        remark = say(
            "{remark} Member {name} governs; the utilisation at the centre of mass is {use}.",
            remark=remark,
            name=columns.names[j],
            use=round(float(check.at_centre.value[j]), 2),
        )
    elif columns:
        name = columns.names[columns.utilisation.value.argmax()]
        at_worst_column = float(columns.utilisation.value.max())
        remark = say(
            "{remark} The drift is taken at the centre of mass; the largest utilisation of a column or wall is {use}, "
            "in {name}.",
            remark=remark,
            name=name,
            use=round(at_worst_column, 2),
        )
        if within(utilisation, 1) and not within(at_worst_column, 1):
            _warn_of_column(sheet, id, check, name)
    verdict = Verdict(
        id=id,
        text=title,
        status=pass_or_fail(within(utilisation, 1)),
        remark=check.places.with_name(remark, j),
        ref=f"{step.ref}#{j}",
        storey=storey,
        utilisation=utilisation,
    )
    sheet.add(verdict)


def _warn_of_column(sheet: Sheet, verdict_id: str, check: DriftCheck, name: str) -> None:
    """Say that a column exceeds the limit where the mass centre, which the engineer chose to decide, does not."""
    text = say(
        "The drift in {direction} passes at the mass centre, but column {name} exceeds the limit. Non-structural "
        "elements near that column may be damaged: check them, or set checks.drift_at: worst.",
        direction=check.direction,
        name=name,
    )
    sheet.add(Notice(text, (verdict_id,)))
    if not all(diaphragm.rigid for diaphragm in check.places.model.diaphragms):
        text = say("The drift at the centre of mass is not representative of a floor that is not rigid.")
        sheet.add(Doubt(text, (verdict_id,)))
