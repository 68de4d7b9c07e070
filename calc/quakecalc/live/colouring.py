"""The results that can be shown in colour. Every number is read from results.json."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from quakecalc.live.scene.solids import SceneElement

Results = Mapping[str, Any]
ENVELOPE = "Envelope"
_MEANINGS = {"N": "axial force", "Vy": "shear", "Vz": "shear", "T": "torque", "My": "moment", "Mz": "moment"}


@dataclass(frozen=True)
class ColourField:
    group: str
    name: str
    unit: str
    note: str
    value: Callable[[SceneElement], float | None]
    limit: float | None = None


def force_unit(name: str) -> str:
    return "kNm" if name[0] in "MT" else "kN"


def force_cases(results: Results) -> dict[str, dict[str, Results]]:
    """By a title, the responses that have members' forces: an envelope has two, each by its bound."""
    cases = {
        ENVELOPE: {bound: results["envelope"][bound] for bound in ("max", "min")} if "envelope" in results else {},
        "Earthquake, design values": {"": results["rsa"]["design"]} if "rsa" in results else {},
        "Gravity, G + ψ2 Q": {"": results["static"]["combined"]} if "static" in results else {},
    }
    for name, case in results.get("time_history", {}).items():
        cases[f"Time history {name}, peaks"] = {"": case["peak"]} if "peak" in case else {}
    return {title: parts for title, parts in cases.items() if parts}


def fields_of(results: Results) -> dict[str, ColourField]:
    """By an id that stays the same from save to save."""
    return {f"{field.group}: {field.name}": field for field in (*_storey_fields(results), *_force_fields(results))}


def colours(field: ColourField, elements: Sequence[SceneElement]) -> dict[str, Any]:
    values = [field.value(element) for element in elements]
    return {"name": field.name, "unit": field.unit, "note": field.note, "limit": field.limit, "values": values}


def spans_of(results: Results) -> Results:
    """By beam, the envelope along it."""
    found: Results = results.get("design_effects", {}).get("spans", {})
    return found


def _storey_fields(results: Results) -> Iterator[ColourField]:
    checks = results.get("checks", {})
    for d in (d for d in "xy" if d in checks):
        for key, where in (("worst_column_drift_ratio", "worst column"), ("drift_ratio", "mass centre")):
            if key in next(iter(checks[d].get("diaphragms", {}).values()), checks[d]):
                value, limit = partial(_of_storey, checks[d], key, 100), 100 * checks["drift_limit"]
                yield ColourField("Drift", f"Drift in {d}, {where}", "%", "ν × drift / h", value, limit)
        yield ColourField(
            "Drift", f"θ in {d}", "", "Second-order sensitivity", partial(_of_storey, checks[d], "theta", 1)
        )
    for title, parts in force_cases(results).items():
        for d in (d for d in "xy" if f"drift_{d}" in parts.get("", ())):
            note = f"{title}. At the mass centre, not multiplied by q"
            yield ColourField(
                title, f"Storey drift in {d}", "mm", note, partial(_of_storey, parts[""], f"drift_{d}", 1000)
            )


def _force_fields(results: Results) -> Iterator[ColourField]:
    for title, parts in force_cases(results).items():
        bounds = {bound: part["members"] for bound, part in parts.items() if part.get("members")}
        spans = spans_of(results) if title == ENVELOPE else {}
        note = f"{title}. The largest magnitude at either end" + (", or along a loaded beam" if spans else "")
        for force in next((forces for members in bounds.values() for forces in members.values()), ()):
            value = partial(_of_member, bounds, spans, force)
            yield ColourField(title, f"{force}, {_MEANINGS[force]}", force_unit(force), note, value)


def _of_storey(block: Results, key: str, factor: float, element: SceneElement) -> float | None:
    """A storey's value is a mean, which would hide the worse of two towers; so a diaphragm's own comes first."""
    low, high = element.storeys
    own = block.get("diaphragms", {}).get(element.diaphragm)
    known = [value for value in ([own.get(key)] if own else block.get(key, ())[low - 1 : high]) if value is not None]
    return factor * max(known) if known and element.structural else None


def _of_member(bounds: Mapping[str, Results], spans: Results, force: str, element: SceneElement) -> float | None:
    name = element.member
    values: list[float] = []
    for bound, members in bounds.items():
        values += members[name][force] if name in members else []
        values += spans[name][bound].get(force, []) if name in spans else []
    return max(map(abs, values), default=None)
