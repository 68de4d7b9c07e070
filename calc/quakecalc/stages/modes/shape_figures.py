"""Drawings of the mode shapes."""

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.dynamics.modes import Modes
from quakecalc.stages.drawings import projections
from quakecalc.stages.drawings.model_views import some_storeys
from quakecalc.stages.drawings.plots import joined
from quakecalc.stages.drawings.projections import AXONOMETRIC, ELEVATION
from quakecalc.stages.model import Model
from quakecalc.working.blocks import Figure
from quakecalc.working.drawing import Panel, Text, Trace
from quakecalc.working.message import Message, say


def shape_figures(model: Model, modes: Modes) -> list[Figure]:
    spatial = model.system.layout.spatial
    count = min(len(modes.omega), 6 if spatial else 3 if model.frame else 4)
    titles = [say("Mode {mode}: T = {period} s", mode=n + 1, period=float(modes.periods[n])) for n in range(count)]
    shapes = list(zip(modes.shapes.T, titles, strict=False))
    if spatial:
        solids, roofs = zip(*(_floors_in_space(model, shape, title) for shape, title in shapes), strict=True)
        return [
            Figure("shapes", say("The first mode shapes, as the floors' outlines"), solids, min(count, 3), 6),
            Figure(
                "shapes-in-plan",
                say("The top floor in plan in the same modes, showing their twist"),
                roofs,
                min(count, 3),
                4,
            ),
        ]
    draw = _bent_frame if model.frame else _bent_stick
    return [
        Figure("shapes", say("Mode shapes"), tuple(draw(model, shape, title) for shape, title in shapes), count, 6.2)
    ]


def _curves(model: Model, shape: Vector) -> tuple[Matrix, Matrix]:
    """[member, point, 3]: points along each member and their displacements, cubic where both ends are held."""
    assert model.skeleton
    frame = model.skeleton.frame
    moved, span = model.nodal(shape)[frame.ends], frame.spans
    s = np.linspace(0, 1, 9 if len(span) < 300 else 2)[None, :, None]
    start, chord = moved[:, :1, :3], moved[:, 1:, :3] - moved[:, :1, :3]
    across = chord - (chord @ span[:, :, None]) * span[:, None] / frame.lengths[:, None, None] ** 2
    slopes = np.cross(moved[:, :, 3:], span[:, None]) - across
    bends = ((model.skeleton.rigidity[:, 4] > 0) & ~frame.released.any(axis=1))[:, None, None]
    bow = s * (1 - s) * ((1 - s) * slopes[:, :1] - s * slopes[:, 1:])
    return frame.xyz[frame.ends[:, :1]] + s * span[:, None], start + s * chord + bends * bow


def _bent_stick(model: Model, shape: Vector, title: Message) -> Panel:
    z, floors = model.elevations, model.system.operator.storey("ux", shape)
    line = np.append(0.0, floors), z
    if model.skeleton:
        points, moved = _curves(model, shape)
        line = moved[:, :, 0].ravel(), points[:, :, 2].ravel()
    items: list[Trace | Text] = [
        Trace([0, 0], [0, z[-1]], "guide"),
        Trace(*line, "first"),
        Trace(floors, z[1:], "point"),
    ]
    items += [
        Text(floors[j], z[j + 1], float(floors[j]), "left" if floors[j] < 0 else "right")
        for j in some_storeys(model.storeys, 6)
    ]
    return Panel(tuple(items), title, kind="diagram")


def _bent_frame(model: Model, shape: Vector, title: Message) -> Panel:
    assert model.frame
    points, moved = _curves(model, shape)
    bent = points + moved * 0.08 * projections.extent(model.frame) / np.abs(moved).max()
    view = ELEVATION["x"].T
    return Panel(
        (
            Trace(*projections.strokes(points[:, [0, -1]] @ view), "ghost"),
            Trace(*projections.strokes(bent @ view), "bent"),
        ),
        title,
        kind="sketch",
    )


def _floors_in_space(model: Model, shape: Vector, title: Message) -> tuple[Panel, Panel]:
    assert model.frame
    frame, system, level = model.frame, model.system, model.frame.level_of
    ux, uy, rz = (system.operator.storey(name, shape) for name in ("ux", "uy", "rz"))
    floors = some_storeys(model.storeys, 10)
    outlines = [projections.outline(frame.xyz[level == j + 1, :2]) for j in floors]
    motions = [
        (ux[j], uy[j]) + rz[j] * (xy - system.centres[j])[:, ::-1] * (-1, 1)
        for j, xy in zip(floors, outlines, strict=True)
    ]
    size = max(float(np.ptp(frame.xyz[:, :2], axis=0).max()), 0.2 * model.height)
    largest = max(np.abs(motion).max() for motion in motions)
    scale = (
        0.16 * size / largest if largest > 1e-6 * np.abs(shape).max() else 0.0
    )  # a vertical mode leaves the outlines still

    def lifted(xy: Matrix, z: float) -> Matrix:
        return np.column_stack([xy, np.full(len(xy), z)]) @ AXONOMETRIC.T

    still = [
        lifted(outlines[0], frame.levels[0]),
        *(lifted(xy, frame.levels[j + 1]) for j, xy in zip(floors, outlines, strict=True)),
    ]
    moved = [
        still[0],
        *(
            lifted(xy + scale * motion, frame.levels[j + 1])
            for j, xy, motion in zip(floors, outlines, motions, strict=True)
        ),
    ]
    corners = [
        np.array([moved[k][a], moved[k + 1][b]])
        for k, (lower, upper) in enumerate(zip([outlines[0], *outlines], outlines, strict=False))
        for a, b in np.argwhere((lower[:-1, None] == upper[None, :-1]).all(axis=2))
    ]
    solid = (
        Trace(*joined(ring.T for ring in still), "ghost"),
        Trace(*joined(line.T for line in corners), "fine member"),
        Trace(*joined(ring.T for ring in moved), "bent"),
    )
    roof = (
        projections.through(outlines[-1], "band"),
        projections.through((outlines[-1] + scale * motions[-1]), "first"),
    )
    return Panel(solid, title, kind="sketch"), Panel(roof, title, kind="sketch")
