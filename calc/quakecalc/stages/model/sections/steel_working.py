"""The working of rolled and other thin-walled sections: the steps of their formulas, and their tables.

The formulas are in `structure.elements.steel_shapes`, and work in m. The tables print mm, cm² and cm⁴, as steel
catalogues do.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict

import numpy as np

from quakecalc.project.schema.materials import SHAPE_DIMENSIONS, Section, SectionModifiers
from quakecalc.project.schema.steel import ROLLED, rolled_name
from quakecalc.stages.model.sections.property_steps import (
    PROPERTY_UNITS,
    property_step_ids,
    property_symbol,
    stiffness_factor,
)
from quakecalc.structure.elements import steel_shapes
from quakecalc.structure.elements.sections import SectionProperties
from quakecalc.working.blocks import Column, Label, input_ref
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet

_CATALOGUE_UNITS = {"m²": (1e4, "cm²"), "m⁴": (1e8, "cm⁴")}  # the factor to each, and its name
_DIMENSION_SYMBOLS = {
    "h": "h",
    "b": "b",
    "d": "d",
    "tw": "t_w",
    "tf": "t_f",
    "t": "t",
    "r": "r",
    "toe": "r_t",
    "slope": "s",
    "gauge": "u",
}
_FORMULAS: Mapping[str, Callable[..., dict[str, Expr]]] = {
    "I": steel_shapes.i_shape,
    "channel": steel_shapes.channel,
    "box": steel_shapes.box,
    "tube": steel_shapes.tube,
    "angle": steel_shapes.principal_angle,
}
_SHAPE_NAMES: Mapping[str, Label] = {"I": "I", "box": say("box"), "tube": say("tube"), "angle": say("angle section")}
_TORSION_STEPS = ("D", "alpha", "pm", "Am")  # these lead only to the torsion constant
# The intermediate values of the formulas in `steel_shapes`, by the key of their step.
_STEP_DESCRIPTIONS = {
    "hw": say("Depth of the web between the flanges."),
    "Ar": say("Area of one root fillet."),
    "At": say("Area removed by the rounding of one toe."),
    "D": say("Diameter of the largest circle within a junction of the plates."),
    "alpha": say("Coefficient of a junction's share in the torsion constant."),
    "bf": say("Width of the outstand."),
    "t1": say(
        "Thickness of the flange at its tip. The flange has the slope $s$, and the thickness $t_f$ at $u$ from the tip."
    ),
    "t2": say("Thickness of the flange at the web."),
    "Af": say("Area of one outstand."),
    "yf": say("Centroid of the outstand, from the back of the section."),
    "zf": say("Centroid of the outstand, from mid-depth."),
    "If": say("Second moment of area of the outstand about its own z axis."),
    "phi": say("Half the angle of a fillet's arc."),
    "yr": say("Centroid of a root fillet, from the back of the section."),
    "zr": say("Centroid of a root fillet, from mid-depth."),
    "yt": say("Centroid of a toe's rounding, along $b$."),
    "zt": say("Centroid of a toe's rounding, along $h$."),
    "yc": say("Centroid of the section along $b$, from its back."),
    "zc": say("Centroid of the section along $h$, from its back."),
    "hi": say("Inner depth."),
    "bi": say("Inner width."),
    "hm": say("Depth between the centre lines of the walls."),
    "bm": say("Width between the centre lines of the walls."),
    "ri": say("Inner radius of a corner."),
    "Ao": say("Area that rounding takes from an outer corner."),
    "Ai": say("Area that rounding adds to an inner corner."),
    "pm": say("Length of the wall's centre line."),
    "Am": say("Area enclosed by the wall's centre line."),
    "di": say("Inner diameter."),
    "rt": say("Radius of the toes."),
    "er": say("Centroid of a root fillet, from the back of the section."),
    "et": say("Centroid of a toe's rounding, from the back of its leg."),
    "Ib": say("Second moment of area about the centroidal axis parallel to the leg $b$."),
    "Ih": say("Second moment of area about the centroidal axis parallel to the leg $h$."),
    "Ibh": say("Product of area about the centroidal axes parallel to the legs."),
    "Id": say("Half the difference of the principal second moments."),
    "theta": say(
        "Angle from the leg $b$, towards the leg $h$, to the major axis. Local y and z are the principal axes, y the "
        "major one: a roll of $θ$ puts the legs $b$ and $h$ where y and z lie without a roll."
    ),
}


def _shape_and_dimensions(section: Section) -> tuple[str, dict[str, float]]:
    """Return a section's shape, and the dimensions that its formulas take. A radius of 0 is left out."""
    shape: str
    if section.shape:
        shape = section.shape
        dimensions = {key: getattr(section, key) for key in (*SHAPE_DIMENSIONS[shape], "r")}
    else:
        profile = rolled_name(section.profile or "") or ""
        dimensions = asdict(ROLLED[profile])
        shape = dimensions.pop("shape")
    return shape, {key: value for key, value in dimensions.items() if value}


def width_and_depth(section: Section) -> tuple[float, float]:
    """Return the overall width b and depth h of a thin-walled section other than a tube, in m."""
    _, dimensions = _shape_and_dimensions(section)
    return dimensions["b"], dimensions["h"]


def printed_examples(sections: Mapping[str, Section]) -> set[str]:
    """Return the sections whose working is printed: for each set of formulas, the first that uses most of them."""
    examples: dict[tuple[str, bool], str] = {}
    for name in sorted(sections, key=lambda name: _count_unused_formulas(sections[name])):
        shape, dimensions = _shape_and_dimensions(sections[name])
        has_radius = "r" in dimensions
        examples.setdefault((shape, has_radius), name)
    return set(examples.values())


def _count_unused_formulas(section: Section) -> int:
    """Return how many of the six properties are typed or left out, and so do not come from the dimensions."""
    typed = [key for key in ("A", "Iy", "Iz", "J") if getattr(section, key) is not None]
    has_typed_shear_area = section.Av or section.Avy or section.Avz
    if section.shear and not has_typed_shear_area:
        return len(typed)
    return len(typed) + 2


def work_shape(sheet: Sheet, name: str, section: Section, printed: bool) -> dict[str, Expr]:
    """Write the intermediate steps of a section's formulas, and return the formula of each property."""

    def write_step(key: str, symbol: str, formula: Expr, unit: str) -> Expr:
        shown = None if printed else ()
        with sheet.only_in_full(key in _TORSION_STEPS):
            return sheet.step(f"section.{name}.{key}", _STEP_DESCRIPTIONS[key], symbol, formula, unit, shown=shown)

    if printed and section.profile:
        text = say("{profile}, with the nominal dimensions of EN 10365.", profile=rolled_name(section.profile))
        sheet.paragraph(text)
    shape, dimensions = _shape_and_dimensions(section)
    operands = {}
    for key, value in dimensions.items():
        input_name = "profile" if section.profile else key
        operands[key] = var(_DIMENSION_SYMBOLS[key], value, input_ref("sections", name, input_name))
    return _FORMULAS[shape](write_step, **operands)


def write_dimensions(sheet: Sheet, sections: Mapping[str, Section]) -> None:
    """Write the introduction to the thin-walled sections, and the table of their dimensions."""
    sheet.heading(say("Thin-walled sections"), minor=True)
    text = say(
        "The section properties are calculated from the dimensions, and the calculation is shown for one section of "
        "each shape. Only St Venant torsion is included: warping and the offset of the shear centre are neglected."
    )
    sheet.paragraph(text)
    sheet.table(
        "sections.dimensions",
        say("Dimensions of the thin-walled sections"),
        Column(say("Section"), list(sections)),
        Column(say("Shape"), [_shape_label(section) for section in sections.values()]),
        *_dimension_columns(list(sections.values())),
        uses=[input_ref("sections", name) for name in sections],
    )


def _shape_label(section: Section) -> Label | None:
    if section.shape:
        return _SHAPE_NAMES[section.shape]
    return rolled_name(section.profile or "")


def _dimension_columns(sections: Sequence[Section]) -> Iterator[Column]:
    rows = [_shape_and_dimensions(section)[1] for section in sections]
    for key, symbol in _DIMENSION_SYMBOLS.items():
        if not any(key in dimensions for dimensions in rows):
            continue
        values = np.array([dimensions.get(key, math.nan) for dimensions in rows])
        if key == "slope":
            yield Column(notation(f"${symbol}$"), 100 * values, "%")
        else:
            yield Column(notation(f"${symbol}$"), 1000 * values, "mm")


def write_property_tables(
    sheet: Sheet, sections: Mapping[str, Section], properties: Mapping[str, SectionProperties]
) -> None:
    """Write the table of the sections' factors, if they have any, and the table of their properties."""
    names = Column(say("Section"), list(sections))
    factor_columns = list(_factor_columns(list(sections.values())))
    if factor_columns:
        uses = [input_ref("sections", name) for name in sections]
        sheet.table("sections.factors", say("Factors on the thin-walled sections"), names, *factor_columns, uses=uses)

    rows = [properties[name] for name in sections]
    columns = list(_catalogue_columns(rows))
    angles = np.array([_principal_angle(section) for section in sections.values()])
    if np.isfinite(angles).any():
        columns.append(Column(notation("$θ$"), np.degrees(angles), "°"))
    caption = say("Properties of the thin-walled sections, including stiffness factors and modifiers")
    sheet.table("sections.properties", caption, names, *columns, uses=property_step_ids(rows))


def _catalogue_columns(sections: Sequence[SectionProperties]) -> Iterator[Column]:
    """Yield a column, in cm² or cm⁴, for each property that any of the sections has."""
    for key, unit in PROPERTY_UNITS.items():
        values = np.array([section.value(key) if key in section.values else math.nan for section in sections])
        is_known = np.isfinite(values)
        if is_known.any():
            scale, catalogue_unit = _CATALOGUE_UNITS[unit]
            heading = notation(f"${property_symbol(key)}$")
            yield Column(heading, scale * values, catalogue_unit, mixed=bool(is_known.all()))


def _principal_angle(section: Section) -> float:
    """Return the angle in rad from an angle section's leg b to its major axis; NaN for any other shape."""
    shape, dimensions = _shape_and_dimensions(section)
    if shape != "angle":
        return math.nan
    step_values: dict[str, float] = {}

    def record_step(key: str, symbol: str, formula: Expr, unit: str) -> Expr:
        step_values[key] = formula.value
        return formula

    operands = {key: var(key, value) for key, value in dimensions.items()}
    steel_shapes.principal_angle(record_step, **operands)
    return step_values.get("theta", math.nan)


def _factor_columns(sections: Sequence[Section]) -> Iterator[Column]:
    """Yield a column for the stiffness factor and for each modifier, unless it is 1 in every section."""
    factors = {"k_s": [stiffness_factor(section) for section in sections]}
    for section in sections:
        for key, value in section.modifiers or SectionModifiers():
            factors.setdefault(f"m_{key}", []).append(value)
    for symbol, values in factors.items():
        if set(values) != {1}:
            yield Column(notation(f"${symbol}$"), np.array(values))
