"""The design forces that depend on the overstrength Ω: those of walls and foundations. In kN, kNm and m.

Without `reinforcement` the stage `design_effects` writes them itself. With it, that stage hands on a `DeferredDesign`,
and the stage `resistance` writes them once it knows the walls' real Ω. So a change of bars repeats nothing else.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.project.schema.design_effects import DesignEffects
from quakecalc.stages.design_effects.foundations.actions import (
    footings_of,
    foundation_factors,
    write_foundation_actions,
)
from quakecalc.stages.design_effects.foundations.uplift import tension_and_uplift
from quakecalc.stages.design_effects.ground import write_seismic_pressure
from quakecalc.stages.design_effects.situation.concurrent_forces import ModalResponses
from quakecalc.stages.design_effects.situation.design_basis import BLOCK, DesignBasis, WallOverstrength
from quakecalc.stages.design_effects.situation.design_situation import DesignSituation, LeastEffects
from quakecalc.stages.design_effects.situation.vertical_elements import VerticalElements
from quakecalc.stages.design_effects.stairs import write_stair_effects
from quakecalc.stages.design_effects.walls.ductile_walls import WallContext, WallDesignForces, design_wall
from quakecalc.stages.design_effects.walls.wall_effects import write_wall_effects
from quakecalc.stages.design_effects.walls.wall_forces import BentWall, WallResultants, bent_walls, by_storey
from quakecalc.stages.design_effects.walls.wall_parts import bent_part
from quakecalc.stages.modal_response.design_values import DesignValues
from quakecalc.stages.model import StructuralModel
from quakecalc.structure.geometry.vertical_elements import VerticalElement
from quakecalc.structure.geometry.walls.joined_walls import JoinedSection, joined_sections, joined_walls
from quakecalc.structure.system.response import Response
from quakecalc.working.expr import Expr
from quakecalc.working.message import Message
from quakecalc.working.sheet import Sheet


@dataclass(frozen=True, eq=False)
class CapacityDesign:
    """All that the design forces of walls and foundations follow from."""

    elements: VerticalElements
    basis: DesignBasis | None  # None without `seismic`
    context: WallContext

    @cached_property
    def walls(self) -> list[BentWall]:
        """Every primary concrete wall above the basement, once for each plane in which it bends."""
        primary = replace(self.elements, only_primary=True)
        return bent_walls(primary, primary.whole_walls())

    def walls_of(self, pieces: Sequence[VerticalElement]) -> list[BentWall]:
        """Return the walls that some other pieces make, such as secondary ones and those in the basement."""
        sections = joined_sections(self.elements.situation.frame, pieces, self.elements.groups, whole_groups=True)
        return bent_walls(self.elements, joined_walls(sections))

    def part(self, sections: Sequence[JoinedSection], name: str) -> list[BentWall]:
        """Return a part of a wall, such as a pier, once for each plane. `sections` are its storeys from the lowest."""
        return bent_part(self.elements, sections, name)

    def resultants_under(self, wall: BentWall, response: Response) -> WallResultants:
        """Return a wall's forces in a signed response."""
        return by_storey(self.elements.situation.sum_selector(wall.sums) @ response.values)

    def own_shears(self, legs: Sequence[JoinedSection], other: Response) -> tuple[Vector, Vector]:
        """Return the largest shear along each straight section: in the seismic envelope, and in an `other` response."""
        sums = []
        for leg in legs:
            along = np.array([np.cos(leg.pieces[0].angle), np.sin(leg.pieces[0].angle)])
            sums += [self.elements.resultants(leg, along, at_head).shear for at_head in (False, True)]
        gravity, seismic = self.elements.situation.weighted_sums(sums)
        in_other = self.elements.situation.sum_selector(sums) @ other.values
        return (np.abs(gravity) + seismic).reshape(-1, 2).max(axis=1), np.abs(in_other).reshape(-1, 2).max(axis=1)

    def with_overstrengths(self, found: Sequence[WallOverstrength], of_columns: Mapping[str, Expr]) -> "CapacityDesign":
        """Return the same with the Ω of the bars: of the walls that `overstrength` does not name, and of columns."""
        assert self.basis
        unnamed = [wall for wall in found if not self.basis.named_overstrength(wall.aliases)]
        return replace(self, basis=replace(self.basis, found=unnamed, of_columns=of_columns))

    def design_forces(self, wall: BentWall) -> WallDesignForces | None:
        """Return a wall's design forces without their working, or None if walls need not be ductile."""
        if self.basis is None or not self.basis.has_ductile_walls:
            return None
        return design_wall(Sheet(BLOCK), wall, self.basis, self.context)

    def write(self, sheet: Sheet) -> dict[str, Any]:
        """Write the forces of walls, stairs and foundations, and return their part of the results `design_effects`."""
        situation = self.elements.situation
        results: dict[str, Any] = {"walls": write_wall_effects(sheet, self.walls, situation, self.basis, self.context)}
        results |= write_stair_effects(sheet, situation)
        factors = None
        if self.basis:
            footings = footings_of(self.elements)
            results["foundations"] = write_foundation_actions(sheet, situation, footings, self.basis)
            supports = footings[: len(situation.layout.supports)]  # the groups follow them
            factors = foundation_factors(supports, self.basis, situation.model.directions)
            results["uplift"] = tension_and_uplift(sheet, situation, self.elements.columns, factors)
        return results | write_seismic_pressure(sheet, situation, factors)


@dataclass(frozen=True, eq=False)
class DeferredDesign:
    """A `CapacityDesign` as the cache holds it: without the model and the input, which later stages have anyway."""

    design: DesignValues
    amplification: Expr | None
    modal: ModalResponses
    peaks: Mapping[str, Expr]
    lower_bound: LeastEffects | None
    ductility: str | None
    q: Mapping[str, Expr]
    elastic: bool
    doubt: Message | None
    context: WallContext

    def resumed(self, model: StructuralModel, gravity: Response, options: DesignEffects) -> CapacityDesign:
        """Return the whole again. `gravity` is the response to G + Σ ψ2 Q."""
        assert model.member_model and model.gravity_cases
        situation = DesignSituation(
            model=model,
            member_model=model.member_model,
            gravity_cases=model.gravity_cases,
            gravity=gravity,
            design=self.design,
            amplification=self.amplification,
            modal=self.modal,
            peaks=self.peaks,
            lower_bound=self.lower_bound,
        )
        basis = DesignBasis(
            options=options,
            ductility=self.ductility,
            q=self.q,
            elastic=self.elastic,
            materials={},  # no design force depends on them
            doubt=self.doubt,
        )
        return CapacityDesign(elements=VerticalElements(situation), basis=basis, context=self.context)


def deferred(situation: DesignSituation, basis: DesignBasis, context: WallContext) -> DeferredDesign:
    """Return what a later stage needs to write the design forces."""
    return DeferredDesign(
        design=situation.design,
        amplification=situation.amplification,
        modal=situation.modal,
        peaks=situation.peaks,
        lower_bound=situation.lower_bound,
        ductility=basis.ductility,
        q=basis.q,
        elastic=basis.elastic,
        doubt=basis.doubt,
        context=context,
    )
