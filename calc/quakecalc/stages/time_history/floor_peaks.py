"""The peak motion of each diaphragm and of the floors' worst points, and its form in results.json.

Displacements (m) and velocities (m/s) are relative to the ground; accelerations (m/s²) are total.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.dynamics.history import HistoryProblem, ModalHistory, TimeLoad, WatchedPoints
from quakecalc.dynamics.point_motion import KINDS, most_moved, point_peaks
from quakecalc.stages.time_history.floor_points import FloorPart, FloorPoints

# By kind of motion, then by "ux", "uy" or "rz": a peak for each row of `FloorPoints.rows`.
PointPeaks = dict[str, dict[str, Vector]]

_TIE = 1e-6  # peaks that differ by less than this share of the largest are equal, and the first point is named
_WATCHED_MODES = 12  # of a flexible floor, the step is chosen by the point that moves most in each of so many modes


def watched_points(points: FloorPoints, shapes: Matrix, loads: Sequence[TimeLoad]) -> list[WatchedPoints]:
    """Return the points that the choice of the time step must heed, besides the storeys' own motion."""
    if not points.differ_from_storeys:
        return []
    load_factors = np.sum([np.abs(load.forces @ shapes) * np.abs(load.values).max() for load in loads], axis=0)
    watched = []
    for part in points.parts:
        for quantity in translations(points):
            rows = points.rows[quantity][part.representative_points]
            sample = most_moved(rows, shapes, load_factors, _WATCHED_MODES)
            watched.append(WatchedPoints(quantity=quantity, rows=sample, on_roof=part.roof))
    return watched


def translations(points: FloorPoints) -> list[str]:
    """Return "ux", and "uy" too in a spatial model."""
    return [quantity for quantity in points.rows if quantity != "rz"]


def floor_peaks(points: FloorPoints, problem: HistoryProblem, history: ModalHistory) -> PointPeaks:
    """Return the peaks of every point."""
    peaks: PointPeaks = {kind: {} for kind in KINDS}
    for quantity, rows in points.rows.items():
        for kind, values in point_peaks(problem, history, rows, quantity).items():
            peaks[kind][quantity] = values
    return peaks


def worst_point(peaks: PointPeaks, kind: str, quantity: str, among: Indices) -> int:
    """Return the point with the largest peak among some. Round-off does not decide a tie."""
    # Against both directions, for a direction in which nothing moves has only round-off.
    scale = max(values[among].max() for name, values in peaks[kind].items() if name != "rz")
    values = peaks[kind][quantity][among]
    return int(among[np.argmax(values >= values.max() - _TIE * scale)])


def top_results(points: FloorPoints, peaks: PointPeaks) -> dict[str, Any]:
    """Return the results under `top`: the worst roof's peaks, and those of the worst point of any roof."""
    results = _largest(points, peaks, points.roof_points())
    results["worst_point"] = _largest(points, peaks, points.roof_points(with_corners=True))
    return results


def floor_results(points: FloorPoints, peaks: PointPeaks) -> dict[str, Any]:
    """Return the results under `top`, `worst_point` and `diaphragms`."""
    diaphragms = [part for part in points.parts if part.is_diaphragm]
    return {
        "top": top_results(points, peaks),
        "worst_point": _worst_per_storey(points, peaks),
        "diaphragms": {part.name: _diaphragm_results(points, peaks, part, k) for k, part in enumerate(diaphragms)},
    }


def _largest(points: FloorPoints, peaks: PointPeaks, among: Indices) -> dict[str, Any]:
    """Return the largest peak among some points, by kind of motion and then by translation."""
    results: dict[str, Any] = {}
    for kind in KINDS:
        results[kind] = {quantity: peaks[kind][quantity][among].max() for quantity in translations(points)}
    return results


def _worst_per_storey(points: FloorPoints, peaks: PointPeaks) -> dict[str, Any]:
    storeys = 1 + max(part.storey for part in points.parts)
    results: dict[str, Any] = {kind: {} for kind in KINDS}
    for kind in KINDS:
        for quantity in translations(points):
            worst = np.zeros(storeys)
            for part in points.parts:
                worst[part.storey] = max(worst[part.storey], peaks[kind][quantity][part.points].max())
            results[kind][quantity] = worst
    return results


def _diaphragm_results(points: FloorPoints, peaks: PointPeaks, part: FloorPart, number: int) -> dict[str, Any]:
    results: dict[str, Any] = {}
    places: dict[str, Any] = {}
    for kind in KINDS:
        results[kind] = {}
        places[kind] = {}
        for quantity in translations(points):
            results[kind][quantity] = peaks[kind][quantity][part.points[0]]
            places[kind][quantity] = points.places[worst_point(peaks, kind, quantity, part.points)]
        if "rz" in points.rows:
            results[kind]["rz"] = peaks[kind]["rz"][number]
    results["worst_point"] = _largest(points, peaks, part.points) | {"at": places}
    return results
