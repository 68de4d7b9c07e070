"""What each mode does, in an engineer's words, judged by where its kinetic energy is.

The effective masses alone cannot tell: a second sway mode, or two towers moving against each other, has hardly any.
"""

from collections.abc import Sequence

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.stages.shared.analysis_model import Model
from quakecalc.structure.system.diaphragm_rows import GROUND, Diaphragm, unit_loads
from quakecalc.working.message import Message, say

# Shares of the energy.
PURE = 0.8  # in one motion, for the mode to be named after that alone
ALONE = 0.95  # in one tower
BENT = 0.08  # in the floors' own deformation; a floor that bends as a half sine between still walls has 0.19
OF_THE_WHOLE = 0.1  # of the mass: a mode that moves so much is not local


def mode_names(model: Model, shapes: Matrix) -> list[Message]:
    """`shapes` are [degree of freedom, mode]."""
    dofs, diaphragms = model.system.dofs, model.diaphragms
    if not model.frame:
        return [_motion(np.array([1.0, 0.0, 0.0]))] * shapes.shape[1]
    shapes = shapes / np.sqrt(dofs.mass @ shapes**2)
    energy = dofs.mass[:, None] * shapes**2
    level = np.isin(dofs.component, (0, 1, 5))
    held = level & (dofs.diaphragm >= 0)
    # [x, y or turn, diaphragm, mode]: each diaphragm's motion as a body, times the root of its mass or inertia
    moved = np.zeros((3, len(diaphragms), shapes.shape[1]))
    for k, rows in enumerate(list(unit_loads(dofs, len(diaphragms)).values())[: 3 if model.frame.spatial else 1]):
        flexibility = rows**2 @ np.divide(1, dofs.mass, out=np.zeros(len(held)), where=dofs.mass > 0)
        moved[k] = np.divide(rows @ shapes, np.sqrt(flexibility)[:, None], out=moved[k], where=flexibility[:, None] > 0)
    loose = np.array([energy[~held & (dofs.component == k)].sum(axis=0) for k in (0, 1, 5)])
    bodies, on_floors = (moved**2).sum(axis=1), energy[held].sum(axis=0)
    ratios = [
        (dofs.mass * model.system.influence(d) @ shapes) ** 2 / model.system.free_mass(d) for d in model.directions
    ]
    longer = np.array([one.size.argmax() for one in diaphragms])
    lengthwise = held & (dofs.component == longer[dofs.diaphragm])
    towers, names = _towers(diaphragms), []
    for n, whole in enumerate(np.sum(ratios, axis=0) >= OF_THE_WHOLE):
        bent = on_floors[n] - bodies[:, n].sum()
        if energy[dofs.component == 2, n].sum() > 0.5:
            names.append(say("vertical"))
        elif (on_floors[n] < 0.4 or (bent > 0.5 and not model.frame.spatial)) and not whole:
            names.append(say("local"))
        elif bent > BENT and model.frame.spatial:
            stretched = energy[lengthwise, n].sum() - (moved[longer, np.arange(len(longer)), n] ** 2).sum()
            stretching = stretched > PURE * (bent + bodies[2, n])
            names.append(say("floor stretching in its plane") if stretching else say("floor bending in its plane"))
        else:
            motion = _motion(bodies[:, n] + loose[:, n] * (on_floors[n] < 0.4))
            names.append(_of_towers(motion, diaphragms, towers, moved[:, :, n]))
    return names


def _motion(energies: Vector) -> Message:
    x, y, turn = energies / energies.sum()
    if turn >= PURE:
        return say("torsion")
    if max(x, y) >= PURE * (x + y):
        sway = say("sway in {direction}", direction="x" if x > y else "y")
    else:
        sway = say("sway in x and y")
    return sway if turn <= 1 - PURE else say("{sway} with torsion", sway=sway)


def _towers(diaphragms: Sequence[Diaphragm]) -> list[list[int]]:
    """Stacks of diaphragms, each from a floor that has several."""
    storeys = [one.storey for one in diaphragms]
    carriers = [one.carried_by[0][0] for one in diaphragms]
    roots: dict[int, int] = {}
    for k, carrier in enumerate(carriers):
        if (
            carrier != GROUND
            and carrier in roots
            and carriers.count(carrier) == 1
            and len(diaphragms[k].carried_by) == 1
        ):
            roots[k] = roots[carrier]
        elif storeys.count(storeys[k]) > 1:
            roots[k] = k
    return [[k for k in roots if roots[k] == root] for root in sorted(set(roots.values()))]


def _of_towers(motion: Message, diaphragms: Sequence[Diaphragm], towers: Sequence[list[int]], moved: Matrix) -> Message:
    if len(towers) < 2:
        return motion
    shares = np.array([(moved[:, tower] ** 2).sum() for tower in towers]) / max((moved**2).sum(), 1e-300)
    first, second = (towers[k] for k in np.argsort(-shares.round(9), kind="stable")[:2])
    if shares.max() >= ALONE * shares.sum() and shares.max() > 0.5:
        name = "–".join(dict.fromkeys(diaphragms[k].name for k in (first[0], first[-1])))
        return say("{motion}, {part} alone", motion=motion, part=name)
    if shares.sum() > 0.5 and moved[:, first[-1]] @ moved[:, second[-1]] < 0:
        return say("{motion}, towers opposed", motion=motion)
    return motion
