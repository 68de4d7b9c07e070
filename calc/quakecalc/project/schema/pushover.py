"""The `pushover` block: the pushes to make, and the strengths of the plastic hinges. Units are kN, m and rad."""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field

from quakecalc.project import limits
from quakecalc.project.schema.measures import FORCE, LENGTH, MOMENT, RATIO, Measure
from quakecalc.project.schema.quantities import Between, InputBlock

PushDirection = Literal["x", "x+", "x-", "y", "y+", "y-"]
PushPattern = Literal["uniform", "modal", "height"]
# The signs of the strengths are checked by a rule, which can explain them.
YieldMoment = Annotated[float, MOMENT]
YieldForce = Annotated[float, FORCE]
PlasticRotation = Annotated[
    float,
    Measure("a rotation", unit="rad", other_units="deg", above=0, most=0.5, bare_range=(0, 0.5), mistaken_unit="deg"),
]
PlasticElongation = Annotated[float, LENGTH.but(bare_range=(0, 1), mistaken_unit="mm")]
RoofDisplacement = Annotated[float, LENGTH.but(most=20, bare_range=(0, 10), mistaken_unit="mm")]


class HingeInput(InputBlock):
    """The hinges of some members. A later entry changes only the keys that it gives."""

    members: str | tuple[str, ...] = Field(description="Members, by name or by a pattern such as `B-*`.")
    My: YieldMoment | tuple[YieldMoment, YieldMoment] | None = Field(
        default=None,
        description="Mean strength about local y at both ends: one value, or [positive, negative] as magnitudes. A "
        "positive moment stretches a beam's underside and a column's +x side.",
    )
    Mz: YieldMoment | tuple[YieldMoment, YieldMoment] | None = Field(
        default=None, description="Likewise about local z. A positive moment stretches the −y face."
    )
    N: YieldForce | tuple[YieldForce, YieldForce] | None = Field(
        default=None,
        description="Mean axial strength of a bar, or of each diagonal of an infill: one value, or [tension, "
        "compression] as magnitudes.",
    )
    hardening: Annotated[float, RATIO] | None = Field(
        default=None, description="Stiffness of a hinge that turns, as a share of 6 EI / L, or of EA / L for a bar."
    )
    rotation: PlasticRotation | None = Field(default=None, description="Plastic rotation that a hinge can take.")
    elongation: PlasticElongation | None = Field(
        default=None, description="Plastic elongation or shortening that a bar can take."
    )


@dataclass(frozen=True)
class PushCase:
    """One push."""

    direction: str  # "x" or "y"
    sense: int  # +1 or −1
    pattern: str
    eccentricity: float  # the share of each floor's width by which its force is moved; signed

    @property
    def name(self) -> str:
        """The name in the report and in results.json, such as "x+ modal e-"."""
        parts = [self.direction + _sign(self.sense), self.pattern]
        if self.eccentricity:
            parts.append("e" + _sign(self.eccentricity))
        return " ".join(parts)

    @property
    def id(self) -> str:
        """The name within the ids of steps and the names of files, such as "x_plus-modal-e_minus"."""
        return self.name.replace("-", "_minus").replace("+", "_plus").replace(" ", "-")


def _sign(value: float) -> str:
    return "+" if value > 0 else "-"


class Pushover(InputBlock):
    """Non-linear static analysis by the N2 method, 4.3.3.4.2 and Annex B. Needs a frame and `seismic`."""

    directions: Annotated[tuple[PushDirection, ...], Between(1, 6)] | None = Field(
        default=None, description="Directions of the pushes. x means x+ and x-. Absent: all."
    )
    patterns: Annotated[tuple[PushPattern, ...], Between(1, 3)] = Field(
        default=("uniform", "modal"), description="Patterns of the lateral forces over the height."
    )
    accidental_eccentricity: Annotated[float, RATIO.but(below=None, most=0.5)] | None = Field(
        default=None, description="In a spatial model, as a share of each floor's width. Absent: as in rsa."
    )
    report_at: Annotated[tuple[RoofDisplacement, ...], Between(0, 100)] = Field(
        default=(), description="Displacements of the roof at which the base shear is reported. The curve reaches them."
    )
    hinges: Annotated[tuple[HingeInput, ...], Between(0, limits.MEMBERS)] = Field(
        default=(), description="Strengths of the hinges. Other members take theirs from their bars, or stay elastic."
    )

    def cases(self, directions: tuple[str, ...], rsa_eccentricity: float) -> list[PushCase]:
        """Return the pushes, for a model with these directions and this accidental eccentricity in `rsa`."""
        eccentricity = self.accidental_eccentricity
        if eccentricity is None:
            eccentricity = rsa_eccentricity
        eccentricities = [0.0]
        if eccentricity and len(directions) > 1:
            eccentricities = [eccentricity, -eccentricity]

        wanted = set(self.directions or directions)
        cases = []
        for direction in directions:
            for sense in (1, -1):
                if wanted & {direction, direction + _sign(sense)}:
                    for pattern in dict.fromkeys(self.patterns):
                        cases += [PushCase(direction, sense, pattern, signed) for signed in eccentricities]
        return cases
