"""The forces at the foot and the head of each column, in kN and kNm. Compression is positive."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.stages.resistance.columns.rows import ENDS, ColumnPlane, ColumnRows
from quakecalc.stages.resistance.context import ResistanceContext
from quakecalc.stages.resistance.framing.diagrams import Situations
from quakecalc.stages.resistance.ledger import Ledger, choose
from quakecalc.stages.resistance.member_values import END_FORCES, STATIC_FORCES
from quakecalc.structure.system.response import Response
from quakecalc.working.expr import Expr, smaller
from quakecalc.working.message import say

_NO_FORCE = 1e-6  # kN


@dataclass(frozen=True, eq=False)
class ColumnEndForces:
    """The forces at one end of every row. The moments are magnitudes, by the name of their plane."""

    name: str  # a key of `ENDS`
    ledger: Ledger
    N_min: Expr  # in the seismic design situation
    N_max: Expr
    N_persistent: Expr
    seismic_moments: Mapping[str, Expr]  # with gravity
    persistent_moments: Mapping[str, Expr]


@dataclass(frozen=True, eq=False)
class ColumnForces:
    """The forces in all rows."""

    ends: Sequence[ColumnEndForces]  # foot, head
    shears: Mapping[str, Situations]  # by the name of the plane; magnitudes [row, foot or head]

    @property
    def N_max(self) -> Expr:
        """The formula of the largest compression in the seismic design situation."""
        foot, head = (end.N_max for end in self.ends)
        return choose(foot.value >= head.value, foot, head)

    @property
    def N_persistent(self) -> Expr:
        """The formula of the larger compression in the persistent situation."""
        foot, head = (end.N_persistent for end in self.ends)
        return choose(foot.value >= head.value, foot, head)

    @property
    def N_least(self) -> Expr:
        """The formula of the least compression in either situation."""
        foot, head = (smaller(end.N_min, end.N_persistent) for end in self.ends)
        return choose(foot.value <= head.value, foot, head)


def column_forces(columns: ColumnRows) -> ColumnForces:
    """Enter and return the forces. The seismic ones include η of a storey with less infill."""
    N = _situations(columns, "N")
    shears = {plane.name: _situations(columns, plane.shear) for plane in columns.planes}
    moments = {plane.name: _moment_magnitudes(columns, plane, shears[plane.name]) for plane in columns.planes}
    from_infills = columns.context.effects.from_infills[columns.values.members]
    has_struts = from_infills > _NO_FORCE
    text = say("Gravity load that the infills' struts carry in the model")
    dN = columns.ledger.given(text, "ΔN", from_infills, "kN", "axial-columns")

    ends = []
    for end, (name, place) in enumerate(ENDS.items()):
        ledger = columns.ledger.under(name)
        index = end + 1
        text = say("Axial force at the {end} under $G + ψ_2 Q$", end=place)
        N_G = ledger.given(text, f"N_G,{index}", N.gravity[:, end], "kN", END_FORCES)
        text = say("Seismic axial force at the {end}", end=place)
        N_E = ledger.given(text, f"N_E,{index}", N.seismic[:, end], "kN", END_FORCES)
        persistent = N.persistent[:, end] + from_infills * _persistent_over_gravity(columns.context)
        text = say("Axial force at the {end} under 1.35 $G$ + 1.5 $Q$", end=place)
        N_P = ledger.given(text, f"N_P,{index}", persistent, "kN", STATIC_FORCES)
        text = say("Least axial force at the {end} in the seismic design situation.", end=place)
        N_min = ledger.step(text, f"N_min,{index}", N_G - N_E, "kN", "3.2.4")
        text = say("Largest axial force at the {end} in the seismic design situation.", end=place)
        N_max = ledger.step(text, f"N_max,{index}", choose(has_struts, N_G + N_E + dN, N_G + N_E), "kN", "3.2.4")
        at_end = {plane: _end_moments(ledger, plane, moments[plane], end) for plane in moments}
        forces = ColumnEndForces(
            name=name,
            ledger=ledger,
            N_min=N_min,
            N_max=N_max,
            N_persistent=N_P,
            seismic_moments={plane: seismic for plane, (seismic, _) in at_end.items()},
            persistent_moments={plane: static for plane, (_, static) in at_end.items()},
        )
        ends.append(forces)
    magnitudes = {name: Situations(*np.abs(shear)) for name, shear in shears.items()}
    return ColumnForces(ends=ends, shears=magnitudes)


def _persistent_over_gravity(context: ResistanceContext) -> float:
    """Return by what factor the building's whole load in the persistent situation exceeds G + Σ ψ2 Q."""
    return float(context.persistent["reaction_Fz"].sum() / max(context.gravity["reaction_Fz"].sum(), _NO_FORCE))


def _end_moments(ledger: Ledger, plane: str, moments: Situations, end: int) -> tuple[Expr, Expr]:
    """Return one end's moment in the seismic and in the persistent situation."""
    text = say("Moment in the plane of {side} under $G + ψ_2 Q$", side=plane)
    M_G = ledger.given(text, f"M_G,{plane}", moments.gravity[:, end], "kNm", END_FORCES)
    text = say("Seismic moment in the plane of {side}", side=plane)
    M_E = ledger.given(text, f"M_E,{plane}", moments.seismic[:, end], "kNm", END_FORCES)
    text = say("Moment in the plane of {side} under 1.35 $G$ + 1.5 $Q$", side=plane)
    M_P = ledger.given(text, f"M_P,{plane}", moments.persistent[:, end], "kNm", STATIC_FORCES)
    text = say("Design moment in the plane of {side}, in the seismic design situation.", side=plane)
    return ledger.step(text, f"M_{plane}", M_G + M_E, "kNm", "4.3.3.5.1(2)"), M_P


def _moment_magnitudes(columns: ColumnRows, plane: ColumnPlane, shears: Situations) -> Situations:
    """Return [row, foot or head]. A load across a leaning column may govern its middle: both ends then get that."""
    moments = _situations(columns, plane.moment)
    lengths = np.array([row.piece.at_nodes[1] - row.piece.at_nodes[0] for row in columns.rows])
    magnitudes = []
    for M, V in ((moments.gravity, shears.gravity), (moments.persistent, shears.persistent)):
        load = np.abs(V[:, 0] - V[:, 1])
        # W L / 4 bounds the free moment of any load, and the mean of the end moments adds to it at most.
        in_middle = np.where(load > _NO_FORCE, load * lengths / 4 + np.abs(M.mean(axis=1)), 0.0)
        magnitudes.append(np.maximum(np.abs(M), in_middle[:, None]))
    return Situations(gravity=magnitudes[0], persistent=magnitudes[1], seismic=moments.seismic)


def _situations(columns: ColumnRows, force: str) -> Situations:
    context = columns.context
    gravity, persistent, seismic = (_at_piece_ends(columns, response, force) for response in context.responses)
    eta = context.infills.factors[(columns.labels.storeys - 1).clip(min=0)]
    eta[context.frame.secondary[columns.values.members]] = 1.0
    return Situations(gravity=gravity, persistent=persistent, seismic=eta[:, None] * seismic)


def _at_piece_ends(columns: ColumnRows, response: Response, force: str) -> Matrix:
    """Return one force within the pieces, [row, foot or head]."""
    context = columns.context
    forces = context.end_forces(response, force, columns.values.members).copy()
    sections = response.layout.inner_sections
    for number, row in enumerate(columns.rows):
        piece = row.piece
        for side in (0, 1):
            if not piece.is_outer[side]:
                name = context.frame.members[piece.member]
                misses = {k: abs(at.at - piece.at_nodes[side]) for k, at in enumerate(sections) if at.member == name}
                before, after = response.inner(force)[min(misses, key=misses.__getitem__)]
                forces[number, side] = (after, -before if response.signed else before)[side]
        if piece.foot_side:
            forces[number] = forces[number, ::-1]
    return forces
