"""From the input to the system, for every model that has members: geometry, elements, masses, assembly."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.errors import Fault, InputError, Key
from quakecalc.project.schema import building
from quakecalc.project.schema.building import Cantilever, Storey, is_loaded
from quakecalc.project.schema.gravity_loads import Load
from quakecalc.project.schema.materials import Material, Section
from quakecalc.project.schema.national import National
from quakecalc.stages.model.loads import load_working, slab_working
from quakecalc.stages.model.loads.masses import floor_masses
from quakecalc.stages.model.sections.section_working import moduli, work_sections
from quakecalc.stages.model.sections.wall_working import shell_sections, skins, strut_sections, wall_sections
from quakecalc.structure.elements.beam import member_rigidities, missing_properties
from quakecalc.structure.elements.sections import Moduli, Properties
from quakecalc.structure.elements.surfaces import Skin, slab_stiffness, wall_elements
from quakecalc.structure.geometry import drafting
from quakecalc.structure.geometry.bracing import Bracing, find_bracing, members_of, steep_bars
from quakecalc.structure.geometry.diaphragms import holding
from quakecalc.structure.geometry.draft import Draft
from quakecalc.structure.geometry.frame import Frame
from quakecalc.structure.geometry.outlines import Bays, GridLines, floor_bays
from quakecalc.structure.geometry.shells.cuts import wall_cuts
from quakecalc.structure.geometry.shells.mesh import chosen_size, make_mesh
from quakecalc.structure.geometry.shells.pieces import with_zones_of
from quakecalc.structure.geometry.uprights import Upright, column_ends, uprights
from quakecalc.structure.loads import masses
from quakecalc.structure.loads.distribution import distribute
from quakecalc.structure.loads.placing import Gravity
from quakecalc.structure.system.assembly import Assembly, Parts
from quakecalc.structure.system.brace_rules import brace_rules, without_members
from quakecalc.structure.system.diaphragm_rows import Diaphragm, diaphragms_of
from quakecalc.structure.system.floor_ties import FloorTies, floor_ties, tie_force_matrix
from quakecalc.structure.system.freedoms import freedoms
from quakecalc.structure.system.readings import Groups
from quakecalc.structure.system.reduced import System
from quakecalc.structure.system.reduction import ModelVariants, SolvedFrame, frame_system, require_workable_size
from quakecalc.working.expr import Expr
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet

STEEL_LIKE = 60e6  # kN/m2: a stiffer material's section is no wall, whatever its A and I suggest
NO_FRAME = building.Frame.model_construct()  # the keys that a cantilever lacks, at their defaults


@dataclass(frozen=True)
class Given:
    structure: Cantilever | building.Frame
    storeys: Sequence[Storey]
    materials: Mapping[str, Material]
    sections: Mapping[str, Section]
    loads: Sequence[Load]
    national: National
    brace_classes: Mapping[str, str] = field(default_factory=dict)  # see `stiffness.run`

    @property
    def frame(self) -> building.Frame:
        return NO_FRAME if isinstance(self.structure, Cantilever) else self.structure

    @property
    def stated(self) -> list[bool]:
        """Per storey, whether it gives its own mass."""
        return [storey.mass is not None or storey.loads is not None for storey in self.storeys]

    @property
    def loaded(self) -> bool:
        return is_loaded(self.structure, self.storeys, self.loads)

    @property
    def grid(self) -> GridLines:
        return (self.frame.grid.x, self.frame.grid.y or ()) if self.frame.grid else ((), ())


@dataclass(frozen=True, eq=False)
class Built:
    draft: Draft
    sections: Mapping[str, Properties]
    skins: Mapping[str, Mapping[int, Skin]]  # of "walls" and "slabs", by entry
    bays: Sequence[Bays]
    gravity: Gravity
    lumps: masses.Lumps
    lumped: Matrix  # [from loads or self-weight, node]
    slabs: Sequence[slab_working.SlabMass]
    floor_masses: Expr
    floors: masses.Floors
    standing: Sequence[Upright]
    groups: Groups
    diaphragms: Sequence[Diaphragm]
    parts: Parts
    assembly: Assembly
    system: System
    static: Matrix  # [row of the operator, gravity case]
    bracing: Bracing  # of steel
    variants: ModelVariants
    solved: SolvedFrame


def build(sheet: Sheet, described: Sheet, given: Given, g: Expr, second_mesh: float | None = None) -> Built:
    """The masses are worked on `sheet`, the materials and sections on `described`. A second mesh gives periods only."""
    structure, storeys = given.frame, given.storeys
    draft, frame = drafting.draw(given.structure, storeys, given.sections)
    frame, sections, materials = _sections(described, given, draft, frame)
    made_of = skins(described, draft, structure, materials)
    sizes = {name: section.size for name, section in sections.items()}
    mesh = make_mesh(draft, frame, sizes, second_mesh or structure.mesh or chosen_size(draft), structure.rigid_columns)
    bays = floor_bays(frame, given.grid, draft.slabs)
    held = holding(frame, mesh, draft.slabs, storeys, bays)
    if faults := list(missing_properties(draft, frame, held.plate_of, sections)):
        raise InputError(*faults)
    rigidity = member_rigidities(draft, frame, sections)
    frame = with_zones_of(frame, mesh.frame, mesh.parent)

    loading = load_working.Loading(sheet, given.national, structure, materials, given.structure.self_weight)
    gravity = loading.gravity(draft, frame, sections, given.loads)
    slabs = slab_working.slab_masses(sheet, draft.slabs, loading, given.stated, g)
    on_floors = floor_masses(sheet, storeys, g, given.national, slabs)
    lumps = masses.lumps(frame, mesh, gravity)
    lumped = masses.node_masses(mesh, lumps, given.stated, structure.self_weight_mass, g.value)
    if structure.lump_mass:
        lumped = np.array([masses.to_nearest_floor(mesh, part) for part in lumped])
    on_slabs = slab_working.with_stated_masses(slabs, on_floors.value)
    floors = masses.floors(
        mesh, held, storeys, draft.slabs, on_floors.value, on_slabs, mesh.frame.joint_mass + lumped.sum(axis=0)
    )

    cuts = list(wall_cuts(frame, mesh))
    dofs = freedoms(frame, mesh, cuts, held, floors)
    require_workable_size(dofs)
    walls, plates = list(wall_elements(mesh, made_of["walls"])), slab_stiffness(mesh, made_of["slabs"])
    bears = given.loaded and (structure.p_delta or not second_mesh)
    applied = distribute(draft, frame, mesh, held, gravity) if bears else None
    solid = {
        name: sizes[name]
        for name, section in sections.items()
        if section.solid and section.material.E.value < STEEL_LIKE
    }
    standing = uprights(frame, solid, column_ends(frame, held.diaphragm_of))
    diaphragms = diaphragms_of(frame, held, floors, standing)
    number = {name: i for i, name in enumerate(frame.members)}
    groups = {
        group: [(number[name], sections[frame.sections[number[name]]].gross("A")) for name in names]
        for group, names in draft.groups.items()
    }
    leaning = structure.p_delta_factor if structure.p_delta else 0.0
    parts = Parts(frame, mesh, () if second_mesh else cuts, held, dofs, rigidity, walls, plates, applied)
    bracing, variants = _variants(given, draft, parts, sections, gravity, standing)
    parts = replace(parts, rigidity=without_members(rigidity, variants.braces.compression_diagonals()[0]))
    if variants.ties.plates and not second_mesh:
        parts = replace(parts, tie_forces=tie_force_matrix(mesh, held, floors, variants.ties.plates))
    solved = frame_system(parts, floors, diaphragms, standing, groups, variants, leaning, bool(second_mesh))
    system = solved.system
    if empty := [j for j, stated in enumerate(given.stated) if not stated and not system.masses[j]]:
        cause = f"storey {empty[0] + 1} has no mass: it gives neither mass nor loads, and no load is on it."
        raise InputError(
            Fault(cause, "Load its slabs or members, or write mass: 0 if that is meant.", ("storeys", empty[0]))
        )
    return Built(
        draft, sections, made_of, bays, gravity, lumps, lumped, slabs, on_floors, floors, standing, groups, diaphragms,
        parts, solved.assembly, system, solved.static, bracing, variants, solved,
    )  # fmt: skip


def _variants(
    given: Given,
    draft: Draft,
    parts: Parts,
    sections: Mapping[str, Properties],
    gravity: Gravity,
    standing: Sequence[Upright],
) -> tuple[Bracing, ModelVariants]:
    """Return the steel bracing, and how the models for gravity and for each sense of sway differ."""
    frame, mesh = parts.frame, parts.mesh
    pattern_of: dict[Key, str] = {
        ("structure", "braces", i): brace.pattern for i, brace in enumerate(given.frame.braces)
    }
    patterns = [pattern_of.get(bar.key, "") for bar in draft.bars.values()]
    candidates = steep_bars(frame) | (np.array(patterns) != "")
    loaded = np.count_nonzero(gravity.members, axis=1) > 0
    steel_sections = [name for name, section in sections.items() if section.material.E.value >= STEEL_LIKE]
    steel_candidates = candidates & np.isin(frame.sections, steel_sections)
    steel_bracing = find_bracing(frame, mesh, standing, steel_candidates, patterns, loaded)
    all_bracing = steel_bracing
    if (candidates != steel_candidates).any():
        all_bracing = find_bracing(frame, mesh, standing, candidates, patterns, loaded)
    dissipative = [axis for axis, ductility in given.brace_classes.items() if ductility in ("DCM", "DCH")]
    rules = brace_rules(steel_bracing, dissipative)

    ties = FloorTies()
    if parts.applied:
        # The beams of a braced bay and those of a Vierendeel girder are its chords.
        planted = [upright.member for upright in standing if not upright.carried and not upright.wall]
        struts = np.array([*members_of(rules.without_gravity), *planted], int)
        solid_slabs = np.array([bool(given.frame.slabs[slab.entry].thickness) for slab in draft.slabs], bool)
        braces = members_of(all_bracing.concentric)
        ties = floor_ties(frame, mesh, parts.held, parts.rigidity, braces, struts, solid_slabs)
    return steel_bracing, ModelVariants(rigidity=parts.rigidity, braces=rules, ties=ties)


def _sections(
    sheet: Sheet, given: Given, draft: Draft, frame: Frame
) -> tuple[Frame, dict[str, Properties], dict[str, Moduli]]:
    structure, names = given.frame, drafting.sections_used(given.structure)
    used = {name: section for name, section in given.sections.items() if name in names}
    sheared = {s.material for s in used.values() if frame.spatial or s.shear or s.Av or s.Avz}
    sheared |= {wall.material for wall in structure.walls}
    sheared |= {slab.material for slab in structure.slabs if slab.material and (slab.bending or not slab.rigid)}
    wanted = sheared | {part.material for part in (*used.values(), *structure.infills)}  # type: ignore[attr-defined]
    wanted |= {slab.material for slab in structure.slabs if slab.material and given.structure.self_weight}
    sheet.heading(say("Materials and sections"))
    elastic = {
        name: moduli(sheet, name, one, name in sheared) for name, one in given.materials.items() if name in wanted
    }
    properties = work_sections(sheet, used, elastic, frame.spatial)
    properties |= wall_sections(sheet, draft, structure.walls, elastic) | shell_sections(
        draft, structure.walls, elastic
    )
    struts, shared = strut_sections(sheet, draft, structure.infills, elastic, properties)
    return replace(frame, sections=[shared.get(name, name) for name in frame.sections]), properties | struts, elastic
