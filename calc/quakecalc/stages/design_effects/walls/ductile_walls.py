"""Design moments and shears of one ductile wall, and its critical height. 5.4.2.4, 5.5.2.4 and 5.4.3.4.2.

Forces are in kN and kNm, and heights in m above the wall's base. Each value is a step on the sheet, so the printed
working and the design force are one calculation.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.ec8 import design_effects as clauses
from quakecalc.ec8 import spectra
from quakecalc.ec8.model import within
from quakecalc.stages.design_effects.situation.design_basis import BLOCK, DesignBasis
from quakecalc.stages.design_effects.situation.design_situation import DesignSituation
from quakecalc.stages.design_effects.situation.ranking import index_of_largest
from quakecalc.stages.design_effects.walls.analysed_forces import AnalysedForces
from quakecalc.stages.design_effects.walls.wall_forces import FOOT, HEAD, BentWall
from quakecalc.working.blocks import input_ref
from quakecalc.working.expr import Expr, larger, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet

STOREYS_TABLE = "wall-storeys"
SUMMARY_TABLE = "wall-summary"
FACTOR_STEP = "walls.factor"


@dataclass(frozen=True)
class WallContext:
    """What a wall's design forces depend on in the rest of the building."""

    is_dual: Mapping[str, bool]  # by direction: frames take part of the shear
    periods: Mapping[str, Expr]  # T1 by direction, s
    spectrum: spectra.SpectrumShape | None  # None where the code gives no spectrum for the ground type
    clear_heights: Vector  # hs of each storey, m
    storey_count: int  # above the basement


@dataclass(frozen=True, eq=False)
class WallDesignForces:
    """The forces for which a ductile wall must be designed."""

    critical_height: float  # hcr, m
    clear_height: float  # hs of its lowest storey, m
    shear_factor: float  # ε
    factor_is_upper_bound: bool  # ε is taken as q, because what would give less is not known
    moments: Vector  # MEd at each storey's foot, kNm
    moment_diagram: Matrix  # [corner, z or MEd]
    shears: Vector  # VEd in each storey, kN


def design_wall(
    sheet: Sheet, wall: BentWall, basis: DesignBasis, context: WallContext, situation: DesignSituation | None = None
) -> WallDesignForces:
    """Return the design forces of one wall, and write their steps.

    With a `situation`, the analysed forces in those steps are derived too.
    """
    forces = AnalysedForces(wall, situation)
    lw = var("l_w", wall.length, SUMMARY_TABLE)
    hw = var("h_w", wall.height, SUMMARY_TABLE)
    hs = var("h_s", context.clear_heights[wall.storeys[0] - 1], SUMMARY_TABLE)
    formula = clauses.critical_height(lw, hw, hs, context.storey_count)
    text = say("Height of the critical region.")
    critical_height = sheet.step("walls.critical", text, "h_cr", formula, "m", "5.4.3.4.2(1)")

    is_slender = not within(wall.height, clauses.SLENDER * wall.length)
    if is_slender:
        moments, moment_diagram = _shifted_moments(sheet, forces, basis, lw, hw)
    else:
        sheet.paragraph(say("The wall is squat ($h_w / l_w$ ≤ 2), so the design moments are those of the analysis."))
        moments = wall.moments[:, FOOT]
        moment_diagram = np.column_stack([wall.z.ravel(), wall.moments.ravel()])

    factor, is_upper_bound = _shear_factor(sheet, wall, basis, context, is_slender)
    shears = factor.value * wall.shears
    has_dual_envelope = is_slender and context.is_dual[wall.direction]
    worked_storeys = {0, index_of_largest(shears)}
    if has_dual_envelope:
        worked_storeys.add(_storey_at_third(wall))
    worked = {storey: _write_design_shear(sheet, forces, storey, factor) for storey in sorted(worked_storeys)}
    if has_dual_envelope:
        shears = _shears_in_dual_system(sheet, wall, shears, worked, hw)
    elif is_slender:
        text = say(
            "The walls take over 65 % of the base shear in {direction}, so the shear envelope for dual systems "
            "(5.4.2.4(8)) does not apply.",
            direction=wall.direction,
        )
        sheet.paragraph(text)
    return WallDesignForces(
        critical_height=critical_height.value,
        clear_height=hs.value,
        shear_factor=factor.value,
        factor_is_upper_bound=is_upper_bound,
        moments=moments,
        moment_diagram=moment_diagram,
        shears=shears,
    )


def _shifted_moments(
    sheet: Sheet, forces: AnalysedForces, basis: DesignBasis, lw: Expr, hw: Expr
) -> tuple[Vector, Matrix]:
    """Return MEd at each storey's foot, and the corners of its diagram. 5.4.2.4(5).

    The diagram is a straight line that covers every analysed moment, moved up by the tension shift.
    """
    wall = forces.wall
    z = wall.z.ravel()
    analysed = wall.moments.ravel()
    storey, end = divmod(int(analysed.argmax()), 2)
    at_base = forces.moment(sheet, storey, end, "b")
    slopes = (analysed[1:] - at_base.value) / z[1:]
    touching = 1 + index_of_largest(slopes)  # the line to this point falls least, so it passes above all others
    storey, end = divmod(touching, 2)
    drop = at_base - forces.moment(sheet, storey, end, "k")
    is_at_top = touching == len(z) - 1
    z_k = var("z_k", z[touching], SUMMARY_TABLE if is_at_top else STOREYS_TABLE)
    formula = at_base - drop * (hw / z_k)
    text = say(
        "Moment at the top of the linear envelope, which starts from the largest moment $M_b$ and touches the "
        "analysed diagram at $M_k$, at the height $z_k$."
    )
    at_top = sheet.step("walls.top", text, "M_top", formula, "kNm", "5.4.2.4(5)")
    formula = lw * var("cotθ", basis.options.cot_theta, input_ref(BLOCK, "cot_theta"))
    shift = sheet.step("walls.shift", say("Tension shift."), "a_l", formula, "m", "5.4.2.4(5)")

    def design_moment(height: Expr) -> Expr:
        return clauses.shifted_moment(height, hw, shift, at_base, at_top)

    # The worked storey is the lowest whose foot is above the shift.
    feet = wall.z[:, FOOT]
    worked = min(int(np.count_nonzero(feet <= shift.value)), len(feet) - 1)
    text = say("Design moment at the foot of storey {storey}.", storey=wall.storeys[worked])
    formula = design_moment(_foot_height(wall, worked))
    sheet.step("walls.moment", text, f"M_Ed,{wall.storeys[worked]}", formula, "kNm", "5.4.2.4(5)")

    corners = np.array([0.0, min(shift.value, wall.height), wall.height])
    at_feet = design_moment(var("z", feet, axes="j")).value
    at_corners = design_moment(var("z", corners, axes="j")).value
    return at_feet, np.column_stack([corners, at_corners])


def _shear_factor(
    sheet: Sheet, wall: BentWall, basis: DesignBasis, context: WallContext, is_slender: bool
) -> tuple[Expr, bool]:
    """Return ε, by which the analysed shears are magnified, and whether it is only an upper bound."""
    text = say("Shear magnification factor.")
    if basis.ductility == "DCM":
        return sheet.given(FACTOR_STEP, text, "ε", clauses.SHEAR_FACTOR, "", SUMMARY_TABLE, "5.4.2.4(7)"), False

    q = basis.q[wall.direction]
    overstrength = basis.wall_overstrength(wall.name, wall.aliases, wall.plane)
    if basis.ductility == "DCH" and overstrength:
        if not is_slender:
            formula = clauses.squat_shear_factor(q, overstrength)
            return sheet.step(FACTOR_STEP, text, "ε", formula, "", "5.5.2.4.2"), False
        if context.spectrum:
            plateau = _elastic_ordinate(sheet, "plateau", "T_C", context.spectrum.TC, context.spectrum)
            ordinate = _elastic_ordinate(sheet, "ordinate", "T_1", context.periods[wall.direction], context.spectrum)
            formula = clauses.slender_shear_factor(q, overstrength, plateau, ordinate)
            return sheet.step(FACTOR_STEP, text, "ε", formula, "", "5.5.2.4.1"), False

    text = say("Shear magnification factor, taken at the upper bound.")
    return sheet.step(FACTOR_STEP, text, "ε", larger(q, clauses.SHEAR_FACTOR), "", "5.5.2.4.1"), True


def _elastic_ordinate(
    sheet: Sheet, key: str, period_symbol: str, period: Expr, spectrum: spectra.SpectrumShape
) -> Expr:
    text = say("Elastic spectrum at 5 % damping.")
    formula = spectra.elastic(period, spectrum, eta=1.0)
    return sheet.step(f"{FACTOR_STEP}.{key}", text, f"S_e({period_symbol})", formula, "m/s²", "3.2.2.2")


def _foot_height(wall: BentWall, storey: int) -> Expr:
    return var(f"z_{wall.storeys[storey]}", wall.z[storey, FOOT], STOREYS_TABLE)


def _write_design_shear(sheet: Sheet, forces: AnalysedForces, storey: int, factor: Expr) -> Expr:
    """Work ε V of one storey, counted from 0 at the wall's base."""
    number = forces.wall.storeys[storey]
    formula = factor * forces.shear(sheet, storey)
    if storey == 0:
        return sheet.step(
            "walls.shear", say("Design shear at the base."), f"V_Ed,{number}", formula, "kN", "5.4.2.4(7)"
        )
    text = say("Magnified shear in storey {storey}.", storey=number)
    return sheet.step(f"walls.shear.{number}", text, f"V_ε,{number}", formula, "kN", "5.4.2.4(7)")


def _storey_at_third(wall: BentWall) -> int:
    """Return the lowest storey, from 0, that reaches above a third of the wall's height."""
    return int((wall.z[:, HEAD] > wall.height / 3 * (1 + 1e-9)).argmax())


def _shears_in_dual_system(
    sheet: Sheet, wall: BentWall, magnified: Vector, worked: Mapping[int, Expr], hw: Expr
) -> Vector:
    """Raise the shears above a third of the height to the envelope of 5.4.2.4(8), which covers the higher modes.

    `worked` has the steps of the `magnified` shears at the base and at a third of the height, by storey.
    """
    third = wall.height / 3
    first_raised = _storey_at_third(wall)
    shear_at_third = worked[first_raised]
    z = wall.z[:, FOOT].clip(min=third)  # where the envelope is largest in each storey
    envelope = clauses.dual_shear(var("z", z, axes="j"), hw, shear_at_third, worked[0]).value

    text = say(
        "Minimum design shear in the top storey of a dual system. The envelope is linear from the shear at a third of "
        "the height to half the base shear at the top."
    )
    top_foot = _foot_height(wall, len(z) - 1) if wall.z[-1, FOOT] >= third else hw / 3
    formula = clauses.dual_shear(top_foot, hw, shear_at_third, worked[0])
    sheet.step("walls.dual", text, "V_Ed,min", formula, "kN", "5.4.2.4(8)")
    is_raised = np.arange(len(z)) >= first_raised
    return np.where(is_raised, np.maximum(magnified, envelope), magnified)
