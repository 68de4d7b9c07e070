"""Solves tower.yaml in OpenSeesPy: 12 modes, and the record by Newmark's method with Rayleigh damping.

Units are kN, m, t and s.
"""

from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np
import openseespy.opensees as ops

from quakecalc.arrays import Matrix, Vector

# As in tower.yaml.
GRID_LINES = 7  # in each direction
GRID_X = np.arange(GRID_LINES) * 6.0
GRID_Y = np.arange(GRID_LINES) * 5.0
STOREYS = 20
STOREY_HEIGHT = 3.2
FLOOR_MASS = 1050.0
MASS_CENTRE = (19.0, 16.0)
E = 34e6
DAMPING = 0.05
TIME_STEP = 0.02
MODES = 12

# Tags of the geometric transformations.
COLUMN_AXES = 1
BEAM_AXES = 2

GridPoint = tuple[int, int]  # the indices of its lines in GRID_X and GRID_Y
GRID_POINTS = list(product(range(GRID_LINES), range(GRID_LINES)))


@dataclass(frozen=True)
class TowerSolution:
    """OpenSees's results for the tower."""

    omega: Vector  # per mode, in rad/s
    mass_damping: float  # Rayleigh's factor on M, in 1/s
    stiffness_damping: float  # Rayleigh's factor on K, in s
    members: list[str]  # as quakecalc names them
    peaks: Matrix  # [member, 12], local end forces in kN and kNm


def solve(acceleration: Vector, scratch: Path) -> TowerSolution:
    """Return the modes and the peak forces under a ground acceleration in m/s²: all of it in x, and 30 % in y."""
    names = _build_model()
    _choose_solver()
    omega = np.sqrt(ops.eigen(MODES))
    # The first and the last mode get the nominal damping.
    stiffness_damping = 2 * DAMPING / (omega[0] + omega[-1])
    mass_damping = stiffness_damping * omega[0] * omega[-1]
    ops.rayleigh(mass_damping, 0.0, stiffness_damping, 0.0)
    for direction, factor in ((1, 1.0), (2, 0.3)):
        ops.timeSeries("Path", direction, "-dt", TIME_STEP, "-values", *acceleration.tolist(), "-factor", factor)
        ops.pattern("UniformExcitation", direction, direction, "-accel", direction)
    envelope = scratch / "envelope.txt"
    ops.recorder("EnvelopeElement", "-file", str(envelope), "-precision", 10, "-eleRange", 1, len(names), "localForce")

    ops.wipeAnalysis()
    _choose_solver()
    ops.algorithm("Linear", "-factorOnce")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    if ops.analyze(len(acceleration) - 1, TIME_STEP):
        raise RuntimeError("OpenSees did not finish")
    ops.wipe()
    largest_magnitudes = np.loadtxt(envelope)[-1]
    return TowerSolution(
        omega=omega,
        mass_damping=mass_damping,
        stiffness_damping=stiffness_damping,
        members=names,
        peaks=largest_magnitudes.reshape(-1, 12),
    )


def _choose_solver() -> None:
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("Mumps")


def _section(b: float, h: float) -> list[float]:
    """Return A, E, G, J, Iy and Iz of a rectangle, with Iy and Iz halved for cracking."""
    J = h * b**3 * (1 / 3 - 0.21 * b / h * (1 - b**4 / (12 * h**4)))
    Iy = b * h**3 / 24
    Iz = h * b**3 / 24
    return [b * h, E, E / 2.4, J, Iy, Iz]


def _node(point: GridPoint, level: int) -> int:
    along_x, along_y = point
    return 100 * level + GRID_LINES * along_y + along_x + 1


def _point_name(point: GridPoint) -> str:
    along_x, along_y = point
    return f"{'ABCDEFG'[along_x]}{along_y + 1}"


def _build_model() -> list[str]:
    """Build the tower, and return its members' names in the order of their tags."""
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.geomTransf("Linear", COLUMN_AXES, -1.0, 0.0, 0.0)
    ops.geomTransf("Linear", BEAM_AXES, 0.0, 0.0, 1.0)
    _add_nodes(0)
    ops.fixZ(0.0, 1, 1, 1, 1, 1, 1)
    names: list[str] = []
    for level in range(1, STOREYS + 1):
        _add_nodes(level)
        _add_diaphragm(level)
        names += _add_members(level, first_tag=len(names) + 1)
    return names


def _add_nodes(level: int) -> None:
    for point in GRID_POINTS:
        ops.node(_node(point, level), GRID_X[point[0]], GRID_Y[point[1]], level * STOREY_HEIGHT)


def _add_diaphragm(level: int) -> None:
    centre = 100 * level + 99
    polar_inertia = FLOOR_MASS * (GRID_X[-1] ** 2 + GRID_Y[-1] ** 2) / 12
    ops.node(centre, *MASS_CENTRE, level * STOREY_HEIGHT)
    ops.fix(centre, 0, 0, 1, 1, 1, 0)
    ops.mass(centre, FLOOR_MASS, FLOOR_MASS, 0.0, 0.0, 0.0, float(polar_inertia))
    ops.rigidDiaphragm(3, centre, *(_node(point, level) for point in GRID_POINTS))


def _add_members(level: int, first_tag: int) -> list[str]:
    """Add a floor's beams and the columns under it, and return their names."""
    column = [*_section(0.8, 0.8), COLUMN_AXES]
    beam = [*_section(0.45, 0.8), BEAM_AXES]
    names: list[str] = []
    for point in GRID_POINTS:
        node = _node(point, level)
        ops.element("elasticBeamColumn", first_tag + len(names), _node(point, level - 1), node, *column)
        names.append(f"C-{_point_name(point)}-{level}")
        along_x, along_y = point
        for neighbour in ((along_x + 1, along_y), (along_x, along_y + 1)):
            if max(neighbour) < GRID_LINES:
                ops.element("elasticBeamColumn", first_tag + len(names), node, _node(neighbour, level), *beam)
                names.append(f"B-{_point_name(point)}-{_point_name(neighbour)}-{level}")
    return names
