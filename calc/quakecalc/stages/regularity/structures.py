"""Divide a model into the structures whose structural system is classified separately.

A model is usually one structure. Towers that share only the base are separate structures. For each, this module
collects the storey masses in t, the number of storeys, and the columns and walls of its lowest storey.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.stages.building.diaphragms import bearings, has_several_diaphragms, separate_structures
from quakecalc.stages.building.superstructure import storey_count
from quakecalc.stages.building.walls import primary_elements_in
from quakecalc.stages.model import StructuralModel
from quakecalc.structure.geometry.vertical_elements import VerticalElement
from quakecalc.working.expr import Expr, var


@dataclass(frozen=True, eq=False)
class SeparateStructure:
    """A tower, or the whole model, whose structural system is classified on its own."""

    name: str  # of its top diaphragm; blank for the whole model
    lowest_elements: Sequence[VerticalElement]  # its primary columns and walls in the first storey above any basement
    masses: Expr  # [storey of the model], t
    storeys: int  # how many it has above any basement
    top_storey: int  # the model's storey in which it ends, from 1
    diaphragms: Sequence[int] = ()  # a tower's, as indices of the model's
    number: int = 0  # a tower's, from 1

    def symbol(self, stem: str) -> str:
        """Return the symbol `stem`. For a tower, T and the tower's number are added to the subscript."""
        if not self.number:
            return stem
        return f"{stem},T{self.number}"

    def step_id(self, stem: str) -> str:
        """Return the id of one of its steps, which ends with a tower's name."""
        if not self.name:
            return stem
        return f"{stem}.{self.name}"

    def table_id(self, stem: str) -> str:
        """Return the id of one of its tables, which ends with a tower's name."""
        return self.step_id(stem).replace(".", "-")


def whole_model(model: StructuralModel) -> SeparateStructure:
    """Return the whole model as one structure."""
    return SeparateStructure(
        name="",
        lowest_elements=primary_elements_in(model, model.basement_count),
        masses=model.storey_masses,
        storeys=storey_count(model),
        top_storey=model.storey_count,
    )


def separate_towers(model: StructuralModel) -> list[SeparateStructure]:
    """Return the towers that share only the base. The list is empty if the model is one structure."""
    if not has_several_diaphragms(model):
        return []
    groups = separate_structures(model)
    if len(groups) < 2:
        return []

    primary = set(primary_elements_in(model, model.basement_count))
    lowest = [bearing for bearing in bearings(model) if bearing.upright in primary]
    towers: list[SeparateStructure] = []
    for group in groups:
        diaphragms = [model.diaphragms[k] for k in group]
        storeys = [diaphragm.storey for diaphragm in diaphragms]
        masses = np.bincount(
            storeys, weights=[diaphragm.mass for diaphragm in diaphragms], minlength=model.storey_count
        )
        elements = [bearing.upright for bearing in lowest if bearing.carries in group]
        if not elements or not masses.any():
            continue
        tower = SeparateStructure(
            name=diaphragms[-1].name,
            lowest_elements=elements,
            masses=var(f"m_T{len(towers) + 1},{{j}}", masses, "diaphragm-elevation", "j"),
            storeys=len(set(storeys)),
            top_storey=max(storeys) + 1,
            diaphragms=group,
            number=len(towers) + 1,
        )
        towers.append(tower)
    return towers
