"""Stage `gravity`. Nothing here depends on the seismic action."""

from dataclasses import dataclass, replace

import numpy as np

from quakecalc.stages.graph.job import Output
from quakecalc.stages.gravity.equilibrium import check_forces, check_moments
from quakecalc.stages.model import Model
from quakecalc.stages.shared.force_tables import force_tables
from quakecalc.stages.shared.labels import DEMAND_CHECKS, some
from quakecalc.structure.loads.placing import IMPOSED, PERMANENT, QUASI_PERMANENT, SEISMIC
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Column, Highlight, Notice
from quakecalc.working.expr import Expr, total, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet, column

MOST_DISAGREEMENT = 0.10  # between a storey's given mass and the one that its loads make
PRINTED_SUPPORTS = 12
NOTICEABLE_MOMENT = 5.0  # kNm on one support: a slab that only runs on to the face of its support makes less


@dataclass(frozen=True)
class Static:
    combined: Response  # G + Σ ψ2 Q
    weights: Expr  # the same loads, by storey


def run(model: Model) -> Output[Static]:
    assert model.statics
    sheet, (permanent, imposed, quasi_permanent) = Sheet("gravity"), model.statics.responses
    combined = Response(permanent.layout, permanent.values + quasi_permanent.values)
    weights = _take_down(sheet, model)
    _reactions(sheet, model, combined)
    _beside_masses(sheet, model)
    _note_overhang_moments(sheet, model)
    cases = {"permanent": permanent, "imposed": imposed, "combined": combined}
    results = {
        "static": {name: case.as_forces() for name, case in cases.items()},
        "gravity": {"storeys": weights.value},
    }
    return Output(Static(combined, weights), results, sheet.blocks)


def _take_down(sheet: Sheet, model: Model) -> Expr:
    assert model.statics
    found = model.statics.take_down
    sheet.heading(say("Load take-down"))
    G, reduced = (
        var(symbol, found.total[1:, case], "take-down", "j")
        for symbol, case in (("G_{j}", PERMANENT), ("ψ_2 Q_{j}", QUASI_PERMANENT))
    )
    text = say("Gravity load on storey {j} in the seismic design situation.")
    weights = sheet.step("gravity.storey", text, "W_{j}", G + reduced, "kN", "3.2.4", shown=model.worked(0))
    sources = (
        (say("$G$, slabs"), found.slabs), (say("$G$, members"), found.members),
        (say("$G$, nodes"), found.nodes), (say("Self-weight"), found.self_weight),
    )  # fmt: skip
    sheet.table(
        "take-down",
        say(
            "Gravity loads by storey; half of a column or a wall counts with the floor above, and half with that below"
        ),
        Column(say("Storey"), np.arange(1, model.storeys + 1)),
        *(Column(head, loads[1:, PERMANENT], "kN") for head, loads in sources if loads[1:, PERMANENT].any()),
        column(G, "kN"),
        Column(notation("$Q_j$"), found.total[1:, IMPOSED], "kN"),
        column(reduced, "kN"),
        column(weights, "kN"),
        uses=["storeys"],
    )
    formula = total(weights, "j")
    if on_base := found.total[0, [PERMANENT, QUASI_PERMANENT]].sum():
        formula += sheet.given("gravity.base", say("Load that counts with the base."), "W_0", on_base, "kN", "members")
    whole = sheet.step("gravity.total", say("Total gravity load."), "W", formula, "kN")
    sheet.add(Highlight("gravity", say("Gravity load $G + ψ_2 Q$"), whole.value, "kN", whole.ref))
    return weights


def _reactions(sheet: Sheet, model: Model, combined: Response) -> None:
    assert model.statics
    responses, supports = model.statics.responses, combined.layout.supports
    sheet.heading(say("Static solution"))
    names = [notation(f"${name}$") for name in ("G", "Q", "ψ_2 Q", "G + ψ_2 Q")]
    loads = model.statics.take_down.total.sum(axis=0)[:3]
    each = np.array([response["reaction_Fz"] for response in (*responses, combined)])
    check_forces(sheet, model)
    sheet.table(
        "gravity-balance",
        say("The loads, summed from areas and lengths, beside the vertical reactions of the static solution"),
        Column(say("Case"), names),
        Column(say("Loads"), [*loads, loads[PERMANENT] + loads[QUASI_PERMANENT]], "kN"),
        Column(say("Reactions"), each.sum(axis=1), "kN"),
        uses=["take-down", "gravity-supports"],
    )
    check_moments(sheet, model)
    sheet.table(
        "gravity-supports",
        say("Vertical reaction of each support; of many, the largest"),
        Column(say("Node"), supports),
        *(Column(name, values, "kN") for name, values in zip(names, each, strict=True)),
        uses=["take-down", "stiffness"],
        rows=sorted(np.argsort(-each[-1].round(6), kind="stable")[:PRINTED_SUPPORTS]),
    )
    cases = list(zip(names, (*responses, combined), strict=True))
    force_tables(sheet, "static", say("Gravity"), cases, ["take-down", "stiffness"])
    sheet.paragraph(say("The solution is of first order. Every force under each case is in the files of tables."))


def _note_overhang_moments(sheet: Sheet, model: Model) -> None:
    """Warn where a slab has no back-span, since no check covers the torsion or bending that holds it."""
    assert model.statics and model.skeleton
    moments = model.statics.lines.moments
    combined = moments.moment[..., PERMANENT] + moments.moment[..., QUASI_PERMANENT]
    _, support = np.unique(np.column_stack([moments.member, moments.node]), axis=0, return_inverse=True)
    on_supports = np.zeros((len(combined), 3))
    np.add.at(on_supports, support.ravel(), combined)
    sizes = np.linalg.norm(on_supports, axis=1)
    entries = moments.slab[sizes[support.ravel()] > NOTICEABLE_MOMENT]
    if not len(entries):
        return
    names = dict.fromkeys(slab.name for slab in model.skeleton.slabs if slab.entry in entries)
    text = say(
        "Slabs {names} overhang with no span behind them. Their moment, up to {moment} kNm on one support, goes into "
        "beams as torsion and into walls and columns as bending. Design the supports and their joints for it.",
        names=some(list(names)),
        moment=float(sizes.max()),
    )
    sheet.add(Notice(text))


def _beside_masses(sheet: Sheet, model: Model) -> None:
    assert model.statics
    found, given = model.statics.take_down, model.masses.value
    twice = (model.statics.weight_counts - 1) * found.self_weight[1:, PERMANENT]
    made = (found.total[1:, [PERMANENT, SEISMIC]].sum(axis=1) + twice) / model.gravity.value
    differ = np.abs(given - made) > MOST_DISAGREEMENT * np.minimum(given, made) + 1e-9 * given.max()
    for storeys, low, high, text, bears_on in (
        (
            differ & (given > made), made, given,
            say(
                "The masses of storeys {storeys} are over 10 % more than their loads make, as {given} t for {made} t. "
                "The gravity forces may be too low."
            ),
            ("axial", "uplift", "foundations"),
        ),
        (
            differ & (given < made), given, made,
            say(
                "The masses of storeys {storeys} are over 10 % less than their loads make, as {given} t for {made} t. "
                "The seismic forces may be too low."
            ),
            DEMAND_CHECKS,
        ),
    ):  # fmt: skip
        if storeys.any():
            j = int(storeys.argmax())
            values = {
                "storeys": some([str(k + 1) for k in np.flatnonzero(storeys)]),
                "given": float(given[j]),
                "made": float(made[j]),
            }
            with np.errstate(divide="ignore"):
                factor = float((high[storeys] / low[storeys]).max())
            sheet.add(Notice(replace(text, values=values), bears_on, factor))
