"""The geometric stiffness of two shell walls that lean and twist evenly, against N u / L by hand."""

import numpy as np
import pytest
from pytest import approx

from quakecalc.stages.design_effects.second_order.geometric_stiffness import geometric_stiffness
from quakecalc.stages.design_effects.situation.design_situation import DesignSituation
from quakecalc.structure.system.response import Response
from support.loaded import MATERIALS, wall
from support.seismic import site
from support.stage_outputs import outputs_by_stage

FACTOR = 2.0
# By wall: its compression in kN with that factor, its centre, and its length.
WALLS = {"P": (FACTOR * 200, (2, 0), 4), "R": (FACTOR * 100, (6, 3), 2)}
LEAN_X, LEAN_Y, TWIST = 0.01, 0.02, 0.003  # for each metre of height, at the origin


@pytest.fixture
def leaning(tmp_path):
    """The situation, its geometric stiffness, and the independent displacements of the lean and of the twist."""
    walls = [wall([0, 0], [4, 0], name="P", group="g"), wall([6, 2], [6, 4], name="R", group="g")]
    project = {
        "materials": MATERIALS,
        "storeys": [{"height": 3}],
        "structure": {
            "type": "frame3d",
            "mesh": 1,
            "mesh_check": False,
            "walls": [w | {"model": "shell"} for w in walls],
        },
        "loads": [{"members": "[PR]-*", "permanent": 50}],
        "seismic": site(),
    }
    outputs = outputs_by_stage(tmp_path, project)
    model = outputs["stiffness"].data
    situation = DesignSituation(
        model=model,
        member_model=model.member_model,
        gravity_cases=model.gravity_cases,
        gravity=outputs["gravity"].data.combined,
        design=outputs["rsa"].data.design,
        amplification=None,
        modal=None,
        peaks={},
    )
    x, y, z = model.member_model.shell_mesh.xyz.T
    lean, twist = np.zeros((2, len(z), 6))
    lean[:, :2] = np.outer(z, [LEAN_X, LEAN_Y])
    twist[:, [0, 1, 5]] = TWIST * np.column_stack([-y * z, x * z, z])
    fields = np.column_stack([lean.ravel(), twist.ravel()])
    independent = np.linalg.lstsq(model.member_model.dofs_to_nodes.toarray(), fields, rcond=None)[0]
    return situation, geometric_stiffness(situation, FACTOR), *independent.T


def test_the_work_of_the_leaning_weight(leaning):
    """Twice the work is Σ N h γ², where γ is the slope. Under a twist, γ² has the mean r² + l² / 12 over a wall."""
    _, geometric, lean, twist = leaning
    assert lean @ geometric.matrix @ lean == approx(FACTOR * 300 * 3 * (LEAN_X**2 + LEAN_Y**2), rel=1e-3)
    inertia = sum(N * (x**2 + y**2 + length**2 / 12) for N, (x, y), length in WALLS.values())
    assert twist @ geometric.matrix @ twist == approx(3 * TWIST**2 * inertia, rel=0.01)


def test_the_supports_the_walls_and_their_group_hold_the_leaning_weight(leaning):
    situation, geometric, lean, twist = leaning
    added = Response(situation.layout, geometric.rows @ (lean + twist)).as_forces()
    shear = np.zeros(2)
    torque = 0.0
    for name, (N, (x, y), length) in WALLS.items():
        Fx, Fy = -N * (LEAN_X - TWIST * y), -N * (LEAN_Y + TWIST * x)
        Mz = -N * length**2 / 12 * TWIST
        (reaction,) = [forces for support, forces in added["reactions"].items() if support.startswith(name)]
        assert [reaction[force] for force in ("Fx", "Fy", "Mz")] == approx([Fx, Fy, Mz], rel=0.01)
        member = added["members"][f"{name}-1"]
        axes = situation.axes[situation.frame.members.index(f"{name}-1")]
        for force, at_foot in (("Vy", axes[1] @ (Fx, Fy, 0)), ("Vz", axes[2] @ (Fx, Fy, 0)), ("T", Mz)):
            assert member[force] == approx([at_foot, -at_foot], rel=0.01)
        shear += (Fx, Fy)
        torque += Mz + (x - 10 / 3) * Fy - (y - 1) * Fx  # about the group's centroid
    group = added["groups"]["g"]
    assert [group[force][0] for force in ("Vx", "Vy", "T")] == approx([*shear, torque], rel=0.01)
