"""The reference ground acceleration on rock, in m/s², and the importance factor. EN 1998-1 2.1, 3.2.1 and 4.2.5."""

from quakecalc.ec8 import site as clauses
from quakecalc.project.schema.analyses import Site
from quakecalc.project.schema.national import National
from quakecalc.stages.tables.labels import RESPONSE_CHECKS
from quakecalc.stages.tables.national_parameters import national_parameter
from quakecalc.working.blocks import Label, Notice, input_ref
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet


def write_reference_acceleration(sheet: Sheet, site: Site, national: National, g: Expr) -> Expr:
    """Write and return agR, scaled to another return period if the project asks for one."""
    reference = _write_standard_reference(sheet, site, national, g)
    if site.probability:
        probability = var("P_R", site.probability, input_ref("seismic", "probability"))
        lifetime = var("T_L", site.lifetime, input_ref("seismic", "lifetime"))
        formula = clauses.return_period(probability, lifetime)
    elif site.return_period:
        formula = var("T_R", site.return_period, input_ref("seismic", "return_period"))
    else:
        return reference

    text = say("Return period of the design seismic action, in years.")
    return_period = sheet.step("site.return_period", text, "T_R", formula, clause="2.1(1)")
    exponent = national_parameter(sheet, national, "k", "k")
    formula = clauses.scaled_acceleration(reference, return_period, exponent)
    text = say("Reference peak ground acceleration, scaled to the return period $T_R$.")
    return sheet.step("site.agR.scaled", text, "a_gR,T", formula, "m/s²", "2.1(4)")


def _write_standard_reference(sheet: Sheet, site: Site, national: National, g: Expr) -> Expr:
    """Write and return agR for 475 years: from the seismic zone, from an intensity, or as given."""
    text = say("Reference peak ground acceleration on rock, for a return period of 475 years.")
    if site.zone is not None:
        formula = national_parameter(sheet, national, f"zones.{site.zone}.agR", "a_gR", "m/s²")
        uses = [input_ref("seismic", "zone")]
    elif site.intensity:
        formula = clauses.INTENSITY[site.intensity] * g
        uses = [input_ref("seismic", "intensity")]
        text = say(
            "Reference acceleration from intensity {intensity} (MSK or EMS-98), by a rough correlation.",
            intensity=site.intensity,
        )
        warning = say(
            "The ground acceleration comes from an intensity, by a rough correlation that is not a Eurocode rule. All "
            "seismic forces are therefore approximate. For design, take agR from a hazard map."
        )
        sheet.add(Notice(warning, RESPONSE_CHECKS))
    else:
        formula = var("a_gR", site.agR, input_ref("seismic", "agR"))
        uses = []

    clause: Label = say("not a Eurocode formula") if site.intensity else "3.2.1(2)"
    return sheet.step("site.agR", text, "a_gR", formula, "m/s²", clause, uses=uses)


def write_importance_factor(sheet: Sheet, site: Site, national: National) -> Expr:
    """Write and return γI, which is given either by the importance class or as a number."""
    source = input_ref("seismic", "importance")
    if isinstance(site.importance, str):
        text = say("Importance factor for class {name}.", name=site.importance)
        formula = national_parameter(sheet, national, f"importance.{site.importance}", "γ_I")
    else:
        text = say("Importance factor, as given.")
        formula = var("γ_I", site.importance, source)
    importance = sheet.step("site.importance", text, "γ_I", formula, clause="4.2.5", uses=[source])

    if importance.value != 1 and (site.return_period or site.probability):
        text = say(
            "Both another return period and an importance factor are applied, so the seismic action is scaled twice. "
            "Check that both are intended."
        )
        sheet.add(Notice(text, RESPONSE_CHECKS))
    return importance
