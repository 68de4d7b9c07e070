"""Rules of materials and cross-sections."""

from quakecalc.project.reading.reader import UNREAD
from quakecalc.project.schema.materials import Material, Section
from quakecalc.project.schema.rules import (
    Refusals,
    Rules,
    Scope,
    exactly_one,
    given,
)
from quakecalc.refusal import Refusal, listed

_SHAPES: tuple[list[str], ...] = ([], ["d"], ["b", "h"], ["b", "h", "bf", "hf"])


def _shape(section: Section, _: Scope) -> Refusals:
    if any(value is UNREAD and name not in section.model_fields_set for name, value in section):
        return
    dimensions = given(section, "b", "h", "bf", "hf", "d")
    mend = "Give b and h for a rectangle; b, h, bf and hf for a T; d for a circle; or properties such as A and Iy."
    if dimensions not in _SHAPES:
        yield Refusal(f"{listed(dimensions, 'and')} {'do' if dimensions[1:] else 'does'} not make a shape", mend)
    elif not dimensions and not given(section, "A", "Iy", "Iz"):
        yield Refusal("the section has neither dimensions nor properties", mend)
    elif section.shear and not dimensions and section.Av is None:
        yield Refusal("shear deformation needs dimensions or Av", "Add Av, or remove shear.", "shear")
    elif given(section, "shear") and not section.shear and section.Av is not None:
        yield Refusal("shear is false, but Av brings in shear deformation", "Remove one of the two.", "shear")
    if section.b and section.bf and section.bf < section.b:
        yield Refusal("the flange is narrower than the web", "bf is the flange's whole width.", "bf")
    if section.h and section.hf and section.hf >= section.h:
        yield Refusal("the flange is as deep as the section, or deeper", "h is the overall depth.", "hf")


RULES: Rules = (
    (Material, lambda material, _: exactly_one(material, "E", "concrete_class")),
    (Section, _shape),
)
