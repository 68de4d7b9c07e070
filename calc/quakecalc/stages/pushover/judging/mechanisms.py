"""The kind of mechanism that a push forms, and the verdict on soft storeys. EN 1998-1 4.3.3.4.2.5 and 4.4.2.3(3)."""

from collections.abc import Iterator, Sequence

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.stages.building.superstructure import storey_count
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.pushover.cases.outcome import CaseOutcome
from quakecalc.stages.pushover.hinges.hinge_model import HingeModel
from quakecalc.stages.pushover.judging.interaction import storeys_without_reserve
from quakecalc.stages.tables.labels import storey_ranges
from quakecalc.working.blocks import Doubt, Status, Verdict
from quakecalc.working.message import Message, say

VERDICT = "pushover.mechanism"
_SWAYS = 0.02  # of the mechanism's largest drift ratio: a storey with less stands still


def swaying_storeys(model: StructuralModel, hinges: HingeModel, outcome: CaseOutcome) -> list[int]:
    """Return the storeys, from 0, that sway in the push's mechanism; none if it has formed no mechanism."""
    if outcome.mechanism is None:
        return []
    ratios = np.abs(mechanism_drifts(model, hinges, outcome)) / model.storey_heights.value
    return np.flatnonzero(ratios > _SWAYS * ratios.max()).tolist()


def mechanism_drifts(model: StructuralModel, hinges: HingeModel, outcome: CaseOutcome) -> Vector:
    """Return each storey's drift along the push, in m, when the mechanism moves the roof by 1 m."""
    assert outcome.mechanism
    motion = outcome.mechanism.motion[hinges.kept]
    return outcome.case.sense * model.system.operator.storey(f"drift_{outcome.case.direction}", motion)


def mechanism_text(storeys: Sequence[int]) -> Message:
    """Return a few words on a mechanism, from the storeys that sway in it."""
    if not storeys:
        return say("none")
    numbers = storey_ranges([storey + 1 for storey in storeys])
    if len(storeys) == 1:
        return say("storey {storeys}", storeys=numbers)
    return say("storeys {storeys}", storeys=numbers)


def mechanism_verdict(
    model: StructuralModel, hinges: HingeModel, outcomes: Sequence[CaseOutcome], table: str
) -> Iterator[Verdict | Doubt]:
    """Yield the verdict on soft storeys, and the doubt that the hinges' true strengths may cause one."""
    title = say("Pushover: no soft-storey mechanism")
    if storey_count(model) == 1:
        yield Verdict(VERDICT, title, "note", say("A building of one storey has no soft storey."), table)
        return

    soft = []
    for outcome in outcomes:
        storeys = swaying_storeys(model, hinges, outcome)
        if len(storeys) == 1:
            soft.append((storeys[0], outcome.case.name))
    if soft:
        storey, case = min(soft, key=lambda found: found[0])
        remark = say("Storey {storey} sways alone as a mechanism in push {case}.", storey=storey + 1, case=case)
        status: Status = "fail"
        if storey == model.storey_count - 1:
            status = "note"
            remark = say("{remark} 4.4.2.3(6) allows that in the top storey.", remark=remark)
        yield Verdict(VERDICT, title, status, remark, table, storey=storey + 1)
        return

    remark = say(
        "No storey sways alone in any push. {formed} of {count} pushes form a mechanism before the curve's end.",
        formed=sum(outcome.mechanism is not None for outcome in outcomes),
        count=len(outcomes),
    )
    yield Verdict(VERDICT, title, "pass", remark, table)
    if not all(outcome.is_long_enough for outcome in outcomes):
        yield Doubt(say("A push ended before 150 % of its target."), (VERDICT,))
    doubtful = {storey for outcome in outcomes for storey in storeys_without_reserve(model, hinges, outcome)}
    doubtful.discard(model.storey_count - 1)
    if doubtful:
        text = say(
            "With the strengths that the axial forces and biaxial bending may leave, storey {storey} could sway alone.",
            storey=min(doubtful) + 1,
        )
        yield Doubt(text, ("pushover",))
