"""Moduli and cross-section properties, with their working."""

from collections.abc import Mapping
from functools import partial

from quakecalc.project.schema.materials import CONCRETE_MODULI, Material, Section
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
from quakecalc.working.blocks import Notice, input_ref
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet

SOFTEST = 250e3  # kN/m2: below any masonry, and above steel's modulus typed in MPa


def moduli(sheet: Sheet, name: str, material: Material, with_shear: bool) -> Moduli:
    source, id = partial(input_ref, "materials", name), f"material.{name}"
    weight = material.unit_weight
    if material.concrete_class:
        text = say("Secant modulus of {name}, concrete of class {grade}.", name=name, grade=material.concrete_class)
        modulus = CONCRETE_MODULI[material.concrete_class] * 1e6
        E = sheet.given(f"{id}.E", text, "E", modulus, "kN/m²", source("class"), say("EN 1992-1-1, Table 3.1"))
        weight = weight or CONCRETE_WEIGHT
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
    concrete = CONCRETE_RANGE[0] <= E.value <= CONCRETE_RANGE[1]
    if not with_shear:
        return Moduli(E, None, weight, concrete)
    poisson = var("ν", material.poisson, source("poisson"))
    shear = var("G", material.G, source("G")) if material.G else E / (2 * (1 + poisson))
    return Moduli(
        E, sheet.step(f"{id}.G", say("Shear modulus of {name}.", name=name), "G", shear, "kN/m²"), weight, concrete
    )


def _part(sheet: Sheet, id: str, key: str, symbol: str, formula: Expr, unit: str) -> Expr:
    text = {"hw": say("Depth of the web below the flange."), "zc": say("Depth of the centroid below the top.")}[key]
    return sheet.step(f"{id}.{key}", text, symbol, formula, unit)


def section_properties(sheet: Sheet, name: str, section: Section, material: Moduli, spatial: bool) -> Properties:
    source, id = partial(input_ref, "sections", name), f"section.{name}"
    sheet.heading(say("Section {name}", name=name), minor=True)
    size = {
        key: var(symbol, getattr(section, key), source(key))
        for key, symbol in {"b": "b", "h": "h", "bf": "b_f", "hf": "h_f", "d": "d"}.items()
        if getattr(section, key)
    }
    shape = (
        circle(**size)
        if "d" in size
        else tee(partial(_part, sheet, id), **size)
        if "bf" in size
        else rectangle(**size)
        if size
        else {}
    )
    formulas = {key: expr for key, expr in shape.items() if section.shear or not key.startswith("Av")}
    for key, typed in {"A": "A", "Iy": "Iy", "Iz": "Iz", "J": "J", "Avy": "Av", "Avz": "Av"}.items():
        if getattr(section, typed) is not None:
            formulas[key] = var(_symbol(key), getattr(section, typed), source(typed))
    factor = stiffness_factor(section.cracked, section.stiffness_factor, ("sections", name))
    values = work_properties(sheet, id, formulas, factor, spatial)
    return Properties(material, values, section.d or section.b or 0.0, section.d or section.h or 0.0, factor.value < 1)


def stiffness_factor(cracked: bool, factor: float, key: tuple[str | int, ...]) -> Expr:
    return var("k_s", CRACKED if cracked else factor, input_ref(*key, "cracked" if cracked else "stiffness_factor"))


def work_properties(
    sheet: Sheet, id: str, formulas: Mapping[str, Expr], factor: Expr, spatial: bool
) -> dict[str, Expr]:
    """One step per property that the model uses, flexure and shear reduced by the stiffness factor."""
    described: dict[str, tuple[Message, str]] = {
        "A": (say("Area of the section."), "m²"),
        "Iy": (say("Second moment of area about the local y axis."), "m⁴"),
        "Iz": (say("Second moment of area about the local z axis."), "m⁴"),
        "J": (say("Torsion constant."), "m⁴"),
        "Avy": (say("Shear area along the local y axis."), "m²"),
        "Avz": (say("Shear area along the local z axis."), "m²"),
    }
    values = {}
    for key, (text, unit) in described.items():
        if key not in formulas or (not spatial and key in ("Iz", "J", "Avy")):
            continue
        expr, clause = formulas[key], ""
        if factor.value != 1 and key not in ("A", "J"):
            expr, clause = factor * expr, "4.3.1(7)"
            text = say("{sentence} The factor $k_s$ allows for cracking.", sentence=text)
        values[key] = sheet.step(f"{id}.{key}", text, _symbol(key), expr, unit, clause)
    return values


def _symbol(key: str) -> str:
    return key if len(key) == 1 else f"{key[0]}_{key[1:]}"
