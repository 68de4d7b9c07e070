"""Damage limitation, 4.4.3.2."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.ec8 import checks as clauses
from quakecalc.ec8.model import within
from quakecalc.project.schema.national import National
from quakecalc.stages.action import Action
from quakecalc.stages.checks.places import Places
from quakecalc.stages.rsa import Modal
from quakecalc.stages.shared.design_values import WorstColumns, design_formula
from quakecalc.stages.shared.labels import in_direction
from quakecalc.stages.shared.parameters import parameter
from quakecalc.stages.shared.verdicts import pass_or_fail
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Column, Doubt, Notice, Verdict, input_ref
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet, column


@dataclass(frozen=True)
class Criterion:
    nu: Expr
    limit: Expr
    at_worst: bool  # the worst column or wall end decides, not the mass centre


@dataclass(frozen=True)
class Utilisation:
    """Over storeys or diaphragms, at the mass centre and at the worst column or wall end."""

    centre: Expr
    edge: Expr | None = None
    names: Sequence[str] = ()

    def deciding(self, at: Places, criterion: Criterion) -> Vector:
        counts = criterion.at_worst | at.straddling
        return np.maximum(self.centre.value, self.edge.value * counts) if self.edge else self.centre.value


def reduction_factor(
    sheet: Sheet, importance: str | float, agR_damage: float | None, national: National, site: Action
) -> Expr:
    if agR_damage is not None:
        formula = var("a_gR,DL", agR_damage, input_ref("seismic", "agR_damage")) / site.reference
        return sheet.step(
            "checks.nu",
            say("Reduction for damage limitation, from its own ground acceleration."),
            "ν",
            formula,
            "",
            "4.4.3.2(2)",
        )
    if not isinstance(importance, str):  # a bare factor has the highest class that it reaches
        reached = [
            name for name in ("I", "II", "III", "IV") if within(national.values[f"importance.{name}"].value, importance)
        ]
        importance = reached[-1] if reached else "I"
    text = say(
        "Reduction for the more frequent earthquake of damage limitation, in importance class {name}.", name=importance
    )
    return sheet.step(
        "checks.nu",
        text,
        "ν",
        parameter(sheet, national, f"nu.{importance}", "ν"),
        "",
        "4.4.3.2(2)",
        uses=[input_ref("seismic", "importance")],
    )


def centre_utilisation(sheet: Sheet, id: str, symbol: str, at: Places, ratio: Expr, criterion: Criterion) -> Expr:
    text = say("Utilisation of storey {j}; it passes up to 1.")
    if at.names:
        text = say("Utilisation of diaphragm $j$ = {j}; it passes up to 1.")
    return sheet.step(id, text, symbol, ratio / criterion.limit, "", "4.4.3.2(1)", shown=[ratio.value.argmax()])


def damage_limitation(
    sheet: Sheet,
    at: Places,
    d: str,
    ds: Expr,
    dr: Expr,
    criterion: Criterion,
    rsa: Modal,
    real: Response,
    amplification: Sequence[float | None],
) -> dict[str, Any]:
    id, table = at.id(d), at.table("drift-columns" if at.model.system.layout.spatial else "drift", d)
    title = in_direction(say("Damage limitation"), d, at.model.directions)
    sheet.heading(title)
    formula = clauses.drift_ratio(criterion.nu, dr, at.heights)
    text = say("Drift ratio of storey {j} at its mass centre, in the frequent earthquake.")
    if at.names:
        text = say("Drift ratio of diaphragm $j$ = {j} at its mass centre, in the frequent earthquake.")
    shown = at.worked(int(formula.value.argmax()))
    ratio = sheet.step(f"{id}.ratio", text, "r_{j}", formula, "", "4.4.3.2(1)", shown=shown)
    centre = centre_utilisation(sheet, f"{id}.utilisation", "U_{j}", at, ratio, criterion)
    use, more = Utilisation(centre), list[Column]()
    results: dict[str, Any] = {"drift_ratio": ratio.value, "drift_utilisation": centre.value}
    if found := at.worst_columns(real, d):
        drifts = var("d_r,c,{j}", found.drifts(real), table, "j")
        j = int((drifts.value / found.heights).argmax())
        what = say("Drift of column {name} in {direction}", name=found.names[j], direction=d)
        source = at.table("column-drift", d)
        parts = design_formula(sheet, source, what, rsa.design, found.rows[j], "m", rsa.q, rsa.elastic)
        text = say("Design drift of the column that drifts most, {name}.", name=found.names[j])
        sheet.step(f"{id}.column_drift", text, f"d_r,c,{j + 1}", parts, "m", "4.3.4", agrees=drifts.value[j])
        edge, more = column_utilisation(sheet, f"{id}.column", table, at, found, drifts, criterion)
        use = Utilisation(centre, edge, found.names)
        results |= {"worst_column": found.names, "worst_column_drift_ratio": edge.value * criterion.limit.value}
    deciding = use.deciding(at, criterion)
    columns = [column(ds, "m"), column(dr, "m"), column(ratio), column(centre)]
    drift_tables(sheet, at, (at.table("drift", d), table), title, columns, more, deciding, ["design"])
    text = in_direction(say("Damage limitation (4.4.3.2)"), d, at.model.directions)
    judge_drift(sheet, f"drift.{d}", text, at, d, use, criterion)
    if within(deciding.max(), 1) and not within((deciding * [factor or 1.0 for factor in amplification]).max(), 1):
        text = say(
            "The drift in {direction} passes, but would exceed the limit if it too were amplified for second-order "
            "effects.",
            direction=d,
        )
        sheet.add(Notice(text, (f"drift.{d}",)))
    return results


def drift_tables(
    sheet: Sheet,
    at: Places,
    ids: tuple[str, str],
    title: Message,
    centres: Sequence[Column],
    edges: Sequence[Column],
    deciding: Vector,
    uses: Sequence[str] = (),
) -> None:
    """With two ids the columns get a table of their own, so that each has room for the other direction."""
    # Only the verdict says "pass": a doubt about the model, from any stage, can still withhold it.
    result = Column(say("Limit"), [say("within") if within(value, 1) else say("EXCEEDED") for value in deciding])
    if edges and ids[0] != ids[1]:
        sheet.table(ids[0], title, at.head, *centres, uses=uses)
        sheet.table(ids[1], say("{text}: the worst columns", text=title), at.head, *edges, result, uses=uses)
    else:
        sheet.table(ids[0], title, at.head, *centres, *edges, result, uses=uses)


def column_utilisation(
    sheet: Sheet, id: str, table: str, at: Places, found: WorstColumns, drifts: Expr, criterion: Criterion
) -> tuple[Expr, list[Column]]:
    """The step, and the columns for that table."""
    own = not np.allclose(found.heights, at.heights.value)
    heights = var("h_c,{j}", found.heights, table, "j") if own else at.heights
    formula = clauses.drift_ratio(criterion.nu, drifts, heights) / criterion.limit
    text = (
        say("Utilisation of the worst column or wall end of storey {j}, over its own height.")
        if criterion.at_worst
        else say("Utilisation of that column. It stands beside the mass centre's, which decides the verdict.")
    )
    if at.names:
        text = say("Utilisation of the worst column or wall end under diaphragm $j$ = {j}, over its own height.")
    edge = sheet.step(id, text, "U_c,{j}", formula, "", "4.4.3.2(1)", shown=[formula.value.argmax()])
    sizes = [drifts, heights] if own else [drifts]
    columns = [Column(column(size).head, size.value, "m", "" if size.ref == table else size.ref) for size in sizes]
    return edge, [Column(say("Worst column"), found.names), *columns, column(edge)]


def judge_drift(
    sheet: Sheet,
    id: str,
    title: Message,
    at: Places,
    d: str,
    use: Utilisation,
    criterion: Criterion,
) -> None:
    deciding, limit = use.deciding(at, criterion), 100 * criterion.limit.value
    j, step = int(deciding.argmax()), use.centre
    remark = say("Drift ratio {ratio} % against a limit of {limit} %.", ratio=float(deciding[j]) * limit, limit=limit)
    if use.edge and (criterion.at_worst or at.straddling[j]) and use.edge.value[j] == deciding[j]:
        step, centre = use.edge, round(float(use.centre.value[j]), 2)
        remark = say(
            "{remark} That is at {name}; the mass centre has a utilisation of {use}.",
            remark=remark, name=use.names[j], use=centre,
        )  # fmt: skip
    elif use.edge:
        name, most = use.names[use.edge.value.argmax()], float(use.edge.value.max())
        remark = say(
            "{remark} That is at the mass centre; the worst column, {name}, has a utilisation of {use}.",
            remark=remark, name=name, use=round(most, 2),
        )  # fmt: skip
        if within(deciding[j], 1) and not within(most, 1):
            text = say(
                "The drift in {direction} passes at the mass centre, but column {name} exceeds the limit.",
                direction=d, name=name,
            )  # fmt: skip
            sheet.add(Notice(text, (id,)))
            if not all(diaphragm.rigid for diaphragm in at.model.diaphragms):
                sheet.add(Doubt(say("The mass centre's drift does not stand for a floor that is not rigid."), (id,)))
    status = pass_or_fail(within(deciding[j], 1))
    remark = at.located(remark, j)
    sheet.add(Verdict(id, title, status, remark, f"{step.ref}#{j}", int(at.storeys[j]) + 1, deciding[j]))
