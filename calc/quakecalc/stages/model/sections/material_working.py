"""A material's moduli E and G, in kN/m², and its unit weight, in kN/m³, with their working."""

from collections.abc import Iterator

from quakecalc.project.schema.materials import CONCRETE_MODULI, Material
from quakecalc.project.schema.steel import STEEL_MODULUS, STEEL_POISSON, STEEL_WEIGHT
from quakecalc.structure.elements.sections import CONCRETE_MODULUS_RANGE, CONCRETE_UNIT_WEIGHT, ElasticMaterial
from quakecalc.working.blocks import Label, Notice, input_ref
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet

LEAST_LIKELY_MODULUS = 250e3  # kN/m²: below any masonry, and above steel's modulus typed in MPa
_STEEL_CLAUSE = say("EN 1993-1-1, 3.2.6")


def work_moduli(sheet: Sheet, name: str, material: Material, with_shear: bool) -> ElasticMaterial:
    """Write the steps for a material, and return its moduli. G is worked only `with_shear`."""
    E = _work_elastic_modulus(sheet, name, material)
    unit_weight = _work_unit_weight(sheet, name, material)
    sheet.add(*_unit_warnings(name, material))
    G = None
    if with_shear:
        G = _work_shear_modulus(sheet, name, material, E)
    is_concrete = material.strength is not None or CONCRETE_MODULUS_RANGE[0] <= E.value <= CONCRETE_MODULUS_RANGE[1]
    return ElasticMaterial(E=E, G=G, unit_weight=unit_weight, concrete=is_concrete, poisson=material.poisson)


def _work_elastic_modulus(sheet: Sheet, name: str, material: Material) -> Expr:
    """Take E from the concrete class, from the steel grade, or as given."""
    clause: Label = ""
    if material.concrete_class:
        text = say("Secant modulus of {name}, concrete of class {grade}.", name=name, grade=material.concrete_class)
        modulus = CONCRETE_MODULI[material.concrete_class] * 1e6  # the table is in GPa
        key = "class"
        clause = say("EN 1992-1-1, Table 3.1")
    elif material.grade:
        text = say("Modulus of elasticity of {name}, steel of grade {grade}.", name=name, grade=material.grade)
        modulus = STEEL_MODULUS
        key = "grade"
        clause = _STEEL_CLAUSE
    else:
        assert material.E is not None
        text = say("Modulus of elasticity of {name}.", name=name)
        modulus = material.E
        key = "E"
    return sheet.given(f"material.{name}.E", text, "E", modulus, "kN/m²", input_ref("materials", name, key), clause)


def _work_unit_weight(sheet: Sheet, name: str, material: Material) -> float | None:
    """Return the unit weight as given, or else that of concrete or steel; None if it is not known."""
    if material.unit_weight is not None:
        return material.unit_weight
    if material.concrete_class:
        return CONCRETE_UNIT_WEIGHT
    if not material.grade:
        return None
    text = say("Unit weight of {name}.", name=name)
    source = input_ref("materials", name, "grade")
    clause = say("EN 1991-1-1, Table A.4")
    weight = sheet.given(f"material.{name}.weight", text, "γ", STEEL_WEIGHT, "kN/m³", source, clause)
    return float(weight.value)


def _work_shear_modulus(sheet: Sheet, name: str, material: Material, E: Expr) -> Expr:
    """Take G as given, or else as E / 2 (1 + ν)."""
    clause: Label = ""
    if material.G:
        formula = var("G", material.G, input_ref("materials", name, "G"))
    else:
        poisson = var("ν", material.poisson, input_ref("materials", name, "poisson"))
        formula = E / (2 * (1 + poisson))
        if material.grade and material.poisson == STEEL_POISSON:
            clause = _STEEL_CLAUSE
    return sheet.step(f"material.{name}.G", say("Shear modulus of {name}.", name=name), "G", formula, "kN/m²", clause)


def _unit_warnings(name: str, material: Material) -> Iterator[Notice]:
    """Warn of a modulus that was probably typed in MPa without its unit.

    The period would not show that mistake where the material is only an infill's or a few members'.
    """
    for symbol, modulus in (("E", material.E), ("G", material.G)):
        if modulus and modulus < LEAST_LIKELY_MODULUS:
            text = say(
                "{symbol} of {name} is only {value} MPa, which is far below any structural material. A number without "
                "a unit is read in kN/m²: write the unit if you meant MPa.",
                symbol=symbol,
                name=name,
                value=modulus / 1000,
            )
            yield Notice(text)
