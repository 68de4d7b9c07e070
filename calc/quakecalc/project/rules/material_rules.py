"""Rules of materials and cross-sections."""

from quakecalc.project.reading.reader import UNREAD
from quakecalc.project.schema.materials import SHAPE_DIMENSIONS, Material, Section
from quakecalc.project.schema.rules import (
    Refusals,
    Rules,
    Scope,
    exactly_one,
    given,
)
from quakecalc.project.schema.steel import nearest_rolled, rolled_name
from quakecalc.refusal import Refusal, listed, quoted

_SHAPES: tuple[list[str], ...] = ([], ["d"], ["b", "h"], ["b", "h", "bf", "hf"])
_PLATES = ("tw", "tf", "t", "r")
_DIMENSIONS = ("b", "h", "bf", "hf", "d", *_PLATES)
MOST_SLENDER = 1000  # a section's size over its plate's thickness; beyond it, one of them has the wrong unit


def _material(material: Material, _: Scope) -> Refusals:
    yield from exactly_one(material, "E", "concrete_class", "grade")
    if given(material, "fck") and given(material, "concrete_class", "grade"):
        yield Refusal("fck applies only to concrete that is given by E", "Remove it: class or grade says all.", "fck")


def _shape(section: Section, _: Scope) -> Refusals:
    if any(value is UNREAD and name not in section.model_fields_set for name, value in section):
        return
    if given(section, "profile"):
        yield from _profile(section)
    elif given(section, "shape"):
        yield from _plated(section)
    elif plates := given(section, *_PLATES):
        mend = f"Add shape: {listed(SHAPE_DIMENSIONS)}."
        yield Refusal(f"{plates[0]} applies only with shape", mend, plates[0])
    else:
        yield from _solid(section)


def _solid(section: Section) -> Refusals:
    dimensions = given(section, *_DIMENSIONS)
    mend = "Give b and h for a rectangle; b, h, bf and hf for a T; d for a circle; or properties such as A and Iy."
    if dimensions not in _SHAPES:
        yield Refusal(f"{listed(dimensions, 'and')} {'do' if dimensions[1:] else 'does'} not make a shape", mend)
    elif not dimensions and not given(section, "A", "Iy", "Iz"):
        yield Refusal("the section has neither dimensions nor properties", mend)
    elif section.shear and not dimensions and not given(section, "Av", "Avy", "Avz"):
        yield Refusal("shear deformation needs dimensions or Av", "Add Av, or remove shear.", "shear")
    if section.b and section.bf and section.bf < section.b:
        yield Refusal("the flange is narrower than the web", "bf is the flange's whole width.", "bf")
    if section.h and section.hf and section.hf >= section.h:
        yield Refusal("the flange is as deep as the section, or deeper", "h is the overall depth.", "hf")


def _profile(section: Section) -> Refusals:
    if extra := given(section, "shape", *_DIMENSIONS):
        mend = "A profile has its own dimensions: keep it, or give shape and the dimensions."
        yield Refusal(f"profile and {extra[0]} cannot be given together", mend, extra[0])
    if section.profile and not rolled_name(section.profile):
        near = nearest_rolled(section.profile)
        mend = (
            f"The nearest are {listed(near, 'and')}." if near else "Name an IPE, HEA, HEB, HEM or UPN, as in IPE 300."
        )
        mend += " Give any other section by shape and dimensions, or by A, Iy, Iz and J."
        yield Refusal(f"unknown profile {quoted(section.profile)}", mend, "profile")


def _plated(section: Section) -> Refusals:
    shape = section.shape or ""
    needed, optional = SHAPE_DIMENSIONS[shape], () if shape == "tube" else ("r",)
    mend = f"It takes {listed(needed, 'and')}{', and r if it has rounded corners' if optional else ''}."
    present = given(section, *_DIMENSIONS)
    if extra := [key for key in present if key not in needed + optional]:
        yield Refusal(f"{extra[0]} does not apply to shape {shape}", mend, extra[0])
    elif missing := [key for key in needed if key not in present]:
        yield Refusal(f"shape {shape} needs {listed(missing, 'and')}", mend, "shape")
    elif refusal := next(_misfits(shape, {"r": 0.0} | {key: getattr(section, key) for key in present}), None):
        yield refusal


def _misfits(shape: str, size: dict[str, float]) -> Refusals:
    """Plates that leave no hollow, radii that do not fit between the plates, and sizes in different units."""
    r, outer = size["r"], [key for key in ("h", "b", "d") if key in size]
    # The key at fault, what must fit, its length, and the dimension that it must fit in.
    if shape == "I":
        tw, tf = size["tw"], size["tf"]
        parts = [("tf", "2 tf", 2 * tf, "h"), ("tf", "tf", tf, "b"), ("tw", "tw", tw, "b")]
        parts += [("r", "2 tf + 2 r", 2 * (tf + r), "h"), ("r", "tw + 2 r", tw + 2 * r, "b")]
    elif shape == "angle":
        t = size["t"]
        parts = [("t", "t", t, key) for key in outer]
        parts += [("r", "t + r + the toe's radius", t + r + min(r / 2, t), key) for key in outer]
    else:
        parts = [(part, f"2 {part}", 2 * size[part], key) for part in ("t", "r") for key in outer]
    for part, what, length, key in parts:
        if length > size[key] * (1 + 1e-9 if part == "r" else 1 - 1e-9):  # a radius may just fill its room
            cause = f"{what} is {1000 * length:g} mm, which is too much for {key} = {1000 * size[key]:g} mm"
            yield Refusal(cause, f"Make {part} smaller, or check the units: a bare number is in m.", part)
    largest = max(outer, key=size.__getitem__)
    for plate in ("tw", "tf", "t"):
        if plate in size and size[largest] > MOST_SLENDER * size[plate]:
            cause = f"{largest} = {size[largest]:g} m is over {MOST_SLENDER} times {plate} = {1000 * size[plate]:g} mm"
            yield Refusal(cause, "Write both with their units: a bare number is in m.", largest)


def _shear_areas(section: Section, _: Scope) -> Refusals:
    if (areas := given(section, "Av", "Avy", "Avz")) and given(section, "shear") and not section.shear:
        yield Refusal(f"shear is false, but {areas[0]} brings in shear deformation", "Remove one of the two.", "shear")


RULES: Rules = (
    (Material, _material),
    (Section, _shape),
    (Section, _shear_areas),
)
