"""Gravity loads taken to the elements: along members, onto nodes, and from slabs to what is under them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from quakecalc.arrays import Mask, Matrix, Vector
from quakecalc.errors import InputError
from quakecalc.structure.elements.shell import nodal_tributary_areas
from quakecalc.structure.geometry.drawing.draft import Draft, SlabPiece
from quakecalc.structure.geometry.floors.diaphragms import DiaphragmMembership
from quakecalc.structure.geometry.floors.tributary import clipped, tributary_areas
from quakecalc.structure.geometry.frame import FrameGeometry
from quakecalc.structure.geometry.shells.mesh import Mesh, SlabMesh, unsupported_fault
from quakecalc.structure.loads.floor_supports import FloorSupports, supports_under
from quakecalc.structure.loads.floor_zones import HAIRLINE, closed_bays
from quakecalc.structure.loads.member_loads import (
    CASES,
    AppliedLoads,
    LineLoads,
    OverhangMoments,
    all_lines,
    all_moments,
    with_net_loads,
)
from quakecalc.structure.loads.placing import GravityLoads
from quakecalc.structure.loads.slab_shares import FloorLoadPath, SlabShares

__all__ = ["CASES", "AppliedLoads", "LineLoads", "distribute"]

_PERMANENT_ONLY = np.array([1.0, 0.0, 0.0])
POINT_LOAD_LENGTH = 0.002  # m: a force within a span is carried as a line load this short
AT_THE_END = 1e-6  # m: a force this near a member's end goes onto the node
# Where slabs without bending cover this share of a bay, the meshed rest has a free edge that the real slab has not.
MIXED_BAY = 0.25


@dataclass(frozen=True, eq=False)
class _LoadedArea:
    """A part of a floor whose load goes to the nearest supports."""

    shape: shapely.Geometry
    entry: int  # in `structure.slabs`


class _SupportedFloor:
    """One outline on one layout of supports, with its shares. Floors that are alike use the same one."""

    def __init__(self, outline: shapely.Geometry, segments: Matrix, columns: Matrix) -> None:
        self.outline = outline
        self.centre = shapely.get_coordinates(outline.centroid)[0]  # survey coordinates would cost digits
        areas = tributary_areas(self._centred(outline), segments - self.centre, columns - self.centre)
        self.path = FloorLoadPath(areas)
        self._known: dict[bytes, SlabShares] = {}

    def _centred(self, shape: shapely.Geometry) -> shapely.Geometry:
        return shapely.transform(shape, lambda points: points - self.centre)

    def shares(self, part: shapely.Geometry) -> SlabShares:
        """Return the loads on the supports from a unit load on a part of the floor."""
        if part.wkb not in self._known:
            centred = self.path.areas.floor
            if not part.equals(self.outline):
                centred = self._centred(part)
            self._known[part.wkb] = self.path.shares(centred)
        return self._known[part.wkb]

    def mixed_bays(self, without_bending: shapely.Geometry) -> shapely.Geometry:
        """Return the closed bays, with no column inside, of which a good part is slab that does not bend."""
        areas = self.path.areas
        bays = closed_bays(areas)
        share = shapely.area(clipped(bays, self._centred(without_bending))) / shapely.area(bays)
        free_columns = shapely.multipoints(areas.free_columns)
        mixed = shapely.union_all(bays[(share >= MIXED_BAY) & ~shapely.intersects(bays, free_columns)])
        return shapely.transform(mixed, lambda points: points + self.centre)


class _LoadList:
    """Collects the loads on a frame's members and on the nodes of its mesh."""

    def __init__(self, frame: FrameGeometry, nodal: Matrix) -> None:
        self.frame = frame
        self.nodal = nodal  # [node of the mesh, case], kN downwards
        self._lines: list[LineLoads] = []
        self._moments = [OverhangMoments()]

    def add_even_loads(self, per_metre: Matrix) -> None:
        """Add loads, [member, case] in kN/m, that act over the whole of each member."""
        loaded = np.flatnonzero(per_metre.any(axis=1))
        lengths = self.frame.lengths[loaded]
        sizes = per_metre[loaded]
        self._lines.append(LineLoads(member=loaded, start=np.zeros(len(loaded)), end=lengths, first=sizes, last=sizes))

    def add_slab(self, shares: SlabShares, supports: FloorSupports, pressure: Vector, entry: int) -> None:
        """Add what a slab under `pressure`, [case] in kN/m², gives its supports."""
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
                self._add_force(supports.beams[bearing.segment], bearing.at, area * pressure)
        if shares.moments:
            self._moments.append(_overhang_moments(shares, supports, pressure, entry))

    def _add_force(self, member: int, at: float, force: Vector) -> None:
        length = self.frame.lengths[member]
        half = min(POINT_LOAD_LENGTH / 2, at, length - at)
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
        return replace(net, moments=all_moments(self._moments))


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


def distribute(
    draft: Draft, frame: FrameGeometry, mesh: Mesh, membership: DiaphragmMembership, gravity: GravityLoads
) -> AppliedLoads:
    """Take every gravity load to the members and nodes that carry it.

    Args:
        draft: For the slabs and the walls' tops.
        frame: The members.
        mesh: A slab that bends loads its own nodes.
        membership: The diaphragms. The slabs of one diaphragm are one floor, and share its supports.
        gravity: The loads per metre of member, per node and per m² of slab and wall.

    Returns:
        The line loads in kN/m and the nodal loads in kN, under G, Q and ψ2 Q.
    """
    pressures = gravity.slabs[:, :CASES] + gravity.slab_weight[:, None] * _PERMANENT_ONLY  # [entry, case]
    mesh_nodes = len(mesh.active_dofs) - len(gravity.nodes)
    loads = _LoadList(frame, np.pad(gravity.nodes[:, :CASES], ((0, mesh_nodes), (0, 0))))
    loads.add_even_loads(gravity.members[:, :CASES] + gravity.member_weight[:, None] * _PERMANENT_ONLY)

    slab_meshes = {slab_mesh.storey: slab_mesh for slab_mesh in mesh.floors}
    on_mesh = {storey: _bending_elements(slab_mesh) for storey, slab_mesh in slab_meshes.items()}
    known: dict[tuple[bytes, ...], _SupportedFloor] = {}  # floors repeat
    for diaphragm in membership.diaphragms:
        storey = diaphragm.storey
        slabs = [draft.slabs[k] for k in diaphragm.slabs]
        parts = [_LoadedArea(slab.shape, slab.entry) for slab in slabs if _goes_to_nearest(slab, pressures)]
        if not parts:
            continue
        supports = supports_under(draft, frame, storey, diaphragm.shape)
        if supports.is_empty:
            raise InputError(unsupported_fault("slabs", parts[0].entry, storey))
        floor = _floor_on(frame, diaphragm.shape, supports, known)
        if any(slab.bending for slab in slabs):
            mixed_bays = floor.mixed_bays(shapely.union_all([part.shape for part in parts]))
            taken = on_mesh[storey] & _elements_within(slab_meshes[storey], slabs, mixed_bays)
            on_mesh[storey] &= ~taken
            parts += _areas_of_elements(slab_meshes[storey], taken)
        for part in _merged_by_load(parts, pressures):
            loads.add_slab(floor.shares(part.shape), supports, pressures[part.entry], part.entry)

    for storey, slab_mesh in slab_meshes.items():
        pressure = pressures[_element_entries(slab_mesh)] * on_mesh[storey][:, None]  # [element, case]
        corner_areas = nodal_tributary_areas(slab_mesh.plan.points[slab_mesh.plan.quads])
        np.add.at(loads.nodal, slab_mesh.quads, corner_areas[..., None] * pressure[:, None])
    return AppliedLoads(lines=loads.lines(), nodal=loads.nodal, wall_weight=gravity.wall_weight)


def _goes_to_nearest(slab: SlabPiece, pressures: Matrix) -> bool:
    return not slab.bending and bool(pressures[slab.entry].any())


def _floor_on(
    frame: FrameGeometry,
    outline: shapely.Geometry,
    supports: FloorSupports,
    known: dict[tuple[bytes, ...], _SupportedFloor],
) -> _SupportedFloor:
    """Return the floor with this outline and these supports, from `known` if one like it has been divided."""
    segments = frame.xyz[frame.ends[supports.beams], :2]
    columns = frame.xyz[supports.column_heads, :2]
    key = (outline.wkb, segments.tobytes(), columns.tobytes())
    if key not in known:
        known[key] = _SupportedFloor(outline, segments, columns)
    return known[key]


def _merged_by_load(parts: Sequence[_LoadedArea], pressures: Matrix) -> list[_LoadedArea]:
    """Unite the parts that have the same load."""
    alike: dict[bytes, list[_LoadedArea]] = {}
    for part in parts:
        if pressures[part.entry].any():
            alike.setdefault(pressures[part.entry].tobytes(), []).append(part)
    return [_LoadedArea(shapely.union_all([part.shape for part in group]), group[0].entry) for group in alike.values()]


def _element_entries(slab_mesh: SlabMesh) -> np.ndarray:
    return np.array([slab.entry for slab in slab_mesh.slabs])[slab_mesh.plan.slab]


def _bending_elements(slab_mesh: SlabMesh) -> Mask:
    """Return which elements take their own load."""
    return np.array([slab.bending and slab.loaded for slab in slab_mesh.slabs])[slab_mesh.plan.slab]


def _elements_within(slab_mesh: SlabMesh, slabs: Sequence[SlabPiece], outline: shapely.Geometry) -> Mask:
    """Return which elements belong to one of the slabs and have their middle within the outline."""
    middles = slab_mesh.plan.points[slab_mesh.plan.quads].mean(axis=1)
    of_slabs = np.isin(_element_entries(slab_mesh), [slab.entry for slab in slabs])
    return of_slabs & shapely.contains_xy(outline.buffer(HAIRLINE), middles)


def _areas_of_elements(slab_mesh: SlabMesh, chosen: Mask) -> list[_LoadedArea]:
    """Return the area that the chosen elements cover, slab by slab."""
    entries = _element_entries(slab_mesh)
    parts = []
    for entry in np.unique(entries[chosen]).tolist():
        corners = slab_mesh.plan.points[slab_mesh.plan.quads[chosen & (entries == entry)]]
        parts.append(_LoadedArea(shapely.union_all(shapely.polygons(corners)), entry))
    return parts
