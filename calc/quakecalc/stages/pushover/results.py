"""The part `pushover.<case>` of results.json, in kN, m, t, s and rad."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.stages.pushover.cases.outcome import CaseOutcome, PushedBuilding, PushSetting, first_yield, overstrength
from quakecalc.stages.pushover.cases.pattern import floor_motions
from quakecalc.stages.pushover.hinges.hinge_model import HingeModel
from quakecalc.structure.elements.numbering import END, START
from quakecalc.structure.geometry.secondary import names_of_secondary
from quakecalc.structure.system.hinges.places import HINGE_FORCES, N


def case_results(setting: PushSetting, outcome: CaseOutcome, report_at: Sequence[float]) -> dict[str, Any]:
    """Return the results of one push. `report_at` are displacements of the roof, in m."""
    hinges = setting.hinges
    idealisation = outcome.idealisation
    yield_point: dict[str, float | None] = {"displacement": None, "base_shear": None}
    point = first_yield(hinges, outcome)
    if point is not None:
        yield_point = {"displacement": outcome.displacement[point], "base_shear": outcome.base_shear[point]}
    results = {
        "curve": _curve(setting, outcome),
        "events": _events(hinges, outcome),
        "ending": "length" if outcome.end < outcome.push.displacement[-1] else outcome.push.ending,
        "shear_at": [_shear_if_reached(outcome, displacement) for displacement in report_at],
        "first_yield": yield_point,
        "max_shear": outcome.base_shear.max(),
        "overstrength": overstrength(hinges, outcome),
        "ultimate": {"displacement": outcome.ultimate},
        "sdof": {
            "gamma": outcome.pattern.gamma,
            "mass": outcome.pattern.mass,
            "Fy": idealisation.Fy,
            "dy": idealisation.dy,
            "period": idealisation.period,
        },
        "target": outcome.target,
        "at_target": _building_results(hinges, outcome.at_target) if outcome.at_target else None,
    }
    if hinges.frame.spatial:
        results["torsion"] = outcome.torsion.at_edges if outcome.torsion else None
    return results


def _shear_if_reached(outcome: CaseOutcome, displacement: float) -> float | None:
    if displacement > outcome.end * (1 + 1e-9):
        return None
    return outcome.push.shear_at(displacement)


def _curve(setting: PushSetting, outcome: CaseOutcome) -> dict[str, Any]:
    """Return the curve, with the floors' motions [point, storey] at each of its points."""
    push = outcome.push
    watched = np.column_stack([np.interp(outcome.displacement, push.displacement, row) for row in push.watched.T])
    return {"displacement": outcome.displacement, "base_shear": outcome.base_shear} | floor_motions(
        setting.model, watched
    )


def _events(hinges: HingeModel, outcome: CaseOutcome) -> dict[str, Any]:
    """Return lists over the changes of a hinge's state: its point on the curve, its place, and its new sense."""
    changes = outcome.push.changes
    places = hinges.places.take(changes.hinge[outcome.changes])
    return {
        "point": changes.point[outcome.changes],
        "member": [hinges.frame.members[member] for member in places.member.tolist()],
        "force": [HINGE_FORCES[force] for force in places.force.tolist()],
        "end": places.end,
        "sense": changes.sense[outcome.changes].astype(int),
    }


def _building_results(hinges: HingeModel, building: PushedBuilding) -> dict[str, Any]:
    results = building.response.as_results()
    # Secondary members take no part in the push, so their forces here would be gravity's alone.
    frame = hinges.frame
    secondary = names_of_secondary(frame)
    secondary |= {name for name, (first_part, _) in frame.divided.items() if first_part in secondary}
    return results | {
        "members": {name: forces for name, forces in results["members"].items() if name not in secondary},
        "base_shear": building.state.base_shear,
        "plastic": _by_member(hinges, building.state.deformation, with_axial=True),
        "chord": _by_member(hinges, building.chord, with_axial=False),
    }


def _by_member(hinges: HingeModel, values: Vector, with_axial: bool) -> dict[str, Any]:
    """Return values [hinge] by member and force: [start, end] for a moment, and one value for an axial hinge."""
    places = hinges.places
    members: dict[str, Any] = {}
    rows = zip(places.member.tolist(), places.end.tolist(), places.force.tolist(), values.tolist(), strict=True)
    for member, end, force, value in rows:
        name = hinges.frame.members[member]
        if force != N:
            members.setdefault(name, {}).setdefault(HINGE_FORCES[force], [0.0, 0.0])[end] = value
        elif with_axial:
            members.setdefault(name, {})["N"] = value
    # A member that was divided also has the moments at its outer ends under its own name.
    for name, (first_part, last_part) in hinges.frame.divided.items():
        first = members.get(first_part, {})
        last = members.get(last_part, {})
        for force in sorted(first.keys() & last.keys() - {"N"}):
            members.setdefault(name, {})[force] = [first[force][START], last[force][END]]
    return members
