"""The response operator's rows for members, supports, groups, drifts, spans and cuts across floors."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product

import numpy as np
import shapely
from scipy import sparse

from quakecalc.arrays import Indices, Matrix
from quakecalc.structure.elements.sparse_matrices import dofs_of_nodes, product_without_round_off, scatter_blocks
from quakecalc.structure.geometry.areas import cross
from quakecalc.structure.geometry.frame import NEAR, SAME_POINT, Frame, flexible_lengths, local_axes
from quakecalc.structure.geometry.uprights import Upright, plan_ends
from quakecalc.structure.loads.fixed_ends import load_before
from quakecalc.structure.system.assembly import Assembly, Parts, carried_to
from quakecalc.structure.system.response import STATIONS, FloorCut, InnerSection, Layout
from quakecalc.structure.system.rows.slab_shear import slab_shear

Rows = dict[str, sparse.csr_array]  # by the layout's names, over the state
Groups = Mapping[str, Sequence[tuple[int, float]]]  # each one's walls, with their gross areas
MOST_SUPPORT_LINES = 12  # across a floor, beside each of which it is cut


def supported_nodes(frame: Frame) -> Indices:
    return np.flatnonzero(frame.restraint[:, frame.freedoms].any(axis=1))


def read_out(parts: Parts, assembly: Assembly, standing: Sequence[Upright], groups: Groups) -> tuple[Layout, Rows]:
    frame, held = parts.frame, parts.held
    members, supports, on_floors = frame.reported, supported_nodes(frame), np.flatnonzero(frame.level_of > 0)
    lines, rows = _drift_lines(parts, standing)
    beams = np.flatnonzero((np.array(frame.kinds, str) == "beam") & ~frame.upright & bool(parts.applied))
    cuts = list(_floor_cuts(parts, standing))
    several = len(held.diaphragms) > len(frame.levels) - 1
    after_joints = _pieces_after_joints(parts)
    layout = Layout(
        spatial=frame.spatial,
        storeys=len(frame.levels) - 1,
        members=[frame.members[i] for i in members],
        supports=[frame.nodes[i] for i in supports],
        columns=list(lines),
        column_storeys=[line.storey for line in lines.values()],
        column_heights=[line.height for line in lines.values()],
        floor_nodes=len(on_floors),
        both_ends=bool(parts.applied or parts.mesh.size or len(parts.mesh.parent) > len(frame.members)),
        groups=list(groups),
        spans=[frame.members[i] for i in beams.tolist()],
        floor_cuts=[cut for cut, _, _ in cuts],
        diaphragms=[diaphragm.name for diaphragm in held.diaphragms] if several or held.slabbed.any() else (),
        inner_sections=[
            InnerSection(member=frame.members[parts.mesh.parent[piece]], at=float(parts.mesh.offset[piece]))
            for piece in after_joints
        ],
        divided=frame.divided,
    )
    # The last six forces of the piece before a joint are followed by the first six of the piece after it.
    for name, (at, *_) in layout.end_forces.items():
        rows[f"inner_{name}"] = assembly.piece_forces[(12 * after_joints[:, None] + (at - 6, at)).ravel()]
    nodal = sparse.eye_array(parts.displacements, parts.state, format="csr")
    rows |= {name: assembly.end_forces[(12 * members[:, None] + at).ravel()] for name, at in layout.end_forces.items()}
    rows |= {f"reaction_{name}": assembly.reactions[6 * supports + at] for name, at in layout.reactions.items()}
    rows |= {f"node_u{d}": nodal[6 * on_floors + k] for k, d in enumerate(layout.directions)}
    rows |= _groups(frame, assembly, groups, layout) | _spans(parts, assembly, beams) | _storey_shears(parts, assembly)
    if cuts:
        across = [product_without_round_off(weights, assembly.in_floors[places]) for _, places, weights in cuts]
        rows |= {
            name: sparse.vstack([pair[[k]] for pair in across], "csr") for k, name in enumerate(("cut_V", "cut_M"))
        }
    return _with_slab_shear(parts, assembly, layout, rows, beams)


def _pieces_after_joints(parts: Parts) -> Indices:
    """Return the pieces of the reported members that start where another part is joined to their member."""
    joints = set(map(tuple, parts.frame.inner_nodes.tolist()))
    if not joints:
        return np.zeros(0, int)
    starts = zip(parts.mesh.parent.tolist(), parts.mesh.frame.ends[:, 0].tolist(), strict=True)
    at_joint = np.array([start in joints for start in starts])
    return np.flatnonzero(at_joint & np.isin(parts.mesh.parent, parts.frame.reported))


def _with_slab_shear(
    parts: Parts, assembly: Assembly, layout: Layout, rows: Rows, spans: Indices
) -> tuple[Layout, Rows]:
    """Add the slab's share of the beams' shears, and correct those at hinges. `spans` are the beams with stations."""
    under_slabs = slab_shear(parts, assembly)
    if under_slabs is None:
        return layout, rows
    frame = parts.frame
    rows["slab_shear"] = under_slabs.slab
    rows["Vz"] += under_slabs.end_change[(2 * frame.reported[:, None] + (0, 1)).ravel()]
    if len(spans):
        rows["span_Vz"] += under_slabs.span_change[(STATIONS * spans[:, None] + np.arange(STATIONS)).ravel()]
    return replace(layout, slab_beams=[frame.members[beam] for beam in under_slabs.beams.tolist()]), rows


def _drift_lines(parts: Parts, standing: Sequence[Upright]) -> tuple[dict[str, Upright], Rows]:
    """By name each column, and each end of a wall; and their drifts."""
    frame, lines, pairs, arms = parts.frame, {}, [], []
    cuts = {(cut.member, cut.end): cut.nodes for cut in parts.cuts}
    for one in standing:
        name, ends = frame.members[one.top_member], plan_ends(frame, one, one.foot) - frame.xyz[one.foot, :2]
        head, foot = cuts.get((one.member, 1), ()), cuts.get((one.member, 0), ())
        for end in (0, 1) if frame.spatial and ends.any() else (None,):
            meshed = end is not None and len(head) and len(foot)
            lines[name if end is None else f"{name}/{end + 1}"] = one
            pairs.append((head[-(end or 0)], foot[-(end or 0)]) if meshed else (one.head, one.foot))
            arms.append(np.zeros(2) if end is None or meshed else ends[end])
    nodes, arm = np.array(pairs, int).reshape(-1, 2), np.reshape(arms, (-1, 2))
    rows, shape, drifts = np.arange(len(nodes))[:, None], (len(nodes), parts.state), {}
    for k, lever in enumerate((-arm[:, 1], arm[:, 0])):
        blocks = np.column_stack([np.ones(len(lever)), -np.ones(len(lever)), lever, -lever])[:, None]
        drifts[f"column_drift_{'xy'[k]}"] = scatter_blocks(
            blocks, rows, np.hstack([6 * nodes + k, 6 * nodes + 5]), shape
        )
    return lines, drifts


def group_centres(frame: Frame, walls: Sequence[tuple[int, float]]) -> tuple[Indices, Indices, Matrix]:
    """Its walls, the storey of each, and the centroid of the group's gross section in that storey."""
    members, area = np.array([wall for wall, _ in walls]), np.array([area for _, area in walls])
    storey, xy = frame.storey_of[frame.ends[members, 1]], frame.xyz[frame.ends[members, 0], :2]
    moments = np.column_stack([np.bincount(storey, area * xy[:, k])[storey] for k in (0, 1)])
    return members, storey, moments / np.bincount(storey, area)[storey, None]


def _groups(frame: Frame, assembly: Assembly, groups: Groups, layout: Layout) -> Rows:
    if not groups:
        return {}
    count = len(groups) * layout.storeys
    gather = sparse.csr_array((6 * count, assembly.node_forces.shape[0]))
    for g, walls in enumerate(groups.values()):
        members, storey, centres = group_centres(frame, walls)
        arms = np.pad(frame.xyz[frame.ends[members, 0], :2] - centres, ((0, 0), (0, 1)))
        rows = count * np.arange(6) + (g * layout.storeys + storey)[:, None]
        gather += scatter_blocks(carried_to(arms), rows, 12 * members[:, None] + np.arange(6), gather.shape)
    forces = gather @ assembly.node_forces
    return {f"group_{name}": forces[at * count : (at + 1) * count] for name, at in layout.group_forces.items()}


def _spans(parts: Parts, assembly: Assembly, beams: Indices) -> Rows:
    """Shear and moment at equal steps along the flexible length: those at the piece's start, and the load since."""
    if not parts.applied or not len(beams):
        return {}
    frame, mesh = parts.frame, parts.mesh
    member = np.repeat(beams, STATIONS)
    at = (frame.end_zones[beams, :1] + flexible_lengths(frame)[beams, None] * np.linspace(0, 1, STATIONS)).ravel()
    reach = 2 * frame.lengths.max()
    piece = np.searchsorted(mesh.parent * reach + mesh.offset, member * reach + at + SAME_POINT) - 1
    face = mesh.offset[piece] + mesh.frame.end_zones[piece, 0]
    shear, moment = assembly.piece_forces[12 * piece + 2], assembly.piece_forces[12 * piece + 4]
    loads = (-local_axes(frame)[member, 2, 2:] * part for part in load_before(parts.applied.lines, member, face, at))
    load, lever = (
        sparse.hstack([sparse.csr_array((len(at), parts.displacements)), sparse.csr_array(part)], "csr")
        for part in loads
    )
    return {"span_Vz": shear + load, "span_My": moment + sparse.diags_array(at - face) @ shear + lever}


def _storey_shears(parts: Parts, assembly: Assembly) -> Rows:
    """What each diaphragm passes to the members that go down from it."""
    frame, home = parts.frame, parts.held.diaphragm_of
    z = frame.xyz[frame.ends, 2]
    member, end = np.nonzero(
        (z > z[:, ::-1] + SAME_POINT) & (home[frame.ends] >= 0) & (np.array(frame.kinds, str) != "pier")[:, None]
    )
    shape, rows = (len(parts.held.diaphragms), assembly.node_forces.shape[0]), home[frame.ends[member, end]]
    return {
        f"diaphragm_shear_{d}": sparse.csr_array((np.ones(len(rows)), (rows, 12 * member + 6 * end + k)), shape=shape)
        @ assembly.node_forces
        for k, d in enumerate("xy")
    }


def _floor_cuts(parts: Parts, standing: Sequence[Upright]) -> Iterator[tuple[FloorCut, Indices, Matrix]]:
    """Across each floor that deforms in its plane, both ways: the nodes before the cut, and their forces' weights."""
    held, mesh = parts.held, parts.mesh
    for number, diaphragm in enumerate(held.diaphragms):
        nodes = np.flatnonzero((held.diaphragm_of == number) & mesh.active[:, 0])
        if not diaphragm.slabs or (held.plate_of[nodes] >= 0).all():
            continue
        xy = mesh.frame.xyz[nodes, :2]
        # A node that follows another passes its force on there.
        acting = mesh.frame.xyz[np.where(mesh.master[nodes, 0] >= 0, mesh.master[nodes, 0], nodes), :2]
        bearing = [
            (one.wall, plan_ends(parts.frame, one, one.head))
            for one in standing
            if held.diaphragm_of[one.head] == number
        ]
        sides = np.diff(shapely.get_coordinates(shapely.oriented_envelope(diaphragm.shape))[:3], axis=0)
        angles = np.arctan2(sides[:, 1], sides[:, 0]).round(9)
        for angle in sorted((angles + 1e-6) % np.pi - 1e-6):
            along = np.array([np.cos(angle), np.sin(angle)])
            s, low, high = acting @ along, (xy @ along).min(), (xy @ along).max()
            lines = np.unique([(ends @ along).round(4) for _, ends in bearing])
            if len(lines) > MOST_SUPPORT_LINES:
                lines = np.unique([(ends @ along).round(4) for wall, ends in bearing if wall])
            places = [*(line + side * NEAR / 2 for line, side in product(lines, (-1, 1)))]
            places += [
                at + 1e-4 for at in np.linspace(low, high, STATIONS)[1:-1] if not (np.abs(lines - at) < NEAR).any()
            ]
            for at in sorted(places):
                before = s < at
                plates = held.plate_of[nodes]
                if (
                    before.all()
                    or not before.any()
                    or np.intersect1d(plates[before], plates[~before]).max(initial=-1) >= 0
                ):
                    continue  # nothing to cut, or a rigid plate, whose forces are not known
                weights = np.zeros((2, before.sum(), 6))
                normal = along[::-1] * (-1, 1)
                # About the middle of the floor's width there.
                reach = (xy @ normal)[np.abs(xy @ along - at) <= mesh.size]
                arms = (
                    xy[before] - at * along - (reach.min(initial=np.inf) + reach.max(initial=-np.inf)) / 2 * normal
                    if len(reach)
                    else xy[before] - at * along
                )
                weights[0, :, :2], weights[1, :, 5] = normal, 1.0
                weights[1, :, 0], weights[1, :, 1] = (
                    cross(arms, np.array([1.0, 0.0])),
                    cross(arms, np.array([0.0, 1.0])),
                )
                yield (
                    FloorCut(diaphragm.name, float(angle), float(at - low)),
                    dofs_of_nodes(nodes[before][None])[0],
                    weights.reshape(2, -1),
                )
