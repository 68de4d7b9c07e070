"""A plan of each distinct floor, with the columns and walls under it, to be laid beside the architect's.

A plan is turned to the building's own axes. The model is in m, and the paper in cm.
"""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix
from quakecalc.project.schema.building import Storey
from quakecalc.stages.building.structural_model import StructuralModel
from quakecalc.stages.drawings.paper import CHAIN_SPACING, SHORTEST_DIMENSION, Paper, ends_first
from quakecalc.stages.drawings.parts import BuildingGeometry, slab_shape, strips
from quakecalc.stages.drawings.plan_labels import PlanLabeller, join_messages, storey_load_notes
from quakecalc.stages.drawings.plan_loads import draw_spans, loaded_areas, loaded_lines, loaded_points
from quakecalc.stages.drawings.plan_shapes import (
    SQUARE,
    PlanContent,
    column_footprints,
    plan_content,
    plan_key,
    walls_in_plan,
)
from quakecalc.stages.drawings.projections import plan_rotation, rotated
from quakecalc.stages.drawings.stair_views import draw_stairs_in_plan, stairs_in, stairs_key
from quakecalc.stages.tables.labels import storey_ranges
from quakecalc.structure.geometry.frame import NEAR
from quakecalc.working.blocks import Figure
from quakecalc.working.drawing import LEGEND_COLUMNS, WIDTH, Arrow, FigureText, Trace
from quakecalc.working.message import Message, say

MOST_PLANS = 12
FULL_HEIGHT = 18.0  # cm
HALF_PAGE = 10.2  # cm
SMALL_FLOOR = 12.0  # m deep, up to which half a page shows every label
MARGINS = (2.0, 1.1, 2.2, 1.05)  # left, right, bottom and top, in cm
LEGEND_ROW = 0.42  # cm; the bottom margin has room for one


def plan_figures(model: StructuralModel, stiffness_centres: Matrix, storeys: Sequence[Storey]) -> list[Figure]:
    """Return a plan for each group of floors that look the same, up to MOST_PLANS.

    Args:
        model: a spatial one.
        stiffness_centres: [diaphragm, xy], in m.
        storeys: the input of each storey, from the lowest, for the loads or masses that it gives.
    """
    building = BuildingGeometry(model)
    contents = {floor: plan_content(building, floor) for floor in range(1, model.storey_count + 1)}
    groups: dict[object, list[int]] = {}
    for floor, content in contents.items():
        groups.setdefault(
            (plan_key(building, content), stairs_key(stairs_in(building.member_model, floor))), []
        ).append(floor)
    ranked = sorted(groups.values(), key=lambda floors: _drawing_priority(floors, model.storey_count))
    drawn = sorted(ranked[:MOST_PLANS])
    left_out = sorted(floor for floors in ranked[MOST_PLANS:] for floor in floors)

    figures = []
    for floors in drawn:
        plan = _PlanDrawing(building, contents[floors[0]], floors, stiffness_centres)
        notes = plan.draw()
        notes += storey_load_notes({floor: storeys[floor - 1] for floor in floors})
        if floors is drawn[0]:
            notes.append(
                say(
                    "The plan shows the columns and walls below the floor. Lengths are in m; sections b × h and "
                    "thicknesses t are in cm"
                )
            )
        if floors is drawn[-1] and left_out:
            notes.append(say("Floors {floors} differ from these and are not drawn", floors=storey_ranges(left_out)))
        figure = Figure(
            id=f"plan-{floors[0]}",
            caption=join_messages([floors_title(floors), *notes]),
            panels=(plan.paper.panel(),),
            height=plan.paper.height,
        )
        figures.append(figure)
    return figures


def floors_title(floors: Sequence[int]) -> Message:
    """Return a title such as "Floor 2" or "Floors 1–3"."""
    if len(floors) == 1:
        return say("Floor {floor}", floor=floors[0])
    return say("Floors {floors}", floors=storey_ranges(floors))


def _drawing_priority(floors: Sequence[int], storeys: int) -> tuple[bool, bool, int, float]:
    """Return a key that sorts the lowest floor first, then the top, then larger groups, then those at mid-height."""
    lacks_lowest = floors[0] > 1
    lacks_top = floors[-1] < storeys
    from_mid_height = abs(floors[0] - storeys / 2)
    return lacks_lowest, lacks_top, -len(floors), from_mid_height


class _PlanDrawing:
    """Draws the plan of a group of floors. Its points and shapes are in the building's own axes, unless noted."""

    def __init__(
        self, building: BuildingGeometry, content: PlanContent, floors: Sequence[int], stiffness_centres: Matrix
    ) -> None:
        self.building = building
        self.content = content
        self.stairs = stairs_in(building.member_model, floors[0])
        self.rotation = plan_rotation(building.angle)
        self.ends = building.axis_ends[:, :, :2] @ self.rotation  # [member, end, 2]

        all_diaphragms = building.model.diaphragms
        indices = [index for index, diaphragm in enumerate(all_diaphragms) if diaphragm.storey + 1 in floors]
        self.diaphragms = [all_diaphragms[index] for index in indices]
        # Both are [diaphragm, xy], in the global axes.
        self.mass_centres = np.reshape([diaphragm.centre for diaphragm in self.diaphragms], (-1, 2))
        self.stiffness_centres = stiffness_centres[indices]

        walls, openings = walls_in_plan(content.walls)
        self.walls = rotated([walls], self.rotation)
        self.is_secondary = building.frame.secondary  # [member]
        self.has_secondary_label = False
        self.wall_openings = rotated(openings, self.rotation)
        self.slabs = rotated(content.floor_shapes, self.rotation)
        self.columns = rotated(column_footprints(building, content.columns), self.rotation)
        self.dimensioned_points = self._points_to_dimension()
        self.paper = self._fitted_paper(legend_rows=1)

    def draw(self) -> list[Message]:
        """Draw the plan, and then its labels. Return the notes for its caption."""
        self._draw_shapes()
        entries = [item for item in self.paper.panel().items if isinstance(item, Trace) and item.label]
        if len(entries) > LEGEND_COLUMNS:
            self.paper = self._fitted_paper(legend_rows=math.ceil(len(entries) / LEGEND_COLUMNS))
            self._draw_shapes()
        labeller = PlanLabeller(self.paper, self.building, self.rotation)
        labeller.write_centres(self.diaphragms, self.stiffness_centres)
        notes = labeller.write_parts(self.content)
        self._draw_global_axes()
        return notes + self._position_notes()

    def _draw_shapes(self) -> None:
        """Draw the plan from back to front."""
        self.has_secondary_label = False
        self._draw_slabs_and_beams()
        self._draw_grid_and_dimensions(0)
        self._draw_grid_and_dimensions(1)
        self._draw_supporting_parts_and_loads()
        self._draw_centres()

    def _points_to_dimension(self) -> Matrix:
        """Return the slabs' corners and the ends of the walls, columns and beams, or every node if there are none."""
        content = self.content
        slab_corners = shapely.get_coordinates(shapely.simplify(self.slabs, 1e-6))
        wall_ends = np.reshape([wall.axis for wall in content.walls], (-1, 2)) @ self.rotation
        points = np.vstack([slab_corners, wall_ends, self.ends[content.columns, 1], *self.ends[content.beams]])
        if len(points):
            return points
        return self.building.frame.xyz[:, :2] @ self.rotation

    def _fitted_paper(self, legend_rows: int) -> Paper:
        points = np.vstack(
            [
                self.dimensioned_points,
                shapely.get_coordinates([*self.walls, *self.columns]),
                *(run.xyz[:, :2] @ self.rotation for run in self.stairs),
                self.mass_centres @ self.rotation,
                self.stiffness_centres @ self.rotation,
            ]
        )
        height = FULL_HEIGHT if np.ptp(points[:, 1]) > SMALL_FLOOR else HALF_PAGE
        least_area = points.mean(axis=0) + SQUARE  # 2 m square, so that a lone column does not fill the page
        left, right, bottom, top = MARGINS
        margins = (left, right, bottom + LEGEND_ROW * (legend_rows - 1), top)
        return Paper(np.vstack([points, least_area]), (WIDTH, height), margins)

    def _draw_slabs_and_beams(self) -> None:
        self.paper.fill(self.slabs, "slab")
        secondary_slabs = [slab_shape(slab) for slab in self.content.slabs if slab.secondary]
        if secondary_slabs:
            self.paper.fill(rotated(secondary_slabs, self.rotation), "secondary slab", self._secondary_label())
        for area in loaded_areas(self.content.local_loads, self.slabs, self.rotation):
            self.paper.fill([area], "loaded area")
        for slab in shapely.get_parts(self.slabs):
            for ring in slab.interiors:
                self.paper.lines(_cross_over(shapely.Polygon(ring)), "dimension")
        draw_stairs_in_plan(self.paper, self.stairs, self.rotation)
        beams = self.content.beams
        is_secondary = self.is_secondary[beams]
        if is_secondary.any():
            self._draw_beams(beams[is_secondary], "secondary beam", self._secondary_label())
        self._draw_beams(beams[~is_secondary], "beam")

    def _secondary_label(self) -> Message | None:
        """Return the legend's label for the first secondary part that is drawn. They all have the same outline."""
        if self.has_secondary_label:
            return None
        self.has_secondary_label = True
        return say("secondary member")

    def _draw_beams(self, beams: Indices, style: str, label: Message | None = None) -> None:
        outline = shapely.union_all(strips(self.ends[beams], self.building.sizes[beams, 0]))
        self.paper.fill([outline.simplify(1e-6)], style, label)
        self.paper.avoid([outline])

    def _draw_grid_and_dimensions(self, axis: int) -> None:
        """Draw the grid and the chains along x (0) or y (1): what is off the grid, the grid, and the overall size."""
        paper = self.paper
        coordinates = self.dimensioned_points[:, axis]
        low = float(coordinates.min())
        high = float(coordinates.max())
        grid = [(name, station) for name, station in self.building.grid[axis] if low - NEAR <= station <= high + NEAR]
        paper.grid_lines(axis, grid, bubbles_at=paper.high[1 - axis] + 0.65, start=paper.low[1 - axis] - 0.25)

        grid_stations = [grid[index][1] for index in ends_first(len(grid))]
        # Without a grid, the places that most parts share stand for its lines.
        shared = [station for station, _ in Counter(coordinates.round(3).tolist()).most_common()]
        all_stations = [low, high, *grid_stations, *shared, *self._jambs(axis)]
        chains = [grid_stations or all_stations, [low, high]]
        if grid_stations:
            off_grid = np.abs(np.subtract.outer(all_stations, grid_stations)).min(axis=1)
            if off_grid.max() * paper.scale[axis] >= SHORTEST_DIMENSION:
                chains.insert(0, all_stations)

        line = paper.low[1 - axis] - 0.6
        previous: list[float] = []
        for stations in chains:
            repeats_previous = len(previous) == len(stations) == 2 and np.allclose(previous, stations)
            if not repeats_previous:
                previous = paper.dimension_chain(axis, stations, line)
                line = line - CHAIN_SPACING

    def _jambs(self, axis: int) -> list[float]:
        """Return the coordinates of the sides of those wall openings that have a width along this axis."""
        coordinates: list[float] = []
        for wall in self.content.walls:
            for opening in wall.openings:
                jambs = wall.points_at([opening.left, opening.right]) @ self.rotation
                if np.ptp(jambs[:, axis]) > NEAR:
                    coordinates.extend(jambs[:, axis])
        return coordinates

    def _draw_supporting_parts_and_loads(self) -> None:
        paper = self.paper
        content = self.content
        local_lines = loaded_lines(content.local_loads)
        paper.lines(
            np.vstack([self.ends[content.loaded_members], local_lines @ self.rotation]), "load", say("line load")
        )
        paper.avoid(shapely.linestrings(local_lines @ self.rotation))
        wall_axes = np.reshape([wall.axis for wall in content.walls], (-1, 2, 2))
        obstacles = np.vstack([self.building.ends[content.beams, :, :2], wall_axes, local_lines])
        draw_spans(paper, content.slabs, obstacles, self.rotation)
        paper.fill(strips(self.ends[content.infills], 0.09 / paper.scale[0]), "infill", say("infill"))
        paper.lines(self.ends[content.braces], "brace", say("brace"))
        paper.avoid(shapely.linestrings(self.ends[content.braces]))
        paper.fill(self.wall_openings, "bubble")
        self._draw_walls_and_columns()
        paper.keep_clear([*self.walls, *self.columns])
        points = np.vstack([self.building.frame.xyz[content.loaded_nodes, :2], loaded_points(content.local_loads)])
        paper.marks(points @ self.rotation, "point load")

    def _draw_walls_and_columns(self) -> None:
        """Draw the primary ones filled, and the secondary ones hollow."""
        walls = self.walls
        is_secondary = self.is_secondary[self.content.columns]
        columns = np.array(self.columns, object)
        secondary = list(columns[is_secondary])
        secondary_walls = [wall for wall in self.content.walls if wall.secondary]
        if secondary_walls:
            primary_walls = [wall for wall in self.content.walls if not wall.secondary]
            walls = rotated([walls_in_plan(primary_walls)[0]], self.rotation)
            secondary += list(rotated([walls_in_plan(secondary_walls)[0]], self.rotation))
        if secondary:
            self.paper.fill(secondary, "secondary cut", self._secondary_label())
        self.paper.fill(walls, "cut wall")
        self.paper.fill(columns[~is_secondary], "cut")

    def _draw_centres(self) -> None:
        for centres, style, label in (
            (self.mass_centres, "ring", say("centre of mass")),
            (self.stiffness_centres, "cross", say("centre of stiffness")),
        ):
            distinct = np.unique((centres @ self.rotation).round(2), axis=0)
            self.paper.marks(distinct, style, label)

    def _draw_global_axes(self) -> None:
        x, y = self.paper.low - (1.35, 1.25)
        for name, (dx, dy) in zip("xy", 0.55 * self.rotation, strict=True):
            self.paper.add(Arrow(x=x, y=y, dx=dx, dy=dy))
            self.paper.add(FigureText(x + 1.3 * dx, y + 1.3 * dy, name, style="name"))

    def _position_notes(self) -> list[Message]:
        """Return where the dimensions start and by how much the plan is turned, where these are not zero."""
        notes = []
        start = self.dimensioned_points.min(axis=0) @ self.rotation.T
        x, y = start.round(3) + 0.0
        if x or y:
            notes.append(say("The dimensions start at x = {x} m, y = {y} m", x=float(x), y=float(y)))
        if self.building.angle:
            degrees = round(-math.degrees(self.building.angle), 2)
            notes.append(say("The drawing is turned by {angle}°", angle=degrees))
        return notes


def _cross_over(opening: shapely.Geometry) -> Matrix:
    """Return the diagonal lines that mark an opening in a slab, as [line, end, 2]."""
    corners = shapely.get_coordinates(opening.oriented_envelope)
    diagonals = shapely.linestrings(corners[[[0, 2], [1, 3]]])
    pieces = shapely.get_parts(shapely.intersection(diagonals, opening))
    ends = [shapely.get_coordinates(piece)[[0, -1]] for piece in pieces if piece.length]
    return np.reshape(ends, (-1, 2, 2))
