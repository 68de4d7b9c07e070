"""What the first two pages say: key results, verdicts with the worst first, and the engineer's declarations."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from quakecalc.project.schema.analyses import StructuralSystem
from quakecalc.project.source import Source
from quakecalc.report.contents import Contents
from quakecalc.report.dossier import Dossier
from quakecalc.report.pages.units import display_unit, summary_number
from quakecalc.report.selection import stem, undirected
from quakecalc.working.blocks import Caveat, Highlight, Sanity, Verdict
from quakecalc.working.message import Message, say
from quakecalc.working.numbers import Printed

_GRAVEST_FIRST = ("fail", "not checked", "pass", "note")


@dataclass(frozen=True)
class Row:
    """A quantity's one value, or its values in x and y; each with the step that gives it."""

    text: Message
    values: tuple[tuple[Printed, str], ...]
    unit: str


def key_rows(contents: Contents, kind: type[Highlight] | type[Sanity]) -> list[Row]:
    rows: dict[str, Row] = {}
    found = [block for block in contents.blocks if isinstance(block, Highlight | Sanity) and isinstance(block, kind)]
    for block in found:
        step = contents.steps.get(block.ref) or contents.steps.get(block.ref.rpartition("#")[0])
        factor, unit = display_unit(step.symbol if step else "", block.unit)
        value = summary_number(factor * block.value, unit, contents.short), block.ref
        like = next((id for id in rows if stem(id, "x") == stem(block.id, "y")), None)
        if like:
            rows[like] = Row(undirected(block.text), (*rows[like].values, value), unit)
        else:
            rows[block.id] = Row(block.text, (value,), unit)
    return list(rows.values())


def worst_first(verdicts: Sequence[Verdict]) -> list[Verdict]:
    """A warning stands in full beside the first verdict that it bears on, so the warnings are numbered anew."""
    numbers: dict[int, int] = {}

    def renumbered(caveat: Caveat) -> Caveat:
        first = caveat.number not in numbers
        return Caveat(numbers.setdefault(caveat.number, len(numbers) + 1), caveat.text, first)

    def rank(verdict: Verdict) -> tuple[int, float]:
        return _GRAVEST_FIRST.index(verdict.status), -round(verdict.utilisation or 0.0, 6)

    return [
        replace(verdict, warnings=tuple(sorted(map(renumbered, verdict.warnings), key=lambda caveat: caveat.number)))
        for verdict in sorted(verdicts, key=rank)
    ]


def declarations(dossier: Dossier) -> Iterator[Message]:
    """The judgements in the project file on which the verdicts rest."""
    project = dossier.source.project if isinstance(dossier.source, Source) else None
    if not (project and project.seismic and project.checks):
        return
    words = {None: say("not declared"), True: say("declared regular"), False: say("declared not regular")}
    plan, elevation = words[project.regularity.plan], words[project.regularity.elevation]
    yield say("In plan: {plan}. In elevation: {elevation}.", plan=plan, elevation=elevation)
    if project.regularity.infills_irregular:
        yield say("The infills are irregular in plan.")
    if all(isinstance(q, StructuralSystem) for q in project.seismic.q.values()):
        yield say("The structural system and its ductility class, from which $q$ follows.")
    else:
        yield say("The behaviour factor $q$, as a number.")
    yield {
        "brittle": say("Non-structural elements are brittle."),
        "ductile": say("Non-structural elements are ductile."),
        "none": say("No non-structural element can be harmed by drift."),
    }[project.checks.non_structural]
