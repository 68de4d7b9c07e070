"""The demands on hinges and members at the target, from all pushes together. Units are kN, m and rad.

In each direction the worst push counts, with its factor for torsion. The two directions combine by SRSS,
EN 1998-1 4.3.3.5.1(6).
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.stages.pushover.cases.outcome import CaseOutcome
from quakecalc.stages.pushover.hinges.hinge_model import HingeModel
from quakecalc.structure.elements.numbering import RX
from quakecalc.structure.geometry.frame import FrameGeometry, local_axes
from quakecalc.structure.system.hinges.places import MY, HingePlaces, N


@dataclass(frozen=True, eq=False)
class CombinedDemand:
    """One demand on each of some items, such as hinges. Every array is [item]."""

    by_direction: dict[str, Vector]  # the worst of each direction's pushes
    case: Indices  # the push that gives the largest single value

    @property
    def total(self) -> Vector:
        """The directions combined."""
        return np.sqrt(sum(values**2 for values in self.by_direction.values()))


def combined(outcomes: Sequence[CaseOutcome], magnitudes: Matrix) -> CombinedDemand:
    """Combine the pushes' demands, which are [case, item]."""
    directions = np.array([outcome.case.direction for outcome in outcomes])
    worst = {direction: magnitudes[directions == direction].max(axis=0) for direction in dict.fromkeys(directions)}
    return CombinedDemand(
        by_direction={str(key): value for key, value in worst.items()}, case=magnitudes.argmax(axis=0)
    )


def hinge_points(frame: FrameGeometry, places: HingePlaces) -> Matrix:
    """Return the node at each place, [place, xyz] in m."""
    return frame.xyz[frame.ends[places.member, places.end]]


def deformation_demand(hinges: HingeModel, outcomes: Sequence[CaseOutcome], added: Matrix) -> CombinedDemand:
    """Return the demand on each hinge: a plastic rotation in rad, or a bar's plastic elongation in m.

    `added` [case, hinge] is put on the calculated magnitudes first. It is zero for the check itself.
    """
    points = hinge_points(hinges.frame, hinges.places)
    magnitudes = []
    for outcome, extra in zip(outcomes, added, strict=True):
        deformation = outcome.assessed.state.deformation
        worst_share = np.abs(deformation) + joint_rotation_room(hinges, deformation)
        magnitudes.append((worst_share + extra) * outcome.torsion_at(points))
    return combined(outcomes, np.array(magnitudes))


def joint_rotation_room(hinges: HingeModel, deformation: Vector) -> Vector:
    """Return [hinge]: the rotation in rad that each could take over from the other hinges of its joint.

    A joint whose members have all yielded about one axis can turn freely, so the solver's division of the rotation
    among them is arbitrary. A hinge may take as much more as the hinges that turn the other way can give up.
    """
    frame = hinges.frame
    joints, senses = _joints_and_senses(frame, hinges.places)
    elastic_joints, _ = _joints_and_senses(frame, hinges.elastic_places)
    is_moment = hinges.places.force != N
    has_yielded = deformation != 0
    is_supported = frame.restraint[:, RX:].ravel()[joints] > 0
    held = np.append(elastic_joints[hinges.elastic_places.force != N], joints[is_moment & ~has_yielded])
    at_free_joint = is_moment & ~is_supported & ~np.isin(joints, held)

    hinges_of = defaultdict(list)
    for hinge in np.flatnonzero(at_free_joint).tolist():
        hinges_of[joints[hinge]].append(hinge)
    room = np.zeros(len(deformation))
    for at_joint in hinges_of.values():
        turns = senses[at_joint] * deformation[at_joint]
        for hinge, turn in zip(at_joint, turns, strict=True):
            opposite = np.abs(turns[turns * turn < 0])
            room[hinge] = opposite.min() if len(opposite) else 0.0
    return room


def _joints_and_senses(frame: FrameGeometry, places: HingePlaces) -> tuple[Indices, Vector]:
    """Return for each moment its joint, as 3 × node + global axis; and the joint's turn in a positive rotation, ±1."""
    axes = local_axes(frame)[places.member, np.where(places.force == MY, 1, 2)]
    nearest_axis = np.abs(axes).argmax(axis=1)
    along_axis = np.sign(axes[np.arange(len(axes)), nearest_axis])
    return 3 * frame.ends[places.member, places.end] + nearest_axis, places.sign * along_axis
