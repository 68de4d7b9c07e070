"""The chapters on the response spectrum and the time histories agree with themselves, and with each tower."""

from collections import defaultdict

import numpy as np
import pytest
from pytest import approx

from quakecalc.report.contents import arrange
from quakecalc.stages.graph.results import run_jobs
from quakecalc.working.blocks import Array, Figure, Highlight, Step, Table
from quakecalc.working.drawing import FigureText
from quakecalc.working.expr import operands
from support.seismic import frame, jobs_of, noise, record, shear_building, site, table

E = 30e6
MASS = 80.0  # t, of each slab
PLATEAU = 2.0  # m/s², Sd of `site()` between 0.15 and 0.5 s
COLUMN_STIFFNESS = {"low": 5000.0, "high": 20000.0}  # kN/m; the periods are 0.397 and 0.199 s
CHAPTERS = ("rsa", "time_history")


def two_towers(**blocks):
    """Two slabs that share nothing, each on four cantilevers: at 3 m, and at 6 m. Each is a single oscillator."""
    nodes, members, sections, slabs = {}, {}, {}, []
    for storey, (name, x) in enumerate((("low", 0), ("high", 10)), 1):
        height = 3 * storey
        inertia = COLUMN_STIFFNESS[name] * height**3 / (3 * E)
        sections[name] = {"material": "m", "A": 10.0, "Iy": inertia, "Iz": inertia, "J": 1e-12}
        corners = [[x, 0], [x + 4, 0], [x + 4, 4], [x, 4]]
        slabs.append({"name": name, "storeys": [storey], "outline": corners})
        for i, corner in enumerate(corners):
            nodes |= {f"{name}{i}": [*corner, 0], f"{name}-top{i}": [*corner, height]}
            members[f"{name}-c{i}"] = {"nodes": [f"{name}{i}", f"{name}-top{i}"], "section": name}
    supports = {name: "fixed" for name in nodes if "top" not in name}
    return {
        "materials": {"m": {"E": E}},
        "sections": sections,
        "storeys": [{"height": 3, "mass": MASS, "repeat": 2}],
        "structure": {"type": "frame3d", "nodes": nodes, "members": members, "supports": supports, "slabs": slabs},
        "seismic": site(),
    } | blocks


def eccentric(**blocks):
    """Three storeys, stiffer in y than in x, with the mass off centre. They have nine modes."""
    return table(ky=9000.0, storey={"centre": [6, 7], "repeat": 3}, **blocks)


def shaken(folder, directions="xy"):
    """Return the blocks of one case under single records, and of one under a set of three."""
    records = {f"r{i}": record(folder, f"r{i}", noise(i, 100)) for i in range(3)}
    names = list(records)
    in_set = {"x": names, "y": names[1:] + names[:1]}
    return {
        "records": records,
        "record_sets": {"three": {d: in_set[d] for d in directions}},
        "time_history": {"one": {"ground": dict(zip(directions, names, strict=False))}, "all": {"set": "three"}},
    }


def contents_of(folder, project, short=False):
    outputs = run_jobs(jobs_of(folder, project)).values()
    return arrange([block for output in outputs for block in output.blocks], short)


def printed(contents, kind, chapters=CHAPTERS):
    """Return the entries of one kind that are on the pages."""
    entries = [entry for chapter in contents.sections if chapter.name in chapters for entry in chapter.written]
    return [e for e in entries if e.number and isinstance(e.block, kind) and getattr(e.block, "rows", None) != ()]


def worked(entry):
    return entry.block.expr.at(**dict(zip(entry.block.expr.axes, entry.element, strict=True)))


def numbers_in(block):
    if isinstance(block, Step):
        return np.ravel(block.expr.value)
    if isinstance(block, Array):
        return block.values.ravel()
    values = [value for column in block.columns for value in column.values]
    return np.array([value for value in values if isinstance(value, float)])


def holds(block, value):
    return np.isclose(np.abs(numbers_in(block)), abs(value), rtol=1e-7, atol=1e-12).any()


def tower_drift(name):
    """Sd / ω², in m."""
    return PLATEAU * MASS / (4 * COLUMN_STIFFNESS[name])


@pytest.mark.parametrize("short", [False, True])
def test_each_tower_has_its_own_drift_and_no_page_has_their_difference(tmp_path, short):
    project = two_towers(rsa={"accidental_eccentricity": 0})
    contents = contents_of(tmp_path, project, short)
    tables = {entry.block.id: entry.block for entry in printed(contents, Table, ["rsa"])}
    drifts = next(c for c in tables["design-diaphragms"].columns[1:] if c.head.text == "$d_x$")
    assert drifts.values == approx([tower_drift("low"), tower_drift("high")])
    assert contents.steps["design.diaphragm.x.drift"].expr.value == approx(tower_drift("low"))

    of_storey = contents.steps["design.drift_x"].expr.value[1]  # the high slab less the low one
    assert of_storey > 3 * tower_drift("high")
    assert not [id for id, block in tables.items() if holds(block, of_storey)]
    assert all(worked(entry).value != approx(of_storey) for entry in printed(contents, Step, ["rsa"]))


def test_no_time_history_page_has_one_tower_less_the_other(tmp_path):
    contents = contents_of(tmp_path, two_towers(**shaken(tmp_path)))
    for case in ("one", "all"):
        every_quantity = contents.places[f"history-{case}-all"].block
        of_storey = next(c for c in every_quantity.columns if c.head.text == "$d_x$").values[1]
        assert not [e.id for e in printed(contents, Table) if holds(e.block, of_storey)]
        assert all(worked(entry).value != approx(of_storey) for entry in printed(contents, Step))


def test_the_displacement_diagram_joins_each_tower_to_the_ground(tmp_path):
    contents = contents_of(tmp_path, two_towers())
    figure = next(figure for figure in contents.every(Figure) if figure.id == "rsa-ux")
    lines = figure.panels[-1].items[0]
    expected = [0, 1000 * tower_drift("low"), np.nan, 0, 1000 * tower_drift("high"), np.nan]
    assert lines.x == approx(expected, nan_ok=True)
    assert lines.y == approx([0, 3, np.nan, 0, 6, np.nan], nan_ok=True)


def test_every_diagram_labels_its_largest_value(tmp_path):
    contents = contents_of(tmp_path, shear_building(storeys=17))
    figures = [figure for figure in contents.every(Figure) if figure.id.startswith("rsa-")]
    assert len(figures) == 4
    for panel in (panel for figure in figures for panel in figure.panels):
        labels = [abs(item.text) for item in panel.items if isinstance(item, FigureText)]
        assert max(labels) == approx(np.nanmax(np.abs(panel.items[0].x)))


PROJECTS = {
    "plane": lambda folder: frame(**shaken(folder, "x")),
    "spatial": lambda folder: eccentric(**shaken(folder)),
    "missing mass": lambda folder: eccentric(rsa={"modes": 5, "missing_mass": True}),
    "towers": lambda folder: two_towers(checks={"cap_displacement": True}, **shaken(folder)),
}


@pytest.fixture(scope="module", params=PROJECTS)
def contents(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("chapters")
    return contents_of(folder, PROJECTS[request.param](folder))


def test_a_symbol_has_one_value_in_an_analysis(contents):
    values = defaultdict(list)
    for entry in printed(contents, Step):
        step = entry.block
        # Each member and each time history has its own heading, under which its symbols hold.
        section = step.id.split(".")[1] if step.id.startswith(("forces.", "history.")) else "rsa"
        indices = {axis: index + 1 for axis, index in zip(step.expr.axes, entry.element, strict=True)}
        values[section, step.symbol.format(**indices)].append(float(worked(entry).value))
    assert len(values) > 30
    assert not {key: found for key, found in values.items() if found != approx([found[0]] * len(found))}


def test_the_target_of_an_operand_holds_its_number(contents):
    wrong = []
    links = 0
    for entry in printed(contents, Step, (*CHAPTERS, "records")):
        for operand in operands(worked(entry)):
            if operand.ref and not operand.ref.startswith("input:"):
                links += 1
                whole = contents.whole(operand.ref)
                target = contents.steps.get(whole) or contents.places[whole].block
                if not all(holds(target, value) for value in np.ravel(operand.value) if abs(value) > 1e-9):
                    wrong.append((entry.id, operand.symbol, operand.ref))
    assert links > 50
    assert not wrong


def test_each_direction_has_a_worked_correlation_of_its_own_modes(tmp_path):
    contents = contents_of(tmp_path, table(ky=9000.0, storey={"repeat": 2}))  # symmetric: a mode moves in x or in y
    pairs = [id.split(".")[2:] for id in contents.steps if id.startswith("rsa.rho.") and not id.endswith("ratio")]
    for direction in "xy":
        shears = contents.steps[f"rsa.{direction}.base"].expr.value
        assert any(all(shears[int(mode) - 1] > 1e-3 for mode in pair) for pair in pairs)


def test_the_helper_tables_of_cqc_are_off_the_standard_pages_but_keep_their_files(tmp_path):
    contents = contents_of(tmp_path, eccentric())
    for id in ("correlation", "rsa.x.cqc.shear.terms"):
        assert contents.places[id].file
        assert not contents.places[id].number


def test_the_printed_ratios_include_the_lowest_of_each_rule(tmp_path):
    contents = contents_of(tmp_path, shear_building(storeys=12, **shaken(tmp_path, "x")))
    ratios = contents.places["history-one-rules"].block
    assert len(ratios.rows) < len(ratios.columns[0].values)
    for column in ratios.columns[-3:]:
        assert column.values[list(ratios.rows)].min() == approx(column.values.min())


def test_a_top_displacement_that_a_corner_exceeds_says_where_it_is(tmp_path):
    highlights = {h.id: h for h in contents_of(tmp_path, eccentric(**shaken(tmp_path))).every(Highlight)}
    for case in ("one", "all"):
        top = highlights[f"history.{case}.displacement.x"]
        assert highlights[f"history.{case}.corner.x"].value > top.value
        assert "at the mass centre" in top.text.english()
