"""The design shears of a wall, of its parts and of its single legs, once Ω is known. In kN."""

from collections.abc import Mapping

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.stages.design_effects import CapacityDesign
from quakecalc.stages.resistance.context import ResistanceContext
from quakecalc.stages.resistance.walls.demands import CheckedWall, WallPlane, WallStorey, infill_factors
from quakecalc.stages.resistance.walls.legs import WEB_COSINE, WallLeg
from quakecalc.stages.resistance.walls.shear import NEGLIGIBLE_SHEAR, WallShearDemand
from quakecalc.structure.geometry.walls.joined_walls import JoinedSection


def shear_demands(
    context: ResistanceContext, design: CapacityDesign, wall: CheckedWall, anchoring: Mapping[WallLeg, float]
) -> list[list[WallShearDemand]]:
    """Return [plane][storey]. Each is the largest of the magnified envelope's, the persistent one, and `anchoring`."""
    places = [(index, leg) for index, storey in enumerate(wall.storeys) for leg in range(len(storey.legs))]
    places = [(index, leg) for index, leg in places if len(wall.storeys[index].legs) > 1]
    sections = [JoinedSection(context.frame, wall.storeys[index].legs[leg].pieces) for index, leg in places]
    own_seismic, own_persistent = design.own_shears(sections, context.persistent) if places else ((), ())

    demands = []
    for plane in wall.planes:
        factors = _magnification(design, wall, plane) * infill_factors(context, wall.storeys)
        totals = np.maximum(factors * plane.analysed.shears, np.abs(plane.persistent.shear).max(axis=1))
        capacity = [_of_webs(storey, plane, anchoring) for storey in wall.storeys]
        totals = np.maximum(totals, [_along(storey, plane, anchoring) for storey in wall.storeys])
        seismic: list[dict[int, float]] = [{} for _ in wall.storeys]
        persistent: list[dict[int, float]] = [{} for _ in wall.storeys]
        for row, (index, leg) in enumerate(places):
            if wall.storeys[index].legs[leg].cosine(plane.along) >= WEB_COSINE:
                seismic[index][leg] = float(own_seismic[row])
                persistent[index][leg] = float(own_persistent[row])
        in_plane = [
            WallShearDemand(
                total=float(totals[k]),
                magnification=float(factors[k]),
                own_seismic=seismic[k],
                own_persistent=persistent[k],
                own_capacity=capacity[k],
            )
            for k in range(len(wall.storeys))
        ]
        demands.append(in_plane)
    return demands


def _of_webs(storey: WallStorey, plane: WallPlane, shears: Mapping[WallLeg, float]) -> dict[int, float]:
    """Return those of `shears` that are in the storey's webs in a plane, by the index of each."""
    webs = [index for index, leg in enumerate(storey.legs) if leg.cosine(plane.along) >= WEB_COSINE]
    return {index: shears[storey.legs[index]] for index in webs if storey.legs[index] in shears}


def _along(storey: WallStorey, plane: WallPlane, shears: Mapping[WallLeg, float]) -> float:
    """Return the resultant in a plane of the `shears` in the storey's webs."""
    in_webs = _of_webs(storey, plane, shears)
    return sum(storey.legs[index].cosine(plane.along) * shear for index, shear in in_webs.items())


def _magnification(design: CapacityDesign, wall: CheckedWall, plane: WallPlane) -> Vector:
    """Return V_Ed / V in each storey. A part takes that of its whole wall, in the nearest plane."""
    if wall.basement_factor:
        return np.full(len(wall.storeys), wall.basement_factor)
    if wall.ductility == "DCL":
        return np.ones(len(wall.storeys))
    whole = wall.whole or wall
    analysed = max(whole.planes, key=lambda other: abs(other.along @ plane.along)).analysed
    forces = design.design_forces(analysed)
    assert forces
    factors = np.maximum(forces.shears / np.maximum(analysed.shears, NEGLIGIBLE_SHEAR), forces.shear_factor)
    return factors[[list(analysed.storeys).index(storey.number) for storey in wall.storeys]]
