"""Steel sections against published properties and closed forms.

Published values are in cm² and cm⁴, most to three figures: those of ArcelorMittal and the Steel Construction
Institute, as the steelsnakes package lists them.
"""

import numpy as np
import pytest

from quakecalc.project.schema.steel import ROLLED, rolled_name
from quakecalc.structure.elements.steel_shapes import angle, box, channel, i_shape, tube
from quakecalc.working.expr import var

# A, Iy, Iz, It
PUBLISHED = {
    "IPE80": (7.6, 80.1, 8.49, 0.67), "IPE100": (10.3, 171, 15.9, 1.16), "IPE120": (13.2, 318, 27.7, 1.69),
    "IPE140": (16.4, 541, 44.9, 2.4), "IPE160": (20.1, 869, 68.3, 3.54), "IPE180": (23.9, 1320, 101, 4.73),
    "IPE200": (28.5, 1940, 142, 6.92), "IPE220": (33.4, 2770, 205, 9.03), "IPE240": (39.1, 3890, 284, 13),
    "IPE270": (45.9, 5790, 420, 15.9), "IPE300": (53.8, 8360, 604, 19.9), "IPE330": (62.6, 11800, 788, 28.1),
    "IPE360": (72.7, 16300, 1040, 37.4), "IPE400": (84.5, 23100, 1320, 51.3), "IPE450": (98.8, 33700, 1680, 66.7),
    "IPE500": (116, 48200, 2140, 89.1), "IPE550": (134, 67100, 2670, 123), "IPE600": (156, 92100, 3390, 165),
    "HEA100": (21.2, 349, 134, 5.28), "HEA120": (25.3, 606, 231, 6.04), "HEA140": (31.4, 1030, 389, 8.1),
    "HEA160": (38.8, 1670, 616, 12.1), "HEA180": (45.3, 2510, 925, 14.9), "HEA200": (53.8, 3690, 1340, 21),
    "HEA220": (64.3, 5410, 1960, 28.6), "HEA240": (76.8, 7760, 2770, 42.1), "HEA260": (86.8, 10400, 3670, 54.2),
    "HEA280": (97.3, 13700, 4760, 63.5), "HEA300": (112, 18300, 6310, 87.8), "HEA320": (124, 22900, 6980, 112),
    "HEA340": (134, 27700, 7440, 131), "HEA360": (143, 33100, 7890, 153), "HEA400": (159, 45100, 8560, 193),
    "HEA450": (178, 63700, 9460, 250), "HEA500": (198, 87000, 10400, 318), "HEA550": (212, 112000, 10800, 360),
    "HEA600": (226, 141000, 11300, 407), "HEA650": (242, 175000, 11700, 458), "HEA700": (260, 215000, 12200, 522),
    "HEA800": (286, 303000, 12600, 609), "HEA900": (320, 422000, 13600, 749), "HEA1000": (347, 554000, 14000, 835),
    "HEB100": (26, 450, 167, 9.33), "HEB120": (34, 864, 318, 13.9), "HEB140": (43, 1510, 550, 20.2),
    "HEB160": (54.3, 2490, 889, 31.3), "HEB180": (65.3, 3830, 1360, 42.2), "HEB200": (78.1, 5700, 2000, 59.7),
    "HEB220": (91, 8090, 2840, 77), "HEB240": (106, 11300, 3920, 104), "HEB260": (118, 14900, 5140, 127),
    "HEB280": (131, 19300, 6600, 146), "HEB300": (149, 25200, 8560, 189), "HEB320": (161, 30800, 9240, 230),
    "HEB340": (171, 36700, 9690, 263), "HEB360": (181, 43200, 10100, 298), "HEB400": (198, 57700, 10800, 361),
    "HEB450": (218, 79900, 11700, 448), "HEB500": (239, 107000, 12600, 548), "HEB550": (254, 137000, 13100, 610),
    "HEB600": (270, 171000, 13500, 677), "HEB650": (286, 211000, 14000, 749), "HEB700": (306, 257000, 14400, 839),
    "HEB800": (334, 359000, 14900, 959), "HEB900": (371, 494000, 15800, 1150), "HEB1000": (400, 645000, 16300, 1270),
    "HEM100": (53.2, 1140, 399, 67.2), "HEM120": (66.4, 2020, 703, 90.5), "HEM140": (80.6, 3290, 1140, 119),
    "HEM160": (97.1, 5100, 1760, 161), "HEM180": (113, 7480, 2580, 201), "HEM200": (131, 10600, 3650, 258),
    "HEM220": (149, 14600, 5010, 313), "HEM240": (200, 24300, 8150, 626), "HEM260": (220, 31300, 10400, 720),
    "HEM280": (240, 39600, 13200, 807), "HEM300": (303, 59200, 19400, 1410), "HEM320": (312, 68100, 19700, 1510),
    "HEM340": (316, 76400, 19700, 1510), "HEM360": (319, 84900, 19500, 1510), "HEM400": (326, 104000, 19300, 1520),
    "HEM450": (335, 132000, 19300, 1530), "HEM500": (344, 162000, 19200, 1540), "HEM550": (354, 198000, 19200, 1560),
    "HEM600": (364, 237000, 19000, 1570), "HEM650": (374, 282000, 19000, 1580), "HEM700": (383, 329000, 18800, 1600),
    "HEM800": (404, 443000, 18600, 1660), "HEM900": (424, 570000, 18400, 1680), "HEM1000": (444, 722000, 18500, 1710),
    "UPN50": (7.1, 26.4, 9.12, 1.12), "UPN65": (9, 57.5, 14.1, 1.61), "UPN80": (11, 106, 19.4, 2.2),
    "UPN100": (13.5, 206, 29.3, 2.81), "UPN120": (17, 364, 43.2, 4.15), "UPN140": (20.4, 605, 62.7, 5.68),
    "UPN160": (24, 925, 85.3, 7.39), "UPN180": (28, 1350, 114, 9.55), "UPN200": (32.2, 1910, 148, 11.9),
    "UPN220": (37.4, 2690, 197, 16), "UPN240": (42.3, 3600, 248, 19.7), "UPN260": (48.3, 4820, 317, 25.5),
    "UPN280": (53.3, 6280, 399, 31), "UPN300": (58.8, 8030, 495, 37.4), "UPN320": (75.8, 10900, 597, 66.7),
    "UPN350": (77.3, 12800, 570, 61.2), "UPN380": (80.4, 15800, 615, 59.1), "UPN400": (91.5, 20400, 846, 81.6),
}  # fmt: skip


def properties(shape, *sizes):
    keys = []

    def named(key, symbol, formula, unit):
        assert key not in keys, "two steps would share one name"
        keys.append(key)
        return var(symbol, formula.value)

    return {key: formula.value for key, formula in shape(named, *(var("x", size) for size in sizes)).items()}


def assert_published(found, expected, bending, torsion):
    """`found` is from sizes in mm."""
    assert [found["A"] / 1e2, found["Iy"] / 1e4, found["Iz"] / 1e4] == pytest.approx(expected[:3], rel=bending)
    assert found["J"] / 1e4 == pytest.approx(expected[3], rel=torsion)


def assert_as_rectangles(found, *rectangles):
    """Each rectangle is y0, y1, z0, z1."""
    y0, y1, z0, z1 = np.array(rectangles, float).T

    def moment(i, j):
        return ((y1**i - y0**i) / i * (z1**j - z0**j) / j).sum()

    A, Sz, Sy = moment(1, 1), moment(2, 1), moment(1, 2)
    expected = [A, moment(1, 3) - Sy**2 / A, moment(3, 1) - Sz**2 / A, moment(2, 2) - Sy * Sz / A]
    assert [found["A"], found["Iy"], found["Iz"], found.get("Iyz", 0)] == pytest.approx(expected, rel=1e-9, abs=1e-4)


def test_every_rolled_section_has_its_published_properties():
    assert ROLLED.keys() == PUBLISHED.keys()
    for name, s in ROLLED.items():
        sizes = [1000 * size for size in (s.h, s.b, s.tw, s.tf, s.r)]
        if s.shape == "I":  # tables differ by 4 % in how they count the junctions in It
            assert_published(properties(i_shape, *sizes), PUBLISHED[name], 0.006, 0.045)
        else:
            found = properties(channel, *sizes, 1000 * s.toe, s.slope, 1000 * s.gauge)
            assert_published(found, PUBLISHED[name], 0.01, 0.025)


@pytest.mark.parametrize(
    ("sizes", "published"),
    [
        ((50, 25, 2, 4), (2.74, 8.38, 2.81, 7.06)),
        ((80, 50, 5, 10), (11.4, 89.2, 42.3, 98.4)),
        ((150, 100, 4, 8), (18.9, 595, 319, 662)),
        ((300, 100, 6, 12), (45.6, 4780, 842, 2400)),
        ((500, 300, 6.3, 15.75), (97.8, 34300, 15800, 34100)),
    ],
)
def test_cold_formed_boxes(sizes, published):
    assert_published(properties(box, *sizes), published, 0.005, 0.005)


@pytest.mark.parametrize(
    ("sizes", "published"),
    [((42.4, 3.2), (3.94, 7.62, 7.62, 15.2)), ((193.7, 16), (89.3, 3550, 3550, 7110)),
     ((508, 14.2), (220, 67200, 67200, 134000))],
)  # fmt: skip
def test_tubes(sizes, published):
    assert_published(properties(tube, *sizes), published, 0.005, 0.005)


@pytest.mark.parametrize(
    ("sizes", "published", "weakest"),
    [
        ((35, 35, 4, 5), (2.67, 2.95, 2.95, 0.158), 1.23),
        ((60, 60, 8, 8), (9.03, 29.2, 29.2, 2.09), 12.2),
        ((120, 120, 12, 13), (27.5, 368, 368, 14.2), 152),
        ((200, 200, 24, 18), (90.6, 3330, 3330, 182), 1380),
        ((40, 20, 4, 4), (2.26, 3.59, 0.6, 0.131), 0.393),
        ((100, 65, 10, 10), (15.6, 154, 51, 5.61), 30.1),
        ((150, 75, 15, 12), (31.7, 713, 119, 25.1), 78.6),
    ],
)
def test_rolled_angles_and_their_weakest_axis(sizes, published, weakest):
    found = properties(angle, *sizes)
    assert_published(found, published, 0.01, 0.03)
    principal = np.linalg.eigvalsh([[found["Iy"], found["Iyz"]], [found["Iyz"], found["Iz"]]])
    assert principal[0] / 1e4 == pytest.approx(weakest, rel=0.01)


def test_shapes_without_radii_are_sums_of_rectangles():
    for h, b, t, tf in np.random.default_rng(1).uniform((100, 60, 3, 3), (600, 400, 20, 30), (10, 4)):
        flanges = (0, b, 0, tf), (0, b, h - tf, h)
        assert_as_rectangles(properties(i_shape, h, b, t, tf), *flanges, ((b - t) / 2, (b + t) / 2, tf, h - tf))
        assert_as_rectangles(properties(channel, h, b, t, tf, 1e-9, 0, 0, 0), *flanges, (0, t, tf, h - tf))
        assert_as_rectangles(properties(angle, h, b, t), (0, t, 0, h), (t, b, 0, t))
        walls = (0, t, 0, h), (b - t, b, 0, h), (t, b - t, 0, t), (t, b - t, h - t, h)
        assert_as_rectangles(properties(box, h, b, t), *walls)


def test_a_box_that_is_all_corners_is_a_tube():
    rounded, circular = properties(box, 200, 200, 10, 100), properties(tube, 200, 10)
    for key in ("A", "Iy", "Iz", "J"):
        assert rounded[key] == pytest.approx(circular[key], rel=1e-3)


def test_thin_walls_twist_as_st_venant_and_bredt_have_it():
    assert properties(i_shape, 1000, 500, 1, 2)["J"] == pytest.approx((1000 + 2 * 500 * 2**3) / 3, rel=0.005)
    assert properties(angle, 1000, 500, 1)["J"] == pytest.approx(1500 / 3, rel=0.005)
    assert properties(box, 1001, 501, 1)["J"] == pytest.approx(4 * (1000 * 500) ** 2 / 3000, rel=1e-5)


def flow_area(webs, depth, width, outstands):
    """V² / ∫ τ² dA of walls 1 thick: webs, and `outstands` lengths of flange that drain into them."""
    inertia = webs * depth**3 / 12 + outstands * width * depth**2 / 4
    s = (np.arange(1000) + 0.5) / 1000
    flange = s * width * depth / 2
    web = outstands / 2 / webs * width * depth / 2 + depth**2 * s * (1 - s) / 2
    return inertia**2 / (outstands * width * np.mean(flange**2) + webs * depth * np.mean(web**2))


def test_shear_areas_against_the_energy_of_the_shear_flow():
    found = properties(box, 301, 101, 1)
    assert [found["Avz"], found["Avy"]] == pytest.approx([flow_area(2, 300, 50, 4), flow_area(2, 100, 150, 4)], 1e-5)
    found = properties(i_shape, 400, 150, 1, 1)
    assert [found["Avz"], found["Avy"]] == pytest.approx([flow_area(1, 399, 75, 4), flow_area(2, 150, 0, 0)], 0.05)
    found = properties(tube, 201, 1)
    assert found["Avy"] == found["Avz"] == pytest.approx(np.pi * 100)  # τ = V sin θ / π R t


@pytest.mark.parametrize(
    ("name", "spellings"),
    [
        ("IPE300", ["IPE 300", "ipe300", " IPE-300 "]),
        ("HEA200", ["HE 200 A", "HE-A 200", "hea 200", "HE200-A"]),
        ("HEB1000", ["HE1000B", "HE B 1000"]),
        ("UPN200", ["UNP 200", "U 200", "upn_200"]),
        (None, ["IPE 300 A", "IPE A 300", "HE 200 AA", "HEA 200 B", "HE 200", "UPE 200", "IPE 310", "U 200 M", ""]),
    ],
)
def test_names_as_people_write_them_and_never_a_near_miss(name, spellings):
    assert {rolled_name(text) for text in spellings} == {name}
