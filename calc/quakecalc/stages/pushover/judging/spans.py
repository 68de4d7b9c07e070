"""The warning that a moment between a member's ends passes its strength. No hinge forms there. Units are kN and m."""

from collections.abc import Iterator, Sequence

import numpy as np

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.stages.pushover.cases.outcome import CaseOutcome
from quakecalc.stages.pushover.hinges.hinge_model import HingeModel, member_names
from quakecalc.stages.pushover.hinges.strengths import FROM_BARS
from quakecalc.stages.tables.labels import first_names
from quakecalc.structure.elements.numbering import END
from quakecalc.structure.system.hinges.places import HINGE_FORCES, MY, MZ, HingePlaces, N
from quakecalc.structure.system.response import SPAN_STATIONS
from quakecalc.working.message import Message, say

_NOTABLE = 1.005  # of the strength: a smaller excess is within the rounding of a typed strength
_END_ZONE = 0.25  # of a beam's length: its first and last three stations have the bars of its ends


def span_warning(hinges: HingeModel, outcomes: Sequence[CaseOutcome]) -> Message | None:
    """Return the warning on members whose moment within the span, at the target, exceeds their strength."""
    use = np.zeros(len(hinges.frame.members))
    for outcome in outcomes:
        for members, moments, limits in _moments_within(hinges, outcome):
            positive, negative = limits.T
            np.maximum.at(use, members, np.maximum(moments / positive, -moments / negative))
    exceeding = np.flatnonzero(use > _NOTABLE)
    if not len(exceeding):
        return None
    return say(
        "At the target the moment within the span exceeds the strength in {count} members, by up to {percent} % in "
        "{worst}. The pushover has no hinge there, so it overstates their strength: {names}.",
        count=len(exceeding),
        percent=round(100 * (float(use.max()) - 1), 1),
        worst=hinges.frame.members[int(use.argmax())],
        names=first_names(member_names(hinges.frame, exceeding)),
    )


def _moment_limits(hinges: HingeModel, outcome: CaseOutcome) -> Matrix:
    """Return [member, My or Mz, positive or negative]: the larger strength of its ends; inf without a hinge.

    A hinge that has hardened counts with its present moment, which the stations beside it have too.
    """
    is_moment = hinges.places.force != N
    places = hinges.places.take(is_moment)
    moment = outcome.assessed.state.force[is_moment]
    at_hinges = np.maximum(hinges.solver.strength[is_moment], np.column_stack([moment, -moment]))
    limits = np.zeros((len(hinges.frame.members), 2, 2))
    np.maximum.at(limits, (places.member, places.force), at_hinges)
    return np.where(limits > 0, limits, np.inf)


def _station_limits(hinges: HingeModel, at_ends: Matrix, beams: Indices, is_middle: Mask) -> Matrix:
    """Return [station, positive or negative]. A beam whose strength is from its bars has its own in the middle."""
    limits = at_ends[beams, MY]
    if hinges.from_bars:
        is_from_bars = (hinges.properties.entry == FROM_BARS) & (hinges.places.force == MY)
        mid_span = hinges.from_bars.mid_span[beams]
        has_own = is_middle & np.isin(beams, hinges.places.member[is_from_bars]) & ~np.isnan(mid_span[:, 0])
        limits[has_own] = mid_span[has_own]
    return limits


def _moments_within(hinges: HingeModel, outcome: CaseOutcome) -> Iterator[tuple[Indices, Vector, Matrix]]:
    """Yield members, a moment at a place within each, and its limits [place, positive or negative]."""
    response = outcome.assessed.response
    layout = response.layout
    at_ends = _moment_limits(hinges, outcome)
    number = {name: member for member, name in enumerate(hinges.frame.members)}

    def along_beams(beams: Indices, share: Vector, moments: Vector) -> tuple[Indices, Vector, Matrix]:
        is_middle = (share > _END_ZONE) & (share < 1 - _END_ZONE)
        return beams, moments, _station_limits(hinges, at_ends, beams, is_middle)

    beams = np.array([number[name] for name in layout.spans], int)
    shares = np.tile(np.linspace(0, 1, SPAN_STATIONS), len(beams))
    yield along_beams(np.repeat(beams, SPAN_STATIONS), shares, response["span_My"])

    loaded = np.array([number[station.member] for station in layout.load_stations], int)
    shares = np.array([station.at for station in layout.load_stations]) / hinges.frame.lengths[loaded]
    yield along_beams(loaded, shares, response.under_loads("My")[:, 0])

    joined = np.array([number[section.member] for section in layout.inner_sections], int)
    shares = np.array([section.at for section in layout.inner_sections]) / hinges.frame.lengths[joined]
    for force in (MY, MZ) if layout.spatial else (MY,):
        # The first of each pair of values is on the end of the part before the joint, and the second on a start.
        as_end = HingePlaces(member=joined, end=np.full(len(joined), END), force=np.full(len(joined), force))
        before, after = response.inner(HINGE_FORCES[force]).T
        for moments in (as_end.sign * before, -as_end.sign * after):
            yield along_beams(joined, shares, moments) if force == MY else (joined, moments, at_ends[joined, MZ])
