"""What one push shows: its curve up to the required length, its target, and the building there and at the end.

Motions count from the gravity state. Forces and the hinges' rotations include gravity. Units are kN, m, t, s and rad.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.ec8.target_displacement import CURVE_LENGTH
from quakecalc.plastic.hinged_frame import LateralLoad
from quakecalc.plastic.pushing import Push, push
from quakecalc.plastic.states import PlasticMechanism, PushedState, mechanism_of, state_at
from quakecalc.project.schema.pushover import PushCase
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.pushover.cases.pattern import ForcePattern, lateral_load
from quakecalc.stages.pushover.cases.target import ElasticDemand, Idealisation, find_target
from quakecalc.stages.pushover.cases.torsion import RoofEdges, TorsionFactors, torsion_factors
from quakecalc.stages.pushover.hinges.hinge_model import HingeModel
from quakecalc.structure.elements.numbering import NODE_DOFS
from quakecalc.structure.system.diaphragms import diaphragm_motion_rows
from quakecalc.structure.system.hinges.places import chord_rotations
from quakecalc.structure.system.response import Response

_STOREY_FORCES = ("force", "shear", "overturning", "torque")
_MOST_EXTENSIONS = 6  # each at least doubles the push, and the spectrum's displacement is bounded
_SAME_LENGTH = 1e-9  # as a share of the length


@dataclass(frozen=True, eq=False)
class PushedBuilding:
    """The building at one point of the curve."""

    roof: float  # its displacement, in m
    state: PushedState
    response: Response
    chord: Vector  # [hinge]: the chord rotation at each, in rad


@dataclass(frozen=True, eq=False)
class CaseOutcome:
    """One push, assessed."""

    case: PushCase
    pattern: ForcePattern
    load: LateralLoad
    push: Push  # it may run on beyond `end`
    idealisation: Idealisation
    at_target: PushedBuilding | None  # None if the curve ends before the target
    at_end: PushedBuilding
    mechanism: PlasticMechanism | None  # at the end
    torsion: TorsionFactors | None  # only in space, and with `at_target`

    @property
    def target(self) -> float:
        """The target displacement of the roof, in m."""
        return self.idealisation.target

    @property
    def end(self) -> float:
        """The roof's displacement at the end of the reported curve, in m."""
        return self.at_end.roof

    @property
    def is_long_enough(self) -> bool:
        """Whether the curve reaches 150 % of the target."""
        return self.end >= CURVE_LENGTH * self.target * (1 - _SAME_LENGTH)

    @property
    def assessed(self) -> PushedBuilding:
        """The building at the target; or at the curve's end, if it never gets there."""
        return self.at_target or self.at_end

    @cached_property
    def displacement(self) -> Vector:
        """The roof's displacement at the origin, at each event and at the end, in m."""
        return np.append(self.push.displacement[self.push.displacement < self.end], self.end)

    @property
    def base_shear(self) -> Vector:
        """The base shear at those points, in kN."""
        return np.interp(self.displacement, self.push.displacement, self.push.base_shear)

    @cached_property
    def changes(self) -> Indices:
        """Those of the push's changes of a hinge that happen before the end."""
        return np.flatnonzero(self.push.changes.point < len(self.displacement) - 1)

    @property
    def ultimate(self) -> float | None:
        """The roof's displacement at which a hinge first uses up its capacity, if that is before the end."""
        if self.push.ultimate is None or self.push.ultimate > self.end:
            return None
        return self.push.ultimate

    def torsion_at(self, points: Matrix) -> Vector:
        """Return the extended N2 factor at points [point, xyz]; 1 in a plane frame."""
        if self.torsion is None:
            return np.ones(len(points))
        return self.torsion.at(points)


@dataclass(frozen=True, eq=False)
class PushSetting:
    """What all the pushes of a building share."""

    model: StructuralModel
    hinges: HingeModel
    demand: ElasticDemand
    least_length: float  # m: the last of `report_at`, or 0


def assess(
    setting: PushSetting, case: PushCase, pattern: ForcePattern, pushed: Push, edges: RoofEdges | None
) -> CaseOutcome:
    """Find the target of a push, push on if that needs a longer curve, and solve the states that are reported."""
    hinges = setting.hinges
    load = lateral_load(setting.model, hinges, case, pattern)
    idealisation = find_target(pushed, pattern, setting.demand)
    for _ in range(_MOST_EXTENSIONS):
        needed = CURVE_LENGTH * idealisation.target
        if pushed.ending != "length" or pushed.displacement[-1] >= needed:
            break
        pushed = push(hinges.solver, hinges.gravity, load, 2 * needed)
        idealisation = find_target(pushed, pattern, setting.demand)

    wanted = max(CURVE_LENGTH * idealisation.target, setting.least_length)
    end = min(wanted, float(pushed.displacement[-1]))
    at_end = _building_at(setting, pattern, load, pushed, end)
    at_target = None
    torsion = None
    if idealisation.target <= end:
        at_target = _building_at(setting, pattern, load, pushed, idealisation.target)
        if edges:
            torsion = torsion_factors(edges, at_target.response, case.direction, pattern.roof)
    return CaseOutcome(
        case=case,
        pattern=pattern,
        load=load,
        push=pushed,
        idealisation=idealisation,
        at_target=at_target,
        at_end=at_end,
        mechanism=mechanism_of(hinges.solver, load, at_end.state.turning),
        torsion=torsion,
    )


def _building_at(
    setting: PushSetting, pattern: ForcePattern, load: LateralLoad, pushed: Push, roof: float
) -> PushedBuilding:
    hinges = setting.hinges
    member_model = setting.model.member_model
    assert member_model
    state = state_at(hinges.solver, hinges.gravity, load, pushed, roof)
    pushed_nodes = (member_model.dofs_to_nodes @ state.displacement).reshape(-1, NODE_DOFS)
    nodes = hinges.gravity_displacement + pushed_nodes[: len(hinges.gravity_displacement)]
    return PushedBuilding(
        roof=roof,
        state=state,
        response=_response(setting, pattern, state),
        chord=chord_rotations(hinges.frame, hinges.places, nodes),
    )


def _response(setting: PushSetting, pattern: ForcePattern, state: PushedState) -> Response:
    """Return every result in one state."""
    hinges = setting.hinges
    system = setting.model.system
    layout = system.layout
    motion = state.motion[hinges.kept]
    storeys = system.operator.storey_rows @ motion
    # The storeys' forces are sums of the applied ones, so they are those of the elastic frame under the same load.
    elastic = system.operator(system.deflection(state.base_shear * pattern.forces))
    for name in layout.quantities:
        if name.startswith(_STOREY_FORCES):
            storeys[layout.rows[name]] = elastic[name]

    others = hinges.rows.of_displacements @ state.displacement + hinges.rows.of_hinges @ state.deformation
    if layout.diaphragms:
        others += diaphragm_motion_rows(system.dofs, setting.model.diaphragms, layout) @ motion
    return Response(layout, hinges.gravity_response.values + np.append(storeys, others))


def first_yield(hinges: HingeModel, outcome: CaseOutcome) -> int | None:
    """Return the point at which a hinge first yields, infills apart. None if gravity or nothing yields one."""
    if (hinges.yields_under_gravity & ~hinges.is_infill).any():
        return None
    changes = outcome.push.changes
    of_frame = outcome.changes[~hinges.is_infill[changes.hinge[outcome.changes]]]
    if not len(of_frame):
        return None
    return int(changes.point[of_frame[0]])


def overstrength(hinges: HingeModel, outcome: CaseOutcome) -> float | None:
    """Return αu/α1: the curve's largest shear over that at first yield. None if there is no first yield."""
    point = first_yield(hinges, outcome)
    if not point:
        return None
    return float(outcome.base_shear.max() / outcome.base_shear[point])
