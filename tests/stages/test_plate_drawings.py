"""Stairs and rafts in the report's figures and on the live page, against the sizes in the file."""

import numpy as np
import pytest

from quakecalc.live.scene.building import model_scene
from quakecalc.project.loading import EmbeddedFiles, load_bytes
from support.building import text_of
from support.drawn import SECTIONS, SEISMIC, areas, drawn, words
from support.plates import LOADS, dog_leg, raft, rectangle

STRONG = SEISMIC | {"agR": 8}
STRUCTURE = {
    "grid": {"x": [0, 3], "y": [0, 4], "columns": "square", "beams": "beam"},
    "stairs": [dog_leg(material="c", model="shell", loads=LOADS)],
    "rafts": [raft(rectangle(-1, -1, 4, 5), material="c", loads={"permanent": 5})],
    "mesh": 1,
}


def test_the_plans_show_the_stair_and_the_area_that_lifts():
    stages, figures = drawn(STRUCTURE, storeys=1, mass=30, seismic=STRONG)
    *flights, landing = sorted(areas(figures["plan-1"].panels[0], "stair"))
    assert flights == pytest.approx([landing, landing])  # each part has 3 m²
    assert "Stair ST" in words(figures["mesh-stairs"].panels[0])

    found = stages["design_effects"].results["design_effects"]["ground"]["R"]
    largest, least = figures["ground-seismic-plan"].panels
    whole_raft = sum(areas(largest, "pressure 1"))
    assert sum(areas(least, "tension")) / whole_raft == pytest.approx(found["uplift_share"], abs=0.05)
    assert found["uplift_share"] > 0.1
    assert float(f"{found['p_max']:.3g}") in words(largest)


def test_the_live_page_draws_the_landing_and_the_raft_at_their_sizes():
    stages, _ = drawn(STRUCTURE, storeys=1, mass=30, seismic=STRONG)
    data = {"format": 1, "materials": {"c": {"E": 3e7}}, "sections": SECTIONS, "storeys": [{"height": 3, "mass": 30}]}
    text = text_of(data | {"structure": {"type": "frame3d"} | STRUCTURE})
    scene = model_scene(stages["stiffness"].data, load_bytes(text.encode(), "a.yaml", EmbeddedFiles({})).project)
    boxes = {
        part.elements[0].name: (part.xyz.min(axis=0), part.xyz.max(axis=0)) for part in scene.parts if part.elements
    }
    np.testing.assert_allclose(boxes["ST-1, landing 1"], [[0, 0, 1.42], [3, 1, 1.58]], atol=1e-9)
    np.testing.assert_allclose(boxes["R"], [[-1, -1, -0.4], [4, 5, 0]], atol=1e-9)
    assert scene.packed()["elements"]
    on_raft = [part for part in scene.parts if part.elements and part.elements[0].layer == "support"]
    assert {part.elements[0].kind for part in on_raft} == {"fixed to the raft"}
    assert min(part.xyz[:, 2].min() for part in on_raft) == pytest.approx(0)
