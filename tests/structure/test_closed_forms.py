"""Members, sections, walls, infills and masses against the closed forms of beam theory and statics."""

import numpy as np
import pytest
from pytest import approx

from support.building import SEISMIC, E, G, analyse, grid, infill, member, project, static, wall

H, M = 4.0, 10.0


def column(section, height=H, centre=(0, 0), **options):
    storey = {"height": height, "mass": M, "centre": centre, "polar_inertia": 7}
    structure = grid([0], [0], override={"C-*": options}) if options else grid([0], [0])
    return analyse(project(structure, [storey], {"column": {"material": "concrete", **section}}))


def flexibility(results):
    return np.linalg.inv(results["stiffness"]["condensed"])


def rectangle_torsion(a, c):
    return a * c**3 * (1 / 3 - 0.21 * c / a * (1 - c**4 / (12 * a**4)))


TEE_CENTROID = (0.3 * 0.5 * 0.25 + 1.2 * 0.1 * 0.55) / 0.27


@pytest.mark.parametrize(
    ("section", "Iy", "Iz", "J", "shear_areas"),
    [
        ({"d": 0.6, "shear": True}, np.pi * 0.3**4 / 4, np.pi * 0.3**4 / 4, np.pi * 0.3**4 / 2, [0.081 * np.pi] * 2),
        (
            {"b": 0.3, "h": 0.6, "bf": 1.2, "hf": 0.1, "shear": True},
            (1.2 * 0.6**3 - 0.9 * 0.5**3) / 3 - 0.27 * TEE_CENTROID**2,
            (0.1 * 1.2**3 + 0.5 * 0.3**3) / 12,
            rectangle_torsion(1.2, 0.1) + rectangle_torsion(0.5, 0.3),
            [0.18, 0.1],
        ),
        ({"b": 0.3, "h": 1, "shear": True, "cracked": True}, 0.0125, 0.001125, rectangle_torsion(1, 0.3), [0.125] * 2),
        (
            {"A": 1, "Iy": 0.04, "Iz": 0.02, "J": 0.01, "Av": 0.4, "stiffness_factor": 0.25},
            0.01,
            0.005,
            0.01,
            [0.1] * 2,
        ),
        ({"b": 0.3, "h": 1, "Iz": 0.5}, 0.025, 0.5, rectangle_torsion(1, 0.3), [np.inf] * 2),
    ],
)
def test_sections_by_timoshenkos_cantilever(section, Iy, Iz, J, shear_areas):
    sways = H**3 / (3 * E * np.array([Iy, Iz])) + H / (G * np.array(shear_areas))
    assert np.diag(flexibility(column(section))) == approx([*sways, H / (G * J)], rel=1e-10, abs=0)


def test_a_roll_angle_turns_the_principal_axes_anticlockwise():
    c, s = np.cos(0.4), np.sin(0.4)
    turn = np.array([[c, -s], [s, c]])
    expected = turn @ np.diag(H**3 / (3 * E * np.array([0.025, 0.00225]))) @ turn.T
    np.testing.assert_allclose(flexibility(column({"b": 0.3, "h": 1}, roll=0.4))[:2, :2], expected, rtol=1e-10)


def test_end_zones_leave_only_the_length_between_them_to_bend():
    expected = ((H - 0.5) ** 3 - 0.8**3) / (3 * E * 0.025)
    assert flexibility(column({"b": 0.3, "h": 1}, end_zones=[0.5, 0.8]))[0, 0] == approx(expected, rel=1e-10, abs=0)


def test_signs_of_end_forces_reactions_and_torque_by_statics():
    """A force M in +x, 2 m to the +y side of the column. Local z points to −x."""
    found = static(column({"b": 0.3, "h": 1}, centre=(0, 2)))
    assert [found[f"reactions/A1-0/{name}"] for name in ("Fx", "My", "Mz")] == approx([-M, -M * H, 2 * M])
    assert found["members/C-A1-1/Vz"] == approx([M, -M])
    assert found["members/C-A1-1/My"] == approx([-M * H, 0], abs=1e-9)
    assert found["members/C-A1-1/T"] == approx([2 * M, -2 * M])
    assert found["torque"] == approx([0], abs=1e-9)
    assert found["rz"] == approx([-2 * M * H / (G * rectangle_torsion(1, 0.3))])


def test_a_hinge_in_a_member_with_shear_deformation():
    structure = grid([0, 6], columns="stocky", override={"C-*": {"releases": {"end": ["My"]}}})
    one = H**3 / (3 * E * 0.0576) + H / (G * 0.4)
    assert static(analyse(project(structure, [(H, M)])))["ux"] == approx([M * one / 2], rel=1e-10)


def test_a_tripod_of_skew_bars_by_statics():
    feet, top = {"a": [0, 0, 0], "b": [4, 0, 0], "c": [1, 3, 0]}, np.array([1.5, 1, H])
    members = {name: member(name, "top", "bar", type="truss") for name in feet}
    structure = {"type": "frame3d", "nodes": feet | {"top": top}, "members": members}
    found = static(analyse(project(structure | {"supports": dict.fromkeys(feet, "pinned")}, [(H, M)])))
    spans = top - np.array(list(feet.values()))
    lengths = np.linalg.norm(spans, axis=1)
    tension = np.linalg.solve(spans.T / lengths, [M, 0, 0])
    assert [found[f"members/{name}/N"][1] for name in feet] == approx(tension)
    assert found["ux"] == approx([tension**2 @ lengths / (E * 0.01 * M)])


@pytest.mark.parametrize(("ends", "direction"), [(("A1", "C1"), "x"), (("A3", "A1"), "y")])
@pytest.mark.parametrize("middle", [2, 3])
def test_a_wall_over_two_bays_on_springs(ends, direction, middle):
    base = {"ux": 5e5, "uy": 5e5, "rx": 4e6, "ry": 4e6}
    structure = grid([0, middle, 6], [0, middle, 6], [wall(*ends, base=base, cracked=True)], remove=["*"])
    found = static(analyse(project(structure, [(H, 0), (H, M)])), direction)
    height = 2 * H
    expected = height**3 / (3 * E * 1.8) + height / (G * 0.5) + 1 / 5e5 + height**2 / 4e6
    assert found[f"u{direction}"][1] == approx(M * expected, rel=1e-5)


def test_a_tall_l_shaped_wall_bends_as_one_angle_section():
    """Loaded through the corner, its shear centre. The legs' centre lines are 4 m and 3 m long."""
    structure = grid([0, 4], [0, 3], [wall("A1", "B1"), wall("A1", "A2")], remove=["*"])
    storeys = [{"height": 3, "mass": 0, "repeat": 39}, {"height": 3, "mass": M, "centre": [0, 0], "polar_inertia": 0}]
    x, y = 0.8 * 2 / 1.4, 0.6 * 1.5 / 1.4
    moments = np.diag([0.2 * 4**3 / 3 + 3 * 0.2**3 / 12, 0.2 * 3**3 / 3 + 4 * 0.2**3 / 12]) - 1.4 * np.outer(
        [x, y], [x, y]
    )
    expected = 120**3 / (3 * E) * np.linalg.inv(moments) + np.diag(120 / (G * 5 / 6 * np.array([0.8, 0.6])))
    np.testing.assert_allclose(flexibility(analyse(project(structure, storeys))), expected, rtol=0.005)


@pytest.mark.parametrize(("ends", "direction", "side"), [(("A1", "B1"), "x", 0.5), (("A1", "A2"), "y", 0.3)])
def test_mainstones_width(ends, direction, side):
    """As FEMA 356 states it, with the clear panel and the columns' inertia in its plane."""
    clear_height, clear_length, inertia = H - 0.3, 5 - side, 0.15 * side**2 / 12
    slope = np.arctan(clear_height / clear_length)
    relative = (4e6 * 0.2 * np.sin(2 * slope) / (4 * E * inertia * clear_height)) ** 0.25
    width = 0.175 * (relative * H) ** -0.4 * np.hypot(clear_height, clear_length)
    derived, given = (
        static(analyse(project(grid([0, 5], [0, 5], infills=[infill(*ends, **options)]), [(H, M)])), direction)
        for options in ({}, {"width": float(width)})
    )
    assert derived[f"u{direction}"] == approx(given[f"u{direction}"], rel=1e-10, abs=0)


def test_the_parts_of_a_cantilevers_top_displacement():
    structure = {"type": "cantilever", "section": "stocky", "foundation": {"sliding": 2e5, "rocking": 3e6}}
    parts = analyse(project(structure, [(4, 30), (3, 20)]))["stiffness"]["top_displacement"]
    z, forces = np.array([4, 7]), 9.81 * np.array([30, 20])
    assert parts == approx(
        {
            "sliding": forces.sum() / 2e5,
            "rocking": forces @ z * 7 / 3e6,
            "bending": forces @ (z**2 * (21 - z)) / (6 * E * 0.0576),
            "shear": forces @ z / (G * 0.4),
        },
        rel=1e-10,
    )


def test_self_weight_and_masses_on_a_wall_and_on_supports():
    structure = grid([0, 4, 9], walls=[wall("A", "B")], infills=[infill("B", "C", width=0.5)])
    structure |= {"self_weight": True, "node_masses": {"W-A-B-1": 2, "A-2": 1, "C-0": 5}}
    results = analyse(project(structure, [(4, 30), (3, 20)]))
    upright, beam = 25 / 9.81 * (0.8 + 0.15), 25 / 9.81 * 0.15 * 5
    moving = [32 + 3.5 * upright + beam, 21 + 1.5 * upright + beam]
    assert results["mass"]["storeys"] == approx(moving)
    assert results["mass"]["on_supports"] == approx(5 + 2 * upright)
    assert sum(results["modes"]["effective_mass"]["x"]) == approx(sum(moving))


@pytest.mark.parametrize("ratio", [1e4, 1e8, 1e13])
def test_a_mass_on_a_very_stiff_spring_keeps_its_force(ratio):
    structure = {"type": "shear", "stiffness": [1e4 * ratio, 1e4, 1e4]}
    found = static(analyse(project(structure, [(3, 50)] * 3)))
    assert found["shear_x"] == approx([150, 100, 50], rel=1e-8)
    assert found["reactions/base/Fx"] == approx(-150, rel=1e-8)


@pytest.mark.parametrize(("size", "rigid"), [(1e3, False), (1e7, False), (1e10, True)])
def test_very_stiff_beams_give_a_shear_building(size, rigid):
    """Equal storeys: ω = 2 √(k/m) sin(π / (4n + 2))."""
    sections = {"column": {"material": "concrete", "A": size, "Iy": 0.003}}
    sections["beam"] = {"material": "concrete", "A": size, "Iy": size}
    storeys = [{"height": 3, "mass": 50, "repeat": 3, "rigid": rigid}]
    case = {"force": {"x": [1, 2, 3]}, "function": [[0, 1], [0.5, 0]], "duration": 5, "dt": 0.01}
    results = analyse(project(grid([0, 6]), storeys, sections, seismic=SEISMIC, time_history={"pulse": case}))
    assert results["modes"]["omega"][0] == approx(2 * np.sqrt(24 * E * 0.003 / 27 / 50) * np.sin(np.pi / 14), rel=1e-4)


def test_a_flexibility_matrix_with_nearly_rigid_storeys():
    matrix = np.minimum.outer(*[1e-4 + np.arange(3) * 1e-11] * 2)
    results = analyse(project({"type": "matrix", "flexibility": matrix}, [(3, 50)] * 3))
    assert results["modes"]["period"][0] == approx(2 * np.pi * np.sqrt(150e-4), rel=1e-6)


@pytest.mark.parametrize("count", [1, 200])
@pytest.mark.parametrize("structure", [{"type": "cantilever", "section": "column"}, grid([0]), grid([0], [0])])
def test_one_column_against_its_flexibility_matrix(structure, count):
    z = 3.0 * np.arange(1, count + 1)
    low, high = np.minimum.outer(z, z), np.maximum.outer(z, z)
    largest = np.linalg.eigvalsh(50 * low**2 * (3 * high - low) / (6 * E * 0.003125))[-1]
    case = {"force": {"x": [1] * count}, "function": [[0, 1], [0.5, 0]], "duration": 1, "dt": 0.01}
    storeys = [{"height": 3, "mass": 50, "repeat": count}]
    modes = analyse(project(structure, storeys, seismic=SEISMIC, time_history={"pulse": case}))["modes"]
    assert modes["period"][np.argmax(modes["mass_ratio"]["x"])] == approx(2 * np.pi * np.sqrt(largest), rel=1e-6)
