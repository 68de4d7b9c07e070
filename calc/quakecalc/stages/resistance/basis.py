"""States the basis of the checks: the choices made, what is not checked, and what keeps every check from passing."""

import numpy as np

from quakecalc.ec8.concrete_frames import STEEL_CLASSES
from quakecalc.refusal import listed
from quakecalc.stages.graph.verdicts import pass_or_fail
from quakecalc.stages.resistance.context import ResistanceContext
from quakecalc.stages.resistance.verdicts import TITLES
from quakecalc.stages.tables.labels import RESISTANCE_CHECKS, storey_ranges
from quakecalc.working.blocks import Column, Doubt, Verdict, input_ref
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet


def write_basis(sheet: Sheet, ductility: str) -> None:
    """Write which rules apply, where they were read, and how the open points of the standards are settled."""
    sheet.heading(say("Basis of the checks"))
    text = say(
        "The members are checked to EN 1992-1-1:2004 and, for ductility class {ductility}, to section 5 of EN 1998-1. "
        "Each check takes the worse of the seismic design situation and the persistent one, 1.35 $G$ + 1.5 $Q$ on "
        "every span. Secondary members have the rules of EN 1992-1-1 alone.",
        ductility=ductility,
    )
    sheet.paragraph(text)
    text = say(
        "Not checked: anchorage, laps, curtailment, torsion, cracking, deflection, fire, slabs and their punching, "
        "wind, and pattern loading."
    )
    sheet.paragraph(text)
    text = say(
        "The rules of EN 1992-1-1 were not read in the standard, but taken from open implementations of it. Those of "
        "EN 1998-1 were read in a translation, and its eqs 5.5, 5.15, 5.19, 5.25 and 5.49 in secondary sources. These "
        "were confirmed in no source, so check them: the factors 1.35 and 1.5; the strains of a section wholly in "
        "compression; the imperfection and the effective depth of a slender column; the deepest neutral axis of a "
        "beam; the limit of $q$ on the factor for infills; and eq. 5.47."
    )
    sheet.paragraph(text)
    choices = _choices(ductility)
    sheet.table(
        "resistance-choices",
        say("Choices that the standards leave open"),
        Column(say("Subject"), [subject for subject, _ in choices]),
        Column(say("Choice"), [choice for _, choice in choices]),
        uses=[input_ref("reinforcement")],
    )


def _choices(ductility: str) -> list[tuple[object, object]]:
    choices: list[tuple[object, object]] = [
        (
            say("Sections"),
            say(
                "Parabola and rectangle for the concrete; steel with a horizontal top branch and no strain limit. The "
                "utilisation in bending is $M_Ed / M_Rd$ at constant $N$, in the direction of the moment."
            ),
        ),
        (
            say("Forces"),
            say(
                "They are those at the members' ends, not reduced to a face and not redistributed. A beam's axial "
                "force and sideways bending are ignored. A column takes every corner of its envelope of $N$, $M_y$ and "
                "$M_z$."
            ),
        ),
        (
            say("Shear"),
            say(
                "The lever arm is 0.9 $d$, and the strut angle is the best one allowed. $V_Rd,c$ counts only in DCL "
                "and in secondary members. A round column has its mean width, and π/4 of its hoops' area."
            ),
        ),
        (
            say("Slenderness"),
            say("It counts in the persistent situation, by nominal curvature with $φ_ef$ = 2. Sway is covered by $θ$."),
        ),
    ]
    if ductility != "DCL":
        text = say(
            "Capacity shears take the columns' largest resistances over their range of $N$, and the strong-column rule "
            "their least. At a wall, a member's end reaches its whole resistance. A cantilever, and an end on another "
            "beam, bring their moment from the analysis."
        )
        choices.append((say("Capacity design"), text))
    return choices


def write_doubts(sheet: Sheet, context: ResistanceContext) -> None:
    """Write the reasons of this stage's own why no check may pass."""
    if context.effects.ductility is None and context.ductility != "DCL":
        sheet.add(Doubt(say("The ductility class is not given."), (*RESISTANCE_CHECKS, "detailing")))
    missing = context.effects.missing_weights
    if missing.any():
        text = say(
            "The gravity loads lack up to {weight} kN that is given only as mass, in storeys {storeys}.",
            weight=float(missing.sum()),
            storeys=storey_ranges((np.flatnonzero(missing) + 1).tolist()),
        )
        sheet.add(Doubt(text, RESISTANCE_CHECKS))


def steel_verdict(context: ResistanceContext) -> Verdict:
    """Return the verdict on the ductility class of the bars."""
    allowed = STEEL_CLASSES[context.ductility]
    remark = say(
        "The bars are {grade}; {ductility} requires class {classes}.",
        grade=context.reinforcement.steel,
        ductility=context.ductility,
        classes=say("B or C") if len(allowed) > 1 else listed(allowed),
    )
    id = "detailing.steel"
    return Verdict(id, TITLES[id], pass_or_fail(context.steel.steel_class in allowed), remark, ref="resistance.fyd")
