"""tower.yaml in OpenSeesPy: 12 modes, and the record by Newmark's method with Rayleigh damping."""

from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np
import openseespy.opensees as ops

from quakecalc.arrays import Matrix, Vector

X, Y, STOREYS, HEIGHT, MASS, E = np.arange(7) * 6.0, np.arange(7) * 5.0, 20, 3.2, 1050.0, 34e6
DAMPING, DT = 0.05, 0.02


@dataclass(frozen=True)
class Solved:
    omega: Vector
    rayleigh: tuple[float, float]  # factors on M and K
    members: list[str]
    peaks: Matrix  # [member, 12], local end forces


def _section(b: float, h: float) -> list[float]:
    torsion = h * b**3 * (1 / 3 - 0.21 * b / h * (1 - b**4 / (12 * h**4)))
    return [b * h, E, E / 2.4, torsion, b * h**3 / 24, h * b**3 / 24]


def _node(i: int, k: int, level: int) -> int:
    return 100 * level + 7 * k + i + 1


def _build() -> list[str]:
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.geomTransf("Linear", 1, -1.0, 0.0, 0.0)
    ops.geomTransf("Linear", 2, 0.0, 0.0, 1.0)
    points, names = list(product(range(7), repeat=2)), []

    def member(name: str, start: int, end: int, column: bool) -> None:
        names.append(name)
        ops.element(
            "elasticBeamColumn", len(names), start, end, *_section(0.8 if column else 0.45, 0.8), 1 if column else 2
        )

    for level in range(STOREYS + 1):
        for i, k in points:
            ops.node(_node(i, k, level), X[i], Y[k], level * HEIGHT)
        if level == 0:
            ops.fixZ(0.0, 1, 1, 1, 1, 1, 1)
            continue
        centre = 100 * level + 99
        ops.node(centre, 19.0, 16.0, level * HEIGHT)
        ops.fix(centre, 0, 0, 1, 1, 1, 0)
        ops.mass(centre, MASS, MASS, 0.0, 0.0, 0.0, MASS * (36**2 + 30**2) / 12)
        ops.rigidDiaphragm(3, centre, *(_node(i, k, level) for i, k in points))
        for i, k in points:
            here = f"{'ABCDEFG'[i]}{k + 1}"
            member(f"C-{here}-{level}", _node(i, k, level - 1), _node(i, k, level), True)
            for to_i, to_k in ((i + 1, k), (i, k + 1)):
                if max(to_i, to_k) < 7:
                    name = f"B-{here}-{'ABCDEFG'[to_i]}{to_k + 1}-{level}"
                    member(name, _node(i, k, level), _node(to_i, to_k, level), False)
    return names


def solve(acceleration: Vector, scratch: Path) -> Solved:
    names = _build()
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("Mumps")
    omega = np.sqrt(ops.eigen(12))
    on_stiffness = 2 * DAMPING / (omega[0] + omega[-1])
    on_mass = on_stiffness * omega[0] * omega[-1]
    ops.rayleigh(on_mass, 0.0, on_stiffness, 0.0)
    for direction, factor in ((1, 1.0), (2, 0.3)):
        ops.timeSeries("Path", direction, "-dt", DT, "-values", *acceleration.tolist(), "-factor", factor)
        ops.pattern("UniformExcitation", direction, direction, "-accel", direction)
    envelope = scratch / "envelope.txt"
    ops.recorder("EnvelopeElement", "-file", str(envelope), "-precision", 10, "-eleRange", 1, len(names), "localForce")
    ops.wipeAnalysis()
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("Mumps")
    ops.algorithm("Linear", "-factorOnce")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    if ops.analyze(len(acceleration) - 1, DT):
        raise RuntimeError("OpenSees did not finish")
    ops.wipe()
    return Solved(omega, (on_mass, on_stiffness), names, np.loadtxt(envelope)[-1].reshape(-1, 12))
