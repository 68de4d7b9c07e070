"""Small buildings with their figures, and what can be read off a panel."""

import json
import math
from functools import cache

import numpy as np
import shapely

from quakecalc.project.loading import EmbeddedFiles, load_bytes
from quakecalc.report.report_data import project_report_data
from quakecalc.stages.graph.results import run_jobs
from quakecalc.working.blocks import Figure
from quakecalc.working.drawing import FigureText, Trace
from quakecalc.working.message import Message

SECTIONS = {
    "post": {"material": "c", "b": 0.3, "h": 0.6},
    "square": {"material": "c", "b": 0.4, "h": 0.4},
    "stout": {"material": "c", "b": 0.8, "h": 0.8},
    "beam": {"material": "c", "b": 0.25, "h": 0.5},
}
SEISMIC = {"agR": 2, "ground": "B", "spectrum_type": 1, "q": 1.5}


def drawn(structure, storeys=2, mass=100, **more):
    """The stages' outputs by stage, and the figures by id."""
    if isinstance(storeys, int):
        storeys = [{"height": 3, "repeat": storeys} | ({"mass": mass} if mass else {})]
    project = {"format": 1, "materials": {"c": {"E": 3e7}}, "sections": SECTIONS, "storeys": storeys}
    return _drawn(json.dumps(project | {"structure": {"type": "frame3d"} | structure} | more))


@cache
def _drawn(text):
    jobs = project_report_data(load_bytes(text.encode(), "drawn.yaml", EmbeddedFiles({})), None).graph.jobs
    outputs = run_jobs(jobs)
    stages = {job.stage: outputs[job.key] for job in jobs}
    return stages, {b.id: b for output in stages.values() for b in output.blocks if isinstance(b, Figure)}


def slab(x0, y0, x1, y1, **more):
    outline = [[x0, y0], [x1, y0], [x1, y1], [x0, y1]]
    return {"outline": outline, "material": "c", "thickness": 0.2, "loads": {"permanent": 7}} | more


def core(angle=0.0, shift=(0, 0)):
    """Walls with a door and a slab, and no frame."""

    def place(x, y):
        return [
            shift[0] + x * math.cos(angle) - y * math.sin(angle),
            shift[1] + x * math.sin(angle) + y * math.cos(angle),
        ]

    ends = {"S": ((2, 0), (8, 0)), "N": ((2, 6), (8, 6)), "W": ((0, 1), (0, 5))}
    walls = [
        {"name": name, "from": place(*a), "to": place(*b), "material": "c", "thickness": 0.25, "group": "all"}
        for name, (a, b) in ends.items()
    ]
    walls[0]["openings"] = [{"at": 1.5, "width": 1, "height": 2}]
    floor = slab(0, 0, 10, 6)
    floor["outline"] = [place(*point) for point in floor["outline"]]
    return {"walls": walls, "slabs": [floor], "mesh": 1, "mesh_check": False}


def words(panel):
    texts = [item.text for item in panel.items if isinstance(item, FigureText)]
    return [text.english() if isinstance(text, Message) else text for text in texts]


def strokes(panel, style):
    points = np.vstack([np.column_stack([t.x, t.y]) for t in panel.items if isinstance(t, Trace) and t.style == style])
    parts = [part[~np.isnan(part[:, 0])] for part in np.split(points, np.flatnonzero(np.isnan(points[:, 0])))]
    return [part for part in parts if len(part)]


def areas(panel, style):
    """Holes count less than nothing."""
    rings = [shapely.LinearRing(ring) for ring in strokes(panel, style)]
    return [shapely.Polygon(ring).area * (1 if ring.is_ccw else -1) for ring in rings]
