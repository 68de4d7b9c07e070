"""The rules on the bars and hoops of beams: EN 1992-1-1 9.2, and EN 1998-1 5.4.3.1.2 and 5.5.3.1.3. In m and m²."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from quakecalc.ec2 import detailing as ec2
from quakecalc.ec8 import concrete_frames as ec8
from quakecalc.ec8.confinement import THINNEST_HOOP
from quakecalc.stages.resistance.beams.bending import BeamBending, BeamZone, largest_in_span
from quakecalc.stages.resistance.beams.faces import FACES, OTHER_FACE
from quakecalc.stages.resistance.beams.required import BeamLimits
from quakecalc.stages.resistance.beams.rows import TABLE, ZONES, BeamRows
from quakecalc.stages.resistance.beams.shear import BeamShear, ZoneShear
from quakecalc.stages.resistance.member_values import source_of
from quakecalc.stages.resistance.rules import MemberRule
from quakecalc.working.expr import Expr
from quakecalc.working.message import Message, notation, say

_HOOP_CLAUSES = {"DCM": "5.4.3.1.2(6)", "DCH": "5.5.3.1.3(6)"}


def detailing_rules(beams: BeamRows, bending: BeamBending, shear: BeamShear) -> list[MemberRule]:
    """Return the rules of every zone, for the bars and hoops that are given."""
    rules: list[MemberRule] = []
    for zone in bending.zones:
        for face in FACES:
            rules += _bar_rules(beams, bending.limits, zone, face)
    if beams.context.ductility == "DCH":
        rules += _running_bar_rules(beams, bending)
    for zone, zone_shear in zip(bending.zones, shear.zones, strict=True):
        rules += _hoop_rules(beams, shear, zone, zone_shear)
        if beams.context.ductility != "DCL":
            rules += _critical_hoop_rules(beams, zone)
    return rules


def _place(zone: BeamZone, face: str) -> Message:
    return notation("{zone}, {face}", zone=ZONES[zone.name], face=FACES[face].name)


def _bar_rules(beams: BeamRows, limits: BeamLimits, zone: BeamZone, face: str) -> Iterator[MemberRule]:
    values = beams.values
    own = zone.faces[face]
    rule = partial(MemberRule, place=_place(zone, face))
    least = limits.least_ratio * beams.bw * own.tension.d
    clause = "EN 1992-1-1 9.2.1.1" if limits.margin is None else "5.4.3.1.2(5)"
    yield rule(say("Minimum bars"), clause, own.area, least, "mm²", values.has_bars, is_minimum=True)
    most = ec2.MOST_STEEL * beams.bw * beams.h
    yield rule(say("Maximum bars"), "EN 1992-1-1 9.2.1.1", zone.with_slab(face), most, "mm²", values.has_bars)
    if limits.margin is None:
        return

    clause = "5.4.3.1.2(4)"
    in_hinge = values.has_bars & values.is_ductile & zone.demands.may_yield
    tension = zone.with_slab(face)
    compression = zone.with_slab(OTHER_FACE[face])
    yield rule(
        say("Half the bars of the other face"), clause, tension, compression / 2, "mm²", in_hinge, is_minimum=True
    )
    text = say("Largest area of tension bars that leaves the hinge ductile.")
    formula = compression + limits.margin * own.tension.width * own.tension.d
    most = zone.ledger.step(text, f"A_{FACES[face].index},max", formula, "m²", clause)
    yield rule(say("Tension bars of a ductile hinge"), clause, tension, most, "mm²", in_hinge)


def _running_bar_rules(beams: BeamRows, bending: BeamBending) -> Iterator[MemberRule]:
    """Yield the rules of DCH on the bars that run the whole length."""
    clause = "5.5.3.1.3(5)"
    values = beams.values
    applies = values.has_bars & values.is_ductile
    areas = largest_in_span(beams, np.max([zone.faces["top"].area.value for zone in bending.zones], axis=0))
    largest = beams.ledger.given(say("Largest area of top bars in the span"), "A_t,sup", areas, "m²", TABLE)
    for zone in bending.zones:
        top = zone.faces["top"].area
        text = say("A quarter of the largest top bars")
        yield MemberRule(text, clause, top, largest / 4, "mm²", applies, is_minimum=True, place=ZONES[zone.name])
        for face in FACES:
            second = [sorted(bars)[-2] if bars else np.nan for bars in zone.faces[face].layers]
            source = source_of(beams.context, values.members, face)
            text = say("Diameter of the two thickest bars")
            bar = zone.ledger.given(text, f"φ_{FACES[face].index},2", second, "m", source)
            least = ec8.THINNEST_RUNNING_BAR
            yield MemberRule(text, clause, bar, least, "mm", applies, is_minimum=True, place=_place(zone, face))


def _hoop_rules(beams: BeamRows, shear: BeamShear, zone: BeamZone, own: ZoneShear) -> Iterator[MemberRule]:
    values = beams.values
    rule = partial(MemberRule, clause="EN 1992-1-1 9.2.2", applies=values.has_hoops, place=ZONES[zone.name])
    yield rule(say("Minimum hoops"), value=own.hoops, limit=shear.least_hoops, unit="mm²/m", is_minimum=True)
    yield rule(say("Hoop spacing"), value=own.spacing, limit=ec2.widest_beam_hoop_spacing(own.d), unit="mm")
    between_legs = (beams.bw - 2 * values.cover - values.hoop) / (shear.legs - 1)
    yield rule(say("Distance between the legs"), value=between_legs, limit=ec2.widest_leg_spacing(own.d), unit="mm")


def _critical_hoop_rules(beams: BeamRows, zone: BeamZone) -> Iterator[MemberRule]:
    values = beams.values
    ductility = beams.context.ductility
    clause = _HOOP_CLAUSES[ductility]
    applies = values.has_hoops & values.is_ductile & zone.demands.has_close_hoops
    rule = partial(MemberRule, clause=clause, unit="mm", applies=applies, place=ZONES[zone.name])
    yield rule(say("Hoop diameter in a critical region"), value=values.hoop, limit=THINNEST_HOOP, is_minimum=True)
    formula = ec8.widest_critical_spacing(beams.h, values.hoop, _thinnest_bar(beams, zone), ductility)
    widest = zone.ledger.step(say("Largest hoop spacing in a critical region."), "s_max", formula, "m", clause)
    yield rule(say("Hoop spacing in a critical region"), value=values.end_spacing, limit=widest)


def _thinnest_bar(beams: BeamRows, zone: BeamZone) -> Expr:
    assumed = beams.context.reinforcement.assume.bar
    layers = zip(zone.faces["top"].layers, zone.faces["bottom"].layers, strict=True)
    thinnest = [min(top + bottom, default=assumed) for top, bottom in layers]
    source = source_of(beams.context, beams.values.members, "top")
    return zone.ledger.given(say("Diameter of the thinnest bar"), "φ_min", thinnest, "m", source)
