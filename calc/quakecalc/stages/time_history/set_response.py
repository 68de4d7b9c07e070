"""Stage `set_response`: one response from the time histories of a record set, by their mean or their worst.

EN 1998-1 4.3.3.4.3(3) lets the mean be used with seven records or more. Forces are in kN and displacements in m.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.dynamics.combination import RULES
from quakecalc.ec8.model import within
from quakecalc.ec8.record_sets import uses_mean
from quakecalc.project.schema.analyses import Case
from quakecalc.stages.building.diaphragms import differ_from_storeys
from quakecalc.stages.drawings.plots import MM, profile_panel
from quakecalc.stages.graph.job import Output
from quakecalc.stages.modal_response.design_values import WorstColumns, governing_columns
from quakecalc.stages.modal_response.diaphragm_tables import write_response
from quakecalc.stages.modal_response.rule_ratios import work_ratios
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.modes import ModalProperties
from quakecalc.stages.records import ScaledSet
from quakecalc.stages.tables.labels import storey_column
from quakecalc.stages.time_history.case import HistoryPeaks
from quakecalc.stages.time_history.floor_peaks import floor_results
from quakecalc.stages.time_history.floor_points import floor_points
from quakecalc.stages.time_history.floor_tables import diaphragm_tables, explain_means
from quakecalc.stages.time_history.set_floors import SET_CLAUSE, SetFloors, mean_or_worst, summarise_peaks
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Column, Figure, Highlight, Notice
from quakecalc.working.drawing import FigurePanel
from quakecalc.working.expr import Expr, var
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
    """What the checks need of a set's response."""

    drifts: dict[str, Expr]  # by direction: each storey's drift at its mass centre, in m
    column_drifts: dict[
        str, Expr
    ]  # the drift of each storey's worst column or wall end, where those differ from `drifts`
    peak: Response  # the mean or the worst of every quantity's peaks
    doubt: Message | None  # why these drifts cannot pass a check

    @property
    def directions(self) -> list[str]:
        """The directions in which the set acts."""
        return list(self.drifts)


@dataclass(frozen=True)
class _SetRuns:
    """The time histories of the case called `name`, one for each motion of its set."""

    name: str
    runs: Sequence[HistoryPeaks]
    record_set: ScaledSet
    model: StructuralModel

    @cached_property
    def by_diaphragm(self) -> bool:
        """Whether drifts are printed for each diaphragm, because the storeys' would mislead."""
        return differ_from_storeys(self.model)

    @property
    def by_mean(self) -> bool:
        return uses_mean(self.record_set.different)

    @property
    def directions(self) -> list[str]:
        return list(self.record_set.motions)

    @property
    def table_id(self) -> str:
        """The id of the table that lists the runs."""
        return f"history-{self.name}-runs"

    @cached_property
    def peak(self) -> Response:
        return self.summarise([run.peak for run in self.runs])

    def summarise(self, responses: Sequence[Response]) -> Response:
        """Return the mean or the worst of every quantity, by the same formula as the printed steps."""
        operands = [var("", response.values, axes="j") for response in responses]
        return Response(responses[0].layout, mean_or_worst(operands, self.by_mean).value, signed=False)


def run(
    name: str,
    case: Case,
    runs: Sequence[HistoryPeaks],
    record_set: ScaledSet,
    model: StructuralModel,
    modes: ModalProperties,
) -> Output[SetResponse]:
    """Summarise the `runs` of the case called `name`, which are in the order of the set's motions."""
    set_runs = _SetRuns(name=name, runs=runs, record_set=record_set, model=model)
    point_peaks = [history.points for history in runs]
    floors = SetFloors(
        points=floor_points(model),
        runs=point_peaks,
        summary=summarise_peaks(point_peaks, set_runs.by_mean),
        by_mean=set_runs.by_mean,
    )

    sheet = Sheet("time_history")
    _introduce(sheet, set_runs, case, model)
    explain_means(sheet, floors.points)
    _table_of_runs(sheet, set_runs, floors)
    floors.work_top(sheet, name, set_runs.directions, set_runs.table_id)
    drifts = {}
    column_drifts = {}
    for direction in set_runs.directions:
        _work_base_shear(sheet, set_runs, direction)
        drifts[direction] = _work_drifts(sheet, set_runs, direction)
        worst_columns = governing_columns(model, set_runs.peak, direction)
        if worst_columns:
            column_drifts[direction] = _work_column_drifts(sheet, set_runs, direction, worst_columns)
    _peak_tables(sheet, set_runs, floors, drifts)
    sheet.add(_spread_figure(set_runs))

    estimates = {}
    for rule in RULES:
        estimates[rule] = set_runs.summarise([history.estimates[rule] for history in runs])
    results: dict[str, Any] = {
        "peak": set_runs.peak,
        "rsa": estimates,
        "ratios": work_ratios(sheet, name, set_runs.peak, estimates, runs[0].compared),
        "statistic": "mean" if set_runs.by_mean else "worst",
    }
    results |= summarise_peaks([history.storey_rates for history in runs], set_runs.by_mean)
    results |= floor_results(floors.points, floors.summary)
    response = SetResponse(
        drifts=drifts,
        column_drifts=column_drifts,
        peak=set_runs.peak,
        doubt=_doubt(case, record_set, modes),
    )
    return Output(response, {"time_history": {name: results}}, sheet.blocks)


def _doubt(case: Case, record_set: ScaledSet, modes: ModalProperties) -> Message | None:
    """Return the first reason why the response may understate the demand, if there is one."""
    if not record_set.valid:
        return say("The records do not meet 3.2.3.1.2, so they cannot be used for verification.")
    motions = list(chain.from_iterable(record_set.motions.values()))
    longest_record = max(motion.times[-1] for motion in motions)
    if case.duration and not within(longest_record, case.duration):
        return say("The analysis stops before the records end.")
    finest_step = min(motion.dt for motion in motions)
    if case.dt and not within(case.dt, finest_step):
        return say("The time step of the analysis is longer than the time step of the records.")
    if not modes.has_enough_modes(case.modes, record_set.motions):
        return say("Too few modes are used.")
    return None


def _introduce(sheet: Sheet, set_runs: _SetRuns, case: Case, model: StructuralModel) -> None:
    set_name = set_runs.record_set.name
    words = {"count": len(set_runs.runs), "set": set_name}
    sheet.heading(say("Case {name}", name=set_runs.name))
    if set_runs.by_mean:
        text = say(
            "Each of the {count} ground motions of set {set} is analysed separately. There are at least seven "
            "different motions, so the mean of their peak responses is used.",
            **words,
        )
    else:
        text = say(
            "Each of the {count} ground motions of set {set} is analysed separately. There are fewer than seven "
            "different motions, so the most unfavourable peak response is used.",
            **words,
        )
    sheet.paragraph(text)
    text = say(
        "The records are scaled as shown in the chapter on ground motions. Each modal equation is integrated by "
        "{method}. If no time step is given, the step is refined until the peaks are accurate to 1 %. The standard "
        "gives the rule of seven motions for non-linear analysis; by convention it is also applied here. In the "
        "symbols below, m and a number denote a ground motion.",
        method=_METHODS[case.method],
    )
    sheet.paragraph(text)
    if len(set_runs.directions) < len(model.directions):
        text = say(
            "Set “{name}” acts in one direction only, but 3.2.3.1.1 requires both horizontal components at once in a "
            "spatial model. Give records for both x and y.",
            name=set_name,
        )
        verdicts = tuple(f"drift.{d}.{set_runs.name}" for d in set_runs.directions)
        sheet.add(Notice(text, verdicts))


def _table_of_runs(sheet: Sheet, set_runs: _SetRuns, floors: SetFloors) -> None:
    runs = set_runs.runs
    record_names = []
    for acting_together in zip(*set_runs.record_set.motions.values(), strict=True):
        record_names.append(", ".join(motion.name for motion in acting_together))
    columns = [
        Column(say("Ground motion"), record_names),
        Column(notation("$Δt$"), [history.dt for history in runs], "s"),
    ]
    for d in set_runs.directions:
        base_shears = [history.peak[f"shear_{d}"][0] for history in runs]
        columns.append(Column(notation(f"$V_{d},1$"), base_shears, "kN"))
        columns += floors.columns(d, set_runs.directions)
        columns.append(_largest_drift_column(set_runs, d))
    sheet.table(
        set_runs.table_id,
        say("Peak base shear, top displacement and drift under each motion"),
        *columns,
        uses=[f"set.{set_runs.record_set.name}.least", "shapes"],
    )


def _largest_drift_column(set_runs: _SetRuns, direction: str) -> Column:
    """Return, for each motion, the drift of the storey or the diaphragm that drifts most under the whole set."""
    if set_runs.by_diaphragm:
        key = f"diaphragm_drift_{direction}"
        worst = int(set_runs.peak[key].argmax())
        head = notation(f"$d_{direction}$, {{name}}", name=set_runs.peak.layout.diaphragms[worst])
    else:
        key = f"drift_{direction}"
        worst = int(set_runs.peak[key].argmax())
        head = notation(f"$d_{direction},{worst + 1}$")
    return Column(head, [history.peak[key][worst] for history in set_runs.runs], "m")


def _work_base_shear(sheet: Sheet, set_runs: _SetRuns, direction: str) -> None:
    step_id = f"history.{set_runs.name}.shear.{direction}"
    shears = []
    for number, history in enumerate(set_runs.runs, 1):
        shears.append(var(f"V_R,{direction},m{number}", history.peak[f"shear_{direction}"][0], set_runs.table_id))
    text = say("Peak elastic base shear in {direction} for the record set.", direction=direction)
    shear = sheet.step(step_id, text, f"V_R,{direction}", mean_or_worst(shears, set_runs.by_mean), "kN", SET_CLAUSE)
    text = say("Case {name}: peak elastic base shear in {direction}", name=set_runs.name, direction=direction)
    sheet.add(Highlight(step_id, text, shear.value, "kN", shear.ref))


def _work_drifts(sheet: Sheet, set_runs: _SetRuns, direction: str) -> Expr:
    """Write and return the storeys' drifts under the set."""
    drifts = []
    for number, history in enumerate(set_runs.runs, 1):
        symbol = f"d_R,{direction},{{j}},m{number}"
        drifts.append(var(symbol, history.peak[f"drift_{direction}"], set_runs.table_id, "j"))
    formula = mean_or_worst(drifts, set_runs.by_mean)
    text = say("Peak drift of storey {j} in {direction} for the record set.", direction=direction)
    step_id = f"history.{set_runs.name}.drift.{direction}"
    shown = [] if set_runs.by_diaphragm else [formula.value.argmax()]
    return sheet.step(step_id, text, f"d_R,{direction},{{j}}", formula, "m", SET_CLAUSE, shown=shown)


def _work_column_drifts(sheet: Sheet, set_runs: _SetRuns, direction: str, worst: WorstColumns) -> Expr:
    """Write and return the drift of each storey's worst column, which was chosen by the summary of its peaks."""
    table_id = f"history-{set_runs.name}-columns-{direction}"
    drifts = []
    for number, history in enumerate(set_runs.runs, 1):
        drifts.append(var(f"d_c,{direction},{{j}},m{number}", worst.drifts(history.peak), table_id, "j"))
    formula = mean_or_worst(drifts, set_runs.by_mean)
    governing_storey = int((formula.value / worst.heights).argmax())
    sheet.table(
        table_id,
        say("Peak drift in {direction} of the worst column or wall end, under each motion", direction=direction),
        storey_column(len(worst.names)),
        Column(say("Worst column"), worst.names),
        *(column(drift, "m") for drift in drifts),
        uses=[set_runs.table_id],
        rows=[governing_storey],
    )
    text = say(
        "Peak drift in {direction} of the worst column or wall end of storey {j}, for the record set.",
        direction=direction,
    )
    step_id = f"history.{set_runs.name}.column.{direction}"
    return sheet.step(step_id, text, f"d_R,c,{direction},{{j}}", formula, "m", SET_CLAUSE, shown=[governing_storey])


def _peak_tables(sheet: Sheet, set_runs: _SetRuns, floors: SetFloors, drifts: dict[str, Expr]) -> None:
    table_id = f"history-{set_runs.name}"
    uses = [set_runs.table_id]
    caption = say("Peak response in case {name}", name=set_runs.name)
    steps = {f"drift_{direction}": drift.ref for direction, drift in drifts.items()}
    write_response(sheet, set_runs.model, table_id, caption, set_runs.peak, uses, steps=steps, with_members=True)
    diaphragm_tables(sheet, table_id, floors.points, floors.summary, set_runs.directions, uses)


def _storey_drifts(set_runs: _SetRuns, direction: str) -> Matrix:
    """Return the peak drifts in m as [motion, storey]. Of a level's diaphragms, the one that drifts most is taken."""
    if not set_runs.by_diaphragm:
        return np.array([history.peak[f"drift_{direction}"] for history in set_runs.runs])

    key = f"diaphragm_drift_{direction}"
    of_diaphragms = np.array([history.peak[key] for history in set_runs.runs])
    drifts = np.zeros((len(set_runs.runs), set_runs.model.storey_count))
    for k in np.argsort(set_runs.peak[key]):  # the largest comes last, and stays
        drifts[:, set_runs.model.diaphragms[k].storey] = of_diaphragms[:, k]
    return drifts


def _spread_figure(set_runs: _SetRuns) -> Figure:
    """Return the plot of the mean, largest and smallest drifts under the motions."""
    panels: list[FigurePanel] = []
    for direction in set_runs.directions:
        drifts = MM * _storey_drifts(set_runs, direction)
        curves = [drifts.mean(axis=0), drifts.max(axis=0), drifts.min(axis=0)]
        axis = say("Drift in {direction} (mm)", direction=direction)
        panels.append(profile_panel(curves, axis, [say("mean"), say("largest"), say("smallest")]))
    caption = say("Peak drifts under the motions of case {name}", name=set_runs.name)
    if set_runs.by_diaphragm:
        caption = say("{caption}; at each level, the diaphragm with the largest drift", caption=caption)
    return Figure(f"history-{set_runs.name}-spread", caption, tuple(panels), across=len(panels), height=5.2)
