"""The clause functions, called directly. Each expected value is worked by hand from the equation or table named."""

import math

import numpy as np
import pytest
from pytest import approx

from quakecalc.ec8 import behaviour, checks, design_effects, lateral, modal, model, record_sets, site, spectra
from quakecalc.working.expr import num, var


def value(clause, *numbers):
    return clause(*map(num, numbers)).value


def test_basic_values_of_q_in_tables_5_1_and_6_2():
    """With αu/α1 = 1.25, which no default has."""
    expected = {  # DCM, DCH
        "frame": (3.75, 5.625),
        "dual": (3.75, 5.625),
        "wall_dual": (3.75, 5.625),
        "coupled_walls": (3.75, 5.625),
        "uncoupled_walls": (3, 5),
        "torsionally_flexible": (2, 3),
        "inverted_pendulum": (1.5, 2),
        "steel_moment_frame": (4, 6.25),
        "steel_eccentric_bracing": (4, 6.25),
        "steel_diagonal_bracing": (4, 4),
        "steel_v_bracing": (2, 2.5),
        "steel_dual": (4, 5),
        "steel_inverted_pendulum": (2, 2.5),
    }
    found = {}
    for system, by_class in behaviour.BASIC_Q.items():
        found[system] = tuple(q0 * 1.25 if times else q0 for q0, times in (by_class["DCM"], by_class["DCH"]))
    assert found == expected


@pytest.mark.parametrize(
    ("wall_share", "coupling", "system"),
    [
        (35, 0, "frame"),
        (35.1, 0, "dual"),
        (50, 0, "dual"),
        (50.1, 0, "wall_dual"),
        (65, 30, "wall_dual"),
        (65.1, 24.9, "uncoupled_walls"),
        (65.1, 25, "coupled_walls"),
    ],
)
def test_the_concrete_systems_of_5_1_2(wall_share, coupling, system):
    assert behaviour.concrete_system(wall_share, coupling) == system


def test_a_quarter_of_the_shear_makes_braces_or_frames_part_of_a_steel_system():
    systems = [behaviour.steel_system(share, "v") for share in (25, 25.1, 75, 75.1)]
    assert systems == ["steel_moment_frame", "steel_dual", "steel_dual", "steel_v_bracing"]
    assert behaviour.steel_system(50, "eccentric") == "steel_eccentric_bracing"


def test_default_overstrength_of_5_2_2_2_and_6_3_2():
    assert [behaviour.overstrength("uncoupled_walls", 3, 2, walls) for walls in (None, 2, 3)] == [None, 1.0, 1.1]
    assert [behaviour.overstrength("frame", 2, bays, 0) for bays in (None, 1, 2)] == [None, 1.2, 1.3]
    assert [behaviour.overstrength("dual", storeys, 1, 2) for storeys in (1, 2)] == [1.1, 1.3]
    for system in ("wall_dual", "coupled_walls", "steel_eccentric_bracing", "steel_dual"):
        assert behaviour.overstrength(system, 1, 2, 2) == 1.2
    assert behaviour.overstrength("steel_inverted_pendulum", 2, 2, 0) == 1.0
    assert value(behaviour.irregular_overstrength, 1.3) == approx(1.15)


def test_kw_and_q_of_eqs_5_1_and_5_2():
    assert [value(behaviour.failure_mode_factor, aspect) for aspect in (0.2, 1.4, 3)] == approx([0.5, 0.8, 1])
    assert behaviour.has_failure_mode_factor("torsionally_flexible")
    assert not behaviour.has_failure_mode_factor("dual")
    assert [value(behaviour.behaviour_factor, q0, 0.6) for q0 in (2, 4)] == approx([1.5, 2.4])


@pytest.mark.parametrize(
    ("clause", "bounds", "types"),
    [
        (site.ground_from_velocity, (99.9, 100, 179.9, 180, 360, 360.1, 800, 800.1), ["S1", *"DDCCBBA"]),
        (site.ground_from_blows, (14.9, 15, 50, 50.1), [*"DCCB"]),
        (site.ground_from_strength, (69.9, 70, 250, 250.1), [*"DCCB"]),
    ],
)
def test_both_sides_of_each_bound_of_table_3_1(clause, bounds, types):
    assert [clause(bound) for bound in bounds] == types


def test_ground_type_e_of_table_3_1():
    assert [site.soft_cover([depth, 9], [200, 800.1]) for depth in (4.9, 5, 20, 20.1)] == [None, 5, 20, None]
    assert [site.soft_cover([10, 20], [velocity, 900]) for velocity in (360, 360.1)] == [10, None]
    assert site.soft_cover([5, 5], [200, 800]) is None  # no rock below
    # The mean goes by travel time: 12 / (6 / 200 + 6 / 800) = 320 m/s.
    assert site.soft_cover([6, 6, 18], [200, 800, 900]) == 12


def test_the_top_30_m_of_eq_3_1():
    assert site.top_layers([10, 15, 20, 5]) == [10, 15, 5]
    assert site.top_layers([29.5, 4]) == [29.5, 0.5]
    assert site.top_layers([10, 20, 5]) == [10, 20]
    assert site.average_velocity([num(10), num(20)], [num(100), num(400)]).value == approx(200)
    assert site.very_soft_depth([4, 5, 6], [99.9, 100, 50]) == 10


def test_the_spectrum_type_of_3_2_2_2():
    assert [site.spectrum_type(magnitude) for magnitude in (5.5, 5.6)] == [2, 1]


def test_return_periods_of_2_1():
    assert value(site.return_period, 0.1, 50) == approx(474.56, abs=0.01)
    assert value(site.scaled_acceleration, 2, 8 * 475, 3) == approx(4)


def test_low_seismicity_of_3_2_1_by_either_limit():
    cases = [(0.08, 1.5), (0.081, 1.5), (0.0999, 1.0), (0.1, 1.0), (0.101, 1.0)]
    assert [site.low_seismicity(ag, S, 0.08, 0.1) for ag, S in cases] == [True, False, True, True, False]
    assert [spectra.vertical_matters(avg, 10) for avg in (2.5, 2.51)] == [False, True]


SHAPE = spectra.SpectrumShape(ag=num(2.2), S=num(1.15), TB=num(0.2), TC=num(0.6), TD=num(2))  # ag S = 2.53 m/s²


@pytest.mark.parametrize(
    ("period", "q", "elastic", "design"),
    [
        (0.05, 2, 2.53 * 1.25, 2.53 * (0.75 * 2 / 3 + 0.25 * 1.25)),
        (0.4, 2, 2.53 * 2, 2.53 * 1.25),
        (1.5, 2, 2.53 * 2 * 0.4, 2.53 * 1.25 * 0.4),
        (1.5, 6, 2.53 * 2 * 0.4, 0.44),
        (2.5, 2, 2.53 * 2 * 0.192, 2.53 * 1.25 * 0.192),
        (2.5, 6, 2.53 * 2 * 0.192, 0.44),
    ],
)
def test_each_branch_of_eqs_3_2_to_3_5_and_3_13_to_3_16(period, q, elastic, design):
    """η = 0.8 and β = 0.2."""
    assert spectra.elastic(num(period), SHAPE, 0.8).value == approx(elastic)
    assert spectra.design(num(period), SHAPE, num(q), num(0.2)).value == approx(design)


def test_the_rising_branch_of_the_vertical_spectrum_of_eq_3_8():
    assert spectra.elastic(num(0.05), SHAPE, 1.0, amplification=3.0).value == approx(2.53 * (1 + 0.25 * 2))


def test_damping_and_displacements_of_eqs_3_6_3_7_and_3_12():
    assert [value(spectra.damping_correction, ratio) for ratio in (0.11, 0.4)] == approx([math.sqrt(0.625), 0.55])
    assert value(spectra.displacement, 2, 3 * math.pi) == approx(4.5)
    assert spectra.ground_displacement(SHAPE).value == approx(0.025 * 2.53 * 1.2)


def test_mass_and_regularity_in_plan_of_eqs_3_17_and_4_1():
    assert value(model.seismic_mass, 8, 0.5, 200, 10) == approx(170)
    assert model.seismic_mass(num(8), None, num(200), num(10)).value == approx(160)
    # K = 4 and Kθ = 100 about a centre of stiffness 3 m away: r = 5 m.
    assert value(model.torsional_radius, 1 / 4 + 9 / 100, 3 / 100, 1 / 100) == approx(5)
    assert [value(model.plan_utilisation, e0, 5, 4) for e0 in (0.3, -1.8)] == approx([0.8, 1.2])


def test_a_value_on_its_limit_passes_and_one_just_over_it_does_not():
    assert model.within(0.1 + 0.2, 0.3)
    assert model.within(0, 0)
    assert not model.within(0.3000001, 0.3)


def test_theta_of_eq_4_28_and_what_follows_from_it():
    assert value(checks.sensitivity, 6000, 0.03, 400, 3) == approx(0.15)
    assert value(checks.sensitivity, 0.6, 0.03, 0.04, 3) == approx(0.15)
    assert value(checks.sensitivity, 0, 0.03, 400, 3) == 0
    assert value(checks.resisted_shear, 400, 6000, 0.01, 3) == approx(420)
    assert value(checks.first_order_sensitivity, 0.2, 420, 0.010, 0.009, 400) == approx(0.189)
    assert value(checks.first_order_sensitivity, 0, 420, 0.010, 0.009, 400) == 0
    outcomes = [checks.outcome(theta) for theta in (0.1, 0.101, 0.2, 0.201, 0.3, 0.301)]
    assert outcomes == ["negligible", "amplify", "amplify", "second_order", "second_order", "not_allowed"]
    assert [value(checks.amplification, theta) for theta in (0.09, 0.2)] == approx([1, 1.25])


def test_the_drift_ratio_of_4_4_3_2():
    assert value(checks.drift_ratio, 0.4, 0.03, 3) == approx(0.004)


def test_gaps_of_4_4_2_7_and_elements_of_eq_4_25():
    assert checks.gap(num(0.3), num(0.4), floors_level=False).value == approx(0.5)
    assert checks.gap(num(0.3), num(0.4), floors_level=True).value == approx(0.35)
    assert checks.gap(num(0.3), None, floors_level=False).value == approx(0.3)
    # 3 × 1.25 / (1 + 0.5²) − 0.5 = 2.5
    assert value(checks.element_coefficient, 0.2, 1.2, 3, 12, 0.3, 0.6) == approx(0.24 * 2.5)
    assert value(checks.element_coefficient, 0.2, 1.2, 3, 12, 3, 0.6) == approx(0.24)
    assert value(checks.element_force, 0.6, 10, 1.5, 2) == approx(4.5)


def test_the_lateral_force_method_of_eqs_4_4_to_4_11():
    assert [value(lateral.period_limit, TC) for TC in (0.4, 0.6)] == approx([1.6, 2])
    periods = {kind: lateral.period_from_height(Ct, num(16)).value for kind, Ct in lateral.CT.items()}
    assert periods == approx({"steel_frame": 0.68, "concrete_frame": 0.6, "other": 0.4})
    walls = [(num(0.2), num(4)), (num(0.3), num(12))]
    assert lateral.wall_area(walls, num(10)).value == approx(0.8 * 0.36 + 3.6 * 1.01)
    assert value(lateral.wall_coefficient, 2.25) == approx(0.05)
    assert value(lateral.period_from_displacement, 0.09) == approx(0.6)
    cases = [(0.79, 2), (0.79, 3), (0.81, 3)]
    assert [lateral.correction(num(T1), num(0.4), storeys).value for T1, storeys in cases] == [1, 0.85, 1]
    assert value(lateral.base_shear, 2, 300, 0.85) == approx(510)
    heights = var("z", np.array([3.0, 6.0]), axes="j")
    masses = var("m", np.array([200.0, 150.0]), axes="j")
    forces = lateral.floor_forces(num(500), heights, masses, lateral.weight_sum(heights, masses))
    assert forces.value == approx([200, 300])


def test_torsion_and_directions_of_eqs_4_12_4_18_and_4_19():
    assert [modal.plane_torsion_factor(num(5), num(20), doubled).value for doubled in (0, 1, 2)] == approx(
        [1.15, 1.3, 1.6]
    )
    assert modal.combine_directions(num(3), num(4), "srss").value == approx(5)
    assert modal.combine_directions(num(3), num(4), "100-30").value == approx(4.9)
    assert modal.combine_directions(num(4), num(3), "100-30").value == approx(4.9)


def test_close_modes_of_eq_4_15_pass_over_modes_without_mass():
    periods = np.array([1.0, 0.95, 0.91, 0.819, 0.5, 0.46])
    assert modal.close_pairs(periods, np.array([0.5, 0.0009, 0.001, 0.2, 0.1, 0.1])) == [(0, 2), (4, 5)]


@pytest.mark.parametrize(
    ("shares", "enough"),
    [
        ((0.9, 0.1), True),
        ((0.89, 0.11), False),
        ((0.8, 0.05, 0.05, 0.01), True),
        ((0.8, 0.01, 0.051), False),
        ((0.8,), True),
    ],
)
def test_either_criterion_of_4_3_3_3_1_is_enough(shares, enough):
    """One mode is used: it must have 90 % of the mass, or leave out no mode with over 5 %."""
    periods = np.linspace(1, 0.5, len(shares))
    assert modal.sufficiency(np.array(shares), periods, used=1, storeys=4, spatial=True).enough == enough


@pytest.mark.parametrize(
    ("shares", "periods", "mode"),
    [
        ((0.2, 0.7, 0.1), (3, 2, 1), 1),
        ((0.45, 0.45 + 1e-12, 0.1), (3, 2, 1), 0),  # a tie goes to the longer period
        ((0.4, 0.25, 0.35), (3, 2, 2 - 1e-12), 2),  # modes of one period compete together
        ((0.4, 0.25, 0.35), (0.3, 0.2, 0.19), 0),
    ],
)
def test_the_fundamental_mode_has_the_largest_share_of_the_sway(shares, periods, mode):
    assert modal.fundamental_mode(np.array(shares), np.array(periods)) == mode


def test_the_fallback_of_eqs_4_13_and_4_14_needs_the_count_and_the_last_period():
    shares = np.full(10, 0.1)
    periods = np.array([1, 0.8, 0.6, 0.4, 0.21, 0.2, 0.15, 0.1, 0.05, 0.01])
    cases = [(6, 4), (6, 5), (5, 1)]  # modes used, storeys
    met = [modal.sufficiency(shares, periods, used, storeys, spatial=True).meets_fallback for used, storeys in cases]
    assert met == [True, False, False]


def test_the_rules_for_sets_of_records_of_3_2_3_1_2():
    periods = record_sets.matching_periods(0.6, np.array([0.1, 0.1201, 0.5, 1.199, 2.0]))
    assert (periods[0], periods[-1]) == approx((0.12, 1.2))
    assert {0.1201, 0.5, 1.199} <= set(periods)
    assert (periods[1:] / periods[:-1]).max() < 1.005
    assert value(record_sets.factor_for_peak, 2, 1.2, 1.6) == approx(1.5)
    assert value(record_sets.factor_for_spectrum, 6, 4) == approx(1.35)
    assert [record_sets.uses_mean(count) for count in (6, 7)] == [False, True]


def test_fcd_and_the_normalised_axial_load_of_5_4_3_2_1():
    assert value(design_effects.design_strength, 30e3, 0.85, 1.5) == approx(17e3)
    assert value(design_effects.normalised_axial, 1700, 0.25, 17e3) == approx(0.4)


def test_the_bounds_on_the_critical_height_of_a_tall_wall_in_5_4_3_4_2():
    assert design_effects.critical_height(num(3), num(60), num(3.5), 15).value == approx(6)
    assert design_effects.critical_height(num(3), num(60), num(2.7), 15).value == approx(5.4)


def test_the_limits_on_concrete_members_are_those_of_5_4_and_5_5():
    assert design_effects.MOST_AXIAL == {"columns": {"DCM": 0.65, "DCH": 0.55}, "walls": {"DCM": 0.4, "DCH": 0.35}}
    assert design_effects.LEAST_STRENGTH == {"DCM": 16_000, "DCH": 20_000}  # C16/20 and C20/25
    assert (design_effects.LEAST_BEAM_WIDTH, design_effects.LEAST_COLUMN_SIDE) == (0.2, 0.25)
    assert design_effects.SHARED_FOUNDATION == 1.4  # 4.4.2.6(8)
    assert design_effects.MOST_Q_IN_DCL == {"concrete": 1.5, "steel": 2}  # 5.3.3 and Table 6.1


def test_the_acceleration_doubles_with_each_degree_of_intensity_from_a_tenth_of_g():
    assert list(site.INTENSITY.items()) == [("VII", 0.1), ("VIII", 0.2), ("IX", 0.4)]


def test_the_limits_are_those_of_the_standard():
    assert (model.SLENDERNESS, model.RECESS) == (4, 0.05)  # 4.2.3.2(5) and (3)
    assert model.SETBACKS == {"symmetric": 0.2, "low": 0.5, "unsymmetric": 0.1, "summed": 0.3}  # Figure 4.1
    assert model.LOW_ZONE == 0.15  # 4.2.3.3(5)b
    assert model.STIFF_FLOOR == 0.1  # the note to 4.3.1(4)
    assert site.TOPOGRAPHY == {"flat": 1, "slope": 1.2, "ridge": 1.4}  # EN 1998-5 Annex A
    assert spectra.LONGEST_PERIOD == 4  # eq. 3.5
    assert modal.ECCENTRICITY == 0.05  # eq. 4.3
    assert lateral.TALLEST_FOR_CT == 40  # 4.3.3.2.2(3)
    assert record_sets.FEWEST == 3  # 3.2.3.1.2(4)a
    assert checks.DRIFT_LIMITS == {"brittle": 0.005, "ductile": 0.0075, "none": 0.01}  # eqs 4.31 to 4.33
    assert (behaviour.TOP_HEAVY, behaviour.IRREGULAR_IN_ELEVATION) == (50, 0.8)  # 5.1.2 and 5.2.2.2(3)
