"""What is drawn, against the sizes in the file and closed forms."""

import base64
import pickle
from urllib.parse import urlencode

import numpy as np
import pytest

from quakecalc import InputError, analyse
from quakecalc.live.scene.building import mechanism_scene, mode_motion, model_scene
from quakecalc.live.scene.members import MemberPrisms
from quakecalc.project.loading import load
from quakecalc.stages.graph.results import run_jobs
from quakecalc.stages.graph.wiring import JobGraph, project_graph
from quakecalc.structure.system.solving.mechanisms import MechanismError
from support import ROOT
from support.commands import edit
from support.live_projects import CORE, PORTAL, SWAYING, TOWERS
from support.projects import CANTILEVER, SHEAR, SPACE, changed, source


def solved(project):
    """The model and its first mode."""
    modes = next(job for job in project_graph(project).reported if job.stage == "eigen")
    outputs = run_jobs(JobGraph((modes,)).jobs)
    return outputs[modes.arguments["model"].key].data, outputs[modes.key].data.shapes[:, 0]


def scene_of(text):
    project = source(text).project
    model, shape = solved(project)
    return model_scene(model, project), mode_motion(model, shape)


def unpacked(packed, name, width, kind="<u4"):
    return np.frombuffer(base64.b64decode(packed[name]), kind).reshape(-1, width)


def vertices(scene, name):
    """Which of them belong to an element, as the browser gets them."""
    packed = scene.packed()
    return unpacked(packed, "owner", 1).ravel() == [element[0] for element in packed["elements"]].index(name)


def box(scene, name):
    xyz = scene.xyz[vertices(scene, name)]
    return np.array([xyz.min(axis=0), xyz.max(axis=0)])


def facing(scene, axis, *names):
    """The area of the elements' faces that look along an axis, each side counted once."""
    faces = unpacked(scene.packed(), "faces", 3)
    a, b, c = scene.xyz[faces[np.any([vertices(scene, name) for name in names], axis=0)[faces[:, 0]]]].swapaxes(0, 1)
    return np.abs(np.cross(b - a, c - a)[:, axis]).sum() / 4


def test_members_have_their_sizes_and_turn_with_their_axes():
    scene, _ = scene_of(PORTAL)
    assert box(scene, "C-B-2") == pytest.approx(np.array([[5.75, -0.15, 3], [6.25, 0.15, 6]]))
    assert box(scene, "B-A-B-1") == pytest.approx(np.array([[0, -0.125, 2.7], [6, 0.125, 3.3]]))
    storeys = {element.name: element.storeys for element in scene.elements}
    assert [storeys[name] for name in ("A-0", "C-A-1", "B-A-B-1", "C-A-2")] == [(1, 1), (1, 1), (1, 1), (2, 2)]


def test_walls_and_slabs_have_their_thickness_and_their_openings():
    scene, _ = scene_of(CORE)
    assert box(scene, "E-2") == pytest.approx(np.array([[7.85, 0, 3], [8.15, 5, 6]]))
    assert facing(scene, 1, "S-1", "S-1/P1", "S-1/P2", "S-1/L1") == pytest.approx(4 * 3 - 1 * 2)
    assert box(scene, "S-2/L1") == pytest.approx(np.array([[1, -0.1, 5], [2, 0.1, 6]]))
    assert box(scene, "S-2, opening 1") == pytest.approx(np.array([[1, -0.1, 3], [2, 0.1, 5]]))
    assert facing(scene, 2, "Flat, floor 1") == pytest.approx(40 - 2)
    assert facing(scene, 2, "Roof, floor 2") == pytest.approx(40 - 1)
    assert box(scene, "Roof, floor 2")[:, 2] == pytest.approx([5.925, 6.075])
    assert np.hypot(*(scene.xyz[vertices(scene, "C-A2-1"), :2] - (0, 5)).T) == pytest.approx(0.2)
    meshed = unpacked(scene.packed(), "mesh", 2)[:, 0]
    assert vertices(scene, "Flat, floor 1")[meshed].any() and not vertices(scene, "Roof, floor 2")[meshed].any()


def test_a_rigid_slab_moves_in_plan_as_one_body_with_the_wall_under_it():
    scene, nodal = scene_of(CORE)
    moved = scene.moved(nodal)
    at = vertices(scene, "Roof, floor 2") | (vertices(scene, "E-2") & (scene.xyz[:, 2] == 6))
    places, motion = scene.xyz[at, :2], moved[at, :2]
    stretch = np.einsum("ijk,ijk->ij", places[:, None] - places, motion[:, None] - motion)
    assert np.abs(motion).max() > 0.1 and np.abs(stretch).max() < 1e-9
    assert not moved[vertices(scene, "S-0")].any()


@pytest.mark.parametrize("releases", ["{}", "{end: [My]}"])
def test_a_column_bends_as_a_cantilever_under_a_force_at_its_tip(releases):
    """x² (3 − x) / 2 of the tip's displacement, whether the tip's node turns with it or a hinge lies between."""
    model, _ = solved(
        source(changed(PORTAL, "beam}", f"beam, override: {{C-A-1: {{releases: {releases}}}}}}}")).project
    )
    frame = model.frame.with_members([model.frame.members.index("C-A-1")])
    nodal = np.zeros((len(frame.xyz), 6))
    nodal[frame.ends[0, 1], [0, 4]] = 1.0, 1.5 / 3 if releases == "{}" else -7.0
    bars = MemberPrisms(frame, frame.xyz)
    stations, x = bars.carrier_displacements(nodal)[len(nodal) :], bars.station_shares
    assert stations[:, 0] == pytest.approx(x**2 * (3 - x) / 2)
    assert stations[:, 4] == pytest.approx(x * (2 - x) / 2)


def test_a_shear_building_sways_in_its_mode():
    """Springs 2k and k under equal masses: the floors move as √2 − 1 to 1."""
    scene, nodal = scene_of(SHEAR)
    first, second = (scene.moved(nodal)[vertices(scene, f"Floor {j}"), 0] for j in (1, 2))
    assert first / second == pytest.approx(np.sqrt(2) - 1)


def test_loads_are_drawn_where_they_act_with_their_sizes():
    loads = {element.name: element for element in scene_of(PORTAL)[0].elements if element.layer == "load"}
    assert list(loads) == ["Load on node B-2", "Load on B-A-B-1"]
    assert dict(loads["Load on B-A-B-1"].facts)["Permanent"] == "120 kN in total, at most 20 kN/m"
    assert dict(loads["Load on node B-2"].facts)["Permanent"] == "70 kN"
    assert [key for one in loads.values() for _, key in one.keys] == [("loads", 1), ("loads", 0)]


def test_a_mechanism_moves_without_straining_and_its_refusal_pickles_as_any_other():
    project = source(SWAYING).project
    with pytest.raises(MechanismError) as caught:
        solved(project)
    scene = mechanism_scene(caught.value, project)
    moved = scene.moved(caught.value.motion)
    sway = moved[vertices(scene, "B-A-B-2"), 0].mean()
    assert abs(sway) > 0.1 and moved[vertices(scene, "C-B-2"), 0] == pytest.approx(sway, rel=1e-6)
    leaning = vertices(scene, "C-A-1")
    assert moved[leaning, 0] == pytest.approx(sway * scene.xyz[leaning, 2] / 3, abs=1e-6)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert type(copy) is InputError and copy.faults == caught.value.faults


def test_a_wall_that_can_topple_is_drawn_with_its_mesh():
    wall = "{from: [0, 0], to: [4, 0], material: c, thickness: 0.2, base: pinned}"
    text = "format: 1\nmaterials: {c: {E: 30 GPa}}\nstoreys: [{height: 3, mass: 9, plan: [4, 4]}]\n"
    project = source(text + f"structure: {{type: frame3d, mesh: 1, walls: [{wall}]}}").project
    with pytest.raises(MechanismError) as caught:
        solved(project)
    scene = mechanism_scene(caught.value, project)
    at = vertices(scene, "W1-1")
    sway = np.abs(scene.moved(caught.value.motion)[at, 1])
    assert sway.max() > 0.1 and sway == pytest.approx(sway.max() * scene.xyz[at, 2] / 3, abs=1e-6)


@pytest.mark.slow
def test_sticks_springs_infills_and_wide_columns_can_be_drawn():
    files = [ROOT / "tests" / "cases" / f"{name}.yaml" for name in ("modal-equation", "wall-on-springs", "csi-1-020")]
    for project in (source(CANTILEVER).project, source(SPACE).project, *(load(file).project for file in files)):
        model, shape = solved(project)
        scene = model_scene(model, project)
        packed, moved = scene.packed(), scene.moved(mode_motion(model, shape))
        owner = unpacked(packed, "owner", 1).ravel()
        assert np.isfinite(moved).all() and moved.any() and len(moved) == len(unpacked(packed, "xyz", 3, "<f4"))
        assert set(owner[unpacked(packed, "faces", 3)].ravel()) == set(range(len(packed["elements"])))
        assert len({tuple(element[:2]) for element in packed["elements"]}) == len(packed["elements"])


def test_a_click_gives_the_section_the_forces_and_the_line_as_the_file_now_stands(serve):
    served = serve(PORTAL)
    results, column = analyse(served.path), served.element("C-A-1")
    assert dict(column["facts"])["b × h"] == "0.3 × 0.5 m"
    assert [(place["what"], place["line"]) for place in column["places"]] == [("Column", 10), ("Section", 5)]
    envelope = column["tables"][0]
    most, least = (results["envelope"][bound]["members"]["C-A-1"]["My"] for bound in ("max", "min"))
    assert envelope["heads"] == ["start max", "start min", "end max", "end min"]
    assert ["My", "kNm", most[0], least[0], most[1], least[1]] in envelope["rows"]
    reaction = results["static"]["combined"]["reactions"]["B-0"]["Fz"]
    assert ["Fz", "kN", reaction] in served.element("B-0")["tables"][-1]["rows"]
    edit(served.path, "format: 1\n", "format: 1\n# a remark\n")
    assert [place["line"] for place in served.element("C-A-1")["places"]] == [11, 6]


def test_a_click_on_a_pier_gives_its_wall_too_and_one_on_an_opening_its_own_line(serve):
    served = serve(CORE)
    pier = served.element("S-1/P2")
    assert pier["places"][0]["line"] == 12 and "Envelope (the whole of S-1)" in [t["title"] for t in pier["tables"]]
    assert served.element("S-2, opening 1")["places"][0]["text"] == "- {at: 1, width: 1, height: 2}"
    assert served.element("S-0")["tables"]


def colours(served, field):
    names = [element[0] for element in served.drawn("scene.json").json["elements"]]
    return dict(zip(names, served.drawn(f"colours.json?{urlencode({'field': field})}").json["values"], strict=True))


def test_colours_are_the_values_in_the_results(serve):
    served = serve(PORTAL)
    results = analyse(served.path)
    found = {field["id"]: colours(served, field["id"]) for field in served.state()["model"]["fields"]}
    moment, drift = found["Envelope: My, moment"], found["Drift: Drift in x, mass centre"]
    bounds = [results["envelope"][bound]["members"]["C-B-1"]["My"] for bound in ("max", "min")]
    assert moment["C-B-1"] == np.abs(bounds).max() and moment["A-0"] is None
    assert [drift["C-A-1"], drift["C-A-2"]] == [100 * ratio for ratio in results["checks"]["x"]["drift_ratio"]]


def test_a_simply_supported_beam_is_coloured_by_its_moment_at_midspan(serve):
    """w L² / 8."""
    served = serve(changed(PORTAL, "beam}", "beam, override: {B-A-B-1: {releases: {start: [My], end: [My]}}}}"))
    assert colours(served, "Envelope: My, moment")["B-A-B-1"] == pytest.approx(20 * 6**2 / 8)
    assert [row[2] for row in served.element("B-A-B-1")["tables"][1]["rows"]] == pytest.approx([90, 3])


def test_two_towers_are_each_coloured_by_their_own_drift(serve):
    served = serve(TOWERS)
    results, drift = analyse(served.path), colours(served, "Drift: Drift in x, mass centre")
    light, heavy = sorted(100 * one["drift_ratio"] for one in results["checks"]["x"]["diaphragms"].values())
    assert heavy > 2 * light
    assert [drift[name] for name in ("C-B1-1", "Light, floor 1", "C-C1-1", "Heavy, floor 1")] == [light] * 2 + [
        heavy
    ] * 2
