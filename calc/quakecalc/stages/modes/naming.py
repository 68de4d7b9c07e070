"""What each mode does, in an engineer's words, judged by where its kinetic energy is.

The effective masses alone cannot tell: a second sway mode, or two towers moving against each other, has hardly any.
Every energy here is a share of the mode's whole, from 0 to 1.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.ec8.model import within
from quakecalc.stages.building.structural_model import StructuralModel
from quakecalc.stages.modes.participation import mass_ratios
from quakecalc.structure.system.diaphragms import GROUND, Diaphragm, diaphragm_unit_loads
from quakecalc.working.message import Message, notation, say

# Shares of the energy.
PURE = 0.8  # in one motion, for the mode to be named after that alone
ALONE = 0.95  # in one tower
BENT = 0.08  # in the floors' own deformation; a floor that bends as a half sine between still walls has 0.19
MOST = 0.5
OFF_THE_FLOORS = 0.4  # a mode with less than this in the diaphragms is mainly one of other nodes
OF_THE_WHOLE = 0.1  # of the mass: a mode that moves so much is not local

_IN_PLAN = (0, 1, 5)  # ux, uy and rz among a node's six DOFs
_VERTICAL = 2


@dataclass(frozen=True, eq=False)
class _ModeEnergy:
    """Where one mode's kinetic energy is."""

    # [x, y or twist, diaphragm]: each diaphragm's motion as a rigid body, times the root of its mass or inertia.
    # The squares are energies.
    rigid_motion: Matrix
    in_diaphragms: float  # all their motion in plan, rigid or not
    lengthwise: float  # their deformation along their longer sides
    outside_diaphragms: Vector  # in x, y and twist
    vertical: float
    mass_ratio: float  # the mode's share of the mass, summed over the directions
    effective_mass: float  # t, summed over the directions

    @property
    def rigid(self) -> Vector:
        """The energy of the diaphragms' rigid motion in x, y and twist."""
        return (self.rigid_motion**2).sum(axis=1)


def mode_names(model: StructuralModel, shapes: Matrix) -> list[Message]:
    """Return a name for each mode, such as "sway in x with torsion". `shapes` are [kept DOF, mode]."""
    if not model.frame:
        return [_name_of_motion(np.array([1.0, 0.0, 0.0]))] * shapes.shape[1]
    towers = _towers(model.diaphragms)
    return [_name(energy, model.frame.spatial, model.diaphragms, towers) for energy in _energies(model, shapes)]


def name_in_rows(name: Message) -> list[Message]:
    """Return a mode's name as the rows of a figure's title: the motion, and then what any towers do."""
    if "towers" in name.values:
        return [name.values["motion"], name.values["towers"]]
    return [name]


def _qualified(motion: Message, towers: Message) -> Message:
    return notation("{motion}, {towers}", motion=motion, towers=towers)


def _energies(model: StructuralModel, shapes: Matrix) -> list[_ModeEnergy]:
    dofs = model.system.dofs
    shapes = shapes / np.sqrt(dofs.mass @ shapes**2)
    energy = dofs.mass[:, None] * shapes**2
    rigid_motion = _rigid_motions(model, shapes)
    ratios = mass_ratios(model, shapes)
    mass_ratio = np.sum(list(ratios.values()), axis=0)
    effective_mass = np.sum([ratio * model.system.free_mass(d) for d, ratio in ratios.items()], axis=0)

    in_diaphragm = np.isin(dofs.component, _IN_PLAN) & (dofs.diaphragm >= 0)
    in_diaphragms = energy[in_diaphragm].sum(axis=0)
    outside = np.array([energy[~in_diaphragm & (dofs.component == k)].sum(axis=0) for k in _IN_PLAN])
    vertical = energy[dofs.component == _VERTICAL].sum(axis=0)

    long_axis = np.array([diaphragm.size.argmax() for diaphragm in model.diaphragms])
    along_long_axis = in_diaphragm & (dofs.component == long_axis[dofs.diaphragm])
    rigid_lengthwise = (rigid_motion[long_axis, np.arange(len(long_axis))] ** 2).sum(axis=0)
    lengthwise = energy[along_long_axis].sum(axis=0) - rigid_lengthwise
    return [
        _ModeEnergy(
            rigid_motion=rigid_motion[:, :, mode],
            in_diaphragms=in_diaphragms[mode],
            lengthwise=lengthwise[mode],
            outside_diaphragms=outside[:, mode],
            vertical=vertical[mode],
            mass_ratio=mass_ratio[mode],
            effective_mass=effective_mass[mode],
        )
        for mode in range(shapes.shape[1])
    ]


def _rigid_motions(model: StructuralModel, shapes: Matrix) -> Matrix:
    """Return `_ModeEnergy.rigid_motion` for all modes, with the mode as the last axis."""
    dofs = model.system.dofs
    count = len(model.diaphragms)
    inverse_mass = np.divide(1, dofs.mass, out=np.zeros(len(dofs.mass)), where=dofs.mass > 0)
    rows_by_kind = diaphragm_unit_loads(dofs, count)
    kinds = ("x", "y", "torque") if model.system.layout.spatial else ("x",)
    motions = np.zeros((3, count, shapes.shape[1]))
    for k, kind in enumerate(kinds):
        rows = rows_by_kind[kind]
        # One over each diaphragm's mass or inertia; 0 where it has none.
        inverse_inertia = (rows**2 @ inverse_mass)[:, None]
        np.divide(rows @ shapes, np.sqrt(inverse_inertia), out=motions[k], where=inverse_inertia > 0)
    return motions


def _name(energy: _ModeEnergy, spatial: bool, diaphragms: Sequence[Diaphragm], towers: Sequence[list[int]]) -> Message:
    if energy.vertical > MOST:
        return say("vertical")
    deformation = energy.in_diaphragms - energy.rigid.sum()
    off_the_floors = energy.in_diaphragms < OFF_THE_FLOORS
    within_a_plane_floor = deformation > MOST and not spatial
    if (off_the_floors or within_a_plane_floor) and energy.mass_ratio < OF_THE_WHOLE:
        return say("local")
    if deformation > BENT and spatial:
        twist = energy.rigid[2]
        if energy.lengthwise > PURE * (deformation + twist):
            return say("floor stretching in its plane")
        return say("floor bending in its plane")
    motion = energy.rigid
    if off_the_floors:
        motion = motion + energy.outside_diaphragms
    return _with_towers(_name_of_motion(motion), diaphragms, towers, energy)


def _name_of_motion(energies: Vector) -> Message:
    """Return the name of a motion with these energies in x, y and twist."""
    x, y, twist = energies / energies.sum()
    if twist >= PURE:
        return say("torsion")
    if max(x, y) >= PURE * (x + y):
        sway = say("sway in {direction}", direction="x" if x > y else "y")
    else:
        sway = say("sway in x and y")
    if twist <= 1 - PURE:
        return sway
    return say("{sway} with torsion", sway=sway)


def _towers(diaphragms: Sequence[Diaphragm]) -> list[list[int]]:
    """Return the stacks of diaphragms, each from the bottom up, that start on a floor which has several."""
    storeys = [diaphragm.storey for diaphragm in diaphragms]
    carriers = [diaphragm.carried_by[0][0] for diaphragm in diaphragms]
    towers: list[list[int]] = []
    tower_of: dict[int, list[int]] = {}
    for k, carrier in enumerate(carriers):
        stands_on_a_tower = carrier != GROUND and carrier in tower_of
        one_on_one = carriers.count(carrier) == 1 and len(diaphragms[k].carried_by) == 1
        if stands_on_a_tower and one_on_one:
            tower_of[k] = tower_of[carrier]
            tower_of[k].append(k)
        elif storeys.count(storeys[k]) > 1:
            tower_of[k] = [k]
            towers.append(tower_of[k])
    return towers


def _with_towers(
    name: Message, diaphragms: Sequence[Diaphragm], towers: Sequence[list[int]], energy: _ModeEnergy
) -> Message:
    """Add to a mode's name that one tower moves alone, or that the two main ones move against each other."""
    if len(towers) < 2:
        return name
    rigid_motion = energy.rigid_motion
    tower_energies = np.array([(rigid_motion[:, tower] ** 2).sum() for tower in towers])
    shares = tower_energies / max((rigid_motion**2).sum(), 1e-300)
    largest_first = np.argsort(-shares.round(9), kind="stable")
    first = towers[largest_first[0]]
    second = towers[largest_first[1]]
    if shares.max() >= ALONE * shares.sum() and shares.max() > MOST:
        return _with_one_tower(name, diaphragms, first, shares.max(), energy.effective_mass)
    roofs_opposed = rigid_motion[:, first[-1]] @ rigid_motion[:, second[-1]] < 0
    if shares.sum() > MOST and roofs_opposed:
        return _qualified(name, say("towers in opposite directions"))
    return name


def _with_one_tower(
    name: Message, diaphragms: Sequence[Diaphragm], tower: list[int], energy_share: float, effective_mass: float
) -> Message:
    """Add to a mode's name the parts that move. The parts that are named never have less mass than the mode, in t."""
    part = "–".join(dict.fromkeys([diaphragms[tower[0]].name, diaphragms[tower[-1]].name]))
    mass = sum(diaphragms[k].mass for k in tower)
    if energy_share >= ALONE and within(effective_mass, mass * (1 + 1e-6)):
        return _qualified(name, say("tower {part} alone", part=part))

    lowest_carrier = diaphragms[tower[0]].carried_by[0][0]
    carrier = lowest_carrier
    while carrier != GROUND:
        mass += diaphragms[carrier].mass
        carrier = diaphragms[carrier].carried_by[0][0]
    if lowest_carrier != GROUND and within(effective_mass, mass):
        return _qualified(name, say("tower {part} with the podium", part=part))
    return name
