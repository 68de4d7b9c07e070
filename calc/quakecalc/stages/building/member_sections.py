"""The reinforced sections of beams and columns whose bars are given, and whether those bars fit. In m and m²."""

import math
from collections.abc import Iterator, Mapping

from quakecalc.concrete import BeamShape, ConcreteSection, Strengths, beam_section, column_section, round_section
from quakecalc.ec2.detailing import LEAST_CLEAR_DISTANCE
from quakecalc.errors import Fault
from quakecalc.project.schema.materials import Section
from quakecalc.project.schema.reinforcement import bar_diameters
from quakecalc.stages.building.bars import MemberBars
from quakecalc.stages.building.structural_model import GrossSection, MemberModel

_ROUND_OFF = 1e-9  # m


def beam_shape(member_model: MemberModel, sections: Mapping[str, Section], member: int) -> BeamShape | None:
    """Return the shape of a beam or a lintel, or None if it is neither a rectangle nor a T."""
    name = member_model.frame.sections[member]
    gross = member_model.gross_sections[name]
    if member_model.frame.kinds[member] == "lintel" or gross.shape == "rectangle":
        return BeamShape(b=gross.b, h=gross.h)
    if gross.shape != "T":
        return None
    typed = sections[name]
    assert typed.b and typed.h and typed.bf and typed.hf
    return BeamShape(b=typed.b, h=typed.h, bf=typed.bf, hf=typed.hf)


def beam_sections(shape: BeamShape, bars: MemberBars, strengths: Strengths) -> list[ConcreteSection]:
    """Return a beam's sections [start, middle, end]. The slab's bars count at the two ends."""
    assert bars.top and bars.bottom
    slab_areas = (bars.slab[0], 0.0, bars.slab[2])
    return [
        beam_section(
            shape, strengths, top=bar_diameters(top), bottom=bar_diameters(bottom), inset=inset(bars), slab=slab
        )
        for top, bottom, slab in zip(bars.top, bars.bottom, slab_areas, strict=True)
    ]


def column_section_of(gross: GrossSection, bars: MemberBars, strengths: Strengths) -> ConcreteSection:
    """Return the section of a rectangular or round column. `column_misfits` must have found no fault."""
    layout = bars.bars
    assert layout
    if layout.b and layout.h:
        return column_section(
            gross.b, gross.h, strengths, diameter=layout.diameter, along_b=layout.b, along_h=layout.h, inset=inset(bars)
        )
    return round_section(gross.h, strengths, diameter=layout.diameter, count=layout.total, inset=inset(bars))


def inset(bars: MemberBars) -> float:
    """Return the distance from a face to the inside of the hoops."""
    assert bars.hoops
    return bars.cover + bars.hoops.diameter


def beam_misfits(name: str, shape: BeamShape, bars: MemberBars) -> Iterator[Fault]:
    """Yield a fault for each face of a beam whose bars do not fit in one layer, EN 1992-1-1 8.2."""
    assert bars.top and bars.bottom
    thickest = {}
    for face, layers in (("top", bars.top), ("bottom", bars.bottom)):
        thickest[face] = max(max(bar_diameters(layer)) for layer in layers)
        for layer in dict.fromkeys(layers):
            diameters = bar_diameters(layer)
            width = 2 * inset(bars) + sum(diameters) + (len(diameters) - 1) * _clear_distance(max(diameters))
            if width > shape.b + _ROUND_OFF:
                yield _misfit(f"the bars {layer}", name, width, shape.b, bars, face)
    depth = 2 * inset(bars) + sum(thickest.values()) + _clear_distance(max(thickest.values()))
    if depth > shape.h + _ROUND_OFF:
        yield _misfit("the top and bottom bars", name, depth, shape.h, bars, "top")


def column_misfits(name: str, gross: GrossSection, bars: MemberBars) -> Iterator[Fault]:
    """Yield a fault if a column's bars do not suit its shape or do not fit, or if a hoop's leg has no bar to hold."""
    layout = bars.bars
    assert layout and bars.hoops
    is_round = gross.shape == "circle"
    if is_round != bool(layout.count):
        cause = f"the section of {name} is a {gross.shape}."
        yield Fault(cause, "Give b and h for a rectangle, and count for a circle.", bars.key("bars"))
        return
    pitch = layout.diameter + _clear_distance(layout.diameter)
    edges = 2 * inset(bars) + layout.diameter
    if is_round:
        needed = edges + pitch / math.sin(math.pi / layout.total)
        if needed > gross.h + _ROUND_OFF:
            yield _misfit(f"{layout.total} bars", name, needed, gross.h, bars, "bars")
        if max(bars.hoops.legs_b, bars.hoops.legs_h) > 2:
            cause = f"{name} is round, and its circular hoops have no further legs."
            yield Fault(cause, "Remove legs.", bars.key("hoops"))
        return
    sides = (("b", gross.b, layout.b or 0, bars.hoops.legs_b), ("h", gross.h, layout.h or 0, bars.hoops.legs_h))
    for side, length, count, legs in sides:
        needed = edges + (count - 1) * pitch
        if needed > length + _ROUND_OFF:
            yield _misfit(f"{count} bars along {side}", name, needed, length, bars, "bars")
        if legs > count:
            cause = f"{legs} legs cross side {side} of {name}, which has only {count} bars."
            yield Fault(cause, "Each leg holds a bar: give fewer legs, or more bars.", bars.key("hoops"))


def _clear_distance(diameter: float) -> float:
    return max(diameter, LEAST_CLEAR_DISTANCE)


def _misfit(what: str, name: str, needed: float, available: float, bars: MemberBars, key: str) -> Fault:
    cause = f"{what} do not fit in {name}: they need {1000 * needed:.0f} mm, and it has {1000 * available:.0f} mm."
    hint = (
        "Give fewer bars or a larger section. Bars lie in one layer, a diameter and at least 25 mm clear of each other."
    )
    return Fault(cause, hint, bars.key(key))
