"""Torsion by the extended N2 method, EN 1998-1 4.3.3.4.2.7. A push underestimates the motion of the plan's edges.

So the effects at a place are raised until the roof there moves, relative to its centre of mass, as much as a modal
analysis says. Lengths are in m.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from quakecalc.arrays import Matrix, Vector
from quakecalc.dynamics.combination import RULES, combine, correlation_matrix
from quakecalc.ec8 import spectra
from quakecalc.ec8.spectra import SpectrumShape
from quakecalc.ec8.target_displacement import torsion_factor
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.modes import ModalProperties
from quakecalc.structure.geometry.frame import FrameGeometry
from quakecalc.structure.system.response import Response
from quakecalc.working.expr import Expr, var

# An edge that the push moves by less than this share of the centre, or backwards, says nothing of its own demand.
# This bounds its factor at 20 times the modal ratio.
_LEAST_RATIO = 0.05


@dataclass(frozen=True, eq=False)
class RoofEdges:
    """The two edges of the plan that run along a direction, and their motion in the modal analysis."""

    axis: int  # of the coordinate across the direction: 1 for x, and 0 for y
    centre: float  # that coordinate of the roof's centre of mass
    coordinates: Vector  # [2]: the least and the greatest
    modal_ratio: Vector  # [2]: each edge's displacement over the centre's

    @property
    def levers(self) -> Vector:
        """[2]: each edge's displacement along the direction when the roof turns by 1 rad."""
        return _levers(self.axis, self.centre, self.coordinates)


@dataclass(frozen=True, eq=False)
class TorsionFactors:
    """The extended N2 factors of one push."""

    edges: RoofEdges
    pushed_ratio: Vector  # [2]: each edge's displacement over the centre's, at the target

    @property
    def at_edges(self) -> Vector:
        """[2]: the factors at the least and at the greatest coordinate."""
        return self._factor(self.edges.modal_ratio, self.pushed_ratio)

    def at(self, points: Matrix) -> Vector:
        """Return the factor at points [point, xyz]. Both ratios are taken as linear from the centre to each edge."""
        edges = self.edges
        stations = np.insert(edges.coordinates, 1, edges.centre)
        modal = np.interp(points[:, edges.axis], stations, np.insert(edges.modal_ratio, 1, 1.0))
        pushed = np.interp(points[:, edges.axis], stations, np.insert(self.pushed_ratio, 1, 1.0))
        return self._factor(modal, pushed)

    @staticmethod
    def _factor(modal: Vector, pushed: Vector) -> Vector:
        return torsion_factor(var("n_m", modal, axes="n"), var("n_p", pushed, axes="n")).value


def roof_edges(
    model: StructuralModel, modes: ModalProperties, shape: SpectrumShape, zeta: Expr, direction: str, roof: int
) -> RoofEdges:
    """Return the edges, with their motion by CQC under the elastic spectrum in this direction alone.

    `zeta` is the damping ratio over the modes, and `roof` the roof's storey, from 0.
    """
    assert model.frame
    system = model.system
    axis = 1 - "xy".index(direction)
    centre = float(system.centres[roof, axis])
    coordinates = _plan_limits(model, model.frame, axis)
    acceleration = spectra.elastic(modes.period, shape, spectra.damping_correction(zeta)).value
    amplitude = modes.participation[direction].value * acceleration / modes.omega.value**2
    sway = system.operator.storey(f"u{direction}", modes.shapes)[roof] * amplitude
    twist = system.operator.storey("rz", modes.shapes)[roof] * amplitude
    levers = np.append(0.0, _levers(axis, centre, coordinates))
    peaks = combine(sway + np.outer(levers, twist), correlation_matrix(modes.omega, zeta))[:, RULES.index("cqc")]
    return RoofEdges(axis=axis, centre=centre, coordinates=coordinates, modal_ratio=peaks[1:] / peaks[0])


def torsion_factors(edges: RoofEdges, response: Response, direction: str, roof: int) -> TorsionFactors:
    """Return the factors of a push, from its `response` at the target."""
    ratio = 1 + edges.levers * response["rz"][roof] / response[f"u{direction}"][roof]
    return TorsionFactors(edges=edges, pushed_ratio=ratio.clip(min=_LEAST_RATIO))


def _plan_limits(model: StructuralModel, frame: FrameGeometry, axis: int) -> Vector:
    """Return the least and the greatest coordinate of the floors and members above any basement."""
    is_above = frame.storey_of >= model.basement_count
    floors = shapely.get_coordinates(model.floor_outlines[model.basement_count :])
    coordinates = np.append(frame.xyz[is_above, axis], floors[:, axis])
    return np.array([coordinates.min(), coordinates.max()])


def _levers(axis: int, centre: float, coordinates: Vector) -> Vector:
    if axis == 1:
        return centre - coordinates
    return coordinates - centre
