"""Drawings of the mesh: walls in elevation and slabs in plan."""

import numpy as np

from quakecalc.arrays import Indices, Matrix
from quakecalc.stages.drawings.projections import strokes
from quakecalc.stages.shared.analysis_model import Model, Shells
from quakecalc.stages.shared.labels import storey_ranges
from quakecalc.structure.geometry.areas import along_and_off
from quakecalc.working.blocks import Figure
from quakecalc.working.drawing import Panel, Text, Trace
from quakecalc.working.message import say

MOST_WALLS, MOST_FLOORS = 6, 2
STOREYS_DRAWN = 2


def mesh_figures(model: Model) -> list[Figure]:
    assert model.skeleton and model.skeleton.shells
    shells, figures = model.skeleton.shells, []
    if walls := _walls(shells):
        caption = say("The mesh of the walls in their lowest storeys, with piers (P) and lintels (L); lengths in m")
        figures.append(Figure("mesh-walls", caption, tuple(walls), min(len(walls), 3), 5.5))
    alike: dict[bytes, list[int]] = {}
    for k, quads in enumerate(shells.floor_quads):
        alike.setdefault(shells.xyz[quads, :2].round(6).tobytes(), []).append(k)
    floors = [
        Panel(
            (_edges(shells.xyz[:, :2], shells.floor_quads[same[0]]),),
            say("Floors {floors}", floors=storey_ranges([shells.floors[k] for k in same])),
            kind="sketch",
        )
        for same in list(alike.values())[:MOST_FLOORS]
    ]
    if floors:
        width, depth = np.ptp(shells.xyz[np.concatenate(shells.floor_quads).ravel(), :2], axis=0)
        height = float(np.clip(15 / len(floors) * depth / width + 1, 3.5, 9))
        figures.append(Figure("mesh-slabs", say("The mesh of the slabs"), tuple(floors), len(floors), height))
    return figures


def _edges(points: Matrix, quads: Indices) -> Trace:
    edges = np.unique(np.sort(np.stack([quads, np.roll(quads, -1, axis=1)], axis=2).reshape(-1, 2), axis=1), axis=0)
    return Trace(*strokes(points[edges]), "mesh")


def _walls(shells: Shells) -> list[Panel]:
    """Those with openings first, and of walls that are alike the first."""
    by_entry: dict[int, list[int]] = {}
    for k, panel in enumerate(shells.panels):
        by_entry.setdefault(panel.entry, []).append(k)
    distinct: dict[tuple[object, ...], list[int]] = {}
    for run in sorted(by_entry.values(), key=lambda run: not shells.panels[run[0]].openings):
        first = shells.panels[run[0]]
        distinct.setdefault((round(first.length, 3), tuple(first.openings)), run[:STOREYS_DRAWN])
    panels = []
    for run in list(distinct.values())[:MOST_WALLS]:
        first, quads = shells.panels[run[0]], np.vstack([shells.wall_quads[k] for k in run])
        points = np.column_stack([along_and_off(shells.xyz[:, :2], first.axis)[0], shells.xyz[:, 2]])
        foot = points[shells.wall_quads[run[0]], 1].min()
        items: list[Trace | Text] = [
            _edges(points, quads),
            Text(first.length / 2, foot, first.length, "below", "faint"),
        ]
        for name, part in first.members.items():
            if name != first.name:
                label = name.rpartition("/")[2]
                items.append(
                    Text((part.left + part.right) / 2, foot + (part.bottom + part.top) / 2, label, style="boxed")
                )
        panels.append(Panel(tuple(items), say("Wall {name}", name=first.name.rpartition("-")[0]), kind="sketch"))
    return panels
