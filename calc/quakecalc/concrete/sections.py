"""A reinforced concrete section, and many of them as arrays. Lengths are in m, from the gross centroid."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import ArrayLike

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.concrete.materials import Strengths


@dataclass(frozen=True, eq=False)
class Bars:
    """The longitudinal bars of a section. Each array is [bar]."""

    y: Vector
    z: Vector
    area: Vector  # m²

    @property
    def diameter(self) -> Vector:
        """The diameter of a round bar of each area."""
        return np.sqrt(4 * self.area / np.pi)


@dataclass(frozen=True, eq=False)
class ConcreteSection:
    """The concrete and the bars of one section. Concrete that the bars displace is not deducted."""

    outlines: tuple[Matrix, ...]  # convex polygons, each [corner, (y, z)] and anticlockwise; overlaps count twice
    bars: Bars
    strengths: Strengths
    diameter: float = 0.0  # of a round section, which has no outlines

    @property
    def area(self) -> float:
        """The gross area in m²."""
        return sum(polygon_area(outline) for outline in self.outlines) + np.pi * self.diameter**2 / 4

    @property
    def steel_area(self) -> float:
        """The area of all the bars in m²."""
        return float(self.bars.area.sum())

    def with_steel_area(self, total: float) -> "ConcreteSection":
        """Return the section with its bars in the same places, scaled to `total` m²."""
        return replace(self, bars=replace(self.bars, area=self.bars.area * total / self.steel_area))


@dataclass(frozen=True, eq=False)
class SectionBatch:
    """Many sections as arrays whose last axis is the section. Edges of no length and bars of no area fill the gaps."""

    edge_y: Matrix  # [start or end, edge, section]
    edge_z: Matrix
    radius: Vector  # 0 unless the section is round
    bar_y: Matrix  # [bar, section]
    bar_z: Matrix
    bar_area: Matrix
    fc: Vector
    fy: Vector
    eps_c2: Vector
    eps_cu2: Vector
    exponent: Vector
    Es: Vector

    def __len__(self) -> int:
        return len(self.radius)

    @property
    def steel_area(self) -> Vector:
        """The area of all the bars of each section in m²."""
        return np.asarray(self.bar_area.sum(axis=0))

    def take(self, rows: Indices | Sequence[int]) -> "SectionBatch":
        """Return the sections at `rows`, which may repeat."""
        return SectionBatch(**{field.name: getattr(self, field.name).take(rows, axis=-1) for field in fields(self)})

    def with_steel_area(self, totals: ArrayLike) -> "SectionBatch":
        """Return the sections with their bars in the same places, scaled to `totals` [section] in m²."""
        return replace(self, bar_area=self.bar_area * np.asarray(totals) / self.steel_area)


def section_batch(sections: Sequence[ConcreteSection]) -> SectionBatch:
    """Return `sections` as arrays. Each costs as much as the one with the most edges and bars."""
    edges = [_edges(section) for section in sections]
    edge_count = max((edge.shape[1] for edge in edges), default=1)
    bar_count = max((len(section.bars.area) for section in sections), default=1)
    corners = np.zeros((2, 2, edge_count, len(sections)))
    bars = np.zeros((3, bar_count, len(sections)))
    for row, (section, edge) in enumerate(zip(sections, edges, strict=True)):
        corners[..., row] = edge[0, 0, :, None, None]
        corners[:, :, : edge.shape[1], row] = edge.transpose(2, 0, 1)
        bars[:, : len(section.bars.area), row] = (section.bars.y, section.bars.z, section.bars.area)
    laws = {
        field.name: np.array([getattr(section.strengths, field.name) for section in sections], dtype=float)
        for field in fields(Strengths)
    }
    return SectionBatch(
        edge_y=corners[0],
        edge_z=corners[1],
        radius=np.array([section.diameter / 2 for section in sections], dtype=float),
        bar_y=bars[0],
        bar_z=bars[1],
        bar_area=bars[2],
        **laws,
    )


def _edges(section: ConcreteSection) -> Matrix:
    """Return the edges of all the outlines, [start or end, edge, (y, z)]."""
    if not section.outlines:
        return np.zeros((2, 1, 2))
    starts = np.concatenate(section.outlines)
    ends = np.concatenate([part for outline in section.outlines for part in (outline[1:], outline[:1])])
    return np.array([starts, ends])


def polygon_area(outline: Matrix) -> float:
    """Return the area within the anticlockwise corners `outline` [corner, (y, z)]."""
    y, z = outline.T
    return float(y @ np.roll(z, -1) - z @ np.roll(y, -1)) / 2


def joined_bars(groups: Sequence[Bars]) -> Bars:
    """Return the bars of all `groups` as one."""
    return Bars(
        y=np.concatenate([group.y for group in groups]),
        z=np.concatenate([group.z for group in groups]),
        area=np.concatenate([group.area for group in groups]),
    )
