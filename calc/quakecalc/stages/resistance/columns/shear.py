"""The columns' capacity shears, 5.4.2.3 and 5.5.2.2, and their check in each plane. In kN, kNm and m."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Mask, Matrix, Vector
from quakecalc.ec2.shear import axial_stress
from quakecalc.ec8 import concrete_frames as clauses
from quakecalc.stages.building.bars import BLOCK
from quakecalc.stages.resistance.columns.bending import ColumnBending
from quakecalc.stages.resistance.columns.critical_regions import CriticalRegions
from quakecalc.stages.resistance.columns.forces import ColumnForces
from quakecalc.stages.resistance.columns.rows import ENDS, TABLE, ColumnPlane, ColumnRows
from quakecalc.stages.resistance.framing.heights import HeightEnd
from quakecalc.stages.resistance.framing.places import MeetingPlaces
from quakecalc.stages.resistance.hoop_shear import ShearCheck, ShearWeb, check_shear, shear_rule
from quakecalc.stages.resistance.joints.sums import JOINT_TABLE, JointSums, largest_along
from quakecalc.stages.resistance.ledger import choose
from quakecalc.stages.resistance.member_values import END_FORCES, SECTIONS, STATIC_FORCES, source_of
from quakecalc.stages.resistance.rules import MemberRule
from quakecalc.structure.geometry.frame import RY, RZ
from quakecalc.working.blocks import input_ref
from quakecalc.working.expr import PI, Expr, larger, var
from quakecalc.working.message import notation, say

_CAPACITY_CLAUSES = {"DCM": "5.4.2.3", "DCH": "5.5.2.2"}
_ZONES = {"ends": say("ends"), "middle": say("middle")}


@dataclass(frozen=True, eq=False)
class PlaneShear:
    """The shear in one plane of every row."""

    plane: ColumnPlane
    legs: Expr  # that resist it
    V_capacity: Vector  # 0 where there is no capacity design
    V_infill: Vector  # by 5.9(4); NaN where no infill bears on the column, or its strength is not known
    at_ends: ShearCheck
    in_middle: ShearCheck
    rules: Sequence[MemberRule]


@dataclass(frozen=True, eq=False)
class ColumnShearInputs:
    """What the columns' shears follow from."""

    columns: ColumnRows
    forces: ColumnForces
    bending: ColumnBending
    regions: CriticalRegions | None  # None in DCL
    sums: JointSums
    places: MeetingPlaces


def column_shear(inputs: ColumnShearInputs) -> list[PlaneShear]:
    """Enter the steps of each plane, and return their results."""
    columns = inputs.columns
    formula = axial_stress(inputs.forces.N_least, columns.area, columns.values.concrete.fcd)
    sigma = columns.ledger.step(say("Least axial stress."), "σ_cp", formula, "kN/m²", "EN 1992-1-1 6.2.2")
    has_capacity_design = columns.values.is_ductile & ~_lie_in_walls(columns, inputs.places)
    return [_plane_shear(inputs, plane, sigma, has_capacity_design) for plane in columns.planes]


def leg_counts(columns: ColumnRows, plane: ColumnPlane) -> Vector:
    """Return how many legs lie in a plane: those that cross its other side. It is NaN where no hoops are given."""
    hoops = [columns.context.bars[member].hoops for member in columns.values.members.tolist()]
    crossing = "legs_b" if plane.name == "h" else "legs_h"
    return np.array([getattr(given, crossing, np.nan) for given in hoops], float)


def _lie_in_walls(columns: ColumnRows, places: MeetingPlaces) -> Mask:
    """Return the rows that a wall holds over their whole height, so that no hinge can form in them."""
    middles = columns.context.frame.xyz[[row.piece.nodes for row in columns.rows]].mean(axis=1)
    ends = [(row.height.foot.place, row.height.head.place) for row in columns.rows]
    is_held = np.array([foot in places.at_wall and head in places.at_wall for foot, head in ends])
    return is_held & places.are_in_walls(middles, np.maximum(columns.b.value, columns.h.value) / 2)


def _plane_shear(inputs: ColumnShearInputs, plane: ColumnPlane, sigma: Expr, has_capacity_design: Mask) -> PlaneShear:
    columns = inputs.columns
    values = columns.values
    ledger = plane.ledger
    analysed = _analysed_shears(inputs.forces, plane)
    formula = larger(*analysed)
    V_capacity = np.zeros(len(columns.rows))
    V_infill = None
    if inputs.regions:
        capacity, largest_resistance = _capacity_shear(inputs, inputs.regions, plane)
        formula = choose(has_capacity_design, larger(capacity, *analysed), formula)
        V_capacity = np.where(has_capacity_design, capacity.value, 0.0)
        V_infill = _infill_shear(columns, inputs.regions, plane, largest_resistance)

    source = source_of(columns.context, values.members, "hoops")
    legs = ledger.given(say("Legs in this plane"), f"n_w,{plane.name}", leg_counts(columns, plane), "", source)
    d, bw, tension_bars = _web(columns, plane, inputs.bending.As)
    checks = []
    rules = []
    for zone, spacing in (("ends", values.end_spacing), ("middle", values.middle_spacing)):
        own = ledger.under(zone)
        in_zone = formula
        if V_infill is not None and inputs.regions:
            reaches_zone = (zone == "ends") | (inputs.regions.infills[plane.name].length > inputs.regions.length.value)
            in_zone = choose(np.isfinite(V_infill.value) & reaches_zone, larger(formula, V_infill), formula)
        V_Ed = own.step(say("Design shear."), "V_Ed", in_zone, "kN", "4.4.2.2")
        # A circular hoop crosses a crack at every angle, so on average π/4 of its two legs acts along the shear.
        area = choose(columns.is_round, PI / 4 * legs * values.hoop_area, legs * values.hoop_area)
        hoops = own.step(say("Area of the hoops per length, $A_sw / s$."), "a_sw", area / spacing, "m²/m")
        web = ShearWeb(
            bw=bw,
            d=d,
            tension_bars=tension_bars,
            axial_stress=sigma,
            hoops=hoops,
            has_steep_struts=np.zeros(len(columns.rows), bool),
        )
        checks.append(check_shear(own, values, columns.context.steel.fyd, web, V_Ed))
        place = notation("{plane}, {zone}", plane=plane.label, zone=_ZONES[zone])
        rules.append(shear_rule(values, checks[-1], place))
    return PlaneShear(
        plane=plane,
        legs=legs,
        V_capacity=V_capacity,
        V_infill=np.full(len(columns.rows), np.nan) if V_infill is None else V_infill.value,
        at_ends=checks[0],
        in_middle=checks[1],
        rules=rules,
    )


def _analysed_shears(forces: ColumnForces, plane: ColumnPlane) -> tuple[Expr, Expr]:
    """Return the formulas of the largest shear in the seismic and in the persistent situation."""
    shear = forces.shears[plane.name]
    worse_end = (shear.gravity + shear.seismic).argmax(axis=1)
    rows = np.arange(len(worse_end))
    ledger = plane.ledger
    V_G = ledger.given(say("Shear under $G + ψ_2 Q$"), "V_G", shear.gravity[rows, worse_end], "kN", END_FORCES)
    V_E = ledger.given(
        say("Seismic shear at the same section"), "V_E", shear.seismic[rows, worse_end], "kN", END_FORCES
    )
    V_P = ledger.given(say("Shear under 1.35 $G$ + 1.5 $Q$"), "V_P", shear.persistent.max(axis=1), "kN", STATIC_FORCES)
    return V_G + V_E, V_P


def _web(columns: ColumnRows, plane: ColumnPlane, As: Expr) -> tuple[Expr, Expr, Expr]:
    """Return d, bw and Asl. A circle has its mean width, and half of its bars at their centroid."""
    radius = plane.depth / 2
    formula = choose(columns.is_round, radius + 2 * (radius - columns.inset) / PI, plane.depth - columns.inset)
    d = plane.ledger.step(say("Effective depth."), "d", formula, "m")
    mean_width = plane.ledger.step(say("Mean width of the circle."), "b_w", columns.area / plane.depth, "m")
    formula = choose(columns.is_round, As / 2, As * (plane.along_width / columns.bar_count))
    tension_bars = plane.ledger.step(say("Area of the tension bars."), "A_sl", formula, "m²")
    return d, choose(columns.is_round, mean_width, plane.width), tension_bars


def _capacity_shear(inputs: ColumnShearInputs, regions: CriticalRegions, plane: ColumnPlane) -> tuple[Expr, Expr]:
    """Return the capacity shear in the worse sense of sway by eq. 5.9, and the larger resistance of the two ends."""
    columns = inputs.columns
    ledger = plane.ledger
    ductility = columns.context.ductility
    gamma_Rd = clauses.COLUMN_OVERSTRENGTH[ductility]
    ends = [(row.height.foot, row.height.head) for row in columns.rows]
    resistances = _end_resistances(inputs, plane)  # [row, end]
    is_released = np.array([[_is_released(columns, end, plane) for end in pair] for pair in ends])
    directions = plane.directions.tolist()
    # [row, end, ΣMRc or the ΣMRb of each sense]; NaN where the end can reach its whole resistance
    sums = np.array(
        [[inputs.sums.for_column(end, u) for end in pair] for pair, u in zip(ends, directions, strict=True)]
    )
    has_infill_at_foot = np.isfinite(regions.free_length)
    sums[has_infill_at_foot, 0] = np.nan
    is_released[has_infill_at_foot, 0] = False
    shares = np.nan_to_num(sums[..., 1:] / np.maximum(sums[..., :1], 1e-9), nan=1.0).clip(max=1.0)
    worse_sense = ((resistances * ~is_released)[..., None] * shares).sum(axis=1).argmax(axis=1)

    moments = []
    operands = []
    for end, place in enumerate(ENDS.values()):
        index = end + 1
        text = say("Largest resistance at the {end}, over the range of $N$", end=place)
        M_Rc = ledger.given(text, f"M_Rc,{index}", resistances[:, end], "kNm", TABLE)
        text = say("Columns' largest resistances at that joint")
        of_columns = ledger.given(text, f"ΣM_Rc,{index}", np.maximum(sums[:, end, 0], 1e-9), "kNm", JOINT_TABLE)
        text = say("Beams' resistances there, in that sense of sway")
        in_worse_sense = sums[np.arange(len(ends)), end, 1 + worse_sense]
        of_beams = ledger.given(text, f"ΣM_Rb,{index}", in_worse_sense, "kNm", JOINT_TABLE)
        at_joint = clauses.capacity_moment(gamma_Rd, M_Rc, of_beams, of_columns)
        formula = choose(is_released[:, end], 0, choose(np.isfinite(in_worse_sense), at_joint, gamma_Rd * M_Rc))
        text = say("Moment that the {end} can develop.", end=place)
        moments.append(ledger.step(text, f"M_d,{index}", formula, "kNm", _CAPACITY_CLAUSES[ductility]))
        operands.append(M_Rc)

    source = source_of(columns.context, columns.values.members, "free_length")
    free_length = ledger.given(say("Free length above the infill"), "l_free", regions.free_length, "m", source)
    length = choose(regions.free_length < columns.clear_length.value, free_length, columns.clear_length)
    text = say("Capacity shear, in the worse sense of sway.")
    capacity = ledger.step(text, "V_cap", (moments[0] + moments[1]) / length, "kN", _CAPACITY_CLAUSES[ductility])
    return capacity, larger(*operands)


def _end_resistances(inputs: ColumnShearInputs, plane: ColumnPlane) -> Matrix:
    """Return [row, foot or head]: the largest resistance along the plane at each end of the row's height."""
    columns = inputs.columns
    largest = np.stack([inputs.bending.largest[own.name] for own in columns.planes], axis=-1).tolist()
    resistances = np.zeros((len(columns.rows), 2))
    for number, (row, direction) in enumerate(zip(columns.rows, plane.directions.tolist(), strict=True)):
        for k, end in enumerate((row.height.foot, row.height.head)):
            at_end = columns.row_of.get(end.piece, number)  # its own, if the piece there is not checked
            resistances[number, k] = largest_along(columns, at_end, direction, largest[at_end][k])
    return resistances


def _is_released(columns: ColumnRows, end: HeightEnd, plane: ColumnPlane) -> bool:
    member = end.piece.member
    frame = columns.context.frame
    is_hinged = (
        frame.kinds[member] == "truss" or frame.released[member, 6 * end.side + (RY if plane.name == "h" else RZ)]
    )
    return end.piece.is_outer[end.side] and bool(is_hinged)


def _infill_shear(columns: ColumnRows, regions: CriticalRegions, plane: ColumnPlane, M_Rc: Expr) -> Expr | None:
    """Return the shear over the length on which an infill's strut bears, if the masonry's strength is given."""
    strength = columns.context.infills.strength
    if strength is None:
        return None
    contact = regions.infills[plane.name]
    has_infill = (contact.bed_area > 0) & columns.values.is_ductile
    ledger = plane.ledger
    area = ledger.given(
        say("Bed area of the infill"), "A_infill", np.where(has_infill, contact.bed_area, np.nan), "m²", SECTIONS
    )
    length = ledger.given(say("Contact length of the infill's strut"), "l_c", contact.length, "m", SECTIONS)
    panel = var("f_v", strength, input_ref(BLOCK, "infill_strength")) * area
    formula = clauses.strut_contact_shear(panel, clauses.COLUMN_OVERSTRENGTH[columns.context.ductility], M_Rc, length)
    return ledger.step(say("Shear from the infill's strut."), "V_infill", formula, "kN", "5.9(4)")


def free_length_rule(columns: ColumnRows, regions: CriticalRegions) -> MemberRule:
    """Return the rule that a column above an infill is long enough to do without diagonal bars."""
    source = source_of(columns.context, columns.values.members, "free_length")
    length = columns.ledger.given(say("Free length above the infill"), "l_free", regions.free_length, "m", source)
    least = clauses.SHORTEST_FREE_LENGTH * larger(columns.b, columns.h)
    applies = np.isfinite(regions.free_length) & columns.values.is_ductile
    return MemberRule(say("Free length without diagonal bars"), "5.9(2)", length, least, "m", applies, is_minimum=True)
