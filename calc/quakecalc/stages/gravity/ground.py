"""The ground pressure and the settlement under gravity loads. Pressures are in kN/m²; compression is positive."""

import math
from typing import Any

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.stages.building.plates import GroundModel
from quakecalc.stages.drawings.pressure_plans import pressure_figures
from quakecalc.stages.gravity.equilibrium import FORCE_TOLERANCE
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.plates.pressures import (
    NEGLIGIBLE_PRESSURE,
    eccentricity_ratio,
    largest_points,
    lifted_shares,
    overturns,
    place_text,
    pressure_results,
    rotation_growth,
    tension_ratios,
)
from quakecalc.stages.tables.labels import RESPONSE_CHECKS
from quakecalc.working.blocks import Column, Notice, Verdict
from quakecalc.working.expr import var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet, relative

TABLE = "ground-gravity"
PRINTED_FOUNDATIONS = 12


def write_ground_pressure(sheet: Sheet, model: StructuralModel) -> dict[str, Any]:
    """Write the pressures under the rafts and the walls on line springs, and return their part of results.json."""
    assert model.member_model and model.gravity_cases
    ground = model.member_model.ground
    if not ground:
        return {}
    permanent, imposed, quasi_permanent = (case["ground_pressure"] for case in model.gravity_cases.responses)
    cases = {"permanent": permanent, "characteristic": permanent + imposed, "combined": permanent + quasi_permanent}
    subgrade = np.array([each.subgrade for each in ground.foundations])[ground.foundation_of]
    settlement = np.divide(cases["characteristic"], subgrade, out=np.zeros(len(subgrade)), where=subgrade > 0)

    sheet.heading(say("Ground pressure under gravity loads"))
    _check_balance(sheet, model, ground)
    _write_table(sheet, ground, cases["characteristic"], cases["combined"], settlement)
    _work_largest(sheet, ground, cases["characteristic"], settlement)
    caption = say("Ground pressure under $G + Q$, in kN/m²")
    sheet.draw(pressure_figures, model, TABLE, caption, [("", cases["characteristic"])])
    _write_verdict(sheet, ground, cases)

    areas = ground.sums(np.ones(len(permanent)))
    settlements = settlement[largest_points(ground, settlement)]
    by_foundation: list[dict[str, Any]] = [
        {"area": area, "settlement": most} for area, most in zip(areas, settlements, strict=True)
    ]
    for case, pressure in cases.items():
        extremes = pressure_results(ground, pressure, pressure)
        for results, of_case, force in zip(by_foundation, extremes, ground.sums(pressure), strict=True):
            results[case] = {"force": force, **of_case}
    return {"ground": {each.name: results for each, results in zip(ground.foundations, by_foundation, strict=True)}}


def _check_balance(sheet: Sheet, model: StructuralModel, ground: GroundModel) -> None:
    """Stop the build unless the ground carries the take-down and the rafts' own loads."""
    assert model.gravity_cases
    if not ground.carries_all:
        return
    loads = model.gravity_cases.take_down.total.sum(axis=0)[: len(ground.own_loads)]
    carried = np.array([ground.areas @ case["ground_pressure"] for case in model.gravity_cases.responses])
    residual = relative(carried - loads - ground.own_loads, loads + ground.own_loads)
    text = say("The ground pressures add up to the loads, under $G$, $Q$ and $ψ_2 Q$")
    sheet.self_check("ground_pressure", text, residual, max(FORCE_TOLERANCE, model.system.round_off))
    sheet.table(
        "ground-balance",
        say("Vertical equilibrium of the foundations"),
        Column(say("Case"), [notation(f"${name}$") for name in ("G", "Q", "ψ_2 Q")]),
        Column(say("From the structure"), loads, "kN"),
        Column(say("Rafts and their loads"), ground.own_loads, "kN"),
        Column(say("Sum of the ground pressures"), carried, "kN"),
        uses=["take-down", "ground-springs"],
    )


def _write_table(sheet: Sheet, ground: GroundModel, full: Vector, combined: Vector, settlement: Vector) -> None:
    areas = ground.sums(np.ones(len(full)))
    columns = []
    for group, pressure in ((notation("$G + Q$"), full), (notation("$G + ψ_2 Q$"), combined)):
        columns += [
            Column(notation("$p_mean$"), ground.sums(pressure) / areas, "kN/m²", group=group),
            Column(notation("$p_max$"), pressure[largest_points(ground, pressure)], "kN/m²", group=group),
            Column(notation("$p_min$"), pressure[largest_points(ground, -pressure)], "kN/m²", group=group),
        ]
    most_loaded = np.argsort(-full[largest_points(ground, full)].round(6), kind="stable")
    sheet.table(
        TABLE,
        say("Ground pressure under gravity loads, and the largest settlement $w$ under $G + Q$"),
        Column(say("Foundation"), [each.name for each in ground.foundations]),
        *columns,
        Column(notation("$w$"), 1000 * settlement[largest_points(ground, settlement)], "mm"),
        uses=["ground-springs", "take-down", "stiffness"],
        rows=sorted(most_loaded[:PRINTED_FOUNDATIONS]),
    )


def _work_largest(sheet: Sheet, ground: GroundModel, pressure: Vector, settlement: Vector) -> None:
    point = int(pressure.round(6).argmax())
    subgrade = var("k_v", ground.foundations[ground.foundation_of[point]].subgrade, "ground-springs")
    text = say("Largest ground pressure under $G + Q$, at {place}.", place=place_text(ground, point))
    formula = subgrade * var("w", settlement[point], TABLE)
    sheet.step("ground.gravity", text, "p_max", formula, "kN/m²", agrees=pressure[point])


def _write_verdict(sheet: Sheet, ground: GroundModel, cases: dict[str, Vector]) -> None:
    """Say whether the springs pull. If they do, every force that rests on them is in doubt."""
    title = say("Ground in compression under gravity loads")
    least = np.min(list(cases.values()), axis=0)
    worst = int(least.round(6).argmin())
    largest = cases["characteristic"].round(6).argmax()
    if least[worst] >= -NEGLIGIBLE_PRESSURE:
        remark = say(
            "No spring pulls. The largest ground pressure under $G + Q$ is {pressure} kN/m², at {place}.",
            pressure=float(cases["characteristic"][largest]),
            place=place_text(ground, int(largest)),
        )
        sheet.add(Verdict("ground.gravity", title, "pass", remark, TABLE))
        return
    remark = say(
        "The springs pull under gravity loads alone, by up to {pressure} kN/m² at {place}, over {percent} % of that "
        "foundation. The ground cannot pull, so the largest pressure is too low and the forces above may be too.",
        pressure=float(-least[worst]),
        place=place_text(ground, worst),
        percent=math.ceil(100 * lifted_shares(ground, least)[ground.foundation_of[worst]]),
    )
    # One edge pulls, where an envelope has two.
    tension = 2 * float(tension_ratios(ground, cases["permanent"], least).max())
    growth = math.inf if overturns(tension) else rotation_growth(eccentricity_ratio(tension))
    sheet.add(Verdict("ground.gravity", title, "fail" if math.isinf(growth) else "note", remark, TABLE))
    sheet.add(Notice(remark, RESPONSE_CHECKS, growth))
