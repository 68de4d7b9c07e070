"""The results that can be shown in colour. Every number is read from results.json."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from quakecalc.live.scene.solids import Element

Results = Mapping[str, Any]
_MEANINGS = {"N": "axial force", "Vy": "shear", "Vz": "shear", "T": "torque", "My": "moment", "Mz": "moment"}


@dataclass(frozen=True)
class Field:
    group: str
    name: str
    unit: str
    note: str
    value: Callable[[Element], float | None]
    limit: float | None = None


def force_unit(name: str) -> str:
    return "kNm" if name[0] in "MT" else "kN"


def force_cases(results: Results) -> dict[str, dict[str, Results]]:
    """By a title, the responses that have members' forces: an envelope has two, each by its bound."""
    cases = {
        "Envelope": {bound: results["envelope"][bound] for bound in ("max", "min")} if "envelope" in results else {},
        "Earthquake, design values": {"": results["rsa"]["design"]} if "rsa" in results else {},
        "Gravity, G + ψ2 Q": {"": results["static"]["combined"]} if "static" in results else {},
    }
    for name, case in results.get("time_history", {}).items():
        cases[f"Time history {name}, peaks"] = {"": case["peak"]} if "peak" in case else {}
    return {title: parts for title, parts in cases.items() if parts}


def fields_of(results: Results) -> dict[str, Field]:
    """By an id that stays the same from save to save."""
    return {f"{field.group}: {field.name}": field for field in (*_storey_fields(results), *_force_fields(results))}


def colours(field: Field, elements: Sequence[Element]) -> dict[str, Any]:
    values = [field.value(element) for element in elements]
    return {"name": field.name, "unit": field.unit, "note": field.note, "limit": field.limit, "values": values}


def _storey_fields(results: Results) -> Iterator[Field]:
    checks = results.get("checks", {})
    for d in (d for d in "xy" if d in checks):
        for key, where in (("worst_column_drift_ratio", "worst column"), ("drift_ratio", "mass centre")):
            if key in checks[d]:
                value, limit = partial(_of_storey, checks[d][key], 100), 100 * checks["drift_limit"]
                yield Field("Drift", f"Drift in {d}, {where}", "%", "ν × drift / h of each storey", value, limit)
        value = partial(_of_storey, checks[d]["theta"], 1)
        yield Field("Drift", f"θ in {d}", "", "Second-order sensitivity of each storey", value)
    for title, parts in force_cases(results).items():
        for d in (d for d in "xy" if f"drift_{d}" in parts.get("", ())):
            note = f"{title}. At the mass centre, not multiplied by q"
            yield Field(title, f"Storey drift in {d}", "mm", note, partial(_of_storey, parts[""][f"drift_{d}"], 1000))


def _force_fields(results: Results) -> Iterator[Field]:
    for title, parts in force_cases(results).items():
        bounds = [part["members"] for part in parts.values() if part.get("members")]
        for force in next(iter(bounds[0].values())) if bounds else ():
            note, value = f"{title}. The largest magnitude at either end", partial(_of_member, bounds, force)
            yield Field(title, f"{force}, {_MEANINGS[force]}", force_unit(force), note, value)


def _of_storey(values: Sequence[float | None], factor: float, element: Element) -> float | None:
    """A member that passes through several storeys shows the worst."""
    low, high = element.storeys
    known = [value for value in values[low - 1 : high] if value is not None]
    return factor * max(known) if known and element.structural else None


def _of_member(bounds: Sequence[Results], force: str, element: Element) -> float | None:
    if element.member not in bounds[0]:
        return None
    return float(max(abs(value) for members in bounds for value in members[element.member][force]))
