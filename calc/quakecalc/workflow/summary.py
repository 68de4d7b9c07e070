"""summary.csv and summary.svg: the key results and verdicts of many buildings side by side."""

import hashlib
import math
from typing import Any

from quakecalc.workflow import publishing
from quakecalc.workflow.replacing import replace_together, require_closed
from quakecalc.workflow.requests import Plan
from quakecalc.workflow.store import file_hash

FILES = ("summary.csv", "summary.svg")
PLOTTED = ("period.1", "design.shear.", "displacement.", "history.")


def require_free(plan: Plan) -> None:
    """Before any building's report is replaced, lest the old summary stand beside it."""
    if plan.many and not all(publishing.is_published(plan, target) for target in plan.targets):
        require_closed(plan.folder, FILES)


def summarise(plan: Plan) -> None:
    from quakecalc.report.csv_tables import as_csv
    from quakecalc.report.language import language

    rows: dict[str, dict[str, Any]] = {}
    plotted: dict[str, None] = {}
    for target in plan.targets:
        rows[target.name] = row = {"status": "not built", **target.dossier.overrides}
        if not publishing.is_published(plan, target):
            continue
        found = publishing.outcome(plan.store, target)
        statuses = {verdict["status"] for verdict in found["verdicts"].values()}
        row["status"] = "fail" if "fail" in statuses else "no check fails" if statuses else "not checked"
        for id, result in found["key_results"].items():
            head = result["text"] + (f" [{result['unit']}]" if result["unit"] else "")
            row[head] = result["value"]
            if id.startswith(PLOTTED):
                plotted[head] = None
        for id, verdict in found["verdicts"].items():
            row[verdict["text"]] = verdict["status"]
            if verdict["utilisation"] is not None:
                row[head := f"{verdict['text']}: utilisation"] = verdict["utilisation"]
                if id.startswith(("drift.", "theta.")):
                    plotted[head] = None
    rows = dict(sorted((rows | {name: {"status": "refused"} for name in plan.refused}).items()))
    heads = list(dict.fromkeys(head for row in rows.values() for head in row))
    columns = [list(rows), *([row.get(head, math.nan) for row in rows.values()] for head in heads)]
    made = as_csv(["building", *heads], columns, language("en")), _plot(plan, rows, list(plotted)[:10])
    changes = {
        name: data
        for name, data in zip(FILES, made, strict=True)
        if data is None or file_hash(plan.folder / name) != hashlib.sha256(data).hexdigest()
    }
    replace_together(plan.folder, changes)


def _plot(plan: Plan, rows: dict[str, dict[str, Any]], heads: list[str]) -> bytes | None:
    from quakecalc.workflow import tasks
    from quakecalc.working.blocks import Figure
    from quakecalc.working.drawing import Panel, Trace
    from quakecalc.working.message import notation

    if not heads:
        return None
    count = len(rows)
    names = tuple(name if i % math.ceil(count / 20) == 0 else "" for i, name in enumerate(rows))
    panels = []
    for head in heads:
        limit = (
            Trace([-0.5, count - 0.5], [1, 1], "limit")
            if head.endswith("utilisation")
            else Trace([-0.5, count - 0.5], [0, 0], "blank")
        )
        panels.append(
            Panel(
                (limit, Trace(list(range(count)), [row.get(head, math.nan) for row in rows.values()], "ring")),
                head,
                categories=names,
            )
        )
    figure = Figure(
        "summary", notation(""), tuple(panels), min(len(panels), 2), 5 + 0.14 * min(max(map(len, names)), 34)
    )
    path = tasks.figure_path(figure, "en")
    if plan.store.kept(path) is None:
        tasks.draw_figure(plan.store, path, figure, "en")
    return plan.store.kept(path)
