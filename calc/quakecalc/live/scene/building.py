"""The scene of a model, and of a mechanism, which never becomes one."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.live.scene import surfaces, symbols
from quakecalc.live.scene.members import MemberPrisms, drawn_members
from quakecalc.live.scene.solids import SQUARE, Scene, SceneElement, Solids, place, prisms, storeys_between
from quakecalc.project.schema import building
from quakecalc.project.schema.project import Project
from quakecalc.stages.model import Model
from quakecalc.stages.shared.analysis_model import Skeleton
from quakecalc.structure.geometry.frame import SAME_POINT, Frame, local_axes
from quakecalc.structure.geometry.grid import line_name
from quakecalc.structure.system.reduction import FreeToMove

THIN = 0.05  # m: the least that anything is drawn across


def model_scene(model: Model, project: Project) -> Scene:
    skeleton = model.skeleton
    if skeleton is None:
        return _springs_scene(model, project)
    frame, chosen = skeleton.frame, drawn_members(skeleton.frame)
    bars = MemberPrisms(frame.only(chosen), skeleton.shells.xyz if skeleton.shells else frame.xyz)
    outers = [skeleton.sections[name] for name in bars.frame.sections]
    sizes = np.array([(outer.b, outer.h) for outer in outers]).reshape(-1, 2)
    # A plane frame's sections need no width.
    sizes = np.where(sizes > 0, sizes, symbols.symbol_size(frame.levels) / 3).clip(min=THIN)
    circular = np.array([bool(getattr(project.sections.get(name), "d", None)) for name in bars.frame.sections], bool)
    elements = [_described(one, i, skeleton, project) for one, i in zip(bars.elements(), chosen, strict=True)]
    parts = [*bars.solids(elements, sizes, circular), *_supports(frame, bars, sizes)]
    if isinstance(project.structure, building.Frame):
        parts += _walls(skeleton, project.structure)
        parts += _slabs(skeleton, bars.nodes, project.structure)
        parts += _floors(model, frame, bars.nodes, project)
    else:
        parts += _masses(model, frame.xyz, np.arange(1, len(frame.xyz)), float(sizes.max()))
    if model.statics:
        arrows, entries = symbols.typed_loads(project) if project.loads else ([], [[]] * len(frame.members))
        depths = np.zeros(len(frame.members))
        depths[chosen] = sizes[:, 1]
        parts += [*arrows, *symbols.line_loads(frame, model.statics.lines, depths, entries)]
    carriers = bars.carriers
    if model.system.layout.diaphragms:
        parts = [_with_diaphragms(part, carriers, model) for part in parts]
    return Scene(parts, carriers, bars.carried, _setting(project, frame.levels, bars.nodes))


def mechanism_scene(refusal: FreeToMove, project: Project) -> Scene:
    """Slender, so that what moves can be seen through the rest."""
    mesh, frame = refusal.mesh, refusal.mesh.frame
    bars, size = MemberPrisms(frame.only(drawn_members(frame)), frame.xyz), symbols.symbol_size(frame.levels)
    count = len(bars.frame.members)
    sizes = np.full((count, 2), size / 3)
    parts = [*bars.solids(bars.elements(), sizes, np.zeros(count, bool)), *symbols.supports(frame, {})]
    for wall in mesh.walls:
        through = THIN * surfaces.across(wall.panel)
        parts.append(surfaces.meshed(surfaces.wall_element(wall.panel), frame.xyz, wall.quads, through))
        parts += [symbols.wall_foot(wall.panel, frame.levels, THIN)] if wall.panel.base else []
    for floor in mesh.floors:
        element = SceneElement(f"Floor {floor.storey}", "slab", "slab", (floor.storey,) * 2)
        parts.append(surfaces.meshed(element, frame.xyz, floor.quads, THIN * surfaces.UP))
    point, name = frame.xyz[refusal.node], frame.name(refusal.node)
    first, last = storeys_between(frame.levels, point[2], point[2]).tolist()
    keys = [("Node", refusal.faults[0].key)]
    element = SceneElement(f"Node {name}", "mark", "free to move", (first, last), [("At", place(point))], keys)
    parts.append(symbols.mark(element, point, refusal.node, 1.2 * size))
    return Scene(parts, bars.carriers, bars.carried, _setting(project, frame.levels, frame.xyz))


def mode_motion(model: Model, shape: Vector) -> Matrix:
    """[node, 6]. A model without members has a node at the base and one at each floor."""
    if model.skeleton:
        return model.nodal(shape)
    sway = model.system.operator.storey("ux", shape[:, None])
    return np.pad(sway, ((1, 0), (0, 5)))


def _described(element: SceneElement, i: int, skeleton: Skeleton, project: Project) -> SceneElement:
    name = skeleton.frame.sections[i]
    outer, keys = skeleton.sections[name], [(element.layer.capitalize(), skeleton.keys[i])]
    keys += [("Section", ("sections", name))] if name in project.sections else []
    facts = [("Section", name)] + [("Material", outer.material)] * bool(outer.material)
    if outer.b and outer.h:
        given = project.sections.get(name)
        stated = given is None or given.h or given.d or given.profile
        facts.append(("b × h" if stated else "Drawn as", f"{outer.b:.4g} × {outer.h:.4g} m"))
    return replace(element, facts=[*facts, *element.facts], keys=keys)


def _with_diaphragms(part: Solids, carriers: Matrix, model: Model) -> Solids:
    """Each element counts with the diaphragm of its storey that is nearest to its top."""
    points = carriers[part.carrier]
    order = np.lexsort((-points[:, 2], part.owner))
    tops = shapely.points(points[order[np.unique(part.owner[order], return_index=True)[1]], :2])
    elements = []
    for element, top in zip(part.elements, tops, strict=True):
        here = [one for one in model.diaphragms if one.storey + 1 == element.storeys[1]] if element.structural else []
        if len(here) > 1:
            here = [here[shapely.distance([one.outline for one in here], top).argmin()]]
        elements.append(replace(element, diaphragm=here[0].name) if here else element)
    return replace(part, elements=elements)


def _supports(frame: Frame, bars: MemberPrisms, sizes: Matrix) -> Iterator[Solids]:
    sides = local_axes(bars.frame)[:, 1:] * sizes[:, :, None]
    standing = sorted(np.flatnonzero(bars.frame.vertical).tolist(), key=lambda i: sizes[i].prod())
    return symbols.supports(frame, {node: sides[i] for i in standing for node in bars.frame.ends[i].tolist()})


def _walls(skeleton: Skeleton, structure: building.Frame) -> Iterator[Solids]:
    shells, frame = skeleton.shells, skeleton.frame
    feet = {name: frame.nodes[start] for name, start in zip(frame.members, frame.ends[:, 0], strict=True)}
    for panel, quads in zip(shells.panels, shells.wall_quads, strict=True) if shells else ():
        assert shells
        wall, foot = structure.walls[panel.entry], frame.levels[panel.storey - 1]
        whole = surfaces.wall_element(panel, [("Material", wall.material), ("Thickness", f"{wall.thickness:.4g} m")])
        yield from surfaces.wall_parts(whole, panel, shells.xyz, quads, foot, wall.thickness)
        yield from surfaces.openings(panel, shells.xyz, quads, foot, wall.thickness)
        if panel.base:
            yield symbols.wall_foot(panel, frame.levels, wall.thickness, feet.get(panel.name, ""))


def _on_floor(frame: Frame, nodes: Matrix, storey: int) -> Indices:
    on = np.abs(nodes[:, 2] - frame.levels[storey]) <= SAME_POINT
    on[: len(frame.xyz)] &= ~frame.followers
    return np.flatnonzero(on)


def _slabs(skeleton: Skeleton, nodes: Matrix, structure: building.Frame) -> Iterator[Solids]:
    frame, shells, size = skeleton.frame, skeleton.shells, symbols.symbol_size(skeleton.frame.levels)
    meshes = dict(zip(shells.floors, shells.floor_quads, strict=True)) if shells else {}
    shapes = [shapely.build_area(shapely.MultiLineString(list(slab.rings))) for slab in skeleton.slabs]
    for slab, shape in zip(skeleton.slabs, shapes, strict=True):
        given, j = structure.slabs[slab.entry], slab.storey
        facts = [("Material", given.material), ("Thickness", f"{given.thickness:.4g} m")] if given.material else []
        facts += [("Area", f"{shape.area:.5g} m²"), ("In its plane", "rigid" if slab.rigid else "deforms")]
        facts.append(("Plate bending", "yes" if slab.bending else "no"))
        keys, thickness = [("Slab", ("structure", "slabs", slab.entry))], given.thickness or THIN
        element = SceneElement(
            f"{slab.name or f'Slab {slab.entry + 1}'}, floor {j}", "slab", "slab", (j, j), facts, keys
        )
        if slab.bending or not slab.rigid:
            quads = surfaces.quads_within(shape, nodes, meshes[j])
            yield surfaces.meshed(element, nodes, quads, thickness * surfaces.UP)
        else:
            # It may hold no node of its own, and hang on a slab that it touches.
            floor = shapely.union_all(
                [other for one, other in zip(skeleton.slabs, shapes, strict=True) if one.storey == j]
            )
            joined = shapely.union_all([part for part in shapely.get_parts(floor) if part.intersects(shape)])
            holding = surfaces.nodes_within(joined, nodes, _on_floor(frame, nodes, j))
            yield surfaces.outlined(element, shape, thickness, nodes, holding)
        if given.loads and (given.loads.permanent or given.loads.imposed):
            yield symbols.area_load(element, shape, frame.levels[j] + thickness / 2, size, given.loads)


def _floors(model: Model, frame: Frame, nodes: Matrix, project: Project) -> Iterator[Solids]:
    """The rigid plates that stand for floors without slabs."""
    assert model.skeleton
    slabbed, size = {slab.storey for slab in model.skeleton.slabs}, symbols.symbol_size(frame.levels)
    for one in model.diaphragms if frame.spatial else ():
        j, shape = one.storey + 1, one.outline
        if j in slabbed or not one.rigid or not shape.area:
            continue
        facts = [("Mass", f"{one.mass:.5g} t"), ("Mass centre", place(one.centre))]
        element = SceneElement(f"Floor {j}", "floor", "rigid floor", (j, j), facts, [("Storey", ("storeys", j - 1))])
        yield surfaces.outlined(
            element, shape, 0.0, nodes, surfaces.nodes_within(shape, nodes, _on_floor(frame, nodes, j))
        )
        if loads := project.storeys[j - 1].loads:
            yield symbols.area_load(element, shape, frame.levels[j], size, loads)


def _masses(model: Model, nodes: Matrix, floors: Indices, width: float) -> Iterator[Solids]:
    """Of a stick, as plates."""
    size = symbols.symbol_size(model.system.levels)
    outline = np.pad(SQUARE, ((0, 0), (0, 1))) * (width + 2 * size)
    for j, (node, mass) in enumerate(zip(floors.tolist(), model.system.masses, strict=True), 1):
        keys = [("Storey", ("storeys", j - 1))]
        element = SceneElement(f"Floor {j}", "slab", "lumped mass", (j, j), [("Mass", f"{mass:.5g} t")], keys)
        rings = nodes[node] + outline + np.outer((-size / 4, size / 4), surfaces.UP)[:, None]
        yield prisms([element], rings[None], node)


def _springs_scene(model: Model, project: Project) -> Scene:
    """A shear or matrix model has no geometry but its levels, so it is drawn as a stick."""
    levels, count = model.system.levels, model.storeys
    nodes, names, size = (
        np.outer(levels, surfaces.UP),
        [f"Storey {j + 1}" for j in range(count)],
        symbols.symbol_size(levels),
    )
    frame = Frame(
        spatial=False,
        levels=levels,
        nodes=["Base", *(f"Floor {j + 1}" for j in range(count))],
        xyz=nodes,
        restraint=np.pad(np.full((1, 6), np.inf), ((0, count), (0, 0))),
        joint_mass=np.zeros(count + 1),
        members=names,
        kinds=["beam"] * count,
        sections=names,
        ends=np.arange(count)[:, None] + (0, 1),
        released=np.zeros((count, 12), bool),
        end_zones=np.zeros((count, 2)),
        roll=np.zeros(count),
    )
    bars, elements = MemberPrisms(frame, nodes), []
    for j, element in enumerate(bars.elements()):
        shear = project.structure.stiffness[j] if isinstance(project.structure, building.Shear) else None
        facts = [*([("Stiffness", f"{shear:.6g} kN/m")] if shear else []), *element.facts]
        elements.append(replace(element, kind="storey", facts=facts, keys=[("Storey", ("structure", "stiffness", j))]))
    parts = [*bars.solids(elements, np.full((count, 2), size / 2), np.zeros(count, bool)), *symbols.supports(frame, {})]
    parts += _masses(model, nodes, np.arange(1, count + 1), 2 * size)
    return Scene(parts, bars.carriers, bars.carried, _setting(project, levels, nodes))


def _setting(project: Project, levels: Vector, nodes: Matrix) -> dict[str, Any]:
    """Lines to read coordinates by: the project's grid, or else round numbers."""
    grid, spatial = getattr(project.structure, "grid", None), project.structure.type == "frame3d"
    low, high = nodes.min(axis=0), nodes.max(axis=0)
    if grid:
        x, y = (
            [(line_name(i), at) for i, at in enumerate(grid.x)],
            [(str(k), at) for k, at in enumerate(grid.y or (), 1)],
        )
    else:
        rough = max((high - low)[:2].max() / 8, THIN)
        decade = 10 ** math.floor(math.log10(rough))
        step = next(decade * k for k in (1, 2, 5, 10) if decade * k >= rough)
        x, y = (
            [("", round(step * k, 6)) for k in range(math.floor(low[d] / step), math.ceil(high[d] / step) + 1)]
            for d in range(2)
        )
    return {"spatial": spatial, "levels": levels.tolist(), "lines": {"x": x, "y": y if spatial else []}}
