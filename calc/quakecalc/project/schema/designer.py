"""The blocks of a project file that hold an import's account, and the results of the designer's own model."""

from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from quakecalc.project import import_topics as topics
from quakecalc.project.schema.analyses import Direction, SpectrumTable
from quakecalc.project.schema.measures import MASS, NUMBER, RATIO
from quakecalc.project.schema.quantities import Between, Frozen, Length, Mass, Period, Weight

if TYPE_CHECKING:
    Counted = str
    Approximated = str
    LeftOut = str
    Found = str
else:
    Counted, Approximated, LeftOut, Found = (
        Literal[tuple(group)] for group in (topics.READ, topics.APPROXIMATED, topics.LEFT_OUT, topics.REVIEW)
    )
Tally = Annotated[int, Between(0, 10**9)]
Ratio = Annotated[float, RATIO.but(least=None, above=0)]
FloorMass = Annotated[float, MASS.but(least=None, above=0)]


class Item(Frozen):
    """The parts of the imported model of which one thing is said."""

    count: Tally = Field(default=1, description="How many there are.")
    names: tuple[str, ...] = Field(default=(), description="The first of them.")
    line: Tally | None = Field(default=None, description="Of the first, in the model's file.")


class Finding(Item):
    """What the review of the imported model found."""

    understates: Annotated[float, NUMBER.but(least=1)] = Field(
        default=1.0, description="A check passes only if it would with its demand times this."
    )


class Imported(Frozen):
    """The account that `quakecalc import` gives of a model. Delete an entry once it is mended."""

    program: str = Field(description="What wrote the model.")
    units: str = Field(default="", description="Of the model's file.")
    read: dict[Counted, Tally] = Field(default={}, description="How many of each kind were read.")
    approximated: dict[Approximated, Item] = Field(default={}, description="What the project says differently.")
    left_out: dict[LeftOut, Item] = Field(default={}, description="What the project does not say.")
    review: dict[Found, Finding] = Field(default={}, description="What a checker should ask the designer.")


class Designer(Frozen):
    """Results of another model of the building, from any program. The report sets them beside its own."""

    program: str = Field(default="", description="Where they come from.")
    tolerance: Ratio = Field(default=0.05, description="The largest difference that passes, as a share of theirs.")
    periods: tuple[Period, ...] = Field(default=(), description="From the longest.")
    mass: FloorMass | None = Field(default=None, description="Of all floors together.")
    masses: tuple[Mass, ...] = Field(default=(), description="One per storey, from the bottom; 0 where not known.")
    diaphragm_masses: tuple[Mass, ...] = Field(
        default=(), description="As masses, but only what lies in rigid diaphragms."
    )
    base_shear: dict[Direction, Weight] = Field(
        default={}, description="From the spectrum in that direction alone, without accidental torsion."
    )
    drifts: dict[Direction, tuple[Length, ...]] = Field(
        default={}, description="One per storey, at the mass centre, from the same analysis and not multiplied by q."
    )
    drift_ratios: dict[Direction, tuple[Ratio, ...]] = Field(
        default={}, description="The same drifts over the storeys' heights."
    )
    spectra: dict[Direction, SpectrumTable] = Field(
        default={}, description="With their scale factors. They are held against the spectrum of `seismic`."
    )
