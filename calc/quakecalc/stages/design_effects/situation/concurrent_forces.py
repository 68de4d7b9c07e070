"""The seismic forces that act at the same time as the extreme of a leading force. In kN and kNm.

A design value E is a weighted sum of the modal values and of the accidental torsion's, with weights that depend on the
force. The same weights on another force F give its concurrent value: under CQC, Σ ρmn Em Fn / E.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import linalg, sparse

from quakecalc.arrays import Matrix, Vector
from quakecalc.dynamics.combination import correlation_matrix
from quakecalc.stages.modal_response.design_values import DesignValues
from quakecalc.stages.modal_response.mode_choice import modal_damping
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.modes import ModalProperties
from quakecalc.working.expr import Expr, leading, var

ROUND_OFF = 1e-9  # of a section's largest value: the sign of anything smaller must not choose a concurrent force
VALUES_AT_A_TIME = 1_000_000  # modal values; this bounds the memory
OTHER_DIRECTION = 0.3  # the share of the direction that does not lead, eqs 4.18 and 4.19


@dataclass(frozen=True, eq=False)
class DirectionalResponse:
    """The response to the earthquake in one direction."""

    mode_factors: Vector  # per mode, Γ Sa / ω²: its peak displacements are this times its shape
    missing_mass: Vector  # per row, the response to the mass that the modes leave out
    torsion: Vector  # per row, the response to the accidental torques


@dataclass(frozen=True, eq=False)
class SecondaryResponses:
    """The modes' forces in secondary members, which the full model gives at the design displacements."""

    operator: sparse.csr_array  # [row, independent DOF]
    shapes: Matrix  # [independent DOF, mode]
    factors: Mapping[str, float]  # by direction of action, from the modes' displacements to the design ones


@dataclass(frozen=True, eq=False)
class ModalResponses:
    """The signed parts from which the modal analysis made its design values."""

    operator: sparse.csr_array  # [row, independent DOF]
    shapes: Matrix  # [independent DOF, mode]
    actions: Mapping[str, DirectionalResponse]  # by direction of action
    correlation: Matrix  # ρ of CQC, with the missing mass as one more mode
    mode_rule: str  # "cqc", "srss" or "abs"
    direction_rule: str  # "srss", or else the rule of 100 % and 30 %
    factor: float  # on every effect: δ of a plane model, and the amplification for θ
    lower_bound: "ModalResponses | None" = None  # another response, below whose design values no force may fall
    secondary: SecondaryResponses | None = None  # `operator` then has no forces of secondary members

    def per_unit_mode(self, selector: sparse.csr_array) -> dict[str, Matrix]:
        """Return by direction of action the forces [force, mode] of the modes' shapes. `selector` makes the forces."""
        of_primary = selector @ self.operator @ self.shapes
        if self.secondary is None:
            return dict.fromkeys(self.actions, of_primary)
        of_secondary = selector @ self.secondary.operator @ self.secondary.shapes
        return {d: of_primary + self.secondary.factors[d] * of_secondary for d in self.actions}

    def signed_parts(self, selector: sparse.csr_array, force_count: int) -> tuple[Matrix, Matrix]:
        """Return the modal values as [action, section, force, mode], and the torsion's as [action, section, force].

        `selector` makes the forces from the rows of a response, `force_count` of them for each section in turn.
        """
        per_unit_mode = self.per_unit_mode(selector)
        by_action = []
        for d, action in self.actions.items():
            modal = per_unit_mode[d] * action.mode_factors
            by_action.append(np.column_stack([modal, selector @ action.missing_mass, selector @ action.torsion]))
        values = np.array(by_action)
        values = values.reshape(len(by_action), -1, force_count, values.shape[-1])
        magnitudes = np.abs(values)
        largest_in_section = magnitudes.max(axis=(0, 2, 3), keepdims=True)
        values[magnitudes < ROUND_OFF * largest_in_section] = 0.0
        return values[..., :-1], values[..., -1]

    def mode_weights(self, modal: Matrix) -> Matrix:
        """Return the weights w for which Σ wn En is the combined value. The last axis of both runs over the modes."""
        if self.mode_rule == "abs":
            return np.sign(modal)
        correlated = modal
        if self.mode_rule == "cqc":
            correlated = modal @ self.correlation
        squares = (correlated * modal).sum(axis=-1, keepdims=True)
        return _ratio(correlated, np.sqrt(squares.clip(min=0)))

    def concurrent_by_action(self, modal: Matrix, torsion: Matrix) -> Matrix:
        """Return [action, section, leading force, force]. The torsion acts in the sense that adds to the leader."""
        from_modes = self.mode_weights(modal) @ modal.swapaxes(-1, -2)
        from_torsion = np.sign(torsion)[..., None] * torsion[..., None, :]
        return from_modes + from_torsion

    def action_weights(self, by_action: Matrix) -> Matrix:
        """Return [action, section, leading force]: the weight of each direction in the design value, 4.3.3.5.1."""
        leading_values = np.diagonal(by_action, axis1=-2, axis2=-1)
        if self.direction_rule == "srss" or len(leading_values) == 1:
            return _ratio(leading_values, np.linalg.norm(leading_values, axis=0))
        x_leads = leading_values[0] >= leading_values[1] * (1 - ROUND_OFF)
        return np.where([x_leads, ~x_leads], 1.0, OTHER_DIRECTION)

    def concurrent_forces(self, selector: sparse.csr_array, force_count: int, factors: Matrix | None = None) -> Matrix:
        """Return [section, leading force, force]. The diagonal holds the design values.

        Args:
            selector: Makes the forces from the rows of a response, section after section.
            force_count: The number of forces in one section.
            factors: [action, section], on each direction's effects before the directions are combined.
        """
        section_count = selector.shape[0] // force_count
        sections_at_a_time = max(VALUES_AT_A_TIME // (force_count * len(self.correlation)), 1)
        forces = np.zeros((section_count, force_count, force_count))
        for start in range(0, section_count, sections_at_a_time):
            stop = min(start + sections_at_a_time, section_count)
            modal, torsion = self.signed_parts(selector[force_count * start : force_count * stop], force_count)
            by_action = self.concurrent_by_action(modal, torsion)
            if factors is not None:
                by_action *= factors[:, start:stop, None, None]
            forces[start:stop] = (self.action_weights(by_action)[..., None] * by_action).sum(axis=0)
        forces = self.factor * forces
        if self.lower_bound is None:
            return forces
        return _raised_to(forces, self.lower_bound.concurrent_forces(selector, force_count, factors))


def modal_responses(
    model: StructuralModel,
    modes: ModalProperties,
    damping: float | Sequence[float],
    design: DesignValues,
    modal_results: Mapping[str, Any],
    amplification: Expr | None,
) -> ModalResponses:
    """Gather the signed parts of the design values. `modal_results` are the results `rsa` of the modal analysis."""
    mode_count = modal_results["modes"]["used"]
    omega = leading(modes.omega, mode_count)
    no_response = np.zeros(len(design.response.values))
    actions = {}
    for d in model.directions:
        missing_mass = modal_results[d].get("missing_mass")
        torsion = design.torsion.get(d)
        actions[d] = DirectionalResponse(
            mode_factors=modes.participation[d].value[:mode_count] * modal_results[d]["sa"] / omega.value**2,
            missing_mass=missing_mass.values if missing_mass else no_response,
            torsion=torsion.values if torsion else no_response,
        )
    operator = model.system.operator
    shapes = modes.shapes[:, :mode_count]
    secondary = None
    if model.secondary:
        sway = model.secondary.imposed_sway
        secondary = SecondaryResponses(
            operator=_after_storey_rows(model, sway.secondary_rows(sway.full.operator.other_rows)),
            shapes=sway.displacements(shapes),
            factors={d: modal_results[d]["displacement_factor"] for d in model.directions},
        )
        operator = replace(operator, other_rows=sway.primary_rows(operator.other_rows))
    correlation = correlation_matrix(omega, modal_damping(damping, mode_count, modes.count))
    factors = [factor.value for factor in (design.delta, amplification) if factor]
    return ModalResponses(
        operator=_after_storey_rows(model, operator.other_rows),
        shapes=operator.expansion @ shapes,
        actions=actions,
        correlation=linalg.block_diag(correlation, 1.0),
        mode_rule=modal_results["combination"],
        direction_rule=design.rule,
        factor=float(np.prod(factors)),
        secondary=secondary,
    )


def _after_storey_rows(model: StructuralModel, rows: sparse.csr_array) -> sparse.csr_array:
    """Return the rows under empty ones for the storeys, which are not read here but keep the others' numbers."""
    storey_rows = sparse.csr_array((model.system.operator.storey_rows.shape[0], rows.shape[1]))
    return sparse.vstack([storey_rows, rows], "csr")


def modal_peaks(model: StructuralModel, modes: ModalProperties, modal_results: Mapping[str, Any]) -> dict[str, Expr]:
    """Return, by direction of action, the formula Γ Sa / ω² by which each mode's shape is multiplied."""
    mode_count = modal_results["modes"]["used"]
    omega = leading(modes.omega, mode_count)
    peaks = {}
    for d in model.directions:
        Sa = var("S_a,{n}", modal_results[d]["sa"], f"rsa.{d}.sa", "n")
        peaks[d] = leading(modes.participation[d], mode_count) * Sa / omega**2
    return peaks


def _raised_to(forces: Matrix, lower_bound: Matrix) -> Matrix:
    """Raise each design value to at least that in `lower_bound`. Its concurrent values grow by the same factor."""
    analysed = np.diagonal(forces, axis1=1, axis2=2)
    design_values = np.maximum(analysed, np.diagonal(lower_bound, axis1=1, axis2=2))
    raised = forces * _ratio(design_values, analysed)[:, None, :]
    diagonal = np.arange(forces.shape[1])
    raised[:, diagonal, diagonal] = design_values
    return raised


def _ratio(numerator: Matrix, denominator: Matrix) -> Matrix:
    """Divide, with 0 where the denominator is 0."""
    return np.divide(numerator, denominator, out=np.zeros(numerator.shape), where=denominator > 0)
