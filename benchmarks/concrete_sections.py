"""Times the biaxial check of a column against structuralcodes's fibre method. Units are m, kN and kPa.

Run `python benchmarks/concrete_sections.py`. structuralcodes works in mm and N, with tension positive.
"""

import math
import time
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import brentq

from quakecalc.concrete import ConcreteSection, biaxial_check, column_section, design_strengths, section_batch

COLUMNS = 200
LOADS_ON_EACH = 16  # the corners of the envelope's box at both ends
CHECKED_BY_PEER = 10
PEER_ANGLE_TOLERANCE = 1e-3  # rad: much looser than ours, which favours the peer


@dataclass(frozen=True)
class BiaxialTimes:
    """The processor time of one check in s, and how far the two resistances differ, as a share."""

    ours: float
    peer: float
    difference: float


def peer_section(section: ConcreteSection, **integration: Any) -> Any:
    """Return the same section in structuralcodes, with no limit on the steel's strain."""
    import shapely
    from structuralcodes.geometry import CompoundGeometry, SurfaceGeometry, add_reinforcement
    from structuralcodes.materials.basic import GenericMaterial
    from structuralcodes.materials.constitutive_laws import ElasticPlastic, ParabolaRectangle
    from structuralcodes.sections import BeamSection

    laws = section.strengths
    concrete = GenericMaterial(2400, ParabolaRectangle(laws.fc / 1e3, -laws.eps_c2, -laws.eps_cu2, laws.exponent))
    steel = GenericMaterial(7850, ElasticPlastic(laws.Es / 1e3, laws.fy / 1e3, eps_su=1.0))
    shapes = [shapely.Polygon(1e3 * outline) for outline in section.outlines]
    if section.diameter:
        shapes = [shapely.Point(0, 0).buffer(1e3 * section.diameter / 2, quad_segs=90)]
    geometry = CompoundGeometry([SurfaceGeometry(shape, concrete, concrete=True) for shape in shapes])
    for y, z, diameter in zip(section.bars.y, section.bars.z, section.bars.diameter, strict=True):
        geometry = add_reinforcement(geometry, (1e3 * y, 1e3 * z), 1e3 * diameter, steel)
    return BeamSection(geometry, **integration)


def peer_resistance(peer: Any, N: float, My: float, Mz: float) -> float:
    """Return MRd of a doubly symmetric section in the direction of the moments, by turning its neutral axis."""
    resistances = []

    def deviation(theta: float) -> float:
        result = peer.section_calculator.calculate_bending_strength(theta=theta, n=-1e3 * N)
        resistances.append(math.hypot(result.m_y, result.m_z) / 1e6)
        return math.atan2(abs(result.m_z), abs(result.m_y)) - math.atan2(abs(Mz), abs(My))

    brentq(deviation, 0, math.pi / 2, xtol=PEER_ANGLE_TOLERANCE)
    return resistances[-1]


def biaxial_times() -> BiaxialTimes:
    """Check the columns of a building at once, and a few of them with structuralcodes, whose meshing is not timed."""
    random = np.random.default_rng(1)
    strengths = design_strengths(30e3, 500e3)
    sizes = random.uniform(0.35, 0.8, (COLUMNS, 2))
    sections = [column_section(b, h, strengths, diameter=0.02, along_b=4, along_h=4, inset=0.04) for b, h in sizes]
    N = random.uniform(0, 0.6, (COLUMNS, LOADS_ON_EACH)) * strengths.fc * sizes.prod(axis=1)[:, None]
    My, Mz = random.uniform(50, 300, (2, COLUMNS, LOADS_ON_EACH))

    start = time.process_time()
    ours = biaxial_check(section_batch(sections), N, My, Mz).MRd
    our_time = (time.process_time() - start) / N.size

    peers = [peer_section(section, integrator="fiber") for section in sections[:CHECKED_BY_PEER]]
    for peer in peers:
        peer.section_calculator.calculate_bending_strength()
    start = time.process_time()
    theirs = [peer_resistance(peer, N[k, 0], My[k, 0], Mz[k, 0]) for k, peer in enumerate(peers)]
    peer_time = (time.process_time() - start) / len(peers)
    difference = np.abs(np.array(theirs) / ours[: len(peers), 0] - 1).max()
    return BiaxialTimes(ours=our_time, peer=peer_time, difference=float(difference))


if __name__ == "__main__":
    times = biaxial_times()
    print(f"quakecalc {1e3 * times.ours:.3f} ms, structuralcodes {1e3 * times.peer:.0f} ms")
    print(f"{times.peer / times.ours:.0f} times faster; the resistances differ by {times.difference:.1g}")
