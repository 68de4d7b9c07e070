"""The members' shears at the target, against the resistance of their hoops or web bars. Forces are in kN.

Shear failure is brittle, so it is checked by force, EN 1998-1 4.4.2.2(5). The seismic part of each shear is multiplied
by the factor for torsion, and the two directions combine by SRSS.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Indices, Vector
from quakecalc.ec8.model import within
from quakecalc.stages.graph.verdicts import pass_or_fail
from quakecalc.stages.pushover.cases.outcome import CaseOutcome
from quakecalc.stages.pushover.hinges.hinge_model import HingeModel
from quakecalc.stages.pushover.judging.demands import combined
from quakecalc.stages.resistance import MemberResistances
from quakecalc.stages.tables.labels import first_names
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Column, Doubt, Verdict
from quakecalc.working.expr import var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet

VERDICT = "pushover.shear"
_TABLE = "pushover-shears"
_PRINTED_ROWS = 8


@dataclass(frozen=True, eq=False)
class _ShearSections:
    """The ends of members whose shear resistance is known. Every field is [section]."""

    member: Indices
    end: Indices
    force: Sequence[str]  # "Vz" or "Vy"
    resistance: Vector


def check_shears(
    sheet: Sheet, hinges: HingeModel, outcomes: Sequence[CaseOutcome], resistance: MemberResistances | None, uses: str
) -> None:
    """Write the table of shears and the verdict. `uses` is the id of the targets' table."""
    title = say("Pushover: shear resistance at the target displacement")
    sections = _shear_sections(hinges, resistance)
    if not len(sections.member):
        remark = say("No member has bars, so the shear resistances are unknown.")
        sheet.add(Verdict(VERDICT, title, "not checked", remark))
        return

    frame = hinges.frame
    demand = _demand(hinges, outcomes, sections)
    utilisation = demand / sections.resistance.clip(min=1e-9)
    order = np.argsort(-utilisation.round(6), kind="stable")
    ends = (say("start"), say("end"))
    sheet.table(
        _TABLE,
        say("Shears at the target, against the design resistances"),
        Column(say("Member"), [frame.members[member] for member in sections.member[order].tolist()]),
        Column(say("Position"), [ends[end] for end in sections.end[order].tolist()]),
        Column(say("Force"), [notation(f"$V_{sections.force[row][1]}$") for row in order.tolist()]),
        Column(notation("$V_Ed$"), demand[order], "kN"),
        Column(notation("$V_Rd$"), sections.resistance[order], "kN"),
        Column(say("Utilisation"), utilisation[order]),
        uses=[uses],
        rows=range(min(len(order), _PRINTED_ROWS)),
    )
    worst = order[0]
    name = frame.members[sections.member[worst]]
    formula = var("V_Ed", demand[worst], _TABLE) / var("V_Rd", max(sections.resistance[worst], 1e-9), _TABLE)
    step = sheet.step(VERDICT, say("Utilisation in shear of {member}.", member=name), "u_V", formula, "", "4.4.2.2(5)")
    remark = say(
        "The governing shear is {demand} kN against {resistance} kN, in {member}.",
        demand=float(demand[worst]),
        resistance=float(sections.resistance[worst]),
        member=name,
    )
    storey = int(frame.storey_numbers[sections.member[worst]])
    status = pass_or_fail(within(step.value, 1))
    sheet.add(Verdict(VERDICT, title, status, remark, step.ref, storey=storey, utilisation=step.value))

    in_bending = np.flatnonzero(frame.is_kind("beam", "wall", "shell") & ~frame.secondary)
    unchecked = [frame.members[member] for member in np.setdiff1d(in_bending, sections.member).tolist()]
    if unchecked:
        text = say("The shear resistance of these members is unknown: {names}.", names=first_names(unchecked))
        sheet.add(Doubt(text, (VERDICT,)))


def _shear_sections(hinges: HingeModel, resistance: MemberResistances | None) -> _ShearSections:
    frame = hinges.frame
    summaries = resistance.members if resistance else {}
    rows = []
    for member in np.setdiff1d(frame.reported_members, np.flatnonzero(frame.secondary)).tolist():
        summary = summaries.get(frame.members[member])
        for force, at_ends in summary.shear_resistance.items() if summary else ():
            if frame.spatial or force == "Vz":
                rows += [(member, end, force, value) for end, value in enumerate(at_ends)]
    return _ShearSections(
        member=np.array([row[0] for row in rows], int),
        end=np.array([row[1] for row in rows], int),
        force=[row[2] for row in rows],
        resistance=np.array([row[3] for row in rows], float),
    )


def _demand(hinges: HingeModel, outcomes: Sequence[CaseOutcome], sections: _ShearSections) -> Vector:
    """Return the largest magnitude of each shear: gravity's, with the combined change of either sign."""
    frame = hinges.frame
    points = frame.xyz[frame.ends[sections.member, sections.end]]
    gravity = _shears(hinges, hinges.gravity_response, sections)
    changes = np.array(
        [
            (_shears(hinges, outcome.assessed.response, sections) - gravity) * outcome.torsion_at(points)
            for outcome in outcomes
        ]
    )
    rise = combined(outcomes, changes.clip(min=0.0)).total
    fall = combined(outcomes, (-changes).clip(min=0.0)).total
    return np.maximum(np.abs(gravity + rise), np.abs(gravity - fall))


def _shears(hinges: HingeModel, response: Response, sections: _ShearSections) -> Vector:
    rows = np.searchsorted(hinges.frame.reported_members, sections.member)
    shears = np.zeros(len(rows))
    for force in set(sections.force):
        chosen = np.array(sections.force) == force
        shears[chosen] = response.member(force)[rows[chosen], sections.end[chosen]]
    return shears
