"""The structural system of a project that declares none: which it is, and why. EN 1998-1 5.1.2 and 6.3.1.

Shares of the base shear are in %. The chapter on regularity has their working.
"""

from quakecalc.ec8 import behaviour as clauses
from quakecalc.errors import Fault, InputError
from quakecalc.project.schema.analyses import StructuralSystem
from quakecalc.stages.action.behaviour import system_name
from quakecalc.stages.action.model_system import model_system
from quakecalc.stages.regularity import RegularityFindings
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet


def system_not_shown(reason: str) -> InputError:
    """Return the refusal of a project that leaves its system to a model which does not show it."""
    cause = f"no system is given, and the model does not show one: {reason}."
    return InputError(Fault(cause, "Add it, as in system: frame, or give q as a number.", ("seismic", "q")))


def system_of_model(direction: str, declaration: StructuralSystem, regularity: RegularityFindings) -> str:
    """Return the key of the system that the model shows. A key of the declaration that does not suit it is refused."""
    found = model_system(direction, regularity)
    if found is None:
        raise system_not_shown("a cantilever that is no wall may stand for any system")
    is_steel = clauses.is_steel(found.system)
    for key in ("walls", "wall_aspect") if is_steel else ("overstrength",):
        if getattr(declaration, key):
            cause = f"{key} does not apply to the model's system in {direction}, which is {found.system}."
            raise InputError(Fault(cause, "Remove the key.", ("seismic", "q", direction, key)))
    return found.system


def write_classification(sheet: Sheet, direction: str, system: str, regularity: RegularityFindings) -> None:
    """Write the steps from the model's figures to its `system`."""
    sheet.paragraph(
        say(
            "No structural system is declared, so the system is classified from the model. {reason} Structural "
            "system: {system}.",
            reason=_reason(direction, system, regularity),
            system=system_name(system),
        )
    )


def _reason(direction: str, system: str, regularity: RegularityFindings) -> Message:
    """Return the figures that decide the system, each with its limit."""
    found = regularity.systems[direction]
    if system.endswith("inverted_pendulum"):
        return say("The model meets the definition of an inverted pendulum in 5.1.2.")
    if system == "torsionally_flexible":
        return say("The torsional radius $r$ of a floor is less than the radius of gyration $l_s$ (5.2.2.1(4)).")
    if clauses.is_steel(system):
        return say(
            "The braces resist {share} % of the base shear in {direction}. Up to 25 % the system is taken as a moment "
            "frame, and over 75 % as a braced frame (6.3.1).",
            share=round(found.brace_share, 1),
            direction=direction,
        )
    shares = say(
        "The walls resist {share} % of the base shear in {direction}. The limits of 5.1.2 are 35 % for a frame system, "
        "50 % for a frame-equivalent and 65 % for a wall-equivalent dual system.",
        share=round(found.wall_share or 0.0, 1),
        direction=direction,
    )
    if system in clauses.MOST_IN_WALLS:
        return shares
    coupling = say(
        "Coupling reduces the walls' base moments by {coupling} %; coupled walls need at least 25 %.",
        coupling=round(found.coupling, 1),
    )
    return say("{remark} {doubt}", remark=shares, doubt=coupling)
