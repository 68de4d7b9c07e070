"""The behaviour factor of a structural system, worked from the standard's tables."""

from dataclasses import dataclass

from quakecalc.ec8 import behaviour as clauses
from quakecalc.errors import Fault, InputError
from quakecalc.stages.regularity import Regular
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet


@dataclass(frozen=True)
class Basis:
    """All that q rests on, beside regularity."""

    system: str
    ductility: str
    source: str
    bays: int | None
    walls: int | None
    wall_aspect: Expr | None
    overstrength: float | None = None


def system_name(system: str) -> Message:
    return {
        "frame": say("frame system"),
        "dual": say("frame-equivalent dual system"),
        "wall_dual": say("wall-equivalent dual system"),
        "coupled_walls": say("system of coupled walls"),
        "uncoupled_walls": say("system of uncoupled walls"),
        "torsionally_flexible": say("torsionally flexible system"),
        "inverted_pendulum": say("inverted pendulum"),
        "steel_moment_frame": say("steel moment frame"),
        "steel_eccentric_bracing": say("steel frame with eccentric bracing"),
        "steel_diagonal_bracing": say("steel frame with diagonal bracing"),
        "steel_v_bracing": say("steel frame with V bracing"),
        "steel_dual": say("steel moment frame with concentric bracing"),
        "steel_inverted_pendulum": say("steel inverted pendulum"),
    }[system]


def derived(sheet: Sheet, id: str, symbol: str, d: str, basis: Basis, regular: Regular) -> Expr:
    steel = clauses.is_steel(basis.system)
    value, overstrong = clauses.BASIC[basis.system][basis.ductility]
    text = say(
        "Tabulated value for a {system} in ductility class {ductility}.",
        system=system_name(basis.system),
        ductility=basis.ductility,
    )
    table = say("6.3.2, Table 6.2") if steel else say("5.2.2.2, Table 5.1")
    basic = sheet.given(f"{id}.table", text, "q_t", value, "", basis.source, table)
    if overstrong:
        basic *= _overstrength(sheet, id, d, basis, regular)
    text = say("Basic value of the behaviour factor, not reduced since the building is regular in elevation.")
    if not regular.elevation:
        basic *= clauses.IRREGULAR_IN_ELEVATION
        text = say("Basic value of the behaviour factor, reduced because the building is not regular in elevation.")
    basic = sheet.step(f"{id}.basic", text, "q_0", basic, "", "6.3.2(2)" if steel else "5.2.2.2(2), (3)")
    if steel:
        return sheet.step(id, say("Behaviour factor."), symbol, basic, "", "6.3.2")
    formula = clauses.behaviour_factor(basic, _failure_mode(sheet, id, d, basis))
    return sheet.step(id, say("Behaviour factor."), symbol, formula, "", say("5.2.2.2, eq. 5.1"))


def _overstrength(sheet: Sheet, id: str, d: str, basis: Basis, regular: Regular) -> Expr:
    system, steel = basis.system, clauses.is_steel(basis.system)
    if basis.overstrength:
        text = say("Overstrength ratio $α_u/α_1$, as given by the engineer.")
        return sheet.given(f"{id}.alpha", text, "α_u1", basis.overstrength, "", basis.source, "6.3.2(5)")
    ratio = clauses.overstrength(system, regular.storeys, basis.bays, basis.walls)
    if ratio is None:
        key = "walls" if system == "uncoupled_walls" else "bays"
        raise _missing(f"the number of {key} in {d}", f"{key}: 3")
    text = say("Overstrength ratio $α_u/α_1$ of this system.")
    if system in ("frame", "steel_moment_frame") and regular.storeys > 1:
        text = say(
            "{sentence} Storeys: {storeys}; bays: {bays}.", sentence=text, storeys=regular.storeys, bays=basis.bays
        )
    elif system == "uncoupled_walls":
        text = say("{sentence} Walls: {walls}.", sentence=text, walls=basis.walls)
    alpha = sheet.given(f"{id}.alpha", text, "α_u1", ratio, "", basis.source, "6.3.2(3)" if steel else "5.2.2.2(5)")
    if regular.plan:
        return alpha
    text, clause = say("The building is not regular in plan, so the ratio is averaged with 1."), "5.2.2.2(6)"
    return sheet.step(
        f"{id}.mean", text, "α_u1,m", clauses.irregular_overstrength(alpha), "", "6.3.2(4)" if steel else clause
    )


def _failure_mode(sheet: Sheet, id: str, d: str, basis: Basis) -> Expr:
    if basis.system in clauses.WALL_SYSTEMS and not basis.wall_aspect:
        raise _missing(f"the walls' summed heights over their summed lengths in {d}", "wall_aspect: 4.5")
    text, formula = (
        say("Factor for the prevailing failure mode: 1 where frames prevail."),
        var("k_w", 1.0, basis.source),
    )
    if basis.system == "inverted_pendulum":
        text = say("Factor for the prevailing failure mode: 1 for an inverted pendulum.")
    elif basis.wall_aspect and clauses.has_failure_mode_factor(basis.system):
        text = say("The walls' summed heights over their summed lengths.")
        slender = sheet.step(f"{id}.aspect", text, "α_0", basis.wall_aspect, "", "5.2.2.2(12)")
        text, formula = (
            say("Factor for the prevailing failure mode of the walls."),
            clauses.failure_mode_factor(slender),
        )
    return sheet.step(f"{id}.kw", text, "k_w", formula, "", "5.2.2.2(11)")


def _missing(what: str, example: str) -> InputError:
    return InputError(
        Fault(f"q depends on {what}, which the model does not show.", f"Add it, as in {example}.", ("seismic", "q"))
    )
