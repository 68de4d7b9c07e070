"""The drawings, measured as a checker with a ruler would. Expected values are the input's, or closed forms."""

from itertools import combinations

import numpy as np
import pytest
import shapely
from matplotlib.backends.backend_agg import FigureCanvasAgg

from quakecalc.report.figures.drawing import compose, draw
from quakecalc.stages.drawings.projections import AXONOMETRIC, merge_segments
from quakecalc.stages.drawings.solid_view import EYE, ProjectedFace, visible
from quakecalc.workflow.codec import decode, encode
from support.drawn import SEISMIC, areas, core, drawn, slab, strokes, words

GRID = {"x": [0, 6, 10], "y": [0, 5], "columns": "post", "beams": "beam"}


def test_a_plan_is_to_scale_and_names_what_differs():
    grid = GRID | {"override": {"C-C2-*": "stout", "C-B1-*": {"roll": "90 deg"}}}
    _, figures = drawn({"grid": grid, "slabs": [slab(0, 0, 10, 5, openings=[[[1, 1], [3, 1], [3, 2], [1, 2]]])]})
    figure, (panel,) = figures["plan-1"], figures["plan-1"].panels
    scale = np.ptp(strokes(panel, "slab")[0][:, 0]) / 10
    assert np.array(areas(panel, "slab")) / scale**2 == pytest.approx([50, -2])
    sizes = sorted(tuple((np.ptp(ring, axis=0) / scale).round(6)) for ring in strokes(panel, "cut"))
    assert sizes == [(0.3, 0.6), *[(0.6, 0.3)] * 4, (0.8, 0.8)]  # h lies along x unless the column is turned
    assert {"A", "B", "C", "1", "2", 6, 4, 10, 5, "80×80", "t 20", "G 7 kN/m²"} <= set(words(panel))
    assert figure.caption.english().startswith("Floors 1–2. Unless marked: columns 30×60; beams 25×50")


@pytest.mark.slow
def test_floors_that_differ_have_their_own_plans_up_to_a_limit(monkeypatch):
    monkeypatch.setattr("quakecalc.stages.drawings.plans.MOST_PLANS", 4)
    loads = [{"members": f"B-A1-B1-{j}", "permanent": j} for j in range(1, 8)]
    _, figures = drawn({"grid": GRID}, storeys=7, loads=loads)
    plans = {int(id[5:]): figure for id, figure in figures.items() if id.startswith("plan-")}
    assert list(plans) == [1, 3, 4, 7]
    assert all(f"G {j} kN/m" in words(figure.panels[0]) for j, figure in plans.items())
    assert "Floors 2, 5–6 differ from these and are not drawn" in plans[7].caption.english()


def test_a_plan_tells_the_masses_that_its_floors_give():
    _, figures = drawn({"grid": GRID}, storeys=3, mass=55)
    assert "Load or mass of each floor, 1–3: 55 t" in figures["plan-1"].caption.english()


def test_each_tower_has_its_own_centres():
    grid = GRID | {"x": [0, 5, 15, 20], "columns": "square", "remove": ["B-B?-C?-*"]}
    _, figures = drawn({"grid": grid, "slabs": [slab(0, 0, 5, 5), slab(15, 0, 20, 5)]}, mass=None)
    (panel,) = figures["plan-1"].panels
    middles = [ring[:-1].mean(axis=0) for ring in strokes(panel, "slab")]  # by symmetry
    for style in ("ring", "cross"):
        np.testing.assert_allclose(strokes(panel, style)[0], middles, atol=1e-6)
    assert {"1a–2a", "1b–2b"} <= set(words(panel))


@pytest.mark.slow
def test_turning_and_moving_a_building_leaves_its_drawings_as_they_were():
    (_, square), (_, skew) = (drawn(core(*how), mass=None, seismic=SEISMIC) for how in ((), (0.5, (4e5, 5e6))))
    assert "turned by -28.65°" in skew["plan-1"].caption.english()
    for id, style in (("plan-1", "cut wall"), ("elevations", "wall face"), ("building", "wall front")):
        assert sum(areas(skew[id].panels[0], style)) == pytest.approx(sum(areas(square[id].panels[0], style)), rel=2e-3)
    assert set(words(square["plan-1"].panels[0])) == set(words(skew["plan-1"].panels[0])) >= {"S, t 25", 1.5, 1}
    assert "design-lintels" in skew and not [id for id in skew if "frame" in id]


@pytest.mark.slow
def test_a_wall_is_drawn_with_its_doors_and_its_forces_are_the_results():
    stages, figures = drawn(core(), mass=None, seismic=SEISMIC)
    for id in ("elevations", "mesh-walls"):
        panel = figures[id].panels[0]
        scale = np.ptp(strokes(panel, "wall face")[0][:, 0]) / 6
        assert sum(areas(panel, "wall face")) / scale**2 == pytest.approx(6 * 6 - 2 * 2, rel=1e-4)
    design = stages["rsa"].results["rsa"]["design"]
    design = design if isinstance(design, dict) else design.as_results()
    for panel, value in (
        (figures["design-lintels"].panels[1], max(design["members"]["S-1/L1"]["Vz"])),
        (figures["design-walls"].panels[1], design["members"]["W-1"]["My"][0]),
        (figures["design-walls"].panels[2], design["groups"]["all"]["Vx"][0]),
    ):
        assert pytest.approx(value, rel=0.01) in [word for word in words(panel) if isinstance(word, float)]


@pytest.mark.slow
def test_labels_do_not_pile_up_on_a_large_grid():
    lines = [4.0 * i for i in range(20)]
    grid = GRID | {"x": lines, "y": lines, "override": {"C-[A-H]*": "stout", "C-M1?-*": "square"}}
    figure = drawn({"grid": grid}, storeys=1)[1]["plan-1"]
    assert {"30×60", "80×80", "40×40", "A", "T", "20"} <= set(words(figure.panels[0]))
    assert "For the columns, each size is labelled only once" in figure.caption.english()
    with compose(figure, "en") as canvas:
        renderer = FigureCanvasAgg(canvas).get_renderer()
        boxes = [text.get_window_extent(renderer) for text in canvas.axes[0].texts]
    assert len(boxes) < 120 and not any(a.overlaps(b) for a, b in combinations(boxes, 2))


def test_the_nearest_face_is_the_one_seen():
    """Against a ray cast through seeded points."""
    random = np.random.default_rng(1)
    corners, depths = random.uniform(0, 4, (12, 2)), random.permutation(12)
    faces = [
        ProjectedFace(shapely.box(*at, *at + 2), np.array([depth, 0.3, -0.2]), "")
        for at, depth in zip(corners, depths, strict=True)
    ]
    seen = visible(faces)
    for point in shapely.points(random.uniform(0, 6, (200, 2))):
        hit = [k for k, face in enumerate(faces) if face.shape.contains(point)]
        assert [k for k, shape in enumerate(seen) if shape.contains(point)] == sorted(hit, key=lambda k: -depths[k])[:1]
    assert EYE[2] > 0 and pytest.approx(0) == AXONOMETRIC @ EYE


def test_merging_lines_keeps_their_ink_and_their_gaps():
    random = np.random.default_rng(2)
    starts = random.integers(0, 6, (150, 2))
    steps = np.array([(1, 0), (0, -1), (1, 1), (-1, 0)])[random.integers(0, 4, 150)]
    lines = np.stack([starts, starts + steps], axis=1).astype(float)
    fewer = merge_segments(lines)
    ink = shapely.union_all(shapely.linestrings(lines))
    assert ink.equals(shapely.union_all(shapely.linestrings(fewer)))
    assert shapely.length(shapely.linestrings(fewer)).sum() == pytest.approx(ink.length) and len(fewer) < 75


@pytest.mark.slow
def test_figures_are_the_same_bytes_after_the_cache():
    for figure in drawn({"grid": GRID})[1].values():
        assert draw(decode(*encode(figure)), "en") == draw(figure, "en")


def test_a_parapet_is_drawn_though_it_has_no_forces_of_its_own():
    wall = {"from": [0, 2], "to": [6, 2], "material": "c", "thickness": 0.2}
    walls = [wall | {"storeys": 1}, wall | {"storeys": 2, "openings": [{"at": 0, "width": 6, "height": 2, "sill": 1}]}]
    _, figures = drawn({"grid": GRID, "walls": walls, "slabs": [slab(0, 0, 10, 5)], "mesh": 1.5, "mesh_check": False})
    assert {"plan-1", "plan-2"} <= set(figures)
