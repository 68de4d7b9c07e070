"""How each load pattern counts in a project: as a permanent load, or as an imposed load with ψE and ψ2.

A project takes its seismic mass from G + ψE Q, and its gravity load from G + ψ2 Q. The model's mass source may have
any factor on any pattern. So a pattern is split into parts that give the same mass as the model. For example, a dead
load that counts 1.2 times is a permanent load, plus 0.2 times an imposed load with ψE = 1 and ψ2 = 0.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from quakecalc.importing.model import ADDED_MASS, ImportedBuilding, ImportedLoad, ImportedLoadPattern, ImportedPanel

# The name under which the structure's self-weight is treated as a load pattern. It is never shown to the user.
SELF_WEIGHT = f"{ADDED_MASS}, own weight"


class LoadParticipation(NamedTuple):
    """The way in which a load counts in a project."""

    permanent: bool
    psi_e: float  # its factor in the seismic mass
    psi_2: float  # its factor in the gravity load


PERMANENT = LoadParticipation(permanent=True, psi_e=1.0, psi_2=1.0)
_MASS_ONLY = LoadParticipation(permanent=False, psi_e=1.0, psi_2=0.0)

PatternPart = tuple[LoadParticipation, float]  # a way of counting, and the factor on the pattern's loads in it
PartsByPattern = Mapping[str, Sequence[PatternPart]]  # a pattern without parts is not in the project


def split_patterns(building: ImportedBuilding) -> PartsByPattern:
    """Return the parts of each load pattern, and those of the self-weight under the name SELF_WEIGHT."""
    parts: dict[str, list[PatternPart]] = {SELF_WEIGHT: []}
    if has_self_weight(building):
        parts[SELF_WEIGHT] = _parts_of_permanent(building.self_weight_in_mass)
    for name, pattern in building.patterns.items():
        parts[name] = _parts_of_pattern(pattern)
    return parts


def has_self_weight(building: ImportedBuilding) -> bool:
    """Return whether the model uses the structure's own mass or weight at all."""
    in_a_pattern = any(pattern.self_weight_factor > 0 for pattern in building.patterns.values())
    return building.has_element_mass or in_a_pattern


def loads_with_self_weight(panel: ImportedPanel, building: ImportedBuilding) -> tuple[ImportedLoad, ...]:
    """Return a panel's loads, and the weight of its shell section as one more load, in kN/m²."""
    if panel.shell:
        weight = building.equivalent_weight(panel.shell.weight, panel.shell.mass)
        if weight:
            return (*panel.loads, ImportedLoad(SELF_WEIGHT, weight))
    return panel.loads


def slab_load_keys(loads: Iterable[ImportedLoad], parts: PartsByPattern) -> dict[str, float]:
    """Return the keys of a slab's `loads`, in kN/m².

    A slab has only one imposed load. So it gets the sum of all imposed parts, with their weighted mean ψE and ψ2.
    """
    sums: dict[LoadParticipation, float] = defaultdict(float)
    for load in loads:
        for participation, factor in parts[load.pattern]:
            sums[participation] += factor * load.value

    keys = {}
    permanent = sums.pop(PERMANENT, 0.0)
    if permanent > 0:
        keys["permanent"] = permanent
    downward = {participation: value for participation, value in sums.items() if value > 0}
    if downward:
        imposed = sum(downward.values())
        keys["imposed"] = imposed
        keys["psi_e"] = sum(participation.psi_e * value for participation, value in downward.items()) / imposed
        keys["psi_2"] = sum(participation.psi_2 * value for participation, value in downward.items()) / imposed
    return keys


def _parts_of_pattern(pattern: ImportedLoadPattern) -> list[PatternPart]:
    if pattern.kind == "mass":
        if pattern.mass_factor == 0:
            return []
        return [(_MASS_ONLY, pattern.mass_factor)]
    if pattern.kind == "permanent":
        return _parts_of_permanent(pattern.mass_factor)
    if pattern.kind == "other":  # only its factors show whether it is a weight
        if pattern.mass_factor == 0 and pattern.p_delta_factor == 0:
            return []
        if pattern.mass_factor >= 1:
            return _parts_of_permanent(pattern.mass_factor)
    return _parts_of_imposed(pattern.mass_factor)


def _parts_of_permanent(mass_factor: float) -> list[PatternPart]:
    """Return parts that count once in the gravity load, and `mass_factor` times in the mass."""
    if mass_factor < 1:
        return [(LoadParticipation(permanent=False, psi_e=max(mass_factor, 0.0), psi_2=1.0), 1.0)]
    if mass_factor > 1:
        return [(PERMANENT, 1.0), (_MASS_ONLY, mass_factor - 1)]
    return [(PERMANENT, 1.0)]


def _parts_of_imposed(mass_factor: float) -> list[PatternPart]:
    """Return a part that counts `mass_factor` times in both the gravity load and the mass. ψ cannot exceed 1."""
    psi = min(max(mass_factor, 0.0), 1.0)
    return [(LoadParticipation(permanent=False, psi_e=psi, psi_2=psi), max(mass_factor, 1.0))]
