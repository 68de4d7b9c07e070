"""The verdicts on the capacity curves and on the hinges' rotations. Lengths are in m, and rotations in rad."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.ec8.model import within
from quakecalc.ec8.target_displacement import CURVE_LENGTH
from quakecalc.plastic.pushing import Ending
from quakecalc.stages.drawings.plots import MM
from quakecalc.stages.graph.verdicts import pass_or_fail
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.pushover.cases.outcome import CaseOutcome
from quakecalc.stages.pushover.hinges.hinge_model import HingeModel, member_names
from quakecalc.stages.pushover.judging.demands import CombinedDemand, deformation_demand
from quakecalc.stages.pushover.judging.interaction import added_rotation
from quakecalc.stages.tables.labels import first_names
from quakecalc.working.blocks import Doubt, Status, Verdict
from quakecalc.working.message import Message, say

CURVE = "pushover.curve"
ROTATION = "pushover.rotation"
LEAST_SHEAR_LEFT = 0.8  # of the peak, at the target. The N2 method does not see a falling branch; this limit is ours


def ending_text(ending: Ending) -> Message:
    """Return why a push stopped."""
    return {
        "length": say("it was as long as required"),
        "zero_shear": say("the base shear had fallen to zero"),
        "snap_back": say("the roof would have had to move back"),
        "events": say("it reached the limit on the number of events"),
    }[ending]


def shear_left(outcome: CaseOutcome) -> float:
    """Return the base shear at the target, or at the end of a shorter curve, over the largest before it."""
    building = outcome.assessed
    earlier = outcome.base_shear[outcome.displacement <= building.roof]
    shear = outcome.push.shear_at(building.roof)
    peak = max(float(earlier.max()), shear)
    return shear / peak


def curve_verdict(outcomes: Sequence[CaseOutcome], table: str) -> Verdict:
    """Return the verdict that every curve reaches 150 % of its target, with enough of its shear left at the target."""
    title = say("Pushover: the capacity curve reaches 150 % of the target displacement")
    shortest = min(outcomes, key=lambda outcome: outcome.end / outcome.target)
    if not shortest.is_long_enough:
        required = CURVE_LENGTH * shortest.target
        remark = say(
            "Push {case} ends at {end} mm, where {reason}. The required length is {required} mm.",
            case=shortest.case.name,
            end=MM * shortest.end,
            reason=ending_text(shortest.push.ending),
            required=MM * required,
        )
        status: Status = "not checked" if shortest.push.ending == "events" else "fail"
        return Verdict(CURVE, title, status, remark, table, utilisation=required / shortest.end)

    weakest = min(outcomes, key=lambda outcome: (round(shear_left(outcome), 6), -outcome.target))
    left = shear_left(weakest)
    remark = say(
        "Every curve is long enough. At its target of {target} mm, push {case} keeps {left} % of its peak shear; the "
        "limit is {limit} %.",
        target=MM * weakest.target,
        case=weakest.case.name,
        left=round(100 * left, 1),
        limit=round(100 * LEAST_SHEAR_LEFT),
    )
    return Verdict(CURVE, title, pass_or_fail(within(LEAST_SHEAR_LEFT, left)), remark, table)


@dataclass(frozen=True, eq=False)
class RotationCheck:
    """The hinges' plastic deformations at the target, against what they can take. Every array is [hinge]."""

    demand: CombinedDemand
    raised_demand: Vector  # with an estimate of what the columns' and walls' true strengths would add
    capacity: Vector  # inf where none is given

    @property
    def utilisation(self) -> Vector:
        """The demand over the capacity; 0 where there is no capacity."""
        return self.demand.total / self.capacity

    @property
    def governing(self) -> int:
        """The hinge with the largest utilisation; or with the largest demand, if none with a capacity yields."""
        return int(np.lexsort((-self.demand.total.round(9), -self.utilisation.round(6)))[0])


def check_rotations(model: StructuralModel, hinges: HingeModel, outcomes: Sequence[CaseOutcome]) -> RotationCheck:
    """Return the demands on the hinges from all pushes."""
    added = np.array([added_rotation(model, hinges, outcome) for outcome in outcomes])
    return RotationCheck(
        demand=deformation_demand(hinges, outcomes, np.zeros(added.shape)),
        raised_demand=deformation_demand(hinges, outcomes, added).total,
        capacity=hinges.solver.capacity,
    )


def rotation_verdict(
    hinges: HingeModel, outcomes: Sequence[CaseOutcome], check: RotationCheck, ref: str
) -> Iterator[Verdict | Doubt]:
    """Yield the verdict that no hinge passes its rotation at the target, and the doubts on it."""
    title = say("Pushover: plastic rotations at the target displacement")
    hinge = check.governing
    demand = float(check.demand.total[hinge])
    place = {
        "hinge": hinges.name_of(hinge),
        "case": outcomes[check.demand.case[hinge]].case.name,
        "demand": demand,
        "unit": hinges.unit_of(hinge),
    }
    utilisation = None
    if demand == 0:
        remark = say("No hinge has yielded at the target.")
    elif np.isinf(check.capacity[hinge]):
        remark = say("The largest plastic deformation is {demand} {unit}, for {hinge} in push {case}.", **place)
    else:
        utilisation = float(check.utilisation[hinge])
        remark = say(
            "The governing plastic deformation is {demand} {unit} against {capacity} {unit}, for {hinge} in push "
            "{case}.",
            capacity=float(check.capacity[hinge]),
            **place,
        )
    # A hinge can pass its capacity on the way and turn back before the target.
    used_up_before = any(outcome.ultimate is not None and outcome.ultimate < outcome.target for outcome in outcomes)
    status = pass_or_fail(within(utilisation or 0.0, 1) and not used_up_before)
    storey = int(hinges.frame.storey_numbers[hinges.places.member[hinge]])
    yield Verdict(ROTATION, title, status, remark, ref, storey=storey if demand else None, utilisation=utilisation)
    yield from _rotation_doubts(hinges, outcomes, check)


def _rotation_doubts(hinges: HingeModel, outcomes: Sequence[CaseOutcome], check: RotationCheck) -> Iterator[Doubt]:
    members = hinges.places.member
    without_capacity = np.isinf(check.capacity) & (check.raised_demand > 0)
    if without_capacity.any():
        text = say(
            "Hinges of these members yield or may yield, but have no rotation or elongation to check against: {names}.",
            names=first_names(member_names(hinges.frame, members[without_capacity])),
        )
        yield Doubt(text, (ROTATION,))
    might_exceed = check.raised_demand > check.capacity
    if might_exceed.any():
        text = say(
            "With the strengths that the axial forces and biaxial bending may leave, these members could pass their "
            "rotation: {names}.",
            names=first_names(member_names(hinges.frame, members[might_exceed])),
        )
        yield Doubt(text, (ROTATION,))
    if any(outcome.at_target is None for outcome in outcomes):
        yield Doubt(say("A push ended before its target."), (ROTATION, "pushover.shear"))
