"""Stage `gravity`: sums, checks and reports the static solution, in kN. Nothing here depends on the seismic action."""

from dataclasses import dataclass

import numpy as np

from quakecalc.stages.graph.job import Output
from quakecalc.stages.gravity.doubts import mass_doubts, overhang_doubts
from quakecalc.stages.gravity.equilibrium import check_forces, check_moments
from quakecalc.stages.gravity.ground import write_ground_pressure
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.tables.force_tables import write_force_tables
from quakecalc.structure.loads.member_loads import CASES
from quakecalc.structure.loads.placing import IMPOSED, PERMANENT, QUASI_PERMANENT
from quakecalc.structure.loads.take_down import TakeDown
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Column, Highlight
from quakecalc.working.expr import Expr, total, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet, column

PRINTED_SUPPORTS = 12
_LOCAL_SOURCES = {"floors": say("$G$, floor loads"), "infills": say("$G$, infills"), "stairs": say("$G$, stairs")}


@dataclass(frozen=True)
class GravityEffects:
    """The gravity loads of the seismic design situation, G + Σ ψ2 Q, and their effects."""

    combined: Response
    weights: Expr  # [storey], kN


def run(model: StructuralModel) -> Output[GravityEffects]:
    """Report the take-down and the response to G, to Q and to G + Σ ψ2 Q, for a model that has gravity loads."""
    assert model.gravity_cases
    permanent, imposed, quasi_permanent = model.gravity_cases.responses
    combined = Response(permanent.layout, permanent.values + quasi_permanent.values)

    sheet = Sheet("gravity")
    weights = _write_take_down(sheet, model)
    _write_solution(sheet, model, combined)
    ground = write_ground_pressure(sheet, model)
    sheet.add(*mass_doubts(model), *overhang_doubts(model))

    cases = {"permanent": permanent, "imposed": imposed, "combined": combined}
    results = {
        "static": {name: case.as_forces() for name, case in cases.items()},
        "gravity": {"storeys": weights.value},
        **ground,
    }
    return Output(GravityEffects(combined=combined, weights=weights), results, sheet.blocks)


def _write_take_down(sheet: Sheet, model: StructuralModel) -> Expr:
    """Write the loads by storey and their total. Return G + ψ2 Q, [storey] in kN."""
    assert model.gravity_cases
    take_down = model.gravity_cases.take_down
    on_storeys = take_down.total[1:]
    sheet.heading(say("Load take-down"))
    permanent = var("G_{j}", on_storeys[:, PERMANENT], "take-down", "j")
    quasi_permanent = var("ψ_2 Q_{j}", on_storeys[:, QUASI_PERMANENT], "take-down", "j")
    text = say("Gravity load on storey {j} in the seismic design situation.")
    formula = permanent + quasi_permanent
    weights = sheet.step("gravity.storey", text, "W_{j}", formula, "kN", "3.2.4", shown=model.storeys_to_work(0))
    sheet.table(
        "take-down",
        say("Gravity loads by storey; each column and wall is shared equally between the floors above and below"),
        Column(say("Storey"), np.arange(1, model.storey_count + 1)),
        *_permanent_sources(take_down),
        column(permanent, "kN"),
        Column(notation("$Q_j$"), on_storeys[:, IMPOSED], "kN"),
        column(quasi_permanent, "kN"),
        column(weights, "kN"),
        uses=["storeys"],
    )

    formula = total(weights, "j")
    if take_down.total[0, [PERMANENT, QUASI_PERMANENT]].sum():
        formula += _write_load_at_base(sheet, take_down)
    total_weight = sheet.step("gravity.total", say("Total gravity load."), "W", formula, "kN")
    sheet.add(Highlight("gravity", say("Gravity load $G + ψ_2 Q$"), total_weight.value, "kN", total_weight.ref))
    return weights


def _write_load_at_base(sheet: Sheet, take_down: TakeDown) -> Expr:
    """Write G + ψ2 Q, in kN, of the loads that count with the base and so with no storey."""
    permanent, quasi_permanent = take_down.total[0, [PERMANENT, QUASI_PERMANENT]]
    sheet.table(
        "take-down-base",
        say("Gravity loads at base level, such as the lower half of the lowest columns and walls"),
        Column(notation("$G_0$"), np.array([permanent]), "kN"),
        Column(notation("$ψ_2 Q_0$"), np.array([quasi_permanent]), "kN"),
        uses=["members"],
    )
    formula = var("G_0", permanent, "take-down-base")
    if quasi_permanent:
        formula += var("ψ_2 Q_0", quasi_permanent, "take-down-base")
    return sheet.step("gravity.base", say("Gravity load at base level."), "W_0", formula, "kN")


def _permanent_sources(take_down: TakeDown) -> list[Column]:
    """Return a column for each source of permanent load that the building has."""
    sources = (
        (say("$G$, slabs"), take_down.slabs),
        (say("$G$, members"), take_down.members),
        (say("$G$, nodes"), take_down.nodes),
        (say("Self-weight"), take_down.self_weight),
        *((_LOCAL_SOURCES[source], loads) for source, loads in take_down.local.items()),
    )
    return [Column(head, loads[1:, PERMANENT], "kN") for head, loads in sources if loads[1:, PERMANENT].any()]


def _write_solution(sheet: Sheet, model: StructuralModel, combined: Response) -> None:
    """Write the checks of equilibrium, the reactions and the members' forces."""
    assert model.gravity_cases
    responses = (*model.gravity_cases.responses, combined)
    names = [notation(f"${name}$") for name in ("G", "Q", "ψ_2 Q", "G + ψ_2 Q")]
    loads = model.gravity_cases.take_down.total.sum(axis=0)[:CASES]
    reactions = np.array([response["reaction_Fz"] for response in responses])  # [case, support]

    sheet.heading(say("Static analysis for gravity loads"))
    check_forces(sheet, model)
    sheet.table(
        "gravity-balance",
        say("Vertical equilibrium: the sum of the loads and the sum of the reactions"),
        Column(say("Case"), names),
        Column(say("Loads"), [*loads, loads[PERMANENT] + loads[QUASI_PERMANENT]], "kN"),
        Column(say("Reactions"), reactions.sum(axis=1), "kN"),
        uses=["take-down", "gravity-supports"],
    )
    check_moments(sheet, model)

    largest_first = np.argsort(-reactions[-1].round(6), kind="stable")
    sheet.table(
        "gravity-supports",
        say("Vertical reactions at the most loaded supports"),
        Column(say("Node"), combined.layout.supports),
        *(Column(name, values, "kN") for name, values in zip(names, reactions, strict=True)),
        uses=["take-down", "stiffness"],
        rows=sorted(largest_first[:PRINTED_SUPPORTS]),
    )
    cases = list(zip(names, responses, strict=True))
    write_force_tables(sheet, "static", say("Gravity"), cases, ["take-down", "stiffness"])
    sheet.paragraph(
        say(
            "The analysis for gravity loads is of first order. The attached CSV files list all forces for each "
            "load case."
        )
    )
