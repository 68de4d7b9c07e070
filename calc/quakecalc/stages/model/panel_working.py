"""The sections of wide-column walls and of infills' struts, with their working."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from quakecalc.errors import Fault, InputError, Key
from quakecalc.project.schema.building import Infill, Wall
from quakecalc.stages.model.section_working import stiffness_factor, work_properties
from quakecalc.structure.elements.sections import Moduli, Properties, arm_properties, rectangle
from quakecalc.structure.elements.strut import Opening, clear_opening, relative_stiffness, strut_width
from quakecalc.structure.geometry.draft import Draft, WallSection
from quakecalc.working.blocks import input_ref
from quakecalc.working.expr import Expr, atan, num, sqrt, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet


def wall_sections(
    sheet: Sheet, draft: Draft, walls: Sequence[Wall], materials: Mapping[str, Moduli]
) -> dict[str, Properties]:
    found = {
        name: _wall_section(sheet, shape, walls[shape.entry], materials[walls[shape.entry].material], draft.spatial)
        for name, shape in draft.wall_sections.items()
    }
    for name, arm in draft.arms.items():
        material = materials[walls[draft.wall_sections[arm.wall_section].entry].material]
        found[name] = arm_properties(found[arm.wall_section], material, arm.storey_height)
    return found


def _wall_section(sheet: Sheet, shape: WallSection, wall: Wall, material: Moduli, spatial: bool) -> Properties:
    i, key = shape.entry, ("structure", "walls", shape.entry)
    sheet.heading(say("Wall {name} and walls like it", name=shape.wall), minor=True)
    text = say("Length of the wall, between its grid points.")
    length = sheet.given(f"wall.{i}.length", text, "l_w", shape.length, "m", input_ref(*key))
    thickness = var("t", wall.thickness, input_ref(*key, "thickness"))
    values = work_properties(sheet, f"wall.{i}", rectangle(thickness, length), num(1), spatial)
    factor = stiffness_factor(wall.cracked, wall.stiffness_factor, key)
    moduli = reduced_moduli(sheet, f"wall.{i}", material, factor)
    return Properties(moduli, values, wall.thickness, shape.length, factor.value < 1)


def reduced_moduli(sheet: Sheet, id: str, material: Moduli, factor: Expr) -> Moduli:
    """A wall cracks through its moduli: as the flange of another, it bends by its axial stiffness."""
    if factor.value == 1:
        return material
    assert material.G
    E, G = (
        sheet.step(f"{id}.{name}", text, f"{name}_s", factor * modulus, "kN/m²", "4.3.1(7)")
        for name, modulus, text in (
            ("E", material.E, say("Its modulus of elasticity. The factor $k_s$ allows for cracking.")),
            ("G", material.G, say("Its shear modulus, likewise.")),
        )
    )
    return replace(material, E=E, G=G)


def strut_sections(
    sheet: Sheet,
    draft: Draft,
    infills: Sequence[Infill],
    materials: Mapping[str, Moduli],
    sections: Mapping[str, Properties],
) -> tuple[dict[str, Properties], dict[str, str]]:
    """Equal panels share one piece of working: returns the struts, and which one each panel takes."""
    struts, shared, faults = {}, {}, []
    worked: dict[tuple[object, ...], str] = {}
    for panel in draft.infills:
        infill, key = infills[panel.entry], ("structure", "infills", panel.entry)
        opening = None if infill.width else clear_opening(panel, sections)
        if not infill.width and not opening:
            cause = f"Mainstone's formula needs a column on each side of panel {panel.name}, and room between them."
            faults.append(Fault(cause, "Give the strut's width.", key))
            continue
        first = worked.setdefault((infill.material, infill.thickness, infill.width, opening), panel.section)
        shared[panel.section] = first
        if first == panel.section:
            struts[first] = _strut(sheet, panel.name, infill, key, materials[infill.material], opening)
    if faults:
        raise InputError(*faults)
    return struts, shared


def _strut(sheet: Sheet, name: str, infill: Infill, key: Key, material: Moduli, opening: Opening | None) -> Properties:
    sheet.heading(say("Infill {name} and panels like it", name=name), minor=True)
    t = var("t", infill.thickness, input_ref(*key, "thickness"))
    if opening:
        width = _mainstone_width(sheet, f"infill.{name}", material.E, t, opening, input_ref(*key))
    else:
        width = var("w", infill.width, input_ref(*key, "width"))
    text = say("Area of each of the two crossing diagonals, which share the strut between them.")
    return Properties(material, {"A": sheet.step(f"infill.{name}.A", text, "A", t * width / 2, "m²")})


def _mainstone_width(sheet: Sheet, id: str, E: Expr, t: Expr, opening: Opening, source: str) -> Expr:
    h = var("h", opening.storey_height, input_ref("storeys"))
    hw = sheet.given(
        f"{id}.hw", say("Clear height of the panel, between the beams."), "h_w", opening.height, "m", source
    )
    lw = sheet.given(
        f"{id}.lw", say("Clear length of the panel, between the columns."), "l_w", opening.length, "m", source
    )
    text = say("Mean flexural rigidity of the two columns in the plane of the panel, as modelled.")
    EI = sheet.given(f"{id}.EI", text, "EI_c", opening.column_rigidity, "kNm²", source)
    slope = sheet.step(f"{id}.slope", say("Slope of the diagonal."), "α", atan(hw / lw), "rad")
    diagonal = sheet.step(f"{id}.d", say("Length of the diagonal."), "d", sqrt(hw**2 + lw**2), "m")
    ratio = relative_stiffness(E, t, slope, EI, hw)
    text = say("Stiffness of the panel relative to its frame.")
    relative = sheet.step(f"{id}.lambda", text, "λ", ratio, "1/m", "Mainstone")
    text = say("Width of the equivalent strut.")
    return sheet.step(f"{id}.w", text, "w", strut_width(relative, h, diagonal), "m", "Mainstone")
