"""What a checker would ask the designer about the model."""

from quakecalc.importing.account import Account
from quakecalc.importing.conversion import ConvertedModel
from quakecalc.importing.conversion.equivalent_bars import OWN_WEIGHT
from quakecalc.importing.model import GRAVITY, Origin

# The least share of each kind of load in the mass. For an imposed load it is φ ψ2 = 0.5 × 0.3, EN 1998-1 4.2.4.
_LEAST_IN_MASS = {"permanent": 1.0, "imposed": 0.15}
_UNCRACKED = 0.95  # a modifier from which concrete counts as uncracked


def review(converted: ConvertedModel, account: Account) -> None:
    _mass(converted, account)
    _cracking(converted, account)
    building = converted.skeleton.building
    for case in building.spectra:
        if abs(case.scale - 1) > 0.005:
            account.find("scale_factor", Origin(f"{case.origin.name}: {case.scale:.3g} g", line=case.origin.line))
    if not any(building.inactive) and not any(case.eccentricity for case in building.spectra):
        account.find("no_eccentricity", *(case.origin for case in building.spectra))
    if not building.action:
        account.find("no_action", Origin(""))


def _mass(converted: ConvertedModel, account: Account) -> None:
    building, totals = converted.skeleton.building, converted.totals
    times = building.self_weight_in_mass
    if times > 1.01 and totals[OWN_WEIGHT]:
        twice = (p for p in building.patterns.values() if p.self_weight * p.in_mass)
        account.find("self_weight_twice", *(Origin(pattern.name, line=pattern.line) for pattern in twice))
    missing = 0.0
    if times < 0.99 and totals[OWN_WEIGHT]:
        missing += (1 - times) * totals[OWN_WEIGHT]
        account.find("mass_missing", Origin(f"self-weight × {times:g}"))
    for name, pattern in building.patterns.items():
        short = _LEAST_IN_MASS.get(pattern.kind, 0.0) - pattern.in_mass
        if totals.get(name, 0.0) > 0 and (short > 1e-6 or not pattern.in_mass):
            missing += max(short, 0.0) * totals[name]
            account.find("mass_missing", Origin(name, line=pattern.line))
    # At a constant acceleration displacements grow as the mass does, and nowhere on the spectrum faster.
    if missing and converted.mass > 0:
        account.understates["mass_missing"] = 1 + missing / (converted.mass * GRAVITY)


def _cracking(converted: ConvertedModel, account: Account) -> None:
    skeleton = converted.skeleton
    for bar in (member.piece.bar for member in skeleton.members):
        if bar.section and bar.section.material.concrete and bar.modifiers.Iy > _UNCRACKED:
            account.find("uncracked", Origin(bar.section.name))
    walls = ((wall.shell, wall.shell.modifiers.f22) for wall in skeleton.walls)
    slabs = ((s.shell, s.shell.modifiers.m11) for floor in skeleton.floors for s in floor.slabs if s.shell and s.bends)
    account.find(
        "uncracked", *(Origin(s.name) for s, factor in (*walls, *slabs) if s.material.concrete and factor > _UNCRACKED)
    )
