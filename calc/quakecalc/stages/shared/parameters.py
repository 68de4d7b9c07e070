"""National parameters as operands, each noted for the report with where it came from."""

from quakecalc.project.schema.analyses import PlaneTorsion
from quakecalc.project.schema.national import National
from quakecalc.working.blocks import NationalValue, input_ref
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet

TABLE = "national"  # the id of the report's table of the values used


def parameter(sheet: Sheet, national: National, key: str, symbol: str, unit: str = "") -> Expr:
    found = national.values[key]
    origin = {
        "recommended": say("recommended in the Eurocodes"),
        "set": say("national set: {name}", name=national.name),
        "override": say("overridden in the project file"),
    }[found.origin]
    sheet.add(NationalValue(key, symbol, found.value, unit, origin))
    return var(symbol, found.value, input_ref("national", "overrides") if found.origin == "override" else TABLE)


def frame_position(given: PlaneTorsion) -> tuple[Expr, Expr]:
    """x and Le of eq. 4.12."""
    return (
        var("x", given.distance, input_ref("rsa", "plane_torsion", "distance")),
        var("L_e", given.span, input_ref("rsa", "plane_torsion", "span")),
    )
