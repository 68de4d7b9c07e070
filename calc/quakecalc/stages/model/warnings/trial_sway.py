"""The trial load from whose strain energies the warnings estimate how much a model may understate its drifts."""

from collections.abc import Sequence

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.stages.building.structural_model import StructuralModel
from quakecalc.stages.tables.labels import first_names
from quakecalc.structure.system.response import Response

NOTICEABLE_GROWTH = 0.02  # of the drift: a smaller effect gets no warning
LEAST_NAMED_SHARE = 1e-3  # of the largest contribution: a member that adds less is not named


def trial_sway(model: StructuralModel, direction: str) -> tuple[Response, float]:
    """Push the floors in proportion to mass times height.

    Returns:
        The response, and the forces times their displacements in kNm, which is twice the strain energy. The load's
        size is arbitrary, so only ratios of energies have a meaning.
    """
    system = model.system
    forces = system.patterns[direction] @ (model.storey_masses.value * model.elevations[1:])
    displacements = system.deflection(forces)
    return system.operator(displacements), float(forces @ displacements)


def largest_contributors(names: Sequence[str], contributions: Vector) -> str:
    """Return the names for a warning, the largest contribution first."""
    largest_first = np.argsort(-contributions.round(9), kind="stable")  # rounded, so that equals keep their order
    least_named = LEAST_NAMED_SHARE * contributions.max()
    return first_names([names[index] for index in largest_first if contributions[index] > least_named])
