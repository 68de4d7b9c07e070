"""The largest displacement of any point of each floor, in m, for the seismic gaps.

The nodes alone are not enough: a slab's corners need not be nodes, and neither need the middle of a floor that bows.
"""

from dataclasses import dataclass

import numpy as np

from quakecalc.stages.building.diaphragms import in_diaphragm, in_plane_deformation
from quakecalc.stages.modal_response.design_values import design_formula
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.rsa import RsaResult
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Column
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet


@dataclass(frozen=True)
class FloorReach:
    """How far one point of a floor moves, worked from a point whose displacement is known."""

    diaphragm: str
    row: int  # of the response, for the known point
    displacement: float  # of the known point, m
    rotation: float = 0.0  # of the floor, rad
    arm: float = 0.0  # from the known point to the floor's edge, across the direction of movement, m
    bow_factor: float = 1.0  # κ of a floor that is not rigid: its largest displacement over its mean one

    @property
    def value(self) -> float:
        """The point's displacement, in m."""
        return self.bow_factor * self.displacement + self.rotation * self.arm


def floor_reaches(model: StructuralModel, real: Response, d: str) -> list[FloorReach]:
    """Return the point of each diaphragm that moves most in direction `d`. A model without slabs has none."""
    if not real.layout.diaphragms:
        return []
    assert model.member_model
    frame = model.member_model.frame
    across = 1 - "xy".index(d)  # the other axis in plan
    deformation = in_plane_deformation(model, d)
    floor_nodes = np.flatnonzero(frame.level_of > 0)
    centre_start = real.layout.rows[f"diaphragm_u{d}"].start
    node_start = real.layout.rows[f"node_u{d}"].start

    reaches = []
    for k, diaphragm in enumerate(model.diaphragms):
        # The known points are the mass centre, and then the diaphragm's nodes.
        own_nodes = np.flatnonzero(in_diaphragm(model, k, floor_nodes))
        rows = [centre_start + k, *(node_start + own_nodes).tolist()]
        displacements = real.values[rows]
        positions = np.append(diaphragm.centre[across], frame.xyz[floor_nodes[own_nodes], across])
        rotation = float(real["diaphragm_rz"][k])

        i = int(displacements.argmax())
        candidates = [FloorReach(diaphragm.name, row=rows[i], displacement=displacements[i])]
        edges = () if diaphragm.outline.is_empty else diaphragm.outline.bounds[across::2]
        for edge in edges:
            # On a rigid floor every known point gives an upper bound for the edge, and the least is taken.
            arms = np.abs(edge - positions)
            i = int((displacements + rotation * arms).argmin())
            at_edge = FloorReach(
                diaphragm.name, row=rows[i], displacement=displacements[i], rotation=rotation, arm=arms[i]
            )
            candidates.append(at_edge)
        if deformation.mean[k]:
            bow_factor = deformation.peak[k] / deformation.mean[k]
            bowed = FloorReach(diaphragm.name, row=rows[0], displacement=displacements[0], bow_factor=bow_factor)
            candidates.append(bowed)
        reaches.append(max(candidates, key=lambda reach: reach.value))
    return reaches


def reach_formula(sheet: Sheet, rsa: RsaResult, d: str, reach: FloorReach) -> Expr:
    """Write the operands of a point's displacement, and return its formula."""
    caption = say("Displacement in {direction} of a point of diaphragm {name}", direction=d, name=reach.diaphragm)
    displacement = design_formula(sheet, f"gap-{d}", caption, rsa.design, reach.row, "m", rsa.q, rsa.elastic)
    table = f"gap-{d}-floor"
    if reach.bow_factor != 1:
        _write_floor_table(sheet, table, d, reach, [Column(notation("$κ$"), [reach.bow_factor])])
        text = say(
            "Largest displacement of the flexible floor over the mean one, with the weight applied horizontally."
        )
        bow_factor = sheet.given(f"gap.{d}.bow", text, "κ", reach.bow_factor, "", table)
        return bow_factor * displacement
    columns = [Column(notation("$r_z$"), [reach.rotation], "rad"), Column(notation("$a$"), [reach.arm], "m")]
    _write_floor_table(sheet, table, d, reach, columns)
    text = say(
        "Design rotation of diaphragm {name}. The slab's edge is at the distance $a$ from the point tabulated above.",
        name=reach.diaphragm,
    )
    rotation = sheet.given(f"gap.{d}.rotation", text, "r_z", reach.rotation, "rad", table)
    return displacement + rotation * var("a", reach.arm, table)


def _write_floor_table(sheet: Sheet, id: str, d: str, reach: FloorReach, columns: list[Column]) -> None:
    caption = say("Data for the largest displacement in {direction}", direction=d)
    name_column = Column(say("Diaphragm"), [reach.diaphragm])
    sheet.table(id, caption, name_column, *columns, uses=["design", "stiffness"], rows=(), quiet=True)
