"""The working of rolled and other thin-walled sections: the parts of their formulas, and their tables."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict

import numpy as np

from quakecalc.project.schema.materials import SHAPE_DIMENSIONS, Section, SectionModifiers
from quakecalc.project.schema.steel import ROLLED, rolled_name
from quakecalc.structure.elements import steel_shapes
from quakecalc.structure.elements.sections import CRACKED, Properties
from quakecalc.working.blocks import Column, Label, input_ref
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet

PROPERTY_UNITS = {"A": "m²", "Iy": "m⁴", "Iz": "m⁴", "J": "m⁴", "Avy": "m²", "Avz": "m²"}
_AS_PUBLISHED = {"m²": (1e4, "cm²"), "m⁴": (1e8, "cm⁴")}
_SYMBOLS = {
    "h": "h", "b": "b", "d": "d", "tw": "t_w", "tf": "t_f", "t": "t",
    "r": "r", "toe": "r_t", "slope": "s", "gauge": "u",
}  # fmt: skip
_FORMULAS: Mapping[str, Callable[..., dict[str, Expr]]] = {
    "I": steel_shapes.i_shape,
    "channel": steel_shapes.channel,
    "box": steel_shapes.box,
    "tube": steel_shapes.tube,
    "angle": steel_shapes.principal_angle,
}
_SHAPE_NAMES: Mapping[str, Label] = {"I": "I", "box": say("box"), "tube": say("tube"), "angle": say("angle section")}
_PARTS = {
    "hw": say("Depth of the web between the flanges."),
    "Ar": say("Area of one root fillet."),
    "At": say("Area that one rounded toe takes away."),
    "D": say("Diameter of the largest circle within a junction of the plates."),
    "alpha": say("Coefficient of a junction's share in the torsion constant."),
    "bf": say("Width of the outstand."),
    "t1": say("Thickness of the flange at its tip. It has the slope $s$, and is $t_f$ thick at $u$ from the tip."),
    "t2": say("Thickness of the flange at the web."),
    "Af": say("Area of one outstand."),
    "yf": say("Its centroid, from the back of the section."),
    "zf": say("Its centroid, from mid-depth."),
    "If": say("Its own second moment of area about z."),
    "phi": say("Half the angle of a fillet's arc."),
    "yr": say("Centroid of a root fillet, from the back of the section."),
    "zr": say("Centroid of a root fillet, from mid-depth."),
    "yt": say("Centroid of a toe's rounding, along $b$."),
    "zt": say("Centroid of a toe's rounding, along $h$."),
    "yc": say("Centroid of the section along $b$, from its back."),
    "zc": say("Centroid of the section along $h$, from its back."),
    "hi": say("Inner depth."),
    "bi": say("Inner width."),
    "hm": say("Depth between the middles of the walls."),
    "bm": say("Width between the middles of the walls."),
    "ri": say("Inner radius of a corner."),
    "Ao": say("Area that rounding takes from an outer corner."),
    "Ai": say("Area that rounding adds to an inner corner."),
    "pm": say("Length of the wall's centre line."),
    "Am": say("Area within that line."),
    "di": say("Inner diameter."),
    "rt": say("Radius of the toes."),
    "er": say("Centroid of a root fillet, from the back of the section."),
    "et": say("Centroid of a toe's rounding, from the back of its leg."),
    "Ib": say("Second moment of area about the centroidal axis parallel to the leg $b$."),
    "Ih": say("Second moment of area about the centroidal axis parallel to the leg $h$."),
    "Ibh": say("Product of area about those axes."),
    "Id": say("Half the difference of the principal second moments."),
    "theta": say(
        "Angle from the leg $b$, towards the leg $h$, to the major axis. Local y and z are the principal axes, y the "
        "major one: a roll of $θ$ puts the legs $b$ and $h$ where y and z lie without a roll."
    ),
}


def property_symbol(key: str) -> str:
    return key if len(key) == 1 else f"{key[0]}_{key[1:]}"


def _dimensions(section: Section) -> tuple[str, dict[str, float]]:
    """The shape, and the sizes that its formulas take. A radius of 0 is none."""
    if section.shape:
        sizes = {key: getattr(section, key) for key in (*SHAPE_DIMENSIONS[section.shape], "r")}
    else:
        sizes = asdict(ROLLED[rolled_name(section.profile or "") or ""])
    return section.shape or sizes.pop("shape"), {key: size for key, size in sizes.items() if size}


def examples(sections: Mapping[str, Section]) -> set[str]:
    """For each set of formulas, the first of the sections that use most of them."""

    def unused(name: str) -> int:
        section = sections[name]
        computed_shear = section.shear and not (section.Av or section.Avy or section.Avz)
        return sum(getattr(section, key) is not None for key in ("A", "Iy", "Iz", "J")) + 2 * (not computed_shear)

    chosen: dict[tuple[str, bool], str] = {}
    for name in sorted(sections, key=unused):
        form, sizes = _dimensions(sections[name])
        chosen.setdefault((form, "r" in sizes), name)
    return set(chosen.values())


def shape(sheet: Sheet, name: str, section: Section, printed: bool) -> tuple[dict[str, Expr], float, float]:
    """The formulas of the properties, and the outer b and h."""

    def named(key: str, symbol: str, formula: Expr, unit: str) -> Expr:
        shown = None if printed else ()
        return sheet.step(f"section.{name}.{key}", _PARTS[key], symbol, formula, unit, shown=shown)

    form, sizes = _dimensions(section)
    if printed and section.profile:
        text = say("{profile}, with the nominal dimensions of EN 10365.", profile=rolled_name(section.profile))
        sheet.paragraph(text)
    operands = {
        key: var(_SYMBOLS[key], size, input_ref("sections", name, "profile" if section.profile else key))
        for key, size in sizes.items()
    }
    return _FORMULAS[form](named, **operands), section.d or sizes["b"], section.d or sizes["h"]


def introduce(sheet: Sheet, sections: Mapping[str, Section]) -> None:
    sheet.heading(say("Thin-walled sections"), minor=True)
    text = say(
        "Their properties follow from their dimensions. One section of each shape is worked, and a table then "
        "lists them all. Torsion is St Venant's: warping, and the offset of a shear centre from the centroid, are "
        "ignored."
    )
    sheet.paragraph(text)
    sizes = [_dimensions(section)[1] for section in sections.values()]
    shapes = [_SHAPE_NAMES[s.shape] if s.shape else rolled_name(s.profile or "") for s in sections.values()]
    columns = [
        Column(notation(f"${symbol}$"), np.array([scale * size.get(key, math.nan) for size in sizes]), unit)
        for key, symbol in _SYMBOLS.items()
        for scale, unit in [(100, "%") if key == "slope" else (1000, "mm")]
        if any(key in size for size in sizes)
    ]
    names = Column(say("Section"), list(sections))
    uses = [input_ref("sections", name) for name in sections]
    caption = say("Dimensions of the thin-walled sections")
    sheet.table("sections.dimensions", caption, names, Column(say("Shape"), shapes), *columns, uses=uses)


def tabulate(sheet: Sheet, sections: Mapping[str, Section], properties: Mapping[str, Properties]) -> None:
    names, rows = Column(say("Section"), list(sections)), [properties[name].values for name in sections]
    columns = []
    for key, unit in PROPERTY_UNITS.items():
        if any(key in row for row in rows):
            scale, published = _AS_PUBLISHED[unit]
            values = np.array([scale * row[key].value if key in row else math.nan for row in rows])
            columns.append(
                Column(notation(f"${property_symbol(key)}$"), values, published, mixed=bool(np.isfinite(values).all()))
            )
    turns = np.array([_principal_turn(section) for section in sections.values()])
    if np.isfinite(turns).any():
        columns.append(Column(notation("$θ$"), np.degrees(turns), "°"))
    if factors := list(_factors(sections)):
        uses = [input_ref("sections", name) for name in sections]
        sheet.table("sections.factors", say("Factors on the thin-walled sections"), names, *factors, uses=uses)
    caption = say("Properties of the thin-walled sections, with any factors applied")
    sheet.table("sections.properties", caption, names, *columns, uses=[v.ref for row in rows for v in row.values()])


def _principal_turn(section: Section) -> float:
    parts = {}

    def named(key: str, symbol: str, formula: Expr, unit: str) -> Expr:
        parts[key] = formula.value
        return formula

    form, sizes = _dimensions(section)
    if form == "angle":
        steel_shapes.principal_angle(named, **{key: var(key, size) for key, size in sizes.items()})
    return parts.get("theta", math.nan)


def _factors(sections: Mapping[str, Section]) -> Iterator[Column]:
    factors = {"k_s": [CRACKED if section.cracked else section.stiffness_factor for section in sections.values()]}
    for section in sections.values():
        for key, value in section.modifiers or SectionModifiers():
            factors.setdefault(f"m_{key}", []).append(value)
    for symbol, values in factors.items():
        if set(values) != {1}:
            yield Column(notation(f"${symbol}$"), np.array(values))
