"""Decide which walls without a `model` of their own must be shells, and not wide columns.

A wide column can be joined to other parts only at its grid points, at the floors.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import shapely

from quakecalc.arrays import Vector
from quakecalc.errors import Fault
from quakecalc.project.schema.building import Wall
from quakecalc.structure.geometry.contacts.overlap import point_along
from quakecalc.structure.geometry.contacts.records import Contacts, MemberWallContact, WallContact
from quakecalc.structure.geometry.drawing.draft import Draft
from quakecalc.structure.geometry.frame import NEAR
from quakecalc.structure.geometry.walls.wall_panel import WallPanel


class Obstacle(NamedTuple):
    """A part whose contact with a wall keeps that wall from being a wide column."""

    entry: int  # of the wall, in `structure.walls`
    part: str
    # False for a shell that meets the wall at a grid point. A wide column can take that contact, though only at the
    # floors, so `model: column` may overrule it.
    binding: bool


def walls_to_mesh(
    draft: Draft, walls: Sequence[Wall], panels: Sequence[WallPanel], contacts: Contacts, stairs: Mapping[int, str]
) -> dict[int, str]:
    """Return the plain walls that must be shells: by entry, the name of the part that makes each so.

    A wall with `model: column` that cannot honour a contact adds a fault to the draft.

    Args:
        draft: the structure with every plain wall drawn as a wide column.
        walls: the entries of `structure.walls`.
        panels: their storeys.
        contacts: those of the solids.
        stairs: by a wall's entry, a stair that meets it between two floors.
    """
    obstacles = [
        Obstacle(contact.panel.entry, contact.first, binding=True)
        for contact in contacts.members_on_walls
        if not walls[contact.panel.entry].shell and not _honours_member(draft, panels, contact)
    ]
    obstacles += [Obstacle(entry, stair, binding=True) for entry, stair in stairs.items()]
    meshed: dict[int, str] = {}
    while True:  # a wall that has become a shell may make its neighbours shells
        wide = {entry for entry, wall in enumerate(walls) if not wall.shell and entry not in meshed}
        for contact in contacts.between_walls:
            obstacles += _wall_obstacles(draft, contact, wide)
        obstacles = [obstacle for obstacle in obstacles if obstacle.entry in wide]
        yielding = [obstacle for obstacle in obstacles if walls[obstacle.entry].model is None]
        if not yielding:
            break
        for obstacle in yielding:
            meshed.setdefault(obstacle.entry, obstacle.part)
    draft.faults += _refusals([obstacle for obstacle in obstacles if obstacle.binding])
    return meshed


def _refusals(obstacles: Sequence[Obstacle]) -> Iterator[Fault]:
    parts: dict[int, str] = {}
    for obstacle in obstacles:
        parts.setdefault(obstacle.entry, obstacle.part)
    for entry, part in parts.items():
        cause = f"{part} touches the wall away from its grid points, where a wide column cannot be joined."
        yield Fault(cause, "Remove `model`, or write model: shell.", ("structure", "walls", entry, "model"))


def _honours_member(draft: Draft, panels: Sequence[WallPanel], contact: MemberWallContact) -> bool:
    """Return whether a wide column can be joined to a member that touches it."""
    panel = contact.panel
    if contact.crossing_bar:
        return True
    if not contact.along:
        return _is_at_node(draft, panel, contact.place, NEAR)
    ends = draft.ends_of(contact.first)
    first = point_along(ends, contact.stretch.start)
    last = point_along(ends, contact.stretch.end)
    # Where the member goes on past the wall, its stretch is longer than the wall by the tolerance of the search.
    if not (_is_at_node(draft, panel, first, 2 * NEAR) and _is_at_node(draft, panel, last, 2 * NEAR)):
        return False
    stands_on_beam = panel.storey > 1 and max(first[2], last[2]) <= panel.foot + NEAR
    # The stiff arms would take the beam's bending. With a support under each end, the wall itself spans.
    return not stands_on_beam or all(_is_propped(draft, panels, panel, end) for end in panel.axis)


def _is_at_node(draft: Draft, panel: WallPanel, point: Vector, tolerance: float) -> bool:
    return any(math.dist(draft.nodes[node], point) <= tolerance for node in draft.wide_wall_nodes[panel.name])


def _is_propped(draft: Draft, panels: Sequence[WallPanel], panel: WallPanel, end: Vector) -> bool:
    """Return whether a wall or a column stands under one `end` (xy) of a panel."""
    below = [shapely.LineString(other.axis) for other in panels if other.storey == panel.storey - 1]
    if shapely.dwithin(below, shapely.Point(end), NEAR).any():
        return True
    for bar in draft.bars.values():
        foot, head = sorted((draft.nodes[bar.start], draft.nodes[bar.end]), key=lambda point: point[2])
        is_column = bar.kind in ("beam", "truss") and head[2] - foot[2] > math.dist(head[:2], foot[:2])
        if is_column and math.dist(head, (*end, panel.foot)) <= NEAR:
            return True
    return False


def _wall_obstacles(draft: Draft, contact: WallContact, wide: set[int]) -> Iterator[Obstacle]:
    """Yield an obstacle for each of the two walls that is a wide column and cannot honour their contact."""
    stands_along = contact.stacked and contact.overlap > NEAR
    for panel, other in (contact.panels, contact.panels[::-1]):
        if panel.entry not in wide:
            continue
        nodes = draft.wide_wall_nodes[panel.name]
        if other.entry in wide:
            shared = set(nodes) & set(draft.wide_wall_nodes[other.name])
            if len(shared) < (2 if stands_along else 1):
                yield Obstacle(panel.entry, other.name, binding=True)
        else:
            grid_points = shapely.multipoints([draft.nodes[node][:2] for node in nodes])
            at_grid_point = shapely.dwithin(grid_points, shapely.LineString(other.axis), NEAR)
            yield Obstacle(panel.entry, other.name, binding=stands_along or not at_grid_point)
