"""The drift all along the shell walls, in m, for a building whose floors can bow in their plane.

The response operator follows the columns and the two ends of each wall. That is enough under a rigid floor. Under a
flexible one a long wall leans most between its ends, so each mesh node along its top is added as one more "column".
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.dynamics.combination import RULES, combine, correlation_matrix
from quakecalc.ec8 import spectra
from quakecalc.project.schema.analyses import Rsa, SpectrumTable
from quakecalc.stages.action import SeismicAction
from quakecalc.stages.modal_response.design_values import combine_actions, torsion_displacements
from quakecalc.stages.modal_response.mode_choice import modal_damping, mode_count
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.modes import ModalProperties
from quakecalc.stages.rsa import RsaResult
from quakecalc.structure.geometry.frame import SAME_POINT
from quakecalc.structure.system.response import Response, ResponseLayout
from quakecalc.working.expr import leading, num, var

# The modes are weighted with these usual values, and the result is then scaled to the analysis's own displacements.
USUAL_DAMPING = 0.05
USUAL_BETA = 0.2  # 3.2.2.5(4)
SIGNIFICANT = 0.2  # of the largest displacement: a smaller one is too uncertain to set that scale


@dataclass(frozen=True, eq=False)
class WallPoints:
    """The mesh nodes along the walls' tops, between their ends."""

    names: Sequence[str]  # the wall, and the distance from its start
    storeys: Sequence[int]  # from 0
    heights: Sequence[float]  # of the wall, m
    drift_rows: sparse.csr_array  # [the points in x and then in y, independent DOF]


def with_wall_points(
    model: StructuralModel, modes: ModalProperties, site: SeismicAction, analysis: Rsa, rsa: RsaResult
) -> RsaResult:
    """Return the modal analysis's design values, with the drifts along the walls after those of the columns.

    Each drift is formed mode by mode and combined last. With rigid floors `rsa` is returned as it is.
    """
    points = _wall_points(model)
    if points is None:
        return rsa
    design = rsa.design
    analysed = model.system.layout
    layout = replace(
        analysed,
        columns=[*analysed.columns, *points.names],
        column_storeys=[*analysed.column_storeys, *points.storeys],
        column_heights=[*analysed.column_heights, *points.heights],
    )
    combiner = _ModeCombiner(model, modes, site, analysis, points)
    modal = {}
    by_action = {}
    torsion = {}
    ceilings = {}
    for d in model.directions:
        drifts = combiner.drifts(d, design.modal[d], analysis.spectrum, rsa.q[d].value)
        modal[d] = _extended(design.modal[d], layout, drifts)
        if d in design.torsion:
            displacements = model.system.operator.expansion @ torsion_displacements(model, design, d)
            from_torsion = points.drift_rows @ displacements
            torsion[d] = _extended(design.torsion[d], layout, from_torsion)
            drifts = drifts + np.abs(from_torsion)
        by_action[d] = _extended(design.by_action[d], layout, drifts)
        if d in design.elastic_responses:
            elastic = combiner.drifts(d, design.elastic_responses[d], "elastic", 1.0)
            ceilings[d] = _extended(design.elastic_responses[d], layout, elastic)
    response = combine_actions(by_action, design.rule)
    design = replace(
        design, response=response, modal=modal, by_action=by_action, torsion=torsion, elastic_responses=ceilings
    )
    return replace(rsa, design=design)


def _extended(response: Response, layout: ResponseLayout, drifts: Vector) -> Response:
    """Insert the points' drifts in x and in y, each after the columns' own."""
    ends = [response.layout.rows[f"column_drift_{d}"].stop for d in "xy"]
    places = np.repeat(ends, len(drifts) // 2)
    return Response(layout, np.insert(response.values, places, drifts), response.signed)


def _can_bow(model: StructuralModel) -> bool:
    """Return whether a floor is not rigid, or some mass moves outside the rigid floors, as beside an atrium."""
    dofs = model.system.dofs
    moves_alone = (dofs.mass > 0) & ~dofs.of_rigid_plate
    return bool(moves_alone.any()) or not all(diaphragm.rigid for diaphragm in model.diaphragms)


def _wall_points(model: StructuralModel) -> WallPoints | None:
    member_model = model.member_model
    if not (member_model and member_model.shell_mesh and model.system.layout.spatial and _can_bow(model)):
        return None
    shells = member_model.shell_mesh
    panel_numbers = {panel.name: number for number, panel in enumerate(shells.panels)}
    is_braced = ~np.isin(np.arange(len(shells.xyz)), shells.unbraced_nodes)
    names: list[str] = []
    storeys = []
    heights = []
    differences = []  # per wall, [point, node]: the node at its top less the point below
    for wall in member_model.vertical_elements:
        name = member_model.frame.members[wall.top_member]
        top = panel_numbers.get(name)
        bottom = panel_numbers.get(member_model.frame.members[wall.member])
        if top is None or bottom is None:
            continue
        panel = shells.panels[top]
        along = (shells.xyz[:, :2] - panel.axis[0]) @ panel.direction
        heads = _edge_nodes(shells.wall_quads[top], shells.xyz[:, 2], along)[1:-1]
        feet = _edge_nodes(shells.wall_quads[bottom], -shells.xyz[:, 2], along)
        heads = heads[is_braced[heads]]
        feet = feet[is_braced[feet]]
        if not len(feet):
            continue
        names += [f"{name}/{distance:.2f} m" for distance in along[heads]]
        storeys += [wall.storey] * len(heads)
        heights += [wall.height] * len(heads)
        differences.append(_head_less_foot(heads, feet, along))
    if not names:
        return None
    difference = sparse.vstack(differences, "csr")
    drift_rows = sparse.vstack([difference @ member_model.dofs_to_nodes[axis::6] for axis in (0, 1)], "csr")
    return WallPoints(names=names, storeys=storeys, heights=heights, drift_rows=drift_rows)


def _edge_nodes(quads: Indices, height: Vector, along: Vector) -> Indices:
    """Return the nodes of these elements that are highest, in order along the wall."""
    nodes = np.unique(quads)
    nodes = nodes[height[nodes] >= height[nodes].max() - SAME_POINT]
    return nodes[np.argsort(along[nodes])]


def _head_less_foot(heads: Indices, feet: Indices, along: Vector) -> sparse.csr_array:
    """Return [head, node] weights. Under a head the foot is interpolated, since a door leaves no node there."""
    position = np.interp(along[heads], along[feet], np.arange(len(feet)))
    before = position.astype(int)
    after = np.minimum(before + 1, len(feet) - 1)
    share_after = position - before
    weights = np.concatenate([np.ones(len(heads)), share_after - 1, -share_after])
    rows = np.tile(np.arange(len(heads)), 3)
    nodes = np.concatenate([heads, feet[before], feet[after]])
    return sparse.csr_array((weights, (rows, nodes)), shape=(len(heads), len(along)))


@dataclass(frozen=True, eq=False)
class _ModeCombiner:
    """Combines the modes' drifts at the points, as the modal analysis does those of the columns.

    The analysis hands on neither its damping nor its ordinates. So the displacements that it does hand on are formed
    again beside the drifts, and the drifts are scaled by the largest ratio. With the usual values that ratio is 1.
    """

    model: StructuralModel
    modes: ModalProperties
    site: SeismicAction
    analysis: Rsa
    points: WallPoints

    def drifts(self, d: str, known: Response, spectrum: object, q: float) -> Vector:
        """Return the drifts under the action in `d`. `known` is the analysis's response to the same spectrum."""
        operator = self.model.system.operator
        peaks, correlation = self._modal_peaks(d, spectrum, q)
        independent = operator.expansion @ peaks
        node_rows = np.r_[known.layout.rows[f"node_u{d}"]] - operator.storey_rows.shape[0]
        references = np.vstack([operator.storey(f"u{d}", peaks), operator.other_rows[node_rows] @ independent])
        rule = RULES.index(self.analysis.combination)
        formed_again = combine(references, correlation)[:, rule]
        analysed = np.concatenate([known[f"u{d}"], known[f"node_u{d}"]])
        is_significant = formed_again > SIGNIFICANT * formed_again.max()
        scale = (analysed[is_significant] / formed_again[is_significant]).max(initial=0.0)
        return scale * combine(self.points.drift_rows @ independent, correlation)[:, rule]

    def _modal_peaks(self, d: str, spectrum: object, q: float) -> tuple[Matrix, Matrix]:
        """Return the peak displacements as [kept DOF, mode], and their correlation. Missing mass is one more mode."""
        modes = self.modes
        system = self.model.system
        count = mode_count(self.analysis.modes, modes.count, "rsa")
        omega = leading(modes.omega, count)
        participation = modes.participation[d].value[:count]
        accelerations = self._ordinates(modes.period.value[:count], spectrum, q)
        peaks = modes.shapes[:, :count] * (participation * accelerations / omega.value**2)
        correlation = correlation_matrix(omega, modal_damping(USUAL_DAMPING, count, count))
        if modes.complete and not (self.analysis.missing_mass and count < modes.count):
            return peaks, correlation
        # The mass that the modes leave out gets the largest ordinate at any period that its modes may have.
        not_found = [0.0] if modes.complete else np.linspace(0, modes.period.value[-1], 41)
        acceleration = self._ordinates(np.append(modes.period.value[count:], not_found), spectrum, q).max()
        left_out = system.influence(d) - modes.shapes[:, :count] @ participation
        missing = system.deflection(system.dofs.mass * left_out * acceleration)
        with_missing = np.eye(count + 1)
        with_missing[:count, :count] = correlation
        return np.column_stack([peaks, missing]), with_missing

    def _ordinates(self, periods: Vector, spectrum: object, q: float) -> Vector:
        """Return the spectral accelerations in m/s². The code's elastic spectrum stands for a record's."""
        if isinstance(spectrum, SpectrumTable):
            table = np.array(spectrum.table)
            return np.interp(periods, table[:, 0], table[:, 1])
        assert self.site.shape
        T = var("T", periods, axes="n")
        if spectrum == "design":
            return spectra.design(T, self.site.shape, num(q), num(USUAL_BETA)).value
        return spectra.elastic(T, self.site.shape, 1.0).value
