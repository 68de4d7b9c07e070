"""Find what a point, a line or an area load on a floor stands on: a column, a beam, a wall or a slab.

Sizes have the four values G, Q, ψ2 Q and ψE Q. Units are kN and m.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely

from quakecalc.arrays import Matrix, Vector
from quakecalc.errors import Fault, InputError, Key
from quakecalc.project.schema.building import Slab
from quakecalc.project.schema.gravity_loads import AreaLoadOnFloor, LineLoadOnFloor, LoadOnFloors, PointLoadOnFloor
from quakecalc.structure.geometry.drawing.draft import Draft
from quakecalc.structure.geometry.floors.tributary import polygons_in
from quakecalc.structure.geometry.frame import NEAR, SAME_POINT, FrameGeometry
from quakecalc.structure.geometry.plan.areas import along_and_off
from quakecalc.structure.geometry.plan.segments import SAME_PLACE
from quakecalc.structure.loads.floor_supports import supports_at_level
from quakecalc.structure.loads.load_axes import LoadAxis
from quakecalc.structure.loads.local_loads import (
    ForceOnMember,
    ForceOnNode,
    LoadMark,
    LocalLoads,
    SlabPatch,
    all_local_loads,
    load_mark,
)
from quakecalc.structure.loads.plan_regions import PlanRegions

_PARALLEL = np.tan(np.radians(3))  # a line load at a larger angle to a beam crosses it, and does not lie on it
_IN_PLAN = "Give the building's x and y coordinates, within the slab and clear of its openings."


class LevelSupports:
    """All that a load can stand on at one level, where 0 is the base."""

    def __init__(self, draft: Draft, frame: FrameGeometry, level: int) -> None:
        self.frame = frame
        self.level = level
        self.slabs = [number for number, slab in enumerate(draft.slabs) if slab.storey == level]
        self.slab_entries = [draft.slabs[number].entry for number in self.slabs]
        self._regions = PlanRegions([draft.slabs[number].extent for number in self.slabs])
        self._supports = supports_at_level(draft, frame, level)
        self._beam_ends = frame.xyz[frame.ends[self._supports.beams], :2]  # [beam, start or end, xy]

    @cached_property
    def floor(self) -> shapely.Geometry:
        """The slabs together, with a margin for the inaccuracy of a drawing."""
        floor = shapely.union_all(self._regions.shapes).buffer(NEAR, join_style="mitre")
        shapely.prepare(floor)
        return floor

    def point(self, xy: Vector, size: Vector) -> LocalLoads | None:
        """Return a point load in kN on the column, else the beam or wall, else the slab there; or None if none is."""
        point = shapely.Point(xy)
        heads = self._supports.column_heads
        to_columns = np.linalg.norm(self.frame.xyz[heads, :2] - xy, axis=1)
        if to_columns.min(initial=np.inf) <= NEAR:
            return LocalLoads(at_nodes=[ForceOnNode(node=int(heads[to_columns.argmin()]), size=size)])
        axes = shapely.linestrings(self._beam_ends)
        to_beams = shapely.distance(axes, point).round(6)
        if to_beams.min(initial=np.inf) <= NEAR:
            nearest = to_beams.argmin()
            member = int(self._supports.beams[nearest])
            return LocalLoads(forces=[ForceOnMember(member=member, at=axes[nearest].project(point), size=size)])
        on_slabs, missed = self._on_slabs(point, size)
        return None if missed else on_slabs

    def line(self, start: Vector, end: Vector, size: Vector, reach: float = NEAR) -> tuple[LocalLoads, list[Matrix]]:
        """Put an even load in kN/m on the beams and walls within `reach` of its line, and the rest on the slabs.

        Returns:
            The loads, and the stretches that nothing is under, each as [start or end, xy].
        """
        in_plan = np.array([start, end])
        ends = np.insert(in_plan, 2, self.frame.levels[self.level], axis=1)
        axis = LoadAxis(frame=self.frame, ends=ends, bars=self._beams_along(in_plan, reach))
        stretches, uncovered = axis.line_load((0.0, axis.length), np.array([size, size]))
        loads = [LocalLoads(stretches=stretches)]
        missed = []
        for interval in uncovered:
            on_slabs, off_slabs = self._on_slabs(shapely.LineString([axis.point(at)[:2] for at in interval]), size)
            loads.append(on_slabs)
            missed += off_slabs
        return all_local_loads(loads), missed

    def area(self, outline: shapely.Geometry, size: Vector) -> LocalLoads:
        """Return an even load in kN/m² on those parts of an outline that have a slab."""
        patches = []
        for slab, extent in zip(self.slabs, self._regions.shapes, strict=True):
            polygons, _ = polygons_in(np.array([extent.intersection(outline)]))
            patches += [SlabPatch(slab=slab, shape=shape, size=size) for shape in polygons if shape.area > SAME_PLACE]
        return LocalLoads(patches=patches)

    def _beams_along(self, line: Matrix, reach: float) -> list[int]:
        """Return the beams and the walls' tops that run along a line [start or end, xy], the nearest first."""
        along, offsets = along_and_off(self._beam_ends, line)  # each [beam, start or end]
        run = along[:, 1] - along[:, 0]
        rise = offsets[:, 1] - offsets[:, 0]
        parallel = np.flatnonzero(np.abs(rise) < _PARALLEL * np.abs(run))
        # Only the stretch of a beam that is beside the line need be near it.
        beside = along[parallel].clip(0, np.linalg.norm(line[1] - line[0]))
        slopes = rise[parallel] / run[parallel]
        offsets_beside = offsets[parallel, :1] + (beside - along[parallel, :1]) * slopes[:, None]
        distances = np.abs(offsets_beside).max(axis=1).round(6)
        nearest_first = np.argsort(distances, kind="stable")
        near = nearest_first[distances[nearest_first] <= reach]
        return self._supports.beams[parallel[near]].tolist()

    def _on_slabs(self, shape: shapely.Geometry, size: Vector) -> tuple[LocalLoads, list[Matrix]]:
        """Return the loads on the slabs from a point or a line, and the ends of its pieces that miss them."""
        if not self.slabs:
            return LocalLoads(), [shapely.get_coordinates(shape)]
        patches = []
        missed = []
        for piece in self._regions.pieces(shape):
            if not self.floor.covers(piece.shape):
                missed.append(piece.ends)
                continue
            share = size / len(piece.regions)
            patches += [SlabPatch(slab=self.slabs[region], shape=piece.shape, size=share) for region in piece.regions]
        return LocalLoads(patches=patches), missed


def place_on_floor(
    load: LoadOnFloors, size: Vector, level: LevelSupports, slabs: Sequence[Slab], key: Key
) -> LocalLoads:
    """Return a typed load on the parts that it stands on, on one floor.

    Args:
        load: As typed.
        size: [4], in kN, kN/m or kN/m².
        level: The floor.
        slabs: As typed, for their outlines.
        key: Where the project file has the load.

    Raises:
        InputError: if any of the load is outside the slabs, or if its shape is faulty.
    """
    shape, points = _shape_and_points(load)
    if shape == "line":
        return _place_line(points, size, level, (*key, shape))
    if shape == "area":
        return _place_area(points, size, level, slabs, (*key, shape))
    placed = level.point(points[0], size)
    if placed is None:
        raise _outside("the point", points[0], level, (*key, shape))
    return placed


def floor_mark(load: LoadOnFloors, sizes: Matrix, level: LevelSupports, key: Key) -> LoadMark:
    """Return how a load is drawn on one floor. `sizes` is [start or end, 4]."""
    shape, points = _shape_and_points(load)
    return load_mark(key, shape, np.insert(points, 2, level.frame.levels[level.level], axis=1), sizes)


def _shape_and_points(load: LoadOnFloors) -> tuple[str, Matrix]:
    """Return the key that gives a load's place, and its points [point, xy]."""
    if isinstance(load, LineLoadOnFloor):
        return "line", np.array(load.line, float)
    if isinstance(load, AreaLoadOnFloor):
        return "area", np.array(load.area, float)
    assert isinstance(load, PointLoadOnFloor)
    return "point", np.array([load.point], float)


def _place_line(corners: Matrix, size: Vector, level: LevelSupports, key: Key) -> LocalLoads:
    if shapely.LineString(corners).length <= NEAR:
        raise InputError(Fault("the line has no length.", "Give two different points, or use `point`.", key))
    loads = []
    for start, end in pairwise(corners):
        if np.linalg.norm(end - start) <= SAME_POINT:
            continue
        placed, missed = level.line(start, end, size)
        # An end that overshoots its beam by less than a drawing's inaccuracy is taken as the beam's end.
        outside = [ends for ends in missed if np.linalg.norm(ends[1] - ends[0]) > NEAR]
        if outside:
            raise _outside("the line", outside[0].mean(axis=0), level, key)
        loads.append(placed)
    return all_local_loads(loads)


def _place_area(corners: Matrix, size: Vector, level: LevelSupports, slabs: Sequence[Slab], key: Key) -> LocalLoads:
    outline = shapely.Polygon(corners)
    if outline.convex_hull.area <= NEAR**2:
        raise InputError(Fault("the outline encloses no area.", "Give three corners that are not in line.", key))
    if not outline.is_valid:
        raise InputError(Fault("the outline crosses itself.", "List the corners in order around the area.", key))

    # The area may cover openings, as a slab's own load does: those that are typed, and those that slabs surround.
    outlines = [shapely.Polygon(slabs[entry].outline).buffer(NEAR, join_style="mitre") for entry in level.slab_entries]
    parts = shapely.get_parts(shapely.union_all([level.floor, *outlines]))
    with_openings = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(parts[~shapely.is_empty(parts)])))
    outside = outline.difference(with_openings)
    placed = level.area(outline, size)
    if not placed.patches:
        outside = outline
    if outside.area > SAME_PLACE:
        raise _outside("the area", shapely.get_coordinates(outside.point_on_surface())[0], level, key)
    return placed


def _outside(what: str, xy: Vector, level: LevelSupports, key: Key) -> InputError:
    """Return the refusal of a load that has no slab under it at this place."""
    if not level.slabs:
        cause = f"floor {level.level} has no slab to carry the load."
        return InputError(Fault(cause, "Add the slab to structure.slabs, or put the load on members.", key))
    cause = f"{what} is outside the slabs of floor {level.level}, at [{xy[0]:.6g}, {xy[1]:.6g}]."
    return InputError(Fault(cause, _IN_PLAN, key))
