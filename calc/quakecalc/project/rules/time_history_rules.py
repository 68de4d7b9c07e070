"""The rules between the keys of records, sets of records and time-history cases."""

from quakecalc.project import limits
from quakecalc.project.reading.unread import UNREAD
from quakecalc.project.rules.common import (
    Refusals,
    RuleContext,
    Rules,
    at_most_one,
    exactly_one,
    increasing,
    needs_seismic,
    one_per_storey,
    only_with,
    spatial_only,
    written_fields,
)
from quakecalc.project.schema.analyses import Artificial, Case, RecordEntry, RecordSet
from quakecalc.refusal import Refusal


def _check_artificial_record(_: Artificial, context: RuleContext) -> Refusals:
    yield from needs_seismic(context, "an artificial record")


def _check_record(record: RecordEntry, context: RuleContext) -> Refusals:
    """A record has one source, and is scaled in at most one way."""
    yield from exactly_one(record, "file", "artificial")
    yield from at_most_one(record, "scale", "pga", "sa")
    if written_fields(record, "artificial"):
        yield from only_with(record, "file", "unit", "dt", "component")
    if record.sa == "code":
        yield from needs_seismic(context, "scaling to the code's spectrum", "sa")


def _check_record_set(record_set: RecordSet, context: RuleContext) -> Refusals:
    """A set either lists its records, in pairs if it has two directions, or is artificial."""
    yield from needs_seismic(context, "a set of records")
    yield from only_with(record_set, "artificial", "seed", "duration")
    lists_records = bool(record_set.x or record_set.y)
    is_artificial = record_set.artificial is not None
    if lists_records == is_artificial:
        yield Refusal("a set needs either records or a count of artificial motions", "Give x (and y), or artificial.")
    if record_set.x and record_set.y and len(record_set.x) != len(record_set.y):
        cause = f"x has {len(record_set.x)} records, but y has {len(record_set.y)}"
        yield Refusal(cause, "List the records in pairs: one in y for each one in x.", "y")
    if record_set.y:
        yield from spatial_only(context, "y", "y")
    yield from _check_motions_differ(record_set)


def _check_motions_differ(record_set: RecordSet) -> Refusals:
    """A motion that is listed twice would count twice towards the three or seven that EN 1998-1 asks for."""
    directions = [records for records in (record_set.x, record_set.y) if records]
    motions = list(zip(*directions, strict=False))
    if len(set(motions)) < len(motions):
        faulty_key = "x" if record_set.x else "y"
        yield Refusal("the set lists one motion twice", "List each motion once.", faulty_key)


def _check_case_loading(case: Case, _: RuleContext) -> Refusals:
    """A case has one kind of loading. Forces also need their function of time and a duration."""
    yield from exactly_one(case, "force", "ground", "set")
    yield from only_with(case, "force", "function")
    if written_fields(case, "force"):
        for name in ("function", "duration"):
            if not written_fields(case, name) and getattr(case, name) is not UNREAD:
                yield Refusal(f"the key {name!r} is missing", "A force needs function and duration.")
    for name in written_fields(case, "force", "ground"):
        if not getattr(case, name):
            yield Refusal("no direction is loaded", "Give x, as in {x: ...}.", name)


def _check_case_directions(case: Case, context: RuleContext) -> Refusals:
    """A plane model is loaded in x only, and each direction has one force per storey."""
    for name in ("ground", "force"):
        for direction in getattr(case, name):
            if direction != "x":
                yield from spatial_only(context, direction, name, direction)
    for direction, forces in case.force.items():
        yield from one_per_storey(forces, context, "force", direction)


def _check_force_function(case: Case, _: RuleContext) -> Refusals:
    if case.function:
        first_time = case.function[0][0]
        if first_time != 0:
            yield Refusal("the function does not start at time 0", "Begin with a point such as [0, 0].", "function", 0)
    times = (time for time, _ in case.function)
    yield from increasing(times, "the times", "function")


def _check_time_step(case: Case, _: RuleContext) -> Refusals:
    if case.duration is None or case.dt is None:
        return
    if case.dt > case.duration:
        yield Refusal("the time step is longer than the duration", "Check dt and the duration.", "dt")
    step_count = case.duration / case.dt
    if step_count > limits.TIME_STEPS:
        cause = f"{step_count:.3g} time steps are more than the limit of {limits.TIME_STEPS}"
        yield Refusal(cause, "Increase dt or shorten the duration.", "dt")


RULES: Rules = (
    (Artificial, _check_artificial_record),
    (RecordEntry, _check_record),
    (RecordSet, _check_record_set),
    (Case, _check_case_loading),
    (Case, _check_case_directions),
    (Case, _check_force_function),
    (Case, _check_time_step),
)
