"""Moduli and cross-section properties, with their working."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from quakecalc.project.schema.materials import CONCRETE_MODULI, Material, Section, SectionModifiers
from quakecalc.project.schema.steel import STEEL_MODULUS, STEEL_POISSON, STEEL_WEIGHT
from quakecalc.stages.model.sections import steel_working
from quakecalc.stages.model.sections.steel_working import PROPERTY_UNITS, property_symbol
from quakecalc.structure.elements.sections import (
    CONCRETE_RANGE,
    CONCRETE_WEIGHT,
    CRACKED,
    Moduli,
    Properties,
    circle,
    rectangle,
    tee,
)
from quakecalc.working.blocks import Column, Notice, input_ref
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet

SOFTEST = 250e3  # kN/m2: below any masonry, and above steel's modulus typed in MPa
ROUNDED = 0.95  # a typed inertia above this share of the calculated one is a table's value, not a cracked one
_SIZES = {"b": "b", "h": "h", "bf": "b_f", "hf": "h_f", "d": "d"}
_STEEL_CLAUSE = say("EN 1993-1-1, 3.2.6")


def moduli(sheet: Sheet, name: str, material: Material, with_shear: bool) -> Moduli:
    source, id = partial(input_ref, "materials", name), f"material.{name}"
    weight = material.unit_weight
    if material.concrete_class:
        text = say("Secant modulus of {name}, concrete of class {grade}.", name=name, grade=material.concrete_class)
        modulus = CONCRETE_MODULI[material.concrete_class] * 1e6
        E = sheet.given(f"{id}.E", text, "E", modulus, "kN/m²", source("class"), say("EN 1992-1-1, Table 3.1"))
        weight = CONCRETE_WEIGHT if weight is None else weight
    elif material.grade:
        text = say("Modulus of elasticity of {name}, steel of grade {grade}.", name=name, grade=material.grade)
        E = sheet.given(f"{id}.E", text, "E", STEEL_MODULUS, "kN/m²", source("grade"), _STEEL_CLAUSE)
        if weight is None:
            text, clause = say("Unit weight of {name}.", name=name), say("EN 1991-1-1, Table A.4")
            weight = sheet.given(f"{id}.weight", text, "γ", STEEL_WEIGHT, "kN/m³", source("grade"), clause).value
    else:
        assert material.E is not None
        E = sheet.given(
            f"{id}.E", say("Modulus of elasticity of {name}.", name=name), "E", material.E, "kN/m²", source("E")
        )
    # The period would not show this slip where the material is only an infill's or a few members'.
    for symbol, value in (("E", material.E), ("G", material.G)):
        if value and value < SOFTEST:
            text = say(
                "{symbol} of {name} is only {value} MPa, which is far below any structural material. A bare number is "
                "in kN/m²: write the unit if you meant MPa.",
                symbol=symbol, name=name, value=value / 1000,
            )  # fmt: skip
            sheet.add(Notice(text))
    concrete = material.strength is not None or CONCRETE_RANGE[0] <= E.value <= CONCRETE_RANGE[1]
    G = None
    if with_shear:
        poisson = var("ν", material.poisson, source("poisson"))
        shear = var("G", material.G, source("G")) if material.G else E / (2 * (1 + poisson))
        clause_G = _STEEL_CLAUSE if material.grade and not material.G and material.poisson == STEEL_POISSON else ""
        G = sheet.step(f"{id}.G", say("Shear modulus of {name}.", name=name), "G", shear, "kN/m²", clause_G)
    return Moduli(E, G, weight, concrete, material.poisson)


def _part(sheet: Sheet, id: str, key: str, symbol: str, formula: Expr, unit: str) -> Expr:
    text = {"hw": say("Depth of the web below the flange."), "zc": say("Depth of the centroid below the top.")}[key]
    return sheet.step(f"{id}.{key}", text, symbol, formula, unit)


def work_sections(
    sheet: Sheet, sections: Mapping[str, Section], materials: Mapping[str, Moduli], spatial: bool
) -> dict[str, Properties]:
    """Every section. Of the thin-walled ones one of each shape is printed, and all are tabulated."""
    thin = {name: section for name, section in sections.items() if section.thin_walled}
    found, worked = {}, set()
    for name, section in sections.items():
        if name not in thin:
            form = bool(section.bf), bool(section.d), bool(section.b)
            with sheet.aside(form in worked):
                found[name] = section_properties(sheet, name, section, materials[section.material], spatial)
            worked.add(form)
    if len(found) > len(worked):
        _solid_table(sheet, sections, found)
    if thin:
        steel_working.introduce(sheet, thin)
        printed = steel_working.examples(thin)
        for name, section in thin.items():
            found[name] = _section(sheet, name, section, materials[section.material], spatial, name in printed)
        steel_working.tabulate(sheet, thin, found)
    return {name: found[name] for name in sections}


def _solid_table(sheet: Sheet, sections: Mapping[str, Section], found: Mapping[str, Properties]) -> None:
    given = [sections[name] for name in found]
    sizes = {symbol: [getattr(section, key) or np.nan for section in given] for key, symbol in _SIZES.items()}
    factors = [CRACKED if section.cracked else section.stiffness_factor for section in given]
    with sheet.digest():
        sheet.table(
            "sections.solid",
            say("All solid sections, with any factors applied to their properties"),
            Column(say("Section"), list(found)),
            Column(say("Material"), [section.material for section in given]),
            *(Column(notation(f"${symbol}$"), np.array(v), "m") for symbol, v in sizes.items() if np.isfinite(v).any()),
            Column(notation("$k_s$"), np.array(factors)),
            *property_columns(list(found.values())),
            uses=[value.ref for properties in found.values() for value in properties.values.values()],
        )


def property_columns(rows: Sequence[Properties]) -> Iterator[Column]:
    for key, unit in PROPERTY_UNITS.items():
        if any(key in row.values for row in rows):
            values = [row.values[key].value if key in row.values else "" for row in rows]
            yield Column(notation(f"${property_symbol(key)}$"), values, unit, mixed=True)


def section_properties(sheet: Sheet, name: str, section: Section, material: Moduli, spatial: bool) -> Properties:
    return _section(sheet, name, section, material, spatial, printed=True)


def _section(sheet: Sheet, name: str, section: Section, material: Moduli, spatial: bool, printed: bool) -> Properties:
    source, id = partial(input_ref, "sections", name), f"section.{name}"
    typed = dict(_typed(name, section))
    modifiers = {
        key: var(f"m_{key}", value, source("modifiers", key)) for key, value in section.modifiers or () if value != 1
    }
    if printed or any(_is_used(key, spatial) for key in typed):
        sheet.heading(say("Section {name}", name=name), minor=True)
    if section.thin_walled:
        shape, b, h = steel_working.shape(sheet, name, section, printed)
    else:
        shape, b, h = _solid_shape(sheet, name, section), section.d or section.b or 0.0, section.d or section.h or 0.0
    gross = {key: expr for key, expr in shape.items() if section.shear or not key.startswith("Av")} | typed
    gross = {key: gross[key] for key in PROPERTY_UNITS if key in gross and _is_used(key, spatial)}
    factor = stiffness_factor(section.cracked, section.stiffness_factor, ("sections", name))
    cracks = material.concrete or not section.thin_walled
    values = {}
    for key, formula in gross.items():
        if key.startswith("Av") and key in modifiers and not modifiers[key].value:
            if printed:
                sheet.paragraph(say("A modifier of 0 leaves out the shear deformation along {axis}.", axis=key[-1]))
        else:
            values[key] = _property(
                sheet, id, key, formula, factor, modifiers.get(key), cracks, printed or key in typed
            )
    scale = section.modifiers or SectionModifiers()
    reduced = any(
        factor.value * getattr(scale, key) < 1 or gross[key].value < ROUNDED * shape.get(key, gross[key]).value
        for key in ("Iy", "Iz")
        if key in gross
    )
    weight = None
    if "A" in gross and material.unit_weight is not None:
        weight = gross["A"].value * material.unit_weight * scale.weight
        if printed and ("A" in modifiers or "weight" in modifiers):
            text = say(
                "Self-weight is {weight} kN/m: the area before its modifier, times the unit weight, times {factor}.",
                weight=weight, factor=scale.weight,
            )  # fmt: skip
            sheet.paragraph(text)
    unfactored = {key: formula.value for key, formula in gross.items()}
    return Properties(material, values, b, h, reduced, weight, section.thin_walled, unfactored)


def _typed(name: str, section: Section) -> Iterator[tuple[str, Expr]]:
    for key in PROPERTY_UNITS:
        written = "Av" if key.startswith("Av") and getattr(section, key) is None else key
        if (value := getattr(section, written)) is not None:
            yield key, var(property_symbol(key), value, input_ref("sections", name, written))


def _solid_shape(sheet: Sheet, name: str, section: Section) -> dict[str, Expr]:
    size = {
        key: var(symbol, getattr(section, key), input_ref("sections", name, key))
        for key, symbol in _SIZES.items()
        if getattr(section, key)
    }
    if "bf" in size:
        return tee(partial(_part, sheet, f"section.{name}"), **size)
    return circle(**size) if "d" in size else rectangle(**size) if size else {}


def stiffness_factor(cracked: bool, factor: float, key: tuple[str | int, ...]) -> Expr:
    return var("k_s", CRACKED if cracked else factor, input_ref(*key, "cracked" if cracked else "stiffness_factor"))


def work_properties(
    sheet: Sheet, id: str, formulas: Mapping[str, Expr], factor: Expr, spatial: bool
) -> dict[str, Expr]:
    """One step per property that the model uses, flexure and shear reduced by the stiffness factor."""
    return {
        key: _property(sheet, id, key, formulas[key], factor)
        for key in PROPERTY_UNITS
        if key in formulas and _is_used(key, spatial)
    }


def _is_used(key: str, spatial: bool) -> bool:
    return spatial or key in ("A", "Iy", "Avz")


def _property(
    sheet: Sheet,
    id: str,
    key: str,
    formula: Expr,
    factor: Expr,
    modifier: Expr | None = None,
    cracks: bool = True,
    printed: bool = True,
) -> Expr:
    text = {
        "A": say("Area of the section."),
        "Iy": say("Second moment of area about the local y axis."),
        "Iz": say("Second moment of area about the local z axis."),
        "J": say("Torsion constant."),
        "Avy": say("Shear area along the local y axis."),
        "Avz": say("Shear area along the local z axis."),
    }[key]
    clause = ""
    if factor.value != 1 and key not in ("A", "J"):
        formula = factor * formula
        if cracks:
            text, clause = say("{sentence} The factor $k_s$ allows for cracking.", sentence=text), "4.3.1(7)"
    if modifier:
        formula, text = modifier * formula, say("{sentence} The factor $m$ is its modifier.", sentence=text)
    symbol, unit = property_symbol(key), PROPERTY_UNITS[key]
    return sheet.step(f"{id}.{key}", text, symbol, formula, unit, clause, shown=None if printed else ())
