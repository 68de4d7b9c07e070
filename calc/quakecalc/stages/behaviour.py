"""The behaviour factor: as given, or derived for concrete."""

from quakecalc.ec8 import behaviour as clauses
from quakecalc.errors import Fault, InputError
from quakecalc.project.analyses import ConcreteSystem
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
        alpha = sheet.given(
            f"{id}.alpha", say("Overstrength ratio $α_u/α_1$ of this system."), "α_u1", ratio, "", source, "5.2.2.2(5)"
        )
        if not regular.plan:
            text = say("The building is not regular in plan, so the ratio is averaged with 1.")
            alpha = sheet.step(f"{id}.mean", text, "α_u1,m", clauses.irregular_overstrength(alpha), "", "5.2.2.2(6)")
        basic *= alpha
    text = say("Basic value of the behaviour factor.")
    if not regular.elevation:
        basic *= clauses.IRREGULAR_IN_ELEVATION
        text = say("Basic value of the behaviour factor, reduced because the building is not regular in elevation.")
    basic = sheet.step(f"{id}.basic", text, "q_0", basic, "", "5.2.2.2(2), (3)")
    aspect = given.wall_aspect or lines.wall_aspect
    if given.system in clauses.WALL_SYSTEMS and not aspect:
        raise _missing(f"the walls' summed heights over their summed lengths in {d}", "wall_aspect: 4.5")
    if aspect and system not in ("frame", "dual"):
        slender = sheet.given(
            f"{id}.aspect",
            say("The walls' summed heights over their summed lengths."),
            "α_0",
            aspect,
            "",
            source,
            "5.2.2.2(12)",
        )
        mode = clauses.failure_mode_factor(slender)
    else:
        mode = var("k_w", 1.0, source)
    kw = sheet.step(f"{id}.kw", say("Factor for the prevailing failure mode."), "k_w", mode, "", "5.2.2.2(11)")
    return sheet.step(
        id, say("Behaviour factor."), symbol, clauses.behaviour_factor(basic, kw), "", say("5.2.2.2, eq. 5.1")
    )


def _missing(what: str, example: str) -> InputError:
    return InputError(
        Fault(f"q depends on {what}, which the model does not show.", f"Add it, as in {example}.", ("seismic", "q"))
    )
