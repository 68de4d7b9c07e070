"""Calculate the gravity loads and self-weights from the project's input, and write their tables in the report.

Each load becomes G, Q, ψ2 Q (for gravity effects) and ψE Q (for the seismic mass), EN 1998-1 3.2.4 and 4.2.4. Loads are
in kN on nodes, in kN/m on members, and in kN/m² on slabs and shell walls.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.errors import Key
from quakecalc.project.schema import building
from quakecalc.project.schema.gravity_loads import Load, MemberLoad, SlabLoads
from quakecalc.project.schema.national import National
from quakecalc.stages.model.loads.load_places import loaded_parts
from quakecalc.stages.tables.national_parameters import national_parameter
from quakecalc.structure.elements.sections import ElasticMaterial, SectionProperties
from quakecalc.structure.geometry.drawing.draft import Draft
from quakecalc.structure.geometry.frame import FrameGeometry
from quakecalc.structure.loads.placing import (
    IMPOSED,
    PERMANENT,
    QUASI_PERMANENT,
    SEISMIC,
    GravityLoads,
    member_weights,
    place_loads,
)
from quakecalc.working.blocks import Column, input_ref
from quakecalc.working.expr import Expr, num, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet, numbered

LONGEST_PRINTED = 40  # rows; of a longer table, only the file has every row
FIRST_ROWS = 10  # printed of such a table


@dataclass(frozen=True)
class LoadWorking:
    """Turns typed loads into G, Q, ψ2 Q and ψE Q, and writes the working on a sheet."""

    sheet: Sheet
    national: National
    structure: building.Frame
    materials: Mapping[str, ElasticMaterial]
    self_weight: bool
    # ψ2 and ψE by use category and occupancy, so that each pair is worked once.
    worked: dict[tuple[str, str], tuple[Expr, Expr]] = field(default_factory=dict)
    # By storey from 1, (G, Q, ψ2 Q, ψE Q) in kN on its members and nodes. `gravity` fills it in.
    frame_loads: dict[int, Vector] = field(default_factory=dict)

    def coefficients(self, load: Load | SlabLoads, key: Key) -> tuple[Expr, Expr]:
        """Return ψ2 and ψE of the load that the project file has at `key`."""
        if not load.imposed:
            return num(0), num(0)
        if not load.category:
            psi_2 = var("ψ_2", load.psi_2, input_ref(*key, "psi_2"))
            psi_e = var("ψ_E", load.psi_e, input_ref(*key, "psi_e"))
            return psi_2, psi_e
        occupancy = str(load.occupancy) if load.category in "ABC" else "other"
        use = (load.category, occupancy)
        if use not in self.worked:
            phi = national_parameter(self.sheet, self.national, f"phi.{occupancy}", "φ")
            psi_2 = national_parameter(self.sheet, self.national, f"psi2.{load.category}", "ψ_2")
            psi_e = self.sheet.step(
                f"mass.psi.{load.category}.{occupancy}",
                say("Combination coefficient $ψ_E$ for imposed loads of category {category}.", category=load.category),
                "ψ_E",
                phi * psi_2,
                clause=say("4.2.4, eq. 4.2"),
                uses=[input_ref(*key, "category")],
            )
            self.worked[use] = (psi_2, psi_e)
        return self.worked[use]

    def size(self, load: Load | SlabLoads | None, key: Key) -> Vector:
        """Return a load's (G, Q, ψ2 Q, ψE Q), in the unit in which it is typed."""
        if load is None:
            return np.zeros(4)
        psi_2, psi_e = self.coefficients(load, key)
        return np.array([load.permanent, load.imposed, psi_2.value * load.imposed, psi_e.value * load.imposed])

    def slab_loads(self, entry: int) -> Vector:
        """Return a slab's (G, Q, ψ2 Q, ψE Q) in kN/m², without its self-weight."""
        return self.size(self.structure.slabs[entry].loads, ("structure", "slabs", entry, "loads"))

    def weight(self, block: str, entry: int) -> Expr | None:
        """Return the self-weight in kN/m² of an entry of "walls" or "slabs", or None if `self_weight` is off."""
        if not self.self_weight:
            return None
        part = getattr(self.structure, block)[entry]
        key = ("structure", block, entry)
        if part.weight is not None:
            return var("g_w", part.weight, input_ref(*key, "weight"))
        unit_weight = var("γ", self.materials[part.material].unit_weight, input_ref("materials", part.material))
        return unit_weight * var("t", part.thickness, input_ref(*key, "thickness"))

    def weights(self, block: str) -> Vector:
        """Return the self-weight in kN/m² of every entry of "walls" or "slabs"; 0 if `self_weight` is off."""
        entries = range(len(getattr(self.structure, block)))
        return np.array([(self.weight(block, entry) or num(0)).value for entry in entries])

    def gravity(
        self, draft: Draft, frame: FrameGeometry, sections: Mapping[str, SectionProperties], loads: Sequence[Load]
    ) -> GravityLoads:
        """Return the loads on every member, node, wall and slab, and tabulate them."""
        sizes = np.reshape([self.size(load, ("loads", entry)) for entry, load in enumerate(loads)], (-1, 4))
        on_members, on_nodes, reached = place_loads(draft, frame, loads, sizes)
        on_slabs = [self.slab_loads(entry) for entry in range(len(self.structure.slabs))]
        member_weight: Vector = np.zeros(len(frame.members))
        if self.self_weight:
            member_weight = member_weights(draft, frame, sections)
        gravity = GravityLoads(
            members=on_members,
            nodes=on_nodes,
            slabs=np.reshape(on_slabs, (-1, 4)),
            member_weight=member_weight,
            wall_weight=self.weights("walls"),
            slab_weight=self.weights("slabs"),
        )
        self.frame_loads.update(_frame_loads_by_storey(frame, gravity))
        if loads:
            _load_table(self.sheet, draft, frame, loads, sizes, reached)
        if self.self_weight:
            _weight_table(self.sheet, _weighed_extents(draft, frame, gravity))
        return gravity


def printed_rows(count: int) -> range | None:
    """Return the `rows` of a table of this length: None for all of them, or the first few of a long one."""
    if count <= LONGEST_PRINTED:
        return None
    return range(FIRST_ROWS)


def _frame_loads_by_storey(frame: FrameGeometry, gravity: GravityLoads) -> dict[int, Vector]:
    """Return (G, Q, ψ2 Q, ψE Q) in kN on each storey's members and nodes, with half of a member at each end."""
    per_metre = gravity.members.copy()
    per_metre[:, PERMANENT] += gravity.member_weight
    at_nodes = gravity.nodes.copy()
    np.add.at(at_nodes, frame.ends, (per_metre * frame.lengths[:, None] / 2)[:, None])
    storey_of = frame.storey_of + 1
    return {storey: at_nodes[storey_of == storey].sum(axis=0) for storey in range(1, len(frame.levels))}


def _load_table(
    sheet: Sheet, draft: Draft, frame: FrameGeometry, loads: Sequence[Load], sizes: Matrix, reached: Sequence[Indices]
) -> None:
    extent = np.zeros(len(loads))  # m of members, or a number of nodes
    for entry, load in enumerate(loads):
        if isinstance(load, MemberLoad):
            extent[entry] = frame.lengths[reached[entry]].sum()
        else:
            extent[entry] = len(reached[entry])
    imposed = np.where(sizes[:, IMPOSED] > 0, sizes[:, IMPOSED], np.nan)
    sheet.table(
        "loads",
        say(
            "Line loads on members (kN/m, with the loaded length in m) and point loads on nodes (kN, with the number "
            "of nodes)"
        ),
        numbered(say("Load"), len(loads)),
        Column(say("Acts on"), [loaded_parts(draft, frame, load) for load in loads]),
        Column(say("Length or count"), extent),
        Column(notation("$g_k$"), sizes[:, PERMANENT]),
        Column(notation("$q_k$"), sizes[:, IMPOSED]),
        Column(notation("$ψ_2$"), sizes[:, QUASI_PERMANENT] / imposed),
        Column(notation("$ψ_E$"), sizes[:, SEISMIC] / imposed),
        Column(notation("$G$"), extent * sizes[:, PERMANENT], "kN"),
        Column(notation("$Q$"), extent * sizes[:, IMPOSED], "kN"),
        uses=[input_ref("loads"), "members"],
        rows=printed_rows(len(loads)),
    )


def _weighed_extents(draft: Draft, frame: FrameGeometry, gravity: GravityLoads) -> dict[tuple[str, float], float]:
    """Return the length in m of each section and the area in m² of each shell wall, by its name and its weight."""
    extents: dict[tuple[str, float], float] = {}
    weights = gravity.member_weight.tolist()
    for section, weight, length in zip(frame.sections, weights, frame.lengths.tolist(), strict=True):
        if weight:
            extents[section, weight] = extents.get((section, weight), 0.0) + length
    for panel in draft.shells:
        area = panel.length * (draft.levels[panel.storey] - draft.levels[panel.storey - 1])
        area -= sum((opening.right - opening.left) * (opening.top - opening.bottom) for opening in panel.openings)
        wall = panel.name.rpartition("-")[0]
        weight = float(gravity.wall_weight[panel.entry])
        extents[wall, weight] = extents.get((wall, weight), 0.0) + area
    return extents


def _weight_table(sheet: Sheet, extents: Mapping[tuple[str, float], float]) -> None:
    weights = np.array([weight for _, weight in extents])
    extent = np.array(list(extents.values()))
    sheet.table(
        "self-weight",
        say(
            "Self-weight of members (kN/m, with the centre-line length in m) and of shell walls (kN/m², with the net "
            "area in m²)"
        ),
        Column(say("Section or wall"), [name for name, _ in extents]),
        Column(notation("$g_w$"), weights),
        Column(say("Length or area"), extent),
        Column(notation("$G$"), weights * extent, "kN"),
        uses=["members"],
        rows=printed_rows(len(extents)),
    )
