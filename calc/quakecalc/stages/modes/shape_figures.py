"""The figure of the mode shapes, and the elevations that it has for a plane model."""

from collections.abc import Mapping, Sequence

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.dynamics.modes import Modes
from quakecalc.stages.drawings import projections
from quakecalc.stages.drawings.model_views import some_storeys
from quakecalc.stages.drawings.projections import ELEVATION
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.modes.naming import name_in_rows
from quakecalc.stages.modes.participation import mass_ratios
from quakecalc.stages.modes.spatial_shapes import SpatialShapes
from quakecalc.working.blocks import Figure
from quakecalc.working.drawing import WIDTH, FigurePanel, FigureText, Trace
from quakecalc.working.message import Message, notation, say

_SPATIAL_MODES = 6  # that are drawn
_MOST_CURVED_MEMBERS = 300  # in a larger frame the members are drawn straight
_AMPLITUDE = 0.08  # of a frame's extent: its largest displacement as drawn
_EI_Y = 4  # the column of a member's rigidities that has its bending in the frame's plane


def shape_figures(model: StructuralModel, modes: Modes, names: Sequence[Message]) -> list[Figure]:
    """Return the one figure of the main modes' shapes. `names` say what each mode does."""
    ratios = mass_ratios(model, modes.shapes)
    if model.system.layout.spatial:
        return [_spatial_figure(model, modes, names, ratios)]
    return [_plane_figure(model, modes, ratios["x"])]


def _title(modes: Modes, mode: int) -> Message:
    return say("Mode {mode}: T = {period} s", mode=mode + 1, period=float(modes.periods[mode]))


def _per_cent(ratio: float) -> int:
    return round(100 * float(ratio))


def _plane_figure(model: StructuralModel, modes: Modes, ratios: Vector) -> Figure:
    draw = _bent_frame if model.frame else _bent_stick
    most_modes = 3 if model.frame else 4  # that fit across the page
    panels = []
    for mode in range(min(len(modes.omega), most_modes)):
        title = notation("{title}, {share} %", title=_title(modes, mode), share=_per_cent(ratios[mode]))
        panels.append(draw(model, modes.shapes[:, mode], title))
    caption = say("Mode shapes, with the period and the effective modal mass in %")
    return Figure("shapes", caption, tuple(panels), across=len(panels), height=6.2)


def _spatial_figure(
    model: StructuralModel, modes: Modes, names: Sequence[Message], ratios: Mapping[str, Vector]
) -> Figure:
    # The first modes, and the heaviest in each direction wherever it comes.
    heaviest = [int(of_direction.round(9).argmax()) for of_direction in ratios.values()]
    by_priority = list(dict.fromkeys([*heaviest, *range(len(modes.omega))]))
    chosen = sorted(by_priority[:_SPATIAL_MODES])
    across = min(len(chosen), 3)
    drawing = SpatialShapes(model)
    heading_rows = 2 + max(len(name_in_rows(names[mode])) for mode in chosen)
    papers = []
    for mode in chosen:
        paper = drawing.draw(modes.shapes[:, mode], WIDTH / across, heading_rows)
        masses = say("mass: {x} % in x, {y} % in y", x=_per_cent(ratios["x"][mode]), y=_per_cent(ratios["y"][mode]))
        paper.heading(_title(modes, mode), masses, *name_in_rows(names[mode]))
        papers.append(paper)
    caption = say("Mode shapes: view of the floor outlines, and plan of the floor with the largest displacement")
    panels = tuple(paper.panel() for paper in papers)
    return Figure("shapes", caption, panels, across=across, height=papers[0].height)


def _member_curves(model: StructuralModel, shape: Vector) -> tuple[Matrix, Matrix]:
    """Return points along each member and their displacements, both as [member, point, 3].

    A member that bends and has no release follows the cubic that its ends' displacements and rotations give.
    """
    assert model.member_model
    frame = model.member_model.frame
    spans = frame.spans[:, None]
    at_ends = model.node_displacements(shape)[frame.ends]  # [member, end, 6]
    point_count = 9 if len(spans) < _MOST_CURVED_MEMBERS else 2
    along = np.linspace(0, 1, point_count)[None, :, None]

    start = at_ends[:, :1, :3]
    chord = at_ends[:, 1:, :3] - start
    stretch = (chord @ frame.spans[:, :, None]) * spans / frame.lengths[:, None, None] ** 2
    # Each end's slope from the chord, times the length.
    slopes = np.cross(at_ends[:, :, 3:], spans) - (chord - stretch)
    bow = along * (1 - along) * ((1 - along) * slopes[:, :1] - along * slopes[:, 1:])
    bends = (model.member_model.rigidity[:, _EI_Y] > 0) & ~frame.released.any(axis=1)
    points = frame.xyz[frame.ends[:, :1]] + along * spans
    return points, start + along * chord + np.where(bends[:, None, None], bow, 0.0)


def _bent_stick(model: StructuralModel, shape: Vector, title: Message) -> FigurePanel:
    """Return the plot of a shape against the height, for a model that is a single stick."""
    levels = model.elevations
    floors = model.system.operator.storey("ux", shape)
    if model.member_model:
        points, displacements = _member_curves(model, shape)
        line = Trace(displacements[:, :, 0].ravel(), points[:, :, 2].ravel(), "first")
    else:
        line = Trace(np.append(0.0, floors), levels, "first")
    items: list[Trace | FigureText] = [
        Trace([0, 0], [0, levels[-1]], "guide"),
        line,
        Trace(floors, levels[1:], "point"),
    ]
    for storey in some_storeys(model.storey_count, 6):
        value = floors[storey]
        items.append(FigureText(value, levels[storey + 1], float(value), "left" if value < 0 else "right"))
    return FigurePanel(tuple(items), title, kind="diagram")


def _bent_frame(model: StructuralModel, shape: Vector, title: Message) -> FigurePanel:
    """Return the elevation of a plane frame in a shape, over a faint one at rest."""
    assert model.frame
    points, displacements = _member_curves(model, shape)
    bent = points + displacements * _AMPLITUDE * projections.extent(model.frame) / np.abs(displacements).max()
    view = ELEVATION["x"].T
    at_rest = Trace(*projections.strokes(points[:, [0, -1]] @ view), "ghost")
    deformed = Trace(*projections.strokes(bent @ view), "bent")
    return FigurePanel((at_rest, deformed), title, kind="sketch")
