"""The beams' capacity shears, 5.4.2.2 and 5.5.2.1, and the check of their three zones. In kN, kNm and m."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Mask
from quakecalc.ec2.shear import least_hoops
from quakecalc.ec8 import concrete_frames as clauses
from quakecalc.stages.resistance.beams.bending import BeamBending, BeamZone
from quakecalc.stages.resistance.beams.faces import BOTTOM, TOP, FaceTerms
from quakecalc.stages.resistance.beams.rows import END, START, TABLE, ZONES, BeamRow, BeamRows
from quakecalc.stages.resistance.framing.places import MeetingPlaces
from quakecalc.stages.resistance.hoop_shear import ShearCheck, ShearWeb, check_shear, shear_rule
from quakecalc.stages.resistance.joints.sums import JOINT_TABLE, JointSums
from quakecalc.stages.resistance.ledger import choose
from quakecalc.stages.resistance.member_values import SPAN_FORCES, STATIC_FORCES, source_of
from quakecalc.stages.resistance.rules import MemberRule
from quakecalc.working.expr import Expr, larger, smaller
from quakecalc.working.message import say

_CAPACITY_CLAUSES = {"DCM": "5.4.2.2", "DCH": "5.5.2.1"}


@dataclass(frozen=True, eq=False)
class ZoneShear:
    """The shear in one zone of every row."""

    check: ShearCheck
    V_capacity: np.ndarray  # 0 where there is no capacity design
    required: Expr  # Asw / s with the minimum, m²/m
    d: Expr  # the smaller of the two faces'
    spacing: Expr
    hoops: Expr  # Asw / s as given, m²/m
    rule: MemberRule
    reversal: MemberRule | None  # only in DCH


@dataclass(frozen=True, eq=False)
class BeamShear:
    """The shear in all rows."""

    zones: Sequence[ZoneShear]
    legs: Expr
    least_hoops: Expr  # m²/m
    rests_on_required_areas: Mask  # of the beam itself, or of a member at one of its joints


@dataclass(frozen=True, eq=False)
class _SwayShears:
    """The shear that the end moments of each sense of sway add to V0."""

    applies: Mask
    upwards: Expr  # with hogging at the start: it adds to V0
    downwards: Expr  # with sagging at the start: it is taken from V0


def beam_shear(bending: BeamBending, sums: JointSums) -> BeamShear:
    """Enter the steps of all zones, and return their results."""
    beams = bending.beams
    context = beams.context
    values = beams.values
    hoops = [context.bars[member].hoops for member in values.members.tolist()]
    counts = [given.legs_b if given else np.nan for given in hoops]
    legs = beams.ledger.given(say("Legs of a hoop"), "n_w", counts, "", source_of(context, values.members, "hoops"))
    formula = least_hoops(beams.bw, values.concrete.fck, context.steel.fyk)
    least = beams.ledger.step(say("Minimum hoops."), "a_sw,min", formula, "m²/m", "EN 1992-1-1 9.2.2")

    sway = None
    assumed = ~values.has_bars
    if context.ductility != "DCL":
        sway = _sway_shears(bending, sums, values.is_ductile & _form_hinges(beams, sums.beams.places))
        at_joints = [any(sums.rests_on_required_areas(end.place) for end in row.ends) for row in beams.rows]
        in_span = [not all(context.bars[end.part.member].has_bars for end in row.ends) for row in beams.rows]
        assumed = assumed | (sway.applies & (np.array(at_joints) | np.array(in_span)))
    zones = [_zone_shear(beams, zone, sway, legs, least) for zone in bending.zones]
    return BeamShear(zones=zones, legs=legs, least_hoops=least, rests_on_required_areas=assumed)


def _form_hinges(beams: BeamRows, places: MeetingPlaces) -> Mask:
    """Return the rows that sway can bend: no cantilever, and no beam that lies along a wall from end to end."""
    frame = beams.context.frame
    middles = frame.xyz[[row.part.nodes for row in beams.rows]].mean(axis=1)
    is_held = np.array([all(end.support == "rigid" for end in row.ends) for row in beams.rows])
    is_beam = beams.context.kinds[beams.values.members] == "beam"
    is_in_wall = is_beam & is_held & places.are_in_walls(middles, beams.bw.value / 2)
    return ~is_in_wall & ~np.array([row.span.is_cantilever for row in beams.rows])


def _sway_shears(bending: BeamBending, sums: JointSums, applies: Mask) -> _SwayShears:
    beams = bending.beams
    clause = _CAPACITY_CLAUSES[beams.context.ductility]
    moments = _end_moment(bending, sums, 0, TOP) + _end_moment(bending, sums, 1, BOTTOM)
    text = say("Shear from the end moments, with hogging at end 1, the start.")
    upwards = beams.ledger.step(text, "V_1", moments / beams.clear_length, "kN", clause)
    moments = _end_moment(bending, sums, 0, BOTTOM) + _end_moment(bending, sums, 1, TOP)
    text = say("Shear from the end moments, with sagging at end 1, the start.")
    downwards = beams.ledger.step(text, "V_2", moments / beams.clear_length, "kN", clause)
    return _SwayShears(applies=applies, upwards=upwards, downwards=downwards)


def _end_moment(bending: BeamBending, sums: JointSums, side: int, face: FaceTerms) -> Expr:
    """Return the moment that one end of each span can develop with that face in tension. Eq. 5.8."""
    beams = bending.beams
    ledger = beams.ledger
    ductility = beams.context.ductility
    ends = [row.ends[side] for row in beams.rows]
    end_rows, end_sides = np.array([_row_at_end(beams, row, side) for row in beams.rows]).T
    index = f"{side + 1},{face.sense}"
    by_side = np.array([bending.zones[zone].faces[face.key].M_Rd.value for zone in (START, END)])
    text = say("{quantity} at end {end}", quantity=face.resistance, end=side + 1)
    M_Rb = ledger.given(text, f"M_Rb,{index}", by_side[end_sides, end_rows], "kNm", TABLE)

    at_joints = np.array([sums.for_beam(end, is_hogging=face is TOP) for end in ends])
    text = say("Columns' largest resistances at that joint")
    of_columns = ledger.given(text, f"ΣM_Rc,{index}", at_joints[:, 0], "kNm", JOINT_TABLE)
    text = say("Beams' resistances there, in that sense of sway")
    of_beams = ledger.given(text, f"ΣM_Rb,{index}", at_joints[:, 1], "kNm", JOINT_TABLE)

    gravity, _, seismic = (values[end_rows, end_sides] for values in bending.demands.end_moments)
    analysed = seismic - gravity if face is TOP else seismic + gravity
    text = say("Moment from the analysis at end {end}, on another beam", end=side + 1)
    M_Ed = ledger.given(text, f"M_Ed,{index}", analysed.clip(min=0.0), "kNm", SPAN_FORCES)

    gamma_Rd = clauses.BEAM_OVERSTRENGTH[ductility]
    at_joint = clauses.capacity_moment(gamma_Rd, M_Rb, of_columns, of_beams)
    formula = choose(np.isfinite(at_joints[:, 0]), at_joint, gamma_Rd * M_Rb)
    formula = choose(np.array([end.support == "beam" for end in ends]), M_Ed, formula)
    formula = choose(np.array([end.is_released for end in ends]), 0, formula)
    text = say("{moment} that end {end} can develop.", moment=face.moment, end=side + 1)
    return ledger.step(text, f"M_d,{index}", formula, "kNm", _CAPACITY_CLAUSES[ductility])


def _row_at_end(beams: BeamRows, row: BeamRow, side: int) -> tuple[int, int]:
    """Return the row and the side at one end of a row's span; its own, if the part there is not checked."""
    end = row.ends[side]
    if end.part in beams.row_of:
        return beams.row_of[end.part], end.side
    return beams.row_of[row.part], side


def _zone_shear(beams: BeamRows, zone: BeamZone, sway: _SwayShears | None, legs: Expr, least: Expr) -> ZoneShear:
    context = beams.context
    values = beams.values
    ledger = zone.ledger
    shear = zone.demands.shear
    V_G = ledger.given(say("Shear under $G + ψ_2 Q$"), "V_G", shear.gravity, "kN", SPAN_FORCES)
    V_E = ledger.given(say("Seismic shear at the same section"), "V_E", shear.seismic, "kN", SPAN_FORCES)
    V_P = ledger.given(say("Shear under 1.35 $G$ + 1.5 $Q$"), "V_P", shear.persistent, "kN", STATIC_FORCES)
    top, bottom = zone.faces.values()
    text = say("Effective depth for shear: the smaller of the two faces'.")
    d = ledger.step(text, "d", smaller(top.tension.d, bottom.tension.d), "m")

    formula = larger(V_G + V_E, V_P)
    V_capacity = np.zeros(len(beams.rows))
    reversal = None
    if sway:
        capacity, reversal = _capacity_shear(beams, zone, sway, d)
        formula = choose(sway.applies, larger(capacity, V_G + V_E, V_P), formula)
        V_capacity = np.where(sway.applies, capacity.value, 0.0)
    V_Ed = ledger.step(say("Design shear."), "V_Ed", formula, "kN", "4.4.2.2")

    spacing = choose(zone.demands.has_close_hoops, values.end_spacing, values.middle_spacing)
    hoops = ledger.step(
        say("Area of the hoops per length, $A_sw / s$."), "a_sw", legs * values.hoop_area / spacing, "m²/m"
    )
    web = ShearWeb(
        bw=beams.bw,
        d=d,
        tension_bars=smaller(top.area, bottom.area),
        axial_stress=None,
        hoops=hoops,
        has_steep_struts=values.is_ductile & zone.demands.has_close_hoops & (context.ductility == "DCH"),
    )
    check = check_shear(ledger, values, context.steel.fyd, web, V_Ed)
    needs_no_hoops = ~values.is_ductile & (V_Ed.value <= check.VRd_c.value)
    formula = choose(needs_no_hoops, least, larger(check.required, least))
    return ZoneShear(
        check=check,
        V_capacity=V_capacity,
        required=ledger.step(say("Required hoops."), "a_sw,req", formula, "m²/m", "EN 1992-1-1 9.2.2"),
        d=d,
        spacing=spacing,
        hoops=hoops,
        rule=shear_rule(values, check, ZONES[zone.name]),
        reversal=reversal,
    )


def _capacity_shear(beams: BeamRows, zone: BeamZone, sway: _SwayShears, d: Expr) -> tuple[Expr, MemberRule | None]:
    """Return a zone's capacity shear, and in DCH the rule on its reversal."""
    ledger = zone.ledger
    ductility = beams.context.ductility
    least, largest = zone.demands.free_shear
    is_upwards = largest + sway.upwards.value >= sway.downwards.value - least
    text = say("Shear of the clear span, simply supported under $G + ψ_2 Q$")
    V0 = ledger.given(text, "V_0", np.where(is_upwards, largest, least), "kN", SPAN_FORCES)
    formula = choose(is_upwards, V0 + sway.upwards, sway.downwards - V0)
    text = say("Capacity shear, in the worse sense of sway.")
    capacity = ledger.step(text, "V_cap", formula, "kN", _CAPACITY_CLAUSES[ductility])
    if ductility != "DCH":
        return capacity, None

    clause = "5.5.3.1.2(3)"
    formula = choose(is_upwards, V0 - sway.downwards, -V0 - sway.upwards) / capacity
    zeta = ledger.step(say("Ratio of the shears in the two senses of sway."), "ζ", formula, "", clause)
    formula = clauses.most_reversing_shear(zeta, beams.values.concrete.fctd, beams.bw, d)
    limit = ledger.step(say("Largest reversing shear that needs no inclined bars."), "V_lim", formula, "kN", clause)
    reverses = sway.applies & zone.demands.has_close_hoops & (zeta.value < clauses.FULL_REVERSAL)
    text = say("Reversing shear without inclined bars")
    return capacity, MemberRule(text, clause, capacity, limit, "kN", reverses, place=ZONES[zone.name])
