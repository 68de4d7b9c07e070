"""Write the damage limitation criterion: the reduction factor ν and the limit on the drift ratio. EN 1998-1 4.4.3.2.

Both are pure numbers.
"""

from dataclasses import dataclass

from quakecalc.ec8.checks import DRIFT_LIMITS
from quakecalc.ec8.model import within
from quakecalc.project.schema.analyses import Checks
from quakecalc.project.schema.national import National
from quakecalc.stages.action import SeismicAction
from quakecalc.stages.tables.national_parameters import national_parameter
from quakecalc.working.blocks import input_ref
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet

_LIMIT_TEXTS = {
    "brittle": say("Drift limit, for brittle non-structural elements fixed to the structure."),
    "ductile": say("Drift limit, for ductile non-structural elements."),
    "none": say(
        "Drift limit, for a building whose non-structural elements are absent or do not interfere with the "
        "deformations."
    ),
}


@dataclass(frozen=True)
class DriftCriterion:
    """A drift passes if ν dr / h is at most the limit."""

    nu: Expr
    limit: Expr
    at_worst_column: bool  # the worst column or wall end decides, and not only the mass centre


def write_drift_criterion(
    sheet: Sheet,
    options: Checks,
    importance: str | float,
    agR_damage: float | None,
    national: National,
    site: SeismicAction,
) -> DriftCriterion:
    """Write and return ν and the limit. `agR_damage` is the acceleration for damage limitation in m/s², if given."""
    sheet.heading(say("Damage limitation criteria"))
    if agR_damage is None:
        name = _importance_class(importance, national)
        text = say("Reduction factor for the damage limitation seismic action, in importance class {name}.", name=name)
        formula = national_parameter(sheet, national, f"nu.{name}", "ν")
        uses = [input_ref("seismic", "importance")]
    else:
        text = say(
            "Reduction factor for the damage limitation seismic action, from the ground acceleration given for that "
            "action."
        )
        formula = var("a_gR,DL", agR_damage, input_ref("seismic", "agR_damage")) / site.reference
        uses = []
    nu = sheet.step("checks.nu", text, "ν", formula, "", "4.4.3.2(2)", uses=uses)

    kind = options.non_structural
    source = input_ref("checks", "non_structural")
    limit = sheet.given("checks.limit", _LIMIT_TEXTS[kind], "r_lim", DRIFT_LIMITS[kind], "", source, "4.4.3.2(1)")
    return DriftCriterion(nu=nu, limit=limit, at_worst_column=options.drift_at == "worst")


def _importance_class(importance: str | float, national: National) -> str:
    """Return the class. An importance factor that is given as a number has the highest class that it reaches."""
    if isinstance(importance, str):
        return importance
    for name in ("IV", "III", "II"):
        if within(national.values[f"importance.{name}"].value, importance):
            return name
    return "I"
