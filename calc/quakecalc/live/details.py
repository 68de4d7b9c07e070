"""What the page shows when an element is clicked: its facts, its lines in the file, its checks and its forces."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from quakecalc.errors import Key
from quakecalc.live.colouring import ENVELOPE, Results, force_cases, force_unit, span_envelopes, station_sets
from quakecalc.live.resistance import SavedResistances
from quakecalc.live.scene.solids import SceneElement
from quakecalc.live.session import Save
from quakecalc.live.state import LONGEST_QUOTE
from quakecalc.project.loading import Source

ForceTable = dict[str, Any]  # a title, the columns' heads, and rows of [force, unit, values...]


def element_details(save: Save, element: SceneElement) -> dict[str, Any]:
    """Return the content of the panel for one element. Forces are in kN and kNm."""
    assert save.source
    resistances = SavedResistances(save)
    tables: list[ForceTable] = []
    if save.results:
        tables += _member_tables(save.results, element.member, title_ending="")
        tables += _member_tables(save.results, element.part_of, title_ending=f" (the whole of {element.part_of})")
        tables += _reaction_tables(save.results, element.support)
    return {
        "name": element.name,
        "kind": element.kind,
        "outcome": resistances.outcome(element),
        "checks": list(resistances.tables(element.member)),
        "facts": element.facts,
        "places": _lines_in_file(save.source, [*element.keys, *resistances.input_keys(element.member)]),
        "tables": tables,
    }


def _lines_in_file(source: Source, keys: Sequence[tuple[str, Key]]) -> list[dict[str, object]]:
    """Return the lines of the project file that describe an element, each with its label.

    They are not kept with the scene, because a new comment moves them and leaves the model as it is.
    """
    texts = source.text.split("\n")
    by_line: dict[int, dict[str, object]] = {}
    for what, key in keys:
        line = source.line(key)
        if line and line not in by_line:
            by_line[line] = {"what": what, "line": line, "text": texts[line - 1].strip()[:LONGEST_QUOTE]}
    return list(by_line.values())


def _member_tables(results: Results, member: str, title_ending: str) -> Iterator[ForceTable]:
    for title, forces_by_bound in _forces_by_case(results, "members", member):
        yield _force_table(title + title_ending, forces_by_bound, ends=("start", "end"))
        if title == ENVELOPE and span_envelopes(results).get(member):
            yield _sagging_table(span_envelopes(results)[member])


def _reaction_tables(results: Results, support: str) -> Iterator[ForceTable]:
    for title, forces_by_bound in _forces_by_case(results, "reactions", support):
        yield _force_table(title, forces_by_bound, ends=("reaction",))


def _forces_by_case(results: Results, block: str, name: str) -> Iterator[tuple[str, dict[str, Results]]]:
    """Yield the title of each case that has forces for this member or support, and those forces by bound."""
    for title, bounds in force_cases(results).items():
        forces_by_bound = {}
        for bound, response in bounds.items():
            if name in response.get(block, ()):
                forces_by_bound[bound] = response[block][name]
        if forces_by_bound:
            yield title, forces_by_bound


def _force_table(title: str, forces_by_bound: Mapping[str, Results], ends: Sequence[str]) -> ForceTable:
    """Return a table with a row for each force, and a column for each end and bound."""
    columns = [(end, bound) for end in range(len(ends)) for bound in forces_by_bound]
    rows = []
    for force in next(iter(forces_by_bound.values())):
        values = [_at_end(forces_by_bound[bound][force], end) for end, bound in columns]
        rows.append([force, force_unit(force), *values])
    heads = [f"{ends[end]} {bound}".strip() for end, bound in columns]
    return {"title": title, "heads": heads, "rows": rows}


def _sagging_table(span: Results) -> ForceTable:
    moment, distance = max(
        pair for part in station_sets(span) for pair in zip(part["max"]["My"], part["x"], strict=True)
    )
    rows = [["My", "kNm", moment], ["x", "m", distance]]
    return {"title": "Envelope along the beam", "heads": ["maximum sagging"], "rows": rows}


def _at_end(value: float | list[float], end: int) -> float:
    """Return one of a member's [start, end] values, or a reaction, which is a single number."""
    if isinstance(value, list):
        return value[end]
    return value
