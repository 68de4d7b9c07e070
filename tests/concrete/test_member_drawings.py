"""The plans and elevations of utilisations and required areas, and the live page's colours, against the results."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
import shapely

from quakecalc.live.colouring import colour_fields
from quakecalc.live.details import element_details
from quakecalc.live.inputs import WatchedInputs
from quakecalc.live.scene.building import model_scene
from quakecalc.live.session import Save
from quakecalc.project.loading import EmbeddedFiles, load_bytes
from quakecalc.report.figures import styles
from quakecalc.report.figures.drawing import draw
from quakecalc.report.report_data import project_report_data
from quakecalc.stages.graph.results import reported_blocks, results_of, run_jobs
from quakecalc.stages.resistance import MemberSummary
from quakecalc.stages.resistance.drawings import style_of
from quakecalc.working.blocks import Figure
from quakecalc.working.drawing import FigureText
from support.drawn import strokes, words

HOOPS = {"diameter": 0.01, "spacing": 0.1}
COLUMN_BARS = {"members": "C*", "bars": {"diameter": 0.02, "b": 3, "h": 3}, "hoops": HOOPS | {"legs": 3}}
BEAM_BARS = {"members": "B*", "top": "4x16", "bottom": "3x16", "hoops": HOOPS}
PROJECT = {
    "format": 1,
    "materials": {"c": {"class": "C30/37"}, "s": {"E": 2.1e8}},
    "sections": {
        "column": {"material": "c", "b": 0.45, "h": 0.45, "cracked": True},
        "beam": {"material": "c", "b": 0.3, "h": 0.5, "cracked": True},
        "tie": {"material": "s", "A": 1e-5},
    },
    "storeys": [{"height": 3, "repeat": 3}],
    "loads": [{"members": "B*", "permanent": 15}],
    "seismic": {"agR": 0.8, "ground": "B", "spectrum_type": 1, "q": 1.5},
    "design_effects": {"ductility": "DCL"},
}
GRID = {"x": [0, 4, 10], "y": [0, 5], "columns": "column", "beams": "beam"}


def analysed(structure, bars, **more):
    """A save of the live page, and the report's figures by id."""
    reinforcement = {"steel": "B500C", "cover": 0.03} | ({"members": bars} if bars else {})
    project = PROJECT | {"structure": {"type": "frame3d"} | structure, "reinforcement": reinforcement} | more
    source = load_bytes(json.dumps(project).encode(), "a.yaml", EmbeddedFiles({}))
    data = project_report_data(source, None)
    outputs = run_jobs(data.graph.jobs)
    save = Save(1, WatchedInputs(Path("a.yaml")), source, data, outputs, results_of(data.graph, outputs))
    return save, {block.id: block for block in reported_blocks(data.graph, outputs) if isinstance(block, Figure)}


def largest(save, name):
    own = save.results["resistance"]["members"][name]["utilisation"]
    return max(value for key, value in own.items() if key.startswith(("bending", "shear")))


def mm2(area):
    return str(math.ceil(round(1e6 * area, 3)))


def styles_on_page(save, field="Utilisation"):
    style_of_element = colour_fields(save)[f"Resistance: {field}"].style_of
    elements = model_scene(save.model, save.source.project).elements
    return {element.name: style_of_element(element) for element in elements}


def panel_of(save, name):
    elements = model_scene(save.model, save.source.project).elements
    return element_details(save, next(element for element in elements if element.name == name))


@pytest.fixture(scope="module")
def weak():
    """One beam is too weak, one has no bars, and a steel tie is not checked."""
    beams = ["B-A*", "B-B1-*", "B-B2-*", "B-C1-C2-1", "B-C1-C2-2"]
    bars = [COLUMN_BARS, BEAM_BARS | {"members": beams}, {"members": "B-B1-C1-1", "top": "2x12"}]
    tie = {"T": {"nodes": ["A1-0", "B1-1"], "section": "tie", "type": "truss"}}
    return analysed({"grid": GRID, "members": tie}, bars)


def test_the_plan_has_the_failing_beam_in_its_place_and_tells_the_others_apart(weak):
    save, figures = weak
    panel = figures["utilisation-plan-1-1"].panels[0]
    assert largest(save, "B-B1-C1-1") > 1
    assert round(largest(save, "B-B1-C1-1"), 2) in words(panel)
    bubbles = {item.text: item for item in panel.items if isinstance(item, FigureText) and isinstance(item.text, str)}
    (failing,) = strokes(panel, "fails")
    middle = shapely.Polygon(failing).centroid
    assert (middle.x, middle.y) == pytest.approx(((bubbles["B"].x + bubbles["C"].x) / 2, bubbles["1"].y), abs=0.02)
    assert len(strokes(panel, "not checked")) == 1
    assert round(largest(save, "B-A1-B1-1"), 2) in words(panel)  # the tie under this beam does not hide it
    assert len(strokes(figures["utilisation-plan-3-1"].panels[0], "no bars")) == 1
    assert "Grid line 1, y = 0 m" in words(figures["utilisation-elevations"].panels[0])
    assert "not checked" in draw(figures["utilisation-plan-1-1"], "en")


def test_the_live_page_has_the_same_states_and_the_numbers_of_the_results(weak):
    save, _ = weak
    shown = styles_on_page(save)
    assert [shown[name] for name in ("B-B1-C1-1", "B-C1-C2-3", "T")] == ["fails", "no bars", "not checked"]
    assert styles_on_page(save, "Utilisation in shear")["B-B1-C1-1"].startswith("utilisation")
    entry = save.results["resistance"]["members"]["B-B1-C1-1"]
    panel = panel_of(save, "B-B1-C1-1")
    utilisations, required = panel["checks"]
    assert panel["outcome"]["status"] == "fail"
    assert ["Bending", "", entry["utilisation"]["bending"]] in utilisations["rows"]
    assert list(map(str, required["rows"][0][2:])) == list(map(mm2, entry["As_required"]["top"]))
    assert [table["title"] for table in panel_of(save, "B-C1-C2-3")["checks"]] == ["Required areas"]


def test_like_storeys_share_a_plan_of_their_worst_and_doubtful_forces_show_no_pass():
    with_masses = [{"height": 3, "repeat": 3, "mass": 90}]  # more than the loads, so the columns lack weight
    save, figures = analysed({"grid": GRID}, [COLUMN_BARS, BEAM_BARS | {"top": "4x20"}], storeys=with_masses)
    assert save.results["verdicts"]["resistance.beams.bending"]["status"] == "not checked"
    (plan,) = (figure for id, figure in figures.items() if id.startswith("utilisation-plan"))
    assert round(max(largest(save, f"B-B1-C1-{storey}") for storey in (1, 2, 3)), 2) in words(plan.panels[0])
    assert plan.caption.english().startswith("Storeys 1–3")
    assert "no colour shows a pass" in plan.caption.english()
    assert all(style.endswith("in doubt") for style in styles_on_page(save).values() if style)
    assert panel_of(save, "C-A1-1")["outcome"]["status"] == "not checked"


@pytest.mark.parametrize("is_backwards", [False, True])
def test_the_areas_read_as_the_beam_lies_in_a_turned_building(is_backwards):
    turn = np.exp(0.4j)
    nodes, members = {}, {}
    for i, x in enumerate((0, 4, 10)):
        for j, y in enumerate((0, 5)):
            point = (x + 1j * y) * turn
            nodes |= {f"n{i}{j}{k}": [point.real, point.imag, 3 * k] for k in (0, 1)}
            members[f"C{i}{j}"] = {"nodes": [f"n{i}{j}0", f"n{i}{j}1"], "section": "column"}
            if i:
                members[f"Bx{i}{j}"] = {"nodes": [f"n{i - 1}{j}1", f"n{i}{j}1"], "section": "beam"}
        members[f"By{i}"] = {"nodes": [f"n{i}01", f"n{i}11"], "section": "beam"}
    if is_backwards:
        members["Bx20"]["nodes"].reverse()
    structure = {"nodes": nodes, "members": members, "supports": {name: "fixed" for name in nodes if name[-1] == "0"}}
    save, figures = analysed(structure, None, storeys=[{"height": 3}], loads=[{"members": "Bx20", "permanent": 60}])

    top = save.results["resistance"]["members"]["Bx20"]["As_required"]["top"]
    assert mm2(top[0]) != mm2(top[2])
    from_left = top[::-1] if is_backwards else top
    assert " | ".join(map(mm2, from_left)) in words(figures["required-plan-1-1"].panels[0])
    assert not any(id.startswith("utilisation-") for id in figures)


def test_piers_and_lintels_each_have_their_areas():
    wall = {"name": "S", "from": "B1", "to": "C1", "material": "c", "thickness": 0.25, "cracked": True}
    wall["openings"] = [{"at": 2, "width": 1.2, "height": 2.1}]
    save, figures = analysed(
        {"grid": GRID, "walls": [wall], "mesh": 1, "mesh_check": False}, None, storeys=[{"height": 3}]
    )
    summaries = save.outputs[save.key("resistance")].data.members
    labels = [label for label in words(figures["required-plan-1-1"].panels[0]) if isinstance(label, str)]
    for name, key in (("S-1/P1", "boundary"), ("S-1/P2", "boundary"), ("S-1/L1", "top")):
        assert any(mm2(max(summaries[name].required[key])) in label for label in labels), name


@pytest.mark.parametrize(
    ("status", "utilisation", "style"),
    [
        ("pass", 0.5, "utilisation 1"),
        ("pass", 1.0, "utilisation 4"),
        ("fail", 1.001, "fails"),
        ("fail", None, "fails"),
        ("fail", 0.4, "fails in detailing"),
        ("note", 0.4, "no bars"),
        ("not checked", 0.4, "not checked"),
    ],
)
def test_only_a_pass_has_the_colour_of_a_band(status, utilisation, style):
    assert style_of(MemberSummary("beam", 1, status, utilisation)) == style


def test_the_bands_darken_and_a_failure_is_far_darker_in_a_grey_print():
    def grey(style):  # the luma of ITU-R BT.601
        return np.frombuffer(bytes.fromhex(styles.FILLS[style]["facecolor"][1:]), np.uint8) @ (0.299, 0.587, 0.114)

    bands = [grey(f"utilisation {band}") for band in (1, 2, 3, 4)]
    assert bands == sorted(bands, reverse=True)
    assert grey("fails") < bands[-1] / 2
