"""Every weight as a uniform load on a member or a load on a node, such that each joint gets the mass that it has."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.importing.account import Account
from quakecalc.importing.conversion.carriers import LoadCarrier, LoadCarriers, Shares
from quakecalc.importing.conversion.equivalent_bars import OWN_WEIGHT
from quakecalc.importing.model import ADDED_MASS, ImportedBarLoad, ImportedBuilding, ImportedLoad, Origin

_EVEN = 0.01  # end reactions that differ by less than this share of their sum are those of a uniform load
_NOTHING = 1e-5  # kN


class LoadParticipation(NamedTuple):
    """How a load counts."""

    permanent: bool
    psi_e: float = 1.0
    psi_2: float = 1.0


PERMANENT = LoadParticipation(True)
Counting = Mapping[
    str, Sequence[tuple[LoadParticipation, float]]
]  # by pattern, the factor on its loads for each way of counting


class LoadTableRow(NamedTuple):
    kind: str  # members or nodes
    name: str
    share: LoadParticipation
    value: float
    patterns: str


def shares_of(building: ImportedBuilding) -> Counting:
    """A permanent load weighs in full whatever the mass source says; any other as much as it counts in the mass."""

    def parts(mass: float, permanent: bool) -> list[tuple[LoadParticipation, float]]:
        if permanent and mass >= 1:
            return [(PERMANENT, 1.0), *([(LoadParticipation(False, 1.0, 0.0), mass - 1)] if mass > 1 else [])]
        return [
            (
                LoadParticipation(False, min(max(mass, 0.0), 1.0), 1.0 if permanent else min(max(mass, 0.0), 1.0)),
                max(mass, 1.0),
            )
        ]

    found = {OWN_WEIGHT: parts(building.self_weight_in_mass, True) if has_self_weight(building) else []}
    for name, pattern in building.patterns.items():
        if pattern.kind == "mass":
            found[name] = [(LoadParticipation(False, 1.0, 0.0), pattern.in_mass)] if pattern.in_mass else []
        elif pattern.kind == "other" and not (pattern.in_mass or pattern.in_p_delta):
            found[name] = []
        else:
            found[name] = parts(
                pattern.in_mass, pattern.kind == "permanent" or (pattern.kind == "other" and pattern.in_mass >= 1)
            )
    return found


def has_self_weight(building: ImportedBuilding) -> bool:
    return building.own_mass or any(pattern.self_weight > 0 for pattern in building.patterns.values())


def label(pattern: str) -> str:
    return "self-weight" if pattern == OWN_WEIGHT else pattern


@dataclass
class CarrierForces:
    """Forces at the two ends of each carrier, by pattern."""

    carriers: LoadCarriers

    def __post_init__(self) -> None:
        self.forces: dict[str, Matrix] = defaultdict(lambda: np.zeros((len(self.carriers.all), 2)))

    def add(self, shares: Shares, loads: Iterable[ImportedLoad]) -> None:
        for pattern, value in loads:
            self.forces[pattern][shares[0]] += value * shares[1]

    def totals(self) -> dict[str, float]:
        return {pattern: float(forces.sum()) for pattern, forces in self.forces.items()}

    def rows(self, shares: Counting, account: Account) -> Iterator[LoadTableRow]:
        by_share: dict[LoadParticipation, list[tuple[str, Matrix]]] = defaultdict(list)
        for pattern, forces in self.forces.items():
            for share, factor in shares[pattern]:
                by_share[share].append((label(pattern), factor * forces))
        if self.forces.get(ADDED_MASS) is not None and shares[ADDED_MASS]:
            account.approximate("added_mass", Origin(""))
        for share in sorted(by_share, reverse=True):
            yield from _rows(self.carriers.all, share, by_share[share], account)


def _rows(
    carriers: Sequence[LoadCarrier], share: LoadParticipation, parts: list[tuple[str, Matrix]], account: Account
) -> Iterator[LoadTableRow]:
    forces = np.sum([forces for _, forces in parts], axis=0)
    present = np.array([np.abs(forces).sum(axis=1) > _NOTHING for _, forces in parts]).T.tolist()
    on_nodes, from_patterns = defaultdict[str, float](float), defaultdict[str, dict[str, None]](dict)
    for carrier, (start, end), there in zip(carriers, forces.tolist(), present, strict=True):
        if not any(there):
            continue
        patterns = dict.fromkeys(name for (name, _), found in zip(parts, there, strict=True) if found)
        even = carrier.kind == "wall" or abs(start - end) <= _EVEN * abs(start + end)
        each = 0.0 if carrier.kind == "node" else max((start + end) / 2 if even else min(start, end), 0.0)
        if each > _NOTHING:
            yield LoadTableRow(
                "members", carrier.name, share, 2 * each / math.dist(carrier.start, carrier.end), " + ".join(patterns)
            )
        if even and each:
            continue
        if carrier.kind == "wall":
            account.leave_out("upward_loads", Origin(carrier.name))
            continue
        for node, force in zip(carrier.ends, (start, end), strict=True):
            if abs(force - each) > _NOTHING:
                on_nodes[node] += force - each
                from_patterns[node] |= patterns
    for node, force in on_nodes.items():
        if force > _NOTHING:
            yield LoadTableRow("nodes", node, share, force, " + ".join(from_patterns[node]))
        elif force < -_NOTHING:
            account.leave_out("upward_loads", Origin(node))


def reactions(load: ImportedBarLoad, span: tuple[float, float], length: float) -> tuple[float, float]:
    """At the ends of a simply supported piece of a bar, which covers `span` of the bar and is `length` long."""
    s0, s1 = span
    if load.start == load.end:
        at = (load.start - s0) / (s1 - s0)
        return (load.first * (1 - at), load.first * at) if 0 <= at < 1 or at == s1 == 1 else (0.0, 0.0)
    low, high = max(load.start, s0), min(load.end, s1)
    if high <= low:
        return 0.0, 0.0
    w0, w1 = (load.first + (load.last - load.first) * (s - load.start) / (load.end - load.start) for s in (low, high))
    a, b = (low - s0) / (s1 - s0), (high - s0) / (s1 - s0)
    total = (w0 + w1) / 2 * (b - a) * length
    end = (w0 * (2 * a + b) + w1 * (a + 2 * b)) / 6 * (b - a) * length
    return total - end, end


def on_slab(loads: Iterable[ImportedLoad], shares: Counting) -> dict[str, float]:
    """As a slab's key `loads`, which has one imposed load: that of all patterns, with their mean shares."""
    sums: dict[LoadParticipation, float] = defaultdict(float)
    for pattern, value in loads:
        for share, factor in shares[pattern]:
            sums[share] += factor * value
    found = {"permanent": sums[PERMANENT]} if sums.get(PERMANENT, 0) > 0 else {}
    rest = {share: value for share, value in sums.items() if not share.permanent and value > 0}
    if imposed := sum(rest.values()):
        found["imposed"] = imposed
        found["psi_e"] = sum(share.psi_e * value for share, value in rest.items()) / imposed
        found["psi_2"] = sum(share.psi_2 * value for share, value in rest.items()) / imposed
    return found
