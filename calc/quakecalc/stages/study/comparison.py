"""Stage `comparison`: the combination rules against the time history, over several models and records.

A ratio is a rule's estimate over the time history's peak, so one below 1 is an underestimate.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.dynamics.combination import RULES
from quakecalc.ec8.modal import close_pairs
from quakecalc.stages.drawings.plots import ratio_panel
from quakecalc.stages.drawings.solid_view import axonometric_panel
from quakecalc.stages.graph.job import Output
from quakecalc.stages.modal_response.rule_ratios import ComparedQuantity, ratios_at
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.modes import ModalProperties
from quakecalc.stages.time_history import HistoryPeaks
from quakecalc.working.blocks import Column, Figure, Highlight
from quakecalc.working.expr import series, var
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet

GROUPS = {
    "edge_columns": say("Shears and torque of the edge columns"),
    "storey_shears": say("Storey shears"),
    "displacements": say("Floor displacements"),
}
_LISTED_PERIODS = 6


@dataclass(frozen=True, eq=False)
class _PairRatios:
    """The ratios of one model under one case."""

    model: str
    case: str
    quantities: Sequence[ComparedQuantity]
    ratios: Matrix  # [quantity, rule]

    def of_group(self, group: str) -> "_PairRatios":
        """Return the same with only the quantities of one of GROUPS."""
        rows = [i for i, quantity in enumerate(self.quantities) if _group_of(quantity) == group]
        return replace(self, quantities=[self.quantities[i] for i in rows], ratios=self.ratios[rows])


def run(
    titles: Mapping[str, str],
    models: Mapping[str, StructuralModel],
    modes: Mapping[str, ModalProperties],
    runs: Mapping[str, Mapping[str, HistoryPeaks]],
) -> Output[None]:
    """Compare the rules. Every argument is by the model's name, and `runs` then by the case's."""
    pairs = []
    for model, cases in runs.items():
        for case, peaks in cases.items():
            quantities, ratios = ratios_at(peaks.peak, peaks.estimates, peaks.compared)
            pairs.append(_PairRatios(model=model, case=case, quantities=quantities, ratios=ratios))

    sheet = Sheet("study")
    _describe_models(sheet, titles, models, modes)
    sheet.heading(say("Ratios of response spectrum estimates to time-history peaks"))
    text = say(
        "Every model is analysed for every time-history case. Each rule estimates the peak response from the spectra "
        "of the case's records, and the estimate is divided by the time-history peak. For each model and case, these "
        "ratios are averaged over a group of quantities."
    )
    sheet.paragraph(text)
    results: dict[str, Any] = {"periods": {name: found.period.value for name, found in modes.items()}}
    for group in GROUPS:
        in_group = [pair.of_group(group) for pair in pairs]
        in_group = [pair for pair in in_group if pair.quantities]
        if in_group:
            results[group] = _work_group(sheet, group, in_group)
    _table_of_every_ratio(sheet, pairs)
    return Output(None, {"study": results}, sheet.blocks)


def _group_of(quantity: ComparedQuantity) -> str:
    if quantity.in_member:
        return "edge_columns"
    if quantity.unit == "kN":
        return "storey_shears"
    return "displacements"


def _describe_models(
    sheet: Sheet, titles: Mapping[str, str], models: Mapping[str, StructuralModel], modes: Mapping[str, ModalProperties]
) -> None:
    sheet.heading(say("Structural models"))
    periods = np.full((len(modes), _LISTED_PERIODS), np.nan)  # NaN prints as an empty cell
    close_modes = []
    for row, of_model in enumerate(modes.values()):
        first_periods = of_model.period.value[:_LISTED_PERIODS]
        periods[row, : len(first_periods)] = first_periods
        # Every mode counts here, whatever its share of the mass.
        pairs = close_pairs(first_periods, mass_ratios=np.ones(len(first_periods)))
        close_modes.append(", ".join(f"{first + 1}–{second + 1}" for first, second in pairs))
    sheet.table(
        "study-models",
        say("Structural models and their longest periods"),
        Column(say("Model"), list(titles)),
        Column(say("Description"), list(titles.values())),
        *(Column(notation("$T_{n}$", n=n + 1), periods[:, n], "s") for n in range(_LISTED_PERIODS)),
        Column(say("Modes with periods within 10 %"), close_modes),
    )
    panels = tuple(replace(axonometric_panel(model), title=name) for name, model in models.items() if model.frame)
    if panels:
        sheet.add(Figure("study-models", say("Structural models"), panels, across=min(len(panels), 3), height=6.5))


def _work_group(sheet: Sheet, group: str, pairs: Sequence[_PairRatios]) -> dict[str, Any]:
    """Write one group's mean ratios, for each pair and over all pairs, and return its results."""
    title = GROUPS[group]
    table_id = f"study-{group}"
    means = np.array([pair.ratios.mean(axis=0) for pair in pairs])  # [pair, rule]
    lowest = np.array([pair.ratios.min(axis=0) for pair in pairs])
    sheet.heading(title, minor=True)
    sheet.table(
        table_id,
        say("{group}: mean ratio and lowest ratio for each model and case", group=title),
        Column(say("Model"), [pair.model for pair in pairs]),
        Column(say("Case"), [pair.case for pair in pairs]),
        *(Column(rule.upper(), means[:, i]) for i, rule in enumerate(RULES)),
        *(Column(say("{rule}, lowest", rule=rule.upper()), lowest[:, i]) for i, rule in enumerate(RULES)),
        uses=["study-ratios"],
    )
    results: dict[str, Any] = {"pairs": []}
    for pair, row in zip(pairs, means.tolist(), strict=True):
        by_rule = dict(zip(RULES, row, strict=True))
        results["pairs"].append({"model": pair.model, "case": pair.case, **by_rule})
    for rule, of_pairs in zip(RULES, means.T, strict=True):
        results[rule] = _work_overall_mean(sheet, group, title, rule, of_pairs)
    panel = ratio_panel([f"{pair.model}, {pair.case}" for pair in pairs], means)
    sheet.add(Figure(table_id, title, (panel,), height=6.5))
    return results


def _work_overall_mean(sheet: Sheet, group: str, title: Message, rule: str, of_pairs: Vector) -> dict[str, float]:
    """Write the mean of one rule's ratios over all pairs, as a key result. Return it with its range."""
    least = float(of_pairs.min())
    most = float(of_pairs.max())
    terms = [var(f"r_{number}", ratio, f"study-{group}") for number, ratio in enumerate(of_pairs, 1)]
    text = say(
        "Mean ratio of {rule} over all models and cases. The individual means range from {low} to {high}.",
        rule=rule.upper(),
        low=least,
        high=most,
    )
    mean = sheet.step(f"study.{group}.{rule}", text, f"r_{rule.upper()}", series(terms) / len(terms))
    text = say("{group}: mean ratio of {rule}", group=title, rule=rule.upper())
    sheet.add(Highlight(mean.ref, text, mean.value, "", mean.ref))
    return {"mean": mean.value, "least": least, "most": most}


def _table_of_every_ratio(sheet: Sheet, pairs: Sequence[_PairRatios]) -> None:
    """Write the single ratios, for the CSV file only."""
    models = []
    cases = []
    labels = []
    for pair in pairs:
        for quantity in pair.quantities:
            models.append(pair.model)
            cases.append(pair.case)
            labels.append(quantity.label)
    ratios = np.vstack([pair.ratios for pair in pairs])
    sheet.table(
        "study-ratios",
        say("Ratios for every model, case and quantity"),
        Column(say("Model"), models),
        Column(say("Case"), cases),
        Column(say("Quantity"), labels),
        *(Column(rule.upper(), ratios[:, i].tolist()) for i, rule in enumerate(RULES)),
        rows=(),
    )
