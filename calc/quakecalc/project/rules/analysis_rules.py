"""The rules between the keys of the seismic action, the spectrum analyses and the checks."""

from quakecalc.project.rules.common import (
    Refusals,
    RuleContext,
    Rules,
    at_most_one,
    exactly_one,
    increasing,
    needs_seismic,
    only_with,
    spatial_only,
    written_fields,
)
from quakecalc.project.schema.analyses import (
    Checks,
    Element,
    Gap,
    LateralForce,
    PlaneTorsion,
    Rsa,
    Seismic,
    Site,
    Soil,
    SpectrumTable,
    StructuralSystem,
)
from quakecalc.refusal import Refusal, listed, quoted, suggestion

_ROUNDING = 1e-9  # m, in a sum of heights or thicknesses
_DEPTH_OF_VS30 = 30  # m, EN 1998-1 3.1.2


def _check_soil(soil: Soil, _: RuleContext) -> Refusals:
    """The soil needs something that gives the ground type, and its layers must reach down to 30 m."""
    yield from at_most_one(soil, "layers", "vs30")
    is_described = soil.layers or written_fields(soil, "vs30", "nspt", "cu") or soil.liquefiable
    # A value that is not written may still be UNREAD, because its key is misspelt. Asking for it then stops the rule.
    if not (is_described or soil.vs30 or soil.nspt or soil.cu):
        yield Refusal("the soil data are not enough to find the ground type", "Give layers, vs30, nspt or cu.")
    depth = sum(layer.thickness for layer in soil.layers)
    if soil.layers and depth < _DEPTH_OF_VS30 - _ROUNDING:
        yield Refusal(
            f"the layers reach {depth:g} m, but vs,30 needs 30 m",
            "Give layers down to a depth of at least 30 m.",
            "layers",
        )


def _check_site(site: Site, context: RuleContext) -> Refusals:
    """The acceleration, the ground type and the spectrum type each need exactly one source."""
    yield from exactly_one(site, "agR", "zone", "intensity")
    yield from exactly_one(site, "ground", "soil")
    yield from exactly_one(site, "spectrum_type", "magnitude", "zone")
    yield from at_most_one(site, "return_period", "probability")
    yield from only_with(site, "probability", "lifetime")
    if site.zone is None:
        return
    parameters = context.national.values
    if f"zones.{site.zone}.agR" not in parameters:
        zones = [key.removeprefix("zones.").removesuffix(".agR") for key in parameters if key.endswith(".agR")]
        hint = suggestion(site.zone, zones) or "Choose a set that has zones under `national`, or give agR."
        yield Refusal(f"the national set has no zone {quoted(site.zone)}", hint, "zone")


def _check_behaviour_factors(seismic: Seismic, context: RuleContext) -> Refusals:
    """q is needed for every direction of the model, and for no other."""
    if "y" in seismic.q:
        yield from spatial_only(context, "y", "q", "y")
    directions = ("x", "y") if context.structure_type == "frame3d" else ("x",)
    for direction in directions:
        if direction not in seismic.q:
            hint = "Give q for each direction, or one value for all directions."
            yield Refusal(f"q is missing for direction {direction}", hint, "q")


def _check_structural_system(system: StructuralSystem, context: RuleContext) -> Refusals:
    """A system's keys must suit its material. Except in DCL, its q depends on the declared regularity."""
    if system.system is None:
        if system.ductility != "DCL" and context.structure_type in ("shear", "matrix"):
            cause = f"the key 'system' is missing, and a model of type {context.structure_type} does not show it"
            yield Refusal(cause, "Add it, as in system: frame, or give q as a number.")
    elif system.system.startswith("steel"):
        for name in written_fields(system, "walls", "wall_aspect"):
            yield Refusal(f"{name} does not apply to a steel system", "Remove the key.", name)
    elif written_fields(system, "overstrength"):
        yield Refusal("overstrength does not apply to a concrete system", "Remove the key.", "overstrength")

    undeclared = [f"regularity.{name}" for name in ("plan", "elevation") if getattr(context.regularity, name) is None]
    if undeclared and system.ductility != "DCL":
        hint = "Declare the regularity, as in: regularity: {plan: true, elevation: true}"
        yield Refusal(f"deriving q needs {listed(undeclared, 'and')}", hint)


def _check_lateral_force(lateral_force: LateralForce, context: RuleContext) -> Refusals:
    yield from needs_seismic(context, "the lateral force method")
    if "y" in lateral_force.period:
        yield from spatial_only(context, "y", "period", "y")


def _check_spectrum_periods(spectrum: SpectrumTable, _: RuleContext) -> Refusals:
    periods = (period for period, _ in spectrum.table)
    yield from increasing(periods, "the periods", "table")


def _check_rsa_spectrum(rsa: Rsa, context: RuleContext) -> Refusals:
    if isinstance(rsa.spectrum, str):  # "design" or "elastic"
        yield from needs_seismic(context, f"the {rsa.spectrum} spectrum", "spectrum")


def _check_rsa_torsion(rsa: Rsa, context: RuleContext) -> Refusals:
    """Accidental torsion is given by `plane_torsion` in a plane model, and by an eccentricity in a spatial one."""
    if written_fields(rsa, "plane_torsion") and context.structure_type == "frame3d":
        hint = "Remove plane_torsion: a spatial model uses accidental_eccentricity."
        yield Refusal("plane_torsion does not apply to type frame3d", hint, "plane_torsion")
    if rsa.accidental_eccentricity:
        yield from needs_seismic(context, "accidental torsion", "accidental_eccentricity")
        yield from spatial_only(context, "an accidental eccentricity", "accidental_eccentricity")


def _check_plane_torsion(torsion: PlaneTorsion, _: RuleContext) -> Refusals:
    if torsion.distance > torsion.span:
        yield Refusal(
            "the frame lies beyond the outermost frames",
            "Give a `distance` that is not greater than `span`.",
            "distance",
        )


def _check_checks_have_action(_: Checks, context: RuleContext) -> Refusals:
    yield from needs_seismic(context, "`checks`")


def _check_gap_direction(gap: Gap, context: RuleContext) -> Refusals:
    if gap.direction == "y":
        yield from spatial_only(context, "direction y", "direction")


def _check_element_height(element: Element, context: RuleContext) -> Refusals:
    """A non-structural element cannot be above the roof. Heights count from the top of a basement, if there is one."""
    building_height = sum(storey.height for storey in context.storeys if not storey.basement)
    if element.z > building_height + _ROUNDING:
        has_basement = any(storey.basement for storey in context.storeys)
        datum = "the basement's top" if has_basement else "the base"
        cause = f"z is {element.z:g} m, above the building's height of {building_height:g} m"
        yield Refusal(cause, f"Measure z from {datum}.", "z")


RULES: Rules = (
    (Soil, _check_soil),
    (Site, _check_site),
    (Seismic, _check_behaviour_factors),
    (StructuralSystem, _check_structural_system),
    (LateralForce, _check_lateral_force),
    (SpectrumTable, _check_spectrum_periods),
    (Rsa, _check_rsa_spectrum),
    (Rsa, _check_rsa_torsion),
    (PlaneTorsion, _check_plane_torsion),
    (Checks, _check_checks_have_action),
    (Gap, _check_gap_direction),
    (Element, _check_element_height),
)
