"""List the reasons why the modal analysis may understate the demand.

Every check of a force or a displacement uses this one list.
"""

from collections.abc import Iterable

import numpy as np

from quakecalc.ec8.modal import ECCENTRICITY
from quakecalc.ec8.model import within
from quakecalc.project.schema.analyses import RecordSpectrum, Rsa
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.modes import ModalProperties
from quakecalc.stages.tables.labels import CLASS_RULES, RESPONSE_CHECKS
from quakecalc.working.blocks import Doubt
from quakecalc.working.message import Message, say


def analysis_doubts(
    analysis: Rsa, model: StructuralModel, modes: ModalProperties, record_cases: Iterable[str]
) -> list[Doubt]:
    """Return the doubts that follow from the options of the analysis.

    Args:
        analysis: The options of the modal analysis.
        model: The building.
        modes: Its modes.
        record_cases: The names of the cases with a set of records. They have their own modes and their own action.
    """
    under_records = tuple(f"drift.{d}.{name}" for name in record_cases for d in model.directions)
    doubts = []
    if isinstance(analysis.spectrum, RecordSpectrum):
        # θ is a drift over a shear, so it does not depend on how strong the action is.
        text = say("The spectrum of one record is not the design seismic action.")
        doubts.append(Doubt(text, RESPONSE_CHECKS, spares=("theta", *under_records)))
    if not modes.has_enough_modes(analysis.modes, model.directions):
        doubts.append(Doubt(say("Too few modes are used."), RESPONSE_CHECKS, spares=under_records))
    if text_on_torsion := _missing_torsion(analysis, model):
        doubts.append(Doubt(text_on_torsion, RESPONSE_CHECKS))
    return doubts


def theta_beyond_analysis() -> Doubt:
    """Return the doubt about a building that is too flexible for its analysis: only θ itself is still judged."""
    text = say("$θ$ exceeds the limit up to which this analysis is valid.")
    return Doubt(text, (*RESPONSE_CHECKS, *CLASS_RULES), spares=("theta",))


def _missing_torsion(analysis: Rsa, model: StructuralModel) -> Message | None:
    """Say why a spatial model lacks the accidental torsion of 4.3.2. A plane model has no plan in which to twist."""
    if not model.system.layout.spatial:
        return None
    eccentricity = analysis.accidental_eccentricity
    if eccentricity is not None and not within(ECCENTRICITY, eccentricity):
        return say("The accidental eccentricity is less than 4.3.2 requires.")
    is_shaken = (model.storey_masses.value > 0) & (np.arange(model.storey_count) >= model.basement_count)
    if any((widths[is_shaken] == 0).any() for widths in model.system.widths.values()):
        return say("A floor has no plan dimensions, so no accidental torque is applied to that floor.")
    return None
