"""The section solver against closed forms, structuralcodes and its own equilibrium.

The values of structuralcodes 0.7.2 come from `peer_section` in benchmarks/concrete_sections.py: by its exact
integration for C30/37, and by 10 000 fibres for C70/85. Its circle is a polygon of 360 sides.
"""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

from quakecalc import concrete
from quakecalc.concrete import MINUS_Z, PLUS_Y, PLUS_Z, BeamShape, biaxial_check, moment_resistance, section_batch

C30 = concrete.design_strengths(30e3, 500e3)
C70 = concrete.design_strengths(70e3, 500e3)


def column(strengths=C30):
    return concrete.column_section(0.4, 0.6, strengths, diameter=0.02, along_b=3, along_h=4, inset=0.04)


def round_column(strengths=C30):
    return concrete.round_section(0.5, strengths, diameter=0.02, count=8, inset=0.04)


def resistance(section, N, towards=PLUS_Z):
    return moment_resistance(section_batch([section]), N, towards)[0]


def random_section(random):
    """A column, a T beam or an L-shaped wall, of any class. The last two are far from symmetric."""
    strengths = concrete.design_strengths(random.uniform(16e3, 90e3), random.uniform(400e3, 600e3))
    b, h = random.uniform(0.25, 1.2, 2)
    kind = random.integers(4)
    if kind == 0:
        return concrete.column_section(b, h, strengths, diameter=0.025, along_b=2, along_h=5, inset=0.04)
    if kind == 1:
        return concrete.round_section(b, strengths, diameter=0.02, count=7, inset=0.04)
    if kind == 2:
        return concrete.beam_section(
            BeamShape(b, h, 3 * b, 0.15), strengths, top=[0.012] * 2, bottom=[0.032] * 4, inset=0.04
        )
    legs = [
        concrete.WallPiece(np.zeros(2), np.array(end), 0.2, random.uniform(4e-4, 4e-3), (None, None))
        for end in ([8 * b, 0.0], [0.0, 2 * h])
    ]
    return concrete.wall_section(legs, strengths)


@pytest.mark.parametrize(("bf", "towards"), [(0.0, PLUS_Z), (1.5, PLUS_Z), (1.5, MINUS_Z)])
def test_a_beam_with_one_layer_has_the_moment_of_the_closed_form(bf, towards):
    # The parabola and rectangle fill 17/21 of b x, and act at 99/238 x.
    areas = {"top": 0.0, "bottom": 1e-3} if towards == PLUS_Z else {"top": 1e-3, "bottom": 0.0}
    beam = concrete.beam_section_of_areas(
        BeamShape(0.3, 0.5, bf, 0.15), C30, top_depth=0.05, bottom_depth=0.05, **areas
    )
    width = max(bf, 0.3) if towards == PLUS_Z else 0.3
    x = 1e-3 * C30.fy / (17 / 21 * width * C30.fc)
    assert resistance(beam, 0, towards) == approx(1e-3 * C30.fy * (0.45 - 99 / 238 * x), rel=1e-7)
    assert concrete.failure_state(beam, 0, towards).x == approx(x, rel=1e-7)


@pytest.mark.parametrize(
    ("strengths", "expected"),
    [(C30, [116.315, 196.191, 316.908, 258.166]), (C70, [123.475, 210.106, 401.405, 475.107])],
)
def test_a_round_column_agrees_with_structuralcodes(strengths, expected):
    assert resistance(round_column(strengths), [[-500, 0, 1500, 3000]]) == approx(expected, rel=2e-4)


@pytest.mark.parametrize(
    ("strengths", "expected", "tolerance"),
    [(C30, [147.2045, 408.0272, 324.3992], 2e-6), (C70, [153.099, 481.500, 543.335], 3e-4)],
)
def test_biaxial_bending_agrees_with_structuralcodes(strengths, expected, tolerance):
    batch = section_batch([column(strengths)])
    check = biaxial_check(batch, [[-600, 1000, 3500]], [[50, -200, 100]], [[80, 100, -150]])
    assert check.MRd[0] == approx(expected, rel=tolerance)
    assert check.utilisation[0] == approx(np.hypot([50, 200, 100], [80, 100, 150]) / expected, rel=tolerance)


def test_sections_wholly_in_compression_agree_with_structuralcodes():
    # Its forces for the strains 2.75 ‰ and 1 ‰ at the two faces, which pass through 2 ‰ at 3/7 of the depth.
    assert resistance(column(), 5668.42492) == approx(102.51725, rel=1e-6)
    assert resistance(round_column(), 4671.78008) == approx(50.130, rel=1e-3)
    state = concrete.failure_state(column(), 5668.42492, PLUS_Z)
    assert (state.top_strain, state.bottom_strain) == approx((2.75e-3, 1e-3), rel=1e-6)


@pytest.mark.parametrize("bottom_strain", [0.0, 0.5e-3, 1.5e-3])
def test_plain_concrete_wholly_in_compression_has_the_closed_form(bottom_strain):
    # Below the pivot, a spandrel of the parabola is missing from the full stress. It acts at 5/14 h from the centroid.
    missing = C30.fc * 0.4 * (4 / 7 * 0.6) * (1 - bottom_strain / 2e-3) ** 2 / 3
    plain = column().with_steel_area(0.0)
    assert resistance(plain, C30.fc * 0.24 - missing) == approx(missing * 5 / 14 * 0.6, rel=1e-6)


def test_a_plain_circle_of_high_strength_agrees_with_quadrature():
    def force(z):
        strain = C70.eps_cu2 * (z + 0.05) / 0.3
        return C70.fc * (1 - max(1 - strain / C70.eps_c2, 0) ** C70.exponent) * 2 * np.sqrt(0.25**2 - z**2)

    N = quad(force, -0.05, 0.25)[0]
    M = quad(lambda z: z * force(z), -0.05, 0.25)[0]
    assert resistance(round_column(C70).with_steel_area(0.0), N) == approx(M, rel=1e-5)


def test_an_axial_force_beyond_the_section_fails_with_its_own_ratio():
    section = column()
    compression = 0.24 * C30.fc + section.steel_area * 400e3  # the bars are elastic at 2 ‰
    tension = section.steel_area * C30.fy
    check = biaxial_check(section_batch([section]), [[1.2 * compression, -1.5 * tension]], 0, 0)
    assert check.utilisation[0] == approx([1.2, 1.5])
    assert check.beyond.all() and resistance(section, 1.2 * compression) == 0
    with pytest.raises(ValueError, match="beyond"):
        concrete.failure_state(section, 1.2 * compression, PLUS_Z)


def test_tension_at_the_centroid_is_limited_by_the_weaker_face():
    beam = concrete.beam_section_of_areas(
        BeamShape(0.3, 0.5), C30, top=2e-4, bottom=2e-3, top_depth=0.001, bottom_depth=0.001
    )
    # With the bars at the faces the concrete has no lever arm, so each face carries half.
    assert concrete.axial_resistance(section_batch([beam])).tension == approx(2 * 2e-4 * C30.fy, rel=0.01)
    assert biaxial_check(section_batch([beam]), -1e-3 * C30.fy, 0, 0).utilisation > 1


def test_the_largest_moment_of_a_range_may_lie_within_it():
    batch = section_batch([column()])
    scanned = moment_resistance(batch, np.linspace(0, 4000, 4001)[None], PLUS_Z)[0]
    extremes = concrete.resistance_range(batch, [[0, 0]], [[4000, 500]], PLUS_Z)
    assert extremes.largest[0] == approx([scanned.max(), scanned[500]], rel=1e-4)
    assert extremes.least[0] == approx([min(scanned[0], scanned[-1]), scanned[0]])
    assert extremes.N_at_largest[0] == approx([scanned.argmax(), 500], abs=1)


def test_every_section_and_load_converges_to_equilibrium():
    random = np.random.default_rng(26)
    sections = [random_section(random) for _ in range(20)]
    batch = section_batch(sections)
    axial = concrete.axial_resistance(batch)
    N = random.uniform(-axial.tension, axial.compression)
    N = np.column_stack([N, 0.9999 * axial.compression, -0.9999 * axial.tension])
    My, Mz = random.normal(size=(2, *N.shape))
    check = biaxial_check(batch, N, My, Mz)
    assert not check.beyond.any()
    for (k, load), towards in np.ndenumerate(check.towards):
        state = concrete.failure_state(sections[k], N[k, load], towards)
        assert approx(N[k, load], abs=1e-8 * axial.compression[k]) == state.N
        resisted = check.utilisation[k, load] * np.array([state.My, state.Mz])
        assert resisted == approx([My[k, load], Mz[k, load]], abs=2e-3)


def test_a_wall_resists_the_same_at_any_angle_and_with_any_number_of_smeared_bars(monkeypatch):
    def wall(angle):
        end = 5 * np.array([np.cos(angle), np.sin(angle)])
        return concrete.wall_section([concrete.WallPiece(np.zeros(2), end, 0.25, 1e-3, (None, None))], C30)

    forces = [[-1000, 0, 3000, 12000]]
    along_y = resistance(wall(0.0), forces, PLUS_Y)
    assert resistance(wall(0.7), forces, 0.7) == approx(along_y, rel=1e-8)
    monkeypatch.setattr("quakecalc.concrete.walls.WEB_POINTS", 1000)
    assert resistance(wall(0.0), forces, PLUS_Y) == approx(along_y, rel=2e-3)


def test_other_strengths_scale_the_resistance():
    doubled = replace(concrete.given_strengths(30e3, fc=2 * C30.fc, fy=2 * C30.fy), Es=2 * C30.Es)
    assert resistance(column(doubled), 2000) == approx(2 * resistance(column(), 1000))
