"""Writes the working of the walls' degree of coupling, EN 1998-1 5.1.2. `coupled_walls.py` finds the numbers.

Forces are in kN, moments in kNm and lengths in m. The report gives the degree of coupling in %.
"""

from collections.abc import Sequence

from quakecalc.stages.model import StructuralModel
from quakecalc.stages.regularity.coupled_walls import WallCoupling, find_coupling, has_bending_slabs
from quakecalc.stages.regularity.structures import SeparateStructure
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Column
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet


def write_degree_of_coupling(
    sheet: Sheet, model: StructuralModel, response: Response, structure: SeparateStructure, direction: str
) -> float:
    """Write and return the share of the walls' base moment that their axial forces resist, in %.

    `response` is that to the trial load in the direction.
    """
    coupling = find_coupling(model, response, structure.lowest_elements, direction)
    if not coupling.is_coupled:
        if has_bending_slabs(model):
            text = say(
                "There are no coupled walls in {direction}: no lintel or beam joins two walls, and coupling by slabs "
                "is not counted.",
                direction=direction,
            )
        else:
            text = say("There are no coupled walls in {direction}.", direction=direction)
        sheet.paragraph(text)
        return 0.0

    def symbol(stem: str) -> str:
        return structure.symbol(model.symbol_in_direction(stem, direction))

    step_id = structure.step_id(f"regularity.coupling.{direction}")
    table_id = structure.table_id(f"wall-shears-{direction}")
    if coupling.has_piers:
        table_id = table_id.replace("shears", "piers")
        _write_pier_table(sheet, table_id, coupling, direction)

    text = say(
        "Sum of the base bending moments of the individual walls in {direction}. A core counts as one wall.",
        direction=direction,
    )
    own_moment = sheet.given(f"{step_id}.own", text, symbol("M_w"), coupling.own_moment, "kNm", table_id)

    text = say("Moment resisted by the axial forces in adjacent walls.")
    axial_couple = sheet.given(f"{step_id}.couple", text, symbol("M_N"), coupling.axial_couple, "kNm", table_id)

    text = say(
        "Degree of coupling: the reduction of the base bending moments of the walls. Coupled walls need at least 25 %."
    )
    share = 100 * axial_couple / (own_moment + axial_couple)
    return sheet.step(step_id, text, symbol("μ_c"), share, "%", "5.1.2").value


def _write_pier_table(sheet: Sheet, table_id: str, coupling: WallCoupling, direction: str) -> None:
    forces = coupling.base_forces
    caption = say(
        "Base forces of the walls and piers under the reference load in {direction}; connected members form one wall",
        direction=direction,
    )
    sheet.table(
        table_id,
        caption,
        Column(say("Member"), forces.names),
        Column(say("Wall"), _core_numbers(coupling.cores, len(forces.names))),
        Column(notation("$A$"), forces.areas, "m²"),
        Column(notation(f"${direction}$"), forces.positions, "m"),
        Column(notation("$N$"), forces.vertical_forces.round(6), "kN"),
        Column(notation("$M$"), forces.moments.round(6), "kNm"),
        uses=["elevation"],
    )


def _core_numbers(cores: Sequence[Sequence[int]], piece_count: int) -> list[str]:
    """Return the number of each piece's core, from 1, or a dash for a piece that does not resist the direction."""
    numbers = ["–"] * piece_count
    for number, core in enumerate(cores, 1):
        for piece in core:
            numbers[piece] = str(number)
    return numbers
