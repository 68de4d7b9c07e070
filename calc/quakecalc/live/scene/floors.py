"""Floors: slabs, rigid floors that have no slab, and the lumped masses of a stick model. Lengths are in m."""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix
from quakecalc.live.scene.loads import area_load
from quakecalc.live.scene.solids import LEVEL_SQUARE, UP, SceneElement, Solids, point_text, prisms
from quakecalc.live.scene.surfaces import THINNEST, meshed_plate, nodes_within, outlined_plate, quads_within
from quakecalc.live.scene.symbols import symbol_size
from quakecalc.project.schema import building
from quakecalc.project.schema.project import Project
from quakecalc.stages.building.structural_model import MemberModel, SlabOutline
from quakecalc.stages.model import StructuralModel
from quakecalc.structure.geometry.frame import SAME_POINT, FrameGeometry


def slabs(member_model: MemberModel, nodes: Matrix, structure: building.Frame) -> Iterator[Solids]:
    """Yield each slab, and the arrows of its loads. `nodes` is [node, xyz], with those of the mesh."""
    frame = member_model.frame
    size = symbol_size(frame.levels)
    quads_by_storey = {}
    if member_model.shell_mesh:
        quads_by_storey = dict(
            zip(member_model.shell_mesh.meshed_floors, member_model.shell_mesh.floor_quads, strict=True)
        )
    shapes = [shapely.build_area(shapely.MultiLineString(list(slab.rings))) for slab in member_model.slabs]
    shapes_by_storey: dict[int, list[shapely.Geometry]] = {}
    for slab, shape in zip(member_model.slabs, shapes, strict=True):
        shapes_by_storey.setdefault(slab.storey, []).append(shape)

    for slab, shape in zip(member_model.slabs, shapes, strict=True):
        slab_input = structure.slabs[slab.entry]
        thickness = slab_input.thickness or THINNEST
        element = _slab_element(slab, structure, shape.area)
        if slab.bending or not slab.rigid:
            quads = quads_within(shape, nodes, quads_by_storey[slab.storey])
            yield meshed_plate(element, nodes, quads, thickness * UP)
        else:
            # It may have no node of its own, and then moves with a slab that it touches.
            diaphragm = _joined_with_neighbours(shape, shapes_by_storey[slab.storey])
            floor_nodes = nodes_within(diaphragm, nodes, _nodes_at_floor(frame, nodes, slab.storey))
            yield outlined_plate(element, shape, thickness, nodes, floor_nodes)
        loads = slab_input.loads
        if loads and (loads.permanent or loads.imposed):
            yield area_load(element, shape, frame.levels[slab.storey] + thickness / 2, size, loads)


def _slab_element(slab: SlabOutline, structure: building.Frame, area: float) -> SceneElement:
    slab_input = structure.slabs[slab.entry]
    facts = []
    if slab_input.material:
        facts.append(("Material", slab_input.material))
        facts.append(("Thickness", f"{slab_input.thickness:.4g} m"))
    facts.append(("Area", f"{area:.5g} m²"))
    facts.append(("In-plane behaviour", "rigid" if slab.rigid else "deforms"))
    facts.append(("Plate bending", "yes" if slab.bending else "no"))
    if slab.span is not None:
        facts.append(("Span", f"one way, at {math.degrees(slab.span):.4g}° from x"))
    name = slab.name or f"Slab {slab.entry + 1}"
    return SceneElement(
        name=f"{name}, floor {slab.storey}",
        layer="slab",
        kind="secondary slab" if slab.secondary else "slab",
        storeys=(slab.storey, slab.storey),
        facts=facts,
        keys=[("Slab", ("structure", "slabs", slab.entry))],
    )


def _joined_with_neighbours(shape: shapely.Geometry, floor_shapes: list[shapely.Geometry]) -> shapely.Geometry:
    connected_parts = shapely.get_parts(shapely.union_all(floor_shapes))
    return shapely.union_all([part for part in connected_parts if part.intersects(shape)])


def _nodes_at_floor(frame: FrameGeometry, nodes: Matrix, storey: int) -> Indices:
    """Return the nodes at the top of a storey, less those that only mark a cut through a shell wall."""
    is_at_floor = np.abs(nodes[:, 2] - frame.levels[storey]) <= SAME_POINT
    is_at_floor[: len(frame.xyz)] &= ~frame.follows_cut
    return np.flatnonzero(is_at_floor)


def rigid_floors(
    model: StructuralModel, member_model: MemberModel, nodes: Matrix, project: Project
) -> Iterator[Solids]:
    """Yield a sheet for each rigid diaphragm on a floor without slabs, and the arrows of its loads."""
    frame = member_model.frame
    if not frame.spatial:
        return
    size = symbol_size(frame.levels)
    storeys_with_slabs = {slab.storey for slab in member_model.slabs}
    for diaphragm in model.diaphragms:
        storey = diaphragm.storey + 1
        shape = diaphragm.outline
        if storey in storeys_with_slabs or not diaphragm.rigid or not shape.area:
            continue
        element = SceneElement(
            name=f"Floor {storey}",
            layer="floor",
            kind="rigid floor",
            storeys=(storey, storey),
            facts=[("Mass", f"{diaphragm.mass:.5g} t"), ("Mass centre", point_text(diaphragm.centre))],
            keys=[("Storey", ("storeys", storey - 1))],
        )
        floor_nodes = nodes_within(shape, nodes, _nodes_at_floor(frame, nodes, storey))
        yield outlined_plate(element, shape, 0.0, nodes, floor_nodes)
        loads = project.storeys[storey - 1].loads
        if loads:
            yield area_load(element, shape, frame.levels[storey], size, loads)


def lumped_masses(model: StructuralModel, nodes: Matrix, stick_width: float) -> Iterator[Solids]:
    """Yield a plate for each floor of a stick model. Node 0 is the base, and node j is floor j."""
    size = symbol_size(model.system.levels)
    outline = LEVEL_SQUARE * (stick_width + 2 * size)
    faces = np.outer((-size / 4, size / 4), UP)[:, None]
    for storey, mass in zip(range(1, len(nodes)), model.system.masses, strict=True):
        element = SceneElement(
            name=f"Floor {storey}",
            layer="slab",
            kind="lumped mass",
            storeys=(storey, storey),
            facts=[("Mass", f"{mass:.5g} t")],
            keys=[("Storey", ("storeys", storey - 1))],
        )
        rings = nodes[storey] + outline + faces
        yield prisms([element], rings[None], storey)
