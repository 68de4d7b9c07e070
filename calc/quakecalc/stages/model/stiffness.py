"""Stage `stiffness`: from the building as described to K, M and the response operator."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from quakecalc.errors import InputError
from quakecalc.project.schema import building
from quakecalc.project.schema.building import Cantilever, GivenMatrix, Shear, Storey, Structure
from quakecalc.project.schema.materials import Material, Section
from quakecalc.project.schema.national import National
from quakecalc.project.schema.project import Detail
from quakecalc.stages.drawings import model_views
from quakecalc.stages.graph.job import Output
from quakecalc.stages.model import assembly_working, floor_centres, masses, member_working
from quakecalc.stages.model.floor_doubts import floor_doubts
from quakecalc.stages.model.idealisations import understating
from quakecalc.stages.model.panel_working import strut_sections, wall_sections
from quakecalc.stages.model.section_working import moduli, section_properties
from quakecalc.stages.model.slips import slips
from quakecalc.stages.shared.analysis_model import Model, Skeleton, Stick
from quakecalc.stages.shared.labels import DEMAND_CHECKS, FEW, storey_column
from quakecalc.stages.shared.members import named_members
from quakecalc.stages.shared.top_displacement import split_top_displacement
from quakecalc.structure.elements.beam import member_rigidities, missing_properties
from quakecalc.structure.elements.sections import Properties
from quakecalc.structure.geometry import drafting
from quakecalc.structure.geometry.draft import Draft
from quakecalc.structure.geometry.floors import floors
from quakecalc.structure.geometry.frame import Frame
from quakecalc.structure.geometry.outlines import floor_bays
from quakecalc.structure.geometry.uprights import uprights
from quakecalc.structure.system.assembly import assemble
from quakecalc.structure.system.freedoms import freedoms
from quakecalc.structure.system.reduced import shear_matrix, stick_system
from quakecalc.structure.system.reduction import frame_system, require_workable_size
from quakecalc.working.blocks import Array, Assumption, Chapter, Notice, input_ref
from quakecalc.working.expr import Expr, num, stack, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet, column, relative

LARGEST_IN_RESULTS = 300


def run(
    structure: Structure,
    storeys: Sequence[Storey],
    materials: Mapping[str, Material],
    sections: Mapping[str, Section],
    gravity: float,
    national: National,
    detail: Detail,
) -> Output[Model]:
    sheet = Sheet("inputs")
    sheet.add(
        Assumption(say("The structure is linear elastic, its displacements are small and its masses are lumped."))
    )
    sheet.heading(say("Storeys and masses"))
    g = sheet.given("gravity", say("Acceleration of gravity."), "g", gravity, "m/s²", input_ref("gravity"))
    heights = var("h_{j}", [storey.height for storey in storeys], input_ref("storeys", "{j}", "height"), "j")
    floor_masses = masses.floor_masses(sheet, storeys, g, national)
    if isinstance(structure, Shear | GivenMatrix):
        named_members(None, detail)
        model, on_supports = _stick_model(sheet, structure, heights, floor_masses, g), 0.0
    else:
        model, on_supports = _frame_model(
            sheet, structure, storeys, materials, sections, heights, floor_masses, g, detail
        )
    model = replace(model, basements=sum(storey.basement for storey in storeys))
    system = model.system
    condensed = assembly_working.dynamic_matrices(sheet, system)
    text = say("The condensed stiffness matrix is symmetric")
    sheet.self_check("symmetry", text, relative(condensed - condensed.T, condensed), 1e-8)
    results: dict[str, dict[str, object]] = {
        "mass": {"storeys": system.masses, "on_supports": on_supports},
        "stiffness": {"dofs": [system.dofs.labels[i] for i in system.dynamic]},
    }
    if len(condensed) <= LARGEST_IN_RESULTS:
        results["stiffness"]["condensed"] = condensed
    if model.system.layout.spatial:
        model = replace(model, floor_data=floor_centres.centres_of_stiffness(sheet, model))
        results["mass"]["centres"] = system.centres
    if model.skeleton and model.skeleton.stick:
        sheet.heading(say("Sway under the weights turned horizontal"))
        parts = split_top_displacement(sheet, "sway", model, model.masses * g)
        results["stiffness"]["top_displacement"] = parts
    return Output(model, results, sheet.blocks)


def _stick_model(sheet: Sheet, structure: Shear | GivenMatrix, heights: Expr, floor_masses: Expr, g: Expr) -> Model:
    flexibility = None
    if isinstance(structure, Shear):
        matrix = shear_matrix(np.array(structure.stiffness))
    elif structure.flexibility:
        flexibility = np.array(structure.flexibility)
        matrix = np.linalg.inv(flexibility)
    else:
        matrix = np.array(structure.stiffness)
    system = stick_system((matrix + matrix.T) / 2, floor_masses.value, heights.value)
    model = Model(
        system, heights, masses.storey_masses(sheet, floor_masses, heights, system, 0.0), g, flexibility=flexibility
    )
    sheet.add(Chapter("stiffness"))
    sheet.heading(say("The model"))
    sheet.add(model_views.stick_figure(model))
    labels, uses = system.dofs.labels, (input_ref("structure"),)
    if isinstance(structure, Shear):
        sheet.add(Assumption(say("The floors do not rotate: each storey acts as one shear spring.")))
        _shear_working(sheet, structure, system.stiffness)
        text = say(
            "Stiffness matrix. Each spring adds its stiffness to the two floors that it joins, and couples them."
        )
        uses = ("stiffness.diagonal",)
    elif flexibility is not None:
        text = say("Flexibility matrix as given: the displacement of each floor under a unit force on each floor.")
        sheet.add(
            Array(
                "flexibility", text, "a", flexibility, labels, labels, "m/kN", (input_ref("structure", "flexibility"),)
            )
        )
        text, uses = say("Stiffness matrix: the inverse of the flexibility matrix."), ("flexibility",)
    else:
        text = say("Stiffness matrix as given.")
    sheet.add(Array("stiffness", text, "K", system.stiffness, labels, labels, "kN/m", uses))
    return model


def _shear_working(sheet: Sheet, structure: Shear, matrix: np.ndarray) -> None:
    count = len(matrix)
    k = var("k_{j}", structure.stiffness, input_ref("structure", "stiffness", "{j}"), "j")
    sums = stack([k.at(j=j) + k.at(j=j + 1) if j + 1 < count else k.at(j=j) for j in range(count)], "j")
    text = say("Diagonal term for floor {j}: the springs below and above it.")
    shown = range(count if count <= FEW else 1)
    diagonal = sheet.step("stiffness.diagonal", text, "K_{j},{j}", sums, "kN/m", shown=shown, agrees=np.diag(matrix))
    sheet.table("springs", say("Storey stiffnesses"), storey_column(count), column(k, "kN/m"), column(diagonal, "kN/m"))


def _sections(
    sheet: Sheet,
    structure: Cantilever | building.Frame,
    draft: Draft,
    frame: Frame,
    materials: Mapping[str, Material],
    sections: Mapping[str, Section],
) -> tuple[Frame, dict[str, Properties]]:
    spatial, names = structure.type == "frame3d", drafting.sections_used(structure)
    used = {name: section for name, section in sections.items() if name in names}
    walls, infills = ((), ()) if isinstance(structure, Cantilever) else (structure.walls, structure.infills)
    sheared = {s.material for s in used.values() if spatial or s.shear or s.Av} | {wall.material for wall in walls}
    wanted = sheared | {section.material for section in used.values()} | {infill.material for infill in infills}
    sheet.heading(say("Materials and sections"))
    elastic = {
        name: moduli(sheet, name, material, name in sheared) for name, material in materials.items() if name in wanted
    }
    properties = {name: section_properties(sheet, name, s, elastic[s.material], spatial) for name, s in used.items()}
    properties |= wall_sections(sheet, draft, walls, elastic)
    struts, shared = strut_sections(sheet, draft, infills, elastic, properties)
    return replace(frame, sections=[shared.get(name, name) for name in frame.sections]), properties | struts


def _frame_model(
    sheet: Sheet,
    structure: Cantilever | building.Frame,
    storeys: Sequence[Storey],
    materials: Mapping[str, Material],
    sections: Mapping[str, Section],
    heights: Expr,
    floor_masses: Expr,
    g: Expr,
    detail: Detail,
) -> tuple[Model, float]:
    draft, frame = drafting.draw(structure, storeys, sections)
    described = Sheet("inputs")  # follows the table of storeys, which needs the assembled masses
    frame, properties = _sections(described, structure, draft, frame, materials, sections)
    if faults := list(missing_properties(draft, frame, storeys, properties)):
        raise InputError(*faults)
    rigidity = member_rigidities(frame, properties)
    own = masses.member_masses(frame, properties, g.value) if structure.self_weight else np.zeros(len(frame.nodes))
    grid = None if isinstance(structure, Cantilever) else structure.grid
    lines = (grid.x, grid.y or ()) if grid else ((), ())
    bays = floor_bays(frame, lines)
    slabs = floors(frame, storeys, floor_masses.value, own, bays)
    sizes = {name: section.size for name, section in properties.items() if section.solid}
    standing = uprights(frame, sizes, frame.level_of >= 0)
    dofs = freedoms(frame, slabs)
    require_workable_size(dofs)
    assembly = assemble(frame, rigidity, slabs, dofs)
    system = frame_system(frame, rigidity, slabs, dofs, assembly, standing)
    on_supports = float(slabs.node_mass[np.isinf(frame.restraint[:, 0])].sum())
    stick = (
        _stick(structure, [properties[name] for name in frame.sections]) if isinstance(structure, Cantilever) else None
    )
    skeleton = Skeleton(frame, rigidity, dofs.nodal, dofs.node_numbers, draft.walls, stick, lines, standing)
    total = masses.storey_masses(sheet, floor_masses, heights, system, on_supports)
    model = Model(system, heights, total, g, skeleton, slabs.plan, slabs.polar_inertia)
    if frame.spatial:
        model = replace(model, floor_shapes=[floor.outline.wkb_hex for floor in bays])
        floor_centres.floor_properties(sheet, model, storeys, slabs, floor_masses)
    sheet.add(*described.blocks, *(Notice(text, DEMAND_CHECKS) for text in slips(draft, frame, rigidity)))
    sheet.add(*floor_doubts(frame, bays, slabs.rigid, np.zeros(len(bays), bool)), *understating(model, properties))
    assembly_working.describe_frame(sheet, model, slabs, structure.self_weight)
    sheet.add(Chapter("stiffness"))
    sheet.heading(say("The model"))
    sheet.add(*model_views.frame_figures(model))
    worked = member_working.work_members(sheet, skeleton, properties, detail)
    assembly_working.condensation(sheet, model, dofs, assembly, worked, detail)
    return model, on_supports


def _stick(structure: Cantilever, sections: Sequence[Properties]) -> Stick:
    bending = stack([section.material.E * section.values["Iy"] for section in sections], "j")
    # A storey without shear deformation is given no flexibility in shear.
    shear = [1 / (s.material.G * s.values["Avz"]) if s.material.G and "Avz" in s.values else None for s in sections]
    springs = [
        var(symbol, value, input_ref("structure", "foundation", key))
        if (value := getattr(structure.foundation, key))
        else None
        for symbol, key in (("k_h", "sliding"), ("k_r", "rocking"))
    ]
    return Stick(bending, stack([part or num(0) for part in shear], "j") if any(shear) else None, *springs)
