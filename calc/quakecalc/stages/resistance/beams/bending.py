"""The bars, the design moments and the bending resistances in the three zones of each beam. In m, m² and kNm."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from quakecalc import concrete
from quakecalc.arrays import Vector
from quakecalc.ec2.detailing import MOST_STEEL
from quakecalc.ec8.concrete_frames import THINNEST_RUNNING_BAR
from quakecalc.project.schema.reinforcement import bar_diameters
from quakecalc.stages.building.member_sections import inset
from quakecalc.stages.resistance.beams.demands import BeamDemands, ZoneDemands
from quakecalc.stages.resistance.beams.faces import FACES, FaceTerms
from quakecalc.stages.resistance.beams.required import (
    BeamLimits,
    TensionFace,
    areas_for_ductility,
    areas_for_strength,
    beam_limits,
)
from quakecalc.stages.resistance.beams.rows import MIDDLE, TABLE, ZONES, BeamRows
from quakecalc.stages.resistance.framing.diagrams import Situations
from quakecalc.stages.resistance.ledger import Ledger, choose
from quakecalc.stages.resistance.member_values import SPAN_FORCES, STATIC_FORCES, source_of
from quakecalc.stages.resistance.rules import MemberRule
from quakecalc.working.expr import PI, Expr, larger
from quakecalc.working.message import say

_diameters = cache(bar_diameters)  # a building has few distinct layers


@dataclass(frozen=True, eq=False)
class BeamFace:
    """One face of one zone."""

    layers: Sequence[tuple[float, ...]]  # per row, the diameters of its bars; none if no bars are given
    tension: TensionFace
    required: Expr
    area: Expr  # of the given bars, or else the required one; without the slab's bars
    M_Rd: Expr  # with this face in tension


@dataclass(frozen=True, eq=False)
class BeamZone:
    """One zone of every row."""

    name: str  # a key of `ZONES`
    ledger: Ledger
    demands: ZoneDemands
    faces: Mapping[str, BeamFace]
    slab: Expr
    sections: Sequence[concrete.ConcreteSection]

    def with_slab(self, face: str) -> Expr:
        """Return the area of a face with any bars of the slab."""
        area = self.faces[face].area
        return choose(self.slab.value > 0, area + self.slab, area) if face == "top" else area


@dataclass(frozen=True, eq=False)
class BeamBending:
    """The bending of all rows."""

    beams: BeamRows
    demands: BeamDemands
    limits: BeamLimits
    zones: Sequence[BeamZone]


@dataclass(frozen=True, eq=False)
class _ZoneNeeds:
    """What one zone requires by itself."""

    ledger: Ledger
    layers: Mapping[str, Sequence[tuple[float, ...]]]  # by face
    faces: Mapping[str, TensionFace]
    slab: Expr
    areas: Mapping[str, Expr]  # by face, a formula


def beam_bending(beams: BeamRows, demands: BeamDemands) -> BeamBending:
    """Enter the steps of all zones, and return their results."""
    limits = beam_limits(beams)
    needs = [_zone_needs(beams, limits, zone, demands.zones[zone]) for zone in range(len(ZONES))]
    running_top = _running_top_bars(beams, needs)
    zones = []
    for name, own, zone_demands in zip(ZONES, needs, demands.zones, strict=True):
        formulas = dict(own.areas)
        if running_top is not None:
            formulas["top"] = choose(beams.values.is_ductile, larger(formulas["top"], running_top), formulas["top"])
        zones.append(_zone(beams, name, own, formulas, zone_demands))
    return BeamBending(beams=beams, demands=demands, limits=limits, zones=zones)


def _zone_needs(beams: BeamRows, limits: BeamLimits, zone: int, demands: ZoneDemands) -> _ZoneNeeds:
    context = beams.context
    ledger = beams.ledger.under(list(ZONES)[zone])
    bars = [context.bars[row.part.member] for row in beams.rows]
    bar_zones = [row.bar_zone(zone) for row in beams.rows]
    layers = {}
    for face in FACES:
        given = [getattr(member_bars, face) for member_bars in bars]
        layers[face] = [_diameters(own[k]) if own else () for own, k in zip(given, bar_zones, strict=True)]
    is_at_support = [zone != MIDDLE and row.ends_span(zone // 2) for row in beams.rows]
    slab_areas = np.array([own.slab[k] for own, k in zip(bars, bar_zones, strict=True)]) * is_at_support
    source = source_of(context, beams.values.members, "slab")
    slab = ledger.given(say("Bars of the slab"), "A_slab", slab_areas, "m²", source)

    moments = {"top": demands.hogging, "bottom": demands.sagging}
    faces = {face: _tension_face(ledger, beams, limits, face, layers[face], moments[face]) for face in FACES}
    areas = areas_for_strength(ledger, beams, faces, slab)
    if limits.margin is not None:
        in_hinge = areas_for_ductility(areas, faces, slab, limits.margin)
        may_yield = demands.may_yield & beams.values.is_ductile
        areas = {face: choose(may_yield, in_hinge[face], areas[face]) for face in FACES}
    return _ZoneNeeds(ledger=ledger, layers=layers, faces=faces, slab=slab, areas=areas)


def _tension_face(
    ledger: Ledger,
    beams: BeamRows,
    limits: BeamLimits,
    face: str,
    layers: Sequence[tuple[float, ...]],
    moments: Situations,
) -> TensionFace:
    context = beams.context
    values = beams.values
    terms = FACES[face]
    assumed = context.reinforcement.assume.bar
    # The mean by area puts the centroid of unequal bars in its right place.
    diameters = [sum(bar**3 for bar in bars) / sum(bar**2 for bar in bars) if bars else assumed for bars in layers]
    bar = ledger.given(terms.diameter, f"φ_{terms.index}", diameters, "m", source_of(context, values.members, face))
    d = ledger.step(terms.depth, f"d_{terms.index}", beams.h - values.cover - values.hoop - bar / 2, "m")

    least = limits.least_ratio * beams.bw * d
    if context.ductility == "DCH":
        least = choose(values.is_ductile, larger(least, 2 * PI * THINNEST_RUNNING_BAR**2 / 4), least)
    return TensionFace(
        d=d,
        M_Ed=_design_moment(ledger, terms, moments),
        width=beams.bw if face == "top" else beams.bf,
        least_area=least,
    )


def _design_moment(ledger: Ledger, terms: FaceTerms, moments: Situations) -> Expr:
    sense = terms.sense
    M_G = ledger.given(terms.gravity_moment, f"M_G,{sense}", moments.gravity, "kNm", SPAN_FORCES)
    M_E = ledger.given(say("Seismic moment at the same section"), f"M_E,{sense}", moments.seismic, "kNm", SPAN_FORCES)
    M_P = ledger.given(terms.persistent_moment, f"M_P,{sense}", moments.persistent, "kNm", STATIC_FORCES)
    return ledger.step(terms.design_moment, f"M_Ed,{sense}", larger(M_G + M_E, M_P, 0), "kNm", "4.4.2.2")


def _running_top_bars(beams: BeamRows, needs: Sequence[_ZoneNeeds]) -> Expr | None:
    """Return the top bars that DCH asks for along the whole beam: a quarter of the largest. 5.5.3.1.3(5)."""
    if beams.context.ductility != "DCH":
        return None
    largest = largest_in_span(beams, np.max([zone.areas["top"].value for zone in needs], axis=0))
    return beams.ledger.given(say("Largest required area of top bars in the span"), "A_t,max", largest, "m²", TABLE) / 4


def largest_in_span(beams: BeamRows, values: Vector) -> Vector:
    """Return for each row the largest of these values among the parts of its span."""
    largest: dict[object, float] = {}
    for row, value in zip(beams.rows, values.tolist(), strict=True):
        largest[row.span] = max(value, largest.get(row.span, value))
    return np.array([largest[row.span] for row in beams.rows])


def _zone(
    beams: BeamRows, name: str, needs: _ZoneNeeds, formulas: Mapping[str, Expr], demands: ZoneDemands
) -> BeamZone:
    ledger = needs.ledger
    required = {}
    areas = {}
    clause = "EN 1992-1-1 9.2.1.1" if beams.mu is None else "5.4.3.1.2"
    for face, terms in FACES.items():
        text = say("{text}.", text=terms.required_area)
        required[face] = ledger.step(text, f"A_{terms.index},req", formulas[face], "m²", clause)
        of_bars = [np.pi / 4 * sum(bar**2 for bar in bars) for bars in needs.layers[face]]
        source = source_of(beams.context, beams.values.members, face)
        given = ledger.given(terms.area, f"A_{terms.index}", of_bars, "m²", source)
        areas[face] = choose(beams.values.has_bars, given, required[face])

    sections = _sections(beams, needs, required)
    distinct = {section: number for number, section in enumerate(dict.fromkeys(sections))}
    batch = concrete.section_batch(list(distinct))
    faces = {}
    section_of_row = [distinct[section] for section in sections]
    for face, terms in FACES.items():
        resistances = concrete.moment_resistance(batch, 0.0, terms.towards)[section_of_row]
        faces[face] = BeamFace(
            layers=needs.layers[face],
            tension=needs.faces[face],
            required=required[face],
            area=areas[face],
            M_Rd=ledger.given(terms.resistance, f"M_Rd,{terms.sense}", resistances, "kNm", TABLE),
        )
    return BeamZone(name=name, ledger=ledger, demands=demands, faces=faces, slab=needs.slab, sections=sections)


def _sections(beams: BeamRows, needs: _ZoneNeeds, required: Mapping[str, Expr]) -> list[concrete.ConcreteSection]:
    """Return each row's section. Beams with equal bars share one."""
    context = beams.context
    with_bars = cache(concrete.beam_section)
    sections = []
    for number, row in enumerate(beams.rows):
        bars = context.bars[row.part.member]
        strengths = context.strengths(row.part.member)
        slab = float(needs.slab.value[number])
        if bars.has_bars:
            top, bottom = (needs.layers[face][number] for face in FACES)
            sections.append(with_bars(row.shape, strengths, top=top, bottom=bottom, inset=inset(bars), slab=slab))
            continue
        section = concrete.beam_section_of_areas(
            row.shape,
            strengths,
            top=required["top"].value[number] + slab,
            bottom=required["bottom"].value[number],
            top_depth=row.shape.h - needs.faces["top"].d.value[number],
            bottom_depth=row.shape.h - needs.faces["bottom"].d.value[number],
        )
        sections.append(section)
    return sections


def moment_rule(beams: BeamRows, zone: BeamZone, face: str) -> MemberRule:
    """Return the check of the moment that pulls on one face, in the beams with bars."""
    return MemberRule(
        text=FACES[face].moment,
        clause="EN 1992-1-1 6.1",
        value=zone.faces[face].tension.M_Ed,
        limit=zone.faces[face].M_Rd,
        unit="kNm",
        applies=beams.values.has_bars,
        place=ZONES[zone.name],
    )


def area_rule(beams: BeamRows, zone: BeamZone, face: str) -> MemberRule:
    """Return the check that some area of bars satisfies one face, in the beams without bars."""
    return MemberRule(
        text=FACES[face].required_area,
        clause="EN 1992-1-1 9.2.1.1",
        value=zone.with_slab(face),
        limit=MOST_STEEL * beams.bw * beams.h,
        unit="mm²",
        applies=~beams.values.has_bars,
        counts_only_if_broken=True,
        place=ZONES[zone.name],
    )
