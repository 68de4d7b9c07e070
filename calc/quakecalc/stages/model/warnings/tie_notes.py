"""What the report says of rigid floors that rafters, raking columns or trusses push apart."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from quakecalc.arrays import Indices, Mask, Matrix
from quakecalc.stages.model.building import AnalysisModel
from quakecalc.stages.tables.labels import DEMAND_CHECKS, RESPONSE_CHECKS, first_names, storey_ranges
from quakecalc.structure.geometry.frame import local_axes
from quakecalc.structure.loads.placing import PERMANENT, QUASI_PERMANENT
from quakecalc.structure.system.gravity_model.solution import drift_ratio_without_floors
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Assumption, Notice
from quakecalc.working.message import say

LEAST_THRUST = 1.0  # kN: a smaller thrust gets no warning
NOTICEABLE_SWAY = 1.05  # a column's drift without the rigid floor, over its drift with it
ALONG_THE_THRUST = 0.5  # the cosine of 60°: a member further off the thrust than that is no tie for it


def members_in_plates(analysis: AnalysisModel, plates: Sequence[int]) -> Indices:
    """Return the members that lie within one of these rigid plates."""
    plate_of_ends = analysis.membership.plate_of[analysis.frame.ends]
    return np.flatnonzero((plate_of_ends[:, 0] == plate_of_ends[:, 1]) & np.isin(plate_of_ends[:, 0], plates))


def tie_notes(analysis: AnalysisModel) -> Iterator[Assumption | Notice]:
    """Yield the rule by which each floor ties or does not, and warnings where the forces rest on that."""
    ties = analysis.variants.ties
    released = analysis.solved.released_plates
    if not ties.plates:
        return
    text = say(
        "A rigid floor does not deform in its plane, so its beams show no axial force. On floors {floors}, ties and "
        "chords are an exception: each straight line of members is given the axial force needed without the slab.",
        floors=_floors(analysis, ties.plates),
    )
    yield Assumption(text)
    if released:
        text = say(
            "Floors {floors} are near sloping members and have no slab with a thickness. These floors are rigid under "
            "the seismic action only. Under gravity loads they do not act as ties, so the members carry the thrust.",
            floors=_floors(analysis, released),
        )
        yield Assumption(text)
        yield from _unequal_sway(analysis)
    needed = [plate for plate in ties.released if plate not in released]
    if needed:
        text = say(
            "The structure cannot carry gravity unless floors {floors} act as ties, but these floors have no slab with "
            "a thickness. Add the ties as members, or draw the slab.",
            floors=_floors(analysis, needed),
        )
        yield Notice(text, DEMAND_CHECKS, math.inf)
    yield from _thrust_on_slabs(analysis, [plate for plate in ties.plates if plate not in released])


def _floors(analysis: AnalysisModel, plates: Sequence[int]) -> str:
    """Return the numbers of the floors that have these rigid plates, for a sentence."""
    return storey_ranges(sorted({analysis.membership.plates[plate].storey for plate in plates}))


def _thrust_on_slabs(analysis: AnalysisModel, plates: Sequence[int]) -> Iterator[Notice]:
    """Warn of the thrusts that only the slab can take, since no member in the floor runs their way."""
    frame = analysis.frame
    thrust = _gravity_thrust(analysis)
    size = np.linalg.norm(thrust, axis=1)
    untied = _untied_nodes(analysis, plates, thrust)
    if untied.any():
        text = say(
            "Under $G + ψ_2 Q$ the floor itself takes a thrust of up to {force} kN at nodes {names}, where no member "
            "ties them. Design the slab for that force. If there is no such slab, the frame's moments are far too low.",
            force=round(float(size[untied].max())),
            names=first_names([frame.nodes[node] for node in np.flatnonzero(untied).tolist()]),
        )
        yield Notice(text)


def _gravity_thrust(analysis: AnalysisModel) -> Matrix:
    """Return the horizontal force between the sloping members and each node under G + ψ2 Q, [node, x or y] in kN."""
    frame = analysis.frame
    by_case = analysis.solved.gravity_response
    response = Response(analysis.system.layout, by_case[:, PERMANENT] + by_case[:, QUASI_PERMANENT])
    local_forces = np.zeros((len(frame.members), 2, 3))  # [member, end, local axis]
    for axis, force in enumerate(("N", "Vy", "Vz")):
        if force in response.layout.end_forces:
            local_forces[frame.reported_members, :, axis] = response.member(force)
    global_forces = local_forces @ local_axes(frame)
    sloping = list(analysis.variants.ties.thrusting_members)
    thrust = np.zeros((len(frame.nodes), 2))
    np.add.at(thrust, frame.ends[sloping], global_forces[sloping, :, :2])
    return thrust


def _untied_nodes(analysis: AnalysisModel, plates: Sequence[int], thrust: Matrix) -> Mask:
    """Return per node whether it is in one of these plates, and has a thrust along which no member there runs."""
    plate_of = analysis.membership.plate_of
    size = np.linalg.norm(thrust, axis=1)
    untied = np.isin(plate_of[: len(size)], plates) & (size > LEAST_THRUST)
    pieces = analysis.mesh.frame  # the members, divided at the nodes of the mesh
    in_floor = plate_of[pieces.ends[:, 0]] == plate_of[pieces.ends[:, 1]]
    directions = pieces.spans[:, :2] / pieces.lengths[:, None]
    for node in np.flatnonzero(untied).tolist():
        meeting = in_floor & (pieces.ends == node).any(axis=1)
        along_members = np.abs(directions[meeting] @ thrust[node])
        untied[node] = not (along_members > ALONG_THE_THRUST * size[node]).any()
    return untied


def _unequal_sway(analysis: AnalysisModel) -> Iterator[Notice]:
    """Warn where a plane frame's columns sway together only because the floor is rigid, as under an uneven portal."""
    if analysis.frame.spatial:
        return
    ratio = drift_ratio_without_floors(analysis.parts, analysis.masses.floors, analysis.solved.released_plates)
    if ratio > NOTICEABLE_SWAY:
        text = say(
            "Under the earthquake, rigid floors {floors} make the columns sway together. With only the members to join "
            "them, a column would drift up to {share} % more: give those storeys rigid: false.",
            floors=_floors(analysis, analysis.solved.released_plates),
            share=round(100 * (ratio - 1)),
        )
        yield Notice(text, RESPONSE_CHECKS, ratio)
