"""The extremes of the ground pressure, and what they say of uplift. Pressures are in kN/m²; compression is positive."""

import math
from typing import Any

import numpy as np

from quakecalc.arrays import Indices, Vector
from quakecalc.stages.building.plates import GroundModel
from quakecalc.working.message import Message, notation

NEGLIGIBLE_PRESSURE = 1e-6  # kN/m²: anything smaller is round-off
_OVERTURNS = 3.0  # times the eccentricity at which an edge lifts: the resultant then leaves the footing


def largest_points(ground: GroundModel, values: Vector) -> Indices:
    """Return for each foundation the point with the largest value; of equal ones the first, whatever the round-off."""
    points = []
    for number in range(len(ground.foundations)):
        own = ground.points_of(number)
        points.append(own[values[own].round(6).argmax()])
    return np.array(points)


def lifted_shares(ground: GroundModel, pressure: Vector) -> Vector:
    """Return for each foundation the share of its area in which the springs pull."""
    is_pulling = (pressure < -NEGLIGIBLE_PRESSURE).astype(float)
    return ground.sums(is_pulling) / ground.sums(np.ones(len(pressure)))


def pressure_results(ground: GroundModel, most: Vector, least: Vector) -> list[dict[str, Any]]:
    """Return for each foundation its part of results.json, from the largest and the least pressure at each point."""
    highest = largest_points(ground, most)
    lowest = largest_points(ground, -least)
    lifted = lifted_shares(ground, least)
    return [
        {
            "p_max": most[high],
            "p_max_at": ground.xy[high],
            "p_min": least[low],
            "p_min_at": ground.xy[low],
            "uplift_share": share,
        }
        for high, low, share in zip(highest, lowest, lifted, strict=True)
    ]


def place_text(ground: GroundModel, point: int) -> Message:
    """Return the name of a point's foundation, with the point's coordinates."""
    x, y = (ground.xy[point].round(3) + 0.0).tolist()
    name = ground.foundations[ground.foundation_of[point]].name
    return notation("{name} ($x$ = {x} m; $y$ = {y} m)", name=name, x=x, y=y)


def tension_ratios(ground: GroundModel, gravity: Vector, least: Vector) -> Vector:
    """Return for each foundation the pull of the springs over the gravity load, in it and all that it is joined to."""
    pulls = ground.sums(np.where(least < -NEGLIGIBLE_PRESSURE, -least, 0.0))
    loads = ground.sums(gravity)
    ratios = np.zeros(len(pulls))
    for group in set(ground.group_of):
        in_group = np.equal(ground.group_of, group)
        if pull := pulls[in_group].sum():
            load = loads[in_group].sum()
            ratios[in_group] = pull / load if load > 0 else math.inf
    return ratios


def eccentricity_ratio(tension: Any) -> Any:
    """Return u = 6 e / L of a rigid rectangular footing whose springs pull by this share of its load.

    Each edge pulls by (u − 1)² / 4u of the load, and an envelope has both edges. `tension` may be an expression.
    """
    return 1 + tension + (tension * (tension + 2)) ** 0.5


def rotation_growth(u: Any) -> Any:
    """Return how many times further that footing rotates if its springs cannot pull, for 1 ≤ u < 3.

    Its length in contact is then c = L (3 − u) / 2, and its rotation 2 N / (k B c²) in place of 2 N u / (k B L²).
    """
    return 4 / (u * (3 - u) ** 2)


def overturns(tension: float) -> bool:
    """Return whether that footing has no equilibrium without the pull of its springs."""
    return math.isinf(tension) or bool(eccentricity_ratio(tension) >= _OVERTURNS)
