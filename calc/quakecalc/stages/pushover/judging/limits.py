"""Warnings on what the model flatters or leaves out. Each keeps the verdicts that it could decide from passing."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from quakecalc.arrays import Mask, Vector
from quakecalc.ec8.modal import ECCENTRICITY
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.pushover.cases.outcome import CaseOutcome
from quakecalc.stages.pushover.hinges.hinge_model import HingeModel, member_names
from quakecalc.stages.pushover.judging.spans import span_warning
from quakecalc.stages.tables.labels import first_names
from quakecalc.structure.geometry.frame import CUT_KINDS
from quakecalc.structure.system.hinges.places import MY, MZ, N
from quakecalc.working.blocks import Doubt, Notice
from quakecalc.working.message import Message, say

ALL_VERDICTS = ("pushover",)
# A force without a strength is harmless below these: for a moment, a share of the member's strength about its other
# axis; and for a member without any hinge, a share of the largest force in a hinge.
_MINOR_MOMENT = 0.1
_NO_FORCE = 1e-3
_SECOND_ORDER = 0.1  # the θ up to which P-Δ may be left out, 4.4.2.2(2)


def model_limits(
    model: StructuralModel, hinges: HingeModel, outcomes: Sequence[CaseOutcome]
) -> Iterator[Notice | Doubt]:
    """Yield the warnings and doubts that bear on the pushover's verdicts."""
    text = say(
        "The pushover's hinges keep their strength whatever the axial force, the other moment and the rotation, and "
        "members do not fail in shear. This flatters outer columns, coupled walls and biaxial bending."
    )
    yield Notice(text, ALL_VERDICTS)
    if model.secondary:
        text = say("Secondary members resist nothing in the pushover, and are not checked at its displacements.")
        yield Notice(text, ALL_VERDICTS)
    warnings = (
        _without_strength(hinges, outcomes),
        _yielding_shells(hinges, outcomes),
        _bending_slabs(model),
        _yielded_infills(hinges, outcomes),
        span_warning(hinges, outcomes),
        _missing_second_order(model, hinges, outcomes),
    )
    for warning in warnings:
        if warning:
            yield Notice(warning, ALL_VERDICTS, understates=math.inf)
    if model.gravity_cases is None:
        yield Doubt(say("No gravity loads are given, so the hinges start without their moments."), ALL_VERDICTS)
    if not _has_required_pushes(model, outcomes):
        text = say(
            "The standard asks for every direction in both senses, with the uniform and a modal pattern, and in space "
            "with an accidental eccentricity of 0.05. Not all of these pushes were made."
        )
        yield Doubt(text, ALL_VERDICTS)


def _has_required_pushes(model: StructuralModel, outcomes: Sequence[CaseOutcome]) -> bool:
    cases = [outcome.case for outcome in outcomes]
    is_spatial = len(model.directions) > 1
    if is_spatial and abs(cases[0].eccentricity) < ECCENTRICITY:
        return False
    patterns = {case.pattern for case in cases}
    senses = {(case.direction, case.sense) for case in cases}
    return len(senses) == 2 * len(model.directions) and "uniform" in patterns and len(patterns) > 1


def _without_strength(hinges: HingeModel, outcomes: Sequence[CaseOutcome]) -> Message | None:
    """Return the warning on members that take the pushes' forces and stay elastic only for want of a strength."""
    frame = hinges.frame
    places = hinges.elastic_places
    under_gravity = places.forces_in(frame, hinges.gravity_response)
    pushed = np.array([places.forces_in(frame, outcome.at_end.response) for outcome in outcomes])
    change = np.abs(pushed - under_gravity).max(axis=0)
    matters = _could_yield(hinges) & ~hinges.elastic_properties.is_known & (change > _harmless_force(hinges))
    if not matters.any():
        return None
    names = member_names(frame, places.member[matters])
    return say(
        "In the pushover {count} members stay elastic, wholly or about one axis, because their strength is unknown: "
        "{names}. They may yield first. Give their strengths under pushover.hinges.",
        count=len(names),
        names=first_names(names),
    )


def _could_yield(hinges: HingeModel) -> Mask:
    """Return which elastic places a real member yields at: moments, a shell's in its plane, and the N of bars."""
    frame = hinges.frame
    places = hinges.elastic_places
    is_sloping_beam = frame.is_kind("beam") & ~frame.is_column_or_wall & (frame.floor_of_member < 0)
    is_bar = (frame.is_kind("truss", "infill") | is_sloping_beam)[places.member]
    is_shell = frame.is_kind(*CUT_KINDS)[places.member]
    return (places.force == MY) | ((places.force == MZ) & ~is_shell) | ((places.force == N) & is_bar)


def _harmless_force(hinges: HingeModel) -> Vector:
    """Return for each elastic place the change of force, in kNm or kN, below which its strength does not matter."""
    strength = hinges.solver.strength.min(axis=1)
    is_moment = hinges.places.force != N
    member_strength = np.zeros(len(hinges.frame.members))
    np.maximum.at(member_strength, hinges.places.member[is_moment], strength[is_moment])
    beside_hinge = _MINOR_MOMENT * member_strength[hinges.elastic_places.member] * (hinges.elastic_places.force != N)
    return np.maximum(beside_hinge, _NO_FORCE * np.median(strength))


def _yielding_shells(hinges: HingeModel, outcomes: Sequence[CaseOutcome]) -> Message | None:
    """Return the warning on shell walls, piers and lintels whose forces pass their strengths."""
    places = hinges.elastic_places
    positive, negative = hinges.elastic_properties.strength.T
    forces = np.array([places.forces_in(hinges.frame, outcome.at_end.response) for outcome in outcomes])
    use = np.nan_to_num(np.maximum(forces / positive, -forces / negative)).max(axis=0)
    if not (use > 1).any():
        return None
    return say(
        "Shell walls stay elastic in the pushover, but these would yield: {names}. The largest force is {ratio} times "
        "the strength. Model them as wide columns.",
        names=first_names(member_names(hinges.frame, places.member[use > 1])),
        ratio=round(float(use.max()), 2),
    )


def _bending_slabs(model: StructuralModel) -> Message | None:
    assert model.member_model
    if not any(slab.bending for slab in model.member_model.slabs) and not model.system.layout.stairs:
        return None
    return say(
        "Bending slabs and stairs stay elastic in the pushover. Their strength is unknown: they may yield first."
    )


def _yielded_infills(hinges: HingeModel, outcomes: Sequence[CaseOutcome]) -> Message | None:
    has_yielded = np.any([outcome.at_end.state.deformation != 0 for outcome in outcomes], axis=0) & hinges.is_infill
    if not has_yielded.any():
        return None
    return say(
        "These infills reach their strength in the pushover and keep it: {names}. Real masonry then fails, which may "
        "leave a soft storey.",
        names=first_names(member_names(hinges.frame, hinges.places.member[has_yielded])),
    )


def _missing_second_order(
    model: StructuralModel, hinges: HingeModel, outcomes: Sequence[CaseOutcome]
) -> Message | None:
    """Return the warning that weight which is left out of P-Δ would take a notable part of a storey's shear."""
    weight_above = model.g.value * np.cumsum(model.system.masses[::-1])[::-1]
    included = 0.0
    if hinges.p_delta:
        included = min(hinges.gravity_response["reaction_Fz"].sum() / weight_above[0], 1.0)
    theta = np.zeros(model.storey_count)
    for outcome in outcomes:
        response = outcome.assessed.response
        drift = np.abs(response[f"drift_{outcome.case.direction}"])
        resisting = np.abs(response[f"shear_{outcome.case.direction}"]) * model.storey_heights.value
        overturning = (1 - included) * weight_above * drift
        theta = np.maximum(theta, np.divide(overturning, resisting, out=np.zeros(len(drift)), where=resisting > 0))
    if theta.max() <= _SECOND_ORDER:
        return None
    return say(
        "The pushover leaves out P-Δ effects that would take {share} % of the shear of storey {storey} at the target. "
        "Set p_delta: true, with all the weight as gravity loads.",
        share=round(100 * float(theta.max())),
        storey=int(theta.argmax()) + 1,
    )
