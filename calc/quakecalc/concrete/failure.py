"""One section in detail: its state at failure, and its interaction curves. Compression is positive; m, kN and kPa."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.concrete.biaxial import axial_resistance, biaxial_check
from quakecalc.concrete.sections import ConcreteSection, section_batch
from quakecalc.concrete.stresses import (
    Strips,
    bar_strains,
    bar_stresses,
    concrete_zones,
    section_forces,
    turned,
    ultimate_strains,
)
from quakecalc.concrete.uniaxial import extent_at, force_limits

LEAST_AREA = 1e-10  # m²: a zone smaller than this is rounding


class ConcreteZone(NamedTuple):
    """The compressed concrete of one outline, either at the full stress or on the parabola."""

    outline: int
    at_full_stress: bool
    area: float
    force: float
    y: float  # where the force acts
    z: float


@dataclass(frozen=True, eq=False)
class FailureState:
    """A section at its ultimate strains. The bars' arrays are [bar]."""

    section: ConcreteSection
    towards: float  # the angle from +y to the compressed side
    top: float  # the distance in that direction from the centroid to the most compressed point
    depth: float  # the section's size in that direction
    top_strain: float
    curvature: float  # 1/m
    concrete: tuple[ConcreteZone, ...]
    bar_strain: Vector
    bar_stress: Vector

    @property
    def x(self) -> float:
        """The depth of the neutral axis. It is more than `depth` in a section that is wholly in compression."""
        return self.top_strain / self.curvature

    @property
    def bottom_strain(self) -> float:
        """The strain at the least compressed point."""
        return self.top_strain - self.curvature * self.depth

    @property
    def bar_force(self) -> Vector:
        """The force in each bar."""
        return self.bar_stress * self.section.bars.area

    @property
    def N(self) -> float:
        """The sum of the forces."""
        return sum(zone.force for zone in self.concrete) + float(self.bar_force.sum())

    @property
    def My(self) -> float:
        """Σ F z."""
        return sum(zone.force * zone.z for zone in self.concrete) + float(self.bar_force @ self.section.bars.z)

    @property
    def Mz(self) -> float:
        """Σ F y."""
        return sum(zone.force * zone.y for zone in self.concrete) + float(self.bar_force @ self.section.bars.y)

    @property
    def MRd(self) -> float:
        """The moment about the neutral axis's direction, as `moment_resistance` gives it."""
        return float(self.Mz * np.cos(self.towards) + self.My * np.sin(self.towards))


class InteractionCurve(NamedTuple):
    """The resistance M in kNm at each N in kN, from pure tension to pure compression."""

    N: Vector
    M: Vector


def failure_state(section: ConcreteSection, N: float, towards: float) -> FailureState:
    """Return `section` at failure under `N` in kN, with the compressed side at the angle `towards` from +y.

    Raises:
        ValueError: If the section cannot carry N.
    """
    batch = section_batch([section])
    limits = force_limits(batch)
    if not limits[0][0] <= N <= limits[1][0]:
        raise ValueError(f"N = {N:g} kN is beyond the section.")
    sections = turned(batch, np.array([towards]))
    planes = ultimate_strains(sections, extent_at(sections, np.array([N]), limits))
    zones = []
    for number, outlines in enumerate([(outline,) for outline in section.outlines] or [()]):
        part = turned(section_batch([replace(section, outlines=outlines)]), np.array([towards]))
        rectangle, parabola = concrete_zones(replace(part, top=sections.top), planes)
        zones += _zone(*rectangle, towards, outline=number, at_full_stress=True)
        zones += _zone(*parabola, towards, outline=number, at_full_stress=False)
    return FailureState(
        section=section,
        towards=towards,
        top=float(sections.top[0]),
        depth=float(sections.depth[0]),
        top_strain=float(planes.top_strain[0]),
        curvature=float(planes.curvature[0]),
        concrete=tuple(zones),
        bar_strain=bar_strains(sections, planes)[:, 0],
        bar_stress=bar_stresses(sections, planes)[:, 0],
    )


def _zone(strips: Strips, forces: Matrix, towards: float, *, outline: int, at_full_stress: bool) -> list[ConcreteZone]:
    """Return the resultant of the strips, or nothing if they have no area."""
    area = float(strips.area.sum())
    if area < LEAST_AREA:
        return []
    force = float(forces.sum())
    u = float((forces * strips.u).sum()) / force
    v = float((forces * strips.v).sum()) / force
    y = float(u * np.cos(towards) - v * np.sin(towards))
    z = float(u * np.sin(towards) + v * np.cos(towards))
    return [ConcreteZone(outline=outline, at_full_stress=at_full_stress, area=area, force=force, y=y, z=z)]


def _spread(low: float, high: float, points: int) -> Vector:
    """Return values from `low` to `high`, closer together near both ends, where a curve turns most."""
    return low + (high - low) * (1 - np.cos(np.linspace(0, np.pi, points))) / 2


def interaction_curve(section: ConcreteSection, towards: float, points: int = 81) -> InteractionCurve:
    """Return the N-M curve with the neutral axis across `towards`. Off-centre bars make M negative at one end."""
    batch = section_batch([section]).take([0] * points)
    limits = force_limits(batch)
    N = _spread(limits[0][0], limits[1][0], points)
    sections = turned(batch, np.full(points, towards))
    return InteractionCurve(N=N, M=section_forces(sections, extent_at(sections, N, limits)).along)


def biaxial_curve(section: ConcreteSection, My: float, Mz: float, points: int = 41) -> InteractionCurve:
    """Return the N-M curve with the resistance in the direction of the moments `My` and `Mz`."""
    batch = section_batch([section])
    axial = axial_resistance(batch)
    N = _spread(-axial.tension[0], axial.compression[0], points)
    return InteractionCurve(N=N, M=biaxial_check(batch, N[None], My, Mz).MRd[0])


def moment_contour(section: ConcreteSection, N: float, points: int = 72) -> tuple[Vector, Vector]:
    """Return My and Mz in kNm around the closed curve of the resistances at `N` in kN."""
    direction = np.linspace(0, 2 * np.pi, points + 1)
    MRd = biaxial_check(section_batch([section]), N, np.sin(direction)[None], np.cos(direction)[None]).MRd[0]
    return MRd * np.sin(direction), MRd * np.cos(direction)
