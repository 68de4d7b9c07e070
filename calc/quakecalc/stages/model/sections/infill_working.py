"""The equivalent struts of masonry infills, with their working.

A strut has the infill's thickness t and a width w, both in m. The width is given, or follows from Mainstone's formula.
"""

from collections.abc import Mapping, Sequence

from quakecalc.errors import Fault, InputError, Key
from quakecalc.project.schema.building import Infill
from quakecalc.structure.elements.sections import ElasticMaterial, SectionProperties
from quakecalc.structure.elements.strut import ClearOpening, clear_opening, relative_stiffness, strut_width
from quakecalc.structure.geometry.drawing.draft import Draft
from quakecalc.working.blocks import input_ref
from quakecalc.working.expr import Expr, atan, sqrt, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet


def work_struts(
    sheet: Sheet,
    draft: Draft,
    infills: Sequence[Infill],
    materials: Mapping[str, ElasticMaterial],
    frame_sections: Mapping[str, SectionProperties],
) -> tuple[dict[str, SectionProperties], dict[str, str]]:
    """Write the working of the infills' struts. Equal panels share the strut of the first of them.

    Returns:
        The struts' properties by section name; and for each panel's own section name, that of the strut it takes.
    """
    struts = {}
    strut_of_panel = {}
    faults = []
    first_of_equal_panels: dict[tuple[object, ...], str] = {}
    for panel in draft.infills:
        infill = infills[panel.entry]
        key = ("structure", "infills", panel.entry)
        opening = None
        if not infill.width:
            opening = clear_opening(panel, frame_sections)
            if not opening:
                cause = f"Mainstone's formula needs a column on each side of panel {panel.name}, and room between them."
                faults.append(Fault(cause, "Give the strut's width.", key))
                continue
        likeness = (infill.material, infill.thickness, infill.width, opening)
        strut_name = first_of_equal_panels.setdefault(likeness, panel.section)
        strut_of_panel[panel.section] = strut_name
        if strut_name == panel.section:
            struts[strut_name] = _work_strut(sheet, panel.name, infill, key, materials[infill.material], opening)
    if faults:
        raise InputError(*faults)
    return struts, strut_of_panel


def _work_strut(
    sheet: Sheet, name: str, infill: Infill, key: Key, material: ElasticMaterial, opening: ClearOpening | None
) -> SectionProperties:
    """Work the area of one of a panel's two diagonals. `opening` is None where the strut's width is given."""
    sheet.heading(say("Infill {name} and identical panels", name=name), minor=True)
    t = var("t", infill.thickness, input_ref(*key, "thickness"))
    if opening:
        width = _work_mainstone_width(sheet, f"infill.{name}", material.E, t, opening, input_ref(*key))
    else:
        width = var("w", infill.width, input_ref(*key, "width"))
    text = say("Area of each of the two crossing diagonals: half of the equivalent strut's area.")
    area = sheet.step(f"infill.{name}.A", text, "A", t * width / 2, "m²")
    return SectionProperties(material=material, values={"A": area})


def _work_mainstone_width(sheet: Sheet, id: str, E: Expr, t: Expr, opening: ClearOpening, source: str) -> Expr:
    """Work the strut's width in m, from the infill's modulus E in kN/m² and its thickness t in m."""
    storey_height = var("h", opening.storey_height, input_ref("storeys"))
    text = say("Clear height of the panel, between the beams.")
    height = sheet.given(f"{id}.hw", text, "h_w", opening.height, "m", source)
    text = say("Clear length of the panel, between the columns.")
    length = sheet.given(f"{id}.lw", text, "l_w", opening.length, "m", source)
    text = say("Mean flexural rigidity of the two columns in the plane of the panel, as modelled.")
    column_rigidity = sheet.given(f"{id}.EI", text, "EI_c", opening.column_rigidity, "kNm²", source)

    slope = sheet.step(f"{id}.slope", say("Slope of the diagonal."), "α", atan(height / length), "rad")
    diagonal = sheet.step(f"{id}.d", say("Length of the diagonal."), "d", sqrt(height**2 + length**2), "m")
    text = say("Stiffness of the panel relative to its frame.")
    formula = relative_stiffness(E, t, slope, column_rigidity, height)
    stiffness_ratio = sheet.step(f"{id}.lambda", text, "λ", formula, "1/m", "Mainstone")
    text = say("Width of the equivalent strut.")
    formula = strut_width(stiffness_ratio, storey_height, diagonal)
    return sheet.step(f"{id}.w", text, "w", formula, "m", "Mainstone")
