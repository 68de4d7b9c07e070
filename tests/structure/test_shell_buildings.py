"""Whole buildings of shells: against closed forms, against OpenSeesPy's own mesh, and by their invariants."""

import numpy as np
import pytest

from quakecalc.stages.model.mesh import wall_comparison
from quakecalc.structure.system import frame_model as reduction
from quakecalc.structure.system.cross_checks.cantilever_wall import cantilever_stiffness
from support.building import SEISMIC, E, G, analyse, grid, member, project, static, wall
from support.shells import DOOR, box, building, columns, core, shell, slab, turned

LEVELS = [0, 3, 6, 9]


def plane_wall(height, length, mesh, **options):
    walls = [shell("A", [0, 0], [length, 0], **options)]
    return project({"type": "frame2d", "walls": walls, "mesh": mesh, "mesh_check": False}, [(height, 10)])


def test_a_slender_wall_is_timoshenkos_cantilever():
    results = analyse(plane_wall(12, 2, 0.5))
    flexibility = 12**3 / (3 * E * 0.2 * 2**3 / 12) + 12 / (G * 0.2 * 2 * 5 / 6)
    assert results["stiffness"]["condensed"][0][0] == pytest.approx(1 / flexibility, rel=0.004)
    forces = static(results)
    assert abs(forces["members/A-1/My"]) == pytest.approx([120, 0], abs=1e-6)
    assert abs(forces["members/A-1/Vz"]) == pytest.approx([10, 10])
    assert (forces["reactions/A-0/Fx"], forces["reactions/A-0/My"]) == pytest.approx((-10, -120))


def test_a_shell_wall_has_the_signs_of_a_wide_column():
    found = [
        static(analyse(project(grid([0, 3, 8], walls=[wall("B", "A", model=model)]), [(3, 50)] * 3)))
        for model in ("column", "shell")
    ]
    for force in ("N", "Vz", "My"):
        key = next(key for key in found[1] if key.startswith("members/W-") and key.endswith(f"-1/{force}"))
        assert found[1][key] == pytest.approx(found[0][f"members/W-A-B-1/{force}"], rel=0.1)


def test_cracking_a_shell_halves_its_stiffness():
    whole, cracked = (
        analyse(plane_wall(3, 4, 1, openings=[DOOR], cracked=c))["modes"]["period"][0] for c in (False, True)
    )
    assert cracked == pytest.approx(whole * 2**0.5)


@pytest.mark.parametrize("openings", [[], [DOOR | {"at": 1.5}]])
def test_a_wall_alone_lies_between_the_cantilevers_of_its_piers_and_of_the_whole(openings, monkeypatch):
    found = []
    monkeypatch.setattr(
        wall_comparison, "cantilever_stiffness", lambda *wall: found.append(cantilever_stiffness(*wall)) or found[-1]
    )
    analyse(plane_wall(12, 4, 0.25, openings=openings))

    def timoshenko(length):
        return 1 / (12**3 / (3 * E * 0.2 * length**3 / 12) + 12 / (G * 0.2 * length * 5 / 6))

    if openings:
        assert 2 * timoshenko(1.5) < found[0] < timoshenko(4)
    else:
        assert found[0] == pytest.approx(timoshenko(4), rel=0.005)


def test_the_weight_over_a_door_goes_to_both_jambs_alike():
    walls = core(0, 0, 4, 3, openings=[DOOR | {"at": 1.5}])
    structure = {"type": "frame3d", "walls": walls, "slabs": [slab(box(0, 0, 4, 3))], "self_weight": True}
    results = analyse(project(structure | {"mesh": 0.5, "mesh_check": False}, [(3, 10)] * 2))
    assert np.array(results["mass"]["centres"])[:, 0] == pytest.approx([2, 2], abs=1e-9)  # by symmetry


def test_the_period_of_a_wall_converges_at_nearly_second_order():
    """Held at its corners against Poisson's strain, the fixed foot keeps the order a little under 2."""
    a, b, c = (analyse(plane_wall(4, 4, size))["modes"]["period"][0] for size in (1, 0.5, 0.25))
    assert 1.5 < np.log2((b - a) / (c - b)) < 2.2


def test_a_beam_that_meets_a_wall_converges_with_the_mesh():
    """Joined at one node, it would add more to the period with every halving, without end."""

    def period(size):
        walls = [wall("A", "B", model="shell"), wall("C", "D", model="shell")]
        structure = grid([0, 2, 4, 6], walls=walls) | {"mesh": size, "mesh_check": False}
        return analyse(project(structure, [(3, 50)] * 2))["modes"]["period"][0]

    coarse, usual, fine = map(period, (1, 0.5, 0.25))
    assert 0 < fine - usual < 0.9 * (usual - coarse) and fine < 1.03 * usual


def untidy(bending=False, **structure):
    """A basement box, a core with a door and a window, a setback, and a beam from the core to a column."""
    walls = core(1, 1, 4, 3, storeys=[1, 2, 3])
    walls[1]["openings"] = [{"at": 0.5, "width": 1, "height": 1, "sill": 1}]
    walls += [shell("B1", [0, 0], [8, 0], storeys=[1]), shell("B2", [0, 0], [0, 4], storeys=[1])]
    frame = columns({"P": ([7.5, 3], 2), "Q": ([5.5, 1], 3)}, LEVELS)
    frame["nodes"] |= {f"K-{j}": [4, 3, LEVELS[j]] for j in (1, 2)}
    frame["members"] |= {f"B-{j}": member(f"K-{j}", f"P-{j}", "beam") for j in (1, 2)}
    slabs = [
        slab(box(0, 0, 8, 4), storeys=[1, 2], bending=bending),
        slab(box(0, 0, 6, 4), storeys=[3], bending=bending),
    ]
    return building([3, 3, 3], walls, slabs, **frame, **structure)


@pytest.mark.slow
@pytest.mark.parametrize("bending", [False, True])
def test_an_untidy_building_beside_opensees(bending):
    """Two meshes, two elements and two kinds of joint: the forces may differ by 5 % of the largest of their kind."""
    from support.peers.opensees_shells import Building

    data = untidy(bending)
    results, (periods, expected) = analyse(data), Building(data, 0.25, embedded=0.5).solve()
    np.testing.assert_allclose(results["modes"]["period"][:3], periods[:3], rtol=0.02)
    for case in ("x", "y", *["gravity"] * bending):
        ours = static(results, case) if case != "gravity" else None
        # In y the beam to P only follows the flange's shear lag at the joint, which the two models treat differently.
        posts = ["C-Q-1", "C-Q-3", *["C-P-1", "C-P-2"] * (case != "y")]
        for names in ([name for name in expected[case] if name[0] in "SENW"], posts):
            found = [
                [
                    ours[f"members/{name}/{force}"][0]
                    if ours
                    else results["static"]["permanent"]["members"][name][force][0]
                    for force in ("N", "Vz", "My")
                ]
                for name in names
            ]
            reference = np.abs([expected[case][name] for name in names])
            np.testing.assert_allclose(np.abs(found), reference, rtol=0, atol=0.05 * reference.max(), err_msg=case)


@pytest.mark.slow
@pytest.mark.parametrize("bending", [False, True])
def test_turning_and_moving_the_building_changes_nothing(bending):
    data = untidy(bending, mesh=1)
    here, there = analyse(data), analyse(turned(data, 0.6, (4000, -7000)))
    np.testing.assert_allclose(there["modes"]["period"], here["modes"]["period"], rtol=1e-6)
    for name, forces in here["static"]["combined"]["members"].items():
        assert there["static"]["combined"]["members"][name]["N"] == pytest.approx(forces["N"], abs=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("bending", [False, True])
def test_coordinates_rounded_to_the_centimetre_leave_no_crack(bending):
    data = untidy(bending, mesh=0.7)
    data["structure"]["walls"].append(shell("T", [2.5, 3], [2.5, 4]))  # meets the core and the slab's edge midway
    exact, rounded = analyse(data), analyse(turned(data, 0.6, (40, -70), digits=2))
    np.testing.assert_allclose(rounded["modes"]["period"][:3], exact["modes"]["period"][:3], rtol=0.02)
    assert any("were joined" in text for text in rounded["warnings"])


def test_piers_lintels_and_the_group_are_in_equilibrium():
    results = analyse(building([3, 3], core(1, 1, 4, 3), [slab(box(0, 0, 6, 4))], mesh=1))
    mass, f = results["mass"]["storeys"][0], static(results)
    assert f["groups/core/Vx"] == pytest.approx([-2 * mass, -mass])
    assert f["groups/core/My"] == pytest.approx([-9 * mass, -3 * mass])
    assert f["groups/core/N"] == pytest.approx([0, 0], abs=1e-6)
    assert f["groups/core/T"] == pytest.approx([0, 0], abs=1e-6)  # the mass centre is on the core's x axis
    for force in ("N", "Vz"):
        assert f[f"members/S-1/P1/{force}"][0] + f[f"members/S-1/P2/{force}"][0] == pytest.approx(
            f[f"members/S-1/{force}"][0], abs=1e-6
        )
    shear, moments = f["members/S-1/L1/Vz"], f["members/S-1/L1/My"]
    assert abs(shear[0]) > 0.1 * mass and shear[0] == pytest.approx(-shear[1])
    assert moments.sum() == pytest.approx(-shear[0] * DOOR["width"])
    assert "cut_equilibrium" in results["self_checks"]


@pytest.mark.parametrize("base", ["fixed", "pinned"])
def test_a_ground_beam_from_a_walls_foot_leaves_the_reactions_in_balance(base):
    frame = {
        "nodes": {"a": [4, 1, 0], "b": [7, 1, 0]},
        "members": {"G": member("a", "b", "beam")},
        "supports": {"b": "pinned"},
    }
    forces = static(
        analyse(building([3], core(1, 1, 4, 3, base=base), [slab(box(0, 0, 6, 4), 9.81)], mesh=1.5, **frame))
    )
    assert sum(value for key, value in forces.items() if key.endswith("/Fx")) == pytest.approx(-24)


def long_floor(**more):
    """Between two stiff end walls, with a stub that takes the load in x."""
    walls = [shell("L", [0, 0], [0, 2], thickness=1), shell("R", [20, 0], [20, 2], thickness=1)]
    return building([1], walls, [slab(box(0, 0, 20, 2), rigid=False, modifiers={"f12": 1})], mesh=1, **more)


def test_a_flexible_floor_is_a_beam_in_its_plane():
    results = analyse(long_floor())
    forces, cuts = static(results, "y"), results["floor_cuts"]
    along, at = np.array(cuts["angle"]) == 0, np.array(cuts["at"])
    load, middle = 8 * 2 / 9.81, along & (np.abs(at - 10) < 0.01)
    moments = forces["floor_cuts/M"]
    # Statics: the moment at midspan, less the ends' fixity, is w L² / 8.
    assert abs(moments[middle] - moments[along][0]) == pytest.approx(load * 20**2 / 8, rel=0.01)
    assert np.abs(forces["floor_cuts/V"][along]).max() == pytest.approx(load * (10 - 0.5), rel=1e-6)


@pytest.mark.slow
def test_the_sparse_solver_finds_the_dense_ones_modes_and_makes_up_the_missing_mass(monkeypatch):
    pulse = {"force": {"y": [100]}, "function": [[0, 0], [0.5, 1], [1, 0]], "duration": 1, "dt": 0.002}
    data = long_floor(blocks={"seismic": SEISMIC, "time_history": {"pulse": pulse}})
    dense = analyse(data)
    monkeypatch.setattr(reduction, "MOST_MODES_WITH_SLABS", 0)
    found = analyse(data)
    count = len(found["modes"]["period"])
    assert 12 <= count < len(dense["modes"]["period"]) and "sturm" in found["self_checks"]
    np.testing.assert_allclose(found["modes"]["period"], dense["modes"]["period"][:count], rtol=1e-8)
    for d in "xy":
        assert "missing_mass" in found["rsa"][d]
        assert found["rsa"][d]["cqc"][f"shear_{d}"] == pytest.approx(dense["rsa"][d]["cqc"][f"shear_{d}"], rel=0.02)
    peaks = [results["time_history"]["pulse"]["peak"] for results in (found, dense)]
    assert peaks[0]["members"]["L-1"]["Vz"] == pytest.approx(peaks[1]["members"]["L-1"]["Vz"], rel=0.002)
    assert peaks[0]["floor_cuts"]["M"] == pytest.approx(peaks[1]["floor_cuts"]["M"], abs=1)


@pytest.mark.slow
def test_a_coarse_mesh_is_warned_of_and_the_check_can_be_switched_off():
    def of(size, check):
        data = plane_wall(3, 6, size, openings=[{"at": 2, "width": 2, "height": 2.5}])
        data["structure"]["mesh_check"] = check
        results = analyse(data)
        return results["mesh"].get("second"), any("second mesh" in text for text in results["warnings"])

    (coarse, warned), (fine, still) = of(6, True), of(0.25, True)
    assert warned and not still and abs(fine["change"][0]) < 0.03 < abs(coarse["change"][0])
    assert of(6, False) == (None, False)


def test_an_outline_gives_mass_centre_and_polar_inertia():
    """By hand: a 6 × 4 rectangle less a 2 × 1 one."""
    found = analyse(
        building([3], core(0, 0, 3, 2), [slab(box(0, 0, 6, 4), 9.81, openings=[box(3.5, 2, 5.5, 3)])], mesh=2)
    )
    centre = (24 * np.array([3, 2]) - 2 * np.array([4.5, 2.5])) / 22
    polar = 24 * (52 / 12 + ((centre - (3, 2)) ** 2).sum()) - 2 * (5 / 12 + ((centre - (4.5, 2.5)) ** 2).sum())
    assert found["diaphragms"]["1"] == {
        "storey": 1,
        "mass": pytest.approx(22),
        "centre": pytest.approx(centre),
        "polar_inertia": pytest.approx(polar),
    }


def test_separate_slabs_are_separate_buildings():
    def towers(*starts):
        walls = [
            w | {"name": f"{w['name']}{x}", "group": f"core{x}", "thickness": 0.2 + x / 100}
            for x in starts
            for w in core(x, 0, x + 3, 2)
        ]
        return analyse(
            building(
                [3, 3], walls, [slab(box(x, 0, x + 4 + x / 10, 3)) for x in starts], {"seismic": SEISMIC}, mesh=1.5
            )
        )

    both, alone = towers(0, 10), [towers(0), towers(10)]
    np.testing.assert_allclose(
        both["modes"]["period"], sorted(np.ravel([one["modes"]["period"] for one in alone]))[::-1]
    )
    for name, one in zip("ab", alone, strict=True):
        assert both["rsa"]["x"]["cqc"]["diaphragms"][f"1{name}"]["shear_x"] == pytest.approx(
            one["rsa"]["x"]["cqc"]["shear_x"][0]
        )
    # 4.3.2: e times each one's own width, times its share of the floor's force.
    forces = np.array(both["lateral_force"]["y"]["forces"]["height"])
    for x, width in ((0, 4), (10, 5)):
        assert -both["rsa"]["y"]["torsion"]["groups"][f"core{x}"]["T"][0] == pytest.approx(
            0.05 * width * width / 9 * forces.sum()
        )


def test_columns_beside_a_mezzanine_are_free_of_it():
    places = {p: (xy, 2) for p, xy in zip("ABCDEF", ([0, 0], [0, 4], [4, 0], [4, 4], [10, 0], [10, 4]), strict=True)}
    slabs = [slab(box(0, 0, 4, 4), storeys=[1]), slab(box(0, 0, 10, 4), storeys=[2])]
    forces = static(analyse(building([3, 3], (), slabs, **columns(places, LEVELS))))
    assert forces["members/C-E-1/Vz"] == pytest.approx(forces["members/C-E-2/Vz"])
    assert abs(forces["members/C-A-1/Vz"][0]) > 1.2 * abs(forces["members/C-A-2/Vz"][0])
