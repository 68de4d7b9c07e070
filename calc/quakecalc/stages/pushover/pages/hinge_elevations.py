"""Elevations of the frames with their hinges, numbered in the order of yielding and sized by their rotation."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.stages.drawings.paper import Paper, label_half_size
from quakecalc.stages.drawings.parts import BuildingGeometry, VerticalSection
from quakecalc.stages.drawings.projections import strokes
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.pushover.cases.outcome import CaseOutcome
from quakecalc.stages.pushover.hinges.hinge_model import HingeModel
from quakecalc.stages.pushover.pages.events import hinge_numbers
from quakecalc.structure.system.hinges.places import N
from quakecalc.working.blocks import Figure
from quakecalc.working.drawing import WIDTH, Arrow, Trace
from quakecalc.working.message import say

# Sizes on paper, in cm.
_MARGINS = (1.3, 0.7, 0.8, 0.6)  # left, right, bottom and top
_STOREY_HEIGHT = 1.7
_TALLEST = 20.0
_LARGEST_RADIUS = 0.2
_SMALLEST_RADIUS = 0.055
_FROM_NODE = 0.3  # a hinge is drawn at least this far from its node, so that it is plain whose it is
_CIRCLE = np.column_stack([np.cos(np.linspace(0, 2 * np.pi, 21)), np.sin(np.linspace(0, 2 * np.pi, 21))])
_AROUND = np.array([(1, 1), (-1, 1), (1, -1), (-1, -1), (0, 1), (0, -1), (1, 0), (-1, 0)])
_LINE_STYLES = {"column": "member", "beam": "member", "brace": "bar", "infill": "strut", "wall": "wall"}


@dataclass(frozen=True, eq=False)
class _DrawnHinges:
    """What an elevation shows of a push. Both arrays are [hinge]."""

    numbers: Indices  # 0 for one that never yields
    rotation: Vector  # the size of the plastic rotation at the target in rad; for a bar, its plastic strain


def hinge_elevations(model: StructuralModel, hinges: HingeModel, outcome: CaseOutcome) -> Iterator[Figure]:
    """Yield the elevation of the frame with the largest rotation, and of that with the first hinge if it is another."""
    building = BuildingGeometry(model)
    places = hinges.places
    size = np.abs(outcome.assessed.state.deformation)
    rotation = np.where(places.force == N, size / hinges.frame.lengths[places.member], size)
    drawn = _DrawnHinges(numbers=hinge_numbers(hinges, outcome), rotation=rotation)

    planes = {}
    for section in building.vertical_sections(outcome.case.direction):
        in_plane = np.flatnonzero(np.isin(places.member, section.members) & (drawn.numbers > 0))
        if len(in_plane):
            planes[section] = in_plane
    if not planes:
        return
    most_turned = max(planes, key=lambda section: rotation[planes[section]].max().round(9))
    first = min(planes, key=lambda section: drawn.numbers[planes[section]].min())
    for count, section in enumerate(dict.fromkeys([most_turned, first]), 1):
        paper = _draw_frame(building, section, outcome)
        _draw_hinges(paper, hinges, section, planes[section], drawn)
        caption = say(
            "Hinges of push {case}, numbered in the order of yielding. The area of a filled circle is proportional to "
            "the plastic rotation at the target, at most {largest} rad. Open circles yield later",
            case=outcome.case.name,
            largest=float(rotation.max()),
        )
        if hinges.frame.spatial:
            caption = say("{caption}. {plane}", caption=caption, plane=building.section_title(section))
        yield Figure(f"pushover-{outcome.case.id}-hinges-{count}", caption, (paper.panel(),), height=paper.height)


def _draw_frame(building: BuildingGeometry, section: VerticalSection, outcome: CaseOutcome) -> Paper:
    """Return a drawing of the members and walls in the plane, with the floors' numbers and the grid."""
    frame = building.frame
    members = section.members[np.isin(building.roles[section.members], list(_LINE_STYLES))]
    ends = building.ends[members] @ section.view.T
    walls = [wall.in_elevation(section.direction) for wall in section.walls]
    points = np.vstack([*ends, shapely.get_coordinates(walls)])
    height = min(_STOREY_HEIGHT * building.model.storey_count + 2.4, _TALLEST)
    paper = Paper(points, (WIDTH, height), _MARGINS)

    paper.grid_lines(0, building.grid_along(section), bubbles_at=0.3, start=paper.low[1])
    paper.fill(walls, "wall beyond")
    for role, style in _LINE_STYLES.items():
        chosen = building.roles[members] == role
        if chosen.any():
            paper.lines(ends[chosen], style)
    paper.keep_clear(shapely.linestrings(ends))
    left = paper.low[0]
    for storey, level in enumerate(frame.levels[1:], 1):
        paper.write([str(storey)], [np.array([left - 1.0, paper.coordinate(1, level)])], "name")

    along_plane = section.direction["xy".index(outcome.case.direction)]
    sense = outcome.case.sense * float(np.sign(along_plane))
    middle = (paper.low[0] + paper.high[0]) / 2
    paper.add(Arrow(middle - 0.5 * sense, paper.high[1] + 0.48, sense, 0.0))
    return paper


def _draw_hinges(
    paper: Paper, hinges: HingeModel, section: VerticalSection, chosen: Indices, drawn: _DrawnHinges
) -> None:
    centres = _hinge_centres(paper, hinges, section, chosen)
    rotation = drawn.rotation[chosen]
    share = rotation / (drawn.rotation.max() or 1.0)
    radius = (_LARGEST_RADIUS * np.sqrt(share)).clip(min=_SMALLEST_RADIUS)
    circles = centres[:, None] + radius[:, None, None] * _CIRCLE
    for style, is_such in (("bubble", rotation == 0), ("hinge", rotation > 0)):
        if is_such.any():
            paper.add(Trace(*strokes(circles[is_such]), style))
    in_model = (circles - paper.at(np.zeros(2))) / paper.scale
    paper.keep_clear(shapely.polygons(in_model))

    for hinge in np.argsort(drawn.numbers[chosen]).tolist():
        label = [str(drawn.numbers[chosen[hinge]])]
        # A label at a corner stands nearer, since the circle is round.
        reach = np.where(np.abs(_AROUND).sum(axis=1, keepdims=True) == 2, 0.75, 1.0) * radius[hinge]
        paper.write(label, centres[hinge] + _AROUND * (label_half_size(label) + reach + 0.01), "small")


def _hinge_centres(paper: Paper, hinges: HingeModel, section: VerticalSection, chosen: Indices) -> Matrix:
    """Return where the hinges are drawn, [hinge, 2] in cm. A bar's is a third along it, clear of a crossing bar."""
    frame = hinges.frame
    places = hinges.places.take(chosen)
    near = paper.at(frame.xyz[frame.ends[places.member, places.end]] @ section.view.T)
    far = paper.at(frame.xyz[frame.ends[places.member, 1 - places.end]] @ section.view.T)
    length = np.linalg.norm(far - near, axis=1).clip(min=1e-9)
    rigid_share = frame.end_zones[places.member, places.end] / frame.lengths[places.member]
    share = np.maximum(rigid_share, np.minimum(_FROM_NODE / length, 0.25))
    share[places.force == N] = 1 / 3
    return near + share[:, None] * (far - near)
