"""The sections and loads of rafts and stairs, with the working of the stairs' loads and masses. In kN, m and t."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from quakecalc.errors import Key
from quakecalc.project.schema.foundations import Raft
from quakecalc.project.schema.stairs import Stair
from quakecalc.stages.model.loads.load_tables import printed_rows
from quakecalc.stages.model.loads.load_working import LoadWorking
from quakecalc.stages.model.plates.placing import PlacedPlates
from quakecalc.stages.model.sections.property_steps import stiffness_factor
from quakecalc.stages.tables.labels import storey_ranges
from quakecalc.structure.elements.surfaces import ShellSection
from quakecalc.structure.geometry.stairs.joining import JoinedStair
from quakecalc.structure.geometry.stairs.records import StairRun
from quakecalc.structure.loads.lumping import LocalLumps, LumpedLoads
from quakecalc.structure.loads.placing import IMPOSED, PERMANENT, QUASI_PERMANENT, SEISMIC
from quakecalc.structure.system.assembling.plate_parts import PlateParts, PlateProperties, plate_parts
from quakecalc.working.blocks import Column, input_ref
from quakecalc.working.expr import Expr, series, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet

_PART_NAMES = {"flight": say("Flight"), "landing": say("Landing"), "panel": say("Panel")}


def work_plates(working: LoadWorking, placed: PlacedPlates, g: Expr) -> PlateParts | None:
    """Return the elements and loads of the rafts and stairs, and write the stairs' loads. `g` is in m/s²."""
    if not (placed.stairs or placed.ground.foundations):
        return None
    structure = working.structure
    rafts = {entry: _properties(working, raft, "rafts", entry) for entry, raft in enumerate(structure.rafts)}
    stairs = {entry: _properties(working, stair, "stairs", entry) for entry, stair in enumerate(structure.stairs)}
    if placed.stairs:
        groups = equal_storeys([stair.run for stair in placed.stairs])
        working.sheet.heading(say("Stairs and ramps"), minor=True)
        _write_parts(working.sheet, groups)
        _write_loads(working.sheet, groups, stairs)
        _work_heaviest(working, [group[0] for group in groups], stairs, g)
    return plate_parts(placed.mesh.frame.xyz, placed.ground, rafts, placed.stairs, stairs)


def _properties(working: LoadWorking, plate: Raft | Stair, block: str, entry: int) -> PlateProperties:
    material = working.materials[plate.material]
    assert material.G
    factor = stiffness_factor(plate)
    weight = working.weight(block, entry)
    return PlateProperties(
        section=ShellSection(
            E=factor * material.E.value,
            G=factor * material.G.value,
            poisson=material.poisson,
            thickness=plate.thickness,
        ),
        loads=working.size(plate.loads, ("structure", block, entry, "loads"))[0],
        weight=weight.value if weight else 0.0,
    )


def with_stair_loads(lumps: LumpedLoads, plates: PlateParts | None) -> LumpedLoads:
    """Return the lumped loads with those of the stairs, which are at their mass points on the floors."""
    if not (plates and plates.stairs):
        return lumps
    loads = np.zeros(lumps.nodes.shape)
    weight = np.zeros(len(loads))
    stairs: Sequence[JoinedStair] = plates.stairs
    for stair in stairs:
        properties = plates.stair_properties[stair.run.entry]
        loads[stair.at_floors.nodes] = np.outer(stair.at_floors.plan, properties.loads)
        weight[stair.at_floors.nodes] = stair.at_floors.surface * properties.weight
    of_stairs = LocalLumps(at_nodes=loads, on_plates=(), plate=np.zeros(0, int))
    return replace(
        lumps,
        local={**lumps.local, "stairs": of_stairs},
        weight=lumps.weight + weight,
        member_weight=lumps.member_weight + weight,
    )


def equal_storeys(runs: Sequence[StairRun]) -> list[list[StairRun]]:
    """Return the storeys of each stair in groups of those that have the same shape."""
    groups: dict[tuple[float, ...], list[StairRun]] = {}
    for run in sorted(runs, key=lambda run: (run.entry, run.storey)):
        groups.setdefault((run.entry, *(round(part.area, 6) for part in run.parts)), []).append(run)
    return list(groups.values())


def stair_columns(groups: Sequence[Sequence[StairRun]]) -> list[Column]:
    """Return the two columns that name the stair and the storeys of each group."""
    return [
        Column(say("Stair"), [group[0].stair_name for group in groups]),
        Column(say("Storeys"), [storey_ranges([run.storey for run in group]) for group in groups]),
    ]


def _write_parts(sheet: Sheet, groups: Sequence[Sequence[StairRun]]) -> None:
    parts = [part for group in groups for part in group[0].parts]
    sheet.table(
        "stair-parts",
        say("Parts of the stairs and ramps: the rise, the area in plan $A_p$ and the sloping area $A_s$"),
        *stair_columns([group for group in groups for _ in group[0].parts]),
        Column(
            say("Part"),
            [notation("{kind} {number}", kind=_PART_NAMES[part.kind], number=int(part.key[-1]) + 1) for part in parts],
        ),
        Column(say("Rise"), np.array([np.ptp(part.corners[:, 2]) for part in parts]), "m"),
        Column(notation("$A_p$"), np.array([part.plan_area for part in parts]), "m²"),
        Column(notation("$A_s$"), np.array([part.area for part in parts]), "m²"),
        uses=[input_ref("structure", "stairs")],
        rows=printed_rows(len(parts)),
    )


def _write_loads(sheet: Sheet, groups: Sequence[Sequence[StairRun]], stairs: dict[int, PlateProperties]) -> None:
    properties = [stairs[group[0].entry] for group in groups]
    typed = np.array([each.loads for each in properties])
    totals = np.array([_total_load(group[0], stairs) for group in groups])
    if not totals.any():
        return
    imposed = np.where(typed[:, IMPOSED] > 0, typed[:, IMPOSED], np.nan)
    sheet.table(
        "stair-loads",
        say(
            "Loads on the stairs and ramps, and their sums in one storey. The self-weight $g_w$ acts on the sloping "
            "area, and the other loads on the area in plan"
        ),
        *stair_columns(groups),
        Column(notation("$g_w$"), np.array([each.weight for each in properties]), "kN/m²"),
        Column(notation("$g_k$"), typed[:, PERMANENT], "kN/m²"),
        Column(notation("$q_k$"), typed[:, IMPOSED], "kN/m²"),
        Column(notation("$ψ_2$"), typed[:, QUASI_PERMANENT] / imposed),
        Column(notation("$ψ_E$"), typed[:, SEISMIC] / imposed),
        Column(notation("$G$"), totals[:, PERMANENT], "kN"),
        Column(notation("$Q$"), totals[:, IMPOSED], "kN"),
        uses=["stair-parts"],
        rows=printed_rows(len(groups)),
    )


def _total_load(run: StairRun, stairs: dict[int, PlateProperties]) -> np.ndarray:
    """Return (G, Q, ψ2 Q, ψE Q) of one storey of a stair, in kN."""
    plan = np.array([part.plan_area for part in run.parts])
    surface = np.array([part.area for part in run.parts])
    return stairs[run.entry].forces(plan, surface).sum(axis=0)


def _work_heaviest(working: LoadWorking, runs: Sequence[StairRun], stairs: dict[int, PlateProperties], g: Expr) -> None:
    """Work the permanent load and the mass of the heaviest storey of any stair."""
    sheet = working.sheet
    run = max(runs, key=lambda run: round(_total_load(run, stairs)[PERMANENT], 6))
    total = _total_load(run, stairs)
    if not total[PERMANENT]:
        return
    key: Key = ("structure", "stairs", run.entry, "loads")
    loads = working.structure.stairs[run.entry].loads
    plan_area = var("Σ A_p", sum(part.plan_area for part in run.parts), "stair-parts")
    terms = []
    if weight := working.weight("stairs", run.entry):
        terms.append(weight * var("Σ A_s", sum(part.area for part in run.parts), "stair-parts"))
    if loads and loads.permanent:
        terms.append(var("g_k", loads.permanent, input_ref(*key, "permanent")) * plan_area)
    text = say("Permanent load of stair {name} in storey {storey}.", name=run.stair_name, storey=run.storey)
    in_mass = sheet.step("stair.permanent", text, "G_st", series(terms), "kN", agrees=total[PERMANENT])
    if loads and loads.imposed:
        _, psi_e = working.coefficients(loads, key)
        in_mass = in_mass + psi_e * var("q_k", loads.imposed, input_ref(*key, "imposed")) * plan_area
    text = say(
        "Seismic mass of stair {name} in storey {storey}. The floors above and below share it by the lever rule.",
        name=run.stair_name,
        storey=run.storey,
    )
    sheet.step("stair.mass", text, "m_st", in_mass / g, "t", "3.2.4")
