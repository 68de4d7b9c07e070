"""Equilibrium of all that stands above a cut just over each floor."""

from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.structure.geometry.frame import SAME_POINT
from quakecalc.structure.system.assembly import Assembly, Parts


@dataclass(frozen=True, eq=False)
class Resisted:
    """Each is [storey, shear or overturning moment], positive where it resists a load along the direction."""

    walls: Matrix  # shell walls
    others: Matrix  # members, and any supports above the cut


def resisted(parts: Parts, assembly: Assembly, nodal: Vector, direction: str) -> Resisted:
    """From the elements' own forces under the `nodal` displacements, with no use of the loads."""
    frame, k = parts.frame, "xy".index(direction)
    state, kinds = np.pad(nodal, (0, parts.state - len(nodal))), np.array(frame.kinds, str)
    z = frame.xyz[frame.ends, 2]
    each, lower = np.arange(len(z)), z.argmin(axis=1)
    feet = (assembly.node_forces @ state).reshape(-1, 2, 6)[each, lower]
    reactions = (assembly.reactions @ state).reshape(-1, 6)

    def summed(forces: Matrix, nodes: np.ndarray, level: float) -> Vector:
        arms = frame.xyz[nodes] - (*frame.xyz[0, :2], level)
        moment = (np.cross(arms, forces[:, :3]) + forces[:, 3:]).sum(axis=0)
        return -np.array([forces[:, k].sum(), moment[1] if k == 0 else -moment[0]])

    walls, others = [], []
    for level in frame.levels[:-1] + SAME_POINT:
        crossing = (z.min(axis=1) < level) & (z.max(axis=1) > level) & (kinds != "pier")
        shell, bar = (crossing & chosen for chosen in (kinds == "shell", kinds != "shell"))
        above = np.flatnonzero(frame.xyz[:, 2] > level)
        walls.append(summed(feet[shell], frame.ends[each, lower][shell], level - SAME_POINT))
        others.append(
            summed(
                np.vstack([feet[bar], reactions[above]]),
                np.append(frame.ends[each, lower][bar], above),
                level - SAME_POINT,
            )
        )
    return Resisted(np.array(walls), np.array(others))
