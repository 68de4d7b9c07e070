"""The behaviour factor: as given, or derived for concrete."""

import math

from quakecalc.ec8 import behaviour as clauses
from quakecalc.errors import Fault, InputError
from quakecalc.project.schema.analyses import ConcreteSystem
from quakecalc.stages.regularity import Regular
from quakecalc.working.blocks import Notice, input_ref
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet


def _system_name(system: str) -> Message:
    return {
        "frame": say("frame system"),
        "dual": say("frame-equivalent dual system"),
        "wall_dual": say("wall-equivalent dual system"),
        "coupled_walls": say("system of coupled walls"),
        "uncoupled_walls": say("system of uncoupled walls"),
        "torsionally_flexible": say("torsionally flexible system"),
        "inverted_pendulum": say("inverted pendulum"),
    }[system]


def behaviour_factor(sheet: Sheet, d: str, symbol: str, given: float | ConcreteSystem, regular: Regular | None) -> Expr:
    id, source = f"spectrum.q.{d}", input_ref("seismic", "q", d)
    if not isinstance(given, ConcreteSystem):
        text = say("Behaviour factor, as given by the engineer with any reduction for irregularity.")
        return sheet.given(id, text, symbol, given, "", source, "3.2.2.5(3)")
    if given.ductility == "DCL":
        return sheet.given(
            id, say("Behaviour factor of concrete in ductility class L."), symbol, clauses.LEAST, "", source, "5.3.3"
        )
    assert regular
    lines, system = regular.lines[d], str(given.system)
    if regular.torsionally_flexible and system not in ("torsionally_flexible", "inverted_pendulum"):
        sheet.add(
            Notice(
                say(
                    "The behaviour factor is that of a torsionally flexible system, not of the declared {system}.",
                    system=_system_name(system),
                )
            )
        )
        system = "torsionally_flexible"
    if lines.wall_share and lines.wall_share.value > clauses.MOST_IN_WALLS.get(system, math.inf):
        text = say(
            "The walls carry {share} % of the base shear in {direction}, too much for the declared {system} (5.1.2). "
            "The behaviour factor may be too high.",
            share=lines.wall_share.value,
            direction=d,
            system=_system_name(system),
        )
        sheet.add(Notice(text))
    elif system == given.system:
        sheet.paragraph(say("The system is as declared by the engineer."))
    value, overstrong = clauses.BASIC[system][given.ductility]
    text = say(
        "Tabulated value for a {system} in ductility class {ductility}.",
        system=_system_name(system),
        ductility=given.ductility,
    )
    basic = sheet.given(f"{id}.table", text, "q_t", value, "", source, say("5.2.2.2, Table 5.1"))
    if overstrong:
        ratio = clauses.overstrength(system, regular.storeys, given.bays or lines.bays, given.walls or lines.walls)
        if ratio is None:
            key = "walls" if system == "uncoupled_walls" else "bays"
            raise _missing(f"the number of {key} in {d}", f"{key}: 3")
        text = say("Overstrength ratio $α_u/α_1$ of this system.")
        if system == "frame" and regular.storeys > 1:
            text = say(
                "{sentence} Storeys: {storeys}; bays: {bays}.",
                sentence=text,
                storeys=regular.storeys,
                bays=given.bays or lines.bays,
            )
        elif system == "uncoupled_walls":
            text = say("{sentence} Walls: {walls}.", sentence=text, walls=given.walls or lines.walls)
        alpha = sheet.given(f"{id}.alpha", text, "α_u1", ratio, "", source, "5.2.2.2(5)")
        if not regular.plan:
            text = say("The building is not regular in plan, so the ratio is averaged with 1.")
            alpha = sheet.step(f"{id}.mean", text, "α_u1,m", clauses.irregular_overstrength(alpha), "", "5.2.2.2(6)")
        basic *= alpha
    text = say("Basic value of the behaviour factor, not reduced since the building is regular in elevation.")
    if not regular.elevation:
        basic *= clauses.IRREGULAR_IN_ELEVATION
        text = say("Basic value of the behaviour factor, reduced because the building is not regular in elevation.")
    basic = sheet.step(f"{id}.basic", text, "q_0", basic, "", "5.2.2.2(2), (3)")
    aspect = var("α_0", given.wall_aspect, source) if given.wall_aspect else lines.wall_aspect
    if given.system in clauses.WALL_SYSTEMS and not aspect:
        raise _missing(f"the walls' summed heights over their summed lengths in {d}", "wall_aspect: 4.5")
    if aspect and system not in ("frame", "dual"):
        slender = sheet.step(
            f"{id}.aspect",
            say("The walls' summed heights over their summed lengths."),
            "α_0",
            aspect,
            "",
            "5.2.2.2(12)",
        )
        text, mode = say("Factor for the prevailing failure mode of the walls."), clauses.failure_mode_factor(slender)
    else:
        text, mode = say("Factor for the prevailing failure mode: 1 where frames prevail."), var("k_w", 1.0, source)
    kw = sheet.step(f"{id}.kw", text, "k_w", mode, "", "5.2.2.2(11)")
    return sheet.step(
        id, say("Behaviour factor."), symbol, clauses.behaviour_factor(basic, kw), "", say("5.2.2.2, eq. 5.1")
    )


def _missing(what: str, example: str) -> InputError:
    return InputError(
        Fault(f"q depends on {what}, which the model does not show.", f"Add it, as in {example}.", ("seismic", "q"))
    )
