"""Primary walls in the basement of a DCM or DCH building, 5.8.1(5) and 4.4.2.6. In kN, kNm and m.

The walls above yield at the basement's roof. A wall that goes on below with the same legs is critical there too. Any
other wall is a part of the foundation, and stays elastic. Both resist the shear that anchors the hinges above them.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from quakecalc.ec8.design_effects import SHARED_FOUNDATION
from quakecalc.ec8.walls import BASEMENT_OVERSTRENGTH, basement_shear
from quakecalc.stages.design_effects import CapacityDesign
from quakecalc.stages.resistance.context import ResistanceContext
from quakecalc.stages.resistance.walls.bending import WallBending
from quakecalc.stages.resistance.walls.demands import CheckedWall, WallStorey
from quakecalc.stages.resistance.walls.legs import WEB_COSINE, WallLeg
from quakecalc.stages.resistance.walls.rules import BASE_TABLE, BASEMENT_TABLE
from quakecalc.structure.geometry.frame import NEAR
from quakecalc.working.blocks import Column
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet

_CLAUSE = "5.8.1(5)"


@dataclass(frozen=True, eq=False)
class AnchoredHinge:
    """The plastic hinge of a ductile wall in one plane, and one leg in the basement that anchors it."""

    leg: WallLeg
    wall_above: str
    plane: str
    overstrength: float  # γRd
    MRd: float  # the largest at the base of the wall above
    share: float  # of the length over which that wall's webs stand on the legs of this storey
    height: float  # from the foundation to the basement's roof

    @property
    def shear(self) -> Expr:
        """The formula of the shear in the leg."""
        return var("s", self.share, BASEMENT_TABLE) * basement_shear(
            gamma=var("γ_Rd", self.overstrength, BASEMENT_TABLE),
            MRd=var("M_Rd,max", self.MRd, BASE_TABLE),
            height=var("h_b", self.height, BASEMENT_TABLE),
        )


def is_in_basement(context: ResistanceContext, storey: WallStorey) -> bool:
    """Return whether the rules of this module apply to a storey of a wall."""
    is_primary = not context.frame.secondary[storey.members[0]]
    return storey.number <= context.model.basement_count and context.ductility != "DCL" and is_primary


def with_basement_rules(
    context: ResistanceContext, design: CapacityDesign, walls: Sequence[CheckedWall]
) -> list[CheckedWall]:
    """Return the walls, those in the basement with their critical regions and their magnified forces."""
    critical_depths: dict[WallLeg, float] = {}
    for wall in _hinged_at_roof(context, walls):
        forces = [design.design_forces(plane.analysed) for plane in wall.planes]
        depth = max(each.critical_height for each in forces if each)
        critical_depths |= dict.fromkeys(wall.storeys[0].legs, depth)

    changed: dict[CheckedWall, CheckedWall] = {}
    for wall in walls:  # a whole wall comes before its parts
        if is_in_basement(context, wall.storeys[0]):
            whole = changed[wall.whole] if wall.whole else None
            changed[wall] = replace(_basement_wall(context, wall, critical_depths), whole=whole)
    return [changed.get(wall, wall) for wall in walls]


def _hinged_at_roof(context: ResistanceContext, walls: Sequence[CheckedWall]) -> list[CheckedWall]:
    """Return the whole ductile walls whose base is the basement's roof."""
    ductile = [wall for wall in walls if wall.ductility != "DCL" and not wall.whole]
    return [wall for wall in ductile if wall.storeys[0].number == context.model.basement_count + 1]


def _basement_wall(
    context: ResistanceContext, wall: CheckedWall, critical_depths: Mapping[WallLeg, float]
) -> CheckedWall:
    """Return one wall in the basement. `critical_depths` has hcr of each leg that yields at the basement's roof."""
    storeys = []
    is_foundation = False
    for storey in wall.storeys:
        depths = [_critical_depth(leg, critical_depths) for leg in storey.legs]
        is_foundation |= not all(depths)
        depth_of_head = context.model.storey_heights.value[storey.number : context.model.basement_count].sum()
        storeys.append(replace(storey, is_critical=bool(depth_of_head < max(depths) - NEAR)))

    # The rules of DCH for shear and sliding are not applied in a basement, and `outcomes` says so.
    is_ductile = any(storey.is_critical for storey in storeys) and context.ductility == "DCM"
    factor = SHARED_FOUNDATION if is_foundation else 1.0
    gravity = (wall.N_max + wall.N_min) / 2
    seismic = factor * (wall.N_max - gravity)
    return replace(
        wall,
        storeys=storeys,
        planes=[replace(plane, M_Ed=factor * plane.M_Ed) for plane in wall.planes],
        N_min=gravity - seismic,
        N_max=gravity + seismic,
        ductility="DCM" if is_ductile else "DCL",
        basement_factor=factor,
    )


def _critical_depth(leg: WallLeg, critical_depths: Mapping[WallLeg, float]) -> float:
    """Return hcr of the wall that a leg continues, or 0 if the leg goes on in plan beyond the walls on it."""
    above = [other for other in critical_depths if _common_length(leg, other)]
    if sum(_common_length(leg, other) for other in above) < leg.length - leg.thickness:
        return 0.0
    return max((critical_depths[other] for other in above), default=0.0)


def _common_length(leg: WallLeg, above: WallLeg) -> float:
    """Return the length over which a leg of a higher storey stands on `leg`."""
    if not leg.is_parallel(above) or leg.line.distance(above.line) > leg.thickness / 2:
        return 0.0
    places = np.clip((above.axis - leg.axis[0]) @ leg.direction, 0, leg.length)
    length = float(np.ptp(places))
    return length if length > NEAR else 0.0


def anchored_hinges(context: ResistanceContext, bendings: Mapping[CheckedWall, WallBending]) -> list[AnchoredHinge]:
    """Return every hinge at the basement's roof, once for each leg under its webs in each storey of the basement."""
    heights = context.model.storey_heights.value[: context.model.basement_count]
    legs_by_storey: dict[int, dict[WallLeg, float]] = {}  # each with the height from its wall's foundation to the roof
    for wall in (wall for wall in bendings if wall.basement_factor and not wall.whole):
        height = float(heights[wall.storeys[0].number - 1 :].sum())
        for storey in wall.storeys:
            legs_by_storey.setdefault(storey.number, {}).update(dict.fromkeys(storey.legs, height))
    hinges = []
    for above in _hinged_at_roof(context, list(bendings)):
        for legs in legs_by_storey.values():
            hinges += _hinges_on(context, legs, above, bendings[above])
    return hinges


def _hinges_on(
    context: ResistanceContext, heights: Mapping[WallLeg, float], above: CheckedWall, bending: WallBending
) -> list[AnchoredHinge]:
    """Return one wall's hinges on the legs of one storey. Those under its webs take all, also beside an opening."""
    hinges = []
    for plane, MRd in zip(above.planes, bending.largest_at_base, strict=True):
        webs = [web for web in above.storeys[0].legs if web.cosine(plane.along) >= WEB_COSINE]
        carried_lengths = {leg: sum(_common_length(leg, web) for web in webs) for leg in heights}
        projected_length = sum(leg.cosine(plane.along) * length for leg, length in carried_lengths.items())
        for leg, carried_length in carried_lengths.items():
            if not carried_length:
                continue
            hinge = AnchoredHinge(
                leg=leg,
                wall_above=above.name,
                plane=plane.name,
                overstrength=BASEMENT_OVERSTRENGTH[context.ductility],
                MRd=float(MRd),
                share=carried_length / projected_length,
                height=heights[leg],
            )
            hinges.append(hinge)
    return hinges


def anchoring_shears(hinges: Sequence[AnchoredHinge]) -> dict[WallLeg, float]:
    """Return the shear in each leg from all the hinges on it."""
    shears: dict[WallLeg, float] = {}
    for hinge in hinges:
        shears[hinge.leg] = shears.get(hinge.leg, 0.0) + float(hinge.shear.value)
    return shears


def write_basement(sheet: Sheet, walls: Sequence[CheckedWall], hinges: Sequence[AnchoredHinge]) -> None:
    """Write the rules for the walls in the basement, and the shears that anchor the hinges."""
    if not any(wall.basement_factor for wall in walls):
        return
    text = say(
        "The ductile walls yield at the basement's roof (5.8.1(5)). Where a wall goes on below with the same legs, its "
        "critical region reaches $h_cr$ below that roof. The other walls of the basement stay elastic as a common "
        "foundation, with 1.4 times the effects of the analysis (4.4.2.6(8)). The text of 5.8.1(5) was confirmed in no "
        "source, so check it."
    )
    sheet.paragraph(text)
    if not hinges:
        return
    sheet.table(
        BASEMENT_TABLE,
        say(
            "Capacity shears in the basement. $s$ is the share of the webs of the wall above that stands on the leg, "
            "and $h_b$ the height from the foundation to the basement's roof"
        ),
        Column(say("Leg"), [hinge.leg.name for hinge in hinges]),
        Column(say("Wall above"), [hinge.wall_above for hinge in hinges]),
        Column(say("Direction"), [hinge.plane for hinge in hinges]),
        Column(notation("$s$"), np.array([hinge.share for hinge in hinges])),
        Column(notation("$γ_Rd$"), np.array([hinge.overstrength for hinge in hinges])),
        Column(notation("$M_Rd,max$"), np.array([hinge.MRd for hinge in hinges]), "kNm"),
        Column(notation("$h_b$"), np.array([hinge.height for hinge in hinges]), "m"),
        Column(notation("$V_cap$"), np.array([hinge.shear.value for hinge in hinges]), "kN"),
        uses=[BASE_TABLE],
    )
    largest = max(hinges, key=lambda hinge: float(f"{hinge.shear.value:.8g}"))
    text = say(
        "Capacity shear in {leg}: the moment of wall {name} falls from its overstrength to zero at the foundation.",
        leg=largest.leg.name,
        name=largest.wall_above,
    )
    sheet.step("resistance.basement.shear", text, "V_cap", largest.shear, "kN", _CLAUSE)
