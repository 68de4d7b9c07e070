"""Apply the stiffness factors and modifiers to a section's properties, and write each property in the report.

The properties are A, Avy and Avz in m², and Iy, Iz and J in m⁴.
"""

from collections.abc import Iterator, Sequence

from quakecalc.errors import Key
from quakecalc.project.schema.building import Slab, Wall
from quakecalc.project.schema.materials import Section
from quakecalc.project.schema.plates import PlateInput
from quakecalc.structure.elements.sections import CRACKED_STIFFNESS_FACTOR, SectionProperties
from quakecalc.working.blocks import Column, input_ref
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet

PROPERTY_UNITS = {"A": "m²", "Iy": "m⁴", "Iz": "m⁴", "J": "m⁴", "Avy": "m²", "Avz": "m²"}
SHEAR_AREAS = ("Avy", "Avz")
_PLANE_PROPERTIES = ("A", "Iy", "Avz")
_NEVER_CRACKED = ("A", "J")  # the stiffness factor reduces only bending and shear
_DESCRIPTIONS = {
    "A": say("Area of the section."),
    "Iy": say("Second moment of area about the local y axis."),
    "Iz": say("Second moment of area about the local z axis."),
    "J": say("Torsion constant."),
    "Avy": say("Shear area along the local y axis."),
    "Avz": say("Shear area along the local z axis."),
}


def used_properties(spatial: bool) -> Sequence[str]:
    """Return the keys of the properties that a spatial or a plane model uses, in the order in which they print."""
    return tuple(PROPERTY_UNITS) if spatial else _PLANE_PROPERTIES


def property_symbol(key: str) -> str:
    """Return the symbol that prints a property: `I_y` for the key `Iy`."""
    if len(key) == 1:
        return key
    return f"{key[0]}_{key[1:]}"


def stiffness_factor(part: Section | Wall | Slab | PlateInput) -> float:
    """Return the factor k_s on a part's stiffness: 0.5 if it is cracked, else as given."""
    return CRACKED_STIFFNESS_FACTOR if part.cracked else part.stiffness_factor


def stiffness_factor_operand(part: Section | Wall, key: Key) -> Expr:
    """Return k_s as an operand that refers to its input. `key` is the part's place in the project file."""
    input_name = "cracked" if part.cracked else "stiffness_factor"
    return var("k_s", stiffness_factor(part), input_ref(*key, input_name))


def work_property(
    sheet: Sheet,
    id: str,
    key: str,
    gross: Expr,
    *,
    factor: Expr | None = None,
    modifier: Expr | None = None,
    factor_is_for_cracking: bool = True,
    printed: bool = True,
) -> Expr:
    """Write the step for one property of a section, and return the property with its factors applied.

    Args:
        sheet: Takes the step.
        id: The start of the step's id, such as `section.column`.
        key: One of `PROPERTY_UNITS`, which gives the unit.
        gross: The formula of the property before any factor.
        factor: The section's stiffness factor k_s.
        modifier: The factor on this property alone.
        factor_is_for_cracking: Whether the step explains k_s by 4.3.1(7).
        printed: If not, the step is recorded for `explain` and the workbook only.
    """
    formula = gross
    text = _DESCRIPTIONS[key]
    clause = ""
    if factor and factor.value != 1 and key not in _NEVER_CRACKED:
        formula = factor * formula
        if factor_is_for_cracking:
            text = say("{sentence} The factor $k_s$ allows for cracking.", sentence=text)
            clause = "4.3.1(7)"
    if modifier:
        formula = modifier * formula
        text = say("{sentence} The first factor is the modifier given for this property.", sentence=text)
    shown = None if printed else ()
    is_torsion_formula = key == "J" and not gross.ref  # a typed value has a ref, and is printed
    with sheet.only_in_full(is_torsion_formula):
        return sheet.step(f"{id}.{key}", text, property_symbol(key), formula, PROPERTY_UNITS[key], clause, shown=shown)


def property_columns(sections: Sequence[SectionProperties]) -> Iterator[Column]:
    """Yield a table's column for each property that any of the sections has."""
    for key, unit in PROPERTY_UNITS.items():
        if any(key in section.values for section in sections):
            values = [section.value(key) if key in section.values else "" for section in sections]
            yield Column(notation(f"${property_symbol(key)}$"), values, unit, mixed=True)


def property_step_ids(sections: Sequence[SectionProperties]) -> list[str]:
    """Return the ids of the steps that gave these sections' properties, for a table to refer to."""
    ids: list[str] = []
    for section in sections:
        ids.extend(operand.ref for operand in section.values.values())
    return ids
