"""Gravity loads taken to the elements: along members, onto nodes, and from slabs to what is under them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from quakecalc.arrays import Mask, Vector
from quakecalc.errors import Fault, InputError
from quakecalc.structure.elements.shell import nodal_tributary_areas
from quakecalc.structure.geometry.drawing.draft import Draft, SlabPiece
from quakecalc.structure.geometry.floors.diaphragms import DiaphragmMembership, DiaphragmRegion
from quakecalc.structure.geometry.frame import FrameGeometry
from quakecalc.structure.geometry.shells.mesh import Mesh, SlabMesh, unsupported_fault
from quakecalc.structure.loads.floor_supports import FloorSupports, supports_under
from quakecalc.structure.loads.floor_zones import HAIRLINE
from quakecalc.structure.loads.load_list import LoadList
from quakecalc.structure.loads.local_loads import SlabPatch
from quakecalc.structure.loads.member_loads import CASES, AppliedLoads, LineLoads
from quakecalc.structure.loads.mesh_shares import element_entries, mesh_shares
from quakecalc.structure.loads.placing import GravityLoads
from quakecalc.structure.loads.supported_floor import SupportedFloor

__all__ = ["CASES", "AppliedLoads", "LineLoads", "distribute"]

_PERMANENT_ONLY = np.array([1.0, 0.0, 0.0])


@dataclass(frozen=True, eq=False)
class _LoadedArea:
    """A part of a floor whose load goes to the supports by the rules of statics."""

    shape: shapely.Geometry
    entry: int  # in `structure.slabs`


def distribute(
    draft: Draft, frame: FrameGeometry, mesh: Mesh, membership: DiaphragmMembership, gravity: GravityLoads
) -> AppliedLoads:
    """Take every gravity load to the members and nodes that carry it.

    Args:
        draft: For the slabs and the walls' tops.
        frame: The members.
        mesh: A slab that bends loads its own nodes.
        membership: The diaphragms. The slabs of one diaphragm are one floor, and share its supports.
        gravity: The loads per metre of member, per node and per m² of slab and wall, and the local loads.

    Returns:
        The line loads in kN/m and the nodal loads in kN, under G, Q and ψ2 Q.
    """
    mesh_nodes = len(mesh.active_dofs) - len(gravity.nodes)
    loads = LoadList(frame, np.pad(gravity.nodes[:, :CASES], ((0, mesh_nodes), (0, 0))))
    loads.add_even_loads(gravity.members[:, :CASES] + gravity.member_weight[:, None] * _PERMANENT_ONLY)
    loads.add_local_loads(gravity.carried)

    floors = _FloorLoader(draft, frame, mesh, gravity, loads)
    for diaphragm in membership.diaphragms:
        floors.add_diaphragm(diaphragm)
    floors.add_meshes()
    return AppliedLoads(lines=loads.lines(), nodal=loads.nodal, wall_weight=gravity.wall_weight)


class _FloorLoader:
    """Takes the loads on slabs to their supports or to the nodes of their mesh, and adds them to a list."""

    def __init__(self, draft: Draft, frame: FrameGeometry, mesh: Mesh, gravity: GravityLoads, loads: LoadList) -> None:
        self.draft = draft
        self.frame = frame
        self.loads = loads
        self.spans = gravity.slab_spans
        self.patches = gravity.carried.patches
        self.pressures = gravity.slabs[:, :CASES] + gravity.slab_weight[:, None] * _PERMANENT_ONLY  # [entry, case]
        self.slab_meshes = {slab_mesh.storey: slab_mesh for slab_mesh in mesh.floors}
        # By storey, the elements of bending slabs that are in a mixed bay, and so do not take their own load.
        self.in_mixed_bay = {floor.storey: np.zeros(len(floor.plan.quads), bool) for floor in mesh.floors}
        self._known: dict[tuple[bytes, ...], SupportedFloor] = {}  # floors repeat

    def add_diaphragm(self, diaphragm: DiaphragmRegion) -> None:
        """Add the local loads on a diaphragm's slabs, and the slabs' own loads except those that a mesh takes."""
        slabs = [self.draft.slabs[k] for k in diaphragm.slabs]
        patches = [patch for patch in self.patches if patch.slab in diaphragm.slabs]
        parts = self._areas_for_statics(slabs, patches)
        if not parts:
            self._add_to_meshes(patches)
            return

        supports = supports_under(self.draft, self.frame, diaphragm.storey, diaphragm.shape)
        if supports.is_empty:
            raise InputError(unsupported_fault("slabs", parts[0].entry, diaphragm.storey))
        floor = self._floor_on(diaphragm.shape, supports)
        self._require_spans(floor, slabs)
        if meshed := [slab for slab in slabs if self._loads_its_mesh(slab)]:
            parts += self._take_mixed_bays(meshed, floor.mixed_bays(shapely.union_all([part.shape for part in parts])))
        for part in self._merged_by_load(parts):
            shares = floor.shares(part.shape, self.spans[part.entry])
            self.loads.add_slab(shares, supports, self.pressures[part.entry], part.entry)
        for patch in self._add_to_meshes(patches):
            entry = self.draft.slabs[patch.slab].entry
            shares = floor.shares(patch.shape, self.spans[entry])
            self.loads.add_slab(shares, supports, patch.size[:CASES], entry, concentrated=not patch.shape.area)

    def add_meshes(self) -> None:
        """Add the loads of the bending slabs to the nodes of their elements, once all diaphragms have been added."""
        for storey, slab_mesh in self.slab_meshes.items():
            on_mesh = self._loaded_elements(slab_mesh) & ~self.in_mixed_bay[storey]
            pressure = self.pressures[element_entries(slab_mesh)] * on_mesh[:, None]  # [element, case]
            corner_areas = nodal_tributary_areas(slab_mesh.plan.points[slab_mesh.plan.quads])
            np.add.at(self.loads.nodal, slab_mesh.quads, corner_areas[..., None] * pressure[:, None])

    def _areas_for_statics(self, slabs: Sequence[SlabPiece], patches: Sequence[SlabPatch]) -> list[_LoadedArea]:
        """Return the slabs that do not load a mesh: those with any load, and every one-way slab."""
        with_patch = {self.draft.slabs[patch.slab] for patch in patches}
        areas = []
        for slab in slabs:
            is_loaded = self.pressures[slab.entry].any() or slab in with_patch
            if self.spans[slab.entry] is not None or (is_loaded and not slab.bending):
                areas.append(_LoadedArea(slab.shape, slab.entry))
        return areas

    def _loads_its_mesh(self, slab: SlabPiece) -> bool:
        return slab.bending and self.spans[slab.entry] is None

    def _loaded_elements(self, slab_mesh: SlabMesh) -> Mask:
        """Return which elements would take their own load outside a mixed bay."""
        return np.array([self._loads_its_mesh(slab) and slab.loaded for slab in slab_mesh.slabs])[slab_mesh.plan.slab]

    def _take_mixed_bays(self, slabs: Sequence[SlabPiece], mixed_bays: shapely.Geometry) -> list[_LoadedArea]:
        """Note which elements of one floor's bending slabs are in the mixed bays, and return the areas of those."""
        slab_mesh = self.slab_meshes[slabs[0].storey]
        taken = self._loaded_elements(slab_mesh) & _elements_within(slab_mesh, slabs, mixed_bays)
        self.in_mixed_bay[slab_mesh.storey] |= taken
        return _areas_of_elements(slab_mesh, taken)

    def _add_to_meshes(self, patches: Sequence[SlabPatch]) -> list[SlabPatch]:
        """Add the local loads that stand on bending elements to their nodes. Return the rest."""
        rest = []
        for patch in patches:
            slab = self.draft.slabs[patch.slab]
            if not self._loads_its_mesh(slab):
                rest.append(patch)
                continue
            shares = mesh_shares(self.slab_meshes[slab.storey], slab.entry, patch.shape)
            is_left = self.in_mixed_bay[slab.storey][shares.elements]
            forces = shares.amounts[~is_left, :, None] * patch.size[:CASES]
            np.add.at(self.loads.nodal, shares.nodes[~is_left], forces)
            if patch.shape.area and is_left.any():
                rest.append(replace(patch, shape=shapely.union_all(shares.shapes[is_left])))
            else:
                left = zip(shares.shapes[is_left], shares.portions[is_left], strict=True)
                rest += [replace(patch, shape=shape, size=patch.size * portion) for shape, portion in left]
        return rest

    def _floor_on(self, outline: shapely.Geometry, supports: FloorSupports) -> SupportedFloor:
        """Return the floor with this outline and these supports. One like it may have been divided already."""
        segments = self.frame.xyz[self.frame.ends[supports.beams], :2]
        columns = self.frame.xyz[supports.column_heads, :2]
        key = (outline.wkb, segments.tobytes(), columns.tobytes())
        if key not in self._known:
            self._known[key] = SupportedFloor(outline, segments, columns)
        return self._known[key]

    def _require_spans(self, floor: SupportedFloor, slabs: Sequence[SlabPiece]) -> None:
        """Refuse a one-way slab that has nothing to span to. Slabs that touch and span alike count as one."""
        by_span: dict[float, list[SlabPiece]] = {}
        for slab in slabs:
            if (span := self.spans[slab.entry]) is not None:
                by_span.setdefault(span, []).append(slab)
        for span, alike in by_span.items():
            shapes = [slab.shape for slab in alike]
            for joined in shapely.get_parts(shapely.union_all(shapes)):
                place = floor.place_without_span(joined, span)
                if place is not None:
                    slab = alike[shapely.distance(shapes, shapely.Point(place)).argmin()]
                    raise InputError(_nothing_to_span_to(slab, place))

    def _merged_by_load(self, parts: Sequence[_LoadedArea]) -> list[_LoadedArea]:
        """Unite the parts that have the same load and span in the same way."""
        alike: dict[tuple[bytes, float | None], list[_LoadedArea]] = {}
        for part in parts:
            pressure = self.pressures[part.entry]
            if pressure.any():
                alike.setdefault((pressure.tobytes(), self.spans[part.entry]), []).append(part)
        groups = alike.values()
        return [_LoadedArea(shapely.union_all([part.shape for part in group]), group[0].entry) for group in groups]


def _nothing_to_span_to(slab: SlabPiece, place: Vector) -> Fault:
    x, y = place.round(3) + 0.0
    cause = (
        f"on floor {slab.storey} the one-way slab has nothing to span to: at [{x:.6g}, {y:.6g}] it does not lie "
        "between two beams or walls in the direction of its span."
    )
    hint = "Change the direction of `span`, add the missing beam or wall, or remove `span`."
    return Fault(cause, hint, ("structure", "slabs", slab.entry, "span"))


def _elements_within(slab_mesh: SlabMesh, slabs: Sequence[SlabPiece], outline: shapely.Geometry) -> Mask:
    """Return which elements belong to one of the slabs and have their middle within the outline."""
    middles = slab_mesh.plan.points[slab_mesh.plan.quads].mean(axis=1)
    of_slabs = np.isin(element_entries(slab_mesh), [slab.entry for slab in slabs])
    return of_slabs & shapely.contains_xy(outline.buffer(HAIRLINE), middles)


def _areas_of_elements(slab_mesh: SlabMesh, chosen: Mask) -> list[_LoadedArea]:
    """Return the area that the chosen elements cover, slab by slab."""
    entries = element_entries(slab_mesh)
    parts = []
    for entry in np.unique(entries[chosen]).tolist():
        corners = slab_mesh.plan.points[slab_mesh.plan.quads[chosen & (entries == entry)]]
        parts.append(_LoadedArea(shapely.union_all(shapely.polygons(corners)), entry))
    return parts
