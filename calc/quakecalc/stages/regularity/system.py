"""Find the walls' and braces' shares of the base shear in each direction, under a static horizontal trial load.

The shares classify the structural system, EN 1998-1 5.1.2 and 6.3.1. Forces are in kN, and shares in %.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.ec8.behaviour import MOST_IN_WALLS
from quakecalc.ec8.model import within
from quakecalc.ec8.secondary import SECONDARY_LIMIT
from quakecalc.project.schema.materials import Material
from quakecalc.stages.building.walls import cores, whole_walls
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.regularity.coupled_walls import WALL_ANGLE_LIMIT
from quakecalc.stages.regularity.coupling import write_degree_of_coupling
from quakecalc.stages.regularity.framing import bays_of_frames, bracing_type, has_no_frame, lowest_diagonals
from quakecalc.stages.regularity.structures import SeparateStructure
from quakecalc.stages.regularity.trial import TRIAL_LOAD, base_shear_in, forces_at_feet, overturning_component
from quakecalc.structure.elements.sections import CONCRETE_MODULUS_RANGE
from quakecalc.structure.geometry.drawing.draft import WallPlan
from quakecalc.structure.geometry.vertical_elements import VerticalElement
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Column
from quakecalc.working.expr import Expr, series, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet, numbered

LEAST_STEEL_MODULUS = 150e6  # kN/m²: well above that of any concrete, and below that of any steel
MOST_WALLS_PRINTED = 20


@dataclass(frozen=True)
class LateralSystem:
    """What resists one direction. A field is None where the model does not show it."""

    fewest_bays: int | None = None  # of any frame, which errs on the safe side
    most_bays: int | None = None
    walls: int | None = None  # how many; walls that touch count as one
    wall_aspect: Expr | None = None  # α0: the walls' summed heights over their summed lengths
    wall_share: float | None = None  # of the base shear, %
    coupling: float = 0.0  # the share of the walls' base moment that their axial forces resist, %
    brace_share: float = 0.0  # of the base shear, %
    bracing: str = "diagonal"  # or "v", or "eccentric"
    unframed: bool = False  # flat slabs, or walls bent across their plane, take a part that is not secondary


def primary_material(model: StructuralModel, materials: Mapping[str, Material]) -> str | None:
    """Return "concrete" or "steel" if all the primary members are of that kind, or else None.

    `materials` are those of the sections and the walls. An infill's is not among them.
    """
    if model.member_model is None:
        return None
    names = set(materials)
    frame = model.member_model.frame
    if frame.secondary.any():
        sections = {frame.sections[member] for member in frame.reported_members if not frame.secondary[member]}
        names &= {model.member_model.gross_sections[section].material for section in sections}
    kinds = {_material_kind(materials[name]) for name in names}
    if len(kinds) == 1:
        return kinds.pop()
    return None


def _material_kind(material: Material) -> str | None:
    """Return "concrete", "steel" or None. Without a class or a grade, the modulus decides."""
    modulus = material.E or 0.0
    if material.grade:
        return "steel"
    if material.concrete_class or CONCRETE_MODULUS_RANGE[0] <= modulus <= CONCRETE_MODULUS_RANGE[1]:
        return "concrete"
    if modulus >= LEAST_STEEL_MODULUS:
        return "steel"
    return None


def write_lateral_system(
    sheet: Sheet, model: StructuralModel, response: Response, structure: SeparateStructure, direction: str
) -> LateralSystem:
    """Write the shares of a structure's base shear in one direction, and return what resists that direction.

    `response` is that to the trial load in the direction.
    """
    lowest = structure.lowest_elements
    lowest_walls = [element for element in lowest if element.is_wall]
    full_height_walls = whole_walls(model, direction, WALL_ANGLE_LIMIT, lowest)
    wall_aspect = _write_wall_sizes(sheet, model, structure, direction, full_height_walls)
    frame = model.frame
    if not frame:
        # A cantilever that is no wall may stand for any system.
        return LateralSystem(
            walls=len(full_height_walls) or None,
            wall_aspect=wall_aspect,
            wall_share=100.0 if lowest_walls else None,
        )

    struts, braces = lowest_diagonals(model, frame, structure)
    base_shear = _write_base_shear(sheet, model, response, structure, direction, struts, braces)

    wall_share = 0.0
    coupling = 0.0
    if lowest_walls:
        wall_share = _write_wall_share(sheet, model, response, structure, direction, base_shear)
        if not within(wall_share, MOST_IN_WALLS["wall_dual"]):
            coupling = write_degree_of_coupling(sheet, model, response, structure, direction)

    brace_share = 0.0
    shear_in_braces = base_shear_in(frame, response, braces, direction)
    if abs(shear_in_braces) > 1e-6 * TRIAL_LOAD:
        text = say("Base shear in the braces in {direction} under the reference load.", direction=direction)
        step_id = structure.step_id(f"regularity.brace_shear.{direction}")
        symbol = _symbol(model, structure, "V_br", direction)
        braces_shear = sheet.given(step_id, text, symbol, shear_in_braces, "kN", "stiffness")
        text = say("Share of the base shear in {direction} that the braces resist.", direction=direction)
        formula = 100 * braces_shear / base_shear
        step_id = structure.step_id(f"regularity.braces.{direction}")
        symbol = _symbol(model, structure, "μ_b", direction)
        brace_share = sheet.step(step_id, text, symbol, formula, "%", "6.3.1").value

    # What the cores and the braces leave must be carried by frames, unless it is small enough to be secondary.
    wall_cores = cores(frame, lowest_walls, direction, WALL_ANGLE_LIMIT)
    core_members = np.array([lowest_walls[i].member for core in wall_cores for i in core], int)
    shear_in_cores = base_shear_in(frame, response, core_members, direction)
    remaining_share = 100 - 100 * shear_in_cores / base_shear.value - brace_share
    needs_frames = not within(remaining_share, SECONDARY_LIMIT)

    bays = bays_of_frames(frame, lowest, direction)
    return LateralSystem(
        fewest_bays=min(bays, default=None),
        most_bays=max(bays, default=None),
        walls=len(wall_cores) or None,
        wall_aspect=wall_aspect,
        wall_share=wall_share,
        coupling=coupling,
        brace_share=brace_share,
        bracing=bracing_type(model, frame, braces, direction),
        unframed=needs_frames and has_no_frame(model, frame, lowest, direction),
    )


def _symbol(model: StructuralModel, structure: SeparateStructure, stem: str, direction: str) -> str:
    return structure.symbol(model.symbol_in_direction(stem, direction))


def _write_wall_sizes(
    sheet: Sheet, model: StructuralModel, structure: SeparateStructure, direction: str, walls: Sequence[WallPlan]
) -> Expr | None:
    """Write the walls' heights and lengths. Return the formula of α0 = Σhw / Σlw, or None without walls."""
    if not walls:
        return None
    table_id = structure.table_id(f"wall-sizes-{direction}")
    sheet.table(
        table_id,
        say("Heights and lengths of the walls in {direction}", direction=direction),
        numbered(say("Wall"), len(walls)),
        Column(notation("$h_w$"), [wall.height for wall in walls], "m"),
        Column(notation("$l_w$"), [wall.length for wall in walls], "m"),
        uses=["members"],
        rows=(),
        quiet=True,  # the step that sums them prints each one
    )
    heights = []
    lengths = []
    for number, wall in enumerate(walls, 1):
        heights.append(var(_symbol(model, structure, f"h_w,{number}", direction), wall.height, table_id))
        lengths.append(var(_symbol(model, structure, f"l_w,{number}", direction), wall.length, table_id))
    return series(heights) / series(lengths)


def _write_base_shear(
    sheet: Sheet,
    model: StructuralModel,
    response: Response,
    structure: SeparateStructure,
    direction: str,
    struts: Indices,
    braces: Indices,
) -> Expr:
    """Return the base shear that the structural system carries. For a tower, write its part of the trial load."""
    frame = model.frame
    assert frame
    base_shear = var("V_t", TRIAL_LOAD, "elevation")
    if structure.name:
        columns_and_walls = [element.member for element in structure.lowest_elements]
        members = np.array([*columns_and_walls, *struts, *braces], int)
        tower_shear = base_shear_in(frame, response, members, direction)
        text = say("Base shear of this structure in {direction} under the reference load.", direction=direction)
        step_id = structure.step_id(f"regularity.shear.{direction}")
        symbol = _symbol(model, structure, "V_t", direction)
        base_shear = sheet.given(step_id, text, symbol, tower_shear, "kN", "stiffness")

    # Infills are no part of the structural system, so the shares are of what they leave.
    shear_in_struts = base_shear_in(frame, response, struts, direction)
    if shear_in_struts:
        text = say("Base shear in the infills in {direction} under the reference load.", direction=direction)
        step_id = structure.step_id(f"regularity.infill_shear.{direction}")
        symbol = _symbol(model, structure, "V_infill", direction)
        base_shear -= sheet.given(step_id, text, symbol, shear_in_struts, "kN", "stiffness")
    return base_shear


def _in_plane_shears(walls: Sequence[VerticalElement], forces: Matrix, direction: str) -> Vector:
    """Return the part of each wall's force [wall, xyz] that lies in its own plane, resolved along the direction.

    A wall counts in its own plane only. Across that plane, it bends as a column does.
    """
    wall_axes = np.array([(np.cos(wall.angle), np.sin(wall.angle)) for wall in walls])
    in_plane = (forces[:, :2] * wall_axes).sum(axis=1)
    shears = in_plane * wall_axes[:, "xy".index(direction)]
    shears[np.abs(shears) < 1e-9 * TRIAL_LOAD] = 0.0  # round-off
    return shears


def _write_wall_share(
    sheet: Sheet,
    model: StructuralModel,
    response: Response,
    structure: SeparateStructure,
    direction: str,
    base_shear: Expr,
) -> float:
    """Write the table of the walls' shears, and write and return their share of the base shear."""
    frame = model.frame
    assert frame
    walls = [element for element in structure.lowest_elements if element.is_wall]
    forces, moments = forces_at_feet(frame, response, [wall.member for wall in walls])
    shears = _in_plane_shears(walls, forces, direction)
    positions = frame.xyz[[wall.foot for wall in walls], "xy".index(direction)]

    table_id = structure.table_id(f"wall-shears-{direction}")
    sheet.table(
        table_id,
        say(
            "Base forces of the walls under the reference load in {direction}; $V$ is the in-plane shear along the "
            "load",
            direction=direction,
        ),
        Column(say("Member"), [frame.members[wall.member] for wall in walls]),
        Column(notation("$l_w$"), [wall.length for wall in walls], "m"),
        Column(notation("$t$"), [wall.thickness for wall in walls], "m"),
        Column(notation("$V$"), shears, "kN"),
        Column(notation(f"${direction}$"), positions, "m"),
        Column(notation("$N$"), forces[:, 2].round(6), "kN"),
        Column(notation("$M$"), overturning_component(moments, direction).round(6), "kNm"),
        uses=["elevation"],
        rows=np.flatnonzero(shears)[:MOST_WALLS_PRINTED],
    )

    text = say("Sum of the walls' base shears in {direction}.", direction=direction)
    step_id = structure.step_id(f"regularity.wall_shear.{direction}")
    wall_shear = sheet.given(step_id, text, _symbol(model, structure, "V_w", direction), shears.sum(), "kN", table_id)

    text = say(
        "Share of the base shear in {direction} that the walls resist. Above 65 % the building is a wall system.",
        direction=direction,
    )
    share = 100 * wall_shear / base_shear
    step_id = structure.step_id(f"regularity.walls.{direction}")
    return sheet.step(step_id, text, _symbol(model, structure, "μ_w", direction), share, "%", "5.1.2").value
