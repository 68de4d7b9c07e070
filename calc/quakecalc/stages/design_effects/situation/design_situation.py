"""The seismic design situation, from which every part of this stage reads its forces."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import linalg, sparse

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.dynamics.combination import correlation_matrix
from quakecalc.stages.design_effects.situation.concurrent_forces import Action, Shaking
from quakecalc.stages.model import Model
from quakecalc.stages.modes import Eigen
from quakecalc.stages.shared.analysis_model import Outer, Skeleton, Statics
from quakecalc.stages.shared.design_values import Design, design_formula
from quakecalc.stages.shared.members import roles
from quakecalc.stages.shared.mode_choice import modal_damping
from quakecalc.structure.geometry.frame import Frame, local_axes
from quakecalc.structure.system.response import Layout, Response
from quakecalc.working.expr import Expr, larger, leading, var
from quakecalc.working.message import Message
from quakecalc.working.sheet import Sheet

FORCES = ("N", "Vy", "Vz", "T", "My", "Mz")  # along and about the local axes
# End forces times this are the forces within the member: compression and sagging are positive at both ends.
INWARD = np.array([1.0, -1.0])
NOTHING = 1e-6  # kN or kNm
FIRST_ORDER = "first-order"  # how the ids of the tables of the first-order response start


@dataclass(frozen=True, eq=False)
class LeastEffects:
    """With `p_delta`, no seismic effect is less than the product of these two."""

    first_order: Response
    amplification: Expr


@dataclass(frozen=True, eq=False)
class Situation:
    model: Model
    skeleton: Skeleton
    statics: Statics
    gravity: Response  # G + Σ ψ2 Q
    design: Design
    amplification: Expr | None
    shaking: Shaking
    least: LeastEffects | None = None

    @property
    def frame(self) -> Frame:
        return self.skeleton.frame

    @property
    def layout(self) -> Layout:
        return self.gravity.layout

    @cached_property
    def seismic(self) -> Response:
        factor = self.amplification.value if self.amplification else 1.0
        values = factor * self.design.response.values
        if self.least:
            values = np.maximum(values, self.least.amplification.value * self.least.first_order.values)
        return Response(self.layout, values, signed=False)

    def envelope(self, sign: int) -> Response:
        return Response(self.layout, self.gravity.values + sign * self.seismic.values)

    @cached_property
    def roles(self) -> np.ndarray:
        return roles(self.frame)

    @cached_property
    def axes(self) -> Matrix:
        return local_axes(self.frame)

    @cached_property
    def place(self) -> Indices:
        """Per member of the frame, its place in a response; -1 if it has none."""
        found = np.full(len(self.frame.members), -1)
        found[self.frame.reported] = np.arange(len(self.layout.members))
        return found

    @cached_property
    def storey(self) -> Indices:
        """Per member, from 1; 0 below the base."""
        return self.frame.storey_of[self.frame.ends].max(axis=1) + 1

    @cached_property
    def concrete(self) -> Mask:
        """Per member."""
        known = {name for name, section in self.skeleton.sections.items() if section.concrete}
        return np.array([name in known for name in self.frame.sections]) & (self.roles != "infill") & (self.place >= 0)

    def section(self, member: int) -> Outer:
        return self.skeleton.sections[self.frame.sections[member]]

    def rows(self, force: str, members: Any, ends: Any) -> Any:
        """Of the operator. A loaded model has a row for each end."""
        return self.layout.rows[force].start + 2 * self.place[members] + ends

    def within(self, force: str, members: Indices) -> tuple[Matrix, Matrix]:
        """[member, end] under gravity, by `INWARD`, and under the earthquake."""
        places = self.place[members]
        return self.gravity.member(force)[places] * INWARD, self.seismic.member(force)[places]

    def upward(self, members: Indices, ends: Indices) -> Vector:
        """The vertical force on those ends under gravity."""
        shares = (
            self.axes[members, k, 2] * self.gravity.values[self.rows(force, members, ends)]
            for k, force in enumerate(FORCES[:3])
            if force in self.layout.end_forces
        )
        return sum(shares, np.zeros(len(members)))

    def reading(self, rows: Indices) -> sparse.csr_array:
        """Picks rows of the operator."""
        entries = np.arange(rows.size), rows.ravel()
        return sparse.csr_array((np.ones(rows.size), entries), shape=(rows.size, len(self.gravity.values)))

    def sums(self, terms: Sequence[Sequence[tuple[int, float]]]) -> tuple[Vector, Vector]:
        """Under gravity and the earthquake, of quantities that are sums of rows; they are formed mode by mode."""
        entries = np.array([(k, *term) for k, parts in enumerate(terms) for term in parts]).reshape(-1, 3)
        places, shape = tuple(entries[:, :2].T.astype(int)), (len(terms), len(self.gravity.values))
        reading = sparse.csr_array((entries[:, 2], places), shape=shape)
        return reading @ self.gravity.values, self.shaking.together(reading, 1).ravel()

    def seismic_formula(self, sheet: Sheet, id: str, caption: Message, row: int, unit: str) -> Expr:
        formula = design_formula(sheet, id, caption, self.design, row, unit)
        if self.least:
            first_order = var("E_fo", self.least.first_order.values[row], f"{FIRST_ORDER}-members")
            return larger(formula, self.least.amplification * first_order)
        return self.amplification * formula if self.amplification else formula

    def amplification_of(self, row: int) -> Expr | None:
        """Return the factor for second-order effects on one of the members' design values, if there is one."""
        analysed = self.design.response.values[row]
        if self.least and analysed:
            return var("a_E", self.seismic.values[row] / analysed, self.least.amplification.ref)
        return self.amplification


def shaking_of(
    model: Model,
    modes: Eigen,
    damping: float | Sequence[float],
    design: Design,
    results: Mapping[str, Any],
    amplification: Expr | None,
) -> Shaking:
    """`results` are the modal analysis's own."""
    operator, count, actions = model.system.operator, results["modes"]["used"], {}
    omega, none = leading(modes.omega, count), np.zeros(len(design.response.values))
    for d in model.directions:
        scales = modes.participation[d].value[:count] * results[d]["sa"] / omega.value**2
        parts = results[d].get("missing_mass"), design.torsion.get(d)
        actions[d] = Action(scales, *(part.values if part else none for part in parts))
    storeys = sparse.csr_array((operator.storey_rows.shape[0], operator.other_rows.shape[1]))
    return Shaking(
        sparse.vstack([storeys, operator.other_rows], "csr"),
        operator.expansion @ modes.shapes[:, :count],
        actions,
        linalg.block_diag(correlation_matrix(omega, modal_damping(damping, count, modes.count)), 1.0),
        results["combination"],
        design.rule,
        float(np.prod([factor.value for factor in (design.delta, amplification) if factor])),
    )


def largest(values: Any, count: int = 1) -> Indices:
    """Their places. Symmetric members tie, and round-off must not choose between them."""
    values = np.asarray(values, float)
    return np.argsort(-(values / (np.abs(values).max(initial=0.0) or 1.0)).round(8), kind="stable")[:count]
