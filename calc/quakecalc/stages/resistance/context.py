"""What every check of this stage starts from: the members, their forces, their materials and the ductility class.

Forces are in kN, moments in kNm, lengths in m and stresses in kN/m². A member is an index into the model's frame.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from quakecalc.arrays import Indices, Mask, Matrix
from quakecalc.project.schema.design_effects import DesignEffects
from quakecalc.project.schema.materials import Section
from quakecalc.project.schema.reinforcement import Reinforcement
from quakecalc.stages.building.bars import MemberBars
from quakecalc.stages.building.members import member_kinds
from quakecalc.stages.building.structural_model import GrossSection, MemberModel
from quakecalc.stages.design_effects import DesignForces
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.resistance.ductility import DuctilityDemand
from quakecalc.stages.resistance.materials import ConcreteStrengths, SteelStrengths
from quakecalc.structure.geometry.frame import FrameGeometry, local_axes
from quakecalc.structure.system.response import Response

# End forces times these are the forces within the member: compression and sagging are positive at both ends.
_INTERNAL_SIGNS = np.array([1.0, -1.0])


@dataclass(frozen=True, eq=False)
class ResistanceContext:
    """The building with its forces and its bars."""

    model: StructuralModel
    member_model: MemberModel
    sections: Mapping[str, Section]  # as typed, by name
    reinforcement: Reinforcement
    bars: Sequence[MemberBars]  # [member]
    options: DesignEffects
    effects: DesignForces
    gravity: Response  # G + Σ ψ2 Q
    seismic: Response  # the magnitudes of E
    persistent: Response  # 1.35 G + 1.5 Q
    ductility: str  # the class whose rules apply to the primary members: "DCL", "DCM" or "DCH"
    steel: SteelStrengths
    concretes: Mapping[str, ConcreteStrengths]  # by the material's name
    demands: Mapping[str, DuctilityDemand]  # by direction; empty in DCL
    systems: Mapping[str, str]  # by direction, the structural system in force, where it is known

    @property
    def frame(self) -> FrameGeometry:
        """The nodes and members."""
        return self.member_model.frame

    @cached_property
    def kinds(self) -> np.ndarray:
        """Per member: "beam", "column", "wall", "shell", "pier", "lintel" and so on."""
        return member_kinds(self.frame)

    @cached_property
    def axes(self) -> Matrix:
        """[member, local axis, global component]: the unit vectors of the members' local axes."""
        return local_axes(self.frame)

    @cached_property
    def storeys(self) -> Indices:
        """Per member, its storey from 1; 0 at or below the base."""
        return self.frame.storey_of[self.frame.ends].max(axis=1) + 1

    @cached_property
    def is_concrete(self) -> Mask:
        """Per member: it has results, and is of a concrete whose strength is known."""
        has_strength = np.array([self.gross_section(member).material in self.concretes for member in self._members])
        return has_strength & (self.kinds != "infill") & (self.response_index >= 0)

    @cached_property
    def response_index(self) -> Indices:
        """Per member, its index among the members of a response; -1 if it has no results."""
        index = np.full(len(self.frame.members), -1)
        index[self.frame.reported_members] = np.arange(len(self.gravity.layout.members))
        return index

    @property
    def _members(self) -> range:
        return range(len(self.frame.members))

    def gross_section(self, member: int) -> GrossSection:
        """Return a member's section as it is built."""
        return self.member_model.gross_sections[self.frame.sections[member]]

    def concrete(self, member: int) -> ConcreteStrengths:
        """Return the strengths of a member's concrete."""
        return self.concretes[self.gross_section(member).material]

    def end_forces(self, response: Response, force: str, members: Indices) -> Matrix:
        """Return one force within these members, [member, start or end]. Compression and sagging are positive.

        A force that a plane frame does not have is zero.
        """
        if force not in response.layout.end_forces:
            return np.zeros((len(members), 2))
        values = response.member(force)[self.response_index[members]]
        return values * _INTERNAL_SIGNS if response.signed else values
