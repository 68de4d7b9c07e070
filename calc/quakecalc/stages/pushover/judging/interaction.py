"""How much the hinges of columns and walls are flattered, since their strengths ignore N and the other moment.

The estimates here change no result. They only decide whether a verdict may pass. Units are kN, m and rad.
"""

from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.pushover.cases.outcome import CaseOutcome, PushedBuilding
from quakecalc.stages.pushover.hinges.hinge_model import HingeModel
from quakecalc.structure.elements.numbering import END, START
from quakecalc.structure.geometry.frame import local_axes
from quakecalc.structure.system.hinges.places import MY, MZ, HingePlaces, N, reference_stiffness

# kPa. Below this mean stress, about a quarter of the mean strength of C20/25, a concrete section is on the rising part
# of its N-M curve, so more compression does not weaken it.
_RISING_STRESS = 7000.0
# A hinge is restrained by its own member, 3 EI / L at least, in series with the others at its joint, which are taken to
# be as stiff. That is this share of 6 EI / L.
_RESTRAINT = 0.25
_ACROSS_PUSH = 0.1  # a moment whose plane has a smaller component along the push does not resist it


@dataclass(frozen=True, eq=False)
class AxialForces:
    """The compression at each hinge of a member, in kN. Both arrays are [hinge]."""

    gravity: Vector
    pushed: Vector


def axial_forces(hinges: HingeModel, building: PushedBuilding) -> AxialForces:
    """Return the compression at each hinge, under gravity and in this state."""
    places = hinges.places
    return AxialForces(
        gravity=places.compression_in(hinges.frame, hinges.gravity_response),
        pushed=places.compression_in(hinges.frame, building.response),
    )


def strength_left(model: StructuralModel, hinges: HingeModel, building: PushedBuilding, sense: Vector) -> Vector:
    """Return [hinge]: a low estimate of each strength in kNm in the given sense, ±1, under the forces of this state.

    A change in N lowers the strength by at most that change times half the section's depth. The two moments share an
    elliptical limit. Only the moments of columns and walls are lowered.
    """
    places = hinges.places
    strength = np.abs(hinges.solver.yield_force(sense))
    is_lowered = hinges.frame.is_column_or_wall[places.member] & (places.force != N)
    share_left = np.sqrt((1 - _use_by_other_moment(hinges, building) ** 2).clip(min=0.0))
    lowered = (strength - _loss_to_axial_force(model, hinges, building)).clip(min=0.0) * share_left
    return np.where(is_lowered, lowered, strength)


def _loss_to_axial_force(model: StructuralModel, hinges: HingeModel, building: PushedBuilding) -> Vector:
    assert model.member_model
    places = hinges.places
    gross = model.member_model.gross_sections
    sections = [gross[hinges.frame.sections[member]] for member in places.member.tolist()]
    depth = np.where(places.force == MY, [section.h for section in sections], [section.b for section in sections])
    rising_up_to = np.array([_RISING_STRESS * section.area * section.concrete for section in sections])
    axial = axial_forces(hinges, building)
    relief = (axial.gravity - axial.pushed).clip(min=0.0)
    overload = (axial.pushed - np.maximum(axial.gravity, rising_up_to)).clip(min=0.0)
    return (relief + overload) * depth / 2


def _use_by_other_moment(hinges: HingeModel, building: PushedBuilding) -> Vector:
    """Return [hinge]: the moment about the section's other axis, over its strength; 0 where that has no hinge."""
    places = hinges.places
    force = building.state.force
    use = np.zeros((len(hinges.frame.members), 2, 3))  # [member, end, force]
    use[places.member, places.end, places.force] = force / hinges.solver.yield_force(np.where(force < 0, -1.0, 1.0))
    return use[places.member, places.end, np.where(places.force == MY, MZ, MY)]


def added_rotation(model: StructuralModel, hinges: HingeModel, outcome: CaseOutcome) -> Vector:
    """Return [hinge]: an estimate of the further plastic rotation, in rad, that the lower strengths would cause."""
    assert model.member_model
    building = outcome.assessed
    relative = building.state.force - hinges.solver.hardening * building.state.deformation
    sense = np.where(relative < 0, -1.0, 1.0)
    within_strength = np.minimum(np.abs(relative), np.abs(hinges.solver.yield_force(sense)))
    excess = (within_strength - strength_left(model, hinges, building, sense)).clip(min=0.0)
    return excess / (_RESTRAINT * reference_stiffness(hinges.frame, model.member_model.rigidity, hinges.places))


def storeys_without_reserve(model: StructuralModel, hinges: HingeModel, outcome: CaseOutcome) -> list[int]:
    """Return the storeys, from 0, that could sway alone at the curve's end if their hinges had the lower strengths.

    By virtual work, a storey has a reserve if its hinges can do more work in such a sway than their moments do now.
    """
    building = outcome.at_end
    rotation, storey_of = _rotations_in_sway(model, hinges, outcome, hinges.places)
    sense = np.where(rotation < 0, -1.0, 1.0)
    moment = building.state.force - hinges.solver.hardening * building.state.deformation
    work = rotation * (sense * strength_left(model, hinges, building, sense) - moment)
    in_sway = rotation != 0
    reserve = np.bincount(storey_of[in_sway], work[in_sway], model.storey_count)

    elastic_rotation, elastic_storey = _rotations_in_sway(model, hinges, outcome, hinges.elastic_places)
    can_sway = np.isin(np.arange(model.storey_count), storey_of[in_sway])
    can_sway[elastic_storey[elastic_rotation != 0]] = False
    can_sway[_braced_storeys(hinges, outcome)] = False
    return np.flatnonzero(can_sway & (reserve <= 0)).tolist()


def _rotations_in_sway(
    model: StructuralModel, hinges: HingeModel, outcome: CaseOutcome, places: HingePlaces
) -> tuple[Vector, np.ndarray]:
    """Return at each place the rotation in rad when its storey alone sways by 1 m along the push, and that storey."""
    assert model.member_model
    frame = hinges.frame
    rising = frame.spans[:, 2] > 0
    per_metre = np.zeros((len(frame.members), 2))  # [member, end]: the chord's rotation; 0 within a column in pieces
    storey = np.zeros(len(frame.members), int)
    for element in model.member_model.vertical_elements:
        per_metre[element.member, START if rising[element.member] else END] = 1 / element.height
        per_metre[element.top_member, END if rising[element.top_member] else START] = -1 / element.height
        storey[[element.member, element.top_member]] = element.storey

    # My resists a sway along local z, and Mz one along local y.
    local_axis = np.where(places.force == MY, 2, 1)
    along_push = outcome.case.sense * local_axes(frame)[places.member, local_axis, "xy".index(outcome.case.direction)]
    resists = (places.force != N) & (np.abs(along_push) > _ACROSS_PUSH)
    return resists * along_push * per_metre[places.member, places.end], storey[places.member]


def _braced_storeys(hinges: HingeModel, outcome: CaseOutcome) -> np.ndarray:
    """Return the storeys that have a sloping bar along the push which is not yielding at the curve's end."""
    frame = hinges.frame
    slope = np.abs(frame.spans / frame.lengths[:, None])
    is_brace = (slope[:, "xy".index(outcome.case.direction)] > _ACROSS_PUSH) & (slope[:, 2] > _ACROSS_PUSH)
    is_brace &= frame.is_kind("truss", "infill", "beam") & ~frame.is_column_or_wall
    is_yielding = (hinges.places.force == N) & (outcome.at_end.state.turning != 0)
    is_brace[hinges.places.member[is_yielding]] = False
    return frame.storey_of[frame.ends[is_brace]].max(axis=1, initial=0)
