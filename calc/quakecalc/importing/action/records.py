"""The seismic actions of a model as a reader gives them, in s and m/s²."""

from dataclasses import dataclass
from typing import NamedTuple

from quakecalc.importing.model import Origin

SpectrumPoints = tuple[tuple[float, float], ...]  # pairs of T in s and Sa in m/s²


class EurocodeSite(NamedTuple):
    """What fixes the elastic spectrum of a Eurocode 8 function or load."""

    ag: float  # in g, including the importance factor
    ground: str  # A to E
    spectrum_type: int
    country: str = ""  # empty for the recommended values
    own_shape: tuple[tuple[str, float], ...] = ()  # S, TB, TC and TD, if the model states them for another country


class EurocodeParameters(NamedTuple):
    """The parameters of a Eurocode 8 design spectrum."""

    site: EurocodeSite
    q: float

    @property
    def text(self) -> str:
        """Return the parameters as the user reads them."""
        site = self.site
        return f"ag = {site.ag:g} g, ground {site.ground}, type {site.spectrum_type}, q = {self.q:g}"


@dataclass(frozen=True)
class SeismicCase:
    """One horizontal direction of a response spectrum case, or of a static Eurocode 8 load."""

    origin: Origin  # of the case or the load
    function: Origin  # of the spectrum; for a static load, the load itself
    direction: str  # x or y
    eurocode: EurocodeParameters | None = None
    is_static: bool = False
    points: SpectrumPoints = ()  # already multiplied by the scale factor; none if the values are not known
    scale: float = 1.0  # the scale factor divided by g; also 1 where it only converts the function's own unit
    damping: float = 0.05
    combination: str = "cqc"  # of the modes: cqc, srss or abs
    has_eccentricity: bool = False  # an accidental one
    in_combination: bool = False  # a load combination uses it
    in_strength_combination: bool = False  # a load combination that is marked for the design of members uses it

    @property
    def peak(self) -> float:
        """Return the largest spectral acceleration in m/s², or 0 if the values are not known."""
        return max((acceleration for _, acceleration in self.points), default=0.0)

    @property
    def text(self) -> str:
        """Return the function's name with what tells it from others, such as "SD (ag = 0.3 g, ...)"."""
        if self.eurocode:
            return f"{self.function.name} ({self.eurocode.text})"
        if self.points:
            return f"{self.function.name} in {self.origin.name} (peak {self.peak:.3g} m/s²)"
        return f"{self.function.name} in {self.origin.name}"


@dataclass(frozen=True)
class ModelActions:
    """All seismic actions of a model."""

    cases: tuple[SeismicCase, ...]
    unused: tuple[SeismicCase, ...] = ()  # Eurocode 8 functions that no case uses; only the user can choose one
