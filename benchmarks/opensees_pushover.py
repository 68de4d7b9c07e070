"""Pushes pushover-frame.yaml in OpenSeesPy, with force-based members and Mumps. Units are kN, m and t."""

from itertools import product

import numpy as np
import openseespy.opensees as ops

# As in pushover-frame.yaml.
GRID_X = (0.0, 6.0, 11.0, 16.5, 23.0)
GRID_Y = (0.0, 5.0, 10.0, 15.0, 20.0)
STOREYS = 10
STOREY_HEIGHT = 3.2
MASS_CENTRE = (12.0, 11.0)
E = 33e6
G = E / 2.4
BEAM_LOAD = 20.0
ROOF_DISPLACEMENT = 0.64

STEPS = 64
HARDENING = 1e-5  # of EI: with none, a force-based member has no flexibility matrix
# Tags of the geometric transformations, the sections and their integration rules.
COLUMN, BEAM = 1, 2
GRID_POINTS = list(product(range(len(GRID_X)), range(len(GRID_Y))))


def final_base_shear() -> float:
    """Build the frame, load it with gravity, push it by the height pattern, and return the last base shear."""
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    _add_nodes()
    ops.geomTransf("Linear", COLUMN, -1, 0, 0)
    ops.geomTransf("Linear", BEAM, 0, 0, 1)
    _add_section(COLUMN, b=0.6, h=0.6, My=(650, 650), Mz=(650, 650))
    _add_section(BEAM, b=0.35, h=0.6, My=(330, 220), Mz=(1e9, 1e9))  # OpenSees's positive My is hogging
    beams = _add_members()

    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.eleLoad("-ele", *beams, "-type", "-beamUniform", 0, -BEAM_LOAD)
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("Mumps")
    ops.test("NormDispIncr", 1e-6, 50)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    _analyse(1)
    ops.loadConst("-time", 0.0)

    ops.pattern("Plain", 2, 1)
    heights = np.arange(1, STOREYS + 1)
    for level, share in enumerate((heights / heights.sum()).tolist(), 1):
        ops.load(_centre(level), share, 0, 0, 0, 0, 0)
    ops.integrator("DisplacementControl", _centre(STOREYS), 1, ROOF_DISPLACEMENT / STEPS)
    _analyse(STEPS)
    return float(ops.getLoadFactor(2))


def _analyse(steps: int) -> None:
    if ops.analyze(steps):
        raise SystemExit("OpenSees did not converge")


def _node(i: int, j: int, level: int) -> int:
    return 100 * level + 10 * i + j + 1


def _centre(level: int) -> int:
    return 100 * level + 99


def _add_nodes() -> None:
    for level in range(STOREYS + 1):
        for i, j in GRID_POINTS:
            ops.node(_node(i, j, level), GRID_X[i], GRID_Y[j], level * STOREY_HEIGHT)
        nodes = [_node(i, j, level) for i, j in GRID_POINTS]
        if level == 0:
            for node in nodes:
                ops.fix(node, 1, 1, 1, 1, 1, 1)
        else:
            ops.node(_centre(level), *MASS_CENTRE, level * STOREY_HEIGHT)
            ops.fix(_centre(level), 0, 0, 1, 1, 1, 0)
            ops.rigidDiaphragm(3, _centre(level), *nodes)


def _add_section(tag: int, b: float, h: float, My: tuple[float, float], Mz: tuple[float, float]) -> None:
    """Add a section with half its bending stiffness, and a rule that lets it yield at the member's two ends alone."""
    torsion = h * b**3 * (1 / 3 - 0.21 * b / h * (1 - b**4 / (12 * h**4)))
    Iy = 0.5 * b * h**3 / 12
    Iz = 0.5 * h * b**3 / 12
    first = 10 * tag
    ops.uniaxialMaterial("Elastic", first, E * b * h)
    ops.uniaxialMaterial("Elastic", first + 1, G * torsion)
    for material, EI, (positive, negative) in ((first + 2, E * Iy, My), (first + 4, E * Iz, Mz)):
        ops.uniaxialMaterial("ElasticPP", material + 100, EI, positive / EI, -negative / EI)
        ops.uniaxialMaterial("Elastic", material + 101, HARDENING * EI)
        ops.uniaxialMaterial("Parallel", material, material + 100, material + 101)
    ops.section("Aggregator", tag, first, "P", first + 1, "T", first + 2, "My", first + 4, "Mz")
    ops.section("Elastic", first, E, b * h, Iz, Iy, G, torsion)
    ops.beamIntegration("HingeRadau", tag, tag, h / 2, tag, h / 2, first)


def _add_members() -> list[int]:
    """Add the columns and the beams, and return the beams' tags."""
    members = []
    for level, (i, j) in product(range(1, STOREYS + 1), GRID_POINTS):
        here = _node(i, j, level)
        members.append((_node(i, j, level - 1), here, COLUMN))
        if i:
            members.append((_node(i - 1, j, level), here, BEAM))
        if j:
            members.append((_node(i, j - 1, level), here, BEAM))
    for tag, (start, end, kind) in enumerate(members, 1):
        ops.element("forceBeamColumn", tag, start, end, kind, kind)
    return [tag for tag, (_, _, kind) in enumerate(members, 1) if kind == BEAM]
