"""Plans of the ground pressure under rafts and strip footings, in bands. The model is in m, and the paper in cm."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.stages.building.plates import GroundModel
from quakecalc.stages.building.structural_model import StructuralModel
from quakecalc.stages.drawings.paper import Paper
from quakecalc.stages.drawings.parts import BuildingGeometry
from quakecalc.stages.drawings.plan_shapes import column_footprints, walls_in_plan
from quakecalc.stages.drawings.projections import plan_rotation, rotated
from quakecalc.working.blocks import Figure, Label
from quakecalc.working.drawing import WIDTH, FigureText
from quakecalc.working.message import Message

BAND_STYLES = ("pressure 1", "pressure 2", "pressure 3", "pressure 4", "pressure 5")  # from the lowest band up
TENSION_STYLE = "tension"
HEIGHT = 8.0  # cm, at most
MARGINS = (0.8, 0.8, 1.15, 0.65)  # left, right, bottom and top, in cm
_KEY_STEP = 1.15  # cm: the width of one band in the key under the plan
_GRID = 1e-5  # m: corners are rounded to this, which keeps the union of many small pieces robust


def pressure_figures(
    model: StructuralModel, id: str, caption: Message, panels: Sequence[tuple[Label, Vector]]
) -> list[Figure]:
    """Return one figure with a plan for each of `panels`: its title, and its pressures [point] in kN/m²."""
    building = BuildingGeometry(model)
    ground = building.member_model.ground
    assert ground
    if not building.frame.spatial:
        return []
    papers = [_plan(building, ground, title, pressure, WIDTH / len(panels)) for title, pressure in panels]
    drawn = tuple(paper.panel() for paper in papers)
    return [Figure(id=f"{id}-plan", caption=caption, panels=drawn, across=len(papers), height=papers[0].height)]


def _plan(building: BuildingGeometry, ground: GroundModel, title: Label, pressure: Vector, width: float) -> Paper:
    rotation = plan_rotation(building.angle)
    points = ground.xy @ rotation
    columns = np.flatnonzero((building.roles == "column") & (building.storeys == 1))
    walls, _ = walls_in_plan(building.walls_in(1))
    standing = rotated([walls, *column_footprints(building, columns)], rotation)
    drawn_area = shapely.box(*points.min(axis=0), *points.max(axis=0))
    standing = [shape for shape in shapely.get_parts(standing) if shape.intersects(drawn_area)]
    paper = Paper(np.vstack([points, shapely.get_coordinates(standing)]), (width, HEIGHT), MARGINS)
    if title:
        paper.heading(title)

    triangles = np.vstack([ground.cells[:, :3], ground.cells[:, [0, 2, 3]]])
    limits = _band_limits(pressure)
    styles = list(BAND_STYLES[: len(limits) - 1])
    for limit, style in zip(limits, styles, strict=False):
        paper.fill([_region_above(points, triangles, pressure - limit)], style)
    if pressure.min() < 0:
        paper.fill([_region_above(points, triangles, -pressure)], TENSION_STYLE)
        styles.insert(0, TENSION_STYLE)
        limits.insert(0, float(f"{pressure.min():.3g}"))
    outline = _region_above(points, triangles, np.ones(len(points)))
    for ring in shapely.get_rings(shapely.get_parts(outline)):
        corners = shapely.get_coordinates(ring)
        paper.lines(np.stack([corners[:-1], corners[1:]], axis=1), "fine member")
    paper.fill(standing, "cut")

    for point in dict.fromkeys([int(pressure.round(6).argmax()), int(pressure.round(6).argmin())]):
        paper.marks(points[[point]], "cross")
        paper.write_beside([float(f"{pressure[point]:.3g}")], points[point], 0.12, "boxed")
    _draw_key(paper, limits, styles)
    return paper


def _band_limits(pressure: Vector) -> list[float]:
    """Return round numbers, from 0 or more, that divide the pressures into no more bands than there are styles."""
    low = max(float(pressure.min()), 0.0)
    high = max(float(pressure.max()), low + 1.0)
    decade = 10.0 ** math.floor(math.log10((high - low) / len(BAND_STYLES)))
    for factor in (1, 2, 2.5, 5, 10, 20):
        step = factor * decade
        multiples = range(math.floor(low / step), math.ceil(high / step) + 1)
        if len(multiples) <= len(BAND_STYLES) + 1:
            break
    return [round(step * multiple, 6) for multiple in multiples]


def _region_above(points: Matrix, triangles: Indices, values: Vector) -> shapely.Geometry:
    """Return the area in which `values` [point], linear within each triangle, are not negative."""
    is_above = values[triangles] >= 0
    pieces = list(shapely.polygons(points[triangles[is_above.all(axis=1)]]))
    for triangle in triangles[is_above.any(axis=1) & ~is_above.all(axis=1)].tolist():
        corners = []
        for first, second in zip(triangle, np.roll(triangle, -1), strict=True):
            if values[first] >= 0:
                corners.append(points[first])
            if (values[first] >= 0) != (values[second] >= 0):
                share = values[first] / (values[first] - values[second])
                corners.append(points[first] + share * (points[second] - points[first]))
        pieces.append(shapely.Polygon(corners))
    with_area = [piece for piece in pieces if piece.area > _GRID**2]
    return shapely.union_all(with_area, grid_size=_GRID).simplify(100 * _GRID)


def _draw_key(paper: Paper, limits: Sequence[float], styles: Sequence[str]) -> None:
    """Draw a bar of the bands under the plan, with the pressure at each of their limits."""
    edges = paper.width / 2 + _KEY_STEP * (np.arange(len(limits)) - len(styles) / 2)
    origin = paper.at(np.zeros(2))
    for left, style in zip(edges, styles, strict=False):
        on_paper = shapely.box(left, 0.45, left + _KEY_STEP, 0.7)
        paper.fill([shapely.transform(on_paper, lambda corners: (corners - origin) / paper.scale)], style)
    for edge, limit in zip(edges.tolist(), limits, strict=True):
        paper.add(FigureText(edge, 0.25, limit, style="value"))
