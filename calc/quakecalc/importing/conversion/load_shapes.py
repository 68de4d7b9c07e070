"""Finds the simplest line load that acts on a beam as the many small loads that a slab puts on it do.

Those loads come as forces at the *knots*: the ends and the quarter points of the beam, shared by the lever rule. The
forces fix the reactions of a simply supported span and its moments at the knots. The line load gives the same.
"""

import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from quakecalc.arrays import Matrix, Vector

KNOTS = np.linspace(0.0, 1.0, 5)  # as fractions of the length

_STEPS = (np.arange(200) + 0.5) / 200  # the middles of the short lengths over which a line load is summed
_REACTION_TOLERANCE = 0.005  # of the whole load
_REACTION_WEIGHT = 30.0  # of a reaction in the least squares, against a moment
_NEGLIGIBLE = 0.002  # of the whole load


class LoadShape(NamedTuple):
    """A load of 1 on a span of 1: a line load that is linear between some points, and a force at each end."""

    positions: tuple[float, ...]  # from 0 to 1
    values: tuple[float, ...]  # at those positions
    end_forces: tuple[float, float]


class _ShapeFamily(NamedTuple):
    """The line loads that are sums of a few unit loads."""

    positions: tuple[float, ...]
    unit_values: Matrix  # [unit load, position]


def simplest_shape(at_knots: Vector, tolerance: float) -> LoadShape:
    """Return the downward load with the effects of the forces `at_knots`, for a total of 1.

    `tolerance` is the error that its moments may have, as a fraction of the midspan moment under a uniform load.
    """
    shares = (at_knots / at_knots.sum()).round(4)
    return _simplest_shape(tuple(shares.tolist()), round(tolerance, 3))


@cache  # floors repeat
def _simplest_shape(shares: tuple[float, ...], tolerance: float) -> LoadShape:
    wanted = _effects_at(KNOTS) @ shares
    for with_end_forces in (False, True):
        for family in _families(midspan_moment=wanted[3]):
            shape, effects = _fit(wanted, family, with_end_forces)
            errors = np.abs(effects - wanted)
            if errors[:2].max() <= _REACTION_TOLERANCE and errors[2:].max() <= tolerance:
                return shape
    return shape


def _families(midspan_moment: float) -> Iterator[_ShapeFamily]:
    """Yield the shapes to try, from the simplest: uniform, linear, a trapezoid, a triangle, and any.

    `midspan_moment` is 8 M, which is 1 under a uniform load and 4/3 under a triangle.
    """
    yield _ShapeFamily(positions=(0.0, 1.0), unit_values=np.ones((1, 2)))
    yield _ShapeFamily(positions=(0.0, 1.0), unit_values=np.eye(2))
    if 1.02 < midspan_moment < 1.325:  # nearer to those two values, the ramps cannot be told from the moment
        # A trapezoid with ramps of length a has 8 M = (3 − 4 a²) / (3 (1 − a)).
        root = math.sqrt(9 * midspan_moment**2 - 48 * (midspan_moment - 1))
        ramp = round((3 * midspan_moment - root) / 8, 3)
        yield _ShapeFamily(positions=(0.0, ramp, 1 - ramp, 1.0), unit_values=np.array([[0.0, 1.0, 1.0, 0.0]]))
    yield _ShapeFamily(positions=(0.0, 0.5, 1.0), unit_values=np.array([[0.0, 1.0, 0.0]]))
    yield _ShapeFamily(positions=(0.0, 0.5, 1.0), unit_values=np.eye(3))
    yield _ShapeFamily(positions=tuple(KNOTS.tolist()), unit_values=np.eye(len(KNOTS)))


def _fit(wanted: Vector, family: _ShapeFamily, with_end_forces: bool) -> tuple[LoadShape, Vector]:
    """Return the load of this family whose effects are nearest to those `wanted`, and its effects."""
    from scipy.optimize import nnls  # slow to import

    unit_loads = np.array([np.interp(_STEPS, family.positions, values) for values in family.unit_values])
    unit_effects = _effects_at(_STEPS) @ unit_loads.T / len(_STEPS)
    if with_end_forces:
        unit_effects = np.hstack([unit_effects, _effects_at(KNOTS[[0, -1]])])
    weights = np.array([_REACTION_WEIGHT, _REACTION_WEIGHT, 1.0, 1.0, 1.0])
    sizes, _ = nnls(unit_effects * weights[:, None], wanted * weights)
    sizes[sizes < _NEGLIGIBLE] = 0.0

    values = sizes[: len(unit_loads)] @ family.unit_values
    end_forces = sizes[len(unit_loads) :] if with_end_forces else np.zeros(2)
    total = np.trapezoid(values, family.positions) + end_forces.sum() or 1.0  # it is made 1, so that no load is lost
    at_start, at_end = (end_forces / total).tolist()
    shape = LoadShape(
        positions=family.positions, values=tuple((values / total).tolist()), end_forces=(at_start, at_end)
    )
    return shape, unit_effects @ sizes / total


def _effects_at(positions: Vector) -> Matrix:
    """Return [effect, position] for a unit force at each position: the two reactions, and 8 M at the inner knots."""
    sections = KNOTS[1:-1, None]
    moments = np.minimum(sections, positions) * (1 - np.maximum(sections, positions))
    return np.vstack([1 - positions, positions, 8 * moments])
