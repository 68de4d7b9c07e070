"""Moduli and cross-section properties, with their working."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from quakecalc.project.schema.building import CONCRETE_MODULI, Material, Section
from quakecalc.working.blocks import Notice, input_ref
from quakecalc.working.expr import PI, Expr, num, var
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet

CRACKED = 0.5  # EN 1998-1 4.3.1(7)
CONCRETE_WEIGHT = 25.0  # kN/m3, EN 1991-1-1 Table A.1
SOFTEST = 250e3  # kN/m2: below any masonry, and above steel's modulus typed in MPa


@dataclass(frozen=True)
class Moduli:
    E: Expr
    G: Expr | None  # only where a member twists or deforms in shear
    unit_weight: float | None


@dataclass(frozen=True)
class Properties:
    """What a member's stiffness needs, after the stiffness factor. A property that was not given is absent."""

    material: Moduli
    values: Mapping[str, Expr]  # of A, Iy, Iz, J, Avy, Avz
    b: float = 0.0  # outer sizes along local y and z, where known
    h: float = 0.0

    def value(self, name: str) -> float:
        return self.values[name].value if name in self.values else 0.0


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
    if not with_shear:
        return Moduli(E, None, weight)
    poisson = var("ν", material.poisson, source("poisson"))
    shear = var("G", material.G, source("G")) if material.G else E / (2 * (1 + poisson))
    return Moduli(E, sheet.step(f"{id}.G", say("Shear modulus of {name}.", name=name), "G", shear, "kN/m²"), weight)


def rectangle(b: Expr, h: Expr) -> dict[str, Expr]:
    return {"A": b * h, "Iy": b * h**3 / 12, "Iz": h * b**3 / 12, "J": _torsion_constant(b, h),
            "Avy": 5 * b * h / 6, "Avz": 5 * b * h / 6}  # fmt: skip


def _torsion_constant(b: Expr, h: Expr) -> Expr:
    a, c = (b, h) if b.value >= h.value else (h, b)
    return a * c**3 * (num(1) / 3 - 0.21 * (c / a) * (1 - c**4 / (12 * a**4)))


def _circle(d: Expr) -> dict[str, Expr]:
    area, inertia = PI * d**2 / 4, PI * d**4 / 64
    return {"A": area, "Iy": inertia, "Iz": inertia, "J": PI * d**4 / 32, "Avy": 0.9 * area, "Avz": 0.9 * area}


def _tee(sheet: Sheet, id: str, b: Expr, h: Expr, bf: Expr, hf: Expr) -> dict[str, Expr]:
    """Flange and web as two rectangles. The web carries the vertical shear, the flange the horizontal."""
    hw = sheet.step(f"{id}.hw", say("Depth of the web below the flange."), "h_w", h - hf, "m")
    area = bf * hf + b * hw
    depth = (bf * hf**2 / 2 + b * hw * (hf + hw / 2)) / area
    zc = sheet.step(f"{id}.zc", say("Depth of the centroid below the top."), "z_c", depth, "m")
    return {
        "A": area,
        "Iy": bf * hf**3 / 12 + bf * hf * (zc - hf / 2) ** 2 + b * hw**3 / 12 + b * hw * (hf + hw / 2 - zc) ** 2,
        "Iz": hf * bf**3 / 12 + hw * b**3 / 12,
        "J": _torsion_constant(bf, hf) + _torsion_constant(b, hw),
        "Avy": 5 * bf * hf / 6,
        "Avz": b * h,
    }


def section_properties(sheet: Sheet, name: str, section: Section, material: Moduli, spatial: bool) -> Properties:
    source, id = partial(input_ref, "sections", name), f"section.{name}"
    sheet.heading(say("Section {name}", name=name), minor=True)
    size = {
        key: var(symbol, getattr(section, key), source(key))
        for key, symbol in {"b": "b", "h": "h", "bf": "b_f", "hf": "h_f", "d": "d"}.items()
        if getattr(section, key)
    }
    shape = (
        _circle(**size)
        if "d" in size
        else _tee(sheet, id, **size)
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
    return Properties(material, values, section.d or section.b or 0.0, section.d or section.h or 0.0)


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
