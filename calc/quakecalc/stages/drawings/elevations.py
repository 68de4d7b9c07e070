"""Vertical sections through the building, with what stands behind them drawn faintly.

The model's coordinates are the distance along the section and z, in m. Places on paper are in cm.
"""

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.stages.drawings import projections
from quakecalc.stages.drawings.paper import (
    CHAIN_SPACING,
    LINE_HEIGHT,
    SHORTEST_DIMENSION,
    Paper,
    ends_first,
    label_width,
    spaced_indices,
    three_decimals,
)
from quakecalc.stages.drawings.parts import BuildingGeometry, VerticalSection, short_name, strips
from quakecalc.structure.geometry.frame import NEAR
from quakecalc.working.blocks import Figure
from quakecalc.working.drawing import WIDTH, FigureText, Trace
from quakecalc.working.message import Message, notation, say

MARGINS = (1.15, 2.1, 1.6, 0.6)  # left, right, bottom and top, in cm
_WALL_NAME_PLACES = np.array([0.5, 0.2, 0.8, 0.08])  # fractions of the wall's length, the preferred one first


def elevation_figure(building: BuildingGeometry, id: str) -> list[Figure]:
    """Return a figure with the most informative section in each direction, or none if there is no section."""
    sections = []
    for direction in building.model.directions:
        candidates = building.vertical_sections(direction)
        if candidates:
            sections.append(max(candidates, key=lambda section: _information_rank(building, section)))
    if not sections:
        return []

    # Equal widths give both sections one scale.
    extents = [_extent(building, section) for section in sections]
    widest = max(np.ptp(extent[:, 0]) for extent in extents)
    for extent in extents:
        extent[:, 0] = extent[:, 0].mean() + np.array([-widest, widest]) / 2
    across, size = _best_layout(extents, building.model.storey_count)

    papers = [Paper(extent, size, MARGINS) for extent in extents]
    for paper, section in zip(papers, sections, strict=True):
        _SectionDrawing(paper, building, section).draw()
    panels = tuple(paper.panel() for paper in papers)
    return [Figure(id=id, caption=_caption(building), panels=panels, across=across, height=papers[0].height)]


def _information_rank(building: BuildingGeometry, section: VerticalSection) -> tuple[int, int, int]:
    """Return a key that ranks sections by their openings, then their walls and diagonals, then their members."""
    openings = sum(len(wall.openings) for wall in section.walls)
    diagonals = np.count_nonzero(np.isin(building.roles[section.members], ("brace", "infill")))
    return openings, 2 * len(section.walls) + int(diagonals), len(section.members)


def _extent(building: BuildingGeometry, section: VerticalSection) -> Matrix:
    """Return the lower left and the upper right corner of the whole building, as seen in a section."""
    frame = building.frame
    slab_shapes = [slab.shape for floor in building.floors for slab in floor]
    plan_points = np.vstack([frame.xyz[:, :2], shapely.get_coordinates(slab_shapes), *building.wall_axes])
    along = plan_points @ section.direction
    z = np.append(frame.xyz[:, 2], frame.levels)
    return np.array([(along.min(), z.min()), (along.max(), z.max())])


def _best_layout(extents: list[Matrix], storeys: int) -> tuple[int, tuple[float, float]]:
    """Return the number of panels in a row, and their size in cm, that give the largest scale."""
    height = 13.0 if storeys > 15 else 9.5
    if len(extents) == 1:
        return 1, (WIDTH, height)
    side_by_side = (2, (WIDTH / 2, height))
    stacked = (1, (WIDTH, 5.5))
    return max(side_by_side, stacked, key=lambda layout: Paper(extents[0], layout[1], MARGINS).scale[0])


def _caption(building: BuildingGeometry) -> Message:
    if building.frame.spatial:
        caption = say(
            "Vertical sections, with floor numbers, levels and storey heights in m; parts outside the section plane "
            "are drawn faintly"
        )
    else:
        caption = say(
            "Elevation of the frame, with floor numbers, levels and storey heights in m, and sections b × h in cm"
        )
    if building.model.basement_count:
        caption = say("{caption}; the basement is shaded", caption=caption)
    return caption


def _level_label(floor: int, level: float) -> Message:
    """Return a label such as `2: +6.4`, or `±0` for a base at zero."""
    z = three_decimals(level)
    if z > 0:
        sign = "+"
    elif z == 0:
        sign = "±"
    else:
        sign = ""
    label = notation("{sign}{z}", sign=sign, z=z)
    if floor == 0:
        return label
    return notation("{floor}: {level}", floor=floor, level=label)


class _SectionDrawing:
    """Draws one vertical section on its paper."""

    def __init__(self, paper: Paper, building: BuildingGeometry, section: VerticalSection) -> None:
        self.paper = paper
        self.building = building
        self.frame = building.frame
        self.section = section
        self.scale = paper.scale[0]  # cm per m
        self.ends = building.axis_ends @ section.view.T  # [member, end, 2], of the whole building

        extent = _extent(building, section)
        self.left, self.right = extent[:, 0]
        self.bottom = extent[0, 1]
        self.grid_lines = [
            (name, station)
            for name, station in building.grid_along(section)
            if self.left - NEAR <= station <= self.right + NEAR
        ]

        self.nodes = np.unique(self.frame.ends[section.members])
        wall_nodes = self.frame.ends[np.isin(building.roles, ("wall", "shell"))]
        self.is_wall_node = np.isin(self.nodes, wall_nodes)
        self.wall_faces = [wall.in_elevation(section.direction) for wall in section.walls]
        self.wall_feet = [wall.axis @ section.direction for wall in section.walls if wall.storey == 1]
        self.other_walls = [wall for wall in building.walls if wall not in section.walls]

        self.column_stations = self.ends[self._members("column"), 0, 0]
        self.bars = np.append(self._members("column"), self._members("beam"))
        self.bar_depths = self._visible_depths(self.bars)

    def draw(self) -> None:
        """Draw the section from back to front, and then its labels, the most important first."""
        paper = self.paper
        self._draw_soil()
        self._draw_background()
        paper.grid_lines(0, self.grid_lines, bubbles_at=paper.low[1] - 1.25, start=paper.high[1] + 0.1)
        self._draw_parts_in_plane()
        self._draw_cut_parts()
        self._draw_supports()
        self._write_levels()
        self._write_spans()
        if not self.grid_lines:
            self._write_support_names()
        if self.frame.spatial:
            paper.heading(self.building.section_title(self.section))
        else:
            self._write_member_sections()
        self._write_wall_names()

    def _members(self, role: str) -> Indices:
        members = self.section.members
        return members[self.building.roles[members] == role]

    def _visible_depths(self, members: Indices) -> Vector:
        """Return how deep each member looks in the section, square to its axis, in m."""
        spans = self.ends[members, 1] - self.ends[members, 0]
        normals = projections.left_normals(spans) @ self.section.view / self.frame.lengths[members, None]
        cosines = np.einsum("ijk,ik->ij", self.building.axes[members, 1:], normals)  # [member, local y or z]
        return (np.abs(cosines) * self.building.sizes[members]).sum(axis=1)

    def _draw_soil(self) -> None:
        basements = self.building.model.basement_count
        if not basements:
            return
        terrain = self.frame.levels[basements]
        margin = 0.4 / self.scale
        left = self.left - margin
        right = self.right + margin
        self.paper.fill([shapely.box(left, self.bottom, right, terrain)], "soil")
        left_surface = [(left, terrain), (self.left, terrain)]
        right_surface = [(self.right, terrain), (right, terrain)]
        self.paper.lines(np.array([left_surface, right_surface]), "terrain")

    def _draw_background(self) -> None:
        faces = [wall.in_elevation(self.section.direction) for wall in self.other_walls]
        not_edge_on = [face for face in faces if face.area > 1e-6]
        silhouette = shapely.union_all(not_edge_on, grid_size=1e-4)
        self.paper.fill([silhouette.simplify(1e-4)], "wall beyond")
        is_bar = np.isin(self.building.roles, ("column", "beam", "brace"))
        self.paper.lines(self.ends[is_bar], "beyond")

    def _draw_parts_in_plane(self) -> None:
        paper = self.paper
        struts = self.ends[self._members("infill")]
        # Both struts of an infill are diagonals of the same rectangle.
        infill_bounds = np.unique(np.column_stack([struts.min(axis=1), struts.max(axis=1)]), axis=0)
        paper.fill(shapely.box(*infill_bounds.T), "infill")
        paper.lines(struts, "strut")

        walls = shapely.union_all(self.wall_faces, grid_size=1e-4)
        paper.fill([walls.simplify(1e-4)], "wall face")
        bars = shapely.union_all(strips(self.ends[self.bars], self.bar_depths))
        paper.fill([bars.simplify(1e-6)], "beam")
        braces = self.ends[self._members("brace")]
        paper.lines(braces, "brace")
        paper.avoid([bars, *shapely.linestrings(braces)])

    def _draw_cut_parts(self) -> None:
        """Draw the walls that the plane crosses, and the slabs that it crosses or runs along."""
        offset = self.section.offset
        local_line = np.array([(self.left - 1, offset), (self.right + 1, offset)])
        line = local_line @ projections.plan_rotation(self.section.angle).T
        band = strips(line[None], 4 * NEAR)[0]  # the plane in plan, wide enough to catch a slab's edge
        self.paper.fill([shapely.union_all(self._cut_walls(band)).simplify(1e-6)], "cut wall")
        self.paper.fill(self._cut_slabs(band), "cut")

    def _cut_walls(self, band: shapely.Geometry) -> list[shapely.Geometry]:
        cuts = []
        for wall in self.other_walls:
            crossing = shapely.LineString(wall.axis).intersection(band)
            if crossing.length:
                station = float(shapely.get_coordinates(crossing.centroid)[0] @ self.section.direction)
                half = wall.thickness / 2
                cuts.append(shapely.box(station - half, wall.foot, station + half, wall.head))
        return cuts

    def _cut_slabs(self, band: shapely.Geometry) -> list[shapely.Geometry]:
        cuts = []
        for slabs, level in zip(self.building.floors, self.frame.levels[1:], strict=True):
            for slab in slabs:
                half = slab.thickness / 2
                for part in shapely.get_parts(slab.shape.intersection(band)):
                    if part.area:
                        along = shapely.get_coordinates(part) @ self.section.direction
                        cuts.append(shapely.box(along.min(), level - half, along.max(), level + half))
        return cuts

    def _support_size(self) -> float:
        """Return the size of a support's symbol in m: small enough to fit between the columns."""
        bays = np.diff(np.unique(self.column_stations.round(2)))
        size = 0.4 * np.median(bays) if len(bays) else np.inf
        return float(np.clip(size, 0.08 / self.scale, 0.22 / self.scale))

    def _draw_supports(self) -> None:
        size = self._support_size()
        is_fixed = projections.fixed_nodes(self.frame, self.nodes)
        point_supports = self.nodes[~(self.is_wall_node & is_fixed)]
        self.paper.place(*projections.support_traces(self.frame, point_supports, self.section.view, size))

        # A fixed wall is hatched along its whole foot.
        fixed_stations = self.frame.xyz[self.nodes[is_fixed], :2] @ self.section.direction
        for foot in self.wall_feet:
            if not np.isclose(fixed_stations, foot.mean(), rtol=0, atol=NEAR).any():
                continue
            start, end = sorted(foot)
            length = end - start
            count = max(round(length / size / 2), 1)
            middles = start + (np.arange(count) + 0.5) * length / count
            base = np.full(count, self.frame.levels[0])
            self.paper.place(projections.ground(middles, base, length / count / 2))

    def _write_levels(self) -> None:
        """Write the floors' numbers and levels on the right, and the storey heights on the left."""
        paper = self.paper
        levels = self.frame.levels
        left = paper.coordinate(0, self.left)
        right = paper.coordinate(0, self.right)
        heights = np.array([paper.coordinate(1, level) for level in levels])
        floors = ends_first(len(levels))
        labelled = [floors[index] for index in spaced_indices(heights[floors], 1.15 * LINE_HEIGHT)]
        ticks = [[(right + 0.2, height), (right + 0.42, height)] for height in heights[labelled]]
        paper.add(Trace(*projections.strokes(np.array(ticks)), "dimension"))
        for floor in labelled:
            label = _level_label(floor, levels[floor])
            paper.add(FigureText(right + 0.35, heights[floor], label, side="right", style="faint"))

        if np.diff(heights).min() < SHORTEST_DIMENSION:
            # There is no room for a number per storey, so the chain runs between the changes of storey height.
            changes = 1 + np.flatnonzero(np.abs(np.diff(levels, 2)) > 1e-6)
            floors = [0, len(levels) - 1, *changes]
        paper.dimension_chain(1, levels[floors].tolist(), left - CHAIN_SPACING - 0.2)

    def _write_spans(self) -> None:
        """Write the dimensions between the grid lines, or without a grid between the columns and walls."""
        stations = [station for _, station in self.grid_lines]
        if not stations:
            stations = np.unique([*self.column_stations, *np.ravel(self.wall_feet), self.left, self.right]).tolist()
        ordered = [stations[index] for index in ends_first(len(stations))]
        self.paper.dimension_chain(0, ordered, self.paper.low[1] - 0.75)

    def _write_support_names(self) -> None:
        """Name each column's support: without a grid, that is how the reader finds the column."""
        is_supported = self.frame.restraint[self.nodes].any(axis=1)
        for node in self.nodes[is_supported & ~self.is_wall_node].tolist():
            x, _ = self.paper.at(self.frame.xyz[node] @ self.section.view.T)
            spot = np.array([x, self.paper.low[1] - 1.2])
            self.paper.write([short_name(self.frame.nodes[node])], [spot], "faint")

    def _write_member_sections(self) -> None:
        """Label each member whose section differs from that below it. A plane frame has no plan to show them."""
        depths = dict(zip(self.bars.tolist(), self.bar_depths, strict=True))
        for role in ("column", "beam", "brace"):
            label_below: dict[float, str] = {}  # by the station of a member's middle
            upwards = sorted(self._members(role).tolist(), key=lambda member: self.ends[member, :, 1].min())
            for member in upwards:
                label = self.building.section_label(member)
                station = round(float(self.ends[member, :, 0].mean()), 2)
                if label_below.get(station) == label.english():
                    continue
                clearance = depths.get(member, 0.0) * self.scale / 2
                if self.paper.write_along(label, self.ends[member], clearance, "small"):
                    label_below[station] = label.english()

    def _write_wall_names(self) -> None:
        """Name each wall once, clear of its openings."""
        self.paper.keep_clear(face.envelope.difference(face) for face in self.wall_faces)
        walls_by_name = {wall.name: wall for wall in self.section.walls}
        for wall in walls_by_name.values():
            name = short_name(wall.name)
            if label_width(name) > wall.length * self.scale + 0.1:
                continue
            stations = wall.points_at(wall.length * _WALL_NAME_PLACES) @ self.section.direction
            mid_height = (wall.foot + wall.head) / 2
            spots = np.array([(station, mid_height) for station in stations])
            self.paper.write([name], self.paper.at(spots), "wall name")
