"""The rules for ductile walls on forces that are made up, so that each design force can be worked by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from quakecalc.ec8.spectra import SpectrumShape
from quakecalc.project.schema.design_effects import DesignEffects
from quakecalc.stages.design_effects.situation.design_basis import DesignBasis
from quakecalc.stages.design_effects.walls.ductile_walls import WallContext, design_wall
from quakecalc.stages.design_effects.walls.wall_forces import BentWall, WallResultants
from quakecalc.working.expr import num
from quakecalc.working.sheet import Sheet

ALONG_Y = math.pi / 2
Q = {"x": 3.0, "y": 4.4}
# Se(TC) / Se(T1) is 1 in x, on the plateau, and 2 in y.
PERIODS = {"x": num(0.4), "y": num(1.0)}
SPECTRUM = SpectrumShape(ag=num(2), S=num(1.2), TB=num(0.15), TC=num(0.5), TD=num(2))


def made_up_wall(angle=0.0, length=4.0, moments=(1200, 700, 500, 100, 0), shears=(200, 160, 60, 20), first_storey=1):
    """Storeys of 3 m without gravity. `moments` are at the floors, from the base to the top."""
    count = len(shears)
    levels = 3.0 * np.arange(count + 1)
    nothing = np.zeros((count, 2))
    return BentWall(
        name="W",
        aliases=["W"],
        angle=angle,
        length=length,
        storeys=list(range(first_storey, first_storey + count)),
        z=np.column_stack([levels[:-1], levels[1:]]),
        gravity=WallResultants(compression=nothing, shear=nothing, moment=nothing),
        seismic=WallResultants(
            compression=nothing,
            shear=np.column_stack([shears, shears]),
            moment=np.column_stack([moments[:-1], moments[1:]]),
        ),
    )


def designed(wall, ductility="DCM", dual_in="", spectrum=SPECTRUM, q=Q, **options):
    basis = DesignBasis(
        options=DesignEffects.model_construct(**options),
        ductility=ductility,
        q={d: num(factor) for d, factor in q.items()},
        elastic=False,
        materials={},
        doubt=None,
    )
    context = WallContext(
        is_dual={d: d in dual_in for d in "xy"},
        periods=PERIODS,
        spectrum=spectrum,
        clear_heights=np.array([2.5, 2.7, 2.9, 2.9, 2.9]),
        storey_count=5,
    )
    return design_wall(Sheet("test"), wall, basis, context)


@pytest.mark.parametrize(
    ("degrees", "epsilon"),
    [
        (0, 3 * math.sqrt(0.5**2 + 0.1)),
        (44, 3 * math.sqrt(0.5**2 + 0.1)),
        (45, 3 * math.sqrt(0.5**2 + 0.1)),
        (170, 3 * math.sqrt(0.5**2 + 0.1)),
        (46, 4.4 * math.sqrt((1.5 / 4.4) ** 2 + 0.1 * 2**2)),
        (90, 4.4 * math.sqrt((1.5 / 4.4) ** 2 + 0.1 * 2**2)),
        (130, 4.4 * math.sqrt((1.5 / 4.4) ** 2 + 0.1 * 2**2)),
    ],
)
def test_a_wall_takes_q_and_t1_of_the_nearer_axis(degrees, epsilon):
    """ε of 5.5.2.4.1, with γRd Ω = 1.2 × 1.25 = 1.5."""
    design = designed(made_up_wall(math.radians(degrees)), "DCH", overstrength=1.25)
    assert design.shears == approx(epsilon * np.array([200, 160, 60, 20]))
    assert not design.factor_is_upper_bound


def test_a_plane_is_named_by_its_axis_or_its_angle():
    planes = [made_up_wall(math.radians(degrees)).plane for degrees in (0.2, 0.4, 30, 90, 120)]
    assert planes == ["x", "0°", "30°", "y", "120°"]


@pytest.mark.parametrize(
    "known",
    [
        {"ductility": "DCH"},
        {"ductility": None, "overstrength": 1.25},
        {"ductility": "DCH", "overstrength": 1.25, "spectrum": None},
    ],
    ids=["no resistance", "no class", "no spectrum"],
)
def test_without_what_would_give_less_epsilon_is_q(known):
    design = designed(made_up_wall(ALONG_Y), **known)
    assert (design.shear_factor, design.factor_is_upper_bound) == (4.4, True)


def test_the_upper_bound_is_never_under_one_and_a_half():
    assert designed(made_up_wall(), "DCH", q={"x": 1.2, "y": 4}).shear_factor == 1.5


def test_a_wall_twice_as_high_as_long_is_squat():
    """5.5.2.4.2: ε = 1.2 Ω, and neither the moments' envelope nor that of a dual system applies."""
    squat = designed(made_up_wall(length=6), "DCH", dual_in="x", overstrength=1.5)
    assert squat.moments == approx([1200, 700, 500, 100])
    assert squat.shears == approx(1.8 * np.array([200, 160, 60, 20]))
    assert not squat.factor_is_upper_bound
    assert designed(made_up_wall(length=5.9)).moments[1] == approx(1200)


def test_the_envelope_touches_the_analysis_and_is_shifted_by_lw_cot_theta():
    """From 1200 kNm to 900 at 6 m the line falls by 50 kNm/m, and passes above the rest. The shift is 2 × 2.5 m."""
    design = designed(made_up_wall(length=2, moments=(1200, 700, 900, 100, 50)), cot_theta=2.5)
    assert design.moments == approx([1200, 1200, 1150, 1000])


def test_a_moment_that_is_largest_above_the_base_holds_everywhere():
    assert designed(made_up_wall(moments=(800, 1000, 500, 100, 0))).moments == approx([1000] * 4)


def test_a_moment_that_is_largest_at_the_foot_of_an_upper_storey_holds_everywhere():
    """A beam makes the diagram jump at the second floor, from 500 to 1300 kNm."""
    wall = made_up_wall()
    wall.seismic.moment[2, 0] = 1300
    assert designed(wall).moments == approx([1300] * 4)


def test_only_a_dual_system_in_the_walls_own_direction_raises_its_shears():
    """5.4.2.4(8): from 1.5 × 160 kN at 4 m to 1.5 × 200 / 2 kN at 12 m, which is 11.25 kN less in each metre."""
    assert designed(made_up_wall(ALONG_Y), dual_in="y").shears == approx([300, 240, 217.5, 183.75])
    assert designed(made_up_wall(ALONG_Y), dual_in="x").shears == approx([300, 240, 90, 30])


def test_a_storey_that_ends_at_a_third_of_the_height_keeps_its_shear():
    wall = made_up_wall(moments=(900, 600, 300, 0), shears=(100, 140, 20))
    assert designed(wall, dual_in="x").shears == approx([150, 210, (210 + 75) / 2])


def test_round_off_does_not_move_a_floor_above_a_third_of_the_height():
    levels = np.cumsum([0, 2.8, 2.8, 2.8])
    assert levels[1] > levels[3] / 3
    wall = made_up_wall(moments=(900, 600, 300, 0), shears=(140, 100, 20))
    wall = replace(wall, z=np.column_stack([levels[:-1], levels[1:]]))
    assert designed(wall, dual_in="x").shears == approx([210, 150, (150 + 105) / 2])


def test_the_critical_height_goes_by_the_storey_in_which_the_wall_starts():
    assert [designed(made_up_wall(first_storey=storey)).critical_height for storey in (1, 2)] == [2.5, 2.7]


def test_the_last_pattern_that_matches_gives_the_overstrength():
    design = designed(made_up_wall(length=6), "DCH", overstrength={"W": 1.3, "*": 2.0, "other": 2.4})
    assert design.shear_factor == approx(1.2 * 2.0)
