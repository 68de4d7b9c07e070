"""The tables of all walls. The page has each wall's governing storey, and the CSV files have every storey."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from quakecalc.project.schema.reinforcement import BoundaryBars, WebBars
from quakecalc.stages.building.bars import MemberBars
from quakecalc.stages.resistance.rules import short_clause
from quakecalc.stages.resistance.walls.assessment import StoreyAssessment, WallAssessment
from quakecalc.stages.resistance.walls.bending import overstrengths
from quakecalc.stages.resistance.walls.demands import FOOT
from quakecalc.stages.resistance.walls.layout import hoop_spacing
from quakecalc.stages.resistance.walls.legs import WallLeg
from quakecalc.stages.resistance.walls.outcomes import counted
from quakecalc.stages.resistance.walls.results import RequiredWallBars, storey_utilisations
from quakecalc.stages.resistance.walls.rules import (
    BASE_TABLE,
    BENDING_TABLE,
    CONFINEMENT,
    DETAILING,
    LEGS_TABLE,
    REQUIRED_TABLE,
    RULES_TABLE,
    SHEAR_TABLE,
    SUMMARY_TABLE,
    TIE_DIGITS,
    WallRule,
    worst,
)
from quakecalc.working.blocks import Column, Label, input_ref
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet

PRINTED_ROWS = 40  # of a table in a short report, about one page


def _numbers(symbol: str, values: Iterable[float], unit: str = "", decimals: int | None = None) -> Column:
    array = np.array(list(values), dtype=float)
    return Column(notation(f"${symbol}$"), array if decimals is None else array.round(decimals), unit)


def _utilisations(head: Label, values: Iterable[float]) -> Column:
    return Column(head, np.array(list(values), dtype=float).round(3))


def _place_columns(storeys: Sequence[StoreyAssessment]) -> list[Column]:
    return [
        Column(say("Wall"), [storey.place.wall.name for storey in storeys]),
        Column(say("Direction"), [storey.place.plane.name for storey in storeys]),
        Column(say("Storey"), np.array([storey.place.storey.number for storey in storeys])),
    ]


def _worst_of_each(keys: Sequence[object], utilisations: Sequence[float]) -> list[int]:
    """Return the row with the largest utilisation for each key, in the order of the keys."""
    rows: dict[object, int] = {}
    for row, key in enumerate(keys):
        if key not in rows or round(utilisations[row] - utilisations[rows[key]], TIE_DIGITS) > 0:
            rows[key] = row
    return list(rows.values())


def _few(rows: Sequence[int], utilisations: Sequence[float]) -> list[int]:
    """Return those of the rows that a short report has room for: the worst, in their own order."""
    return sorted(sorted(rows, key=lambda row: -round(utilisations[row], TIE_DIGITS))[:PRINTED_ROWS])


def write_summary(sheet: Sheet, assessments: Sequence[WallAssessment], statuses: Sequence[Message]) -> None:
    """Write a row for each wall and each part, with its largest utilisations."""
    by_wall = [storey_utilisations(assessment) for assessment in assessments]
    columns = []
    for key, head in (("bending", say("Bending")), ("biaxial", say("Biaxial bending")), ("shear", say("Shear"))):
        if any(key in each for each in by_wall):
            columns.append(_utilisations(head, (each[key].max() if key in each else np.nan for each in by_wall)))
    for verdict, head in ((CONFINEMENT, say("Confinement")), (DETAILING, say("Detailing"))):
        rules = [worst(rule for rule in assessment.rules if rule.verdict == verdict) for assessment in assessments]
        if any(rules):
            columns.append(_utilisations(head, (rule.utilisation if rule else np.nan for rule in rules)))
    sheet.table(
        SUMMARY_TABLE,
        say("Walls and their separate parts: the largest utilisation over the height"),
        Column(say("Wall"), [assessment.wall.name for assessment in assessments]),
        *columns,
        Column(say("Result"), statuses),
        uses=[BENDING_TABLE, SHEAR_TABLE],
    )


def _web_text(bars: WebBars | None) -> str:
    return f"Ø{1e3 * bars.diameter:g}/{1e3 * bars.spacing:g}" if bars else ""


def _boundary_text(boundary: BoundaryBars | None) -> str:
    if boundary is None:
        return ""
    return f"{boundary.bars.total}Ø{1e3 * boundary.bars.diameter:g} ({boundary.bars.b} × {boundary.bars.h})"


def _hoops_text(boundary: BoundaryBars | None) -> str:
    if boundary is None:
        return ""
    hoops = boundary.hoops
    return f"Ø{1e3 * hoops.diameter:g}/{1e3 * hoop_spacing(hoops):g} ({hoops.legs_b} × {hoops.legs_h})"


def _bar_columns(all_bars: Sequence[MemberBars]) -> list[Column]:
    boundaries = [bars.boundary for bars in all_bars]
    if not any(boundaries):
        return []
    return [
        Column(say("Vertical bars"), [_web_text(bars.vertical) for bars in all_bars]),
        Column(say("Horizontal bars"), [_web_text(bars.horizontal) for bars in all_bars]),
        Column(say("Boundary bars"), [_boundary_text(boundary) for boundary in boundaries]),
        Column(say("Hoops"), [_hoops_text(boundary) for boundary in boundaries]),
        _numbers("l_b", (boundary.length if boundary else np.nan for boundary in boundaries), "m"),
    ]


def write_legs(sheet: Sheet, id: str, legs: Sequence[WallLeg], numbered: bool = False, printed: bool = True) -> None:
    """Write the size and the bars of these legs. A leg whose two ends differ has a row for each."""
    names = []
    sizes = []
    all_bars = []
    for number, leg in enumerate(legs, 1):
        ends_differ = leg.end_bars[0].boundary != leg.end_bars[1].boundary
        for bars in leg.end_bars if ends_differ else leg.end_bars[:1]:
            names.append(f"({number}) {leg.name}" if numbered else leg.name)
            sizes.append((leg.length, leg.thickness))
            all_bars.append(bars)
    lengths, thicknesses = np.array(sizes).T
    columns = [
        Column(say("Leg"), names),
        _numbers("l_w", lengths, "m"),
        _numbers("b_w", thicknesses, "m"),
        *_bar_columns(all_bars),
    ]
    caption = say(
        "Straight legs of the walls. The web's bars are on each face, and a boundary element of the length $l_b$ is at "
        "each end. In brackets: its bars, and its hoops' legs, across and along the wall"
    )
    keys = {bars.key(name) for bars in all_bars for name in ("vertical", "horizontal", "boundary") if bars.boundary}
    uses = [input_ref("structure"), *sorted(input_ref(*key) for key in keys)]
    sheet.table(id, caption, *columns, uses=uses, rows=None if printed else (), quiet=not printed)


def write_bending(sheet: Sheet, assessments: Sequence[WallAssessment], sources: Sequence[str]) -> None:
    """Write the bending check of every storey in every plane. `sources` are the tables of the forces."""
    storeys = []
    values = []
    for assessment in assessments:
        wall = assessment.wall
        bending = assessment.bending
        for storey in assessment.storeys:
            plane = storey.place.plane_index
            index = storey.place.index
            forces = (wall.N_min[index], wall.N_max[index], wall.planes[plane].M_Ed[index])
            storeys.append(storey)
            values.append([*forces, *bending.least_MRd[plane, index], bending.utilisation[plane, index].max()])
    N_min, N_max, M_Ed, positive, negative, utilisation = np.array(values).T
    rows = _worst_of_each([storey.place.plane for storey in storeys], utilisation)
    sheet.table(
        BENDING_TABLE,
        say(
            "Bending of walls at the foot of the governing storey. $M_Rd$ is the smaller at $N_min$ and $N_max$, with "
            "compression towards +x or +y (pos) and the opposite (neg). The utilisation covers the persistent "
            "situation too"
        ),
        *_place_columns(storeys),
        _numbers("N_min", N_min, "kN"),
        _numbers("N_max", N_max, "kN"),
        _numbers("M_Ed", M_Ed, "kNm"),
        _numbers("M_Rd,pos", positive, "kNm"),
        _numbers("M_Rd,neg", negative, "kNm"),
        _utilisations(say("Utilisation"), utilisation),
        uses=[LEGS_TABLE, *sources],
        rows=rows,
        few=_few(rows, utilisation),
    )


def write_shear(sheet: Sheet, assessments: Sequence[WallAssessment], sources: Sequence[str]) -> None:
    """Write the shear check of every storey in every plane."""
    storeys = [storey for assessment in assessments for storey in assessment.storeys]
    utilisation = [storey.shear_utilisation for storey in storeys]
    sliding = [storey.judged_sliding.limit if storey.judged_sliding else np.nan for storey in storeys]
    rows = _worst_of_each([storey.place.plane for storey in storeys], utilisation)
    sheet.table(
        SHEAR_TABLE,
        say(
            "Shear of walls in the governing storey. $f_V$ magnifies the shear of the analysis. The resistances are "
            "those of all webs together, and the utilisation covers each web under its own shear too"
        ),
        *_place_columns(storeys),
        _numbers("f_V", (storey.shear.demand.magnification for storey in storeys), decimals=4),
        _numbers("V_Ed", (storey.shear.demand.total for storey in storeys), "kN"),
        _numbers("V_Rd,s", (storey.shear.VRd_s for storey in storeys), "kN"),
        _numbers("V_Rd,max", (storey.shear.VRd_max for storey in storeys), "kN"),
        *([_numbers("V_Rd,S", sliding, "kN")] if np.isfinite(sliding).any() else []),
        _utilisations(say("Utilisation"), utilisation),
        uses=[LEGS_TABLE, *sources],
        rows=rows,
        few=_few(rows, utilisation),
    )


def write_bases(sheet: Sheet, assessments: Sequence[WallAssessment]) -> None:
    """Write the overstrength and the curvature ductility of every wall in every plane."""
    bases = []
    values = []
    for assessment in assessments:
        bending = assessment.bending
        for plane, omega in enumerate(overstrengths(assessment.wall, bending)):
            base = assessment.at(plane, 0)
            assert base
            M = base.place.plane.analysed.moments[0, FOOT]
            mu = assessment.curvature[plane].value if assessment.curvature else np.nan
            bases.append(base)
            values.append([M, bending.least_MRd[plane, 0].min(), bending.largest_at_base[plane], omega, mu])
    M, least, largest, omega, mu = np.array(values).T
    is_ductile = np.isfinite(mu)
    walls = [base.place.wall for base in bases]
    rows = [row for row, wall in enumerate(walls) if is_ductile[row] and not wall.whole and not wall.basement_factor]
    sheet.table(
        BASE_TABLE,
        say(
            "Walls at the base: the moment of the analysis, the least and the largest resistance over both senses and "
            "the range of $N$, the overstrength $Ω = M_Rd,max / M$, and the curvature ductility"
        ),
        *_place_columns(bases),
        _numbers("M", M, "kNm"),
        _numbers("M_Rd,min", least, "kNm"),
        _numbers("M_Rd,max", largest, "kNm"),
        _numbers("Ω", omega),
        *([_numbers("μ_φ", mu)] if is_ductile.any() else []),
        uses=[LEGS_TABLE, "envelope-members"],
        rows=rows,
        few=rows[:PRINTED_ROWS],
    )


def _rule_columns(rules: Sequence[WallRule], with_walls: bool) -> list[Column]:
    titles, values, limits, units, clauses, are_least = zip(*(rule.limit for rule in rules), strict=True)
    walls = [Column(say("Wall"), [rule.place.wall.name for rule in rules])] if with_walls else []
    return [
        Column(say("Rule"), titles),
        Column(say("Clause"), [short_clause(clause) for clause in clauses]),
        *walls,
        Column(say("Storey"), np.array([rule.place.storey.number for rule in rules])),
        Column(say("Value"), values, mixed=True),
        Column("", ["≥" if is_least else "≤" for is_least in are_least]),
        Column(say("Limit"), limits, mixed=True),
        Column(say("Unit"), units),
        _utilisations(say("Utilisation"), (rule.utilisation for rule in rules)),
    ]


def write_rules(sheet: Sheet, id: str, caption: Message, all_rules: Iterable[WallRule], complete: bool) -> None:
    """Write these rules, and print each where it is most utilised. Unless `complete`, the table has no others."""
    rules = counted(all_rules)
    kinds = [(rule.limit.title.text, rule.limit.is_least) for rule in rules]
    rows = _worst_of_each(kinds, [rule.utilisation for rule in rules])
    if not rules:
        return
    if not complete:
        rules = [rules[row] for row in rows]
    sheet.table(
        id,
        caption,
        *_rule_columns(rules, with_walls=complete),
        uses=[LEGS_TABLE] if id == RULES_TABLE else [RULES_TABLE],
        rows=rows if complete else None,
    )


def write_required(sheet: Sheet, required: Mapping[WallLeg, RequiredWallBars]) -> None:
    """Write the schedule of the legs without bars, storey by storey."""
    legs = sorted(required.values(), key=lambda bars: bars.storey)
    if not legs:
        return
    columns = []
    if any(bars.confined_length for bars in legs):
        columns = [
            _numbers("αω_wd", (bars.confinement if bars.confined_length else np.nan for bars in legs), decimals=3),
            _numbers("l_c", (bars.confined_length or np.nan for bars in legs), "m", decimals=3),
        ]
    sheet.table(
        REQUIRED_TABLE,
        say(
            "Required reinforcement of walls without bars: $A_s$ at each end, within the length $l_b$; the web's "
            "vertical and horizontal bars, of both faces together; and any confinement with its length"
        ),
        Column(say("Storey"), np.array([bars.storey for bars in legs])),
        Column(say("Leg"), [bars.leg.name for bars in legs]),
        _numbers("l_b", (bars.end_length for bars in legs), "m", decimals=3),
        _numbers("A_s", (_rounded_up(bars.end_area) for bars in legs), "mm²"),
        _numbers("a_sv", (_rounded_up(bars.vertical) for bars in legs), "mm²/m"),
        _numbers("a_sh", (_rounded_up(bars.horizontal) for bars in legs), "mm²/m"),
        *columns,
        uses=[BENDING_TABLE, SHEAR_TABLE],
        few=range(min(len(legs), PRINTED_ROWS)),
    )


def _rounded_up(area: float) -> float:
    """Return an area in m² as the next whole number of mm²."""
    return float(np.ceil(round(1e6 * area, 6)))
