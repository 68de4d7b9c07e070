"""The shear and the moment at any point of any beam, in kN and kNm. Sagging is positive, and V = dM/dx.

The analysis gives them at stations. Between two stations, a force less the effect of the loads on the span is a
straight line, so the values here are exact for those loads.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.stages.resistance.context import IMPOSED_FACTOR, PERMANENT_FACTOR, ResistanceContext
from quakecalc.structure.geometry.frame import flexible_lengths
from quakecalc.structure.loads.fixed_ends import load_between
from quakecalc.structure.system.response import SPAN_STATIONS

BESIDE = 2e-5  # m: "just before" and "just after" a jump in the shear. It is twice the distance at which nodes merge
# [load case G, Q or ψ2 Q; situation]: the factors of the loads in each of the three fields of `Situations`
_LOAD_FACTORS = np.array([[1.0, PERMANENT_FACTOR, 0.0], [0.0, IMPOSED_FACTOR, 0.0], [1.0, 0.0, 0.0]])


class Situations(NamedTuple):
    """One force at some points."""

    gravity: Vector  # G + Σ ψ2 Q
    persistent: Vector  # 1.35 G + 1.5 Q
    seismic: Vector  # a magnitude


class _KnownPoints(NamedTuple):
    members: Indices  # [point]
    x: Vector  # m from the member's start node
    forces: Matrix  # [V or M, situation, point]


@dataclass(frozen=True, eq=False)
class BeamDiagrams:
    """The diagrams of all beams and lintels."""

    context: ResistanceContext
    jumps: dict[int, list[float]]  # by member, where a point load or another member makes its shear jump, in m
    _positions: Vector  # of the known points, with all members laid along one line
    _straightened: Matrix  # [V or M, situation, point]: the forces without the effect of the span's loads

    def at(self, members: Indices, x: Vector) -> tuple[Situations, Situations]:
        """Return V and M in these members, at the distances `x` from their start nodes."""
        positions = _along_one_line(self.context, members, x)
        straight = [np.interp(positions, self._positions, row) for row in self._straightened.reshape(6, -1)]
        V, M = np.reshape(straight, (2, 3, -1)) - _load_effects(self.context, members, x)
        return Situations(*V), Situations(*M)


def beam_diagrams(context: ResistanceContext) -> BeamDiagrams:
    """Return the diagrams, from the stations and from both sides of every jump."""
    at_jumps = _beside_jumps(context)
    jumps: dict[int, list[float]] = {}
    for member, x in zip(at_jumps.members[::2].tolist(), (at_jumps.x[::2] + BESIDE).tolist(), strict=True):
        jumps.setdefault(member, []).append(x)

    sources = [at_jumps, _stations(context), _lintel_stations(context)]
    members = np.concatenate([points.members for points in sources])
    x = np.concatenate([points.x for points in sources])
    forces = np.concatenate([points.forces for points in sources], axis=-1)
    # A station that falls on a jump has the value of one side only, so it gives way to the points beside the jump.
    is_kept = np.ones(len(x), bool)
    for point in np.flatnonzero(np.isin(members, list(jumps))):
        is_on_jump = any(abs(x[point] - at) < 2 * BESIDE for at in jumps[int(members[point])])
        is_kept[point] = point < len(at_jumps.x) or not is_on_jump

    positions = _along_one_line(context, members, x)
    kept = np.flatnonzero(is_kept)
    kept = kept[np.argsort(positions[kept], kind="stable")]
    straightened = forces[..., kept] + _load_effects(context, members[kept], x[kept])
    return BeamDiagrams(context=context, jumps=jumps, _positions=positions[kept], _straightened=straightened)


def _along_one_line(context: ResistanceContext, members: Indices, x: Vector) -> Vector:
    """Lay all members along one line, so that a single interpolation serves them all."""
    return members * 2 * context.frame.lengths.max() + x


def _load_effects(context: ResistanceContext, members: Indices, x: Vector) -> Matrix:
    """Return [V or M, situation, point]: by how much the loads between the start and x lower each force."""
    assert context.model.gravity_cases
    effects = load_between(context.model.gravity_cases.line_loads, members, np.zeros(len(x)), x)
    share_across = context.axes[members, 2, 2]
    return np.array([(effect @ _LOAD_FACTORS).T * share_across for effect in effects])


def _station_places(context: ResistanceContext, members: Indices) -> Matrix:
    frame = context.frame
    return frame.end_zones[members, :1] + flexible_lengths(frame)[members, None] * np.linspace(0, 1, SPAN_STATIONS)


def _stations(context: ResistanceContext) -> _KnownPoints:
    members = context.members_named(context.gravity.layout.spans)
    forces = [[response.span(force).ravel() for response in context.responses] for force in ("Vz", "My")]
    return _KnownPoints(members.repeat(SPAN_STATIONS), _station_places(context, members).ravel(), np.array(forces))


def _beside_jumps(context: ResistanceContext) -> _KnownPoints:
    """Return the points just before and just after each joint between a beam's ends, and each point load."""
    layout = context.gravity.layout
    sections = [*layout.inner_sections, *layout.load_stations]
    forces = np.zeros((2, 3, len(sections), 2))
    for k, force in enumerate(("Vz", "My")):
        for situation, response in enumerate(context.responses):
            signs = (-1.0, 1.0) if response.signed else (1.0, 1.0)  # the first is the force on the end of a part
            forces[k, situation] = np.vstack([response.inner(force) * signs, response.under_loads(force)])
    members = context.members_named([section.member for section in sections])
    x = np.array([section.at for section in sections]).reshape(-1, 1) + np.array([-BESIDE, BESIDE])
    is_beam = context.kinds[members] == "beam"
    return _KnownPoints(members[is_beam].repeat(2), x[is_beam].ravel(), forces[:, :, is_beam].reshape(2, 3, -1))


def _lintel_stations(context: ResistanceContext) -> _KnownPoints:
    """A lintel has end forces only. Its gravity moment follows the two tangents there, which bound it for any load."""
    members = np.flatnonzero(context.kinds == "lintel")
    x = _station_places(context, members)
    to_end = x[:, -1:] - x
    weights = np.linspace((1, 0), (0, 1), SPAN_STATIONS).T  # [end, station]
    forces = np.zeros((2, 3, *x.shape))
    for situation, response in enumerate(context.responses):
        V = context.end_forces(response, "Vz", members)
        M = context.end_forces(response, "My", members)
        forces[0, situation] = V @ weights
        forces[1, situation] = M @ weights
        if response.signed:
            tangents = np.minimum(M[:, :1] + V[:, :1] * x, M[:, 1:] - V[:, 1:] * to_end)
            forces[1, situation, :, 1:-1] = np.maximum(M @ weights, tangents)[:, 1:-1]
    return _KnownPoints(members.repeat(SPAN_STATIONS), x.ravel(), forces.reshape(2, 3, -1))
