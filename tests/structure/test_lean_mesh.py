"""Buildings that are crowded with walls: the number of elements, the triangles, and the memory."""

import re

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import spsolve

from quakecalc.errors import InputError
from quakecalc.project import memory
from quakecalc.structure.elements.shell import nodal_tributary_areas, shell_rigidities, shell_stiffness
from quakecalc.structure.geometry.shells import shell_meshes
from support.building import analyse
from support.shells import box, building, shell, slab, turned


def crowded(**structure):
    """Nine short walls that are not in line, each with a window of its own, and an L of two more."""
    walls = [shell("L1", [0, 0], [2, 0]), shell("L2", [0, 0], [0, 1.1])]
    for k in range(9):
        x, y = 0.6 + 2.9 * (k % 3) + 0.13 * k, 1.4 + 2.4 * (k // 3) + 0.09 * k
        window = {"at": 0.4, "width": 0.8, "height": 1 + 0.11 * k, "sill": 0.3 + 0.07 * k}
        walls.append(shell(f"W{k}", [x, y], [x + 1.7, y] if k % 2 else [x, y + 1.7], openings=[window]))
    slabs = [slab(box(0, 0, 10, 9), bending=True)]
    return building([3, 3], walls, slabs, **({"mesh": 1.25} | structure))


@pytest.fixture(scope="module")
def results():
    return analyse(crowded())


def test_a_lean_mesh_carries_the_whole_load(results):
    reactions = results["static"]["permanent"]["reactions"]
    assert sum(reaction["Fz"] for reaction in reactions.values()) == pytest.approx(2 * 90 * 8)


def test_a_lean_mesh_does_not_depend_on_how_the_building_is_typed(results):
    data = turned(crowded(), 0.6, (4000, -7000))
    assert analyse(data)["modes"]["period"] == pytest.approx(results["modes"]["period"], rel=1e-6)


def test_the_standard_mesh_is_kept_if_it_fits_and_is_the_softer(results, monkeypatch):
    monkeypatch.setattr(shell_meshes, "MOST_TIMES_PLAIN", 100)
    standard = analyse(crowded())
    assert standard["mesh"]["elements"] > 2 * results["mesh"]["elements"]
    ratios = np.divide(results["modes"]["period"][:3], standard["modes"]["period"][:3])
    assert ((ratios > 0.94) & (ratios < 1)).all()


@pytest.mark.parametrize("thickness", [0.1, 0.01])
@pytest.mark.parametrize(("held", "factor"), [([2], 0.004062), ([2, 3, 4], 0.001265)])
def test_a_plate_of_triangles_does_not_lock(thickness, held, factor):
    """The middle of a square plate, simply supported or clamped, deflects factor q a⁴ / D (Timoshenko's plates)."""
    side, count = 6, 12
    lines = np.linspace(0, side, count + 1)
    points = np.stack(np.meshgrid(lines, lines, indexing="ij"), -1).reshape(-1, 2)
    first = np.arange(len(points)).reshape(count + 1, -1)[:-1, :-1].reshape(-1, 1)
    lower, upper = [0, count + 1, count + 2, count + 2], [count + 2, 1, 0, 0]
    triangles = np.vstack([first + np.array(corners) for corners in (lower, upper)])
    membrane, plate, shear = shell_rigidities(1e7, 1e7 / 2.6, 0.3, thickness)
    blocks = shell_stiffness(points[triangles], membrane, plate, shear)
    dofs = (6 * triangles[:, :, None] + np.arange(6)).reshape(-1, 24)
    stiffness = sparse.csc_array((blocks.ravel(), (np.repeat(dofs, 24, 1).ravel(), np.tile(dofs, 24).ravel())))
    forces, is_held = np.zeros((len(points), 6)), np.zeros((len(points), 6), bool)
    np.add.at(forces[:, 2], triangles, nodal_tributary_areas(points[triangles]))
    is_held[:, [0, 1, 5]] = True
    is_held[np.ix_(np.isin(points, [0, side]).any(axis=1), held)] = True
    free = np.flatnonzero(~is_held)
    deflection = spsolve(stiffness[free][:, free], forces.ravel()[free])[free % 6 == 2].max()
    assert deflection == pytest.approx(factor * side**4 / plate[0, 0], rel=0.025)


def test_a_mesh_that_would_not_fit_is_refused_with_a_size_that_does(monkeypatch):
    monkeypatch.setenv(memory.SETTING, "285 MB")
    with pytest.raises(InputError, match=r"elements of a mesh of 0\.6 m would need about 0\.3\d GB") as caught:
        analyse(crowded(mesh=0.6))
    advised = float(re.search(r"Write mesh: ([\d.]+\d)", str(caught.value))[1])
    assert analyse(crowded(mesh=advised))["mesh"]["size"] == advised
    with pytest.raises(InputError, match="mesh_check: false"):
        analyse(crowded(mesh_check=True))


@pytest.mark.parametrize("setting", ["12", "plenty", "1,5 GB"])
def test_the_unit_of_the_memory_is_not_guessed(setting, monkeypatch):
    monkeypatch.setenv(memory.SETTING, setting)
    with pytest.raises(InputError, match="not an amount of memory"):
        memory.usable_memory()


def test_a_container_limits_the_memory(tmp_path, monkeypatch):
    (tmp_path / "small").write_text("2000000\n")
    (tmp_path / "none").write_text("max\n")
    monkeypatch.delenv(memory.SETTING, raising=False)
    monkeypatch.setattr(memory, "_CONTAINER_LIMITS", [tmp_path / name for name in ("absent", "none", "small")])
    assert memory.usable_memory() == pytest.approx(1.7e6)
