"""Stairs, rafts and strip footings. Each of their points moves with the nearest node of the building. In m."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely
from scipy.spatial import KDTree

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.live.scene.solids import UP, SceneElement, Solids
from quakecalc.live.scene.surfaces import THINNEST, carried_plate
from quakecalc.project.schema import building
from quakecalc.project.schema.foundations import Raft
from quakecalc.stages.building.plates import GroundModel, StairModel
from quakecalc.stages.building.structural_model import MemberModel

_PLINTH_SHARE = 0.25  # of a pad's depth


def stairs_and_foundations(member_model: MemberModel, nodes: Matrix, structure: building.Frame) -> Iterator[Solids]:
    """Yield each part of each stair, each raft and each strip footing. `nodes` is [node, xyz], with the mesh's."""
    if member_model.stairs:
        yield from _stairs(member_model.stairs, KDTree(nodes), structure)
    if member_model.ground:
        yield from _foundations(member_model.ground, member_model.frame.levels[0], KDTree(nodes), structure)


def on_raft(part: Solids, rafts: Sequence[Raft], base: float) -> Solids:
    """Turn the pad of a fixed support into a plinth, if it stands on a raft: it is fixed to that, not to the ground."""
    if len(part.elements) != 1 or part.elements[0].layer != "support" or part.xyz[:, 2].max() > base + THINNEST:
        return part
    element = part.elements[0]
    middle = shapely.points(part.xyz[:, :2].mean(axis=0))
    is_on_raft = any(shapely.dwithin(shapely.Polygon(raft.outline), middle, THINNEST) for raft in rafts)
    if not (is_on_raft and element.kind.startswith("fixed")):
        return part
    xyz = part.xyz.copy()
    xyz[:, 2] = base + _PLINTH_SHARE * (xyz[:, 2] - xyz[:, 2].min())
    facts = [fact for fact in element.facts if fact[0] == "At"]
    return replace(part, xyz=xyz, elements=[replace(element, kind="fixed to the raft", facts=facts)])


def _plate(element: SceneElement, xyz: Matrix, quads: Indices, thickness: Vector, nodes: KDTree) -> Solids:
    points, cells = np.unique(quads, return_inverse=True)
    _, carriers = nodes.query(xyz[points])
    return carried_plate(element, xyz[points], carriers, cells.reshape(-1, 4), thickness)


def _stairs(stairs: StairModel, nodes: KDTree, structure: building.Frame) -> Iterator[Solids]:
    for run in stairs.runs:
        stair = structure.stairs[run.entry]
        for number, part in enumerate(run.parts):
            element = SceneElement(
                name=f"{run.name}, {part.kind} {int(part.key[-1]) + 1}",
                layer="stair",
                kind=f"stair {part.kind}",
                storeys=(run.storey, run.storey),
                facts=[
                    ("Material", stair.material),
                    ("Thickness", f"{stair.thickness:.4g} m"),
                    ("Area in plan", f"{part.plan_area:.4g} m²"),
                    ("Model", "shell" if run.is_shell else "load and mass alone"),
                ],
                keys=[("Stair", ("structure", "stairs", run.entry)), (part.kind.capitalize(), part.key)],
            )
            quads = run.quads[run.part_of_quad == number]
            yield _plate(element, run.xyz, quads, stair.thickness * part.axes[2], nodes)


def _foundations(ground: GroundModel, base: float, nodes: KDTree, structure: building.Frame) -> Iterator[Solids]:
    """Yield each foundation, with its top at the level `base`."""
    for number, foundation in enumerate(ground.foundations):
        is_raft = foundation.block == "rafts"
        thickness = structure.rafts[foundation.entry].thickness if is_raft else THINNEST
        element = SceneElement(
            name=foundation.name if is_raft else f"Footing of {foundation.name}",
            layer="raft" if is_raft else "support",
            kind="raft on springs" if is_raft else "line springs",
            storeys=(1, 1),
            facts=[("Area", f"{foundation.areas.sum():.5g} m²"), ("Subgrade", f"{foundation.subgrade:.6g} kN/m³")],
            keys=[("Raft" if is_raft else "Wall", ("structure", foundation.block, foundation.entry))],
        )
        middle_plane = base - thickness / 2
        xyz = np.insert(ground.xy[ground.points_of(number)], 2, middle_plane, axis=1)
        yield _plate(element, xyz, foundation.cells, thickness * UP, nodes)
