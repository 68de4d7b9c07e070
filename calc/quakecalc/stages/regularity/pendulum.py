"""Whether a structure is an inverted pendulum, EN 1998-1 5.1.2.

The test uses the share of the mass that is in the top third of the height, in %.
"""

import numpy as np

from quakecalc.ec8.behaviour import TOP_HEAVY
from quakecalc.ec8.model import within
from quakecalc.stages.building.superstructure import floor_levels
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.regularity.structures import SeparateStructure
from quakecalc.structure.geometry.frame import NEAR
from quakecalc.working.blocks import Notice
from quakecalc.working.expr import Expr, series
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet

HEAVY_TOP_FLOOR = 0.55  # of the mass, above which a warning is given. Two nearly equal storeys stay below it.


def check_inverted_pendulum(sheet: Sheet, model: StructuralModel, structure: SeparateStructure) -> bool:
    """Write the test for an inverted pendulum, and return whether the structure is one."""
    if structure.storeys == 1:
        return _check_single_storey(sheet, model, structure)

    text = say(
        "Share of the mass in the upper third of the height, with each floor mass distributed over the storey below. "
        "An inverted pendulum has 50 % or more."
    )
    formula = _share_in_top_third(model, structure)
    share = sheet.step(structure.step_id("regularity.top_mass"), text, structure.symbol("μ_t"), formula, "%", "5.1.2")
    if within(TOP_HEAVY, share.value):
        return True

    masses = structure.masses.value[model.basement_count : structure.top_storey]
    if not within(masses[-1], HEAVY_TOP_FLOOR * masses.sum()):
        text = say("The top floor has over half of the mass. Consider whether the building is an inverted pendulum.")
        sheet.add(Notice(text, ("system",)))
    return False


def _share_in_top_third(model: StructuralModel, structure: SeparateStructure) -> Expr:
    """Return the formula of the share of the mass that is in the top third of the height, in %.

    Each floor's mass is spread over its storey. If it were lumped, two equal storeys would have half in the top third.
    """
    levels = floor_levels(model)[: structure.top_storey]
    storey_heights = model.storey_heights.value[: structure.top_storey]
    start_of_top_third = 2 / 3 * levels[-1]
    fractions = ((levels - start_of_top_third) / storey_heights).clip(0, 1)  # of each storey, within the top third

    upper_storeys = np.flatnonzero(fractions > 1e-4).tolist()
    upper_mass = series(structure.masses.at(j=j) * round(fractions[j], 4) for j in upper_storeys)
    total_mass = series(structure.masses.at(j=j) for j in range(model.basement_count, structure.top_storey))
    return 100 * upper_mass / total_mass


def _check_single_storey(sheet: Sheet, model: StructuralModel, structure: SeparateStructure) -> bool:
    """Write and return whether one storey stands on columns whose tops are not tied in every direction."""
    elements = structure.lowest_elements
    if not model.member_model or not elements or any(element.is_wall for element in elements):
        return False

    # The rank is 0 for a single column, 1 for a single row of columns, and 2 otherwise.
    heads = model.member_model.frame.xyz[[column.head for column in elements], :2]
    tied_directions = np.linalg.matrix_rank(heads - heads[0], tol=2 * NEAR)
    if tied_directions < len(model.directions):
        text = say("A single storey on one column, or on one row of columns, is an inverted pendulum (5.1.2).")
        sheet.paragraph(text)
        return True

    text = say(
        "A single-storey frame with the column tops connected in both directions is not an inverted pendulum, provided "
        "that $ν_d$ ≤ 0.3 in every column (5.1.2). The engineer must check this condition."
    )
    sheet.paragraph(text)
    return False
