"""Puts the bars into a wall's section, and refuses those that do not fit. Lengths are in m and areas in m²."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from quakecalc import concrete
from quakecalc.arrays import Vector
from quakecalc.concrete import Bars, BoundaryLayout, ConcreteSection, WallPiece
from quakecalc.ec2.walls import LEAST_VERTICAL_RATIO
from quakecalc.ec8.model import within
from quakecalc.ec8.walls import shortest_boundary
from quakecalc.errors import Fault, InputError, Key
from quakecalc.project.schema.reinforcement import Hoops
from quakecalc.stages.building.bars import MemberBars
from quakecalc.stages.building.wall_sections import boundary_layout, web_steel
from quakecalc.stages.resistance.context import ResistanceContext
from quakecalc.stages.resistance.walls.demands import CheckedWall, WallStorey
from quakecalc.stages.resistance.walls.legs import WallLeg, effective_stretches
from quakecalc.working.expr import num

LEAST_CLEAR_DISTANCE = 0.025  # between bars, unless their diameter is more. EN 1992-1-1 8.2

EndRatios = Mapping[int, float]  # by member without bars: the required area at each end over that end's concrete


def bar_spacings(bars: MemberBars, thickness: float) -> tuple[float, float]:
    """Return the distances between the centres of a boundary element's bars: across the wall, and along it."""
    boundary = bars.boundary
    assert boundary and boundary.bars.b and boundary.bars.h
    outside = 2 * (bars.cover + boundary.hoops.diameter) + boundary.bars.diameter
    return (thickness - outside) / (boundary.bars.b - 1), (boundary.length - outside) / (boundary.bars.h - 1)


def hoop_spacing(hoops: Hoops) -> float:
    """Return the spacing of a boundary element's hoops. A storey is checked as a whole, so the wider one holds."""
    return max(hoops.spacing, hoops.middle_spacing)


def assumed_end_length(leg: WallLeg) -> float:
    """Return the length at each end of a leg without bars, at whose middle the required area is lumped."""
    return min(float(shortest_boundary(num(leg.length), num(leg.thickness)).value), leg.length / 2)


def end_ratio(leg: WallLeg, ratios: EndRatios) -> float:
    """Return the ratio of the required area at each end of a leg without bars."""
    return max(ratios[piece.member] for piece in leg.pieces)


def wall_piece(leg: WallLeg, ratios: EndRatios) -> WallPiece:
    """Return a leg with its bars, or with the least web and its required areas."""
    start, end = leg.axis + leg.offset
    if leg.bars.vertical:
        web = web_steel(leg.bars.vertical)
        boundaries = (boundary_layout(leg.end_bars[0], leg.thickness), boundary_layout(leg.end_bars[1], leg.thickness))
    else:
        web = LEAST_VERTICAL_RATIO * leg.thickness
        length = assumed_end_length(leg)
        area = end_ratio(leg, ratios) * length * leg.thickness
        lumped = BoundaryLayout(length, Bars(y=np.zeros(1), z=np.array([length / 2]), area=np.array([area])))
        boundaries = (lumped, lumped)
    return WallPiece(start=start, end=end, thickness=leg.thickness, web_steel=web, boundaries=boundaries)


def storey_section(
    context: ResistanceContext, storey: WallStorey, pieces: Sequence[WallPiece], along: Vector | None = None
) -> ConcreteSection:
    """Return the whole section, whose y and z are the building's x and y; or what counts in bending `along` a plane."""
    strengths = concrete.given_strengths(
        storey.concrete.fck.value, fc=storey.concrete.fcd.value, fy=context.steel.fyd.value
    )
    effective = None if along is None else effective_stretches(storey.legs, along, storey.height_above)
    return concrete.wall_section(pieces, strengths, effective, origin=storey.origin)


def require_fitting_bars(walls: Sequence[CheckedWall]) -> None:
    """Refuse bars that do not fit, with one fault for each key of the project file."""
    faults: dict[Key, Fault] = {}
    legs = [leg for wall in walls for storey in wall.storeys for leg in storey.legs if leg.has_bars]
    for leg in legs:
        for key, cause, hint in _misfits(leg):
            faults.setdefault(key, Fault(cause, hint, key))
    if faults:
        raise InputError(*faults.values())


def _misfits(leg: WallLeg) -> Iterator[tuple[Key, str, str]]:
    """Yield the key, the cause and the hint of each way in which a leg's bars do not fit."""
    lengths = [bars.boundary.length for bars in leg.end_bars if bars.boundary]
    if not within(sum(lengths), leg.length):
        cause = f"the two boundary elements of {leg.name} take {sum(lengths):g} m, but it is {leg.length:.4g} m long."
        yield leg.bars.key("boundary"), cause, "Shorten them, or give this wall or pier its own in a later entry."
    for bars in leg.end_bars:
        yield from _boundary_misfits(leg, bars)

    assert leg.bars.vertical and leg.bars.horizontal
    for name, web in (("vertical", leg.bars.vertical), ("horizontal", leg.bars.horizontal)):
        if not within(web.diameter + max(web.diameter, LEAST_CLEAR_DISTANCE), web.spacing):
            cause = f"the {name} bars of {leg.name} are only {1e3 * (web.spacing - web.diameter):.0f} mm clear."
            yield leg.bars.key(name), cause, "Bars must be 25 mm, and their diameter, clear. Widen the spacing."
    grids = 2 * (leg.bars.cover + leg.bars.vertical.diameter + leg.bars.horizontal.diameter)
    if not within(grids + LEAST_CLEAR_DISTANCE, leg.thickness):
        cause = (
            f"the two faces' bars and covers take {1e3 * grids:.0f} of the {1e3 * leg.thickness:.0f} mm of {leg.name}."
        )
        yield leg.bars.key("vertical"), cause, "The faces must be 25 mm clear. Use thinner bars or a thicker wall."


def _boundary_misfits(leg: WallLeg, bars: MemberBars) -> Iterator[tuple[Key, str, str]]:
    assert bars.boundary
    key = bars.key("boundary")
    layout = bars.boundary.bars
    hoops = bars.boundary.hoops
    if not (layout.b and layout.h):
        yield key, "a boundary element is a rectangle.", "Give its bars as b across the wall and h along it."
        return
    needed = layout.diameter + max(layout.diameter, LEAST_CLEAR_DISTANCE)
    sides = zip(
        "bh", (layout.b, layout.h), (hoops.legs_b, hoops.legs_h), bar_spacings(bars, leg.thickness), strict=True
    )
    for side, count, hoop_legs, spacing in sides:
        if not within(needed, spacing):
            clear = 1e3 * (spacing - layout.diameter)
            cause = f"{count} bars do not fit along side {side} of the boundary of {leg.name}: {clear:.0f} mm is clear."
            yield key, cause, "Bars must be 25 mm, and their diameter, clear. Side b is the wall's thickness."
        if hoop_legs > count:
            cause = f"{hoop_legs} legs cross side {side} of the boundary of {leg.name}, which has {count} bars."
            yield key, cause, "Each leg holds a bar. Give the legs by side, as in legs: {b: 2, h: 5}."
