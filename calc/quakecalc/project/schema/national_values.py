"""The keys of the `national` block, and of the file of a national set, as the user writes them.

After loading they are merged into one `National`. Clause numbers are those of EN 1998-1.
"""

from typing import Annotated, Literal

from pydantic import Field

from quakecalc.project.schema.analyses import ImportanceClass, ImportanceFactor
from quakecalc.project.schema.gravity_loads import Category
from quakecalc.project.schema.measures import FACTOR, Measure
from quakecalc.project.schema.quantities import File, InputBlock, PeakAcceleration, Period, Share

SpectrumType = Literal["1", "2"]
Threshold = Annotated[float, Measure("an acceleration", unit="g", other_units="m/s2", least=0, most=0.5)]  # in g
Amplification = Annotated[float, FACTOR.but(most=5)]
PartialFactor = Annotated[float, FACTOR.but(least=1, above=None, most=2)]
LongTermFactor = Annotated[float, FACTOR.but(least=0.8, above=None, most=1)]
ReductionFactor = Annotated[float, FACTOR.but(most=1)]
HazardExponent = Annotated[float, FACTOR.but(least=1, above=None, most=10)]


class CornerPeriods(InputBlock):
    """The periods, in s, at which a spectrum changes its shape."""

    TB: Period | None = Field(default=None, description="Period at the start of the constant acceleration branch.")
    TC: Period | None = Field(default=None, description="Period at the end of the constant acceleration branch.")
    TD: Period | None = Field(default=None, description="Period at the start of the constant displacement branch.")


class HorizontalShape(CornerPeriods):
    """The horizontal spectrum on one ground type, 3.2.2.2."""

    S: Amplification | None = Field(default=None, description="Soil factor.")


class VerticalShape(CornerPeriods):
    """The vertical spectrum, 3.2.2.3."""

    ratio: Amplification | None = Field(
        default=None, description="Ratio avg / ag of vertical to horizontal ground acceleration."
    )


class Zone(InputBlock):
    """A seismic zone. It needs both keys, but an override may take one of them from the set."""

    agR: PeakAcceleration | None = Field(default=None, description="Reference peak ground acceleration.")
    spectrum_type: Literal[1, 2] | None = Field(default=None, description="Spectrum type in the zone.")


class ConcreteFactors(InputBlock):
    """For fcd = αcc fck / γc in the seismic design situation, 5.2.4."""

    gamma_c: PartialFactor | None = Field(default=None, description="Partial factor γc.")
    alpha_cc: LongTermFactor | None = Field(
        default=None, description="Coefficient αcc for long-term effects on the compressive strength."
    )


class NationalValues(InputBlock):
    """A national set's file, or a project's overrides. Give only the values that change."""

    name: str = Field(default="", description="Name of the set, printed in the report.")
    importance: dict[ImportanceClass, ImportanceFactor] = Field(
        default={}, description="Importance factor γI by importance class, 4.2.5."
    )
    nu: dict[ImportanceClass, ReductionFactor] = Field(
        default={}, description="Reduction factor ν by importance class, 4.4.3.2."
    )
    beta: Share | None = Field(default=None, description="Lower bound factor β of the design spectrum, 3.2.2.5.")
    k: HazardExponent | None = Field(default=None, description="Exponent for scaling between return periods, 2.1.")
    low_seismicity: dict[Literal["ag", "agS"], Threshold] = Field(
        default={}, description="Thresholds of low seismicity, 3.2.1."
    )
    spectra: dict[SpectrumType, dict[Literal["A", "B", "C", "D", "E"], HorizontalShape]] = Field(
        default={}, description="Horizontal spectra by spectrum type, then by ground type."
    )
    vertical: dict[SpectrumType, VerticalShape] = Field(default={}, description="Vertical spectra by spectrum type.")
    zones: dict[str, Zone] = Field(default={}, description="Seismic zones, by name.")
    phi: dict[Literal["roof", "correlated", "independent", "other"], Share] = Field(
        default={}, description="Coefficient φ by occupancy, 4.2.4; other is for categories D and beyond."
    )
    psi2: dict[Category, Share] = Field(default={}, description="Combination coefficient ψ2 by use category.")
    concrete: ConcreteFactors | None = Field(default=None, description="Factors on the strength of concrete.")


class NationalChoice(InputBlock):
    """The choice of national parameters. Give at most one of set and file.

    May be written as a set's name alone, or as the path of a .yaml file.
    """

    set: str | None = Field(default=None, description="A set that comes with the program: recommended or france.")
    file: File | None = Field(
        default=None, description="File with your own national set. It has the same keys as `overrides`."
    )
    overrides: NationalValues | None = Field(
        default=None, description="National parameters that replace those of the set."
    )
