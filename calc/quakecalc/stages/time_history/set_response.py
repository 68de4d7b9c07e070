"""Stage `set_response`: one response from the time histories of a set, by their mean or their worst. 4.3.3.4.3."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.dynamics.combination import RULES
from quakecalc.ec8.model import within
from quakecalc.ec8.record_sets import uses_mean
from quakecalc.project.schema.analyses import Case
from quakecalc.stages.drawings.plots import MM, profile_panel
from quakecalc.stages.graph.job import Output
from quakecalc.stages.model import Model
from quakecalc.stages.modes import Eigen
from quakecalc.stages.records import ScaledSet
from quakecalc.stages.shared.design_values import WorstColumns, columns_apart
from quakecalc.stages.shared.labels import storey_column
from quakecalc.stages.shared.response_tables import response_tables
from quakecalc.stages.shared.rule_ratios import work_ratios
from quakecalc.stages.time_history.case import HistoryPeaks
from quakecalc.stages.time_history.floor_peaks import floor_results
from quakecalc.stages.time_history.floor_points import floor_points
from quakecalc.stages.time_history.floor_tables import diaphragm_tables, explain_means
from quakecalc.stages.time_history.set_floors import SetFloors, summarise_peaks
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Column, Figure, Highlight, Notice
from quakecalc.working.expr import Expr, larger, series, var
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet, column

_METHODS = {
    "exact": say("the exact recurrence"),
    "newmark_average": say("Newmark's method with constant average acceleration"),
    "newmark_linear": say("Newmark's method with linear acceleration"),
    "central_difference": say("the central difference method"),
}


@dataclass(frozen=True)
class SetResponse:
    drifts: dict[str, Expr]
    columns: dict[str, Expr]  # the drift of each storey's worst column or wall end, where those differ from `drifts`
    peak: Response
    doubt: Message | None  # why these drifts cannot pass a check

    @property
    def directions(self) -> list[str]:
        return list(self.drifts)


def _doubt(case: Case, record_set: ScaledSet, modes: Eigen) -> Message | None:
    motions = [motion for family in record_set.motions.values() for motion in family]
    if not record_set.valid:
        return say("The records do not meet 3.2.3.1.2, so they prove nothing.")
    if case.duration and not within(max(motion.times[-1] for motion in motions), case.duration):
        return say("The case stops before its records end.")
    if case.dt and not within(case.dt, min(motion.dt for motion in motions)):
        return say("The case's step is longer than its records'.")
    return None if modes.enough(case.modes, record_set.motions) else say("Too few modes are used.")


def _column_drifts(
    sheet: Sheet,
    name: str,
    d: str,
    found: WorstColumns,
    runs: Sequence[HistoryPeaks],
    summary: Callable[[Sequence[Expr]], Expr],
    source: str,
) -> Expr:
    """Each column's peaks are summarised first, and the worst column is chosen by that."""
    table = f"history-{name}-columns-{d}"
    each = [var(f"d_c,{{j}},{i}", found.drifts(one.peak), table, "j") for i, one in enumerate(runs, 1)]
    formula = summary(each)
    at = int((formula.value / found.heights).argmax())
    sheet.table(
        table,
        say("Peak drift in {direction} of the worst column or wall end, under each motion", direction=d),
        storey_column(len(found.names)),
        Column(say("Worst column"), found.names),
        *(column(operand, "m") for operand in each),
        uses=[source],
        rows=[at],
    )
    text = say("Drift of the worst column or wall end of storey {j} in {direction} under the set.", direction=d)
    return sheet.step(f"history.{name}.column.{d}", text, "d_R,c,{j}", formula, "m", "4.3.3.4.3(3)", shown=[at])


def run(
    name: str, case: Case, runs: Sequence[HistoryPeaks], record_set: ScaledSet, model: Model, modes: Eigen
) -> Output[SetResponse]:
    sheet, id, layout = Sheet("time_history"), f"history.{name}", runs[0].peak.layout
    by_mean = uses_mean(record_set.different)
    sheet.heading(say("Case {name}", name=name))
    values = {"count": len(runs), "set": record_set.name}
    if by_mean:
        sheet.paragraph(
            say(
                "Each of the {count} motions of set {set} is run on its own. With seven or more, the mean of their "
                "peaks is used.",
                **values,
            )
        )
    else:
        sheet.paragraph(
            say(
                "Each of the {count} motions of set {set} is run on its own. With fewer than seven different "
                "ones, the worst peak is used.",
                **values,
            )
        )

    text = say(
        "The records are scaled as in their chapter, and stepped by {method} in every mode used. Without "
        "a given step, each motion's own is refined until its peaks are within 1 %. The rule of seven is written for "
        "non-linear analysis, and is used here by convention.",
        method=_METHODS[case.method],
    )
    sheet.paragraph(text)
    if len(record_set.motions) < len(layout.directions):
        text = say(
            "Set “{name}” acts in one direction only. 3.2.3.1.1 asks for both at once in a spatial model.",
            name=record_set.name,
        )
        sheet.add(Notice(text, tuple(f"drift.{d}.{name}" for d in record_set.motions)))

    def summary(parts: Sequence[Expr]) -> Expr:
        return series(parts) / len(parts) if by_mean else larger(*parts)

    def summarised(responses: Sequence[Response]) -> Response:
        return Response(
            layout, summary([var("", response.values, axes="j") for response in responses]).value, signed=False
        )

    peak = summarised([one.peak for one in runs])
    points = floor_points(model)
    point_peaks = [one.points for one in runs]
    floors = SetFloors(points, point_peaks, summarise_peaks(point_peaks, by_mean), by_mean)
    explain_means(sheet, points)
    columns = [
        Column(
            say("Motion"),
            [", ".join(motions[i].name for motions in record_set.motions.values()) for i in range(len(runs))],
        )
    ]
    columns.append(Column(notation("$Δt$"), [one.dt for one in runs], "s"))
    drifts, edges, panels, table = {}, {}, [], f"history-{name}-runs"
    for d in record_set.motions:
        worst = int(peak[f"drift_{d}"].argmax())
        columns += [
            Column(notation(f"$V_{d},1$"), [one.peak[f"shear_{d}"][0] for one in runs], "kN"),
            *floors.columns(d, list(record_set.motions)),
            Column(notation(f"$d_{d},{worst + 1}$"), [one.peak[f"drift_{d}"][worst] for one in runs], "m"),
        ]
    sheet.table(
        table,
        say("Peak base shear, top displacement and drift under each motion"),
        *columns,
        uses=[f"set.{record_set.name}.least", "shapes"],
    )
    floors.work_top(sheet, name, list(record_set.motions), table)
    for d in record_set.motions:
        shears = [var(f"V_{i}", one.peak[f"shear_{d}"][0], table) for i, one in enumerate(runs, 1)]
        text = say("Base shear of the set in {direction}, at the elastic level.", direction=d)
        shear = sheet.step(f"{id}.shear.{d}", text, "V_R", summary(shears), "kN", "4.3.3.4.3(3)")
        sheet.add(
            Highlight(
                f"{id}.shear.{d}",
                say("Case {name}: peak elastic base shear in {direction}", name=name, direction=d),
                shear.value,
                "kN",
                shear.ref,
            )
        )
        each = [var(f"d_{{j}},{i}", one.peak[f"drift_{d}"], table, "j") for i, one in enumerate(runs, 1)]
        text = say("Drift of storey {j} in {direction} under the set.", direction=d)
        drifts[d] = sheet.step(
            f"{id}.drift.{d}", text, "d_R,{j}", summary(each), "m", "4.3.3.4.3(3)", shown=[peak[f"drift_{d}"].argmax()]
        )
        if found := columns_apart(model, peak, d):
            edges[d] = _column_drifts(sheet, name, d, found, runs, summary, table)
        spread = MM * np.array([operand.value for operand in each])
        curves = [spread.mean(axis=0), spread.max(axis=0), spread.min(axis=0)]
        panels.append(
            profile_panel(
                curves, say("Drift in {direction} (mm)", direction=d), [say("mean"), say("largest"), say("smallest")]
            )
        )
    steps = {f"drift_{d}": drift.ref for d, drift in drifts.items()}
    response_tables(
        sheet, f"history-{name}", say("Peaks of case {name}", name=name), peak, [table], steps=steps, with_members=True
    )
    diaphragm_tables(sheet, f"history-{name}", points, floors.summary, list(record_set.motions), [table])
    sheet.add(
        Figure(
            f"history-{name}-spread",
            say("Peak drifts under the motions of case {name}", name=name),
            tuple(panels),
            len(panels),
            5.2,
        )
    )
    estimates = {rule: summarised([one.estimates[rule] for one in runs]) for rule in RULES}
    ratios = work_ratios(sheet, name, peak, estimates, runs[0].probes)
    results = {"peak": peak, "rsa": estimates, "ratios": ratios, "statistic": "mean" if by_mean else "worst"}
    results |= summarise_peaks([one.storey_rates for one in runs], by_mean) | floor_results(points, floors.summary)
    return Output(
        SetResponse(drifts, edges, peak, _doubt(case, record_set, modes)),
        {"time_history": {name: results}},
        sheet.blocks,
    )
