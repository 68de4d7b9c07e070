"""The forces in sections at their ultimate strains, EN 1992-1-1 6.1. Compression is positive. Units are m and kN.

A section is first turned, so that u points to its compressed side and v lies along the neutral axis. The concrete's
stress then depends on u alone, and is integrated along the section's edges by Green's theorem. There are no fibres.

One number, the `extent` of the compression, runs through all the ultimate strain planes of Figure 6.1:

- From 0 to 1 it is x/h, with εcu2 at the most compressed point.
- From 1 to 2 the plane turns about εc2 at (1 − εc2/εcu2) h from that point, until the strain is εc2 throughout.
"""

from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.concrete.sections import SectionBatch

ALL_TENSION = 1e-9  # the extent at which every bar has yielded in tension and the concrete carries nothing
ALL_COMPRESSION = 2.0
LEAST_CURVATURE = 1e-15  # 1/m; keeps the neutral axis of a uniform strain at a finite distance


def _gauss_rule(count: int) -> tuple[Vector, Vector]:
    """Return Gauss's points and weights on the range from 0 to 1."""
    points, weights = np.polynomial.legendre.leggauss(count)
    return (points + 1) / 2, weights / 2


CONSTANT_RULE = _gauss_rule(2)  # exact for a constant stress on a polygon
PARABOLA_RULE = _gauss_rule(3)  # exact for n = 2 on a polygon
FINE_RULE = _gauss_rule(10)  # within 1e-6 for any other n, and for a circle


@dataclass(frozen=True, eq=False)
class TurnedSections:
    """Sections in the axes u and v. The last axis of each array is the section."""

    edge_u: Matrix  # [start or end, edge, section]
    edge_slope: Matrix  # dv/du, [edge, section]
    edge_v: Matrix  # at the edge's start
    radius: Vector
    top: Vector  # u of the most compressed point
    depth: Vector  # the section's size along u
    bar_u: Matrix  # [bar, section]
    bar_v: Matrix
    bar_area: Matrix
    fc: Vector
    fy: Vector
    eps_c2: Vector
    eps_cu2: Vector
    exponent: Vector
    Es: Vector

    def take(self, rows: Indices) -> "TurnedSections":
        """Return the sections at `rows`."""
        return TurnedSections(**{field.name: getattr(self, field.name).take(rows, axis=-1) for field in fields(self)})


class StrainPlanes(NamedTuple):
    """The strain ε(u) = top_strain − curvature × (top − u) of each section."""

    top_strain: Vector
    curvature: Vector  # 1/m


def turned(batch: SectionBatch, towards: Vector) -> TurnedSections:
    """Return the sections with u at the angle `towards` [section] from +y, and v a quarter turn further."""
    cos = np.cos(towards)
    sin = np.sin(towards)
    edge_u = batch.edge_y * cos + batch.edge_z * sin
    edge_v = batch.edge_z * cos - batch.edge_y * sin
    run = edge_u[1] - edge_u[0]
    top = edge_u[0].max(axis=0) + batch.radius
    bottom = edge_u[0].min(axis=0) - batch.radius
    return TurnedSections(
        edge_u=edge_u,
        edge_slope=np.divide(edge_v[1] - edge_v[0], run, out=np.zeros_like(run), where=np.abs(run) > 1e-12),
        edge_v=edge_v[0],
        radius=batch.radius,
        top=top,
        depth=top - bottom,
        bar_u=batch.bar_y * cos + batch.bar_z * sin,
        bar_v=batch.bar_z * cos - batch.bar_y * sin,
        bar_area=batch.bar_area,
        fc=batch.fc,
        fy=batch.fy,
        eps_c2=batch.eps_c2,
        eps_cu2=batch.eps_cu2,
        exponent=batch.exponent,
        Es=batch.Es,
    )


def ultimate_strains(sections: TurnedSections, extent: Vector) -> StrainPlanes:
    """Return the ultimate strain plane of each section at its `extent` of compression."""
    past_full_depth = np.maximum(extent - 1, 0.0)
    top_strain = sections.eps_cu2 - past_full_depth * (sections.eps_cu2 - sections.eps_c2)
    bottom_strain = past_full_depth * sections.eps_c2
    curvature = (top_strain - bottom_strain) / (np.minimum(extent, 1.0) * sections.depth)
    return StrainPlanes(top_strain=top_strain, curvature=np.maximum(curvature, LEAST_CURVATURE))


def bar_strains(sections: TurnedSections, planes: StrainPlanes) -> Matrix:
    """Return the strain of each bar, [bar, section]."""
    return planes.top_strain - planes.curvature * (sections.top - sections.bar_u)


def bar_stresses(sections: TurnedSections, planes: StrainPlanes) -> Matrix:
    """Return the stress of each bar in kPa, [bar, section]."""
    return np.minimum(np.maximum(sections.Es * bar_strains(sections, planes), -sections.fy), sections.fy)


def level_of(strain: Vector | float, sections: TurnedSections, planes: StrainPlanes) -> Vector:
    """Return u of the line on which each section has `strain`."""
    return sections.top - (planes.top_strain - strain) / planes.curvature


class Strips(NamedTuple):
    """Gauss points that stand for the concrete between two levels. Each array is [point, section]."""

    u: Matrix
    area: Matrix  # m², signed: the strips of opposite edges add up to the concrete between them
    v: Matrix  # of the strip's centroid


def strips_between(sections: TurnedSections, low: Vector, high: Vector, rule: tuple[Vector, Vector]) -> Strips:
    """Return the concrete from u = `low` to u = `high`. Polygons are integrated by `rule`."""
    points, weights = rule
    start, end = np.minimum(np.maximum(sections.edge_u, low), high)
    run = end - start
    u = start + points[:, None, None] * run
    v = sections.edge_v + sections.edge_slope * (u - sections.edge_u[0])
    shape = (len(points) * len(run), len(low))
    polygons = Strips(
        u=u.reshape(shape), area=(-weights[:, None, None] * run * v).reshape(shape), v=v.reshape(shape) / 2
    )
    if not sections.radius.any():
        return polygons
    circles = _circle_strips(sections.radius, low, high)
    return Strips(*(np.concatenate(pair) for pair in zip(polygons, circles, strict=True)))


def _circle_strips(radius: Vector, low: Vector, high: Vector) -> Strips:
    """Return the strips of circles, with u = r sin φ so that the width is smooth."""
    points, weights = FINE_RULE
    start, end = np.arcsin(np.clip(np.array([low, high]) / np.where(radius > 0, radius, 1.0), -1, 1))
    sine = np.sin(start + points[:, None] * (end - start))
    area = 2 * radius**2 * (1 - sine**2) * weights[:, None] * (end - start)
    return Strips(u=radius * sine, area=area, v=np.zeros_like(area))


def concrete_zones(sections: TurnedSections, planes: StrainPlanes) -> tuple[tuple[Strips, Matrix], ...]:
    """Return the strips at the full stress and those on the parabola, each with their forces [point, section]."""
    neutral_axis = level_of(0.0, sections, planes)
    full_stress = level_of(sections.eps_c2, sections, planes)
    rectangle = strips_between(sections, full_stress, sections.top, CONSTANT_RULE)
    is_square = bool((sections.exponent == 2).all())
    parabola = strips_between(sections, neutral_axis, full_stress, PARABOLA_RULE if is_square else FINE_RULE)
    below_peak = (full_stress - parabola.u) * (planes.curvature / sections.eps_c2)  # 1 − ε/εc2
    shortfall = below_peak**2 if is_square else np.clip(below_peak, 0, 1) ** sections.exponent
    return (rectangle, sections.fc * rectangle.area), (parabola, sections.fc * parabola.area * (1 - shortfall))


def axial_forces(sections: TurnedSections, extent: Vector) -> Vector:
    """Return N of each section at its `extent` of compression."""
    planes = ultimate_strains(sections, extent)
    steel = np.einsum("bs,bs->s", bar_stresses(sections, planes), sections.bar_area)
    return np.asarray(steel + sum(forces.sum(axis=0) for _, forces in concrete_zones(sections, planes)))


class SectionForces(NamedTuple):
    """The resultants of each section's stresses."""

    N: Vector
    along: Vector  # Σ F u: the moment about the neutral axis's direction
    across: Vector  # Σ F v


def section_forces(sections: TurnedSections, extent: Vector) -> SectionForces:
    """Return N and both moments of each section at its `extent` of compression."""
    planes = ultimate_strains(sections, extent)
    bar_forces = bar_stresses(sections, planes) * sections.bar_area
    parts = [(forces, strips.u, strips.v) for strips, forces in concrete_zones(sections, planes)]
    parts.append((bar_forces, sections.bar_u, sections.bar_v))
    return SectionForces(
        N=np.sum([forces.sum(axis=0) for forces, _, _ in parts], axis=0),
        along=np.sum([np.einsum("ps,ps->s", forces, u) for forces, u, _ in parts], axis=0),
        across=np.sum([np.einsum("ps,ps->s", forces, v) for forces, _, v in parts], axis=0),
    )
