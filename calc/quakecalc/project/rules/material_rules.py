"""The rules between the keys of a material, and between those of a cross-section. Dimensions are in m."""

from dataclasses import dataclass
from itertools import chain, islice

from quakecalc.project.reading.unread import UNREAD
from quakecalc.project.rules.common import Refusals, RuleContext, Rules, exactly_one, written_fields
from quakecalc.project.schema.materials import SHAPE_DIMENSIONS, Material, Section
from quakecalc.project.schema.steel import nearest_rolled, rolled_name
from quakecalc.refusal import Refusal, listed, quoted

_PLATE_DIMENSIONS = ("tw", "tf", "t", "r")
_DIMENSIONS = ("b", "h", "bf", "hf", "d", *_PLATE_DIMENSIONS)
# The dimensions that may be given together without `shape`, in the order of _DIMENSIONS.
_SOLID_SHAPES: dict[str, list[str]] = {
    "general": [],
    "circle": ["d"],
    "rectangle": ["b", "h"],
    "T": ["b", "h", "bf", "hf"],
}
# The largest ratio of a section's size to a plate's thickness. Beyond it, one is in m and the other in mm.
_MOST_SLENDER = 1000
_ROUNDING = 1e-9  # relative


def _check_material(material: Material, _: RuleContext) -> Refusals:
    yield from exactly_one(material, "E", "concrete_class", "grade")
    if written_fields(material, "fck") and written_fields(material, "concrete_class", "grade"):
        yield Refusal(
            "fck applies only to concrete that is given by E",
            "Remove fck: the class or grade already gives the strength.",
            "fck",
        )


def _check_section_shape(section: Section, _: RuleContext) -> Refusals:
    """A section is a rolled profile, a shape made of plates, or a solid or general section."""
    has_misspelt_key = any(value is UNREAD and not written_fields(section, name) for name, value in section)
    if has_misspelt_key:
        return  # it is not known which dimensions were meant
    plate_dimensions = written_fields(section, *_PLATE_DIMENSIONS)
    if written_fields(section, "profile"):
        yield from _check_rolled_profile(section)
    elif written_fields(section, "shape"):
        yield from _check_plate_section(section)
    elif plate_dimensions:
        name = plate_dimensions[0]
        yield Refusal(f"{name} applies only with shape", f"Add shape: {listed(SHAPE_DIMENSIONS)}.", name)
    else:
        yield from _check_solid_section(section)
        yield from _check_flange_of_tee(section)


def _check_solid_section(section: Section) -> Refusals:
    dimensions = written_fields(section, *_DIMENSIONS)
    hint = "Give b and h for a rectangle; b, h, bf and hf for a T; d for a circle; or properties such as A and Iy."
    if dimensions not in _SOLID_SHAPES.values():
        verb = "does" if len(dimensions) == 1 else "do"
        yield Refusal(f"{listed(dimensions, 'and')} {verb} not make a shape", hint)
    elif not dimensions and not written_fields(section, "A", "Iy", "Iz"):
        yield Refusal("the section has neither dimensions nor properties", hint)
    elif section.shear and not dimensions and not written_fields(section, "Av", "Avy", "Avz"):
        yield Refusal("shear deformation needs dimensions or Av", "Add Av, or remove shear.", "shear")


def _check_flange_of_tee(section: Section) -> Refusals:
    if section.b and section.bf and section.bf < section.b:
        yield Refusal("the flange is narrower than the web", "bf is the flange's whole width.", "bf")
    if section.h and section.hf and section.hf >= section.h:
        yield Refusal("the flange is as deep as the section, or deeper", "h is the overall depth.", "hf")


def _check_rolled_profile(section: Section) -> Refusals:
    extra_keys = written_fields(section, "shape", *_DIMENSIONS)
    if extra_keys:
        hint = "A profile has its own dimensions: give the profile alone, or give shape and the dimensions."
        yield Refusal(f"profile and {extra_keys[0]} cannot be given together", hint, extra_keys[0])
    if section.profile and not rolled_name(section.profile):
        similar_profiles = nearest_rolled(section.profile)
        if similar_profiles:
            hint = f"The nearest are {listed(similar_profiles, 'and')}."
        else:
            hint = "Name an IPE, HEA, HEB, HEM or UPN, as in IPE 300."
        hint += " Give any other section by shape and dimensions, or by A, Iy, Iz and J."
        yield Refusal(f"unknown profile {quoted(section.profile)}", hint, "profile")


def _check_plate_section(section: Section) -> Refusals:
    """An I, a box, a tube or an angle needs its own dimensions, and they must fit together."""
    shape = section.shape or ""
    needed = SHAPE_DIMENSIONS[shape]
    if shape == "tube":
        allowed = needed
        hint = f"This shape needs {listed(needed, 'and')}."
    else:
        allowed = (*needed, "r")
        hint = f"This shape needs {listed(needed, 'and')}, and r if it has rounded corners."

    written = written_fields(section, *_DIMENSIONS)
    extra = [name for name in written if name not in allowed]
    missing = [name for name in needed if name not in written]
    if extra:
        yield Refusal(f"{extra[0]} does not apply to shape {shape}", hint, extra[0])
    elif missing:
        yield Refusal(f"shape {shape} needs {listed(missing, 'and')}", hint, "shape")
    else:
        sizes = {"r": 0.0} | {name: getattr(section, name) for name in written}
        refusals = chain(_check_parts_fit(shape, sizes), _check_slenderness(sizes))
        yield from islice(refusals, 1)  # one wrong size breaks several conditions, so only the first is reported


@dataclass(frozen=True)
class _FitCondition:
    """Plates or radii whose total length must fit within one outer dimension of a section."""

    faulty_key: str  # the dimension that is blamed if they do not fit
    formula: str  # of the total length, for the message
    length: float  # m
    within: str  # h, b or d


def _outer_dimensions(sizes: dict[str, float]) -> list[str]:
    return [name for name in ("h", "b", "d") if name in sizes]


def _fit_conditions(shape: str, sizes: dict[str, float]) -> list[_FitCondition]:
    """Return what must fit within what, for one shape. The plates come before the radii."""
    r = sizes["r"]
    if shape == "I":
        tw = sizes["tw"]
        tf = sizes["tf"]
        return [
            _FitCondition(faulty_key="tf", formula="2 tf", length=2 * tf, within="h"),
            _FitCondition(faulty_key="tf", formula="tf", length=tf, within="b"),
            _FitCondition(faulty_key="tw", formula="tw", length=tw, within="b"),
            _FitCondition(faulty_key="r", formula="2 tf + 2 r", length=2 * (tf + r), within="h"),
            _FitCondition(faulty_key="r", formula="tw + 2 r", length=tw + 2 * r, within="b"),
        ]

    t = sizes["t"]
    if shape == "angle":
        toe_radius = min(r / 2, t)
        formulas = {"t": "t", "r": "t + r + the toe's radius"}
        lengths = {"t": t, "r": t + r + toe_radius}
    else:  # a box or a tube
        formulas = {"t": "2 t", "r": "2 r"}
        lengths = {"t": 2 * t, "r": 2 * r}
    conditions = []
    for name in ("t", "r"):
        for outer in _outer_dimensions(sizes):
            conditions.append(
                _FitCondition(faulty_key=name, formula=formulas[name], length=lengths[name], within=outer)
            )
    return conditions


def _check_parts_fit(shape: str, sizes: dict[str, float]) -> Refusals:
    """Plates must leave some room between them. A radius may fill its room exactly."""
    for condition in _fit_conditions(shape, sizes):
        room = sizes[condition.within]
        margin = _ROUNDING if condition.faulty_key == "r" else -_ROUNDING
        if condition.length > room * (1 + margin):
            cause = (
                f"{condition.formula} is {1000 * condition.length:g} mm, "
                f"which is too much for {condition.within} = {1000 * room:g} mm"
            )
            hint = f"Make {condition.faulty_key} smaller, or check the units: a bare number is in m."
            yield Refusal(cause, hint, condition.faulty_key)


def _check_slenderness(sizes: dict[str, float]) -> Refusals:
    """A plate that is far too thin for its section shows that the two were typed in different units."""
    largest = max(_outer_dimensions(sizes), key=lambda name: sizes[name])
    for plate in ("tw", "tf", "t"):
        if plate in sizes and sizes[largest] > _MOST_SLENDER * sizes[plate]:
            thickness_in_mm = 1000 * sizes[plate]
            cause = f"{largest} = {sizes[largest]:g} m is over {_MOST_SLENDER} times {plate} = {thickness_in_mm:g} mm"
            yield Refusal(cause, "Write both dimensions with their units: a bare number is in m.", largest)


def _check_shear_areas(section: Section, _: RuleContext) -> Refusals:
    shear_areas = written_fields(section, "Av", "Avy", "Avz")
    if shear_areas and written_fields(section, "shear") and not section.shear:
        cause = f"shear is false, but {shear_areas[0]} switches on shear deformation"
        yield Refusal(cause, "Remove one of the two.", "shear")


RULES: Rules = (
    (Material, _check_material),
    (Section, _check_section_shape),
    (Section, _check_shear_areas),
)
