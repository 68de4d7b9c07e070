"""The sections of wide-column walls, with their working.

Such a wall is a column on the wall's axis, of a rectangular section t by l_w (m), with stiff arms out to its ends.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from quakecalc.project.schema.building import Wall
from quakecalc.stages.model.sections.property_steps import (
    property_columns,
    property_step_ids,
    stiffness_factor_operand,
    used_properties,
    work_property,
)
from quakecalc.structure.elements.sections import (
    ElasticMaterial,
    SectionProperties,
    arm_properties,
    link_properties,
    rectangle,
)
from quakecalc.structure.geometry.drawing.draft import Draft, WallSection
from quakecalc.working.blocks import Column, input_ref
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet


def work_wall_sections(
    sheet: Sheet, draft: Draft, walls: Sequence[Wall], materials: Mapping[str, ElasticMaterial]
) -> dict[str, SectionProperties]:
    """Write the walls' working, and return by name the sections of the walls, their stiff arms and the stiff links.

    A short report prints the first wall, and a table in place of the others.
    """
    sections: dict[str, SectionProperties] = {}
    for name, geometry in draft.wall_sections.items():
        wall = walls[geometry.entry]
        with sheet.aside(len(sections) > 0):
            sections[name] = _work_wall_section(sheet, geometry, wall, materials[wall.material], draft.spatial)
    if len(sections) > 1:
        wall_names = [geometry.wall for geometry in draft.wall_sections.values()]
        _write_wall_table(sheet, wall_names, list(sections.values()))
    for name, arm in draft.arms.items():
        sections[name] = arm_properties(sections[arm.wall_section], arm.storey_height)
    for name, length in draft.link_sections.items():
        sections[name] = link_properties(length)
    return sections


def _work_wall_section(
    sheet: Sheet, geometry: WallSection, wall: Wall, material: ElasticMaterial, spatial: bool
) -> SectionProperties:
    id = f"wall.{geometry.entry}"
    key = ("structure", "walls", geometry.entry)
    sheet.heading(say("Wall {name} and identical walls", name=geometry.wall), minor=True)
    text = say("Length of the wall, between its grid points.")
    length = sheet.given(f"{id}.length", text, "l_w", geometry.length, "m", input_ref(*key))
    thickness = var("t", wall.thickness, input_ref(*key, "thickness"))
    formulas = rectangle(thickness, length)
    values = {name: work_property(sheet, id, name, formulas[name]) for name in used_properties(spatial)}
    factor = stiffness_factor_operand(wall, key)
    return SectionProperties(
        material=_work_reduced_moduli(sheet, id, material, factor),
        values=values,
        b=wall.thickness,
        h=geometry.length,
        reduced=factor.value < 1,
        weight=_weight_per_area(wall, material) * geometry.length,
    )


def _weight_per_area(wall: Wall, material: ElasticMaterial) -> float:
    """Return a wall's self-weight in kN per m² of its face."""
    if wall.weight is not None:
        return wall.weight
    return (material.unit_weight or 0.0) * wall.thickness


def _work_reduced_moduli(sheet: Sheet, id: str, material: ElasticMaterial, factor: Expr) -> ElasticMaterial:
    """Return a wall's moduli times its stiffness factor.

    The factor goes on the moduli and not on I, because a wall that is another's flange bends by its axial stiffness.
    """
    if factor.value == 1:
        return material
    assert material.G
    text = say("Effective modulus of elasticity of the wall. The factor $k_s$ allows for cracking.")
    E = sheet.step(f"{id}.E", text, "E_s", factor * material.E, "kN/m²", "4.3.1(7)")
    text = say("Effective shear modulus of the wall.")
    G = sheet.step(f"{id}.G", text, "G_s", factor * material.G, "kN/m²", "4.3.1(7)")
    return replace(material, E=E, G=G)


def _write_wall_table(sheet: Sheet, wall_names: Sequence[str], sections: Sequence[SectionProperties]) -> None:
    thicknesses, lengths = np.array([section.size for section in sections]).T
    moduli = np.array([section.material.E.value for section in sections])
    with sheet.digest():
        sheet.table(
            "sections.walls",
            say("Wall sections; identical walls are listed once"),
            Column(say("Wall"), list(wall_names)),
            Column(notation("$t$"), thicknesses, "m"),
            Column(notation("$l_w$"), lengths, "m"),
            Column(notation("$E_s$"), moduli, "kN/m²"),
            *property_columns(sections),
            uses=property_step_ids(sections),
        )
