"""Beams under a bending slab, against the equilibrium of their supports and a finer mesh; and lintels under a floor."""

import re

import numpy as np
import pytest

from support.building import analyse, grid, member, project, wall

HINGES = {"releases": {"start": ["My"], "end": ["My"]}}


def floor(mesh, secondary=False, **options):
    """One bay of 6 by 6 m under 8 kN/m²."""
    structure = grid([0, 3, 6] if secondary else [0, 6], [0, 6], **options)
    if secondary:
        structure["grid"] |= {"remove": ["C-B?-1"], "override": {"B-B1-B2-1": HINGES}}
    slab = {"outline": [[0, 0], [6, 0], [6, 6], [0, 6]], "material": "concrete", "thickness": 0.12, "bending": True}
    structure |= {"slabs": [slab | {"loads": {"permanent": 8}}], "mesh": mesh, "mesh_check": False}
    return project(structure, [{"height": 3}])


def gravity(data):
    return analyse(data)["static"]["permanent"]


@pytest.mark.parametrize("options", [{}, {"override": {"B-*": HINGES}}])
def test_beams_and_slab_together_load_the_column(options):
    found = gravity(floor(0.5, **options))
    together = sum(
        found["members"][beam]["Vz"][0] + found["slab_shear"][beam][0] for beam in ("B-A1-B1-1", "B-A1-A2-1")
    )
    assert together == pytest.approx(8 * 36 / 4, rel=0.005)  # less the load on the column's own node


@pytest.mark.parametrize(
    ("beam", "options", "by_hand"),
    [("B-A1-B1-1", {"override": {"B-*": HINGES}}, 36), ("B-B1-B2-1", {"secondary": True}, 54)],
)
def test_the_shear_at_a_hinge_converges_near_the_45_degree_rule(beam, options, by_hand):
    coarse, fine = (gravity(floor(mesh, **options))["members"][beam]["Vz"] for mesh in (0.4, 0.2))
    assert coarse == pytest.approx(fine, rel=0.05)
    assert fine == pytest.approx([by_hand] * 2, rel=0.25)


def test_a_load_on_the_beam_itself_reaches_its_hinge_whichever_way_it_is_typed():
    found = []
    for ends in (("A1-1", "B1-1"), ("B1-1", "A1-1")):
        data = floor(0.5, override={"B-*": HINGES}) | {"loads": [{"members": "B-A1-B1-1", "permanent": 20}]}
        data["structure"]["members"] = {"B-A1-B1-1": member(*ends, "beam", **HINGES)}
        found.append(gravity(data)["members"]["B-A1-B1-1"]["Vz"])
    unloaded = gravity(floor(0.5, override={"B-*": HINGES}))["members"]["B-A1-B1-1"]["Vz"]
    assert found[0] == pytest.approx(found[1][::-1])
    assert np.subtract(found[0], unloaded) == pytest.approx([20 * 5.5 / 2] * 2, rel=0.1)


@pytest.mark.parametrize(("span", "depth"), [(1.2, 0.7), (2.5, 0.4)])
def test_the_margin_for_lintels_covers_a_real_slab(span, depth):
    door = {"at": 2, "width": span, "height": 3 - depth}
    length = 4 + span
    walls = [wall([0, y], [length, y], openings=[door]) for y in (0, 4)] + [wall([length / 2, 1], [length / 2, 3])]
    outline = [[0, 0], [length, 0], [length, 4], [0, 4]]
    found = []
    for rigid in (True, False):
        slab = {"outline": outline, "material": "concrete", "thickness": 0.12, "rigid": rigid}
        structure = {"type": "frame3d", "walls": walls, "slabs": [slab], "mesh_check": False}
        found.append(analyse(project(structure, [(3, 40)] * 4)))
    warnings = [[text for text in results["warnings"] if "lintels" in text] for results in found]
    margin = int(re.search(r"up to (\d+) %", warnings[0][0])[1]) / 100
    growth = np.divide(*(results["rsa"]["x"]["cqc"]["drift_x"] for results in found[::-1])).max() - 1
    assert growth < margin < 2.5 * growth
    assert not warnings[1]
