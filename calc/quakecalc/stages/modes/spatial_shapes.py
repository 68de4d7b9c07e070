"""The drawing of a spatial model's mode shape: an axonometric view, with a plan of the floor that moves most.

The view has the floors' outlines, joined at their corners by posts. Points and displacements are in m, and places on
the paper in cm.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.stages.drawings import projections
from quakecalc.stages.drawings.paper import Paper
from quakecalc.stages.drawings.parts import BuildingGeometry
from quakecalc.stages.drawings.plots import join_lines
from quakecalc.stages.drawings.projections import AXONOMETRIC
from quakecalc.stages.drawings.solid_view import building_rotation
from quakecalc.stages.model import StructuralModel
from quakecalc.structure.geometry.frame import NEAR, SAME_POINT
from quakecalc.structure.system.diaphragms import GROUND, Diaphragm
from quakecalc.working.drawing import FigureText, Trace
from quakecalc.working.message import say

# Limits that keep the drawing legible.
MOST_FLOORS = 6
MOST_MEMBERS = 200  # drawn between the floors
_MOST_POSTS = 12  # round one outline
_FLEXIBLE_SEGMENTS = 48  # into which a flexible floor's outline is divided, to show it bending
_VIEW_HEIGHT = 3.9  # cm, under the heading
_HEADING_ROW = 0.38  # cm
_AMPLITUDE = 0.13  # of the building's size: the largest displacement as drawn


@dataclass(frozen=True, eq=False)
class _FloorOutline:
    """The outer edge of a diaphragm, or of one piece of it."""

    diaphragm: int
    points: Matrix  # [point, 3], closed
    corners: Matrix  # [corner, 3]


@dataclass(frozen=True, eq=False)
class _MovedLine:
    """A line at rest, and its displacements in one mode."""

    points: Matrix  # [point, 3]
    displacements: Matrix  # [point, 3]
    storey: int = -1  # of a floor's outline, from 0

    def displaced(self, scale: float) -> Matrix:
        return self.points + scale * self.displacements


@dataclass(frozen=True, eq=False)
class _ShapeScale:
    """The size of the building and of its displacements in one drawing."""

    low: Vector  # the corners of the box round the building, turned as it is viewed
    high: Vector
    reach: float  # the largest displacement as drawn, in m
    largest: float  # the largest displacement of the shape itself

    @property
    def factor(self) -> float:
        return self.reach / self.largest


class SpatialShapes:
    """Draws one model's mode shapes. Each point of an outline follows the nearest node, as if on a stiff arm."""

    def __init__(self, model: StructuralModel) -> None:
        building = BuildingGeometry(model)
        frame = building.frame
        shells = building.member_model.shell_mesh
        self.model = model
        self.turn = building_rotation(building)
        self.xyz = shells.xyz if shells else frame.xyz

        is_bar = np.isin(building.roles, ("column", "beam", "brace"))
        used = [frame.ends[is_bar | (building.roles == "wall")].ravel()]
        if shells:
            used += [quads.ravel() for quads in (*shells.wall_quads, *shells.floor_quads)]
        self.used_nodes = np.unique(np.concatenate(used))

        self.diaphragm_nodes: list[Indices] = []
        self.outlines: list[_FloorOutline] = []
        is_free = np.ones(len(self.xyz), bool)  # neither supported nor within an outline
        for number, diaphragm in enumerate(model.diaphragms):
            level = frame.levels[diaphragm.storey + 1]
            nodes = self._nodes_of(diaphragm, level)
            self.diaphragm_nodes.append(nodes)
            if diaphragm.outline.area and len(nodes):
                is_free[nodes] = False
                self.outlines += _outlines_of(diaphragm, number, level)
        is_free[: len(frame.nodes)] &= ~frame.restraint.any(axis=1)
        # The outlines and posts do not show how these members move, so they are drawn themselves.
        self.free_members = frame.ends[is_bar & is_free[frame.ends].any(axis=1)]
        self.trees = [KDTree(self.xyz[nodes, :2]) for nodes in self.diaphragm_nodes]

    def draw(self, shape: Vector, width: float, heading_rows: int) -> Paper:
        """Return the drawing of a shape over the kept DOFs, `width` cm wide, with room for its heading."""
        nodal = self.model.node_displacements(shape)
        floors = []
        for outline in self.outlines:
            displacements = self._follow(outline.diaphragm, outline.points, nodal)
            floors.append(_MovedLine(outline.points, displacements, self.model.diaphragms[outline.diaphragm].storey))
        posts = [*self._corner_posts(nodal), *self._free_members(nodal)]

        at_rest = np.vstack([self.xyz[self.used_nodes], *(floor.points for floor in floors)]) @ self.turn
        all_displacements = np.vstack([nodal[self.used_nodes, :3], *(floor.displacements for floor in floors)])
        plan_size = np.ptp(at_rest, axis=0)[:2]
        scale = _ShapeScale(
            low=at_rest.min(axis=0),
            high=at_rest.max(axis=0),
            reach=_AMPLITUDE * max(*plan_size, 0.3 * self.model.total_height),
            largest=np.linalg.norm(all_displacements, axis=1).max() or 1.0,
        )

        projected = at_rest @ AXONOMETRIC.T
        room_to_move = np.array([1.1, 0.45]) * scale.reach
        bounds = np.array([projected.min(axis=0) - room_to_move, projected.max(axis=0) + room_to_move])
        # The right margin is for the plan, and the top one for the heading.
        heading_height = _HEADING_ROW * heading_rows
        size = (width, _VIEW_HEIGHT + heading_height)
        paper = Paper(bounds, size=size, margins=(0.05, 0.36 * width, 0.2, heading_height))
        self._draw_view(paper, floors, posts, scale.factor)
        if floors:
            self._draw_plan(paper, floors, scale)
        return paper

    def _nodes_of(self, diaphragm: Diaphragm, level: float) -> Indices:
        nodes = self.used_nodes[np.abs(self.xyz[self.used_nodes, 2] - level) <= SAME_POINT]
        if not diaphragm.outline.area:
            return nodes
        return nodes[shapely.dwithin(diaphragm.outline, shapely.points(self.xyz[nodes, :2]), NEAR)]

    def _follow(self, diaphragm: int, points: Matrix, nodal: Matrix) -> Matrix:
        """Return the displacements of points that follow a diaphragm, or GROUND. `nodal` is [node, 6]."""
        if diaphragm == GROUND or not len(self.diaphragm_nodes[diaphragm]):
            return np.zeros(points.shape)
        _, nearest = self.trees[diaphragm].query(points[:, :2])
        nodes = self.diaphragm_nodes[diaphragm][nearest]
        twist = nodal[nodes, 3:] * (0, 0, 1)
        return nodal[nodes, :3] + np.cross(twist, points - self.xyz[nodes])

    def _corner_posts(self, nodal: Matrix) -> list[_MovedLine]:
        """Return a line from each corner of each floor down to what carries that floor."""
        posts: list[_MovedLine] = []
        for outline in self.outlines:
            diaphragm = self.model.diaphragms[outline.diaphragm]
            heads = outline.corners[:: math.ceil(len(outline.corners) / _MOST_POSTS)]
            feet = heads - (0, 0, diaphragm.height)
            at_feet = self._follow(diaphragm.carried_by[0][0], feet, nodal)
            at_heads = self._follow(outline.diaphragm, heads, nodal)
            posts += map(_MovedLine, np.stack([feet, heads], axis=1), np.stack([at_feet, at_heads], axis=1))
        return posts

    def _free_members(self, nodal: Matrix) -> list[_MovedLine]:
        """Return those of the members outside the floors that move most."""
        amplitudes = np.abs(nodal[self.free_members, :3]).max(axis=(1, 2))
        chosen = np.argsort(-amplitudes.round(9), kind="stable")[:MOST_MEMBERS]
        return [_MovedLine(self.xyz[ends], nodal[ends, :3]) for ends in self.free_members[chosen]]

    def _draw_view(
        self, paper: Paper, floors: Sequence[_MovedLine], posts: Sequence[_MovedLine], factor: float
    ) -> None:
        view = self.turn @ AXONOMETRIC.T
        storeys = self.model.storey_count
        drawn_storeys = range(storeys - 1, -1, -math.ceil(storeys / MOST_FLOORS))
        floors = [floor for floor in floors if floor.storey in drawn_storeys]

        floors_at_rest = [(floor.points @ view).T for floor in floors]
        posts_at_rest = projections.merge_segments(np.reshape([post.points @ view for post in posts], (-1, 2, 2)))
        paper.place(Trace(*join_lines([*floors_at_rest, *(line.T for line in posts_at_rest)]), "ghost"))

        # Upwards, so that a floor hides what is under it.
        levels = sorted({floor.points[0, 2] for floor in floors})
        for below, level in zip([-np.inf, *levels], [*levels, np.inf], strict=True):
            under_it = [post for post in posts if below < post.points[:, 2].max() - NEAR <= level]
            on_it = [floor for floor in floors if floor.points[0, 2] == level]
            for lines, style in ((under_it, "fine member"), (on_it, "diagram")):
                projected = [(line.displaced(factor) @ view).T for line in lines]
                paper.place(Trace(*join_lines(projected), style))

    def _draw_plan(self, paper: Paper, floors: Sequence[_MovedLine], scale: _ShapeScale) -> None:
        """Draw the floor that moves most, at rest and displaced. Of floors that tie, it is the highest."""

        def amplitude(floor: _MovedLine) -> float:
            return round(np.abs(floor.displacements).max() / scale.largest, 6)

        storey = max(reversed(floors), key=amplitude).storey
        width, depth = (scale.high - scale.low)[:2]
        cm_per_metre = min(
            0.34 * paper.width / (width + 2 * scale.reach),
            (_VIEW_HEIGHT - 0.7) / (depth + 2 * scale.reach),
        )
        centre = np.array([0.81 * paper.width, (_VIEW_HEIGHT + 0.3) / 2])
        middle = (scale.low + scale.high) / 2
        for factor, style in ((0.0, "band"), (scale.factor, "bent")):
            plans = []
            for floor in floors:
                if floor.storey == storey:
                    from_middle = floor.displaced(factor) @ self.turn - middle
                    plans.append((centre + cm_per_metre * from_middle[:, :2]).T)
            paper.add(Trace(*join_lines(plans), style))
        label_height = centre[1] - cm_per_metre * (depth / 2 + scale.reach) - 0.2
        paper.add(FigureText(centre[0], label_height, say("Floor {floor}", floor=storey + 1), style="faint"))


def _outlines_of(diaphragm: Diaphragm, number: int, level: float) -> list[_FloorOutline]:
    outlines = []
    for piece in shapely.get_parts(diaphragm.outline.simplify(1e-6)):
        edge = piece.exterior
        corners = shapely.get_coordinates(edge)[:-1]
        if not diaphragm.rigid:
            edge = edge.segmentize(piece.length / _FLEXIBLE_SEGMENTS)
        outline = _FloorOutline(
            diaphragm=number,
            points=np.insert(shapely.get_coordinates(edge), 2, level, axis=1),
            corners=np.insert(corners, 2, level, axis=1),
        )
        outlines.append(outline)
    return outlines
