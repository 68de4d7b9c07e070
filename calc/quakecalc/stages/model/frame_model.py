"""A model with members, whether a cantilever or a frame: its working, in the order of the report."""

import numpy as np

from quakecalc.project.schema.project import Detail
from quakecalc.stages.building.structural_model import StructuralModel
from quakecalc.stages.drawings.mesh_views import mesh_figures
from quakecalc.stages.drawings.model_views import frame_figures, is_drawn_with_dofs
from quakecalc.stages.model.building import AnalysisModel, build
from quakecalc.stages.model.layout import write_layout
from quakecalc.stages.model.loads.floor_working import write_floor_properties
from quakecalc.stages.model.loads.masses import storey_masses
from quakecalc.stages.model.loads.model_masses import masses_by_source
from quakecalc.stages.model.loads.slab_shear_working import slab_shear_working
from quakecalc.stages.model.matrices.assembly_working import write_condensation
from quakecalc.stages.model.matrices.frame_tables import write_frame_tables
from quakecalc.stages.model.matrices.member_working import work_members
from quakecalc.stages.model.matrices.offset_working import hanging_beam_notices
from quakecalc.stages.model.mesh.contact_working import report_contacts
from quakecalc.stages.model.mesh.shell_working import describe_mesh
from quakecalc.stages.model.model_input import ModelInput
from quakecalc.stages.model.model_record import make_model
from quakecalc.stages.model.plates.foundation_working import write_foundations
from quakecalc.stages.model.plates.stair_working import write_stairs
from quakecalc.stages.model.secondary_working import write_secondary_members
from quakecalc.stages.model.warnings.assumptions import modelling_assumptions
from quakecalc.stages.model.warnings.brace_notes import brace_notes
from quakecalc.stages.model.warnings.floor_doubts import floor_doubts
from quakecalc.stages.model.warnings.hidden_flexibility import hidden_flexibility_warnings
from quakecalc.stages.model.warnings.likely_mistakes import likely_mistakes
from quakecalc.stages.model.warnings.lintel_doubts import lintel_doubts
from quakecalc.stages.model.warnings.loose_members import loose_member_notes
from quakecalc.stages.model.warnings.tie_notes import tie_notes
from quakecalc.stages.model.warnings.walls_on_beams import walls_on_beams
from quakecalc.structure.geometry.contacts.audit import audit_contacts
from quakecalc.working.blocks import Chapter
from quakecalc.working.expr import Expr
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet


def work_frame_model(
    sheet: Sheet, layout_sheet: Sheet, inputs: ModelInput, heights: Expr, g: Expr, detail: Detail
) -> tuple[StructuralModel, float]:
    """Build the model and write its working. `heights` runs over the storeys, in m, and `g` is in m/s².

    `layout_sheet` takes the plans and the key to names and signs, and `sheet` all the rest.

    Returns:
        The model, and the mass in t that lies on the supports and so cannot move.
    """
    # The sections are worked first but printed after the table of storeys, which needs the assembled masses.
    section_sheet = Sheet("inputs")
    analysis = build(sheet, section_sheet, inputs, g)
    mass_on_supports = _mass_on_supports(analysis)
    from_members = None
    if inputs.has_gravity_loads:
        from_members = masses_by_source(analysis.masses, analysis.mesh, analysis.membership)
    masses = storey_masses(sheet, analysis.masses.on_floors, heights, analysis.system, mass_on_supports, from_members)
    model = make_model(inputs, analysis, heights, masses, g)
    if analysis.frame.spatial:
        write_floor_properties(sheet, model, inputs.storeys, analysis)
    sheet.add(*section_sheet.blocks)

    _write_warnings(sheet, model, inputs, analysis)
    write_frame_tables(sheet, analysis.frame)
    write_secondary_members(sheet, model, analysis)
    sheet.add(*modelling_assumptions(model, inputs, analysis))
    if model.frame:
        write_layout(layout_sheet, model, inputs, analysis)
        audit = audit_contacts(analysis.draft, analysis.frame, analysis.mesh, analysis.membership)
        report_contacts(sheet, inputs.frame_input, analysis.draft, audit)
    _write_stiffness_chapter(sheet, model, inputs, analysis, detail)
    return model, mass_on_supports


def _mass_on_supports(analysis: AnalysisModel) -> float:
    """Return the mass, in t, of the nodes that are fixed in x."""
    is_fixed = np.isinf(analysis.mesh.frame.restraint[:, 0])
    return float(analysis.masses.floors.node_mass[is_fixed].sum())


def _write_warnings(sheet: Sheet, model: StructuralModel, inputs: ModelInput, analysis: AnalysisModel) -> None:
    sheet.add(*likely_mistakes(inputs, analysis))
    has_tie_beams = np.array([storey.tie_beams for storey in inputs.storeys])
    is_as_meant = analysis.membership.has_slab | has_tie_beams
    sheet.add(*floor_doubts(analysis.frame, analysis.bays, analysis.masses.floors.rigid, is_as_meant))
    sheet.add(*hidden_flexibility_warnings(model, inputs, analysis))
    sheet.add(*walls_on_beams(analysis.frame, analysis.vertical_elements))
    sheet.add(*lintel_doubts(model, analysis))
    sheet.add(*brace_notes(inputs, analysis))
    sheet.add(*tie_notes(analysis))
    sheet.add(*loose_member_notes(analysis))
    sheet.add(*hanging_beam_notices(analysis))


def _write_stiffness_chapter(
    sheet: Sheet, model: StructuralModel, inputs: ModelInput, analysis: AnalysisModel, detail: Detail
) -> None:
    """Write the figures of the model, its mesh, the members' matrices and their assembly."""
    assert model.member_model
    sheet.add(Chapter("stiffness"))
    if not model.frame or analysis.frame.spatial or is_drawn_with_dofs(analysis.frame):  # else the layout has it
        sheet.heading(say("Structural model"))
        sheet.draw(frame_figures, model)
    if analysis.mesh.size:
        describe_mesh(sheet, model, inputs, analysis)
        sheet.draw(mesh_figures, model)
    write_stairs(sheet, model, inputs, analysis)
    write_foundations(sheet, inputs, analysis)
    member_matrix_ids = work_members(sheet, model.member_model, analysis.sections, detail)
    write_condensation(sheet, model, analysis.parts.dofs, analysis.solved.assembly, member_matrix_ids, detail)
    slab_shear_working(sheet, model)
