"""How far the edge of each slab moves. Its corners, and the middle of a floor that is not rigid, need not be nodes."""

from dataclasses import dataclass

import numpy as np

from quakecalc.stages.model import Model
from quakecalc.stages.rsa import Modal
from quakecalc.stages.shared.design_values import design_formula
from quakecalc.stages.shared.diaphragms import holds, in_plane
from quakecalc.structure.system.response import Response
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet


@dataclass(frozen=True)
class Reach:
    """factor × displacement + rotation × arm."""

    name: str
    row: int  # of the operator, for the displacement
    displacement: float
    rotation: float = 0.0
    arm: float = 0.0
    factor: float = 1.0

    @property
    def value(self) -> float:
        return self.factor * self.displacement + self.rotation * self.arm


def reaches(model: Model, real: Response, d: str) -> list[Reach]:
    """Per diaphragm of a model with slabs."""
    if not real.layout.diaphragms:
        return []
    assert model.skeleton
    frame, across, bent = model.skeleton.frame, 1 - "xy".index(d), in_plane(model, d)
    nodes, starts = np.flatnonzero(frame.level_of > 0), real.layout.rows
    found = []
    for k, one in enumerate(model.diaphragms):
        own, turn = np.flatnonzero(holds(model, k, nodes)), float(real["diaphragm_rz"][k])
        rows = np.append(starts[f"diaphragm_u{d}"].start + k, starts[f"node_u{d}"].start + own)
        moves, places = real.values[rows], np.append(one.centre[across], frame.xyz[nodes[own], across])
        candidates = [Reach(one.name, int(rows[moves.argmax()]), moves.max())]
        for edge in () if one.outline.is_empty else one.outline.bounds[across::2]:
            # On a rigid floor every point gives an upper bound, and the least is taken.
            i = int((moves + turn * np.abs(edge - places)).argmin())
            candidates.append(Reach(one.name, int(rows[i]), moves[i], turn, abs(edge - places[i])))
        if bent.mean[k]:
            candidates.append(Reach(one.name, int(rows[0]), moves[0], factor=bent.peak[k] / bent.mean[k]))
        found.append(max(candidates, key=lambda reach: reach.value))
    return found


def reach_formula(sheet: Sheet, rsa: Modal, d: str, reach: Reach) -> Expr:
    what = say("Displacement in {direction} of a point of diaphragm {name}", direction=d, name=reach.name)
    moved = design_formula(sheet, f"gap-{d}", what, rsa.design, reach.row, "m", rsa.q, rsa.elastic)
    if reach.factor != 1:
        text = say(
            "The floor is not rigid: its largest displacement over its mean one, under its weight turned sideways."
        )
        return sheet.given(f"gap.{d}.bow", text, "κ", reach.factor, "", "stiffness") * moved
    text = say("Design rotation of that diaphragm. Its edge is $a$ from that point.")
    return moved + sheet.given(f"gap.{d}.rotation", text, "r_z", reach.rotation, "rad", "design") * var(
        "a", reach.arm, "nodes"
    )
