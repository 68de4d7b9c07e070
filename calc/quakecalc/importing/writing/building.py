"""The blocks of the project file that describe the building."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise

import shapely

from quakecalc.importing.conversion import ConvertedModel
from quakecalc.importing.conversion.floors import ConvertedSlab
from quakecalc.importing.conversion.loads import has_self_weight, on_slab
from quakecalc.importing.conversion.members import Variant
from quakecalc.importing.conversion.names import UniqueNames
from quakecalc.importing.conversion.walls import ConvertedWall
from quakecalc.importing.model import ImportedMaterial, ImportedShellSection
from quakecalc.importing.writing.notation import Verbatim, comment, flow, length, number, ranges, remarked, with_unit

_LEAST = 1e-6  # of a modifier that must be above 0
_MEMBRANE = 1e-3  # the share of its bending stiffness that a wall keeps where the model gives it none
_LARGE, _USUAL_MESH, _MOST_ELEMENTS = 1000, 1.25, 12_000  # m² of shells; m, as in ETABS; before any grading
_PROPERTY_UNITS = {"A": "m2", "Iy": "m4", "Iz": "m4", "J": "m4", "Avy": "m2", "Avz": "m2"}


def material_names(converted: ConvertedModel) -> dict[ImportedMaterial, str]:
    skeleton, names = converted.skeleton, UniqueNames()
    used = [member.variant[0].material for member in skeleton.members] + [
        wall.shell.material for wall in skeleton.walls
    ]
    used += [slab.shell.material for floor in skeleton.floors for slab in floor.slabs if slab.shell]
    return {material: names.new(material.name) for material in dict.fromkeys(used)}


def materials(names: Mapping[ImportedMaterial, str]) -> Iterator[str]:
    yield "materials:"
    for material, name in names.items():
        keys = {"E": with_unit(material.E / 1000, "MPa"), "poisson": material.poisson}
        keys["unit_weight"] = with_unit(material.weight, "kN/m3")
        if material.concrete and 1000 <= material.strength <= 250e3:
            keys["fck"] = with_unit(material.strength / 1000, "MPa")
        yield f"  {flow(name)}: {flow(keys)}"


def sections(names: Mapping[Variant, str], materials: Mapping[ImportedMaterial, str]) -> Iterator[str]:
    yield from comment("A section that members use with different modifiers comes once for each set of them.")
    yield "sections:"
    for (section, modifiers), name in names.items():
        shape = section.shape
        keys: dict[str, object] = {"material": materials[section.material]}
        for key, size in shape.keys:
            keys[key] = size if isinstance(size, str) else with_unit(size, "m", 0.5 if key[0] == "t" else 20)
        if shape.keys:
            keys["shear"] = True
        else:
            given = shape.properties._asdict().items()
            keys |= {key: with_unit(value, _PROPERTY_UNITS[key]) for key, value in given if value or key == "J"}
        changed = {
            key: factor for key, factor in modifiers._asdict().items() if factor != 1 and (shape.keys or key in keys)
        }
        if changed:
            keys["modifiers"] = {key: factor if "v" in key else max(factor, _LEAST) for key, factor in changed.items()}
        yield remarked(f"  {flow(name)}: {flow(keys)}", "" if shape.keys else shape.note)


def storeys(converted: ConvertedModel) -> Iterator[str]:
    skeleton = converted.skeleton
    yield from comment("From the bottom. Their masses come from the self-weight and the loads.")
    yield "storeys:"
    for j, ((below, level), floor) in enumerate(
        zip(pairwise(skeleton.building.levels), skeleton.floors[1:], strict=True), 1
    ):
        keys: dict[str, object] = {"height": length(round(level.z, 6) - round(below.z, 6))}
        if not floor.rigid:
            keys["rigid"] = False
        if j in converted.massless:
            keys["mass"] = 0
        yield remarked(f"  - {flow(keys)}", f"{j}: {level.name}, at z = {level.z:.3f} m")


def structure(
    converted: ConvertedModel, materials: Mapping[ImportedMaterial, str], tables: Mapping[str, str]
) -> Iterator[str]:
    skeleton = converted.skeleton
    building = skeleton.building
    yield "structure:"
    yield f"  type: {'frame2d' if converted.plane else 'frame3d'}"
    yield f"  base_level: {length(building.levels[0].z)}"
    if skeleton.members:
        yield from comment("Names are label@storey; B7.2 is the second piece of a member that was split.", 2)
    yield from (f"  {key}: {tables[key]}" for key in ("nodes", "members", "supports") if key in tables)
    if has_self_weight(building):
        yield "  self_weight: true"
        if (times := building.self_weight_in_mass) != 1:
            yield f"  self_weight_mass: {number(max(times, 0.0))}  # as in the model's mass source"
    if building.lump_mass:
        yield "  lump_mass: true"
    meshed = sum(wall.area for wall in skeleton.walls)
    meshed += sum(s.outline.area for floor in skeleton.floors for s in floor.slabs if s.bends or not s.diaphragm)
    if meshed > _LARGE:
        size = max(min(building.mesh or _USUAL_MESH, _USUAL_MESH), math.sqrt(meshed / _MOST_ELEMENTS))
        yield f"  mesh: {size:.2f}  # near the designer's, for speed; without this key a finer one is chosen"
    if any(floor.plates.area for floor in skeleton.floors):
        yield "  rigid_columns: false  # as in the model, a slab meets a column at a point"
    if factor := converted.p_delta_factor:
        yield "  p_delta: true"
        if abs(factor - 1) > 0.001:
            yield f"  p_delta_factor: {number(factor, 4)}  # the model's P-delta load over G + psi_2 Q"
    if skeleton.walls:
        yield "  walls:"
        yield from _on_storeys(
            [(wall.storey, wall.name, *_wall(wall, converted, materials)) for wall in skeleton.walls]
        )
    if any(floor.slabs for floor in skeleton.floors):
        yield from comment(
            "A slab that does not bend has weight 0 here: its weight and loads are in the loads table.", 2
        )
        yield "  slabs:"
        found = []
        for j, floor in enumerate(skeleton.floors):
            names = UniqueNames()
            found += [(j, names.new(slab.origin.label), *_slab(slab, converted, materials)) for slab in floor.slabs]
        yield from _on_storeys(found)


def _on_storeys(entries: list[tuple[int, str, str, str]]) -> Iterator[str]:
    """One entry for those that differ only in their storey."""
    alike: dict[tuple[str, str, str], list[int]] = defaultdict(list)
    for storey, name, keys, remark in entries:
        alike[name, keys, remark].append(storey)
    for (name, keys, remark), numbers in alike.items():
        yield remarked(f"    - {{name: {flow(name)}, storeys: {ranges(numbers)},", remark)
        yield f"       {keys[1:]}"


def _plan(point: tuple[float, ...]) -> list[Verbatim]:
    return [length(value) for value in point]


def _shell(
    shell: ImportedShellSection, materials: Mapping[ImportedMaterial, str], weight: float, used: str
) -> dict[str, object]:
    """`used` has the first letters of the modifiers that matter."""
    keys: dict[str, object] = {"material": materials[shell.material], "thickness": with_unit(shell.thickness, "m", 5)}
    if not math.isclose(weight, shell.material.weight * shell.thickness, rel_tol=1e-5):
        keys["weight"] = with_unit(weight, "kN/m2", 200)
    factors = {
        key: factor if shell.bends or key[0] == "f" else _MEMBRANE for key, factor in shell.modifiers._asdict().items()
    }
    changed = {key: max(factor, _LEAST) for key, factor in factors.items() if abs(factor - 1) > 1e-6 and key[0] in used}
    return keys | ({"modifiers": changed} if changed else {})


def _wall(wall: ConvertedWall, converted: ConvertedModel, materials: Mapping[ImportedMaterial, str]) -> tuple[str, str]:
    shell = wall.shell
    start, end = ((x, 0.0 if converted.plane else y) for x, y in (wall.start, wall.end))
    keys: dict[str, object] = {"from": _plan(start), "to": _plan(end)}
    keys |= _shell(shell, materials, converted.skeleton.building.weighs(shell.weight, shell.mass), "fm")
    if wall.openings:
        keys["openings"] = [{key: length(size) for key, size in hole._asdict().items()} for hole in wall.openings]
    if wall.group:
        keys["group"] = wall.group
    if wall.base and (wall.base, wall.storey) != ("fixed", 1):
        keys["base"] = wall.base
    return flow(keys), shell.name


def _slab(slab: ConvertedSlab, converted: ConvertedModel, materials: Mapping[ImportedMaterial, str]) -> tuple[str, str]:
    outline, *holes = ([_plan(point) for point in ring.coords[:-1]] for ring in shapely.get_rings(slab.outline))
    keys: dict[str, object] = {"outline": outline, **({"openings": holes} if holes else {})}
    if not slab.shell:
        return flow(keys | {"weight": 0}), "a tie: the diaphragm holds joints that no slab covers"
    weight = converted.skeleton.building.weighs(slab.shell.weight, slab.shell.mass)
    keys |= _shell(slab.shell, materials, weight * slab.bends, "m" * slab.bends + "f" * (not slab.diaphragm))
    if not slab.diaphragm:
        keys["rigid"] = False
    if slab.bends:
        keys["bending"] = True
        if loads := on_slab(slab.loads, converted.shares):
            keys["loads"] = {key: with_unit(value, "kN/m2", 200) for key, value in loads.items()}
    listed = [*([] if slab.bends else [("self-weight", weight)]), *slab.loads]
    said = ", ".join(f"{pattern} {value:.4g}" for pattern, value in listed)
    return flow(keys), f"{slab.shell.name}; kN/m2: {said}" if said else slab.shell.name
