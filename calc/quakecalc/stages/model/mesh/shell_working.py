"""The report's section on the shell mesh: the element, the mesh's size, the assumptions, and two checks on walls."""

from quakecalc.stages.building.structural_model import StructuralModel
from quakecalc.stages.model.building import AnalysisModel
from quakecalc.stages.model.mesh.cut_equilibrium import write_cut_equilibrium
from quakecalc.stages.model.mesh.wall_comparison import write_wall_comparison
from quakecalc.stages.model.model_input import ModelInput
from quakecalc.working.blocks import Assumption, Column
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet


def describe_mesh(sheet: Sheet, model: StructuralModel, inputs: ModelInput, analysis: AnalysisModel) -> None:
    """Write what a checking engineer needs in order to trust the mesh."""
    mesh = analysis.mesh
    sheet.heading(say("Shell elements"))
    _write_idealisation(sheet, analysis)

    if mesh.walls:
        text = say(
            "The forces in a shell wall, pier or lintel are the resultants of the elements' nodal forces at each end, "
            "about the part's own axis. The axis of a lintel is taken at the level of the floor above."
        )
        sheet.add(Assumption(text))
        write_wall_comparison(sheet, mesh.walls, analysis.shell_sections.walls)
        write_cut_equilibrium(sheet, model, analysis)
    if mesh.floors:
        if inputs.frame_input.rigid_columns:
            text = say("A slab is rigid within each column's section.")
        else:
            text = say(
                "A meshed slab is joined to each column at one node, so the joint's stiffness decreases as the mesh is "
                "refined."
            )
        sheet.add(Assumption(text))
        text = say("Meshed slabs add stiffness and carry their loads. The slabs' bending moments are not reported.")
        sheet.add(Assumption(text))


def _write_idealisation(sheet: Sheet, analysis: AnalysisModel) -> None:
    """Write the table that describes the element and the mesh."""
    mesh = analysis.mesh
    node_count = int(mesh.active_dofs.any(axis=1).sum())
    rows = [
        (say("Element"), say("Flat four-node shell, with six degrees of freedom per node")),
        (say("In plane"), say("Incompatible modes, and a drilling rotation after Hughes and Brezzi")),
        (say("Out of plane"), say("MITC4 plate after Dvorkin and Bathe, free of shear locking")),
        (say("Mesh"), say("Elements: {elements}; nodes: {nodes}", elements=mesh.shell_element_count, nodes=node_count)),
        (say("Longest edge"), say("{size} m; half as long at lintels and narrow piers", size=mesh.size)),
        (say("Member at a wall"), say("The wall's edge stays straight over the depth of the member")),
    ]
    if mesh.is_lean:
        layout = say(
            "Lean mesh for a building with many short edges: only walls that meet share their mesh lines, and the "
            "slabs have triangles between the quadrilaterals"
        )
        rows.append((say("Layout"), layout))
    sheet.table(
        "shell-idealisation",
        say("Idealisation of the walls and slabs that are modelled as shells"),
        Column(say("Item"), [item for item, _ in rows]),
        Column(say("Description"), [description for _, description in rows]),
        uses=["shells"],
    )
