"""National parameters as operands, each noted for the report with where it came from."""

from quakecalc.project.schema.analyses import PlaneTorsion
from quakecalc.project.schema.national import National
from quakecalc.working.blocks import NationalValue, input_ref
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet

NATIONAL_TABLE = "national"  # the id of the report's table of the values used


def national_parameter(sheet: Sheet, national: National, key: str, symbol: str, unit: str = "") -> Expr:
    """Return a nationally determined parameter as an operand, and note it for the report's table of those used.

    Args:
        sheet: The stage's sheet.
        national: The project's national parameters.
        key: The parameter's key among them, such as "importance.II".
        symbol: Its symbol in formulas.
        unit: Its unit as the table prints it. The value is not converted.
    """
    entry = national.values[key]
    origin = {
        "recommended": say("recommended in the Eurocodes"),
        "set": say("national set: {name}", name=national.name),
        "override": say("overridden in the project file"),
    }[entry.origin]
    sheet.add(NationalValue(key=key, symbol=symbol, value=entry.value, unit=unit, origin=origin))
    source = input_ref("national", "overrides") if entry.origin == "override" else NATIONAL_TABLE
    return var(symbol, entry.value, source)


def frame_position(position: PlaneTorsion) -> tuple[Expr, Expr]:
    """Return x and Le of eq. 4.12, in m: a frame's distance from the mass centre, and that between the outer frames."""
    distance = var("x", position.distance, input_ref("rsa", "plane_torsion", "distance"))
    span = var("L_e", position.span, input_ref("rsa", "plane_torsion", "span"))
    return distance, span
