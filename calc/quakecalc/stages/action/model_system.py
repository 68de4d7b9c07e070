"""The structural system that the model itself shows, from which the highest permitted q follows. Writes nothing."""

import math
from dataclasses import replace

from quakecalc.ec8 import behaviour as clauses
from quakecalc.ec8.model import within
from quakecalc.project.schema.analyses import StructuralSystem
from quakecalc.stages.action.behaviour import BehaviourBasis, behaviour_factor_value
from quakecalc.stages.regularity import RegularityFindings
from quakecalc.working.expr import var

CLASSIFICATION_TABLE = "structural-system"  # the id of the table on which the model's system rests

# What neither the model nor the engineer states is taken at the value that gives the highest q.
FAVOURABLE_BAYS = 2
FAVOURABLE_WALLS = 3
FAVOURABLE_WALL_ASPECT = 2.0
# The same at the value that gives the lowest q.
UNFAVOURABLE_BAYS = 1
UNFAVOURABLE_WALLS = 2
UNFAVOURABLE_WALL_ASPECT = 0.5


def model_system(direction: str, regularity: RegularityFindings) -> BehaviourBasis | None:
    """Return the system that the model alone shows, in the highest ductility class. None if it shows none."""
    if not regularity.material:
        return None
    return model_basis(direction, _nothing_declared("DCH"), regularity, regularity.material)


def model_basis(
    direction: str, declared: BehaviourBasis, regularity: RegularityFindings, material: str
) -> BehaviourBasis | None:
    """Return what the model shows, completed from the declaration. None if the model does not show the system."""
    found = regularity.systems[direction]
    has_few_walls = within(found.wall_share or 0.0, clauses.MOST_IN_WALLS["frame"])
    is_steel = material == "steel" and has_few_walls
    system = _classify(direction, regularity, is_steel)
    if system is None:
        return None

    is_spatial = len(regularity.systems) > 1
    walls = found.walls or declared.walls
    if declared.walls and not is_spatial:  # a plane model may show only some of the walls
        walls = declared.walls

    wall_aspect = found.wall_aspect or declared.wall_aspect
    if system in clauses.WALL_SYSTEMS and not wall_aspect:
        wall_aspect = var("α_0", FAVOURABLE_WALL_ASPECT, CLASSIFICATION_TABLE)

    return BehaviourBasis(
        system=system,
        ductility=declared.ductility,
        source=CLASSIFICATION_TABLE,
        bays=found.most_bays or declared.bays or FAVOURABLE_BAYS,
        walls=walls or FAVOURABLE_WALLS,
        wall_aspect=wall_aspect,
        overstrength=declared.overstrength if is_steel else None,
    )


def rests_on_favourable_guess(
    direction: str, declared: BehaviourBasis, found: BehaviourBasis, regularity: RegularityFindings
) -> bool:
    """Return whether q of the model's system, `found`, could be lower by something that nobody has stated."""
    shown = regularity.systems[direction]
    cautious = found
    if not (shown.most_bays or declared.bays):
        cautious = replace(cautious, bays=UNFAVOURABLE_BAYS)
    if not (shown.walls or declared.walls):
        cautious = replace(cautious, walls=UNFAVOURABLE_WALLS)
    if found.wall_aspect and not (shown.wall_aspect or declared.wall_aspect):
        cautious = replace(cautious, wall_aspect=var("α_0", UNFAVOURABLE_WALL_ASPECT, CLASSIFICATION_TABLE))
    cautious_q = behaviour_factor_value(direction, cautious, regularity)
    return not within(behaviour_factor_value(direction, found, regularity), cautious_q)


def has_unframed_part(direction: str, regularity: RegularityFindings) -> bool:
    """Return whether, in any structure, flat slabs or walls bent across their plane carry a primary share."""
    systems = [tower.systems[direction] for tower in regularity.towers] or [regularity.systems[direction]]
    return any(system.unframed for system in systems)


def system_in_force(direction: str, q: float | StructuralSystem, regularity: RegularityFindings | None) -> str | None:
    """Return the key of the system that the model shows, or else of the declared one. None if there is neither.

    Of separate towers, the one that allows the lowest q decides.
    """
    declared_system = None
    ductility = "DCH"
    material = regularity.material if regularity else None
    if isinstance(q, StructuralSystem):
        declared_system = q.system
        material = material or declared_material(q)
        if q.ductility != "DCL":
            ductility = q.ductility
    if not regularity or not material:
        return declared_system

    if regularity.towers:
        _, regularity = least_ductile_tower(direction, ductility, regularity, material)
    found = model_basis(direction, _nothing_declared(ductility), regularity, material)
    return found.system if found else declared_system


def declared_material(declaration: StructuralSystem) -> str | None:
    """Return "steel" or "concrete" for a declared system, or None if the system is left to the model."""
    if declaration.system is None:
        return None
    return "steel" if clauses.is_steel(declaration.system) else "concrete"


def least_ductile_tower(
    direction: str, ductility: str, regularity: RegularityFindings, material: str
) -> tuple[str, RegularityFindings]:
    """Return the name of the separate tower that allows the lowest q, and the findings with its system in them."""
    findings = {}
    allowed_q = {}
    for tower in regularity.towers:
        own = replace(regularity, systems=tower.systems, storeys=tower.storeys, pendulum=tower.pendulum)
        basis = model_basis(direction, _nothing_declared(ductility), own, material)
        findings[tower.name] = own
        allowed_q[tower.name] = behaviour_factor_value(direction, basis, own) if basis else math.inf

    name = min(allowed_q, key=lambda name: allowed_q[name])
    return name, findings[name]


def _nothing_declared(ductility: str) -> BehaviourBasis:
    return BehaviourBasis(system="", ductility=ductility, source=CLASSIFICATION_TABLE)


def _classify(direction: str, regularity: RegularityFindings, is_steel: bool) -> str | None:
    """Return the system's key by 5.1.2 or 6.3.1, or None if the model does not show which members carry the shear."""
    found = regularity.systems[direction]
    if regularity.pendulum:
        return "steel_inverted_pendulum" if is_steel else "inverted_pendulum"
    if regularity.torsionally_flexible and not is_steel:
        return "torsionally_flexible"
    if found.wall_share is None:
        return None
    if is_steel:
        return clauses.steel_system(found.brace_share, found.bracing)
    return clauses.concrete_system(found.wall_share, found.coupling)
