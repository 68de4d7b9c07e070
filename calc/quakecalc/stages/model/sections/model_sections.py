"""Calculate the moduli and section properties that a model uses, and write them in the report.

Moduli are in kN/m², areas in m², and second moments of area and torsion constants in m⁴.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from quakecalc.project.schema import building
from quakecalc.project.schema.materials import Section
from quakecalc.stages.model.model_input import ModelInput
from quakecalc.stages.model.sections.infill_working import work_struts
from quakecalc.stages.model.sections.material_working import work_moduli
from quakecalc.stages.model.sections.section_working import work_sections
from quakecalc.stages.model.sections.shell_sections import (
    ShellSections,
    find_shell_sections,
    sections_of_cuts,
    write_shell_table,
)
from quakecalc.stages.model.sections.wall_working import work_wall_sections
from quakecalc.structure.elements.sections import ElasticMaterial, SectionProperties
from quakecalc.structure.geometry.drawing.draft import Draft
from quakecalc.structure.geometry.drawing.drafting import sections_used
from quakecalc.structure.geometry.frame import FrameGeometry
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet

LEAST_STEEL_MODULUS = 60e6  # kN/m²: above the 44 GPa of the stiffest concrete in EN 1992-1-1, Table 3.1


@dataclass(frozen=True, eq=False)
class ModelSections:
    """The moduli and section properties that a model uses."""

    materials: Mapping[str, ElasticMaterial]  # by the material's name
    members: Mapping[str, SectionProperties]  # by the section's name: of members, wide-column walls and infills' struts
    name_per_member: list[str]  # the section of each member of the frame; equal infill panels share one
    shells: ShellSections


def is_steel(section: SectionProperties) -> bool:
    """Return whether a section's material is stiff enough to be treated as steel."""
    return bool(section.material.E.value >= LEAST_STEEL_MODULUS)


def work_model_sections(sheet: Sheet, inputs: ModelInput, draft: Draft, frame: FrameGeometry) -> ModelSections:
    """Write the working of the materials and sections that the model uses, and return them."""
    structure = inputs.frame_input
    used_names = sections_used(inputs.structure)
    used_sections = {name: section for name, section in inputs.sections.items() if name in used_names}
    sheet.heading(say("Materials and sections"))
    materials = _work_materials(sheet, inputs, list(used_sections.values()), frame.spatial)

    sections = work_sections(sheet, used_sections, materials, frame.spatial)
    sections |= work_wall_sections(sheet, draft, structure.walls, materials)
    sections |= sections_of_cuts(draft, structure.walls, materials)
    struts, strut_of_panel = work_struts(sheet, draft, structure.infills, materials, sections)
    sections |= struts

    shells = find_shell_sections(draft, structure, materials)
    write_shell_table(sheet, draft, structure, materials, shells)
    return ModelSections(
        materials=materials,
        members=sections,
        name_per_member=[strut_of_panel.get(name, name) for name in frame.sections],
        shells=shells,
    )


def _work_materials(
    sheet: Sheet, inputs: ModelInput, sections: Sequence[Section], spatial: bool
) -> dict[str, ElasticMaterial]:
    """Work the moduli of the materials that give the model stiffness or weight."""
    structure = inputs.frame_input
    needing_shear_modulus = _materials_in_shear(structure, sections, spatial)
    used = set(needing_shear_modulus)
    used |= {section.material for section in sections}
    used |= {infill.material for infill in structure.infills}
    if inputs.structure.self_weight:
        used |= {slab.material for slab in structure.slabs if slab.material}
    return {
        name: work_moduli(sheet, name, material, with_shear=name in needing_shear_modulus)
        for name, material in inputs.materials.items()
        if name in used
    }


def _materials_in_shear(structure: building.Frame, sections: Sequence[Section], spatial: bool) -> set[str]:
    """Return the materials of the parts that twist or deform in shear."""
    names = {wall.material for wall in structure.walls}
    names |= {plate.material for plate in (*structure.stairs, *structure.rafts)}
    for section in sections:
        if spatial or section.shear or section.Av or section.Avz:
            names.add(section.material)
    for slab in structure.slabs:
        if slab.material and (slab.bending or not slab.rigid):
            names.add(slab.material)
    return names
