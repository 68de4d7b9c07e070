"""Warnings on the gravity loads: masses that disagree with them, and overhangs that have no back-span."""

from dataclasses import replace

import numpy as np

from quakecalc.arrays import Mask, Vector
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.tables.labels import DEMAND_CHECKS, RESISTANCE_CHECKS, first_names
from quakecalc.structure.loads.placing import PERMANENT, QUASI_PERMANENT, SEISMIC
from quakecalc.working.blocks import Notice
from quakecalc.working.message import Message, say

MOST_DISAGREEMENT = 0.10  # between a storey's typed mass and the one that its loads make
NOTICEABLE_MOMENT = 5.0  # kNm on one support: a slab that only runs on to the face of its support makes less


def mass_doubts(model: StructuralModel) -> list[Notice]:
    """Warn of storeys whose mass differs from that of their loads. The margin is the ratio of the two."""
    analysed = model.storey_masses.value
    from_loads = _masses_from_loads(model)
    allowed = MOST_DISAGREEMENT * np.minimum(analysed, from_loads) + 1e-9 * analysed.max()
    differ = np.abs(analysed - from_loads) > allowed

    notices = []
    too_heavy = differ & (analysed > from_loads)
    if too_heavy.any():
        text = say(
            "The masses of storeys {storeys} are over 10 % more than their gravity loads give: {given} t against "
            "{made} t in the first of these storeys. The gravity forces may be too low. Check the loads and the "
            "masses."
        )
        margin = _largest_ratio(analysed[too_heavy], from_loads[too_heavy])
        bears_on = ("axial", "uplift", "foundations", *RESISTANCE_CHECKS)
        notices.append(Notice(_filled_in(text, too_heavy, analysed, from_loads), bears_on, margin))
    too_light = differ & (analysed < from_loads)
    if too_light.any():
        text = say(
            "The masses of storeys {storeys} are over 10 % less than their gravity loads give: {given} t against "
            "{made} t in the first of these storeys. The seismic forces may be too low. Check the loads and the "
            "masses."
        )
        margin = _largest_ratio(from_loads[too_light], analysed[too_light])
        notices.append(Notice(_filled_in(text, too_light, analysed, from_loads), DEMAND_CHECKS, margin))
    return notices


def _masses_from_loads(model: StructuralModel) -> Vector:
    """Return the mass, [storey] in t, that G + ψE Q makes, with the self-weight counted as in the masses."""
    assert model.gravity_cases
    take_down = model.gravity_cases.take_down
    more_self_weight = (model.gravity_cases.self_weight_mass_factor - 1) * take_down.self_weight[1:, PERMANENT]
    return (take_down.total[1:, [PERMANENT, SEISMIC]].sum(axis=1) + more_self_weight) / model.g.value


def _largest_ratio(larger: Vector, smaller: Vector) -> float:
    with np.errstate(divide="ignore"):
        return float((larger / smaller).max())


def _filled_in(text: Message, storeys: Mask, analysed: Vector, from_loads: Vector) -> Message:
    """Return the warning with the storeys' numbers, and with the two masses of the first of them."""
    first = int(storeys.argmax())
    values = {
        "storeys": first_names([str(index + 1) for index in np.flatnonzero(storeys)]),
        "given": float(analysed[first]),
        "made": float(from_loads[first]),
    }
    return replace(text, values=values)


def overhang_doubts(model: StructuralModel) -> list[Notice]:
    """Warn where a slab has no back-span, since no check covers the torsion or bending that holds it."""
    assert model.gravity_cases and model.member_model
    moments = model.gravity_cases.line_loads.moments
    combined = moments.moment[..., PERMANENT] + moments.moment[..., QUASI_PERMANENT]
    _, support = np.unique(np.column_stack([moments.member, moments.node]), axis=0, return_inverse=True)
    on_supports = np.zeros((len(combined), 3))
    np.add.at(on_supports, support.ravel(), combined)
    sizes = np.linalg.norm(on_supports, axis=1)
    entries = moments.slab[sizes[support.ravel()] > NOTICEABLE_MOMENT]
    if not len(entries):
        return []
    names = dict.fromkeys(slab.name for slab in model.member_model.slabs if slab.entry in entries)
    text = say(
        "Slabs {names} overhang with no back-span. The cantilever moment, up to {moment} kNm on one support, acts on "
        "beams as torsion and on walls and columns as bending. Design the supports and their joints for this moment.",
        names=first_names(list(names)),
        moment=float(sizes.max()),
    )
    return [Notice(text)]
