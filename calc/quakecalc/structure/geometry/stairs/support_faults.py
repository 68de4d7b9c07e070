"""The faults of stairs that are not supported: a part that nothing carries, or a flight that ends in the air."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Mask, Matrix
from quakecalc.errors import Fault, Key
from quakecalc.structure.geometry.frame import NEAR
from quakecalc.structure.geometry.plan.points import groups_of
from quakecalc.structure.geometry.stairs.records import StairPart, StairRun
from quakecalc.structure.geometry.stairs.touching import are_on_part


@dataclass(frozen=True, eq=False)
class _MeshedPart:
    """One part of one storey of a stair, with its points."""

    run: StairRun
    part: StairPart
    xyz: Matrix  # [point, xyz], m
    is_held: Mask  # [point]: it rests on the structure, and not only on another stair


def support_faults(runs: Sequence[StairRun]) -> list[Fault]:
    """Return the faults of stairs that have their bearings. A part has one at most, that of its lowest storey."""
    by_key: dict[Key, Fault] = {}
    for fault in _all_faults([part for run in runs for part in _meshed_parts(run)]):
        by_key.setdefault(fault.key, fault)
    return list(by_key.values())


def _meshed_parts(run: StairRun) -> Iterator[_MeshedPart]:
    held = [bearing.point for bearing in run.bearings if bearing.seats[0].kind != "stair"]
    for number, part in enumerate(run.parts):
        points = np.unique(run.quads[run.part_of_quad == number])
        yield _MeshedPart(run=run, part=part, xyz=run.xyz[points], is_held=np.isin(points, held))


def _all_faults(parts: Sequence[_MeshedPart]) -> Iterator[Fault]:
    structure = len(parts)  # it is numbered after the parts
    contacts = []
    for number, meshed in enumerate(parts):
        is_joined = meshed.is_held.copy()
        if is_joined.any():
            contacts.append((number, structure))
        for other_number, other in enumerate(parts):
            if _may_carry(other, meshed) and (is_on_other := are_on_part(meshed.xyz, other.part)).any():
                is_joined |= is_on_other
                # A shell carries a stair that is load alone, but not the other way round.
                is_mutual = other.run.is_shell == meshed.run.is_shell
                contacts.append((number, other_number if is_mutual else structure))
        yield from _loose_edges(meshed, is_joined)

    for group in groups_of(structure + 1, np.array(contacts, int).reshape(-1, 2)):
        if structure not in group:
            loose = parts[group[0]]
            hint = "Let it reach a floor, a beam, a column or a wall, or another part of the stair."
            yield Fault(f"nothing supports the {loose.part.kind} in storey {loose.run.storey}.", hint, loose.part.key)


def _may_carry(other: _MeshedPart, meshed: _MeshedPart) -> bool:
    is_near = abs(other.run.storey - meshed.run.storey) <= 1
    return other is not meshed and is_near and (other.run.is_shell or not meshed.run.is_shell)


def _loose_edges(meshed: _MeshedPart, is_joined: Mask) -> Iterator[Fault]:
    part = meshed.part
    if part.kind != "flight":
        return
    for edge, z in (("lower", part.corners[0, 2]), ("upper", part.corners[-1, 2])):
        if not (np.abs(meshed.xyz[is_joined, 2] - z) <= NEAR).any():
            cause = f"in storey {meshed.run.storey} the {edge} edge of the flight, at z = {z:g} m, touches nothing."
            hint = "Let it end on a floor's slab, a beam, a wall or a landing. Check `from`, `to`, `foot` and `head`."
            yield Fault(cause, hint, part.key)
