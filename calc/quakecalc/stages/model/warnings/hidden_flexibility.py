"""Ways of modelling that make a building look stiffer than it is, each with how much it may hide."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from quakecalc.arrays import Indices, Vector
from quakecalc.stages.model.building import Built, Given
from quakecalc.stages.shared.analysis_model import Model
from quakecalc.stages.shared.labels import DISPLACEMENT_CHECKS, some
from quakecalc.structure.elements.sections import CONCRETE_RANGE, Properties
from quakecalc.structure.geometry.frame import SAME_POINT, flexible_lengths
from quakecalc.structure.geometry.uprights import covered, plan_ends
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Notice
from quakecalc.working.message import say

NOTICEABLE = 0.02  # of the sway
DEEP = 5.0  # span over depth


def understating(model: Model, given: Given, built: Built) -> Iterator[Notice]:
    """Added flexibility is bounded by the members' strain energy under the forces that they carry now."""
    assert model.skeleton
    frame, system = model.skeleton.frame, model.system
    real = frame.reported
    used = [built.sections[frame.sections[i]] for i in real]
    bends = np.isin(np.array(frame.kinds)[real], ("beam", "wall", "shell", "lintel"))
    whole = bends & [section.material.concrete and not section.reduced for section in used]
    rigid_in_shear = _shear_left_out(model, used) * bends[:, None]
    cracking, shearing, slabs = [], [], _uncracked_slabs(given, built)
    for d in model.directions:
        forces = system.patterns[d] @ (model.masses.value * model.elevations[1:])
        moved = system.deflection(forces)
        response, work = system.operator(moved), float(forces @ moved)
        energy, crackable = _energies(model, response)
        share, parts = _softening(model, energy, crackable * whole, work)
        # What the members do not account for is the slabs'.
        in_slabs = max(1 - energy.sum() / work, 0.0) if slabs else 0.0
        cracking.append((min(share + in_slabs, 1.0), np.append(parts, np.full(len(slabs), in_slabs))))
        shears = np.column_stack([_force(response, name)[:, 0] for name in ("Vy", "Vz")])
        shearing.append(_softening(model, energy, (shears**2 * rigid_in_shear).sum(axis=1), work))
    names = [frame.members[i] for i in real]
    if (share := max(share for share, _ in cracking)) > NOTICEABLE:
        text = say(
            "Concrete members {names} resist the earthquake uncracked. 4.3.1(7) takes half their stiffness, which "
            "would add up to {share} % to the drifts: give their sections, walls or slabs cracked: true.",
            names=_most(names + slabs, np.sum([added for _, added in cracking], axis=0)), share=round(100 * share),
        )  # fmt: skip
        yield Notice(text, DISPLACEMENT_CHECKS, 1 + share)
    if (share := max(share for share, _ in shearing)) > NOTICEABLE:
        text = say(
            "Members {names} are deep for their length but have no shear deformation, which would add up to "
            "{share} % to the drifts: give their sections shear: true.",
            names=_most(names, np.sum([added for _, added in shearing], axis=0)), share=round(100 * share),
        )  # fmt: skip
        yield Notice(text, DISPLACEMENT_CHECKS, 1 + share)
    yield from _walls_on_beams(model)


def _uncracked_slabs(given: Given, built: Built) -> list[str]:
    found = []
    for slab in (slab for slab in built.draft.slabs if slab.bending):
        typed, skin = given.frame.slabs[slab.entry], built.skins["slabs"][slab.entry]
        whole = not typed.cracked and typed.stiffness_factor * skin.modifiers[3] >= 1
        if whole and CONCRETE_RANGE[0] <= skin.E <= CONCRETE_RANGE[1]:
            found.append(slab.name)
    return list(dict.fromkeys(found))


def _force(response: Response, name: str) -> np.ndarray:
    return response.member(name) if name in response.layout.end_forces else np.zeros((len(response.layout.members), 2))


def _energies(model: Model, response: Response) -> tuple[Vector, Vector]:
    """Per member, twice its strain energy, and the part of that which cracking would double."""
    assert model.skeleton
    frame = model.skeleton.frame
    rigidity, length = model.skeleton.rigidity[frame.reported], flexible_lengths(frame)[frame.reported]
    ends = np.array([_force(response, name) for name in ("N", "Vy", "Vz", "T", "My", "Mz")])
    squares = (ends[..., 0] ** 2 - ends[..., 0] * ends[..., 1] + ends[..., 1] ** 2).T / 3
    parts = length[:, None] * np.divide(squares, rigidity, out=np.zeros(rigidity.shape), where=rigidity > 0)
    kinds = np.array(frame.kinds)[frame.reported]
    parts[kinds == "pier"] = 0.0  # their wall has it
    wall = np.isin(kinds, ("wall", "shell", "lintel"))
    return parts.sum(axis=1), np.where(wall, parts.sum(axis=1), parts[:, [1, 2, 4, 5]].sum(axis=1))


def _shear_left_out(model: Model, used: Sequence[Properties]) -> np.ndarray:
    """[member, y or z]: L / GAv of the deep members that have no shear deformation, else 0."""
    assert model.skeleton
    frame = model.skeleton.frame
    length = flexible_lengths(frame)[frame.reported][:, None]
    depth = np.array([section.size for section in used]).reshape(-1, 2)
    stiffness = np.array([section.likely_shear_rigidity for section in used])[:, None]
    deep = (model.skeleton.rigidity[frame.reported, 1:3] == 0) & (length < DEEP * depth)
    return np.divide(length, stiffness, out=np.zeros(depth.shape), where=deep & (stiffness > 0))


def _softening(model: Model, energy: Vector, added: Vector, work: float) -> tuple[float, Vector]:
    """The share by which the sway grows, of the whole or of any storey that counts; and each member's part in it."""
    assert model.skeleton
    frame = model.skeleton.frame
    top = frame.xyz[frame.ends[frame.reported], 2].max(axis=1)
    storey: Indices = (np.searchsorted(frame.levels, top - SAME_POINT) - 1).clip(0, model.storeys - 1)
    own, more = (np.bincount(storey, values, model.storeys) for values in (energy, added))
    counts = own > 0.5 * work / model.storeys
    return max(added.sum() / work, (more[counts] / own[counts]).max(initial=0.0)), added / work


def _most(names: Sequence[str], shares: Vector) -> str:
    order = np.argsort(-shares.round(9), kind="stable")
    return some([names[i] for i in order if shares[i] > 1e-3 * shares.max()])


def _walls_on_beams(model: Model) -> Iterator[Notice]:
    assert model.skeleton
    frame, found, propped = model.skeleton.frame, [], True
    beams = frame.xyz[frame.ends[(np.array(frame.kinds) == "beam") & ~frame.upright]]
    for wall in model.skeleton.uprights:
        if frame.kinds[wall.member] == "wall" and not wall.carried:
            z, ends = frame.xyz[wall.foot, 2], plan_ends(frame, wall, wall.foot)
            if covered(ends, beams[(np.abs(beams[:, :, 2] - z) <= SAME_POINT).all(axis=1), :, :2]) > 0.1:
                found.append(frame.members[wall.member])
                heads = frame.xyz[[other.head for other in model.skeleton.uprights]]
                gaps = np.linalg.norm(heads[:, None] - np.column_stack([ends, (z, z)]), axis=2).min(axis=0)
                propped = propped and bool((gaps <= SAME_POINT).all())
    if found:
        text = say(
            "Walls {names} are wide columns that stand on beams. Their stiff arms take the beams' bending, so the "
            "beams' forces and the sway are too low: give those walls model: shell.",
            names=some(found),
        )
        # With a column under each end the wall itself spans, as the arms make it.
        yield Notice(text, DISPLACEMENT_CHECKS, 1.0 if propped else math.inf)
