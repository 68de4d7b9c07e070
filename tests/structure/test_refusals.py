"""Bad models are refused in the engineer's words, with the line to look at."""

import pytest

from quakecalc import InputError
from support.building import analyse, grid, infill, member, project, text_of, typed_grid, wall

HINGED = {"releases": {"start": ["My"], "end": ["My"]}}
STOREYS = [(3, 50), (3, 50)]


def portal(**more):
    frame = typed_grid([0, 6], None, [3, 3])
    return frame | {block: frame.get(block, {}) | entries for block, entries in more.items()}


def stiff(size):
    return {"beam": {"material": "concrete", "A": size, "Iy": size}}


BAD = {
    "sway": (
        grid([0, 6], base="pinned", override={"B-*": HINGED}),
        r"mechanism: node A-2 is free to move in x",
        "structure",
    ),
    "sway in y": (
        grid([0, 6], [0, 5], base="pinned", override={"B-?1-?2-*": HINGED}),
        r"mechanism: node A1-2 is free to move in y \(uy\)",
        "structure",
    ),
    "dangling bar": (
        portal(nodes={"tip": [9, 3]}, members={"bar": member("B-1", "tip", "bar", type="truss")}),
        r"node tip is free to move in z \(uz\)",
        "tip",
    ),
    "spinning member": (
        grid([0, 6], [0, 5])
        | {"nodes": {"a": [9, 0, 0], "b": [12, 0, 0]}, "members": {"tie": member("a", "b", "beam")}}
        | {"supports": {"a": "pinned", "b": "pinned"}},
        r"node a is free to rotate about x \(rx\)",
        "a",
    ),
    "pinned wall": (grid([0, 4], walls=[wall("A", "B", base="pinned")]), "mechanism: node A-2 .* in x", "structure"),
    "loose node": (portal(nodes={"lost": [3, 1]}), "node lost is loose", "lost"),
    "zero length": (
        portal(nodes={"twin": [6, 3]}, members={"stub": member("B-1", "twin", "beam")}),
        "member stub has zero length: nodes B-1 and twin",
        "stub",
    ),
    "off its floor": (portal(nodes={"B-1": [6, 3.004]}), "node B-1 is 4 mm above the level of floor 1", "B-1"),
    "empty floor": (typed_grid([0, 6], None, [3, 3.5]), "floor 2, at z = 6 m, has no node on it", "- height"),
    "unknown node": (portal(members={"new": member("A-1", "B-3", "beam")}), "there is no node B-3", "new"),
    "held floor": (portal(supports={"B-1": "pinned"}), "support at node B-1 restrains rigid floor 1 in ux", "B-1"),
    "all end zone": (grid([0, 6], override={"C-A-1": {"end_zones": [2, 1]}}), "end zones of member C-A-1", "C-A-1"),
    "no such member": (grid([0, 6], remove=["C-Z-*"]), "matches no member", "- C-Z-*"),
    "wall off the grid": (grid([0, 6], walls=[wall("A", "Q")]), "not two different points", "- from"),
    "listed twice": (grid([0, 6], walls=[wall("A", "B"), wall("B", "A")]), "listed twice", "- from"),
    "no frame round the infill": (grid([0, 6], infills=[infill("A", "B")], remove=["C-A-2"]), "Mainstone", "- from"),
}


@pytest.mark.parametrize("name", BAD)
def test_refused_with_its_cause_and_line(name):
    structure, words, line = BAD[name]
    data = project(structure, STOREYS)
    with pytest.raises(InputError, match=words) as refusal:
        analyse(data)
    assert text_of(data).splitlines()[refusal.value.faults[0].line - 1].strip().startswith(line)


def test_a_mechanism_is_found_in_a_tall_frame():
    structure = grid([0, 5.1, 9.7], [0, 4.3], base="pinned", override={"B-*": HINGED})
    with pytest.raises(InputError, match="mechanism: node A1-60 is free to move"):
        analyse(project(structure, [(3.1, 50)] * 60))


@pytest.mark.parametrize(
    "data",
    [
        project(grid([0, 6]), STOREYS, stiff(1e14)),
        project(grid([0, 6]), [{"height": 3, "mass": 50, "rigid": False}], stiff(1e9)),
        project({"type": "shear", "stiffness": [1e4, 1e17]}, STOREYS),
    ],
)
def test_stiffness_beyond_the_arithmetic_is_not_called_a_mechanism(data):
    with pytest.raises(InputError, match=r"so much stiffer .* round-off"):
        analyse(data)


@pytest.mark.parametrize(("mass", "warned"), [(50, False), (50_000, True), (0.05, True)])
def test_a_period_far_from_the_usual_warns_of_units(mass, warned):
    warnings = analyse(project(grid([0, 6]), [(3, mass)] * 2))["warnings"]
    assert any("Check the units" in warning for warning in warnings) == warned


@pytest.mark.parametrize(("modulus", "warned"), [(4000, True), (249_000, True), (251_000, False), ("4000 MPa", False)])
def test_an_infills_modulus_typed_in_mpa_without_its_unit_warns(modulus, warned):
    data = project(grid([0, 6], infills=[infill("A", "B")]), STOREYS)
    data["materials"]["brick"]["E"] = modulus
    warnings = analyse(data)["warnings"]
    assert any("E of brick is only" in warning for warning in warnings) == warned
    assert not any("first period" in warning for warning in warnings)


def test_a_floor_that_supports_hold_still_is_refused():
    held = {f"{point}-1": "pinned" for point in ("A1", "A2", "B1", "B2")}
    data = project(grid([0, 6], [0, 5]) | {"supports": held}, [{"height": 3, "mass": 0, "rigid": False}, (3, 50)])
    with pytest.raises(InputError, match="floor 1 cannot turn in plan"):
        analyse(data)
