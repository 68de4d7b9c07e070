"""Build a frame again for a stage that needs the elements' own matrices, which `StructuralModel` does not keep."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.stages.model.building import build
from quakecalc.stages.model.model_input import ModelInput
from quakecalc.structure.elements.numbering import NODE_DOFS
from quakecalc.structure.geometry.vertical_elements import VerticalElement
from quakecalc.structure.system.assembling.assembly import Assembly, assemble
from quakecalc.structure.system.assembling.parts import PERMANENT, QUASI_PERMANENT, FrameParts
from quakecalc.structure.system.rows.wall_groups import WallGroups
from quakecalc.structure.system.secondary.primary_model import imposed_axial_forces, primary_parts
from quakecalc.working.expr import Expr
from quakecalc.working.sheet import Sheet


@dataclass(frozen=True, eq=False)
class RebuiltFrame:
    """The frame that resists the earthquake: with every brace in tension and compression, and no secondary member."""

    parts: FrameParts
    first_order: Assembly
    assembly: Assembly  # with the geometric stiffness of G + ψ2 Q, if the project asks for P-Δ
    p_delta: bool
    gravity_displacement: Matrix  # [node of the frame, 6] in m and rad, under G + ψ2 Q
    vertical_elements: Sequence[VerticalElement]
    groups: WallGroups

    @staticmethod
    def from_input(building: Mapping[str, Any], g: Expr) -> "RebuiltFrame":
        """Return the frame of the stage `stiffness`. `building` has the fields of `ModelInput`, and `g` is in m/s²."""
        return _rebuild(ModelInput(**building), g)


def _rebuild(inputs: ModelInput, g: Expr) -> RebuiltFrame:
    unprinted = Sheet("inputs")  # the report has this working already
    analysis = build(unprinted, unprinted, inputs, g)
    problem = analysis.problem
    parts = replace(analysis.parts, rigidity=analysis.variants.rigidity)
    gravity_state = np.zeros(parts.state_size)
    if parts.gravity_loads:
        assert analysis.solved.gravity_states is not None
        gravity_state = analysis.solved.gravity_states[:, [PERMANENT, QUASI_PERMANENT]].sum(axis=1)
    axial_state = problem.p_delta * gravity_state

    whole = assemble(parts)
    first_order = whole
    if problem.secondary:
        parts = primary_parts(parts, problem.secondary)
        first_order = assemble(parts)
    assembly = first_order
    if problem.p_delta and problem.secondary:
        axial_forces = imposed_axial_forces(parts, whole, axial_state, problem.vertical_elements)
        assembly = assemble(replace(parts, axial_forces=axial_forces))
    elif problem.p_delta:
        assembly = assemble(parts, axial_state)
    return RebuiltFrame(
        parts=parts,
        first_order=first_order,
        assembly=assembly,
        p_delta=bool(problem.p_delta),
        gravity_displacement=gravity_state[: NODE_DOFS * len(parts.frame.nodes)].reshape(-1, NODE_DOFS),
        vertical_elements=analysis.vertical_elements,
        groups=analysis.wall_groups,
    )
