"""Gravity loads as the elements take them: along members, on nodes, and over walls."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.errors import InputError
from quakecalc.structure.elements.shell import load_shares
from quakecalc.structure.geometry.diaphragms import Holding
from quakecalc.structure.geometry.draft import Draft, SlabPiece
from quakecalc.structure.geometry.frame import SAME_POINT, Frame
from quakecalc.structure.geometry.shells.mesh import Mesh, nothing_carries
from quakecalc.structure.geometry.tributary import Tributary, tributary
from quakecalc.structure.loads.placing import Gravity

CASES = 3  # G, Q and ψ2 Q
_PERMANENT = np.array([1.0, 0.0, 0.0])
_GAUSS = np.array([0.5 - np.sqrt(0.15), 0.5, 0.5 + np.sqrt(0.15)]), np.array([5, 8, 5]) / 18


@dataclass(frozen=True, eq=False)
class Lines:
    """Downward loads per metre that vary linearly along a part of a member."""

    member: Indices
    start: Vector
    end: Vector
    first: Matrix  # [row, case]
    last: Matrix

    def as_forces(self, rows: Indices, low: Vector, high: Vector) -> tuple[Matrix, Matrix]:
        """What lies between two distances, as three forces: their places [row, 3] and sizes [row, 3, case].

        They do the same work as the load on any displacement up to the fourth degree.
        """
        start, end = self.start[rows], self.end[rows]
        low, high = np.clip(low, start, end), np.clip(high, start, end)
        length = (high - low).clip(min=0)
        places = low[:, None] + length[:, None] * _GAUSS[0]
        share = ((places - start[:, None]) / (end - start)[:, None])[..., None]
        sizes = self.first[rows, None] * (1 - share) + self.last[rows, None] * share
        return places, sizes * (length[:, None] * _GAUSS[1])[..., None]

    def on(self, members: Indices) -> tuple[Indices, Indices]:
        """Every pair of a row and a place in `members` that it loads."""
        order = np.argsort(self.member, kind="stable")
        low, high = (np.searchsorted(self.member[order], members, side) for side in ("left", "right"))
        place = np.repeat(np.arange(len(members)), high - low)
        return order[
            low[place] + np.arange(len(place)) - np.repeat(np.cumsum(high - low) - (high - low), high - low)
        ], place


@dataclass(frozen=True, eq=False)
class Applied:
    lines: Lines
    nodal: Matrix  # [node of the mesh, case], downwards
    wall_weight: Vector  # per m², by entry


def distribute(draft: Draft, frame: Frame, mesh: Mesh, held: Holding, gravity: Gravity) -> Applied:
    lengths, per_area = frame.lengths, gravity.slabs[:, :CASES] + gravity.slab_weight[:, None] * _PERMANENT
    uniform = gravity.members[:, :CASES] + gravity.member_weight[:, None] * _PERMANENT
    loaded = np.flatnonzero(uniform.any(axis=1))
    rows: list[tuple[np.ndarray, ...]] = [
        (loaded, np.zeros(len(loaded)), lengths[loaded], uniform[loaded], uniform[loaded])
    ]
    nodal = np.pad(gravity.nodes[:, :CASES], ((0, len(mesh.active) - len(gravity.nodes)), (0, 0)))
    for floor in mesh.floors:
        pressure = np.array([per_area[slab.entry] * slab.bending for slab in floor.slabs])[floor.plan.slab]
        np.add.at(nodal, floor.quads, load_shares(floor.plan.points[floor.plan.quads])[..., None] * pressure[:, None])
    known: dict[tuple[bytes, ...], Tributary] = {}  # floors repeat
    for diaphragm in held.diaphragms:
        slabs = [
            draft.slabs[k]
            for k in diaphragm.slabs
            if not draft.slabs[k].bending and per_area[draft.slabs[k].entry].any()
        ]
        bearers = _bearers(draft, frame, diaphragm.storey) if slabs else ()
        for slab in slabs:
            beams, columns = _under(frame, slab, diaphragm.shape, *bearers)
            segments, points = frame.xyz[frame.ends[beams], :2], frame.xyz[columns, :2]
            key = (slab.shape.wkb, segments.tobytes(), points.tobytes())
            if key not in known:
                known[key] = tributary(slab.shape, segments, points)
            shares, load = known[key], per_area[slab.entry]
            rows.append(
                (
                    beams[shares.segment],
                    shares.start,
                    shares.end,
                    np.outer(shares.first, load),
                    np.outer(shares.last, load),
                )
            )
            np.add.at(nodal, columns, np.outer(shares.columns, load))
            rows.append(_concentrated(frame, beams[shares.at_segment], shares.at, np.outer(shares.area, load), nodal))
    member, start, end, first, last = (np.concatenate(part) for part in zip(*rows, strict=True))
    some = end > start
    return Applied(Lines(member[some], start[some], end[some], first[some], last[some]), nodal, gravity.wall_weight)


def _bearers(draft: Draft, frame: Frame, storey: int) -> tuple[Indices, Indices]:
    """A floor's beams and the tops of the walls under it; and the heads of its columns."""
    level, kinds, z = frame.level_of[frame.ends], np.array(frame.kinds, str), frame.xyz[frame.ends, 2]
    tops = [bar for wall, bars in draft.tops.items() if wall.endswith(f"-{storey}") for bar in bars]
    beams = (level == storey).all(axis=1) & ((kinds == "beam") | np.isin(frame.members, tops))
    heads = frame.ends[
        (frame.upright & np.isin(kinds, ("beam", "truss")))[:, None] & (level == storey) & (z > z[:, ::-1])
    ]
    return np.flatnonzero(beams)[np.argsort(kinds[beams] != "beam", kind="stable")], np.unique(heads)


def _under(
    frame: Frame, slab: SlabPiece, diaphragm: shapely.Geometry, beams: Indices, columns: Indices
) -> Sequence[Indices]:
    """Those under the slab; for a slab that only hangs on its neighbours, those under them."""
    lines, points = shapely.linestrings(frame.xyz[frame.ends[beams], :2]), shapely.points(frame.xyz[columns, :2])
    for shape in (slab.shape, diaphragm):
        near = shape.buffer(10 * SAME_POINT, join_style="mitre")
        shapely.prepare(near)
        touching = np.flatnonzero(shapely.intersects(near, lines))
        along = touching[shapely.length(shapely.intersection(lines[touching], near)) > 1e-2]
        found = beams[along], columns[shapely.intersects(near, points)]
        if len(found[0]) or len(found[1]):
            return found
        if len(touching):
            return beams[touching], found[1]
    raise InputError(nothing_carries("slabs", slab.entry, slab.storey))


def _concentrated(frame: Frame, members: Indices, at: Vector, forces: Matrix, nodal: Matrix) -> tuple[np.ndarray, ...]:
    """At a member's end a force goes onto the node; elsewhere it becomes a load over 2 mm."""
    lengths = frame.lengths[members]
    inner = (at > 1e-3) & (at < lengths - 1e-3)
    np.add.at(nodal, frame.ends[members, (at > lengths / 2).astype(int)][~inner], forces[~inner])
    start, end = at[inner] - 1e-3, at[inner] + 1e-3
    size = forces[inner] / (end - start)[:, None]
    return members[inner], start, end, size, size
