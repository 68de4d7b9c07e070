"""Weight that the storeys' masses have and the gravity loads lack, in kN.

A floor that is given only as a mass shakes the building, but does not press on its columns and walls.
"""

from collections.abc import Sequence

import numpy as np
import shapely

from quakecalc.arrays import Vector
from quakecalc.stages.design_effects.situation.design_situation import NEGLIGIBLE_FORCE, DesignSituation
from quakecalc.stages.tables.labels import storey_ranges
from quakecalc.structure.geometry.vertical_elements import VerticalElement
from quakecalc.structure.geometry.walls.joined_walls import footprint
from quakecalc.structure.loads.placing import PERMANENT, SEISMIC
from quakecalc.working.message import Message, say

# A mass may exceed its loads by this share, as in the gravity stage's warning: both are estimates.
TOLERANCE = 0.10
# A column with less than this share of its tributary weight does not carry the floors. Continuity alone leaves an end
# column 0.75 of it (3/8 of the span for 1/2).
LEAST_TRIBUTARY_SHARE = 0.5
SAMPLES = 30  # points each way across a floor, to find the area that is nearest to each column or wall


def missing_weights(situation: DesignSituation) -> Vector:
    """Return the weight of each storey that the gravity loads leave out, in kN."""
    take_down = situation.gravity_cases.take_down
    self_weight = take_down.self_weight[1:, PERMANENT]
    # Self-weight is in both the mass and the loads. Heavy walls must not hide a light floor, so it is left out.
    in_masses = (
        situation.model.storey_masses.value * situation.model.g.value
        - situation.gravity_cases.self_weight_mass_factor * self_weight
    )
    in_loads = take_down.total[1:, PERMANENT] + take_down.total[1:, SEISMIC] - self_weight
    # Half of the lowest columns' mass, and any on a support, does not move: round-off apart, the loads are then more.
    is_short = in_masses > (1 + TOLERANCE) * in_loads + 1e-6 * self_weight + NEGLIGIBLE_FORCE
    missing = np.where(is_short, in_masses - in_loads, 0.0)
    stated = np.where(situation.gravity_cases.storey_gives_mass, in_masses.clip(min=0.0), 0.0)
    if stated.any():
        # The loads that are given may be others than the floors', such as a facade's, however well the totals agree.
        missing = np.where(_storeys_over_bare_columns(situation, stated), stated, missing)
    return missing


def missing_weight_text(missing: Vector) -> Message:
    """Return the sentence that says which storeys' weight is missing."""
    return say(
        "The gravity loads lack up to {weight} kN that is given only as mass, in storeys {storeys}.",
        weight=float(missing.sum()),
        storeys=storey_ranges((np.flatnonzero(missing) + 1).tolist()),
    )


def _storeys_over_bare_columns(situation: DesignSituation, stated: Vector) -> np.ndarray:
    """Mark the storeys at and above any column that carries far less than its share of the `stated` weights."""
    uprights = situation.member_model.vertical_elements
    head_levels = situation.frame.xyz[[upright.head for upright in uprights], 2]
    marked = np.zeros(situation.model.storey_count, bool)
    from_above: dict[int, float] = {}  # the tributary weight that comes down on a node
    for storey in reversed(range(situation.model.storey_count)):
        level = situation.model.system.levels[storey + 1]
        under_floor = [uprights[k] for k in np.flatnonzero(np.isclose(head_levels, level)).tolist()]
        if not under_floor:
            continue
        shares = _tributary_shares(situation, storey, under_floor)
        compression, _ = situation.internal_forces("N", np.array([upright.member for upright in under_floor]))
        for upright, share, at_ends in zip(under_floor, shares, compression, strict=True):
            expected = share * stated[storey] + from_above.pop(upright.head, 0.0)
            from_above[upright.foot] = expected
            if (
                not upright.is_wall
                and at_ends.max() < LEAST_TRIBUTARY_SHARE * expected - NEGLIGIBLE_FORCE
                and expected > 0
            ):
                marked[storey:] = True
    return marked & (stated > 0)


def _tributary_shares(situation: DesignSituation, storey: int, uprights: Sequence[VerticalElement]) -> Vector:
    """Return the share of the floor that is nearest to each column or wall under it."""
    footprints = [footprint(situation.frame, upright) for upright in uprights]
    floor = shapely.GeometryCollection(footprints).convex_hull
    if situation.model.floor_outlines and not situation.model.floor_outlines[storey].is_empty:
        floor = situation.model.floor_outlines[storey]
    x_min, y_min, x_max, y_max = floor.bounds
    steps = (np.arange(SAMPLES) + 0.5) / SAMPLES
    x, y = np.meshgrid(x_min + steps * (x_max - x_min), y_min + steps * (y_max - y_min))
    points = shapely.points(x.ravel(), y.ravel())
    points = points[shapely.dwithin(floor, points, 1e-6)]
    nearest = shapely.STRtree(footprints).nearest(points)
    return np.bincount(nearest, minlength=len(uprights)) / max(len(points), 1)
