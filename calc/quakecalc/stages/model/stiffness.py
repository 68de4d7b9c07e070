"""Stage `stiffness`: from the building as described to K, M and the response operator.

A building given by storey stiffnesses or by a matrix goes to `stick_model.py`, and one with members to
`frame_model.py`. This module adds what both have: the mass matrix, the check of symmetry, and the results.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from quakecalc.arrays import Matrix
from quakecalc.project.schema.building import GivenMatrix, Shear, Storey, Structure
from quakecalc.project.schema.gravity_loads import Load
from quakecalc.project.schema.materials import Material, Section
from quakecalc.project.schema.national import National
from quakecalc.project.schema.project import Detail
from quakecalc.stages.building.members import named_members
from quakecalc.stages.building.structural_model import StructuralModel
from quakecalc.stages.building.top_displacement import split_top_displacement
from quakecalc.stages.graph.job import Output
from quakecalc.stages.model.frame_model import work_frame_model
from quakecalc.stages.model.loads.masses import floor_masses, mass_per_area
from quakecalc.stages.model.matrices.dynamic_matrices import (
    check_symmetry,
    dynamic_labels,
    dynamic_stiffness,
    write_dynamic_matrices,
)
from quakecalc.stages.model.matrices.stiffness_centres import work_centres_of_stiffness
from quakecalc.stages.model.model_input import ModelInput
from quakecalc.stages.model.secondary_working import secondary_names
from quakecalc.stages.model.stick_model import work_stick_model
from quakecalc.working.blocks import Assumption, Chapter, input_ref
from quakecalc.working.expr import var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet

LARGEST_IN_RESULTS = 300  # DOFs with mass: a larger condensed matrix is left out of results.json


def run(
    structure: Structure,
    storeys: Sequence[Storey],
    materials: Mapping[str, Material],
    sections: Mapping[str, Section],
    loads: Sequence[Load],
    gravity: float,
    national: National,
    detail: Detail,
    brace_classes: Mapping[str, str] | None = None,
) -> Output[StructuralModel]:
    """Build the model and write its working.

    Args:
        structure: The project's block of that name, in kN, m and t, as are the next four.
        storeys: From the bottom.
        materials: By name.
        sections: By name.
        loads: The gravity loads on members and nodes.
        gravity: The acceleration of gravity, in m/s².
        national: Gives φ and ψ2 for the masses.
        detail: How much of the working is printed.
        brace_classes: The directions of action in which steel braces would dissipate energy. Each has its ductility
            class, DCM or DCH; or "unknown", where no class is given but q is too high for DCL.

    Returns:
        The model for later stages, the results on mass and stiffness, and the working.
    """
    layout_sheet = Sheet("inputs")  # printed first, although its drawings need the finished model
    sheet = Sheet("inputs")
    text = say("The structure is linear elastic, its displacements are small and its masses are lumped.")
    sheet.add(Assumption(text))
    sheet.heading(say("Storeys and masses"))
    g = sheet.given("gravity", say("Acceleration of gravity."), "g", gravity, "m/s²", input_ref("gravity"))
    heights = var("h_{j}", [storey.height for storey in storeys], input_ref("storeys", "{j}", "height"), "j")

    if isinstance(structure, Shear | GivenMatrix):
        named_members(None, detail)  # refuses any member that `detail` names, since this model has none
        masses = floor_masses(sheet, storeys, g, national)
        model = work_stick_model(sheet, structure, heights, masses, g)
        mass_on_supports = 0.0
    else:
        inputs = ModelInput(
            structure=structure,
            storeys=storeys,
            materials=materials,
            sections=sections,
            loads=loads,
            national=national,
            brace_classes=brace_classes or {},
        )
        model, mass_on_supports = work_frame_model(sheet, layout_sheet, inputs, heights, g, detail)
    if not model.gravity_cases:
        sheet.add(Assumption(say("No gravity loads are given, so all forces are seismic action effects alone.")))
    model = replace(model, basement_count=sum(storey.basement for storey in storeys))
    sheet.add(*mass_per_area(model, storeys))

    sheet.add(Chapter("stiffness"))
    stiffness = dynamic_stiffness(model.system)
    write_dynamic_matrices(sheet, model.system, stiffness)
    check_symmetry(sheet, model.system, stiffness)
    if model.system.layout.spatial:
        model = replace(model, floor_flexibilities=work_centres_of_stiffness(sheet, model))
        if model.secondary:  # only the criteria that follow from them are printed, in the chapter on regularity
            full_model = replace(model, system=model.secondary.imposed_sway.full)
            model = replace(model, full_flexibilities=work_centres_of_stiffness(Sheet("inputs"), full_model))

    results = _matrix_results(model, stiffness, mass_on_supports) | _layout_results(model)
    if model.member_model and model.member_model.cantilever:
        sheet.heading(say("Displacement under the gravity loads applied horizontally"))
        weights = model.storey_masses * g
        results["stiffness"]["top_displacement"] = split_top_displacement(sheet, "sway", model, weights, "g,{j}")
    return Output(model, results, [*layout_sheet.blocks, *sheet.blocks])


def _matrix_results(model: StructuralModel, stiffness: Matrix, mass_on_supports: float) -> dict[str, dict[str, object]]:
    """Return the keys `mass` and `stiffness` of results.json."""
    system = model.system
    mass_results: dict[str, object] = {"storeys": system.masses, "on_supports": mass_on_supports}
    if system.layout.spatial:
        mass_results["centres"] = system.centres
    stiffness_results: dict[str, object] = {"dofs": []}
    if not system.is_sparse:
        stiffness_results["dofs"] = dynamic_labels(system)
        if len(stiffness) <= LARGEST_IN_RESULTS:
            stiffness_results["condensed"] = stiffness
    return {"mass": mass_results, "stiffness": stiffness_results}


def _layout_results(model: StructuralModel) -> dict[str, dict[str, object]]:
    """Return the keys of results.json on the diaphragms, the mesh and the places where forces are reported."""
    layout = model.system.layout
    results: dict[str, dict[str, object]] = {}
    if layout.diaphragms:
        results["diaphragms"] = {
            diaphragm.name: {
                "storey": diaphragm.storey + 1,
                "mass": diaphragm.mass,
                "centre": diaphragm.centre,
                "polar_inertia": diaphragm.polar_inertia,
            }
            for diaphragm in model.diaphragms
        }
    if model.member_model and model.member_model.shell_mesh:
        shells = model.member_model.shell_mesh
        results["mesh"] = {"size": shells.size, "elements": shells.element_count}
    if model.secondary:
        results["secondary"] = secondary_names(model)
    if layout.inner_sections:
        results["inner_sections"] = {
            "member": [section.member for section in layout.inner_sections],
            "at": [section.at for section in layout.inner_sections],
        }
    if layout.floor_cuts:
        results["floor_cuts"] = {
            "diaphragm": [cut.diaphragm for cut in layout.floor_cuts],
            "angle": [cut.angle for cut in layout.floor_cuts],
            "at": [cut.at for cut in layout.floor_cuts],
        }
    return results
