"""The whole conversion."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from quakecalc.importing.account import Account
from quakecalc.importing.conversion import load_placement, loads
from quakecalc.importing.conversion.equivalent_bars import OWN_WEIGHT
from quakecalc.importing.conversion.loads import CarrierForces, Counting, LoadTableRow
from quakecalc.importing.conversion.structure import ConvertedStructure, skeleton_of
from quakecalc.importing.conversion.supports import Supports, supports
from quakecalc.importing.model import GRAVITY, ImportedBuilding, Origin


@dataclass(frozen=True)
class ConvertedModel:
    skeleton: ConvertedStructure
    plane: bool  # a frame in the x-z plane
    supports: Supports
    loads: Sequence[LoadTableRow]
    shares: Counting
    totals: Mapping[str, float]  # each pattern's load, and the self-weight as OWN_WEIGHT
    massless: frozenset[int]  # storeys, from 1

    def _total(self, share: str) -> float:
        parts = ((self.totals[name], part) for name in self.totals for part in self.shares[name])
        return float(sum(total * factor * getattr(how, share) for total, (how, factor) in parts))

    @property
    def mass(self) -> float:
        return self._total("psi_e") / GRAVITY

    @property
    def p_delta_factor(self) -> float:
        """The model's P-delta load over the project's gravity load; 0 without P-delta."""
        building, ours = self.skeleton.building, self._total("psi_2")
        if building.p_delta == "none" or ours <= 0:
            return 0.0
        if building.p_delta == "mass":
            return self.mass * GRAVITY / ours
        own = self.totals[OWN_WEIGHT]
        theirs = (
            p.in_p_delta * (self.totals.get(name, 0.0) + p.self_weight * own) for name, p in building.patterns.items()
        )
        return max(sum(theirs) / ours, 0.0)


def convert(building: ImportedBuilding, account: Account) -> ConvertedModel:
    skeleton = skeleton_of(_with_weighty_materials(building), account)
    plane = _is_plane(skeleton)
    held, walls = supports(skeleton, plane, account)
    skeleton = replace(skeleton, walls=walls)
    gathered, shares = load_placement.gather(skeleton, account), loads.shares_of(building)
    totals = load_placement.totals(skeleton, gathered, OWN_WEIGHT)
    for name in (name for name, total in totals.items() if total and name in building.patterns and not shares[name]):
        account.leave_out("other_loads", Origin(name, line=building.patterns[name].line))
    for slab in (slab for floor in skeleton.floors for slab in floor.slabs if slab.bends):
        account.leave_out("upward_loads", *[slab.origin] * any(load.value < 0 for load in slab.loads))
    rows = list(gathered.rows(shares, account))
    converted = ConvertedModel(skeleton, plane, held, rows, shares, dict(totals), _massless(skeleton, gathered, shares))
    if converted.p_delta_factor and abs(converted.p_delta_factor - 1) > 0.001:
        account.approximate("p_delta", Origin(f"× {converted.p_delta_factor:.3f}"))
    return converted


def _massless(skeleton: ConvertedStructure, gathered: CarrierForces, shares: Counting) -> frozenset[int]:
    """The storeys that have no mass on their floor, nor between it and the next ones."""
    building, counted = skeleton.building, {name for name, parts in shares.items() if any(s.psi_e for s, _ in parts)}
    levels, carriers = np.array([level.z for level in building.levels]), gathered.carriers
    heights = [
        carriers.ends[forces.sum(axis=1) > 0, :, 2].ravel()
        for name, forces in gathered.forces.items()
        if name in counted
    ]
    for z, floor in zip(levels, skeleton.floors, strict=True):
        loaded = (load for slab in floor.slabs if slab.bends for load in slab.loads)
        if any(load.pattern in counted and load.value > 0 for load in loaded) or (
            OWN_WEIGHT in counted and floor.plates.area
        ):
            heights.append(np.array([z]))
    if OWN_WEIGHT in counted:
        heights += [skeleton.joined.xyz[[end for m in skeleton.members if m.weight for end in m.piece.ends], 2]]
        heights += [
            levels[wall.storey - 1 : wall.storey + 1] for wall in skeleton.walls if wall.shell.weight or wall.shell.mass
        ]
    z = np.concatenate([np.zeros(0), *heights])
    reached = {
        *np.searchsorted(levels, z).clip(max=len(levels) - 1).tolist(),
        *(np.searchsorted(levels, z, "right") - 1).tolist(),
    }
    return frozenset(range(1, len(levels))) - reached


def _with_weighty_materials(building: ImportedBuilding) -> ImportedBuilding:
    """A project has weights only, so a material with mass alone is given the weight of that mass."""
    bars = []
    for bar in building.bars:
        if bar.section and not bar.section.material.weight and (mass := bar.section.material.mass):
            section = replace(bar.section, material=replace(bar.section.material, weight=mass * GRAVITY))
            bar = replace(bar, section=section, weight_factor=0.0)
        bars.append(bar)
    return replace(building, bars=tuple(bars))


def _is_plane(skeleton: ConvertedStructure) -> bool:
    """Whether it is analysed in the x-z plane, lies in one, and has nothing that a plane frame cannot say."""
    if [bool(held) for held in skeleton.building.inactive] != [False, True, False, True, False, True]:
        return False
    ys = [*skeleton.joined.xyz[list(skeleton.nodes), 1], *(end[1] for w in skeleton.walls for end in (w.start, w.end))]
    unrolled = all(math.isclose(member.roll, 0) for member in skeleton.members)
    return bool(np.ptp(ys) < 1e-3) and unrolled and not any(floor.slabs for floor in skeleton.floors)
