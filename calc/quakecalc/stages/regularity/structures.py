"""The structures that a model holds: usually one, but towers that share only the base each have their own system."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.stages.model import Model
from quakecalc.stages.shared.diaphragms import bearings, has_several, separate_structures
from quakecalc.stages.shared.superstructure import storey_count
from quakecalc.stages.shared.walls import uprights_in
from quakecalc.structure.geometry.uprights import Upright
from quakecalc.working.expr import Expr, var


@dataclass(frozen=True, eq=False)
class Structure:
    name: str  # of its top diaphragm; blank for the whole model
    lowest: Sequence[Upright]  # in the first storey above any basement
    masses: Expr  # per storey of the model
    storeys: int  # its own
    top: int  # the model's storey in which it ends, from 1
    diaphragms: Sequence[int] = ()

    @property
    def tag(self) -> str:
        """Ends the ids of its steps."""
        return f".{self.name}" if self.name else ""


def whole_model(model: Model) -> Structure:
    return Structure("", uprights_in(model, model.basements), model.masses, storey_count(model), model.storeys)


def towers(model: Model) -> list[Structure]:
    """None unless there are several."""
    groups = separate_structures(model) if has_several(model) else []
    if len(groups) < 2:
        return []
    lowest, found = [one for one in bearings(model) if one.upright.storey == model.basements], []
    for group in groups:
        parts = [model.diaphragms[k] for k in group]
        homes = [one.storey for one in parts]
        masses = np.bincount(homes, [one.mass for one in parts], model.storeys)
        standing = [one.upright for one in lowest if one.carries in group]
        if standing and masses.any():
            operand = var("m_{j}", masses, "diaphragm-elevation", "j")
            found.append(Structure(parts[-1].name, standing, operand, len(set(homes)), max(homes) + 1, group))
    return found
