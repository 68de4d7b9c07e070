"""The sections of wide-column walls and of infills' struts, with their working."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from quakecalc.errors import Fault, InputError, Key
from quakecalc.project.schema.building import Frame, Infill, ShellModifiers, Slab, Wall
from quakecalc.stages.model.sections.section_working import property_columns, stiffness_factor, work_properties
from quakecalc.stages.shared.labels import some
from quakecalc.structure.elements.sections import (
    CRACKED,
    Moduli,
    Properties,
    arm_properties,
    link_properties,
    rectangle,
)
from quakecalc.structure.elements.strut import Opening, clear_opening, relative_stiffness, strut_width
from quakecalc.structure.elements.surfaces import Skin, modifiers_of
from quakecalc.structure.geometry.draft import EDGE, Draft, WallSection
from quakecalc.working.blocks import Column, input_ref
from quakecalc.working.expr import Expr, atan, num, sqrt, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet


def wall_sections(
    sheet: Sheet, draft: Draft, walls: Sequence[Wall], materials: Mapping[str, Moduli]
) -> dict[str, Properties]:
    found: dict[str, Properties] = {}
    for name, shape in draft.wall_sections.items():
        wall = walls[shape.entry]
        with sheet.aside(bool(found)):
            found[name] = _wall_section(sheet, shape, wall, materials[wall.material], draft.spatial)
    if len(found) > 1:
        _wall_table(sheet, [shape.wall for shape in draft.wall_sections.values()], list(found.values()))
    for name, arm in draft.arms.items():
        found[name] = arm_properties(found[arm.wall_section], arm.storey_height)
    return found | {name: link_properties(length) for name, length in draft.link_sections.items()}


def _wall_table(sheet: Sheet, names: Sequence[str], rows: Sequence[Properties]) -> None:
    with sheet.digest():
        sheet.table(
            "sections.walls",
            say("All sections of walls, each named by its first wall"),
            Column(say("Wall"), list(names)),
            Column(notation("$t$"), np.array([row.size[0] for row in rows]), "m"),
            Column(notation("$l_w$"), np.array([row.size[1] for row in rows]), "m"),
            Column(notation("$E_s$"), np.array([row.material.E.value for row in rows]), "kN/m²"),
            *property_columns(rows),
            uses=[value.ref for row in rows for value in row.values.values()],
        )


def _wall_section(sheet: Sheet, shape: WallSection, wall: Wall, material: Moduli, spatial: bool) -> Properties:
    i, key = shape.entry, ("structure", "walls", shape.entry)
    sheet.heading(say("Wall {name} and walls like it", name=shape.wall), minor=True)
    text = say("Length of the wall, between its grid points.")
    length = sheet.given(f"wall.{i}.length", text, "l_w", shape.length, "m", input_ref(*key))
    thickness = var("t", wall.thickness, input_ref(*key, "thickness"))
    values = work_properties(sheet, f"wall.{i}", rectangle(thickness, length), num(1), spatial)
    factor = stiffness_factor(wall.cracked, wall.stiffness_factor, key)
    moduli = reduced_moduli(sheet, f"wall.{i}", material, factor)
    per_area = (material.unit_weight or 0.0) * wall.thickness if wall.weight is None else wall.weight
    return Properties(moduli, values, wall.thickness, shape.length, factor.value < 1, per_area * shape.length)


def shell_sections(draft: Draft, walls: Sequence[Wall], materials: Mapping[str, Moduli]) -> dict[str, Properties]:
    """Of the members that stand for cuts. They give sizes and energies, and no stiffness to the model."""
    found = {EDGE: Properties(Moduli(num(0), None, None), {})} if draft.shells else {}
    for name, (entry, depth) in draft.shell_sections.items():
        wall = walls[entry]
        skin, material = _skin(wall, materials), materials[wall.material]
        values = {key: num(formula.value) for key, formula in rectangle(num(wall.thickness), num(depth)).items()}
        reduced = skin.E * skin.modifiers[1] < material.E.value
        found[name] = Properties(
            replace(material, E=num(skin.E), G=num(skin.G)), values, wall.thickness, depth, reduced
        )
    return found


def _skin(part: Wall | Slab, materials: Mapping[str, Moduli]) -> Skin:
    material, factor = materials[str(part.material)], CRACKED if part.cracked else part.stiffness_factor
    assert material.G and part.thickness
    E, G = factor * material.E.value, factor * material.G.value
    return Skin(E, G, material.poisson, part.thickness, modifiers_of(part.modifiers))


def skins(sheet: Sheet, draft: Draft, structure: Frame, materials: Mapping[str, Moduli]) -> dict[str, dict[int, Skin]]:
    """By entry, of the "walls" and the "slabs" that are meshed; with their table."""
    names = {
        "walls": {panel.entry: panel.name.rpartition("-")[0] for panel in draft.shells},
        "slabs": {slab.entry: slab.name for slab in draft.slabs if slab.meshed},
    }
    found = {
        block: {i: _skin(getattr(structure, block)[i], materials) for i in named} for block, named in names.items()
    }
    rows: dict[tuple[str, Skin, bool, bool], list[str]] = {}
    for block, named in names.items():
        for i, name in named.items():
            part = getattr(structure, block)[i]
            acts = (True, True) if block == "walls" else (not part.rigid, part.bending)
            rows.setdefault((part.material, found[block][i], *acts), []).append(name)
    if rows:
        made = [skin for _, skin, _, _ in rows]
        modified = np.array([skin.modifiers for skin in made])
        sheet.heading(say("Shell walls and slabs"), minor=True)
        sheet.table(
            "shells",
            say("Shells: their moduli, times the factor $k_s$ for cracking, and how each deforms"),
            Column(say("Walls or slabs"), [some(list(dict.fromkeys(named))) for named in rows.values()]),
            Column(notation("$t$"), np.array([skin.thickness for skin in made]), "m"),
            Column(notation("$k_s$"), np.array([skin.E / materials[name].E.value for name, skin, _, _ in rows])),
            *(
                Column(notation(f"${name}$"), np.array([getattr(skin, name) for skin in made]), "kN/m²")
                for name in "EG"
            ),
            Column(notation("$ν$"), np.array([skin.poisson for skin in made])),
            Column(say("In its plane"), [say("deforms") if stretches else say("rigid") for _, _, stretches, _ in rows]),
            Column(say("Out of it"), [say("bends") if bends else say("no stiffness") for _, _, _, bends in rows]),
            *(
                Column(name, modified[:, k])
                for k, name in enumerate(ShellModifiers.model_fields)
                if (modified[:, k] != 1).any()
            ),
            uses=[input_ref("structure"), *(f"material.{name}.{modulus}" for name, *_ in rows for modulus in "EG")],
        )
    return found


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
