"""The site, spectra, masses and q. Expected values are EN 1998-1's tables, and its formulas worked in the test."""

import math

import pytest
from pytest import approx

from quakecalc import InputError
from quakecalc.working.blocks import NationalValue
from support.seismic import REGULAR, G, analysed, blocks_of, frame, oscillator, site, status, table, warned


def at_site(folder, **changes):
    return analysed(folder, oscillator(seismic=site(**changes)))


def layers(*pairs):
    return {"layers": [{"thickness": h, "vs": v} for h, v in pairs]}


@pytest.mark.parametrize(
    ("soil", "ground"),
    [
        *(({"vs30": v}, g) for v, g in zip((801, 800, 361, 359, 180, 179, 100), "ABBCCDD", strict=True)),
        *(({"nspt": n}, g) for n, g in zip((51, 50, 15, 14), "BCCD", strict=True)),
        *(({"cu": c}, g) for c, g in zip((251, 250, 70, 69), "BCCD", strict=True)),
        ({"nspt": 60, "cu": 100}, "C"),
        ({"vs30": 500, "nspt": 10}, "B"),
        (layers((4.9, 200), (30, 900)), "B"),
        (layers((5, 200), (30, 900)), "E"),
        (layers((8, 150), (12, 300), (10, 900)), "E"),
        (layers((20.1, 200), (30, 900)), "C"),
        (layers((10, 200), (20, 800)), "B"),
        (layers((10, 370), (20, 900)), "B"),
    ],
)
def test_ground_type(tmp_path, soil, ground):
    assert at_site(tmp_path, ground=None, soil=soil)["site"]["ground"] == ground


def test_vs30_counts_the_top_30_m_only(tmp_path):
    found = at_site(tmp_path, ground=None, soil=layers((10, 200), (40, 400), (10, 100)))
    assert found["site"]["vs30"] == approx(30 / (10 / 200 + 20 / 400))


@pytest.mark.parametrize(("depth", "warns"), [(9.9, False), (10, True)])
def test_a_very_soft_layer_warns_of_s1(tmp_path, depth, warns):
    assert warned(at_site(tmp_path, ground=None, soil=layers((depth, 90), (25, 400))), "type S1") is warns


@pytest.mark.parametrize(
    "ground", [{"ground": "S1"}, {"ground": "S2"}, {"soil": {"vs30": 99}}, {"soil": {"liquefiable": True}}]
)
def test_special_ground_needs_a_table(tmp_path, ground):
    seismic = site(**{"ground": None} | ground)
    with pytest.raises(InputError, match="special study"):
        analysed(tmp_path, oscillator(seismic=seismic))
    checks = {"elements": [{"name": "tank", "weight": 1, "z": 1}]}
    spectrum = {"table": [[0, 1], [1, 6]], "unit": "m/s2"}
    found = analysed(tmp_path, oscillator(seismic=seismic, rsa={"spectrum": spectrum}, checks=checks))
    assert found["rsa"]["design"]["shear_x"] == approx([300])
    assert found["lateral_force"]["x"]["base_shear"] == approx(300)
    assert status(found, "lateral_force.x") == status(found, "elements") == "not checked"


@pytest.mark.parametrize(("magnitude", "kind"), [(5.5, 2), (5.6, 1)])
def test_spectrum_type_from_magnitude(tmp_path, magnitude, kind):
    assert at_site(tmp_path, spectrum_type=None, magnitude=magnitude)["site"]["spectrum_type"] == kind


@pytest.mark.parametrize(
    ("changes", "ag"),
    [
        *(({"importance": c}, 2 * f) for c, f in (("I", 0.8), ("II", 1), ("III", 1.2), ("IV", 1.4), (1.1, 1.1))),
        ({"return_period": 95}, 2 * 0.2 ** (1 / 3)),
        ({"probability": 0.02}, 2 * (-50 / math.log(0.98) / 475) ** (1 / 3)),
        ({"probability": 0.1, "lifetime": 10}, 2 * (-10 / math.log(0.9) / 475) ** (1 / 3)),
        *(({"agR": None, "intensity": i}, a * G) for i, a in (("VII", 0.1), ("VIII", 0.2), ("IX", 0.4))),
    ],
)
def test_design_acceleration(tmp_path, changes, ag):
    found = at_site(tmp_path, **changes)
    assert found["site"]["ag"] == approx(ag)
    assert warned(found, "rough correlation") is ("intensity" in changes)


@pytest.mark.parametrize(
    ("kind", "ground", "values"),
    [
        (1, "A", (1.00, 0.15, 0.4, 2)), (2, "A", (1.00, 0.05, 0.25, 1.2)),
        (1, "B", (1.20, 0.15, 0.5, 2)), (2, "B", (1.35, 0.05, 0.25, 1.2)),
        (1, "C", (1.15, 0.20, 0.6, 2)), (2, "C", (1.50, 0.10, 0.25, 1.2)),
        (1, "D", (1.35, 0.20, 0.8, 2)), (2, "D", (1.80, 0.10, 0.30, 1.2)),
        (1, "E", (1.40, 0.15, 0.5, 2)), (2, "E", (1.60, 0.05, 0.25, 1.2)),
    ],
)  # fmt: skip
def test_tables_3_2_and_3_3(tmp_path, kind, ground, values):
    found = at_site(tmp_path, ground=ground, spectrum_type=kind)["site"]
    assert [found[key] for key in ("S", "TB", "TC", "TD")] == approx(values)
    assert found["dg"] == approx(0.05 * values[0] * values[2] * values[3])
    assert found["avg"] == approx(1.8 if kind == 1 else 0.9)


@pytest.mark.parametrize(
    ("period", "q", "elastic", "design"),
    [
        (0.075, 3, 4.2, 1.8),
        (0.16, 3, 6, 2),
        (0.49, 3, 6, 2),
        (0.6, 3, 5, 5 / 3),
        (1.9, 3, 3 / 1.9, 1 / 1.9),
        (2.1, 3, 6 / 2.1**2, 2 / 2.1**2),
        (2.5, 3, 0.96, 0.4),  # β ag, without S
        (1.6, 5, 1.875, 0.4),
    ],
)
def test_ordinates(tmp_path, period, q, elastic, design):
    found = analysed(tmp_path, oscillator(period, seismic=site(q=q)))["rsa"]["x"]
    assert (found["se"], found["sa"]) == (approx([elastic]), approx([design]))


def test_lower_bound_holds_only_beyond_tc(tmp_path):
    national = {"overrides": {"beta": 0.9}}
    for period, expected in ((0.49, 1.2), (0.51, 1.8)):
        found = analysed(tmp_path, oscillator(period, seismic=site(q=5), national=national))
        assert found["rsa"]["x"]["sa"] == approx([expected])


@pytest.mark.parametrize(("damping", "eta"), [(0.02, math.sqrt(10 / 7)), (0.28, math.sqrt(10 / 33)), (0.29, 0.55)])
def test_damping_enters_the_elastic_spectrum_only(tmp_path, damping, eta):
    found = analysed(tmp_path, oscillator(damping=damping))["rsa"]["x"]
    assert (found["se"], found["sa"]) == (approx([6 * eta]), approx([2]))


@pytest.mark.parametrize(("period", "warns"), [(3.9, False), (4.1, True)])
def test_extrapolation_is_stated(tmp_path, period, warns):
    assert warned(analysed(tmp_path, oscillator(period)), "extrapolated") is warns


def test_displacement_and_vertical_spectra(tmp_path):
    found = at_site(tmp_path)["spectrum"]
    rows = [next(i for i, T in enumerate(found["period"]) if approx(T) == want) for want in (0, 0.1, 0.5, 2)]
    assert [found["vertical_elastic"][i] for i in rows] == approx([1.8, 5.4, 1.62, 0.2025])
    assert [found["vertical_design"][i] for i in rows] == approx([1.2, 3, 0.9, 0.36])
    assert found["displacement"][rows[-1]] == approx(1.5 / math.pi**2)


@pytest.mark.parametrize(
    ("agR", "ground", "low"), [(0.08, "E", True), (0.081, "E", False), (0.1, "A", True), (0.101, "A", False)]
)
def test_low_seismicity(tmp_path, agR, ground, low):
    assert at_site(tmp_path, agR=f"{agR} g", ground=ground)["site"]["low_seismicity"] is low


@pytest.mark.parametrize(("agR", "warns"), [("0.277 g", False), ("0.278 g", True)])
def test_vertical_action_matters_above_a_quarter_g(tmp_path, agR, warns):
    assert warned(at_site(tmp_path, agR=agR), "vertical acceleration") is warns


@pytest.mark.parametrize(
    ("zone", "ground", "values"),
    [
        (1, "A", (0.4, 1.00, 0.03, 0.20, 2.5, 0.36)),
        (2, "B", (0.7, 1.35, 0.05, 0.25, 2.5, 0.63)),
        (3, "C", (1.1, 1.50, 0.06, 0.40, 2.0, 0.99)),
        (4, "D", (1.6, 1.60, 0.10, 0.60, 1.5, 1.44)),
        (4, "E", (1.6, 1.80, 0.08, 0.45, 1.25, 1.44)),
        (5, "C", (3.0, 1.15, 0.20, 0.60, 2.0, 2.4)),
    ],
)
def test_france(tmp_path, zone, ground, values):
    seismic = site(agR=None, spectrum_type=None, zone=zone, ground=ground)
    found = analysed(tmp_path, oscillator(seismic=seismic, national="france"))
    assert [found["site"][key] for key in ("ag", "S", "TB", "TC", "TD", "avg")] == approx(values)
    assert found["checks"]["nu"] == 0.4


def test_each_national_value_says_where_it_came_from(tmp_path):
    (tmp_path / "own.yaml").write_text("name: Own\nbeta: 0.1\nnu: {II: 0.45}\n")
    blocks = blocks_of(tmp_path, oscillator(national={"file": "own.yaml", "overrides": {"beta": 0.15}}))
    used = {block.key: (block.value, block.origin.english()) for block in blocks if isinstance(block, NationalValue)}
    assert used["beta"] == (0.15, "overridden in the project file")
    assert used["nu.II"] == (0.45, "national set: Own")
    assert used["spectra.1.B.S"] == (1.2, "recommended in the Eurocodes")


def test_masses_from_use_categories(tmp_path):
    uses = [("A", "roof", 0.3), ("B", "correlated", 0.24), ("C", "independent", 0.3)]
    uses += [(category, None, psi) for category, psi in zip("DEFGH", (0.6, 0.8, 0.6, 0.3, 0), strict=True)]
    loads = [
        {"permanent": 8, "imposed": 5, "area": 100, "category": category} | ({"occupancy": how} if how else {})
        for category, how, _ in uses
    ]
    storeys = [{"height": 3, "loads": given} for given in loads]
    found = analysed(tmp_path, oscillator(storeys=storeys, structure={"type": "shear", "stiffness": [1e6] * 8}))
    assert found["mass"]["storeys"] == approx([(800 + 500 * psi) / G for *_, psi in uses])


@pytest.mark.parametrize(
    ("system", "ductility", "more", "shape", "regularity", "q"),
    [
        ("frame", "DCL", {}, {}, {"elevation": False}, 1.5),
        ("frame", "DCM", {}, {"storeys": 1}, {}, 3.3),
        ("frame", "DCM", {}, {"bays": 1}, {}, 3.6),
        ("frame", "DCM", {}, {}, {}, 3.9),
        ("frame", "DCH", {}, {}, {}, 5.85),
        ("frame", "DCM", {"bays": 1}, {}, {}, 3.6),
        ("frame", "DCM", {}, {}, {"plan": False}, 3.45),
        ("frame", "DCM", {}, {}, {"elevation": False}, 3.12),
        ("dual", "DCH", {"wall_aspect": 1}, {}, {}, 5.85),
        ("wall_dual", "DCM", {}, {"walls": ["AB"]}, {}, 3.0 * (1 + 9 / 5) / 3),  # overruled: the wall carries it all
        ("wall_dual", "DCM", {"wall_aspect": 1.8}, {}, {}, 3.6 * (1 + 1.8) / 3),
        ("coupled_walls", "DCH", {"wall_aspect": 2.1}, {}, {}, 5.4),
        ("uncoupled_walls", "DCM", {"wall_aspect": 1.7}, {}, {}, 2.7),
        ("uncoupled_walls", "DCH", {"walls": 2, "wall_aspect": 3}, {}, {}, 4),
        ("uncoupled_walls", "DCH", {"walls": 3, "wall_aspect": 3}, {}, {}, 4.4),
        ("uncoupled_walls", "DCH", {"walls": 2, "wall_aspect": 0.4}, {}, {}, 2),
        ("torsionally_flexible", "DCM", {}, {}, {}, 2),
        ("torsionally_flexible", "DCH", {}, {}, {}, 3),
        ("inverted_pendulum", "DCH", {}, {}, {}, 2),
        ("inverted_pendulum", "DCM", {}, {}, {"elevation": False}, 1.5),
    ],
)
def test_behaviour_factor_of_concrete(tmp_path, system, ductility, more, shape, regularity, q):
    seismic = site(q={"system": system, "ductility": ductility} | more)
    found = analysed(tmp_path, frame(**shape, seismic=seismic, regularity=REGULAR | regularity))
    assert found["spectrum"]["q"] == approx({"x": q})


def test_q_is_refused_when_the_walls_are_unknown(tmp_path):
    with pytest.raises(InputError, match="wall_aspect"):
        analysed(tmp_path, frame(seismic=site(q={"system": "wall_dual", "ductility": "DCM"})))


@pytest.mark.parametrize(("polar", "q"), [(4900, 3.3), (5100, 2.0)])  # r² = 50 m², m = 100 t
def test_a_torsionally_flexible_building_gets_its_own_q(tmp_path, polar, q):
    seismic = site(q={"system": "frame", "ductility": "DCM"})
    found = analysed(tmp_path, table(storey={"polar_inertia": polar}, seismic=seismic, regularity=REGULAR))
    assert found["spectrum"]["q"] == approx({"x": q, "y": q})


@pytest.mark.parametrize("q", [{"y": 2, "x": 4}, {"y": 3, "x": 3}])
def test_q_per_direction_in_any_order(tmp_path, q):
    found = analysed(tmp_path, table(seismic=site(q=q)))
    for d in "xy":
        assert found["rsa"]["design"][f"shear_{d}"] == approx([600 / q[d]])
        assert found["checks"][d]["drift"] == approx([0.03])


def test_a_wall_typed_bay_by_bay_counts_as_one(tmp_path):
    """By hand: one wall 9 m high and 10 m long, so αu/α1 = 1 and kw = (1 + 0.9)/3."""
    seismic = site(q={"system": "uncoupled_walls", "ductility": "DCH"})
    for walls in (["AC"], ["AB", "BC"]):
        found = analysed(tmp_path, frame(bays=3, walls=walls, seismic=seismic))
        assert found["spectrum"]["q"]["x"] == approx(4 * 1.9 / 3)


@pytest.mark.parametrize(
    ("system", "share", "warns"),
    [("frame", 0.34, False), ("frame", 0.36, True), ("dual", 0.49, False), ("dual", 0.51, True),
     ("wall_dual", 0.64, False), ("wall_dual", 0.66, True), ("uncoupled_walls", 0.99, False)],
)  # fmt: skip
def test_walls_that_carry_too_much_for_the_declared_system(tmp_path, system, share, warns):
    """Closed form: a Timoshenko wall and one column, both cantilevers of 3 m, share the shear by their stiffness."""
    wall = 1 / (27 / (3 * 3e7 * 0.2 * 125 / 12) + 3 / (3e7 / 2.4 * 0.2 * 5 * 5 / 6))
    project = frame(storeys=1, walls=["AB"], seismic=site(q={"system": system, "ductility": "DCM"}))
    project["sections"]["c"] = {"material": "m", "A": 1e3, "Iy": wall * (1 / share - 1) * 9 / 3e7}
    del project["structure"]["grid"]["beams"]
    assert warned(analysed(tmp_path, project), f"walls carry {100 * share:.0f} %") == warns


@pytest.mark.parametrize(("lower", "warns"), [(69_000, True), (71_000, False)])
def test_a_soft_storey_is_pointed_out(tmp_path, lower, warns):
    storeys, structure = [{"height": 3, "mass": 50, "repeat": 2}], {"type": "shear", "stiffness": [lower, 100_000]}
    found = analysed(tmp_path, {"storeys": storeys, "structure": structure, "seismic": site(), "regularity": REGULAR})
    assert warned(found, "Storey 1 has under 70 %") == warns


def test_torsion_that_is_left_out_reads_not_checked(tmp_path):
    assert analysed(tmp_path, frame())["verdicts"]["torsion"]["status"] == "not checked"
    assert "torsion" not in analysed(tmp_path, frame(rsa={"plane_torsion": {"distance": 2, "span": 12}}))["verdicts"]
