"""Springs along lines and under areas, as springs at the nodes, in kN/m along global x, y and z.

Each node takes the springs of its tributary length or area, which is found in the same way as for a load.
"""

from collections.abc import Iterator

import numpy as np
import shapely

from quakecalc.arrays import Matrix, Vector
from quakecalc.importing.account import Account
from quakecalc.importing.axes import bar_axes, polygon_area, unit_normal
from quakecalc.importing.conversion.carriers import CarrierShares, LoadCarriers, divide_line
from quakecalc.importing.conversion.load_placement import frame_carriers
from quakecalc.importing.conversion.outlines import outline_of, polygons_of
from quakecalc.importing.conversion.rafts import is_line_on_raft
from quakecalc.importing.conversion.slabs import union_of
from quakecalc.importing.conversion.structure import ConvertedStructure
from quakecalc.importing.model import ImportedBar, ImportedPanel, LocalSprings

NodeSprings = tuple[str, Vector]  # a node's name, and stiffnesses along x, y and z that are added to it


def springs_at_nodes(structure: ConvertedStructure, account: Account) -> Iterator[NodeSprings]:
    """Yield the parts of all distributed springs but those under the rafts. A node may come several times."""
    rafts = union_of(structure.raft_slabs)
    yield from _springs_of_members(structure, rafts, account)
    if structure.node_names:
        yield from _springs_beside_members(structure, rafts, account)


def _springs_of_members(
    structure: ConvertedStructure, rafts: shapely.Geometry, account: Account
) -> Iterator[NodeSprings]:
    base = structure.building.levels[0].z
    for member in structure.members:
        bar = member.piece.bar
        if any(bar.springs) and not is_line_on_raft(bar, rafts, base):
            account.approximate("spread_springs", bar.origin)
            per_end = _in_global_axes(bar.springs, bar_axes(bar)) * member.length / 2
            for node in member.piece.ends:
                yield structure.node_names[node], per_end


def _springs_beside_members(
    structure: ConvertedStructure, rafts: shapely.Geometry, account: Account
) -> Iterator[NodeSprings]:
    """Yield the springs of the null lines and of the areas."""
    building = structure.building
    base = building.levels[0].z
    null_lines = [
        bar for bar in building.bars if _is_null_line_on_springs(bar) and not is_line_on_raft(bar, rafts, base)
    ]
    panels = [panel for panel in building.panels if any(panel.springs)]
    if not (null_lines or panels):
        return
    carriers = LoadCarriers(frame_carriers(structure))
    for bar in null_lines:
        account.approximate("spread_springs", bar.origin)
        yield from _springs_of_null_line(bar, carriers)
    for panel in panels:
        outline = _outline_beside_rafts(panel, rafts, base)
        if outline is not None:
            account.approximate("spread_springs", panel.origin)
            yield from _springs_of_panel(panel, outline, carriers)


def _outline_beside_rafts(panel: ImportedPanel, rafts: shapely.Geometry, base: float) -> shapely.Geometry | None:
    """Return the part of a panel's outline that is not on a raft, or None if all of it is."""
    if rafts.is_empty or set(panel.corners_z) != {base}:
        return outline_of(panel)
    polygons = polygons_of(outline_of(panel).difference(rafts))
    return shapely.union_all(polygons) if polygons else None


def _is_null_line_on_springs(bar: ImportedBar) -> bool:
    return any(bar.springs) and not bar.section and bar.start.xyz != bar.end.xyz


def _springs_of_null_line(bar: ImportedBar, carriers: LoadCarriers) -> Iterator[NodeSprings]:
    middles, segment_length = divide_line(bar)
    lengths = carriers.share_points(middles, np.full(len(middles), segment_length))
    return _at_carrier_ends(carriers, lengths, _in_global_axes(bar.springs, bar_axes(bar)))


def _springs_of_panel(panel: ImportedPanel, outline: shapely.Geometry, carriers: LoadCarriers) -> Iterator[NodeSprings]:
    """Share a horizontal panel's springs within `outline` by tributary areas, and any other's among its corners."""
    corners = np.array(panel.corners_xyz)
    normal = unit_normal(corners)
    if abs(normal[2]) > 0.999:
        axes = np.eye(3)
        areas = carriers.share_area(outline, corners[0, 2], span_angle=None)
    else:
        normal_in_plan = np.hypot(normal[0], normal[1]) or 1.0
        horizontal = np.cross((0, 0, 1), normal) / normal_in_plan
        axes = np.array([horizontal, np.cross(normal, horizontal), normal])
        area_per_corner = polygon_area(corners) / len(corners)
        areas = carriers.share_points(corners, np.full(len(corners), area_per_corner))
    return _at_carrier_ends(carriers, areas, _in_global_axes(panel.springs, axes))


def _at_carrier_ends(carriers: LoadCarriers, shares: CarrierShares, springs: Vector) -> Iterator[NodeSprings]:
    """Yield the springs per length or per area, times each node's tributary length or area."""
    for row, end in np.argwhere(shares.at_ends):
        carrier = carriers.all[shares.carriers[row]]
        yield carrier.nodes[end], shares.at_ends[row, end] * springs


def _in_global_axes(springs: LocalSprings, axes: Matrix) -> Vector:
    """Return the diagonal of the springs' stiffness matrix in x, y and z. The coupling terms are lost."""
    return np.array(springs) @ axes**2
