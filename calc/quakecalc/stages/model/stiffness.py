"""Stage `stiffness`: from the building as described to K, M and the response operator."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from quakecalc.project.schema.building import Cantilever, GivenMatrix, Shear, Storey, Structure
from quakecalc.project.schema.gravity_loads import Load
from quakecalc.project.schema.materials import Material, Section
from quakecalc.project.schema.national import National
from quakecalc.project.schema.project import Detail
from quakecalc.stages.drawings import mesh_views, model_views
from quakecalc.stages.graph.job import Output
from quakecalc.stages.model.building import Built, Given, build
from quakecalc.stages.model.loads import masses
from quakecalc.stages.model.loads.slab_shear_working import slab_shear_working
from quakecalc.stages.model.matrices import assembly_working, member_working
from quakecalc.stages.model.matrices import stiffness_centres as floor_centres
from quakecalc.stages.model.mesh import shell_working
from quakecalc.stages.model.mesh.contact_working import report_contacts
from quakecalc.stages.model.warnings.brace_notes import brace_notes
from quakecalc.stages.model.warnings.floor_doubts import floor_doubts
from quakecalc.stages.model.warnings.hidden_flexibility import understating
from quakecalc.stages.model.warnings.likely_mistakes import slips
from quakecalc.stages.model.warnings.lintel_doubts import lintel_doubts
from quakecalc.stages.model.warnings.tie_notes import members_in_plates, tie_notes
from quakecalc.stages.shared.analysis_model import Model, Outer, Shells, Skeleton, SlabOutline, Statics, Stick
from quakecalc.stages.shared.labels import DEMAND_CHECKS, FEW, storey_column
from quakecalc.stages.shared.members import named_members
from quakecalc.stages.shared.top_displacement import split_top_displacement
from quakecalc.structure.elements.sections import Properties
from quakecalc.structure.geometry.areas import rings_of
from quakecalc.structure.geometry.contacts.audit import audit_contacts
from quakecalc.structure.loads.take_down import take_down
from quakecalc.structure.system.reduced import shear_matrix, stick_system
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Array, Assumption, Chapter, Notice, input_ref
from quakecalc.working.expr import Expr, num, stack, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet, column

LARGEST_IN_RESULTS = 300


def run(
    structure: Structure,
    storeys: Sequence[Storey],
    materials: Mapping[str, Material],
    sections: Mapping[str, Section],
    loads: Sequence[Load],
    gravity: float,
    national: National,
    detail: Detail,
    brace_classes: Mapping[str, str] | None = None,
) -> Output[Model]:
    """Build the model and write its working.

    `brace_classes` has the directions of action in which steel braces would dissipate energy. Each has its ductility
    class, DCM or DCH; or "unknown", where no class is given but q is too high for DCL.
    """
    sheet = Sheet("inputs")
    sheet.add(
        Assumption(say("The structure is linear elastic, its displacements are small and its masses are lumped."))
    )
    sheet.heading(say("Storeys and masses"))
    g = sheet.given("gravity", say("Acceleration of gravity."), "g", gravity, "m/s²", input_ref("gravity"))
    heights = var("h_{j}", [storey.height for storey in storeys], input_ref("storeys", "{j}", "height"), "j")
    if isinstance(structure, Shear | GivenMatrix):
        named_members(None, detail)
        on_floors = masses.floor_masses(sheet, storeys, g, national)
        model, on_supports = _stick_model(sheet, structure, heights, on_floors, g), 0.0
    else:
        given = Given(structure, storeys, materials, sections, loads, national, brace_classes or {})
        model, on_supports = _frame_model(sheet, given, heights, g, detail)
    if not model.statics:
        sheet.add(Assumption(say("Gravity is left out: no loads are given, so every force is the earthquake's alone.")))
    model = replace(model, basements=sum(storey.basement for storey in storeys))
    sheet.add(*masses.mass_per_area(model, storeys), Chapter("stiffness"))
    system = model.system
    condensed = assembly_working.dynamic_matrices(sheet, system)
    text = (
        say("The stiffness matrix is symmetric")
        if system.is_sparse
        else say("The condensed stiffness matrix is symmetric")
    )
    sheet.self_check("symmetry", text, abs(condensed - condensed.T).max() / abs(condensed).max(), 1e-8)
    results: dict[str, dict[str, object]] = {
        "mass": {"storeys": system.masses, "on_supports": on_supports},
        "stiffness": {"dofs": [] if system.is_sparse else [system.dofs.labels[i] for i in system.dynamic]},
    }
    if not system.is_sparse and len(condensed) <= LARGEST_IN_RESULTS:
        results["stiffness"]["condensed"] = condensed
    if model.system.layout.spatial:
        model = replace(model, floor_data=floor_centres.centres_of_stiffness(sheet, model))
        results["mass"]["centres"] = system.centres
    if system.layout.diaphragms:
        results["diaphragms"] = {
            one.name: {
                "storey": one.storey + 1,
                "mass": one.mass,
                "centre": one.centre,
                "polar_inertia": one.polar_inertia,
            }
            for one in model.diaphragms
        }
    if model.skeleton and (shells := model.skeleton.shells):
        results["mesh"] = {"size": shells.size, "elements": shells.elements}
    if inner := system.layout.inner_sections:
        results["inner_sections"] = {
            "member": [section.member for section in inner],
            "at": [section.at for section in inner],
        }
    if cuts := system.layout.floor_cuts:
        results["floor_cuts"] = {name: [getattr(cut, name) for cut in cuts] for name in ("diaphragm", "angle", "at")}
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


def _frame_model(sheet: Sheet, given: Given, heights: Expr, g: Expr, detail: Detail) -> tuple[Model, float]:
    described = Sheet("inputs")  # follows the table of storeys, which needs the assembled masses
    built = build(sheet, described, given, g)
    (frame, mesh), floors, system = (built.parts.frame, built.parts.mesh), built.floors, built.system
    on_supports = float(floors.node_mass[np.isinf(mesh.frame.restraint[:, 0])].sum())
    sources = np.array(
        [np.bincount(mesh.frame.storey_of + 1, part, len(given.storeys) + 1)[1:] for part in built.lumped]
    )
    total = masses.storey_masses(
        sheet, built.floor_masses, heights, system, on_supports, sources if given.loaded else None
    )
    skeleton = _skeleton(given, built)
    model = Model(
        system, heights, total, g, skeleton, floors.plan, floors.storeys.polar_inertia, diaphragms=built.diaphragms
    )
    if given.loaded:
        model = replace(model, statics=_statics(given, built))
    if frame.spatial:
        model = replace(model, floor_shapes=[floor.outline.wkb_hex for floor in built.bays])
        floor_centres.floor_properties(sheet, model, given.storeys, built)
    sheet.add(*described.blocks)
    sheet.add(*(Notice(text, DEMAND_CHECKS) for text in slips(built.draft, frame, skeleton.rigidity, skeleton.plain)))
    sheet.add(
        *shell_working.joins(given, built), *floor_doubts(frame, built.bays, floors.rigid, built.parts.held.slabbed)
    )
    sheet.add(*understating(model, given, built))
    sheet.add(*lintel_doubts(model, built), *brace_notes(given, built), *tie_notes(built))
    assembly_working.describe_frame(sheet, model, given, built)
    if model.frame:
        audit = audit_contacts(built.draft, frame, mesh, built.parts.held)
        report_contacts(sheet, given.frame, built.draft, audit)
    sheet.add(Chapter("stiffness"))
    sheet.heading(say("The model"))
    sheet.draw(model_views.frame_figures, model)
    if frame.spatial:
        sheet.draw(floor_centres.plans, model, given.storeys)
    if mesh.size:
        shell_working.describe_mesh(sheet, model, given, built)
        sheet.draw(mesh_views.mesh_figures, model)
    worked = member_working.work_members(sheet, skeleton, built.sections, detail)
    assembly_working.condensation(sheet, model, built.parts.dofs, built.assembly, worked, detail)
    slab_shear_working(sheet, model)
    return model, on_supports


def _skeleton(given: Given, built: Built) -> Skeleton:
    parts, draft, structure = built.parts, built.draft, given.structure
    frame, mesh, walls = parts.frame, parts.mesh, given.frame.walls
    materials = {name: section.material for name, section in given.sections.items()}
    materials |= {name: walls[shape.entry].material for name, shape in draft.wall_sections.items()}
    materials |= {name: walls[entry].material for name, (entry, _) in draft.shell_sections.items()}
    shells = None
    if mesh.size:
        quads = [wall.quads for wall in mesh.walls], {floor.storey: floor.quads for floor in mesh.floors}
        shells = Shells(mesh.size, mesh.frame.xyz, draft.shells, quads[0], list(quads[1]), list(quads[1].values()))
    return Skeleton(
        frame=frame,
        rigidity=built.variants.rigidity,
        nodal=parts.dofs.nodal,
        node_numbers=parts.dofs.node_numbers,
        plain=np.bincount(mesh.parent, minlength=len(frame.members)) == 1,
        walls=draft.walls,
        stick=_stick(structure, [built.sections[name] for name in frame.sections])
        if isinstance(structure, Cantilever)
        else None,
        grid=given.grid,
        uprights=built.standing,
        sections={
            name: Outer(
                materials.get(name, ""),
                section.gross("A"),
                *section.size,
                section.solid,
                section.material.concrete,
                *_shape(given.sections.get(name)),
            )
            for name, section in built.sections.items()
        },
        keys=[bar.key for bar in draft.bars.values()],
        groups=built.groups,
        shells=shells,
        slabs=[
            SlabOutline(
                slab.name,
                slab.entry,
                slab.storey,
                rings_of(slab.shape),
                slab.rigid,
                slab.bending,
                given.frame.slabs[slab.entry].thickness or 0.0,
                tuple(built.gravity.slabs[slab.entry, :2].tolist()),
            )
            for slab in draft.slabs
        ],
        line_loads=built.gravity.members[:, :2],
        point_loads=built.gravity.nodes[:, :2],
        floor_ties=members_in_plates(built, built.variants.ties.plates).tolist(),
    )


def _shape(section: Section | None) -> tuple[str, str]:
    """Its shape and its profile, for the drawings."""
    if section is None:
        return "", ""
    if section.profile:
        return "channel" if section.profile.upper().startswith("U") else "I", section.profile
    return section.shape or ("circle" if section.d else "T" if section.bf else "rectangle" if section.b else ""), ""


def _statics(given: Given, built: Built) -> Statics:
    parts, gravity = built.parts, built.gravity
    assert parts.applied
    return Statics(
        responses=[Response(built.system.layout, values.copy()) for values in built.static.T],
        take_down=take_down(parts.mesh, parts.held, built.draft.slabs, gravity, built.lumps),
        lines=parts.applied.lines,
        stated=given.stated,
        weight_counts=given.frame.self_weight_mass,
        p_delta=given.frame.p_delta,
    )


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
