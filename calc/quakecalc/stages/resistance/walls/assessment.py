"""Applies every rule to every storey of one wall. Forces are in kN, moments in kNm and lengths in m."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.stages.resistance.context import ResistanceContext
from quakecalc.stages.resistance.walls.bending import WallBending
from quakecalc.stages.resistance.walls.confinement import (
    EndConfinement,
    confinement_limits,
    confinement_of,
    half_confinement_limits,
)
from quakecalc.stages.resistance.walls.demands import FOOT, CheckedWall, infill_factors
from quakecalc.stages.resistance.walls.detailing import critical_end_limits, leg_limits
from quakecalc.stages.resistance.walls.legs import FreeEnd, WallLeg, free_ends
from quakecalc.stages.resistance.walls.rules import (
    BASE_TABLE,
    BENDING,
    CONFINEMENT,
    DETAILING,
    SHEAR,
    TIE_DIGITS,
    WallLimit,
    WallPlace,
    WallRule,
    at_most,
)
from quakecalc.stages.resistance.walls.shear import WallShear, WallShearDemand, check_shear
from quakecalc.stages.resistance.walls.sliding import (
    VerticalBarCheck,
    check_construction_joint,
    check_sliding,
    check_vertical_against_horizontal,
    squat_wall_limits,
)
from quakecalc.working.blocks import input_ref
from quakecalc.working.expr import Expr, smaller, var
from quakecalc.working.message import Message, say

BENDING_CLAUSE = "EN 1992-1-1 6.1"
BIAXIAL = say("Biaxial bending")


@dataclass(frozen=True, eq=False)
class StoreyAssessment:
    """The checks of one storey of a wall in one plane, other than those of bending."""

    place: WallPlace
    shear: WallShear
    sliding: VerticalBarCheck | None  # in the critical region in DCH
    vertical_bar_checks: Sequence[VerticalBarCheck]  # all that more vertical web bars would meet
    ends: Sequence[EndConfinement]  # in the critical region

    @property
    def governing_end(self) -> EndConfinement | None:
        """The free end that needs its confinement most."""
        return max(self.ends, key=lambda end: round(end.utilisation, TIE_DIGITS), default=None)

    @property
    def judged_sliding(self) -> WallLimit | None:
        """The limit on sliding, unless the web is sized to meet it or the section's parts take it."""
        storey = self.place.storey
        return self.sliding.limit if self.sliding and storey.has_bars and not storey.has_parts else None

    @property
    def shear_utilisation(self) -> float:
        """The largest of the webs together, of each web, and of sliding."""
        return max(limit.utilisation for limit in (*self.shear.limits, self.judged_sliding) if limit)


@dataclass(frozen=True, eq=False)
class WallAssessment:
    """All the checks of one wall."""

    wall: CheckedWall
    bending: WallBending
    curvature: Sequence[Expr]  # [plane]: the formula of μφ; none unless the wall is ductile
    storeys: Sequence[StoreyAssessment]  # plane by plane, of the storeys that have a leg in that plane
    rules: Sequence[WallRule]

    def at(self, plane: int, index: int) -> StoreyAssessment | None:
        """Return the checks of one storey, from 0, in one plane."""
        matches = (each for each in self.storeys if (each.place.plane_index, each.place.index) == (plane, index))
        return next(matches, None)


def assess_wall(
    context: ResistanceContext, wall: CheckedWall, bending: WallBending, demands: Sequence[Sequence[WallShearDemand]]
) -> WallAssessment:
    """Return the checks of a wall, from its `bending` and its shear `demands` [plane][storey]."""
    curvature = []
    if wall.ductility != "DCL":
        curvature = [_curvature_ductility(context, wall, bending, plane) for plane in range(len(wall.planes))]
    storeys = []
    rules: list[WallRule] = []
    for plane, index in np.argwhere(wall.bends).tolist():
        place = WallPlace(context=context, wall=wall, index=index, plane_index=plane, pieces=bending.pieces[index])
        storey = _assess_storey(place, bending, demands[plane][index], curvature[plane] if curvature else None)
        storeys.append(storey)
        rules += [*_bending_rules(place, bending), *_shear_rules(storey), *_end_rules(storey)]
        if place.storey.is_above_critical and wall.ductility == "DCH" and not place.storey.has_parts:
            rules += _half_confinement_rules(place, curvature[plane], storeys)
        if _is_first_plane(place):
            rules += _detailing_rules(place)
    return WallAssessment(wall=wall, bending=bending, curvature=curvature, storeys=storeys, rules=rules)


def _is_first_plane(place: WallPlace) -> bool:
    """The rules that do not depend on the plane are applied once, with the storey's first plane."""
    return place.plane_index == int(place.wall.bends[:, place.index].argmax())


def _curvature_ductility(context: ResistanceContext, wall: CheckedWall, bending: WallBending, plane: int) -> Expr:
    """Return μφ with q0 × MEd / MRd at the base. Only a connected section at the base of the wall earns that relief."""
    analysed = wall.planes[plane].analysed
    demand = context.demands[analysed.direction]
    base = wall.storeys[0]
    least = bending.least_MRd[plane, 0].min()
    is_hinge = base.number == (wall.whole or wall).storeys[0].number and not wall.basement_factor
    if base.has_parts or not is_hinge or not least:
        return demand.with_reduced_factor(1.0)
    moment = var("M", analysed.moments[0, FOOT], BASE_TABLE)
    eta = infill_factors(context, [base])[0]
    if eta > 1:
        moment = var("η", eta, input_ref("reinforcement", "infill_strength")) * moment
    return demand.with_reduced_factor(smaller(moment / var("M_Rd,min", least, BASE_TABLE), 1))


def ends_at(place: WallPlace) -> list[FreeEnd]:
    """Return the free ends of a storey's webs in one plane."""
    return free_ends(place.storey.legs, place.plane.along, place.storey.clear_height)


def _assess_storey(
    place: WallPlace, bending: WallBending, demand: WallShearDemand, mu: Expr | None
) -> StoreyAssessment:
    storey = place.storey
    shear = check_shear(place, demand)
    slide = None
    vertical_bar_checks = []
    if place.wall.ductility == "DCH" and storey.is_critical:
        slide = check_sliding(place, shear, bending.depth[place.plane_index, place.index])
    if place.wall.ductility == "DCH" and not storey.has_parts:
        vertical_bar_checks = [check_construction_joint(place)]
        if slide:
            vertical_bar_checks.append(slide)
        if shear.is_short:
            vertical_bar_checks.append(check_vertical_against_horizontal(place, shear))
    ends = []
    if mu and storey.is_critical and not storey.has_parts:
        free = ends_at(place)
        ends = [confinement_of(place, end, free, mu) for end in free]
    return StoreyAssessment(place=place, shear=shear, sliding=slide, vertical_bar_checks=vertical_bar_checks, ends=ends)


def _rules(verdict: str, limits: Iterable[WallLimit], place: WallPlace, leg: WallLeg | None = None) -> list[WallRule]:
    """Return rules that concern a whole storey, or one of its legs."""
    members = place.storey.members_of(leg) if leg else place.storey.members
    return [WallRule(verdict=verdict, limit=limit, place=place, members=members) for limit in limits]


def _bending_limit(title: Message, utilisation: float, MRd: float, N: float) -> WallLimit:
    if MRd > 0:
        return at_most(title, utilisation * MRd, MRd, "kNm", BENDING_CLAUSE)
    return at_most(say("Axial force"), abs(N), abs(N) / utilisation, "kN", BENDING_CLAUSE)


def governing_load(utilisation: np.ndarray) -> tuple[int, int]:
    """Return the two indices of the largest utilisation; of equal ones, the first."""
    load, other = np.unravel_index(utilisation.round(TIE_DIGITS).argmax(), utilisation.shape)
    return int(load), int(other)


def _bending_rules(place: WallPlace, bending: WallBending) -> list[WallRule]:
    N = bending.loads.N[place.index]
    utilisation = bending.utilisation[place.plane_index, place.index]
    load, sense = governing_load(utilisation)
    MRd = bending.MRd[place.plane_index, place.index, load, sense]
    limits = [_bending_limit(say("Bending"), utilisation[load, sense], MRd, N[load])]
    if bending.biaxial and _is_first_plane(place) and place.wall.bends[:, place.index].all():
        utilisation = bending.biaxial.utilisation[place.index]
        load, corner = governing_load(utilisation)
        MRd = bending.biaxial.MRd[place.index, load, corner]
        limits.append(_bending_limit(BIAXIAL, utilisation[load, corner], MRd, N[load]))
    return _rules(BENDING, limits, place)


def _shear_rules(storey: StoreyAssessment) -> list[WallRule]:
    """Return the rules for shear, and that for the construction joint. Without bars, the web is sized to meet some."""
    place = storey.place
    rules = _rules(SHEAR, storey.shear.limits, place)
    if place.wall.ductility == "DCH":
        rules += _rules(SHEAR, squat_wall_limits(place), place)
    if place.storey.has_bars and storey.vertical_bar_checks:
        joint, *others = storey.vertical_bar_checks
        rules += _rules(SHEAR, [check.limit for check in others], place)
        rules += _rules(DETAILING, [joint.limit] if _is_first_plane(place) else [], place)
    return rules


def _end_rules(storey: StoreyAssessment) -> Iterator[WallRule]:
    place = storey.place
    for end in storey.ends:
        leg = place.storey.legs[end.end.leg]
        yield from _rules(CONFINEMENT, confinement_limits(place, end), place, leg)
        yield from _rules(DETAILING, critical_end_limits(place, end), place, leg)


def _half_confinement_rules(place: WallPlace, mu: Expr, below: Sequence[StoreyAssessment]) -> Iterator[WallRule]:
    """Yield the rules above the critical region. If that region has no such end, this storey's demand stands in."""
    free = ends_at(place)
    in_critical = [end for each in below if each.place.plane_index == place.plane_index for end in each.ends]
    for end in free:
        own = confinement_of(place, end, free, mu)
        required = max((other.required for other in in_critical if other.end.sense == end.sense), default=own.required)
        yield from _rules(CONFINEMENT, half_confinement_limits(own, required), place, place.storey.legs[end.leg])


def _detailing_rules(place: WallPlace) -> Iterator[WallRule]:
    if place.wall.whole:  # its legs are the whole wall's too
        return
    for leg, piece in zip(place.storey.legs, place.pieces, strict=True):
        if leg.has_bars:
            yield from _rules(DETAILING, leg_limits(leg, piece, place.wall.ductility), place, leg)
