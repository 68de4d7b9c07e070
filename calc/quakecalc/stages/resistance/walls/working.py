"""The whole working of one wall: bending, shear and confinement, each in the storey where it governs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from quakecalc.concrete import failure_state
from quakecalc.stages.building.bars import MemberBars
from quakecalc.stages.resistance.sections import (
    BiaxialDemands,
    SectionDemands,
    biaxial_figure,
    interaction_figure,
    write_resistance,
)
from quakecalc.stages.resistance.sections.resistance_working import file_stem
from quakecalc.stages.resistance.walls.assessment import (
    BENDING_CLAUSE,
    StoreyAssessment,
    WallAssessment,
    ends_at,
    governing_load,
)
from quakecalc.stages.resistance.walls.bending import LEAST_MOMENT, SEISMIC_LOADS, SENSES
from quakecalc.stages.resistance.walls.confinement import CLAUSE, confinement_of
from quakecalc.stages.resistance.walls.demands import FOOT
from quakecalc.stages.resistance.walls.rules import (
    BASE_TABLE,
    BENDING_TABLE,
    LEGS_TABLE,
    REQUIRED_TABLE,
    TIE_DIGITS,
    WallPlace,
    WallSteps,
)
from quakecalc.stages.resistance.walls.shear import check_shear
from quakecalc.stages.resistance.walls.sliding import check_sliding
from quakecalc.stages.resistance.walls.tables import write_legs, write_rules
from quakecalc.working.blocks import Figure
from quakecalc.working.drawing import FigurePanel, Trace
from quakecalc.working.expr import sqrt, var
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet

IN_MEGA_FROM = 8000  # kN or kNm: five-figure numbers would run into each other along the axis


def write_wall(sheet: Sheet, assessment: WallAssessment, name: str, number: int | None = None) -> None:
    """Write the working of a wall under `name`: of all its storeys the governing ones, or only the storey `number`."""
    storeys = [each for each in assessment.storeys if number in (None, each.place.storey.number)]
    steps = WallSteps(sheet, f"resistance.{name}")
    legs = _LegTables(sheet, file_stem(steps.prefix))
    bending = assessment.bending

    def in_bending(storey: StoreyAssessment) -> float:
        return round(float(bending.utilisation[storey.place.plane_index, storey.place.index].max()), TIE_DIGITS)

    bent = max(storeys, key=in_bending).place
    sheared = max(storeys, key=lambda storey: round(storey.shear_utilisation, TIE_DIGITS))
    _heading(sheet, say("Bending"), bent)
    _write_bending(sheet, assessment, legs.at(bent), steps.prefix)
    if bending.biaxial:
        _write_biaxial(sheet, assessment, storeys, steps.prefix)
    _write_shear(sheet, assessment, sheared, storeys, steps, legs)
    _write_confinement(sheet, assessment, storeys, steps, legs)
    if len(assessment.wall.storeys) > 1:
        sheet.draw(_height_figure, f"{file_stem(steps.prefix)}-height", assessment, bent.plane_index)


def write_wall_rules(sheet: Sheet, assessment: WallAssessment, name: str, number: int | None = None) -> None:
    """Write a table of all the rules of a wall, or of its storey `number`."""
    rules = [rule for rule in assessment.rules if number in (None, rule.place.storey.number)]
    caption = say("All the rules for wall {name}, each where its utilisation is largest", name=assessment.wall.name)
    write_rules(sheet, file_stem(f"resistance.{name}.limits"), caption, rules, complete=False)


@dataclass(frozen=True)
class _LegTables:
    """Prints the legs of each storey that is worked, once for all storeys that have the same."""

    sheet: Sheet
    stem: str
    ids: dict[tuple[object, ...], str] = field(default_factory=dict)

    def at(self, place: WallPlace) -> WallPlace:
        """Return the place with the id of a printed table of its legs, and print that table if it is new."""
        legs = place.storey.legs
        key = tuple((round(leg.length, 6), leg.thickness, *map(_given, leg.end_bars)) for leg in legs)
        if key not in self.ids:
            self.ids[key] = f"{self.stem}-legs-{place.storey.number}"
            write_legs(self.sheet, self.ids[key], legs, numbered=len(legs) > 1)
        return replace(place, legs_table=self.ids[key])


def _given(bars: MemberBars) -> tuple[object, ...]:
    return bars.vertical, bars.horizontal, bars.boundary


def _section_name(place: WallPlace) -> Message:
    return say("wall {name}, storey {storey}", name=place.wall.name, storey=place.storey.number)


def _heading(sheet: Sheet, check: Message, place: WallPlace, in_plane: bool = True) -> None:
    where = _section_name(place)
    if in_plane and len(place.wall.planes) > 1:
        where = say(
            "wall {name}, storey {storey}, direction {plane}",
            name=place.wall.name,
            storey=place.storey.number,
            plane=place.plane.name,
        )
    sheet.heading(say("{check} of {place}", check=check, place=where), minor=True)


def _load_sentence(load: int, N: float) -> Message:
    if load < SEISMIC_LOADS:
        return say("The seismic design situation governs, with $N$ = {force} kN.", force=N)
    return say("The persistent design situation governs, with $N$ = {force} kN.", force=N)


def _write_axial_failure(sheet: Sheet, id: str, N: float, utilisation: float) -> None:
    formula = abs(var("N_Ed", N, BENDING_TABLE)) / var("N_Rd", abs(N) / utilisation, BENDING_TABLE)
    text = say("The section cannot carry this axial force even without a moment, so that force gives the utilisation.")
    sheet.step(id, text, "U_N", formula, "", BENDING_CLAUSE)


def _write_bending(sheet: Sheet, assessment: WallAssessment, place: WallPlace, prefix: str) -> None:
    bending = assessment.bending
    plane = place.plane_index
    utilisation = bending.utilisation[plane, place.index]
    load, sense = governing_load(utilisation)
    N = bending.loads.N[place.index]
    M = bending.loads.M[plane, place.index]
    section = bending.sections[plane][place.index]
    if not place.storey.has_bars:
        sheet.paragraph(say("The legs without bars have the least web, and their required areas at the ends."))
    if section.area < place.storey.area * (1 - 1e-9):
        text = say(
            "A flange counts up to a quarter of the wall's height above, which is {height} m, from the face of the web "
            "(5.4.3.4.1(4)). Moments stay about the centroid of the whole section.",
            height=float(place.storey.height_above),
        )
        sheet.paragraph(text)
    sheet.paragraph(_load_sentence(load, float(N[load])))
    if bending.MRd[plane, place.index, load, sense] > 0:
        state = failure_state(section, N[load], place.plane.angle + SENSES[sense])
        uses = [place.legs_table, BENDING_TABLE, *([] if place.storey.has_bars else [REQUIRED_TABLE])]
        MRd = write_resistance(sheet, f"{prefix}.MRd", _section_name(place), state, uses=uses)
        formula = var("M_Ed", M[load], BENDING_TABLE) / MRd
        text = say("Utilisation in bending.")
        sheet.step(f"{prefix}.bending", text, "U_M", formula, "", BENDING_CLAUSE, agrees=utilisation[load, sense])
    else:
        _write_axial_failure(sheet, f"{prefix}.bending", N[load], utilisation[load, sense])
    demands = SectionDemands(N=np.tile(N, 2), M=np.r_[M, -M], governing=sense * len(N) + load)
    id = f"{file_stem(prefix)}-interaction"
    sheet.draw(interaction_figure, id, _section_name(place), section, place.plane.angle, demands)


def _write_biaxial(sheet: Sheet, assessment: WallAssessment, storeys: Sequence[StoreyAssessment], prefix: str) -> None:
    bending = assessment.bending
    check = bending.biaxial
    places = [storey.place for storey in storeys if assessment.wall.bends[:, storey.place.index].all()]
    if not check or not places:
        return
    place = max(places, key=lambda place: round(float(check.utilisation[place.index].max()), TIE_DIGITS))
    index = place.index
    load, corner = governing_load(check.utilisation[index])
    utilisation = check.utilisation[index, load, corner]
    N = bending.loads.N[index]
    section = bending.whole_sections[index]
    _heading(sheet, say("Biaxial bending"), place, in_plane=False)
    sheet.paragraph(say("The whole section takes the design moments of both directions together, in every sense."))
    sheet.paragraph(_load_sentence(load, float(N[load])))
    if check.beyond[index, load, corner]:
        _write_axial_failure(sheet, f"{prefix}.biaxial", N[load], utilisation)
        return
    state = failure_state(section, N[load], check.towards[index, load, corner])
    uses = [LEGS_TABLE, BENDING_TABLE]
    MRd = write_resistance(
        sheet, f"{prefix}.biaxial.MRd", _section_name(place), state, biaxial=True, uses=uses, axes="xy"
    )
    first, second = (var(f"M_Ed,{k + 1}", M, BENDING_TABLE) for k, M in enumerate(bending.loads.M[:, index, load]))
    text = say("Utilisation under the moments of both directions.")
    formula = sqrt(first**2 + second**2) / MRd
    sheet.step(f"{prefix}.biaxial", text, "U_M", formula, "", BENDING_CLAUSE, agrees=utilisation)
    towards_x, towards_y = bending.loads.corners[:, index]
    corner_count = towards_x.shape[1]
    demands = BiaxialDemands(
        N=N.repeat(corner_count), My=towards_y.ravel(), Mz=towards_x.ravel(), governing=load * corner_count + corner
    )
    sheet.draw(biaxial_figure, f"{file_stem(prefix)}-biaxial", _section_name(place), section, demands, "xy")


def _write_shear(
    sheet: Sheet,
    assessment: WallAssessment,
    sheared: StoreyAssessment,
    storeys: Sequence[StoreyAssessment],
    steps: WallSteps,
    legs: _LegTables,
) -> None:
    _heading(sheet, say("Shear"), sheared.place)
    place = legs.at(sheared.place)
    if place.wall.ductility != "DCL" and not place.wall.whole and not place.wall.basement_factor:
        M = max(place.plane.analysed.moments[0, FOOT], LEAST_MOMENT)
        largest = assessment.bending.largest_at_base[place.plane_index]
        text = say("Overstrength at the base, for the foundation actions and, in DCH, for the design shears.")
        formula = var("M_Rd,max", largest, BASE_TABLE) / var("M", M, BASE_TABLE)
        steps.step("overstrength", text, "Ω", formula, "", "4.4.2.6")
    check_shear(place, sheared.shear.demand, steps)

    checked = [(storey.sliding.limit.utilisation, storey) for storey in storeys if storey.sliding]
    if checked:
        _, storey = max(checked, key=lambda pair: round(pair[0], TIE_DIGITS))
        _heading(sheet, say("Sliding shear"), storey.place)
        x = assessment.bending.depth[storey.place.plane_index, storey.place.index]
        check_sliding(legs.at(storey.place), storey.shear, x, steps)


def _write_confinement(
    sheet: Sheet, assessment: WallAssessment, storeys: Sequence[StoreyAssessment], steps: WallSteps, legs: _LegTables
) -> None:
    ends = [(storey.place, storey.governing_end) for storey in storeys if storey.governing_end]
    if not ends:
        return
    place, end = max(ends, key=lambda pair: (not pair[1].is_exempt, round(pair[1].utilisation, TIE_DIGITS)))
    _heading(sheet, say("Confinement"), place)
    if end.is_exempt:
        text = say(
            "$ν_d$ = {nu} is at most 0.15, so in DCM the hoops of EN 1992-1-1 suffice (5.4.3.4.2(12)).",
            nu=float(end.nu),
        )
        sheet.paragraph(text)
        return
    place = legs.at(place)
    text = say("Curvature ductility factor, with $q_0$ reduced by the wall's overstrength at the base.")
    mu = steps.step("confinement.mu", text, "μ_φ", assessment.curvature[place.plane_index], "", CLAUSE)
    confinement_of(place, end.end, ends_at(place), mu, steps)


def _height_figure(id: str, assessment: WallAssessment, plane: int) -> Iterator[Figure]:
    """Yield the demands and the resistances of one plane over the wall's height."""
    wall = assessment.wall
    storeys = [storey for storey in assessment.storeys if storey.place.plane_index == plane]
    rows = [storey.place.index for storey in storeys]
    z = wall.planes[plane].analysed.z[rows].ravel()
    moments = np.array([wall.planes[plane].M_Ed[rows], assessment.bending.least_MRd[plane, rows].min(axis=1)])
    shears = np.array([(storey.shear.demand.total, storey.shear.VRd) for storey in storeys]).T
    caption = say(
        "Wall {name} in direction {plane}, storey by storey. Dashed: the design value. Solid: the resistance",
        name=wall.name,
        plane=wall.planes[plane].name,
    )
    yield Figure(id, caption, (_profile(moments, z, "M", "Nm"), _profile(shears, z, "V", "N")), across=2, height=5.5)


def _profile(values: np.ndarray, z: np.ndarray, symbol: str, unit: str) -> FigurePanel:
    """Return a panel of `values` [demand or resistance, storey], in kilo or in mega units. `unit` has no prefix."""
    prefix = "k"
    if values.max() >= IN_MEGA_FROM:
        prefix = "M"
        values = values / 1000
    demand, resistance = values.repeat(2, axis=1)  # at the foot and the head of each storey
    traces = (Trace(demand, z, "second"), Trace(resistance, z, "first"))
    return FigurePanel(traces, x=notation(f"${symbol}$ ({prefix}{unit})"), y=notation("$z$ (m)"), kind="profile")
