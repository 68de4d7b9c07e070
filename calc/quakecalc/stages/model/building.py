"""The path from the input to the solved system, for every model that has members.

`build` takes the steps in order: geometry, sections, mesh, loads and masses, elements, assembly and solution.
Units are kN, m and t.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from quakecalc.errors import Fault, InputError
from quakecalc.kinematics import LooseGroup
from quakecalc.stages.model.loads.model_masses import ModelMasses, work_loads_and_masses
from quakecalc.stages.model.model_input import ModelInput
from quakecalc.stages.model.plates.placing import place_plates
from quakecalc.stages.model.sections.model_sections import is_steel, work_model_sections
from quakecalc.stages.model.sections.shell_sections import ShellSections
from quakecalc.stages.model.variants import find_variants
from quakecalc.structure.elements.beam import member_rigidities, missing_property_faults
from quakecalc.structure.elements.sections import SectionProperties
from quakecalc.structure.elements.surfaces import slab_stiffness, wall_elements
from quakecalc.structure.geometry.bracing import Bracing
from quakecalc.structure.geometry.drawing import drafting
from quakecalc.structure.geometry.drawing.draft import Draft
from quakecalc.structure.geometry.floors.diaphragms import DiaphragmMembership, find_diaphragms
from quakecalc.structure.geometry.floors.outlines import FloorOutline, floor_outlines
from quakecalc.structure.geometry.frame import FrameGeometry
from quakecalc.structure.geometry.secondary import secondary_members
from quakecalc.structure.geometry.shells.cuts import wall_cuts
from quakecalc.structure.geometry.shells.mesh import Mesh, default_element_size, make_mesh
from quakecalc.structure.geometry.shells.pieces import with_zones_of
from quakecalc.structure.geometry.vertical_elements import VerticalElement, column_ends, find_vertical_elements
from quakecalc.structure.loads.distribution import distribute
from quakecalc.structure.loads.offset_loads import on_own_axes
from quakecalc.structure.loads.placing import GravityLoads
from quakecalc.structure.system.assembling.dofs import find_independent_dofs
from quakecalc.structure.system.assembling.membrane_walls import find_membrane_walls
from quakecalc.structure.system.assembling.parts import FrameParts
from quakecalc.structure.system.diaphragms import Diaphragm, describe_diaphragms
from quakecalc.structure.system.frame_model import (
    ModelVariants,
    SolvedFrame,
    require_workable_size,
)
from quakecalc.structure.system.gravity_model.brace_rules import without_axial_stiffness
from quakecalc.structure.system.gravity_model.floor_ties import tie_force_matrix
from quakecalc.structure.system.reduced_system import System
from quakecalc.structure.system.rows.wall_groups import WallGroups
from quakecalc.structure.system.secondary.primary_model import declared_secondary, without_vertical_secondary_masses
from quakecalc.structure.system.secondary.solution import FrameProblem, SecondaryModels, solve, solve_for_periods
from quakecalc.structure.system.solving.loose_members import solve_past_slips
from quakecalc.working.expr import Expr
from quakecalc.working.sheet import Sheet


@dataclass(frozen=True, eq=False)
class AnalysisModel:
    """All that `build` makes on its way. Later stages get only a `StructuralModel`, which is smaller."""

    draft: Draft  # the members, walls and slabs as the project file places them
    sections: Mapping[str, SectionProperties]  # of the members, by the section's name
    shell_sections: ShellSections
    bays: Sequence[FloorOutline]  # per floor
    gravity_loads: GravityLoads
    masses: ModelMasses
    vertical_elements: Sequence[VerticalElement]  # columns and walls
    wall_groups: WallGroups  # by group: its members' indices, each with its gross area in m²
    diaphragms: Sequence[Diaphragm]
    parts: FrameParts  # the elements, DOFs and loads that were assembled
    steel_bracing: Bracing
    variants: ModelVariants  # how the models for gravity and for each sense of sway differ
    problem: FrameProblem  # what the solution needed beside `parts`
    solved: SolvedFrame
    loose_groups: Sequence[LooseGroup]  # members that were free to move, and are held in `parts`
    secondary: SecondaryModels | None  # None without secondary members; with them, `solved` has the primary model

    @property
    def frame(self) -> FrameGeometry:
        """The nodes and members, before the mesh divides them."""
        return self.parts.frame

    @property
    def mesh(self) -> Mesh:
        """The shell elements, and the members divided at their nodes."""
        return self.parts.mesh

    @property
    def membership(self) -> DiaphragmMembership:
        """To which diaphragm and rigid plate each node belongs."""
        return self.parts.membership

    @property
    def system(self) -> System:
        """K, M and the response operator."""
        return self.solved.system


def build(
    mass_sheet: Sheet, section_sheet: Sheet, inputs: ModelInput, g: Expr, second_mesh_size: float | None = None
) -> AnalysisModel:
    """Build and solve the model of a cantilever or a frame.

    Args:
        mass_sheet: Takes the working of the loads and masses.
        section_sheet: Takes the working of the materials and sections.
        inputs: The building as the project file describes it.
        g: The acceleration of gravity, in m/s².
        second_mesh_size: The longest edge, in m, of the mesh that checks convergence. If it is given, only what the
            periods need is built, and the model gives no forces.
    """
    structure = inputs.frame_input
    periods_only = bool(second_mesh_size)

    # Geometry, sections and mesh.
    draft, frame = drafting.draw(inputs.structure, inputs.storeys, inputs.sections)
    model_sections = work_model_sections(section_sheet, inputs, draft, frame)
    sections = model_sections.members
    frame = replace(frame, sections=model_sections.name_per_member, secondary=secondary_members(draft, structure))
    section_sizes = {name: section.size for name, section in sections.items()}
    mesh_size = second_mesh_size or structure.mesh or default_element_size(draft)
    mesh = make_mesh(draft, frame, section_sizes, mesh_size, structure.rigid_columns)
    bays = floor_outlines(frame, inputs.grid_lines, draft.slabs)
    membership = find_diaphragms(frame, mesh, draft.slabs, inputs.storeys, bays)
    faults = list(missing_property_faults(draft, frame, membership.plate_of, sections))
    if faults:
        raise InputError(*faults)
    rigidity = member_rigidities(draft, frame, sections)
    frame = with_zones_of(frame, mesh.frame, mesh.member_of_piece)
    placed = place_plates(structure, draft, frame, mesh, membership, section_sizes, mesh_size)
    mesh = placed.mesh
    membership = placed.membership

    gravity_loads, masses = work_loads_and_masses(
        mass_sheet, inputs, draft, frame, mesh, membership, model_sections, g, placed
    )

    # DOFs, elements and the loads on them.
    cuts = list(wall_cuts(frame, mesh))
    dofs = find_independent_dofs(frame, mesh, cuts, membership, masses.floors)
    dofs = without_vertical_secondary_masses(dofs, frame, mesh)
    require_workable_size(dofs)
    wall_matrices = list(wall_elements(mesh, model_sections.shells.walls))
    slab_matrix = slab_stiffness(mesh, model_sections.shells.slabs)
    applied_loads = None
    if inputs.has_gravity_loads and (structure.p_delta or not periods_only):  # only P-delta makes periods need loads
        applied_loads = distribute(draft, frame, mesh, membership, gravity_loads)
        applied_loads = on_own_axes(applied_loads, draft, frame, membership, gravity_loads)
    vertical_elements = find_vertical_elements(
        frame, _possible_wall_sizes(frame, sections), column_ends(frame, membership.diaphragm_of)
    )
    diaphragms = describe_diaphragms(frame, membership, masses.floors, vertical_elements)
    wall_groups = _wall_groups(draft, frame, sections)
    parts = FrameParts(
        frame=frame,
        mesh=mesh,
        cuts=() if periods_only else cuts,
        membership=membership,
        dofs=dofs,
        rigidity=rigidity,
        wall_stiffness=wall_matrices,
        slab_stiffness=slab_matrix,
        gravity_loads=applied_loads,
        plates=masses.plates,
        membrane_walls=find_membrane_walls(mesh, membership, model_sections.shells.walls),
    )

    # The modes are those of a sway in the positive sense, without the diagonals that such a sway compresses.
    steel_bracing, variants = find_variants(inputs, draft, parts, sections, gravity_loads, vertical_elements)
    compressed_diagonals = variants.braces.compression_diagonals()[0]
    parts = replace(parts, rigidity=without_axial_stiffness(rigidity, compressed_diagonals))
    if variants.ties.plates and not periods_only:
        parts = replace(parts, tie_forces=tie_force_matrix(mesh, membership, masses.floors, variants.ties.plates))

    # Assembly and solution.
    p_delta_factor = structure.p_delta_factor if structure.p_delta else 0.0
    problem = FrameProblem(
        floors=masses.floors,
        diaphragms=diaphragms,
        vertical_elements=vertical_elements,
        groups=wall_groups,
        variants=variants,
        p_delta=p_delta_factor,
        secondary=declared_secondary(structure, model_sections.shells.walls, model_sections.shells.slabs),
    )
    solution, parts, loose_groups = solve_past_slips(
        parts, partial(solve_for_periods if periods_only else solve, problem)
    )
    solved = solution.solved
    _require_storey_masses(inputs, solved.system.masses)
    return AnalysisModel(
        draft=draft,
        sections=sections,
        shell_sections=model_sections.shells,
        bays=bays,
        gravity_loads=gravity_loads,
        masses=masses,
        vertical_elements=vertical_elements,
        wall_groups=wall_groups,
        diaphragms=diaphragms,
        parts=parts,
        steel_bracing=steel_bracing,
        variants=variants,
        problem=problem,
        solved=solved,
        loose_groups=loose_groups,
        secondary=solution.secondary,
    )


def _possible_wall_sizes(
    frame: FrameGeometry, sections: Mapping[str, SectionProperties]
) -> dict[str, tuple[float, float]]:
    """Return b and h, in m, of the sections that could be a wall's. A steel member's is not.

    What is typed as a wall stays one, though its material or its stiffness factor may make it as stiff as steel.
    """
    of_walls = {frame.sections[member] for member in np.flatnonzero(frame.is_kind("wall", "shell", "pier")).tolist()}
    return {
        name: section.size
        for name, section in sections.items()
        if section.solid and (name in of_walls or not is_steel(section))
    }


def _wall_groups(draft: Draft, frame: FrameGeometry, sections: Mapping[str, SectionProperties]) -> WallGroups:
    """Return for each group of walls its members' indices, each with its gross area in m²."""
    index_of = {name: member for member, name in enumerate(frame.members)}
    groups = {}
    for group, names in draft.groups.items():
        members = [index_of[name] for name in names]
        groups[group] = [(member, sections[frame.sections[member]].gross("A")) for member in members]
    return groups


def _require_storey_masses(inputs: ModelInput, storey_masses: np.ndarray) -> None:
    """Refuse a storey that neither gives a mass nor gets one from its loads."""
    for storey, gives_mass in enumerate(inputs.storey_gives_mass):
        if not gives_mass and not storey_masses[storey]:
            cause = f"storey {storey + 1} has no mass: it gives neither mass nor loads, and no load is on it."
            hint = "Load its slabs or members, or write mass: 0 if that is meant."
            raise InputError(Fault(cause, hint, ("storeys", storey)))
