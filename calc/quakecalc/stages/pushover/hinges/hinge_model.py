"""The frame with its hinges, as the stage `hinges` hands it to the pushes. Units are kN, m and rad."""

from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Indices, Mask, Matrix
from quakecalc.plastic.hinged_frame import PlasticFrame
from quakecalc.plastic.pushing import GravityState
from quakecalc.stages.pushover.hinges.bar_strengths import BarStrengths
from quakecalc.stages.pushover.hinges.strengths import PlaceStrengths
from quakecalc.structure.geometry.frame import FrameGeometry
from quakecalc.structure.system.hinges.places import HINGE_FORCES, HingePlaces, N
from quakecalc.structure.system.hinges.rows import HingedRows
from quakecalc.structure.system.response import Response
from quakecalc.working.message import Message, notation, say


@dataclass(frozen=True, eq=False)
class HingeModel:
    """The hinges, the places that stay elastic, and the matrices of both."""

    frame: FrameGeometry
    places: HingePlaces  # of the hinges, in the order of `solver`
    properties: PlaceStrengths  # of the hinges
    elastic_places: HingePlaces  # where a force acts but no hinge can form: in a shell, or for want of a strength
    elastic_properties: PlaceStrengths
    from_bars: BarStrengths | None  # None without `reinforcement`
    solver: PlasticFrame
    gravity: GravityState
    gravity_response: Response  # to G + ψ2 Q, if no hinge yields; zero without gravity loads
    gravity_displacement: Matrix  # [node of the frame, 6], likewise
    rows: HingedRows
    kept: Indices  # [DOF of the model's system]: its position among the independent DOFs
    p_delta: bool  # the stiffness is less the geometric stiffness of gravity

    @property
    def is_infill(self) -> Mask:
        """Per hinge: it is in a diagonal of an infill."""
        return self.frame.is_kind("infill")[self.places.member]

    @property
    def yields_under_gravity(self) -> Mask:
        """Per hinge: gravity alone has made it turn."""
        return self.gravity.deformation != 0

    def name_of(self, hinge: int) -> Message:
        """Return a hinge's name in a sentence, such as "My at the start of B-A-B-1"."""
        return place_name(self.frame, self.places, hinge)

    def unit_of(self, hinge: int) -> str:
        """Return the unit of a hinge's plastic deformation."""
        return "m" if self.places.force[hinge] == N else "rad"


def place_name(frame: FrameGeometry, places: HingePlaces, place: int) -> Message:
    """Return the name of one of the places in a sentence."""
    member = frame.members[places.member[place]]
    force = force_symbol(int(places.force[place]))
    if places.force[place] == N:
        return say("{force} in {member}", force=force, member=member)
    if places.end[place]:
        return say("{force} at the end of {member}", force=force, member=member)
    return say("{force} at the start of {member}", force=force, member=member)


def force_symbol(force: int) -> Message:
    """Return the printed symbol of a hinge's force."""
    symbols = {"My": "$M_y$", "Mz": "$M_z$", "N": "$N$"}
    return notation(symbols[HINGE_FORCES[force]])


def member_names(frame: FrameGeometry, members: Indices) -> list[str]:
    """Return the names of these members, each once, in the frame's order."""
    return [frame.members[member] for member in np.unique(members).tolist()]
