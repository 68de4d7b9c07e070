"""Finds the walls that are coupled, and the base moment that they resist alone and together. EN 1998-1, 5.1.2.

Pieces of wall that touch are one core. Two cores are coupled if a lintel joins them, or if no column stands between
them. Slabs do not count (5.5.3.5(1)), so where the model has slabs that bend, a beam must also join the two cores.
All forces are those under the trial load.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from quakecalc.arrays import Mask, Vector
from quakecalc.stages.building.walls import cores, runs_along
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.regularity.trial import forces_at_feet, overturning_component
from quakecalc.structure.geometry.frame import NEAR, FrameGeometry
from quakecalc.structure.geometry.vertical_elements import VerticalElement
from quakecalc.structure.geometry.walls.joined_walls import clusters, footprint
from quakecalc.structure.geometry.walls.wall_panel import WallPanel
from quakecalc.structure.system.response import Response

WALL_ANGLE_LIMIT = 45  # degrees within which a wall belongs to a direction, so that every wall belongs to x or to y


@dataclass(frozen=True)
class _WallPiece:
    """A whole wall, or one pier of a wall that has doors."""

    element: VerticalElement  # the wall or the pier
    wall: VerticalElement  # the whole wall
    doors_before: int = 0  # between the start of the wall and this pier


@dataclass(frozen=True, eq=False)
class WallBaseForces:
    """The forces at the base of each wall or pier, for one direction. Every field is [piece]."""

    names: list[str]
    areas: Vector  # of the cross-sections, m²
    positions: Vector  # of the centroids along the direction, m
    vertical_forces: Vector  # on the support, upwards positive, kN
    moments: Vector  # overturning, at the level of the whole wall's foot, kNm

    def moment_of(self, pieces: list[int]) -> float:
        """Return the overturning moment that these pieces resist together, about their centroid, in kNm."""
        centroid = np.average(self.positions[pieces], weights=self.areas[pieces])
        lever_arms = self.positions[pieces] - centroid
        return float(self.moments[pieces].sum() - self.vertical_forces[pieces] @ lever_arms)


@dataclass(frozen=True, eq=False)
class WallCoupling:
    """How the walls of the lowest storey act together in one direction."""

    base_forces: WallBaseForces
    has_piers: bool  # doors divide at least one wall
    cores: list[list[int]]  # the pieces of each core
    coupled_groups: list[list[int]]  # the pieces of each set of coupled cores; an uncoupled core is a set of its own

    @property
    def own_moment(self) -> float:
        """The sum of the cores' base moments, each about its own centroid, in kNm."""
        return sum(self.base_forces.moment_of(core) for core in self.cores)

    @property
    def total_moment(self) -> float:
        """The walls' own moments plus the couples of the axial forces in coupled cores, in kNm."""
        return sum(self.base_forces.moment_of(group) for group in self.coupled_groups)

    @property
    def is_coupled(self) -> bool:
        """Whether any two cores are coupled, and the walls resist the overturning."""
        return len(self.coupled_groups) < len(self.cores) and self.total_moment > 0

    @property
    def axial_couple(self) -> float:
        """The moment that the axial forces in coupled cores resist, in kNm. Round-off is set to zero."""
        own = self.own_moment
        total = self.total_moment
        couple = total - own
        if own and abs(total / own - 1) <= 1e-9:
            couple *= 0.0
        return couple


def find_coupling(
    model: StructuralModel, response: Response, lowest: Sequence[VerticalElement], direction: str
) -> WallCoupling:
    """Return how the walls among `lowest`, the columns and walls of the lowest storey, are coupled in a direction."""
    assert model.member_model
    frame = model.member_model.frame
    pieces = _wall_pieces(model, [element for element in lowest if element.is_wall])
    elements = [piece.element for piece in pieces]

    # Two piers of one wall act as one unless a door is between them. A door in a flange divides nothing this way.
    parent_walls = np.array([piece.wall.member for piece in pieces])
    doors_before = np.array([piece.doors_before for piece in pieces])
    in_same_wall = parent_walls[:, None] == parent_walls
    no_door_between = doors_before[:, None] == doors_before
    is_flange = np.array([not runs_along(element, direction, WALL_ANGLE_LIMIT) for element in elements])
    wall_cores = cores(frame, elements, direction, WALL_ANGLE_LIMIT, in_same_wall & (no_door_between | is_flange))

    coupled_groups = []
    if wall_cores:
        core_shapes = _core_shapes(frame, elements, wall_cores)
        coupled = _no_column_between(frame, core_shapes, lowest)
        if has_bending_slabs(model):
            coupled &= _joined_by_beams(frame, core_shapes)
        coupled |= _joined_by_lintels(wall_cores, in_same_wall)
        for cluster in clusters(coupled):
            coupled_groups.append([piece for core in cluster for piece in wall_cores[core]])

    return WallCoupling(
        base_forces=_base_forces(frame, response, pieces, direction),
        has_piers=any(piece.element != piece.wall for piece in pieces),
        cores=wall_cores,
        coupled_groups=coupled_groups,
    )


def has_bending_slabs(model: StructuralModel) -> bool:
    """Return whether any slab has bending stiffness in the model, with which it could couple two walls."""
    assert model.member_model
    return any(slab.bending for slab in model.member_model.slabs)


def _wall_pieces(model: StructuralModel, walls: Sequence[VerticalElement]) -> list[_WallPiece]:
    """Return the walls, with each shell wall that has doors replaced by its piers."""
    assert model.member_model
    frame = model.member_model.frame
    panels = {}
    if model.member_model.shell_mesh:
        panels = {panel.name: panel for panel in model.member_model.shell_mesh.panels}

    pieces = []
    for wall in walls:
        piers = []
        panel = panels.get(frame.members[wall.member])
        if panel:
            piers = _piers_beside_doors(frame, wall, panel)
        pieces += piers or [_WallPiece(element=wall, wall=wall)]
    return pieces


def _piers_beside_doors(frame: FrameGeometry, wall: VerticalElement, panel: WallPanel) -> list[_WallPiece]:
    """Return the piers of a wall that has doors. Under a window the wall is whole at its base, so it has none."""
    door_starts = [opening.left for opening in panel.openings if opening.bottom <= NEAR]
    if not door_starts:
        return []

    piers = []
    for name, part in panel.members.items():
        member = frame.members.index(name)
        if frame.kinds[member] != "pier":
            continue
        pier = replace(wall, member=member, foot=int(frame.ends[member, 0]), length=part.right - part.left)
        doors_before = [start for start in door_starts if start < part.left]
        piers.append(_WallPiece(element=pier, wall=wall, doors_before=len(doors_before)))
    return piers


def _base_forces(
    frame: FrameGeometry, response: Response, pieces: Sequence[_WallPiece], direction: str
) -> WallBaseForces:
    axis = "xy".index(direction)
    elements = [piece.element for piece in pieces]
    forces, moments = forces_at_feet(frame, response, [element.member for element in elements])
    feet = frame.xyz[[element.foot for element in elements]]

    # A pier beside a window starts at the sill, so its shear adds to the moment at the wall's foot.
    wall_feet = frame.xyz[[piece.wall.foot for piece in pieces]]
    sill_heights = feet[:, 2] - wall_feet[:, 2]
    return WallBaseForces(
        names=[frame.members[element.member] for element in elements],
        areas=np.array([element.length * element.thickness for element in elements]),
        positions=feet[:, axis],
        vertical_forces=forces[:, 2],
        moments=overturning_component(moments, direction) + forces[:, axis] * sill_heights,
    )


def _core_shapes(frame: FrameGeometry, elements: Sequence[VerticalElement], wall_cores: list[list[int]]) -> np.ndarray:
    """Return [core]: the axes of each core's pieces in plan, as one shape."""
    shapes = []
    for core in wall_cores:
        axes = [footprint(frame, elements[piece]) for piece in core]
        shapes.append(shapely.union_all(axes))
    return np.array(shapes, object)


def _no_column_between(frame: FrameGeometry, core_shapes: np.ndarray, lowest: Sequence[VerticalElement]) -> Mask:
    """Return [core, core]: whether the convex hull of two cores is free of columns that touch no core."""
    columns = [footprint(frame, element) for element in lowest if not element.is_wall]
    free_columns = [column for column in columns if not shapely.dwithin(core_shapes, column, NEAR).any()]
    # A copy, because shapely 2.1 fails when it is given an array and a view of that array.
    pairs = shapely.union(core_shapes[:, None].copy(), core_shapes)
    return ~shapely.dwithin(shapely.convex_hull(pairs), shapely.MultiPoint(free_columns), NEAR)


def _joined_by_beams(frame: FrameGeometry, core_shapes: np.ndarray) -> Mask:
    """Return [core, core]: whether a beam starts on the first core and ends on the second."""
    beams = np.flatnonzero((np.array(frame.kinds) == "beam") & ~frame.is_column_or_wall)
    beam_ends = shapely.points(frame.xyz[frame.ends[beams], :2])
    end_on_core = shapely.dwithin(beam_ends[..., None], core_shapes, NEAR)  # [beam, end, core]
    return end_on_core[:, 0].T @ end_on_core[:, 1]


def _joined_by_lintels(wall_cores: list[list[int]], in_same_wall: Mask) -> Mask:
    """Return [core, core]: whether two cores hold piers of one wall, which the lintel over its door joins."""
    joined = np.zeros((len(wall_cores), len(wall_cores)), bool)
    for i, first in enumerate(wall_cores):
        for k, second in enumerate(wall_cores):
            joined[i, k] = in_same_wall[np.ix_(first, second)].any()
    return joined
