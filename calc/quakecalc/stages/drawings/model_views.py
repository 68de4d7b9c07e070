"""Drawings of the model: a stick with its degrees of freedom, or a frame's elevations, plans and axonometric view."""

import numpy as np

from quakecalc.arrays import Indices, Matrix
from quakecalc.stages.drawings import projections
from quakecalc.stages.drawings.projections import AXONOMETRIC, ELEVATION, PLAN, Plane
from quakecalc.stages.shared.analysis_model import Model
from quakecalc.structure.geometry.grid import line_name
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


def axonometric_panel(model: Model) -> Panel:
    assert model.frame
    frame, members = model.frame, np.arange(len(model.frame.members))
    items: Items = [
        *wall_faces(model, members, AXONOMETRIC),
        *projections.member_traces(frame, members, AXONOMETRIC, light=True),
    ]
    items.append(projections.through((frame.xyz[frame.restraint.any(axis=1)] @ AXONOMETRIC.T), "foot"))
    size = projections.extent(frame) / 8
    x, y = (frame.xyz @ AXONOMETRIC.T).min(axis=0) - (1.4 * size, 0)
    for name, (dx, dy) in zip("xyz", AXONOMETRIC.T * size, strict=True):
        items += [Arrow(x, y, dx, dy), Text(x + dx, y + dy, name, "above" if name == "z" else "right", "name")]
    return Panel(tuple(items), kind="sketch")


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
    if not frame.spatial:
        return [
            Figure(
                "model",
                say("The frame, with the levels of its floors in m"),
                (_elevation(model, everything, None),),
                height=9,
            )
        ]
    stiff = np.isin(frame.kinds, ("wall", "infill", "truss"))
    elevations = []
    for d in "xy":
        if found := projections.planes(frame, d):
            plane = max(found, key=lambda candidate: (stiff[candidate.members].sum(), len(candidate.members)))
            elevations.append(_elevation(model, plane, plane_title(plane)))
    figures = [Figure("model", say("Axonometric view"), (axonometric_panel(model),), height=10)]
    if elevations:
        figures.append(
            Figure(
                "elevations",
                say("Elevations, with the levels of the floors in m"),
                tuple(elevations),
                len(elevations),
                8,
            )
        )
    return figures


def plane_title(plane: Plane) -> Message:
    return say("Frame at {axis} = {offset} m", axis="y" if plane.direction == "x" else "x", offset=plane.offset)


def plan_figure(model: Model, stiffness_centres: Matrix) -> Figure:
    """The lowest floor, the top one, and the most eccentric."""
    assert model.frame and model.skeleton
    frame, centres = model.frame, model.system.centres
    level = frame.level_of[frame.ends]
    eccentric = int(np.hypot(*(stiffness_centres - centres).T).round(6).argmax())
    panels: list[Panel] = []
    for j in sorted({0, eccentric, model.storeys - 1}):
        members = np.flatnonzero(level.max(axis=1) == j + 1)
        upright = members[frame.vertical[members] & (np.array(frame.kinds)[members] == "beam")]
        items: Items = [*projections.member_traces(frame, members[~frame.vertical[members]], PLAN, light=True)]
        items += [Trace(face.x, face.y, "wall in plan") for face in wall_faces(model, members, PLAN)]
        items.append(projections.through(frame.xyz[frame.ends[upright, 0], :2], "foot"))
        items.append(projections.through(centres[j : j + 1], "ring", None if panels else say("centre of mass")))
        items.append(
            projections.through(stiffness_centres[j : j + 1], "cross", None if panels else say("centre of stiffness"))
        )
        xy = frame.xyz[frame.level_of == j + 1, :2]
        (left, bottom), xs, ys = xy.min(axis=0), np.unique(xy[:, 0].round(3)), np.unique(xy[:, 1].round(3))
        items += [Text(x, bottom, float(x), "below", "faint") for x in xs[some_storeys(len(xs), 8)]]
        items += [Text(left, y, float(y), "left", "faint") for y in ys[some_storeys(len(ys), 8)]]
        (right, top), (lettered, numbered) = xy.max(axis=0), model.skeleton.grid
        items += [Text(x, top, line_name(i), "above", "name") for i, x in enumerate(lettered) if left <= x <= right]
        items += [Text(right, y, str(i + 1), "right", "name") for i, y in enumerate(numbered) if bottom <= y <= top]
        panels.append(Panel(tuple(items), say("Floor {floor}", floor=j + 1), kind="sketch"))
    caption = say("Plans with the centres of mass and stiffness; x to the right, y upwards, in m")
    return Figure("plans", caption, tuple(panels), len(panels), 6.5)
