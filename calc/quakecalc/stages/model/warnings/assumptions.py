"""The assumptions that the report lists for a model with members. Each is given only where it applies."""

from collections.abc import Iterator

from quakecalc.stages.building.structural_model import StructuralModel
from quakecalc.stages.model.building import AnalysisModel
from quakecalc.stages.model.model_input import ModelInput
from quakecalc.working.blocks import Assumption
from quakecalc.working.message import Message, say


def modelling_assumptions(model: StructuralModel, inputs: ModelInput, analysis: AnalysisModel) -> list[Assumption]:
    """Return the assumptions that apply to this model, in the order of the report."""
    sentences = [
        *_on_floors(model, analysis),
        *_on_members(inputs, analysis),
        *_on_structure_options(inputs, analysis),
    ]
    return [Assumption(sentence) for sentence in sentences]


def _on_floors(model: StructuralModel, analysis: AnalysisModel) -> Iterator[Message]:
    is_rigid = analysis.masses.floors.rigid
    if model.frame and is_rigid.any() and not analysis.variants.ties.plates:  # with ties, `tie_notes` says more
        yield say(
            "A rigid floor does not deform in its plane, so beams within it show no axial force or horizontal bending."
        )
    if not (is_rigid | analysis.membership.has_slab).all():
        yield say(
            "A floor that is not rigid shares its mass equally among its nodes. Its displacement is their mean, "
            "weighted by mass."
        )


def _on_members(inputs: ModelInput, analysis: AnalysisModel) -> Iterator[Message]:
    frame = analysis.frame
    has_self_weight = inputs.structure.self_weight
    if "wall" in frame.kinds:
        yield say(
            "A wall is a column on its axis with shear deformation, tied to the floor by stiff arms. Unless "
            "stated it replaces the columns and beams along it."
        )
    if "infill" in frame.kinds:
        yield say(
            "An infill is two crossing pin-ended diagonals of half the strut's area each. The force in the real "
            "strut is the sum of their magnitudes."
        )
    if has_self_weight:
        yield say(
            "Half of each member's own mass is added at each of its ends, acting horizontally. Infills' weight "
            "is not included."
        )
    if frame.spatial:
        yield say(
            "A section's factor for cracking reduces its bending and shear stiffness, not its axial or torsional "
            "stiffness. A wall's reduces them all."
        )
    if not has_self_weight:
        if inputs.has_gravity_loads:
            yield say("The self-weight of members, walls and slabs is taken to be in the loads given.")
        else:
            yield say("The members' own mass is taken to be included in the storey masses.")


def _on_structure_options(inputs: ModelInput, analysis: AnalysisModel) -> Iterator[Message]:
    """Yield the assumptions that come with the keys `slabs`, `braces`, `lump_mass` and `p_delta`."""
    structure = inputs.frame_input
    if analysis.membership.has_slab.any():
        yield say(
            "Slabs that touch are one diaphragm, which holds the nodes within or on it. Other nodes at its level "
            "are free."
        )
    if structure.braces and not analysis.variants.braces.tension_only:
        yield say("Braces are pin-ended, and elastic in compression as in tension. Crossing braces are not joined.")
    if structure.lump_mass:
        yield say("Mass between two floors is moved to the nearer one.")
    if structure.p_delta:
        yield say(
            "The stiffness is less the geometric stiffness $N/L$ of the axial forces under $G + ψ_2 Q$, in every "
            "analysis that follows."
        )
