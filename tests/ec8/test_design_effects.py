"""The clauses of the design effects, against values worked by hand."""

import pytest

from quakecalc.ec8 import design_effects as clauses
from quakecalc.working.expr import num


def value(clause, *arguments):
    return clause(*map(num, arguments)).value


@pytest.mark.parametrize(
    ("length", "height", "storeys", "expected"),
    [(2.5, 12, 4, 2.5), (2, 15, 5, 2.5), (4, 18, 6, 2.8), (4, 21, 7, 4), (2, 30, 10, 4), (7, 30, 10, 5.6)],
)
def test_each_bound_of_the_critical_height_can_govern(length, height, storeys, expected):
    assert clauses.critical_height(num(length), num(height), num(2.8), storeys).value == pytest.approx(expected)


@pytest.mark.parametrize(("z", "expected"), [(0, 1000), (4, 1000), (9, 800), (20, 360)])
def test_the_moment_is_constant_over_the_shift_and_then_falls_straight(z, expected):
    assert value(clauses.shifted_moment, z, 20, 4, 1000, 200) == pytest.approx(expected)


def test_the_shear_factor_of_dch_lies_between_one_and_a_half_and_q():
    # 4 √((1.2 / 4 × 1.25)² + 0.1 × 2²) = 4 √0.540625
    assert value(clauses.slender_shear_factor, 4, 1.25, 6, 3) == pytest.approx(2.941088)
    assert value(clauses.slender_shear_factor, 4, 1.25, 6, 1) == 4
    assert value(clauses.slender_shear_factor, 2, 1, 6, 6) == 1.5
    assert [value(clauses.squat_shear_factor, 3, ratio) for ratio in (1, 2, 3)] == pytest.approx([1.5, 2.4, 3])


def test_a_dual_systems_shear_falls_to_half_that_at_the_base():
    assert [value(clauses.dual_shear, z, 30, 700, 1000) for z in (10, 20, 30)] == pytest.approx([700, 600, 500])
    assert value(clauses.dual_shear, 10, 30, 300, 1000) == 500


@pytest.mark.parametrize(("q", "ratio", "expected"), [(3, 1.5, 1.5), (3.9, 1.5, 1.8), (3.9, 3.5, 3.9), (2, 2.5, 2)])
def test_the_foundations_factor(q, ratio, expected):
    assert value(clauses.foundation_factor, q, ratio) == pytest.approx(expected)


def test_the_limits_on_webs_and_beams():
    assert [value(clauses.least_web, height) for height in (2.7, 4)] == pytest.approx([0.15, 0.2])
    assert [value(clauses.widest_beam, 0.4, depth) for depth in (0.25, 0.6)] == pytest.approx([0.65, 0.8])
