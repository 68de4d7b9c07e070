"""Drawings of the model: a stick or a small frame with its degrees of freedom, or a building's picture and sections."""

import numpy as np

from quakecalc.arrays import Indices, Matrix
from quakecalc.stages.drawings import projections
from quakecalc.stages.drawings.elevations import elevation_figure
from quakecalc.stages.drawings.parts import Building
from quakecalc.stages.drawings.projections import ELEVATION, Plane
from quakecalc.stages.drawings.solid_view import axonometric_panel
from quakecalc.stages.shared.analysis_model import Model
from quakecalc.working.blocks import Figure
from quakecalc.working.drawing import Arrow, Panel, Text, Trace
from quakecalc.working.message import Message, notation, say

Items = list[Trace | Text | Arrow]
MOST_NUMBERED = 9  # nodes, up to which every degree of freedom is drawn


def some_storeys(count: int, most: int = 8) -> list[int]:
    """As many as there is room to label, the lowest and the top among them."""
    return sorted(set(np.linspace(0, count - 1, min(count, most)).round().astype(int).tolist()))


def _dynamic_panel(model: Model) -> Panel:
    z, size = model.elevations, model.height / 10
    items: Items = [Trace([0, 0], [0, z[-1]], "member"), projections.ground(np.zeros(1), np.zeros(1), 0.7 * size)]
    items.append(Trace(np.zeros(model.storeys), z[1:], "mass" if model.storeys <= 12 else "point"))
    for j in some_storeys(model.storeys):
        items += [
            Arrow(0.4 * size, z[j + 1], 1.3 * size, 0),
            Text(1.7 * size, z[j + 1], f"ux{j + 1}", "right", "name"),
            Text(-0.3 * size, z[j + 1], notation("{mass} t", mass=float(model.masses.value[j])), "left"),
        ]
        if model.storeys <= 8:
            items.append(
                Text(0, (z[j] + z[j + 1]) / 2, notation("{height} m", height=float(z[j + 1] - z[j])), "right", "faint")
            )
    items.append(Trace([-3 * size, 3 * size], [0, z[-1]], "blank"))
    return Panel(tuple(items), say("Dynamic model"), kind="sketch")


def stick_figure(model: Model) -> Figure:
    return Figure("model", say("The model, with its masses and degrees of freedom"), (_dynamic_panel(model),), height=7)


def _numbered(model: Model, nodes: Indices, size: float) -> Items:
    assert model.skeleton
    items: Items = []
    for node in nodes:
        (x, _, z), numbers = model.skeleton.frame.xyz[node], model.skeleton.node_numbers[node]
        items += [Arrow(x, z, size, 0), Text(x + size, z, str(numbers[0]), "above right", "name")]
        items += [Arrow(x, z, 0, size), Text(x, z + size, str(numbers[2]), "right", "name")]
        # A positive rotation about y turns z towards x: clockwise in this view.
        items += [
            Arrow(x - 0.65 * size, z - 0.3 * size, 0.4 * size, 0.9 * size, curved=True),
            Text(x - 0.7 * size, z + 0.4 * size, str(numbers[4]), "left", "name"),
        ]
    return items


def _elevation(model: Model, plane: Plane, title: Message | None) -> Panel:
    assert model.skeleton
    frame, view = model.skeleton.frame, ELEVATION[plane.direction]
    nodes, size = np.unique(frame.ends[plane.members]), projections.extent(frame)
    points = frame.xyz[nodes] @ view.T
    items: Items = [*wall_faces(model, plane.members, view), *projections.member_traces(frame, plane.members, view)]
    if model.skeleton.stick:
        items += projections.support_traces(frame, nodes[:1], view, size / 16)
        items.append(Trace([-0.3 * size, 0.3 * size], [0, size], "blank"))
    else:
        items += projections.support_traces(frame, nodes, view, size / 45)
    if not frame.spatial and len(nodes) <= MOST_NUMBERED:
        items += [
            projections.through(points, "point"),
            *_numbered(model, nodes, min(size / 9, 0.35 * frame.lengths.min())),
        ]
    if model.frame:
        left, bottom = points.min(axis=0)
        for j in some_storeys(model.storeys, 10):
            items.append(
                Text(
                    left - size / (8 if len(nodes) <= MOST_NUMBERED else 50),
                    frame.levels[j + 1],
                    float(frame.levels[j + 1]),
                    "left",
                    "faint",
                )
            )
        lowest = nodes[points[:, 1] <= bottom + 1e-6]
        for node in lowest[some_storeys(len(lowest), max(int(7 * np.ptp(points[:, 0]) / size), 2))]:
            items.append(
                Text((frame.xyz[node] @ view.T)[0], bottom - size / 25, frame.nodes[node][:14], "below", "faint")
            )
    return Panel(tuple(items), title, kind="sketch")


def wall_faces(model: Model, members: Indices, view: Matrix) -> list[Trace]:
    skeleton = model.skeleton
    assert skeleton
    frame, faces = skeleton.frame, []
    for i in members:
        if frame.kinds[i] in ("wall", "shell"):
            length = skeleton.sections[frame.sections[i]].h
            half = np.array([np.cos(frame.roll[i]), np.sin(frame.roll[i]), 0]) * length / 2
            foot, head = frame.xyz[frame.ends[i]]
            faces.append(np.array([foot - half, foot + half, head + half, head - half, foot - half]) @ view.T)
    return [Trace(*projections.strokes(np.array(faces)), "panel")] if faces else []


def frame_figures(model: Model) -> list[Figure]:
    assert model.skeleton
    frame = model.skeleton.frame
    everything = Plane("x", 0.0, np.arange(len(frame.members)))
    if not model.frame:
        panels = (_elevation(model, everything, say("Static model")), _dynamic_panel(model))
        return [
            Figure(
                "model",
                say("The static model with its numbered degrees of freedom, beside the dynamic one"),
                panels,
                2,
                8,
            )
        ]
    if not frame.spatial and len(frame.nodes) <= MOST_NUMBERED:
        caption = say("The frame, with the levels of its floors in m")
        return [Figure("model", caption, (_elevation(model, everything, None),), height=9)]
    if not frame.spatial:
        return elevation_figure(Building(model), "building")
    picture = Figure("building", say("Axonometric view"), (axonometric_panel(model),), height=8)
    return [picture, *elevation_figure(Building(model), "elevations")]


def plane_title(plane: Plane) -> Message:
    return say("Frame at {axis} = {offset} m", axis="y" if plane.direction == "x" else "x", offset=plane.offset)
