"""The results that the page can show as colours on the model: utilisations, drifts, θ and member forces.

Every drift and force is read from results.json, in kN and m. Only the drifts are converted, to % or mm.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from quakecalc.live.resistance import SavedResistances
from quakecalc.live.scene.solids import SceneElement
from quakecalc.live.session import Save

Results = Mapping[str, Any]  # results.json, or any block of it
ENVELOPE = "Envelope"

_FORCE_NAMES = {"N": "axial force", "Vy": "shear", "Vz": "shear", "T": "torque", "My": "moment", "Mz": "moment"}
_DRIFT_PLACES = {"worst_column_drift_ratio": "worst column", "drift_ratio": "mass centre"}
_PER_CENT = 100
_MM_PER_M = 1000


@dataclass(frozen=True)
class ColourField:
    """One entry in the page's list of results to colour by."""

    group: str  # the heading under which it is listed
    name: str
    unit: str
    note: str  # printed under the legend
    value_of: Callable[[SceneElement], float | None]  # in `unit`; None leaves the element grey
    limit: float | None = None  # in `unit`
    # For a field with fixed colours in place of a scale: the name of an element's colour, or None for grey
    style_of: Callable[[SceneElement], str | None] | None = None


def force_unit(name: str) -> str:
    """Return the unit of a force or moment such as N, Vz or My."""
    return "kNm" if name[0] in "MT" else "kN"


def force_cases(results: Results) -> dict[str, dict[str, Results]]:
    """Return the responses that have member forces, by title and then by bound.

    The envelope has the bounds "max" and "min". Every other case has one response, under the bound "".
    """
    cases: dict[str, dict[str, Results]] = {}
    if "envelope" in results:
        cases[ENVELOPE] = {"max": results["envelope"]["max"], "min": results["envelope"]["min"]}
    if "rsa" in results:
        cases["Seismic action effects"] = {"": results["rsa"]["design"]}
    if "static" in results:
        cases["Gravity, G + ψ2 Q"] = {"": results["static"]["combined"]}
    for name, case in results.get("time_history", {}).items():
        if "peak" in case:
            cases[f"Time history {name}, peaks"] = {"": case["peak"]}
    return cases


def colour_fields(save: Save) -> dict[str, ColourField]:
    """Return all that a save's model can be coloured by. Each has an id that stays the same from save to save."""
    results = save.results or {}
    fields = [
        *_utilisation_fields(SavedResistances(save)),
        *_check_fields(results),
        *_storey_drift_fields(results),
        *_force_fields(results),
    ]
    return {f"{field.group}: {field.name}": field for field in fields}


def field_values(field: ColourField, elements: Sequence[SceneElement]) -> dict[str, Any]:
    """Return what the browser needs to colour the model: the legend's text, and a value for each element."""
    return {
        "name": field.name,
        "unit": field.unit,
        "note": field.note,
        "limit": field.limit,
        "values": [field.value_of(element) for element in elements],
        "styles": [field.style_of(element) for element in elements] if field.style_of else None,
    }


def span_envelopes(results: Results) -> Results:
    """Return the envelope of forces along each loaded beam, by the beam's name."""
    spans: Results = results.get("design_effects", {}).get("spans", {})
    return spans


def station_sets(span: Results) -> list[Results]:
    """Return a beam's envelope at its regular stations, and at those under its point loads if it has any."""
    return [span, span["under_loads"]] if "under_loads" in span else [span]


def _utilisation_fields(resistances: SavedResistances) -> Iterator[ColourField]:
    for check in resistances.checks():
        yield ColourField(
            group="Resistance",
            name=check.name,
            unit="",
            note=check.note,
            value_of=partial(resistances.value, check),
            style_of=partial(resistances.style, check),
        )


def _check_fields(results: Results) -> Iterator[ColourField]:
    """Yield the drift ratios and θ of the Eurocode 8 checks."""
    checks = results.get("checks", {})
    for direction in "xy":
        if direction not in checks:
            continue
        block = checks[direction]
        first_diaphragm = next(iter(block.get("diaphragms", {}).values()), block)
        for key, place in _DRIFT_PLACES.items():
            if key in first_diaphragm:
                yield ColourField(
                    group="Drift",
                    name=f"Drift in {direction}, {place}",
                    unit="%",
                    note="ν × drift / h",
                    value_of=partial(_storey_value, block, key, _PER_CENT),
                    limit=_PER_CENT * checks["drift_limit"],
                )
        yield ColourField(
            group="Drift",
            name=f"θ in {direction}",
            unit="",
            note="Interstorey drift sensitivity coefficient",
            value_of=partial(_storey_value, block, "theta", 1),
        )


def _storey_drift_fields(results: Results) -> Iterator[ColourField]:
    for title, bounds in force_cases(results).items():
        response = bounds.get("", {})
        for direction in "xy":
            key = f"drift_{direction}"
            if key in response:
                yield ColourField(
                    group=title,
                    name=f"Storey drift in {direction}",
                    unit="mm",
                    note=f"{title}. At the mass centre, not multiplied by q",
                    value_of=partial(_storey_value, response, key, _MM_PER_M),
                )


def _force_fields(results: Results) -> Iterator[ColourField]:
    for title, bounds in force_cases(results).items():
        members_by_bound = {bound: response["members"] for bound, response in bounds.items() if response.get("members")}
        if not members_by_bound:
            continue
        spans = span_envelopes(results) if title == ENVELOPE else {}
        note = f"{title}. The largest magnitude at either end"
        if spans:
            note += ", or along a loaded beam"
        # Every member has the same forces, so the first one names them.
        members = next(iter(members_by_bound.values()))
        for force in next(iter(members.values())):
            yield ColourField(
                group=title,
                name=f"{force}, {_FORCE_NAMES[force]}",
                unit=force_unit(force),
                note=note,
                value_of=partial(_largest_force, members_by_bound, spans, force),
            )


def _storey_value(block: Results, key: str, factor: float, element: SceneElement) -> float | None:
    """Return `factor` times the value of the element's diaphragm, or else the largest of its storeys.

    The diaphragm comes first because a storey's value is a mean, which would hide the worse of two towers.
    """
    diaphragm = block.get("diaphragms", {}).get(element.diaphragm)
    if diaphragm:
        values = [diaphragm.get(key)]
    else:
        first_storey, last_storey = element.storeys
        values = block.get(key, ())[first_storey - 1 : last_storey]
    known = [value for value in values if value is not None]
    if not known or not element.structural:
        return None
    return factor * max(known)


def _largest_force(
    members_by_bound: Mapping[str, Results], spans: Results, force: str, element: SceneElement
) -> float | None:
    """Return the largest magnitude of one force in a member, in kN or kNm: at its ends, and along it if known."""
    name = element.member
    values: list[float] = []
    for bound, members in members_by_bound.items():
        if name in members:
            values += members[name][force]
        if name in spans:
            for stations in station_sets(spans[name]):
                values += stations[bound].get(force, [])
    return max(map(abs, values), default=None)
