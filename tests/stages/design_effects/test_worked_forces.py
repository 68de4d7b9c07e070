"""Forces that the results or the worked examples give a second time, against statics. In kN and m."""

import numpy as np
from pytest import approx

from quakecalc.working.blocks import Step
from support.loaded import loaded, lone_wall, wall
from support.posts import changed, posts, slab, stiffness
from support.seismic import analysed, site
from support.stage_outputs import outputs_by_stage


def worked_steps(output):
    return {block.id: block.expr.value for block in output.blocks if isinstance(block, Step)}


def test_the_concurrent_forces_of_a_group_are_those_of_a_cantilever(tmp_path):
    """One storey of 3 m: the moment at the foot is 3 m times the shear, and the shear is the base shear."""
    project = loaded(1, (0, 4), None, {"walls": [wall("A", "B", name="W", group="g")]})
    results = analysed(tmp_path, project | {"loads": [{"members": "W-*", "permanent": 50}]})
    (at_foot,) = results["design_effects"]["concurrent"]["groups"]["g"]
    shear = results["rsa"]["design"]["shear_x"][0]
    assert sorted(np.diagonal(at_foot)) == approx([0, shear, 3 * shear], abs=1e-3)


def test_the_worked_envelope_of_a_cantilever_ends_without_a_moment(tmp_path):
    """With one mass the analysed diagram is straight, so the line of 5.4.2.4(5) follows it to 0 at the free top."""
    steps = worked_steps(outputs_by_stage(tmp_path, lone_wall(1, length=1))["design_effects"])
    assert steps["walls.top"] == approx(0, abs=1e-6)


def test_the_first_order_response_has_a_theta_for_each_direction(tmp_path):
    """θ = q P / (k h) for a slab of 360 kN on four cantilevers."""
    project = posts({0: (40, [1]), 6: (40, [1])}, [slab(0, 6, [1])], seismic=site(q={"x": 3, "y": 2}))
    first_order = analysed(tmp_path, changed(project, p_delta=True))["design_effects"]["first_order"]
    assert first_order["theta"] == {
        d: approx([q * 360 / (stiffness(40) * 3)], rel=1e-4) for d, q in (("x", 3), ("y", 2))
    }
