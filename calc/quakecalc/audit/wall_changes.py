"""Compares the forces in the walls of two reports, for `diff`. Forces are in kN and moments in kNm.

A report with gravity loads has the walls' design forces. Any other has only their seismic action effects.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from quakecalc.audit.changes import Change
from quakecalc.audit.issued import Issued
from quakecalc.audit.limited import refusal
from quakecalc.working.numbers import rounded

NEGLIGIBLE_FORCE = 1e-3  # kN or kNm: a smaller force is round-off, and counts as zero
_DESIGN_FORCES = {
    "V_Ed": "design shear",
    "M_Ed": "design moment",
    "V": "shear from the analysis",
    "M": "moment from the analysis",
    "N_max": "maximum compression",
    "N_min": "minimum compression",
}
_WALL_NAME_KEY = re.compile(r"structure\.walls\.\d+\.name")


@dataclass(frozen=True)
class _WallForce:
    """One force of one wall."""

    wall: str  # as it is printed, such as "Wall core along x"
    quantity: str  # such as "design shear"
    key: str  # in the results, such as "V_Ed"

    @property
    def unit(self) -> str:
        return "kNm" if self.key[0] in "MT" else "kN"


ByStorey = dict[int, float]


def changed_wall_forces(old: Issued, new: Issued) -> list[Change]:
    """Return each changed force of each wall in its governing storey, and in the storey where it changes most."""
    old_forces = _wall_forces(old)
    new_forces = _wall_forces(new)
    changes = []
    for force in {**new_forces, **old_forces}:
        before = old_forces.get(force, {})
        after = new_forces.get(force, {})
        for storey in _storeys_to_list(force, before, after):
            text = f"{force.wall}, {force.quantity}, storey {storey}"
            changes.append(Change(force.key, before.get(storey), after.get(storey), text=text, unit=force.unit))
    return changes


def _storeys_to_list(force: _WallForce, before: ByStorey, after: ByStorey) -> list[int]:
    storeys = sorted({*before, *after})
    changed = [storey for storey in storeys if _as_printed(before.get(storey)) != _as_printed(after.get(storey))]
    if not changed:
        return []
    present = after or before
    extreme = min if force.key == "N_min" else max
    governing = extreme(present, key=lambda storey: present[storey])
    most_changed = max(changed, key=lambda storey: abs(after.get(storey, 0.0) - before.get(storey, 0.0)))
    return [storey for storey in changed if storey in (governing, most_changed)]


def _as_printed(value: float | None) -> object:
    return None if value is None else rounded(value)


def _wall_forces(report: Issued) -> dict[_WallForce, ByStorey]:
    try:
        forces = dict(_design_forces(report.results)) or dict(_seismic_effects(report))
        return {force: _without_round_off(by_storey) for force, by_storey in forces.items()}
    except (AttributeError, KeyError, TypeError, ValueError):
        raise refusal(report.name, "the wall forces in results.json are damaged") from None


def _without_round_off(by_storey: ByStorey) -> ByStorey:
    return {int(storey): 0.0 if abs(value) < NEGLIGIBLE_FORCE else float(value) for storey, value in by_storey.items()}


def _design_forces(results: Mapping[str, Any]) -> Iterator[tuple[_WallForce, ByStorey]]:
    for name, by_plane in results.get("design_effects", {}).get("walls", {}).items():
        for plane, wall in by_plane.items():
            for key, quantity in _DESIGN_FORCES.items():
                if key in wall:
                    force = _WallForce(wall=f"Wall {name} along {plane}", quantity=quantity, key=key)
                    yield force, dict(zip(wall["storeys"], wall[key], strict=True))


def _seismic_effects(report: Issued) -> Iterator[tuple[_WallForce, ByStorey]]:
    """Yield the modal analysis's design values for the groups of walls, and for each wall at its worse end."""
    design = report.results.get("rsa", {}).get("design", {})
    for name, group in design.get("groups", {}).items():
        for key, values in group.items():
            yield _WallForce(wall=f"Wall group {name}", quantity=f"seismic {key}", key=key), dict(enumerate(values, 1))

    # A wall's member is named by the wall and the storey: S-3, or W-A1-B1-3 for a wall that has no name.
    wall_names = {value for key, value in report.manifest["values"].items() if _WALL_NAME_KEY.fullmatch(key)}
    walls: dict[_WallForce, ByStorey] = {}
    for member, end_forces in design.get("members", {}).items():
        name, _, storey = member.rpartition("-")
        if storey.isdecimal() and (name in wall_names or name.startswith("W-")):
            for key, at_ends in end_forces.items():
                force = _WallForce(wall=f"Wall {name}", quantity=f"seismic {key}", key=key)
                walls.setdefault(force, {})[int(storey)] = max(at_ends)
    yield from walls.items()
