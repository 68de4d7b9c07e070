"""The `design_effects` block: what capacity design needs to know and the model does not show."""

from typing import Annotated, Literal

from pydantic import Field

from quakecalc.project.schema.measures import FACTOR
from quakecalc.project.schema.quantities import Frozen

Overstrength = Annotated[float, FACTOR.but(least=1, above=None, most=20)]
StrutCotangent = Annotated[float, FACTOR.but(least=1, above=None, most=2.5)]


class DesignEffects(Frozen):
    """For the checks and design forces of the seismic design situation. Needs gravity loads and `seismic`."""

    ductility: Literal["DCL", "DCM", "DCH"] | None = Field(
        default=None, description="Ductility class, where q is given as a number."
    )
    overstrength: Overstrength | dict[str, Overstrength] | None = Field(
        default=None,
        description="Ω = Rd / Ed at the base: for all, or by names or patterns of supports, walls and groups, of "
        "which the last that matches holds. Absent: the upper bounds are given.",
    )
    shared_foundation: bool = Field(
        default=False, description="A raft or foundation beams: Ω = 1 with γRd = 1.4 where no Ω is given, 4.4.2.6(8)."
    )
    cot_theta: StrutCotangent = Field(
        default=1.0, description="cot θ of the struts in the walls' webs. The tension shift is lw cot θ."
    )
