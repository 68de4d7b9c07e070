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
            "The mass of a floor that is not rigid is shared equally among the floor's nodes. The floor's displacement "
            "is the mass-weighted mean of the nodes' displacements."
        )


def _on_members(inputs: ModelInput, analysis: AnalysisModel) -> Iterator[Message]:
    frame = analysis.frame
    has_self_weight = inputs.structure.self_weight
    if "wall" in frame.kinds:
        yield say(
            "A wall that is not meshed is modelled as a wide column with shear deformation, joined to the floor by "
            "stiff arms. The wall replaces the columns and beams along its length, unless the input keeps them."
        )
    if analysis.parts.membrane_walls:
        yield say(
            "A wall with a modifier m22 of at most 0.1 is a membrane. Its buckling and its drift out of its plane "
            "count only at the points that a floor, a member or a cross wall braces."
        )
    if "infill" in frame.kinds:
        yield say(
            "An infill is modelled as two crossing pin-ended diagonals, each with half of the equivalent strut's area. "
            "The force in the strut is the sum of the magnitudes of the two diagonals' forces."
        )
    if has_self_weight:
        yield say(
            "Half of each member's own mass is lumped at each end, and acts horizontally. An infill has only the "
            "weight that is given for it."
        )
    if frame.spatial:
        yield say(
            "The stiffness factor for cracking reduces the flexural and shear stiffness of beams and columns, but not "
            "their axial or torsional stiffness. In walls the factor reduces every stiffness."
        )
    if not has_self_weight:
        if inputs.has_gravity_loads:
            yield say("The given loads are assumed to include the self-weight of members, walls and slabs.")
        else:
            yield say("The members' own mass is taken to be included in the storey masses.")


def _on_structure_options(inputs: ModelInput, analysis: AnalysisModel) -> Iterator[Message]:
    """Yield the assumptions that come with the keys `slabs`, `braces`, `lump_mass` and `p_delta`."""
    structure = inputs.frame_input
    if analysis.membership.has_slab.any():
        yield say(
            "Slabs that touch form one diaphragm, which connects the nodes within or on its outline. Other nodes at "
            "the same level move independently."
        )
    if structure.braces and not analysis.variants.braces.tension_only:
        yield say("Braces are pin-ended, and elastic in compression as in tension. Crossing braces are not joined.")
    if structure.lump_mass:
        yield say("Masses between two floors are lumped at the nearer floor.")
    if structure.p_delta:
        yield say(
            "Second-order effects are included in all later analyses: the geometric stiffness $N/L$ of the axial "
            "forces under $G + ψ_2 Q$ is subtracted from the stiffness."
        )
