"""The report's section on the shell mesh: the element, the mesh's size, the assumptions, and two checks on walls."""

from quakecalc.stages.building.structural_model import StructuralModel
from quakecalc.stages.model.building import AnalysisModel
from quakecalc.stages.model.mesh.cut_equilibrium import write_cut_equilibrium
from quakecalc.stages.model.mesh.wall_comparison import write_wall_comparison
from quakecalc.stages.model.model_input import ModelInput
from quakecalc.working.blocks import Assumption
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet


def describe_mesh(sheet: Sheet, model: StructuralModel, inputs: ModelInput, analysis: AnalysisModel) -> None:
    """Write what a checking engineer needs in order to trust the mesh."""
    mesh = analysis.mesh
    sheet.heading(say("Shell elements"))
    text = say(
        "Walls and deforming slabs are flat four-node shells with six degrees of freedom at a node. In its plane "
        "the element has incompatible modes, so that it bends without locking, and a drilling rotation after "
        "Hughes and Brezzi. Out of its plane it is Dvorkin and Bathe's MITC4 plate, which does not lock in shear."
    )
    sheet.paragraph(text)
    text = say(
        "Walls, slabs and members share one mesh of {elements} elements and {nodes} nodes. No edge is longer than "
        "{size} m, and at lintels and narrow piers half of that. A wall's edge stays straight over "
        "the depth of a member that meets it.",
        elements=mesh.shell_element_count,
        nodes=int(mesh.active_dofs.any(axis=1).sum()),
        size=mesh.size,
    )
    sheet.paragraph(text)

    if mesh.walls:
        text = say(
            "A shell wall's, a pier's and a lintel's forces are the sums of its elements' nodal forces at each "
            "end, about its own axis. A lintel's axis is taken in the floor above it."
        )
        sheet.add(Assumption(text))
        write_wall_comparison(sheet, mesh.walls, analysis.shell_sections.walls)
        write_cut_equilibrium(sheet, model, analysis)
    if mesh.floors:
        if inputs.frame_input.rigid_columns:
            sheet.paragraph(say("A slab is rigid within each column's section."))
        else:
            sheet.paragraph(say("A slab meets each column at one node, so that joint grows softer with a finer mesh."))
        text = say("Slabs give their stiffness and carry their loads; their own moments are not reported.")
        sheet.add(Assumption(text))
