"""Shell walls with their piers, lintels, openings and supports. Lengths are in m."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.live.scene.solids import NO_CARRIER, SQUARE, Fact, SceneElement, Solids, point_text, prisms
from quakecalc.live.scene.surfaces import meshed_plate
from quakecalc.live.scene.symbols import symbol_size
from quakecalc.project.schema import building
from quakecalc.stages.building.structural_model import MemberModel
from quakecalc.structure.geometry.walls.wall_panel import Rectangle, WallPanel


def shell_walls(member_model: MemberModel, structure: building.Frame) -> Iterator[Solids]:
    """Yield every storey of every shell wall, with its openings and its support."""
    shells = member_model.shell_mesh
    if not shells:
        return
    frame = member_model.frame
    start_nodes = zip(frame.members, frame.ends[:, 0], strict=True)
    support_names = {member: frame.nodes[node] for member, node in start_nodes}
    for panel, quads in zip(shells.panels, shells.wall_quads, strict=True):
        wall = structure.walls[panel.entry]
        foot_level = frame.levels[panel.storey - 1]
        facts = [("Material", wall.material), ("Thickness", f"{wall.thickness:.4g} m")]
        if wall.offset:
            facts.append(("Offset to the left", f"{wall.offset:.4g} m"))
        parts = [
            *_wall_parts(panel, facts, shells.xyz, quads, foot_level, wall.thickness),
            *_openings(panel, shells.xyz, quads, foot_level, wall.thickness),
        ]
        for part in parts:
            yield replace(part, xyz=part.xyz + panel.offset)
        if panel.base:
            yield wall_support(panel, frame.levels, wall.thickness, support_names.get(panel.name, ""))


def wall_normal(panel: WallPanel) -> Vector:
    """Return the horizontal unit vector, xyz, that is square to the wall."""
    return np.array([-panel.direction[1], panel.direction[0], 0.0])


def wall_element(panel: WallPanel, facts: Sequence[Fact] = ()) -> SceneElement:
    """Return the element for one storey of a wall. Its ends and length are added to `facts`."""
    start, end = panel.axis
    return SceneElement(
        name=panel.name,
        layer="wall",
        kind="shell wall",
        storeys=(panel.storey, panel.storey),
        facts=[*facts, ("From", point_text(start)), ("To", point_text(end)), ("Length", f"{panel.length:.4g} m")],
        keys=[("Wall", ("structure", "walls", panel.entry))],
        member=panel.name,
    )


def wall_support(panel: WallPanel, levels: Vector, thickness: float, support: str = "") -> Solids:
    """Return a strip under a wall's foot. `support` is the name of its reactions in the results, if it has any."""
    size = symbol_size(levels)
    foot_level = levels[panel.storey - 1]
    rings = _box_on_axis(panel, 0.0, panel.length, thickness + size, (foot_level, foot_level - size / 2))
    if panel.base != "fixed":  # the strip narrows to a knife edge under the wall
        rings[:, 0] = _box_on_axis(panel, 0.0, panel.length, 0.0, (foot_level, foot_level))[:, 0]
    element = SceneElement(
        name=support or f"foot of {panel.name}",
        layer="support",
        kind=f"{panel.base} along the wall's foot",
        storeys=(panel.storey, panel.storey),
        keys=[("Wall", ("structure", "walls", panel.entry))],
        support=support,
    )
    return prisms([element], rings, NO_CARRIER)


def _wall_parts(
    panel: WallPanel, facts: Sequence[Fact], nodes: Matrix, quads: Indices, foot_level: float, thickness: float
) -> Iterator[Solids]:
    """Yield each pier and lintel, and then the rest of the wall."""
    whole = wall_element(panel, facts)
    through = thickness * wall_normal(panel)
    centres = nodes[quads].mean(axis=1)
    along = (centres[:, :2] - panel.axis[0]) @ panel.direction
    height = centres[:, 2] - foot_level
    is_left_over = np.ones(len(quads), bool)
    for name, part in panel.members.items():
        if name == panel.name:
            continue
        is_inside = is_left_over & (part.left < along) & (along < part.right)
        is_inside &= (part.bottom < height) & (height < part.top)
        if not is_inside.any():
            continue
        is_pier = name.rpartition("/")[2].startswith("P")
        element = replace(
            whole,
            name=name,
            kind="pier" if is_pier else "lintel",
            facts=[*_extent_facts(part), *facts],
            member=name,
            part_of=panel.name,
        )
        yield meshed_plate(element, nodes, quads[is_inside], through)
        is_left_over &= ~is_inside
    if is_left_over.any():
        yield meshed_plate(whole, nodes, quads[is_left_over], through)


def _openings(panel: WallPanel, nodes: Matrix, quads: Indices, foot_level: float, thickness: float) -> Iterator[Solids]:
    """Yield a box in each opening. Only plans show these: from above, a lintel would hide the opening under it."""
    wall_nodes = quads.ravel()
    for index, opening in enumerate(panel.openings):
        element = SceneElement(
            name=f"{panel.name}, opening {index + 1}",
            layer="opening",
            kind="opening",
            storeys=(panel.storey, panel.storey),
            facts=_extent_facts(opening),
            keys=[("Opening", ("structure", "walls", panel.entry, "openings", index))],
        )
        sill_and_head = (foot_level + opening.bottom, foot_level + opening.top)
        rings = _box_on_axis(panel, opening.left, opening.right, thickness, sill_and_head)
        middle_of_head = rings[0, 1].mean(axis=0)
        nearest_node = wall_nodes[np.linalg.norm(nodes[wall_nodes] - middle_of_head, axis=1).argmin()]
        yield replace(prisms([element], rings, nearest_node), turns_about_z_only=True)


def _box_on_axis(panel: WallPanel, left: float, right: float, width: float, levels: tuple[float, float]) -> Matrix:
    """Return the rings, [1, level, corner, xyz], of a box between two distances along a wall's axis."""
    lengthwise = (right - left) * np.append(panel.direction, 0.0)
    sides = np.array([lengthwise, width * wall_normal(panel)])
    middle_in_plan = panel.place((left + right) / 2)
    middles = np.array([np.append(middle_in_plan, z) for z in levels])
    return (middles[:, None] + SQUARE @ sides)[None]


def _extent_facts(part: Rectangle) -> list[Fact]:
    return [
        ("Along the wall", f"{part.left:.4g} to {part.right:.4g} m"),
        ("Above the wall's foot", f"{part.bottom:.4g} to {part.top:.4g} m"),
    ]
