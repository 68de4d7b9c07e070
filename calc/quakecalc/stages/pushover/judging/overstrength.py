"""The overstrength ratio αu/α1 of the pushes, and whether it supports the behaviour factor. EN 1998-1 4.3.3.4.2.4."""

from collections.abc import Sequence

from quakecalc.ec8.behaviour import is_steel
from quakecalc.ec8.model import within
from quakecalc.ec8.target_displacement import MOST_OVERSTRENGTH_OF_CONCRETE, MOST_OVERSTRENGTH_OF_STEEL
from quakecalc.stages.action import Spectrum
from quakecalc.stages.pushover.cases.outcome import CaseOutcome, first_yield, overstrength
from quakecalc.stages.pushover.hinges.hinge_model import HingeModel
from quakecalc.working.blocks import Status, Verdict
from quakecalc.working.expr import num, smaller, var
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet


def check_overstrength(
    sheet: Sheet, hinges: HingeModel, outcomes: Sequence[CaseOutcome], spectrum: Spectrum, table: str
) -> None:
    """Write αu/α1 and its verdict for the pushes of one direction. `table` is the id of the curves' table."""
    direction = outcomes[0].case.direction
    id = f"pushover.overstrength.{direction}"

    def add_verdict(status: Status, remark: Message, ref: str, utilisation: float | None = None) -> None:
        title = say("Pushover: $α_u$ / $α_1$ supports $q$ in {direction}", direction=direction)
        sheet.add(Verdict(id, title, status, remark, ref, utilisation=utilisation))

    ratios = [overstrength(hinges, outcome) for outcome in outcomes]
    if None in ratios:
        remark = say("A push yields no hinge before its end, so the ratio is not known.")
        if (hinges.yields_under_gravity & ~hinges.is_infill).any():
            remark = say("Gravity alone yields a hinge, so the ratio is not defined.")
        add_verdict("not checked" if direction in spectrum.q_per_overstrength else "note", remark, table)
        return

    outcome = min(outcomes, key=lambda outcome: round(overstrength(hinges, outcome) or 0.0, 9))
    largest = var(f"F_b,max,{direction}", outcome.base_shear.max(), table)
    first = var(f"F_b,1,{direction}", outcome.base_shear[first_yield(hinges, outcome)], table)
    text = say(
        "Overstrength ratio $α_u/α_1$ in {direction}: the least of the pushes, which is that of {case}.",
        direction=direction,
        case=outcome.case.name,
    )
    ratio = sheet.step(id, text, f"α_u1,p,{direction}", largest / first, "", "4.3.3.4.2.4")
    q = spectrum.q[direction]
    if direction not in spectrum.q_per_overstrength:
        remark = say("The ratio is {ratio}. $q$ = {q} does not rest on it.", ratio=round(ratio.value, 3), q=q.value)
        add_verdict("note", remark, ratio.ref)
        return

    is_of_steel = is_steel(spectrum.systems[direction])
    limit = MOST_OVERSTRENGTH_OF_STEEL if is_of_steel else MOST_OVERSTRENGTH_OF_CONCRETE
    clause = "6.3.2(6)" if is_of_steel else "5.2.2.2(7), (8)"
    text = say("Behaviour factor of the system for $α_u/α_1$ = 1, with its reductions for irregularity and by $k_w$.")
    formula = num(spectrum.q_per_overstrength[direction])
    without_ratio = sheet.step(f"{id}.basic", text, f"q_1,{direction}", formula, "", clause, uses=[q.ref])
    text = say("Largest $q$ that the ratio supports.")
    formula = without_ratio * smaller(ratio, limit)
    supported = sheet.step(f"{id}.q", text, f"q_p,{direction}", formula, "", clause)
    remark = say(
        "The ratio is {ratio}, which supports $q$ up to {supported}; $q$ = {q} is used.",
        ratio=round(ratio.value, 3),
        supported=round(supported.value, 3),
        q=q.value,
    )
    status: Status = "pass"
    if not within(q.value, supported.value):
        status = "fail"
        if outcome.mechanism is None:
            status = "not checked"
            remark = say("{remark} That push formed no mechanism, so its ratio is a lower bound.", remark=remark)
    add_verdict(status, remark, supported.ref, q.value / supported.value)
