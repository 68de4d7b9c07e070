"""Stairs, rafts and strip footings. Each of their points moves with the nearest node of the building. In m."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.live.scene.solids import UP, SceneElement, Solids
from quakecalc.live.scene.surfaces import THINNEST, carried_plate
from quakecalc.project.schema import building
from quakecalc.stages.building.plates import GroundModel, StairModel
from quakecalc.stages.building.structural_model import MemberModel


def stairs_and_foundations(member_model: MemberModel, nodes: Matrix, structure: building.Frame) -> Iterator[Solids]:
    """Yield each part of each stair, each raft and each strip footing. `nodes` is [node, xyz], with the mesh's."""
    if member_model.stairs:
        yield from _stairs(member_model.stairs, KDTree(nodes), structure)
    if member_model.ground:
        yield from _foundations(member_model.ground, member_model.frame.levels[0], KDTree(nodes), structure)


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
                layer="slab",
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
            layer="slab" if is_raft else "support",
            kind="raft on springs" if is_raft else "line springs",
            storeys=(1, 1),
            facts=[("Area", f"{foundation.areas.sum():.5g} m²"), ("Subgrade", f"{foundation.subgrade:.6g} kN/m³")],
            keys=[("Raft" if is_raft else "Wall", ("structure", foundation.block, foundation.entry))],
        )
        middle_plane = base - thickness / 2
        xyz = np.insert(ground.xy[ground.points_of(number)], 2, middle_plane, axis=1)
        yield _plate(element, xyz, foundation.cells, thickness * UP, nodes)
