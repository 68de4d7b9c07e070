"""Finds 12 periods of core-tower.yaml in OpenSeesPy, on quakecalc's mesh and with its floors' masses.

Units are kN, m, t and s. OpenSees numbers nodes and elements from 1.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import openseespy.opensees as ops

from quakecalc.arrays import Vector
from quakecalc.project.loading import load
from quakecalc.project.schema.building import Frame
from quakecalc.structure.geometry.drawing import drafting
from quakecalc.structure.geometry.shells.mesh import Mesh, make_mesh

# As in core-tower.yaml. Cracking halves the stiffness of the shells, and the columns' second moments of area.
E = 34e6
POISSON = 0.2
COLUMN_SIDE = 0.7
WALL_THICKNESS = 0.35
SLAB_THICKNESS = 0.25
RIGID_FACTOR = 1000  # on E of the slab within a column, since OpenSees cannot chain a link to a diaphragm
MODES = 12

# Tags of the shell sections.
WALL_SECTION = 1
SLAB_SECTION = 2
RIGID_SECTION = 3


def mesh_of(path: Path) -> Mesh:
    """Return the mesh that quakecalc makes of the project file."""
    project = load(path).project
    assert isinstance(project.structure, Frame) and project.structure.mesh
    draft, frame = drafting.draw(project.structure, project.storeys, project.sections)
    section_sizes = dict.fromkeys(frame.sections, (COLUMN_SIDE, COLUMN_SIDE))
    return make_mesh(draft, frame, section_sizes, project.structure.mesh)


def periods(mesh: Mesh, diaphragms: Mapping[str, Any]) -> Vector:
    """Return the longest periods in s. `diaphragms` is that part of results.json."""
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    for node in np.flatnonzero(mesh.active_dofs.any(axis=1)).tolist():
        ops.node(node + 1, *mesh.frame.xyz[node].tolist())
    ops.fixZ(0.0, 1, 1, 1, 1, 1, 1)
    shell_count = _add_shells(mesh)
    _add_columns(mesh, first_tag=shell_count + 1)
    _add_diaphragms(mesh, diaphragms)

    ops.constraints("Transformation")
    ops.numberer("Plain")
    ops.system("Mumps")
    omega = np.sqrt(ops.eigen(MODES))
    ops.wipe()
    return 2 * np.pi / omega


def _add_shells(mesh: Mesh) -> int:
    """Add the elements of the walls and slabs, and return their number."""
    for section, modulus, thickness in (
        (WALL_SECTION, E / 2, WALL_THICKNESS),
        (SLAB_SECTION, E / 2, SLAB_THICKNESS),
        (RIGID_SECTION, RIGID_FACTOR * E, SLAB_THICKNESS),
    ):
        ops.section("ElasticMembranePlateSection", section, modulus, POISSON, thickness, 0.0)
    shells = []
    for wall in mesh.walls:
        shells += [(corners, WALL_SECTION) for corners in (wall.quads + 1).tolist()]
    for floor in mesh.floors:
        sections = np.where(floor.plan.patch < 0, SLAB_SECTION, RIGID_SECTION)
        shells += zip((floor.quads + 1).tolist(), sections.tolist(), strict=True)
    for tag, (corners, section) in enumerate(shells, 1):
        ops.element("ShellMITC4", tag, *corners, section)
    return len(shells)


def _add_columns(mesh: Mesh, first_tag: int) -> None:
    transformation = 1
    ops.geomTransf("Linear", transformation, 1.0, 0.0, 0.0)
    area = COLUMN_SIDE**2
    G = E / (2 + 2 * POISSON)
    J = 0.141 * COLUMN_SIDE**4
    I = COLUMN_SIDE**4 / 24
    column_ends = mesh.frame.ends[mesh.frame.is_column_or_wall] + 1
    for tag, ends in enumerate(column_ends.tolist(), first_tag):
        ops.element("elasticBeamColumn", tag, *ends, area, E, G, J, I, I, transformation)


def _add_diaphragms(mesh: Mesh, diaphragms: Mapping[str, Any]) -> None:
    """Add a node with each floor's mass at its centre, and tie the floor's nodes to it."""
    xyz = mesh.frame.xyz
    is_used = mesh.active_dofs.any(axis=1)
    for centre, diaphragm in enumerate(diaphragms.values(), len(xyz) + 1):
        level = float(mesh.frame.levels[diaphragm["storey"]])
        mass = diaphragm["mass"]
        ops.node(centre, *diaphragm["centre"], level)
        ops.fix(centre, 0, 0, 1, 1, 1, 0)
        ops.mass(centre, mass, mass, 0.0, 0.0, 0.0, diaphragm["polar_inertia"])
        floor_nodes = np.flatnonzero(is_used & np.isclose(xyz[:, 2], level)) + 1
        ops.rigidDiaphragm(3, centre, *floor_nodes.tolist())
