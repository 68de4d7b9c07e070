"""The ground pressure and the uplift of foundations on springs, in the seismic design situation.

Pressures are in kN/m², and compression is positive. The springs are linear, so they pull where a real foundation would
lift. `rocking.py` allows for that.
"""

import math
from typing import Any

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.stages.building.plates import GroundModel
from quakecalc.stages.design_effects.rocking import write_rocking
from quakecalc.stages.design_effects.situation.design_situation import DesignSituation
from quakecalc.stages.design_effects.situation.seismic_steps import (
    WorkedForce,
    gravity_operand,
    write_bounds,
    write_seismic_effect,
)
from quakecalc.stages.drawings.pressure_plans import pressure_figures
from quakecalc.stages.graph.verdicts import followed_by
from quakecalc.stages.plates.pressures import (
    NEGLIGIBLE_PRESSURE,
    largest_points,
    lifted_shares,
    place_text,
    pressure_results,
)
from quakecalc.working.blocks import Column, Highlight, Verdict
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet

TABLE = "ground-seismic"
PRINTED_FOUNDATIONS = 12
_VERDICT = "uplift.ground"


def write_seismic_pressure(sheet: Sheet, situation: DesignSituation, factors: Matrix | None) -> dict[str, Any]:
    """Write the pressures and the uplift, and return their part of the stage's results; nothing without springs.

    `factors` are γRd Ω as [direction of action, support]. The largest in each direction serves all foundations.
    """
    ground = situation.member_model.ground
    if not ground:
        return {}
    rows = np.r_[situation.layout.rows["ground_pressure"]]
    gravity = situation.gravity.values[rows]
    seismic = situation.seismic.values[rows]
    magnified = seismic
    if factors is not None:
        at_points = np.repeat(factors.max(axis=1, keepdims=True), len(rows), axis=1)
        magnified = situation.concurrent_forces(rows[:, None], at_points).ravel()

    sheet.heading(say("Ground pressure in the seismic design situation"))
    highest = int((gravity + seismic).round(6).argmax())
    _work_largest(sheet, situation, ground, highest)
    _write_table(sheet, ground, gravity, seismic, magnified)
    panels = [("G + ψ₂ Q + E", gravity + seismic), ("G + ψ₂ Q − E", gravity - seismic)]
    caption = say("Largest and least ground pressure in the seismic design situation, in kN/m²")
    sheet.draw(pressure_figures, situation.model, TABLE, caption, panels)
    _write_verdict(sheet, ground, gravity, seismic, magnified)
    growth = write_rocking(sheet, situation, ground, gravity, gravity - seismic)

    in_envelope = pressure_results(ground, gravity + seismic, gravity - seismic)
    under_actions = pressure_results(ground, gravity + magnified, gravity - magnified)
    by_name = {
        foundation.name: {**envelope, "foundation_actions": actions}
        for foundation, envelope, actions in zip(ground.foundations, in_envelope, under_actions, strict=True)
    }
    return {"ground": by_name, "rocking_factor": None if math.isinf(growth) else growth}


def _work_largest(sheet: Sheet, situation: DesignSituation, ground: GroundModel, point: int) -> None:
    row = situation.layout.rows["ground_pressure"].start + point
    pressure = WorkedForce(
        id="ground.seismic",
        name=say("Ground pressure at {place}", place=place_text(ground, point)),
        letter="p",
        unit="kN/m²",
        rows=[(row, 1.0)],
    )
    seismic = write_seismic_effect(sheet, situation, pressure)
    gravity = gravity_operand(situation, pressure)
    write_bounds(sheet, pressure, gravity, seismic)
    text = say("Largest ground pressure")
    sheet.add(Highlight("ground_pressure", text, float(gravity.value + seismic.value), "kN/m²", "ground.seismic.max"))


def _write_table(sheet: Sheet, ground: GroundModel, gravity: Vector, seismic: Vector, magnified: Vector) -> None:
    cases = [(notation("$p_G ± p_E$"), seismic)]
    if not np.allclose(magnified, seismic):
        cases.append((notation("$p_G ± f p_E$"), magnified))
    columns = []
    for group, effect in cases:
        most = gravity + effect
        least = gravity - effect
        columns += [
            Column(notation("$p_max$"), most[largest_points(ground, most)], "kN/m²", group=group),
            Column(notation("$p_min$"), least[largest_points(ground, -least)], "kN/m²", group=group),
            Column(say("Area in tension"), 100 * lifted_shares(ground, least), "%", group=group),
        ]
    most_loaded = np.argsort(-columns[0].values.round(6), kind="stable")[:PRINTED_FOUNDATIONS]
    sheet.table(
        TABLE,
        say(
            "Ground pressure in the seismic design situation. A negative pressure is tension, and $f$ is the largest "
            "factor on the foundation actions. The area in tension is that of all senses of the action together"
        ),
        Column(say("Foundation"), [each.name for each in ground.foundations]),
        *columns,
        uses=["ground-springs", "ground-gravity", "envelope-reactions"],
        rows=sorted({*most_loaded.tolist(), int(columns[1].values.argmin())}),
    )


def _write_verdict(sheet: Sheet, ground: GroundModel, gravity: Vector, seismic: Vector, magnified: Vector) -> None:
    title = say("Uplift of the foundations on springs")
    least = gravity - seismic
    highest = int((gravity + seismic).round(6).argmax())
    remark = say(
        "The largest ground pressure is {pressure} kN/m², at {place}.",
        pressure=float((gravity + seismic)[highest]),
        place=place_text(ground, highest),
    )
    is_pulling = least.min() < -NEGLIGIBLE_PRESSURE
    if is_pulling:
        remark = followed_by(_tension_text(ground, least), remark)
    else:
        remark = followed_by(say("No spring pulls under $G + ψ_2 Q ± E$."), remark)
    tension = float((magnified - gravity).max())
    if tension > max(-least.min(), 0.0) * (1 + 1e-6) + NEGLIGIBLE_PRESSURE:
        text = say("Under the foundation actions the springs pull by up to {pressure} kN/m².", pressure=tension)
        remark = followed_by(remark, text)
    sheet.paragraph(remark)
    if is_pulling or tension > NEGLIGIBLE_PRESSURE:
        sheet.add(Verdict(_VERDICT, title, "note", remark, TABLE))
        return
    is_pressed = gravity > NEGLIGIBLE_PRESSURE
    utilisation = float((magnified[is_pressed] / gravity[is_pressed]).max(initial=0.0))
    sheet.add(Verdict(_VERDICT, title, "pass", remark, TABLE, utilisation=utilisation))


def _tension_text(ground: GroundModel, least: Vector) -> Message:
    worst = int(least.round(6).argmin())
    return say(
        "The springs pull by up to {pressure} kN/m², at {place}, and over {percent} % of that foundation.",
        pressure=float(-least[worst]),
        place=place_text(ground, worst),
        percent=math.ceil(100 * lifted_shares(ground, least)[ground.foundation_of[worst]]),
    )
