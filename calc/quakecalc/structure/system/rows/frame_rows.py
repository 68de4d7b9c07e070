"""The layout of a frame's response operator, and all of its rows that follow those of the storeys.

The rows are over the state vector. They give forces in kN, moments in kNm and displacements in m.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from quakecalc.arrays import Indices
from quakecalc.structure.elements.numbering import UX, UY, UZ, end_force_row, node_dof
from quakecalc.structure.elements.sparse_matrices import ones_at
from quakecalc.structure.geometry.frame import SAME_POINT, FrameGeometry
from quakecalc.structure.geometry.vertical_elements import VerticalElement
from quakecalc.structure.system.assembling.assembly import Assembly
from quakecalc.structure.system.assembling.parts import FrameParts
from quakecalc.structure.system.response import InnerSection, NamedRows, ResponseLayout
from quakecalc.structure.system.rows.column_drifts import column_drift_rows, drift_lines
from quakecalc.structure.system.rows.floor_cuts import floor_cut_rows, floor_cuts
from quakecalc.structure.system.rows.member_rows import (
    beams_with_stations,
    end_force_rows_by_name,
    inner_section_rows,
    load_station_rows,
    load_stations,
    pieces_after_joints,
    span_rows,
)
from quakecalc.structure.system.rows.plate_rows import diaphragm_shears, ground_point_count, plate_rows, shell_stairs
from quakecalc.structure.system.rows.slab_shear import SlabShear, slab_shear
from quakecalc.structure.system.rows.wall_groups import WallGroups, wall_group_rows


def supported_nodes(frame: FrameGeometry) -> Indices:
    """Return the nodes that have a support or a spring, in the order of the reactions."""
    return np.flatnonzero(frame.restraint[:, frame.dofs].any(axis=1))


def frame_rows(
    parts: FrameParts, assembly: Assembly, vertical_elements: Sequence[VerticalElement], groups: WallGroups
) -> tuple[ResponseLayout, sparse.csr_array]:
    """Return the layout of the operator, and its rows [row, state] that follow those of the storeys.

    The rows for the diaphragms' motions are left at zero: they come from the kept DOFs, and are added later.

    Args:
        parts: The frame.
        assembly: Its matrices.
        vertical_elements: The columns and walls.
        groups: The groups of walls.
    """
    frame = parts.frame
    mesh = parts.mesh
    supports = supported_nodes(frame)
    floor_nodes = np.flatnonzero(frame.level_of > 0)
    lines = drift_lines(parts, vertical_elements)
    beams = beams_with_stations(parts)
    loaded_beams, load_distances = load_stations(parts, beams)
    cuts = list(floor_cuts(parts, vertical_elements))
    after_joints = pieces_after_joints(parts)
    under_slabs = slab_shear(parts, assembly)
    has_divided_members = len(mesh.member_of_piece) > len(frame.members)
    layout = ResponseLayout(
        spatial=frame.spatial,
        storeys=len(frame.levels) - 1,
        members=_member_names(frame, frame.reported_members),
        supports=[frame.nodes[node] for node in supports],
        columns=[line.name for line in lines],
        column_storeys=[line.element.storey for line in lines],
        column_heights=[line.element.height for line in lines],
        floor_node_count=len(floor_nodes),
        forces_differ_between_ends=bool(parts.gravity_loads or mesh.size or has_divided_members),
        groups=list(groups),
        spans=_member_names(frame, beams),
        load_stations=[
            InnerSection(member=frame.members[beam], at=at)
            for beam, at in zip(loaded_beams, load_distances.tolist(), strict=True)
        ],
        floor_cuts=[resultant.cut for resultant in cuts],
        diaphragms=_reported_diaphragms(parts),
        slab_beams=_member_names(frame, under_slabs.beams) if under_slabs else (),
        inner_sections=[
            InnerSection(member=frame.members[mesh.member_of_piece[piece]], at=float(mesh.piece_offset[piece]))
            for piece in after_joints
        ],
        divided=frame.divided,
        stairs=[stair.joined.run.name for stair in shell_stairs(parts)],
        ground_point_count=ground_point_count(parts),
    )
    rows = end_force_rows_by_name(parts, assembly, layout)
    rows |= inner_section_rows(assembly, layout, after_joints)
    rows |= span_rows(parts, assembly, beams)
    rows |= load_station_rows(parts, assembly, loaded_beams, load_distances)
    rows |= _reaction_rows(assembly, layout, supports)
    rows |= _node_sway_rows(parts, layout, floor_nodes)
    rows |= column_drift_rows(parts, lines)
    rows |= wall_group_rows(frame, assembly, groups, layout)
    rows |= _diaphragm_shear_rows(parts, assembly)
    rows |= floor_cut_rows(assembly, cuts)
    rows |= plate_rows(parts)
    if under_slabs:
        _add_slab_shear(rows, under_slabs, frame.reported_members, beams)
    return layout, layout.stack(rows, parts.state_size)


def _member_names(frame: FrameGeometry, members: Indices) -> list[str]:
    return [frame.members[member] for member in members.tolist()]


def _reported_diaphragms(parts: FrameParts) -> Sequence[str]:
    """Return the diaphragms' names; none in a model with no slabs and one to a floor, whose storeys say it all."""
    diaphragms = parts.membership.diaphragms
    storeys = len(parts.frame.levels) - 1
    if len(diaphragms) > storeys or parts.membership.has_slab.any():
        return [diaphragm.name for diaphragm in diaphragms]
    return ()


def _reaction_rows(assembly: Assembly, layout: ResponseLayout, supports: Indices) -> NamedRows:
    return {
        f"reaction_{name}": assembly.reactions[node_dof(supports, component)]
        for name, component in layout.reactions.items()
    }


def _node_sway_rows(parts: FrameParts, layout: ResponseLayout, nodes: Indices) -> NamedRows:
    displacements = sparse.eye_array(parts.displacement_count, parts.state_size, format="csr")
    return {
        f"node_u{direction}": displacements[node_dof(nodes, component)]
        for component, direction in enumerate(layout.directions)
    }


def _diaphragm_shear_rows(parts: FrameParts, assembly: Assembly) -> NamedRows:
    """Return the rows for the horizontal force that each diaphragm passes to the members that go down from it."""
    frame = parts.frame
    diaphragm_of = parts.membership.diaphragm_of[frame.ends]  # [member, end], as are the next two
    z = frame.xyz[frame.ends, UZ]
    is_upper_end = z > z[:, ::-1] + SAME_POINT
    is_pier = np.array(frame.kinds, str) == "pier"  # its forces are already in those of its wall
    member, end = np.nonzero(is_upper_end & (diaphragm_of >= 0) & ~is_pier[:, None])
    shape = (len(parts.membership.diaphragms), assembly.node_forces.shape[0])
    rows = {}
    for direction, component in (("x", UX), ("y", UY)):
        sums = ones_at(diaphragm_of[member, end], end_force_row(member, end, component), shape)
        rows[f"diaphragm_shear_{direction}"] = sums @ assembly.node_forces
        if assembly.lintel_forces is not None:  # a lintel passes them on to its piers below their heads
            nodes = np.flatnonzero(parts.membership.diaphragm_of >= 0)
            of_nodes = (shape[0], parts.displacement_count)
            sums = ones_at(parts.membership.diaphragm_of[nodes], node_dof(nodes, component), of_nodes)
            rows[f"diaphragm_shear_{direction}"] += sums @ assembly.lintel_forces
    for direction, in_stair in diaphragm_shears(parts):
        rows[f"diaphragm_shear_{direction}"] += in_stair
    return rows


def _add_slab_shear(rows: NamedRows, under_slabs: SlabShear, members: Indices, beams: Indices) -> None:
    """Add the slab's share of the beams' shears to `rows`, and correct the beams' own shears at their hinges."""
    rows["slab_shear"] = under_slabs.slab
    rows["Vz"] += under_slabs.end_changes(members)
    if len(beams):
        rows["span_Vz"] += under_slabs.span_changes(beams)
    if "under_load_Vz" in rows:
        rows["under_load_Vz"] += under_slabs.load_change
