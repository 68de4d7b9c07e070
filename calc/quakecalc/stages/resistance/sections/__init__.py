"""The working and the figures of one reinforced concrete section, whether of a beam, a column or a wall.

In comes a section of `quakecalc.concrete`, with its state at failure or its demands. Out come the steps, the table and
the figures by which a calculator can confirm a resistance that was found by iteration.
"""

from quakecalc.stages.resistance.sections.interaction import (
    BiaxialDemands,
    SectionDemands,
    biaxial_figure,
    interaction_figure,
)
from quakecalc.stages.resistance.sections.resistance_working import write_resistance

__all__ = ["BiaxialDemands", "SectionDemands", "biaxial_figure", "interaction_figure", "write_resistance"]
