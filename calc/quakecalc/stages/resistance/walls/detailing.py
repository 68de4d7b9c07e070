"""The limits on the bars of one leg of a wall. EN 1992-1-1 9.6, 5.4.3.4.2 and 5.5.3.4.5. Lengths are in m."""

from quakecalc.concrete import WallPiece
from quakecalc.ec2 import walls as ec2
from quakecalc.ec8 import confinement as hoops
from quakecalc.ec8 import walls as clauses
from quakecalc.stages.building.bars import MemberBars
from quakecalc.stages.building.wall_sections import boundary_steel, web_steel
from quakecalc.stages.resistance.walls.confinement import CLAUSE, EndConfinement, held_distances
from quakecalc.stages.resistance.walls.layout import bar_spacings, hoop_spacing
from quakecalc.stages.resistance.walls.legs import WallLeg, straight_length
from quakecalc.stages.resistance.walls.rules import WallLimit, WallPlace, at_least, at_most
from quakecalc.stages.resistance.walls.sliding import vertical_steel
from quakecalc.working.expr import num
from quakecalc.working.message import say

VERTICAL_CLAUSE = "EN 1992-1-1 9.6.2"
HORIZONTAL_CLAUSE = "EN 1992-1-1 9.6.3"
LINKS_CLAUSE = "EN 1992-1-1 9.5.3"
DCH_CLAUSE = "5.5.3.4.5"


def leg_limits(leg: WallLeg, piece: WallPiece, ductility: str) -> list[WallLimit]:
    """Return the rules that hold for a leg with bars at every height."""
    limits = _web_limits(leg)
    if ductility == "DCH":
        limits += _web_limits_in_dch(leg)
    needs_links = vertical_steel(piece) > ec2.RATIO_THAT_NEEDS_LINKS * leg.length * leg.thickness
    for bars in leg.end_bars[: 1 if leg.end_bars[0] is leg.end_bars[1] else 2]:
        assert bars.boundary
        ratio = boundary_steel(bars.boundary) / (bars.boundary.length * leg.thickness)
        title = say("Vertical bars of the boundary element")
        limits.append(at_most(title, ratio, ec2.MOST_VERTICAL_RATIO, "%", VERTICAL_CLAUSE))
        if ductility != "DCL":
            limits.append(at_least(title, ratio, clauses.LEAST_BOUNDARY_RATIO, "%", CLAUSE))
        if needs_links:
            limits += [*_link_limits(bars, leg.thickness), _unheld_bar_limit(bars, leg.thickness)]
    return limits


def _web_limits(leg: WallLeg) -> list[WallLimit]:
    vertical = leg.bars.vertical
    horizontal = leg.bars.horizontal
    assert vertical and horizontal
    ratio = web_steel(vertical) / leg.thickness
    least_horizontal = ec2.least_horizontal_ratio(num(ratio))
    widest_vertical = ec2.widest_vertical_spacing(num(leg.thickness))
    widest_horizontal = ec2.WIDEST_HORIZONTAL_SPACING
    return [
        at_least(say("Vertical web bars"), ratio, ec2.LEAST_VERTICAL_RATIO, "%", VERTICAL_CLAUSE),
        at_most(say("Vertical web bars"), ratio, ec2.MOST_VERTICAL_RATIO, "%", VERTICAL_CLAUSE),
        at_most(say("Spacing of the vertical web bars"), vertical.spacing, widest_vertical, "mm", VERTICAL_CLAUSE),
        at_least(
            say("Horizontal web bars"), web_steel(horizontal) / leg.thickness, least_horizontal, "%", HORIZONTAL_CLAUSE
        ),
        at_most(
            say("Spacing of the horizontal web bars"), horizontal.spacing, widest_horizontal, "mm", HORIZONTAL_CLAUSE
        ),
    ]


def _web_limits_in_dch(leg: WallLeg) -> list[WallLimit]:
    vertical = leg.bars.vertical
    horizontal = leg.bars.horizontal
    assert vertical and horizontal
    ratio = web_steel(horizontal) / leg.thickness
    diameters = (vertical.diameter, horizontal.diameter)
    limits = [
        at_least(say("Horizontal web bars"), ratio, clauses.LEAST_WEB_RATIO, "%", DCH_CLAUSE),
        at_least(say("Diameter of the web bars"), min(diameters), clauses.THINNEST_WEB_BAR, "mm", DCH_CLAUSE),
        at_most(say("Diameter of the web bars"), max(diameters), leg.thickness / 8, "mm", DCH_CLAUSE),
    ]
    titles = (say("Spacing of the vertical web bars"), say("Spacing of the horizontal web bars"))
    for title, bars in zip(titles, (vertical, horizontal), strict=True):
        limits.append(at_most(title, bars.spacing, clauses.widest_web_spacing(num(bars.diameter)), "mm", DCH_CLAUSE))
    return limits


def _link_limits(bars: MemberBars, thickness: float) -> list[WallLimit]:
    assert bars.boundary
    given = bars.boundary.hoops
    bar = num(bars.boundary.bars.diameter)
    widest = ec2.widest_link_spacing(bar, num(thickness))
    return [
        at_least(say("Diameter of the hoops"), given.diameter, ec2.thinnest_link(bar), "mm", LINKS_CLAUSE),
        at_most(say("Spacing of the hoops"), hoop_spacing(given), widest, "mm", LINKS_CLAUSE),
    ]


def _unheld_bar_limit(bars: MemberBars, thickness: float) -> WallLimit:
    boundary = bars.boundary
    assert boundary and boundary.bars.b and boundary.bars.h
    sides = ((boundary.bars.b, boundary.hoops.legs_b), (boundary.bars.h, boundary.hoops.legs_h))
    spacings_away = [max(hoops.held_bar_gaps(count, legs)) // 2 for count, legs in sides]
    farthest = max(count * spacing for count, spacing in zip(spacings_away, bar_spacings(bars, thickness), strict=True))
    return at_most(say("Distance of a bar from a held one"), farthest, ec2.FARTHEST_FROM_HELD_BAR, "mm", LINKS_CLAUSE)


def _unconfined_end_limits(place: WallPlace, leg: WallLeg, bars: MemberBars) -> list[WallLimit]:
    """Return the rules for a boundary element of the least length. 5.4.3.4.2(12) relieves only its hoops of theirs."""
    assert bars.boundary and bars.vertical
    lw = num(straight_length(leg, place.storey.legs))
    bw = num(leg.thickness)
    least_length = clauses.shortest_boundary(lw, bw)
    length = max(float(least_length.value), bars.boundary.length)
    steel = boundary_steel(bars.boundary) + web_steel(bars.vertical) * (length - bars.boundary.length)
    thinnest = clauses.thinnest_boundary(lc=least_length, lw=lw, bw=bw, hs=num(place.storey.clear_height))
    title = say("Vertical bars within the least length of a boundary element")
    return [
        at_least(title, steel / (length * leg.thickness), clauses.LEAST_BOUNDARY_RATIO, "%", CLAUSE),
        at_least(say("Thickness of the boundary element"), leg.thickness, thinnest, "mm", CLAUSE),
    ]


def critical_end_limits(place: WallPlace, confinement: EndConfinement) -> list[WallLimit]:
    """Return the rules for the hoops and the thickness of a free end in the critical region."""
    leg = place.storey.legs[confinement.end.leg]
    bars = leg.end_bars[confinement.end.end]
    if confinement.provided is None or bars.boundary is None:
        return []
    if confinement.is_exempt:
        return [*_link_limits(bars, leg.thickness), *_unconfined_end_limits(place, leg, bars)]
    ductility = place.wall.ductility
    given = bars.boundary.hoops
    core = min(leg.thickness, bars.boundary.length) - 2 * bars.cover - given.diameter
    if ductility == "DCH":
        core -= given.diameter  # there it is measured inside the hoops
    widest = hoops.widest_hoop_spacing(num(core), num(bars.boundary.bars.diameter), ductility)
    farthest = max(held_distances(bars, leg.thickness))
    thinnest = clauses.thinnest_boundary(
        lc=num(confinement.provided.length),
        lw=num(straight_length(leg, place.storey.legs)),
        bw=num(leg.thickness),
        hs=num(place.storey.clear_height),
    )
    clause = DCH_CLAUSE if ductility == "DCH" else CLAUSE
    return [
        at_least(say("Diameter of the hoops"), given.diameter, hoops.THINNEST_HOOP, "mm", clause),
        at_most(say("Spacing of the hoops"), hoop_spacing(given), widest, "mm", clause),
        at_most(say("Distance between held bars"), farthest, hoops.MOST_BETWEEN_HELD_BARS[ductility], "mm", clause),
        at_least(say("Thickness of the boundary element"), leg.thickness, thinnest, "mm", CLAUSE),
    ]
