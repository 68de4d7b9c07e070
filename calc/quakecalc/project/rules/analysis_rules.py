"""Rules of the blocks that describe the action, the analyses and the checks."""

from quakecalc.project import limits
from quakecalc.project.reading.reader import UNREAD
from quakecalc.project.schema.analyses import (
    Artificial,
    Case,
    Checks,
    Element,
    Gap,
    LateralForce,
    PlaneTorsion,
    RecordEntry,
    RecordSet,
    Rsa,
    Seismic,
    Site,
    Soil,
    SpectrumTable,
    StructuralSystem,
)
from quakecalc.project.schema.rules import (
    Refusals,
    Rules,
    Scope,
    at_most_one,
    exactly_one,
    given,
    increasing,
    needs_seismic,
    one_per_storey,
    only_with,
    spatial_only,
)
from quakecalc.refusal import Refusal, listed, quoted, suggestion

_ROUNDING = 1e-9  # of a sum of heights, in m


def _soil(soil: Soil, _: Scope) -> Refusals:
    yield from at_most_one(soil, "layers", "vs30")
    if not (soil.layers or given(soil, "vs30", "nspt", "cu") or soil.liquefiable or soil.vs30 or soil.nspt or soil.cu):
        yield Refusal("nothing here gives the ground type", "Give layers, vs30, nspt or cu.")
    depth = sum(layer.thickness for layer in soil.layers)
    if soil.layers and depth < 30 - _ROUNDING:
        yield Refusal(f"the layers reach {depth:g} m, but vs,30 needs 30 m", "Describe the top 30 m.", "layers")


def _site(site: Site, scope: Scope) -> Refusals:
    yield from exactly_one(site, "agR", "zone", "intensity")
    yield from exactly_one(site, "ground", "soil")
    yield from exactly_one(site, "spectrum_type", "magnitude", "zone")
    yield from at_most_one(site, "return_period", "probability")
    yield from only_with(site, "probability", "lifetime")
    if site.zone is not None:
        keys = scope.national.values
        zones = [key.removeprefix("zones.").removesuffix(".agR") for key in keys if key.endswith(".agR")]
        if f"zones.{site.zone}.agR" not in keys:
            mend = suggestion(site.zone, zones) or "Choose a set that has zones under `national`, or give agR."
            yield Refusal(f"the national set has no zone {quoted(site.zone)}", mend, "zone")


def _behaviour(seismic: Seismic, scope: Scope) -> Refusals:
    if "y" in seismic.q:
        yield from spatial_only(scope, "y", "q", "y")
    for direction in ("x", "y") if scope.kind == "frame3d" else ("x",):
        if direction not in seismic.q:
            yield Refusal(
                f"q is missing for direction {direction}", "Give it for each direction, or once for all.", "q"
            )


def _system(system: StructuralSystem, scope: Scope) -> Refusals:
    steel = system.system.startswith("steel")
    for name in given(system, *(("walls", "wall_aspect") if steel else ("overstrength",))):
        yield Refusal(f"{name} does not apply to a {'steel' if steel else 'concrete'} system", "Remove it.", name)
    undeclared = [f"regularity.{name}" for name in ("plan", "elevation") if getattr(scope.regularity, name) is None]
    if undeclared and system.ductility != "DCL":
        mend = "Declare them, as in: regularity: {plan: true, elevation: true}"
        yield Refusal(f"deriving q needs {listed(undeclared, 'and')}", mend)


def _lateral_force(block: LateralForce, scope: Scope) -> Refusals:
    yield from needs_seismic(scope, "the lateral force method")
    if "y" in block.period:
        yield from spatial_only(scope, "y", "period", "y")


def _rsa_spectrum(rsa: Rsa, scope: Scope) -> Refusals:
    if isinstance(rsa.spectrum, str):
        yield from needs_seismic(scope, f"the {rsa.spectrum} spectrum", "spectrum")


def _rsa_torsion(rsa: Rsa, scope: Scope) -> Refusals:
    if given(rsa, "plane_torsion") and scope.kind == "frame3d":
        mend = "Remove it: a spatial model takes accidental_eccentricity."
        yield Refusal("plane_torsion does not apply to type frame3d", mend, "plane_torsion")
    if rsa.accidental_eccentricity:
        yield from needs_seismic(scope, "accidental torsion", "accidental_eccentricity")
        yield from spatial_only(scope, "an accidental eccentricity", "accidental_eccentricity")


def _plane_torsion(torsion: PlaneTorsion, _: Scope) -> Refusals:
    if torsion.distance > torsion.span:
        yield Refusal("the frame lies beyond the outermost frames", "distance is at most span.", "distance")


def _gap(gap: Gap, scope: Scope) -> Refusals:
    if gap.direction == "y":
        yield from spatial_only(scope, "direction y", "direction")


def _element(element: Element, scope: Scope) -> Refusals:
    height = sum(storey.height for storey in scope.storeys if not storey.basement)
    if element.z > height + _ROUNDING:
        foot = "the basement's top" if any(storey.basement for storey in scope.storeys) else "the base"
        cause = f"z is {element.z:g} m, above the building's height of {height:g} m"
        yield Refusal(cause, f"Measure it from {foot}.", "z")


def _record(record: RecordEntry, scope: Scope) -> Refusals:
    yield from exactly_one(record, "file", "artificial")
    yield from at_most_one(record, "scale", "pga", "sa")
    if given(record, "artificial"):
        yield from only_with(record, "file", "unit", "dt", "component")
    if record.sa == "code":
        yield from needs_seismic(scope, "scaling to the code's spectrum", "sa")


def _record_set(records: RecordSet, scope: Scope) -> Refusals:
    yield from needs_seismic(scope, "a set of records")
    yield from only_with(records, "artificial", "seed", "duration")
    if bool(records.x or records.y) == (records.artificial is not None):
        yield Refusal("a set needs either records or a count of artificial motions", "Give x (and y), or artificial.")
    if records.x and records.y and len(records.x) != len(records.y):
        yield Refusal(f"x has {len(records.x)} records, but y has {len(records.y)}", "List them in pairs.", "y")
    if records.y:
        yield from spatial_only(scope, "y", "y")
    # One motion counted twice would help to reach the three or seven that the code asks for.
    motions = list(zip(*filter(None, (records.x, records.y)), strict=False))
    if len(set(motions)) < len(motions):
        yield Refusal("the set lists one motion twice", "List each motion once.", "x" if records.x else "y")


def _case_loading(case: Case, _: Scope) -> Refusals:
    yield from exactly_one(case, "force", "ground", "set")
    yield from only_with(case, "force", "function")
    if given(case, "force"):
        for name in ("function", "duration"):
            if not given(case, name) and getattr(case, name) is not UNREAD:
                yield Refusal(f"the key {name!r} is missing", "A force needs function and duration.")
    for name in given(case, "force", "ground"):
        if not getattr(case, name):
            yield Refusal("no direction is loaded", "Give x, as in {x: ...}.", name)


def _case_directions(case: Case, scope: Scope) -> Refusals:
    for name in ("ground", "force"):
        for direction in (direction for direction in getattr(case, name) if direction != "x"):
            yield from spatial_only(scope, direction, name, direction)
    for direction, values in case.force.items():
        yield from one_per_storey(values, scope, "force", direction)


def _case_function(case: Case, _: Scope) -> Refusals:
    if case.function and case.function[0][0] != 0:
        yield Refusal("the function does not start at time 0", "Begin with a point such as [0, 0].", "function", 0)
    yield from increasing((time for time, _ in case.function), "the times", "function")


def _case_steps(case: Case, _: Scope) -> Refusals:
    if case.duration is None or case.dt is None:
        return
    if case.dt > case.duration:
        yield Refusal("the time step is longer than the duration", "Check both.", "dt")
    if (steps := case.duration / case.dt) > limits.TIME_STEPS:
        cause = f"{steps:.3g} time steps are more than the limit of {limits.TIME_STEPS}"
        yield Refusal(cause, "Lengthen dt or shorten the duration.", "dt")


RULES: Rules = (
    (Soil, _soil),
    (Site, _site),
    (Seismic, _behaviour),
    (StructuralSystem, _system),
    (LateralForce, _lateral_force),
    (SpectrumTable, lambda spectrum, _: increasing((period for period, _ in spectrum.table), "the periods", "table")),
    (Rsa, _rsa_spectrum),
    (Rsa, _rsa_torsion),
    (PlaneTorsion, _plane_torsion),
    (Checks, lambda _, scope: needs_seismic(scope, "`checks`")),
    (Gap, _gap),
    (Element, _element),
    (Artificial, lambda _, scope: needs_seismic(scope, "an artificial record")),
    (RecordEntry, _record),
    (RecordSet, _record_set),
    (Case, _case_loading),
    (Case, _case_directions),
    (Case, _case_function),
    (Case, _case_steps),
)
