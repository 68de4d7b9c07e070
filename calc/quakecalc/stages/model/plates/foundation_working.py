"""The working of the rafts and strip footings: their springs, and what the model assumes of them. In kN and m."""

from collections.abc import Sequence

import numpy as np

from quakecalc.project.schema.building import Springs
from quakecalc.stages.model.building import AnalysisModel
from quakecalc.stages.model.loads.load_tables import printed_rows
from quakecalc.stages.model.model_input import ModelInput
from quakecalc.stages.tables.labels import first_names
from quakecalc.structure.geometry.foundations.foundation import SprungFoundation
from quakecalc.structure.loads.placing import IMPOSED, PERMANENT
from quakecalc.structure.system.assembling.plate_parts import PlateParts
from quakecalc.working.blocks import Assumption, Column, Notice, input_ref
from quakecalc.working.expr import var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet

SPRINGS_TABLE = "ground-springs"


def write_foundations(sheet: Sheet, inputs: ModelInput, analysis: AnalysisModel) -> None:
    """Write the foundations on springs, if the model has any."""
    plates = analysis.parts.plates
    if not (plates and plates.ground.foundations):
        return
    foundations = plates.ground.foundations
    sheet.heading(say("Foundations on springs"))
    text = say(
        "The ground is modelled as independent linear springs, which act in tension as in compression. The foundations "
        "have no seismic mass. A reaction is the force between a column or wall and its foundation."
    )
    sheet.paragraph(text)
    sheet.add(Assumption(text))
    _write_springs(sheet, foundations)
    _work_largest(sheet, inputs, foundations)
    if plates.rafts:
        _write_rafts(sheet, plates)

    others = plates.ground.other_supports
    if others:
        named = [analysis.frame.nodes[node] for node in others if node < len(analysis.frame.nodes)]
        walls = [wall.panel.name for wall in analysis.mesh.walls if np.isin(wall.nodes[:, 0], others).all()]
        text = say(
            "Only a part of the building stands on rafts or line springs. These keep their own supports, and attract "
            "load if those are stiffer: {names}.",
            names=first_names([*walls, *named]),
        )
        sheet.add(Notice(text))
    if _has_springs_on_rafts(inputs, analysis):
        sheet.add(Notice(say("The rafts replace the springs that are given for the columns and walls on them.")))
    if not inputs.has_gravity_loads:
        sheet.add(Notice(say("No gravity loads are given, so the ground pressure and the uplift are not checked.")))


def _has_springs_on_rafts(inputs: ModelInput, analysis: AnalysisModel) -> bool:
    """Return whether a support that the project gives as springs is fixed to a raft in the model."""
    structure = inputs.frame_input
    if not structure.rafts:
        return False
    draft = analysis.draft
    for name, support in structure.supports.items():
        if isinstance(support, Springs) and draft.supports.get(draft.renamed.get(name, name)) == "fixed":
            return True
    for panel in draft.shells:
        if isinstance(structure.walls[panel.entry].base, Springs) and panel.base == "fixed":
            return True
    return bool(structure.grid and isinstance(structure.grid.base, Springs))


def _write_springs(sheet: Sheet, foundations: Sequence[SprungFoundation]) -> None:
    areas = np.array([each.areas.sum() for each in foundations])
    subgrade = np.array([each.subgrade for each in foundations])
    horizontal = np.array([each.horizontal for each in foundations])
    columns = []
    if np.isfinite(horizontal).any():
        columns.append(Column(notation("$k_h$"), np.where(np.isinf(horizontal), np.nan, horizontal), "kN/m³"))
    sheet.table(
        SPRINGS_TABLE,
        say(
            "Springs under the rafts and the walls: area of ground, moduli of subgrade reaction and vertical "
            "stiffness. A foundation without $k_h$ cannot slide"
        ),
        Column(say("Foundation"), [each.name for each in foundations]),
        Column(say("Kind"), [say("raft") if each.block == "rafts" else say("line springs") for each in foundations]),
        Column(notation("$A$"), areas, "m²"),
        Column(notation("$k_v$"), subgrade, "kN/m³"),
        *columns,
        Column(notation("$K_z$"), subgrade * areas, "kN/m"),
        uses=[input_ref("structure")],
        rows=printed_rows(len(foundations)),
    )


def _work_largest(sheet: Sheet, inputs: ModelInput, foundations: Sequence[SprungFoundation]) -> None:
    """Work the vertical stiffness of the stiffest foundation from its input."""
    stiffest = max(foundations, key=lambda each: round(each.subgrade * each.areas.sum(), 3))
    key = ("structure", stiffest.block, stiffest.entry)
    area = var("A", stiffest.areas.sum(), SPRINGS_TABLE)
    if stiffest.block == "rafts":
        formula = var("k_v", stiffest.subgrade, input_ref(*key, "subgrade")) * area
    else:
        wall = inputs.frame_input.walls[stiffest.entry]
        assert wall.line_springs
        if wall.line_springs.vertical:
            length = var("L", area.value / (wall.line_springs.width or wall.thickness), SPRINGS_TABLE)
            formula = var("k_l", wall.line_springs.vertical, input_ref(*key, "line_springs", "vertical")) * length
        else:
            formula = var("k_v", stiffest.subgrade, input_ref(*key, "line_springs", "subgrade")) * area
    text = say("Vertical stiffness of the ground under {name}.", name=stiffest.name)
    sheet.step("ground.stiffness", text, "K_z", formula, "kN/m", agrees=stiffest.subgrade * stiffest.areas.sum())


def _write_rafts(sheet: Sheet, plates: PlateParts) -> None:
    rafts = [each for each in plates.ground.foundations if each.block == "rafts"]
    properties = [plates.rafts[raft.entry] for raft in rafts]
    sheet.table(
        "rafts",
        say(
            "Rafts: shell sections, self-weight $g_w$ and loads. A raft is rigid within each column's section and "
            "along each wide column"
        ),
        Column(say("Foundation"), [raft.name for raft in rafts]),
        Column(notation("$t$"), np.array([each.section.thickness for each in properties]), "m"),
        Column(notation("$E_s$"), np.array([each.section.E for each in properties]), "kN/m²"),
        Column(say("Elements"), np.array([len(raft.cells) for raft in rafts])),
        Column(notation("$g_w$"), np.array([each.weight for each in properties]), "kN/m²"),
        Column(notation("$g_k$"), np.array([each.loads[PERMANENT] for each in properties]), "kN/m²"),
        Column(notation("$q_k$"), np.array([each.loads[IMPOSED] for each in properties]), "kN/m²"),
        uses=[input_ref("structure", "rafts")],
        rows=printed_rows(len(rafts)),
    )
