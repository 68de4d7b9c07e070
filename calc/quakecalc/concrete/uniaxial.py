"""The bending resistance of sections whose neutral axis has a given direction. Units are m and kN.

N is positive in compression. `towards` is the angle from +y to the compressed side. The first axis of every load is the
section, and the results have the loads' shape.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.concrete.roots import bracketed_roots, peaks
from quakecalc.concrete.sections import SectionBatch
from quakecalc.concrete.stresses import (
    ALL_COMPRESSION,
    ALL_TENSION,
    TurnedSections,
    axial_forces,
    section_forces,
    turned,
)

PLUS_Y = 0.0
PLUS_Z = np.pi / 2
MINUS_Y = np.pi
MINUS_Z = -np.pi / 2

FORCE_TOLERANCE = 1e-10  # of the range from pure tension to pure compression
VALUES_AT_ONCE = 50_000  # bars and edges in one pass: the arrays then stay within the processor's cache


class ResistanceRange(NamedTuple):
    """The extremes of MRd in kNm over a range of N, and the N in kN at which each occurs."""

    least: Matrix
    largest: Matrix
    N_at_least: Matrix
    N_at_largest: Matrix


def for_each_load(solve: Callable[..., Matrix], batch: SectionBatch, *loads: ArrayLike) -> Matrix:
    """Return `solve(sections, *loads)` [result, load] as [result, section, ...], for loads that are [section, ...]."""
    arrays = [np.arange(len(batch)), *(np.asarray(load, dtype=float) for load in loads)]
    axes = max(array.ndim for array in arrays)
    spread = np.broadcast_arrays(*(array.reshape(array.shape + (1,) * (axes - array.ndim)) for array in arrays))
    rows, *flat = (array.ravel() for array in spread)
    size = max(VALUES_AT_ONCE // (len(batch.bar_area) + 3 * batch.edge_y.shape[1]), 1)
    parts = [slice(start, start + size) for start in range(0, max(len(rows), 1), size)]
    results = np.concatenate([solve(batch.take(rows[part]), *(load[part] for load in flat)) for part in parts], axis=1)
    return results.reshape(len(results), *spread[0].shape)


def force_limits(batch: SectionBatch) -> tuple[Vector, Vector]:
    """Return N of each section with all its bars yielding in tension, which is negative, and at a uniform εc2."""
    (y_start, y_end), (z_start, z_end) = batch.edge_y, batch.edge_z
    area = (y_start * z_end - z_start * y_end).sum(axis=0) / 2 + np.pi * batch.radius**2
    steel_stress = np.minimum(batch.Es * batch.eps_c2, batch.fy)
    return -batch.fy * batch.steel_area, batch.fc * area + steel_stress * batch.steel_area


def extent_at(
    sections: TurnedSections, N: Vector, limits: tuple[Vector, Vector], first: Vector | None = None
) -> Vector:
    """Return the extent of compression at which each section carries `N`, or the nearer of its `limits`."""
    tension, compression = limits
    span = compression - tension
    share = np.clip((N - tension) / span, FORCE_TOLERANCE, 1 - FORCE_TOLERANCE)
    target = tension + share * span

    def residual(extent: Vector, rows: Indices) -> Vector:
        open_sections = sections if len(rows) == len(N) else sections.take(rows)
        return (axial_forces(open_sections, extent) - target[rows]) / span[rows]

    bracket = (np.full(len(N), ALL_TENSION), np.full(len(N), ALL_COMPRESSION))
    first = ALL_TENSION + share if first is None else first
    return bracketed_roots(residual, bracket, (-share, 1 - share), first, FORCE_TOLERANCE)


def _moment_at(sections: TurnedSections, extent: Vector, N: Vector, limits: tuple[Vector, Vector]) -> Vector:
    """Return MRd at `extent`, or 0 where the section cannot carry `N` with a moment in this sense."""
    tension, compression = limits
    is_carried = (tension < N) & (compression > N)
    return np.where(is_carried, np.maximum(section_forces(sections, extent).along, 0.0), 0.0)


def moment_resistance(batch: SectionBatch, N: ArrayLike, towards: ArrayLike) -> Matrix:
    """Return MRd in kNm at `N`, with the neutral axis across `towards`. It is 0 where N is beyond the section."""

    def solve(part: SectionBatch, forces: Vector, angles: Vector) -> Matrix:
        sections = turned(part, angles)
        limits = force_limits(part)
        return _moment_at(sections, extent_at(sections, forces, limits), forces, limits)[None]

    return np.asarray(for_each_load(solve, batch, N, towards)[0])


def compressed_depth(batch: SectionBatch, N: ArrayLike, towards: ArrayLike) -> Matrix:
    """Return the depth x of the neutral axis at failure under `N`, in m; at most the section's own depth."""

    def solve(part: SectionBatch, forces: Vector, angles: Vector) -> Matrix:
        sections = turned(part, angles)
        return (np.minimum(extent_at(sections, forces, force_limits(part)), 1.0) * sections.depth)[None]

    return np.asarray(for_each_load(solve, batch, N, towards)[0])


def resistance_range(batch: SectionBatch, N_min: ArrayLike, N_max: ArrayLike, towards: ArrayLike) -> ResistanceRange:
    """Return the least and the largest MRd from `N_min` to `N_max`. The largest may lie between them."""
    return ResistanceRange(*for_each_load(_extremes, batch, N_min, N_max, towards))


def _extremes(batch: SectionBatch, N_min: Vector, N_max: Vector, towards: Vector) -> Matrix:
    """Return the fields of a `ResistanceRange`, [field, section]."""
    sections = turned(batch, towards)
    limits = force_limits(batch)
    low = extent_at(sections, N_min, limits)
    high = extent_at(sections, N_max, limits)
    peak = peaks(lambda extent: section_forces(sections, extent).along, low, high)
    N_peak = np.clip(axial_forces(sections, peak), np.minimum(N_min, N_max), np.maximum(N_min, N_max))
    forces = np.array([N_min, N_max, N_peak])
    moments = np.array([_moment_at(sections, at, N, limits) for at, N in zip((low, high, peak), forces, strict=True)])
    each = np.arange(len(batch))
    least = moments[:2].argmin(axis=0)
    largest = moments.argmax(axis=0)
    return np.array([moments[least, each], moments[largest, each], forces[least, each], forces[largest, each]])
