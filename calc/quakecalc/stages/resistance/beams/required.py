"""The bars that one zone of each beam requires, in m²: for its moments, for the least areas, and for ductility."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Mask, Vector
from quakecalc.ec2.detailing import least_beam_ratio
from quakecalc.ec2.materials import NORMAL_STRENGTH, STEEL_MODULUS
from quakecalc.ec8 import concrete_frames
from quakecalc.stages.resistance.beams.faces import FACES, OTHER_FACE
from quakecalc.stages.resistance.beams.rows import TABLE, BeamRows
from quakecalc.stages.resistance.beams.stress_block import StressBlocks
from quakecalc.stages.resistance.ledger import Ledger, choose
from quakecalc.working.expr import Expr, larger
from quakecalc.working.message import say

# The deepest neutral axis over d that leaves a section ductile, up to C50/60 and above it. EN 1992-1-1 5.6.3
_DEEPEST_AXIS = (0.45, 0.35)


@dataclass(frozen=True, eq=False)
class TensionFace:
    """One face of a zone, when its bars are in tension."""

    d: Expr
    M_Ed: Expr
    width: Expr  # of the opposite face, which is in compression
    least_area: Expr


@dataclass(frozen=True, eq=False)
class BeamLimits:
    """The limits on the ratios of the bars that hold for a whole beam."""

    least_ratio: Expr
    margin: Expr | None  # ρmax − ρ′ of eq. 5.11; None in DCL


@dataclass(frozen=True, eq=False)
class _BarsForMoment:
    in_tension: Expr
    in_compression: Expr  # only of the rows that have a couple
    has_couple: Mask  # the concrete alone cannot balance the tension bars


def beam_limits(beams: BeamRows) -> BeamLimits:
    """Enter and return the limits."""
    concrete = beams.values.concrete
    steel = beams.context.steel
    by_ec2 = least_beam_ratio(concrete.fctm, steel.fyk)
    by_both = larger(by_ec2, concrete_frames.least_tension_ratio(concrete.fctm, steel.fyk))
    clause = "EN 1992-1-1 9.2.1.1" if beams.mu is None else "5.4.3.1.2(5)"
    formula = choose(beams.values.is_ductile, by_both, by_ec2)
    least_ratio = beams.ledger.step(say("Minimum ratio of the tension bars."), "ρ_min", formula, "", clause)
    if beams.mu is None:
        return BeamLimits(least_ratio=least_ratio, margin=None)
    text = say("Most by which the ratio of the tension bars may exceed that of the compression bars.")
    formula = concrete_frames.ratio_margin(concrete.fcd, beams.mu, steel.yield_strain, steel.fyd)
    return BeamLimits(least_ratio=least_ratio, margin=beams.ledger.step(text, "Δρ", formula, "", "5.4.3.1.2(4)"))


def areas_for_strength(
    ledger: Ledger, beams: BeamRows, faces: Mapping[str, TensionFace], slab: Expr
) -> dict[str, Expr]:
    """Return by face the area that the zone's two moments and the least ratio require, without the slab's bars."""
    for_moments = {face: _for_moment(ledger, beams, faces, face) for face in FACES}
    areas = {}
    for face, terms in FACES.items():
        in_tension = for_moments[face].in_tension
        opposite = for_moments[OTHER_FACE[face]]
        needed = choose(opposite.has_couple, larger(in_tension, opposite.in_compression), in_tension)
        if face == "top":
            needed = choose(slab.value > 0, needed - slab, needed)
        formula = larger(needed, faces[face].least_area)
        areas[face] = ledger.step(terms.area_for_strength, f"A_{terms.index},1", formula, "m²", "EN 1992-1-1 9.2.1.1")
    return areas


def _for_moment(ledger: Ledger, beams: BeamRows, faces: Mapping[str, TensionFace], face: str) -> _BarsForMoment:
    """Return the bars for the moment that pulls on one face."""
    index = FACES[face].index
    tension = faces[face]
    fyd = beams.context.steel.fyd
    blocks = _stress_blocks(beams, tension)
    is_normal = beams.values.concrete.fck.value <= NORMAL_STRENGTH
    deepest = np.where(is_normal, *_DEEPEST_AXIS) * tension.d.value
    _, limit_moment = blocks.force_and_moment(deepest)
    has_couple = tension.M_Ed.value > limit_moment
    compression_depth = beams.h - faces[OTHER_FACE[face]].d

    text = say("Lever arm of the parabola and rectangle")
    z = ledger.given(text, f"z_{index}", blocks.lever_arm(tension.M_Ed.value, deepest), "m", TABLE)
    text = say("Moment of the concrete at the deepest neutral axis allowed")
    M_lim = ledger.given(text, f"M_lim,{index}", limit_moment, "kNm", TABLE)
    stress = _compression_stress(blocks, deepest, compression_depth.value, fyd.value)
    sigma = ledger.given(say("Stress in the compression bars"), f"σ_{index}", stress, "kN/m²", TABLE)
    text = say("Force in each layer of the couple that takes the rest of the moment.")
    couple = ledger.step(text, f"F_{index}", (tension.M_Ed - M_lim) / (tension.d - compression_depth), "kN")
    formula = choose(has_couple, (M_lim / z + couple) / fyd, tension.M_Ed / (z * fyd))
    area = ledger.step(say("Tension bars that resist the moment."), f"A_{index},M", formula, "m²", "EN 1992-1-1 6.1")
    return _BarsForMoment(in_tension=area, in_compression=couple / sigma, has_couple=has_couple)


def _stress_blocks(beams: BeamRows, tension: TensionFace) -> StressBlocks:
    laws = [beams.context.strengths(member) for member in beams.values.members.tolist()]
    return StressBlocks(
        web=beams.bw.value,
        flange=tension.width.value,
        flange_depth=np.array([row.shape.hf for row in beams.rows]),
        d=tension.d.value,
        fc=beams.values.concrete.fcd.value,
        eps_c2=np.array([law.eps_c2 for law in laws]),
        eps_cu2=np.array([law.eps_cu2 for law in laws]),
        exponent=np.array([law.exponent for law in laws]),
    )


def _compression_stress(blocks: StressBlocks, x: Vector, depth: Vector, fyd: float) -> Vector:
    """Bars at or below the neutral axis cannot help. A token stress makes their area exceed every limit."""
    return (STEEL_MODULUS * blocks.eps_cu2 * (1 - depth / x)).clip(1e-3 * fyd, fyd)


def areas_for_ductility(
    areas: Mapping[str, Expr], faces: Mapping[str, TensionFace], slab: Expr, margin: Expr
) -> dict[str, Expr]:
    """Return the formula of each face's area in a plastic hinge: half the other's at least, and as eq. 5.11 asks."""
    has_slab = slab.value > 0
    top = choose(has_slab, areas["top"] + slab, areas["top"])
    bottom = areas["bottom"]
    for_hogging = larger(top / 2, top - margin * faces["top"].width * faces["top"].d)
    for_sagging = larger(bottom / 2, bottom - margin * faces["bottom"].width * faces["bottom"].d)
    return {
        "top": larger(areas["top"], choose(has_slab, for_sagging - slab, for_sagging)),
        "bottom": larger(bottom, for_hogging),
    }
