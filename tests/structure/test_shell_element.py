"""The shell element alone. "MacNeal and Harder" is their standard set of problems, Finite Elem. Anal. Des. 1 (1985)."""

import numpy as np
import pytest
from scipy import linalg

from quakecalc.structure.elements.shell import nodal_tributary_areas, shell_rigidities, shell_stiffness
from support.shell_meshes import edge_load, from_triangles, mapped, rectangle, solved, welded

PATCH = (
    np.array([(0, 0), (24, 0), (24, 12), (0, 12), (4, 2), (18, 3), (16, 8), (8, 8)]) / 100,
    np.array([(0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7), (4, 5, 6, 7)]),
)
MODULI = np.array([[9.0, 1.0, 0.5], [1.0, 4.0, -0.3], [0.5, -0.3, 2.0]])
ANISOTROPIC = (MODULI, MODULI[::-1, ::-1] / 100, np.array([[2.0, 0.4], [0.4, 1.0]]))


def isotropic(E, poisson, thickness):
    return shell_rigidities(E, E / (2 * (1 + poisson)), poisson, thickness)


def shapes():
    """Random convex quadrilaterals, a split triangle and a 1:20 rectangle."""
    rng = np.random.default_rng(1)
    angles = np.pi / 2 * (np.arange(4) + rng.uniform(0, 0.85, (20, 4)))
    random = np.stack([np.cos(angles), np.sin(angles)], axis=-1) * rng.uniform(0.3, 2, (20, 1, 2))
    nodes, quads = from_triangles(*rectangle(3, 1, 1, 1))
    return np.concatenate([random, nodes[quads], [[(0, 0), (2, 0), (2, 0.1), (0, 0.1)]]])


def flexibility(nodes, quads, rigidities, held, loads):
    return (solved(nodes, quads, rigidities, held, loads) * loads).sum()


def patch_under(tensor):
    """The patch held against rigid motion only, and its corners' shares of the tractions of a constant tensor."""
    held, tractions = np.zeros((8, 6), bool), np.zeros((8, 2))
    held[0, :3] = held[1, 1:3] = held[3, 2] = True
    xx, yy, xy = tensor
    tractions[:4] = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * (0.06, 0.12) @ [[xx, xy], [xy, yy]]
    return held, tractions


@pytest.mark.parametrize("rigidities", [isotropic(1e6, 0.25, 0.001), ANISOTROPIC])
def test_membrane_patch_of_macneal_and_harder_with_free_drilling_rotations(rigidities):
    xx, yy, xy = strain = np.array([1e-3, 2e-3, 3e-3])
    held, tractions = patch_under(rigidities[0] @ strain)
    moved = solved(*PATCH, rigidities, held, np.pad(tractions, ((0, 0), (0, 4))))
    x, y = PATCH[0].T
    exact = np.zeros((8, 6))
    exact[:, 0], exact[:, 1], exact[:, 5] = xx * x + xy * y, yy * y, -xy / 2
    np.testing.assert_allclose(moved, exact, atol=1e-13)


@pytest.mark.parametrize("rigidities", [isotropic(1e6, 0.25, 0.001), ANISOTROPIC])
def test_plate_patch_of_macneal_and_harder(rigidities):
    xx, yy, xy = curvature = np.array([1e-3, 2e-3, 3e-3])
    held, tractions = patch_under(rigidities[1] @ curvature)
    loads = np.zeros((8, 6))
    loads[:, 3], loads[:, 4] = -tractions[:, 1], tractions[:, 0]
    x, y = PATCH[0].T
    w = -(xx * x * (x - 0.24) + yy * y * (y - 0.12) + xy * x * y) / 2
    exact = np.stack([w, -yy * (y - 0.06) - xy * x / 2, xx * (x - 0.12) + xy * y / 2], axis=1)
    np.testing.assert_allclose(solved(*PATCH, rigidities, held, loads)[:, 2:5], exact, atol=1e-12)


@pytest.mark.parametrize("rigidities", [isotropic(1, 0.2, 0.2), ANISOTROPIC])
def test_the_six_rigid_motions_and_no_others_store_no_energy(rigidities):
    corners = shapes()
    for points, k in zip(corners, shell_stiffness(corners, *rigidities), strict=True):
        motions = [np.block([[np.eye(3), np.cross((*p, 0), np.eye(3))], [np.zeros((3, 3)), np.eye(3)]]) for p in points]
        np.testing.assert_allclose(k, k.T, atol=1e-13 * k.max())
        np.testing.assert_allclose(k @ np.vstack(motions), 0, atol=1e-12 * k.max())
        assert np.linalg.eigvalsh(k)[6] > 1e-7 * k.max()


def test_turning_moving_and_the_starting_corner_change_nothing():
    corners, rigidities = shapes(), isotropic(1, 0.2, 0.2)
    k = shell_stiffness(corners, *rigidities)
    turn = linalg.expm([[0, -0.7], [0.7, 0]])
    freedoms = np.kron(np.eye(8), linalg.block_diag(turn, 1))
    np.testing.assert_allclose(shell_stiffness(corners @ turn.T, *rigidities), freedoms @ k @ freedoms.T, atol=1e-12)
    np.testing.assert_allclose(shell_stiffness(corners + np.array([4e5, 5e6]), *rigidities), k, atol=1e-7)
    k = shell_stiffness(corners, *ANISOTROPIC)
    for start in (1, 2, 3):
        renumbered = shell_stiffness(np.roll(corners, start, axis=1), *ANISOTROPIC)
        np.testing.assert_allclose(renumbered, np.roll(k, 6 * start, axis=(1, 2)), atol=1e-11)


def test_a_rigidity_of_zero_leaves_its_rows_zero_and_the_rest_alone():
    corners, (membrane, plate, shear) = shapes(), ANISOTROPIC
    in_plane = np.tile([True, True, False, False, False, True], 4)
    flat = shell_stiffness(corners, membrane, 0 * plate, 0 * shear)
    bent = shell_stiffness(corners, 0 * membrane, plate, shear)
    assert not flat[:, ~in_plane].any() and not bent[:, in_plane].any()
    np.testing.assert_array_equal(flat + bent, shell_stiffness(corners, *ANISOTROPIC))


def test_each_of_many_elements_gets_its_own_matrix():
    corners = shapes()
    many = shell_stiffness(np.tile(corners, (30, 1, 1)), *ANISOTROPIC)
    np.testing.assert_allclose(many, np.tile(shell_stiffness(corners, *ANISOTROPIC), (30, 1, 1)), atol=1e-12)
    assert shell_stiffness(corners[:0], *ANISOTROPIC).shape == (0, 24, 24)


@pytest.mark.parametrize(
    "corners", [[(0, 0), (0, 1), (1, 1), (1, 0)], [(0, 0), (1, 0), (0.4, 0.4), (0, 1)], [(0, 0), (1, 0)] * 2]
)
def test_a_clockwise_concave_or_flat_element_is_refused(corners):
    with pytest.raises(ValueError, match="not convex and anticlockwise"):
        shell_stiffness(np.array([corners], float), *ANISOTROPIC)


def test_load_shares_have_the_area_and_centroid_of_the_shoelace_formula():
    corners = shapes()
    after = np.roll(corners, -1, axis=1)
    cross = corners[..., :1] * after[..., 1:] - corners[..., 1:] * after[..., :1]
    shares = nodal_tributary_areas(corners)[..., None]
    np.testing.assert_allclose(shares.sum(axis=1), cross.sum(axis=1) / 2)
    np.testing.assert_allclose((shares * corners).sum(axis=1), (cross * (corners + after)).sum(axis=1) / 6)


def test_a_shear_modulus_of_its_own_governs_shear_and_twist_only():
    membrane, plate, shear = shell_rigidities(30.0, 4.0, 0.2, 0.5)
    compliance = np.array([[1 / 30, -0.2 / 30, 0], [-0.2 / 30, 1 / 30, 0], [0, 0, 1 / 4]])  # Hooke's law
    np.testing.assert_allclose(np.linalg.inv(membrane), compliance / 0.5)
    np.testing.assert_allclose(np.linalg.inv(plate), compliance * 12 / 0.5**3)
    np.testing.assert_allclose(shear, np.eye(2) * 5 / 6 * 4 * 0.5)


@pytest.mark.parametrize(
    ("slant", "least"),
    [
        pytest.param(0, (0.99, 0.99, 0.975, 0.93), id="rectangles"),
        # MacNeal (1987) proved that a four-node membrane which passes the patch test locks on slender trapezoids.
        pytest.param([1, -1, 1, -1, 1], (0.99, 0.05, 0.96, 0.88), id="trapezoids"),
        pytest.param(1, (0.99, 0.62, 0.975, 0.84), id="parallelograms"),
    ],
)
def test_straight_cantilever_of_macneal_and_harder(slant, least):
    """Extension, shear in and out of plane, and twist: `least` is the share of their theory that is reached."""
    nodes, quads = rectangle(6, 0.2, 6, 1)
    nodes[1:6, 0] -= 0.1 * np.array(slant)
    nodes[8:13, 0] += 0.1 * np.array(slant)
    twist = np.zeros((14, 6))
    twist[[6, 13], 2] = -5, 5
    cases = [*(edge_load(nodes, nodes[:, 0] == 6, 1, freedom) for freedom in range(3)), twist]
    tips = [flexibility(nodes, quads, isotropic(1e7, 0.3, 0.1), nodes[:, 0] == 0, loads) for loads in cases]
    shares = np.array(tips) / (3e-5, 0.1081, 0.4321, 0.03208)
    assert (shares > least).all() and (shares < 1).all(), shares


def test_pure_bending_of_rectangles_is_exact_and_turns_the_nodes_as_a_beam():
    """Closed form: v = M x² / 2 E I and θ = M x / E I, about each axis by the right-hand rule."""
    nodes, quads = rectangle(6, 0.1, 3, 1)
    x, held = nodes[:, 0], np.zeros((8, 6), bool)
    held[[0, 4], :3] = held[[0, 4], 4] = True
    loads = np.zeros((8, 6))
    loads[[3, 7], 0], loads[[3, 7], 4] = (10, -10), 0.5
    moved = solved(nodes, quads, isotropic(12e3, 0, 0.1), held, loads) * 0.1
    np.testing.assert_allclose(moved[:, [1, 5, 2, 4]], np.stack([x**2 / 2, x, -(x**2) / 2, x], axis=1), atol=1e-6)


def test_cooks_tapered_panel():
    """Cook's skew membrane, whose loaded edge's middle converges to 23.96."""
    for count, error in ((4, 0.045), (8, 0.015), (16, 0.005)):
        nodes, quads = mapped([(0, 0), (48, 44), (48, 60), (0, 44)], count, count)
        loads = edge_load(nodes, np.isclose(nodes[:, 0], 48), 1, 1)
        moved = solved(nodes, quads, isotropic(1, 1 / 3, 1), nodes[:, 0] == 0, loads)
        assert moved[(count + 1) * (count // 2) + count, 1] == pytest.approx(23.96, rel=error)


@pytest.mark.parametrize(
    ("deep", "split", "error"), [(2, False, 0.01), (6, False, 0.002), (2, True, 0.04), (4, True, 0.01)]
)
def test_a_cantilever_few_elements_deep_against_timoshenkos_beam(deep, split, error):
    """Split triangles are the poorer mesh: from two rows of triangles, the cantilever is 3.7 % too stiff."""
    nodes, quads = rectangle(6, 1, 6 * deep, deep)
    if split:
        nodes, quads = from_triangles(nodes, quads)
    loads = edge_load(nodes, np.isclose(nodes[:, 0], 6), 1, 1)
    tip = flexibility(nodes, quads, isotropic(1, 0, 1), nodes[:, 0] == 0, loads)
    assert tip == pytest.approx(4 * 6**3 + 1.2 * 6 / 0.5, rel=error)


def plate_deflection(count, clamped, thickness=1e-3):
    """w D / q a⁴ at the middle of a square plate under pressure."""
    nodes, quads = rectangle(1, 1, count, count)
    on_edge, rigidities = (nodes == 0) | (nodes == 1), isotropic(1, 0.3, thickness)
    held, loads = np.ones((len(nodes), 6), bool), np.zeros((len(nodes), 6))
    held[:, 2] = on_edge.any(axis=1)
    held[:, 3:5] = held[:, 2:3] if clamped else on_edge
    np.add.at(loads[:, 2], quads, nodal_tributary_areas(nodes[quads]))
    return solved(nodes, quads, rigidities, held, loads)[len(nodes) // 2, 2] * rigidities[1][0, 0]


@pytest.mark.parametrize(("clamped", "exact"), [(False, 0.00406235), (True, 0.00126532)])
def test_square_plates_converge_on_timoshenko_at_second_order_however_thin(clamped, exact):
    """Theory of Plates and Shells, Tables 8 and 35 (0.00406, 0.00126), with the series summed to more digits."""
    errors = np.array([plate_deflection(count, clamped, 1e-4) / exact - 1 for count in (8, 16, 32)])
    assert abs(errors[0]) < 0.012
    np.testing.assert_allclose(np.log2(errors[:-1] / errors[1:]), 2, atol=0.1)


def test_a_thick_plate_adds_the_shear_deflection_of_naviers_series():
    m, n = np.meshgrid(*[np.arange(1, 200, 2)] * 2)
    waves = np.pi**2 * (m**2 + n**2)
    terms = 16 / (np.pi**2 * m * n) * (-1) ** ((m + n) // 2 - 1) * (1 / waves**2 + 0.2**2 / (5 * 0.7) / waves)
    assert plate_deflection(16, False, 0.2) == pytest.approx(terms.sum(), rel=1e-3)


def test_the_membrane_converges_at_second_order_on_split_triangles():
    """Closed form: u = sin πx sin πy and v = 0, under the body forces that hold them in equilibrium."""
    errors = []
    for count in (4, 8, 16):
        nodes, quads = from_triangles(*rectangle(1, 1, count, count))
        (sx, sy), (cx, cy) = np.sin(np.pi * nodes.T), np.cos(np.pi * nodes.T)
        areas = np.bincount(quads.ravel(), nodal_tributary_areas(nodes[quads]).ravel())
        held, loads = np.ones((len(nodes), 6), bool), np.zeros((len(nodes), 6))
        held[:, :2], held[:, 5] = np.isclose(sx * sy, 0)[:, None], False
        loads[:, 0], loads[:, 1] = np.pi**2 * areas * (1.5 * sx * sy, -0.5 * cx * cy)
        moved = solved(nodes, quads, isotropic(1, 0, 1), held, loads)
        errors.append(np.sqrt(areas @ ((moved[:, 0] - sx * sy) ** 2 + moved[:, 1] ** 2)))
    np.testing.assert_allclose(-np.diff(np.log2(errors)), 2, atol=0.1)


@pytest.mark.parametrize(("count", "error"), [(2, 0.015), (4, 0.008)])
def test_a_box_core_twists_as_bredt_has_it(count, error):
    """Along its corners one wall's drilling rotation is the next one's plate rotation."""
    side, height, thickness = 4, 12, 0.2
    flat, quads = rectangle(side, height, count, 3 * count)
    wall = np.insert(flat - (side / 2, 0), 1, -side / 2, axis=1)[quads]
    quarter = np.array([[0, 1, 0], [-1, 0, 0], [0, 0, 1]])
    nodes, quads = welded(np.concatenate([wall @ np.linalg.matrix_power(quarter, i) for i in range(4)]))
    loads = np.zeros((len(nodes), 6))
    for along, across, sign in ((0, 1, -1), (1, 0, 1)):
        for face in (-1, 1):
            top = np.isclose(nodes[:, 2], height) & np.isclose(nodes[:, across], face * side / 2)
            loads += sign * face * edge_load(nodes, top, along, along) / (2 * side)
    twist = flexibility(nodes, quads, isotropic(1, 0.25, thickness), nodes[:, 2] == 0, loads)
    assert twist == pytest.approx(height / (0.4 * (side**3 * thickness + 4 * side * thickness**3 / 3)), rel=error)


@pytest.mark.slow
def test_a_wall_with_a_door_beside_asdshellq4_of_opensees():
    ops = pytest.importorskip("openseespy.opensees")
    nodes, quads = rectangle(5, 3, 20, 12)
    x, y = nodes[quads].mean(axis=1).T
    nodes, quads = welded(nodes[quads[(abs(x - 2) > 0.5) | (y > 2)]])
    held = nodes[:, 1] == 0
    for freedom in range(3):
        loads = edge_load(nodes, np.isclose(nodes[:, 1], 3), 0, freedom)
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        ops.section("ElasticMembranePlateSection", 1, 30e6, 0.2, 0.25, 0.0)
        ops.timeSeries("Constant", 1)
        ops.pattern("Plain", 1, 1)
        for tag, point in enumerate(nodes.tolist()):
            ops.node(tag + 1, *point, 0.0)
            ops.load(tag + 1, *loads[tag].tolist())
            if held[tag]:
                ops.fix(tag + 1, *[1] * 6)
        for tag, quad in enumerate((quads + 1).tolist()):
            ops.element("ASDShellQ4", tag + 1, *quad, 1)
        ops.constraints("Plain")
        ops.numberer("RCM")
        ops.system("BandGeneral")
        ops.integrator("LoadControl", 1.0)
        ops.algorithm("Linear")
        ops.analysis("Static")
        assert ops.analyze(1) == 0
        expected = (np.array([ops.nodeDisp(tag + 1) for tag in range(len(nodes))]) * loads).sum()
        assert flexibility(nodes, quads, isotropic(30e6, 0.2, 0.25), held, loads) == pytest.approx(expected, rel=0.01)
