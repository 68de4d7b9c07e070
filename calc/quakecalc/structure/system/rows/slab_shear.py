"""The shear at the ends of the beams under a bending slab: the slab's share, and the true shear at a hinge.

The slab passes some load straight to the support. Each beam's share of that is the share of the slab round the support
that lies within 45° of the beam, and nearer to it than to another beam.

A slab cannot follow the kink at a beam's hinge. Close to the hinge, beam and slab pry against each other with equal and
opposite shears that grow without limit as the mesh is refined. So the beam's shear is read beyond that zone, and the
load between there and the hinge is added to it. Whatever else reaches the support counts as the slab's.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from scipy import sparse

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.structure.elements.numbering import END, NODE_DOFS, RY, START, UZ, end_dof, end_force_rows
from quakecalc.structure.elements.sparse_matrices import Triplets, from_triplets, with_more_columns
from quakecalc.structure.geometry.bracing import IN_LINE
from quakecalc.structure.geometry.frame import NEAR, SAME_POINT, flexible_lengths, local_axes
from quakecalc.structure.loads.fixed_ends import load_between
from quakecalc.structure.loads.member_loads import SAME_STATION
from quakecalc.structure.system.assembling.assembly import Assembly
from quakecalc.structure.system.assembling.parts import FrameParts
from quakecalc.structure.system.response import SPAN_STATIONS
from quakecalc.structure.system.rows.member_rows import beams_with_stations, load_stations

# The beam's own shear at a hinge is its mean over this part of the span, measured from the hinge. With an IPE 360
# of 6 m under 120 and 200 mm of concrete, the prying dies out within a tenth of the span.
READ_FROM = 0.1
READ_TO = 0.3
_SEARCH_ANGLES = np.radians(np.arange(0.5, 360.0))  # the directions round a support in which the slab is looked for
_SEARCH_RADIUS = 0.6  # m from the support: beyond a column's section, within any bay
_NEAR_FACE, _FAR_FACE = range(2)  # of a piece, as seen from one end of its member


@dataclass(frozen=True)
class BeamEnd:
    """One end of a beam that lies in a bending slab."""

    beam: int  # member
    end: int  # START or END
    hinged: bool

    @property
    def row(self) -> int:
        """Its position in an array with two rows per member."""
        return 2 * self.beam + self.end


@dataclass(frozen=True, eq=False)
class SlabShear:
    """Rows over the state vector, for shears in kN along each beam's local z."""

    beams: Indices  # the members that lie in a bending slab
    slab: sparse.csr_array  # 2 per beam: the slab's share at its start and end
    end_change: sparse.csr_array  # 2 per member of the frame: to add to the end shears
    span_change: sparse.csr_array  # STATIONS per member of the frame: to add to the shears along it
    load_change: sparse.csr_array  # 2 per station under a point load: likewise, just before and just after it

    def end_changes(self, members: Indices) -> sparse.csr_array:
        """Return the rows to add to the shears at both ends of these members."""
        return self.end_change[_rows_of(members, per_member=2)]

    def span_changes(self, members: Indices) -> sparse.csr_array:
        """Return the rows to add to the shears at the stations of these members."""
        return self.span_change[_rows_of(members, per_member=SPAN_STATIONS)]


def _rows_of(members: Indices, per_member: int) -> Indices:
    return (per_member * members[:, None] + np.arange(per_member)).ravel()


def slab_shear(parts: FrameParts, assembly: Assembly) -> SlabShear | None:
    """Return the slab's share of the beams' end shears; None if no beam lies in a bending slab."""
    ends_at = _beam_ends_by_node(parts)
    if not ends_at:
        return None
    reader = _ShearReader(parts, assembly)
    for node, beam_ends in ends_at.items():
        reader.add_support(node, beam_ends)
    beams = np.unique([beam_end.beam for beam_ends in ends_at.values() for beam_end in beam_ends])
    return SlabShear(
        beams=beams,
        slab=reader.rows("slab", 2)[_rows_of(beams, per_member=2)],
        end_change=reader.rows("end", 2),
        span_change=reader.rows("span", SPAN_STATIONS),
        load_change=reader.rows("load", 2, count=len(reader.load_beams)),
    )


def _beam_ends_by_node(parts: FrameParts) -> dict[int, list[BeamEnd]]:
    """Return the ends of the level, unrolled beams that are joined to a bending slab."""
    frame = parts.frame
    mesh = parts.mesh
    in_slab = np.zeros(len(mesh.active_dofs), bool)
    for floor in mesh.floors:
        bends = np.array([slab.bending for slab in floor.slabs])[floor.plan.slab]
        in_slab[floor.quads[bends]] = True
    if not in_slab.any():
        return {}
    is_beam = (np.array(frame.kinds, str) == "beam") & (np.abs(local_axes(frame)[:, UZ, UZ]) > IN_LINE)
    ends_at = defaultdict(list)
    for beam in np.flatnonzero(is_beam).tolist():
        first_piece, next_members_piece = np.searchsorted(mesh.member_of_piece, (beam, beam + 1)).tolist()
        for end, piece in ((START, first_piece), (END, next_members_piece - 1)):
            if in_slab[mesh.frame.ends[piece]].all():
                hinged = bool(frame.released[beam, end_dof(end, RY)])
                ends_at[int(frame.ends[beam, end])].append(BeamEnd(beam=beam, end=end, hinged=hinged))
    return ends_at


@dataclass(frozen=True, eq=False)
class _ForceSum:
    """A weighted sum of forces that are known as rows over the state vector."""

    sources: Indices  # rows of `_ShearReader.sources`
    weights: Vector

    def __add__(self, other: "_ForceSum") -> "_ForceSum":
        return _ForceSum(
            sources=np.concatenate([self.sources, other.sources]), weights=np.concatenate([self.weights, other.weights])
        )

    def __sub__(self, other: "_ForceSum") -> "_ForceSum":
        return self + other * -1

    def __mul__(self, factor: float) -> "_ForceSum":
        return _ForceSum(sources=self.sources, weights=factor * self.weights)


class _ShearStation(NamedTuple):
    """A place along a beam whose shear is reported."""

    result: str  # "span" or "load"
    row: int
    at: float  # m from the face at the beam's start
    side: float  # m: a small step to the side of a node on which the shear is read


class _ShearReader:
    """Collects each result as a weighted sum of upward forces: on the pieces' ends, and on the slab's nodes."""

    def __init__(self, parts: FrameParts, assembly: Assembly) -> None:
        self.parts = parts
        self.frame = parts.frame
        self.pieces = parts.mesh.frame
        self.upward = np.sign(local_axes(self.frame)[:, UZ, UZ])  # per member, of its local z
        self.spans = flexible_lengths(self.frame)
        self.load_beams, self.load_places = load_stations(parts, beams_with_stations(parts))
        self.from_end = self._distances_from_ends()
        # The sources are two rows per piece, then each node's force on the slab, and then the slab's load at each node.
        self.first_slab_row = 2 * len(parts.mesh.member_of_piece)
        self.first_load_row = self.first_slab_row + len(self.pieces.xyz)
        loads = self._loads_on_slab()
        self.sources = sparse.vstack(
            [self._shears_at_member_ends(assembly), self._slab_forces() + loads, loads], format="csr"
        )
        self.nodes_on_floor = {floor.storey: floor.nodes for floor in parts.mesh.floors}
        self.triplets: dict[str, list[Triplets]] = defaultdict(list)
        self.pieces_at: dict[int, list[int]] = defaultdict(list)
        for piece, ends in enumerate(self.pieces.ends.tolist()):
            for node in ends:
                self.pieces_at[node].append(piece)
        self.is_wall_node = np.zeros(len(self.pieces.xyz), bool)
        for wall in parts.mesh.walls:
            self.is_wall_node[wall.quads] = True
        self.followers: dict[int, list[int]] = defaultdict(list)
        for node in np.flatnonzero(parts.mesh.master[:, UZ] >= 0).tolist():
            self.followers[int(parts.mesh.master[node, UZ])].append(node)
        self.outlines: Mapping[int, shapely.Geometry] = {
            floor.storey: shapely.union_all([slab.shape for slab in floor.slabs]) for floor in parts.mesh.floors
        }

    def rows(self, result: str, per_item: int, count: int | None = None) -> sparse.csr_array:
        """Return one result's rows over the state: for each of `count` items, or else for each member."""
        shape = (per_item * (len(self.frame.members) if count is None else count), self.sources.shape[0])
        return from_triplets(self.triplets[result], shape) @ self.sources

    def add_support(self, node: int, beam_ends: Sequence[BeamEnd]) -> None:
        """Share out among these beam ends what reaches their support other than through them."""
        support_nodes = self._support_nodes(node, beam_ends)
        if not len(support_nodes):
            return
        beside_beams = _ForceSum(sources=self.first_slab_row + support_nodes, weights=np.ones(len(support_nodes)))
        for beam_end in beam_ends:
            if beam_end.hinged:
                prying = self._shear_at(beam_end, 0.0) - self._own_shear(beam_end)
                beside_beams += prying
        for beam_end, share in zip(beam_ends, self._shares(node, beam_ends), strict=True):
            in_slab = beside_beams * share
            if beam_end.hinged:
                load_between = self._load_near_hinge(node, beam_end) * share
                in_slab -= load_between
                self._add_hinge(beam_end, self._own_shear(beam_end) + load_between)
            self._add("slab", beam_end.row, in_slab * self.upward[beam_end.beam])

    def _load_near_hinge(self, node: int, beam_end: BeamEnd) -> _ForceSum:
        """Return the load on the slab all round the node, out to where this beam's shear is read."""
        near, far = self.frame.end_zones[beam_end.beam, beam_end.end] + np.array(self._reading_zone(beam_end))
        on_floor = self.nodes_on_floor[int(self.frame.level_of[node])]
        distance = np.linalg.norm(self.pieces.xyz[on_floor] - self.pieces.xyz[node], axis=1)
        # A load within the reading zone is already in part of the shears that are averaged.
        weights = ((far - distance) / (far - near)).clip(0, 1)
        return _ForceSum(sources=self.first_load_row + on_floor[weights > 0], weights=weights[weights > 0])

    def _add_hinge(self, beam_end: BeamEnd, end_shear: _ForceSum) -> None:
        """Replace the beam's shear at the hinge, and at the stations within the prying zone."""
        beam = beam_end.beam
        end = beam_end.end
        at_end = end_shear - self._shear_at(beam_end, 0.0)
        self._add("end", beam_end.row, at_end * self.upward[beam])
        # Along a beam the shear has the sign of the force on its start, and the opposite of that on its end.
        sign = -self.upward[beam] if end == END else self.upward[beam]
        zone_start, zone_end = self._reading_zone(beam_end)
        zone_middle = (zone_start + zone_end) / 2
        for result, row, from_start, side in self._stations(beam):
            distance = self.spans[beam] - from_start if end == END else from_start
            if distance < zone_middle:
                # The slab's load fades out towards the place where the beam's own shear is read.
                fading = distance / zone_middle
                wanted = end_shear * (1 - fading) + self._own_shear(beam_end) * fading
                change = wanted - self._shear_at(beam_end, distance, side)
                self._add(result, row, change * sign)

    def _stations(self, beam: int) -> list[_ShearStation]:
        """Return a beam's regular stations, and those on both sides of its point loads."""
        places = np.linspace(0, self.spans[beam], SPAN_STATIONS).tolist()
        stations = [_ShearStation("span", SPAN_STATIONS * beam + k, at, SAME_POINT) for k, at in enumerate(places)]
        for number in np.flatnonzero(self.load_beams == beam).tolist():
            at = self.load_places[number] - self.frame.end_zones[beam, START]
            stations.append(_ShearStation("load", 2 * number, at, -SAME_STATION))
            stations.append(_ShearStation("load", 2 * number + 1, at, SAME_POINT))
        return stations

    def _add(self, result: str, row: int, forces: _ForceSum) -> None:
        """Add a sum of forces to one row of the result "slab", "end", "span" or "load"."""
        self.triplets[result].append((forces.weights, np.full(len(forces.sources), row), forces.sources))

    def _pieces_of(self, beam: int) -> Indices:
        return np.arange(*np.searchsorted(self.parts.mesh.member_of_piece, (beam, beam + 1)))

    def _distances_from_ends(self) -> Matrix:
        """Return [piece, end of its member, near or far]: the distances in m from that end's face to the piece's."""
        mesh = self.parts.mesh
        near = mesh.piece_offset + self.pieces.end_zones[:, START] - self.frame.end_zones[mesh.member_of_piece, START]
        from_start = np.column_stack([near, near + flexible_lengths(self.pieces)])
        from_end = self.spans[mesh.member_of_piece, None] - from_start[:, ::-1]
        return np.stack([from_start, from_end], axis=1)

    def _shears_at_member_ends(self, assembly: Assembly) -> sparse.csr_array:
        """Return 2 rows per piece: the upward force that its shear and the beam's own loads need at each beam end."""
        parent = self.parts.mesh.member_of_piece
        shear_rows = end_force_rows(np.arange(len(parent)), (end_dof(START, UZ), end_dof(END, UZ)))
        shears = sparse.diags_array(self.upward[parent].repeat(2)) @ assembly.piece_forces[shear_rows]
        if not self.parts.gravity_loads:
            return sparse.csr_array(shears)
        start_face = self.frame.end_zones[parent, START]
        end_face = start_face + self.spans[parent]
        lines = self.parts.gravity_loads.lines
        before, _ = load_between(lines, parent, start_face, start_face + self.from_end[:, START, _NEAR_FACE])
        after, _ = load_between(lines, parent, end_face - self.from_end[:, END, _NEAR_FACE], end_face)
        loads = np.stack([before, after], axis=1).reshape(len(shear_rows), -1)
        return sparse.csr_array(shears + self.parts.load_rows(loads))

    def _slab_forces(self) -> sparse.csr_array:
        """Return a row per node: the upward force that it puts on the slab's elements."""
        return with_more_columns(self.parts.slab_stiffness[UZ::NODE_DOFS], self.parts.state_size)

    def _loads_on_slab(self) -> sparse.csr_array:
        """Return a row per node: the slab's downward load on it."""
        if not self.parts.gravity_loads:
            return sparse.csr_array((len(self.pieces.xyz), self.parts.state_size))
        loads = self.parts.gravity_loads.nodal.copy()
        loads[: len(self.frame.nodes)] = 0.0  # a point load on a support never enters the slab
        return self.parts.load_rows(loads)

    def _reading_zone(self, beam_end: BeamEnd) -> tuple[float, float]:
        """Return between which distances from the hinge, in m, the beam's own shear is read.

        The zone stops short of any other member that meets the beam, whose load is the beam's alone. If it can, it
        leaves out the first piece, to which a coarse mesh gives all of the prying.
        """
        pieces = self._pieces_of(beam_end.beam)
        reach = READ_TO * self.spans[beam_end.beam]
        for piece in pieces.tolist():
            far_node = int(self.pieces.ends[piece, 1 - beam_end.end])
            if len(self.pieces_at[far_node]) > 2:
                reach = min(reach, self.from_end[piece, beam_end.end, _FAR_FACE])
        start = reach * READ_FROM / READ_TO
        first_piece = self.from_end[pieces, beam_end.end, _FAR_FACE].min()
        if start < first_piece < reach - NEAR:
            start = first_piece
        return start, reach

    def _own_shear(self, beam_end: BeamEnd) -> _ForceSum:
        """Return the end shear that follows from the beam's mean shear in the reading zone."""
        pieces = self._pieces_of(beam_end.beam)
        covered = np.ptp(self.from_end[pieces, beam_end.end].clip(*self._reading_zone(beam_end)), axis=1)
        return _ForceSum(sources=2 * pieces + beam_end.end, weights=covered / covered.sum())

    def _shear_at(self, beam_end: BeamEnd, distance: float, side: float = SAME_POINT) -> _ForceSum:
        """Return the end shear that follows from the shear at this distance from the end, in m."""
        pieces = self._pieces_of(beam_end.beam)
        from_start = self.spans[beam_end.beam] - distance if beam_end.end == END else distance
        # At a node it is the piece on that `side`, as for the stations along a beam.
        piece = pieces[np.searchsorted(self.from_end[pieces, START, _NEAR_FACE], from_start + side) - 1]
        return _ForceSum(sources=np.array([2 * piece + beam_end.end]), weights=np.ones(1))

    def _support_nodes(self, node: int, beam_ends: Sequence[BeamEnd]) -> Indices:
        """Return the nodes through which the slab bears on these beams' support; none within a beam typed in parts.

        A column has its section. A wall or a beam has its length within the reach of the beams that meet it.
        """
        pieces = self.pieces
        parent = self.parts.mesh.member_of_piece
        is_hinge = any(beam_end.hinged for beam_end in beam_ends)
        has_column = pieces.is_column_or_wall[self.pieces_at[node]].any() or self.is_wall_node[node]
        if not is_hinge and not has_column and len(self.pieces_at[node]) <= 2:
            return np.zeros(0, int)
        nodes = {node, *self.followers[node]}
        if len(nodes) > 1:
            return np.array(sorted(nodes))
        reach = min(self._reading_zone(beam_end)[0] for beam_end in beam_ends)
        on_floor = self.nodes_on_floor[int(self.frame.level_of[node])]
        is_near = np.linalg.norm(pieces.xyz[on_floor] - pieces.xyz[node], axis=1) <= reach + SAME_POINT
        hinged_beams = {beam_end.beam for beam_end in beam_ends if beam_end.hinged}
        supported = hinged_beams or {beam_end.beam for beam_end in beam_ends}
        for other in on_floor[is_near].tolist():
            on_bearer = not set(parent[self.pieces_at[other]].tolist()) <= supported
            if on_bearer or self.is_wall_node[other]:
                nodes.add(other)
        return np.array(sorted(nodes))

    def _shares(self, node: int, beam_ends: Sequence[BeamEnd]) -> Vector:
        """Return each beam's share of the slab round the node."""
        directions = np.column_stack([np.cos(_SEARCH_ANGLES), np.sin(_SEARCH_ANGLES)])
        points = self.frame.xyz[node, :2] + _SEARCH_RADIUS * directions
        outline = self.outlines[int(self.frame.level_of[node])]
        directions = directions[shapely.contains_xy(outline, points[:, 0], points[:, 1])]
        beams = [beam_end.beam for beam_end in beam_ends]
        outwards = np.array([-1.0 if beam_end.end == END else 1.0 for beam_end in beam_ends])
        along_beams = outwards[:, None] * self.frame.spans[beams, :2] / self.frame.lengths[beams, None]
        closeness = directions @ along_beams.T
        nearest = closeness.argmax(axis=1)[closeness.max(axis=1) >= np.cos(np.pi / 4)]
        return np.bincount(nearest, minlength=len(beams)) / max(len(directions), 1)
