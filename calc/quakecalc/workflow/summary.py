"""Writes summary.csv and summary.svg: the key results and verdicts of many buildings side by side.

The modules that need NumPy are imported within the functions, because `quakecalc build` must start without it.
"""

import hashlib
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from quakecalc.workflow import publishing
from quakecalc.workflow.replacing import replace_together, require_closed
from quakecalc.workflow.requests import Plan
from quakecalc.workflow.store import file_hash

_TABLE_FILE = "summary.csv"
_PLOT_FILE = "summary.svg"
# How the ids of the plotted key results and verdicts begin.
_PLOTTED_RESULTS = ("period.1", "design.shear.", "displacement.", "history.")
_PLOTTED_VERDICTS = ("drift.", "theta.")
_MOST_PANELS = 10
_MOST_LABELS = 20  # of buildings, along a panel's axis

SummaryRows = Mapping[str, Mapping[str, Any]]  # by the building's name, then by the column's heading


def require_summary_closed(plan: Plan) -> None:
    """Raise NotReplaced if the summary is held open and must change. It would stand beside newer reports."""
    if plan.many and not all(publishing.is_published(plan, target) for target in plan.targets):
        require_closed(plan.folder, (_TABLE_FILE, _PLOT_FILE))


def summarise(plan: Plan) -> None:
    """Write the table and the plot from the reports that are published. A file that is up to date is not touched."""
    rows: dict[str, dict[str, Any]] = {}
    plotted_headings: list[str] = []
    for target in plan.targets:
        rows[target.name] = {"status": "not built", **target.report_data.overrides}
        if publishing.is_published(plan, target):
            outcome = publishing.outcome(plan.store, target)
            rows[target.name].update(_cells(outcome))
            plotted_headings += _plotted_headings(outcome)
    for name in plan.refused:
        rows[name] = {"status": "refused"}
    rows = dict(sorted(rows.items()))
    plotted_headings = list(dict.fromkeys(plotted_headings))[:_MOST_PANELS]

    files = {_TABLE_FILE: _table(rows), _PLOT_FILE: _plot(plan, rows, plotted_headings)}
    changes = {}
    for name, data in files.items():
        if data is None or file_hash(plan.folder / name) != hashlib.sha256(data).hexdigest():
            changes[name] = data
    replace_together(plan.folder, changes)


def _cells(outcome: Mapping[str, Any]) -> dict[str, Any]:
    """Return one building's cells, by their headings."""
    statuses = {verdict["status"] for verdict in outcome["verdicts"].values()}
    cells = {"status": "not checked"}
    if "fail" in statuses:
        cells["status"] = "fail"
    elif statuses:
        cells["status"] = "no check fails"
    for result in outcome["key_results"].values():
        cells[_result_heading(result)] = result["value"]
    for verdict in outcome["verdicts"].values():
        cells[verdict["text"]] = verdict["status"]
        if verdict["utilisation"] is not None:
            cells[_utilisation_heading(verdict)] = verdict["utilisation"]
    return cells


def _plotted_headings(outcome: Mapping[str, Any]) -> Iterator[str]:
    for result_id, result in outcome["key_results"].items():
        if result_id.startswith(_PLOTTED_RESULTS):
            yield _result_heading(result)
    for verdict_id, verdict in outcome["verdicts"].items():
        if verdict_id.startswith(_PLOTTED_VERDICTS) and verdict["utilisation"] is not None:
            yield _utilisation_heading(verdict)


def _result_heading(result: Mapping[str, Any]) -> str:
    if result["unit"]:
        return f"{result['text']} [{result['unit']}]"
    return str(result["text"])


def _utilisation_heading(verdict: Mapping[str, Any]) -> str:
    return f"{verdict['text']}: utilisation"


def _column(rows: SummaryRows, heading: str) -> list[Any]:
    return [row.get(heading, math.nan) for row in rows.values()]


def _table(rows: SummaryRows) -> bytes:
    from quakecalc.report.csv_tables import as_csv
    from quakecalc.report.language import language

    headings = list(dict.fromkeys(heading for row in rows.values() for heading in row))
    columns = [_column(rows, heading) for heading in headings]
    return as_csv(["building", *headings], [list(rows), *columns], language("en"))


def _plot(plan: Plan, rows: SummaryRows, headings: Sequence[str]) -> bytes | None:
    """Return an SVG with a panel for each heading and a point for each building, or None if there is no heading."""
    from quakecalc.workflow import tasks
    from quakecalc.working.blocks import Figure
    from quakecalc.working.drawing import FigurePanel, Trace
    from quakecalc.working.message import notation

    if not headings:
        return None
    label_spacing = math.ceil(len(rows) / _MOST_LABELS)
    labels = tuple("" if index % label_spacing else name for index, name in enumerate(rows))
    whole_width = [-0.5, len(rows) - 0.5]
    panels = []
    for heading in headings:
        if heading.endswith("utilisation"):
            reference = Trace(whole_width, [1, 1], "limit")
        else:
            reference = Trace(whole_width, [0, 0], "blank")  # invisible; it makes the axis include zero
        points = Trace(list(range(len(rows))), _column(rows, heading), "ring")
        panels.append(FigurePanel((reference, points), heading, categories=labels))

    longest_label = min(max(map(len, labels)), 34)
    height = 5 + 0.14 * longest_label  # of a panel, with room for its labels
    figure = Figure("summary", notation(""), tuple(panels), across=min(len(panels), 2), height=height)
    path = tasks.figure_path(figure, "en")
    if plan.store.read_shared(path) is None:
        tasks.draw_figure(plan.store, path, figure, "en")
    return plan.store.read_shared(path)
