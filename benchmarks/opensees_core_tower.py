"""core-tower.yaml in OpenSeesPy, on quakecalc's mesh and with its floors' masses: 12 modes."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import openseespy.opensees as ops

from quakecalc.arrays import Vector
from quakecalc.project.loading import load
from quakecalc.project.schema.building import Frame
from quakecalc.structure.geometry import drafting
from quakecalc.structure.geometry.shells.mesh import Mesh, make_mesh

E, POISSON, SIDE, WALL, SLAB = 34e6, 0.2, 0.7, 0.35, 0.25
RIGID = 1000  # on the slab within a column, since OpenSees cannot chain a link to a diaphragm


def mesh_of(path: Path) -> Mesh:
    project = load(path).project
    assert isinstance(project.structure, Frame) and project.structure.mesh
    draft, frame = drafting.draw(project.structure, project.storeys, project.sections)
    return make_mesh(draft, frame, dict.fromkeys(frame.sections, (SIDE, SIDE)), project.structure.mesh)


def _build(mesh: Mesh, diaphragms: Mapping[str, Any]) -> None:
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    xyz, used = mesh.frame.xyz, mesh.active.any(axis=1)
    for node in np.flatnonzero(used).tolist():
        ops.node(node + 1, *xyz[node].tolist())
    ops.fixZ(0.0, 1, 1, 1, 1, 1, 1)
    for tag, (modulus, thickness) in enumerate([(E / 2, WALL), (E / 2, SLAB), (RIGID * E, SLAB)], 1):
        ops.section("ElasticMembranePlateSection", tag, modulus, POISSON, thickness, 0.0)
    shells = [(quad, 1) for wall in mesh.walls for quad in (wall.quads + 1).tolist()]
    for floor in mesh.floors:
        shells += zip((floor.quads + 1).tolist(), np.where(floor.plan.patch < 0, 2, 3).tolist(), strict=True)
    for tag, (quad, section) in enumerate(shells, 1):
        ops.element("ShellMITC4", tag, *quad, section)
    ops.geomTransf("Linear", 1, 1.0, 0.0, 0.0)
    column = [SIDE**2, E, E / (2 + 2 * POISSON), 0.141 * SIDE**4, SIDE**4 / 24, SIDE**4 / 24]
    for tag, ends in enumerate((mesh.frame.ends[mesh.frame.upright] + 1).tolist(), len(shells) + 1):
        ops.element("elasticBeamColumn", tag, *ends, *column, 1)
    for centre, floor_mass in enumerate(diaphragms.values(), len(xyz) + 1):
        level, mass = float(mesh.frame.levels[floor_mass["storey"]]), floor_mass["mass"]
        ops.node(centre, *floor_mass["centre"], level)
        ops.fix(centre, 0, 0, 1, 1, 1, 0)
        ops.mass(centre, mass, mass, 0.0, 0.0, 0.0, floor_mass["polar_inertia"])
        ops.rigidDiaphragm(3, centre, *(np.flatnonzero(used & np.isclose(xyz[:, 2], level)) + 1).tolist())


def periods(mesh: Mesh, diaphragms: Mapping[str, Any]) -> Vector:
    _build(mesh, diaphragms)
    ops.constraints("Transformation")
    ops.numberer("Plain")
    ops.system("Mumps")
    found = 2 * np.pi / np.sqrt(ops.eigen(12))
    ops.wipe()
    return found
