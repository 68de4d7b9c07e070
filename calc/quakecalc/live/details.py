"""What a click on an element tells."""

from collections.abc import Iterator
from typing import Any

from quakecalc.live.colouring import ENVELOPE, Results, force_cases, force_unit, spans_of
from quakecalc.live.scene.solids import SceneElement
from quakecalc.live.session import Save
from quakecalc.live.state import WIDEST


def details(save: Save, element: SceneElement) -> dict[str, Any]:
    """Lines are looked up here, not kept with the scene: a new comment moves them and leaves the model as it is."""
    assert save.source
    text, places = save.source.text.split("\n"), dict[int, dict[str, object]]()
    for what, key in element.keys:
        if line := save.source.line(key):
            places[line] = places.get(line) or {"what": what, "line": line, "text": text[line - 1].strip()[:WIDEST]}
    return {
        "name": element.name,
        "kind": element.kind,
        "facts": element.facts,
        "places": list(places.values()),
        "tables": list(_tables(save.results, element)) if save.results else [],
    }


def _tables(results: Results, element: SceneElement) -> Iterator[dict[str, Any]]:
    subjects = (
        ("members", element.member, ""),
        ("members", element.part_of, f" (the whole of {element.part_of})"),
        ("reactions", element.support, ""),
    )
    for block, name, whose in subjects:
        for title, parts in force_cases(results).items():
            found = {bound: part[block][name] for bound, part in parts.items() if name in part.get(block, ())}
            if not found:
                continue
            ends = ("start", "end") if block == "members" else ("reaction",)
            columns = [(bound, k) for k in range(len(ends)) for bound in found]
            rows = [
                [force, force_unit(force), *(_at(found[bound][force], k) for bound, k in columns)]
                for force in next(iter(found.values()))
            ]
            heads = [f"{ends[k]} {bound}".strip() for bound, k in columns]
            yield {"title": title + whose, "heads": heads, "rows": rows}
            if title == ENVELOPE and block == "members" and (span := spans_of(results).get(name)):
                moment, x = max(zip(span["max"]["My"], span["x"], strict=True))
                rows = [["My", "kNm", moment], ["x", "m", x]]
                yield {"title": "Envelope along the beam", "heads": ["most sagging"], "rows": rows}


def _at(value: float | list[float], end: int) -> float:
    return value[end] if isinstance(value, list) else value
