"""The site: ground type, spectrum type and reference acceleration. Sections 2.1, 3.1 and 3.2.1."""

from collections.abc import Sequence
from itertools import accumulate

from quakecalc.working.expr import Expr, ln, series

DEPTH = 30.0  # m
TOPOGRAPHY = {"flat": 1.0, "slope": 1.2, "ridge": 1.4}  # a ridge is narrow, and steeper than 30°
INTENSITY = {"VII": 0.1, "VIII": 0.2, "IX": 0.4}  # in g: a rule of thumb for MSK and EMS-98, not from the standard


def top_layers(thicknesses: Sequence[float]) -> list[float]:
    """The part of each layer that lies in the top 30 m."""
    tops = accumulate(thicknesses, initial=0.0)
    return [min(h, DEPTH - top) for h, top in zip(thicknesses, tops, strict=False) if top < DEPTH - 1e-9]


def average_velocity(thicknesses: Sequence[Expr], velocities: Sequence[Expr]) -> Expr:
    """vs,30 in m/s, eq. 3.1."""
    return DEPTH / series(h / v for h, v in zip(thicknesses, velocities, strict=True))


def ground_from_velocity(vs30: float) -> str:
    """Table 3.1. At 360 m/s, which the table gives to both, the softer type is taken."""
    vs30 = round(vs30, 6)
    return "A" if vs30 > 800 else "B" if vs30 > 360 else "C" if vs30 >= 180 else "D" if vs30 >= 100 else "S1"


def soft_cover(thicknesses: Sequence[float], velocities: Sequence[float]) -> float | None:
    """The depth of the cover if the profile is type E: 5 to 20 m of type C or D over vs > 800 m/s. Table 3.1."""
    count = max((i + 1 for i, v in enumerate(velocities) if v <= 800), default=0)
    depth = round(sum(thicknesses[:count]), 6)
    if count == len(velocities) or not 5 <= depth <= 20:
        return None
    mean = depth / sum(h / v for h, v in zip(thicknesses[:count], velocities, strict=False))
    return depth if round(mean, 6) <= 360 else None


def very_soft_depth(thicknesses: Sequence[float], velocities: Sequence[float]) -> float:
    """In m, of the layers below 100 m/s. Type S1 has 10 m or more of such clay, whatever lies beneath. Table 3.1."""
    return round(sum(h for h, v in zip(thicknesses, velocities, strict=True) if v < 100), 6)


def ground_from_blows(nspt: float) -> str:
    """Table 3.1, blows per 30 cm."""
    return "B" if nspt > 50 else "C" if nspt >= 15 else "D"


def ground_from_strength(cu: float) -> str:
    """Table 3.1, undrained shear strength in kPa."""
    return "B" if cu > 250 else "C" if cu >= 70 else "D"


def spectrum_type(magnitude: float) -> int:
    """3.2.2.2(2), from the surface-wave magnitude."""
    return 2 if magnitude <= 5.5 else 1


def return_period(probability: Expr, lifetime: Expr) -> Expr:
    """In years, 2.1(1)."""
    return -(lifetime / ln(1 - probability))


def scaled_acceleration(reference: Expr, period: Expr, k: Expr) -> Expr:
    """From 475 years to another return period, 2.1(4)."""
    return reference * (period / 475) ** (1 / k)


def low_seismicity(ag: float, soil_factor: float, limit: float, limit_with_soil: float) -> bool:
    """3.2.1(4); all accelerations in g."""
    return round(ag, 9) <= limit or round(ag * soil_factor, 9) <= limit_with_soil
