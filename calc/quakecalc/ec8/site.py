"""The site: ground type, spectrum type and reference acceleration. Sections 2.1, 3.1 and 3.2.1."""

from collections.abc import Sequence

from quakecalc.working.expr import Expr, ln, series

DEPTH = 30.0  # m, over which the ground type is judged
# The amplification ST of EN 1998-5 Annex A.
TOPOGRAPHY = {"flat": 1.0, "slope": 1.2, "ridge": 1.4}  # a ridge is narrow, and steeper than 30°
INTENSITY = {"VII": 0.1, "VIII": 0.2, "IX": 0.4}  # in g: a rule of thumb for MSK and EMS-98, not from the standard


def top_layers(thicknesses: Sequence[float]) -> list[float]:
    """Return the part of each layer that lies in the top 30 m. Thicknesses are in m, from the surface down."""
    parts = []
    top = 0.0
    for thickness in thicknesses:
        if top < DEPTH - 1e-9:
            parts.append(min(thickness, DEPTH - top))
        top += thickness
    return parts


def average_velocity(thicknesses: Sequence[Expr], velocities: Sequence[Expr]) -> Expr:
    """Return vs,30 in m/s, from the layers of the top 30 m and their shear wave velocities. Eq. 3.1."""
    return DEPTH / series(h / v for h, v in zip(thicknesses, velocities, strict=True))


def ground_from_velocity(vs30: float) -> str:
    """Return the ground type for vs,30 in m/s. Table 3.1 gives 360 m/s to both B and C; the softer is taken."""
    vs30 = round(vs30, 6)
    if vs30 > 800:
        return "A"
    if vs30 > 360:
        return "B"
    if vs30 >= 180:
        return "C"
    if vs30 >= 100:
        return "D"
    return "S1"


def soft_cover(thicknesses: Sequence[float], velocities: Sequence[float]) -> float | None:
    """Return the depth of the cover in m if the profile is of type E, or else None.

    Type E has 5 to 20 m of type C or D over rock with vs > 800 m/s. Table 3.1.
    """
    layers_over_rock = max((i + 1 for i, velocity in enumerate(velocities) if velocity <= 800), default=0)
    cover = thicknesses[:layers_over_rock]
    depth = round(sum(cover), 6)
    reaches_rock = layers_over_rock < len(velocities)
    if not reaches_rock or not 5 <= depth <= 20:
        return None
    travel_time = sum(h / v for h, v in zip(cover, velocities, strict=False))
    return depth if round(depth / travel_time, 6) <= 360 else None


def very_soft_depth(thicknesses: Sequence[float], velocities: Sequence[float]) -> float:
    """Return the total thickness in m of the layers below 100 m/s.

    Type S1 has 10 m or more of such clay, whatever lies beneath. Table 3.1.
    """
    return round(sum(h for h, v in zip(thicknesses, velocities, strict=True) if v < 100), 6)


def ground_from_blows(nspt: float) -> str:
    """Return the ground type for the blows per 30 cm of a standard penetration test. Table 3.1."""
    if nspt > 50:
        return "B"
    if nspt >= 15:
        return "C"
    return "D"


def ground_from_strength(cu: float) -> str:
    """Return the ground type for an undrained shear strength in kPa. Table 3.1."""
    if cu > 250:
        return "B"
    if cu >= 70:
        return "C"
    return "D"


def spectrum_type(magnitude: float) -> int:
    """Return the type of spectrum, 1 or 2, for the surface-wave magnitude Ms. 3.2.2.2(2)."""
    return 2 if magnitude <= 5.5 else 1


def return_period(probability: Expr, lifetime: Expr) -> Expr:
    """Return the return period in years, from the probability of exceedance in a lifetime in years. 2.1(1)."""
    return -(lifetime / ln(1 - probability))


def scaled_acceleration(reference: Expr, period: Expr, k: Expr) -> Expr:
    """Return the acceleration for a return period in years, from the reference one for 475 years. 2.1(4)."""
    return reference * (period / 475) ** (1 / k)


def low_seismicity(ag: float, soil_factor: float, limit: float, limit_with_soil: float) -> bool:
    """Return whether ag or ag S is within its national limit. All accelerations are in g. 3.2.1(4)."""
    return round(ag, 9) <= limit or round(ag * soil_factor, 9) <= limit_with_soil
