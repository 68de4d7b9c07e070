"""Stage `comparison`: the combination rules against the time history, over several models and records."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from quakecalc.dynamics.combination import RULES
from quakecalc.ec8.modal import close_pairs
from quakecalc.stages.drawings.plots import ratio_panel
from quakecalc.stages.drawings.solid_view import axonometric_panel
from quakecalc.stages.graph.job import Output
from quakecalc.stages.model import Model
from quakecalc.stages.modes import Eigen
from quakecalc.stages.shared.rule_ratios import ratios_at
from quakecalc.stages.time_history import HistoryPeaks
from quakecalc.working.blocks import Column, Figure, Highlight
from quakecalc.working.expr import series, var
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet

GROUPS = ("edge_columns", "storey_shears", "displacements")


def run(
    titles: Mapping[str, str],
    models: Mapping[str, Model],
    modes: Mapping[str, Eigen],
    runs: Mapping[str, Mapping[str, HistoryPeaks]],
) -> Output[None]:
    sheet = Sheet("study")
    _models(sheet, titles, models, modes)
    sheet.heading(say("Ratios of estimate to time history"))
    text = say(
        "Every model is run under every case. Each rule's estimate, from the case's own spectra, is divided by the "
        "time history's peak. A pair of model and case gets the mean of these ratios over a group of quantities."
    )
    sheet.paragraph(text)
    details, pairs = [], {group: dict[tuple[str, str], Any]() for group in GROUPS}
    for model, cases in runs.items():
        for case, found in cases.items():
            kept, ratios = ratios_at(found.peak, found.estimates, found.probes)
            details += [(model, case, probe, row) for probe, row in zip(kept, ratios.tolist(), strict=True)]
            groups = np.array([GROUPS[0 if isinstance(p.place, str) else 1 if p.unit == "kN" else 2] for p in kept])
            for group in set(groups.tolist()):
                pairs[group][model, case] = ratios[groups == group]
    names = (say("Shears and torque of the edge columns"), say("Storey shears"), say("Floor displacements"))
    results = {
        group: _group(sheet, group, name, pairs[group])
        for group, name in zip(GROUPS, names, strict=True)
        if pairs[group]
    }
    sheet.table(
        "study-ratios",
        say("Every ratio"),
        *(Column(head, [row[i] for row in details]) for i, head in enumerate((say("Model"), say("Case")))),
        Column(say("Quantity"), [row[2].label for row in details]),
        *(Column(rule.upper(), [row[3][i] for row in details]) for i, rule in enumerate(RULES)),
        rows=(),
    )
    return Output(
        None,
        {"study": {"periods": {name: found.period.value for name, found in modes.items()}, **results}},
        sheet.blocks,
    )


def _models(sheet: Sheet, titles: Mapping[str, str], models: Mapping[str, Model], modes: Mapping[str, Eigen]) -> None:
    sheet.heading(say("The models"))
    periods = np.array([np.append(found.period.value, [np.nan] * 6)[:6] for found in modes.values()])
    close = [close_pairs(found.period.value[:6], np.ones(min(found.count, 6))) for found in modes.values()]
    sheet.table(
        "study-models",
        say("The models and their first periods"),
        Column(say("Model"), list(titles)),
        Column(say("Description"), list(titles.values())),
        *(Column(notation("$T_{n}$", n=n + 1), periods[:, n], "s") for n in range(6)),
        Column(say("Within 10 %"), [", ".join(f"{i + 1}–{k + 1}" for i, k in pairs) for pairs in close]),
    )
    panels = tuple(replace(axonometric_panel(model), title=name) for name, model in models.items() if model.frame)
    if panels:
        sheet.add(Figure("study-models", say("The models"), panels, min(len(panels), 3), 6.5))


def _group(sheet: Sheet, group: str, name: Message, pairs: Mapping[tuple[str, str], Any]) -> dict[str, Any]:
    sheet.heading(name, minor=True)
    means, table = np.array([ratios.mean(axis=0) for ratios in pairs.values()]), f"study-{group}"
    lowest = np.array([ratios.min(axis=0) for ratios in pairs.values()])
    sheet.table(
        table,
        say("{group}: mean ratio of each pair, and its lowest single ratio", group=name),
        *(Column(head, [pair[i] for pair in pairs]) for i, head in enumerate((say("Model"), say("Case")))),
        *(Column(rule.upper(), means[:, i]) for i, rule in enumerate(RULES)),
        *(Column(say("{rule}, lowest", rule=rule.upper()), lowest[:, i]) for i, rule in enumerate(RULES)),
        uses=["study-ratios"],
    )
    results: dict[str, Any] = {
        "pairs": [
            {"model": m, "case": c, **dict(zip(RULES, row, strict=True))}
            for (m, c), row in zip(pairs, means.tolist(), strict=True)
        ]
    }
    for rule, values in zip(RULES, means.T, strict=True):
        formula = series(var(f"r_{i}", value, table) for i, value in enumerate(values, 1)) / len(values)
        text = say(
            "Mean ratio of {rule} over all pairs, which range from {low} to {high}.",
            rule=rule.upper(),
            low=float(values.min()),
            high=float(values.max()),
        )
        mean = sheet.step(f"study.{group}.{rule}", text, f"r_{rule.upper()}", formula)
        sheet.add(
            Highlight(
                mean.ref, say("{group}: mean ratio of {rule}", group=name, rule=rule.upper()), mean.value, "", mean.ref
            )
        )
        results[rule] = {"mean": mean.value, "least": values.min(), "most": values.max()}
    sheet.add(Figure(table, name, (ratio_panel([f"{model}, {case}" for model, case in pairs], means),), height=6.5))
    return results
