"""Axial force, shear and moment diagrams on the frames."""

from collections.abc import Mapping

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.stages.drawings import projections
from quakecalc.stages.drawings.model_views import plane_title, wall_faces
from quakecalc.stages.drawings.projections import ELEVATION, Plane
from quakecalc.stages.shared.analysis_model import Model
from quakecalc.structure.geometry.frame import Frame, local_axes
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Figure
from quakecalc.working.drawing import Panel, Text, Trace
from quakecalc.working.message import Message, notation, say

MOST_LABELS = 14


def frame_diagrams(
    model: Model, id: str, caption: Message, magnitudes: Response, shapes: Mapping[str, Vector]
) -> list[Figure]:
    """Per direction, the plane frame with the largest force. The magnitudes borrow their signs from `shapes`."""
    assert model.frame
    frame, figures = model.frame, []
    place = np.full(len(frame.members), -1)
    place[frame.reported] = np.arange(len(frame.reported))
    axes = local_axes(frame)
    for d, shape in shapes.items():
        signed, normal = model.system.operator(shape), np.array([0.0, 1.0, 0.0] if d == "x" else [-1.0, 0.0, 0.0])
        candidates = [Plane(d, p.offset, p.members[place[p.members] >= 0]) for p in projections.planes(frame, d)]
        if not (candidates := [plane for plane in candidates if len(plane.members)]):
            continue
        forces = [_in_plane(magnitudes, signed, place[p.members], axes[p.members] @ normal) for p in candidates]
        best = int(np.argmax([round(np.abs(f["M"]).max(), 6) or round(np.abs(f["N"]).max(), 6) for f in forces]))
        plane = candidates[best]
        walls = [Trace(face.x, face.y, "band") for face in wall_faces(model, plane.members, ELEVATION[d])]
        panels = tuple(
            _panel(frame, plane, values, walls, notation(f"${name}$ ({'kNm' if name == 'M' else 'kN'})"))
            for name, values in forces[best].items()
        )
        width, height = np.ptp(frame.xyz[frame.ends[plane.members]].reshape(-1, 3) @ ELEVATION[d].T, axis=0)
        across = 3 if height > 1.3 * width else 2 if height > 0.45 * width else 1
        text = say(
            "{response}: axial forces, shears and moments as magnitudes, on the side that the main mode gives",
            response=caption,
        )
        if walls:
            text = say("{caption}; walls to a scale of their own", caption=text)
        if frame.spatial:
            text = say("{caption}. {plane}", caption=text, plane=plane_title(plane))
        figures.append(
            Figure(
                f"{id}-frame-{d}",
                text,
                panels,
                across,
                float(np.clip(15 / across * height / (width or 1) + 1, 4, 11 if across == 3 else 7.5)),
            )
        )
    return figures


def _in_plane(magnitudes: Response, signed: Response, rows: np.ndarray, normal: Matrix) -> dict[str, Matrix]:
    """[member, end] of the internal forces in the plane; `normal` is the plane's normal in each member's local axes."""

    def internal(force: str) -> Matrix:
        if force not in magnitudes.layout.end_forces:
            return np.zeros((len(rows), 2))
        return magnitudes.member(force)[rows] * np.where(signed.member(force)[rows] * (-1, 1) < 0, -1, 1)

    about_y = np.abs(normal[:, 1:2]) >= np.abs(normal[:, 2:])
    sense = np.sign(np.where(about_y, normal[:, 1:2], normal[:, 2:]))
    return {
        "N": internal("N"),
        "V": sense * np.where(about_y, internal("Vz"), -internal("Vy")),
        "M": sense * np.where(about_y, internal("My"), internal("Mz")),
    }


def _panel(frame: Frame, plane: Plane, values: Matrix, walls: list[Trace], title: Message) -> Panel:
    view = ELEVATION[plane.direction]
    ends = frame.xyz[frame.ends[plane.members]] @ view.T
    span = ends[:, 1] - ends[:, 0]
    along = span / np.linalg.norm(span, axis=1, keepdims=True)
    faces = ends + (frame.end_zones[plane.members] * (1, -1))[:, :, None] * along[:, None]
    depth = 0.4 * np.median(frame.lengths[plane.members])
    # A wall's forces would dwarf the frame's, so each has its own scale.
    wall = np.array(frame.kinds)[plane.members] == "wall"
    scale = np.where(wall, np.abs(values[wall]).max(initial=0.0), np.abs(values[~wall]).max(initial=0.0))[:, None]
    shares = np.divide(values, scale, out=np.zeros(values.shape), where=scale > 1e-6)
    tips = faces + (depth * shares)[:, :, None] * (along[:, ::-1] * (-1, 1))[:, None]
    polygons = np.stack([faces[:, 0], tips[:, 0], tips[:, 1], faces[:, 1], faces[:, 0]], axis=1)
    items: list[Trace | Text] = [
        *walls,
        Trace(*projections.strokes(polygons), "diagram"),
        Trace(*projections.strokes(ends), "fine member"),
    ]
    uniform = np.allclose(values[:, 0], values[:, 1])
    # An end's label stands a little along its member, so that it is plain whose it is.
    spots = tips.mean(axis=1) if uniform else (tips + 0.16 * span[:, None] * np.array([[1], [-1]])).reshape(-1, 2)
    sizes, weights = (np.abs(part[:, 0] if uniform else part.ravel()) for part in (values, shares))
    room, taken = np.ptp(ends.reshape(-1, 2), axis=0).max() * np.array([0.15, 0.07]), np.zeros((0, 2))
    for i in np.argsort(-weights.round(6), kind="stable"):
        if len(taken) < MOST_LABELS and weights[i] > 0.02 and (np.abs(taken - spots[i]) > room).any(axis=1).all():
            taken = np.vstack([taken, spots[i]])
            items.append(Text(spots[i, 0], spots[i, 1], float(sizes[i]), style="boxed"))
    return Panel(tuple(items), title, kind="sketch")
