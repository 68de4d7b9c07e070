"""What the first two pages say: key results, verdicts with the worst first, and the engineer's declarations."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from quakecalc.project.schema.analyses import StructuralSystem
from quakecalc.project.source import Source
from quakecalc.report.contents import Contents
from quakecalc.report.directions import for_both_directions, neutral_id
from quakecalc.report.pages.units import display_unit, summary_number
from quakecalc.report.report_data import ReportData
from quakecalc.working.blocks import Caveat, Highlight, PlausibilityCheck, Verdict
from quakecalc.working.message import Message, say
from quakecalc.working.numbers import Printed

_GRAVEST_FIRST = ("fail", "not checked", "pass", "note")


@dataclass(frozen=True)
class KeyRow:
    """A line of the first page: a quantity's one value, or its values in x and y."""

    text: Message
    values: tuple[tuple[Printed, str], ...]  # each with the ref of the step that gives it
    unit: str


def key_rows(contents: Contents, kind: type[Highlight] | type[PlausibilityCheck]) -> list[KeyRow]:
    """Return the key results or the plausibility checks, with a value in y on the line of its twin in x."""
    rows: dict[str, KeyRow] = {}
    for block in contents.blocks:
        if not isinstance(block, Highlight | PlausibilityCheck) or not isinstance(block, kind):
            continue
        step = contents.steps.get(block.ref) or contents.steps.get(block.ref.rpartition("#")[0])
        factor, unit = display_unit(step.symbol if step else "", block.unit)
        value = (summary_number(factor * block.value, unit, contents.short), block.ref)
        twins_in_x = [id for id in rows if neutral_id(id, "x") == neutral_id(block.id, "y")]
        if twins_in_x:
            values = (*rows[twins_in_x[0]].values, value)
            rows[twins_in_x[0]] = KeyRow(text=for_both_directions(block.text), values=values, unit=unit)
        else:
            rows[block.id] = KeyRow(text=block.text, values=(value,), unit=unit)
    return list(rows.values())


def worst_first(verdicts: Sequence[Verdict]) -> list[Verdict]:
    """Sort the verdicts by status, and then by falling utilisation.

    A warning stands in full beside the first verdict that it bears on, so the warnings are numbered anew.
    """
    new_numbers: dict[int, int] = {}
    ordered = []
    for verdict in sorted(verdicts, key=_rank):
        caveats = []
        for caveat in verdict.warnings:
            is_first = caveat.number not in new_numbers
            if is_first:
                new_numbers[caveat.number] = len(new_numbers) + 1
            caveats.append(Caveat(number=new_numbers[caveat.number], text=caveat.text, first=is_first))
        caveats.sort(key=lambda caveat: caveat.number)
        ordered.append(replace(verdict, warnings=tuple(caveats)))
    return ordered


def _rank(verdict: Verdict) -> tuple[int, float]:
    utilisation = round(verdict.utilisation or 0.0, 6)  # so that round-off does not decide the order
    return _GRAVEST_FIRST.index(verdict.status), -utilisation


def declarations(report_data: ReportData) -> Iterator[Message]:
    """Yield the engineer's judgements in the project file on which the verdicts rest."""
    if not isinstance(report_data.source, Source):
        return
    project = report_data.source.project
    if not (project.seismic and project.checks):
        return
    words = {None: say("not declared"), True: say("declared regular"), False: say("declared not regular")}
    plan = words[project.regularity.plan]
    elevation = words[project.regularity.elevation]
    yield say("Regularity in plan: {plan}. Regularity in elevation: {elevation}.", plan=plan, elevation=elevation)
    if project.regularity.infills_irregular:
        yield say("The infills are irregular in plan.")
    if all(isinstance(q, StructuralSystem) and q.system is None for q in project.seismic.q.values()):
        yield say("The ductility class. The structural system and the behaviour factor $q$ follow from the model.")
    elif all(isinstance(q, StructuralSystem) for q in project.seismic.q.values()):
        yield say("The structural system and the ductility class, from which the behaviour factor $q$ is derived.")
    else:
        yield say("The behaviour factor $q$ is entered as a number.")
    yield {
        "brittle": say("Non-structural elements are brittle."),
        "ductile": say("Non-structural elements are ductile."),
        "none": say("Non-structural elements are absent, or do not interfere with the structural deformations."),
    }[project.checks.non_structural]
