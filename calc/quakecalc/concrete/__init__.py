"""The resistance of reinforced concrete sections to bending with an axial force, EN 1992-1-1 6.1.

In go the shapes, bars and strengths of sections, and their loads. Out come numbers: resistances, utilisations and the
state at failure. Whole arrays of sections are solved at once.

Units are m, kN and kPa. Forces and strains are positive in compression. The axes y and z pass through the gross
section's centroid. My = Σ F z compresses the +z side, and Mz = Σ F y the +y side.
"""

from quakecalc.concrete.biaxial import AxialResistance, BiaxialCheck, axial_resistance, biaxial_check
from quakecalc.concrete.failure import (
    ConcreteZone,
    FailureState,
    InteractionCurve,
    biaxial_curve,
    failure_state,
    interaction_curve,
    moment_contour,
)
from quakecalc.concrete.layouts import (
    BeamShape,
    beam_section,
    beam_section_of_areas,
    column_section,
    perimeter_bars,
    round_section,
)
from quakecalc.concrete.materials import STEEL_MODULUS, Strengths, design_strengths, given_strengths
from quakecalc.concrete.sections import Bars, ConcreteSection, SectionBatch, section_batch
from quakecalc.concrete.uniaxial import (
    MINUS_Y,
    MINUS_Z,
    PLUS_Y,
    PLUS_Z,
    ResistanceRange,
    compressed_depth,
    moment_resistance,
    resistance_range,
)
from quakecalc.concrete.walls import BoundaryLayout, WallPiece, wall_section

__all__ = [
    "MINUS_Y",
    "MINUS_Z",
    "PLUS_Y",
    "PLUS_Z",
    "STEEL_MODULUS",
    "AxialResistance",
    "Bars",
    "BeamShape",
    "BiaxialCheck",
    "BoundaryLayout",
    "ConcreteSection",
    "ConcreteZone",
    "FailureState",
    "InteractionCurve",
    "ResistanceRange",
    "SectionBatch",
    "Strengths",
    "WallPiece",
    "axial_resistance",
    "beam_section",
    "beam_section_of_areas",
    "biaxial_check",
    "biaxial_curve",
    "column_section",
    "compressed_depth",
    "design_strengths",
    "failure_state",
    "given_strengths",
    "interaction_curve",
    "moment_contour",
    "moment_resistance",
    "perimeter_bars",
    "resistance_range",
    "round_section",
    "section_batch",
    "wall_section",
]
