"""Each self-check stops the calculation when a fault of its own kind is injected."""

from dataclasses import replace

import numpy as np
import pytest

from quakecalc.dynamics import history
from quakecalc.errors import SelfCheckError
from quakecalc.stages.model.matrices import member_working as members
from quakecalc.stages.modes import eigen
from quakecalc.stages.time_history import case as time_history
from quakecalc.structure.system import frame_model as reduction
from quakecalc.structure.system.reduced_system import System
from support.building import SEISMIC, analyse, grid, project
from support.shells import box, building, core, slab

PULSE = {"force": {"x": [10, 20, 30]}, "function": [[0, 1], [0.5, 0]], "duration": 1, "dt": 0.01}
FRAME = project(grid([0, 6]), [(3, 50)] * 3, seismic=SEISMIC, time_history={"pulse": PULSE})


def mixed(modes):
    """The second and third shapes turned into each other: still orthonormal, but no longer modes."""
    c, s = np.cos(0.01), np.sin(0.01)
    return replace(modes, shapes=modes.shapes @ np.array([[1, 0, 0], [0, c, -s], [0, s, c]]))


def first_twice(modes):
    return replace(modes, omega=modes.omega[[0, 0, 2]], shapes=modes.shapes[:, [0, 0, 2]])


def too_large(run):
    return replace(run[0], peak=replace(run[0].peak, values=2 * run[0].peak.values)), run[1]


FAULTS = {
    "self-check symmetry": (reduction, "condense", lambda found: (found[0] + np.triu(found[0], 1) * 1e-6, *found[1:])),
    "self-check eigen_residual": (eigen, "solve_modes", mixed),
    "self-check orthogonality": (eigen, "solve_modes", first_twice),
    "self-check effective_mass": (
        eigen,
        "solve_modes",
        lambda m: replace(m, omega=m.omega[:2], shapes=m.shapes[:, :2]),
    ),
    "self-check rayleigh": (eigen, "solve_modes", lambda m: replace(m, omega=m.omega[::-1], shapes=m.shapes[:, ::-1])),
    "self-check equilibrium": (reduction, "assemble", lambda found: replace(found, reactions=1.001 * found.reactions)),
    "self-check abs_bound.pulse": (time_history, "_solve", too_large),
    "step member.C-A-1.axial does not reproduce": (members, "local_stiffness", lambda k: 1.001 * k),
}


def test_the_sound_model_passes_every_check():
    names = {"symmetry", "eigen_residual", "orthogonality", "effective_mass", "rayleigh", "equilibrium"}
    assert set(analyse(FRAME)["self_checks"]) >= names | {"abs_bound.pulse", "direct_integration.pulse"}


@pytest.mark.parametrize("check", FAULTS)
def test_an_injected_fault_stops_the_calculation(check, monkeypatch):
    module, name, spoil = FAULTS[check]
    sound = getattr(module, name)
    monkeypatch.setattr(module, name, lambda *arguments: spoil(sound(*arguments)))
    with pytest.raises(SelfCheckError, match=check):
        analyse(FRAME)


@pytest.mark.parametrize(("check", "part"), [("cut_equilibrium", "node_forces"), ("gravity_reactions", "loads")])
def test_wrong_forces_in_a_loaded_mesh_are_caught(check, part, monkeypatch):
    sound = reduction.assemble
    monkeypatch.setattr(reduction, "assemble", lambda *a: replace(it := sound(*a), **{part: 1.001 * getattr(it, part)}))
    with pytest.raises(SelfCheckError, match=f"self-check {check}"):
        analyse(building([3], core(1, 1, 4, 3), [slab(box(0, 0, 6, 4))], mesh=1.5))


def test_a_mode_that_the_iteration_skips_is_caught(monkeypatch):
    sound = eigen.solve_modes
    monkeypatch.setattr(reduction, "MOST_MODES_WITH_SLABS", 0)
    monkeypatch.setattr(
        eigen, "solve_modes", lambda *given: replace(m := sound(*given), omega=m.omega[1:], shapes=m.shapes[:, 1:])
    )
    with pytest.raises(SelfCheckError, match="self-check sturm"):
        analyse(building([3], core(1, 1, 4, 3), [slab(box(0, 0, 6, 4), rigid=False)], mesh=1))


def test_rayleighs_period_catches_a_wrong_static_solution(monkeypatch):
    sound = System.deflection
    monkeypatch.setattr(System, "deflection", lambda system, forces: 1.0001 * sound(system, forces))
    with pytest.raises(SelfCheckError, match="self-check rayleigh"):
        analyse(FRAME)


def test_direct_integration_catches_a_mode_stepped_with_the_wrong_damping(monkeypatch):
    """The worked step follows the first mode, so it cannot see this."""
    sound = history.integrate
    monkeypatch.setattr(history, "integrate", lambda omega, zeta, *rest: sound(omega, zeta * [1, 1.2, 1], *rest))
    with pytest.raises(SelfCheckError, match=r"self-check direct_integration\.pulse"):
        analyse(FRAME)


def test_the_polynomial_catches_a_wrong_root(monkeypatch):
    sound = eigen.solve_modes
    monkeypatch.setattr(eigen, "solve_modes", lambda *given: replace(m := sound(*given), omega=m.omega * [1, 1.001]))
    with pytest.raises(SelfCheckError, match="self-check polynomial"):
        analyse(project({"type": "matrix", "flexibility": [[1e-4, 1e-4], [1e-4, 3e-4]]}, [(3, 50)] * 2))
