"""The sections of beams and columns, with their bars in place. Lengths are in m, y is along b and z along h.

`inset` is the cover plus the hoop's diameter. A bar's centre lies that, and half its own diameter, from the face.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.concrete.materials import Strengths
from quakecalc.concrete.sections import Bars, ConcreteSection, joined_bars


@dataclass(frozen=True)
class BeamShape:
    """A rectangle b × h, or a T with a flange bf × hf at the top of that depth."""

    b: float
    h: float
    bf: float = 0.0
    hf: float = 0.0

    @property
    def is_flanged(self) -> bool:
        """Whether the flange adds anything to the web."""
        return self.bf > self.b and self.hf > 0

    @property
    def top(self) -> float:
        """The height of the top face above the centroid."""
        web = self.b * self.h
        overhangs = max(self.bf - self.b, 0.0) * self.hf
        return (web * self.h + overhangs * self.hf) / (2 * (web + overhangs))

    @property
    def outlines(self) -> tuple[Matrix, ...]:
        """The rectangle, or the flange and the web below it."""
        bottom = self.top - self.h
        if not self.is_flanged:
            return (rectangle(self.b, bottom, self.top),)
        soffit = self.top - self.hf
        return (rectangle(self.bf, soffit, self.top), rectangle(self.b, bottom, soffit))


def rectangle(width: float, bottom: float, top: float) -> Matrix:
    """Return the corners of a rectangle that is centred on y = 0, anticlockwise."""
    half = width / 2
    return np.array([[-half, bottom], [half, bottom], [half, top], [-half, top]])


def beam_section(
    shape: BeamShape,
    strengths: Strengths,
    *,
    top: Sequence[float],
    bottom: Sequence[float],
    inset: float,
    slab: float = 0.0,
) -> ConcreteSection:
    """Return a beam with one layer at each face. `top` and `bottom` have a diameter for each bar.

    `slab` is the area in m² of the slab's bars, which lie at the depth of the top bars' centroid.
    """
    top_bars = _layer(top, shape.b - 2 * inset, shape.top - inset, inwards=-1)
    bottom_bars = _layer(bottom, shape.b - 2 * inset, shape.top - shape.h + inset, inwards=1)
    groups = [top_bars, bottom_bars]
    if slab > 0:
        level = np.average(top_bars.z, weights=top_bars.area)
        beside_web = max(shape.b + shape.bf, 2 * shape.b) / 4
        groups.append(Bars(y=np.array([-beside_web, beside_web]), z=np.full(2, level), area=np.full(2, slab / 2)))
    return ConcreteSection(outlines=shape.outlines, bars=joined_bars(groups), strengths=strengths)


def _layer(diameters: Sequence[float], width: float, hoop_level: float, inwards: int) -> Bars:
    """Return a row of bars within the hoop's `width`, with the thickest in the corners."""
    thickest_first = np.sort(np.asarray(diameters, dtype=float))[::-1]
    in_order = np.concatenate([thickest_first[::2], thickest_first[1::2][::-1]])
    reach = (width - thickest_first[0]) / 2 if len(in_order) > 1 else 0.0
    return Bars(
        y=np.linspace(-reach, reach, len(in_order)),
        z=hoop_level + inwards * in_order / 2,
        area=np.pi * in_order**2 / 4,
    )


def beam_section_of_areas(
    shape: BeamShape, strengths: Strengths, *, top: float, bottom: float, top_depth: float, bottom_depth: float
) -> ConcreteSection:
    """Return a beam with the areas `top` and `bottom` in m², each lumped at its depth from its own face."""
    levels = np.array([shape.top - top_depth, shape.top - shape.h + bottom_depth])
    bars = Bars(y=np.zeros(2), z=levels, area=np.array([top, bottom], dtype=float))
    return ConcreteSection(outlines=shape.outlines, bars=bars, strengths=strengths)


def perimeter_bars(b: float, h: float, *, diameter: float, along_b: int, along_h: int, inset: float) -> Bars:
    """Return equal bars, evenly spaced along the sides of a rectangle. Both counts include the corners."""
    reach_y = b / 2 - inset - diameter / 2
    reach_z = h / 2 - inset - diameter / 2
    y, z = np.meshgrid(np.linspace(-reach_y, reach_y, along_b), np.linspace(-reach_z, reach_z, along_h))
    on_perimeter = np.ones(y.shape, dtype=bool)
    on_perimeter[1:-1, 1:-1] = False
    return Bars(y=y[on_perimeter], z=z[on_perimeter], area=np.full(on_perimeter.sum(), np.pi * diameter**2 / 4))


def column_section(
    b: float, h: float, strengths: Strengths, *, diameter: float, along_b: int, along_h: int, inset: float
) -> ConcreteSection:
    """Return a rectangular column with `along_b` and `along_h` bars on its sides, corners included."""
    bars = perimeter_bars(b, h, diameter=diameter, along_b=along_b, along_h=along_h, inset=inset)
    return ConcreteSection(outlines=(rectangle(b, -h / 2, h / 2),), bars=bars, strengths=strengths)


def round_section(D: float, strengths: Strengths, *, diameter: float, count: int, inset: float) -> ConcreteSection:
    """Return a round column of diameter `D` with `count` bars on a circle, the first of them on the +z axis."""
    radius = D / 2 - inset - diameter / 2
    angles = 2 * np.pi * np.arange(count) / count
    bars = Bars(y=radius * np.sin(angles), z=radius * np.cos(angles), area=np.full(count, np.pi * diameter**2 / 4))
    return ConcreteSection(outlines=(), bars=bars, strengths=strengths, diameter=D)
