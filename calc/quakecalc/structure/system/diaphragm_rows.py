"""Each diaphragm as the checks see it: what carries it, and the operator's rows for its motion."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy import sparse

from quakecalc.arrays import Vector
from quakecalc.structure.geometry.diaphragms import Holding
from quakecalc.structure.geometry.frame import Frame
from quakecalc.structure.geometry.uprights import Upright
from quakecalc.structure.loads.masses import Floors
from quakecalc.structure.system.reduced import Kept, couples, shares
from quakecalc.structure.system.response import Layout

GROUND = -1


@dataclass(frozen=True, eq=False)
class Diaphragm:
    name: str
    storey: int  # from 0
    shape: str  # as hexadecimal WKB, which the cache can hold
    rigid: bool
    mass: float
    centre: Vector
    polar_inertia: float
    size: Vector  # of the box round it
    carried_by: Sequence[tuple[int, float]]  # diaphragms or GROUND, with their shares of its columns' and walls' area
    height: float  # above the first of those, which has the largest share

    @cached_property
    def outline(self) -> shapely.Geometry:
        return shapely.from_wkb(self.shape)


def diaphragms_of(frame: Frame, held: Holding, floors: Floors, standing: Sequence[Upright]) -> list[Diaphragm]:
    home, below = held.diaphragm_of, {one.head: one for one in standing}
    areas: list[dict[int, float]] = [{} for _ in held.diaphragms]
    for one in (one for one in standing if home[one.head] >= 0):
        foot = one.foot
        while home[foot] < 0 and foot in below:
            foot = below[foot].foot
        carrier, own = int(home[foot]), areas[home[one.head]]
        own[carrier] = own.get(carrier, 0.0) + (
            one.length * one.thickness or 0.1
        )  # a steel column counts as a small one
    found = []
    for k, (region, own) in enumerate(zip(held.diaphragms, areas, strict=True)):
        lower = [i for i, other in enumerate(held.diaphragms[:k]) if other.storey == region.storey - 1]
        own = own or {min(lower, key=lambda i: held.diaphragms[i].shape.distance(region.shape), default=GROUND): 1.0}
        carriers = sorted(
            ((i, area / sum(own.values())) for i, area in own.items()), key=lambda pair: (-round(pair[1], 9), -pair[0])
        )
        foot = 0 if carriers[0][0] == GROUND else held.diaphragms[carriers[0][0]].storey
        alone = sum(other.storey == region.storey for other in held.diaphragms) == 1
        found.append(
            Diaphragm(
                name=region.name,
                storey=region.storey - 1,
                shape=region.shape.wkb_hex,
                rigid=bool(
                    (held.plate_of[home == k] >= 0)[
                        ~np.pad(frame.followers, (0, len(home) - len(frame.nodes)))[home == k]
                    ].all()
                ),
                mass=float(floors.diaphragms.mass[k]),
                centre=floors.diaphragms.centre[k],
                polar_inertia=float(floors.diaphragms.polar_inertia[k]),
                size=floors.plan[region.storey - 1]
                if alone
                else np.subtract(region.shape.bounds[2:], region.shape.bounds[:2]),
                carried_by=carriers,
                height=float(frame.levels[region.storey] - frame.levels[foot]),
            )
        )
    return found


def unit_loads(dofs: Kept, count: int) -> dict[str, np.ndarray]:
    """x, y, torque: [diaphragm, degree of freedom], a unit load on each. Each row also gives that one's motion."""
    on = dofs.diaphragm == np.arange(count)[:, None]
    return {d: shares(on & (dofs.component == k), dofs.mass) for k, d in enumerate("xy")} | {
        "torque": couples(dofs, on)
    }


def motion_rows(dofs: Kept, diaphragms: Sequence[Diaphragm], layout: Layout) -> sparse.csr_array:
    """Over the kept displacements, in place among the operator's rows that follow the storeys'."""
    moves = {name: sparse.csr_array(rows) for name, rows in unit_loads(dofs, len(diaphragms)).items()}
    carrier, centres = (
        np.array([one.carried_by[0][0] for one in diaphragms]),
        np.array([one.centre for one in diaphragms]),
    )
    below, offset = (
        sparse.csr_array((carrier[:, None] == np.arange(len(carrier))).astype(float)),
        centres - centres[carrier],
    )
    found = {"diaphragm_rz": moves["torque"]}
    for d, lever in (("x", -offset[:, 1]), ("y", offset[:, 0])):
        straight_below = below @ moves[d] + sparse.diags_array(lever) @ below @ moves["torque"]
        found |= {f"diaphragm_u{d}": moves[d], f"diaphragm_drift_{d}": moves[d] - straight_below}
    sizes = {name: at.stop - at.start for name, at in layout.rows.items() if name not in layout.quantities}
    return sparse.vstack(
        [found.get(name, sparse.csr_array((size, len(dofs.mass)))) for name, size in sizes.items()], "csr"
    )
