"""Restraints and springs on the nodes, and on the feet of walls."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.importing.account import Account
from quakecalc.importing.axes import area_vector, bar_axes, normal_of
from quakecalc.importing.conversion.floors import on, outline_of
from quakecalc.importing.conversion.load_placement import carriers_of, stations
from quakecalc.importing.conversion.structure import ConvertedStructure
from quakecalc.importing.conversion.walls import ConvertedWall
from quakecalc.importing.model import HELD, ImportedPoint, Origin

_IN_PLANE = [0, 1, 5]
_STIFF = np.array([1e10, 1e10, 1e12])  # kN/m and kNm/rad: some ten thousand times a storey's
Supports = dict[str, Vector]


def supports(skeleton: ConvertedStructure, plane: bool, account: Account) -> tuple[Supports, list[ConvertedWall]]:
    """By node, the stiffness of each freedom; and the walls with their bases."""
    building, joined, nodes = skeleton.building, skeleton.joined, skeleton.nodes
    given: dict[int, Vector] = defaultdict(lambda: np.zeros(6))
    for joint in building.joints:
        if any(joint.support):
            given[joined.at(joint.place)] += joint.support
    walls = [_with_base(wall, skeleton, given, account) for wall in skeleton.walls]
    found: Supports = defaultdict(lambda: np.zeros(6))
    feet = {joined.at(corner) for wall in walls if wall.base for corner in _foot(wall, skeleton)}
    corners = {joined.at(corner) for panel in building.panels if panel.shell for corner in panel.corners}
    tied = {joined.at(joint.place) for joint in building.joints if joint.diaphragm}
    for i, support in given.items():
        if i in nodes:
            found[nodes[i]] += support
        elif i not in feet:
            _to_nearest(skeleton, i, support, i in corners or i in tied, found, account)
    for name, springs in _spread_springs(skeleton, account):
        found[name][:3] += springs
    _base_floor(skeleton, given, found, account)
    if any(building.inactive) and not plane:
        # By springs in the floors' planes, since a project's floors must be able to move in each direction.
        inactive = np.array(building.inactive)
        inactive[_IN_PLANE] = np.minimum(inactive[_IN_PLANE], _STIFF)
        for name in nodes.values():
            found[name] += inactive
        if skeleton.walls or any(floor.plates.area for floor in skeleton.floors):
            account.approximate("plane", Origin(""))
    _soften_on_rigid_floors(skeleton, found, account)
    return {name: found[name] for name in nodes.values() if name in found and found[name].any()}, walls


def _foot(wall: ConvertedWall, skeleton: ConvertedStructure) -> list[ImportedPoint]:
    z = skeleton.building.levels[wall.storey - 1].z
    return [corner for panel in wall.panels for corner in panel.corners if corner.point[2] == z]


def _with_base(
    wall: ConvertedWall, skeleton: ConvertedStructure, given: dict[int, Vector], account: Account
) -> ConvertedWall:
    foot = [skeleton.joined.at(corner) for corner in _foot(wall, skeleton)]
    held = np.array([np.isinf(given[i]) if i in given else np.zeros(6, bool) for i in foot]).reshape(-1, 6)
    if foot and held[:, :3].all():
        return replace(wall, base="fixed" if held.all() else "pinned")
    if foot and wall.storey == 1:
        account.approximate("wall_foot", wall.panels[0].origin)
        return replace(wall, base="pinned")
    return wall


def _to_nearest(
    skeleton: ConvertedStructure, i: int, support: Vector, touches: bool, found: Supports, account: Account
) -> None:
    xyz, levels = skeleton.joined.xyz, [level.z for level in skeleton.building.levels]
    origin, z = skeleton.joined.origins[i], xyz[i, 2]
    touches = touches or (z in levels and bool(on(skeleton.floors[levels.index(z)].cover, xyz[i, :2])[0]))
    beside = [k for k in skeleton.nodes if xyz[k, 2] == z]
    if not touches or (not beside and z == levels[0]):
        account.leave_out("on_ground", origin)
    elif not beside:
        account.leave_out("unknown_stiffness", origin)
    else:
        nearest = beside[int(np.linalg.norm(xyz[beside] - xyz[i], axis=1).argmin())]
        if not np.isinf(found[skeleton.nodes[nearest]][support > 0]).all():
            account.approximate("support_moved", origin)
        found[skeleton.nodes[nearest]] += support


def _along_axes(axes: Matrix, springs: tuple[float, float, float]) -> Vector:
    """Springs along local axes, as those along the global ones; their coupling is lost."""
    return np.array(springs) @ axes**2


def _spread_springs(skeleton: ConvertedStructure, account: Account) -> Iterator[tuple[str, Vector]]:
    building = skeleton.building
    for member in skeleton.members:
        bar = member.piece.bar
        if any(bar.springs):
            account.approximate("spread_springs", bar.origin)
            each = (
                _along_axes(bar_axes(bar.ends[0].point, bar.ends[1].point, bar.angle), bar.springs) * member.length / 2
            )
            yield from ((skeleton.nodes[end], each) for end in member.piece.ends)
    lines = [
        bar for bar in building.bars if any(bar.springs) and not bar.section and bar.ends[0].point != bar.ends[1].point
    ]
    if not skeleton.members or not (lines or any(any(panel.springs) for panel in building.panels)):
        return
    carriers, found = carriers_of(skeleton, with_walls=False), []
    for bar in lines:
        points, step = stations(bar)
        springs = _along_axes(bar_axes(bar.ends[0].point, bar.ends[1].point, bar.angle), bar.springs)
        found.append((bar.origin, carriers.of_points(points, np.full(len(points), step)), springs))
    for panel in (panel for panel in building.panels if any(panel.springs)):
        points = np.array([corner.point for corner in panel.corners])
        normal = normal_of(points)
        if abs(normal[2]) > 0.999:
            axes, shares = np.eye(3), carriers.of_area(outline_of(panel), points[0, 2], None)
        else:
            level = np.cross((0, 0, 1), normal) / (np.hypot(*normal[:2]) or 1.0)
            axes = np.array([level, np.cross(normal, level), normal])
            shares = carriers.of_points(points, np.full(len(points), np.linalg.norm(area_vector(points)) / len(points)))
        found.append((panel.origin, shares, _along_axes(axes, panel.springs)))
    for origin, (which, sizes), springs in found:
        account.approximate("spread_springs", origin)
        for k, end in zip(*np.nonzero(sizes), strict=True):
            yield carriers.all[which[k]].ends[end], sizes[k, end] * springs


def _base_floor(skeleton: ConvertedStructure, given: dict[int, Vector], found: Supports, account: Account) -> None:
    """What a slab or a diaphragm at the base does for the nodes on it."""
    building, xyz, base = skeleton.building, skeleton.joined.xyz, skeleton.floors[0]
    here = [i for i in skeleton.nodes if xyz[i, 2] == building.levels[0].z]
    tied = {skeleton.joined.at(joint.place) for joint in building.joints if building.rigid.get(joint.diaphragm or "")}
    at_base = [support[:2] for i, support in given.items() if xyz[i, 2] == building.levels[0].z]
    held = np.isinf(at_base).reshape(-1, 2).any(axis=0)
    on_beams = {end for m in skeleton.members if np.ptp(xyz[list(m.piece.ends), 2]) == 0 for end in m.piece.ends}
    for i, covered, plate in zip(here, on(base.cover, xyz[here, :2]), on(base.plates, xyz[here, :2]), strict=True):
        support = found[skeleton.nodes[i]]
        if (covered or i in tied) and np.isfinite(support[:2][held]).any():
            support[:2][held] = HELD
            account.approximate("held_base", skeleton.joined.origins[i])
        if plate and i not in on_beams and np.isfinite(support[3:5]).any():
            support[3:5] = HELD
            account.approximate("base_slab", skeleton.joined.origins[i])


def _soften_on_rigid_floors(skeleton: ConvertedStructure, found: Supports, account: Account) -> None:
    xyz = skeleton.joined.xyz
    held = [i for i, name in skeleton.nodes.items() if name in found and np.isinf(found[name][_IN_PLANE]).any()]
    for level, floor in zip(skeleton.building.levels[1:], skeleton.floors[1:], strict=True):
        here = [i for i in held if xyz[i, 2] == level.z]
        # A floor that cannot move at all has no centre of stiffness.
        still = len(here) == sum(xyz[i, 2] == level.z for i in skeleton.nodes)
        for i, rigid in zip(here, floor.holds(xyz[here, :2]), strict=True):
            if rigid or still:
                support = found[skeleton.nodes[i]]
                support[_IN_PLANE] = np.minimum(support[_IN_PLANE], _STIFF)
                account.approximate("held_floor", skeleton.joined.origins[i])
