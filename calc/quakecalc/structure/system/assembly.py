"""Sparse assembly, and the member end forces and reactions that go with it."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from quakecalc.arrays import Matrix
from quakecalc.structure.elements.beam import local_stiffness, transformations
from quakecalc.structure.geometry.floors import Floors
from quakecalc.structure.geometry.frame import Frame
from quakecalc.structure.system.freedoms import Freedoms
from quakecalc.structure.system.idle_rotations import stand_ins
from quakecalc.structure.system.triplets import scatter


@dataclass(frozen=True, eq=False)
class Assembly:
    stiffness: sparse.csr_array  # over the independent degrees of freedom, springs included
    dropped: sparse.csr_array  # a stand-in stiffness for rotations that no member stiffens; it carries no force
    end_forces: sparse.csr_array  # [12 per member, nodal displacements]
    reactions: sparse.csr_array  # [6 per node, nodal displacements]


def assemble(frame: Frame, rigidity: Matrix, floors: Floors, dofs: Freedoms) -> Assembly:
    size = 6 * len(frame.nodes)
    turn = transformations(frame)
    forces = local_stiffness(frame, _without_floor_strains(frame, rigidity, floors)) @ turn
    places = (6 * frame.ends[:, :, None] + np.arange(6)).reshape(-1, 12)
    members = scatter(turn.transpose(0, 2, 1) @ forces, places, places, (size, size))
    fixed = np.isinf(frame.restraint).ravel()
    springs = sparse.diags_array(np.where(fixed, 0.0, frame.restraint.ravel()))
    stiffness = (dofs.nodal.T @ (members + springs) @ dofs.nodal).tocsr()
    return Assembly(
        stiffness=stiffness,
        dropped=stand_ins(frame, rigidity, stiffness, dofs),
        end_forces=scatter(forces, np.arange(places.size).reshape(-1, 12), places, (places.size, size)),
        reactions=(sparse.diags_array(fixed.astype(float)) @ members - springs).tocsr(),
    )


def _without_floor_strains(frame: Frame, rigidity: Matrix, floors: Floors) -> Matrix:
    """A member inside a rigid floor cannot strain in its plane. Those terms cancel, so leave out their round-off."""
    level = frame.level_of[frame.ends].clip(min=0)
    inside = (level[:, 0] == level[:, 1]) & np.append(False, floors.rigid)[level[:, 0]]
    rigidity = rigidity.copy()
    rigidity[inside, 0] = 0.0
    rigidity[inside & (frame.roll == 0), 5] = 0.0
    return rigidity
