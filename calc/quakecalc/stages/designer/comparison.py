"""The page "Beside the designer's model": their values, ours, the differences and a verdict."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from quakecalc.ec8.model import within
from quakecalc.errors import Fault, InputError
from quakecalc.project.schema.designer import Designer, Imported
from quakecalc.stages.action import Spectrum
from quakecalc.stages.designer.account import account, review
from quakecalc.stages.designer.spectra import compare_spectra
from quakecalc.stages.graph.job import Output
from quakecalc.stages.model import Model
from quakecalc.stages.modes import Eigen
from quakecalc.stages.rsa import Modal
from quakecalc.stages.shared.labels import in_direction
from quakecalc.stages.shared.verdicts import judged
from quakecalc.working.blocks import Column, Verdict, input_ref
from quakecalc.working.expr import Expr, series, var
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet


@dataclass(frozen=True)
class ComparedValue:
    key: tuple[str | int, ...]  # of their value, below `designer`
    text: Message
    unit: str
    theirs: float
    ours: Expr | None  # none where this calculation has no such value

    @property
    def difference(self) -> float:
        return np.nan if self.ours is None else float(self.ours.value) / self.theirs - 1

    @property
    def id(self) -> str:
        return ".".join(str(part + 1) if isinstance(part, int) else part for part in self.key)


def run(
    designer: Designer | None,
    imported: Imported | None,
    model: Model,
    modes: Eigen,
    spectrum: Spectrum | None,
    rsa: Modal | None,
    rule: str,
) -> Output[None]:
    sheet, results = Sheet("designer"), dict[str, Any]()
    if designer:
        _refuse_unfit(designer, model)
        pairs = [*_periods(designer, modes), *_masses(designer, model), *_responses(designer, model, rsa, rule)]
        results["designer"] = {"tolerance": designer.tolerance, "values": _compare(sheet, designer, pairs)}
        if spectrum and spectrum.shape and designer.spectra:
            results["designer"]["spectra"] = compare_spectra(sheet, designer, modes, spectrum)
    if imported:
        found = review(sheet, imported, has_action=bool(spectrum and spectrum.shape))
        results["imported"] = account(sheet, imported) | {"review": found}
    return Output(None, results, sheet.blocks)


def _refuse_unfit(designer: Designer, model: Model) -> None:
    faults = []
    lists: dict[tuple[str, ...], Sequence[float]] = {
        ("masses",): designer.masses,
        ("diaphragm_masses",): designer.diaphragm_masses,
    }
    for name in ("base_shear", "drifts", "drift_ratios", "spectra"):
        for d, values in getattr(designer, name).items():
            if d not in model.directions:
                faults.append(Fault("a plane model has no direction y.", "Remove it.", ("designer", name, d)))
            elif isinstance(values, tuple):
                lists[name, d] = values
    for key, values in lists.items():
        if values and len(values) != model.storeys:
            cause = f"the list has {len(values)} entries for {model.storeys} storeys."
            faults.append(Fault(cause, "Give one per storey, from the bottom up.", ("designer", *key)))
    if list(designer.periods) != sorted(designer.periods, reverse=True):
        faults.append(Fault("the periods do not fall.", "List them from the longest.", ("designer", "periods")))
    if faults:
        raise InputError(*faults)


def _periods(designer: Designer, modes: Eigen) -> Iterator[ComparedValue]:
    for n, period in enumerate(designer.periods):
        ours = modes.period.at(n=n) if n < modes.count else None
        yield ComparedValue(("periods", n), say("Period of mode {mode}", mode=n + 1), "s", period, ours)


def _masses(designer: Designer, model: Model) -> Iterator[ComparedValue]:
    if designer.mass:
        total = series(model.masses.at(j=j) for j in range(model.storeys))
        yield ComparedValue(("mass",), say("Mass of all floors"), "t", designer.mass, total)
    for j, mass in enumerate(designer.masses):
        if mass:
            yield ComparedValue(
                ("masses", j), say("Mass of storey {storey}", storey=j + 1), "t", mass, model.masses.at(j=j)
            )
    for j, mass in enumerate(designer.diaphragm_masses):
        if mass:
            rigid = sum(found.mass for found in model.diaphragms if found.rigid and found.storey == j)
            ours = var(f"m_D,{j + 1}", rigid, model.masses.ref) if model.skeleton else model.masses.at(j=j)
            text = say("Mass in the diaphragms of floor {storey}", storey=j + 1)
            yield ComparedValue(("diaphragm_masses", j), text, "t", mass, ours)


def _responses(designer: Designer, model: Model, rsa: Modal | None, rule: str) -> Iterator[ComparedValue]:
    def ours(name: str, symbol: str, d: str, j: int) -> Expr | None:
        if rsa is None:
            return None
        values = rsa.design.modal[d][f"{name}_{d}"]
        return var(model.named(symbol, d), values, f"rsa-{d}-{rule}-all", "j").at(j=j)

    for d, shear in designer.base_shear.items():
        text = in_direction(say("Base shear"), d, model.directions)
        yield ComparedValue(("base_shear", d), text, "kN", shear, ours("shear", "V_{j}", d, 0))
    for d, drifts in designer.drifts.items():
        for j, drift in enumerate(drifts):
            text = in_direction(say("Drift of storey {storey}", storey=j + 1), d, model.directions)
            yield ComparedValue(("drifts", d, j), text, "m", drift, ours("drift", "d_{j}", d, j))
    for d, ratios in designer.drift_ratios.items():
        for j, ratio in enumerate(ratios):
            text = in_direction(say("Drift ratio of storey {storey}", storey=j + 1), d, model.directions)
            found = ours("drift", "d_{j}", d, j)
            yield ComparedValue(
                ("drift_ratios", d, j), text, "", ratio, None if found is None else found / model.heights.at(j=j)
            )


def _compare(sheet: Sheet, designer: Designer, pairs: Sequence[ComparedValue]) -> dict[str, Any]:
    sheet.heading(say("Their results and ours"))
    title, tolerance = say("Agreement with the designer's model"), designer.tolerance
    if not pairs:
        remark = say("No results of the designer's are given. Type them in the block designer.")
        sheet.paragraph(remark)
        sheet.add(Verdict("designer.results", title, "not checked", remark))
        return {}
    text = say(
        "Their values come from {program}. The difference is ours less theirs, as a share of theirs. Agreement shows "
        "that two programs solve the model alike, not that the model is right.",
        program=designer.program or say("the designer's program"),
    )  # fmt: skip
    sheet.paragraph(text)
    outcomes = [_outcome(pair, tolerance) for pair in pairs]
    sheet.table(
        "designer",
        say("Beside the designer's model, with a tolerance of {tolerance} %", tolerance=round(100 * tolerance, 6)),
        Column(say("Quantity"), [pair.text for pair in pairs]),
        Column(say("Unit"), [pair.unit for pair in pairs]),
        Column(say("Theirs"), [pair.theirs for pair in pairs], mixed=True),
        Column(say("Ours"), [np.nan if pair.ours is None else float(pair.ours.value) for pair in pairs], mixed=True),
        Column(say("Difference"), [round(100 * pair.difference, 2) for pair in pairs], "%"),
        Column(say("Result"), outcomes),
        uses=[input_ref("designer"), "periods"],
    )
    found = [pair for pair in pairs if pair.ours is not None]
    missing = say("Some of their values have none of ours beside them.") if len(found) < len(pairs) else None
    if worst := max(found, key=lambda pair: abs(pair.difference), default=None):
        assert worst.ours is not None
        theirs = var("E_des", worst.theirs, input_ref("designer", *worst.key))
        text = say("The largest difference: {what}.", what=worst.text)
        step = sheet.step(
            "designer.difference", text, "Δ", 100 * (worst.ours - theirs) / theirs, "%", say("comparison")
        )
        remark = say(
            "{what} differs by {difference} % against a tolerance of {tolerance} %.",
            what=worst.text, difference=round(100 * worst.difference, 2), tolerance=round(100 * tolerance, 6),
        )  # fmt: skip
        use = abs(worst.difference) / tolerance
        sheet.add(Verdict("designer.results", title, *judged(within(use, 1), remark, missing), step.ref, None, use))
    elif missing:
        sheet.add(Verdict("designer.results", title, "not checked", missing, "designer"))
    return {
        pair.id: {"theirs": pair.theirs}
        | ({} if pair.ours is None else {"ours": float(pair.ours.value), "difference": pair.difference})
        for pair in pairs
    }


def _outcome(pair: ComparedValue, tolerance: float) -> Message:
    if pair.ours is None:
        return say("not checked")
    return say("pass") if within(abs(pair.difference), tolerance) else say("FAIL")
