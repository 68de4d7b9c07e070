"""The behaviour factor q of a structural system, worked from the tables of EN 1998-1 5.2.2.2 and 6.3.2."""

from dataclasses import dataclass

from quakecalc.ec8 import behaviour as clauses
from quakecalc.errors import Fault, InputError
from quakecalc.stages.regularity import RegularityFindings
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet


@dataclass(frozen=True)
class BehaviourBasis:
    """All that q depends on in one direction, apart from regularity. A field is None where it is not known."""

    system: str  # a key of `ec8.behaviour.BASIC`
    ductility: str  # "DCM" or "DCH"
    source: str  # the id of the input or the table that these values come from
    bays: int | None = None
    walls: int | None = None  # how many resist the direction
    wall_aspect: Expr | None = None  # α0: the walls' summed heights over their summed lengths
    overstrength: float | None = None  # αu/α1, where the engineer gives it


@dataclass(frozen=True, eq=False)
class BehaviourFactor:
    """q in one direction."""

    q: Expr
    # Of a concrete system in DCM or DCH, the value of Table 5.1 times αu/α1: without kw and the factor 0.8.
    basic: Expr | None = None
    per_overstrength: float | None = None  # the q that αu/α1 = 1 would give; None where q does not depend on it


def system_name(system: str) -> Message:
    """Return the name by which the report calls a structural system."""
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


def behaviour_factor_value(direction: str, basis: BehaviourBasis, regularity: RegularityFindings) -> float:
    """Return q without putting its working in the report."""
    return write_behaviour_factor(Sheet("action"), "q", "q", direction, basis, regularity).q.value


def write_behaviour_factor(
    sheet: Sheet, step_id: str, symbol: str, direction: str, basis: BehaviourBasis, regularity: RegularityFindings
) -> BehaviourFactor:
    """Write the working of q, and return it. The last step has the `step_id` and the `symbol`."""
    suffix = _subscript_suffix(symbol)
    is_steel = clauses.is_steel(basis.system)
    if is_steel:
        table_clause = say("6.3.2, Table 6.2")
        basic_clause = "6.3.2(2)"
    else:
        table_clause = say("5.2.2.2, Table 5.1")
        basic_clause = "5.2.2.2(2), (3)"

    tabulated, depends_on_overstrength = clauses.BASIC_Q[basis.system][basis.ductility]
    text = say(
        "Value from the table of basic behaviour factors: {system}, ductility class {ductility}.",
        system=system_name(basis.system),
        ductility=basis.ductility,
    )
    formula = sheet.given(f"{step_id}.table", text, f"q_t{suffix}", tabulated, "", basis.source, table_clause)
    overstrength = None
    if depends_on_overstrength:
        overstrength = _write_overstrength(sheet, step_id, suffix, direction, basis, regularity)
        formula *= overstrength
    unreduced = formula

    if regularity.elevation:
        text = say("Basic value of the behaviour factor, not reduced since the building is regular in elevation.")
    else:
        text = say("Basic value of the behaviour factor, reduced because the building is not regular in elevation.")
        formula *= clauses.IRREGULAR_IN_ELEVATION
    q0 = sheet.step(f"{step_id}.basic", text, f"q_0{suffix}", formula, clause=basic_clause)

    text = say("Behaviour factor.")
    if is_steel:
        q = sheet.step(step_id, text, symbol, q0, clause="6.3.2")
        return BehaviourFactor(q=q, per_overstrength=q0.value / overstrength.value if overstrength else None)
    kw = _write_failure_mode_factor(sheet, step_id, suffix, direction, basis)
    q = sheet.step(step_id, text, symbol, clauses.behaviour_factor(q0, kw), clause=say("5.2.2.2, eq. 5.1"))
    per_overstrength = q0.value * kw.value / overstrength.value if overstrength else None
    return BehaviourFactor(q=q, basic=unreduced, per_overstrength=per_overstrength)


def _subscript_suffix(symbol: str) -> str:
    """Return what tells this working's symbols from those of another: ",max,x" for `q_max,x`, and nothing for `q`."""
    _, _, subscript = symbol.partition("_")
    if subscript:
        return f",{subscript}"
    return ""


def _write_overstrength(
    sheet: Sheet, step_id: str, suffix: str, direction: str, basis: BehaviourBasis, regularity: RegularityFindings
) -> Expr:
    """Write and return the overstrength ratio αu/α1."""
    if basis.overstrength:
        text = say("Overstrength ratio $α_u/α_1$, as given by the engineer.")
        return sheet.given(f"{step_id}.alpha", text, f"α_u1{suffix}", basis.overstrength, "", basis.source, "6.3.2(5)")

    ratio = clauses.overstrength(basis.system, regularity.storeys, basis.bays, basis.walls)
    if ratio is None:
        key = "walls" if basis.system == "uncoupled_walls" else "bays"
        raise _missing_input(f"the number of {key} in {direction}", example=f"{key}: 3")

    text = say("Default overstrength ratio $α_u/α_1$ of the structural system.")
    if basis.system in ("frame", "steel_moment_frame") and regularity.storeys > 1:
        text = say(
            "{sentence} Storeys: {storeys}; bays: {bays}.", sentence=text, storeys=regularity.storeys, bays=basis.bays
        )
    elif basis.system == "uncoupled_walls":
        text = say("{sentence} Walls: {walls}.", sentence=text, walls=basis.walls)

    if clauses.is_steel(basis.system):
        default_clause = "6.3.2(3)"
        irregular_clause = "6.3.2(4)"
    else:
        default_clause = "5.2.2.2(5)"
        irregular_clause = "5.2.2.2(6)"
    alpha = sheet.given(f"{step_id}.alpha", text, f"α_u1{suffix}", ratio, "", basis.source, default_clause)
    if regularity.plan:
        return alpha

    text = say("Overstrength ratio of a building that is not regular in plan: the mean of 1 and the default ratio.")
    return sheet.step(
        f"{step_id}.mean", text, f"α_u1,m{suffix}", clauses.irregular_overstrength(alpha), clause=irregular_clause
    )


def _write_failure_mode_factor(sheet: Sheet, step_id: str, suffix: str, direction: str, basis: BehaviourBasis) -> Expr:
    """Write and return kw, the factor for the prevailing failure mode of a concrete system."""
    if basis.system in clauses.WALL_SYSTEMS and not basis.wall_aspect:
        what = f"the walls' summed heights over their summed lengths in {direction}"
        raise _missing_input(what, example="wall_aspect: 4.5")

    formula = var(f"k_w{suffix}", 1.0, basis.source)
    if basis.system == "inverted_pendulum":
        text = say("Factor for the prevailing failure mode: 1 for an inverted pendulum.")
    elif basis.wall_aspect and clauses.has_failure_mode_factor(basis.system):
        text = say("Prevailing aspect ratio of the walls: the sum of the heights divided by the sum of the lengths.")
        aspect = sheet.step(f"{step_id}.aspect", text, f"α_0{suffix}", basis.wall_aspect, clause="5.2.2.2(12)")
        text = say("Factor for the prevailing failure mode of the walls.")
        formula = clauses.failure_mode_factor(aspect)
    else:
        text = say("Factor for the prevailing failure mode: 1 for frame and frame-equivalent systems.")
    return sheet.step(f"{step_id}.kw", text, f"k_w{suffix}", formula, clause="5.2.2.2(11)")


def _missing_input(what: str, example: str) -> InputError:
    cause = f"q depends on {what}, which the model does not show."
    hint = f"Add it, as in {example}."
    return InputError(Fault(cause, hint, ("seismic", "q")))
