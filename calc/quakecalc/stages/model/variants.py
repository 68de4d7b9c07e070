"""How the models for gravity and for each sense of sway differ from the model as drawn.

Steel braces in DCM and DCH carry no gravity, and diagonals work in tension only (6.7.2). A rigid floor without a solid
slab does not tie rafters or trusses under gravity. This module finds the braces and floors to which that applies.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from quakecalc.errors import Key
from quakecalc.stages.model.model_input import ModelInput
from quakecalc.stages.model.sections.model_sections import is_steel
from quakecalc.structure.elements.sections import SectionProperties
from quakecalc.structure.geometry.bracing import Bracing, find_bracing, members_of, steep_bars
from quakecalc.structure.geometry.drawing.draft import Draft
from quakecalc.structure.geometry.vertical_elements import VerticalElement
from quakecalc.structure.loads.placing import GravityLoads
from quakecalc.structure.system.assembling.parts import FrameParts
from quakecalc.structure.system.frame_model import ModelVariants
from quakecalc.structure.system.gravity_model.brace_rules import select_brace_rules
from quakecalc.structure.system.gravity_model.floor_ties import FloorTies, choose_floor_ties


def find_variants(
    inputs: ModelInput,
    draft: Draft,
    parts: FrameParts,
    sections: Mapping[str, SectionProperties],
    gravity_loads: GravityLoads,
    vertical_elements: Sequence[VerticalElement],
) -> tuple[Bracing, ModelVariants]:
    """Return the steel bracing, and how the models for gravity and for each sense of sway differ."""
    frame = parts.frame
    mesh = parts.mesh
    patterns = _brace_patterns(inputs, draft)
    may_be_brace = steep_bars(frame) | (np.array(patterns) != "")
    is_loaded = gravity_loads.is_member_loaded
    steel_sections = [name for name, section in sections.items() if is_steel(section)]
    may_be_steel_brace = may_be_brace & np.isin(frame.sections, steel_sections)

    steel_bracing = find_bracing(frame, mesh, vertical_elements, may_be_steel_brace, patterns, is_loaded)
    all_bracing = steel_bracing
    if (may_be_brace != may_be_steel_brace).any():
        all_bracing = find_bracing(frame, mesh, vertical_elements, may_be_brace, patterns, is_loaded)
    dissipative_axes = [axis for axis, ductility in inputs.brace_classes.items() if ductility in ("DCM", "DCH")]
    rules = select_brace_rules(steel_bracing, dissipative_axes)

    ties = FloorTies()
    if parts.gravity_loads:
        # The beams of a braced bay and those of a Vierendeel girder are its chords.
        planted_columns = [
            element.member for element in vertical_elements if not element.is_carried and not element.is_wall
        ]
        struts = np.array([*members_of(rules.without_gravity), *planted_columns], int)
        slab_entries = inputs.frame_input.slabs
        has_thickness = np.array([bool(slab_entries[slab.entry].thickness) for slab in draft.slabs], bool)
        braces = members_of(all_bracing.concentric)
        ties = choose_floor_ties(frame, mesh, parts.membership, parts.rigidity, braces, struts, has_thickness)
    return steel_bracing, ModelVariants(rigidity=parts.rigidity, braces=rules, ties=ties)


def _brace_patterns(inputs: ModelInput, draft: Draft) -> list[str]:
    """Return per member the pattern of its entry in `structure.braces`, or "" if it has no such entry."""
    pattern_by_key: dict[Key, str] = {}
    for entry, brace in enumerate(inputs.frame_input.braces):
        pattern_by_key["structure", "braces", entry] = brace.pattern
    return [pattern_by_key.get(bar.key, "") for bar in draft.bars.values()]
