"""Solve a frame. If it has secondary members, gravity acts on the full model and the earthquake on the primary one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from quakecalc.arrays import Mask, Matrix
from quakecalc.errors import Fault, InputError, Key
from quakecalc.structure.elements.numbering import UZ
from quakecalc.structure.geometry.vertical_elements import VerticalElement
from quakecalc.structure.loads.masses import FloorMasses
from quakecalc.structure.system.assembling.parts import PERMANENT, QUASI_PERMANENT, FrameParts
from quakecalc.structure.system.diaphragms import Diaphragm
from quakecalc.structure.system.frame_model import ModelVariants, SolvedFrame, solve_frame, system_for_periods
from quakecalc.structure.system.gravity_model.floor_ties import FloorTies
from quakecalc.structure.system.reduced_system import System
from quakecalc.structure.system.rows.wall_groups import WallGroups
from quakecalc.structure.system.secondary.imposed_sway import ImposedSway, secondary_row_mask, shared_support_picker
from quakecalc.structure.system.secondary.primary_model import (
    RESIDUAL,
    DeclaredSecondary,
    imposed_axial_forces,
    primary_parts,
    primary_rigidity,
)
from quakecalc.structure.system.solving.mechanisms import BUCKLING

# A motion that only the residual stiffness resists is about 1 / RESIDUAL times larger in the primary model than in the
# full one, and any other a few times. This limit lies halfway between the two, on a logarithmic scale.
MECHANISM_RATIO = RESIDUAL**-0.5
_INVERSE_ITERATIONS = 3  # towards the softest mode, which for a mechanism is far softer than the next


@dataclass(frozen=True, eq=False)
class FrameProblem:
    """All that a frame's solution needs, apart from its parts."""

    floors: FloorMasses
    diaphragms: Sequence[Diaphragm]
    vertical_elements: Sequence[VerticalElement]
    groups: WallGroups
    variants: ModelVariants  # of the full model
    p_delta: float  # the factor on the geometric stiffness; 0 for a first-order analysis
    secondary: DeclaredSecondary | None


@dataclass(frozen=True, eq=False)
class SecondaryModels:
    """What a frame with secondary members has besides the system that is analysed."""

    first_order: System  # the primary model without P-Δ
    imposed_sway: ImposedSway  # with the full model


@dataclass(frozen=True, eq=False)
class FrameSolution:
    """A solved frame. With secondary members, `solved` has the primary system and the full model's gravity forces."""

    solved: SolvedFrame
    secondary: SecondaryModels | None = None


def solve(problem: FrameProblem, parts: FrameParts) -> FrameSolution:
    """Reduce a frame to its system, and solve its gravity cases.

    Raises:
        InputError: If the frame is a mechanism with or without its secondary members, or if it buckles.
    """
    if problem.secondary is None:
        return FrameSolution(_solve_model(problem, parts))
    full = _solve_model(replace(problem, p_delta=0.0), parts)

    # The primary model carries no gravity load, so only the rule on tension diagonals bears on it.
    variants = ModelVariants(
        rigidity=primary_rigidity(parts, problem.variants.rigidity),
        braces=replace(problem.variants.braces, without_gravity=()),
        ties=FloorTies(),
    )
    primary_problem = replace(problem, variants=variants, p_delta=0.0)
    softened = primary_parts(parts, problem.secondary)
    try:
        first_order = _solve_model(primary_problem, softened)
    except InputError:
        raise _mechanism(problem.secondary.key, "") from None
    _require_stability(first_order.system, full.system, problem.secondary.key)

    primary = first_order
    if problem.p_delta:
        try:
            primary = _solve_model(primary_problem, _under_gravity(problem, softened, full))
        except InputError:
            raise InputError(BUCKLING) from None
    solved = replace(
        full, system=primary.system, assembly=primary.assembly, sense_drift_ratio=primary.sense_drift_ratio
    )
    imposed_sway = _imposed_sway(parts, problem.groups, full, primary)
    return FrameSolution(solved, SecondaryModels(first_order=first_order.system, imposed_sway=imposed_sway))


def solve_for_periods(problem: FrameProblem, parts: FrameParts) -> FrameSolution:
    """Reduce a frame to a system that has no more than its periods need."""
    if problem.secondary is None:
        return FrameSolution(system_for_periods(parts, problem.floors, problem.diaphragms, problem.p_delta))
    softened = primary_parts(parts, problem.secondary)
    if problem.p_delta:
        full = system_for_periods(parts, problem.floors, problem.diaphragms, 0.0)
        softened = _under_gravity(problem, softened, full)
    return FrameSolution(system_for_periods(softened, problem.floors, problem.diaphragms, 0.0))


def _solve_model(problem: FrameProblem, parts: FrameParts) -> SolvedFrame:
    return solve_frame(
        parts,
        problem.floors,
        problem.diaphragms,
        problem.vertical_elements,
        problem.groups,
        problem.variants,
        problem.p_delta,
    )


def _under_gravity(problem: FrameProblem, softened: FrameParts, full: SolvedFrame) -> FrameParts:
    """Return the primary model with the geometric stiffness of the full model's gravity forces."""
    assert full.gravity_states is not None
    state = problem.p_delta * (full.gravity_states[:, PERMANENT] + full.gravity_states[:, QUASI_PERMANENT])
    axial_forces = imposed_axial_forces(softened, full.assembly, state, problem.vertical_elements)
    return replace(softened, axial_forces=axial_forces)


def _imposed_sway(parts: FrameParts, groups: WallGroups, full: SolvedFrame, primary: SolvedFrame) -> ImposedSway:
    layout = full.system.layout
    is_secondary_row = secondary_row_mask(parts, layout, groups)
    at_shared_supports = shared_support_picker(parts, layout, is_secondary_row)

    def shared_reactions(model: SolvedFrame) -> sparse.csr_array:
        over_nodes = (at_shared_supports @ model.assembly.node_forces)[:, : parts.displacement_count]
        return sparse.csr_array(over_nodes @ parts.dofs.to_nodes)

    return ImposedSway(
        full=full.system,
        is_imposed=parts.dofs.is_kept,
        is_secondary_row=is_secondary_row,
        shared_in_full=shared_reactions(full),
        shared_in_primary=shared_reactions(primary),
    )


def _require_stability(primary: System, full: System, key: Key) -> None:
    """Refuse a primary model in which a floor or a mass is held by the residual stiffness alone."""
    motions = {"x": "move in x", "y": "move in y", "torque": "turn about z"}
    for load, forces in primary.patterns.items():
        is_free = _is_far_softer(primary, full, forces)
        if is_free.any():
            raise _mechanism(key, f": floor {is_free.argmax() + 1} is free to {motions[load]}")

    mass = primary.dofs.mass[:, None]
    motion: Matrix = np.random.default_rng(0).normal(size=mass.shape)
    for _ in range(_INVERSE_ITERATIONS):
        motion = primary.deflection(mass * motion / np.abs(motion).max())
    if _is_far_softer(primary, full, mass * motion).any():
        dof = np.where(primary.dofs.component <= UZ, np.abs(mass * motion**2)[:, 0], 0.0).argmax()
        x, y, z = primary.dofs.xyz[dof]
        raise _mechanism(key, f": the mass at ({x:.6g}, {y:.6g}, {z:.6g}) is free to move")


def _is_far_softer(primary: System, full: System, forces: Matrix) -> Mask:
    """Return per load case whether `forces` [DOF, case] do far more work on the primary model than on the full one."""
    on_primary = (forces * primary.deflection(forces)).sum(axis=0)
    on_full = (forces * full.deflection(forces)).sum(axis=0)
    return on_primary > MECHANISM_RATIO * on_full


def _mechanism(key: Key, motion: str) -> InputError:
    cause = f"without its secondary members the structure is a mechanism{motion}."
    hint = (
        "The primary members alone must resist the earthquake in both directions and in torsion. Declare fewer members "
        "secondary, or add walls. A member that rests only on secondary members must be secondary too."
    )
    return InputError(Fault(cause, hint, key))
