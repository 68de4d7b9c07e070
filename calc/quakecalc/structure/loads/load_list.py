"""Collects the gravity loads on a frame's members and on the nodes of its mesh, in kN and m."""

from dataclasses import replace

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.structure.geometry.frame import FrameGeometry
from quakecalc.structure.loads.floor_supports import FloorSupports
from quakecalc.structure.loads.local_loads import ForceOnMember, LocalLoads
from quakecalc.structure.loads.member_loads import (
    CASES,
    SAME_STATION,
    LineLoads,
    OverhangMoments,
    PointLoads,
    all_lines,
    all_moments,
    with_net_loads,
)
from quakecalc.structure.loads.slab_shares import SlabShares

# m. An area beyond the corner of two supports gives its load to one point, but it is no point load and needs no station
# of its own. It is carried as a line load this short.
CORNER_LOAD_LENGTH = 0.002
AT_THE_END = 1e-6  # m: a force this near a member's end or a joint goes onto the node


class LoadList:
    """The loads that have been added so far. Each has a size for each of the three cases."""

    def __init__(self, frame: FrameGeometry, nodal: Matrix) -> None:
        self.frame = frame
        self.nodal = nodal  # [node of the mesh, case], kN downwards
        self._lines: list[LineLoads] = []
        self._moments = [OverhangMoments()]
        self._points: list[ForceOnMember] = []

    def add_even_loads(self, per_metre: Matrix) -> None:
        """Add loads, [member, case] in kN/m, that act over the whole of each member."""
        loaded = np.flatnonzero(per_metre.any(axis=1))
        lengths = self.frame.lengths[loaded]
        sizes = per_metre[loaded]
        self._lines.append(LineLoads(member=loaded, start=np.zeros(len(loaded)), end=lengths, first=sizes, last=sizes))

    def add_local_loads(self, local: LocalLoads) -> None:
        """Add those local loads that are on members and nodes."""
        stretches = local.stretches
        lines = LineLoads(
            member=np.array([stretch.member for stretch in stretches], int),
            start=np.array([stretch.start for stretch in stretches]),
            end=np.array([stretch.end for stretch in stretches]),
            first=np.reshape([stretch.first[:CASES] for stretch in stretches], (-1, CASES)),
            last=np.reshape([stretch.last[:CASES] for stretch in stretches], (-1, CASES)),
        )
        self._lines.append(lines)
        for force in local.forces:
            self._add_point_load(force.member, force.at, force.size[:CASES])
        for on_node in local.at_nodes:
            self.nodal[on_node.node] += on_node.size[:CASES]

    def add_slab(
        self, shares: SlabShares, supports: FloorSupports, pressure: Vector, entry: int, concentrated: bool = False
    ) -> None:
        """Add what a slab gives its supports.

        Args:
            shares: Of a unit load.
            supports: Those that the shares refer to.
            pressure: The load, [case] in kN/m².
            entry: The slab's, in `structure.slabs`.
            concentrated: The load is on a point or a line, and so in kN or kN/m.
        """
        add_force = self._add_point_load if concentrated else self._add_corner_load
        lines = LineLoads(
            member=supports.beams[[line.segment for line in shares.lines]],
            start=np.array([line.start for line in shares.lines]),
            end=np.array([line.end for line in shares.lines]),
            first=np.outer([line.first for line in shares.lines], pressure),
            last=np.outer([line.last for line in shares.lines], pressure),
        )
        self._lines.append(lines)
        for bearing, area in shares.forces:
            if bearing.column >= 0:
                self.nodal[supports.column_heads[bearing.column]] += area * pressure
            else:
                add_force(supports.beams[bearing.segment], bearing.at, area * pressure)
        if shares.moments:
            self._moments.append(_overhang_moments(shares, supports, pressure, entry))

    def _add_point_load(self, member: int, at: float, force: Vector) -> None:
        """Add a force on a member. One that is over a node or at the face of an end zone does not enter the span."""
        frame = self.frame
        start, end = frame.ends[member]
        nodes = np.array([start, end, *frame.inner_nodes[frame.inner_nodes[:, 0] == member, 1]])
        distances = np.linalg.norm(frame.xyz[nodes] - frame.xyz[start], axis=1)
        nearest = np.abs(distances - at).argmin()
        end_face = frame.lengths[member] - frame.end_zones[member, 1]
        if frame.offsets[member].any():  # its axis misses the nodes, so the load stays on the member
            at = np.clip(at, AT_THE_END, frame.lengths[member] - AT_THE_END)
        elif abs(distances[nearest] - at) < AT_THE_END:
            self.nodal[nodes[nearest]] += force
            if nodes[nearest] in (start, end):
                return
            at = distances[nearest]
            force = np.zeros(CASES)  # the joint has the load, and this row keeps the station under it
        elif abs(at - end_face) < 2 * SAME_STATION:
            at = end_face + 2 * SAME_STATION  # a load at a place counts with the stretch before it
        self._points.append(ForceOnMember(member=int(member), at=float(at), size=force))

    def _add_corner_load(self, member: int, at: float, force: Vector) -> None:
        length = self.frame.lengths[member]
        half = min(CORNER_LOAD_LENGTH / 2, at, length - at)
        if half < AT_THE_END:
            self.nodal[self.frame.ends[member, int(at > length / 2)]] += force
            return
        start = np.array([at - half])
        end = np.array([at + half])
        size = force[None] / (end - start)
        self._lines.append(LineLoads(member=np.array([member]), start=start, end=end, first=size, last=size))

    def lines(self) -> LineLoads:
        """Return all the loads on members as one record."""
        lines = all_lines(self._lines)
        net = with_net_loads(lines.only(lines.end > lines.start))
        points = PointLoads(
            member=np.array([force.member for force in self._points], int),
            at=np.array([force.at for force in self._points]),
            size=np.reshape([force.size for force in self._points], (-1, CASES)),
        )
        return replace(net, moments=all_moments(self._moments), points=points)


def _overhang_moments(shares: SlabShares, supports: FloorSupports, pressure: Vector, entry: int) -> OverhangMoments:
    """Turn first moments of area into moments about the global axes."""
    bearings = [bearing for bearing, _ in shares.moments]
    along_x, along_y = np.array([first_moment for _, first_moment in shares.moments]).T
    about_axes = np.column_stack([-along_y, along_x, np.zeros(len(bearings))])  # of a load that acts downwards
    # An index of -1, for no segment or no column, picks the -1 that is appended.
    return OverhangMoments(
        member=np.append(supports.beams, -1)[[bearing.segment for bearing in bearings]],
        at=np.array([bearing.at for bearing in bearings]),
        node=np.append(supports.column_heads, -1)[[bearing.column for bearing in bearings]],
        slab=np.full(len(bearings), entry),
        moment=about_axes[:, :, None] * pressure,
    )
