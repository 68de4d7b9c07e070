"""The planes in which walls bend and the envelopes of their forces, by hand on walls that are made up."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

from quakecalc.ec8.spectra import SpectrumShape
from quakecalc.project.schema.design_effects import DesignEffects
from quakecalc.stages.design_effects.situation.design_basis import DesignBasis
from quakecalc.stages.design_effects.walls.ductile_walls import WallContext, design_wall
from quakecalc.stages.design_effects.walls.wall_effects import _write_summary
from quakecalc.stages.design_effects.walls.wall_forces import BentWall, WallResultants, bending_planes
from quakecalc.working.blocks import Step
from quakecalc.working.expr import num
from quakecalc.working.sheet import Sheet
from support.loaded import loaded, wall
from support.seismic import analysed


def wall_in_x(levels, moments, shears, length=2.0):
    """A wall without gravity. `moments` and `shears` are [storey, foot or head]."""
    nothing = np.zeros((len(shears), 2))
    return BentWall(
        name="W",
        aliases=["W"],
        angle=0.0,
        length=length,
        storeys=list(range(1, len(levels))),
        z=np.column_stack([levels[:-1], levels[1:]]).astype(float),
        gravity=WallResultants(compression=nothing, shear=nothing, moment=nothing),
        seismic=WallResultants(compression=nothing, shear=np.array(shears, float), moment=np.array(moments, float)),
    )


def designed(bent_wall, sheet=None, ductility="DCM", is_dual=False, period=0.4, **options):
    basis = DesignBasis(
        options=DesignEffects.model_construct(**options),
        ductility=ductility,
        q={"x": num(4.0)},
        elastic=False,
        materials={},
        doubt=None,
    )
    context = WallContext(
        is_dual={"x": is_dual},
        periods={"x": num(period)},
        spectrum=SpectrumShape(ag=num(2), S=num(1.2), TB=num(0.15), TC=num(0.5), TD=num(2)),
        clear_heights=np.full(3, 2.8),
        storey_count=3,
    )
    return design_wall(sheet or Sheet("test"), bent_wall, basis, context)


CANTILEVER = wall_in_x([0, 3, 6], [[900, 300], [300, 0]], [[200, 200], [100, 100]])


@pytest.mark.parametrize(
    ("pieces", "planes"),
    [
        ([(4, 30), (2, 30)], [30]),
        ([(2, 0), (4, 60)], [60, 150]),
        ([(4, 120), (2, 120), (1, 60)], [30, 120]),
    ],
    ids=["in line", "longest second", "one flange"],
)
def test_a_wall_bends_along_its_longest_piece_and_with_flanges_across_it(pieces, planes):
    """By geometry. The pieces are (length in m, degrees from x)."""
    base = SimpleNamespace(pieces=[SimpleNamespace(length=size, angle=math.radians(angle)) for size, angle in pieces])
    assert np.degrees(bending_planes(base)) == approx(planes)


def test_a_storey_is_designed_for_the_larger_shear_of_its_two_ends():
    """By hand: 1.5 × 200 kN at the foot of the first storey, and 1.5 × 120 kN at the head of the second."""
    design = designed(wall_in_x([0, 3, 6], [[900, 300], [300, 0]], [[200, 180], [100, 120]]))
    assert design.shears == approx([300, 180])
    assert not design.factor_is_upper_bound


def test_a_very_stiff_wall_reads_the_rising_branch_of_the_spectrum_at_five_percent_damping():
    """ε of 5.5.2.4.1. At T1 = TB / 2, Se is 1.75 ag S against 2.5 ag S on the plateau."""
    design = designed(CANTILEVER, ductility="DCH", period=0.075, overstrength=1.25)
    assert design.shear_factor == approx(4 * math.sqrt((1.5 / 4) ** 2 + 0.1 * (2.5 / 1.75) ** 2))


@pytest.mark.parametrize(
    ("cot_theta", "corners"), [(1.0, [[0, 900], [2, 900], [6, 300]]), (3.5, [[0, 900], [6, 900], [6, 900]])]
)
def test_the_design_moment_is_constant_over_the_tension_shift(cot_theta, corners):
    """By hand: above lw cot θ it falls by 900 kNm / 6 m. A longer shift than the wall leaves it constant."""
    assert designed(CANTILEVER, cot_theta=cot_theta).moment_diagram == approx(np.array(corners))


def test_the_envelope_covers_a_moment_at_the_head_of_the_lowest_storey():
    """By hand: the line from 900 kNm through 840 at 3 m falls by 20 kNm/m, and starts 2 m up."""
    bent_wall = wall_in_x([0, 3, 6, 9], [[900, 840], [500, 200], [200, 0]], [[100, 100]] * 3)
    assert designed(bent_wall, cot_theta=1.0).moments == approx([900, 880, 820])


@pytest.mark.parametrize(("levels", "least_shear"), [([0, 2, 9], 240), ([0, 3.5, 9], 300 - 150 * 0.5 / 6)])
def test_the_dual_envelope_starts_at_a_third_of_the_height(levels, least_shear):
    """5.4.2.4(8), by hand: it runs from 1.5 V at 3 m to 150 kN at 9 m, and is read in the top storey."""
    sheet = Sheet("test")
    design = designed(wall_in_x(levels, [[900, 300], [300, 0]], [[200, 200], [160, 160]]), sheet, is_dual=True)
    assert design.shears == approx([300, least_shear])
    (step,) = [block for block in sheet.blocks if isinstance(block, Step) and block.id == "walls.dual"]
    assert step.expr.value == approx(least_shear)


def test_the_summary_has_the_largest_design_forces():
    """By hand: 900 kNm and 1.5 × 200 kN, both in the first storey."""
    sheet = Sheet("test")
    _write_summary(sheet, [CANTILEVER], {CANTILEVER: designed(CANTILEVER)}, [0])
    assert [column.values[0] for column in sheet.blocks[-1].columns[-3:]] == approx([900, 300, 1])


def test_a_wall_that_stops_and_starts_again_is_designed_as_two(tmp_path):
    """Each part is one storey of 3 m, with heights from its own base."""
    project = loaded(3, (0, 2, 8), structure={"walls": [wall("A", "B", name="W", storeys=[1, 3])]})
    walls = analysed(tmp_path, project)["design_effects"]["walls"]
    parts = {name: (planes["x"]["storeys"], planes["x"]["height"]) for name, planes in walls.items()}
    assert parts == {"W": ([1], 3), "W'": ([3], 3)}


def test_the_least_shear_of_a_dual_system_is_worked_at_the_foot_of_the_top_storey():
    """5.4.2.4(8), by hand: 6 m is halfway from 240 kN at 3 m to 150 kN at 9 m."""
    sheet = Sheet("test")
    moments = [[900, 600], [600, 200], [200, 0]]
    design = designed(wall_in_x([0, 2, 6, 9], moments, [[200, 200], [160, 160], [40, 40]]), sheet, is_dual=True)
    (step,) = [block for block in sheet.blocks if isinstance(block, Step) and block.id == "walls.dual"]
    assert (step.expr.value, design.shears[-1]) == approx((195, 195))
