"""The `design_effects` block: what capacity design needs to know and the model does not show."""

from typing import Annotated, Literal

from pydantic import Field

from quakecalc.project.schema.measures import FACTOR
from quakecalc.project.schema.quantities import InputBlock

Overstrength = Annotated[float, FACTOR.but(least=1, above=None, most=20)]
StrutCotangent = Annotated[float, FACTOR.but(least=1, above=None, most=2.5)]


class DesignEffects(InputBlock):
    """Data for the checks and design forces of the seismic design situation. Needs gravity loads and `seismic`."""

    ductility: Literal["DCL", "DCM", "DCH"] | None = Field(
        default=None, description="Ductility class, where q is given as a number."
    )
    overstrength: Overstrength | dict[str, Overstrength] | None = Field(
        default=None,
        description="Overstrength Ω = Rd / Ed at the base: one value for all, or values by name or pattern of "
        "supports, walls and groups. The last match applies. Absent: upper bounds of the design forces are "
        "reported.",
    )
    shared_foundation: bool = Field(
        default=False,
        description="The foundation is a raft or has foundation beams. Where no Ω is given, Ω = 1 and γRd = 1.4 are "
        "used, 4.4.2.6(8).",
    )
    cot_theta: StrutCotangent = Field(
        default=1.0, description="cot θ of the struts in the walls' webs. The tension shift is lw cot θ."
    )
